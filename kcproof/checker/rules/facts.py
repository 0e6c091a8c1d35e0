"""What is known in one case of a proof for all data: signs of polynomials, and disjunctions of those.

A certificate cites a fact by its content, and never by its place in a model.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ..budget import spend
from ..families.evaluation import Definition
from ..families.expansion import Fact
from ..families.polynomials import Polynomial, constant, symbol, total
from ..reading import Node, quote

ZERO, ONE = constant(0), constant(1)
FUNCTIONS = ("min", "max", "floor", "ceil", "inverse", "positive")


class Sign(NamedTuple):
    """`polynomial` > 0 if `strict`, and otherwise `polynomial` ≥ 0."""

    polynomial: Polynomial
    strict: bool = False

    @property
    def negation(self) -> "Sign":
        return Sign(-self.polynomial, not self.strict)


Disjunction = frozenset[frozenset[Sign]]  # all signs of some alternative hold


def either(*alternatives: Iterable[Sign]) -> Disjunction:
    return frozenset(map(frozenset, alternatives))


def all_of(*signs: Sign) -> Disjunction:
    return either(signs)


def vanishes(polynomial: Polynomial) -> list[Sign]:
    return [Sign(polynomial), Sign(-polynomial)]


def signs_of(facts: Iterable[Fact]) -> Iterator[Sign]:
    """The signs that the facts state. An equation gives two."""
    for fact in facts:
        if fact.relation == "=":
            yield from vanishes(fact.polynomial)
        else:
            yield Sign(fact.polynomial, fact.relation == ">")


class Known:
    """The facts of the present case, and the symbols that are `whole`: their values are integers."""

    def __init__(self, whole: Iterable[str], definitions: Mapping[Definition, str]) -> None:
        self.whole = set(whole)
        self._added: list[Sign | Disjunction] = []
        self._counts: Counter[Sign | Disjunction] = Counter()
        spend(len(self.whole))
        for definition, name in definitions.items():
            self._define(definition, name)

    def _define(self, definition: Definition, name: str) -> None:
        for fact in defining_facts(definition, symbol(name)):
            self.add(fact)
        picks_whole = definition.op in ("min", "max") and all(map(self.is_whole, definition.arguments))
        if picks_whole or definition.op in ("floor", "ceil", "positive"):
            self.whole.add(name)

    @property
    def count(self) -> int:
        return len(self._added)

    def add(self, fact: Disjunction) -> None:
        """Add a fact. If it has only one alternative, each sign in that is added too."""
        signs = next(iter(fact)) if len(fact) == 1 else ()
        for each in (fact, *signs):
            spend(4)
            self._added.append(each)
            self._counts[each] += 1

    def forget_after(self, count: int) -> None:
        while len(self._added) > count:
            self._counts[self._added.pop()] -= 1

    def has(self, sign: Sign) -> bool:
        """Whether the sign is known: by a constant's value, as a fact, or from the strict version of it."""
        value = sign.polynomial.value
        if value is not None and (value > 0 or (value == 0 and not sign.strict)):
            return True
        return self._counts[sign] > 0 or self._counts[Sign(sign.polynomial, True)] > 0

    def is_positive(self, polynomial: Polynomial) -> bool:
        return self.has(Sign(polynomial, True))

    def is_zero(self, polynomial: Polynomial) -> bool:
        return all(map(self.has, vanishes(polynomial)))

    def holds(self, fact: Disjunction) -> bool:
        """Whether the disjunction itself is known, or all signs of one alternative are."""
        return self._counts[fact] > 0 or any(all(map(self.has, signs)) for signs in fact)

    def is_whole(self, polynomial: Polynomial) -> bool:
        """Whether it has integer coefficients, and whole symbols only."""
        spend(polynomial.size)
        integral = all(value.denominator == 1 for value in polynomial.terms.values())
        return integral and polynomial.symbols <= self.whole


def defining_facts(definition: Definition, value: Polynomial) -> list[Disjunction]:
    """What holds if `value` is that function of its arguments. The inverse of 0 may be any number."""
    if definition.op in ("min", "max"):
        gaps = [value - each if definition.op == "max" else each - value for each in definition.arguments]
        return [all_of(*map(Sign, gaps)), either(*([Sign(-gap)] for gap in gaps))]
    (argument,) = definition.arguments
    if definition.op in ("floor", "ceil"):
        gap = argument - value if definition.op == "floor" else value - argument
        return [all_of(Sign(gap), Sign(ONE - gap, True))]
    if definition.op == "positive":
        return [either([Sign(argument, True), *vanishes(value - ONE)], [Sign(-argument), *vanishes(value)])]
    return [either(vanishes(argument), vanishes(argument * value - ONE))]


@dataclass(frozen=True)
class Table:
    """The polynomials of one proof. Its steps refer to them by position."""

    polynomials: list[Polynomial]

    def polynomial(self, node: Node) -> Polynomial:
        return self.polynomials[node.index(len(self.polynomials))]

    def sign(self, node: Node) -> Sign:
        position, relation = node.items(2)
        return Sign(self.polynomial(position), relation.choice(">=", ">") == ">")

    def alternatives(self, node: Node) -> list[list[Sign]]:
        return [[self.sign(entry) for entry in signs.items()] for signs in node.items()]


def read_polynomial(node: Node, symbols: Mapping[str, str]) -> Polynomial:
    """A list of terms, each a number and then names. `symbols` has the symbol that each name stands for."""
    terms = []
    for term in node.items():
        entries = term.items()
        term.require(bool(entries), "expected a number, and then the names of its factors")
        for name in entries[1:]:
            name.require(name.text() in symbols, f"there is no symbol {quote(name.value)}")
        monomial = tuple(sorted(symbols[name.value] for name in entries[1:]))
        terms.append(Polynomial({monomial: entries[0].number()}))
    return total(terms)


def read_definitions(node: Node, symbols: dict[str, str], definitions: dict[Definition, str]) -> None:
    """Add the certificate's names to `symbols`, and to `definitions` each function that it lacks."""
    for entry in node.items():
        name = entry.only("name", "is", "of")["name"].text()
        entry["name"].require(name not in symbols, "this name is taken")
        function = entry["is"].choice(*FUNCTIONS)
        listed = entry["of"].items(None if function in ("min", "max") else 1)
        entry["of"].require(bool(listed), "expected an argument")
        definition = Definition(function, frozenset(read_polynomial(each, symbols) for each in listed))
        symbols[name] = definitions.setdefault(definition, f"#{len(definitions) + 1}")
