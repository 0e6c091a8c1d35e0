"""The title of a report: the question that its certificate answers."""

from collections.abc import Sequence

from kcproof.checker.claims.all_data import AllData
from kcproof.checker.claims.facet import Faces
from kcproof.checker.claims.factorization import Factorization
from kcproof.checker.claims.formulation import Formulated
from kcproof.checker.claims.lp import Outcome
from kcproof.checker.claims.mip import IntegerOutcome
from kcproof.checker.claims.valid import Validity
from kcproof.checker.subjects.family import Family
from kcproof.claims.declarations import CLAIMS, ClaimKind
from kcproof.report.sections import parts
from kcproof.report.sections.subjects import Subject

MAX_QUESTIONS = 2
MAX_QUOTED = 60  # characters of a cut, or of the names of rows, that a title quotes

_COVERS = {"knapsack": "weakened knapsack cover", "facility": "weakened flow cover"}


def title(subject: Subject, kinds: Sequence[ClaimKind], records: Sequence[object]) -> str:
    """The questions of the claims. The answer "yes" must not say more than the checker does."""
    if isinstance(subject, Family):
        listed = " or ".join(subject.proposition.rows)
        cut = f"each row named {listed}" if len(listed) <= MAX_QUOTED else "each claimed row"
        words = CLAIMS[f"prove {subject.proposition.kind}"].proposition.format(cut=cut)
        only_some_sizes = all(isinstance(record, AllData) for record in records)
        return f"{words[:-1]}, at fixed sizes?" if only_some_sizes else words
    has_integer_optimum = any(isinstance(record, IntegerOutcome) for record in records)
    asked = dict.fromkeys(
        _filled(kind.question, record)
        for kind, record in zip(kinds, records)
        if kind.question and not (has_integer_optimum and isinstance(record, Outcome))  # its relaxation
    )
    return " ".join(asked) if len(asked) <= MAX_QUESTIONS else f"{len(asked):,} questions about one subject"


def _filled(question: str, record: object) -> str:
    match record:
        case Faces():
            return _filled(question, record.validity)
        case Validity(model, [cut]):
            words = parts.row_text(cut, parts.names_of(model.program.variables))
            return question.format(cut=words if len(words) <= MAX_QUOTED and "…" not in words else "the cut")
        case Validity():
            return question.format(cut=f"each of {len(record.cuts):,} cuts")
        case Factorization(alpha=None):
            return question.format(covers="uncapacitated cover")
        case Factorization():
            return question.format(covers=_COVERS[record.instance.KIND])
        case Formulated():
            return question.format(covers=_COVERS[record.derivation.instance.KIND])
    return question
