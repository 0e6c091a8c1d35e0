"""What a campaign found and covered."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kcproof.certificate.cards import Value
from kcproof.certificate.results import HasVerdict
from kcproof.model.brief import brief_repr
from kcproof.model.errors import InputError
from kcproof.model.flags import for_caller
from kcproof.testing.cases import CaseOutcome
from kcproof.testing.constructions import Construction
from kcproof.testing.edges import EDGES
from kcproof.testing.failures import Failure


@dataclass(frozen=True)
class Coverage:
    """One construction's part in a campaign.

    Attributes
    ----------
    construction, property
        Its name, and what it should be.
    cases, skipped, exhausted
        How many cases were judged, how many were skipped, and how many of those for time or memory.
    branches
        In how many cases each branch was met.
    largest_n, largest_size
        The most items, and the largest number in integer units, in a case that was judged.
    """

    construction: str
    property: str
    cases: int
    skipped: int
    branches: Mapping[str, int]
    largest_n: int = 0
    largest_size: int = 0
    exhausted: int = 0

    __repr__ = brief_repr


@dataclass(frozen=True, repr=False)
class FuzzResult(HasVerdict):
    """What a campaign found. It is never true, since it proves nothing: assert that it has no `failures`.

    Attributes
    ----------
    failures, files
        At most one `Failure` for each construction, and the files that hold them.
    coverage
        A `Coverage` for each construction.
    edges
        For each edge case, the number of cases that hold it.
    """

    failures: tuple[Failure, ...]
    coverage: tuple[Coverage, ...]
    edges: Mapping[str, int]
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """`refuted`, or else `undecided`: no number of cases proves a construction."""
        return "refuted" if self.failures else "undecided"

    @property
    def cases(self) -> int:
        """The number of cases judged."""
        return sum(part.cases for part in self.coverage)

    @property
    def largest_n(self) -> int:
        """The most items that a judged case had."""
        return max((part.largest_n for part in self.coverage), default=0)

    def figures(self) -> Mapping[str, Value]:
        skipped = sum(part.skipped for part in self.coverage)
        first = " ".join(str(self.failures[0]).split()) if self.failures else None
        return {
            "cases": self.cases,
            "skipped": skipped or None,
            "largest n": self.largest_n,
            "failure": first,
        }


@dataclass
class Tally:
    """Counts the outcomes of one construction, up to its first failure."""

    subject: Construction
    cases: int = 0
    skipped: Counter[str] = field(default_factory=Counter)  # by reason
    exhausted: Counter[str] = field(default_factory=Counter)  # likewise, apart from the others
    edges: Counter[str] = field(default_factory=Counter)
    branches: Counter[str] = field(default_factory=Counter)
    failure: Failure | None = None
    largest_n: int = 0
    largest_size: int = 0

    def add(self, outcome: CaseOutcome) -> None:
        """Count one more case."""
        if self.failure:
            return
        if outcome.skipped:
            (self.exhausted if outcome.exhausted else self.skipped)[outcome.skipped] += 1
        else:
            self.cases, self.failure = self.cases + 1, outcome.failure
            self.largest_n = max(self.largest_n, outcome.n)
            self.largest_size = max(self.largest_size, outcome.size)
            self.edges.update(outcome.edges)
            self.branches.update(outcome.branches)


def summary(tallies: Sequence[Tally], notes: Sequence[str]) -> FuzzResult:
    """The result of a campaign. One that judged no case is an error, so that it cannot pass in CI."""
    skips = [
        (t.subject.name, reasons.total(), next(iter(reasons)))
        for t in tallies
        for reasons in (t.skipped, t.exhausted)
        if reasons
    ]
    if not any(tally.cases for tally in tallies):
        raise InputError("nothing was tested: " + (skips[0][2] if skips else "no construction fits"))
    remarks = (
        f"{name} skipped {count:,} of its cases, first because " + why + "." for name, count, why in skips
    )
    return FuzzResult(
        tuple(tally.failure for tally in tallies if tally.failure),
        tuple(
            Coverage(
                t.subject.name,
                t.subject.kind,
                t.cases,
                t.skipped.total() + t.exhausted.total(),
                dict(sorted(t.branches.items())),
                t.largest_n,
                t.largest_size,
                t.exhausted.total(),
            )
            for t in tallies
        ),
        {edge: sum(tally.edges[edge] for tally in tallies) for edge in EDGES},
        notes=tuple(map(for_caller, (*notes, *remarks))),
    )
