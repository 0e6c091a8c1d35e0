"""`kcproof prove ideal`."""

from typing import Any

import click

from kcproof.cli.claiming import claim_options, conclude
from kcproof.cli.cut_options import mark_option
from kcproof.cli.model_options import read_given
from kcproof.cli.options import examples, parallel_options, protect_files
from kcproof.cli.printing import progress

_METHODS = {
    "network": "its rows come down to a network matrix",
    "generators": "a complete list of its vertices: {vertices:,}",
    "orbits": "a complete list of its vertices up to symmetry: {vertices:,}",
}


@click.command(
    "ideal",
    epilog=examples(
        "kcproof prove ideal model.lp -o ideal.json", "kcproof prove ideal polytope.ine --mark '*'"
    ),
)
@click.argument("model")
@mark_option
@parallel_options
@claim_options
def command(model: str, output: str | None, as_json: bool, **options: Any) -> int:
    """Every vertex of the relaxation meets the integer marks.

    That is in all the variables: --keep only chooses those that a witness shows, and `prove sharp` asks
    about a projection. Exits 0 if proved, 1 if refuted, 3 if undecided.
    """
    from kcproof.claims.ideal.proving import prove_ideal

    protect_files([output], [model])
    given = read_given(model)
    with progress("examining vertices") as advance:
        result = prove_ideal(given, progress=advance, **options)
    witness = result.witness
    fields = {"witness": witness and witness.fields(), "method": result.method, "vertices": result.vertices}
    details = witness.lines() if witness else []
    if result.method in _METHODS:
        details.append(f"proof: {_METHODS[result.method].format(vertices=result.vertices)}")
    return conclude(result, output, as_json, fields, details)
