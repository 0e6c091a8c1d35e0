"""F ≥ 0 and V ≥ 0 multiply to the slack matrix of the audit that comes before them."""

from ..context import Context
from ..reading import Node
from ..subjects.matrix import Slacks, of_instance, of_pair
from ..subjects.program import Program
from .audit import Inclusions
from .counterexample import CutOff, Violation
from .covers import Strength
from .matrix_factorization import Product, read_rank


def verify(claim: Node, program: Program, context: Context) -> Product:
    audit = context.latest(Inclusions, Strength, Violation, CutOff)
    matrix: Slacks
    if isinstance(audit, Inclusions) and audit.inner is not None and audit.outer is not None:
        matrix = of_pair(claim, audit.outer, audit.inner)  # P ⊆ projection ⊆ Q, so P meets Q's equations
    elif isinstance(audit, Strength) and audit.enough:
        matrix = of_instance(audit.claim, audit.listed.instance, audit.wanted)
    else:
        claim.reject("it must follow a proved audit of both inclusions")
    return Product(matrix, read_rank(claim, matrix), audit.about)
