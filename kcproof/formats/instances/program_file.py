"""A knapsack given as an LP or MPS file: binary variables and a single row."""

from kcproof.formats.instances.given import InstanceOptions
from kcproof.formats.instances.items import complement_as_given
from kcproof.formats.model_file import ModelFile
from kcproof.formats.text import Text, quote
from kcproof.model.errors import InputError
from kcproof.model.instances import Knapsack
from kcproof.model.numbers import ONE, ZERO


def parse_knapsack_program(
    text: Text, model: ModelFile, given: InstanceOptions, notes: list[str]
) -> Knapsack:
    """The knapsack min{c·x : s·x ≥ D}, or the complement of max{p·x : w·x ≤ C}."""
    program = model.program
    notes += [note for note in model.notes if note not in notes]

    def refusal(cause: str) -> InputError:
        return text.error(
            f"is not a knapsack: {cause}; `kcproof lp` and `kcproof audit` read any linear program"
        )

    if program.disjunctions:
        raise text.error("is not a knapsack: it has logical constraints; `kcproof mip` reads those")
    if len(program.constraints) != 1 or not program.variables:
        raise refusal(
            f"it has {len(program.constraints):,} rows on {len(program.variables):,} variables, not one"
        )
    for variable in program.variables:
        if (variable.lower, variable.upper, variable.integer) != (ZERO, ONE, True):
            raise refusal(f"the variable {quote(variable.name)} is not binary")
    if program.constant:
        raise refusal("its objective has a constant")
    (row,) = program.constraints
    if (row.lower is None) == (row.upper is None):
        raise refusal("its row must have exactly one side")
    sign = -1 if all(value < 0 for value in row.coefficients.values()) else 1
    covering = (row.upper is None) == (sign == 1)
    limit = sign * (row.lower or row.upper or ZERO)
    sense = -1 if program.maximize == covering else 1
    names = [variable.name for variable in program.variables]
    sizes = [sign * row.coefficients.get(j, ZERO) for j in range(len(names))]
    costs = [sense * program.objective.get(j, ZERO) for j in range(len(names))]
    if min(sizes) < 0 or min(costs) < 0:
        raise refusal("it is neither min c·x with s·x ≥ D nor max p·x with w·x ≤ C, in nonnegative numbers")
    if sense == -1 and program.objective:
        notes.append("The file's objective is negated, so that costs are nonnegative.")
    try:
        if not covering:
            return complement_as_given(list(zip(costs, sizes)), limit, given, notes, names)
        demand = limit if given.demand is None else given.demand
        return Knapsack(sizes, demand, costs if any(costs) else None, names=names)
    except InputError as error:
        raise text.error(error) from None
