"""Making the report of a certificate: check it, collect the sections, and write them to a file."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name

from kcproof import checker
from kcproof.certificate.checked import CheckResult
from kcproof.certificate.document import Json
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.certificate.results import HasVerdict
from kcproof.claims.declarations import KINDS, ClaimKind
from kcproof.formats.output import PathLike, atomic_text, is_standard_output
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.report import appendix, page
from kcproof.report.blocks import Commands, Contents, Figure, NamedValues, Prose, Section
from kcproof.report.sections import factorizations, subjects
from kcproof.report.titles import title

MAX_CLAIMS = 12  # that get a section; every claim gets its statement
SUFFIXES = (".html", ".htm", ".tex", ".svg")


@dataclass(frozen=True, repr=False)
class Report(HasVerdict):
    """A report on a certificate that the checker accepted. A notebook shows it with its pictures.

    Attributes
    ----------
    verdict, check
        The checker's verdict, and all that it found.
    """

    check: CheckResult
    _contents: Contents = field(repr=False)

    @property
    def verdict(self) -> str:
        """The checker's: `proved`, or `refuted` for a checked counterexample."""
        return self.check.verdict

    def html(self) -> str:
        """One page that needs no other file, no network and no script."""
        return page.whole(self._contents)

    def latex(self) -> str:
        """An appendix, which compiles by itself and can be `\\input` into a paper."""
        return appendix.source(self._contents)

    def write(self, path: PathLike) -> None:
        """Save it at `path`, which ends in `.html` or `.tex`; or in `.svg`, for only the picture of F·V."""
        suffix = report_suffix(path)
        words = self.latex() if suffix == ".tex" else self._product(path) if suffix == ".svg" else self.html()
        with atomic_text(path) as stream:
            stream.write(words)

    def _product(self, path: PathLike) -> str:
        for section in self._contents.sections:
            for block in section.blocks:
                if isinstance(block, Figure) and block.name == factorizations.PRODUCT:
                    return block.svg
        raise InputError(
            f"{path}: an .svg is the picture of F·V, and this certificate does not write F and V out; "
            + Phrase("certify with {--level explicit}, or write an .html page")
        )

    def _repr_html_(self) -> str:
        return page.fragment(self._contents)


def report_suffix(path: PathLike) -> str:
    """The suffix of `path`, if it names a kind of report."""
    suffix = Path(path).suffix.lower()
    if is_standard_output(path) and not suffix:
        return ".html"
    if suffix not in SUFFIXES:
        raise InputError(
            f"{path}: name a report .html (a page), .tex (an appendix) or .svg (the picture of F·V)"
        )
    return suffix


@documented
def build_report(certificate: CertificateSource) -> Report:
    """Check a certificate, and report on it. The same certificate always gives the same report.

    Examples
    --------
    >>> from kcproof import Knapsack, build_report, certify_instance
    >>> report = build_report(certify_instance(Knapsack([3, 5, 7], demand=9)))
    >>> report.verdict, report.check.sha256 in report.html()
    ('proved', True)
    """
    opened = open_certificate(certificate)
    document, check = opened.document, opened.certificate.check
    subject, claims, records = opened.context.subject, document["claims"], opened.context.earlier
    kinds = [KINDS[checker.CLAIMS[document["subject"]["kind"]][claim["kind"]].module] for claim in claims]
    labels = {"item names": document["subject"].get("names")}  # which the checker does not keep
    sections = [subjects.section(subject, document["subject"])]
    for kind, record, claim in zip(kinds[:MAX_CLAIMS], records, claims):
        if kind.section:
            sections.append(section_of(kind)(record, claim | labels))
    if len(claims) > MAX_CLAIMS:
        words = f"Only the first {MAX_CLAIMS} of {len(claims):,} claims have a section. All are stated above."
        sections.append(Section("Further claims", [Prose(words)]))
    sections.append(_checking(Path(opened.file).name if opened.file else None, check.sha256))
    question = title(subject, kinds, records)
    return Report(check, Contents(question, check.verdict, check.findings, check.sha256, sections))


def section_of(kind: ClaimKind) -> Callable[[object, Json], Section]:
    """The function that the declaration names. A test compares its type of record with the checker's."""
    function: Callable[[object, Json], Section] = resolve_name(f"kcproof.report.sections.{kind.section}")
    return function


def _checking(file: str | None, sha256: str) -> Section:
    shown = file or "certificate.json"
    word = shlex.quote(f"./{shown}" if shown.startswith("-") else shown)
    words = "This report is not the evidence; the certificate is. "
    words += "" if file else "Save it as certificate.json, without gzip. "
    words += (
        "Compare its hash, and check it with kcproof or with the one-file checker, which needs only Python."
    )
    commands = [f"sha256sum {word}", f"kcproof check {word}", "kcproof checker -o check.pyz"]
    trusted = (
        "Every statement also rests on the source of that checker, on Python's integers and fractions, and "
        "on the subject above being the one you mean. The commands above do not check that last point. To "
        "check it, add `--against FILE` to `kcproof check` for each file of the claim, repeat the claim's "
        "options, and add `--complete`. Names of rows are the author's labels, and prove nothing. No "
        "solver and no floating-point number is trusted. A number marked ≈ is rounded for display; the "
        "certificate has it exactly."
    )
    return Section(
        "How to check it again",
        [
            Prose(words),
            NamedValues({"file": shown, "SHA-256": sha256}),
            Commands([*commands, f"python -I -S check.pyz {word}"]),
            Prose(trusted),
        ],
    )
