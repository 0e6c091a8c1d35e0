"""Values, conditions and sets with their names resolved. Each operator has a definition in Family.v."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

RELATIONS = ("<", "<=", "=", ">=", ">")


@dataclass(frozen=True, eq=False)
class BoundIndex:
    """An index, with its author's `name` if it has one. In a slice, the place that is given is `fixed`."""

    name: str = ""
    fixed: "Formula | None" = None


@dataclass(frozen=True, eq=False)
class DeclaredSymbol:
    """A set with `dimension` places, or a parameter or variable. Its `definition` uses the `subscripts`."""

    name: str
    subscripts: tuple[BoundIndex, ...]
    dimension: int = 0
    definition: "Formula | None" = None


@dataclass(frozen=True)
class Formula:
    """`op` applied to the `args`. A binder has `indices`; its `args` are the set and the body.

    `atom` is the digits of a `number`, the `BoundIndex` of an `index`, the `DeclaredSymbol` of an
    `entry`, the exponent of `^`, the dimension of a `listed` set or a `setof`, or the place that `least`
    takes from the member that it chooses.
    """

    op: str
    args: tuple["Formula", ...] = ()
    atom: str | int | BoundIndex | DeclaredSymbol = ""
    indices: tuple[BoundIndex, ...] = ()

    def within(self) -> Iterator["Formula"]:
        yield self
        for arg in self.args:
            yield from arg.within()


def build(op: str, *args: Formula) -> Formula:
    return Formula(op, args)


def number(text: str) -> Formula:
    """From its spelling in a certificate."""
    if text.startswith("-"):
        return build("neg", number(text[1:]))
    top, _, bottom = text.partition("/")
    return build("/", number(top), number(bottom)) if bottom else Formula("number", atom=top)


ZERO, ONE, TRUE = number("0"), number("1"), build("true")


def minus(left: Formula, right: Formula) -> Formula:
    return build("+", left, build("neg", right))


def conjunction(*conditions: Formula) -> Formula:
    stated = [each for each in conditions if each != TRUE]
    if len(stated) < 2:
        return stated[0] if stated else TRUE
    return build("and", stated[0], conjunction(*stated[1:]))


def values_of(indices: Sequence[BoundIndex]) -> tuple[Formula, ...]:
    return tuple(Formula("index", atom=index) for index in indices)


def member(at: Sequence[Formula], members: Formula) -> Formula:
    return build("in", build("tuple", *at), members)


def substituted(formula: Formula, values: Mapping[BoundIndex, Formula]) -> Formula:
    if isinstance(formula.atom, BoundIndex):
        return values.get(formula.atom, formula)
    if formula.indices:  # a minimum is evaluated at a choice that has the minimum's own indices
        members, body = formula.args
        free = {index: value for index, value in values.items() if index not in formula.indices}
        return replace(formula, args=(substituted(members, values), substituted(body, free)))
    return replace(formula, args=tuple(substituted(arg, values) for arg in formula.args))


def placed(indices: Sequence[BoundIndex], at: Sequence[Formula]) -> dict[BoundIndex, Formula]:
    """A value for each index: `at` has those of the indices that are not fixed."""
    values = dict(zip((index for index in indices if index.fixed is None), at, strict=True))
    return values | {index: substituted(index.fixed, values) for index in indices if index.fixed}


def dimension(members: Formula) -> int:
    if isinstance(members.atom, DeclaredSymbol):
        return members.atom.dimension
    if isinstance(members.atom, int):
        return members.atom
    if members.op == "range":
        return 1
    return sum(map(dimension, members.args)) if members.op == "cross" else dimension(members.args[0])


@dataclass(frozen=True)
class IndexRange:
    """The `indices` run over the `members` that meet the `condition`."""

    indices: tuple[BoundIndex, ...]
    members: Formula
    condition: Formula


@dataclass(frozen=True)
class Domain:
    """An indexing expression. `condition` is used only if there are no `entries`; else the last has it."""

    entries: tuple[IndexRange, ...] = ()
    condition: Formula = TRUE

    @property
    def indices(self) -> tuple[BoundIndex, ...]:
        return tuple(index for entry in self.entries for index in entry.indices)

    @property
    def subscripts(self) -> tuple[BoundIndex, ...]:
        return tuple(index for index in self.indices if index.fixed is None)

    @property
    def guard(self) -> Formula:
        """That the indices are a member."""
        entries = (conjunction(member(values_of(e.indices), e.members), e.condition) for e in self.entries)
        return conjunction(*entries, self.condition)

    def around(self, binder: str, body: Formula) -> Formula:
        """The `sum` of the body over the domain; or that it holds at `every` or `some` member."""
        link = {"sum": "when", "every": "implies", "some": "and"}[binder]

        def restricted(condition: Formula) -> Formula:
            return body if condition == TRUE else build(link, condition, body)

        body = restricted(self.condition)
        for entry in reversed(self.entries):
            body = Formula(binder, (entry.members, restricted(entry.condition)), indices=entry.indices)
        return body
