"""`kcproof formulate`."""

import click

from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.options import eps_option, examples, json_option, output_option, protect_files

KINDS = ("disjunctive", "factorization", "dp", "cover", "basic")


@click.command(
    "formulate",
    epilog=examples(
        "kcproof formulate items.json --kind dp -o hull.mps",
        "kcproof formulate --sizes 3,5,7 --demand 9 --plan bits -o ef.lp",
    ),
)
@instance_options
@eps_option
@click.option(
    "--kind",
    type=click.Choice(KINDS, case_sensitive=False),
    default="disjunctive",
    show_default=True,
    help="Which formulation.",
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
    help="Refuse a formulation with more inequalities.  [default: 2000000]",
)
@output_option("The file to write: .lp, .mps or .ine, gzipped if .gz follows.", required=True)
@json_option
def command(
    source: InstanceSource,
    eps: str,
    kind: str,
    protocol: str | None,
    plan: str | None,
    limit: int | None,
    output: str,
    as_json: bool,
) -> int:
    """Write a linear relaxation of an instance, for any solver.

    Its first variables are x1..xn, then y1..yn for facility location. The kinds are:

    \b
      disjunctive    gap at most 2+ε, written without listing a cover inequality
      factorization  the paper's system Ax − b = Fy, y ≥ 0, for small n
      dp             the exact hull of a knapsack; the practical one for a small demand
      cover          every weakened (flow) cover inequality
      basic          the plain relaxation, with no bound on its gap
    """
    from dataclasses import asdict

    from kcproof.cli.printing import print_json, print_notes, progress
    from kcproof.covers.formulations.building import MAX_INEQUALITIES
    from kcproof.covers.formulations.kinds import write_formulation
    from kcproof.model.words import inert

    protect_files([output], [source.path])
    instance, notes = source.load()
    with progress("writing"):
        written = write_formulation(
            instance, output, eps, kind=kind, protocol=protocol, plan=plan, limit=limit or MAX_INEQUALITIES
        )
    notes += written.notes
    if as_json:
        print_json(asdict(written) | {"file": output, "notes": notes})
        return 0
    print_notes(notes)
    print(
        f"Wrote the {kind} formulation to {inert(output)}.\n"
        f"variables: {written.variables:,}; inequalities, bounds included: {written.inequalities:,}; "
        f"equations: {written.equations:,}; nonzeros: {written.nonzeros:,}"
    )
    return 0
