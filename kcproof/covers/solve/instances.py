"""The LP from which Algorithm 1 starts, on a knapsack or a facility location instance."""

from dataclasses import replace

from kcproof.covers.formulations.building import basic_rows, objective, own_variables
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.linear import LinearProgram, Variable

STARTS = ("relaxation", "nonnegativity")


def starting_program(instance: Instance, start: str = "relaxation") -> LinearProgram:
    """The instance's own LP relaxation, or x ≥ 0 alone as in the paper."""
    if start not in STARTS:
        raise InputError(f"there is no start {start!r}; choose {' or '.join(STARTS)}")
    is_knapsack = isinstance(instance, Knapsack)
    if is_knapsack and not instance.has_costs:
        raise InputError("the instance has no costs, so there is nothing to minimise; give each item a cost")
    if not instance.has_costs:
        raise InputError("the instance has no opening or unit costs, so there is nothing to minimise")
    variables, costs = own_variables(instance), objective(instance)
    if start == "relaxation":
        marked = tuple(replace(variable, integer=variable.upper == 1) for variable in variables)
        return LinearProgram(marked, tuple(basic_rows(instance, instance)), costs)
    if not is_knapsack:
        raise InputError(Phrase("only a knapsack can start from x ≥ 0 alone; leave out {--start}"))
    return LinearProgram(tuple(Variable(variable.name) for variable in variables), (), costs)
