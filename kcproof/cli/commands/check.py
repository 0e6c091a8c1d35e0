"""`kcproof check`."""

from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.instance_options import read_given_instance, sheet_options
from kcproof.cli.model_options import read_given, reading_options
from kcproof.cli.options import examples, flags_for, json_option, shared_options, steps_option

if TYPE_CHECKING:
    from kcproof.certificate.checked import CheckResult

_NOUNS = {
    "strengthened": "strengthened model",
    "kept": "kept variables",
    "kept in A": "kept variables in A",
    "kept in B": "kept variables in B",
}
_ADVICE = {
    "kept": "To confirm which variables are kept, add --keep LIST.",
    "kept in A": "To confirm which variables are kept, add --keep LIST.",
    "kept in B": "If B has other names for them, add --keep-b LIST.",
    "added marks": "To confirm the added integer marks, add --mark LIST.",
    "definitions": "To confirm the definitions, add --map FILE.",
    "costs": "To confirm the cone of costs, give its file with another --against.",
    "kept objective": "To confirm that the objective counts as a kept variable, add --objective.",
    "scale and shift": "To confirm the scale and the shift, add --scale and --shift.",
    "cuts": "To confirm the cuts, give them with another --against, typed or as a file; or add --rows.",
    "proposition": "To confirm the proposition, give every model, and repeat the --rows, --keep, --scale or "
    "--shift of the author's command.",
    "data": "It is proved only for the data or sizes that it lists. To confirm those, add --data or --size.",
    "added conditions": "It holds only under conditions that its author added to your assumptions.",
}
_MODELS = (".lp", ".mps", ".ine", ".ext", ".ieq", ".poi", ".csv", ".mod")


@click.command(
    "check",
    epilog=examples(
        "kcproof check certificates/*.cert.json",
        "kcproof check cert.json --against model.mod --rows claim --complete",
        "kcproof check cert.json --against model.lp --against hull.ine --keep 'x*' --complete",
    ),
)
@click.argument("certificates", nargs=-1, required=True, metavar="CERT...")
@click.option(
    "--against",
    multiple=True,
    metavar="FILE",
    help="Confirm that CERT is about this model, target, cut or instance. A cut may be typed in quotes. "
    "May be repeated.",
)
@click.option("--complete", is_flag=True, help="Exit 1 if CERT is about anything that you did not give.")
@click.option("--keep", metavar="LIST", help="Confirm that CERT keeps these variables, in this order.")
@click.option("--keep-b", metavar="LIST", help="Confirm that these variables of B go with the kept ones.")
@click.option("--mark", metavar="LIST", help="Confirm that CERT counts these variables as integer too.")
@click.option("--map", metavar="FILE", help="Confirm that CERT defines variables of B as this file does.")
@shared_options("rationalize", "objective", "scale", "shift", "rows", "assume")
@click.option("--data", multiple=True, metavar="FILE", help="Data for a MathProg model in --against.")
@click.option(
    "--size", multiple=True, metavar="NAME=N", help="The size of a set, or an integer parameter, of a .mod."
)
@sheet_options
@click.option(
    "--instance", metavar="NAME", help="One of several instances in --against, by name or position."
)
@reading_options
@click.option("--full", is_flag=True, help="Leave nothing out of the statements.")
@click.option("--sources", is_flag=True, help="List the files of the checker that the verdict rests on.")
@steps_option
@json_option
def command(
    certificates: tuple[str, ...],
    against: tuple[str, ...],
    complete: bool,
    instance: str | None,
    full: bool,
    sources: bool,
    max_steps: int | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Check certificates, and tie them to your own files.

    A certificate is tied to a file if it is about the very model, cut or instance in that file. The command
    prints each statement, a hash of what it is about, and what it rests on.

    Exits 0 only if every statement is proved. Exits 1 for a correct counterexample (REFUTED), and for a
    certificate that is faulty or is not about your files (REJECTED).

    As a referee, give each file of the author's command with --against, in the same order. Repeat that
    command's options, such as --rows and --keep, and add --complete.
    """
    from kcproof.checker import console

    for flag, value in ("--instance", instance), ("--rationalize", options["rationalize"]):
        if value and not against:
            raise click.UsageError(f"{flag} goes with --against FILE.")
    if models := [path for path in certificates[1:] if path.lower().endswith(_MODELS)]:
        from kcproof.model.words import escape_controls

        click.echo(
            f"Note: to compare a certificate with {escape_controls(models[0])}, put --against before it.",
            err=True,
        )
    if not against and not complete and all(value in (None, False, ()) for value in options.values()):
        return console.run(list(certificates), as_json, max_steps, sources, full)

    from kcproof.claims.checking import check_against
    from kcproof.claims.ties.given import GivenFile, Readers
    from kcproof.claims.ties.options import Options
    from kcproof.cli.printing import print_json

    may_stream = not any(flags_for("model").values())
    readers = Readers(read_given, lambda path: read_given_instance(path, instance)[0], may_stream)
    files = [GivenFile(path, position, readers) for position, path in enumerate(against, 1)]
    results = []
    for path in certificates:
        result = check_against(
            path, files, Options(**options), complete=complete, full=full, max_steps=max_steps
        )
        results.append(result)
        if not as_json:
            console.print_lines(_opening(result))
            console.print_result(path, result, sources)
            console.print_lines(_tie_lines(result))
    if as_json:
        tied = "wholly" if all(result.tied == "wholly" for result in results) else "partly"
        print_json(console.summary_of_all(list(certificates), results, sources) | {"tied": tied})
    return console.overall(results)[1]


def _opening(result: "CheckResult") -> list[str]:
    """Whether the tie is whole or partial. A mismatch has only its rejection."""
    if result.tied == "wholly":
        return ["WHOLLY TIED: this certificate is about what you gave, and nothing else."]
    nouns = [_NOUNS.get(role, role) for role in result.untied]
    if not nouns:
        return []
    listed = nouns[0] if len(nouns) == 1 else f"{', '.join(nouns[:-1])} and {nouns[-1]}"
    verb = (
        "are"
        if len(nouns) > 1 or nouns[0].split(" of ")[0].endswith("s") or nouns[0].startswith("kept")
        else "is"
    )
    return [f"PARTLY TIED: this certificate's {listed} {verb} not tied to anything of yours."]


def _tie_lines(result: "CheckResult") -> list[str]:
    from kcproof.model.words import escape_controls

    lines = []
    for word, verb, ties in ("TIED", "is", result.ties), ("UNCONFIRMED", "would be", result.unconfirmed):
        for tie in ties:
            how = f" ({tie.how})" if tie.how else ""
            lines.append(
                f"{word}: {tie.file} {verb} the certificate's {_NOUNS.get(tie.role, tie.role)}{how}."
            )
            lines += [f"  {detail}" for detail in tie.details]
    doubtful = {tie.role for tie in result.unconfirmed}
    if loose := [role for role in result.untied if role not in doubtful]:
        lines.append(f"Not compared with anything of yours: {', '.join(loose)}.")
        lines += dict.fromkeys(f"  {_ADVICE[role]}" for role in loose if role in _ADVICE)
    return list(map(escape_controls, lines))
