"""`kcproof formulate`."""

from collections import Counter
from contextlib import suppress
from dataclasses import asdict, fields, replace
from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.claiming import claim_command, conclude
from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.model_options import read_given
from kcproof.cli.options import (
    eps_option,
    output_option,
    protect_files,
    remember_certificate,
)
from kcproof.cli.printing import print_json, print_notes, progress
from kcproof.model.errors import InputError
from kcproof.model.words import escape_controls

if TYPE_CHECKING:
    from kcproof.claims.formulation.formulating import WrittenFormulation
    from kcproof.formats.model_file import ModelFile
    from kcproof.model.instances import Instance

KINDS = ("disjunctive", "factorization", "dp", "cover", "basic")
_SINGLE = "A single knapsack is read as an instance; --whole keeps the file's names, marks and sense."
_OUTCOMES = {
    "dp": "by dp",
    "disjunctive": "by disjunctive",
    "cover": "by cover",
    "basic": "strong enough already",
    None: "left alone",
}


@claim_command("formulate")
@instance_options
@eps_option
@click.option(
    "--kind",
    type=click.Choice(KINDS, case_sensitive=False),
    help="Which formulation.  [default: disjunctive; for a model, the smallest for each row]",
)
@click.option(
    "--protocol",
    type=click.Choice(["banded", "paper"], case_sensitive=False),
    help="The protocol behind --kind factorization.  [default: banded]",
)
@click.option(
    "--plan",
    type=click.Choice(["bits", "items", "majority"], case_sensitive=False),
    help="The circuits of disjunctive (bits or items) or factorization.  [default: the smaller]",
)
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help="Refuse a formulation with more inequalities; add no more to a model.  [default: 2000000]",
)
@click.option(
    "--row-limit",
    type=click.IntRange(min=1),
    metavar="N",
    help="Leave a model's row alone if it would add more inequalities.  [default: 50000]",
)
@click.option("--whole", is_flag=True, help="Take FILE as a model even if it holds a single knapsack.")
@output_option("The file to write: .lp, .mps or .ine, gzipped if .gz follows.", required=True)
@click.option(
    "--certificate",
    metavar="CERT",
    callback=remember_certificate,
    help="Prove what the file is, and save the certificate.",
)
def command(
    source: InstanceSource,
    output: str,
    certificate: str | None,
    limit: int | None,
    as_json: bool,
    **options: Any,
) -> int:
    from kcproof.claims.formulation.formulating import (
        CertifiedFormulation,
        WrittenFormulation,
        write_formulation,
    )
    from kcproof.covers.formulations.building import MAX_INEQUALITIES

    protect_files([output, certificate], [source.path])
    given, notes = _load(source, options["whole"])
    with progress("writing") as report:
        written = write_formulation(
            given,
            output,
            limit=limit or MAX_INEQUALITIES,
            certificate=bool(certificate),
            progress=report,
            **options,
        )
    notes += written.notes
    figures = {one.name: getattr(written, one.name) for one in fields(WrittenFormulation)}
    figures |= {"model_rows": list(map(asdict, written.model_rows)), "file": output, "notes": notes}
    if isinstance(written, CertifiedFormulation):
        return conclude(
            replace(written, notes=notes), certificate, as_json, figures, _details(written, output)
        )
    if as_json:
        print_json(figures)
    else:
        print_notes(notes)
        print(*map(escape_controls, _details(written, output)), sep="\n")
    return 0


def _load(source: InstanceSource, whole: bool) -> tuple["Instance | ModelFile", tuple[str, ...]]:
    """An instance; or a model, from an .lp or .mps file that is not a single knapsack."""
    from kcproof.formats.text import extension

    path, format = source.path, source.format
    if path is None or source != InstanceSource(path, format):
        return source.load()
    if (format or extension(path)) not in ("lp", "mps", "mod") and not (whole and format is None):
        return source.load()
    if not whole:
        with suppress(InputError):
            instance, notes = source.load()
            return instance, (*notes, _SINGLE)
    return read_given(path, format), ()


def _details(written: "WrittenFormulation", output: str) -> list[str]:
    what = "strengthened model" if written.model_rows else f"{written.kind} formulation"
    lines = [
        f"Wrote the {what} to {output}.",
        f"variables: {written.variables:,}; inequalities, bounds included: {written.inequalities:,}; "
        f"equations: {written.equations:,}; nonzeros: {written.nonzeros:,}",
    ]
    for structure, noun in (("knapsack", "knapsack rows"), ("fixed-charge", "fixed-charge blocks")):
        kinds = Counter(row.kind for row in written.model_rows if row.structure == structure)
        if kinds:
            listed = ", ".join(f"{kinds[kind]:,} {words}" for kind, words in _OUTCOMES.items() if kinds[kind])
            lines.append(f"{noun}: {listed}")
    return lines
