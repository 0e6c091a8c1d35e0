"""Proofs in the VIPR 1.0 format of Cheung, Gleixner and Steffy: of an LP bound, or a whole tree of splits.

A leaf is a `lin` step, and a split is two `asm` and one `uns`. A cut is the last step of its own proof.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TextIO

from flint import fmpq

from kcproof.model.encoding import decode_vector
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, LinearProgram, Point, Sparse, Variable, dot
from kcproof.model.numbers import ONE, ZERO, exact_text, rational

Step = Mapping[str, Any]


@dataclass(frozen=True)
class Derivation:
    """The proof of an LP bound: `multipliers` of the constraints, signed as duals. Those of bounds follow.

    They bound the objective, or with `infeasible` contradict the constraints. A feasible `point`
    closes the range of the optimum from the other side.
    """

    multipliers: Sparse
    point: Point | None = None
    infeasible: bool = False


@dataclass(frozen=True)
class _NumberedBound:
    """A bound of `value` on some row: VIPR's constraint number `index`, over `scale`."""

    index: int
    value: fmpq
    scale: fmpq = ONE


@dataclass(frozen=True)
class _Row:
    coefficients: Sparse
    lower: _NumberedBound | None = None
    upper: _NumberedBound | None = None


@dataclass(frozen=True)
class _Goal:
    """The inequality cost·x ≥ least to derive. It is written times `sign`, with `spelled` for the vector."""

    cost: Sparse
    least: fmpq
    spelled: str
    sign: int = 1

    def __str__(self) -> str:
        return f"{'G' if self.sign > 0 else 'L'} {exact_text(self.sign * self.least)} {self.spelled}"


_FALSE = _Goal({}, ONE, "0")


class _Region:
    """The current branch's bounds and then constraints, each side with the VIPR line that states it."""

    def __init__(self, program: LinearProgram) -> None:
        self.n, self.lines = len(program.variables), 0
        self.rows: list[_Row] = []
        self.replaced: list[tuple[int, _Row] | None] = []
        for k, entry in enumerate(_entries(program)):
            lower = None if entry.lower is None else _NumberedBound(self.number(), entry.lower)
            upper = lower
            if entry.upper != entry.lower:
                upper = None if entry.upper is None else _NumberedBound(self.number(), entry.upper)
            coefficients = {k: ONE} if k < self.n else program.constraints[k - self.n].coefficients
            self.rows.append(_Row(coefficients, lower, upper))

    def number(self) -> int:
        """Take the number of the next line."""
        self.lines += 1
        return self.lines - 1

    def assume(self, form: Sparse, side: _NumberedBound, lower: bool) -> None:
        """Assume an inequality. As in the checker, one on a single variable may replace a bound."""
        if len(form) != 1:
            self.replaced.append(None)
            self.rows.append(_Row(form, lower=side) if lower else _Row(form, upper=side))
            return
        [(j, scale)] = form.items()
        row, side = self.rows[j], _NumberedBound(side.index, side.value / scale, scale)
        self.replaced.append((j, row))
        if lower == (scale > 0):
            if row.lower is None or side.value > row.lower.value:
                self.rows[j] = replace(row, lower=side)
        elif row.upper is None or side.value < row.upper.value:
            self.rows[j] = replace(row, upper=side)

    def withdraw_to(self, depth: int) -> None:
        while len(self.replaced) > depth:
            if (replaced := self.replaced.pop()) is None:
                self.rows.pop()
            else:
                self.rows[replaced[0]] = replaced[1]

    def combination(self, multipliers: Sparse, cost: Sparse) -> tuple[dict[int, fmpq], fmpq]:
        """The weight of each line in the proof that cost·x is at least some number; and that number."""
        by_row = dict(cost)
        for i, y in multipliers.items():
            by_row[self.n + i] = y
            for j, value in self.rows[self.n + i].coefficients.items():
                by_row[j] = by_row.get(j, ZERO) - y * value
        weights, bound = {}, ZERO
        for k, weight in by_row.items():
            if weight:
                side = self.rows[k].lower if weight > 0 else self.rows[k].upper
                assert side is not None, "the checker accepted these multipliers"
                weights[side.index] = weight / side.scale
                bound += weight * side.value
        return weights, bound

    def contradiction(self, multipliers: Sparse) -> tuple[dict[int, fmpq], fmpq]:
        """Weights that give 0 ≥ a positive number: by Farkas multipliers, or else by two crossed sides."""
        weights, bound = self.combination(multipliers, {})
        for row in self.rows if bound <= 0 else ():
            if row.lower and row.upper and row.lower.value > row.upper.value:
                weights = {row.lower.index: 1 / row.lower.scale, row.upper.index: -1 / row.upper.scale}
                return weights, row.lower.value - row.upper.value
        return weights, bound


def write_vipr(stream: TextIO, program: LinearProgram, derivation: Derivation) -> None:
    """Write the relaxation of `program` and what `derivation` shows of it."""
    relaxed = replace(program, variables=tuple(replace(v, integer=False) for v in program.variables))
    program, point = _without_constant(relaxed, derivation.point)
    region = _Region(program)
    _write_program(stream, program, region)
    if derivation.infeasible:
        weights, bound = region.contradiction(derivation.multipliers)
        goal = _Goal({}, bound, "0")
        _write_claim(stream, program, None, None)
    else:
        goal = _objective_goal(program, ZERO)
        multipliers = {i: goal.sign * y for i, y in derivation.multipliers.items()}
        weights, bound = region.combination(multipliers, goal.cost)
        goal = replace(goal, least=bound)
        _write_claim(stream, program, goal.sign * bound, point)
    stream.write(f"DER 1\n{'contradiction' if derivation.infeasible else 'bound'} {_lin(goal, weights)}")


def write_vipr_tree(
    stream: TextIO, program: LinearProgram, tree: Sequence[Step], bound: fmpq | None, point: Point | None
) -> None:
    """Write a checked tree, which proves `bound` on the objective, or with None that there is no point.

    VIPR has a cut-off by the best point only for a minimum, so a maximum that uses one is negated.
    """
    planes = sum("plane" in step for step in tree)
    if planes and program.maximize:
        stream.write("% The objective is negated: the maximum of the original is minus this minimum.\n")
        objective = {j: -value for j, value in program.objective.items()}
        program = replace(program, objective=objective, constant=-program.constant, maximize=False)
        bound = None if bound is None else -bound
    program, point = _without_constant(program, point)
    region = _Region(program)
    _write_program(stream, program, region)
    _write_claim(stream, program, bound, point)
    lines = sum(3 if "split" in step else 0 if "cut" in step else 1 for step in tree)
    stream.write(f"DER {lines}\n")
    best = None if point is None else (program.objective, dot(program.objective, point))
    goal = _FALSE if bound is None else _objective_goal(program, bound)
    walk = _TreeWriter(stream, region, iter(tree), best)
    calls = [walk.subtree(goal)]  # a tree may be deeper than Python's stack
    while calls:
        inner = next(calls[-1], None)
        if inner is None:
            calls.pop()
        else:
            calls.append(walk.subtree(inner))


@dataclass
class _TreeWriter:
    """Writes the steps of a tree. `best` is the objective, with its value at the file's solution."""

    stream: TextIO
    region: _Region
    steps: Iterator[Step]
    best: tuple[Sparse, fmpq] | None

    def write(self, line: str) -> int:
        index = self.region.number()
        self.stream.write(f"d{index} {line}")
        return index

    def subtree(self, goal: _Goal) -> Iterator[_Goal]:
        """Write a subtree that ends in the goal, or false. The caller must write each goal that it yields."""
        step, region = next(self.steps), self.region
        depth = len(region.replaced)
        if "split" in step:
            form, at = decode_vector(step["split"]), rational(step["at"])
            used: list[int] = []
            for sense, side in ("L", at), ("G", at + 1):
                assumed = self.write(f"{sense} {exact_text(side)} {_vector(form)} {{ asm }} -1\n")
                region.assume(form, _NumberedBound(assumed, side), lower=sense == "G")
                yield goal
                region.withdraw_to(depth)
                used += region.lines - 1, assumed
            self.write(f"{goal} {{ uns {' '.join(map(str, used))} }} -1\n")
        elif "cut" in step or "plane" in step:
            form = decode_vector(step["cut"] if "cut" in step else step["plane"])
            lemma = _Goal(form, rational(step["least"] if "cut" in step else step["at"]), _vector(form))
            if "cut" in step:
                yield lemma
            else:
                self.cut_off(lemma)
            region.assume(form, _NumberedBound(region.lines - 1, lemma.least), lower=True)
            yield goal
            region.withdraw_to(depth)
        elif "empty" in step:
            self.write(_lin(goal, region.contradiction(decode_vector(step["empty"]))[0]))
        else:
            self.write(_lin(goal, region.combination(decode_vector(step["bound"]), goal.cost)[0]))

    def cut_off(self, lemma: _Goal) -> None:
        """A plane whose first side is a leaf, and whose second holds every point as good as the best."""
        objective, value = self.best or ({}, ZERO)
        first = min(lemma.cost, default=0)
        factor = lemma.cost[first] / objective[first] if lemma.cost and objective.get(first) else ZERO
        left = [
            j for j in {*objective, *lemma.cost} if lemma.cost.get(j, ZERO) != factor * objective.get(j, 0)
        ]
        rows = self.region.rows
        if factor < 0 and all(rows[j].lower and rows[j].lower is rows[j].upper for j in left):
            line = self.write(f"L {exact_text(value)} OBJ {{ sol }} -1\n")
            rows.append(_Row(objective, upper=_NumberedBound(line, value)))
            weights, bound = self.region.combination({len(rows) - 1 - self.region.n: factor}, lemma.cost)
            rows.pop()
            if bound >= lemma.least and next(self.steps).keys() <= {"bound", "empty"}:
                self.write(_lin(lemma, weights))
                return
        raise InputError("its tree splits by a plane, which VIPR cannot express; `kcproof check` verifies it")


def _without_constant(program: LinearProgram, point: Point | None) -> tuple[LinearProgram, Point | None]:
    """The format has no objective constant, so a variable fixed at 1 carries it.

    A program with no finite side gets that variable too, since viprchk fails a file with no constraint.
    """
    if not program.constant and any(e.lower is not None or e.upper is not None for e in _entries(program)):
        return program, point
    objective = {**program.objective, len(program.variables): program.constant}
    variables = (*program.variables, Variable("constant", ONE, ONE))
    program = replace(program, variables=variables, objective=objective, constant=ZERO)
    return program, None if point is None else (*point, ONE)


def _entries(program: LinearProgram) -> list[Variable | Constraint]:
    return [*program.variables, *program.constraints]


def _objective_goal(program: LinearProgram, bound: fmpq) -> _Goal:
    sign = -1 if program.maximize else 1
    return _Goal({j: sign * value for j, value in program.objective.items()}, sign * bound, "OBJ", sign)


def _write_program(stream: TextIO, program: LinearProgram, region: _Region) -> None:
    names = _names([v.name for v in program.variables], "x")
    integers = [str(j) for j, variable in enumerate(program.variables) if variable.integer]
    stream.write(f"VER 1.0\nVAR {len(names)}\n" + "".join(f"{name}\n" for name in names))
    stream.write(f"INT {len(integers)}\n" + "".join(f"{j}\n" for j in integers))
    stream.write(f"OBJ {'max' if program.maximize else 'min'}\n{_vector(program.objective)}\n")
    sides = [(k, sense, side) for k, row in enumerate(region.rows) for sense, side in _sides(row)]
    names += _names([c.name for c in program.constraints], "c")
    labels = _names([f"{names[k]}_{sense}" for k, sense, _ in sides], "c")
    stream.write(f"CON {len(sides)} {sum(k < region.n for k, _, _ in sides)}\n")
    for label, (k, sense, side) in zip(labels, sides):
        stream.write(f"{label} {sense} {exact_text(side.value)} {_vector(region.rows[k].coefficients)}\n")


def _sides(row: _Row) -> Iterator[tuple[str, _NumberedBound]]:
    if row.lower is not None:
        yield "E" if row.lower is row.upper else "G", row.lower
    if row.upper is not None and row.upper is not row.lower:
        yield "L", row.upper


def _write_claim(stream: TextIO, program: LinearProgram, bound: fmpq | None, point: Point | None) -> None:
    if bound is None:
        stream.write("RTP infeas\nSOL 0\n")
        return
    attained = None if point is None else exact_text(dot(program.objective, point))
    ends = (
        (attained or "-inf", exact_text(bound))
        if program.maximize
        else (exact_text(bound), attained or "inf")
    )
    stream.write(f"RTP range {ends[0]} {ends[1]}\n")
    stream.write("SOL 0\n" if point is None else f"SOL 1\npoint {_vector(dict(enumerate(point)))}\n")


def _lin(goal: _Goal, weights: Sparse) -> str:
    return f"{goal} {{ lin {_vector({k: goal.sign * weight for k, weight in weights.items()})} }} -1\n"


def _vector(vector: Sparse) -> str:
    entries = [f"  {j} {exact_text(value)}" for j, value in sorted(vector.items()) if value]
    return f"{len(entries)}{''.join(entries)}"


def _names(names: Sequence[str], prefix: str) -> list[str]:
    """Each name as one token that cannot open a comment; numbered ones if that makes two alike."""
    tokens = [re.sub(r"[^\w.,()\[\]#+-]", "_", name, flags=re.ASCII) or "_" for name in names]
    return tokens if len(set(tokens)) == len(tokens) else [f"{prefix}{k + 1}" for k in range(len(names))]
