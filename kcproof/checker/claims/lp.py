"""The outcome of a linear program: by weak duality, by Farkas multipliers, or by a ray of improvement."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest, Model
from ..reading import Node, show
from ..rules.bound import lower_bound, read_feasible, require_empty, require_feasible
from ..rules.projection import read_replaced
from ..subjects.program import Program
from ..vectors import dot, read_vector

HEADING = ("kind", "status", "rationalized")


@dataclass(frozen=True)
class Outcome:
    """The relaxation of `program` has this `status`; if that is `optimal`, with this `value`.

    `replaced` are the numbers of the user's file that the program has in another form.
    """

    program: Program
    status: str
    value: Fraction | None
    about: tuple[Digest, ...]
    replaced: list[tuple[Fraction, Fraction]] | None = None


def verify(claim: Node, program: Program, context: Context) -> Outcome:
    status = claim["status"].choice("optimal", "infeasible", "unbounded")
    if "rationalized" in claim:
        context.require_version(claim["rationalized"], 3)
    value = None
    if status == "infeasible":
        claim.only(*HEADING, "multipliers")
        require_empty(claim["multipliers"], program)
    elif status == "unbounded":
        claim.only(*HEADING, "point", "ray")
        read_feasible(claim["point"], program)
        require_improving(claim["ray"], program)
    else:
        claim.only(*HEADING, "value", "point", "duals")
        x = read_feasible(claim["point"], program)
        value = dot(program.objective, x) + program.constant
        claim["value"].equals(value)
        require_optimal(claim["duals"], program, value)
    return Outcome(
        program, status, value, (context.about_subject("model", Model(program)),), read_replaced(claim)
    )


def require_improving(node: Node, program: Program) -> None:
    """Reject unless `node` holds a feasible direction along which the objective improves."""
    ray = read_vector(node, len(program.variables))
    require_feasible(node, program, ray, ray=True)
    node.require(program.sign * dot(program.objective, ray) < 0, "the objective does not improve along it")


def require_optimal(node: Node, program: Program, value: Fraction) -> None:
    """Reject unless the duals in `node` prove that no feasible point is better than `value`."""
    sign = program.sign
    duals = {i: sign * y for i, y in read_vector(node, len(program.constraints)).items()}
    cost = {j: sign * c for j, c in program.objective.items()}
    bound = sign * lower_bound(node, program, duals, cost) + program.constant
    if bound != value:
        node.reject(f"they bound the objective by {show(bound)}, not by {show(value)}")
