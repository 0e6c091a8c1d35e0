"""Reducing a model to a network matrix with integer sides, for the checker's network rule.

As in the rule, row k is the bounds of variable k, and the constraints follow those.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.ideal.trees import directed_tree
from kcproof.engines.lp.elimination import subtract
from kcproof.engines.oracle import Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.encoding import encode_vector
from kcproof.model.inequalities import Inequality, sides
from kcproof.model.linear import Constraint, LinearProgram, Sparse, Variable, least_within, rows_and_bounds
from kcproof.model.numbers import ZERO

QUICK_WORK, THOROUGH_WORK = 1_000_000, 30_000_000  # entries visited, beside a few passes over the model
PASSES = 10


class _Exhausted(Exception):
    """Raised if an attempt has used up its work."""


@dataclass(slots=True)
class _Line:
    """A row as substitutions have left it, with the `sides` that it still has."""

    entries: dict[int, fmpq]
    sides: dict[str, fmpq]

    @property
    def is_equation(self) -> bool:
        return len(self.sides) == 2 and self.sides["lower"] == self.sides["upper"]

    def misfits(self) -> list[str]:
        """The sides that keep it from having entries of ±1 and integer sides, once it is scaled."""
        if not self.entries:
            return []
        plus = abs(next(iter(self.entries.values())))
        minus = -plus
        if any(value != plus and value != minus for value in self.entries.values()):
            return list(self.sides)
        return [name for name, side in self.sides.items() if (side / plus).q != 1]

    def gives_integers(self, j: int) -> bool:
        """Whether this equation gives variable j as an integer combination of the others and of 1."""
        pivot = self.entries[j]
        return all((value / pivot).q == 1 for value in (self.sides["lower"], *self.entries.values()))


def find_network(program: LinearProgram, deadline: Deadline, *, thorough: bool) -> Json | None:
    """The evidence for the network rule, if it is found. Only a `thorough` search tests every row by LP.

    The program must have a point. Equations are substituted in three ways: none, those that define a
    variable which no other constraint has, and all.
    """
    tried = []
    for plan in ("none", "definitions", "all"):
        attempt = _Attempt(program, deadline, THOROUGH_WORK if thorough else QUICK_WORK)
        try:
            if plan != "none":
                attempt.substitute(everywhere=False)
            if plan == "all":
                attempt.substitute(everywhere=True)
            if attempt.defined not in tried and (found := attempt.finish(thorough=thorough)):
                return found
        except _Exhausted:
            pass
        tried.append(attempt.defined)
    return None


class _Attempt:
    """One attempt to reduce a program to a network: substitute `defined` variables, drop `implied` sides."""

    def __init__(self, program: LinearProgram, deadline: Deadline, work: int) -> None:
        self._count, self._deadline = len(program.variables), deadline
        rows, m = rows_and_bounds(program), len(program.constraints)
        self._rows = rows[m:] + rows[:m]  # as they were given, but without the sides that are dropped
        self._size = sum(len(row.coefficients) + 1 for row in rows)
        self._work = work + PASSES * self._size
        self._lines: dict[int, _Line] = {}
        for k, row in enumerate(self._rows):
            limits = {"lower": row.lower, "upper": row.upper}
            if finite := {side: limit for side, limit in limits.items() if limit is not None}:
                self._lines[k] = _Line({j: a for j, a in row.coefficients.items() if a}, finite)
        self._integers = {j for j, variable in enumerate(program.variables) if variable.integer}
        self.defined: list[tuple[int, int]] = []
        self.implied: list[tuple[int, str, Sparse]] = []

    def _spend(self, work: int) -> None:
        self._deadline.check("looking for a network matrix")
        self._work -= work
        if self._work < 0:
            raise _Exhausted

    @cached_property
    def _holders(self) -> dict[int, set[int]]:
        holders = defaultdict(set)
        for k, line in self._lines.items():
            for j in line.entries:
                holders[j].add(k)
        return holders

    def substitute(self, *, everywhere: bool) -> None:
        """Solve equations for a variable that is fixed or is in no other row; or `everywhere`, for any."""
        lines, holders, before = self._lines, self._holders, -1
        while before < len(self.defined):
            before = len(self.defined)
            equations = [k for k, line in lines.items() if line.is_equation]
            shared = Counter(j for k in equations for j in lines[k].entries)  # a pivot there lengthens them
            for k in equations:
                line = lines[k]
                self._spend(len(line.entries))
                usable = [j for j in line.entries if everywhere or k == j or holders[j] <= {j, k}]
                if not usable:
                    continue
                least = min(map(abs, line.entries.values()))
                units = {j for j in usable if abs(line.entries[j]) == least}
                if units and not line.gives_integers(min(units)):
                    units = set()
                usable = [j for j in usable if j in units or j not in self._integers]
                if usable:
                    self._define(
                        k, min(usable, key=lambda j: (j not in units, shared[j], len(holders[j]), j))
                    )

    def _define(self, k: int, j: int) -> None:
        equation, holders = self._lines.pop(k), self._holders
        self.defined.append((k, j))
        if j in self._integers:
            self._integers.update(equation.entries)
        for other in equation.entries:
            holders[other].discard(k)
        for i in sorted(holders[j]):
            self._spend(2 * len(equation.entries))
            line = self._lines[i]
            factor = line.entries[j] / equation.entries[j]
            subtract(line.entries, factor, equation.entries)
            line.sides = {name: side - factor * equation.sides["lower"] for name, side in line.sides.items()}
            for other in equation.entries:
                (holders[other].add if other in line.entries else holders[other].discard)(i)

    def finish(self, *, thorough: bool) -> Json | None:
        """Drop the sides that cannot stay, then more implied ones, until a tree is found; else None."""
        lines = self._lines
        misfits = [(k, side) for k, line in lines.items() for side in line.misfits()]
        if not thorough and any(lines[k].is_equation for k, _ in misfits):
            return None  # it is seldom implied, and a later attempt may substitute it
        if not all(self._drop(k, side) for k, side in misfits):
            return None
        rounds: list[Iterable[int]] = [[j for _, j in self.defined if j in lines]]
        if thorough:
            rounds.append(sorted(lines, key=lambda k: -len(lines[k].entries)))
        found = self._evidence()
        for suspects in rounds:
            if found is None:
                before = len(self.implied)
                for k in suspects:
                    for side in list(lines[k].sides) if len(lines[k].entries) > 1 else ():
                        if not self._drop(k, side):
                            break
                found = self._evidence() if len(self.implied) > before else None
        return found

    def _evidence(self) -> Json | None:
        rows = {
            k: {j: 1 if value > 0 else -1 for j, value in line.entries.items()}
            for k, line in self._lines.items()
            if line.sides and len(line.entries) > 1
        }
        columns: dict[int, dict[int, int]] = defaultdict(dict)
        for k, signs in rows.items():
            for j, sign in signs.items():
                columns[j][k] = sign
        ways = {"rows": list(columns.values()), "variables": list(rows.values())}
        for arcs in sorted(ways, key=lambda arcs: max(map(len, ways[arcs]), default=0)):
            if (tree := directed_tree(ways[arcs], self._spend)) is not None:
                implied = [[k, side, encode_vector(multipliers)] for k, side, multipliers in self.implied]
                return {"implied": implied, "defined": self.defined, "arcs": arcs, "tree": tree}
        return None

    def _drop(self, k: int, side: str) -> bool:
        """Drop a side of row k if the remaining ones imply it."""
        row = self._rows[k]
        [dropped] = (each for each in sides(row) if each.side == side)
        self._set_row(k, replace(row, upper=None) if dropped.negated else replace(row, lower=None))
        multipliers = self._by_bounds(k, dropped)
        if multipliers is None:
            self._spend(1000 + 2 * self._size)
            multipliers = (self._solver.bound(dropped.coefficients, dropped.bound) or (None, None))[1]
        if multipliers is None:
            self._set_row(k, row)
            return False
        self.implied.append((k, side, multipliers))
        del self._lines[k].sides[side]
        return True

    def _set_row(self, k: int, row: Constraint) -> None:
        self._rows[k] = row
        if "_solver" in vars(self) and k < self._count:
            self._solver.set_bounds(k, row.lower, row.upper)
        elif "_solver" in vars(self):
            self._solver.set_sides(k - self._count, row.lower, row.upper)

    @cached_property
    def _solver(self) -> Relaxation:
        variables = tuple(Variable("", row.lower, row.upper) for row in self._rows[: self._count])
        return Relaxation(LinearProgram(variables, tuple(self._rows[self._count :])), self._deadline)

    @cached_property
    def _definitions(self) -> dict[int, int]:
        return {j: k for k, j in self.defined if k >= self._count}

    def _by_bounds(self, k: int, wanted: Inequality) -> Sparse | None:
        """Multipliers for a side of row k that need no LP: the bounds, and the equation that defines x_k."""
        rest, multipliers, bound = dict(wanted.coefficients), {}, ZERO
        if (i := self._definitions.get(k)) is not None and (row := self._rows[i]).coefficients.get(k):
            if row.lower is None or row.lower != row.upper:
                return None
            multipliers[i - self._count] = factor = rest[k] / row.coefficients[k]
            subtract(rest, factor, row.coefficients)
            bound = factor * row.lower
        self._spend(len(rest))
        least = least_within(self._rows, rest)
        return multipliers if least is not None and bound + least >= wanted.bound else None
