"""The value of an expression of a model: a number, a string or a polynomial; or the members of a set."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

from kcproof.formats.mathprog.arithmetic import (
    INFINITY,
    MINUS_INFINITY,
    Arithmetic,
    DefinedSymbol,
    Quantity,
    UndefinedError,
    Value,
    add,
    every,
    known,
    known_number,
    multiply,
    quantity,
    rounded_logarithm,
    rounded_root,
    some,
)
from kcproof.formats.mathprog.syntax import (
    Element,
    Member,
    Tree,
    dimension_of,
    entry_name,
    located,
    tree_element,
)
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import LimitError
from kcproof.model.numbers import floor, plain, ratio

MAX_MEMBERS = 1_000_000
"""The most members of one set, and the most variables or rows of one model."""

MAX_STEPS = 20_000_000
"""The most members that all the sets and domains of one model may run through, together."""

Indices: TypeAlias = Mapping[str, Element]

Members: TypeAlias = dict[Member, Quantity]
"""Each possible member of a set, with the condition on which it is one. With all the data, that is 1."""

Case: TypeAlias = tuple[Member, Indices, Quantity]
"""A member of a domain, the indices at it, and the condition on which it is one."""

Supply: TypeAlias = Callable[[Tree, Member, Indices], Any]
"""Gives an entry of a declaration: a value, or `Members`. Each entry is asked for once."""

_number = lru_cache(maxsize=4096)(tree_element)


class Evaluator(Arithmetic):
    """Evaluates over the declarations of one model. An entry is computed when it is first needed."""

    has_infinity = False
    """Whether the least of no numbers is Infinity, as in AMPL. In a family it has no value."""

    def __init__(
        self,
        statements: Iterable[Tree],
        supply: Supply,
        defined: dict[DefinedSymbol, str],
        deadline: Deadline = NEVER,
    ) -> None:
        super().__init__(defined)
        self.declarations = {statement["name"]: statement for statement in statements if "name" in statement}
        self.entries: dict[str, dict[Member, Any]] = {name: {} for name in self.declarations}
        self._supply, self._deadline = supply, deadline
        self._steps, self._next_pause = 0, 10_000
        self._slices: dict[tuple[str, Member, tuple[int, ...]], dict[Member, Members]] = {}

    def entry(self, name: str, at: Member) -> Any:
        """An entry of a set, a parameter or a variable."""
        entries = self.entries[name]
        if at not in entries:
            declaration = self.declarations[name]
            indices, guard = self.bind(declaration.get("over"), at, {})
            if not guard:
                raise UndefinedError(f"{entry_name(name, at)} is outside the index set of {name}")
            if guard != 1:
                raise UndefinedError(f"the index set of {name} depends on a parameter with no value")
            entries[at] = self._supply(declaration, at, indices)
        return entries[at]

    def value(self, tree: Tree, indices: Indices) -> Value:
        """A number, a string, or a polynomial in variables and in parameters that have no value."""
        if type(tree) is str:
            return _number(tree)
        op = tree[0]
        if op == "index":
            return indices[tree[1]]
        try:
            if op == "param" or op == "var":
                found: Value = self.entry(tree[1], self.member(tree[2:], indices))
                return found
            return self._operation(tree, indices)
        except (UndefinedError, LimitError) as error:
            raise with_place(error, tree) from None

    def _operation(self, tree: Tree, indices: Indices) -> Value:
        match tree:
            case ["+" | "*" | "neg" as op, *operands]:
                return self.apply(op, [self.value(operand, indices) for operand in operands])
            case ["text", text]:
                return str(text)
            case ["Infinity"]:
                return INFINITY
            case ["card", members]:
                return add(list(self.members(members, indices).values()))
            case ["if", condition, *branches]:
                return self._chosen(self.truth(condition, indices), branches, indices)
            case ["sum" | "prod" | "min over" | "max over" as op, domain, body]:
                terms = [(guard, self.value(body, inner)) for _, inner, guard in self.walk(domain, indices)]
                return self._aggregate(op, terms)
            case ["floor" | "ceil" as op, ["sqrt", operand]]:
                return rounded_root(op, known_number(self.value(operand, indices)))
            case ["floor" | "ceil" as op, ["/", ["log", operand], ["log", base]]]:
                return rounded_logarithm(
                    op, *(known_number(self.value(each, indices)) for each in (operand, base))
                )
            case ["floor" | "ceil" as op, ["log10", operand]]:
                return rounded_logarithm(op, known_number(self.value(operand, indices)), 10)
            case [".lb" | ".ub" as op, ["var", name, *subscripts]]:
                declaration, at = self.declarations[name], self.member(subscripts, indices)
                self.entry(name, at)
                side, absent = ("lower", MINUS_INFINITY) if op == ".lb" else ("upper", INFINITY)
                inner = self.bind(declaration.get("over"), at, {})[0]
                return self.value(declaration[side], inner) if side in declaration else absent
        return self.apply(tree[0], [self.value(operand, indices) for operand in tree[1:]])

    def _chosen(self, holds: Quantity, branches: Sequence[Tree], indices: Indices) -> Value:
        """A branch that cannot be taken is not evaluated."""
        if holds == 1:
            return self.value(branches[0], indices)
        otherwise = self.value(branches[1], indices) if len(branches) == 2 else 0
        if not holds:
            return otherwise
        first = quantity(self.value(branches[0], indices))
        return add([multiply(holds, first), multiply(1 - holds, quantity(otherwise))])

    def _aggregate(self, op: str, terms: Sequence[tuple[Quantity, Value]]) -> Value:
        if op == "sum":
            return add([multiply(guard, quantity(term)) for guard, term in terms])
        if op == "prod":
            return self.apply(
                "*", [add([multiply(guard, quantity(term)), 1 - guard]) for guard, term in terms]
            )
        if not terms and not self.has_infinity:
            raise UndefinedError(f"the set of this {op[:3]} is empty")
        if any(guard != 1 for guard, _ in terms):
            raise UndefinedError(f"the set of this {op[:3]} depends on a parameter with no value")
        return self.apply(op[:3], [term for _, term in terms])

    def member(self, values: Sequence[Tree], indices: Indices) -> Member:
        """The elements that these values denote."""
        return tuple([known(self.value(value, indices)) for value in values])

    def truth(self, tree: Tree, indices: Indices) -> Quantity:
        """1 if the condition holds and 0 if not; or a polynomial that is so."""
        match tree:
            case ["in", values, members]:
                return self.contains(members, self.member(values, indices), indices)
            case ["within", inner, outer]:
                return self.within(self.members(inner, indices), outer, indices)
            case ["not", condition]:
                return 1 - self.truth(condition, indices)
            case ["and" | "or" as op, *parts]:
                return (every if op == "and" else some)(self.truth(part, indices) for part in parts)
            case ["exists", domain, body]:
                cases = self.walk(domain, indices)
                return some(multiply(guard, self.truth(body, inner)) for _, inner, guard in cases)
            case ["forall", domain, body]:
                cases = self.walk(domain, indices)
                return 1 - some(multiply(guard, 1 - self.truth(body, inner)) for _, inner, guard in cases)
        return self.compare(tree[0], self.value(tree[1], indices), self.value(tree[2], indices))

    def within(self, members: Members, outer: Tree, indices: Indices) -> Quantity:
        """Whether all these members are in the set `outer`."""
        self._spend(len(members))
        return 1 - some(multiply(guard, 1 - self.contains(outer, m, indices)) for m, guard in members.items())

    def contains(self, tree: Tree, member: Member, indices: Indices) -> Quantity:
        """Whether a set has this member. A range, a product or a domain is not listed for that."""
        match tree:
            case ["range", *limits]:
                start, step, count = self._progression(limits, indices)
                if isinstance(member[0], str):
                    return 0
                position = member[0] - start if step == 1 else ratio(member[0] - start, step)
                return int(0 <= position < count and position == floor(position))
            case ["cross", left, right]:
                cut = dimension_of(left, self.declarations)
                parts = ((left, member[:cut]), (right, member[cut:]))
                return every(self.contains(factor, part, indices) for factor, part in parts)
            case ["domain", domain]:
                return self.bind(domain, member, indices)[1]
            case ["union" | "inter" | "diff" as op, left, right]:
                first, second = self.contains(left, member, indices), self.contains(right, member, indices)
                return (
                    some((first, second))
                    if op == "union"
                    else every((first, second if op == "inter" else 1 - second))
                )
        return self.members(tree, indices).get(member, 0)

    def members(self, tree: Tree, indices: Indices) -> Members:
        """The members of a set, in MathProg's order."""
        try:
            match tree:
                case ["set", name, *subscripts]:
                    found: Members = self.entry(name, self.member(subscripts, indices))
                    return found
                case ["range", *limits]:
                    start, step, count = self._progression(limits, indices)
                    self._spend(_at_most_the_limit(count))
                    return {(plain(start + k * step),): 1 for k in range(count)}
            return _collected(self._possible_members(tree, indices))
        except (UndefinedError, LimitError) as error:
            raise with_place(error, tree) from None

    def _possible_members(self, tree: Tree, indices: Indices) -> Iterator[tuple[Member, Quantity]]:
        match tree:
            case ["list", *members]:
                yield from ((self.member(member, indices), 1) for member in members)
            case ["domain", domain]:
                yield from ((at, guard) for at, _, guard in self.walk(domain, indices))
            case ["setof", domain, values]:
                yield from (
                    (self.member(values, inner), guard) for _, inner, guard in self.walk(domain, indices)
                )
            case ["if", condition, first, second]:
                holds = self.truth(condition, indices)
                for guard, branch in ((holds, first), (1 - holds, second)):
                    if guard:
                        yield from ((m, multiply(guard, g)) for m, g in self.members(branch, indices).items())
            case [op, first, second]:
                left, right = self.members(first, indices), self.members(second, indices)
                self._spend(
                    _at_most_the_limit(len(left) * len(right)) if op == "cross" else len(left) + len(right)
                )
                yield from _combined(op, left, right)

    def _progression(self, limits: Sequence[Tree], indices: Indices) -> tuple[Any, Any, int]:
        """The start, the step and the number of members of a range."""
        start, stop, step, *_ = (*(known_number(self.value(limit, indices)) for limit in limits), 1)
        if not step:
            raise UndefinedError("this range has the step 0")
        return start, step, max(0, floor(stop - start if step == 1 else ratio(stop - start, step)) + 1)

    def walk(self, domain: Tree | None, indices: Indices) -> Iterator[Case]:
        """The members of a domain. With no domain, there is one, which has no subscripts."""
        if domain is None:
            yield (), indices, 1
            return
        condition = domain.get("if")
        for at, inner, guard in self._walk_entries(domain["entries"], ((), indices, 1)):
            if condition is not None:
                guard = every((guard, self.truth(condition, inner)))
            if guard:
                yield at, inner, guard

    def _walk_entries(self, entries: Sequence[Tree], case: Case) -> Iterator[Case]:
        (entry, *rest), (start, indices, outer) = entries, case
        slots = entry.get("slots", ())
        new = [(k, slot[1]) for k, slot in enumerate(slots) if slot[0] == "new"]
        members = (
            self._slice(entry, indices) if len(new) < len(slots) else self.members(entry["set"], indices)
        )
        self._spend(len(members) + 1)
        for member, guard in members.items():
            named = {name: member[k] for k, name in new}
            at = start + (tuple(named.values()) if slots else member)
            inner: Case = (at, {**indices, **named}, guard if outer == 1 else multiply(outer, guard))
            if rest:
                yield from self._walk_entries(rest, inner)
            else:
                yield inner

    def _slice(self, entry: Tree, indices: Indices) -> Members:
        """The members that agree with the slots which hold values. A named set is grouped only once."""
        tree, fixed = entry["set"], {k: slot for k, slot in enumerate(entry["slots"]) if slot[0] != "new"}
        key = (tree[1], self.member(tree[2:], indices), tuple(fixed)) if tree[0] == "set" else None
        groups = self._slices.get(key) if key else None
        if groups is None:
            groups = {}
            for member, guard in self.members(tree, indices).items():
                groups.setdefault(tuple(member[k] for k in fixed), {})[member] = guard
            if key:
                self._slices[key] = groups
        return groups.get(self.member(list(fixed.values()), indices), {})

    def bind(self, domain: Tree | None, at: Member, indices: Indices) -> tuple[Indices, Quantity]:
        """The indices of a domain at these subscripts, and whether the domain has them."""
        if domain is None:
            return indices, 1
        guard: Quantity = 1
        rest = iter(at)
        for entry in domain["entries"]:
            slots = entry.get("slots") or [["new", ""]] * dimension_of(entry["set"], self.declarations)
            member = tuple(
                next(rest) if slot[0] == "new" else known(self.value(slot, indices)) for slot in slots
            )
            guard = multiply(guard, self.contains(entry["set"], member, indices))
            if not guard:
                return indices, 0
            indices = {
                **indices,
                **{slot[1]: e for slot, e in zip(slots, member) if slot[0] == "new" and slot[1]},
            }
        return indices, multiply(guard, self.truth(domain["if"], indices)) if "if" in domain else guard

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > self._next_pause:
            self._next_pause = self._steps + 10_000
            self._deadline.check("expanding the model")
            if self._steps > MAX_STEPS:
                raise LimitError(f"the model runs through more than {MAX_STEPS:,} members; use smaller data")


def with_place(error: Exception, tree: Tree) -> Exception:
    """The error, with the place of `tree` before its message unless it has a place already."""
    if getattr(error, "placed", False) or not hasattr(tree, "place"):
        return error
    placed = type(error)(located(tree, error))
    vars(placed)["placed"] = True
    return placed


def _at_most_the_limit(count: int) -> int:
    if count > MAX_MEMBERS:
        raise LimitError(f"this set has more than {MAX_MEMBERS:,} members; use smaller data")
    return count


def _collected(possible: Iterable[tuple[Member, Quantity]]) -> Members:
    members: Members = {}
    for member, guard in possible:
        if guard:
            members[member] = some((members[member], guard)) if member in members else guard
            _at_most_the_limit(len(members))
    return members


def _combined(op: str, left: Members, right: Members) -> Iterator[tuple[Member, Quantity]]:
    if op == "cross":
        yield from ((a + b, multiply(g, h)) for a, g in left.items() for b, h in right.items())
    elif op == "union":
        yield from (*left.items(), *right.items())
    elif op == "symdiff":
        yield from (*_combined("diff", left, right), *_combined("diff", right, left))
    else:
        for member, guard in left.items():
            other = right.get(member, 0)
            yield member, multiply(guard, other if op == "inter" else 1 - other)
