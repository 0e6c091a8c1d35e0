"""Models, points, instances and matrices, converted between the checker's types and ours.

What a statement speaks of is a `digests.Thing`: anything whose `lines()` go into a digest.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from kcproof.certificate.digest_lines import program_of_lines, read_name
from kcproof.checker import digests
from kcproof.checker.subjects import facility, generators, knapsack, program
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.linear import (
    Constraint,
    Disjunction,
    Generators,
    LinearProgram,
    Sparse,
    Variable,
    on_free_variables,
)
from kcproof.model.numbers import ONE, rational

Matrix = list[list[fmpq]]
Content = LinearProgram | Generators | Instance | Matrix


def _fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _fractions(vector: Sparse | Sequence[fmpq]) -> dict[int, Fraction]:
    pairs = vector.items() if isinstance(vector, Mapping) else enumerate(vector)
    return {j: _fraction(value) for j, value in pairs if value}


def _checker_row(entry: Variable | Constraint, coefficients: Sparse) -> program.Row:
    lower, upper = (None if side is None else _fraction(side) for side in (entry.lower, entry.upper))
    integer = isinstance(entry, Variable) and entry.integer
    return program.Row(entry.name, _fractions(coefficients), lower, upper, integer)


def checker_program(own: LinearProgram) -> program.Program:
    variables = [_checker_row(variable, {j: ONE}) for j, variable in enumerate(own.variables)]
    constraints = checker_rows(own.constraints)
    objective, constant = _fractions(own.objective), _fraction(own.constant)
    disjunctions = list(map(_checker_disjunction, own.disjunctions))
    return program.Program(variables, constraints, objective, constant, own.maximize, disjunctions)


def _checker_disjunction(own: Disjunction) -> program.Disjunction:
    return program.Disjunction(own.name, checker_rows(own.rows), own.positions())


def checker_rows(own: Iterable[Constraint]) -> list[program.Row]:
    return [_checker_row(row, row.coefficients) for row in own]


def checker_generators(own: Generators) -> generators.Generators:
    """The generators in the checker's type, in which a line is two rays."""
    opposites = [tuple(-value for value in line) for line in own.lines]
    rays = [*own.rays, *own.lines, *opposites]
    return generators.Generators(list(map(_fractions, own.points)), list(map(_fractions, rays)))


def checker_instance(own: Instance) -> knapsack.Knapsack:
    sizes, demand = list(map(_fraction, own.sizes)), _fraction(own.demand)
    if isinstance(own, Knapsack):
        return knapsack.Knapsack(
            sizes, demand, None if own.costs is None else list(map(_fraction, own.costs))
        )
    if own.opening_costs is None or own.unit_costs is None:
        return facility.Facility(sizes, demand, None)
    costs = [own.demand * cost for cost in own.unit_costs] + list(own.opening_costs)
    return facility.Facility(sizes, demand, list(map(_fraction, costs)))


def checker_matrix(own: Matrix) -> digests.Entries:
    return digests.Entries(list(map(_fractions, own)), len(own[0]) if own else 0)


def exact_vector(vector: Mapping[int, Fraction]) -> dict[int, fmpq]:
    return {j: rational(value) for j, value in vector.items()}


def _dense(vector: Mapping[int, Fraction], size: int) -> list[fmpq]:
    return [rational(vector.get(j, 0)) for j in range(size)]


def _sides(row: program.Row) -> tuple[fmpq | None, fmpq | None]:
    lower, upper = (None if side is None else rational(side) for side in (row.lower, row.upper))
    return lower, upper


def own_constraint(row: program.Row) -> Constraint:
    return Constraint(row.name, exact_vector(row.coefficients), *_sides(row))


def own_program(read: program.Program) -> LinearProgram:
    variables = tuple(Variable(row.name, *_sides(row), row.integer) for row in read.variables)
    constraints = tuple(map(own_constraint, read.constraints))
    objective, constant = exact_vector(read.objective), rational(read.constant)
    disjunctions = tuple(map(_own_disjunction, read.disjunctions))
    return LinearProgram(variables, constraints, objective, constant, read.maximize, "", disjunctions)


def _own_disjunction(read: program.Disjunction) -> Disjunction:
    rows = list(map(own_constraint, read.rows))
    return Disjunction(read.name, tuple(tuple(rows[i] for i in each) for each in read.alternatives))


def own_instance(read: knapsack.Knapsack) -> Instance:
    if not isinstance(read, facility.Facility):
        return Knapsack(read.sizes, read.demand, read.costs)
    if read.costs is None:
        return Facility(read.sizes, read.demand)
    unit_costs = [cost / read.demand for cost in read.costs[: read.n]]
    return Facility(read.sizes, read.demand, read.costs[read.n :], unit_costs)


def content_of(thing: digests.Thing, names: Iterable[str] = ()) -> Content | None:
    """The object of a statement in our own types, under the statement's names; None for text or variables.

    A model that the checker derived knows a long name only by its hash, so that is looked up in `names`.
    """
    match thing:
        case digests.Variables() | digests.Text():
            return None
        case digests.Model():
            return own_program(thing.program)
        case digests.Polyhedron():
            whole = own_program(thing.program)
            variables = (
                replace(v, name=name, integer=False) for v, name in zip(whole.variables, thing.names)
            )
            return LinearProgram(tuple(variables), whole.constraints)
        case digests.Rows():
            return on_free_variables(thing.names, map(own_constraint, thing.rows))
        case digests.Points():
            size = len(thing.names)
            points = tuple(tuple(_dense(point, size)) for point in thing.generators.points)
            return Generators(size, points, tuple(tuple(_dense(ray, size)) for ray in thing.generators.rays))
        case digests.Instance():
            return own_instance(thing.instance)
        case digests.Entries():
            return [_dense(row, thing.width) for row in thing.rows]
    derived = program_of_lines(thing.lines())
    known = {read_name(digests.token(name)): name for name in names}
    return replace(
        derived, variables=tuple(replace(v, name=known.get(v.name, v.name)) for v in derived.variables)
    )
