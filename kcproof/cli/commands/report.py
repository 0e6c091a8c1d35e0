"""`kcproof report`."""

import click

from kcproof.cli.options import examples, json_option, keep_inputs, output_option


@click.command(
    "report",
    epilog=examples("kcproof report cert.json -o report.html", "kcproof report cert.json -o appendix.tex"),
)
@click.argument("certificate", metavar="CERT")
@output_option("A page (.html), an appendix (.tex), or only the picture of F·V (.svg).", required=True)
@json_option
def command(certificate: str, output: str, as_json: bool) -> None:
    """Check a certificate and write a page or an appendix on it.

    The report has each statement, what it rests on, the file's SHA-256, and tables; the page has pictures
    too. Exits 0 once it is written, also for a refutation. A rejected certificate gets none, and exits 1.
    """
    from kcproof.cli.printing import print_findings, print_json
    from kcproof.model.words import inert
    from kcproof.report.build import build_report, report_suffix

    report_suffix(output)
    keep_inputs(output, certificate)
    report = build_report(certificate)
    report.write(output)
    if as_json:
        print_json({"verdict": report.verdict, "sha256": report.check.sha256, "files": [output]})
    else:
        print_findings(report.check)
        print(f"Wrote {inert(output)}.")
