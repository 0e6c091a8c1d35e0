"""The lemmas behind the `gates` and `schema` levels for a knapsack, stated on the protocols' own code.

All is in scaled units, where sizes, D and T are integers, so s(L∩B) < T means s(L∩B) ≤ T − 1.
sLA is s(L∩A), and likewise sLB, sSB and sS.
"""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from sympy import symbols

from kcproof.covers.protocols import headers, knapsack
from kcproof.covers.protocols.symbolic import ITEM, Expression, ItemCase, Lemma, branch_lemmas
from kcproof.model.instances import weakening

s, a, b, D, U, T, alpha, beta, sigma, small_b = symbols("s a b D U T alpha beta sigma sSB")
SMALL, OTHER_SET = symbols("S otherSum")  # the count that stands for S; the weight of B in any other set


def _inputs(capped: Expression, inside: Expression, chosen: Expression) -> tuple[Any, Any]:
    row = SimpleNamespace(sizes={ITEM: s}, capped={ITEM: capped}, a={ITEM: inside})
    row.residual_demand, row.alpha, row.small_weight = U, alpha, sigma
    column = SimpleNamespace(b={ITEM: chosen})
    column.small_weight = lambda small: small_b if small == SMALL else OTHER_SET
    return row, column


def _cases(large: str, small: str) -> list[ItemCase[Any, Any]]:
    bits = (a, 1 - a, b, 1 - b)
    return [
        ItemCase("a large item", (large,), *_inputs(U, a, b), U * (1 - a) * b, {}, (s - U, *bits)),
        ItemCase(
            "a small item",
            (small,),
            *_inputs(s, a, b),
            s * (1 - a) * b,
            {sigma: s * a, small_b: s * b},
            (s, *bits),
        ),
    ]


def term_lemmas() -> Iterator[Lemma]:
    """In each branch the terms are nonnegative and add up to the slack."""
    whole, facts = _inputs(s, a, b), (U, alpha, 1 - alpha)
    found = ItemCase("i*", (), *_inputs(U, 0, 1), U, single=True)
    cases = [*_cases("others", "others"), found]
    yield from branch_lemmas("knapsack, yes", knapsack.YES_RULES, None, whole, cases, alpha * U, facts)

    large_b, small = symbols("sLB sS")
    feasible, said_no = large_b + small_b - D, T - 1 - large_b
    header = (D - T + 1 - beta, beta - sigma - alpha * U)  # (H2) and (H3)
    shared, cases = knapsack.SharedKnowledge(SMALL, beta), _cases("large", "small")
    yield from branch_lemmas(
        "knapsack, no",
        knapsack.NO_RULES,
        shared,
        whole,
        cases,
        alpha * U,
        (*facts, feasible, said_no, *header),
    )
    yield Lemma(
        "knapsack: under (H0) Bob says yes", large_b - T, ">=", (feasible, small - small_b, D - small - T)
    )

    cases = [
        ItemCase("another item", ("others",), *_inputs(1, a, b), (1 - a) * b, {}, (1 - a, b)),
        ItemCase("i*", (), *_inputs(1, 0, 1), 1, single=True),
    ]
    yield from branch_lemmas("uncapacitated", knapsack.UNCAPACITATED_RULES, None, whole, cases, 1, ())


def header_lemmas() -> Iterator[Lemma]:
    """Both tables meet (H1)–(H3), with s(L∩A) = D − R and σ = R − U."""
    remainder, low, eps, delta, scale, ell, m = symbols("R u epsilon delta Ut l m")
    threshold = headers.band_threshold(D, beta)
    band = (remainder - beta, beta + headers.band_slack(alpha, low) - remainder, U - low, 1 - alpha)
    yield Lemma("banded: (H1)", threshold - (D - remainder), ">", band)
    yield Lemma("banded: (H2)", D - threshold + 1 - beta, ">=")
    yield Lemma("banded: (H3)", beta - (remainder - U) - alpha * U, ">=", band)

    chosen = headers.paper_delta(eps)
    yield Lemma(
        "paper: δ(ε) solves (1 − 2δ)/(1 + δ) = α",
        (1 - 2 * chosen) / (1 + chosen) - weakening(eps),
        "=",
        (eps,),
    )
    solves = 1 - 2 * delta - alpha * (1 + delta)
    in_scale = (1 + delta) * scale - U  # > 0, and U ≥ Ũ
    margin = (1 - 2 * delta) * scale - alpha * U
    yield Lemma("paper: that δ gives (1 − 2δ)Ũ ≥ αU", margin, ">=", (solves, alpha), (scale, in_scale))

    under, over = (headers.paper_remainder(delta, scale, j) for j in (ell, ell + 1))
    step, small_weight, chosen_beta = delta * scale, remainder - U, headers.paper_beta(delta, scale, m)
    cell = (over - remainder, U - scale, small_weight - m * step)
    strict = (remainder - under, in_scale, (m + 1) * step - small_weight)
    yield Lemma("paper: m < ℓ + 2", (ell + 2 - m) * step, ">", cell, (*strict, step))
    yield Lemma("paper: m > ℓ − 2", (m - ell + 2) * step, ">", cell, strict)
    yield Lemma("paper: (H1)", T - (D - remainder), ">", (T - (D - under),), strict)
    yield Lemma("paper: (H2)", D - T + 1 - chosen_beta, ">=", (ell + 1 - m, step, D - under + 1 - T))
    yield Lemma("paper: (H3)", chosen_beta - small_weight - alpha * U, ">=", (margin,), strict)


def split_lemmas() -> Iterator[Lemma]:
    """The split rule for W = P + q·Q, where low = ⌈(t − total P)/q⌉ and high = ⌈t/q⌉."""
    rest, lead, q, t, v, total, low, high, n = symbols("P Q q t v totalP low high n")
    holds, second = rest + q * lead - t, rest - (t - q * v)
    yield Lemma("split rule: each alternative implies W ≥ t", holds, ">=", (lead - v, second), (q,))
    least = t - total - q * (low - 1)
    yield Lemma(
        "split rule: W ≥ t needs Q > low − 1", q * (lead - low + 1), ">", (holds, total - rest), (least,)
    )
    yield Lemma("split rule: W ≥ t meets the alternative v = Q", second.subs(v, lead), ">=", (holds,))
    yield Lemma(
        "split rule: any v ≥ high needs only Q ≥ v", second, ">=", (rest, v - high, q * high - t), (q,)
    )
    narrow = (n * (q - 1) - total, q * low - (t - total), n)
    yield Lemma(
        "split rule: halving bits has high − low < n + 1",
        q * (n + 1 - high + low),
        ">",
        narrow,
        (t - q * (high - 1),),
    )
