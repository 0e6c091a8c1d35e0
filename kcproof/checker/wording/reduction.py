"""Other sizes with the same feasible sets."""

from ..claims.reduction import SameSets
from ..reading import show
from .common import Finding
from .instances import instance_words


def findings(found: SameSets) -> list[Finding]:
    reduced = f"The sizes ({', '.join(map(show, found.weights))}) with the demand {show(found.threshold)}"
    statement = (
        f"{reduced} have exactly the feasible sets of {instance_words(found.instance)}. "
        "Nothing is claimed of their cover inequalities."
    )
    return [Finding(statement, about=found.about, headline=f"{reduced} have the same feasible sets.")]
