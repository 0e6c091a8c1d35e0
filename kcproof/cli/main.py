"""The `kcproof` command: finds the subcommands, and turns errors into messages and exit statuses."""

import gc
import io
import json
import os
import signal
import sys
from typing import NoReturn

import click

from kcproof import __version__
from kcproof.cli.groups import CommandGroup
from kcproof.cli.options import examples
from kcproof.formats.output import dash_as_standard_output
from kcproof.model.errors import KcproofError, RejectedError, UndecidedError

JOBS = {
    "Claims about any formulation": "prove compare project audit mip gap lp factors",
    "Whole families, and examples": "sweep fuzz gallery",
    "Knapsack covers, and the paper's small LPs": "certify solve formulate explain size reduce lemmas",
    "Certificates": "check report export import checker",
}


@click.group(
    cls=CommandGroup,
    jobs=JOBS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog=examples(
        "kcproof prove facet model.lp 'x1 + x2 + x3 <= 2' -o cert.json",
        "kcproof check cert.json --against model.lp --against 'x1 + x2 + x3 <= 2' --complete",
    ),
)
@click.version_option(__version__, prog_name="kcproof")
def cli() -> None:
    """Prove or refute claims about linear and integer formulations, exactly.

    Exit status: 0 proved or done, 1 refuted or rejected, 2 bad input or past a limit, 3 undecided.
    """


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    with dash_as_standard_output():
        return _run(arguments)


def _run(arguments: list[str]) -> int:
    def fail(status: int, message: str, **fields: object) -> int:
        if "--json" in arguments:
            print(json.dumps({**fields, "error": message}))
        print(f"{'undecided' if status == 3 else 'error'}: {message}", file=sys.stderr)
        return status

    try:
        return int(cli.main(arguments, prog_name="kcproof", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        message = error.format_message()
        message += "" if message.endswith((".", "?", "?)")) else "."
        return fail(2, f"{message} See `{context.command_path if context else 'kcproof'} --help`.")
    except UndecidedError as error:
        return fail(3, error.message, verdict="undecided", undecided=error.message, findings=[], notes=[])
    except RejectedError as error:
        return fail(1, error.message, verdict="refuted", accepted=False, findings=[], notes=[])
    except KcproofError as error:
        return fail(2, error.message)
    except MemoryError:
        return fail(2, "out of memory; try a smaller input")
    except OSError as error:
        return fail(2, f"{error.filename or 'input or output'}: {error.strerror or error}")
    except click.Abort:
        return fail(130, "interrupted")


def _interrupt(*_: object) -> NoReturn:
    raise KeyboardInterrupt


def main() -> NoReturn:
    """The entry point."""
    os.environ.setdefault(
        "OPENBLAS_NUM_THREADS", "1"
    )  # numpy only carries arrays; its threads slow the start
    gc.set_threshold(100_000)  # imports and exact vectors make many objects, and few cycles
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGTERM, _interrupt)  # so that a half-written file is removed, as on Ctrl-C
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    gc.freeze()  # or the exit would go through every object once more
    sys.exit(status)
