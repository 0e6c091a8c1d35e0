"""`kcproof export`."""

import click

from kcproof.cli.options import examples, json_option, protect_files


@click.command(
    "export",
    epilog=examples(
        "kcproof export cert.json --matrices out/",
        "kcproof export bound.json --vipr bound.vipr",
        "kcproof export cert.json --dot graphs/ --header 3",
    ),
)
@click.argument("certificate", metavar="CERT")
@click.option("--matrices", metavar="DIR", help="Write F.csv and V.csv here, from an explicit factorization.")
@click.option("--vipr", metavar="FILE", help="Write an LP bound in VIPR format.")
@click.option("--dot", metavar="DIR", help="Write circuit.dot and tree.dot here, for the game of one header.")
@click.option(
    "--header",
    type=click.IntRange(min=0),
    metavar="H",
    help="The header for --dot, from 0 as in the leaf h3/yes/….  [default: the one that report draws]",
)
@json_option
def command(
    certificate: str,
    matrices: str | None,
    vipr: str | None,
    dot: str | None,
    header: int | None,
    as_json: bool,
) -> None:
    """Check a certificate and export it for other tools."""
    from kcproof.cli.printing import print_json

    if header is not None and not dot:
        raise click.UsageError("--header goes with --dot DIR.")
    if not (matrices or vipr or dot):
        raise click.UsageError("Say what to export: --matrices DIR, --vipr FILE or --dot DIR.")
    protect_files([vipr], [certificate])
    written: list[str] = []
    if matrices:
        from kcproof.report.exports.matrices import export_matrices

        written += map(str, export_matrices(certificate, matrices))
    if vipr:
        from kcproof.report.exports.vipr import export_vipr

        export_vipr(certificate, vipr)
        written.append(vipr)
    if dot:
        from kcproof.report.exports.dot import export_dot

        written += map(str, export_dot(certificate, dot, header))
    if as_json:
        print_json({"files": written})
    else:
        print(f"Wrote {', '.join(written)}.")
