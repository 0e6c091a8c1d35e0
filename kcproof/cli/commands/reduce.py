"""`kcproof reduce`."""

import click

from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.options import certificate_option, examples, json_option, protect_files


@click.command(
    "reduce",
    epilog=examples(
        "kcproof reduce --sizes 1003,2001,2950,5007 --demand 6000",
        "kcproof reduce items.json --reduced small.json -o cert.json",
    ),
)
@instance_options
@click.option("--reduced", "target", metavar="FILE", help="Write the reduced instance here, as JSON.")
@certificate_option
@json_option
def command(source: InstanceSource, target: str | None, output: str | None, as_json: bool) -> int:
    """Find small integer sizes with the same feasible sets.

    Takes a knapsack of at most 32 items, and has the independent checker confirm the equivalence.
    The cover inequalities change, so no other command reduces an instance.
    """
    from dataclasses import asdict

    from kcproof.cli.printing import (
        EXIT_STATUS,
        print_answer,
        print_json,
        progress,
    )
    from kcproof.covers.formulations.reduction_claim import reduce_weights
    from kcproof.formats.output import check_writable
    from kcproof.model.numbers import short_text

    protect_files([target, output], [source.path])
    if target is not None:
        check_writable(target)
    instance, notes = source.load()
    with progress("reducing"):
        result = reduce_weights(instance)
    reduced, check = result.reduced, result.certificate.check
    if output:
        result.certificate.write(output)
    if target:
        result.write_instance(target)
    if as_json:
        findings = [asdict(finding) for finding in check.findings]
        print_json(
            {"verdict": result.verdict, "sizes": reduced.sizes, "demand": reduced.demand}
            | {"findings": findings, "notes": notes, "reduced": target, "certificate": output}
        )
        return EXIT_STATUS[result.verdict]
    before, after = (short_text(sum(each.scaled.sizes)) for each in (instance, reduced))
    details = [
        f"Total size in whole numbers: {before} before, {after} after.",
        f"Reduced instance written to {target}." if target else "Add --reduced FILE to keep the instance.",
    ]
    print_answer(result.certificate, details, notes=notes, output=output)
    return EXIT_STATUS[result.verdict]
