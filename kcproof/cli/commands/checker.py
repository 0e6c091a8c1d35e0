"""`kcproof checker`."""

import click

from kcproof.cli.options import examples, json_option, output_option


@click.command("checker", epilog=examples("kcproof checker -o check.pyz", "python -I -S check.pyz cert.json"))
@output_option("The file to write, such as check.pyz.", required=True)
@json_option
def command(output: str, as_json: bool) -> None:
    """Write the checker as one file that bare Python runs.

    It is a zip archive of the checker's source, so a referee can also unpack it and read it.
    """
    from kcproof.certificate.standalone import write_checker
    from kcproof.cli.printing import print_json

    write_checker(output)
    if as_json:
        print_json({"file": output})
    else:
        print(f"Wrote {output}. Run it with Python 3.11 or later: python -I -S {output} CERT")
