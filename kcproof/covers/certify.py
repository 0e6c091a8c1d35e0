"""`certify`: factorize an instance's slack matrix, run Algorithm 1, and check the certificate."""

from collections.abc import Mapping
from dataclasses import dataclass

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.instances import instance_subject
from kcproof.certificate.results import ClaimResult
from kcproof.covers.factorization.claim import factorization_claim
from kcproof.covers.solve.instance_claim import AlgorithmPlan, Answer, answer_figures
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.docstrings import documented
from kcproof.model.errors import UndecidedError
from kcproof.model.flags import Phrase
from kcproof.model.numbers import Number, exact_text


@dataclass(frozen=True, kw_only=True, repr=False)
class Certification(ClaimResult):
    """A certified factorization. If Algorithm 1 is undecided, the certificate has only the factorization.

    Attributes
    ----------
    level, rank
        How much is spelled out, and r. At the `schema` level that is an upper bound.
    answer
        What Algorithm 1 found, if the instance has costs.
    """

    certificate: Certificate
    level: str
    rank: int
    answer: Answer | None = None

    def figures(self) -> Mapping[str, Value]:
        return {"level": self.level, **(answer_figures(self.answer) if self.answer else {})}

    def own_fields(self) -> dict[str, object]:
        return {"level": self.level, "rank": exact_text(self.rank)}


@documented
def certify_instance(
    instance: InstanceSource,
    eps: Number = "1/2",
    *,
    protocol: str = "banded",
    level: str | None = None,
    plan: str | None = None,
) -> Certification:
    """Build the factorization S^ε = F·V, run Algorithm 1 on it if there are costs, and have both checked.

    Raises
    ------
    LimitError
        If the instance is too large for the `level`. The message names one that would work.

    Examples
    --------
    >>> from kcproof import Knapsack, certify_instance
    >>> result = certify_instance(Knapsack([3, 5, 7], demand=9))
    >>> result.verdict, result.level
    ('proved', 'explicit')
    """
    instance, notes = take_instance(instance)
    built = factorization_claim(instance, eps, protocol, level, plan)
    claims, answer, undecided = [built.claim], None, None
    if instance.has_costs and protocol == "uncapacitated":
        notes += (Phrase("the costs are not used: Algorithm 1 needs {--protocol banded} or paper"),)
    elif instance.has_costs:
        try:
            answer, claim = AlgorithmPlan(instance, eps).run(built)
            claims.append(claim)
            notes += answer.notes
        except UndecidedError as error:
            undecided = str(error)
    certificate = seal(instance_subject(instance), claims)
    return Certification(
        certificate=certificate,
        level=built.level,
        rank=built.rank,
        answer=answer,
        undecided=undecided,
        notes=notes,
    )
