"""What the commands for claims about any formulation share: their options, and how they end."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from kcproof.cli.model_options import reading_options
from kcproof.cli.options import (
    certificate_option,
    json_option,
    keep_option,
    rationalize_option,
    several,
    time_limit_option,
)
from kcproof.cli.printing import EXIT_STATUS, checked_fields, print_answer, print_json

if TYPE_CHECKING:
    from kcproof.certificate.results import ClaimResult

claim_options = several(
    keep_option, rationalize_option, time_limit_option, reading_options, certificate_option, json_option
)
"""They give a command `keep`, `rationalize`, `time_limit`, `output` and `as_json`."""


def conclude(
    result: "ClaimResult",
    output: str | None,
    as_json: bool,
    fields: Mapping[str, object],
    details: Iterable[str] = (),
) -> int:
    """Save the certificate, print the result, and return its exit status.

    `fields` are the command's own keys for `--json`, and `details` its own lines without that.
    """
    if output and result.certificate:
        result.certificate.write(output)
    if as_json:
        shared = {"undecided": result.undecided, **checked_fields(result.certificate), "notes": result.notes}
        print_json({"verdict": result.verdict, **fields, **shared})
    else:
        print_answer(
            result.certificate, details, notes=result.notes, undecided=result.undecided, output=output
        )
    return EXIT_STATUS[result.verdict]
