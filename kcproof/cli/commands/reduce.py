"""`kcproof reduce`."""

from pathlib import Path

import click

from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.options import examples, json_option, keep_inputs, output_option
from kcproof.model.errors import InputError


@click.command(
    "reduce",
    epilog=examples(
        "kcproof reduce --sizes 1003,2001,2950,5007 --demand 6000",
        "kcproof reduce items.json --reduced small.json -o cert.json",
    ),
)
@instance_options
@click.option("--reduced", "target", metavar="FILE", help="Write the reduced instance here, as JSON.")
@output_option("Write the certificate here (gzipped if named .gz).")
@json_option
def command(source: InstanceSource, target: str | None, output: str | None, as_json: bool) -> int:
    """Find small integer sizes with the same feasible sets.

    Takes a knapsack of at most 32 items, and has the independent checker confirm the equivalence.
    The cover inequalities change, so no other command reduces an instance.
    """
    from dataclasses import asdict

    from kcproof.cli.printing import EXIT_STATUS, print_findings, print_json, print_notes, progress
    from kcproof.covers.formulations.reduction_claim import reduce_weights
    from kcproof.formats.output import check_writable
    from kcproof.model.numbers import display
    from kcproof.model.words import inert

    for path in (target, output):
        keep_inputs(path, source.path)
    if target is not None:
        check_writable(target)
        if output and Path(target).resolve() == Path(output).resolve():
            raise InputError(f"{target}: --reduced and -o name the same file; give each its own")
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
    print_notes(notes)
    print_findings(check)
    before, after = (display(sum(each.scaled.sizes)) for each in (instance, reduced))
    print(f"Total size in whole numbers: {before} before, {after} after.")
    for what, path, option in ("Reduced instance", target, "--reduced"), ("Certificate", output, "-o"):
        print(
            f"{what} written to {inert(path)}."
            if path
            else f"{what} not saved; add {option} FILE to keep it."
        )
    return EXIT_STATUS[result.verdict]
