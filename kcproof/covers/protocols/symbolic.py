"""Symbolic proofs that hold for every n: polynomial identities, and signs by nonnegative combinations.

An exact LP finds each combination; sympy then confirms it by expanding both sides.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from typing import Any, Generic, Literal, TypeAlias

import sympy
from flint import fmpq

from kcproof.covers.protocols.rules import ONCE, H, Rule
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.linear import Constraint, LinearProgram, Variable
from kcproof.model.numbers import ONE, ZERO
from kcproof.model.slack import C, R

Expression: TypeAlias = Any  # of sympy, or a Python integer

MAX_FACTORS = 3  # hypotheses in one product of a combination


@dataclass(frozen=True)
class Lemma:
    """A lemma: `claim` has this `relation` to 0 if all `nonnegative` are ≥ 0 and all `positive` > 0."""

    name: str
    claim: Expression
    relation: Literal["=", ">=", ">"]
    nonnegative: Sequence[Expression] = ()
    positive: Sequence[Expression] = ()


def prove(lemma: Lemma) -> str | None:
    """The proof in a line, or None if none was found."""
    claim = sympy.sympify(lemma.claim)
    if claim.has(sympy.Float):
        return None
    if lemma.relation == "=":
        return "expands to 0" if sympy.cancel(sympy.together(claim)) == 0 else None
    hypotheses = [sympy.sympify(h) for h in (*lemma.positive, *lemma.nonnegative)]
    for most in range(MAX_FACTORS + 1):
        picks = [p for k in range(most + 1) for p in combinations_with_replacement(range(len(hypotheses)), k)]
        products = [[hypotheses[k] for k in pick] for pick in picks]
        strict = [k for k, pick in enumerate(picks) if all(h < len(lemma.positive) for h in pick)]
        weights = _combination(
            claim, [sympy.Mul(*p) for p in products], strict if lemma.relation == ">" else None
        )
        if weights is None:
            continue
        used = [(weight, product) for weight, product in zip(weights, products) if weight]
        identity = sympy.expand(claim - sum(weight * sympy.Mul(*product) for weight, product in used)) == 0
        if identity and min(weights) >= 0 and (lemma.relation == ">=" or any(weights[k] for k in strict)):
            terms = ([f"{w}"] * (w != 1 or not product) + [f"({h})" for h in product] for w, product in used)
            return " + ".join(map("·".join, terms)) or "0"
    return None


def _combination(claim: Expression, products: list[Expression], strict: list[int] | None) -> list[Any] | None:
    """Weights ≥ 0 with Σ weight·product = claim, and some weight on `strict` if that is given."""
    rows: dict[Expression, dict[int, fmpq]] = {}
    for k, expression in enumerate([*products, -claim]):
        for monomial, coefficient in sympy.expand(expression).as_coefficients_dict().items():
            if coefficient:
                rows.setdefault(monomial, {})[k] = fmpq(int(coefficient.p), int(coefficient.q))
    constraints = [
        Constraint("", row, ZERO, ZERO) for _, row in sorted(rows.items(), key=lambda r: str(r[0]))
    ]
    if strict is not None:
        constraints.append(Constraint("", dict.fromkeys(strict, ONE), ONE))
    variables = (*(Variable("") for _ in products), Variable("", ONE))  # the last one scales the claim
    outcome = solve(LinearProgram(variables, tuple(constraints), dict.fromkeys(range(len(variables)), ONE)))
    if not isinstance(outcome, Optimal):
        return None
    weights = (weight / outcome.point[-1] for weight in outcome.point[:-1])
    return [sympy.Rational(int(weight.p), int(weight.q)) for weight in weights]


class _SymbolicItem:
    """Stands for the position i. It allows no arithmetic, so a rule can read only the item's own data."""


ITEM: Any = _SymbolicItem()


@dataclass(frozen=True)
class ItemCase(Generic[R, C]):
    """One kind of item, in a branch of a protocol.

    `row` and `column` stand in for the players' inputs, with this item's data under the key `ITEM`.
    The item lies in `groups`, adds `slack` to the slack and `sums[x]` to each sum x over the items,
    and meets `nonnegative`. There are any number of such items, or exactly one if `single`.
    """

    name: str
    groups: tuple[str, ...]
    row: R
    column: C
    slack: Expression
    sums: Mapping[Expression, Expression] = field(default_factory=dict)
    nonnegative: Sequence[Expression] = ()
    single: bool = False


def branch_lemmas(
    name: str,
    rules: Sequence[Rule[H, R, C]],
    shared: H,
    whole: tuple[R, C],
    cases: Sequence[ItemCase[R, C]],
    rhs: Expression,
    nonnegative: Sequence[Expression],
) -> Iterator[Lemma]:
    """That the terms of `rules` are nonnegative and add up to Σ_i (item's slack) − rhs, for every n.

    `whole` stands in for the inputs in the terms that occur once, which may use sums over the items.
    Each sum, times its coefficient there, is handed back to the items. It then suffices that every
    item's share balances on its own, and that what is left balances with the single items.
    """
    if unknown := {rule.over for rule in rules} - {ONCE, *(group for case in cases for group in case.groups)}:
        yield Lemma(f"{name}: every group of items is known, unlike {sorted(unknown)}", 1, "=")

    def factors(groups: Sequence[str], row: R, column: C) -> list[tuple[str, Expression, Expression]]:
        used = (rule for rule in rules if rule.over in groups)
        return [(r.name, r.alice(shared, ITEM, row), r.bob(shared, ITEM, column)) for r in used]

    def signs(where: str, terms: list[tuple[str, Any, Any]], facts: Sequence[Expression]) -> Iterator[Lemma]:
        for term, *both in terms:
            for player, factor in zip(("Alice", "Bob"), both):
                yield Lemma(
                    f"{name}: {player}'s factor of `{term}`{where}", factor, ">=", (*facts, *nonnegative)
                )

    once = factors((ONCE,), *whole)
    rest = sympy.Add(*(alice * bob for _, alice, bob in once), rhs, evaluate=False)
    sums = list(dict.fromkeys(total for case in cases for total in case.sums))
    slope = {total: sympy.diff(rest, total) for total in sums}
    remainder = [rest, *(-slope[total] * total for total in sums)]
    for case in cases:
        terms = factors(case.groups, case.row, case.column)
        share = [alice * bob for _, alice, bob in terms] + [-case.slack]
        share += [slope[total] * amount for total, amount in case.sums.items()]
        if case.single:
            remainder += share
        else:
            yield Lemma(f"{name}: the identity, on {case.name}", sympy.Add(*share, evaluate=False), "=")
        yield from signs(f", on {case.name}", terms, case.nonnegative)
    yield Lemma(f"{name}: the identity, on the rest", sympy.Add(*remainder, evaluate=False), "=")
    yield from signs("", once, [fact for case in cases if case.single for fact in case.nonnegative])


def smtlib(lemma: Lemma) -> str:
    """An SMT-LIB 2 script that is unsatisfiable exactly if the lemma holds over the reals."""
    facts = [(">=", h) for h in lemma.nonnegative] + [(">", h) for h in lemma.positive]
    symbols = set().union(*(sympy.sympify(e).free_symbols for e in [lemma.claim, *(h for _, h in facts)]))
    lines = [
        f"; {lemma.name.encode('ascii', 'namereplace').decode()}",
        "(set-logic QF_NRA)",
        "(set-info :status unsat)",
    ]
    lines += sorted(f"(declare-const {_smt(symbol)} Real)" for symbol in symbols)
    lines += [f"(assert ({relation} {_smt(fact)} 0))" for relation, fact in facts]
    lines += [f"(assert (not ({lemma.relation} {_smt(lemma.claim)} 0)))", "(check-sat)"]
    return "\n".join(lines) + "\n"


def _smt(expression: Expression) -> str:
    term = sympy.sympify(expression)
    if term.is_Symbol:
        return f"|{term.name.encode('ascii', 'xmlcharrefreplace').decode()}|"
    if term.is_Rational:
        size = str(abs(term.p)) if term.q == 1 else f"(/ {abs(term.p)} {term.q})"
        return size if term >= 0 else f"(- {size})"
    if term.is_Pow and term.exp.is_Integer:
        power = f"(* 1 {' '.join([_smt(term.base)] * abs(int(term.exp)))})"
        return power if term.exp > 0 else f"(/ 1 {power})"
    if term.is_Add or term.is_Mul:
        return f"({'+' if term.is_Add else '*'} {' '.join(map(_smt, term.args))})"
    raise TypeError(f"{term} is not a rational function")
