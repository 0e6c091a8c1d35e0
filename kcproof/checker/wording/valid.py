"""Inequalities that hold at every integer point, or a point that violates one."""

from ..claims.valid import Validity, Violation
from ..reading import show
from ..subjects.program import Program, Row, Side
from .common import Finding, linear_form, nonzeros_by_name, some
from .marks import headline_of, model_words, point_noun, premises_of


def findings(validity: Validity) -> list[Finding]:
    model, count = validity.model, len(validity.cuts)
    noun = point_noun(model)
    these = "the cut" if count == 1 else f"each of the {count:,} cuts"
    verdict = "proved"
    if validity.violation is not None:
        verdict = "refuted"
        headline = violation_headline(validity)
        statement = violation_statement(validity, validity.violation)
    elif validity.inhabited is False:
        headline = f"the model has no {noun}, so {these} is valid only vacuously"
        statement = f"There is no {noun} of {model_words(model)}, so none violates {cuts_words(validity)}."
    else:
        headline = f"{these} holds at every {noun} of the model"
        headline += "" if validity.inhabited else ", if it has any"
        existence = "There is such a point." if validity.inhabited else "It is not shown that there is one."
        statement = f"Every {noun} of {model_words(model)} satisfies {cuts_words(validity)}. {existence}"
    return [Finding(statement, premises_of(model), verdict, validity.about, headline_of(model, headline))]


def violation_headline(validity: Validity) -> str:
    which = "the cut" if len(validity.cuts) == 1 else f"one of the {len(validity.cuts):,} cuts"
    return f"{which} is not valid: some {point_noun(validity.model)} of the model violates it"


def violation_statement(validity: Validity, violation: Violation) -> str:
    model = validity.model
    point = nonzeros_by_name(model.program, violation.point)
    return (
        f"The inequality {side_words(model.program, violation.side)} is violated by {show(violation.amount)} "
        f"at this {point_noun(model)} of {model_words(model)}: {point}."
    )


def cuts_words(validity: Validity) -> str:
    listed = some(validity.cuts, lambda cut: _row_words(validity.model.program, cut))
    return listed if len(validity.cuts) == 1 else f"the {len(validity.cuts):,} cuts {listed}"


def _row_words(program: Program, row: Row) -> str:
    words = linear_form(program, row.coefficients)
    if row.lower is None or row.upper is None:
        return side_words(program, next(Program([], [row]).sides()))
    if row.lower == row.upper:
        return f"{words} = {show(row.lower)}"
    return f"{show(row.lower)} ≤ {words} ≤ {show(row.upper)}"


def side_words(program: Program, side: Side) -> str:
    """One side of a row, as its author wrote it."""
    words = linear_form(program, side.row.coefficients)
    return f"{words} ≥ {show(side.rhs)}" if side.which == "lower" else f"{words} ≤ {show(-side.rhs)}"
