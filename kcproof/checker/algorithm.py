"""A run of Algorithm 1: independent equations A_i x − b_i = F_i y, a bound by their duals, and a solution."""

from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from .covers import Knapsack
from .factorization import ListedF, TabledF, check_factorization
from .flows import Facility
from .linear import Program, Row, Vector, dense, dot, nonzeros, read_vector
from .reading import Finding, Node, show

ZERO, ONE = Fraction(0), Fraction(1)
PREMISE = (
    "weak duality: the multipliers u of the cuts have uᵀF ≥ 0, so uᵀ(Ax − b) ≥ 0 at every solution",
    "the factorization of the cuts' slack matrix, as certified here",
)
MIXING = ("every feasible solution being a convex combination of canonical ones",)


@dataclass(frozen=True)
class Cut:
    """The row `label` of the factor `f`, and its inequality on the program's variables."""

    f: ListedF | TabledF
    label: str
    coefficients: Vector
    rhs: Fraction


def relaxation(instance: Knapsack, start: Node) -> Program:
    """Inequalities that every solution meets by definition."""
    n, d, full = instance.n, instance.dimension, start.choice("relaxation", "nonnegativity") == "relaxation"
    if instance.costs is None:
        start.reject("the instance has no costs")
    bounds = [Row("", {j: ONE}, ZERO, ONE if full and j >= d - n else None) for j in range(d)]
    rows = [Row("demand", dict(enumerate(instance.sizes)), instance.demand, None)]
    if isinstance(instance, Facility):
        rows = [Row("demand", dict.fromkeys(range(n), ONE), ONE, ONE)]
        rows += (
            Row("capacity", {i: -instance.demand, n + i: s}, ZERO, None) for i, s in enumerate(instance.sizes)
        )
    return Program(bounds, rows if full else [], dict(enumerate(instance.costs)))


def require_independent(node: Node, program: Program, cuts: list[Cut], rank: int) -> Finding:
    """The square submatrix on the pivots is nonsingular. A leaf is one of its own cut's factor."""
    echelon: dict[int, Vector] = {}
    for pivot, own in zip(node.items(len(cuts)), cuts):
        if isinstance(pivot.value, str):
            group = [k for k, cut in enumerate(cuts) if cut.f is own.f]
            column = dict(zip(group, own.f.column(pivot.text(), [cuts[k].label for k in group])))
        else:
            j = pivot.index(len(program.variables))
            column = {k: cut.coefficients.get(j, ZERO) for k, cut in enumerate(cuts)}
        while (column := {k: value for k, value in column.items() if value}) and max(column) in echelon:
            other, factor = echelon[max(column)], column[max(column)]
            column |= {k: column.get(k, ZERO) - factor * value for k, value in other.items()}
        pivot.require(bool(column), "this column depends on the earlier ones, so the submatrix is singular")
        last = max(column)
        echelon[last] = {k: value / column[last] for k, value in column.items()}
    sides = sum(
        (row.lower is not None) + (row.upper is not None) for row in program.variables + program.constraints
    )
    return Finding(
        f"The |I| = {sides + len(cuts)} equations A_i x − b_i = F_i y of Algorithm 1 are linearly "
        f"independent, so |I| ≤ n + r. Of these, {len(cuts)} are cuts, rows of the certified F; the other "
        f"{sides} are bounds and original rows, each with a leaf of its own. "
        f"So n = {len(program.variables)} variables, and r ≤ {show(rank)} + {sides}."
    )


def dual_bound(claim: Node, program: Program, cuts: list[Cut], cost: Vector, sign: int = 1) -> Fraction:
    """What sign·cost is at least, at every solution."""
    node, first = claim["duals"], len(program.constraints)
    duals = {i: sign * u for i, u in read_vector(node, first + len(cuts)).items()}
    used: dict[ListedF | TabledF, list[tuple[str, Fraction]]] = defaultdict(list)
    for k, cut in enumerate(cuts):
        used[cut.f] += [(cut.label, duals[first + k])] if first + k in duals else []
    for f, pairs in used.items():
        for column in f.columns([label for label, _ in pairs]) if any(u < 0 for _, u in pairs) else ():
            total = sum(u * value for (_, u), value in zip(pairs, column) if value)
            node.require(total >= 0, "the multipliers u of the cuts have uᵀF < 0 at some leaf")
    equations = [Row("cut", cut.coefficients, cut.rhs, cut.rhs) for cut in cuts]  # F·y only adds to the bound
    extended = replace(program, constraints=program.constraints + equations)
    return extended.lower_bound(node, duals, {j: sign * c for j, c in cost.items()})


def read_bound(claim: Node, program: Program, cuts: list[Cut]) -> Fraction:
    """The bound. The history only has to lead up to it, which makes each of its entries a bound too."""
    sign = -1 if program.maximize else 1
    bound = sign * dual_bound(claim, program, cuts, program.objective, sign) + program.constant
    claim["bound"].equals(bound)
    history = [sign * value.number() for value in claim["history"].items(len(cuts))] + [sign * bound]
    claim["history"].require(history == sorted(history), "it does not lead steadily up to the bound")
    return bound


def check_algorithm(claim: Node, instance: Knapsack, established: dict[str, Any]) -> list[Finding]:
    claim.only("kind", "start", "cuts", "pivots", "duals", "bound", "history", "solution", "cost")
    claim.require("factorization" in established, "no factorization of S^ε comes before this claim")
    f, program, cuts = established["factorization"], relaxation(instance, claim["start"]), []
    for label in map(instance.row_label, claim["cuts"].items()):
        coefficients, rhs = instance.inequality(label, f.alpha)
        cuts.append(Cut(f, label, nonzeros(coefficients), rhs))
    independence = require_independent(claim["pivots"], program, cuts, f.rank)
    bound, x = read_bound(claim, program, cuts), read_vector(claim["solution"], len(program.variables))
    feasible = instance.is_solution(dense(x, instance.dimension))
    claim["solution"].require(feasible, "this is no feasible solution of the instance")
    claim["cost"].equals(cost := dot(program.objective, x))
    claim["cost"].require(f.alpha * cost <= 2 * bound, f"{show(cost)} is more than (2+ε)·{show(bound)}")
    words = f"{show(bound)} ≤ optimum ≤ {show(cost)}, the cost of the solution given, "
    words += f"which is at most 2+ε = {show(2 / f.alpha)}"
    premises = PREMISE + MIXING if isinstance(instance, Facility) else PREMISE
    return [independence, Finding(f"With the instance's costs, {words} times that lower bound.", premises)]


def read_cover_row(node: Node, program: Program) -> tuple[Knapsack, Vector]:
    """The knapsack of one side of a constraint, and its coefficients; a negative one flips its item."""
    row = program.constraints[node["constraint"].index(len(program.constraints))]
    sign, side = (1, row.lower) if node["side"].choice("lower", "upper") == "lower" else (-1, row.upper)
    if side is None:
        node["side"].reject("the constraint has no such side")
    for j in row.coefficients:
        v = program.variables[j]
        binary = v.integer and v.lower is not None and v.upper is not None and v.lower >= 0 and v.upper <= 1
        node.require(binary, f"{program.label(j)} is not an integer between 0 and 1")
    signed = {j: sign * a for j, a in row.coefficients.items()}
    sizes, demand = [abs(a) for a in signed.values()], sign * side - sum(a for a in signed.values() if a < 0)
    node.require(0 < demand <= sum(sizes), "every 0/1 point meets this side, or none does")
    return Knapsack(sizes, demand, None), signed


def check_cuts(claim: Node, program: Program, established: dict[str, Any]) -> list[Finding]:
    """Cover inequalities of a program's rows; they bound its objective, or leave it no solution."""
    optional = ("bound", "history", *("solution", "cost") * ("solution" in claim)) * ("bound" in claim)
    claim.only("kind", "knapsacks", "cuts", "pivots", "duals", *optional)
    sources, cuts, premises = [], [], dict.fromkeys(PREMISE)
    for node in claim["knapsacks"].items():
        knapsack, signed = read_cover_row(node.only("constraint", "side", "factorization"), program)
        node["factorization"]["kind"].choice("factorization")
        (finding,) = check_factorization(node["factorization"], knapsack, established)
        node.require("factorization" in established, "this is no factorization of S^ε")
        premises |= dict.fromkeys(finding.rests_on)
        sources.append((knapsack, signed, established["factorization"]))
    for number, row in (node.items(2) for node in claim["cuts"].items()):
        knapsack, signed, f = sources[number.index(len(sources))]
        coefficients, rhs = knapsack.inequality(label := knapsack.row_label(row), f.alpha)
        on_x = {j: c if a > 0 else -c for (j, a), c in zip(signed.items(), coefficients) if c}
        cuts.append(Cut(f, label, on_x, rhs + sum(c for c in on_x.values() if c < 0)))
    if "bound" in claim:
        side, bound = "most" if program.maximize else "least", read_bound(claim, program, cuts)
        words = (
            f"Every solution of the program, integer marks included, has objective at {side} {show(bound)}"
        )
    else:
        claim["duals"].require(dual_bound(claim, program, cuts, {}) > 0, "they give no contradiction")
        words = "The program, integer marks included, has no solution"
    if "solution" in claim:
        x = read_vector(claim["solution"], len(program.variables))
        program.require_feasible(claim["solution"], x)
        whole = all(value.denominator == 1 for j, value in x.items() if program.variables[j].integer)
        claim["solution"].require(whole, "an integer variable has a fractional value")
        claim["cost"].equals(cost := dot(program.objective, x) + program.constant)
        words += f"; the solution given has {show(cost)}"
    rows = {node["constraint"].value for node in claim["knapsacks"].items()}
    words += f". The {len(cuts)} cuts are weakened cover inequalities of {len(rows)} of its rows"
    findings = [Finding(f"{words}, each with S^ε = F·V and F, V ≥ 0.", tuple(premises))]
    if "pivots" in claim:
        findings.append(require_independent(claim["pivots"], program, cuts, sum(f.rank for *_, f in sources)))
    return findings
