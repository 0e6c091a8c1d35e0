"""Slack matrices of a pair of polyhedra, of an instance or given outright, and their factorizations."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .covers import Knapsack, read_alpha, read_knapsack
from .explicit import Factors, grouped, read_labels
from .flows import read_facility
from .linear import Program, Vector, dot, nonzeros, read_program, read_vector
from .reading import Finding, Node, Rejected, quote, show, spend

MAX_ENTRIES = 10**8
Side = tuple[str, Vector, Fraction, bool]  # name, a and b of a·x ≥ b, and whether it is half of an equation


def sides(program: Program) -> list[Side]:
    """Each finite side of the constraints and then of the variables' bounds, the lower before the upper."""
    return [
        (
            f"{word} bound on {quote(row.name)}",
            {j: sign * a for j, a in row.coefficients.items()},
            sign * side,
            row.lower == row.upper,
        )
        for row in program.constraints + program.variables
        for word, sign, side in (("lower", 1, row.lower), ("upper", -1, row.upper))
        if side is not None
    ]


def read_inner(node: Node, dimension: int) -> tuple[list[Vector], list[Vector]]:
    node.only("points", "rays")
    points, rays = ([read_vector(v, dimension) for v in node[field].items()] for field in ("points", "rays"))
    node.require(bool(points) or not rays, "rays need a point to start from")
    return points, rays


def read_instance(node: Node) -> Knapsack:
    return (
        read_knapsack(node)
        if node["kind"].choice("knapsack", "facility") == "knapsack"
        else read_facility(node)
    )


@dataclass(frozen=True)
class Slacks:
    """Inequalities against points, the last `rays` being rays. With no points, their coefficients."""

    words: str
    rows: list[str]
    columns: list[str]
    inequalities: list[tuple[Vector, Fraction]]
    points: list[Vector]
    rays: int = 0

    @staticmethod
    def of_pair(outer: list[Side], points: list[Vector], rays: list[Vector], d: int) -> "Slacks":
        rows, p = [(a, b) for _, a, b, equation in outer if not equation], len(points + rays)
        if not p or p * d > MAX_ENTRIES:
            raise Rejected(f"a slack matrix needs a point, and P may have at most {MAX_ENTRIES:,} entries")
        words = "slack matrix of the inequalities of Q against the points and rays of P"
        return Slacks(words, _numbers(len(rows)), _numbers(p), rows, points + rays, len(rays))

    @staticmethod
    def of_instance(node: Node, instance: Knapsack, alpha: Fraction) -> "Slacks":
        """All rows and columns, in the order in which `node` lists their labels."""
        rows, points = read_labels(node["rows"], instance.rows(node), "row"), instance.columns(node)
        columns = read_labels(node["columns"], points, "column")
        words = f"slack matrix of the {instance.ROWS}, α = {show(alpha)}, for {instance.describe()}"
        inequalities = [(nonzeros(a), b) for a, b in (instance.inequality(label, alpha) for label in rows)]
        return Slacks(words, rows, columns, inequalities, [nonzeros(points[label]) for label in columns])


def _numbers(count: int) -> list[str]:
    return [str(k + 1) for k in range(count)]


def read_matrix(node: Node) -> Slacks:
    if "instance" in node:
        node.only("kind", "instance", "eps", "rows", "columns")
        return Slacks.of_instance(node, read_instance(node["instance"]), read_alpha(node["eps"]))
    if "outer" in node:
        outer = read_program(node.only("kind", "outer", "inner")["outer"])
        node["outer"].require(bool(d := len(outer.variables)), "it has no variable")
        return Slacks.of_pair(sides(outer), *read_inner(node["inner"], d), d)
    lines = node.only("kind", "entries")["entries"].items()
    node["entries"].require(bool(lines and (width := len(lines[0].items()))), "the matrix is empty")
    rows = [(nonzeros(entry.number() for entry in line.items(width)), Fraction(0)) for line in lines]
    return Slacks("given matrix", _numbers(len(rows)), _numbers(width), rows, [])


def check_matrix_factorization(claim: Node, matrix: Slacks, established: dict[str, Any]) -> list[Finding]:
    """F ≥ 0 and V ≥ 0 multiply to the matrix."""
    m, p = len(matrix.rows), len(matrix.columns)
    claim.only("kind", "rank", "leaves").require(m * p <= MAX_ENTRIES, f"more than {MAX_ENTRIES:,} entries")
    spend(established, m * p // 8)
    factors = Factors(claim["leaves"], matrix.rows, matrix.columns)
    claim["rank"].equals(rank := len(factors.f))
    if matrix.points:
        factors.require_slacks(matrix.inequalities, matrix.points, matrix.rays)
    else:
        factors.require_product(lambda k: [(Fraction(1), grouped(matrix.inequalities[k][0]))])
    return [
        Finding(f"The {m:,} × {p:,} {matrix.words} is F·V, with F ≥ 0 and V ≥ 0 of inner size r = {rank:,}.")
    ]


def check_slack_factorization(claim: Node, program: Program, established: dict[str, Any]) -> list[Finding]:
    """The same, for the slack matrix of the audit that comes before it."""
    claim.require("slacks" in established, "it must follow a proved audit of both inclusions")
    return check_matrix_factorization(claim, established["slacks"](), established)


def check_wrong_entry(claim: Node, matrix: Slacks, established: dict[str, Any]) -> list[Finding]:
    """A row of F and a column of V hold a negative number, or do not multiply to their entry."""
    claim.only("kind", "row", "column", "F", "V")
    i, j = claim["row"].index(len(matrix.rows)), claim["column"].index(len(matrix.columns))
    f, v = (read_vector(claim[factor], MAX_ENTRIES) for factor in "FV")
    coefficients, rhs = matrix.inequalities[i]
    entry = dot(coefficients, matrix.points[j] if matrix.points else {j: Fraction(1)})
    entry -= rhs * (j < len(matrix.points) - matrix.rays)
    least = min([Fraction(0), *f.values(), *v.values()])
    claim.require(
        least < 0 or dot(f, v) != entry, f"they are nonnegative, and multiply to {show(entry)} as they should"
    )
    fault = f"hold the negative number {show(least)}" if least < 0 else f"multiply to {show(dot(f, v))}"
    where = f"Row {matrix.rows[i]}, column {matrix.columns[j]} of the {matrix.words} is {show(entry)}"
    return [Finding(f"{where}, but the given row of F and column of V {fault}.", verdict="refuted")]
