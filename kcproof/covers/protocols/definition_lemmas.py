"""Lemmas that link the others to the code: each input of a term is what they assume it is, and the checker's
terms equal the protocols' terms.

A function that compares or adds up is run on two facilities or items of symbolic data, once for each pair of
their kinds. A kind is spelled with signed symbols, as s = W + p for s > W, so that sympy can compare.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from types import SimpleNamespace
from typing import Any

from sympy import Add, Symbol, symbols

from kcproof.certificate.terms import checker_terms
from kcproof.covers.protocols import flow_banded, flow_paper, knapsack
from kcproof.covers.protocols.symbolic import ITEM, Expression, Lemma
from kcproof.model import slack

U, W, D, alpha, beta, sigma = symbols("U W D alpha beta sigma", positive=True)
BITS = list(product((0, 1), repeat=2))

Case = tuple[Callable[[], Any], Sequence[Expression]]
"""A call of the real function, and the values that it should give."""


def definition_lemmas() -> Iterator[Lemma]:
    """One lemma for each quantity that a term reads, and one for each of the checker's terms."""
    for name, cases in (_of_rows() | _of_columns() | _of_capping() | _of_canonical()).items():
        yield Lemma(f"definition: {name}", _deviation(cases), "=")
    yield from _checker_lemmas()


def _deviation(cases: Sequence[Case]) -> Expression:
    """Σ (found − wanted)² over the cases; 1 if a function asks what the kinds of item leave open."""
    squares = []
    for call, wanted in cases:
        try:
            found = call()
        except (TypeError, IndexError):
            return 1
        pairs = zip(found if isinstance(found, tuple) else (found,), wanted, strict=True)
        squares += [(have - want) ** 2 for have, want in pairs]
    return Add(*squares)


def _around(level: Expression, name: str, *, tie_is_above: bool) -> list[list[tuple[Expression, bool]]]:
    """For each of two items: a value above the level, the level itself, and one below; and if it is above."""
    kinds = []
    for i in (1, 2):
        gap = Symbol(f"{name}{i}", positive=True)
        kinds.append([(level + gap, True), (level, tie_is_above), (level - gap, False)])
    return kinds


def _property(owner: type, name: str, **fields: Any) -> Callable[[], Any]:
    found = getattr(owner, name)
    return partial(getattr(found, "func", None) or found.fget, SimpleNamespace(**fields))


def _of_rows() -> dict[str, list[Case]]:
    cases: dict[str, list[Case]] = {"U = D − s(A)": [], "s' = min(s, U)": [], "σ = s(S∩A)": []}
    for kinds, a in product(product(*_around(U, "p", tie_is_above=True)), BITS):
        sizes = tuple(size for size, _ in kinds)
        row = {"sizes": sizes, "a": a, "residual_demand": U, "instance": SimpleNamespace(demand=D)}
        held = [kind for kind, inside in zip(kinds, a) if inside]
        residual = D - sum(size for size, _ in held)
        cases["U = D − s(A)"].append((_property(slack.CoverRow, "residual_demand", **row), [residual]))
        capped = [U if large else size for size, large in kinds]
        cases["s' = min(s, U)"].append((_property(slack.CoverRow, "capped", **row), capped))
        small = sum(size for size, large in held if not large)
        cases["σ = s(S∩A)"].append((_property(slack.CoverRow, "small_weight", **row), [small]))
    a, f2 = symbols("a f2")
    cases["F1 is neither A nor F2"] = [(_property(slack.FlowRow, "f1", a=(a,), f2=(f2,)), [1 - a - f2])]
    return cases


def _of_columns() -> dict[str, list[Case]]:
    sizes, cases = symbols("s1 s2"), list[Case]()
    for b, order, count in product(BITS, ((0, 1), (1, 0)), range(3)):
        instance = SimpleNamespace(plain_sizes=sizes, by_size=order)
        column: Any = SimpleNamespace(instance=instance, b=b, _below={})
        wanted = sum(sizes[i] * b[i] for i in order[:count])
        cases.append((partial(slack.CoverColumn.small_weight, column, count), [wanted]))
    return {"s(S∩B)": cases}


def _of_capping() -> dict[str, list[Case]]:
    names = "t = min(s, W)", "t(A)", "m = min(z, W)", "Σ m", "H = {z > W}"
    base, base_weight, flow, total_flow, heavy = cases = [list[Case]() for _ in names]
    known = flow_banded.Capping(W, beta)
    for kinds in product(*_around(W, "p", tie_is_above=False)):
        values = tuple(value for value, _ in kinds)
        capped = [W if above else value for value, above in kinds]
        of_sizes: Any = SimpleNamespace(instance=SimpleNamespace(plain_sizes=values))
        of_flows: Any = SimpleNamespace(z=values)
        for i in (0, 1):
            base.append((partial(known.base, of_sizes, i), [capped[i]]))
            flow.append((partial(known.flow, of_flows, i), [capped[i]]))
        for a in BITS:
            row: Any = SimpleNamespace(sizes=values, a=a)
            base_weight.append((partial(known.base_weight, row), [capped[0] * a[0] + capped[1] * a[1]]))
        total_flow.append((partial(known.total_flow, of_flows), [sum(capped)]))
        heavy.append((partial(_heavy, known, of_flows), [int(above) for _, above in kinds]))
    return dict(zip(names, cases))


def _heavy(known: flow_banded.Capping, column: Any) -> tuple[int, ...]:
    """`Capping.heavy`, on flows whose comparisons give Python's truth values and not sympy's."""
    flows: Any = SimpleNamespace(z=tuple(map(_Comparable, column.z)))
    return known.heavy(flows)


class _Comparable:
    def __init__(self, value: Expression) -> None:
        self.value = value

    def __gt__(self, other: Expression) -> bool:
        return bool(self.value > other)


def _of_canonical() -> dict[str, list[Case]]:
    names = "full", "serves", "z(S)", "z(L∩{j})"
    full, serves, small_flow, partial_flow = cases = [list[Case]() for _ in names]
    z, rest, other = symbols("z rest other", positive=True)
    for flow, y, is_full in ((0, 0, 0), (0, 1, 0), (z, 1, 0), (z + rest, 1, 1)):
        instance = SimpleNamespace(plain_sizes=(z + rest,))
        label = _property(slack.FlowColumn, "label", z=(flow,), y=(y,), instance=instance)()
        column: Any = SimpleNamespace(z=(_Comparable(flow),), label=label)
        full.append((partial(flow_paper.Known().full, column, 0), [is_full]))
        serves.append((partial(flow_paper.Known().serves, column, 0), [int(flow != 0)]))
    column = SimpleNamespace(z=(z, other))
    for members in ((), (0,), (1,), (0, 1)):
        wanted = [sum(column.z[i] for i in members)]
        small_flow.append((partial(flow_paper.Known(small=members).small_flow, column), wanted))
        partial_flow.append(
            (partial(flow_paper.Known(large_partial=members).large_partial_flow, column), wanted)
        )
    return dict(zip(names, cases))


def _checker_lemmas() -> Iterator[Lemma]:
    """The checker recomputes entries of F. Its leaves and their factors are those of the protocols' rules."""
    size, capped, a, f1, f2 = data = symbols("s sPrime a f1 f2")
    per_item = {"sizes": size, "capped": capped, "a": a, "f1": f1, "f2": f2}
    row = SimpleNamespace(**{name: {ITEM: value} for name, value in per_item.items()})
    row.residual_demand, row.alpha, row.small_weight = U, alpha, sigma
    shared = SimpleNamespace(beta=beta, cap=W, base_weight=lambda row: sigma)
    known, item = checker_terms.Known(U, alpha, beta, sigma, W), checker_terms.Item(*data)
    tables: dict[str, tuple[Sequence[Any], Any]] = {
        "knapsack, yes": (knapsack.YES_RULES, checker_terms.COVER_YES),
        "knapsack, no": (knapsack.NO_RULES, checker_terms.COVER_NO),
        "banded flow, always": (flow_banded.ALWAYS_RULES, checker_terms.FLOW_ALWAYS),
        "banded flow, yes": (flow_banded.YES_RULES, checker_terms.FLOW_YES),
        "banded flow, no": (flow_banded.NO_RULES, checker_terms.FLOW_NO),
    }
    for branch, (rules, terms) in tables.items():
        same = {rule.name: rule.over for rule in rules} == {name: term[0] for name, term in terms.items()}
        yield Lemma(f"checker, {branch}: it has the protocol's leaves", int(not same), "=")
        for rule in rules if same else ():
            _, factor = terms[rule.name]
            difference = Add(factor(known, item), -rule.alice(shared, ITEM, row), evaluate=False)
            yield Lemma(f"checker, {branch}: Alice's factor of `{rule.name}`", difference, "=")
