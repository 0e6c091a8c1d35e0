"""Whether A lies inside B and B inside A, on the kept variables: as relaxations, or by integer points."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ..budget import spend
from ..context import Context
from ..digests import KEPT_OBJECTIVE, Digest, Model, Points, Rows, Variables
from ..reading import Node, show
from ..rules.bound import read_feasible, read_solution, require_feasible
from ..rules.generate import generators_of
from ..rules.logic import read_piece
from ..rules.map import Target, require_mapped
from ..rules.parts import each_part
from ..rules.projection import Projection, read_kept, read_replaced
from ..rules.split import Goal, walk
from ..subjects.generators import Generators
from ..subjects.pair import Formulation, Pair
from ..subjects.program import Program, Row
from ..vectors import ONE, Vector, dot, read_vector


@dataclass(frozen=True)
class Side:
    """One of the two formulations, projected to its kept variables. `listed` has its points, if a list."""

    projection: Projection
    listed: Generators | None


@dataclass(frozen=True)
class Inside:
    """The record that the inner side lies inside the outer one, perhaps only because it is `empty`."""

    empty: bool


@dataclass(frozen=True)
class Outside:
    """A `point` of the inner side that is not in the outer one. It may violate a `goal` that holds there.

    Both are on the kept variables.
    """

    point: Vector
    goal: Goal | None


@dataclass(frozen=True)
class Comparison:
    """The record of a comparison: `forward` is on A inside B, `backward` on the converse, None if unclaimed.

    A has been extended by a variable for each row in `defined`, and then both by their `objective`.
    """

    a: Side
    b: Side
    integer: bool
    defined: list[Row]
    objective: bool
    forward: Inside | Outside | None
    backward: Inside | Outside | None
    replaced: list[tuple[Fraction, Fraction]] | None
    about: tuple[Digest, ...]


def verify(claim: Node, pair: Pair, context: Context) -> Comparison:
    claim.only("kind", "integer", "kept", "defined", "objective", "rationalized", "forward", "backward")
    claim.require("forward" in claim or "backward" in claim, "neither direction is claimed")
    integer = claim["integer"].flag()
    logic = bool(pair.a.program.disjunctions or pair.b.program.disjunctions)
    claim["integer"].require(integer or not logic, "a model with disjunctions has no relaxation")
    for direction in ("forward", "backward"):
        if direction in claim and "parts" in claim[direction]:
            context.require_version(claim[direction], 3)
    first = read_defined(claim["defined"], pair.a) if "defined" in claim else pair.a
    defined = first.program.constraints[len(pair.a.program.constraints) :]
    kept = claim["kept"].only("A", "B")
    a, b = read_side(kept["A"], first), read_side(kept["B"], pair.b)
    kept.require(
        a.projection.dimension == b.projection.dimension, "A and B keep different numbers of variables"
    )
    added = range(pair.a.width, first.width)
    kept["A"].require(set(added).issubset(a.projection.kept), "a defined variable is not kept")
    for side in (a, b):
        has_rays = side.listed is not None and bool(side.listed.rays)
        claim["integer"].require(
            not (integer and has_rays), "a list with rays has no integer points to compare"
        )

    about = [digest_of("A", pair.a, context), digest_of("B", pair.b, context)]
    about.append(context.about("kept in A", Variables(a.projection.names)))
    about.append(context.about("kept in B", Variables(b.projection.names)))
    if defined:
        about.append(context.about("definitions", Rows(defined, first.program.names)))
    if objective := "objective" in claim:
        context.require_version(claim["objective"], 3)
        claim["objective"].require(claim["objective"].flag(), "it is left out unless it is true")
        claim["objective"].require(a.listed is None and b.listed is None, "a list has no objective")
        a, b = with_objective(a, pair.a.program), with_objective(b, pair.b.program)
        about.append(context.about("kept objective", KEPT_OBJECTIVE))

    forward = read_direction(claim["forward"], a, b, integer) if "forward" in claim else None
    backward = read_direction(claim["backward"], b, a, integer) if "backward" in claim else None
    return Comparison(
        a, b, integer, defined, objective, forward, backward, read_replaced(claim), tuple(about)
    )


def with_objective(side: Side, given: Program) -> Side:
    """The side with a last variable, which is kept, and a last row that sets it to the `given` objective."""
    program, j = side.projection.program, len(side.projection.program.variables)
    variable = Row("objective value", {j: ONE}, None, None)
    row = Row(variable.name, given.objective | {j: -ONE}, -given.constant, -given.constant)
    extended = replace(
        program, variables=[*program.variables, variable], constraints=[*program.constraints, row]
    )
    return Side(Projection(extended, [*side.projection.kept, j]), None)


def digest_of(role: str, given: Formulation, context: Context) -> Digest:
    spend(sum(8 + len(row.coefficients) for row in given.program.rows))
    if given.listed is None:
        return context.about(role, Model(given.program))
    return context.about(role, Points(given.listed, given.program.names[: given.width]))


def read_defined(node: Node, given: Formulation) -> Formulation:
    """The formulation with more variables, each of which is an affine function of its own."""
    node.require(given.listed is None, "variables are defined from a program only")
    variables, constraints = list(given.program.variables), list(given.program.constraints)
    for j, entry in enumerate(node.items(), given.width):
        entry.only("name", "row", "constant")
        name, constant = entry["name"].text(), entry["constant"].number()
        row = read_vector(entry["row"], given.width)
        spend(32)
        variables.append(Row(name, {j: ONE}, None, None))
        constraints.append(Row(name, row | {j: -ONE}, -constant, -constant))
    return Formulation(
        Program(variables, constraints, disjunctions=given.program.disjunctions), len(variables)
    )


def read_side(node: Node, given: Formulation) -> Side:
    kept = read_kept(node, given.program)
    node.require(max(kept) < given.width, "a list has no such coordinate")
    return Side(Projection(given.program, kept), given.listed)


def read_direction(node: Node, inner: Side, outer: Side, integer: bool) -> Inside | Outside:
    if "point" in node:
        return read_outside(node, inner.projection, outer.projection, integer)
    if "lifts" in node:
        node.only("lifts")
        if inner.listed is None:
            node.reject("only a list is lifted point by point")
        spend((len(inner.listed.points) + len(inner.listed.rays)) * inner.projection.dimension // 8)
        points = list(map(inner.projection.shadow, inner.listed.points))
        rays = list(map(inner.projection.shadow, inner.listed.rays))
        read_lifts(node["lifts"], Generators(points, rays), outer.projection, integer)
        return Inside(empty=not points)

    if "parts" in node:
        parts = each_part(node.only("partners", "parts"), inner.projection, outer.projection)
        answers = [read_inside(tree, region, part, integer) for tree, region, part in parts]
        return Inside(empty=any(answer.empty for answer in answers))
    return read_inside(node.only("tree")["tree"], inner.projection, outer.projection, integer)


def read_inside(tree: Node, inner: Projection, outer: Projection, integer: bool) -> Inside:
    """Reject unless each leaf of the tree lies inside `outer`, or inside the piece of it that it names."""
    partner = dict(zip(outer.kept, inner.kept))
    whole = Target(outer.program, partner, integer)
    judged: list[Node] = []

    def judge(leaf: Node, region: Program) -> None:
        judged.append(leaf)
        spend(4 * len(partner))
        target = whole
        if outer.program.disjunctions:
            leaf.only("alternatives", "inside")
            target = Target(read_piece(leaf["alternatives"], outer.program), partner, integer)
            leaf = leaf["inside"]
        if "lifts" in leaf:
            require_lifted(
                leaf, replace(inner, program=region), replace(outer, program=target.outer), integer
            )
        else:
            require_mapped(leaf, region, target)

    walk(tree, inner.program, judge, integer=integer)
    return Inside(empty=not judged)


def read_lifts(node: Node, generators: Generators, outer: Projection, integer: bool) -> list[Vector]:
    """Reject unless each point and ray has a lift in `outer`, which meets the marks if `integer`.

    Returns the nonzeros of each lift on the variables that had to be whole.
    """
    vectors = generators.points + generators.rays
    kept, whole_parts = set(outer.kept), []
    for k, (lift, vector) in enumerate(zip(node.items(len(vectors)), vectors)):
        others = read_vector(lift, len(outer.program.variables))
        lift.require(kept.isdisjoint(others), "a lift may set only variables that are not kept")
        x = others | outer.placed(vector)
        require_feasible(lift, outer.program, x, ray=k >= len(generators.points))
        marked = {j: value for j, value in x.items() if integer and outer.program.variables[j].integer}
        whole = all(value.denominator == 1 for value in marked.values())
        lift.require(whole, "an integer variable has a fractional value")
        whole_parts.append(marked)
    return whole_parts


def require_lifted(leaf: Node, region: Projection, outer: Projection, integer: bool) -> None:
    """Reject unless the region projects into a polyhedron whose generators, and their mixtures, lift."""
    leaf.only("around", "trees", "generators", "lifts")
    around = region.read_outer(leaf["around"])
    sides = list(around.sides())
    for tree, side in zip(leaf["trees"].items(len(sides)), sides):
        walk(tree, region.program, Goal(region.placed(side.coefficients), side.rhs), integer=integer)
    generators = generators_of(leaf["generators"], around)
    whole_parts = read_lifts(leaf["lifts"], generators, outer, integer)
    of_points, of_rays = whole_parts[: len(generators.points)], whole_parts[len(generators.points) :]
    same = all(part == of_points[0] for part in of_points)
    leaf["lifts"].require(same and not any(of_rays), "an integer variable changes from one lift to another")


def read_outside(node: Node, inner: Projection, outer: Projection, integer: bool) -> Outside:
    read_point = read_solution if integer else read_feasible
    point = inner.shadow(read_point(node["point"], inner.program))
    if "excluded" in node:
        node.only("point", "excluded")
        walk(node["excluded"], outer.fixed_at(point), None, integer=integer)
        return Outside(point, None)
    node.only("point", "objective", "least", "tree")
    goal = Goal(read_vector(node["objective"], inner.dimension), node["least"].number())
    value = dot(goal.cost, point)
    node["least"].require(value < goal.least, f"the point gives {show(value)}, which is not less")
    walk(node["tree"], outer.program, Goal(outer.placed(goal.cost), goal.least), integer=integer)
    return Outside(point, goal)
