"""What a proof may cite, in the normal form: rows, bounds, assumptions, and what defines each symbol."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from kcproof.claims.sizes.expressions import (
    TRUE,
    all_of,
    conjuncts,
    domain_of,
    minus,
    negation,
    number_of,
    substitute,
)
from kcproof.claims.sizes.lowering import Lowering
from kcproof.claims.sizes.sets import Binding
from kcproof.claims.sizes.sums import (
    ONE,
    Index,
    Sum,
    Symbol,
    collected,
    complement,
    constant,
    entry,
    has_variables,
    is_whole,
    summed,
    symbols_in,
    times,
)
from kcproof.formats.mathprog.syntax import Tree, dimension_of

Role: TypeAlias = Literal["cited", "known", "condition", "multiplier"]
DENIAL = {"denial": True}
COMPARISONS = ("<", "<=", "=", ">=", ">")


@dataclass(frozen=True, eq=False)
class Fact:
    """A fact that a term may cite: for all `indices`, `body` ≥ 0, or `body` = 0 for an `equation`.

    By its `role`, the `tree` is a citation, a condition, or a value of any sign that multiplies an equation.
    A fact that is `known` to the checker is not written.
    """

    number: int
    role: Role
    tree: Tree
    indices: tuple[Index, ...]
    guard: Sum
    """1 where the fact applies. Elsewhere `body` is 0."""
    body: Sum
    equation: bool = False
    strict: bool = False
    rounded: bool = False
    """Whether the search uses the rounded form of this strict fact in its place, except as a scale."""
    simplifies: bool = False
    """Whether it is an equation that only removes things, so that any multiple of it is worth having."""
    counted: Sum = ()
    """If it gives the value of a count, that count. The fact is used only to get rid of it."""

    @cached_property
    def has_variables(self) -> bool:
        return has_variables(self.body)

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset(symbols_in(self.body))

    @cached_property
    def is_denial(self) -> bool:
        return self.tree in (DENIAL, {"rounded": DENIAL})

    @cached_property
    def is_product(self) -> bool:
        """Whether it is a single product, such as x >= 0."""
        return len(self.body) == 1 and not self.body[0].bound


@dataclass(frozen=True)
class Part:
    """One comparison of a row, a bound or an assumption, for all `indices` that meet `condition`."""

    reference: Tree
    indices: tuple[Index, ...]
    domain: Tree
    condition: Tree
    comparison: Tree
    subsets: tuple[tuple[int, Tree], ...] = ()
    """The subscripts that number subsets, with their places. They are parameters, and not indices."""

    @staticmethod
    def over(binding: Binding, comparison: Tree, reference: Tree = None) -> "Part":
        """The comparison throughout a domain. A lemma has no `reference`."""
        return Part(reference, binding.indices, binding.domain, binding.condition, comparison)

    @property
    def subscripts(self) -> list[Tree]:
        subscripts = [index.tree for index in self.indices]
        for place, number in self.subsets:
            subscripts.insert(place, number)
        return subscripts


def slack_of(comparison: Tree) -> Tree:
    """The slack of a comparison: the expression that is ≥ 0, or is 0, if the comparison holds."""
    op, a, b = comparison
    return minus(b, a) if op in ("<", "<=") else minus(a, b)


def as_equation(condition: Tree) -> Tree:
    """The equation that says that a condition holds."""
    return ["=", ["if", condition, "1"], "1"]


def cited_at(reference: Tree, values: Iterable[Tree]) -> Tree:
    """A citation with subscripts."""
    at = list(values)
    return reference | ({"at": at} if at else {})


class FactMaker:
    """Makes the facts of one vocabulary, and numbers them."""

    def __init__(self, lowering: Lowering) -> None:
        self.lowering = lowering
        self.vocabulary = lowering.vocabulary
        self.numbered: list[Fact] = []
        self._of_symbols: dict[Symbol, list[Fact]] = {}
        self._factors: dict[tuple[int, bool], Fact] = {}
        self._totals: dict[tuple[Symbol, int], Fact] = {}

    def add(self, draft: Fact) -> Fact:
        self.numbered.append(replace(draft, number=len(self.numbered)))
        return self.numbered[-1]

    def known(self, indices: Sequence[Index], zero: Sum, simplifies: bool = False) -> Fact:
        """An equation that the checker knows without a citation."""
        return self.add(
            Fact(0, "known", None, tuple(indices), ONE, zero, equation=True, simplifies=simplifies)
        )

    def stated(
        self,
        citation: Tree,
        indices: Sequence[Index],
        condition: Tree,
        comparison: Tree,
        simplifies: bool = False,
    ) -> list[Fact]:
        """The fact that a comparison holds under a condition. If it can be rounded, that is a second fact."""
        guard, slack = self.lowering.condition(condition), self.lowering.value(slack_of(comparison))
        strict = comparison[0] in ("<", ">")
        body = collected(times(guard, slack))
        draft = Fact(0, "cited", citation, tuple(indices), guard, body, comparison[0] == "=", strict)
        if not (strict and is_whole(slack)):
            return [self.add(replace(draft, simplifies=simplifies))]
        less_one = collected(times(guard, slack + constant(-1)))
        rounded = replace(draft, tree={"rounded": citation}, body=less_one, strict=False)
        return [self.add(replace(draft, rounded=True)), self.add(rounded)]

    def of_part(self, part: Part) -> list[Fact]:
        """The facts that a part gives.

        A comparison of positions is used as a condition, and not by its slack.
        """
        citation, comparison = cited_at(part.reference, part.subscripts), part.comparison
        if self.compares_positions(comparison):
            return [self.truth_of(part)] if part.indices else []
        return self.stated(citation, part.indices, part.condition, comparison)

    def truth_of(self, part: Part) -> Fact:
        """The fact that a part's comparison passes as a test."""
        citation = {"truth": cited_at(part.reference, part.subscripts)}
        return self.stated(citation, part.indices, part.condition, as_equation(part.comparison))[0]

    def compares_positions(self, comparison: Tree) -> bool:
        return self.lowering.positions.common_sort(*comparison[1:]) is not None

    def parts(self, statement: Tree, reference: Tree) -> list[Part]:
        """The parts of a row, a check, a parameter's `meets`, or a variable's lower or upper bounds."""
        binding, own = self.lowering.sets.any_entry(statement)
        is_binary = statement.get("type") == "binary"
        if "holds" in statement:
            said = [statement["holds"]]
        elif statement["kind"] == "param":
            said = [
                ["in", [own], side] if op == "in" else [op, own, side]
                for op, side in statement.get("meets", ())
            ]
        else:
            side, op, bit = ("lower", ">=", "0") if "lower" in reference else ("upper", "<=", "1")
            said = [
                [op, own, bound] for bound in [bit] * is_binary + [statement.get(side)] if bound is not None
            ]
        found = self._cut(Part.over(binding, substitute(["and", *said], binding.names), reference))
        return [
            replace(part, reference=reference | ({"part": k} if k else {})) for k, part in enumerate(found)
        ]

    def _cut(self, part: Part) -> Iterator[Part]:
        match part.comparison:
            case ["and", *_]:
                for each in conjuncts(part.comparison):
                    yield from self._cut(replace(part, comparison=each))
            case ["==>", variable, value, inner]:
                condition = all_of([part.condition, ["=", variable, value]])
                yield from self._cut(replace(part, condition=condition, comparison=inner))
            case ["within", a, b]:
                names = [f"m{k}" for k in range(dimension_of(a, self.vocabulary.declared))]
                domain = domain_of([{"slots": [["new", name] for name in names], "set": a}])
                inside = ["in", [["index", name] for name in names], b]
                yield from self._cut(replace(part, comparison=["forall", domain, inside]))
            case ["forall", domain, inner]:
                more = self.lowering.sets.bind(domain)
                indices, condition = part.indices + more.indices, all_of([part.condition, more.condition])
                comparison = substitute(inner, more.names)
                yield from self._cut(Part(part.reference, indices, None, condition, comparison))
            case [op, *_]:
                yield part if op in COMPARISONS else replace(part, comparison=as_equation(part.comparison))

    def about(self, sums: Iterable[Sum]) -> list[Fact]:
        """The facts that define the symbols of some sums, and the symbols of those facts in turn."""
        waiting = list(dict.fromkeys(symbol for total in sums for symbol in symbols_in(total)))
        found: list[Fact] = []
        for symbol in waiting:
            if symbol not in self._of_symbols:
                self._of_symbols[symbol] = [fact for fact in self._defining(symbol) if fact.body]
            for fact in self._of_symbols[symbol]:
                found.append(fact)
                waiting += [each for each in dict.fromkeys(symbols_in(fact.body)) if each not in waiting]
        return found

    def _defining(self, symbol: Symbol) -> Iterator[Fact]:
        tree, at = symbol.tree, symbol.indices
        if symbol.is_function or tree[0] == "next":
            yield self.total(symbol, len(at) - 1)
            yield from [self.total(symbol, 0)] if tree[0] == "next" else self._value_of_function(symbol)
        elif tree[0] in ("<=", "=") and tree[1][0] != "mod":
            for test in [tree] if tree[0] == "=" else [tree, negation(tree)]:
                yield from self.stated({"test": test}, at, test, test)
        elif tree[0] in ("floor", "ceil"):
            yield from self._rounding(tree, at)
        elif tree[0] == "/":
            yield from self.stated({"inverse": tree[2]}, at, TRUE, ["=", ["*", tree[2], tree], "1"])
        elif tree[0] in ("min over", "max over"):
            member = self.lowering.sets.bind(tree[1])
            side, op = ("above", ">=") if tree[0] == "min over" else ("below", "<=")
            citation = cited_at({side: tree}, member.subscripts)
            comparison = [op, substitute(tree[2], member.names), tree]
            yield from self.stated(citation, at + member.indices, member.condition, comparison)
        if not symbol.binary:
            square = times(entry(symbol, at), entry(symbol, at))
            yield self.add(Fact(0, "cited", {"square": tree}, at, ONE, square))

    def _rounding(self, tree: Tree, at: tuple[Index, ...]) -> Iterator[Fact]:
        """The two facts of a floor or a ceiling. Those of a quotient are multiplied by its denominator."""
        top, bottom = tree[1][1:] if tree[1][0] == "/" else (tree[1], "1")
        condition = TRUE if (number_of(bottom) or 0) > 0 else [">", bottom, "0"]
        step = "1" if tree[0] == "floor" else "-1"
        near, far = ["*", bottom, tree], ["*", bottom, ["+", tree, step]]
        above, below = (
            ([">=", top, near], ["<", top, far]) if step == "1" else ([">", top, far], ["<=", top, near])
        )
        yield from self.stated({"above": tree}, at, condition, above)
        yield from self.stated({"below": tree}, at, condition, below)

    def _value_of_function(self, symbol: Symbol) -> list[Fact]:
        """For a subscript such as `t - L`, that the index has this value."""
        _, target, value = symbol.tree
        if value[0] != "+" or not self.vocabulary.sorts[symbol.indices[-1].sort].ordered:
            return []
        body = times(entry(symbol, symbol.indices), self.lowering.value(minus(target, value)))
        return [self.known(symbol.indices, collected(body))]

    def total(self, symbol: Symbol, place: int) -> Fact:
        """That a function, or a successor, is 1 for exactly one value of its index in this place."""
        if (symbol, place) not in self._totals:
            others = symbol.indices[:place] + symbol.indices[place + 1 :]
            counted = summed([symbol.indices[place]], entry(symbol, symbol.indices))
            body = counted + constant(-1)
            draft = Fact(0, "known", None, others, ONE, body, equation=True, simplifies=True, counted=counted)
            self._totals[symbol, place] = self.add(draft)
        return self._totals[symbol, place]

    def factor(self, number: int, holds: bool = True) -> Fact:
        """A symbol as a factor: a condition or its opposite, or a multiplier of an equation."""
        if (number, holds) not in self._factors:
            symbol = self.vocabulary.symbols[number]
            body, tree = entry(symbol, symbol.indices), condition_of(symbol, holds)
            role: Role = "condition" if is_literal(symbol) else "multiplier"
            draft = Fact(0, role, tree, symbol.indices, ONE, body if holds else complement(body))
            self._factors[number, holds] = self.add(
                draft if role == "condition" else replace(draft, tree=symbol.tree)
            )
        return self._factors[number, holds]

    def symbol_of(self, factor: Fact) -> Symbol:
        """The symbol that a factor is."""
        return factor.body[0].entries[0][0]


def is_literal(symbol: Symbol) -> bool:
    """Whether a symbol is used as a condition of a term. A binary variable is used through its bounds."""
    return symbol.is_condition or (symbol.binary and not symbol.has_variables)


def condition_of(symbol: Symbol, holds: bool) -> Tree:
    """The condition that a 0/1 symbol is 1, or that it is 0."""
    if not symbol.is_condition:
        return ["=", symbol.tree, "1" if holds else "0"]
    tree = symbol.tree
    if tree[0] == "next":
        tree = ["=", tree[2], ["+", tree[1], "1"]]
    return tree if holds else negation(tree)
