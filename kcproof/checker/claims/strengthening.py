"""A model with derived rows added has the same integer solutions, and implies the covers of some rows."""

from collections import defaultdict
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

Side = tuple[int, str]  # the position of a constraint, and `lower` or `upper`


@dataclass(frozen=True)
class Link:
    """A constraint that says flow ≤ capacity·switch."""

    constraint: int
    capacity: Fraction
    switch: int


@dataclass(frozen=True)
class Strengthened:
    """The `lower` or `upper` side of a constraint, as the demand of an instance with a derivation."""

    constraint: int
    side: str
    links: Sequence[Link]  # of a fixed-charge block
    derivation: Derivation


@dataclass(frozen=True)
class Strengthening:
    """The record of a strengthened model. `replaced` lists the decimals that were read as fractions."""

    rows: Sequence[Strengthened]
    alpha: Fraction
    extension: Extension
    replaced: Sequence[tuple[Fraction, Fraction]] | None
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> Strengthening:
    claim.only("kind", "eps", "walks", "blocks", "rationalized", *FIELDS)
    alpha = read_alpha(claim["eps"])
    walks = read_walks(claim["walks"])
    known_links = model_links(program)
    rows, blocks = [], []
    for entry in claim["blocks"].items():
        entry.only("row", "links", "derivation")
        constraint, side = read_side(entry["row"], program)
        coefficients, rhs = at_least(program, constraint, side)
        links = []
        if "links" in entry:
            nodes = entry["links"].items(len(coefficients))
            links = [read_link(node, program, known_links[flow]) for node, flow in zip(nodes, coefficients)]
            instance, variables = facility_of(entry["row"], program, coefficients, rhs, links)
        else:
            instance, variables = knapsack_of(entry["row"], program, coefficients, rhs)
        within = 0 < instance.demand <= total(instance.sizes)
        entry["row"].require(within, "the row holds at every integer point, or at none")
        derivation = read_derivation(entry["derivation"], instance, alpha, walks)
        rows.append(Strengthened(constraint, side, links, derivation))
        blocks.append(Block(derivation, variables))
    distinct = {(row.constraint, row.side) for row in rows}
    claim["blocks"].require(len(distinct) == len(rows), "a row is given twice")

    spend(32 * len(program.variables) + 8 * sum(len(row.coefficients) + 2 for row in program.rows))
    extension = read_extension(claim, program, blocks)
    about = context.about_subject("model", Model(program)), context.about("strengthened", extension)
    return Strengthening(rows, alpha, extension, read_replaced(claim), about)


def read_side(node: Node, program: Program) -> Side:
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


def is_nonnegative(variable: Row) -> bool:
    return variable.lower is not None and variable.lower >= 0


def knapsack_of(
    node: Node, program: Program, coefficients: Vector, rhs: Fraction
) -> tuple[Knapsack, list[Terms]]:
    """A row's knapsack, and its items: each is a variable, or 1 minus it if its coefficient is negative."""
    binary = all(program.variables[j].is_binary for j in coefficients)
    node.require(binary, "a variable of the row is not binary")
    items: list[Terms] = [{j: 1} if a > 0 else {j: -1, UNIT: 1} for j, a in coefficients.items()]
    demand = rhs - total(a for a in coefficients.values() if a < 0)
    return Knapsack(list(map(abs, coefficients.values())), demand, None), items


def model_links(program: Program) -> dict[int, dict[Side, Link]]:
    """For each flow, the sides that say q·y − p·flow ≥ 0 with p, q > 0 and y binary."""
    links: dict[int, dict[Side, Link]] = defaultdict(dict)
    for constraint, row in enumerate(program.constraints):
        for side in ("lower", "upper"):
            if len(row.coefficients) != 2 or getattr(row, side) != 0:
                continue
            coefficients, _ = at_least(program, constraint, side)
            flow, switch = sorted(coefficients, key=coefficients.__getitem__)
            if coefficients[flow] < 0 < coefficients[switch] and program.variables[switch].is_binary:
                links[flow][constraint, side] = Link(
                    constraint, coefficients[switch] / -coefficients[flow], switch
                )
    return links


def read_link(node: Node, program: Program, links: dict[Side, Link]) -> Link:
    """The link in `node`, which must be the flow's tightest. A looser one would give weaker covers."""
    side = read_side(node, program)
    node.require(side in links, "expected the row q·y − p·flow ≥ 0, with p, q > 0 and y binary")
    link = links[side]
    spend(sum(2 * length(link.capacity) * length(other.capacity) for other in links.values()))
    node.require(
        all(link.capacity <= other.capacity for other in links.values()), "the flow has a tighter link"
    )
    return link


def facility_of(
    node: Node, program: Program, coefficients: Vector, demand: Fraction, links: Sequence[Link]
) -> tuple[Knapsack, list[Terms]]:
    """The facility instance of Σ a_i v_i ≥ D, v ≥ 0: x_i = a_i v_i/D, and s_i = a_i·(the link's capacity)."""
    node.require(demand > 0, "the demand is not positive")
    capacities = []
    served: list[Terms] = []
    opened: list[Terms] = []
    for (flow, a), link in zip(coefficients.items(), links):
        node.require(a > 0, "a flow has a negative coefficient")
        node.require(is_nonnegative(program.variables[flow]), "a flow may be negative")
        spend(length(a) * (length(demand) + length(link.capacity)))
        capacities.append(a * link.capacity)
        served.append({flow: a / demand})
        opened.append({link.switch: 1})
    return Facility(capacities, demand, None), served + opened
