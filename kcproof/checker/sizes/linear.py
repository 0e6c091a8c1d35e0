"""Linear arithmetic on tests, by Fourier–Motzkin elimination. Each monomial counts as one unknown."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from math import gcd
from typing import NamedTuple

from ..budget import length, spend
from .forms import CONDITIONS, ONE, UNIT, Atom, Form, Monomial, is_whole_monomial


class Inequality(NamedTuple):
    """The sum of the `slopes` times their unknowns, plus the `offset`, is ≥ 0, or > 0 if `strict`."""

    slopes: tuple[tuple[Monomial, int], ...]
    offset: int
    strict: bool


Implication = tuple[
    frozenset[Atom], frozenset[Atom]
]  # where all of the first are 1, so are all of the second


@dataclass
class Background:
    """What holds everywhere: some `tests`, and `bounds` such as (">=", 0) on every entry of a name.

    For a parameter that is declared `in` a set, `memberships` gives what that says of an entry.
    """

    tests: list[Atom] = field(default_factory=list)
    bounds: dict[str, list[tuple[str, Form]]] = field(default_factory=dict)
    memberships: dict[str, Callable[[Atom], Iterable[Implication]]] = field(default_factory=dict)
    _implied: dict[Atom, frozenset[Inequality]] = field(default_factory=dict)

    def may_hold(self, tests: Iterable[Atom], whole: frozenset[Atom]) -> bool:
        """False only if the tests cannot all hold while the `whole` atoms are whole. It ignores `!=`."""
        rows = set().union(*map(self.implied, [*tests, *self.tests]))
        return is_consistent(rows, whole)

    def implied(self, test: Atom) -> frozenset[Inequality]:
        """The inequalities of a test, and what is known of its unknowns."""
        if test not in self._implied:
            rows = set(inequalities(test.kind, test.args[0]))
            for monomial in test.args[0].terms:
                rows.update(self.known_of(monomial))
            self._implied[test] = frozenset(rows)
        return self._implied[test]

    def known_of(self, monomial: Monomial) -> Iterator[Inequality]:
        form = Form([(monomial, 1)])
        if all(self.has_sign(atom, ">=") for atom in monomial.atoms):
            positive = not monomial.bound and all(self.has_sign(atom, ">") for atom in monomial.atoms)
            yield from inequalities(">" if positive else ">=", form)
        if (atom := form.atom) is None:
            return
        for relation, bound in self.bounds.get(atom.name, ()):
            slack = bound - form if relation in ("<", "<=") else form - bound
            yield from inequalities(relation.replace("<", ">"), slack)
        if atom.kind == "floor":
            yield from inequalities(">=", atom.args[0] - form)
            yield from inequalities(">", form + ONE - atom.args[0])
            for inner in atom.args[0].terms:
                yield from self.known_of(inner)

    def has_sign(self, atom: Atom, sign: str) -> bool:
        """Whether the atom is always ≥ 0, or always > 0, as `sign` asks."""
        lower = ((r, bound.number) for r, bound in self.bounds.get(atom.name, ()) if r in (">", ">="))
        if any(b is not None and (b > 0 or (b == 0 and sign in (r, ">="))) for r, b in lower):
            return True
        if atom.name == "@power":
            return (atom.args[0].number or 0) > 0
        return sign == ">=" and atom.kind in CONDITIONS


def inequalities(kind: str, form: Form) -> Iterator[Inequality]:
    """The inequalities that state `form kind 0`. There are none for `!=`."""
    scale = 1
    for value in form.terms.values():
        scale *= (value * scale).denominator
    for sign in {">=": (1,), ">": (1,), "=": (1, -1), "!=": ()}[kind]:
        terms = {monomial: int(sign * scale * value) for monomial, value in form.terms.items()}
        offset = terms.pop(UNIT, 0)
        yield Inequality(tuple(sorted(terms.items())), offset, kind == ">")


def is_consistent(given: set[Inequality], whole: frozenset[Atom]) -> bool:
    unknowns = {monomial for row in given for monomial, _ in row.slopes}
    integers = {monomial for monomial in unknowns if is_whole_monomial(monomial, whole)}
    rows = {tightened(row, integers) for row in given}
    while True:
        spend(8 + 4 * sum(len(row.slopes) for row in rows))
        if any(not slopes and (offset < 0 or (strict and offset == 0)) for slopes, offset, strict in rows):
            return False
        sides: dict[Monomial, tuple[list[Inequality], list[Inequality]]] = {}
        for row in rows:
            for monomial, slope in row.slopes:
                sides.setdefault(monomial, ([], []))[slope < 0].append(row)
        if not sides:
            return True
        # Unknowns that need not be whole go first, so that what they leave can be rounded.
        unknown = min(sides, key=lambda m: (m in integers, len(sides[m][0]) * len(sides[m][1]), m))
        lower, upper = sides[unknown]
        rows.difference_update(lower, upper)
        rows.update(tightened(eliminated(a, b, unknown), integers) for a in lower for b in upper)


def eliminated(lower: Inequality, upper: Inequality, unknown: Monomial) -> Inequality:
    """The sum of positive multiples of the two that does not have this unknown."""
    first, second = dict(lower.slopes), dict(upper.slopes)
    a, b = -second[unknown], first[unknown]
    spend(8 + 4 * (len(first) + len(second)) * length(a) * length(b))
    slopes = {m: a * first.get(m, 0) + b * second.get(m, 0) for m in first.keys() | second.keys()}
    kept = tuple(sorted((monomial, slope) for monomial, slope in slopes.items() if slope))
    return Inequality(kept, a * lower.offset + b * upper.offset, lower.strict or upper.strict)


def tightened(row: Inequality, integers: set[Monomial]) -> Inequality:
    """The inequality in lowest terms, and rounded if all of its unknowns are whole."""
    slopes, offset, strict = row
    if not slopes:
        return row
    divisor = gcd(*(slope for _, slope in slopes))
    if all(monomial in integers for monomial, _ in slopes):
        offset, strict = offset - strict, False
    else:
        divisor = gcd(divisor, offset)
    return Inequality(tuple((m, slope // divisor) for m, slope in slopes), offset // divisor, strict)
