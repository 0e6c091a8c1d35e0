"""The tree of a model, as its author wrote it, and a proposition about one or two models."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..vectors import ONE, ZERO

COMPARISONS = ("<", "<=", "=", ">=", ">", "!=")


@dataclass(frozen=True)
class Expression:
    """A value, a set, a condition or a constraint. `op` is its operator in the format, or one of these:

    `number`, which has `number`; `tuple`, a list of values; `new`, a slot that introduces the index `name`.
    `text`, `index`, `param`, `var` and `set` have a `name`, and the last three their subscripts as `args`.
    The `args` of `in` are a tuple and a set, those of `list` are tuples, and `setof` has one tuple.
    """

    op: str
    args: tuple["Expression", ...] = ()
    name: str = ""
    number: Fraction = ZERO
    domain: "Domain | None" = None

    def parts(self) -> Iterator["Expression"]:
        """This expression, and every expression within it."""
        yield self
        for inner in (*(self.domain.expressions() if self.domain else ()), *self.args):
            yield from inner.parts()


@dataclass(frozen=True)
class Entry:
    """A part `(i, j) in S` of a domain. Members of S have `dimension` places. A bare `S` has no `slots`."""

    slots: tuple[Expression, ...]
    set: Expression
    dimension: int


@dataclass(frozen=True)
class Domain:
    """An indexing expression, `{entry, entry: condition}`. With no entry, its one member is ()."""

    entries: tuple[Entry, ...] = ()
    condition: Expression | None = None

    @property
    def dimension(self) -> int:
        """The number of places in a member: the new indices, and all places of the bare sets."""
        return sum(
            sum(slot.op == "new" for slot in entry.slots) if entry.slots else entry.dimension
            for entry in self.entries
        )

    def expressions(self) -> Iterator[Expression]:
        for entry in self.entries:
            yield from (entry.set, *entry.slots)
        if self.condition is not None:
            yield self.condition


@dataclass(frozen=True)
class SetDeclaration:
    name: str
    over: Domain
    dimension: int
    within: tuple[Expression, ...]
    definition: Expression | None


@dataclass(frozen=True)
class Parameter:
    """A parameter's declaration. Each of `meets` is a comparison and a value, or `in` and a set.

    The `definition` of an entry, and no other part, may use earlier entries of the same parameter.
    """

    name: str
    over: Domain
    type: str
    meets: tuple[tuple[str, Expression], ...]
    definition: Expression | None


@dataclass(frozen=True)
class Check:
    over: Domain
    holds: Expression


@dataclass(frozen=True)
class Variable:
    name: str
    over: Domain
    type: str
    lower: Expression | None
    upper: Expression | None


@dataclass(frozen=True)
class Constraint:
    name: str
    over: Domain
    holds: Expression


@dataclass(frozen=True)
class Objective:
    name: str
    maximize: bool
    value: Expression


Declaration = SetDeclaration | Parameter | Variable | Constraint | Objective
Statement = Declaration | Check


@dataclass(frozen=True)
class IndexedModel:
    statements: tuple[Statement, ...]

    @cached_property
    def declared(self) -> dict[str, Declaration]:
        return {each.name: each for each in self.statements if not isinstance(each, Check)}

    @cached_property
    def inputs(self) -> dict[str, SetDeclaration | Parameter]:
        """The sets and parameters with no definition. Each is given by data, or is quantified."""
        return {
            name: each
            for name, each in self.declared.items()
            if isinstance(each, SetDeclaration | Parameter) and each.definition is None
        }


@dataclass(frozen=True)
class Proposition:
    """What is claimed for all data. The integer marks restrict the points only if `integer` is set."""

    kind: str
    integer: bool
    rows: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    scale: Fraction = ONE
    shift: Fraction = ZERO
