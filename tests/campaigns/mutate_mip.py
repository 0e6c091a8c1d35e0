"""Mutate certificates of integer optima; none that the checker accepts may be false by brute force.

    python -m tests.campaigns.mutate_mip [MUTANTS] [SEED]

Besides random changes there are forgeries: each claims a false bound, with a tree that would prove it if
the checker lacked one condition.
"""

import json
import math
from fractions import Fraction

from kcproof.claims.mip import solve_mip
from kcproof.model.encoding import decode_point
from tests.campaigns import mutation
from tests.campaigns.integer_programs import MODES, mode
from tests.decoding import subject_program
from tests.engines.branching.programs import fraction, generated, inequalities, is_solution, least_cost

WORDS = ("split", "plane", "cut", "bound", "empty", "optimal", "bounded", "infeasible", "min", "max")


def original(rng):
    """A certificate whose tree has a split, with the claim `mip` alone; now and then an unbounded one."""
    while True:
        with mode(rng.choice(list(MODES))):
            result = solve_mip(generated(rng.getrandbits(32), most=4, bounded=rng.random() < 0.8))
        document = json.loads(result.certificate.data)
        claim = document["claims"][-1]
        if len(claim.get("tree", ())) >= 3 or (result.status == "unbounded" and rng.random() < 0.2):
            return document | {"claims": [claim]}


def oracle(document):
    program = subject_program(document["subject"])
    n, sign, least = len(program.variables), -1 if program.maximize else 1, least_cost(program)

    def cost(flat):
        x = decode_point(flat, n)
        return sign * sum(fraction(value * x[j]) for j, value in program.objective.items())

    def net(value):
        return sign * (Fraction(value) - fraction(program.constant))

    for claim in document["claims"]:
        if "point" in claim:
            assert is_solution(program, decode_point(claim["point"], n))
        if "value" in claim:
            assert net(claim["value"]) == cost(claim["point"])
        if claim["status"] == "unbounded":
            ray = list(map(fraction, decode_point(claim["ray"], n)))
            assert all(sum(p * q for p, q in zip(a, ray)) >= 0 for a, _ in inequalities(program))
            assert cost(claim["ray"]) < 0
        elif claim["status"] == "infeasible":
            assert least == math.inf
        else:
            assert least >= net(claim["bound"] if "bound" in claim else claim["value"])


def _overclaim(document, tree):
    """Claim a bound just past the optimum. `tree` gets the cost as a vector, the optimum, and the row m."""
    subject, claim = document["subject"], document["claims"][0]
    sign, flat = -1 if subject["sense"] == "max" else 1, subject["objective"]
    if claim["status"] == "optimal" and len(flat) > 2:
        cost = [entry if k % 2 == 0 else str(sign * Fraction(entry)) for k, entry in enumerate(flat)]
        value = Fraction(claim["value"])
        least = sign * (value - Fraction(subject["constant"]))
        steps = tree(cost, least, len(subject["constraints"]), claim["tree"])
        bound = str(value + sign * Fraction(1, 1000))
        document["claims"] = [{"kind": "mip", "status": "bounded", "bound": bound, "tree": steps}]


def a_split_on_a_continuous_variable(document, rng):
    for step in document["claims"][0].get("tree", ()):
        if step.get("split") and rng.random() < 0.7:
            document["subject"]["variables"][rng.choice(step["split"][::2])].pop("integer", None)


def a_fractional_form(document, rng):
    """Past the optimum z, 'cost / M ≤ 0 or ≥ 1' would skip from z − 1 or less to z + 1 or more."""

    def tree(cost, least, m, proof):
        if not least:
            return proof
        step = abs(least) * Fraction(1003, 1000) if least > 0 else abs(least) * Fraction(997, 1000)
        form = [entry if k % 2 == 0 else str(Fraction(entry) / step) for k, entry in enumerate(cost)]
        at = math.floor(least / step)
        leaves = [{"empty": [m, "1", m + 1, str(-step)]}, {"bound": [m + 1, str(step)]}]
        return [{"cut": cost, "least": str(least)}, *proof, {"split": form, "at": str(at)}, *leaves]

    _overclaim(document, tree)


def a_missing_child(document, rng):
    def tree(cost, least, m, proof):
        negated = [entry if k % 2 == 0 else str(-Fraction(entry)) for k, entry in enumerate(cost)]
        return [{"plane": negated, "at": str(-least - 1)}, {"bound": [m, "-1"]}]

    _overclaim(document, tree)


def a_cut_outside_its_subtree(document, rng):
    """The cut holds on the first side of a plane, and the second side uses it."""

    def tree(cost, least, m, proof):
        negated = [entry if k % 2 == 0 else str(-Fraction(entry)) for k, entry in enumerate(cost)]
        lemma = [{"cut": cost, "least": str(least + 1)}, {"bound": [m, "-1"]}]
        uses = [{"bound": [m + 1, "1"]}, {"bound": [m + rng.choice((0, 1, 1, 2)), "1"]}]
        return [{"plane": negated, "at": str(-least - 1)}, *lemma, *uses]

    _overclaim(document, tree)


def a_cut_in_its_own_proof(document, rng):
    _overclaim(
        document,
        lambda cost, least, m, proof: [{"cut": cost, "least": str(least + 1)}, *[{"bound": [m, "1"]}] * 2],
    )


MOVES = (
    a_split_on_a_continuous_variable,
    a_fractional_form,
    a_missing_child,
    a_cut_outside_its_subtree,
    a_cut_in_its_own_proof,
)

if __name__ == "__main__":
    mutation.main(original, oracle, words=WORDS, moves=MOVES)
