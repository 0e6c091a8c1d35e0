"""The properties of a circuit, a formulation and a rounding, each by listing a small instance.

Each raises `Broken` or `Malformed`, or returns the names of the branches that it met.
"""

import random
from collections.abc import Callable, Iterable, Mapping
from itertools import compress
from operator import mul
from typing import Any

from flint import fmpq

from kcproof.audit import covers
from kcproof.audit.questions import Lifter, Minimizer, Projection, cut_off, violation
from kcproof.circuits.gates import Circuit, Gate, TruthTables
from kcproof.lp.outcomes import Optimal
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack, weakening
from kcproof.model.linear import Constraint, LinearProgram, Point, Variable
from kcproof.model.numbers import ZERO, shorten, text
from kcproof.model.slack import Bits, item_set, slack_matrix
from kcproof.testing import recipes
from kcproof.testing.failures import (
    Broken,
    Malformed,
    all_of,
    describe,
    exact,
    item_list,
    shown,
    spell,
    vector,
)

POINTS = 40


def check_circuit(built: Circuit | Gate, instance: Instance) -> set[str]:
    """The gates compute [Σ s_i x_i ≥ D] on every x; no gate's own shortcut for its value is trusted."""
    n, scaled = instance.n, instance.scaled
    if isinstance(built, Circuit) and built.n != n:
        raise Malformed(f"the circuit has {built.n} inputs, not {n}")
    circuit, tables = Circuit(n, built.output if isinstance(built, Circuit) else built), TruthTables(n)
    try:
        kinds = {gate.kind for gate in circuit.gates}
    except InputError as error:
        raise Malformed(str(error)) from None
    table = tables[circuit.output]
    for place in range(1 << n):
        weight = sum(compress(scaled.sizes, x := tables.vector(place)))
        expected, found = int(weight >= scaled.demand), table >> place & 1
        if found != expected:
            truth = f"[{text(weight)} ≥ {text(scaled.demand)}] is {expected}"
            raise Broken(f"{truth}, but the circuit gives {found}", f"x = {vector(x)}", expected, found)
    return {f"{kind} gate" for kind in kinds}


def check_formulation(built: LinearProgram, instance: Instance, eps: fmpq) -> set[str]:
    """P ⊆ proj(EF) ⊆ Q^ε: every solution lifts, and every weakened (flow) cover inequality is implied."""
    program, names = _exact_program(built), covers.spellings(instance)[0]
    positions = {variable.name: j for j, variable in enumerate(program.variables)}
    if len(positions) < len(program.variables):
        raise Malformed("two variables have the same name")
    if not positions.keys() >= set(names):
        raise Malformed(f"the formulation must have the variables {', '.join(names)}")
    projection = Projection(program, tuple(positions[name] for name in names))
    matrix, lift, minimize = slack_matrix(instance, eps), Lifter(projection), Minimizer(projection)
    for column in matrix.columns():
        if not isinstance(lift(point := covers.as_point(column.point)), Optimal):
            cut = cut_off(projection, point)
            assert cut
            bound, rows = cut.inequality.bound, shorten(", ".join(name for name, _ in cut.rows), 120)
            raise Broken(
                f"this solution is cut off: the sum of {rows} needs at least {text(bound)}, "
                f"and it has {text(bound - cut.amount)}",
                describe(column),
                bound,
                bound - cut.amount,
            )
    branches = {"extra variables"} if len(program.variables) > len(projection.kept) else set()
    for row in matrix.rows():
        cover = covers.as_inequality(row)
        lowest = minimize(cover.coefficients)
        if not isinstance(lowest, Optimal) or lowest.value < cover.bound:
            witness = violation(projection, cover)
            assert witness
            left = cover.bound - witness.amount
            raise Broken(
                f"the cover inequality needs at least {text(cover.bound)}, but the formulation allows "
                f"{text(left)}, at the point {vector(witness.point)}",
                describe(row),
                cover.bound,
                left,
            )
        branches.add("tight cover" if lowest.value == cover.bound else "cover with room")
    return branches


def _exact_program(program: LinearProgram) -> LinearProgram:
    """`program` in `fmpq`, whatever exact numbers its author wrote."""

    def sides(entry: Variable | Constraint) -> tuple[fmpq | None, fmpq | None]:
        lower, upper = (
            None if side is None else exact(side, f"a bound of {entry.name}")
            for side in (entry.lower, entry.upper)
        )
        return lower, upper

    variables = tuple(Variable(v.name, *sides(v)) for v in all_of(Variable, program.variables, "variables"))
    constraints = []
    for row in all_of(Constraint, program.constraints, "constraints"):
        if not isinstance(row.coefficients, Mapping):
            raise Malformed(
                f"{row.name} has the coefficients {shown(row.coefficients)}, not {{position: value}}"
            )
        for j in row.coefficients:
            if not isinstance(j, int) or not 0 <= j < len(variables):
                raise Malformed(f"{row.name} has the key {j!r}; keys are positions of variables, from 0")
        values = {j: exact(value, f"a coefficient of {row.name}") for j, value in row.coefficients.items()}
        constraints.append(Constraint(row.name, {j: a for j, a in values.items() if a}, *sides(row)))
    return LinearProgram(variables, tuple(constraints))


def check_rounding(answer: Callable[[Point], object], instance: Instance, eps: fmpq) -> set[str]:
    """At each of `POINTS` points x of the basic relaxation, `answer` cuts x off or rounds it.

    An infeasible set is an A with a weakened cover inequality that x violates. A feasible set costs at
    most 2 + ε times as much as x. The points depend on the instance and ε alone.
    """
    # Half the points keep their shape when the numbers change, so that a failure survives shrinking.
    sources = random.Random(instance.n), random.Random(spell(instance, eps))
    points = (recipes.relaxed_point(sources[k % 2].randint, instance, eps) for k in range(POINTS))
    branches = set()
    for x in dict.fromkeys(points):
        entry = f"{'x' if isinstance(instance, Knapsack) else '(x, y)'} = {vector(x)}"
        chosen = _chosen(answer(x), instance.n, entry)
        residual = instance.demand - sum(compress(instance.sizes, chosen))
        if residual > 0:
            left, right = _least_left_side(instance, x, chosen, residual), weakening(eps) * residual
            if left >= right:
                reason = (
                    f"the set {item_list(chosen)} is infeasible, yet x meets its cover inequality: "
                    f"{text(left)} ≥ {text(right)}"
                )
                raise Broken(reason, entry, right, left)
            branches.add("cut")
        else:
            cost, fractional = _costs(instance, x, chosen)
            if cost > (most := (2 + eps) * fractional):
                reason = f"the set {item_list(chosen)} costs {text(cost)}, above (2+ε)·cost(x) = {text(most)}"
                raise Broken(reason, entry, most, cost)
            branches.add("rounded up" if cost > fractional else "rounded at no loss")
    return branches


def _chosen(given: object, n: int, entry: str) -> Bits:
    items: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not isinstance(given, Iterable) or any(
        type(item) is bool or not hasattr(item, "__index__") or not 1 <= item <= n for item in items
    ):
        raise Malformed(f"the answer {shown(given)} is not a set of items, numbered 1 to {n}", entry)
    return item_set(n, items)


def _least_left_side(instance: Instance, x: Point, a: Bits, residual: fmpq) -> fmpq:
    terms = [min(size, residual) * y for size, y in zip(instance.sizes, x[-instance.n :])]
    if isinstance(instance, Facility):
        terms = [min(term, instance.demand * share) for term, share in zip(terms, x)]
    return sum((term for term, inside in zip(terms, a) if not inside), ZERO)


def _costs(instance: Instance, x: Point, chosen: Bits) -> tuple[fmpq, fmpq]:
    """Those of `chosen` and of x. Chosen facilities serve cheapest first."""
    if isinstance(instance, Knapsack):
        assert instance.costs
        return sum(compress(instance.costs, chosen), ZERO), sum(map(mul, instance.costs, x), ZERO)
    opening, unit = instance.opening_costs, instance.unit_costs
    assert opening and unit
    cost, rest = sum(compress(opening, chosen), ZERO), instance.demand
    for price, size in sorted(compress(zip(unit, instance.sizes), chosen)):
        cost, rest = cost + price * min(size, rest), rest - min(size, rest)
    serving = instance.demand * sum(map(mul, unit, x), ZERO)
    return cost, serving + sum(map(mul, opening, x[instance.n :]), ZERO)
