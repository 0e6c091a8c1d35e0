import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcproof.covers.certify import certify_instance
from kcproof.covers.formulations.comparison import compare_sizes
from kcproof.covers.protocols.counting import count_covers, fewest_covers
from kcproof.covers.protocols.explain import explain_entry, game_lines
from kcproof.model.instances import Knapsack
from kcproof.model.slack import items_of
from tests.small import EPSILONS, brute_slacks, fraction, knapsacks

INLINE = ("--sizes", "3,5,7", "--demand", "9")


@given(
    knapsacks(),
    EPSILONS,
    st.sampled_from(["banded", "paper", "uncapacitated"]),
    st.sampled_from(["bits", "items"]),
    st.data(),
)
def test_the_terms_sum_to_the_slack(instance, eps, protocol, plan, data):
    slacks = brute_slacks(instance, eps, protocol == "uncapacitated")
    pair = data.draw(st.sampled_from(sorted(slacks)))
    a, b = (items_of(map(int, label)) for label in pair)
    entry = explain_entry(instance, a, b, eps=eps, protocol=protocol, plan=plan)
    assert all(term.alice > 0 and term.bob > 0 for term in entry.terms)
    assert fraction(sum(term.alice * term.bob for term in entry.terms)) == slacks[pair]
    for message in entry.runs[0].messages:
        if len(message.gates) > 1:
            assert f"x{message.gates[-1].position + 1} ≥" in list(game_lines(message.gates))[-1]


def test_explain_at_a_thousand_items_with_lists_in_files(cli, tmp_path):
    rng = random.Random(5)
    sizes = [rng.getrandbits(64) for _ in range(1000)]
    residual = 2**58
    demand = sum(sizes[:500]) + residual
    (tmp_path / "a.txt").write_text("\r\n".join(map(str, range(1, 501))), encoding="utf-16")
    inline = (
        "--sizes",
        ",".join(map(str, sizes)),
        "--demand",
        demand,
        "--infeasible",
        "@a.txt",
        "--feasible",
        "400-1000",
    )
    answer = cli("explain", *inline, "--json").json
    slack = sum(min(size, residual) for size in sizes[500:]) - Fraction(4, 5) * residual
    assert (
        Fraction(answer["slack"])
        == slack
        == sum(Fraction(t["alice"]) * Fraction(t["bob"]) for t in answer["terms"])
    )
    assert "It ends at i* = " in cli("explain", *inline).out


@pytest.mark.parametrize("protocol", ["banded", "paper"])
def test_explain_takes_a_fractional_facility_solution(cli, protocol):
    inline = (
        "--capacities",
        "1,1,2,3",
        "--demand",
        "4",
        "--infeasible",
        "1,2",
        "--f2",
        "4",
        "--protocol",
        protocol,
    )
    answer = cli("explain", *inline, "--served", "0,1/2,3/2,2", "--json").json
    assert Fraction(answer["slack"]) == 2 + 2 - Fraction(4, 5) * 2
    assert sum(Fraction(t["alice"]) * Fraction(t["bob"]) for t in answer["terms"]) == Fraction(
        answer["slack"]
    )
    assert "sum to 12/5" in cli("explain", *inline, "--served", "0,1/2,3/2,2").out
    assert "serve 5 in all" in cli("explain", *inline, "--served", "1,1,1,2").err


@pytest.mark.parametrize(
    ("a", "b", "words"),
    [
        ("2,3", "2,3", "A must be infeasible"),
        ("", "1", "B must be feasible"),
        ("0", "2,3", "numbered 1 to 3"),
        ("x", "2,3", "'x' is neither"),
    ],
)
def test_explain_names_a_wrong_set(cli, a, b, words):
    ran = cli("explain", *INLINE, "--infeasible", a, "--feasible", b)
    assert ran.status == 2 and words in ran.err


@given(knapsacks(8), st.sampled_from([1, 2]))
def test_covers_are_counted(instance, outside):
    sizes, demand = instance.scaled.sizes, instance.scaled.demand
    sets = [a for a in product((0, 1), repeat=len(sizes)) if sum(s * x for s, x in zip(sizes, a)) < demand]
    count = sum(outside ** a.count(0) for a in sets)
    assert count_covers(sizes, demand, outside) == (count, True)
    assert fewest_covers(sizes, demand, outside) <= count


def test_size_agrees_with_the_checker():
    instance = Knapsack([31, 5, 17, 22, 9], 40)
    rows = [row for row in compare_sizes(instance).rows if row.plan != "majority"]
    assert len(rows) == 4
    for row in rows:
        assert (
            row.exact
            and row.rank
            == certify_instance(instance, protocol=row.protocol, level="gates", plan=row.plan).rank
        )


def test_size_marks_bounds_and_finds_the_crossover(cli):
    rng = random.Random(2)
    sizes = [rng.getrandbits(30) for _ in range(200)]
    inline = ("--sizes", ",".join(map(str, sizes)), "--demand", sum(sizes) // 2)
    answer = cli("size", *inline, "--json").json
    banded = answer["rows"][0]
    assert not banded["exact"] and not answer["covers_exact"]
    assert answer["crossover"]["banded"] < 200 and int(banded["rank"]) < int(answer["covers"]) <= 2**199
    assert "≤" in cli("size", *inline).out
    assert "needs ε > 0" in cli("size", *INLINE, "--eps", "0").out
