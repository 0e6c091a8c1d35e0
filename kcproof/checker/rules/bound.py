"""A point is feasible; multipliers prove an inequality on a polyhedron, or that it is empty."""

from fractions import Fraction

from ..budget import length, spend
from ..reading import Node, show
from ..subjects.program import Program
from ..vectors import ONE, Cleared, Vector, add_combination, cleared, combination, read_vector, total
from .logic import require_alternatives

_COST = -1  # where the cost stands while it is combined with the constraints


def spend_on_points(program: Program, count: int) -> None:
    """Charge for testing `count` points against every row."""
    spend(count * (8 + program.length // 8))


def require_feasible(
    node: Node, program: Program, x: Vector, *, ray: bool = False, paid: bool = False
) -> None:
    """Reject at `node` unless x meets every bound, constraint and disjunction. Integer marks play no part.

    A `ray` is held to sides of 0. Whether it meets a disjunction depends on where it starts, so that is
    left to `require_alternatives`. The point is `paid` for if `spend_on_points` has counted it.
    """
    point = cleared(x)
    unit = 0 if ray else point.denominator
    if not paid or unit.bit_length() > 64:
        spend_on_points(program, length(unit))
    values = [0] * len(program.rows)
    add_combination(values, point, program.columns)
    for k, low, high in program.limits:
        below = low is not None and values[k] < low * unit
        if below or (high is not None and values[k] > high * unit):
            amount = show(Fraction(values[k], program.rows[k].scaled.denominator * point.denominator))
            what, verb = ("direction", "moves by") if ray else ("point", "is")
            side = "lower" if below else "upper"
            node.reject(f"not a feasible {what}: {program.label(k)} {verb} {amount}, past its {side} bound")
    if not ray:
        require_alternatives(node, program, x)


def read_feasible(node: Node, program: Program) -> Vector:
    """The point in `node`, which meets every bound, constraint and disjunction."""
    x = read_vector(node, len(program.variables))
    require_feasible(node, program, x)
    return x


def read_solution(node: Node, program: Program) -> Vector:
    """The point in `node`, which is feasible and meets the integer marks."""
    x = read_feasible(node, program)
    whole = all(value.denominator == 1 for j, value in x.items() if program.variables[j].integer)
    node.require(whole, "an integer variable has a fractional value")
    return x


def lower_bound(node: Node, program: Program, multipliers: Vector, cost: Vector | Cleared) -> Fraction:
    """The lower bound on cost·x that the multipliers prove. For cost 0, a positive bound proves
    infeasibility.

    cost = Σ y_i·(constraint i) + Σ d_j·x_j, and each term is bounded by the side that its sign selects. Only
    the lists `variables` and `constraints` are read, so a caller may change them between calls.
    """
    objective = cost if isinstance(cost, Cleared) else cleared(cost)
    spend(16 + 2 * (len(multipliers) + len(objective.entries)))
    lines = {_COST: objective}
    on_lines = {_COST: -ONE / objective.denominator}
    for i, y in multipliers.items():
        line = lines[i] = program.constraints[i].scaled
        on_lines[i] = y if line.denominator == 1 else y / line.denominator
    weights = cleared(on_lines)
    excess = combination(weights, lines)  # yᵀA − cost = −d, like `weights` over their denominator

    spend(weights.length * sum(line.length for line in lines.values()) + len(excess))
    terms = []
    for i in multipliers:
        row, weight = program.constraints[i], weights.entries[i]
        side = row.low if weight > 0 else row.high
        if side is None:
            _reject_missing(node, program, len(program.variables) + i, weight > 0)
        terms.append(weight * side)
    for j, amount in excess.items():
        row = program.variables[j]
        side = row.low if amount < 0 else row.high
        if side is None and amount:
            _reject_missing(node, program, j, amount < 0)
        if side:
            if row.scaled.length > 1:
                spend(row.scaled.length * (row.scaled.length + length(amount)))
            terms.append(
                -amount * (side if row.scaled.denominator == 1 else Fraction(side, row.scaled.denominator))
            )
    bound = total(terms)
    spend(length(bound) * length(weights.denominator))
    return bound / weights.denominator


def _reject_missing(node: Node, program: Program, k: int, lower: bool) -> None:
    side = "lower" if lower else "upper"
    node.reject(f"the multipliers need the {side} bound of {program.label(k)}, which has none")


def require_bound(node: Node, program: Program, cost: Vector | Cleared, least: Fraction) -> None:
    """Reject unless the multipliers in `node` prove cost·x ≥ least at every feasible x."""
    bound = lower_bound(node, program, read_vector(node, len(program.constraints)), cost)
    spend(length(bound) * length(least))
    if bound < least:
        node.reject(f"the multipliers prove a bound of {show(bound)}, but {show(least)} is needed")


def require_empty(node: Node, program: Program) -> None:
    """Reject unless the Farkas multipliers in `node`, or a row's crossed sides, prove infeasibility."""
    bound = lower_bound(node, program, read_vector(node, len(program.constraints)), {})
    if bound <= 0:
        rows = program.variables + program.constraints
        spend(len(rows) // 8)
        crossed = any(row.crossed for row in rows)
        node.require(crossed, f"they give 0 ≥ {show(bound)}, which is no contradiction")
