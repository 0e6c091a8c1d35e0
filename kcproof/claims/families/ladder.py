"""Deciding a family's proposition: try to refute it, then to prove it, and else report what is proved."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, product
from typing import Any

from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.claims.all_data.conditions import find_condition
from kcproof.claims.all_data.proving import find_proof
from kcproof.claims.families.refuting import Refuter
from kcproof.claims.families.trials import RefutingData
from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.dependence import inputs, scope_of, shaping_inputs
from kcproof.formats.mathprog.expansion import expansions, supersets
from kcproof.formats.mathprog.maps import Maps
from kcproof.formats.mathprog.syntax import Data, Tree, decode_data, encode_data
from kcproof.model.deadline import Deadline
from kcproof.model.errors import InputError, LimitError, RejectedError, UndecidedError
from kcproof.model.flags import Phrase

DEFAULT_SECONDS = 60.0
"""The search for all sizes need not end, so a family has a time limit even if none is given."""

FIRST_TRIALS, FIRST_SECONDS = 12, 0.5
"""The refutation that comes before any proof, which every true claim has to wait for."""

CONDITION_SECONDS = {"instance": 0.0, "data": 5.0, "sizes": 1.5}
"""The time, by scope, to seek the assumption that a false claim lacks, at the counterexample's sizes."""

MAX_CHOICES = 16
"""That search is left out if those sizes leave more choices of subsets and elements."""

MAX_FIXED_SIZE, MAX_FIXED_CLAIMS = 4, 16
"""An undecided claim is proved for all data at each size up to this one, in at most so many claims."""


@dataclass(frozen=True)
class Outcome:
    """The result for a family: a `certificate`, if any, and the reason if the claim is still `undecided`."""

    certificate: Certificate | None
    refutation: RefutingData | None = None
    undecided: str | None = None
    has_point: bool = False
    notes: tuple[str, ...] = ()


@dataclass
class Ladder:
    """All attempts on one `family` subject of this `scope`. The models as `written` have line numbers."""

    subject: Json
    scope: str
    maps: Maps | None
    deadline: Deadline
    progress: Callable[[int, int], None] | None = None
    written: Sequence[Sequence[Tree]] = ()
    _reason: str = field(default="", init=False)
    _established: list[Json] = field(default_factory=list, init=False)
    _candidate: RefutingData | None = field(default=None, init=False)
    _unused_maps: set[str] = field(default_factory=set, init=False)

    def __post_init__(self) -> None:
        self._refuter = Refuter(
            self.subject | {"models": self.written or self.subject["models"]}, self.deadline
        )
        self._given = decode_data(self.subject["data"])

    def climb(self) -> Outcome:
        """Run the attempts, short ones first, so that an easy claim, true or false, never waits long."""
        total, refuter = self.deadline.remaining, self._refuter
        rungs: list[Callable[[], Outcome | None]] = [
            lambda: self._refuted(refuter.search(min(FIRST_SECONDS, total / 8), FIRST_TRIALS)),
            lambda: self._prove(min(6.0, total / 4)),
            self._require_meaning,
            lambda: self._refuted(refuter.search(min(4.0, total / 8))),
            lambda: self._try_fixed_sizes(min(3.0, total / 16)),
            self._require_meaning,
            lambda: None if self._reason else self._prove(total / 2),
            lambda: self._refuted(refuter.search(total / 10)),
            lambda: self._try_fixed_sizes(total / 4),
        ]
        for done, rung in enumerate(rungs):
            if self.progress:
                self.progress(done, len(rungs))
            if outcome := rung():
                return outcome
        return self._undecided()

    def _require_meaning(self) -> None:
        """Raise InputError if the model was undefined on some data. No proof could cover those data."""
        if self._refuter.undefined:
            raise InputError(self._refuter.undefined)

    def _sealed(self, claims: list[Json]) -> Certificate:
        example = self._refuter.example
        return seal(self.subject | ({"example": example} if example else {}), claims)

    def _prove(self, seconds: float) -> Outcome | None:
        """Search for a proof. A search that gives up early records its `_reason`, and is not repeated."""
        end, kind = self.deadline.within(seconds), self.subject["proposition"]["kind"]
        if self.scope != "sizes":
            claim = self._for_all_data({}, end)
        elif kind not in ("facet", "ideal"):
            from kcproof.claims.sizes.proving import prove_for_all_sizes  # it loads HiGHS

            claim = prove_for_all_sizes(self.subject, self.maps, end)
        else:
            claim = f"kcproof cannot prove `{kind}` for all sizes; " + Phrase("fix them with {--size}")
        if self._candidate:
            return self._refuted(self._candidate)
        if isinstance(claim, str):
            self._reason = "" if end.passed else claim
            return None
        try:
            certificate = self._with_example([claim])
        except (RejectedError, LimitError) as error:
            self._reason = str(error)
            return None
        notes = () if self.scope == "sizes" else self._map_notes()
        return Outcome(certificate, has_point=self._refuter.has_point, notes=notes)

    def _map_notes(self) -> tuple[str, ...]:
        """A note for each given map that the proofs at fixed sizes could not use."""
        return tuple(
            f"The given map from {source} to {target} is NOT confirmed: it fails somewhere, or it leaves "
            f"variables of {target} undetermined. The proof uses another map."
            for way, source, target in (("forward", "A", "B"), ("backward", "B", "A"))
            if way in self._unused_maps
        )

    def _with_example(self, claims: list[Json]) -> Certificate:
        self._refuter.find_example(1.0)
        return self._sealed(claims)

    def _for_all_data(self, sizes: Data, end: Deadline) -> Json | str:
        """The claim, or why there is none. The search may also come upon a counterexample."""
        attempt = find_proof(self.subject, encode_data(sizes), self.maps, end)
        self._unused_maps |= attempt.unused_maps
        if attempt.counterexample is not None:
            found = self._refuter.refute_at(decode_data(attempt.counterexample))
            self._candidate = found and self._refuter.shrink(found)
        return attempt.claim or attempt.reason

    def _refuted(self, found: RefutingData | None) -> Outcome | None:
        if found is None:
            return None
        with suppress(RejectedError, LimitError, UndecidedError, UndefinedError):  # it stands without one
            if condition := self._condition({name: found.data[name] for name in self._size_names()}):
                return Outcome(seal(self.subject, [found.claim(), condition]), found)
        try:
            return Outcome(seal(self.subject, [found.claim()]), found)
        except (RejectedError, LimitError) as error:
            return Outcome(None, undecided="a counterexample seemed to be found, but " + error.message)

    def _condition(self, sizes: Data) -> Json | None:
        """A claim that the proposition holds at these sizes under one more assumption on the parameters."""
        models, end = self.subject["models"], self.deadline.within(CONDITION_SECONDS[self.scope])
        if not inputs(models).keys() - shaping_inputs(models) - self._given.keys():
            return None
        if len(list(islice(expansions(self.subject, sizes, end), MAX_CHOICES + 1))) > MAX_CHOICES:
            return None
        return find_condition(self.subject, encode_data(sizes), end)

    def _size_names(self) -> list[str]:
        """The sets and parameters that must have data before the scope is `data`."""
        declarations, shaping = inputs(self.subject["models"]), shaping_inputs(self.subject["models"])
        open_names = (name for name in declarations if name in shaping and name not in self._given)
        return [name for name in open_names if not supersets(declarations[name])]

    def _fixed_sizes(self, end: Deadline) -> Iterator[Data]:
        """Each way to fix the sizes that the assumptions allow, from the smallest up."""
        declarations, names = inputs(self.subject["models"]), self._size_names()
        plain = all("over" not in declarations[n] and declarations[n].get("dimension", 1) == 1 for n in names)
        for largest in range(MAX_FIXED_SIZE + 1) if names and plain else ():
            for numbers in product(range(largest + 1), repeat=len(names)):
                if end.passed:
                    return
                sizes: Data = {name: {(): _of_size(declarations[name], k)} for name, k in zip(names, numbers)}
                if largest in numbers and scope_of(self.subject["models"], self._given | sizes) != "sizes":
                    with suppress(UndefinedError, LimitError, UndecidedError):
                        if any(expansions(self.subject, sizes, end)):
                            yield sizes

    def _try_fixed_sizes(self, seconds: float) -> Outcome | None:
        """Prove the claim for all data at one size after another. That also finds rare counterexamples."""
        end = self.deadline.within(seconds)
        for sizes in islice(self._fixed_sizes(end), len(self._established), MAX_FIXED_CLAIMS):
            claim = self._for_all_data(sizes, end)
            if isinstance(claim, str):
                break
            self._established.append(claim)
        return self._refuted(self._candidate)

    def _undecided(self) -> Outcome:
        self._require_meaning()
        certificate = None
        with suppress(RejectedError, LimitError):
            certificate = self._sealed(self._established) if self._established else None
        return Outcome(certificate, None, self._why_undecided(), self._refuter.has_point, self._map_notes())

    def _why_undecided(self) -> str:
        refuter = self._refuter
        reason = self._reason or f"the search used its share of the time limit of {self.deadline.seconds:g} s"
        tried = f"No counterexample is among the {refuter.tried:,} sets of data that were tried"
        if refuter.refusal:
            tried += ", though some of them could not be tested (" + refuter.refusal + ")"
        if not refuter.tried:
            tried = f"No data were found that meet the assumptions{refuter.obstacle}"
        full_stop = "" if reason.endswith(".") else "."
        return f"no proof for all {self.scope} was found: " + reason + f"{full_stop} " + tried


def _of_size(declaration: Json, size: int) -> Any:
    return [(k,) for k in range(1, size + 1)] if declaration["kind"] == "set" else size
