"""Testing circuits and formulations, by listing all sets of a small instance.

Each test raises `Broken` or `Malformed`, or returns the names of the branches that it reached.
"""

from itertools import compress, product

from flint import fmpq

import kcproof
from kcproof.claims.audit import covers
from kcproof.claims.shared.questions import Lifter, Projection, cut_off, violation
from kcproof.covers.circuits.gates import Circuit, Gate, TruthTables
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Relaxation
from kcproof.formats.sources import Source, take_model
from kcproof.model.errors import InputError, UndecidedError
from kcproof.model.instances import Facility, Instance
from kcproof.model.linear import Generators
from kcproof.model.numbers import exact_text, shorten
from kcproof.model.slack import slack_matrix
from kcproof.testing.failures import Broken, Malformed, describe, vector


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
        x = tables.vector(place)
        weight = sum(compress(scaled.sizes, x))
        expected, found = int(weight >= scaled.demand), table >> place & 1
        if found != expected:
            truth = f"[{exact_text(weight)} ≥ {exact_text(scaled.demand)}] is {expected}"
            raise Broken(f"{truth}, but the circuit gives {found}", f"x = {vector(x)}", expected, found)
    return {f"{kind} gate" for kind in kinds}


def _projection(built: Source, instance: Instance) -> Projection:
    """The original variables are x1 … xn and y1 … yn, or indexed as libraries do it, from 0 or from 1."""
    try:
        program = take_model(built)[0].program
    except InputError as error:
        raise Malformed(str(error)) from None
    positions = {variable.name: j for j, variable in enumerate(program.variables)}
    if len(positions) < len(program.variables):
        raise Malformed("two variables have the same name")
    letters = "xy" if isinstance(instance, Facility) else "x"
    for form, first in (("{}{}", 1), *product(("{}[{}]", "{}({})", "{}_{}"), (0, 1))):
        names = [form.format(letter, first + i) for letter in letters for i in range(instance.n)]
        either = form != "{}{}" and positions.keys() >= {form.format("x", 0), form.format("x", instance.n)}
        if positions.keys() >= set(names) and not either:
            return Projection(program, tuple(positions[name] for name in names))
    raise Malformed(f"the formulation must have the variables {', '.join(covers.spellings(instance)[0])}")


def check_hull(built: Source, instance: Instance) -> set[str]:
    """proj(EF) is the convex hull of the feasible sets."""
    projection = _projection(built, instance)
    hull = Generators(instance.n, tuple(covers.solutions(instance)))
    result = kcproof.prove_equal(projection.program, hull, keep=projection.names)
    if result.undecided:
        raise UndecidedError(result.undecided)
    for inclusion, fault in (
        (result.backward, "the formulation cuts off this feasible set"),
        (result.forward, "the formulation allows this point, which is outside the hull"),
    ):
        if witness := inclusion.witness:
            point = [witness.values.get(name, 0) for name in projection.names]
            raise Broken(f"{fault}: it violates {witness.inequality}", f"x = {vector(point)}")
    return {"extra variables" if len(projection.program.variables) > instance.n else "no extra variable"}


def check_formulation(built: Source, instance: Instance, eps: fmpq) -> set[str]:
    """P ⊆ proj(EF) ⊆ Q^ε: every solution lifts, and every weakened (flow) cover inequality is implied."""
    projection = _projection(built, instance)
    program, names = projection.program, projection.names
    matrix, lift, relaxation = slack_matrix(instance, eps), Lifter(projection), Relaxation(program)
    for column in matrix.columns():
        point = covers.as_point(column.point)
        if not isinstance(lift(point), Optimal):
            cut = cut_off(projection, point)
            assert cut
            implied, rows = cut.inequality, shorten(", ".join(name for name, _ in cut.rows), 120)
            sign = -1 if implied.negated else 1
            bound, left = sign * implied.bound, sign * (implied.bound - cut.amount)
            spelled = shorten(implied.spell(names), 200)
            reason = (
                f"this solution has no lift: by {rows}, {spelled}, but the left side is {exact_text(left)}"
            )
            raise Broken(reason, describe(column), bound, left)
    branches = {"extra variables"} if len(program.variables) > len(projection.kept) else set()
    for row in matrix.rows():
        cover = covers.as_inequality(row)
        lowest = relaxation.lowest(projection.cost(cover.coefficients))
        if not isinstance(lowest, Optimal) or lowest.value < cover.bound:
            witness = violation(projection, cover)
            assert witness
            left = cover.bound - witness.amount
            raise Broken(
                f"the cover inequality needs at least {exact_text(cover.bound)}, but the formulation allows "
                f"{exact_text(left)}, at the point {vector(witness.point)}",
                describe(row),
                cover.bound,
                left,
            )
        branches.add("tight cover" if lowest.value == cover.bound else "cover with room")
    return branches
