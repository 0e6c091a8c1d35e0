"""From a certificate to its report: check it, tell what it holds, and write that down."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kcproof.certificate.checked import CheckResult
from kcproof.certificate.document import Json
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.certificate.results import HasVerdict
from kcproof.formats.output import PathLike, atomic_text, is_standard_output
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.report import appendix, page
from kcproof.report.blocks import Commands, Contents, Figure, NamedValues, Prose, Section
from kcproof.report.sections import (
    all_data,
    audits,
    bounds,
    comparison,
    complete,
    facet,
    factorizations,
    family,
    formulation,
    hull,
    ideal,
    mip,
    objectives,
    sharp,
    strengthening,
    valid,
)
from kcproof.report.sections.subjects import subject_section
from kcproof.report.titles import title

MAX_CLAIMS = 12  # that get a section; every claim gets its statement
SUFFIXES = (".html", ".htm", ".tex", ".svg")

# A section takes what was established from the checker's record, and the evidence from the claim.
_SECTIONS: dict[tuple[str, str], Callable[[Json, Json, Any], Section]] = {
    ("knapsack", "factorization"): factorizations.instance_factorization,
    ("knapsack", "algorithm"): bounds.algorithm,
    ("knapsack", "reduction"): factorizations.reduction,
    ("facility", "factorization"): factorizations.instance_factorization,
    ("facility", "algorithm"): bounds.algorithm,
    ("program", "lp"): bounds.linear_program,
    ("program", "cuts"): bounds.cuts,
    ("program", "audit"): audits.audit,
    ("program", "covers"): audits.covers,
    ("program", "counterexample"): audits.counterexample,
    ("program", "factorization"): factorizations.matrix_factorization,
    ("knapsack", "formulation"): formulation.section,
    ("facility", "formulation"): formulation.section,
    ("program", "mip"): mip.section,
    ("program", "valid"): valid.section,
    ("program", "facet"): facet.section,
    ("program", "ideal"): ideal.section,
    ("program", "complete"): complete.section,
    ("program", "target"): audits.target,
    ("program", "hull"): hull.section,
    ("program", "sharp"): sharp.section,
    ("program", "strengthening"): strengthening.section,
    ("program", "gap"): objectives.gap_section,
    ("family", "all_data"): all_data.section,
    ("pair", "optimum"): objectives.optimum_section,
    ("pair", "comparison"): comparison.section,
    ("matrix", "factorization"): factorizations.matrix_factorization,
    ("matrix", "counterexample"): factorizations.wrong_entry,
}
# These take the checker's record of the claim, which has the subject as `family`.
_FAMILY_SECTIONS: dict[str, Callable[[Any], Section]] = {
    "counterexample": family.counterexample_section,
    "all_sizes": family.all_sizes_section,
}


@dataclass(frozen=True, repr=False)
class Report(HasVerdict):
    """A report on a certificate that the checker accepted. A notebook shows it with its pictures."""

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
        """Save it atomically as `.html` or `.tex`; or as `.svg`, only the picture of F·V."""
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
    kind, claims = document["subject"]["kind"], document["claims"]
    records = opened.context.earlier[:MAX_CLAIMS]
    if kind == "family":
        sections = [family.subject_section(records[0].family)]
    else:
        sections = [(comparison.subject_section if kind == "pair" else subject_section)(document["subject"])]
    for claim, record in zip(claims, records):
        if kind == "family" and claim["kind"] in _FAMILY_SECTIONS:
            sections.append(_FAMILY_SECTIONS[claim["kind"]](record))
        elif section := _SECTIONS.get((kind, claim["kind"])):
            sections.append(section(document, claim, record))
    if len(claims) > MAX_CLAIMS:
        words = f"Only the first {MAX_CLAIMS} of {len(claims):,} claims have a section. All are stated above."
        sections.append(Section("Further claims", [Prose(words)]))
    sections.append(_checking(Path(opened.file).name if opened.file else None, check.sha256))
    return Report(check, Contents(title(document), check.verdict, check.findings, check.sha256, sections))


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
