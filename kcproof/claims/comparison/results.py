"""What a comparison returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.results import ClaimResult
from kcproof.formats.maps import HEADINGS, written_name
from kcproof.formats.output import PathLike, atomic_text
from kcproof.model.errors import InputError
from kcproof.model.numbers import short_text, shorten
from kcproof.model.witness import Witness, spell_nonzeros

MAX_LINES = 40  # of a map that is printed

RELATIONS = {
    (True, True): "equal",
    (True, False): "subset",
    (False, True): "superset",
    (False, False): "incomparable",
}


@dataclass(frozen=True)
class Objective:
    """An objective on the kept variables, for which one side `reaches` a value past the other's `bound`."""

    sense: str  # min or max
    expression: str
    coefficients: Mapping[str, fmpq]
    reaches: fmpq
    bound: fmpq


@dataclass(frozen=True)
class Inclusion:
    """Whether the side called `inner` lies inside `outer`; `holds` is None if that is open.

    If it holds, `method` says how that was shown. `map` then has the outer variables that are affine
    functions of the inner ones, and `map_found` is true if kcproof found them. If it fails, there is a
    `witness`, and an `objective` if one was found that tells the two sides apart.
    """

    inner: str
    outer: str
    holds: bool | None = None
    method: str | None = None
    map: Mapping[str, str] = field(default_factory=dict)
    map_found: bool = False
    witness: Witness | None = None
    objective: Objective | None = None

    def map_lines(self) -> list[str]:
        """The map as the lines of a map file."""
        return [f"{written_name(name)} = {image}" for name, image in self.map.items()]

    def lines(self) -> list[str]:
        """The answer as lines of text, for a terminal or for the message of a failed assertion."""
        if self.witness is not None:
            lines = [
                f"{self.inner} is not inside {self.outer}:",
                *(f"  {line}" for line in self.witness.lines()),
            ]
            objective = self.objective_line()
            return [*lines, f"  separating objective: {objective}"] if objective else lines
        if not self.holds:
            return []
        found = self.map_lines() if self.map_found else []
        lines = [f"{self.inner} is inside {self.outer}: by {self.method}"]
        lines += (f"  {shorten(line, 600)}" for line in found[:MAX_LINES])
        if len(found) > MAX_LINES:
            lines.append(f"  … and {len(found) - MAX_LINES:,} more lines; --write-map FILE saves them all")
        return lines

    def fields(self) -> dict[str, object]:
        """The answer as the fields of `--json`."""
        return {
            "holds": self.holds,
            "method": self.method,
            "map": self.map or None,
            "witness": self.witness and self.witness.fields(),
            "objective": self.objective and vars(self.objective),
        }

    def objective_line(self) -> str | None:
        if (objective := self.objective) is None:
            return None
        reaches, bound = short_text(objective.reaches), short_text(objective.bound)
        if reaches == bound:  # they differ past the digits shown
            reaches, bound = str(objective.reaches), str(objective.bound)
        return (
            f"{objective.sense} {shorten(objective.expression, 400)}: {self.inner} reaches {reaches}, "
            f"and {self.outer} is at {'least' if objective.sense == 'min' else 'most'} {bound}"
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class ComparisonResult(ClaimResult):
    """How two formulations compare.

    Attributes
    ----------
    kept, integer
        A's names for the kept variables, and whether the integer points were compared.
    forward, backward
        About A inside B, and B inside A. Each has `holds`, `method`, `map`, `witness` and `objective`.
    relation
        Of A to B, once both are settled: `equal`, `subset`, `superset` or `incomparable`.
    """

    JSON_KEYS = ("relation", "kept")

    kept: tuple[str, ...]
    integer: bool
    forward: Inclusion
    backward: Inclusion
    asks_relation: bool = False

    @property
    def relation(self) -> str | None:
        """How A relates to B: `equal`, `subset`, `superset` or `incomparable`; None if a direction is
        open."""
        if self.forward.holds is None or self.backward.holds is None:
            return None
        return RELATIONS[self.forward.holds, self.backward.holds]

    @property
    def has_map(self) -> bool:
        return bool(self.forward.map or self.backward.map)

    def details(self) -> list[str]:
        relation = [f"relation of A to B: {self.relation}"] if self.relation and self.asks_relation else []
        return [*relation, *self.forward.lines(), *self.backward.lines()]

    def own_fields(self) -> dict[str, object]:
        return super().own_fields() | {"forward": self.forward.fields(), "backward": self.backward.fields()}

    def write_map(self, path: PathLike) -> None:
        """Save the maps of both directions at `path`, as a file that `map` takes."""
        if not self.has_map:
            raise InputError(f"{path}: there is no map to write")
        with atomic_text(path) as stream:
            for heading, inclusion in zip(HEADINGS, (self.forward, self.backward)):
                if inclusion.map:
                    stream.writelines(f"{line}\n" for line in (heading, *inclusion.map_lines()))

    def figures(self) -> Mapping[str, Value]:
        figures: dict[str, Value] = {"relation": self.relation, "kept": self.kept}
        for inclusion in (self.forward, self.backward):
            inner, outer, witness = inclusion.inner, inclusion.outer, inclusion.witness
            figures[f"{inner} inside {outer} by"] = inclusion.method
            if inclusion.map_found:
                figures[f"map to {outer}"] = inclusion.map_lines()
            if witness is not None:
                figures[f"only in {inner}"] = spell_nonzeros(witness.values, witness.others)
            figures[f"objective for {inner}"] = inclusion.objective_line()
        return figures
