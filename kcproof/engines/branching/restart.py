"""Restarting a search without its fixed variables, and translating the proof back to the whole program.

The smaller program's rows are proved as lemmas, so the checker's leaves need not add up fixed variables.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.region import LeafMultipliers, Pin, Region
from kcproof.engines.branching.steps import Step
from kcproof.engines.lp.elimination import rationals
from kcproof.engines.lp.form import Entries, IntOrRationalVector, lean
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse
from kcproof.model.numbers import Exact, ratio


class Restart:
    """The smaller `program` that remains of a region's `rows` when fixed and pinned variables are removed.

    Its rows `cuts` are those that were not `essential`. The region's cost is `factor`·(`cost`·x + `offset`).
    The steps `start` prove the rows of the smaller program.
    """

    def __init__(
        self,
        region: Region,
        factor: fmpq,
        rows: Sequence[int],
        essential: Collection[int],
        pins: Mapping[int, Pin],
    ) -> None:
        self._region, self._factor, self._pins = region, factor, pins
        n = len(region.integer)
        self._values = {j: region.form.lower[j] or 0 for j in range(n) if region.is_fixed(j)}
        self._values |= {j: pin.value for j, pin in pins.items()}
        self._columns = [j for j in range(n) if j not in self._values]
        self._places = {j: k for k, j in enumerate(self._columns)}
        left = [(i, found) for i in rows if (found := self._without_fixed(i)) is not None]
        self.cuts = frozenset(k for k, (i, _) in enumerate(left) if i not in essential)
        variables = region.narrowed(()).variables
        self.program = LinearProgram(
            tuple(variables[j] for j in self._columns), tuple(row for _, (row, _) in left)
        )
        self._rest, fixed = self._parted(region.form.cost)
        self.cost = {self._places[j]: ratio(value, factor) for j, value in self._rest.items()}
        self.offset = ratio(fixed, factor)
        self._on_pins = self._cancelling(region.form.cost, -1)
        sources = [source for _, (_, source) in left]
        used = {i for source in sources for i, _ in source.values()}
        self.start, self._positions = region.start_of_tree([*used, *self._on_pins])
        self._sources = [
            {sign: (self._positions[i], same) for sign, (i, same) in source.items()} for source in sources
        ]

    def _parted(self, form: Entries) -> tuple[IntOrRationalVector, Exact]:
        """Split a form into its terms on the remaining variables, and the value of its fixed terms."""
        values = self._values
        rest = {j: value for j, value in form.items() if j not in values}
        return rest, sum(value * values[j] for j, value in form.items() if j in values)

    def _cancelling(self, form: Entries, sign: int) -> IntOrRationalVector:
        """Multipliers of the pins' rows, by which no pinned term of sign·form can exceed its value."""
        multipliers: IntOrRationalVector = {}
        for j in form.keys() & self._pins.keys():
            pin = self._pins[j]
            if (rise := sign * pin.sign * form[j]) > multipliers.get(pin.row, 0):
                multipliers[pin.row] = rise
        return multipliers

    def _without_fixed(self, i: int) -> tuple[Constraint, dict[int, tuple[int, bool]]] | None:
        """Row i without its fixed variables; None if the bounds imply it, or it becomes a bound.

        The second result maps the sign of each side to the region's row that proves it, and to whether that
        row has the same direction. If few terms were removed, that is row i itself.
        """
        region, row = self._region, self._region.form.rows[i]
        rest, fixed = self._parted(row)
        sides = {
            sign: side - fixed
            for sign, side in zip((1, -1), region.sides(~i))
            if side is not None and not self._is_implied(rest, sign, side - fixed)
        }
        if not sides:
            return None
        on_pins = {sign: self._cancelling(row, sign) for sign in sides}
        unit, sources = region.units[i], dict.fromkeys(sides, (i, True))
        if any(on_pins.values()) or len(rest) == 1 or len(row) - len(rest) > 4 + len(row) // 4:
            unit = 1
            for sign, side in sides.items():
                form = {j: sign * value for j, value in rest.items()}
                lemma = region.implied(form, lean(sign * side), LeafMultipliers({i: sign} | on_pins[sign]))
                if lemma is not None:
                    sources[sign] = lemma, sign > 0
            if len(rest) == 1:
                return None
        coefficients = {
            self._places[j]: value if unit == 1 else ratio(value, unit) for j, value in rest.items()
        }
        lower, upper = (ratio(sides[sign], unit) if sign in sides else None for sign in (1, -1))
        return Constraint("", rationals(coefficients), lower, upper), sources

    def _is_implied(self, form: Entries, sign: int, side: Exact) -> bool:
        """Whether the bounds give sign·form·x ≥ sign·side."""
        lower, upper = self._region.form.lower, self._region.form.upper
        worst: Exact = 0
        for j, value in form.items():
            if (bound := lower[j] if sign * value > 0 else upper[j]) is None:
                return False
            worst += value * bound
        return bool(sign * worst >= sign * side)

    def point(self, point: Point) -> Point:
        """A point of the smaller program, with the fixed variables put back."""
        values = self._values | dict(zip(self._columns, point))
        return tuple(fmpq(values[j]) for j in range(len(values)))

    def tree(self, tree: Iterable[Step], bound: fmpq | None) -> Iterator[Step]:
        """Translate a proof of `bound` for the smaller program into a proof about the region's cost.

        A bound of None means that there is no point.
        """
        yield from self.start
        if bound is None:
            yield from map(self._step, tree)
            return
        cost: Sparse = {self._columns[k]: value for k, value in self.cost.items()}
        yield steps.cut(cost, bound)
        yield from map(self._step, tree)
        multipliers = {self._positions[i]: y for i, y in self._on_pins.items()}
        if len(cost) != 1:
            multipliers[len(self._positions)] = self._factor
        yield steps.bound(multipliers)

    def _step(self, step: Step) -> Step:
        """The step, with its variables and rows renumbered as the checker has them."""
        kind = next(iter(step))
        flat = list(step[kind])
        if kind not in ("bound", "empty"):
            flat[::2] = [self._columns[k] for k in flat[::2]]
            return step | {kind: flat}
        sources, shift, placed = self._sources, len(self._positions) - len(self._sources), []
        for k, text in zip(flat[::2], flat[1::2]):
            if k >= len(sources):
                placed.append((k + shift, text))
            else:
                position, same = sources[k][-1 if text[0] == "-" else 1]
                placed.append((position, text if same else text[1:]))
        return {kind: [item for pair in sorted(placed) for item in pair]}
