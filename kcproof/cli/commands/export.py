"""`kcproof export`."""

import click

from kcproof.cli.options import examples, json_option, keep_inputs


@click.command(
    "export",
    epilog=examples(
        "kcproof export cert.json --matrices out/", "kcproof export bound.json --vipr bound.vipr"
    ),
)
@click.argument("certificate", metavar="CERT")
@click.option("--matrices", metavar="DIR", help="Write F.csv and V.csv here, from an explicit factorization.")
@click.option("--vipr", metavar="FILE", help="Write an LP bound in VIPR format.")
@json_option
def command(certificate: str, matrices: str | None, vipr: str | None, as_json: bool) -> None:
    """Check a certificate and export it for other tools."""
    from kcproof.cli.printing import print_json

    if not matrices and not vipr:
        raise click.UsageError("Say what to export: --matrices DIR or --vipr FILE.")
    keep_inputs(vipr, certificate)
    written: list[str] = []
    if matrices:
        from kcproof.certify.matrices import export_matrices

        written += map(str, export_matrices(certificate, matrices))
    if vipr:
        from kcproof.certify.vipr import export_vipr

        export_vipr(certificate, vipr)
        written.append(vipr)
    if as_json:
        print_json({"files": written})
    else:
        print(f"Wrote {', '.join(written)}.")
