"""A model with derived rows added has the same integer solutions, and implies the covers of some rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..budget import length, spend
from ..context import Context
from ..digests import Digest, Model
from ..reading import Node
from ..rules.derivation import Derivation, read_derivation
from ..rules.extension import FIELDS, Block, Extension, read_extension
from ..rules.projection import read_replaced
from ..rules.walk import UNIT, Terms, read_walks
from ..subjects.facility import Facility
from ..subjects.knapsack import Knapsack, read_alpha
from ..subjects.program import Program, Row
from ..vectors import Vector, total


@dataclass(frozen=True)
class Strengthened:
    """The `lower` or `upper` side of a constraint, as the demand of an instance with a derivation."""

    constraint: int
    side: str
    derivation: Derivation


@dataclass(frozen=True)
class Strengthening:
    """`replaced` is the author's record of decimals that were read as fractions."""

    rows: Sequence[Strengthened]
    alpha: Fraction
    extension: Extension
    replaced: Sequence[tuple[Fraction, Fraction]] | None
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> Strengthening:
    claim.only("kind", "eps", "walks", "blocks", "rationalized", *FIELDS)
    alpha = read_alpha(claim["eps"])
    walks = read_walks(claim["walks"])
    rows, blocks = [], []
    for entry in claim["blocks"].items():
        entry.only("row", "links", "derivation")
        constraint, side = read_side(entry["row"], program)
        if "links" in entry:
            instance, variables = read_facility(entry, program, *at_least(program, constraint, side))
        else:
            instance, variables = read_knapsack(entry, program, *at_least(program, constraint, side))
        within = 0 < instance.demand <= total(instance.sizes)
        entry["row"].require(within, "the row holds at every integer point, or at none")
        derivation = read_derivation(entry["derivation"], instance, alpha, walks)
        rows.append(Strengthened(constraint, side, derivation))
        blocks.append(Block(derivation, variables))
    distinct = {(row.constraint, row.side) for row in rows}
    claim["blocks"].require(len(distinct) == len(rows), "a row is given twice")

    spend(32 * len(program.variables) + 8 * sum(len(row.coefficients) + 2 for row in program.rows))
    extension = read_extension(claim, program, blocks)
    about = context.about_subject("model", Model(program)), context.about("strengthened", extension)
    return Strengthening(rows, alpha, extension, read_replaced(claim), about)


def read_side(node: Node, program: Program) -> tuple[int, str]:
    """A constraint, and one of its sides that is finite."""
    position, which = node.items(2)
    constraint, side = position.index(len(program.constraints)), which.choice("lower", "upper")
    node.require(getattr(program.constraints[constraint], side) is not None, "the row has no such side")
    return constraint, side


def at_least(program: Program, constraint: int, side: str) -> tuple[Vector, Fraction]:
    """A side as coefficients·x ≥ rhs."""
    row = program.constraints[constraint]
    spend(32 * len(row.coefficients) * row.scaled.length**2)
    sign = 1 if side == "lower" else -1
    return {j: sign * a for j, a in row.coefficients.items()}, sign * getattr(row, side)


def is_binary(variable: Row) -> bool:
    return (
        variable.integer and is_nonnegative(variable) and variable.upper is not None and variable.upper <= 1
    )


def is_nonnegative(variable: Row) -> bool:
    return variable.lower is not None and variable.lower >= 0


def read_knapsack(
    entry: Node, program: Program, coefficients: Vector, rhs: Fraction
) -> tuple[Knapsack, list[Terms]]:
    """An item is a variable of the row, or 1 minus it if its coefficient is negative."""
    binary = all(is_binary(program.variables[j]) for j in coefficients)
    entry["row"].require(binary, "a variable of the row is not binary")
    items: list[Terms] = [{j: 1} if a > 0 else {j: -1, UNIT: 1} for j, a in coefficients.items()]
    demand = rhs - total(a for a in coefficients.values() if a < 0)
    return Knapsack(list(map(abs, coefficients.values())), demand, None), items


def read_facility(
    entry: Node, program: Program, coefficients: Vector, demand: Fraction
) -> tuple[Knapsack, list[Terms]]:
    """Σ a_i v_i ≥ D with v ≥ 0, and links q_i y_i − p_i v_i ≥ 0. So x_i = a_i v_i/D and s_i = a_i q_i/p_i."""
    entry["row"].require(demand > 0, "the demand is not positive")
    capacities = []
    served: list[Terms] = []
    opened: list[Terms] = []
    for (flow, a), node in zip(coefficients.items(), entry["links"].items(len(coefficients))):
        entry["row"].require(a > 0, "a flow has a negative coefficient")
        entry["row"].require(is_nonnegative(program.variables[flow]), "a flow may be negative")
        link, rhs = at_least(program, *read_side(node, program))
        node.require(len(link) == 2 and flow in link and rhs == 0, "expected the row q·y − p·flow ≥ 0")
        (switch,) = link.keys() - {flow}
        node.require(link[flow] < 0 < link[switch], "p and q must be positive in q·y − p·flow ≥ 0")
        node.require(is_binary(program.variables[switch]), "the variable that opens the flow is not binary")
        spend(length(a) * length(demand))
        capacities.append(a * link[switch] / -link[flow])
        served.append({flow: a / demand})
        opened.append({switch: 1})
    return Facility(capacities, demand, None), served + opened
