"""The main job: from an instance to a checked certificate."""

from dataclasses import dataclass

from kcproof.certify.bundle import Certificate, seal
from kcproof.certify.factorization import factorization_claim
from kcproof.certify.subjects import instance_subject
from kcproof.model.instances import Instance
from kcproof.model.numbers import Number


@dataclass(frozen=True)
class Certification:
    """A certificate that the checker accepted. At the `schema` level, `rank` is an upper bound on r."""

    certificate: Certificate
    level: str
    rank: int

    @property
    def verdict(self) -> str:
        """The checker's."""
        return self.certificate.verdict


def certify_instance(
    instance: Instance,
    eps: Number = "1/2",
    *,
    protocol: str = "banded",
    level: str | None = None,
    plan: str | None = None,
) -> Certification:
    """Build the factorization S^ε = F·V, write its certificate, and have the checker confirm it.

    >>> from kcproof.model.instances import Knapsack
    >>> result = certify_instance(Knapsack([3, 5, 7], demand=9))
    >>> result.verdict, result.level
    ('proved', 'explicit')
    """
    built = factorization_claim(instance, eps, protocol, level, plan)
    return Certification(seal(instance_subject(instance), [built.claim]), built.level, built.rank)
