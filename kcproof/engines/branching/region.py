"""Presolve with proofs: a program with integer coefficients, and the lemmas that tighten it at the root."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from kcproof.engines.branching import steps
from kcproof.engines.branching.steps import Step
from kcproof.engines.lp.elimination import rationals
from kcproof.engines.lp.form import Entries, IntOrRationalVector, MatrixForm, lean
from kcproof.engines.lp.witness import lower_bound
from kcproof.model.linear import Constraint, LinearProgram
from kcproof.model.numbers import Exact, common_denominator, floor, ratio

GROUP = 16  # the variables in the row of a pin, and the parts into which a longer row is divided


@dataclass(frozen=True)
class LeafMultipliers:
    """The multipliers of a leaf: `on_rows` of the region, and `on_split`, the inequality of its branch.

    The branch of an alternative may assume several rows; `place` says which of them is meant. The multipliers
    are `unit` times those that the checker gets.
    """

    on_rows: Entries
    on_split: Exact = 0
    empty: bool = False
    place: int = 0
    unit: int = 1


@dataclass(frozen=True, slots=True)
class Pin:
    """A variable that is proved equal to `value`: its lower bound if `sign` is 1, its upper bound if −1.

    The region's `row` states this for it and a few other variables together: Σ sign·(x − value) ≤ 0.
    """

    value: int
    sign: int
    row: int


@dataclass(frozen=True)
class _Lemma:
    """A proved inequality. Its proof is `heads`, then `leaves`. It adds `row`, or a bound if that is None."""

    heads: Sequence[Step]
    leaves: Sequence[LeafMultipliers]
    row: int | None


class Region:
    """A program's feasible region, which lemmas tighten. Their proofs become the start of the proof tree.

    Row i of `form` is `units[i]` times the checker's row, so that its coefficients are integers. `tightened`
    lists the variable of each lemma that gave a bound.
    """

    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.integer = [variable.integer for variable in program.variables]
        self.form = MatrixForm(LinearProgram(program.variables, ()))
        self.units: list[int] = []
        self.tightened: list[int] = []
        self._lemmas: list[_Lemma] = []
        for row in program.constraints:
            sides = [side for side in (row.lower, row.upper) if side is not None]
            unit = common_denominator([*row.coefficients.values(), *sides])
            lower, upper = (None if side is None else side * unit for side in (row.lower, row.upper))
            whole = row.coefficients if unit == 1 else {j: a * unit for j, a in row.coefficients.items()}
            self.form.add_row(whole, lower, upper)
            self.units.append(unit)

    def sides(self, key: int) -> tuple[Exact | None, Exact | None]:
        return self.form.lower[key], self.form.upper[key]

    def is_fixed(self, j: int) -> bool:
        return self.form.lower[j] is not None and self.form.lower[j] == self.form.upper[j]

    def bound(self, leaf: LeafMultipliers, cost: Entries, split: Entries, side: Exact) -> Exact | None:
        """The lower bound on cost·x that `leaf` proves if split·x ≥ `side` (≤ if `on_split` < 0)."""
        rest = dict(cost)
        for j, value in split.items():
            rest[j] = rest.get(j, 0) - leaf.on_split * value
        bound = lower_bound(self.form, leaf.on_rows, rest)
        return None if bound is None else bound + leaf.on_split * side

    def implied(self, form: Entries, least: Exact, leaf: LeafMultipliers) -> int | None:
        """Add form·x ≥ least, which `leaf` proves. Each such method returns the new row, if there is one."""
        return self._add([steps.cut(form, least)], [leaf], form, least)

    def excluded(self, form: Entries, at: int, leaf: LeafMultipliers) -> int | None:
        """Add form·x ≥ at + 1, because `leaf` closes the branch form·x ≤ at."""
        return self._add([steps.split(form, at)], [self._unless_crossed(leaf, form, -1, at)], form, at + 1)

    def disjunctive(
        self,
        form: Entries,
        least: Exact,
        split: Entries,
        at: int,
        below: LeafMultipliers,
        above: LeafMultipliers,
    ) -> int | None:
        """Add form·x ≥ least, which `below` proves where split·x ≤ at, and `above` elsewhere."""
        below = self._unless_crossed(below, split, -1, at)
        above = self._unless_crossed(above, split, 1, at + 1)
        return self._add([steps.cut(form, least), steps.split(split, at)], [below, above], form, least)

    def by_cases(
        self, form: Entries, least: Exact, disjunction: int, leaves: list[LeafMultipliers]
    ) -> int | None:
        """Add form·x ≥ least, which `leaves` prove for the alternatives of a disjunction."""
        return self._add([steps.cut(form, least), steps.cases(disjunction)], leaves, form, least)

    def beyond(self, form: Entries, at: Exact, leaf: LeafMultipliers) -> int | None:
        """Add form·x ≥ at, because `leaf` closes the branch form·x ≤ at."""
        return self._add([steps.plane(form, at)], [self._unless_crossed(leaf, form, -1, at)], form, at)

    def pinned(self, signs: Mapping[int, int], leaf: LeafMultipliers) -> dict[int, Pin]:
        """Pin integer variables to their whole bounds, because `leaf` closes the branch where any one moves.

        The leaf is long, so it is used once, for their sum. Shorter sums follow from that, in a few levels.
        """
        values = {j: floor(self.sides(j)[sign < 0] or 0) for j, sign in signs.items()}

        def sum_of(group: Sequence[int]) -> tuple[Entries, int]:
            return {j: -signs[j] for j in group}, -sum(signs[j] * values[j] for j in group)

        pins: dict[int, Pin] = {}
        form, least = sum_of(list(signs))
        waiting = [(list(signs), self.excluded(form, least - 1, leaf))]
        while waiting:
            group, row = waiting.pop()
            if row is not None and len(group) <= GROUP:
                pins |= {j: Pin(values[j], signs[j], row) for j in group}
            elif row is not None:
                size = max(GROUP, -(-len(group) // GROUP))
                parts = (group[k : k + size] for k in range(0, len(group), size))
                waiting += [(part, self.implied(*sum_of(part), LeafMultipliers({row: 1}))) for part in parts]
        return pins

    def fix(self, pins: Mapping[int, Pin]) -> None:
        """Turn each pin into a bound that fixes its variable."""
        for j, pin in pins.items():
            self.implied({j: -pin.sign}, -pin.sign * pin.value, LeafMultipliers({pin.row: 1}))

    def rows_with(self, variables: Iterable[int]) -> set[int]:
        return {~key for j in variables for key in self.form.columns[j]}

    def _unless_crossed(
        self, leaf: LeafMultipliers, form: Entries, sign: int, side: Exact
    ) -> LeafMultipliers:
        """`leaf`, or an empty leaf if sign·form·x ≥ sign·side has one variable and contradicts its bounds."""
        if len(form) == 1:
            [(j, value)] = form.items()
            lower, upper = self._narrowed(j, sign * value, sign * side)
            if lower is not None and upper is not None and lower > upper:
                return LeafMultipliers({}, empty=True)
        return leaf

    def _narrowed(self, j: int, coefficient: Exact, least: Exact) -> tuple[Exact | None, Exact | None]:
        lower, upper = self.sides(j)
        side = lean(ratio(least, coefficient))
        if coefficient > 0:
            return side if lower is None else max(lower, side), upper
        return lower, side if upper is None else min(upper, side)

    def _add(
        self, heads: list[Step], leaves: list[LeafMultipliers], form: Entries, least: Exact
    ) -> int | None:
        split = heads[-1].get("split", heads[-1].get("plane"))
        if split is not None and len(split) == 2:
            leaves = [replace(leaf, on_split=0) for leaf in leaves]
        row = None
        if len(form) == 1:
            [(j, value)] = form.items()
            self.form.bound(j, *self._narrowed(j, value, least))
            self.tightened.append(j)
        else:
            row = len(self.units)
            self.form.add_row(form, least, None)
            self.units.append(1)
        self._lemmas.append(_Lemma(heads, leaves, row))
        return row

    def narrowed(self, rows: Sequence[int]) -> LinearProgram:
        """The program of these rows, at the checker's scale, and the current bounds. No disjunctions."""
        variables = [
            replace(variable, lower=_rational(self.form.lower[j]), upper=_rational(self.form.upper[j]))
            for j, variable in enumerate(self.program.variables)
        ]
        own = self.program.constraints
        constraints = [
            own[i]
            if i < len(own)
            else Constraint("cut", rationals(self.form.rows[i]), _rational(self.form.lower[~i]))
            for i in rows
        ]
        return LinearProgram(tuple(variables), tuple(constraints))

    def start_of_tree(self, rows: Sequence[int]) -> tuple[list[Step], dict[int, int]]:
        """The proofs of the lemmas that `rows` and the bounds need; and each row's place in the checker."""
        needed, kept = set(rows), []
        for lemma in reversed(self._lemmas):
            if lemma.row is None or lemma.row in needed:
                kept.append(lemma)
                needed.update(i for leaf in lemma.leaves for i in leaf.on_rows)
        positions = {i: i for i in range(len(self.program.constraints))}
        tree: list[Step] = []
        for lemma in reversed(kept):
            tree += lemma.heads
            tree += self._written(lemma.leaves, positions)
            if lemma.row is not None:
                positions[lemma.row] = len(positions)
        return tree, positions

    def _written(self, leaves: Sequence[LeafMultipliers], positions: Mapping[int, int]) -> Iterator[Step]:
        for leaf in leaves:
            multipliers: IntOrRationalVector = {
                positions[i]: y * self.units[i] for i, y in leaf.on_rows.items()
            }
            multipliers[len(positions) + leaf.place] = leaf.on_split
            if leaf.unit != 1:
                multipliers = {k: ratio(y, leaf.unit) for k, y in multipliers.items()}
            yield steps.empty(multipliers) if leaf.empty else steps.bound(multipliers)


def _rational(value: Exact | None) -> fmpq | None:
    return None if value is None else fmpq(value)
