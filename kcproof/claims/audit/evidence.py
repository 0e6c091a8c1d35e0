"""The evidence of an audit as claims of a certificate."""

from collections.abc import Sequence
from itertools import chain

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.instances import instance_subject
from kcproof.certificate.leaves import leaf_json
from kcproof.claims.audit.covers import Strength
from kcproof.claims.audit.inclusions import Inclusions, Refutation
from kcproof.claims.hulls.evidence import outer_json
from kcproof.claims.shared.questions import CutOff, Violation
from kcproof.model.encoding import encode_generators, encode_vector
from kcproof.model.instances import Instance
from kcproof.model.leaves import Leaf
from kcproof.model.slack import slack_matrix


def listing_json(instance: Instance, eps: fmpq) -> Json:
    """An instance, and the order of the rows and columns of its slack matrix."""
    matrix = slack_matrix(instance, eps)
    labels = {"rows": [row.label for row in matrix.rows()], "columns": [c.label for c in matrix.columns()]}
    return {"instance": instance_subject(instance), "eps": eps, **labels}


def inclusions_json(found: Inclusions) -> Json:
    """The lists and their evidence, which claims of the kinds `audit` and `complete` share."""
    pair = found.pair
    claim: Json = {}
    if pair.outer:
        claim["outer"] = outer_json(pair.outer)
    if found.bounds:
        claim["multipliers"] = found.bounds.multipliers()
    if found.empty is not None:
        claim["empty"] = encode_vector(found.empty)
    if pair.inner:
        claim |= {"inner": encode_generators(pair.inner), "lifts": chain(*found.lifts)}
    return claim


def strength_json(found: Strength, instance: Instance, eps: fmpq) -> Json:
    """The remaining fields of a claim of kind `covers`."""
    claim = listing_json(instance, eps) | {"alpha": found.alpha, "deciding": found.deciding.name}
    claim |= {"solution": encode_vector(found.solution), "multipliers": found.bounds.multipliers()}
    return (
        claim | {"lifts": iter(found.lifts)} | ({"signs": found.signs.multipliers()} if found.signs else {})
    )


def _witness_json(witness: Violation | CutOff) -> Json:
    if isinstance(witness, Violation):
        return {"solution": encode_vector(witness.solution), "amount": witness.amount}
    return {"point": encode_vector(witness.point), "multipliers": encode_vector(witness.multipliers)}


def refutation_json(found: Refutation) -> Json:
    """The remaining fields of a `counterexample` against the description that the user gave."""
    pair, witness, claim = found.pair, found.witness, _witness_json(found.witness)
    if isinstance(witness, Violation) and pair.derived != "outer":
        claim["row"] = found.position
    elif isinstance(witness, Violation):
        claim["row"] = {
            "row": encode_vector(witness.inequality.coefficients),
            "lower": witness.inequality.bound,
        }
    elif pair.derived != "inner":
        claim["weights"] = encode_vector(found.weights or {})
    if pair.derived == "inner" or (pair.derived is None and isinstance(witness, Violation)):
        assert pair.outer
        return claim | {"outer": outer_json(pair.outer)}
    assert pair.inner
    return claim | {"inner": encode_generators(pair.inner)}


def instance_witness_json(witness: Violation | CutOff, instance: Instance, eps: fmpq) -> Json:
    """The remaining fields of a `counterexample` against an instance."""
    row = {"eps": eps, "row": witness.inequality.name} if isinstance(witness, Violation) else {}
    return {"instance": instance_subject(instance), **row, **_witness_json(witness)}


def factorization_claim(leaves: Sequence[Leaf]) -> Json:
    """The claim that F and V, leaf by leaf, multiply to the slack matrix."""
    return {"kind": "factorization", "rank": fmpq(len(leaves)), "leaves": map(leaf_json, leaves)}
