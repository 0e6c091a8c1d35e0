"""Small models, typed in a line."""

import re

from kcproof.formats.programs.typed import InequalityReader
from kcproof.model.linear import LinearProgram, Variable
from tests.support import ROOT

MODELS = ROOT / "certificates" / "models"


def lp(rows, integer=""):
    """Rows between semicolons, on nonnegative variables in the order in which they first appear."""
    names = list(dict.fromkeys(re.findall(r"[a-z]\w*\b(?!:)", rows)))
    return LinearProgram(
        [Variable(name, integer=name in integer.split()) for name in names],
        InequalityReader(names).rows(rows),
    )
