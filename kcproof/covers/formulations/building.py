"""What every formulation is made of: its size, its variables, and its rows as a stream."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import chain, repeat
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.covers.formulations.derivation import WalkTable
from kcproof.model.errors import LimitError
from kcproof.model.instances import Facility, Instance, Scaled
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO, Exact, approximate

MAX_INEQUALITIES = 2_000_000
MAX_NAMED = 50_000
"""Past this many extra variables they are named by position, so that none has to be remembered."""

UNIT = -1
"""Stands where the position of a variable would, for the constant 1."""


@dataclass(frozen=True, slots=True)
class FormulationSize:
    """The size of an LP. The finite bounds of variables count among the `inequalities`."""

    variables: int = 0
    inequalities: int = 0
    equations: int = 0

    def __add__(self, other: "FormulationSize") -> "FormulationSize":
        return FormulationSize(
            self.variables + other.variables,
            self.inequalities + other.inequalities,
            self.equations + other.equations,
        )


def nonnegatives(count: int) -> FormulationSize:
    """The size of `count` nonnegative variables."""
    return FormulationSize(count, count)


def figure(count: int) -> str:
    """A count for a message."""
    return f"{count:,}" if count < 10**15 else approximate(count, 3)


class TooLarge(LimitError):
    """Raised if a formulation exceeds a size limit. The message completes "The formulation has …"."""


def too_many(count: int, limit: int, qualifier: str = "") -> TooLarge:
    """`qualifier` is `at least` or `up to`, unless the count is exact."""
    cause = f"past the limit of {figure(limit)}" if count > limit else "which would take too long to count"
    return TooLarge(f"{qualifier} {figure(count)} inequalities, {cause}".lstrip())


class ExtraVariables:
    """Hands out the positions of the extra variables, which are all nonnegative."""

    def __init__(self, count: int, *, remember: bool = False) -> None:
        self.count = count
        self.names: list[str] = []
        self.remember = remember

    def block(self, count: int, names: Iterable[str]) -> range:
        """`count` new variables. `names` is read only if names are remembered."""
        if self.remember:
            self.names += names
        self.count += count
        return range(self.count - count, self.count)

    def new(self, name: str) -> int:
        """One new variable."""
        return self.block(1, (name,))[0]


Rows: TypeAlias = Callable[[ExtraVariables], Iterable[Constraint]]


def row(name: str, coefficients: dict[int, Any], rhs: Exact = 0, *, equal: bool = False) -> Constraint:
    """coefficients·x ≥ rhs, or = rhs. Whole numbers may stay `int`, which is faster to write."""
    bound: Any = rhs - coefficients.pop(UNIT, 0)
    return Constraint(name, coefficients, bound, bound if equal else None)


def difference(plus: Iterable[int], minus: Iterable[int]) -> dict[int, int]:
    """The coefficients of Σ plus − Σ minus, for distinct variables."""
    return dict.fromkeys(plus, 1) | dict.fromkeys(minus, -1)


def own_variables(instance: Instance) -> list[Variable]:
    """x1 … xn in [0, 1]; for facility location x1 … xn ≥ 0, then y1 … yn in [0, 1]."""
    items = range(1, instance.n + 1)
    if isinstance(instance, Facility):
        return [*(Variable(f"x{i}") for i in items), *(Variable(f"y{i}", ZERO, ONE) for i in items)]
    return [Variable(f"x{i}", ZERO, ONE) for i in items]


def own_size(instance: Instance) -> FormulationSize:
    """The size of `own_variables`."""
    n = instance.n
    return FormulationSize(2 * n, 3 * n) if isinstance(instance, Facility) else FormulationSize(n, 2 * n)


def basic_size(instance: Instance) -> FormulationSize:
    """The size of the plain relaxation."""
    return own_size(instance) + (
        FormulationSize(0, instance.n, 1) if isinstance(instance, Facility) else FormulationSize(0, 1)
    )


def basic_rows(instance: Instance, units: Instance | Scaled) -> Iterator[Constraint]:
    """Σ s_i x_i ≥ D; for facility location, Σ x_i = 1 and D·x_i ≤ s_i y_i. `units` gives s and D."""
    n, sizes, demand = instance.n, units.sizes, units.demand
    if isinstance(instance, Facility):
        yield row("demand", dict.fromkeys(range(n), 1), 1, equal=True)
        for i, size in enumerate(sizes):
            yield row(f"capacity{i + 1}", {i: -demand, n + i: size} if size else {i: -demand})
    else:
        yield row("demand", {i: size for i, size in enumerate(sizes) if size}, demand)


def objective(instance: Instance) -> dict[int, fmpq]:
    """The costs to minimise, if the instance has any."""
    costs: Sequence[fmpq]
    if isinstance(instance, Facility):
        serving = [cost * instance.demand for cost in instance.unit_costs or ()]
        costs = [*serving, *(instance.opening_costs or ())]
    else:
        costs = instance.costs or ()
    return {j: cost for j, cost in enumerate(costs) if cost}


@dataclass(frozen=True)
class Extension:
    """The program `base` with extra variables and `rows`, which are generated only when they are read.

    `size` counts the whole program, including `base`.
    """

    base: LinearProgram
    size: FormulationSize
    rows: Rows

    @property
    def kept(self) -> int:
        """The number of the program's own variables, which come first."""
        return len(self.base.variables)

    @property
    def named(self) -> bool:
        """Whether the extra variables have names of their own."""
        return self.size.variables - self.kept <= MAX_NAMED

    def variables(self) -> Iterator[Variable]:
        """Every variable, in order. One with an empty name is to be named by its position."""
        own, extra = self.base.variables, self.size.variables - self.kept
        if not extra or not self.named:
            return chain(own, repeat(Variable(""), extra))
        columns = ExtraVariables(self.kept, remember=True)
        for _ in self.rows(columns):
            pass
        taken = {variable.name for variable in own}
        return chain(own, (Variable("" if name in taken else name) for name in columns.names))

    def constraints(self) -> Iterator[Constraint]:
        """Every row, in order; whole numbers in them may be `int`."""
        yield from self.base.constraints
        columns = ExtraVariables(self.kept)
        yield from self.rows(columns)
        if columns.count != self.size.variables:
            raise AssertionError(f"{self.size.variables} variables were counted, and {columns.count} made")

    def program(self) -> LinearProgram:
        """The whole linear program, in memory."""
        variables = (v if v.name else replace(v, name=f"_v{j}") for j, v in enumerate(self.variables(), 1))
        return replace(self.base, variables=tuple(variables), constraints=tuple(self.constraints()))


@dataclass(frozen=True)
class Formulation:
    """A formulation of one instance, of known size. It has `rows`, after the plain relaxation if `plain`.

    `derivation` gives what the checker needs to derive those rows itself, if the kind has that.
    `notes` are remarks that a user should see.
    """

    instance: Instance
    kind: str
    size: FormulationSize
    rows: Rows
    derivation: Callable[[WalkTable], Json] | None = None
    plain: bool = True
    notes: tuple[str, ...] = ()

    @property
    def added(self) -> FormulationSize:
        """The size of `rows` and their variables."""
        own = basic_size(self.instance) if self.plain else own_size(self.instance)
        return FormulationSize(*(whole - part for whole, part in zip(astuple(self.size), astuple(own))))

    @property
    def extension(self) -> Extension:
        """The formulation as an LP, whose first variables are the instance's own."""
        instance = self.instance
        rows = tuple(basic_rows(instance, instance.scaled)) if self.plain else ()
        base = LinearProgram(tuple(own_variables(instance)), rows, objective(instance), name=self.kind)
        return Extension(base, self.size, self.rows)
