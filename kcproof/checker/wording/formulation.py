"""What a derived LP is for its instance."""

from ..claims.formulation import Formulated
from ..reading import show
from .common import Finding, some
from .covers import ROUNDING
from .extension import extension_premises, renamed_words, size_words
from .instances import COVERS, instance_words, rows_words


def findings(found: Formulated) -> list[Finding]:
    instance, extension = found.derivation.instance, found.extension
    kept = some(range(instance.dimension), extension.written.spell)
    statement = f"The projection of the derived LP ({size_words(extension)}) onto {kept}"
    premises = extension_premises(extension)
    if found.derivation.exact:
        headline = "The LP is an exact formulation of the knapsack's convex hull."
        statement += (
            f" is the convex hull of the feasible sets of {instance_words(instance)}. "
            "So it implies every knapsack cover inequality, and its integrality gap is 1."
        )
    else:
        eps = show(2 / found.alpha - 2)
        covers = f"the {COVERS[instance.KIND]}, weakened for ε = {eps}"
        headline = f"The LP contains every solution, and implies {covers}."
        statement += (
            f" contains every solution of {instance_words(instance)}. It implies all {rows_words(instance)} "
            f"for α = {show(found.alpha)}, which is ε = {eps}. For nonnegative costs its integrality gap is "
            f"at most 2/α = {show(2 / found.alpha)}."
        )
        premises += (ROUNDING,)
    return [Finding(statement, premises, about=found.about, headline=headline + renamed_words(extension))]
