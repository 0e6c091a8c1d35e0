"""The properties of a circuit and of a formulation, each by listing a small instance.

Each raises `Broken` or `Malformed`, or returns the names of the branches that it met.
"""

from itertools import compress

from flint import fmpq

from kcproof.claims.audit import covers
from kcproof.claims.projection.questions import Lifter, Minimizer, Projection, cut_off, violation
from kcproof.covers.circuits.gates import Circuit, Gate, TruthTables
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.errors import InputError
from kcproof.model.instances import Instance
from kcproof.model.linear import LinearProgram
from kcproof.model.numbers import shorten, text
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
        weight = sum(compress(scaled.sizes, x := tables.vector(place)))
        expected, found = int(weight >= scaled.demand), table >> place & 1
        if found != expected:
            truth = f"[{text(weight)} ≥ {text(scaled.demand)}] is {expected}"
            raise Broken(f"{truth}, but the circuit gives {found}", f"x = {vector(x)}", expected, found)
    return {f"{kind} gate" for kind in kinds}


def check_formulation(program: LinearProgram, instance: Instance, eps: fmpq) -> set[str]:
    """P ⊆ proj(EF) ⊆ Q^ε: every solution lifts, and every weakened (flow) cover inequality is implied."""
    names = covers.spellings(instance)[0]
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
            implied, rows = cut.inequality, shorten(", ".join(name for name, _ in cut.rows), 120)
            sign = -1 if implied.negated else 1
            bound, left = sign * implied.bound, sign * (implied.bound - cut.amount)
            spelled = shorten(implied.spell(names), 200)
            reason = f"this solution has no lift: by {rows}, {spelled}, but the left side is {text(left)}"
            raise Broken(reason, describe(column), bound, left)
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
