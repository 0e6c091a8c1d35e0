"""The answer to one direction, in the user's names."""

from collections.abc import Sequence

from kcproof.claims.comparison.regions import Affine, as_image
from kcproof.claims.comparison.results import Inclusion, Objective
from kcproof.claims.comparison.search import Inside
from kcproof.claims.comparison.separation import Outside
from kcproof.claims.comparison.task import Task
from kcproof.claims.projection.coordinates import natural
from kcproof.claims.projection.inequalities import Inequality
from kcproof.claims.projection.witness import distinct_names, witness_of
from kcproof.formats.maps import Image, spell_image
from kcproof.model.linear import LinearProgram, Point, dot


def describe(task: Task, answer: Inside | Outside | None) -> Inclusion:
    inner, outer = task.inner, task.outer
    if answer is None:
        return Inclusion(inner.letter, outer.letter)
    if isinstance(answer, Outside):
        return _outside(task, answer)
    if inner.listed or outer.listed:  # a list's weights are no variables of the user's
        return Inclusion(inner.letter, outer.letter, True, answer.method)
    own = len(outer.names) - len(outer.defined)
    order = sorted((j for j in answer.images if j < own), key=lambda j: natural(outer.names[j]))
    lines = {outer.names[j]: _spelled(answer.images[j], inner.names) for j in order}
    return Inclusion(inner.letter, outer.letter, True, answer.method, lines, answer.found)


def _spelled(form: Affine, names: Sequence[str]) -> str:
    image = as_image(form)
    terms = sorted(image.coefficients.items(), key=lambda term: natural(names[term[0]]))
    return spell_image(Image(dict(terms), image.constant), names)


def _outside(task: Task, answer: Outside) -> Inclusion:
    inner, outer, inequality = task.inner, task.outer, answer.inequality
    program = inner.program
    if inner.listed:
        program = LinearProgram(program.variables[: inner.listed.dimension], ())
    where = "a solution" if task.integer else "in the relaxation"
    reason = f"is {where} of {inner.letter}, and not of {outer.letter}"
    objective = spelled = amount = None
    if inequality is not None and not inequality.coefficients:
        reason += f", which has no {'solution' if task.integer else 'point'} at all"
    elif inequality is not None:
        every_name, point = distinct_names(program), inner.projection.shadow(answer.solution)
        names = [every_name[i] for i in inner.kept]
        spelled, amount = inequality.spell(names, str), -inequality.slack(point)
        objective = _objective(inequality, names, point)
    witness = witness_of(
        program, answer.solution, reason, shown=inner.kept, inequality=spelled, amount=amount
    )
    return Inclusion(inner.letter, outer.letter, False, witness=witness, objective=objective)


def _objective(inequality: Inequality, names: Sequence[str], point: Point) -> Objective:
    sign, sense = (-1, "max") if inequality.negated else (1, "min")
    cost = {k: sign * value for k, value in sorted(inequality.coefficients.items())}
    by_name = {names[k]: value for k, value in cost.items()}
    return Objective(
        sense, spell_image(Image(cost), names), by_name, dot(cost, point), sign * inequality.bound
    )
