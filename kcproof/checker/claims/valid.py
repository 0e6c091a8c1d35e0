"""Inequalities hold at every integer point of a program, by a tree for each; or a point violates one."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest, Model, Rows
from ..reading import Node
from ..rules.bound import read_solution
from ..rules.marks import HEADING, Marked, read_marked
from ..rules.split import require_integer_bound, require_no_integer_point
from ..subjects.program import Program, Row, Side, read_row
from ..vectors import Vector, dot, read_vector


@dataclass(frozen=True)
class Violation:
    """An integer `point` that violates `side` by `amount` > 0."""

    point: Vector
    side: Side
    amount: Fraction


@dataclass(frozen=True)
class Validity:
    """The `cuts`, whose inequalities are `sides`, hold at every integer point unless there is a `violation`.

    `inhabited` is whether the model has an integer point, or None if no field but `violation` shows it.
    """

    model: Marked
    cuts: list[Row]
    sides: list[Side]
    inhabited: bool | None
    violation: Violation | None
    about: tuple[Digest, ...]


def verify(claim: Node, subject: Program, context: Context) -> Validity:
    return read_validity(claim, subject, context, (), ())


def read_validity(
    claim: Node, subject: Program, context: Context, always: tuple[str, ...], if_valid: tuple[str, ...]
) -> Validity:
    """Verify the cuts. The caller reads further fields: those in `always`, and if valid `if_valid`."""
    model = read_marked(claim, subject)
    program = model.program
    cuts = _read_cuts(claim["cuts"], program)
    sides = list(Program([], cuts).sides())
    about = (
        context.about_subject("model", Model(subject)),
        *model.about(context),
        context.about("cuts", Rows(cuts, program.names)),
    )

    status = claim["status"].choice("valid", "vacuous", "violated")
    if status == "violated":
        claim.only(*HEADING, *always, "cuts", "point")
        return Validity(model, cuts, sides, None, _read_violation(claim["point"], program, sides), about)
    if status == "vacuous":
        claim.only(*HEADING, *always, "cuts", "tree")
        require_no_integer_point(claim["tree"], program)
        return Validity(model, cuts, sides, False, None, about)
    claim.only(*HEADING, *always, *if_valid, "cuts", "trees", "point")
    for side, tree in zip(sides, claim["trees"].items(len(sides))):
        require_integer_bound(tree, program, side.coefficients, side.rhs)
    if "point" not in claim:
        return Validity(model, cuts, sides, None, None, about)
    read_solution(claim["point"], program)
    return Validity(model, cuts, sides, True, None, about)


def _read_cuts(node: Node, program: Program) -> list[Row]:
    cuts = []
    for entry in node.items():
        entry.only("name", "lower", "upper", "row")
        entry.require("lower" in entry or "upper" in entry, "it has no side, so it says nothing")
        cuts.append(read_row(entry, read_vector(entry["row"], len(program.variables))))
    node.require(bool(cuts), "there is no inequality")
    return cuts


def _read_violation(node: Node, program: Program, sides: list[Side]) -> Violation:
    point = read_solution(node, program)
    for side in sides:
        amount = side.rhs - dot(side.coefficients, point)
        if amount > 0:
            return Violation(point, side, amount)
    node.reject("it violates no inequality")
