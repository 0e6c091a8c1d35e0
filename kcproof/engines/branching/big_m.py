"""A big-M model of a program with disjunctions, from which HiGHS guesses points. No proof rests on it.

Where a variable has no bound, a bound is made up, so this model may lack solutions of the program.
"""

from flint import fmpq

from kcproof.engines.branching.cases import as_bound
from kcproof.model.inequalities import sides
from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable, every_row
from kcproof.model.numbers import ONE, ZERO

MAX_REACH = fmpq(10**6)


def big_m_model(program: LinearProgram) -> LinearProgram:
    """The big-M model. It has the program's variables, and then binary ones that choose alternatives."""
    sizes = (abs(side) for row in every_row(program) for side in (row.lower, row.upper) if side is not None)
    reach = min(MAX_REACH, sum(sizes, fmpq(10)))
    variables, constraints = list(program.variables), list(program.constraints)
    for disjunction in program.disjunctions:
        constraints += _rows_of(disjunction, variables, reach)
    return LinearProgram(tuple(variables), tuple(constraints))


def _rows_of(disjunction: Disjunction, variables: list[Variable], reach: fmpq) -> list[Constraint]:
    """The big-M rows of a disjunction. The binary variables that they need are appended to `variables`."""
    some: dict[int, fmpq] = {}  # at least `needed`, if an alternative is chosen
    needed, first = ONE, len(variables)
    choosers: dict[int, list[int]] = {id(row): [] for row in disjunction.rows}
    for rows in disjunction.alternatives:
        limit = as_bound(rows[0]) if len(rows) == 1 else None
        if (
            limit
            and limit[1:] in ((0, 0), (1, 1))
            and limit.key not in some
            and _is_binary(variables[limit.key])
        ):
            some[limit.key] = ONE if limit.lower else -ONE
            needed -= not limit.lower
            continue
        for row in rows:
            choosers[id(row)].append(len(variables))
        some[len(variables)] = ONE
        variables.append(Variable("", ZERO, ONE, True))
    one_at_most = Constraint("", dict.fromkeys(range(first, len(variables)), ONE), None, ONE)
    constraints = [Constraint("", some, needed), one_at_most]
    for row in disjunction.rows:
        for side in sides(row) if choosers[id(row)] else ():
            lowest = sum((a * _end(variables[j], a, reach) for j, a in side.coefficients.items()), ZERO)
            if lowest < side.bound:
                switches = dict.fromkeys(choosers[id(row)], lowest - side.bound)
                constraints.append(Constraint("", {**side.coefficients, **switches}, lowest))
    return constraints


def _is_binary(variable: Variable) -> bool:
    return variable.integer and (variable.lower, variable.upper) == (ZERO, ONE)


def _end(variable: Variable, coefficient: fmpq, reach: fmpq) -> fmpq:
    """The bound at which the variable's term is least."""
    if coefficient > 0:
        return -reach if variable.lower is None else variable.lower
    return reach if variable.upper is None else variable.upper
