"""Linear programs and polyhedra, in exact rationals. A bound of `None` is infinite."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from flint import fmpq

from kcproof.model.brief import brief_repr
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.numbers import ONE, ZERO, matrix_rows, rational, shorten

Sparse: TypeAlias = Mapping[int, fmpq]
"""The nonzeros of a vector, by position from 0."""

Point: TypeAlias = tuple[fmpq, ...]


@dataclass(frozen=True, slots=True)
class Variable:
    """A variable x of a `LinearProgram`.

    Parameters
    ----------
    name
        What messages, cuts and `keep` call it.
    lower, upper
        Its bounds, as exact numbers. None is no bound.
    integer
        Its integer mark, which a claim about the relaxation ignores.
    """

    name: str
    lower: fmpq | None = ZERO
    upper: fmpq | None = None
    integer: bool = False


@dataclass(frozen=True, slots=True)
class Constraint:
    """The row lower ≤ Σ coefficients[j]·x_j ≤ upper.

    Parameters
    ----------
    name
        Its label.
    coefficients
        Exact numbers. A key is a variable, its name, or its position from 0.
    lower, upper
        Its sides, which are equal for an equation. None is no side.
    """

    name: str
    coefficients: Sparse
    lower: fmpq | None = None
    upper: fmpq | None = None

    __repr__ = brief_repr


@dataclass(frozen=True)
class Disjunction:
    """All the rows of at least one alternative hold. `indicator`, `sos1` and their like each make one.

    Parameters
    ----------
    name
        Its label.
    alternatives
        Each is a list of `Constraint`, or a single one.
    """

    name: str
    alternatives: tuple[tuple[Constraint, ...], ...]

    def __post_init__(self) -> None:
        if not isinstance(self.alternatives, Iterable):
            raise InputError(f"{self.name!r}: give the alternatives as a list of lists of Constraint")
        listed = (tuple(rows) if isinstance(rows, Iterable) else (rows,) for rows in self.alternatives)
        vars(self)["alternatives"] = tuple(listed)

    @cached_property
    def rows(self) -> tuple[Constraint, ...]:
        """The distinct rows of all alternatives. In an ordered set, several alternatives share a row."""
        return tuple({id(row): row for rows in self.alternatives for row in rows}.values())

    def positions(self) -> list[list[int]]:
        """Each alternative as the positions of its rows in `rows`."""
        position = {id(row): i for i, row in enumerate(self.rows)}
        return [[position[id(row)] for row in rows] for rows in self.alternatives]

    def with_rows(self, change: Callable[[Constraint], Constraint]) -> "Disjunction":
        """The disjunction with `change` applied to each row."""
        changed = {id(row): change(row) for row in self.rows}
        if all(changed[id(row)] is row for row in self.rows):
            return self
        return Disjunction(
            self.name, tuple(tuple(changed[id(row)] for row in rows) for rows in self.alternatives)
        )

    __repr__ = brief_repr


@dataclass(frozen=True)
class LinearProgram:
    """Optimise objective·x + constant over the variables' bounds, the constraints and the disjunctions.

    Its numbers may be given in any form that `rational` reads, and an infinite bound also as `math.inf`.
    If a number has a symbol of sympy's, the program is a family: a claim about it is about all values of its
    symbols, and its `subs` gives them values.

    Parameters
    ----------
    variables, constraints, disjunctions
        Lists of `Variable`, of `Constraint` and of `Disjunction`.
    objective, constant
        The costs, keyed like the coefficients of a `Constraint`, and a number that is added.
    maximize
        Maximise the objective, and do not minimise it.
    name
        Its label.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable
    >>> LinearProgram([Variable("x", 0, "1/2")], [Constraint("c", {"x": "0.1"}, 1)]).constraints
    (Constraint(name='c', coefficients={0: 1/10}, lower=1, upper=None),)
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
    objective: Sparse = field(default_factory=dict)
    constant: fmpq = ZERO
    maximize: bool = False
    name: str = ""
    disjunctions: tuple[Disjunction, ...] = ()

    def __post_init__(self) -> None:
        vars(self).update(
            {name: tuple(vars(self)[name]) for name in ("variables", "constraints", "disjunctions")}
        )
        try:
            self._make_exact()
        except InputError:
            from kcproof.model.parametric import ParametricProgram, has_symbols

            if not has_symbols(self):
                raise
            object.__setattr__(self, "__class__", ParametricProgram)

    def _make_exact(self) -> None:
        variables = tuple(exact_sides(variable, Variable) for variable in self.variables)
        keys = _Keys(variables)
        vars(self).update(
            variables=variables,
            constraints=tuple(map(keys.exact_row, self.constraints)),
            objective=keys.exact_vector(self.objective, "objective"),
            constant=rational(self.constant),
            disjunctions=tuple(map(keys.exact_disjunction, self.disjunctions)),
        )

    __repr__ = brief_repr


@dataclass(frozen=True)
class Generators:
    """The polyhedron conv(points) + cone(rays) + span(lines).

    Parameters
    ----------
    dimension
        The number of coordinates.
    points, rays, lines
        Lists of vectors of exact numbers.
    """

    dimension: int
    points: tuple[Point, ...]
    rays: tuple[Point, ...] = ()
    lines: tuple[Point, ...] = ()

    def __post_init__(self) -> None:
        for name in ("points", "rays", "lines"):
            vectors = map(tuple, matrix_rows(getattr(self, name), f"the {name}"))
            vars(self)[name] = tuple(v if _is_exact(v) else tuple(map(rational, v)) for v in vectors)

    __repr__ = brief_repr


_Bounded = TypeVar("_Bounded", Variable, Constraint)
_EXACT_SIDES = {fmpq, type(None)}


def _is_exact(values: Iterable[object]) -> bool:
    return {fmpq}.issuperset(map(type, values))


def exact_sides(entry: _Bounded, kind: type[_Bounded]) -> _Bounded:
    """The variable or row, which must be of this `kind`, with each side an exact number or None."""
    if not isinstance(entry, kind):
        example = 'Variable("x", 0, 1)' if kind is Variable else 'Constraint("c", {"x": 2}, upper=1)'
        raise InputError(f"{shorten(repr(entry))} is not a {kind.__name__}, such as {example}")
    if type(entry.lower) in _EXACT_SIDES and type(entry.upper) in _EXACT_SIDES:
        return entry
    try:
        return replace(entry, lower=_side(entry.lower, -math.inf), upper=_side(entry.upper, math.inf))
    except InputError as error:
        raise InputError(f"{entry.name!r}: " + error.message) from None


def _side(value: Any, absent: float) -> fmpq | None:
    if isinstance(value, str) and value.strip().lower().lstrip("+-") in ("inf", "infinity"):
        value = -math.inf if "-" in value else math.inf
    if value is None or value == absent:
        return None
    if value == -absent:
        raise InputError(f"{'a lower' if absent < 0 else 'an upper'} limit cannot be {-absent}")
    return rational(value)


@dataclass
class _Keys:
    """Finds the variable that the key of a coefficient stands for."""

    variables: tuple[Variable, ...]

    @cached_property
    def _named(self) -> dict[str, list[int]]:
        named: dict[str, list[int]] = {}
        for j, variable in enumerate(self.variables):
            named.setdefault(variable.name, []).append(j)
        return named

    def _position(self, key: object) -> int:
        if isinstance(key, str | Variable):
            name = key if isinstance(key, str) else key.name
            found = self._named.get(name, [])
            if len(found) != 1:
                raise InputError(f"{'several variables are' if found else 'no variable is'} named {name!r}")
            return found[0]
        count = len(self.variables)
        if isinstance(key, numbers.Integral) and not isinstance(key, bool) and 0 <= int(key) < count:
            return int(key)
        raise InputError(f"each key must be the name of a variable, or its position from 0 to {count - 1}")

    def exact_row(self, given: Constraint) -> Constraint:
        row = exact_sides(given, Constraint)
        exact = self.exact_vector(row.coefficients, row.name)
        return row if exact is row.coefficients else replace(row, coefficients=exact)

    def exact_disjunction(self, given: Disjunction) -> Disjunction:
        if not isinstance(given, Disjunction):
            raise InputError(
                f"{shorten(repr(given))} is not a Disjunction, such as `indicator` and `sos1` make"
            )
        try:
            return given.with_rows(self.exact_row)
        except InputError as error:
            raise InputError(f"{given.name!r}: {error.message.removeprefix(repr('') + ': ')}") from None

    def exact_vector(self, vector: Sparse, name: str) -> Sparse:
        if not isinstance(vector, dict | Mapping):
            raise InputError(f"{name!r}: give the coefficients as {{name or position: value}}")
        ready = {int}.issuperset(map(type, vector)) and _is_exact(vector.values())
        if not vector or (ready and min(vector) >= 0 and max(vector) < len(self.variables)):
            return vector
        try:
            exact = {self._position(key): rational(value) for key, value in vector.items()}
        except InputError as error:
            raise InputError(f"{name!r}: " + error.message) from None
        if len(exact) < len(vector):
            raise InputError(f"{name!r}: two keys stand for the same variable")
        return exact


def dot(coefficients: Sparse, point: Sequence[fmpq]) -> fmpq:
    """Σ coefficients[j]·point[j]."""
    return sum((value * point[j] for j, value in coefficients.items()), ZERO)


def negative(vector: Sparse) -> dict[int, fmpq]:
    return {j: -value for j, value in vector.items()}


def along_ray(point: Point, ray: Point, times: fmpq | int) -> Point:
    """point + times·ray."""
    return tuple(x + times * step for x, step in zip(point, ray))


def directions(generators: Generators) -> tuple[Point, ...]:
    """The rays, then each line in both of its directions."""
    opposite = ((line, tuple(-value for value in line)) for line in generators.lines)
    return (*generators.rays, *(ray for pair in opposite for ray in pair))


def least_within(bounds: Sequence[Variable | Constraint], cost: Sparse) -> fmpq | None:
    """The minimum of cost·x when each x_j is within `bounds[j]`; None if it is unbounded."""
    least = ZERO
    for j, value in cost.items():
        side = bounds[j].lower if value > 0 else bounds[j].upper if value else ZERO
        if side is None:
            return None
        least += value * side
    return least


def is_binary(variable: Variable) -> bool:
    """Whether the variable is integer, with both bounds within [0, 1]."""
    lower, upper = variable.lower, variable.upper
    return variable.integer and lower is not None and upper is not None and lower >= 0 and upper <= 1


def meets_marks(variables: Sequence[Variable], point: Point) -> bool:
    """Whether the point is an integer on each variable that is marked so."""
    return all(value.q == 1 for variable, value in zip(variables, point) if variable.integer)


def holds_at(row: Constraint, point: Sequence[fmpq]) -> bool:
    """Whether the point is within both sides of the row."""
    value = dot(row.coefficients, point)
    return (row.lower is None or row.lower <= value) and (row.upper is None or value <= row.upper)


def alternative_at(disjunction: Disjunction, point: Sequence[fmpq]) -> int | None:
    """The position of the first alternative that holds at the point, if one does."""
    broken = {id(row) for row in disjunction.rows if not holds_at(row, point)}
    met = (k for k, rows in enumerate(disjunction.alternatives) if broken.isdisjoint(map(id, rows)))
    return next(met, None)


def is_solution(program: LinearProgram, point: Point) -> bool:
    """Whether the point meets the integer marks and the disjunctions. Rows and bounds are not tested."""
    met = (alternative_at(disjunction, point) is not None for disjunction in program.disjunctions)
    return meets_marks(program.variables, point) and all(met)


def on_free_variables(names: Iterable[str], rows: Iterable[Constraint]) -> LinearProgram:
    """The program with these rows, whose variables have no bounds."""
    return LinearProgram(tuple(Variable(name, None) for name in names), tuple(rows))


def has_marks(program: LinearProgram) -> bool:
    """Whether the program has an integer variable or a disjunction."""
    return bool(program.disjunctions) or any(variable.integer for variable in program.variables)


def without_marks(program: LinearProgram) -> LinearProgram:
    """The program with every variable continuous."""
    return replace(program, variables=tuple(Variable(v.name, v.lower, v.upper) for v in program.variables))


def without_logic(program: LinearProgram) -> LinearProgram:
    """The program with its disjunctions dropped. It has every solution of the program, and maybe more."""
    return replace(program, disjunctions=()) if program.disjunctions else program


def fixed(program: LinearProgram, values: Mapping[int, fmpq]) -> LinearProgram:
    """The program with the bounds of some variables intersected with these values."""
    variables = list(program.variables)
    for j, value in values.items():
        variables[j] = Variable(variables[j].name, *bounds_at(variables[j], value), variables[j].integer)
    return replace(program, variables=tuple(variables))


def bounds_at(variable: Variable, value: fmpq) -> tuple[fmpq, fmpq]:
    """The variable's bounds, intersected with one value. They cross if it lies outside them."""
    lower = value if variable.lower is None else max(variable.lower, value)
    return lower, value if variable.upper is None else min(variable.upper, value)


def piece_of(program: LinearProgram, alternatives: Iterable[int]) -> LinearProgram:
    """The program with the rows of one alternative of each disjunction as its last constraints."""
    rows = [
        row for it, k in zip(program.disjunctions, alternatives, strict=True) for row in it.alternatives[k]
    ]
    return replace(program, constraints=(*program.constraints, *rows), disjunctions=())


NO_RELAXATION = Phrase(
    "such a model has no LP relaxation of its own, since that depends on how the logic is linearised. "
    "Give a linearisation instead, or ask about the solutions: `kcproof mip`, `prove valid`, `prove "
    "facet`, and `project`, `prove inside`, `prove equal` or `compare` with {--integer}"
)


def refuse_disjunctions(program: LinearProgram, role: str = "the model", why: str = NO_RELAXATION) -> None:
    """Raise InputError if the program has a disjunction, which the caller would otherwise ignore."""
    if program.disjunctions:
        first = shorten(repr(program.disjunctions[0].name))
        raise InputError(f"{role}: has logical constraints (the first is {first}); " + why)


def rows_and_bounds(program: LinearProgram) -> list[Constraint]:
    """The constraints, then one row for the bounds of each variable. Disjunctions are refused."""
    refuse_disjunctions(program)
    bounds = (Constraint(v.name, {j: ONE}, v.lower, v.upper) for j, v in enumerate(program.variables))
    return [*program.constraints, *bounds]


def every_row(program: LinearProgram) -> list[Constraint]:
    """The constraints, the bounds as rows, and the rows of the disjunctions."""
    return [*rows_and_bounds(without_logic(program)), *(r for it in program.disjunctions for r in it.rows)]


def with_each_row(program: LinearProgram, change: Callable[[Constraint], Constraint]) -> LinearProgram:
    """The program with `change` applied to each of `every_row`, beginning with the bounds."""
    bounds = (change(Constraint(v.name, {j: ONE}, v.lower, v.upper)) for j, v in enumerate(program.variables))
    return replace(
        program,
        variables=tuple(
            Variable(v.name, b.lower, b.upper, v.integer) for v, b in zip(program.variables, bounds)
        ),
        constraints=tuple(map(change, program.constraints)),
        disjunctions=tuple(disjunction.with_rows(change) for disjunction in program.disjunctions),
    )
