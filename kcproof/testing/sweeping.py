"""`sweep`: deciding one claim about a family at each size in a range."""

import re
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from html import escape
from numbers import Integral
from pathlib import Path
from typing import Any

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate
from kcproof.certificate.results import ClaimResult, HasVerdict
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.formats.text import quote
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError, RejectedError, UndecidedError
from kcproof.model.words import escape_controls
from kcproof.report.appendix import table_source
from kcproof.report.blocks import Table
from kcproof.testing import limits
from kcproof.testing.claims import NotProved, headline
from kcproof.testing.failures import raised, shown
from kcproof.testing.loading import load, takes

MAX_SIZES = 10_000
TABLE = "table.tex"

_RANGE = re.compile(r"([0-9]{1,18})(?:\s*(?:\.\.\.?|-|–|:)\s*([0-9]{1,18}))?")


@dataclass(frozen=True)
class SweepCase:
    """One size of a sweep: its `verdict`, with the checker's `finding` or the reason why there is none.

    `result` is what the function returned, and `file` is where its `certificate` was saved.
    """

    n: int
    verdict: str
    finding: str
    result: Any = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    file: Path | None = None
    seconds: float = field(default=0.0, repr=False, compare=False)


@dataclass(frozen=True, repr=False)
class SweepResult(HasVerdict):
    """The result of a sweep. It says nothing about other sizes.

    Attributes
    ----------
    cases
        One for each size, smallest first, with its `n`, `verdict`, `result` and `certificate`.
    """

    cases: tuple[SweepCase, ...]

    @property
    def verdict(self) -> str:
        """`refuted` if one case is, else `undecided` if one is, else `proved`."""
        return next((verdict for verdict in ("refuted", "undecided") if self.sizes(verdict)), "proved")

    def sizes(self, verdict: str) -> tuple[int, ...]:
        """The sizes whose cases have this `verdict`."""
        return tuple(case.n for case in self.cases if case.verdict == verdict)

    def figures(self) -> Mapping[str, Value]:
        return {
            f"{verdict} at": self.sizes(verdict) or None for verdict in ("refuted", "undecided", "proved")
        }

    def latex(self) -> str:
        """The table of verdicts, as a file that compiles alone or that a paper can \\input."""
        return table_source(self._table())

    def _table(self) -> Table:
        rows = [
            (
                str(case.n),
                case.verdict,
                case.finding,
                case.certificate.check.sha256[:12] if case.certificate else "",
            )
            for case in self.cases
        ]
        return Table("", ("n", "verdict", "finding", "SHA-256"), "rlll", rows)

    def _repr_html_(self) -> str:
        table = self._table()
        rows = (
            "".join(f'<{tag} style="text-align:left">{escape(escape_controls(cell))}</{tag}>' for cell in row)
            for tag, row in (("th", table.header), *(("td", row) for row in table.rows))
        )
        return f'<table class="tex2jax_ignore mathjax_ignore"><tr>{"</tr><tr>".join(rows)}</tr></table>'


@documented
def sweep(
    function: str | Callable[[int], Any],
    sizes: str | Iterable[int],
    *,
    output: PathLike | None = None,
    time_limit: float | None = None,
    progress: Callable[[SweepCase], None] | None = None,
) -> SweepResult:
    """Decide one claim at each of several sizes, smallest first.

    Parameters
    ----------
    function
        function(n) returns a result such as that of `prove_valid`. It may be given as "FILE.py:FUNCTION".
    sizes
        Whole numbers, or a text such as "2..8" or "3,5,10..12".
    output
        A folder that gets each certificate, and the table of verdicts as LaTeX.
    time_limit
        A size is undecided if it takes more seconds than this, or meets another limit.
    progress
        A function that is called with each case as it ends.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, prove_valid
    >>> from kcproof.testing import sweep
    >>> sweep(lambda n: prove_valid(LinearProgram([Variable("x", 0, 6, True)], []), f"x <= {2 * n}"), "2..4")
    <SweepResult refuted, refuted at: 2, proved at: 3, 4>
    """
    listed = read_sizes(sizes)
    name = function if isinstance(function, str) else getattr(function, "__name__", "it")
    Deadline.after(time_limit)  # refuses a bad one
    claim = load(function, Path.cwd()) if isinstance(function, str) else function
    if not callable(claim) or not takes(claim, 1):
        raise InputError(f"{name} must be a function of one argument, the size n")
    folder = None if output is None else make_folder(output)
    cases: list[SweepCase] = []
    for n in listed:
        start = time.monotonic()
        case = replace(_decide(claim, name, n, time_limit), seconds=time.monotonic() - start)
        cases.append(case if folder is None else _save(case, folder))
        if folder is not None:  # after every case, so that an interruption loses nothing
            with atomic_text(folder / TABLE) as stream:
                stream.write(SweepResult(tuple(cases)).latex())
        if progress:
            progress(cases[-1])
    return SweepResult(tuple(cases))


def read_sizes(sizes: str | Iterable[int]) -> list[int]:
    """Each once, smallest first.

    >>> read_sizes("8, 2..4, 3")
    [2, 3, 4, 8]
    """
    if not isinstance(sizes, Iterable):
        raise InputError(f"the sizes are {shown(sizes)}; give several, as in range(2, 9) or '2..8'")
    chosen: set[int] = set()
    for n in (n for word in sizes.split(",") for n in _range(word)) if isinstance(sizes, str) else sizes:
        if not isinstance(n, Integral):
            raise InputError(f"the size {shown(n)} is not a whole number")
        chosen.add(int(n))
        if len(chosen) > MAX_SIZES:
            raise LimitError(f"a sweep takes at most {MAX_SIZES:,} sizes; give a shorter range")
    if not chosen:
        raise InputError("there is no size to try")
    return sorted(chosen)


def _range(word: str) -> range:
    found = _RANGE.fullmatch(word.strip())
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise InputError(f"{quote(word)} is not a size or a rising range; write 2..8, or 3,5,10..12")
    return range(int(found[1]), int(found[2] or found[1]) + 1)


def _decide(claim: Callable[[int], Any], name: str, n: int, seconds: float | None) -> SweepCase:
    try:
        with limits.time_limit(seconds):
            result = claim(n)
    except NotProved as failure:
        if failure.result is None:
            raise _failed(name, n, failure) from failure
        result = failure.result
    except limits.OutOfTime:
        return SweepCase(n, "undecided", f"the time limit of {seconds:g} s was reached")
    except (LimitError, UndecidedError, MemoryError) as error:
        return SweepCase(n, "undecided", str(error) or "out of memory")
    except RejectedError as error:
        raise RejectedError(f"{name}({n}): " + error.message) from error
    except (Exception, SystemExit) as error:
        raise _failed(name, n, error) from error
    certificate = result if isinstance(result, Certificate) else getattr(result, "certificate", None)
    verdict = getattr(result, "verdict", None)
    if verdict == "undecided":
        return SweepCase(n, verdict, headline(as_claim(result)), result)
    if not isinstance(certificate, Certificate) or verdict != certificate.verdict:
        raise InputError(
            f"{name}({n}) returns {shown(result)}, which has no certificate; "
            "return what a function such as prove_valid returns"
        )
    return SweepCase(n, certificate.verdict, headline(as_claim(result)), result, certificate)


def _failed(name: str, n: int, error: BaseException) -> InputError:
    """The error for a function that raised. It is for its author, so it names keywords and not flags."""
    return InputError(f"{name}({n}) raises {raised(error)}")


def as_claim(result: object) -> ClaimResult:
    """What a function returned, as a claim's result. It may be a bare certificate, or nothing."""
    if isinstance(result, ClaimResult):
        return result
    return ClaimResult(
        certificate=result if isinstance(result, Certificate) else getattr(result, "certificate", None)
    )


def _save(case: SweepCase, folder: Path) -> SweepCase:
    file = folder / f"n{case.n}.cert.json"
    if case.certificate is None:
        file.unlink(missing_ok=True)  # an earlier sweep's would pass for this one's
        return case
    case.certificate.write(file)
    return replace(case, file=file)
