"""Which variables count as integer: those that the model marks, and any that the claim adds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..budget import spend
from ..context import Context
from ..digests import Digest, Variables
from ..reading import Node
from ..subjects.program import Program
from .projection import read_kept, read_replaced

HEADING = ("kind", "status", "marked", "rationalized")  # the fields with which such a claim starts


@dataclass(frozen=True)
class Marked:
    """The subject as `program`, with marks `added` on some variables. `replaced` is as in `Projection`."""

    program: Program
    added: Sequence[int]
    replaced: Sequence[tuple[Fraction, Fraction]] | None

    def about(self, context: Context) -> tuple[Digest, ...]:
        """The digest of the added marks, if there are any. That of the model leaves them out."""
        if not self.added:
            return ()
        return (context.about("added marks", Variables(sorted(self.program.names[j] for j in self.added))),)


def read_marked(claim: Node, subject: Program) -> Marked:
    if "marked" not in claim:
        return Marked(subject, (), read_replaced(claim))
    added = read_kept(claim["marked"], subject)
    spend(16 * subject.length + sum(len(row.coefficients) for row in subject.constraints))
    variables = list(subject.variables)
    for j in added:
        claim["marked"].require(not variables[j].integer, "a variable has a mark already")
        variables[j] = replace(variables[j], integer=True)
    return Marked(replace(subject, variables=variables), added, read_replaced(claim))
