"""The proposition of a family holds for all finite sets and all data that meet the assumptions."""

from dataclasses import dataclass

from ..budget import PastLimit
from ..context import Context
from ..digests import Digest
from ..families.syntax import Parameter, SetDeclaration
from ..reading import Node
from ..sizes.existence import Existence
from ..sizes.proofs import Proof, read_proof
from ..sizes.setting import setting_of
from ..sizes.steps import check_step
from ..subjects.family import Family

PROOFS = {"valid": 1, "inside": 1, "equal": 2, "optimum": 2}  # the number that each proposition needs
TOO_DEEP = "its definitions and conditions are nested too deeply"


@dataclass(frozen=True)
class ForAllSizes:
    """The `proofs` show the proposition of the `family`.

    The models are undefined on data that leave one of the `extrema` with an empty set, or that make one of
    the `elements` a string. Nothing is said of such data.
    """

    family: Family
    proofs: tuple[Proof, ...]
    extrema: tuple[str, ...]
    elements: tuple[str, ...]
    about: tuple[Digest, ...]


def verify(claim: Node, family: Family, context: Context) -> ForAllSizes:
    kind = family.proposition.kind
    claim.only("kind", "proofs").require(kind in PROOFS, f"no rule proves `{kind}` for all sizes")
    try:
        existence = require_defined(family)
        nodes = claim["proofs"].items(PROOFS[kind])
        proofs = tuple(checked_proof(node, family, direction) for direction, node in enumerate(nodes))
    except RecursionError:
        raise PastLimit(TOO_DEEP) from None
    return ForAllSizes(
        family, proofs, tuple(existence.extrema), tuple(existence.elements), family.about(context, {})
    )


def require_defined(family: Family) -> Existence:
    """Reject, naming the construct, unless the models can be written out at every size."""
    setting = setting_of(family, 0)
    existence = Existence(setting, noting=True)
    existence.same_index_sets()
    for statement in dict.fromkeys(setting.inner.statements + setting.outer.statements):
        existence.statement(statement)
    return existence


def checked_proof(node: Node, family: Family, direction: int) -> Proof:
    proof = read_proof(node, family, direction)
    for definition in (*proof.definitions, *proof.images):
        if isinstance(definition, SetDeclaration | Parameter):
            Existence(proof.setting).statement(definition)
    for place, step in zip(node["steps"].items(), proof.steps):
        check_step(place, step, proof.setting)
    return proof
