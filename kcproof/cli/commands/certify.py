"""`kcproof certify`."""

import click

from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.options import (
    eps_option,
    examples,
    json_option,
    keep_inputs,
    level_option,
    output_option,
    plan_option,
    protocol_option,
)


@click.command(
    "certify",
    epilog=examples(
        "kcproof certify items.csv --demand 270 -o cert.json",
        "kcproof certify --sizes 3,5,7 --demand 9 --protocol paper --level gates",
    ),
)
@instance_options
@eps_option
@protocol_option
@level_option
@plan_option
@output_option("Write the certificate here (gzipped if named .gz).")
@json_option
def command(
    source: InstanceSource,
    eps: str,
    protocol: str,
    level: str | None,
    plan: str | None,
    output: str | None,
    as_json: bool,
) -> int:
    """Certify the factorization S^ε = F·V of an instance.

    Builds it in exact rationals and has the independent checker confirm it. If the instance has
    costs, the certificate also holds a run of Algorithm 1.
    """
    from dataclasses import asdict

    from kcproof.certify.instances import certify_instance
    from kcproof.cli.printing import EXIT_STATUS, inert, print_findings, print_json, progress
    from kcproof.model.numbers import text

    keep_inputs(output, source.path)
    instance, notes = source.load()
    with progress("certifying"):
        result = certify_instance(instance, eps, protocol=protocol, level=level, plan=plan)
    check = result.certificate.check
    if output:
        result.certificate.write(output)
    if as_json:
        findings = [asdict(finding) for finding in check.findings]
        fields = {"verdict": result.verdict, "level": result.level, "rank": text(result.rank)}
        print_json(
            fields | {"protocol": protocol, "findings": findings, "notes": notes, "certificate": output}
        )
    else:
        for note in notes:
            print(f"Note: {inert(note)}")
        print_findings(check)
        where = f"written to {output}" if output else "not saved; add -o FILE to keep it"
        print(f"Certificate at the {result.level} level, {where}.")
    return EXIT_STATUS[result.verdict]
