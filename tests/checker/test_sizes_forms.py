"""Forms, below the level of a certificate: spelling, the capture of indices, and linear arithmetic."""

from fractions import Fraction
from itertools import product

import pytest

from kcproof.checker.families.syntax import Domain, Expression, Parameter
from kcproof.checker.sizes.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    applied,
    closed,
    compared,
    constant,
    decided,
    index,
    integral,
    is_whole,
    of,
    renamed,
    substituted,
)
from kcproof.checker.sizes.identity import anchored, leftover, pivot
from kcproof.checker.sizes.linear import Background
from kcproof.checker.sizes.setting import constant_bounds
from kcproof.checker.sizes.sums import counted, summed


def indices(*names):
    return [of(index(name)) for name in names]


def real(name, *at):
    return applied("real", name, *at)


def member(*at):
    return applied("binary", "V", *at)


def whole(form):
    return applied("integral", "", form)


def over(*parts):
    """The sum over the indices, which come first, of the last part. No rule is applied to it."""
    *bound, body = parts
    names = tuple(each.atom for each in bound)
    return Form((Monomial(names + m.bound, m.atoms), value) for m, value in body.terms.items())


def same(first, second):
    return closed(first).terms == closed(second).terms


def test_different_forms_are_spelt_differently():
    i, j = indices("i", "j")
    a, b = real("a"), real("b")
    forms = [
        ZERO,
        ONE,
        a,
        a.scaled(2),
        a + ONE,
        a + b,
        a * b,
        real("a", ONE),
        real("a", ZERO),
        real("a", a, b),
    ]
    forms += [applied(kind, "", a) for kind in (">=", ">", "=", "!=", "integral", "floor", "inverse")]
    forms += [
        member(i, j),
        over(i, member(i, j)),
        over(j, member(i, j)),
        over(i, j, member(i, j)),
        real("i"),
        i,
    ]
    assert len(set(map(str, forms))) == len(forms)
    spelt = str(a.scaled(2) + ONE + over(i, member(i) * compared(i, ">", b)))
    assert (spelt, str(ZERO)) == ("1 + 2*a + sum{$i}(V($i)*[$i + -1*b > 0])", "0")


def test_only_a_bare_atom_is_an_atom_and_only_conditions_are_factors():
    (i,), a = indices("i"), real("a")
    c = member(a)
    others = [ZERO, c.scaled(2), -c, c.scaled(Fraction(1, 2)), c + ONE, over(i, member(i))]
    assert [each.atom for each in (c, c * a, ONE, *others)] == ["V(a)", *[None] * 8]
    assert [each.factors for each in (c, ONE, a, c * a, *others)] == [{"V(a)"}, set(), *[None] * 8]


def test_a_product_names_its_indices_apart():
    i, j, k = indices("i", "j", "k")
    total, other = over(i, member(i) * real("e", i)), over(j, member(j) * real("e", j))
    assert same(total * total, over(j, k, member(j) * member(k) * real("e", j) * real("e", k)))
    assert same(total * member(i), other * member(i)) and same(member(i) * total, other * member(i))
    assert not (compared(i, "=", j) * compared(i, "!=", j)).terms


def test_a_sum_mentions_only_its_free_indices():
    i, j = indices("i", "j")
    total = over(i, member(i, j))
    assert total.mentions(j.atom) and not total.mentions(i.atom) and not total.mentions(member(i, j).atom)


def test_a_substitution_leaves_bound_indices_alone():
    i, j, k, l = indices("i", "j", "k", "l")  # noqa: E741
    total = over(i, member(i) * i * j).scaled(5)
    assert same(substituted(total, {i.atom: k}), total)
    assert same(substituted(total, {j.atom: i.scaled(3), i.atom: l}), over(k, member(k) * k * i).scaled(15))
    assert same(
        substituted(total, {j.atom: over(i, member(i))}), over(k, l, member(k) * member(l) * k).scaled(5)
    )


def test_a_standard_name_captures_no_free_index():
    i, taken = indices("i", "0.0")
    assert closed(over(i, member(i, taken))).mentions(taken.atom)


def test_a_condition_is_decided_only_where_its_indices_are_free():
    (i,), a = indices("i"), real("a")
    total = over(i, member(i))
    assert same(decided(total + a * member(i), member(i).atom, 0), total)
    assert same(decided(total + a * member(i), member(i).atom, 1), total + a)
    test = compared(a, ">", ZERO)
    assert same(decided(test + a * compared(a, "<=", ZERO), test.atom, 0), a)


def test_a_renaming_spells_atoms_as_they_would_be_written():
    i, j = indices("i", "j")

    def atoms(first, second):
        tests = (compared(first, op, second.scaled(2)) for op in ("=", ">"))
        ((_, found),) = (next(tests) * next(tests) * member(first) * member(second) * first).terms
        return found

    assert renamed(atoms(i, j), [i.atom, j.atom], [j.atom, i.atom]) == atoms(j, i)


def test_an_index_that_is_known_whole_is_not_the_bound_one_of_its_name():
    (i,) = indices("i")
    assert is_whole(i, [i.atom]) and not is_whole(over(i, member(i) * i), [i.atom])
    assert same(integral(i + ONE, [i.atom]), ONE) and same(integral(constant(Fraction(1, 2))), ZERO)


def test_a_pivot_is_an_atom_that_stands_alone():
    (i,), a, b = indices("i"), real("a"), real("b")
    assert pivot(compared(a * b, "=", ONE).atom) is None
    assert pivot(compared(over(i, member(i)), "=", ONE).atom) is None
    deepest, value = pivot(compared(real("e", a), "=", b.scaled(2)).atom)
    assert deepest == "e(a)" and same(value, b.scaled(2))


@pytest.mark.parametrize(
    "limits",
    [
        lambda k, a, n: compared(k, ">=", ONE) * compared(k, "<=", n),
        lambda k, a, n: whole(k) * compared(k, ">=", ONE) * compared(k, "<=", a),
        lambda k, a, n: whole(k) * compared(k, ">=", ONE) * compared(k.scaled(2), "<=", n),
        lambda k, a, n: whole(k) * compared(k, "=", k * n) * compared(k, "<=", n) * compared(k, ">=", ONE),
        lambda k, a, n: whole(k) * compared(k, "=", n) * compared(k, ">=", ONE),
        lambda k, a, n: whole(k) * compared(k, "=", n) * compared(k, "<=", n),
        lambda k, a, n: whole(k) * compared(k, "<=", k * k) * compared(k, "<=", n),
        lambda k, a, n: whole(k) * compared(k, ">=", ONE),
        lambda k, a, n: whole(k) * compared(k, "<=", n),
    ],
)
def test_only_a_whole_index_between_whole_limits_is_counted(limits):
    (k,) = indices("k")
    (monomial,) = over(k, limits(k, real("a"), applied("whole", "n"))).terms
    assert counted(monomial) is None


def test_a_whole_part_leaves_the_test_that_a_number_is_whole():
    a, b = real("a"), real("b")
    assert same(summed((), whole(a) * whole(b - a)), whole(a) * whole(b))


def test_a_shift_keeps_coefficients():
    i, j = indices("i", "j")
    (shifted,) = over(i, j, member(i + ONE, j - ONE) * i * j).terms
    assert (
        leftover(anchored(shifted) - over(i, j, member(i, j) * (i - ONE) * (j + ONE)), Background()) is None
    )
    scaled = over(i, member(i.scaled(2)) * i).scaled(6) - over(j, member(j) * j).scaled(3)
    assert leftover(scaled, Background()) is None


def test_a_shift_may_show_that_a_sum_is_empty():
    i, j = indices("i", "j")
    twice = i.scaled(2)
    (monomial,) = over(i, j, member(twice, j) * whole(twice) * whole(twice + constant(Fraction(1, 2)))).terms
    assert not anchored(monomial).terms


def test_a_sum_is_the_mean_of_its_namings():
    i, j = indices("i", "j")
    for body in member(i) * member(j), member(i, j), member(i, j) * member(j, i) * compared(i, "<", j):
        assert leftover(over(i, j, body), Background()) is not None
        assert leftover(over(i, j, body) - over(j, i, body), Background()) is None
    chain = real("e", i + j) * member(i, j) * member(j, i) * real("e", i * i * j)
    assert same(leftover(over(i, j, chain), Background()), over(i, j, chain))


SYSTEMS = [
    [(1, 1, -3, ">="), (-1, 0, 1, ">="), (0, -1, 2, ">=")],
    [(1, 1, -3, ">"), (-1, 0, 1, ">="), (0, -1, 2, ">=")],
    [(2, -3, 0, ">="), (-4, 0, 6, ">="), (0, 1, -1, ">=")],
    [(2, -3, 0, ">"), (-4, 0, 6, ">="), (0, 1, -1, ">=")],
    [(1, 1, 0, "="), (1, -1, -1, "=")],
    [(1, 1, 0, "="), (1, -1, 0, ">"), (0, 1, 0, ">=")],
    [(1, 1, 0, ">"), (1, -1, 0, ">"), (-1, 0, 1, ">")],
    [(1, 1, -1, ">="), (1, -1, 0, ">="), (-2, 0, 1, ">=")],
    [(2, 2, -1, ">="), (-2, -2, 1, ">=")],
    [(1, 0, 1, ">"), (-1, 0, 0, ">"), (0, 1, 0, "!=")],
]


@pytest.mark.parametrize("kind", ["real", "whole"])
@pytest.mark.parametrize("rows", SYSTEMS)
def test_tests_may_hold_if_a_point_of_a_grid_meets_them(rows, kind):
    """A row (a, b, c, relation) compares a·x + b·y + c with 0. The grid is in quarters, or in units."""
    x, y = applied(kind, "x"), applied(kind, "y")
    tests = [applied(op, "", x.scaled(a) + y.scaled(b) + constant(c)).atom for a, b, c, op in rows]
    signs = {">=": (0, 1), ">": (1,), "=": (0,), "!=": (-1, 1)}
    grid = range(-8, 9, 1 if kind == "real" else 4)

    def meets(p, q):
        return all(max(-1, min(1, a * p + b * q + 4 * c)) in signs[op] for a, b, c, op in rows)

    assert Background().may_hold(tests, frozenset()) == any(meets(p, q) for p, q in product(grid, grid))


def test_a_sum_or_a_condition_is_not_known_to_be_positive():
    (i,), p = indices("i"), real("p")
    known = Background(bounds={"p": [(">", ZERO)]})
    for form in (Form([(Monomial((i.atom,), (p.atom,)), 1)]), member(p), over(i, member(i) * p)):
        at_most_0, below_0 = Atom(">=", "", (-form,)), Atom(">", "", (-form,))
        assert known.may_hold([at_most_0], frozenset()) and not known.may_hold([below_0], frozenset())


@pytest.mark.parametrize(
    ("relation", "limit", "signs"),
    [
        (">", 0, ">= >"),
        (">=", 0, ">="),
        (">=", Fraction(1, 2), ">= >"),
        (">", -1, ""),
        (">=", -1, ""),
        ("<=", 1, ""),
    ],
)
def test_the_sign_of_a_parameter_follows_from_its_lower_bound(relation, limit, signs):
    known = Background(bounds={"p": [(relation, constant(limit))]})
    assert [sign for sign in (">=", ">") if known.has_sign(real("p").atom, sign)] == signs.split()


def test_only_the_difference_of_two_strings_is_known():
    s, t = (of(Atom("text", f"@{name!r}")) for name in "st")
    (i,) = indices("i")
    assert (compared(s, "=", t).number, compared(s, "!=", t).number) == (0, 1)
    for left, relation, right in [
        (s, "<", t),
        (s, "=", -t),
        (s, "=", t + t),
        (t + t, "=", s),
        (s, "=", ZERO),
    ]:
        assert compared(left, relation, right).number is None
    assert compared(s * real("x"), "=", t * t).number is None and compared(over(i, s), "=", t).number is None
    assert compared(s * t, "=", t).number is None


def test_the_inverse_of_0_is_0():
    assert [applied("inverse", "", constant(n)).number for n in (0, -2)] == [0, Fraction(-1, 2)]
    assert applied("inverse", "", real("a")).atom.kind == "inverse"


@pytest.mark.parametrize(
    ("kind", "bounds", "are_met"),
    [
        ("real", "> 10, < 11", True),
        ("real", ">= 1, <= 0", False),
        ("real", "> 1, < 1", False),
        ("integer", "> 10, < 11", False),
        ("integer", ">= 5, <= 5", True),
        ("integer", "< 5", True),
        ("integer", "> 5", True),
        ("binary", "= 0", True),
        ("binary", "= 1", True),
        ("binary", "> 1", False),
        ("binary", "< 0", False),
    ],
)
def test_constant_bounds_are_used_only_if_a_missing_entry_can_meet_them(kind, bounds, are_met):
    stated = [(op, int(limit)) for op, limit in map(str.split, bounds.split(","))]
    meets = [(op, Expression("number", number=Fraction(limit))) for op, limit in [*stated, ("!=", 7)]]
    parameter = Parameter("p", Domain(), kind, (*meets, ("<=", Expression("param", name="a"))), None)
    assert [(op, limit.number) for op, limit in constant_bounds(parameter)] == stated * are_met
