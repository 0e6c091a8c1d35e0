"""`kcproof fuzz`, run from an empty folder on a user's own files."""

import json
import shlex
import sys
import time
from pathlib import Path

import pytest

from kcproof import InputError, Knapsack, build_protocol, read_instance, threshold_circuit
from kcproof.testing import fuzz, shrinking
from kcproof.testing.built_in import built_in_constructions

MINE = """
from kcproof import Facility, Terms, build_protocol, threshold_circuit

number = 3

def sound(instance, eps):
    print("chatter")
    return build_protocol(instance, eps)

def wrong(instance, eps):
    print("chatter")
    return Terms([]) if instance.n > 4 and 2 * eps < 1 else build_protocol(instance, eps)

def flow(instance: Facility, eps):
    return Terms([])

def plain(instance, eps):
    return build_protocol(instance, protocol="uncapacitated")

def gates(w, t):
    return threshold_circuit(w, t)

def whole(instance, eps):
    return build_protocol(instance, eps) if instance.n > 1 else NotImplemented

def fragile(instance, eps):
    return {1: build_protocol, 2: build_protocol}[instance.n](instance, eps)

def typo(instance, eps):
    return instance.size

def unannotated(instance, eps):
    return lambda row: {0: row.f1[0]}, lambda column: {}

def floats(instance, eps):
    return lambda row: {0: 1 / 5}, lambda column: {0: 1}

def silent(instance, eps):
    pass

def confused(instance, eps):
    return threshold_circuit(instance.sizes, instance.demand)

def declines(instance, eps):
    return NotImplemented

def idle():
    pass
"""


@pytest.fixture
def run(cli, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("mine.py").write_text(MINE)
    Path("broken.py").write_text("import not_installed_anywhere\n")
    return lambda *arguments: cli("fuzz", "-j", 1, *arguments)


def test_finding_nothing_is_undecided_and_exits_0(run):
    ran = run("mine:sound", "--cases", 30)
    assert ran.status == 0 and "prove" not in ran.out.lower() and "chatter" not in ran.out
    assert "UNDECIDED: no counterexample in 30 cases with seed 0" in ran.out
    assert "h#/yes/kw#/spare" in ran.out and "a size equal to U" in ran.out
    assert not Path("fuzz-failures").exists()


def test_the_seed_fixes_the_campaign(run):
    first, again, other = (
        run("mine:sound", "--cases", 20, "--seed", seed, "--json").json for seed in (1, 1, 2)
    )
    assert first == again and first["edges"] != other["edges"]
    assert (first["verdict"], first["cases"], first["failures"]) == ("undecided", 20, [])


def test_ours_pass(run):
    ran = run("--cases", 5 * len(built_in_constructions()), "--max-items", 3, "--json")
    assert (ran.status, ran.json["failures"]) == (0, [])
    assert [part["construction"] for part in ran.json["coverage"] if part["branches"]] == [
        c.name for c in built_in_constructions()
    ]


def test_options_choose_among_ours(run):
    lines = run("--property", "protocol", "--facility", "--eps", 0, "--cases", 4).out.splitlines()
    assert [line.split("  ")[0] for line in lines[2:5]] == [
        "banded protocol for facilities",
        "banded protocol on bits for facilities",
        "",
    ]


def test_a_failure_is_an_instance_file_that_replays(run, cli):
    ran = run("mine:wrong", "-o", "my failures")
    *report, last = ran.out.splitlines()
    assert ran.status == 1 and report[0] == "REFUTED: mine:wrong fails on s = (1, 1, 1, 1, 1), D = 1, ε = 1/3"
    (file,) = Path("my failures").iterdir()
    assert read_instance(file) == Knapsack([1] * 5, 1)
    replays = cli(*shlex.split(last)[2:]), run("mine.py:wrong", "--replay", file)  # the second finds ε itself
    for replay in replays:
        assert (replay.status, replay.out.replace(".py", "").splitlines()) == (1, report)
    assert run("mine:wrong", "--replay", file, "--eps", "1/2").status == 0
    assert run("mine:sound", "--replay", file, "--json").json["cases"] == 8


def test_a_failure_in_json(run):
    ran = run("mine:flow", "--eps", "2/7", "--json")
    (failure,) = ran.json["failures"]
    assert (ran.status, ran.json["verdict"]) == (1, "refuted")
    assert (
        failure["instance"]
        == {"capacities": ["1"], "demand": "1"}
        == json.loads(Path(failure["file"]).read_text())
    )
    assert (failure["eps"], failure["expected"], failure["found"]) == ("2/7", "1/8", "0")


def test_any_instance_replays_on_ours(run):
    Path("items.json").write_text('{"sizes": [3, 5], "demand": 6}')
    parts = run("--replay", "items.json", "--eps", "1/2", "--json").json["coverage"]
    assert [part["cases"] for part in parts] == [1] * sum(
        not c.facility and c.kind != "rounding" for c in built_in_constructions()
    )


def test_the_property_is_told_or_named(run):
    assert run("mine:gates", "--cases", 5, "--json").json["coverage"][0]["property"] == "circuit"
    assert run("kcproof:threshold_circuit", "--cases", 5).status == 0
    assert "h#/no/b#/margin" in run("kcproof:build_protocol", "--cases", 20).out  # it takes either kind
    assert run("mine:plain").status == 1
    assert run("mine:plain", "--property", "uncapacitated", "--cases", 20).status == 0


def test_skipped_cases_are_reported(run):
    (part,) = run("mine:whole", "--cases", 10, "--json").json["coverage"]
    assert part["skipped"] >= 2 and part["cases"] + part["skipped"] == 10
    assert "first because it returned NotImplemented" in run("mine:whole", "--cases", 10).out


def test_an_exception_on_some_instances_is_a_counterexample(run):
    ran = run("mine:fragile")
    assert ran.status == 1 and "s = (1, 1, 1), D = 1" in ran.out
    assert "it raises KeyError: 3 (mine.py, line 27)" in ran.out


def test_a_campaign_by_time():
    def slow(weights, threshold):
        time.sleep(0.02)
        return threshold_circuit(weights, threshold)

    assert 1 <= fuzz(slow, seconds=0.1).cases <= 6
    assert fuzz(slow, seconds=0.1, cases=99).notes[0].startswith("The time ran out after")


def test_a_function_that_is_not_deterministic_is_named():
    calls = []

    def flaky(weights, threshold):
        calls.append(weights)
        return threshold_circuit(weights, threshold + (len(calls) == 1))

    assert "not deterministic" in fuzz(flaky).notes[0]


def test_shrinking_that_runs_out_keeps_a_true_failure(monkeypatch):
    monkeypatch.setattr(shrinking, "MAX_ATTEMPTS", 0)
    (failure,) = fuzz(lambda weights, t: threshold_circuit(weights, t + (t > 1000))).failures
    assert failure.instance.demand > 1001 and (failure.expected, failure.found) == (1, 0)


def test_processes_find_what_one_does(run):
    alone = run("mine:wrong", "--json")
    assert run("mine:wrong", "--json", "-j", 2).json == alone.json


def test_dask_finds_what_one_process_does(run, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "local_directory": tmp_path}
    local |= {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        assert fuzz("mine:wrong", scheduler=cluster.scheduler_address) == fuzz("mine:wrong")


def test_workers_cannot_take_a_lambda():
    with pytest.raises(InputError, match="top level of a module"):
        fuzz(lambda instance, eps: build_protocol(instance, eps), jobs=2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("mine", "is not MODULE:OBJECT"),
        (".mine:sound", "is not MODULE:OBJECT"),
        ("absent:f", "there is no module 'absent'"),
        ("absent.py:f", "there is no such file"),
        ("broken:f", "No module named 'not_installed_anywhere' (broken.py, line 1)"),
        ("mine:sund", "it defines sound, wrong"),
        ("mine:number", "is not a function"),
        ("mine:idle", "must take (instance, eps)"),
        ("mine:silent", "returns None; it should return"),
        ("mine:silent", "(row -> {leaf: value} and column -> {leaf: value})"),
        ("mine:confused", "its parameters must be (weights, threshold)"),
        ("mine:floats", "is the float 0.2"),
        ("mine:typo", "has no attribute 'size' (mine.py, line 30)"),
        ("mine:unannotated", "annotate the first parameter as Facility"),
        ("mine:declines --cases 5", "nothing was tested"),
        ("mine:gates --facility --property circuit", "is for knapsacks"),
        ("mine:sound --cases 0", "--cases is 0"),
        ("mine:sound --seconds nan", "--seconds is nan"),
        ("mine:sound --max-items 13", "the limit is 12"),
        ("mine:sound --eps 1", "must lie in [0, 1)"),
        ("mine:sound -j 0", "--jobs is 0"),
        ("mine:sound -o mine.py/failures", "is a file"),
        ("mine:sound --replay absent.json", "absent.json"),
        ("mine:sound --replay absent.json --cases 3", "leave out --cases"),
        ("--property circuit --facility", "none of our constructions fits"),
    ],
)
def test_bad_input(run, arguments, words):
    ran = run(*arguments.split())
    assert (ran.status, ran.out) == (2, "") and words in ran.err
    assert "Traceback" not in ran.err and not Path("fuzz-failures").exists()
