"""Disjunctions as the constraints that LP and MPS files have words for.

A disjunction is taken for an ordered set, a maximum and so on only if that constraint, built afresh, has the
very same alternatives. Any other gets a new binary variable for each alternative, and indicators.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from flint import fmpq

from kcproof.model import logic
from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO, decimal_text


@dataclass(frozen=True)
class Indicator:
    """If variable `switch` has this `value`, the `row` holds."""

    switch: int
    value: int
    row: Constraint


@dataclass(frozen=True)
class GeneralConstraint:
    """A general constraint. `kind` is S1 or S2, or the function of the other `variables` that the first is.

    The `numbers` are decimals: the constant of a MAX or MIN, or the x and y of each point of a PWL.
    """

    name: str
    kind: str
    variables: Sequence[int]
    numbers: Sequence[str] = ()


@dataclass
class WrittenLogic:
    """What a file says beside its variables and rows. A `semicontinuous` variable may also be 0."""

    indicators: list[Indicator] = field(default_factory=list)
    sets: list[GeneralConstraint] = field(default_factory=list)
    functions: list[GeneralConstraint] = field(default_factory=list)
    semicontinuous: set[int] = field(default_factory=set)
    notes: dict[str, None] = field(default_factory=dict)

    @property
    def is_needed(self) -> bool:
        return bool(self.indicators or self.sets or self.functions or self.semicontinuous)


def restated(program: LinearProgram) -> tuple[LinearProgram, WrittenLogic]:
    """The variables and rows to write, and the rest."""
    variables, rows, written = list(program.variables), list(program.constraints), WrittenLogic()
    for disjunction in program.disjunctions:
        if (found := _semicontinuous(disjunction, program)) and found[0] not in written.semicontinuous:
            written.semicontinuous.add(found[0])
            variables[found[0]] = found[1]
        elif general := _general(disjunction, program):
            (written.sets if general.kind in ("S1", "S2") else written.functions).append(general)
        else:
            rows += _as_indicators(disjunction, program, variables, written)
    if written.functions:
        written.notes["MAX, MIN, ABS, AND, OR and PWL are written as Gurobi writes them."] = None
    return replace(program, variables=tuple(variables), constraints=tuple(rows), disjunctions=()), written


def _is_binary(variable: Variable) -> bool:
    return variable.integer and variable.lower in (ZERO, ONE) and variable.upper in (ZERO, ONE)


def _fixing(rows: Sequence[Constraint]) -> tuple[int, fmpq] | None:
    """The variable and its value, if the rows are just x = value."""
    if len(rows) != 1 or list(rows[0].coefficients.values()) != [ONE] or rows[0].lower != rows[0].upper:
        return None
    return None if rows[0].lower is None else (min(rows[0].coefficients), rows[0].lower)


def _as_indicators(
    disjunction: Disjunction, program: LinearProgram, variables: list[Variable], written: WrittenLogic
) -> list[Constraint]:
    """Adds indicators, and variables if those need any. Returns the row that makes one alternative hold."""
    escapes: dict[int, int] = {}  # the value of each binary variable that is an alternative by itself
    others = []
    for k, rows in enumerate(disjunction.alternatives, 1):
        j, value = _fixing(rows) or (-1, None)
        is_escape = j >= 0 and j not in escapes and _is_binary(program.variables[j]) and value in (ZERO, ONE)
        if is_escape and k < len(disjunction.alternatives):
            escapes[j] = int(value == ONE)
        else:
            others.append(rows)
    switches, choice = [(j, 1 - value) for j, value in escapes.items()], []
    if len(escapes) != 1 or len(others) != 1:
        switches = [(j, 1) for j in range(len(variables), len(variables) + len(others))]
        variables += (
            Variable(f"{disjunction.name}_case{k + 1}", ZERO, ONE, True) for k in range(len(others))
        )
        terms = {j: ONE if value else -ONE for j, value in (*escapes.items(), *switches)}
        choice = [Constraint(disjunction.name, terms, ONE - sum(not value for value in escapes.values()))]
        written.notes[
            "A disjunction is written as indicators, on new binary variables that choose a case."
        ] = None
    elif len(others[0]) != 1:
        written.notes["An indicator of several rows is written as one indicator for each row."] = None
    for (switch, setting), rows in zip(switches, others):
        name = "" if choice or len(rows) > 1 else disjunction.name
        written.indicators += (Indicator(switch, setting, replace(row, name=name)) for row in rows)
    return choice


def _semicontinuous(disjunction: Disjunction, program: LinearProgram) -> tuple[int, Variable] | None:
    """The variable's position, and its bounds when it is not 0."""
    if list(map(len, disjunction.alternatives)) != [1, 1] or not (
        zero := _fixing(disjunction.alternatives[0])
    ):
        return None
    j, [row] = zero[0], disjunction.alternatives[1]
    sides = [side for side in (row.lower, row.upper) if side is not None]
    if None in map(decimal_text, sides) or sides != sorted(sides):
        return None
    positive = replace(program.variables[j], lower=row.lower, upper=row.upper)
    declared, rebuilt = logic.semicontinuous(positive, j)
    return (j, positive) if declared == program.variables[j] and _same(rebuilt, disjunction) else None


def _same(first: Disjunction, second: Disjunction) -> bool:
    known: dict[object, int] = {}

    def alternatives(disjunction: Disjunction) -> set[frozenset[int]]:
        keys = [(frozenset(row.coefficients.items()), row.lower, row.upper) for row in disjunction.rows]
        numbers = [known.setdefault(key, len(known)) for key in keys]
        return {frozenset(numbers[i] for i in positions) for positions in disjunction.positions()}

    return alternatives(first) == alternatives(second)


def _general(disjunction: Disjunction, program: LinearProgram) -> GeneralConstraint | None:
    if not disjunction.alternatives or not all(disjunction.alternatives):
        return None
    for guess in (_ordered_sets, _extremes, _absolute, _gates, _piecewise):
        for kind, variables, numbers, rebuilt in guess(disjunction):
            words = [word for word in map(decimal_text, numbers) if word is not None]
            binary = kind not in ("AND", "OR") or all(_is_binary(program.variables[j]) for j in variables)
            if binary and len(words) == len(numbers) and _same(rebuilt, disjunction):
                return GeneralConstraint(disjunction.name, kind, variables, words)
    return None


_Guesses = Iterator[tuple[str, list[int], list[fmpq], Disjunction]]


def _ordered_sets(disjunction: Disjunction) -> _Guesses:
    if not all(_fixing([row]) for row in disjunction.rows):
        return
    members = {j for row in disjunction.rows for j in row.coefficients}
    free = [members.difference(*(row.coefficients for row in rows)) for rows in disjunction.alternatives]
    order = list(
        dict.fromkeys(
            j for own, following in pairwise([*free, set()]) for j in sorted(own, key=following.__contains__)
        )
    )
    if len(order) <= logic.MAX_MEMBERS:
        yield "S1", order, [], logic.sos1("", order)
        yield "S2", order, [], logic.sos2("", order)


def _extremes(disjunction: Disjunction) -> _Guesses:
    last = [rows[-1] for rows in disjunction.alternatives]
    if len(last) > logic.MAX_MEMBERS or any(len(row.coefficients) > 2 for row in last):
        return
    for result, sign in last[0].coefficients.items():
        operands = [j for row in last for j in row.coefficients if j != result]
        constants = [sign * (row.upper or ZERO) for row in last if len(row.coefficients) == 1][:1]
        if 0 < len(operands) + len(constants) <= len(last):
            kind, build = ("MAX", logic.maximum) if sign > 0 else ("MIN", logic.minimum)
            yield kind, [result, *operands], constants, build("", result, operands, *constants)


def _absolute(disjunction: Disjunction) -> _Guesses:
    first = disjunction.alternatives[0]
    for operand in list(first[0].coefficients)[:1]:
        for result in list(first[-1].coefficients)[:2]:
            yield "ABS", [result, operand], [], logic.absolute("", result, operand)


def _gates(disjunction: Disjunction) -> _Guesses:
    variables = [j for row in disjunction.alternatives[0] for j in row.coefficients]
    if len(variables) > 1:
        yield "AND", variables, [], logic.logical_and("", variables[0], variables[1:])
        yield "OR", variables, [], logic.logical_or("", variables[0], variables[1:])


def _piecewise(disjunction: Disjunction) -> _Guesses:
    if any(len(rows) != 2 or len(rows[0].coefficients) != 1 for rows in disjunction.alternatives):
        return
    span, line = disjunction.alternatives[0]
    [x] = span.coefficients
    points: list[tuple[fmpq, fmpq]] = []
    for span, piece in disjunction.alternatives:
        slope = -piece.coefficients.get(x, ZERO)
        start = (span.upper or ZERO) - slope.q if span.lower is None else span.lower
        for at in (start, start + slope.q if span.upper is None else span.upper):
            if (point := (at, (piece.lower or ZERO) + slope * at)) not in points[-1:]:
                points.append(point)
    if len(points) > 1 and all(left[0] <= right[0] for left, right in pairwise(points)):
        for y in [j for j in line.coefficients if j != x][:1]:
            numbers = [value for point in points for value in point]
            yield "PWL", [y, x], numbers, logic.piecewise_linear("", x, y, points, extend=True)
