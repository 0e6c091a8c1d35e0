"""`kcproof factors`."""

from dataclasses import asdict

import click

from kcproof.cli.instance_options import read_given_instance, sheet_options
from kcproof.cli.model_options import read_given, reading_options
from kcproof.cli.options import certificate_option, examples, json_option, protect_files
from kcproof.cli.printing import (
    EXIT_STATUS,
    print_json,
    print_notes,
    print_statement,
    print_verdict,
)
from kcproof.model.words import escape_controls


@click.command(
    "factors",
    epilog=examples(
        "kcproof factors F.mtx V.mtx --slack S.csv -o factors.json",
        "kcproof factors F.csv V.csv --inner P.ext --outer Q.ine --ef ef.lp --minimize 3,1,2",
    ),
)
@click.argument("f", metavar="F")
@click.argument("v", metavar="V")
@click.option("--slack", metavar="S", help="The slack matrix itself.")
@click.option("--inner", metavar="P", help="Its columns: the points of P, then its rays.")
@click.option("--outer", metavar="Q", help="Its rows: the inequalities of Q, but not the equations.")
@click.option("--knapsack", "--facility", "instance", metavar="FILE", help="An instance, for its matrix S^ε.")
@click.option("--eps", metavar="EPS", help="ε in [0, 1) for S^ε, read exactly.  [default: 1/2]")
@click.option("--ef", metavar="FILE", help="Write the formulation Ax − b = Fy, y ≥ 0 as .lp, .mps or .ine.")
@click.option("--minimize", metavar="COSTS", help="Run Algorithm 1 with these costs, such as 3,-1,2.")
@sheet_options
@reading_options
@certificate_option
@json_option
def command(
    f: str,
    v: str,
    slack: str | None,
    inner: str | None,
    outer: str | None,
    instance: str | None,
    eps: str | None,
    ef: str | None,
    minimize: str | None,
    output: str | None,
    as_json: bool,
) -> int:
    """Verify a nonnegative factorization F·V of a slack matrix.

    F, V and S are in Matrix Market format, or CSV: a grid, or entries under a header `row,column,value`.
    Give --slack, or --inner and --outer, or --knapsack. Exits 1 with the first wrong entry if there is one.
    """
    if eps is not None and instance is None:
        raise click.UsageError("--eps goes with --knapsack or --facility.")
    from kcproof.claims.factors import verify_factors
    from kcproof.formats.instances.reading import parse_list
    from kcproof.formats.models import write_model
    from kcproof.formats.output import check_writable
    from kcproof.formats.programs.writing import output_format
    from kcproof.model.numbers import short_text

    protect_files([output, ef], [f, v, slack, inner, outer, instance])
    if ef is not None:
        check_writable(ef)
        output_format(ef)
    costs = None if minimize is None else parse_list(minimize, "--minimize")
    given = "1/2" if eps is None else eps
    p, q = (None if path is None else read_given(path) for path in (inner, outer))
    items, remarks = (None, ()) if instance is None else read_given_instance(instance)
    result = verify_factors(f, v, slack=slack, inner=p, outer=q, instance=items, eps=given)
    factors, wrong = result.factors, result.wrong
    notes = [*(f"{instance}: {remark}" for remark in remarks), *result.notes]
    run = None if wrong or costs is None else factors.minimize(costs)
    if output:
        result.certificate.write(output)
    if ef and not wrong:
        notes += write_model(factors.formulation(), ef).notes
    if as_json:
        fields = {"verdict": result.verdict, "rank": str(factors.rank), "witness": wrong and asdict(wrong)}
        statement = result.certificate.check.findings[0].statement
        print_json(fields | {"minimum": run and asdict(run), "statement": statement, "notes": notes})
        return EXIT_STATUS[result.verdict]
    print_verdict(result.certificate)
    if wrong:
        fault = "is negative" if wrong.expected is None else f"should be {short_text(wrong.expected)}"
        place = f"row {wrong.row}, column {wrong.column} of {wrong.matrix.replace('FV', 'F·V')}"
        print(f"first wrong entry: {short_text(wrong.found)} in {place} {fault}")
    if run:
        point = ", ".join(map(short_text, run.point))
        print(f"Algorithm 1 (not in the certificate): {short_text(run.value)} at ({point})")
        print(
            f"  rows used: {len(run.rows):,} of {len(factors.slacks.rows):,}; the bound n + r is {run.most:,}"
        )
    if ef and not wrong:
        print(
            f"formulation: {escape_controls(ef)} (the original variables are 1-{len(factors.slacks.names)})"
        )
    print_notes(notes)
    print_statement(result.certificate, output)
    return EXIT_STATUS[result.verdict]
