"""The theorems of claims about a program's optimum, relaxed or in integers, and about valid inequalities."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from kcproof.certificate.document import Json
from kcproof.coq import terms
from kcproof.coq.packing import Data, sparse, tree
from kcproof.coq.theorems import Translation, VerifiedRule
from kcproof.model.numbers import rational, shorten

_TREES = ("DecodeTrees", "IntegerOutcomes")

OPTIMAL = VerifiedRule("optimal_sound", "pair_of sparse sparse", ("Outcomes",))
INFEASIBLE = VerifiedRule("infeasible_sound", "sparse", ("Outcomes",))
UNBOUNDED = VerifiedRule("unbounded_sound", "pair_of sparse sparse", ("Outcomes",))
INTEGER_OPTIMUM = VerifiedRule("integer_optimum_sound", "pair_of sparse plain_tree", _TREES)
NEVER_BEATS = VerifiedRule("never_beats_sound", "plain_tree", _TREES)
ATTAINS = VerifiedRule("attains_sound", "sparse", _TREES)
NO_SOLUTION = VerifiedRule("no_solution_sound", "plain_tree", _TREES)
INHABITED = VerifiedRule("inhabited_sound", "sparse", _TREES)
INTEGER_UNBOUNDED = VerifiedRule("integer_unbounded_sound", "pair_of sparse sparse", _TREES)
VALID = VerifiedRule("valid_sound", "list_of plain_tree", _TREES)
VIOLATED = VerifiedRule("violated_sound", "sparse", _TREES)


def lp(subject: Json, claim: Json, into: Translation) -> None:
    points = f"(relaxed {into.define('model', 'program', terms.program(subject))})"
    if claim["status"] == "infeasible":
        witness = sparse(claim["multipliers"])
        into.prove("The relaxation has no feasible point.", f"empty {points}", INFEASIBLE, witness)
        return
    goal = into.define("goal", "objective", terms.objective(subject))
    if claim["status"] == "unbounded":
        evidence = [sparse(claim["point"]), sparse(claim["ray"])]
        into.prove("The relaxation is unbounded.", f"unbounded {points} {goal}", UNBOUNDED, evidence)
        return
    into.prove(
        f"The relaxation has the {_extreme(subject)} {_shown(claim['value'])}.",
        f"optimum {points} {goal} {terms.number(claim['value'])}",
        OPTIMAL,
        [sparse(claim["point"]), sparse(claim["duals"])],
    )


@dataclass(frozen=True)
class _Solutions:
    """A model's integer points in Coq: their `term`, the name of its `logic`, and `words` for added marks."""

    term: str
    logic: str
    words: str

    def rule(self, rule: VerifiedRule) -> VerifiedRule:
        return replace(rule, lemma=f"({rule.lemma} {self.logic})")


def _solutions(subject: Json, claim: Json, into: Translation, name: str = "model") -> _Solutions:
    added = claim.get("marked", ())
    marks = f" with {len(added)} integer mark{'' if len(added) == 1 else 's'} added" if added else ""
    name, remark = (f"marked_{name}", f"The model{marks}.") if added else (name, "")
    model = into.define(name, "program", terms.program(subject, added), remark)
    if not subject.get("disjunctions"):
        return _Solutions(f"(integral {model})", "nil", marks)
    logic = into.define(f"logic_of_{model}", "list disjunction", terms.disjunctions(subject))
    return _Solutions(f"(logical {model} {logic})", logic, marks)


def _tree(subject: Json, steps: Sequence[Json]) -> Data:
    return tree(steps, logic=subject.get("disjunctions", ()))


def mip(subject: Json, claim: Json, into: Translation, name: str = "model") -> None:
    points = _solutions(subject, claim, into, name)
    marks = points.words
    if claim["status"] == "infeasible":
        sentence, witness = f"The model{marks} has no integer point.", _tree(subject, claim["tree"])
        into.prove(sentence, f"empty {points.term}", points.rule(NO_SOLUTION), witness)
        return
    goal = "goal" if name == "model" else f"goal_of_{name}"
    scored = f"{points.term} {into.define(goal, 'objective', terms.objective(subject))}"
    if claim["status"] == "unbounded":
        whole_ray = [1, *sparse(claim["ray"])[1:]]  # its numerators alone
        into.prove(
            f"The integer program{marks} is unbounded.",
            f"unbounded {scored}",
            points.rule(INTEGER_UNBOUNDED),
            [sparse(claim["point"]), whole_ray],
        )
    elif claim["status"] == "optimal":
        into.prove(
            f"The {_extreme(subject)} over the integer points{marks} is {_shown(claim['value'])}.",
            f"optimum {scored} {terms.number(claim['value'])}",
            points.rule(INTEGER_OPTIMUM),
            [sparse(claim["point"]), _tree(subject, claim["tree"])],
        )
    else:
        sentence = f"No integer point{marks} is better than {_shown(claim['bound'])}."
        bounded = f"never_beats {scored} {terms.number(claim['bound'])}"
        into.prove(sentence, bounded, points.rule(NEVER_BEATS), _tree(subject, claim["tree"]))
        if "value" in claim:
            sentence = f"An integer point{marks} has the objective {_shown(claim['value'])}."
            attained = f"attains {scored} {terms.number(claim['value'])}"
            into.prove(sentence, attained, points.rule(ATTAINS), sparse(claim["point"]))


def optimum(subject: Json, claim: Json, into: Translation) -> None:
    for side in "AB":
        first = len(into.theorems)
        mip(subject[side], claim[side], into, side)
        into.theorems[first:] = [
            replace(each, sentence=f"Model {side}. {each.sentence}") for each in into.theorems[first:]
        ]
    into.left_out.append("the last step, which compares those outcomes of A and B")


def valid(subject: Json, claim: Json, into: Translation) -> None:
    points = _solutions(subject, claim, into)
    of = f"the model{points.words}"
    if claim["status"] == "vacuous":
        sentence = f"There is no integer point of {of}, so any inequality is valid."
        into.prove(sentence, f"empty {points.term}", points.rule(NO_SOLUTION), _tree(subject, claim["tree"]))
        return
    cuts = into.define("cuts", "list constraint", terms.constraints(claim["cuts"]))
    if claim["status"] == "violated":
        sentence = f"An integer point of {of} violates one of the inequalities `{cuts}`."
        into.prove(sentence, f"~ valid {points.term} {cuts}", points.rule(VIOLATED), sparse(claim["point"]))
        return
    sentence = f"The inequalities `{cuts}` hold at every integer point of {of}."
    trees = [_tree(subject, one) for one in claim["trees"]]
    into.prove(sentence, f"valid {points.term} {cuts}", points.rule(VALID), trees)
    if "point" in claim:
        sentence = f"There is an integer point of {of}."
        into.prove(sentence, f"~ empty {points.term}", points.rule(INHABITED), sparse(claim["point"]))


def facet(subject: Json, claim: Json, into: Translation) -> None:
    valid(subject, claim, into)
    if claim["status"] == "valid":
        into.left_out.append("the dimensions, and so whether an inequality is a facet")


def _extreme(subject: Json) -> str:
    return "maximum" if subject["sense"] == "max" else "minimum"


def _shown(value: str) -> str:
    return shorten(str(rational(value)))
