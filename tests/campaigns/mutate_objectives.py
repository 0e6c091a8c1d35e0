"""Mutate certificates of `gap` and `prove optimum`; none that is accepted may be false by brute force.

python -m tests.campaigns.mutate_objectives [MUTANTS] [SEED]
"""

import json
import math
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from unittest import mock

from kcproof import prove_optimum, worst_gap
from kcproof.claims.hulls import listing
from kcproof.claims.shared.marks import with_marks
from kcproof.model.encoding import decode_point
from kcproof.model.errors import LimitError
from tests.campaigns import mutation
from tests.claims.objectives import models
from tests.decoding import subject_program
from tests.engines.branching.programs import fraction, generated, least_cost
from tests.engines.hulls.brute import whole
from tests.support import check

WORDS = ("exact", "at most", "exceeded", "unbounded", "optimal", "bounded", "infeasible", "min", "max")


def by_orbits():
    """Within it, a projection is listed by orbits even if it is small."""
    return mock.patch.multiple(
        listing,
        engine=mock.Mock(wraps=listing.engine, project=mock.Mock(side_effect=LimitError("too many"))),
        in_full_or_by_orbits=lambda in_full, orbits, group: orbits(),
    )


def original(rng):
    if rng.random() < 0.3:
        a, b = (generated(rng.getrandbits(32), most=3) for _ in "ab")
        shift = 0
        if rng.random() < 0.7 and math.isfinite(minimum(a)) and math.isfinite(minimum(b)):
            shift = (-1 if b.maximize else 1) * (minimum(b) - 2 * minimum(a))
        return json.loads(prove_optimum(a, b, scale=2, shift=shift).certificate.data)
    program, kept, costs = models.generated(rng)
    with by_orbits() if rng.random() < 0.3 else nullcontext():
        result = worst_gap(program, keep=kept, costs=costs, at_most=rng.choice([None, None, "5/4", "2"]))
    return json.loads(result.certificate.data)


def minimum(program):
    """The optimum, negated if it is a maximum."""
    return least_cost(program) + (-1 if program.maximize else 1) * fraction(program.constant)


def same_optimum(a, b, scale, shift):
    return scale * minimum(a) + (-1 if b.maximize else 1) * shift == minimum(b)


def cone_of(claim):
    return [
        whole(decode_point(row, len(claim["kept"]))) if row else (0,) * len(claim["kept"])
        for row in claim["cone"]
    ]


def oracle(document):
    subject = document["subject"]
    for claim, finding in zip(document["claims"], check(document).findings):
        if claim["kind"] == "optimum":
            a, b = subject_program(subject["A"]), subject_program(subject["B"])
            same = same_optimum(a, b, Fraction(claim["scale"]), Fraction(claim["shift"]))
            assert same == (finding.verdict == "proved")
            continue
        program = with_marks(subject_program(subject), claim.get("marked", ()))
        if not all(
            v.integer and v.lower is not None and v.lower >= 0 and v.upper is not None
            for v in program.variables
        ):
            continue  # past what the brute force can list
        gap = models.brute_gap(replace(program, objective={}), claim["kept"], cone_of(claim))
        ratio = Fraction(claim.get("ratio", 1))
        holds = {
            "exact": gap == ratio,
            "at most": gap <= ratio,
            "exceeded": gap > ratio,
            "unbounded": gap == math.inf,
        }
        assert holds[claim["status"]], gap


if __name__ == "__main__":
    mutation.main(original, oracle, words=WORDS)
