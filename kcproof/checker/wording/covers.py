"""How strongly a formulation implies the cover inequalities of an instance."""

from ..claims.covers import Strength
from ..reading import show
from .common import Finding
from .instances import COLUMNS, COVERS, instance_words, rows_words
from .projection import projection_words, replaced_premises

ROUNDING = "for the gap only, the rounding of Carr et al. (for facilities, of Carnes and Shmoys)"


def findings(found: Strength) -> list[Finding]:
    listed, instance = found.listed, found.listed.instance
    eps = show(2 / found.wanted - 2)
    statement = (
        f"{projection_words(found.projection)} contains all {len(listed.columns):,} {COLUMNS[instance.KIND]} "
        f"of {instance_words(instance)}. It implies all {len(listed.rows):,} {rows_words(instance)} for "
        f"α = {show(listed.alpha)}, and row {found.deciding} for no larger α. That is "
        f"{'enough' if found.enough else 'NOT enough'} for ε = {eps}, which needs α = {show(found.wanted)}."
    )
    premises = replaced_premises(found.projection.replaced)
    if found.rounds:
        statement += f" For nonnegative costs its integrality gap is at most 2/α = {show(2 / listed.alpha)}."
        premises += (ROUNDING,)
    covers = f"the {COVERS[instance.KIND]}, weakened for ε = {eps}"
    if found.enough:
        headline = f"The formulation contains every solution, and implies {covers}."
        return [Finding(statement, premises, "proved", found.about, headline)]
    return [Finding(statement, premises, "refuted", found.about, f"The formulation does not imply {covers}.")]
