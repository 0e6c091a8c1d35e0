"""Why a certificate of an earlier release may not tie to the files that it was made from.

This only explains a mismatch. Both causes are misreadings that have since been corrected.
"""

from collections.abc import Iterator, Sequence

from kcproof.certificate import spoken
from kcproof.certificate.opening import Opened
from kcproof.claims.shared.decimals import as_decimal, intended
from kcproof.claims.ties.given import GivenFile
from kcproof.formats.modelling import reader_of
from kcproof.formats.text import quote
from kcproof.model.numbers import rational, short_text


def changed_readings(opened: Opened, files: Sequence[GivenFile]) -> list[str]:
    """A sentence for each sign that the certificate's files were read as kcproof no longer reads them."""
    return [*_replaced_decimals(opened)][:1] + [*_range_slacks(opened, files)][:1]


def _replaced_decimals(opened: Opened) -> Iterator[str]:
    for part in (opened.document["subject"], *opened.document["claims"]):
        for written, used in (map(rational, pair) for pair in part.get("rationalized", ())):
            if intended(written) != used:
                yield (
                    f"The certificate says that it read {as_decimal(written)} as {short_text(used)}, as an "
                    "earlier --rationalize may have done, but today's does not. Write that fraction in your "
                    "file if it is meant; otherwise have the author prove the claim again"
                )


def _range_slacks(opened: Opened, files: Sequence[GivenFile]) -> Iterator[str]:
    models = [thing.program for thing in opened.context.things.values() if isinstance(thing, spoken.Model)]
    certified = {name for model in models for name in model.names}
    for given in files:
        reader = reader_of(given.source)
        if reader is not None and reader.library == "gurobipy" and given.model is not None:
            program = given.model.program
            slacks = {f"Rg{row.name}" for row in program.constraints} - set(spoken.identifiers(program))
            for name in sorted(slacks & certified):
                yield (
                    f"Its variable {quote(name)} is the slack that Gurobi adds for a range. An earlier "
                    "kcproof read that as a variable of the object, but today's does not. Tie it to the LP "
                    "file that Gurobi writes of the model, or prove the claim again"
                )
