"""S^ε = F·V, and what each level rests on."""

from ..claims.factorization import Factorization
from ..reading import show
from .common import Finding
from .instances import COLUMNS, COVERS, instance_words, rows_words

TABLE = "the header table, verified to take every row and to meet the header conditions"
LEMMAS = (
    "the Karchmer–Wigderson game, and the identities and signs that `kcproof lemmas` proves for all n; "
    "no entry was multiplied out"
)
PREMISES = {
    "explicit": ("exact arithmetic alone: the checker listed every row and column, and multiplied F by V",),
    "gates": (TABLE, "the circuits, each gate verified against the split rule", LEMMAS),
    "schema": (
        TABLE,
        "circuits by the split rule under the bits plan, with r and the depth bounded by formula",
        LEMMAS,
    ),
}


def findings(found: Factorization) -> list[Finding]:
    instance, figures = found.instance, found.figures
    relation = "≤" if found.level == "schema" else "="
    size = f"and inner dimension r {relation} {show(found.rank)}"
    if found.level == "explicit":
        rows, columns = f"the {figures['rows']}", f"the {figures['columns']}"
    else:
        rows = columns = "all"
        depth = f"circuit depth {relation} {show(figures['depth'])}"
        size += f" (headers: {show(figures['headers'])}; {depth}; bits ≤ {show(figures['bits'])})"
    against = f"against {columns} {COLUMNS[instance.KIND]}"
    if found.alpha is None:
        covers = "uncapacitated cover inequalities"
        statement = (
            f"For {instance_words(instance)}: the slack matrix of {rows} {covers} Σ_{{i∉A}} x_i ≥ 1 "
            f"{against} is F·V with F, V ≥ 0, {size}."
        )
    else:
        eps = show(2 / found.alpha - 2)
        covers = f"{COVERS[instance.KIND]}, weakened for ε = {eps}"
        statement = (
            f"For {instance_words(instance)}, and ε = {eps} (α = {show(found.alpha)}): the slack matrix of "
            f"{rows} {rows_words(instance)} {against} is S^ε = F·V with F, V ≥ 0, {size}."
        )
    at_most = "at most " if found.level == "schema" else ""
    program = f"An LP with {at_most}{show(found.rank)} inequalities"
    headline = f"{program} contains every solution and implies the {covers}."
    return [Finding(statement, PREMISES[found.level], about=found.about, headline=headline)]
