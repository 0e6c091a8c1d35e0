"""Optima by brute force, and LP(I) written out with every column of F."""

from itertools import product

from flint import fmpq
from hypothesis import strategies as st

from kcproof.engines.lp.engine import solve
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import rational
from tests.small import integer_optimum, knapsacks


@st.composite
def priced_knapsacks(draw, most=6):
    plain = draw(knapsacks(most))
    costs = draw(st.lists(st.integers(0, 40), min_size=plain.n, max_size=plain.n))
    return Knapsack(plain.sizes, plain.demand, costs)


@st.composite
def priced_facilities(draw, most=4):
    plain = draw(knapsacks(most))
    costs = st.lists(st.integers(0, 30), min_size=plain.n, max_size=plain.n)
    return Facility(plain.sizes, plain.demand, draw(costs), [cost % 4 for cost in draw(costs)])


def optimum(instance):
    return rational(integer_optimum(instance))


def program_optimum(program):
    """Over all 0/1 points; None if none is feasible."""
    values = [
        sum((c * x[j] for j, c in program.objective.items()), program.constant)
        for x in product((0, 1), repeat=len(program.variables))
        if all(meets(row, x) for row in program.constraints)
    ]
    return (max if program.maximize else min)(values, default=None)


def meets(row, x):
    left = sum(a * x[j] for j, a in row.coefficients.items())
    return (row.lower is None or row.lower <= left) and (row.upper is None or left <= row.upper)


def full_value(program, entries, cuts):
    """The optimum of A_i x − b_i = F_i y, y ≥ 0, with one variable for every leaf that a cut reaches."""
    n, leaves, equations = len(program.variables), {}, []
    for cut in cuts:
        on_y = {
            n + leaves.setdefault(leaf, len(leaves)): -fmpq(1) * value
            for leaf, value in entries(cut.row).items()
        }
        equations.append(Constraint("", {**cut.coefficients, **on_y}, cut.rhs, cut.rhs))
    variables = (*program.variables, *map(Variable, leaves))
    return solve(LinearProgram(variables, (*program.constraints, *equations), program.objective)).value
