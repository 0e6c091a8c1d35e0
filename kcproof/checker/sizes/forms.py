"""Forms: linear combinations of sums of products of atoms.

An element of a set is a number, and each sum runs over all numbers. The conditions among its atoms leave
finitely many summands. Every function here returns a form with the value that its docstring states, for all
values of the free indices and all data.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, count, groupby, permutations, product
from math import floor, gcd, lcm
from typing import NamedTuple

from ..budget import length, spend
from ..families.data import number_text

Number = Fraction | int

TESTS = (">=", ">", "=", "!=")  # each compares its argument with 0
CONDITIONS = (*TESTS, "integral", "binary")  # the kinds of atom that are 0 or 1
WHOLE = (*CONDITIONS, "whole", "floor")


class Atom(str):
    """One factor of a product. It is the string that spells it, so atoms compare and sort as strings do.

    `kind` is `index`; a test; `integral`, which is 1 if its argument is whole; `floor`; `inverse`; `text`;
    or `real`, `whole` or `binary`, for a function of the `args` that is known only by its `name`.
    `inside` has the atom itself, and those within it that mention no index of a sum within it.
    """

    kind: str
    name: str
    args: tuple["Form", ...]
    inside: frozenset["Atom"]

    def __new__(cls, kind: str, name: str = "", args: tuple["Form", ...] = ()) -> "Atom":
        listed = ", ".join(map(str, args))
        if kind in TESTS:
            words = f"[{listed} {kind} 0]"
        else:
            words = (name or f"@{kind}") + (f"({listed})" if args else "")
        spend(12 + len(words) // 8)
        atom = super().__new__(cls, words)
        atom.kind, atom.name, atom.args = kind, name, args
        atom.inside = frozenset([atom]).union(*(monomial.inside for arg in args for monomial in arg.terms))
        return atom


class Monomial(NamedTuple):
    """The sum, over the `bound` indices, of the product of the `atoms`, which are in rising order."""

    bound: tuple[Atom, ...]
    atoms: tuple[Atom, ...]

    @property
    def inside(self) -> set[Atom]:
        found = {inner for atom in self.atoms for inner in atom.inside}
        return {atom for atom in found if atom.inside.isdisjoint(self.bound)} if self.bound else found

    def __str__(self) -> str:
        factors = "*".join(self.atoms) or "1"
        return f"sum{{{','.join(self.bound)}}}({factors})" if self.bound else factors


UNIT = Monomial((), ())


class Form:
    """An immutable linear combination of monomials. `terms` maps each to its nonzero coefficient."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Monomial, Number]] = ()) -> None:
        sums: dict[Monomial, Number] = {}
        for monomial, value in terms:
            spend(4 * length(value) ** 2)
            sums[monomial] = sums[monomial] + value if monomial in sums else value
        self.terms = {monomial: value for monomial, value in sums.items() if value}

    def __str__(self) -> str:
        terms = sorted(self.terms.items())
        words = (str(m) if value == 1 else f"{number_text(Fraction(value))}*{m}" for m, value in terms)
        return " + ".join(words) or "0"

    def __add__(self, other: "Form") -> "Form":
        return total((self, other))

    def __neg__(self) -> "Form":
        return self.scaled(-1)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def __mul__(self, other: "Form") -> "Form":
        pairs = product(self.terms.items(), other.terms.items())
        return Form((both, a * b) for (left, a), (right, b) in pairs for both in joined(left, right))

    def scaled(self, factor: Number) -> "Form":
        return Form((monomial, plain(factor * value)) for monomial, value in self.terms.items())

    @property
    def number(self) -> Number | None:
        """The form's value if it is a constant; otherwise None."""
        return self.terms.get(UNIT, 0) if self.terms.keys() <= {UNIT} else None

    @property
    def atom(self) -> Atom | None:
        """The atom, if the form is exactly one atom; otherwise None."""
        if len(self.terms) != 1:
            return None
        ((monomial, value),) = self.terms.items()
        return monomial.atoms[0] if value == 1 and not monomial.bound and len(monomial.atoms) == 1 else None

    @property
    def factors(self) -> frozenset[Atom] | None:
        """The atoms, if the form is exactly a product of conditions; otherwise None."""
        if list(self.terms.values()) != [1]:
            return None
        ((bound, atoms),) = self.terms
        return None if bound or any(atom.kind not in CONDITIONS for atom in atoms) else frozenset(atoms)

    def mentions(self, atom: Atom) -> bool:
        return any(atom in monomial.inside for monomial in self.terms)


def plain(number: Number) -> Number:
    """The number as an `int` if it is whole, which is faster."""
    return number.numerator if number.denominator == 1 else number


def constant(number: Number) -> Form:
    return Form([(UNIT, plain(number))])


ZERO, ONE = constant(0), constant(1)


def of(*atoms: Atom) -> Form:
    """The product of these atoms."""
    return Form((monomial, 1) for monomial in joined(UNIT, Monomial((), atoms)))


def total(forms: Iterable[Form]) -> Form:
    return Form(chain.from_iterable(form.terms.items() for form in forms))


def multiplied(forms: Iterable[Form]) -> Form:
    result = ONE
    for form in forms:
        result *= form
    return result


def joined(left: Monomial, right: Monomial) -> Iterator[Monomial]:
    """The product of two monomials; nothing if it has a test and its opposite. A condition counts once."""
    spend(8 + 2 * len(left.atoms) + 2 * len(right.atoms))
    if left.bound and not right.inside.union(right.bound).isdisjoint(left.bound):
        left = reopened(left)
    if right.bound and not left.inside.isdisjoint(right.bound):
        right = reopened(right)
    atoms = left.atoms + right.atoms
    conditions = {atom for atom in atoms if atom.kind in CONDITIONS}
    if not any(atom.kind == "=" and opposite(atom) in conditions for atom in conditions):
        others = (atom for atom in atoms if atom.kind not in CONDITIONS)
        yield Monomial(left.bound + right.bound, tuple(sorted([*conditions, *others])))


# Indices

_serial = count()


def index(name: str) -> Atom:
    return Atom("index", f"${name}")


def fresh(number: int) -> tuple[Atom, ...]:
    """Indices that no form has yet. Later ones sort after earlier ones."""
    return tuple(index(f"~{next(_serial):012}") for _ in range(number))


def reopened(monomial: Monomial) -> Monomial:
    """The same sum, over fresh indices."""
    bound = fresh(len(monomial.bound))
    return Monomial(bound, renamed(monomial.atoms, monomial.bound, bound))


def renamed(atoms: Iterable[Atom], old: Iterable[Atom], new: Iterable[Atom]) -> tuple[Atom, ...]:
    """The atoms with new indices in place of old ones, in rising order."""
    images = {before: of(after) for before, after in zip(old, new)}

    def one(atom: Atom) -> Atom:
        if atom.inside.isdisjoint(images):
            return atom
        if atom in images:
            return next(iter(images[atom].terms)).atoms[0]
        args = tuple(closed(substituted(arg, images)) for arg in atom.args)
        return Atom(atom.kind, atom.name, tuple(map(signed, args)) if atom.kind in SIGNLESS else args)

    return tuple(sorted(map(one, atoms)))


def orderings(monomial: Monomial) -> Iterator[tuple[Atom, ...]]:
    """The orders of its bound indices that are worth comparing: those sorted by where each index occurs."""

    def places(index: Atom) -> list[tuple[str, int]]:
        named = (atom for atom in monomial.atoms if atom.args and index in atom.inside)
        return sorted(
            (atom.name, k) for atom in named for k, arg in enumerate(atom.args) if arg.atom == index
        )

    ties = [tuple(tie) for _, tie in groupby(sorted(monomial.bound, key=places), places)]

    def orders(rest: list[tuple[Atom, ...]]) -> Iterator[tuple[Atom, ...]]:
        if not rest:
            yield ()
            return
        for first in permutations(rest[0]):
            spend(16)
            yield from (first + later for later in orders(rest[1:]))

    return orders(ties)


def standard_indices(monomial: Monomial) -> tuple[Atom, ...]:
    """Names for its bound indices that depend only on their number, and that are not free in it."""
    free = monomial.inside
    choices = (tuple(index(f"{level}.{k}") for k in range(len(monomial.bound))) for level in count())
    return next(names for names in choices if free.isdisjoint(names))


def closed(form: Form) -> Form:
    """The same form with standard names for its bound indices, so that equal arguments are spelt alike."""

    def standard(monomial: Monomial) -> Monomial:
        names = standard_indices(monomial)
        return Monomial(names, min(renamed(monomial.atoms, order, names) for order in orderings(monomial)))

    if not any(monomial.bound for monomial in form.terms):
        return form
    return Form((standard(m) if m.bound else m, value) for m, value in form.terms.items())


def substituted(form: Form, images: Mapping[Atom, Form]) -> Form:
    """The form with each free atom in `images` replaced by its image, all at the same time."""
    parts = []
    for monomial, value in form.terms.items():
        if monomial.inside.isdisjoint(images):
            parts.append(Form([(monomial, value)]))
        elif monomial.bound:
            bound, atoms = reopened(monomial)
            body = replaced(atoms, images).terms.items()
            parts.append(Form((Monomial(bound + m.bound, m.atoms), value * v) for m, v in body))
        else:
            parts.append(replaced(monomial.atoms, images).scaled(value))
    return total(parts)


def replaced(atoms: Iterable[Atom], images: Mapping[Atom, Form]) -> Form:
    """The product of the atoms, with each free atom in `images` replaced by its image."""
    same, changed = [], []
    for atom in atoms:
        if atom.inside.isdisjoint(images):
            same.append(atom)
        elif atom in images:
            changed.append(images[atom])
        else:
            changed.append(applied(atom.kind, atom.name, *(substituted(arg, images) for arg in atom.args)))
    return multiplied([*changed, of(*same)])


# Atoms

SIGNLESS = ("=", "!=", "integral")  # these say the same of p and of −p


def applied(kind: str, name: str, *args: Form) -> Form:
    """The atom of this kind at these arguments. A condition within them is taken outside, as two cases."""
    inner = (
        atom
        for arg in args
        for monomial in arg.terms
        for atom in monomial.atoms
        if atom.kind in CONDITIONS and atom.inside.isdisjoint(monomial.bound)
    )
    condition = min(inner, default=None)
    if condition is None:
        return simplified(kind, name, tuple(map(closed, args)))
    spend(64)
    yes, no = (applied(kind, name, *(decided(arg, condition, truth) for arg in args)) for truth in (1, 0))
    return yes if yes.terms == no.terms else of(condition) * yes + negation(of(condition)) * no


def decided(form: Form, condition: Atom, truth: int) -> Form:
    """The form's value where the condition is 1 or 0, as `truth` says."""
    values = (
        {condition: truth, opposite(condition): 1 - truth} if condition.kind in TESTS else {condition: truth}
    )
    return Form(
        (Monomial(bound, tuple(atom for atom in atoms if atom not in values)), value)
        for (bound, atoms), value in (
            (reopened(m) if not condition.inside.isdisjoint(m.bound) else m, v) for m, v in form.terms.items()
        )
        if all(values.get(atom, 1) for atom in atoms)
    )


def simplified(kind: str, name: str, args: tuple[Form, ...]) -> Form:
    """The atom, or its value if the arguments show that."""
    if kind in TESTS:
        return tested(kind, args[0])
    if kind == "integral":
        return integral(args[0])
    number = args[0].number if args else None
    if kind == "floor" and number is not None:
        return constant(floor(number))
    if kind == "floor" and is_whole(args[0]):
        return args[0]
    if kind == "inverse" and number is not None:
        return constant(1 / Fraction(number) if number else 0)
    return of(Atom(kind, name, args))


def tested(kind: str, form: Form) -> Form:
    if (number := form.number) is not None:
        return constant(int({">=": number >= 0, ">": number > 0, "=": number == 0, "!=": number != 0}[kind]))
    values = form.terms.values()
    spend(sum(map(length, values)) ** 2)
    factor = Fraction(lcm(*(v.denominator for v in values)), gcd(*(v.numerator for v in values)))
    form = form if factor == 1 else form.scaled(factor)
    if kind in SIGNLESS and sorted(form.terms.values()) == [-1, 1] and all(map(is_text, form.terms)):
        return ONE if kind == "!=" else ZERO
    return of(Atom(kind, "", (signed(form) if kind in SIGNLESS else form,)))


def is_text(monomial: Monomial) -> bool:
    return not monomial.bound and [atom.kind for atom in monomial.atoms] == ["text"]


def signed(form: Form) -> Form:
    """The form or its negative: the one whose last monomial has a positive coefficient."""
    return form if not form.terms or form.terms[max(form.terms)] > 0 else -form


def compared(left: Form, relation: str, right: Form) -> Form:
    """1 if the comparison holds, and otherwise 0."""
    if relation in ("<", "<="):
        return applied(relation.replace("<", ">"), "", right - left)
    return applied(relation, "", left - right)


def opposite(test: Atom) -> Atom:
    if test.kind in ("=", "!="):
        return Atom("=" if test.kind == "!=" else "!=", "", test.args)
    return Atom(">" if test.kind == ">=" else ">=", "", (-test.args[0],))


def negation(condition: Form) -> Form:
    """1 − condition."""
    atom = condition.atom
    return of(opposite(atom)) if atom is not None and atom.kind in TESTS else ONE - condition


def either(first: Form, second: Form) -> Form:
    return first + negation(first) * second


# Whole numbers


def stated_whole(atoms: Iterable[Atom]) -> frozenset[Atom]:
    """The atoms that are whole wherever the product of these is not 0."""
    stated = (atom.args[0].atom for atom in atoms if atom.kind == "integral")
    return frozenset(atom for atom in stated if atom is not None)


def is_whole_monomial(monomial: Monomial, known: Collection[Atom] = ()) -> bool:
    own = stated_whole(monomial.atoms)
    return all(
        atom.kind in WHOLE or atom in own or (atom in known and atom.inside.isdisjoint(monomial.bound))
        for atom in monomial.atoms
    )


def is_whole(form: Form, known: Collection[Atom] = ()) -> bool:
    """Whether the form's terms alone show it to be an integer, given that the `known` atoms are."""
    return all(value.denominator == 1 and is_whole_monomial(m, known) for m, value in form.terms.items())


def integral(form: Form, known: Collection[Atom] = ()) -> Form:
    """1 if the form is whole, and otherwise 0, if the `known` atoms are whole."""
    rest = Form((m, v) for m, v in form.terms.items() if v.denominator > 1 or not is_whole_monomial(m, known))
    if rest.number is not None:
        return ZERO if rest.terms else ONE
    return of(Atom("integral", "", (signed(rest),)))
