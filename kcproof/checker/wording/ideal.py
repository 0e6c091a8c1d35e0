"""A formulation is ideal, or a vertex or a face of its relaxation shows that it is not."""

from ..claims.ideal import Fractional, Ideal
from ..reading import show
from ..rules.marks import Marked
from .common import Finding, linear_form, nonzeros_by_name
from .marks import headline_of, model_words, premises_of


def findings(ideal: Ideal) -> list[Finding]:
    model = ideal.model
    relaxation = f"The LP relaxation of {model_words(model)}"
    verdict = "proved"
    if ideal.fractional is not None:
        verdict = "refuted"
        fault = "a fractional vertex" if ideal.fractional.vertex else "a face with no integer point"
        headline = f"the model is not ideal: its LP relaxation has {fault}"
        statement = f"{relaxation} {_fractional_words(model, ideal.fractional)}."
    elif ideal.method == "empty":
        headline = "the LP relaxation has no point at all, so the model is ideal only vacuously"
        statement = f"{relaxation} has no feasible point, and so no fractional vertex."
    else:
        headline = "the model is ideal: its LP relaxation is the convex hull of its integer points"
        statement = (
            f"{relaxation} is not empty, and is the convex hull of its points that meet the integer marks, "
            "in all variables. So every vertex meets them, and some point of every nonempty face does."
        )
    return [Finding(statement, premises_of(model), verdict, ideal.about, headline_of(model, headline))]


def _fractional_words(model: Marked, found: Fractional) -> str:
    point = nonzeros_by_name(model.program, found.point)
    equation = f"{linear_form(model.program, found.form)} = {show(found.value)}"
    if found.vertex:
        return f"has a vertex with {equation}, which the integer marks rule out: {point}"
    return (
        f"has a face with {equation} throughout, which the integer marks rule out. One point of it is {point}"
    )
