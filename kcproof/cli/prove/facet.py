"""`kcproof prove facet`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.claiming import claim_options, conclude
from kcproof.cli.cut_options import CutCommand, mark_option, model_and_cut
from kcproof.cli.options import examples, parallel_options, protect_files
from kcproof.cli.printing import progress

if TYPE_CHECKING:
    from kcproof.claims.faces.facet import FacetResult

_SHOWN = 10


@click.command(
    "facet",
    cls=CutCommand,
    epilog=examples(
        "kcproof prove facet model.lp '2 x1 + x2 <= 3' -o facet.json",
        "kcproof prove facet model.lp cuts.lp --keep 'x*'",
    ),
)
@click.argument("model")
@click.argument("cut")
@mark_option
@parallel_options
@claim_options
def command(model: str, cut: str, output: str | None, as_json: bool, **options: Any) -> int:
    """A cut defines a facet of a model's integer hull.

    CUT is as for `prove valid`; of several, each must be a facet. With --keep, the hull is that of the
    integer points in those variables. Exits 0 if proved, 1 if refuted, 3 if undecided.
    """
    from kcproof.claims.faces.facet import prove_facet

    protect_files([output], [model, cut])
    given = model_and_cut(model, cut)
    with progress("finding dimensions") as advance:
        result = prove_facet(*given, progress=advance, **options)
    fields = {
        "dimension": result.dimension,
        "face_dimension": result.face_dimension,
        "witness": result.witness and result.witness.fields(),
        "equations": result.equations,
        "faces": list(map(asdict, result.faces)),
    }
    return conclude(
        result, output, as_json, fields, result.witness.lines() if result.witness else _lines(result)
    )


def _lines(result: "FacetResult") -> list[str]:
    from kcproof.model.numbers import shorten

    if result.dimension is None or result.vacuous:
        return []
    lines = [f"dimension: {result.dimension}"]
    failing = [face for face in result.faces if not face.is_facet]
    if not failing:
        return [*lines, f"face dimension: {result.face_dimension}"]
    for face in failing[:_SHOWN]:
        which = f", for {shorten(face.inequality, 200)}" if len(result.faces) > 1 else ""
        lines.append(f"face dimension: {face.dimension}{' (empty)' if face.dimension < 0 else ''}{which}")
        lines += (f"  on the face, also: {shorten(equation, 200)}" for equation in face.equations[:_SHOWN])
        if len(face.equations) > _SHOWN:
            lines.append(f"  and {len(face.equations) - _SHOWN:,} more equations (see --json)")
    if len(failing) > _SHOWN:
        lines.append(f"and {len(failing) - _SHOWN:,} more that are no facets (see --json)")
    return lines
