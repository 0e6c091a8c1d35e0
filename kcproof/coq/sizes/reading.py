"""The formula of a value, a condition, a constraint or a set of the certificate."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import Any, TypeAlias

from kcproof.certificate.document import Json
from kcproof.coq.sizes.formulas import (
    ONE,
    RELATIONS,
    TRUE,
    ZERO,
    BoundIndex,
    DeclaredSymbol,
    Domain,
    Formula,
    IndexRange,
    build,
    conjunction,
    dimension,
    member,
    minus,
    number,
    placed,
    substituted,
    values_of,
)
from kcproof.coq.theorems import NotInCoq

Tree: TypeAlias = Any  # an expression or a domain, as the certificate has it

MAX_EXPONENT = 64  # a power with a whole number up to this as its exponent is a product
AS_WRITTEN = (*RELATIONS, "!=", "neg", "/", "abs", "floor", "ceil", "trunc", "not")
FROM_THE_LEFT = ("+", "*", "min", "max")
BINDERS = {"sum": "sum", "forall": "every", "exists": "some"}


def unsupported(construct: str) -> NotInCoq:
    return NotInCoq(f"it uses {construct}, which the Coq checker for all sizes does not cover")


@dataclass(frozen=True)
class Scope:
    """What the names of sets, parameters, variables and indices mean."""

    symbols: Mapping[str, DeclaredSymbol]
    indices: Mapping[str, BoundIndex] = field(default_factory=dict)

    def naming(self, names: Sequence[str], indices: Sequence[BoundIndex]) -> "Scope":
        return replace(self, indices={**self.indices, **dict(zip(names, indices, strict=True))})

    def each(self, trees: Sequence[Tree]) -> tuple[Formula, ...]:
        return tuple(map(self.read, trees))

    def read(self, tree: Tree) -> Formula:
        """A value, a condition or a constraint."""
        if isinstance(tree, str):
            return number(tree)
        op, *rest = tree
        if op == "index":
            return values_of([self.indices[rest[0]]])[0]
        if op in ("param", "var"):
            return Formula("entry", self.each(rest[1:]), self.symbols[rest[0]])
        if op in ("card", "within"):
            return build(op, *self.sets(rest))
        if op == "in":
            return self.membership(self.each(rest[0]), rest[1])
        if op in BINDERS:
            domain, inner = self.domain(rest[0])
            return domain.around(BINDERS[op], inner.read(rest[1]))
        if op in ("min over", "max over", "prod"):
            domain, inner = self.domain(rest[0])
            return Formula(op, (as_set(domain), inner.read(rest[1])), indices=domain.indices)
        if op == "text":
            raise unsupported("a string")
        return operation(op, self.each(rest))

    def membership(self, at: Sequence[Formula], tree: Tree) -> Formula:
        if tree[0] == "domain":
            domain = self.domain(tree[1])[0]
            if not is_product(domain) or domain.indices != domain.subscripts:
                return substituted(domain.guard, placed(domain.indices, at))
        return member(at, self.set(tree, len(at)))

    def sets(self, trees: Sequence[Tree], places: int = 1) -> list[Formula]:
        """Sets of one dimension. An empty list takes that of the others, or else has so many `places`."""
        stated = [self.set(tree, places) for tree in trees]
        places = next((dimension(each) for each in stated if each.args or each.op != "listed"), places)
        return [each if dimension(each) == places else self.set(t, places) for t, each in zip(trees, stated)]

    def set(self, tree: Tree, places: int = 1) -> Formula:
        op, *rest = tree
        if op == "set":
            return Formula("entry", self.each(rest[1:]), self.symbols[rest[0]])
        if op == "range":
            if rest[2:] not in ([], ["1"]):
                raise unsupported("a range with a step")
            return build(op, *self.each(rest[:2]))
        if op == "list":
            tuples = tuple(build("tuple", *self.each(one)) for one in rest)
            return Formula("listed", tuples, len(rest[0]) if rest else places)
        if op == "domain":
            domain = self.domain(rest[0])[0]
            if domain.indices != domain.subscripts:
                raise unsupported("a slice as a set")
            return as_set(domain)
        if op == "setof":
            domain, inner = self.domain(rest[0])
            images = inner.each(rest[1])
            if not set(values_of(domain.indices)) <= set(images):
                raise unsupported("a `setof` that does not list each of its indices")
            return Formula(op, (as_set(domain), build("tuple", *images)), len(images), domain.indices)
        if op == "cross":
            return build(op, *map(self.set, rest))
        first, second = self.sets(rest[-2:], places)
        if op == "symdiff":
            return build("union", build("diff", first, second), build("diff", second, first))
        if op == "if":
            holds, unused = self.read(rest[0]), tuple(BoundIndex() for _ in range(dimension(first)))
            branches = (first, holds), (second, build("not", holds))
            return build("union", *(Formula("such", branch, indices=unused) for branch in branches))
        return build(op, first, second)

    def domain(self, tree: Tree, condition: Tree = None) -> tuple[Domain, "Scope"]:
        """The domain, restricted by a further `condition`, and the scope within it."""
        scope, entries = self, []
        for entry in tree.get("entries", ()):
            slots = entry.get("slots", ())
            members = scope.set(entry["set"], len(slots) or 1)
            indices = tuple(map(scope.slot, slots)) or tuple(BoundIndex() for _ in range(dimension(members)))
            named = [index for index in indices if index.name and index.fixed is None]
            scope = scope.naming([index.name for index in named], named)
            slices = (build("=", *values_of([index]), index.fixed) for index in indices if index.fixed)
            entries.append(IndexRange(indices, members, conjunction(*slices)))
        holds = conjunction(*scope.each([each for each in (tree.get("if"), condition) if each is not None]))
        if not entries:
            return Domain((), holds), scope
        entries[-1] = replace(entries[-1], condition=conjunction(entries[-1].condition, holds))
        return Domain(tuple(entries)), scope

    def over(self, owner: Json) -> tuple[Domain, "Scope"]:
        """The optional `over` of a statement, a term or a lemma, restricted by its optional `if`."""
        return self.domain(owner.get("over", {}), owner.get("if"))

    def slot(self, tree: Tree) -> BoundIndex:
        if tree[0] == "new":
            return BoundIndex(tree[1])
        return BoundIndex(tree[1] if tree[0] == "index" else "", self.read(tree))


def operation(op: str, args: tuple[Formula, ...]) -> Formula:
    if op in AS_WRITTEN:
        return Formula(op, args)
    if op in FROM_THE_LEFT:
        return reduce(partial(build, op), args)
    match op:
        case "and" | "or":
            return reduce(lambda later, earlier: build(op, earlier, later), reversed(args))
        case "==>":
            return build("implies", build("=", *args[:2]), args[2])
        case "if":
            return Formula("when" if len(args) == 2 else "choose", args)
        case "less":
            return build("max", minus(*args), ZERO)
        case "round":
            return build("floor", build("+", args[0], number("1/2")))
        case "mod":
            return Formula("modulo", args)
        case "div":
            return build("trunc", build("/", *args))
    assert op == "^", op
    digits = args[1].atom
    if args[1].op == "neg" and args[1].args[0].op == "number":
        return operation(op, (build("/", ONE, args[0]), args[1].args[0]))
    if isinstance(digits, str) and digits in map(str, range(MAX_EXPONENT + 1)):
        return Formula(op, args[:1], int(digits))
    return Formula("power", args)


def is_product(domain: Domain) -> bool:
    """Whether none of its sets depends on its indices."""
    return not any(part.atom in domain.indices for entry in domain.entries for part in entry.members.within())


def as_set(domain: Domain) -> Formula:
    """The set of the values of all its indices."""
    if not domain.entries or not is_product(domain):
        raise unsupported("a set, a minimum or a choice whose second index set depends on its first index")
    members = reduce(partial(build, "cross"), (entry.members for entry in domain.entries))
    holds = conjunction(*(entry.condition for entry in domain.entries))
    return members if holds == TRUE else Formula("such", (members, holds), indices=domain.indices)
