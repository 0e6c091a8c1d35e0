"""Linear programs: that a point is feasible, that a direction is, and what multipliers prove."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import lcm
from typing import Any

from .reading import NUMBER, Finding, Node, quote, show

Vector = dict[int, Fraction]  # the nonzeros, by position from 0


@dataclass(frozen=True)
class Row:
    """lower ≤ coefficients·x ≤ upper, where None is infinite. A variable's bounds are a row too."""

    name: str
    coefficients: Vector
    lower: Fraction | None
    upper: Fraction | None
    integer: bool = False  # a variable's mark; nothing in this file relies on it


@dataclass(frozen=True)
class Program:
    """Optimise objective·x + constant over the real points that meet `variables` and `constraints`."""

    variables: list[Row]
    constraints: list[Row]
    objective: Vector
    constant: Fraction = Fraction(0)
    maximize: bool = False

    @property
    def integers(self) -> int:
        return sum(variable.integer for variable in self.variables)

    @cached_property
    def _rows(self) -> list[tuple[int, Any, Any, dict[int, Any]]]:
        """`variables + constraints`, each times a factor > 0: (factor, lower, upper, coefficients)."""
        rows = []
        for row in self.variables + self.constraints:
            sides = {j: side for j, side in ((-1, row.lower), (-2, row.upper)) if side is not None}
            scaled, factor = cleared(row.coefficients | sides)
            rows.append((factor, scaled.pop(-1, None), scaled.pop(-2, None), scaled))
        return rows

    @cached_property
    def _columns(self) -> list[list[tuple[int, Any]]]:
        columns: list[list[tuple[int, Any]]] = [[] for _ in self.variables]
        for k, (_, _, _, coefficients) in enumerate(self._rows):
            for j, entry in coefficients.items():
                columns[j].append((k, entry))
        return columns

    def require_feasible(self, node: Node, x: Vector, *, ray: bool = False) -> None:
        """Reject at `node` unless x is a feasible point. A `ray` is a direction, held to sides of 0."""
        scaled, q = cleared(x)
        totals, unit = [0] * len(self._rows), 0 if ray else q
        for j, value in scaled.items():
            for k, entry in self._columns[j]:
                totals[k] += entry * value
        for k, (factor, lower, upper, _) in enumerate(self._rows):
            low = lower is not None and totals[k] < lower * unit
            if low or (upper is not None and totals[k] > upper * unit):
                side, shown = "lower" if low else "upper", show(Fraction(totals[k], factor * q))
                what, verb = ("direction", "moves by") if ray else ("point", "is")
                node.reject(f"not a feasible {what}: {self.label(k)} {verb} {shown}, past its {side} bound")

    def lower_bound(self, node: Node, multipliers: Vector, cost: Vector) -> Fraction:
        """A number that cost·x is at least at every feasible x; a positive one for cost 0 leaves no such x.

        cost = Σ y_i·(row i) + d, and each term is bounded by the side that its sign selects.
        """
        n, rows, total = len(self.variables), self._rows, 0
        scaled = {n + i: Fraction(y, f) if (f := rows[n + i][0]) > 1 else y for i, y in multipliers.items()}
        weights, q = cleared(cost | scaled)
        for i in multipliers:
            for j, entry in rows[n + i][3].items():
                weights[j] = weights.get(j, 0) - entry * weights[n + i]
        for k, weight in weights.items():
            factor, lower, upper, _ = rows[k]
            name, side = ("lower", lower) if weight > 0 else ("upper", upper)
            if weight and side is None:
                node.reject(f"the multipliers need the {name} bound of {self.label(k)}, which has none")
            if side:  # a constraint's weight already allows for its factor; a variable's does not
                total += weight * (side if k >= n or factor == 1 else Fraction(side, factor))
        return Fraction(total, q)

    def label(self, k: int) -> str:
        """Row k of `variables + constraints`, for a message."""
        n = len(self.variables)
        kind, rows, k = ("variable", self.variables, k) if k < n else ("constraint", self.constraints, k - n)
        return f"{kind} {k + 1} ({quote(rows[k].name)})"


def cleared(vector: Vector) -> tuple[dict[int, Any], int]:
    """(q·vector, q), for speed only: in integers, unless that takes a q far longer than any denominator."""
    q, denominators = 1, {value.denominator for value in vector.values()}
    most = 4 * max(denominators, default=1).bit_length() + 256
    for denominator in denominators:
        if (q := lcm(q, denominator)).bit_length() > most:
            return dict(vector), 1
    return {j: value.numerator * (q // value.denominator) for j, value in vector.items()}, q


def dense(vector: Vector, length: int) -> list[Fraction]:
    return [vector.get(j, Fraction(0)) for j in range(length)]


def nonzeros(values: Iterable[Fraction]) -> Vector:
    return {j: value for j, value in enumerate(values) if value}


def dot(a: Vector, b: Vector) -> Fraction:
    scaled, q = cleared({j: b[j] for j in a if j in b})
    return sum((a[j] * value for j, value in scaled.items()), Fraction(0)) / q


_number = lru_cache(maxsize=1 << 12)(lambda token: NUMBER.fullmatch(token) and Node(token).number())


def read_vector(node: Node, length: int) -> Vector:
    """[position, number, position, number, …]: positions rising from 0 and below `length`, no zero."""
    flat, last, vector = node.typed(list, "a list"), -1, Vector()
    node.require(len(flat) % 2 == 0, "expected positions and numbers in turn, found an odd count")
    for j, token in zip(flat[::2], flat[1::2]):
        if not (type(j) is int and last < j < length and type(token) is str and (value := _number(token))):
            position, entry = node.items()[2 * len(vector) :][:2]  # read again, strictly, to name the fault
            position.index(length, last + 1)
            entry.reject(f"{show(entry.number())} must be left out")
        vector[j], last = value, j
    return vector


def read_row(node: Node, coefficients: Vector) -> Row:
    lower, upper = (node[side].number() if side in node else None for side in ("lower", "upper"))
    return Row(node["name"].text(), coefficients, lower, upper, "integer" in node and node["integer"].flag())


def read_program(node: Node) -> Program:
    node.only("kind", "name", "variables", "constraints", "sense", "objective", "constant")
    node["kind"].choice("program")
    node["name"].text()
    maximize = node["sense"].choice("min", "max") == "max"
    listed = [entry.only("name", "lower", "upper", "integer") for entry in node["variables"].items()]
    variables = [read_row(entry, {j: Fraction(1)}) for j, entry in enumerate(listed)]
    constraints = [
        read_row(entry.only("name", "lower", "upper", "row"), read_vector(entry["row"], len(listed)))
        for entry in node["constraints"].items()
    ]
    objective, constant = read_vector(node["objective"], len(listed)), node["constant"].number()
    return Program(variables, constraints, objective, constant, maximize)


def check_lp(claim: Node, program: Program, established: dict[str, Any]) -> list[Finding]:
    """The optimum by weak duality, infeasibility by Farkas multipliers, or a ray of improvement."""
    n, m, sign = len(program.variables), len(program.constraints), -1 if program.maximize else 1
    status = claim["status"].choice("optimal", "infeasible", "unbounded")
    if status == "infeasible":
        node = claim.only("kind", "status", "multipliers")["multipliers"]
        bound = program.lower_bound(node, read_vector(node, m), {})
        rows = program.variables + program.constraints
        crossed = any(r.lower is not None and r.upper is not None and r.lower > r.upper for r in rows)
        node.require(bound > 0 or crossed, f"they give 0 ≥ {show(bound)}, which is no contradiction")
        result = "has no feasible point"
    else:
        program.require_feasible(claim["point"], x := read_vector(claim["point"], n))
        if status == "unbounded":
            node = claim.only("kind", "status", "point", "ray")["ray"]
            program.require_feasible(node, ray := read_vector(node, n), ray=True)
            node.require(sign * dot(program.objective, ray) < 0, "the objective does not improve along it")
            result = f"is feasible, and its objective is unbounded {'above' if program.maximize else 'below'}"
        else:
            node = claim.only("kind", "status", "value", "point", "duals")["duals"]
            claim["value"].equals(value := dot(program.objective, x) + program.constant)
            duals = {i: sign * y for i, y in read_vector(node, m).items()}
            bound = program.lower_bound(node, duals, {j: sign * c for j, c in program.objective.items()})
            bound = sign * bound + program.constant
            node.require(bound == value, f"they bound the objective by {show(bound)}, not by {show(value)}")
            result = f"has the {'maximum' if program.maximize else 'minimum'} {show(value)}"
    relaxed = ", relaxed so that no variable need be an integer," if program.integers else ""
    size = f"{n:,} variable{'s' * (n != 1)} and {m:,} constraint{'s' * (m != 1)}"
    return [Finding(f"The linear program with {size}{relaxed} {result}.")]
