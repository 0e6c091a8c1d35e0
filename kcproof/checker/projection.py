"""What the projection of a formulation contains, what it lies in, and counterexamples to either."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from .covers import read_alpha
from .linear import Program, Vector, dense, dot, nonzeros, read_program, read_vector
from .matrices import Slacks, read_inner, read_instance, sides
from .reading import Finding, Node, quote, show

UNVERIFIED = {
    "inner": "that P is all of Q. Its list is said to be computed from Q, and proj = Q if that list is "
    "complete",
    "outer": "that Q is no more than P. Its list is said to be computed from P, and proj = P if that list is "
    "complete",
}


def some(words: Iterable[str]) -> str:
    listed = list(words)
    return ", ".join(listed if len(listed) <= 12 else [*listed[:10], "…", listed[-1]])


class Projection:
    """The real points of a program, seen in the variables that a claim keeps."""

    def __init__(self, claim: Node, program: Program, *fields: str) -> None:
        claim.only("kind", "kept", "rationalized", *fields)
        self.program, self.n, self.m = program, len(program.variables), len(program.constraints)
        self.kept = [entry.index(self.n) for entry in claim["kept"].items()]
        self.d = len(self.kept)
        claim["kept"].require(0 < self.d == len(set(self.kept)), "expected variables, and none twice")
        marks = f", {program.integers:,} integer marks ignored" if program.integers else ""
        names = some(quote(program.variables[j].name) for j in self.kept)
        self.words = (
            f"The projection of the formulation ({self.n:,} variables, {self.m:,} constraints{marks})"
        )
        self.words += f" onto {names}"
        self.premises: tuple[str, ...] = ()
        if "rationalized" in claim:  # a record of where the numbers came from; nothing is derived from it
            pairs = ([show(end.number()) for end in pair.items(2)] for pair in claim["rationalized"].items())
            changes = some(f"{written} by {used}" for written, used in pairs)
            self.premises = (f"numbers that are NOT those of the original files, having replaced {changes}",)

    def placed(self, vector: Vector) -> Vector:
        """A vector on the kept variables, as one on all of them."""
        return {self.kept[k]: value for k, value in vector.items()}

    def require_lift(self, node: Node, point: Vector, ray: bool = False) -> None:
        """`node` holds values of the other variables that make `point` feasible."""
        extra = read_vector(node, self.n)
        node.require(extra.keys().isdisjoint(self.kept), "a lift may set only variables that are not kept")
        self.program.require_feasible(node, extra | self.placed(point), ray=ray)

    def require_valid(self, node: Node, coefficients: Vector, rhs: Fraction) -> None:
        """The multipliers in `node` prove coefficients·x ≥ rhs."""
        bound = self.program.lower_bound(node, read_vector(node, self.m), self.placed(coefficients))
        if bound < rhs:
            node.reject(f"the multipliers prove a bound of {show(bound)}, but {show(rhs)} is needed")

    def require_no_lift(self, node: Node, fixed: Vector) -> None:
        """The Farkas multipliers in `node` leave no feasible point with these values of the variables."""
        variables = list(self.program.variables)
        for j, value in fixed.items():
            own = variables[j]
            lower, upper = (value if side is None else side for side in (own.lower, own.upper))
            variables[j] = replace(own, lower=max(lower, value), upper=min(upper, value))
        bound = replace(self.program, variables=variables).lower_bound(node, read_vector(node, self.m), {})
        rows = variables + self.program.constraints
        crossed = any(r.lower is not None and r.upper is not None and r.lower > r.upper for r in rows)
        node.require(bound > 0 or crossed, f"they give 0 ≥ {show(bound)}, which is no contradiction")

    def read_shadow(self, node: Node) -> Vector:
        """The kept variables of the feasible point in `node`."""
        self.program.require_feasible(node, x := read_vector(node, self.n))
        return {k: x[j] for k, j in enumerate(self.kept) if j in x}

    def read_outer(self, node: Node) -> Program:
        outer = read_program(node)
        node.require(len(outer.variables) == self.d, f"expected {self.d} variables, one for each kept one")
        if outer.integers:
            self.premises += ("Q as a polyhedron, with its integer marks ignored",)
        return outer


def check_audit(claim: Node, program: Program, established: dict[str, Any]) -> list[Finding]:
    """proj ⊆ Q by multipliers for each inequality, P ⊆ proj by a lift of each point and ray, or both."""
    established.pop("slacks", None)  # a factorization speaks of the latest P and Q
    has_outer, has_inner = "outer" in claim, "inner" in claim
    claim.require(has_outer or has_inner, "neither inclusion is claimed")
    fields = ["outer", "empty" if "empty" in claim else "multipliers"] * has_outer
    fields += ["inner", "lifts"] * has_inner + ["derived"] * (has_outer and has_inner)
    ef, parts = Projection(claim, program, *fields), []
    if has_inner:
        points, rays = read_inner(claim["inner"], ef.d)
        for k, (lift, point) in enumerate(zip(claim["lifts"].items(len(points + rays)), points + rays)):
            ef.require_lift(lift, point, k >= len(points))
        parts.append(f"contains P (listed points: {len(points):,}, rays: {len(rays):,})")
    if has_outer:
        rows = sides(ef.read_outer(claim["outer"]))
        if "empty" in claim:
            ef.require_no_lift(claim["empty"], {})
            parts.append("is EMPTY, as the formulation has no feasible point")
        else:
            for node, (_, coefficients, rhs, _) in zip(claim["multipliers"].items(len(rows)), rows):
                ef.require_valid(node, coefficients, rhs)
        halves = sum(equation for *_, equation in rows)
        parts.append(f"lies in Q (inequalities: {len(rows) - halves:,}, equations: {halves // 2:,})")
    gap = "that it contains any given point" if has_outer else "that it meets any given inequality"
    if has_outer and has_inner:
        gap = UNVERIFIED[claim["derived"].choice(*UNVERIFIED)] if "derived" in claim else "that P equals Q"
        established["slacks"] = lambda: Slacks.of_pair(rows, points, rays, ef.d)
    return [Finding(f"{ef.words} {' and '.join(parts)}. Not verified: {gap}.", ef.premises)]


def check_covers(claim: Node, program: Program, established: dict[str, Any]) -> list[Finding]:
    """Every solution of an instance lifts, every row holds with the stated α, and one row with no more."""
    established.pop("slacks", None)
    fields = "instance", "eps", "alpha", "rows", "columns", "multipliers", "lifts", "deciding", "solution"
    ef, instance = Projection(claim, program, *fields, "signs"), read_instance(claim["instance"])
    wanted, alpha = read_alpha(claim["eps"]), claim["alpha"].number()
    listed = Slacks.of_instance(claim, instance, alpha)
    claim["kept"].require(ef.d == instance.dimension, f"the instance has {instance.dimension} variables")
    for lift, point in zip(claim["lifts"].items(len(listed.points)), listed.points):
        ef.require_lift(lift, point)
    for node, (coefficients, rhs) in zip(claim["multipliers"].items(len(listed.rows)), listed.inequalities):
        ef.require_valid(node, coefficients, rhs)
    deciding, residual = instance.inequality(label := instance.row_label(claim["deciding"]), Fraction(1))
    claim["alpha"].equals(dot(nonzeros(deciding), ef.read_shadow(claim["solution"])) / residual)
    statement = (
        f"{ef.words} contains all {len(listed.columns):,} {instance.COLUMNS} of {instance.describe()}. "
        f"It implies all {len(listed.rows):,} {instance.ROWS} for α = {show(alpha)}, and row {label} for no "
        f"larger α. That is {'enough' if alpha >= wanted else 'NOT enough'} for ε = {show(2 / wanted - 2)}, "
        f"which needs α = {show(wanted)}."
    )
    premises, n = ef.premises, instance.n
    if "signs" in claim:  # what rounding needs: no variable is negative, and D·x_i ≤ s_i·y_i for a facility
        forms = [{k: Fraction(1)} for k in range(ef.d)]
        forms += [{i: -instance.demand, n + i: size} for i, size in enumerate(instance.sizes) if ef.d > n]
        for node, form in zip(claim["signs"].items(len(forms)), forms):
            ef.require_valid(node, form, Fraction(0))
        claim["signs"].require(alpha > 0, "no gap follows, since α is not positive")
        statement += f" For nonnegative costs its integrality gap is at most 2/α = {show(2 / alpha)}."
        premises += ("for the gap only, the rounding of Carr et al. (for facilities, of Carnes and Shmoys)",)
    if alpha >= wanted:
        established["slacks"] = lambda: Slacks.of_instance(claim, instance, wanted)
    return [Finding(statement, premises, "proved" if alpha >= wanted else "refuted")]


def check_counterexample(claim: Node, program: Program, established: dict[str, Any]) -> list[Finding]:
    """A feasible point violates an inequality of the target, or a point of the target has no lift."""
    established.pop("slacks", None)
    target = "outer" if "outer" in claim else "inner" if "inner" in claim else "instance"
    if "solution" in claim:
        ef = Projection(
            claim, program, target, "solution", "row", "amount", *["eps"] * (target == "instance")
        )
        name, coefficients, rhs = _inequality(claim, target, ef)
        claim["amount"].equals(amount := rhs - dot(coefficients, x := ef.read_shadow(claim["solution"])))
        claim["amount"].require(amount > 0, "the point does not violate the inequality")
        ending = f"which violates {name} by {show(amount)}"
    else:
        ef = Projection(claim, program, target, "point", "multipliers", *["weights"] * (target == "inner"))
        name = _member(claim, target, ef, x := read_vector(claim["point"], ef.d))
        ef.require_no_lift(claim["multipliers"], dict(zip(ef.kept, dense(x, ef.d))))
        rows = some(quote(program.constraints[i].name) for i in read_vector(claim["multipliers"], ef.m))
        ending = (
            f"which is {name}. It is cut off by {f'the constraints {rows}, with ' * bool(rows)}the bounds"
        )
    verb = "contains" if "solution" in claim else "misses"
    return [
        Finding(f"{ef.words} {verb} ({some(map(show, dense(x, ef.d)))}), {ending}.", ef.premises, "refuted")
    ]


def _inequality(claim: Node, target: str, ef: Projection) -> tuple[str, Vector, Fraction]:
    """The inequality in `row`, which holds on all of the target."""
    node = claim["row"]
    if target == "outer":
        rows = sides(ef.read_outer(claim["outer"]))
        name, coefficients, rhs, _ = rows[node.index(len(rows))]
        return f"the {name} of Q", coefficients, rhs
    if target == "inner":
        coefficients, rhs = read_vector(node.only("row", "lower")["row"], ef.d), node["lower"].number()
        points, rays = read_inner(claim["inner"], ef.d)
        valid = all(dot(coefficients, p) >= rhs for p in points) and all(
            dot(coefficients, r) >= 0 for r in rays
        )
        node.require(valid, "the inequality does not hold on P")
        return "an inequality that holds on P", coefficients, rhs
    instance, alpha = read_instance(claim["instance"]), read_alpha(claim["eps"])
    listed, rhs = instance.inequality(label := instance.row_label(node), alpha)
    claim["kept"].require(ef.d == instance.dimension, f"the instance has {instance.dimension} variables")
    name = f"row {quote(label)} of the {instance.ROWS} with α = {show(alpha)}, for {instance.describe()},"
    return name, nonzeros(listed), rhs


def _member(claim: Node, target: str, ef: Projection, x: Vector) -> str:
    """Words for the target, which x belongs to."""
    if target == "outer":
        ef.read_outer(claim["outer"]).require_feasible(claim["point"], x)
        return "a point of Q"
    if target == "inner":
        points, rays = read_inner(claim["inner"], ef.d)
        listed, weights = points + rays, read_vector(node := claim["weights"], len(points + rays))
        convex = sum(weight for k, weight in weights.items() if k < len(points)) == 1
        node.require(
            convex and min(weights.values()) > 0, "they must be positive, and sum to 1 on the points"
        )
        mixed = [sum(weight * listed[k].get(j, 0) for k, weight in weights.items()) for j in range(ef.d)]
        node.require(mixed == dense(x, ef.d), "they do not give the point")
        return "a point of P"
    instance = read_instance(claim["instance"])
    claim["point"].require(instance.is_solution(dense(x, ef.d)), "it is not a solution of the instance")
    return f"a solution of {instance.describe()}"
