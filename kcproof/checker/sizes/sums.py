"""Sums of forms, with the indices removed that an equation fixes or that only count."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from math import comb

from ..budget import spend
from .forms import (
    ONE,
    TESTS,
    Atom,
    Form,
    Monomial,
    compared,
    integral,
    is_whole,
    multiplied,
    negation,
    of,
    opposite,
    replaced,
    stated_whole,
    total,
)


def summed(indices: tuple[Atom, ...], form: Form) -> Form:
    """The sum of the form over these fresh indices, with no index left that a rule below can remove."""
    pending = [(Monomial(indices + m.bound, m.atoms), value) for m, value in form.terms.items()]
    done = []
    while pending:
        monomial, value = pending.pop()
        spend(16 + 4 * len(monomial.atoms) * (1 + len(monomial.bound)))
        rewritten = without_known_wholes(monomial) or without_solved_index(monomial) or counted(monomial)
        if rewritten is None:
            done.append((monomial, value))
        else:
            bound, body = rewritten
            pending += [(Monomial(bound + m.bound, m.atoms), value * v) for m, v in body.terms.items()]
    return Form(done)


Rewritten = tuple[tuple[Atom, ...], Form]  # indices, and what is summed over them


def without(atoms: Iterable[Atom], *dropped: Atom) -> tuple[Atom, ...]:
    return tuple(atom for atom in atoms if atom not in dropped)


def without_known_wholes(monomial: Monomial) -> Rewritten | None:
    """Simplify a test of being whole: if t is whole, then k − t is whole exactly when k is."""
    known = stated_whole(monomial.atoms)
    for atom in monomial.atoms:
        if atom.kind == "integral" and atom.args[0].atom is None:
            simpler = integral(atom.args[0], known)
            if simpler.atom != atom:
                return monomial.bound, simpler * of(*without(monomial.atoms, atom))
    return None


def solved(form: Form, unknown: Atom) -> Form | None:
    """The value of `unknown` at which the form is 0, if only one linear term mentions `unknown`."""
    slope = form.terms.get(Monomial((), (unknown,)))
    if slope is None:
        return None
    rest = form - of(unknown).scaled(slope)
    return None if rest.mentions(unknown) else rest.scaled(-1 / Fraction(slope))


def without_solved_index(monomial: Monomial) -> Rewritten | None:
    """Remove an index that an equation fixes: the sum over k of [k = a]·f(k) is f(a)."""
    for equation in (atom for atom in monomial.atoms if atom.kind == "="):
        for unknown in reversed(monomial.bound):
            if (image := solved(equation.args[0], unknown)) is not None:
                others = without(monomial.atoms, equation)
                return without(monomial.bound, unknown), replaced(others, {unknown: image})
    return None


def counted(monomial: Monomial) -> Rewritten | None:
    """One step towards the closed form of a sum of powers of a whole index between whole limits."""
    known = stated_whole(monomial.atoms)
    for k in (k for k in monomial.bound if k in known):
        own = [atom for atom in monomial.atoms if k in atom.inside and atom != k]
        tests = [atom for atom in own if atom.kind != "integral" or atom.args[0].atom != k]
        if any(atom.kind not in TESTS for atom in tests):
            continue
        if unequal := next((atom for atom in tests if atom.kind == "!="), None):
            return monomial.bound, of(*without(monomial.atoms, unequal)) * (ONE - of(opposite(unequal)))
        lower, upper = (limits(tests, k, side, known) for side in (1, -1))
        if not lower or not upper or len(lower) + len(upper) < len(tests):
            continue
        for found, tighter in ((lower, ">="), (upper, "<=")):
            if len(found) > 1:
                (first, a), (second, b) = found[:2]
                case = compared(a, tighter, b)
                keeping = [of(*without(monomial.atoms, dropped)) for dropped in (second, first)]
                return monomial.bound, case * keeping[0] + negation(case) * keeping[1]
        (_, a), (_, b), power = lower[0], upper[0], monomial.atoms.count(k)
        closed_form = compared(a, "<=", b) * (power_sum(b, power) - power_sum(a - ONE, power))
        return without(monomial.bound, k), closed_form * of(*without(monomial.atoms, k, *own))
    return None


def limits(tests: list[Atom], k: Atom, side: int, known: Collection[Atom]) -> list[tuple[Atom, Form]]:
    """The tests that say k ≥ a (for side 1) or k ≤ a (for side −1) with a whole, each with its a."""
    found = []
    for test in tests:
        (form,) = test.args
        if test.kind != "=" and form.terms.get(Monomial((), (k,))) == side and is_whole(form, known):
            limit = solved(form - ONE if test.kind == ">" else form, k)
            found += [] if limit is None else [(test, limit)]
    return found


def power_sum(n: Form, power: int) -> Form:
    """The polynomial in n that is 1^power + … + n^power."""
    sums: list[Form] = []
    for m in range(power + 1):
        lower = total(each.scaled(comb(m + 1, j)) for j, each in enumerate(sums))
        sums.append((multiplied([n + ONE] * (m + 1)) - ONE - lower).scaled(Fraction(1, m + 1)))
    return sums[-1]
