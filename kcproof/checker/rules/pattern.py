"""A relaxation is ideal on all data of a case: its rays have the same pattern of slacks as at one sample.

The relaxation stands for the cone {v : a·v ≥ 0 for each row a}, with 1 ≥ 0 among the rows. The checker lists
the extreme rays of the sample's cone itself. `docs/proofs/all-data.md` shows that vectors with the same
patterns are all the extreme rays of the case's cone, if its dimension, apart from lines, is no greater.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..budget import length, spend
from ..families.polynomials import Polynomial, total
from ..reading import Node
from .cones import Cone, Whole, greatest_length, values_on
from .facts import ONE, Known, Table
from .generate import Subspace, whole
from .witness import FIRST, System, Vector, dot, read_equations, read_independent, read_point, read_vector

Pattern = tuple[bool, ...]  # for each row, whether its slack is positive; otherwise it is 0


def require_pattern(system: System, step: Node, table: Table, known: Known) -> None:
    """Reject unless each minimal face of the system's relaxation has a point that meets the marks."""
    step.only("step", "sample", "points", "rays", "lines", "balanced", "equations")
    rows = list({ONE} | {sign.polynomial for _, (signs,) in system.rows for sign in signs})
    vectors = [system.vector_of(row) for row in rows]
    patterns, dimension = sampled_cone(step["sample"], table, vectors, system)

    listed = [(entry, read_point(entry, table, known, system)) for entry in step["points"].items()]
    for entry in step["rays"].items():
        entry.require(FIRST not in entry, "a ray has no denominator")
        listed.append((entry, read_vector(entry, table, system.variables)))
    found = {pattern_of(entry, generator, vectors, known) for entry, generator in listed}
    step.require(found == patterns, "the points and rays do not have the patterns of the sample's")

    lines = read_independent(step["lines"], table, known, system)
    along = all(known.is_zero(dot(row, line)) for row in vectors for line in lines)
    step["lines"].require(along, "a row is not known to be 0 along one of them")
    tight = tight_rows(step["balanced"], table, known, system, set(rows))
    equations = read_equations(step["equations"], table, known, system)
    step["equations"].require(tight.issuperset(equations), "a row is not known to be 0 on the whole cone")
    small = 1 + len(system.variables) - len(equations) - len(lines) <= dimension
    step.require(small, "too few equations and lines: the cone may have more dimensions than the sample's")


def sampled_cone(
    node: Node, table: Table, rows: Sequence[Vector], system: System
) -> tuple[set[Pattern], int]:
    """The patterns of the extreme rays at the sample, and the cone's dimension apart from its lines."""
    sample = {}
    for entry in node.items():
        position, value = entry.items(2)
        names = table.polynomial(position).symbols
        position.require(len(names) == 1, "expected a symbol")
        sample[min(names)] = value.number()
    places = {name: j for j, name in enumerate(sorted(system.variables))}
    numeric = []
    for row in rows:
        values = {name: value_at(entry, sample) for name, entry in row.items()}
        first = values.pop(FIRST, Fraction(0))
        numeric.append(whole(first, {places[name]: value for name, value in values.items()}, len(places)))
    cone = Cone(1 + len(places))
    for vector in in_quick_order(numeric):
        cone.cut(vector)
    rays = list(cone.rays.values())
    longest = max(map(greatest_length, rays), default=1)
    slacks = [values_on(vector, rays, longest) for vector in numeric]
    dimension = len(Subspace(cone.lines + rays).basis) - len(cone.lines)
    return {tuple(slack > 0 for slack in column) for column in zip(*slacks)}, dimension


def in_quick_order(rows: list[Whole]) -> list[Whole]:
    """The equations first, and the rest in lexicographic order. The order affects only the time."""
    opposites = {tuple(-entry for entry in row) for row in rows}
    return sorted(rows, key=lambda row: (row not in opposites, row))


def value_at(polynomial: Polynomial, sample: Mapping[str, Fraction]) -> Fraction:
    """The polynomial's value at the sample. A symbol that the sample lacks is 0."""
    result = Fraction(0)
    for monomial, value in polynomial.terms.items():
        for name in monomial:
            factor = sample.get(name, Fraction(0))
            spend(2 * length(value) * length(factor))
            value *= factor
        spend(2 * length(value) * length(result))
        result += value
    return result


def pattern_of(node: Node, generator: Vector, rows: Sequence[Vector], known: Known) -> Pattern:
    pattern = []
    for row in rows:
        slack = dot(row, generator)
        pattern.append(known.is_positive(slack))
        node.require(
            pattern[-1] or known.is_zero(slack), "a slack is known neither to be positive nor to be 0"
        )
    return tuple(pattern)


def tight_rows(
    node: Node, table: Table, known: Known, system: System, rows: set[Polynomial]
) -> set[Polynomial]:
    """Rows that are 0 on the whole cone: halves of equations, and the terms of positive sums that vanish."""
    tight = {row for row in rows if -row in rows}
    for combination in node.items():
        terms = []
        for entry in combination.items():
            weight, row = map(table.polynomial, entry.items(2))
            entry.require(row in rows, "the second polynomial is not a row")
            entry.require(known.is_positive(weight), "the weight is not known to be positive")
            terms.append((weight, system.vector_of(row)))
            tight.add(row)
        for name in {name for _, vector in terms for name in vector}:
            spend(len(terms))
            coefficient = total(weight * vector[name] for weight, vector in terms if name in vector)
            combination.require(known.is_zero(coefficient), "the weighted sum is not known to be 0")
    return tight
