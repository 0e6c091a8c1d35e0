"""The theorems of a `comparison`: one for each direction that is shown by lifts, maps and multipliers."""

from collections.abc import Sequence

from kcproof.certificate.document import Json, has_disjunctions
from kcproof.coq import terms
from kcproof.coq.packing import Data, fraction, sparse, tree
from kcproof.coq.theorems import NotInCoq, Translation, VerifiedRule
from kcproof.model.numbers import rational

_MODULES = ("Comparison", "DecodeTrees")

LIFTS = VerifiedRule("lifts_sound", "pair_of (list_of sparse) (list_of sparse)", ("Lifts",))
INTEGER_LIFTS = VerifiedRule("integer_lifts_sound", "list_of sparse", _MODULES)
INSIDE = VerifiedRule("inside_sound", "tree_of_maps", _MODULES)
EXCLUDED = VerifiedRule("excluded_sound", "pair_of sparse plain_tree", _MODULES)
SEPARATED = VerifiedRule(
    "separated_sound", "pair_of (pair_of sparse (pair_of sparse rational)) plain_tree", _MODULES
)


def comparison(subject: Json, claim: Json, into: Translation) -> None:
    if has_disjunctions(subject):
        raise NotInCoq("a model has logical constraints, and Coq does not compare such models")
    directions = [(name, *sides) for name, sides in (("forward", "AB"), ("backward", "BA")) if name in claim]
    obstacles = {name: _obstacle(claim[name]) for name, _, _ in directions}
    if all(obstacles.values()):
        raise NotInCoq(f"it {', and it '.join(dict.fromkeys(obstacles.values()))}")
    for name, inner, outer in directions:
        if obstacles[name]:
            into.left_out.append(f"that {inner} lies inside {outer}. That {obstacles[name]}")
        elif "lifts" in claim[name]:
            _lifted(subject, claim, claim[name]["lifts"], inner, outer, into)
        else:
            _compared(subject, claim, claim[name], inner, outer, into)


def map_leaf(leaf: Json) -> Data:
    """The images, and the tree of each side under its key in `discharges` of Comparison.v."""
    images = [[j + 1, [sparse(vector), fraction(constant)]] for j, vector, constant in leaf["map"]]
    keys = {"lower": 2, "upper": 3}
    return [images, [[2 * row + keys[side], tree(steps)] for row, side, steps in leaf["sides"]]]


def _obstacle(direction: Json) -> str:
    """Why Coq cannot check this direction; nothing if it can."""
    if "parts" in direction:
        return "is proved in parts, for which Coq has no rule"
    leaves = (step["leaf"] for step in direction.get("tree", ()) if "leaf" in step)
    needs_hulls = any("generators" in leaf or leaf["blocks"] for leaf in leaves)
    return "rests on the double description method, which Coq does not have" if needs_hulls else ""


def _compared(subject: Json, claim: Json, direction: Json, inner: str, outer: str, into: Translation) -> None:
    integer = claim["integer"]
    inside = f"inside {_projection(subject, claim, inner, into)} {_projection(subject, claim, outer, into)}"
    opening = f"{_setting(claim)}, {'by integer points' if integer else 'as relaxations'}, {inner}"
    if "point" not in direction:
        witness = tree(direction["tree"], map_leaf)
        into.prove(f"{opening} lies inside {outer}.", inside, INSIDE.on(integer), witness)
        return
    sentence, point = f"{opening} does not lie inside {outer}.", sparse(direction["point"])
    if "excluded" in direction:
        into.prove(sentence, f"~ {inside}", EXCLUDED.on(integer), [point, tree(direction["excluded"])])
    else:
        inequality = [sparse(direction["objective"]), fraction(direction["least"])]
        into.prove(
            sentence, f"~ {inside}", SEPARATED.on(integer), [[point, inequality], tree(direction["tree"])]
        )


def _lifted(
    subject: Json, claim: Json, lifts: Sequence[list[int | str]], inner: str, outer: str, into: Translation
) -> None:
    generators, kept = subject[inner]["generators"], claim["kept"][inner]
    projection = _projection(subject, claim, outer, into)
    points = into.define(f"points_of_{inner}", "list (list Q)", terms.points(generators["points"], kept))
    packed, count = [sparse(lift) for lift in lifts], len(generators["points"])
    if claim["integer"]:
        into.prove(
            f"{_setting(claim)}, each listed point of {inner} is an integer point of {outer}.",
            f"Forall (fun v => {projection} (fun k => nth k v 0)) {points}",
            INTEGER_LIFTS,
            packed,
        )
        return
    rays = into.define(f"rays_of_{inner}", "list (list Q)", terms.points(generators["rays"], kept))
    into.prove(
        f"{_setting(claim)}, the hull of the list {inner} lies inside the relaxation of {outer}.",
        f"inside (hull {points} {rays}) {projection}",
        LIFTS,
        [packed[:count], packed[count:]],
    )


def _setting(claim: Json) -> str:
    kept = f"On the kept variables{' and the value of the objective' if 'objective' in claim else ''}"
    return f"{kept}, with A extended by the claim's definitions" if claim.get("defined") else kept


def _projection(subject: Json, claim: Json, side: str, into: Translation) -> str:
    program, name, remark = subject[side], side, ""
    if program["kind"] == "list":
        program = _weighted(program)
        remark = "This side is a list. After its coordinates comes a weight for each point, then each ray."
    elif side == "A" and claim.get("defined"):
        program, name = _extended(program, claim["defined"]), "extended_A"
        remark = "The last variables and constraints are the definitions that the comparison adds to A."
    positions = claim["kept"][side]
    if "objective" in claim:
        value = {"row": subject[side]["objective"], "constant": subject[side]["constant"]}
        positions = [*positions, len(program["variables"])]
        program, name = _extended(program, [value]), f"{name}_with_objective"
        remark = f"{remark} One more variable, and one more constraint, give the objective's value.".strip()
    name = into.define(name, "program", terms.program(program), remark)
    kept = into.define(f"kept_in_{side}", "list positive", terms.variables(positions))
    return f"(projection ({'integral' if claim['integer'] else 'relaxed'} {name}) {kept})"


def _weighted(listed: Json) -> Json:
    """The program that a list stands for."""
    width, points, rays = len(listed["names"]), listed["generators"]["points"], listed["generators"]["rays"]
    rows: list[list[int | str]] = [[k, "-1"] for k in range(width)]
    for j, vector in enumerate(points + rays, width):
        for k, value in zip(vector[::2], vector[1::2]):
            rows[k] += [j, value]
    total = [part for j in range(width, width + len(points)) for part in (j, "1")]
    weights = [{"lower": "0", "integer": True}] * len(points) + [{"lower": "0"}] * len(rays)
    return {
        "variables": [{}] * width + weights,
        "constraints": [*(_equation(row, "0") for row in rows), _equation(total, "1")],
    }


def _extended(program: Json, defined: Sequence[Json]) -> Json:
    """The program with a free variable and an equation for each definition."""
    numbered = enumerate(defined, len(program["variables"]))
    equations = [_equation([*one["row"], j, "-1"], str(-rational(one["constant"]))) for j, one in numbered]
    return {
        "variables": program["variables"] + [{}] * len(defined),
        "constraints": program["constraints"] + equations,
    }


def _equation(row: Sequence[object], side: str) -> Json:
    return {"row": row, "lower": side, "upper": side}
