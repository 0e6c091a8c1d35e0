"""`kcproof prove sharp`."""

from typing import Any

import click

from kcproof.cli.claiming import claim_options, conclude
from kcproof.cli.cut_options import mark_option
from kcproof.cli.model_options import read_given
from kcproof.cli.options import examples, parallel_options, protect_files
from kcproof.cli.printing import progress


@click.command("sharp", epilog=examples("kcproof prove sharp model.lp --keep 'x*,y*' -o sharp.json"))
@click.argument("model")
@mark_option
@parallel_options
@claim_options
def command(model: str, output: str | None, as_json: bool, **options: Any) -> int:
    """The projection is the hull of its integer points.

    That is on the variables in --keep. The other integer variables may be fractional at a vertex, which
    `prove ideal` would not allow. Exits 0 if proved, 1 if refuted, 3 if undecided.
    """
    from kcproof.claims.hulls.sharp import prove_sharp

    protect_files([output], [model])
    given = read_given(model)
    with progress("listing the projection") as advance:
        result = prove_sharp(given, progress=advance, **options)
    witness = result.witness
    fields = {"witness": witness and witness.fields(), "kept": result.kept}
    details = witness.lines() if witness else []
    if result.vertices:
        listed = "its vertices up to symmetry" if result.by_orbits else "its vertices"
        details.append(f"proof: a complete list of {listed}, each with an integer lift: {result.vertices:,}")
    counts = {"vertices": result.vertices, "by_orbits": result.by_orbits}
    return conclude(result, output, as_json, fields | counts, details)
