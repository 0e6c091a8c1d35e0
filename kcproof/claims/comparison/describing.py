"""Describing the answer to one direction of a comparison, in the user's variable names."""

from collections.abc import Sequence

from kcproof.claims.comparison.regions import Affine, as_affine, as_image, combined
from kcproof.claims.comparison.results import Inclusion, Objective
from kcproof.claims.comparison.search import Inside
from kcproof.claims.comparison.separation import Outside
from kcproof.claims.comparison.task import Task
from kcproof.claims.shared.coordinates import natural
from kcproof.formats.maps import Image, spell_image
from kcproof.formats.text import quote
from kcproof.model.inequalities import Inequality
from kcproof.model.linear import LinearProgram, Point, alternative_at, dot
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ONE
from kcproof.model.witness import distinct_names, witness_of


def describe(task: Task, answer: Inside | Outside | None) -> Inclusion:
    inner, outer = task.inner, task.outer
    if answer is None:
        return Inclusion(inner.letter, outer.letter)
    if isinstance(answer, Outside):
        return _outside(task, answer)
    if inner.listed or outer.listed:  # a list's weights are no variables of the user's
        return Inclusion(inner.letter, outer.letter, True, answer.method)
    images = _private_images(task, answer)
    order = sorted(images, key=lambda j: natural(outer.names[j]))
    lines = {outer.names[j]: _spelled(images[j], inner.names) for j in order}
    return Inclusion(inner.letter, outer.letter, True, answer.method, lines, answer.found and bool(lines))


def _private_images(task: Task, answer: Inside) -> dict[int, Affine]:
    """The images as a map file would hold them: with the definitions, and no other kept variable."""
    inner, outer = task.inner, task.outer
    first = len(inner.names) - len(inner.added)
    defined = {i: as_affine(image) for i, (_, image) in enumerate(inner.added, first)}
    images = {j: defined[i] for j, i in zip(outer.kept, inner.kept) if i in defined}
    for j in answer.images.keys() - set(outer.kept):
        images[j] = combined((value, defined.get(i, {i: ONE})) for i, value in answer.images[j].items())
    return images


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
    if broken := _broken_logic(task, answer.solution):
        reason += f": it breaks {outer.letter}'s logical constraint {quote(broken)}"
    objective = spelled = amount = None
    if inequality is not None and not inequality.coefficients and not broken:
        reason += f", which has no {'solution' if task.integer else 'point'} at all"
    elif inequality is not None and inequality.coefficients:
        every_name, point = distinct_names(program), inner.projection.shadow(answer.solution)
        names = [every_name[i] for i in inner.kept]
        spelled, amount = inequality.spell(names, EXACT), -inequality.slack(point)
        objective = _objective(inequality, names, point)
    witness = witness_of(
        program, answer.solution, reason, shown=inner.kept, inequality=spelled, amount=amount
    )
    return Inclusion(inner.letter, outer.letter, False, witness=witness, objective=objective)


def _broken_logic(task: Task, solution: Point) -> str | None:
    """The name of an outer disjunction on kept variables alone that fails at the point, if there is one."""
    kept, point = set(task.outer.kept), task.outer.projection.extended(task.inner.projection.shadow(solution))
    for disjunction in task.outer.program.disjunctions:
        is_kept = all(kept.issuperset(row.coefficients) for row in disjunction.rows)
        if is_kept and alternative_at(disjunction, point) is None:
            return disjunction.name
    return None


def _objective(inequality: Inequality, names: Sequence[str], point: Point) -> Objective:
    sign, sense = (-1, "max") if inequality.negated else (1, "min")
    cost = {k: sign * value for k, value in sorted(inequality.coefficients.items())}
    by_name = {names[k]: value for k, value in cost.items()}
    return Objective(
        sense, spell_image(Image(cost), names), by_name, dot(cost, point), sign * inequality.bound
    )
