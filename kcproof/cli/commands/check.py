"""`kcproof check`."""

import click

from kcproof.cli.options import examples, json_option, steps_option


@click.command("check", epilog=examples("kcproof check certificates/*.cert.json"))
@click.argument("certificates", nargs=-1, required=True, metavar="CERT...")
@click.option("--sources", is_flag=True, help="List the files of the checker that the verdict rests on.")
@steps_option
@json_option
def command(certificates: tuple[str, ...], sources: bool, max_steps: int | None, as_json: bool) -> int:
    """Check certificates with the independent checker.

    Prints each statement and what it rests on. Exits 0 only if all are proved: a checked
    counterexample (REFUTED) and a faulty certificate (REJECTED) both exit 1.
    """
    from kcproof.checker.console import run

    return run(list(certificates), as_json, max_steps, sources)
