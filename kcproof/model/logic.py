"""Logical constraints, such as indicators and ordered sets. Each is built as a `Disjunction`, with no big-M.

A variable is given as in a `Constraint`: by its name, by its position from 0, or as a `Variable`. A variable
that a function calls binary must be declared so in the program.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Constraint, Disjunction, Variable, exact_sides
from kcproof.model.numbers import ONE, ZERO, rational

MAX_MEMBERS = 2_000  # n members make n alternatives of about n rows each

Key: TypeAlias = int | str | Variable


def _row(terms: Iterable[tuple[Key, fmpq]], lower: fmpq | None, upper: fmpq | None) -> Constraint:
    coefficients: dict[Any, fmpq] = {}
    for key, value in terms:
        coefficients[key] = coefficients.get(key, ZERO) + value
    return Constraint("", {key: value for key, value in coefficients.items() if value}, lower, upper)


def _require_few(name: str, count: int) -> None:
    if count > MAX_MEMBERS:
        raise LimitError(
            f"{name!r} has {count:,} variables, and the limit for an ordered set, a maximum or a minimum is "
            f"{MAX_MEMBERS:,}; state it with binary variables and indicators"
        )


def as_binary(variable: Variable) -> Variable:
    """The variable as an integer within both its own bounds and 0 ≤ x ≤ 1."""
    lower = ZERO if variable.lower is None else max(variable.lower, ZERO)
    return Variable(variable.name, lower, ONE if variable.upper is None else min(variable.upper, ONE), True)


def _fixed(variable: Key, value: fmpq) -> Constraint:
    return _row([(variable, ONE)], value, value)


@documented
def indicator(name: str, when: Mapping[Key, int], rows: Constraint | Iterable[Constraint]) -> Disjunction:
    """If each binary variable in `when` has its value there, then the rows hold.

    The alternatives are: the first variable has the other value; the second has; …; the rows hold.

    Parameters
    ----------
    name, when, rows
        Its label; a dict from binary variables to 0 or 1; and one `Constraint` or several.

    Examples
    --------
    >>> from kcproof import Constraint, indicator
    >>> indicator("off", {"open": 0}, Constraint("", {"flow": 1}, upper=0)).alternatives[0]
    (Constraint(name='', coefficients={'open': 1}, lower=1, upper=1),)
    """
    if not isinstance(when, Mapping) or any(value not in (0, 1) for value in when.values()):
        raise InputError(f'{name!r}: give the condition as {{variable: 0 or 1}}, such as {{"z": 1}}')
    escapes = [(_fixed(variable, ZERO if value else ONE),) for variable, value in when.items()]
    return Disjunction(name, (*escapes, (rows,) if isinstance(rows, Constraint) else tuple(rows)))


@documented
def sos1(name: str, members: Iterable[Key]) -> Disjunction:
    """At most one of the members is not 0. In alternative k, all but the k-th are 0.

    Parameters
    ----------
    name, members
        Its label, and the variables.

    Examples
    --------
    >>> from kcproof import sos1
    >>> len(sos1("one", ["x", "y", "z"]).alternatives)
    3
    """
    return _ordered_set(name, list(members), 1)


@documented
def sos2(name: str, members: Iterable[Key]) -> Disjunction:
    """At most two of the members are not 0, and those are neighbours.

    Parameters
    ----------
    name, members
        Its label, and the variables in their order.

    Examples
    --------
    >>> from kcproof import sos2
    >>> len(sos2("two", ["x", "y", "z"]).alternatives)
    2
    """
    return _ordered_set(name, list(members), 2)


def _ordered_set(name: str, members: Sequence[Key], width: int) -> Disjunction:
    if len(set(members)) < len(members):
        raise InputError(f"{name!r}: a variable is in this ordered set twice")
    _require_few(name, len(members))
    zeros = [_fixed(member, ZERO) for member in members]
    starts = range(max(1, len(members) - width + 1))
    return Disjunction(name, tuple((*zeros[:k], *zeros[k + width :]) for k in starts))


@documented
def semicontinuous(variable: Variable, position: int | None = None) -> tuple[Variable, Disjunction]:
    """The variable is 0 or within its bounds. With an integer mark it is semi-integer.

    Parameters
    ----------
    variable, position
        A `Variable`; and its position in the program, if the disjunction should not know it by its name.

    Returns
    -------
    tuple
        The variable to declare, whose bounds are widened to hold 0, and the disjunction.

    Examples
    --------
    >>> from kcproof import Variable, semicontinuous
    >>> semicontinuous(Variable("x", 2, 5))[0]
    Variable(name='x', lower=0, upper=5, integer=False)
    """
    given = exact_sides(variable, Variable)
    key = given.name if position is None else position
    lower = None if given.lower is None else min(given.lower, ZERO)
    upper = None if given.upper is None else max(given.upper, ZERO)
    alternatives = (_fixed(key, ZERO),), (_row([(key, ONE)], given.lower, given.upper),)
    return replace(given, lower=lower, upper=upper), Disjunction(given.name, alternatives)


@documented
def maximum(name: str, result: Key, operands: Iterable[Key], constant: Any = None) -> Disjunction:
    """A variable is the greatest of some others. In alternative k it is at least each, and at most the k-th.

    Parameters
    ----------
    name, result, operands, constant
        Its label, that variable, the others, and a number that counts as one more operand.

    Examples
    --------
    >>> from kcproof import maximum
    >>> len(maximum("top", "z", ["x", "y"], 0).alternatives)
    3
    """
    return _extreme(name, result, operands, constant, ONE)


@documented
def minimum(name: str, result: Key, operands: Iterable[Key], constant: Any = None) -> Disjunction:
    """A variable is the least of some others.

    Parameters
    ----------
    name, result, operands, constant
        As for `maximum`.

    Examples
    --------
    >>> from kcproof import minimum
    >>> len(minimum("bottom", "z", ["x", "y"]).alternatives)
    2
    """
    return _extreme(name, result, operands, constant, -ONE)


def _extreme(name: str, result: Key, operands: Iterable[Key], constant: Any, sign: fmpq) -> Disjunction:
    gaps = [([(result, sign), (operand, -sign)], ZERO) for operand in dict.fromkeys(operands)]
    if constant is not None:
        gaps.append(([(result, sign)], sign * rational(constant)))
    if not gaps:
        raise InputError(f"{name!r}: a maximum or a minimum needs an operand or a constant")
    _require_few(name, len(gaps))
    beyond_all = [_row(terms, side, None) for terms, side in gaps]
    return Disjunction(name, tuple((*beyond_all, _row(terms, None, side)) for terms, side in gaps))


@documented
def absolute(name: str, result: Key, operand: Key) -> Disjunction:
    """result = |operand|. Either operand ≥ 0 and result = operand, or operand ≤ 0 and result = −operand.

    Parameters
    ----------
    name, result, operand
        Its label, and the two variables.

    Examples
    --------
    >>> from kcproof import absolute
    >>> len(absolute("size", "z", "x").alternatives)
    2
    """
    alternatives = (
        (_row([(operand, sign)], ZERO, None), _row([(result, ONE), (operand, -sign)], ZERO, ZERO))
        for sign in (ONE, -ONE)
    )
    return Disjunction(name, tuple(alternatives))


@documented
def logical_and(name: str, result: Key, operands: Iterable[Key]) -> Disjunction:
    """The binary `result` is 1 exactly if all the binary operands are.

    Parameters
    ----------
    name, result, operands
        Its label, one variable, and a list of variables.

    Examples
    --------
    >>> from kcproof import logical_and
    >>> len(logical_and("both", "z", ["x", "y"]).alternatives)
    3
    """
    return _gate(name, result, operands, ONE)


@documented
def logical_or(name: str, result: Key, operands: Iterable[Key]) -> Disjunction:
    """The binary `result` is 1 exactly if some binary operand is.

    Parameters
    ----------
    name, result, operands
        Its label, one variable, and a list of variables.

    Examples
    --------
    >>> from kcproof import logical_or
    >>> len(logical_or("either", "z", ["x", "y"]).alternatives)
    3
    """
    return _gate(name, result, operands, ZERO)


def _gate(name: str, result: Key, operands: Iterable[Key], unanimous: fmpq) -> Disjunction:
    """The result and all operands are `unanimous`, or the result and one operand have the other value."""
    inputs, other = list(dict.fromkeys(operands)), ONE - unanimous
    agreed = tuple(_fixed(variable, unanimous) for variable in (result, *inputs))
    overruled = _fixed(result, other)
    return Disjunction(name, (agreed, *((overruled, _fixed(operand, other)) for operand in inputs)))


@documented
def piecewise_linear(
    name: str, x: Key, y: Key, points: Iterable[Sequence[Any]], *, extend: bool = False
) -> Disjunction:
    """(x, y) lies on the line through some points. There is an alternative for each piece.

    Parameters
    ----------
    name, x, y
        Its label, and the two variables.
    points
        Pairs whose first coordinates do not decrease. Two points with the same x are a jump: y takes one of
        their values there, and none between.
    extend
        Let the first and the last piece go on without end, as in Gurobi.

    Examples
    --------
    >>> from kcproof import piecewise_linear
    >>> len(piecewise_linear("f", "x", "y", [(0, 0), (1, 1), (1, 3), (2, 3)]).alternatives)
    2
    """
    corners = [(rational(a), rational(b)) for a, b in points]
    if len(corners) < 2 or any(left[0] > right[0] for left, right in pairwise(corners)):
        raise InputError(f"{name!r}: give two or more points, in the order of their first coordinates")
    alternatives, covered = [], set()
    for k, ((x0, y0), (x1, y1)) in enumerate(pairwise(corners)):
        if x0 < x1:
            slope = (y1 - y0) / (x1 - x0)
            start = None if extend and k == 0 else x0
            end = None if extend and k == len(corners) - 2 else x1
            height = y0 - slope * x0
            alternatives.append((_row([(x, ONE)], start, end), _row([(y, ONE), (x, -slope)], height, height)))
            covered |= {(x0, y0), (x1, y1)}
    isolated = [corner for corner in dict.fromkeys(corners) if corner not in covered]
    return Disjunction(name, (*alternatives, *((_fixed(x, a), _fixed(y, b)) for a, b in isolated)))
