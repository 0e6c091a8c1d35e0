"""Mutate proofs by blocks; every model whose proof is accepted must be ideal by brute force.

python -m tests.campaigns.mutate_blocks [MUTANTS] [SEED]
"""

import json

from kcproof import Constraint, LinearProgram, Variable
from kcproof.certificate.checked import seal
from kcproof.certificate.programs import program_subject
from kcproof.claims.ideal.blocks import by_blocks
from kcproof.claims.shared.marks import with_marks
from kcproof.model.deadline import NEVER
from kcproof.model.encoding import encode_vector
from tests.campaigns import mutation
from tests.campaigns.faces import ideal_by_force
from tests.decoding import subject_program


def small_model(rng):
    """Three 0/1 variables and a continuous one, in rows on two or three of them. The origin is feasible."""
    variables = [*(Variable(name, 0, 1, True) for name in "abc"), Variable("p", rng.choice([0, 0, None]))]
    supports = rng.sample([(0, 1), (1, 2), (0, 2), (0, 3), (1, 2, 3), (2, 3)], rng.randint(2, 3))
    rows = [
        Constraint("", {j: rng.choice([-2, -1, 1, 1]) for j in support}, None, rng.randint(0, 2))
        for support in supports
    ]
    return LinearProgram(variables, rows)


def by_blocks_alone(program):
    """The certificate of a model whose origin is feasible, if blocks prove it ideal."""
    if (proof := by_blocks(program, NEVER)) is None:
        return None
    claim = {
        "kind": "ideal",
        "status": "ideal",
        "point": encode_vector({}),
        "method": "blocks",
        "proof": proof,
    }
    return json.loads(seal(program_subject(program), [claim], version=3).data)


def original(rng):
    while (document := by_blocks_alone(small_model(rng))) is None:
        pass
    return document


def oracle(document):
    for claim in document["claims"]:
        assert ideal_by_force(with_marks(subject_program(document["subject"]), claim.get("marked", ())))


if __name__ == "__main__":
    mutation.main(original, oracle, mutants=5_000)
