"""`kcproof certify`."""

import click

from kcproof.cli.instance_options import InstanceSource, instance_options
from kcproof.cli.options import (
    certificate_option,
    eps_option,
    examples,
    json_option,
    level_option,
    plan_option,
    protect_files,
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
@certificate_option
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
    costs, the certificate also holds a run of Algorithm 1, with |I| ≤ n + r.
    """
    from dataclasses import asdict

    from kcproof.cli.answers import answer_fields
    from kcproof.cli.printing import (
        EXIT_STATUS,
        print_json,
        print_notes,
        print_statement,
        print_verdict,
        progress,
    )
    from kcproof.covers.certify import certify_instance
    from kcproof.model.numbers import exact_text

    protect_files([output], [source.path])
    instance, notes = source.load()
    with progress("certifying"):
        result = certify_instance(instance, eps, protocol=protocol, level=level, plan=plan)
    check = result.certificate.check
    if output:
        result.certificate.write(output)
    if result.answer:
        notes += result.answer.notes
    elif instance.has_costs and not result.undecided:
        notes += ("the costs are not used: Algorithm 1 needs --protocol banded or paper",)
    if as_json:
        findings = [asdict(finding) for finding in check.findings]
        fields: dict[str, object] = {
            "verdict": result.verdict,
            "level": result.level,
            "rank": exact_text(result.rank),
        }
        if result.answer:
            fields["algorithm"] = {"verdict": "proved", **answer_fields(instance, result.answer)}
        elif result.undecided:
            fields["algorithm"] = {"verdict": "undecided", "reason": result.undecided}
        print_json(
            fields | {"protocol": protocol, "findings": findings, "notes": notes, "certificate": output}
        )
        return EXIT_STATUS[result.verdict]
    print_verdict(result.certificate)
    if result.undecided:
        print(f"UNDECIDED: |I| ≤ n + r. {result.undecided}. The certificate holds the factorization alone.")
    elif result.answer:
        print("All three claims hold: S^ε = F·V; F, V ≥ 0; |I| ≤ n + r. `kcproof solve` prints the solution.")
    print_notes(notes)
    print(
        f"level: {result.level}" if output else f"level: {result.level} (not saved; add -o FILE to keep it)"
    )
    print_statement(result.certificate, output)
    return EXIT_STATUS[result.verdict]
