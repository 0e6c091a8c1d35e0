"""The theorems of an audit: what the projection of a relaxation holds, and what it lies in."""

from itertools import product

from kcproof.certificate.document import Json
from kcproof.coq import terms
from kcproof.coq.comparisons import EXCLUDED, INSIDE, LIFTS, map_leaf
from kcproof.coq.outcomes import INFEASIBLE
from kcproof.coq.packing import Data, sparse, tree
from kcproof.coq.theorems import NotInCoq, Translation, VerifiedRule
from kcproof.model.numbers import rational, shorten

COVERS = VerifiedRule("covers_sound", "list_of sparse", ("Covers",))
GAP = VerifiedRule("gap_sound", "pair_of (list_of sparse) (list_of sparse)", ("Covers",))


def model_of(subject: Json, into: Translation) -> str:
    return into.define("model", "program", terms.program(subject))


def audit(subject: Json, claim: Json, into: Translation) -> None:
    projection = _projection(subject, claim, into)
    if "inner" in claim:
        coordinates, inner = range(len(claim["kept"])), claim["inner"]
        points = into.define("points", "list (list Q)", terms.points(inner["points"], coordinates))
        rays = into.define("rays", "list (list Q)", terms.points(inner["rays"], coordinates))
        lifts, count = [sparse(lift) for lift in claim["lifts"]], len(inner["points"])
        into.prove(
            f"The projection of the relaxation contains P, the hull of `{points}` and `{rays}`.",
            f"inside (hull {points} {rays}) {projection}",
            LIFTS,
            [lifts[:count], lifts[count:]],
        )
    if "empty" in claim:
        proposition = f"empty (relaxed {model_of(subject, into)})"
        sentence = "The formulation has no feasible point, so its projection lies in any Q."
        into.prove(sentence, proposition, INFEASIBLE, sparse(claim["empty"]))
    elif "outer" in claim:
        name, outer = _outer(claim, into)
        proofs = zip(_sides(claim["outer"]), claim["multipliers"])
        leaf = {"map": [], "sides": [[row, side, [{"bound": y}]] for (row, side), y in proofs]}
        into.prove(
            f"The projection of the relaxation lies in Q, the polyhedron `{name}`.",
            f"inside {projection} {outer}",
            INSIDE.on(integer=False),
            tree([{"leaf": leaf}], map_leaf),
        )


def complete(subject: Json, claim: Json, into: Translation) -> None:
    audit(subject, claim, into)
    into.left_out.append("that the list is complete, and so that the projection equals Q")


def target(subject: Json, claim: Json, into: Translation) -> None:
    audit(subject, claim, into)
    into.left_out.append("the converse inclusion, and so that the projection equals the target")


def hull(subject: Json, claim: Json, into: Translation) -> None:
    if claim["integer"]:
        raise NotInCoq("Coq has no checker for an integer hull")
    complete(subject, claim, into)
    into.left_out.append("the dimension, and the numbers of vertices and facets")


def counterexample(subject: Json, claim: Json, into: Translation) -> None:
    if "outer" not in claim:
        raise NotInCoq("Coq checks a counterexample only if the target is given by inequalities")
    projection = _projection(subject, claim, into)
    name, outer = _outer(claim, into)
    witness: Data
    if "solution" in claim:
        sentence = f"The projection of the relaxation does not lie in Q, the polyhedron `{name}`."
        witness = [sparse(claim["solution"]), tree([{"empty": _side_alone(claim["outer"], claim["row"])}])]
        into.prove(sentence, f"~ inside {projection} {outer}", EXCLUDED.on(integer=False), witness)
    else:
        sentence = f"The projection of the relaxation does not contain Q, the polyhedron `{name}`."
        witness = [sparse(claim["point"]), tree([{"empty": claim["multipliers"]}])]
        into.prove(sentence, f"~ inside {outer} {projection}", EXCLUDED.on(integer=False), witness)
    into.left_out.append("which point shows it")


def covers(subject: Json, claim: Json, into: Translation) -> None:
    if claim["instance"]["kind"] != "knapsack":
        raise NotInCoq("Coq checks an audit against a knapsack only")
    alpha = rational(claim["alpha"])
    if alpha * (2 + rational(claim["eps"])) < 2:
        raise NotInCoq("Coq does not check that a formulation is too weak for the covers")
    projection = _projection(subject, claim, into)
    instance = into.define("knapsack", "instance", terms.instance(claim["instance"]))
    eps = 2 / alpha - 2
    evidence = dict(zip(claim["rows"], claim["multipliers"])) | dict(zip(claim["columns"], claim["lifts"]))
    labels = map("".join, product("01", repeat=len(claim["instance"]["sizes"])))
    sets = [sparse(evidence[label]) for label in labels]
    sentence = (
        f"The projection of the relaxation holds every feasible set of `{instance}`, "
        f"and implies its cover inequalities for eps = {shorten(str(eps))}."
    )
    proposition = f"relaxes {projection} {instance} {terms.number(eps)}"
    if "signs" in claim:
        into.prove(
            f"{sentence} Its integrality gap is at most 2 + eps.",
            f"{proposition} /\\\n  gap_at_most {projection} {instance} (2 + {terms.number(eps)})",
            GAP,
            [sets, [sparse(multipliers) for multipliers in claim["signs"]]],
        )
    else:
        into.prove(sentence, proposition, COVERS, sets)
    into.left_out.append("that no smaller eps would do")


def _projection(subject: Json, claim: Json, into: Translation) -> str:
    model = model_of(subject, into)
    kept = into.define("kept", "list positive", terms.variables(claim["kept"]))
    return f"(projection (relaxed {model}) {kept})"


def _outer(claim: Json, into: Translation) -> tuple[str, str]:
    """The name of Q's program, and Q as a set."""
    outer = into.define("outer", "program", terms.program(claim["outer"]))
    every = into.define("outer_variables", "list positive", terms.variables(range(len(claim["kept"]))))
    return outer, f"(projection (relaxed {outer}) {every})"


def _sides(outer: Json) -> list[tuple[int, str]]:
    """The sides of `outer` in the order of an audit. Rows count as in a comparison: the bounds come first."""
    width = len(outer["variables"])
    rows = [*enumerate(outer["constraints"], width), *enumerate(outer["variables"])]
    return [(k, side) for k, row in rows for side in ("lower", "upper") if side in row]


def _side_alone(outer: Json, position: int) -> list[int | str]:
    """The multipliers that take one side of `outer`. A variable's bound needs none."""
    row, side = _sides(outer)[position]
    constraint = row - len(outer["variables"])
    return [constraint, "1" if side == "lower" else "-1"] if constraint >= 0 else []
