"""The limits and the budget of steps that docs/format gives, each met exactly and then passed by one."""

import gzip
import io
import json
import sys
import tracemalloc
from contextlib import redirect_stdout
from fractions import Fraction

import pytest

from kcproof.checker import circuits, console, factorization, matrices, reading, reduction
from kcproof.checker.bundle import check_bytes
from kcproof.checker.circuits import Circuits, GivenCircuits
from kcproof.checker.covers import read_knapsack
from kcproof.checker.flows import read_facility
from kcproof.checker.linear import cleared, nonzeros
from kcproof.checker.reading import Node, Rejected
from tests.checker.samples import (
    bundle,
    facility,
    form,
    knapsack,
    program,
    run,
    schema,
    statements,
    strings,
    vector,
    zone,
)
from tests.support import changed, check, rejection

TRUE = bundle(program([(0, 1)]), {"kind": "lp", "status": "optimal", "value": "0", "point": [], "duals": []})
NO_LEAVES = {"kind": "factorization", "rank": "0", "leaves": []}


def test_the_limits_are_those_of_the_format():
    assert (reading.MAX_BYTES, reading.MAX_STEPS, matrices.MAX_ENTRIES) == (2**30, 20_000_000, 10**8)
    assert (circuits.MAX_SUMS, reduction.MAX_BITS) == (2**18, 2**29)


def test_how_far_a_gzipped_file_may_unpack():
    data = gzip.compress(b" " * 2**20) * 24
    assert f"more than {2**24 + 200 * len(data):,} bytes" in check_bytes(data).rejection


@pytest.mark.parametrize(
    ("version", "words"), [(0, "not 0"), (10**19, f"not {10**19}"), (10**20, "too long for a JSON integer")]
)
def test_another_version_is_named_if_it_has_at_most_twenty_digits(version, words):
    assert words in rejection(changed(TRUE, "version", version))


def test_a_short_file_takes_little_memory(tmp_path):
    (tmp_path / "c").write_text(json.dumps(TRUE))
    tracemalloc.start()
    result = console.check_file(str(tmp_path / "c"))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.accepted and peak < 1_000_000


def test_a_result_is_printed_to_any_stream(tmp_path, monkeypatch):
    (tmp_path / "ε").write_text(json.dumps(TRUE))
    monkeypatch.setattr(sys, "argv", ["check.pyz", str(tmp_path / "ε")])
    for stream, name in ((io.TextIOWrapper(io.BytesIO(), "ascii"), r"\u03b5"), (io.StringIO(), "ε")):
        with redirect_stdout(stream), pytest.raises(SystemExit, match="0"):
            console.main()
        stream.seek(0)
        assert f"{name} (SHA-256" in stream.read()


def test_how_many_items_are_listed():
    for read, subject, n in ((read_knapsack, knapsack, 16), (read_facility, facility, 8)):
        assert next(read(Node(subject([1] * n, 1))).labels("01", Node({}))) == "0" * n
        with pytest.raises(Rejected, match="too large to list"):
            read(Node(subject([1] * (n + 1), 1))).labels("01", Node({}))


def test_how_many_headers_have_their_gates_listed(monkeypatch):
    monkeypatch.setattr(factorization, "MAX_LISTED_HEADERS", 3)
    claim = {"kind": "factorization", "level": "gates", "protocol": "banded", "eps": "0", "forms": []}
    claim |= {"rank": "1", "depth": "0", "bits": "10", "table": {"zones": [zone(1, 1, run(1, 1, 3, 1))]}}
    document = bundle(knapsack([1], 1), claim)
    assert "r = 1 (headers: 3;" in statements(document)[0]
    assert "more than 3 headers" in rejection(changed(document, "claims.0.table.zones.0.runs.0.count", "4"))


def test_how_high_a_power_of_one_plus_delta_may_be():
    claim = schema(zone(1, 1, k=16_385, l=["-1", "0"]), delta="1/7")
    assert "from 0 to 16384" in rejection(bundle(knapsack([1], 1), claim))


def test_how_deep_splits_are_nested():
    forms = [form({}), form({1: 1}), form({2: 1}), form({1: 1, 2: 1}, 1, 1, 2)]
    forms += [form({1: 2**k, 2: 2**k}, 0, 2, k + 2) for k in range(1, 101)]
    assert len(GivenCircuits(Node(forms[:-1]), 2, {}).listed) == 103
    with pytest.raises(Rejected, match="nested more than 100 deep"):
        GivenCircuits(Node(forms), 2, {})


def ones(n):
    """The forms x1, x2, x1 + x2, x3, x1 + x2 + x3, and so on, with no gate."""
    forms = [form({1: 1})]
    for k in range(2, n + 1):
        forms += [form({k: 1}), form(dict.fromkeys(range(1, k + 1), 1), len(forms), 1, len(forms) - 1)]
    return forms


def test_how_many_subset_sums_are_listed(monkeypatch):
    given = GivenCircuits(Node(ones(4)), 4, {})
    monkeypatch.setattr(circuits, "MAX_SUMS", 4)
    assert given.subset_sums(given.listed[4]) == [0, 1, 2, 3]
    with pytest.raises(Rejected, match="more than 4 subset sums"):
        given.subset_sums(given.listed[6])


@pytest.mark.parametrize(("bits", "steps"), [(255, 7), (256, 14), (512, 21)])
def test_the_steps_of_listing_subset_sums(bits, steps):
    given, big = GivenCircuits(Node([]), 3, established := {}), 1 << bits - 1
    for _ in range(2):
        assert given.subset_sums(given.form({0: big, 1: 2, 2: 1})) == [0, 1, 2, 3, *range(big, big + 4)]
    assert established == {"steps": steps}


def test_values_that_skip_no_integer_need_no_subset_sums():
    forms = changed(ones(2), "2.gates", [["1", ["0", "1"]], ["2", ["1"]]])
    given = GivenCircuits(Node(forms), 2, established := {})
    assert given.listed[2].shapes == {1: (2, 1), 2: (2, 1)} and not established


@pytest.mark.parametrize(("n", "steps"), [(7, 3 * 2), (8, 3 * (2 + 1 + 1))])
def test_the_steps_of_a_walk(n, steps):
    """Three empty sets fail the AND of all items at its last input. Each gate has one alternative."""
    plan = Circuits(established := {})
    ends = plan.ends((plan.form(dict.fromkeys(range(n), 1)), n), [[False] * n] * 3)
    assert list(ends) == [(n - 1, (0, 1, 2))]
    assert established["steps"] == steps


def test_a_walk_visits_no_gate_twice_and_none_that_no_set_reaches():
    """Alice holds nothing, so she takes the last item that Bob names, and he names at least four."""
    plan, n = Circuits({}), 8
    ends = list(plan.ends((plan.form(dict.fromkeys(range(n), 1)), 4), [[False] * n]))
    assert sorted(ends) == [(i, (0,)) for i in range(3, n)]


def takes(steps, document, monkeypatch):
    monkeypatch.setattr(reading, "MAX_STEPS", steps)
    enough = check(document).accepted
    monkeypatch.setattr(reading, "MAX_STEPS", steps - 1)
    return enough and "steps to check" in (check(document).rejection or "")


def test_only_a_negative_multiplier_takes_steps(monkeypatch):
    """With one item, F has one column."""
    source = {"constraint": 0, "side": "lower", "factorization": schema(zone(1, 1, run(1, 1, 1, 1)))}
    claim = {"kind": "cuts", "knapsacks": [source], "cuts": [[0, "0"]] * 2, "history": ["0", "0"]}
    subject = program([(0, 1)], [([1], 1, None)], [1], integer=True)
    assert takes(2, bundle(subject, claim | {"duals": vector(0, 2, -1), "bound": "4/5"}), monkeypatch)
    assert statements(bundle(subject, claim | {"duals": vector(0, "1/2", "1/2"), "bound": "4/5"}))


def same_sets(n, size=1):
    return bundle(knapsack([size] * n, size), {"kind": "reduction", "sizes": strings([1] * n), "demand": "1"})


@pytest.mark.parametrize(("n", "steps"), [(4, 16 * 2**2), (5, 16 * 2**3)])
def test_the_steps_of_a_reduction(n, steps, monkeypatch):
    assert takes(steps, same_sets(n), monkeypatch)


def test_a_reduction_lists_half_of_the_items_at_a_time():
    assert "have exactly the feasible sets" in statements(same_sets(24))[0]


@pytest.mark.parametrize(("n", "bits"), [(4, (5 + 3) * 2**2), (5, (5 + 3) * 2**3)])
def test_how_long_the_sums_of_a_reduction_may_be(n, bits, monkeypatch):
    monkeypatch.setattr(reduction, "MAX_BITS", bits)
    assert statements(same_sets(n, 4))
    monkeypatch.setattr(reduction, "MAX_BITS", bits - 1)
    assert "too long to list" in rejection(same_sets(n, 4))


ZEROS = bundle({"kind": "matrix", "entries": [["0"] * 8] * 9}, NO_LEAVES)
ORIGINS = {"kind": "matrix", "outer": program([(None, None)] * 8), "inner": {"points": [[]] * 9, "rays": []}}


def test_the_steps_of_a_matrix(monkeypatch):
    assert takes(9, ZEROS, monkeypatch)


@pytest.mark.parametrize("document", [ZEROS, bundle(ORIGINS, NO_LEAVES)], ids=["matrix", "points"])
def test_how_many_entries_there_may_be(document, monkeypatch):
    monkeypatch.setattr(matrices, "MAX_ENTRIES", 72)
    assert statements(document)
    monkeypatch.setattr(matrices, "MAX_ENTRIES", 71)
    assert "71 entries" in rejection(document)


def test_a_vector_is_sparse_and_is_cleared_of_short_denominators():
    assert cleared(nonzeros([Fraction(1, 2), Fraction(0), Fraction(1, 3)])) == ({0: 3, 2: 2}, 6)
