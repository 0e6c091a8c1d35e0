"""Checking a step: its cases cover its domain, and each is an identity."""

from ..families.printing import text
from ..reading import Node, Rejected
from .existence import Existence
from .facts import Fact
from .forms import ONE, Form, index, is_whole, multiplied, of, total
from .lowering import Indices, any_of
from .proofs import Case, Step, Term
from .setting import Setting
from .sums import summed


def check_step(node: Node, step: Step, setting: Setting) -> None:
    lowering = setting.lowering
    indices = {name: of(index(name)) for name in step.indices}
    own, inside = lowering.bind(step.assertion.over, list(indices.values()), {})
    if step.goal is None:
        existence = Existence(setting)
        existence.expression(step.assertion.holds, *existence.domain(step.assertion.over, {}, ONE))
    conditions = [
        ONE if case.condition is None else lowering.truth(case.condition, indices) for case in step.cases
    ]
    for side in ("<=", ">=") if step.assertion.is_equation else (step.assertion.holds.op,):
        showing = [holds for case, holds in zip(step.cases, conditions) if case.shown.holds.op in (side, "=")]
        covered = setting.implies(inside, any_of(showing), list(indices.values()))
        node["cases"].require(covered, f"they are not shown to cover the whole domain, for {side}")
    for place, case, holds in zip(node["cases"].items(), step.cases, conditions):
        shown = -ONE if case.absurd else lowering.value(case.shown.slack, own)
        try:
            check_case(case, shown, indices, inside * holds, setting)
        except Rejected as error:
            place.reject(str(error))


def check_case(case: Case, shown: Form, indices: Indices, given: Form, setting: Setting) -> None:
    """Reject unless, where `given` holds, the scale is positive and scale × `shown` is the terms' sum."""
    for fact in case.scale:
        applies, slack = instantiated(fact, indices, given, setting)
        if not setting.implies(given, applies, list(indices.values())):
            raise Rejected(f"the scale {text(fact.assertion.holds)} is not shown to hold in all of this case")
        shown *= slack
    terms = total(term_form(term, indices, given, setting) for term in case.terms)
    if (found := setting.leftover(given * (shown - terms))) is not None:
        raise Rejected(
            f"it is no identity: the left side exceeds the right by, among others, {str(found)[:300]}"
        )


def term_form(term: Term, indices: Indices, given: Form, setting: Setting) -> Form:
    bound, inner, inside = setting.lowering.walk(term.over, indices)
    factors = [instantiated(fact, inner, given * inside, setting) for fact in term.facts]
    inside *= multiplied(applies for applies, _ in factors)
    Existence(setting).expression(term.by, inner, given * inside)
    by = setting.lowering.value(term.by, inner)
    return summed(bound, inside * multiplied([by, *(slack for _, slack in factors)]))


def instantiated(fact: Fact, indices: Indices, given: Form, setting: Setting) -> tuple[Form, Form]:
    """The condition that the fact is cited within its domain, and its slack. `given` is what is known."""
    lowering = setting.lowering
    own, applies = lowering.bind(fact.assertion.over, lowering.values(fact.at, indices), indices)
    if fact.whole is not None:
        slack = setting.assumed * given * applies * lowering.value(fact.whole, own)
        if not is_whole(summed((), slack)):
            raise Rejected(f"{text(fact.whole)} is not visibly whole, so it cannot be rounded")
    return applies, lowering.value(fact.assertion.slack, own)
