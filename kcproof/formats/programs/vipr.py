"""LP bounds in the VIPR 1.0 format of Cheung, Gleixner and Steffy: one `lin` step, no integer variable."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TextIO

from flint import fmpq

from kcproof.model.linear import LinearProgram, Point, Sparse, Variable, dot
from kcproof.model.numbers import ONE, ZERO, text


@dataclass(frozen=True)
class Derivation:
    """Multipliers of the constraints, signed as an LP's duals; those of the variables' bounds follow.

    They bound the objective, or with `infeasible` contradict the constraints. A feasible `point`
    closes the range of the optimum from the other side.
    """

    multipliers: Sparse
    point: Point | None = None
    infeasible: bool = False


@dataclass(frozen=True)
class _Side:
    """One VIPR constraint. `row` counts the variables' bounds first, then the program's constraints."""

    row: int
    sense: str
    value: fmpq


def write_vipr(stream: TextIO, program: LinearProgram, derivation: Derivation) -> None:
    """Write the relaxation of `program` and what `derivation` shows of it."""
    point = derivation.point
    if program.constant:  # the format has no objective constant, so a variable fixed at 1 carries it
        objective = {**program.objective, len(program.variables): program.constant}
        variables = (*program.variables, Variable("constant", ONE, ONE))
        program = replace(program, variables=variables, objective=objective, constant=ZERO)
        point = None if point is None else (*point, ONE)
    n, sides = len(program.variables), list(_sides(program))
    names = _names([v.name for v in program.variables], "x")
    row_names = names + _names([c.name for c in program.constraints], "c")
    labels = _names([f"{row_names[side.row]}_{side.sense}" for side in sides], "c")
    stream.write(f"VER 1.0\nVAR {n}\n" + "".join(f"{name}\n" for name in names) + "INT 0\n")
    stream.write(f"OBJ {'max' if program.maximize else 'min'}\n{_vector(program.objective)}\n")
    stream.write(f"CON {len(sides)} {sum(side.row < n for side in sides)}\n")
    for label, side in zip(labels, sides):
        row = {side.row: ONE} if side.row < n else program.constraints[side.row - n].coefficients
        stream.write(f"{label} {side.sense} {text(side.value)} {_vector(row)}\n")

    weights = _weights(program, derivation, sides)
    bound = text(sum((weight * sides[k].value for k, weight in weights.items()), ZERO))
    if derivation.infeasible:
        stream.write(f"RTP infeas\nSOL 0\nDER 1\ncontradiction G {bound} 0")
    else:
        attained = None if point is None else text(dot(program.objective, point))
        ends = (attained or "-inf", bound) if program.maximize else (bound, attained or "inf")
        stream.write(f"RTP range {ends[0]} {ends[1]}\n")
        stream.write("SOL 0\n" if point is None else f"SOL 1\npoint {_vector(dict(enumerate(point)))}\n")
        stream.write(f"DER 1\nbound {'L' if program.maximize else 'G'} {bound} OBJ")
    stream.write(f" {{ lin {_vector(weights)} }} -1\n")


def _sides(program: LinearProgram) -> Iterator[_Side]:
    bounds = [(v.lower, v.upper) for v in program.variables] + [
        (c.lower, c.upper) for c in program.constraints
    ]
    for row, (lower, upper) in enumerate(bounds):
        if lower is not None:
            yield _Side(row, "E" if lower == upper else "G", lower)
        if upper is not None and lower != upper:
            yield _Side(row, "L", upper)


def _weights(program: LinearProgram, derivation: Derivation, sides: list[_Side]) -> dict[int, fmpq]:
    """The multiplier of each VIPR constraint, by its position."""
    position = {(side.row, side.sense): k for k, side in enumerate(sides)}
    if derivation.infeasible:
        for k, (first, second) in enumerate(pairwise(sides)):
            if first.row == second.row and first.value > second.value:
                return {k: ONE, k + 1: -ONE}
    by_row = {} if derivation.infeasible else dict(program.objective)
    for i, y in derivation.multipliers.items():
        by_row[len(program.variables) + i] = y
        for j, value in program.constraints[i].coefficients.items():
            by_row[j] = by_row.get(j, ZERO) - y * value
    swapped, weights = program.maximize and not derivation.infeasible, {}
    for row, weight in by_row.items():
        if weight:
            sense = "E" if (row, "E") in position else "G" if (weight > 0) != swapped else "L"
            weights[position[row, sense]] = weight
    return weights


def _vector(vector: Sparse) -> str:
    entries = [f"  {j} {text(value)}" for j, value in sorted(vector.items()) if value]
    return f"{len(entries)}{''.join(entries)}"


def _names(names: Sequence[str], prefix: str) -> list[str]:
    """Each name as one token that cannot open a comment; numbered ones if that makes two alike."""
    tokens = [re.sub(r"[^\w.,()\[\]#+-]", "_", name, flags=re.ASCII) or "_" for name in names]
    return tokens if len(set(tokens)) == len(tokens) else [f"{prefix}{k + 1}" for k in range(len(names))]
