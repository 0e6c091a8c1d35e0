"""The integer optimum of a program, by a point and a tree; or bounds on it; or that it has no optimum."""

from dataclasses import dataclass
from fractions import Fraction

from ..budget import length, spend
from ..context import Context
from ..digests import Digest, Model
from ..reading import Node
from ..rules.bound import read_solution
from ..rules.logic import require_alternatives
from ..rules.marks import HEADING, Marked, read_marked
from ..rules.split import Size, require_integer_bound, require_no_integer_point
from ..subjects.program import Program
from ..vectors import dot, read_vector
from .lp import Outcome, require_improving


@dataclass(frozen=True)
class IntegerOutcome:
    """The integer points of `model` have this `status`.

    One of them has the objective `value`, and none is better than `bound`; either is None if not claimed.
    `relaxation` is the optimum that an earlier `lp` claim proved, and `size` is that of the tree.
    """

    model: Marked
    status: str
    value: Fraction | None
    bound: Fraction | None
    relaxation: Fraction | None
    size: Size | None
    about: tuple[Digest, ...]


def verify(claim: Node, subject: Program, context: Context) -> IntegerOutcome:
    status = claim["status"].choice("optimal", "bounded", "infeasible", "unbounded")
    if "marked" in claim:
        context.require_version(claim["marked"], 3)
    model = read_marked(claim, subject)
    program = model.program
    value = bound = size = None
    if status == "infeasible":
        claim.only(*HEADING, "tree")
        size = require_no_integer_point(claim["tree"], program)
    elif status == "unbounded":
        claim.only(*HEADING, "point", "ray")
        point = read_solution(claim["point"], program)
        require_improving(claim["ray"], program)  # a multiple of a rational direction is whole
        require_alternatives(claim["ray"], program, point, read_vector(claim["ray"], len(program.variables)))
    elif status == "optimal":
        claim.only(*HEADING, "value", "point", "tree")
        value = bound = _attained(claim, program)
        size = _require_none_better(claim["tree"], program, bound)
    else:
        claim.only(*HEADING, "bound", "tree", "value", "point")
        if "point" in claim or "value" in claim:
            value = _attained(claim, program)
        bound = claim["bound"].number()
        size = _require_none_better(claim["tree"], program, bound)
    relaxed = context.latest(Outcome)
    relaxation = None if relaxed is None else relaxed.value
    about = (context.about_subject("model", Model(subject)), *model.about(context))
    return IntegerOutcome(model, status, value, bound, relaxation, size, about)


def _attained(claim: Node, program: Program) -> Fraction:
    """The claim's value, after checking that the claim's integer point attains it."""
    value = dot(program.objective, read_solution(claim["point"], program)) + program.constant
    claim["value"].equals(value)
    return value


def _require_none_better(tree: Node, program: Program, bound: Fraction) -> Size:
    spend(2 * sum(map(length, program.objective.values())))
    cost = {j: program.sign * c for j, c in program.objective.items()}
    return require_integer_bound(tree, program, cost, program.sign * (bound - program.constant))
