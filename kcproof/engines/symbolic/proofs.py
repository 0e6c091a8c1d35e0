"""Trees of steps, as `docs/format/all-data.md` defines them, with the facts that each tree uses."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.engines.symbolic.forms import Form, SignAlternatives, SignCondition, vanishes

Product: TypeAlias = tuple[fmpq, Sequence[SignCondition]]
"""A positive weight, and facts to multiply."""


@dataclass(frozen=True)
class CaseTree:
    """A proof tree: a `step` and proofs of its `cases`. In a `refutation`, each leaf is a contradiction."""

    step: Mapping[str, Any]
    cases: tuple["CaseTree", ...]
    uses: frozenset[SignCondition | SignAlternatives]
    refutation: bool


def leaf(step: Mapping[str, Any], uses: Iterable[SignCondition | SignAlternatives]) -> CaseTree:
    needed = frozenset(fact for fact in uses if not (isinstance(fact, SignCondition) and fact.truth))
    return CaseTree(step, (), needed, step["step"] == "sum")


def contradiction(products: Sequence[Product], equations: Sequence[tuple[Form, Form]] = ()) -> CaseTree:
    """The leaf in which the products, and each multiplier times its equation, add up to 0."""
    step = {
        "step": "sum",
        "products": [[weight, [sign.form for sign in signs]] for weight, signs in products],
        "equations": equations,
    }
    factors = [sign for _, signs in products for sign in signs]
    return leaf(step, factors + [sign for _, equation in equations for sign in vanishes(equation)])


def branching(
    kind: str,
    on: Form | SignCondition | SignAlternatives,
    cases: Sequence[tuple[Iterable[SignCondition | SignAlternatives], CaseTree]],
) -> CaseTree:
    """A branching step. Each case is given as the facts that it adds, and its proof."""
    uses: set[SignCondition | SignAlternatives] = (
        {on} if kind == "either" and isinstance(on, SignAlternatives) else set()
    )
    for added, proof in cases:
        uses |= proof.uses.difference(added)
    proofs = tuple(proof for _, proof in cases)
    return CaseTree(
        {"step": kind, "on": on}, proofs, frozenset(uses), all(each.refutation for each in proofs)
    )


def by_sign(sign: SignCondition, fails: CaseTree, holds: CaseTree) -> CaseTree:
    """A split on a sign. If one of the two proofs does not use its case, that proof alone is returned."""
    if sign not in holds.uses:
        return holds
    if sign.negation not in fails.uses:
        return fails
    return branching("sign", sign, [([sign.negation], fails), ([sign], holds)])


class FormTable:
    """The polynomials that some trees mention, in the order in which they come up."""

    def __init__(self) -> None:
        self.positions: dict[Form, int] = {}

    def encoded(self, value: Any) -> Any:
        """As JSON, with each form as its position."""
        if isinstance(value, Form):
            return self.positions.setdefault(value, len(self.positions))
        if isinstance(value, CaseTree):
            return [self.encoded(step) for step in steps_of(value)]
        if isinstance(value, SignCondition):
            return [self.encoded(value.form), ">" if value.strict else ">="]
        if isinstance(value, SignAlternatives):
            return self.encoded(value.alternatives)
        if isinstance(value, Mapping):
            return {name: self.encoded(entry) for name, entry in value.items()}
        if isinstance(value, list | tuple):
            return [self.encoded(entry) for entry in value]
        return str(value) if isinstance(value, fmpq) else value


def steps_of(proof: CaseTree) -> Iterator[Mapping[str, Any]]:
    pending = [proof]
    while pending:
        tree = pending.pop()
        yield tree.step
        pending += reversed(tree.cases)


def terms_json(form: Form) -> list[list[str]]:
    return [[str(value), *(form.ring.names[j] for j in monomial)] for monomial, value in form.terms]
