"""`kcproof prove valid`."""

from typing import Any

import click

from kcproof.cli.claiming import claim_options, conclude
from kcproof.cli.cut_options import CutCommand, mark_option, model_and_cut
from kcproof.cli.options import examples, parallel_options, protect_files
from kcproof.cli.printing import progress


@click.command(
    "valid",
    cls=CutCommand,
    epilog=examples(
        "kcproof prove valid model.lp '2 x1 + x2 <= 3' -o valid.json", "kcproof prove valid model.lp cuts.lp"
    ),
)
@click.argument("model")
@click.argument("cut")
@mark_option
@parallel_options
@claim_options
def command(model: str, cut: str, output: str | None, as_json: bool, **options: Any) -> int:
    """A cut holds at every integer point of a model.

    CUT is typed in quotes, with ; between several. Or it is a file: a text with one on each line, or a
    model whose rows are the claim. Exits 0 if proved, 1 if refuted, 3 if undecided.
    """
    from kcproof.claims.faces.valid import prove_valid

    protect_files([output], [model, cut])
    given = model_and_cut(model, cut)
    with progress("proving") as advance:
        result = prove_valid(*given, progress=advance, **options)
    witness = result.witness
    fields = {"witness": witness and witness.fields(), "cuts": result.cuts, "vacuous": result.vacuous}
    return conclude(result, output, as_json, fields, witness.lines() if witness else ())
