"""Cover inequalities of a program's rows bound its integer optimum, or leave it no solution."""

from dataclasses import dataclass
from fractions import Fraction

from ..budget import spend
from ..context import Context
from ..digests import Digest, Model
from ..reading import Node
from ..rules.bound import read_solution
from ..rules.equations import Cut, Equations, Independent
from ..subjects.knapsack import Knapsack
from ..subjects.program import Program, Row
from ..vectors import Vector, dot, total
from .factorization import Factorization, read_factorization


@dataclass(frozen=True)
class Source:
    """One side of a `constraint`, read as a knapsack. Where `signed` is negative, the item is 1 − x_j."""

    constraint: int
    signed: Vector
    alpha: Fraction
    factorization: Factorization


@dataclass(frozen=True)
class CutBound:
    """The record that no solution beats `bound`, or with None that there is none. One may have `cost`."""

    program: Program
    sources: list[Source]
    cuts: int
    bound: Fraction | None
    cost: Fraction | None
    equations: Independent | None
    about: tuple[Digest, ...]


def verify(claim: Node, program: Program, context: Context) -> CutBound:
    claim.only(*fields(claim))
    sources = [read_source(node, program) for node in claim["knapsacks"].items()]
    cuts = [read_cut(node, sources) for node in claim["cuts"].items()]
    spend(len(program.rows) // 16)
    equations = Equations(program, cuts)
    bound = cost = independent = None
    if "bound" in claim:
        bound = equations.read_bound(claim)
    else:
        contradiction = equations.dual_bound(claim["duals"], len(cuts), {}) > 0
        claim["duals"].require(contradiction, "they give no contradiction")
    if "solution" in claim:
        x = read_solution(claim["solution"], program)
        cost = dot(program.objective, x) + program.constant
        claim["cost"].equals(cost)
    if "pivots" in claim:
        rank = sum(source.factorization.rank for source in sources)
        independent = equations.read_independent(claim, rank, context)
    about = (context.about_subject("model", Model(program)),)
    return CutBound(program, sources, len(cuts), bound, cost, independent, about)


def fields(claim: Node) -> list[str]:
    """The fields that the claim may have, given those that it has."""
    names = ["kind", "knapsacks", "cuts", "pivots", "duals"]
    if "bound" in claim:
        names += ["bound", "history"]
        if "solution" in claim:
            names += ["solution", "cost"]
        if "pivots" in claim:
            names.append("run")
    return names


def read_source(node: Node, program: Program) -> Source:
    node.only("constraint", "side", "factorization")
    constraint = node["constraint"].index(len(program.constraints))
    knapsack, signed = read_knapsack_row(node, program, program.constraints[constraint])
    node["factorization"]["kind"].choice("factorization")
    factorization = read_factorization(node["factorization"], knapsack)
    if factorization.alpha is None:
        node.reject("this is no factorization of S^ε")
    return Source(constraint, signed, factorization.alpha, factorization)


def read_knapsack_row(node: Node, program: Program, row: Row) -> tuple[Knapsack, Vector]:
    """The knapsack of the `side` of a row that `node` names, and that side's coefficients."""
    if node["side"].choice("lower", "upper") == "lower":
        sign, side = 1, row.lower
    else:
        sign, side = -1, row.upper
    if side is None:
        node["side"].reject("the constraint has no such side")
    spend(100 + 8 * len(row.coefficients) * row.scaled.length)
    for j in row.coefficients:
        if not program.variables[j].is_binary:
            node.reject(f"{program.label(j)} is not an integer between 0 and 1")
    signed = {j: sign * a for j, a in row.coefficients.items()}
    sizes = [abs(a) for a in signed.values()]
    demand = sign * side - total(a for a in signed.values() if a < 0)
    node.require(0 < demand <= total(sizes), "every 0/1 point meets this side, or none does")
    return Knapsack(sizes, demand, None), signed


def read_cut(node: Node, sources: list[Source]) -> Cut:
    """The cut that a row of one source's slack matrix gives, written in the program's variables."""
    number, row = node.items(2)
    source = sources[number.index(len(sources))]
    knapsack = source.factorization.instance
    label = knapsack.row_label(row)
    on_items, rhs = knapsack.inequality(label, source.alpha)
    coefficients = {}
    for item, (j, a) in enumerate(source.signed.items()):
        if item in on_items:
            coefficients[j] = on_items[item] if a > 0 else -on_items[item]
    rhs += total(c for c in coefficients.values() if c < 0)
    return Cut(source.factorization.f, label, coefficients, rhs)
