"""Points whose coordinates are polynomials: one that meets a system, and enough of them for a facet.

The point x is a positive multiple of the vector (1, x), and the row a·x + b is the vector (b, a).
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..budget import spend
from ..families.polynomials import Monomial, Polynomial, total
from ..reading import Node, quote
from .facts import ZERO, Disjunction, Known, Sign, Table, either

FIRST = "1"  # the name of the coordinate that comes before the variables
Vector = Mapping[str, Polynomial]  # what is missing is 0


@dataclass(frozen=True)
class System:
    """A system of named `rows`, which are linear in the `variables`. The `integers` are among those."""

    variables: frozenset[str]
    integers: frozenset[str]
    rows: Sequence[tuple[str, Disjunction]]

    def vector_of(self, row: Polynomial) -> Vector:
        spend(8 * row.size)
        parts: dict[str, dict[Monomial, Fraction]] = defaultdict(dict)
        for monomial, value in row.terms.items():
            (name,) = [name for name in monomial if name in self.variables] or [FIRST]
            parts[name][tuple(other for other in monomial if other != name)] = value
        return {name: Polynomial(terms) for name, terms in parts.items()}


def dot(left: Vector, right: Vector) -> Polynomial:
    spend(1 + len(left) // 4)
    return total(entry * right[name] for name, entry in left.items() if name in right)


def read_vector(node: Node, table: Table, variables: Collection[str]) -> Vector:
    for name in node.typed(dict, "an object"):
        spend(8)
        node.require(
            name == FIRST or name in variables, f"{quote(name)} is not a variable that takes a value"
        )
    return {name: table.polynomial(node[name]) for name in node.value}


def read_point(node: Node, table: Table, known: Known, system: System) -> Vector:
    """A point that meets the marks. `node` gives an integer variable's value, and any other's numerator."""
    given = read_vector(node, table, system.variables)
    denominator = given.get(FIRST, ZERO)
    node.require(known.is_positive(denominator), "the denominator is not known to be positive")
    integers = [name for name in given if name in system.integers]
    for name in integers:
        node[name].require(known.is_whole(given[name]), "expected integer coefficients, on whole symbols")
    return {**given, **{name: given[name] * denominator for name in integers}}


def read_solution(node: Node, table: Table, known: Known, system: System) -> Vector:
    """A point at which every row, times the denominator, is known to hold."""
    point = read_point(node, table, known, system)

    def at_point(sign: Sign) -> Sign:
        return Sign(dot(system.vector_of(sign.polynomial), point), sign.strict)

    for name, row in system.rows:
        image = either(*(map(at_point, signs) for signs in row))
        node.require(known.holds(image), f"{quote(name)} is not known to hold at this point")
    return point


def require_witness(system: System, step: Node, table: Table, known: Known) -> None:
    """Reject unless the step's point is known to solve the system."""
    read_solution(step.only("step", "point")["point"], table, known, system)


def require_independent(
    vectors: Sequence[Vector], node: Node, table: Table, known: Known, system: System
) -> None:
    """Reject unless each vector's partner has a positive product with it, and 0 with all earlier ones."""
    for k, entry in enumerate(node.items(len(vectors))):
        partner = read_vector(entry, table, system.variables)
        entry.require(known.is_positive(dot(partner, vectors[k])), "its product is not known to be positive")
        apart = all(known.is_zero(dot(partner, earlier)) for earlier in vectors[:k])
        entry.require(apart, "its product with an earlier vector is not known to be 0")


def read_independent(node: Node, table: Table, known: Known, system: System) -> list[Vector]:
    node.only("vectors", "partners")
    vectors = [read_vector(entry, table, system.variables) for entry in node["vectors"].items()]
    require_independent(vectors, node["partners"], table, known, system)
    return vectors


def read_equations(node: Node, table: Table, known: Known, system: System) -> list[Polynomial]:
    """Rows that are linear in the system's variables, and linearly independent."""
    rows = [table.polynomial(entry) for entry in node.only("rows", "partners")["rows"].items()]
    linear = all(is_linear(row, system.variables) for row in rows)
    node["rows"].require(linear, "expected polynomials that are linear in the variables")
    require_independent([system.vector_of(row) for row in rows], node["partners"], table, known, system)
    return rows


def is_linear(row: Polynomial, variables: Collection[str]) -> bool:
    spend(row.size)
    return all(sum(name in variables for name in monomial) <= 1 for monomial in row.terms)


def read_facet(system: System, cut: Polynomial, step: Node, table: Table, known: Known) -> list[Polynomial]:
    """The valid row `cut` defines a facet of the hull, if the rows that are returned are 0 at every solution.

    Those independent equations bound the hull's dimension from above, and independent points attain that
    bound. All of the points but the first are on the cut.
    """
    equations = read_equations(step["equations"], table, known, system)
    listed = step["points"].items(len(system.variables) + 1 - len(equations))
    step["points"].require(len(listed) > 1, "a facet needs a point on it")
    points = [read_solution(entry, table, known, system) for entry in listed]
    off, *on = (dot(system.vector_of(cut), point) for point in points)
    listed[0].require(known.is_positive(off), "the first point is not known to be off the cut")
    for entry, slack in zip(listed[1:], on):
        entry.require(known.is_zero(slack), "this point is not known to be on the cut")
    require_independent(points, step["partners"], table, known, system)
    return equations
