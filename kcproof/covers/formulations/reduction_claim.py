"""`reduce`: weight reduction, with a checked proof that the feasible sets stay the same."""

from collections.abc import Mapping
from dataclasses import dataclass

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.instances import instance_subject, instance_text
from kcproof.certificate.results import ClaimResult
from kcproof.covers.formulations.reduction import reduced_instance
from kcproof.formats.output import PathLike, atomic_text
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.docstrings import documented
from kcproof.model.instances import Knapsack


@dataclass(frozen=True, kw_only=True, repr=False)
class Reduction(ClaimResult):
    """Small sizes with the same feasible sets. The certificate is about the original instance.

    Attributes
    ----------
    reduced
        The instance with those sizes. It keeps the costs and the names.
    """

    reduced: Knapsack
    certificate: Certificate

    def figures(self) -> Mapping[str, Value]:
        return {"sizes": self.reduced.scaled.sizes, "demand": self.reduced.demand}

    def own_fields(self) -> dict[str, object]:
        return {"sizes": self.reduced.sizes, "demand": self.reduced.demand}

    def write_instance(self, path: PathLike) -> None:
        """Save the reduced instance at `path` as JSON, in the form of a min-knapsack."""
        with atomic_text(path) as stream:
            stream.write(instance_text(self.reduced))


@documented
def reduce_weights(instance: InstanceSource) -> Reduction:
    """Find small integer sizes with the same feasible sets as a knapsack of at most 32 items.

    The cover inequalities of the result are not those of `instance`.

    Raises
    ------
    LimitError
        If there are more items.

    Examples
    --------
    >>> from kcproof import Knapsack, reduce_weights
    >>> result = reduce_weights(Knapsack([99, 100], demand=100))
    >>> result.verdict, result.reduced.sizes, result.reduced.demand
    ('proved', (0, 1), 1)
    """
    instance, notes = take_instance(instance)
    reduced = reduced_instance(instance)
    claim = {"kind": "reduction", "sizes": reduced.sizes, "demand": reduced.demand}
    return Reduction(reduced=reduced, certificate=seal(instance_subject(instance), [claim]), notes=notes)
