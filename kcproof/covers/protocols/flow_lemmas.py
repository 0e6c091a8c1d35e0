"""The identities and signs of both flow cover protocols, stated on the protocols' own rules.

All is in scaled units. Capacities, W and T are integers, so a weight below T is at most T − 1; a flow z
may be any fraction. An item's a, f1 and f2 say whether it is in A, F1 or F2. A name such as zS is a sum
over the items, here z(S). The paper's headers are the knapsack's, and so are their lemmas.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from sympy import symbols

from kcproof.covers.protocols import flow_banded, flow_headers, flow_paper, headers
from kcproof.covers.protocols.symbolic import ITEM, Expression, ItemCase, Lemma, branch_lemmas

s, z, y, a, f2, D, U, W, T, alpha, beta = symbols("s z y a f2 D U W T alpha beta")
PARTS = (a, f2, 1 - a - f2)
FACTS = (U, alpha, 1 - alpha)


def flow_lemmas() -> Iterator[Lemma]:
    """Every lemma about flow covers."""
    yield from _table_lemmas()
    yield from _banded_lemmas()
    yield from _paper_lemmas()


def _item(
    name: str,
    groups: tuple[str, ...],
    facts: Sequence[Expression],
    *,
    capped: Expression,
    a: Expression = a,
    f2: Expression = f2,
    **bob: Expression,
) -> ItemCase[Any, Any]:
    """One kind of facility, with s' = `capped`. `bob` holds its z and y, and what Bob derives from them."""
    alice = {"sizes": s, "capped": capped, "a": a, "f1": 1 - a - f2, "f2": f2}
    row, column = (SimpleNamespace(**{key: {ITEM: x} for key, x in own.items()}) for own in (alice, bob))
    row.residual_demand, row.alpha, row.small_weight = U, alpha, symbols("sigma")
    column.instance = SimpleNamespace(plain_sizes=row.sizes)
    slack = (1 - a - f2) * capped * bob["y"] + f2 * bob["z"]
    return ItemCase(name, groups, row, column, slack, {}, facts)


def _table_lemmas() -> Iterator[Lemma]:
    """Our table meets the header conditions, with w(A) = D − R and t(A) = R − U."""
    remainder, threshold = symbols("R"), headers.band_threshold(D, beta)
    reach = flow_headers.cap_reach(alpha)
    yield Lemma("flow table: (HW)", W - alpha * U - alpha * (reach * W - U), "=", positive=(alpha,))
    band = (remainder - beta, beta + headers.band_slack(alpha, W) - remainder, U - W, 1 - alpha)
    yield Lemma("flow table: (H1)", threshold - (D - remainder), ">", band)
    yield Lemma("flow table: (H2)", D - threshold + 1 - beta, ">=")
    yield Lemma("flow table: (H3)", beta - (remainder - U) - alpha * U, ">=", band)


def _banded_lemmas() -> Iterator[Lemma]:
    capped, base_weight, total, overhang = symbols("sPrime tA m wH")
    known: Any = SimpleNamespace(
        cap=W,
        beta=beta,
        base=lambda column, i: column.t[i],
        flow=lambda column, i: column.m[i],
        base_weight=lambda row: base_weight,
        total_flow=lambda column: total,
    )

    def tall(name: str, facts: Sequence[Expression], **data: Expression) -> ItemCase[Any, Any]:
        # s > W and U ≥ W, so s' ≥ W. That y is 0 or 1 matters here, hence a closed and an open kind.
        return _item(name, ("all", "tall"), (capped - W, *facts), capped=capped, t=W, **data)

    kinds = [
        _item("s ≤ W", ("all",), (*PARTS, s, z, s * y - z, 1 - y), capped=s, z=z, y=y, t=s, m=z, heavy=0),
        tall("s > W, closed", PARTS, z=0, y=0, m=0, heavy=0),
        tall("s > W ≥ z, open", (*PARTS, z, W - z), z=z, y=1, m=z, heavy=0),
        tall("z > W", (*PARTS, z - W, s - z), z=z, y=1, m=W, heavy=1),
    ]
    whole, facts = (kinds[0].row, kinds[0].column), (*FACTS, W, W - alpha * U)

    found = tall("i*", (f2, 1 - f2, z - W), a=0, z=z, y=1, m=W)
    cases = [*(replace(kind, groups=(*kind.groups, "others")) for kind in kinds), replace(found, single=True)]
    rules = flow_banded.ALWAYS_RULES + flow_banded.YES_RULES
    yield from branch_lemmas("banded flow, yes", rules, known, whole, cases, alpha * U, facts)

    cases = []
    for kind in kinds:
        bob = {key: getattr(kind.column, key)[ITEM] for key in ("z", "t", "m", "heavy")}
        share = bob["m"] + (s - bob["t"]) * bob["heavy"] - bob["z"]
        yield Lemma(f"banded flow: Σm + w(H) ≥ Σz, on {kind.name}", share, ">=", kind.nonnegative)
        cases.append(replace(kind, sums={base_weight: bob["t"] * a, total: bob["m"]}))
    said_no = (total + overhang - D, T - 1 - overhang, D - T + 1 - beta, beta - base_weight - alpha * U)
    rules = flow_banded.ALWAYS_RULES + flow_banded.NO_RULES
    yield from branch_lemmas("banded flow, no", rules, known, whole, cases, alpha * U, (*facts, *said_no))


def _paper_lemmas() -> Iterator[Lemma]:
    full, idle, sigma, small_flow, large_partial_flow, large_set = symbols("full idle sigma zS zLj sLB")
    known: Any = SimpleNamespace(
        beta=beta,
        full=lambda column, i: column.full[i],
        serves=lambda column, i: column.serves[i],
        small_flow=lambda column: small_flow,
        large_partial_flow=lambda column: large_partial_flow,
    )
    extreme = {"z": s * full, "y": full + idle, "full": full, "serves": full}
    partly = {"z": z, "y": 1, "full": 0, "serves": 1}

    def kind(name: str, size: str, facts: Sequence[Expression], **data: Expression) -> ItemCase[Any, Any]:
        groups = ("all", "others", size, *(("partial", f"{size} partial") if data["z"] == z else ()))
        if size == "large":
            return _item(name, groups, (s - U, *facts), capped=U, **data)
        item = _item(name, groups, (s, *facts), capped=s, **data)
        return replace(item, sums={sigma: s * item.row.a[ITEM], small_flow: data["z"]})

    for number, case in enumerate(flow_paper.CASES, 1):
        name, part = f"paper flow, Case {number}", {"f2": 0} if number == 1 else {"a": 0, "f2": 1}
        states, between = (*PARTS, full, idle, 1 - full - idle), (a, 1 - a, z, s - z)
        kinds = [kind(f"a {size} facility", size, states, **extreme) for size in ("large", "small")]
        kinds += [kind(f"a {size} j", size, between, **partly, **part) for size in ("large", "small")]
        if number == 2:
            kinds[2] = replace(kinds[2], sums={large_partial_flow: z})
        whole = kinds[0].row, kinds[0].column

        # i* is large, outside A and in B: a full facility, or in Case 1 perhaps j.
        ends = [kind("a full i*", "large", (f2, 1 - f2), a=0, z=s, y=1, full=1, serves=1)]
        if number == 1:
            ends.append(kind("i* = j", "large", (), a=0, f2=0, **partly))
        else:
            yield Lemma(f"{name}: j is not in B", case.plays(known, ITEM, kinds[2].column), "=")
        in_b = case.plays(known, ITEM, kinds[0].column)
        yield Lemma(f"{name}: any other facility is in B just if it is full", in_b - full, "=")
        for end in ends:
            cases = [*kinds, replace(end, groups=("all", "found"), single=True)]
            rules = (flow_paper.IDLE, *case.after_game)
            yield from branch_lemmas(f"{name}, {end.name}", rules, known, whole, cases, alpha * U, FACTS)

        counted = (small_flow,) if number == 1 else (small_flow, large_partial_flow)
        for item in kinds:
            share = sum(item.sums.get(total, 0) for total in counted) - item.column.z[ITEM]
            share += s * case.plays(known, ITEM, item.column) if "large" in item.groups else 0
            words = f"{name}: {' + '.join(map(str, counted))} + s(L∩B) ≥ Σz, on {item.name}"
            yield Lemma(words, share, ">=", item.nonnegative)
        said_no = (
            sum(counted) + large_set - D,
            T - 1 - large_set,
            D - T + 1 - beta,
            beta - sigma - alpha * U,
        )
        rules = (flow_paper.IDLE, *case.after_no)
        yield from branch_lemmas(f"{name}, no", rules, known, whole, kinds, alpha * U, (*FACTS, *said_no))
