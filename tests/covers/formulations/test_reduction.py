"""Weight reduction and its checker, against listing every set."""

import json
import random
import re
import subprocess
import sys
from itertools import compress, product
from pathlib import Path

import pytest
from hypothesis import given

from kcproof.covers.formulations.reduction_claim import reduce_weights
from kcproof.formats.instances.reading import read_instance
from kcproof.model.errors import LimitError
from kcproof.model.instances import Knapsack
from tests.checker.samples import bundle, knapsack, strings
from tests.small import knapsacks
from tests.support import DELETE, ROOT, changed, check, fits_schema, past_limit, rejection


def feasible_sets(sizes, demand):
    return {x for x in product((0, 1), repeat=len(sizes)) if sum(compress(sizes, x)) >= demand}


def document(sizes, demand, weights, threshold):
    claim = {"kind": "reduction", "sizes": strings(weights), "demand": str(threshold)}
    return bundle(knapsack(sizes, demand), claim)


GOOD = document([1003, 2001, 2950, 5007], 6000, [1, 1, 1, 3], 4)


@given(knapsacks(8))
def test_the_feasible_sets_stay_and_the_total_does_not_grow(instance):
    result = reduce_weights(instance)
    reduced = result.reduced
    assert result.verdict == "proved" and reduced.scaled.scale == 1
    assert feasible_sets(reduced.sizes, reduced.demand) == feasible_sets(instance.sizes, instance.demand)
    assert sum(reduced.sizes) <= sum(instance.scaled.sizes)
    assert fits_schema(json.loads(result.certificate.data))


def test_on_four_items_the_total_is_the_least_possible():
    least = {}
    for weights in sorted(product(range(4), repeat=4), key=sum):
        for threshold in range(1, sum(weights) + 1):
            least.setdefault(frozenset(feasible_sets(weights, threshold)), (weights, threshold))
    assert len(least) == 148  # the 150 monotone threshold functions, less the two constants
    for weights, threshold in least.values():
        disguised = [100 * weight + i for i, weight in enumerate(weights)]
        assert sum(reduce_weights(Knapsack(disguised, 100 * threshold)).reduced.sizes) == sum(weights)


@pytest.mark.parametrize("n", [10, 12, 14])
def test_long_sizes_come_within_the_bound_of_muroga(n):
    rng = random.Random(n)
    for _ in range(3):
        sizes = [rng.getrandbits(300) for _ in range(n)]
        reduced = reduce_weights(Knapsack(sizes, sum(sizes) // 2)).reduced.scaled
        assert feasible_sets(reduced.sizes, reduced.demand) == feasible_sets(sizes, sum(sizes) // 2)
        assert (max(reduced.sizes) << n) ** 2 <= (n + 1) ** (n + 1)


def test_the_checker_accepts_exactly_the_true_claims_and_names_a_set_otherwise():
    rng, accepted = random.Random(1), 0
    for _ in range(1500):
        n = rng.randint(1, 6)
        sizes = [rng.randint(0, 12) + (i == 0) for i in range(n)]
        demand = rng.randint(1, sum(sizes))
        weights = [max(int(i == 0), size + rng.randint(-1, 1)) for i, size in enumerate(sizes)]
        threshold = min(max(1, demand + rng.randint(-1, 1)), sum(weights))
        differ = feasible_sets(sizes, demand) ^ feasible_sets(weights, threshold)
        result = check(document([f"{size}/6" for size in sizes], f"{demand}/6", weights, threshold))
        assert result.accepted == (not differ)
        if differ:
            assert tuple(map(int, re.search(r"set ([01]+)", result.rejection)[1])) in differ
        accepted += result.accepted
    assert 300 < accepted < 1200


@pytest.mark.parametrize(
    ("place", "value", "reason"),
    [
        ("claims.0.demand", "5", "is feasible, but not with the reduced sizes"),
        ("claims.0.demand", "3", "is infeasible, but feasible with the reduced sizes"),
        ("subject.demand", "5954", "the set 1110 is feasible"),
        ("subject.demand", "12021/2", "the set 1001 is infeasible"),
        ("claims.0.sizes.0", "-1", "sizes[0]: -1 is negative"),
        ("claims.0.sizes.0", "1/2", "sizes[0]: expected an integer"),
        ("claims.0.sizes.0", 1, "sizes[0]: expected an integer"),
        ("claims.0.sizes.0", DELETE, "expected 4 entries, found 3"),
        ("claims.0.sizes", ["1", "1", "1", "3", "0"], "expected 4 entries, found 5"),
        ("claims.0.sizes", DELETE, "'sizes' is missing"),
        ("claims.0.demand", "0", "demand: 0 is not above 0"),
        ("claims.0.demand", "7", "at most Σw = 6"),
        ("claims.0.demand", "7/2", "demand: expected an integer"),
        ("claims.0.demand", DELETE, "'demand' is missing"),
        ("claims.0.minimal", True, "unknown field"),
        ("subject", {"kind": "facility", "capacities": ["1", "1", "1", "3"], "demand": "4"}, "'reduction'"),
    ],
)
def test_rejections(place, value, reason):
    assert reason in rejection(changed(GOOD, place, value))


def test_the_checker_refuses_what_it_cannot_list():
    assert "--max-steps" in past_limit(document([1] * 40, 5, [1] * 40, 5))
    assert "--max-steps" in past_limit(document([10**3000] * 34, 1, [1] * 34, 1))


def test_the_builder_refuses_what_the_checker_would():
    with pytest.raises(LimitError, match="at most n = 32, not 33"):
        reduce_weights(Knapsack([1] * 33, 5))
    with pytest.raises(LimitError, match="at most 4,096 bits"):
        reduce_weights(Knapsack([10**3000] * 32, 1))


def test_the_example_of_the_format_and_the_schema():
    page = (ROOT / "docs" / "format" / "reduction.md").read_text("utf-8")
    assert json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]) == GOOD
    assert check(GOOD).verdict == "proved" and fits_schema(GOOD)
    for place, value in ("sizes.0", "-1"), ("sizes.0", "1/2"), ("demand", "0"), ("demand", DELETE), ("x", 1):
        assert not fits_schema(changed(GOOD, f"claims.0.{place}", value))


def test_the_command_writes_an_instance_and_a_certificate_that_bare_python_checks(cli):
    Path("a.json").write_text('{"sizes": [9.9, 10], "demand": 10, "costs": ["1/3", 1], "names": ["p", "q"]}')
    ran = cli("reduce", "a.json", "--reduced", "b.json", "-o", "c.json", "--json")
    assert (ran.status, ran.json["verdict"], ran.json["sizes"]) == (0, "proved", ["0", "1"])
    assert read_instance("b.json") == Knapsack([0, 1], 1, ["1/3", 1], names=["p", "q"])
    assert json.loads(Path("c.json").read_text())["subject"]["sizes"] == ["99/10", "10"]
    cli("checker", "-o", "check.pyz")
    bare = subprocess.run(
        [sys.executable, "-I", "-S", "check.pyz", "c.json"], capture_output=True, check=True
    )
    assert b"PROVED: The sizes (0, 1) with the demand 1" in bare.stdout


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--capacities 3,5 --demand 6", "is for knapsacks"),
        ("a.json --reduced a.json", "would replace the input"),
        ("a.json --reduced b.json -o ./b.json", "are the same file"),
        ("a.json --reduced no/b.json -o c.json", "does not exist"),
    ],
)
def test_bad_usage_writes_nothing(cli, arguments, reason):
    Path("a.json").write_text('{"sizes": [3, 5], "demand": 6}')
    ran = cli("reduce", *arguments.split())
    assert ran.status == 2 and reason in ran.err
    assert [path.name for path in Path().iterdir()] == ["a.json"]
