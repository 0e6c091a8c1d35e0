"""A campaign survives a construction whose work grows with the numbers, and calls no limit a fault."""

import itertools
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

from kcproof import InputError, Knapsack, threshold_circuit
from kcproof.testing import assert_computes, fuzz, knapsacks
from kcproof.testing.limits import OutOfTime, time_limit


def in_python(demand):
    for _ in range(demand):
        pass


def recursion(demand):
    return demand and recursion(demand - 1)


def no_memory(demand):
    if demand > 1000:
        raise MemoryError


def doing(work, error=lambda weights: 0):
    def circuit(weights, threshold):
        work(threshold)
        return threshold_circuit(weights, threshold + error(weights))

    return circuit


@pytest.mark.parametrize("work", [in_python, lambda demand: sum(range(demand)), recursion, no_memory])
def test_work_that_grows_with_the_demand_is_skipped_where_that_is_large(work):
    result = fuzz(doing(work), cases=120, case_seconds=2)
    (part,) = result.coverage
    assert not result.failures and part.cases + part.skipped == 120 and 0 < part.skipped < 60
    assert result.largest_n == 8 and part.largest_size < 2**40
    assert "`max_size`" in result.notes[0]


def test_one_pause_is_not_taken_for_growing_work(monkeypatch):
    readings = itertools.chain(
        [0, 0, 0, 60], itertools.repeat(60)
    )  # the second attempt seems to take a minute
    monkeypatch.setattr("kcproof.testing.growth.time", SimpleNamespace(thread_time=lambda: next(readings)))
    (part,) = fuzz(lambda instance: threshold_circuit(instance.sizes, instance.demand), cases=60).coverage
    assert next(readings) == 60 and part.skipped == 0 and part.largest_size > 2**32


def test_an_assertion_warns_of_what_it_skipped_for_a_limit():
    with pytest.warns(UserWarning, match="circuit skipped .* its work grows with the numbers"):
        assert_computes(doing(no_memory), cases=30)


def test_a_fault_in_such_a_construction_is_still_found_and_shrunk():
    (failure,) = fuzz(doing(in_python, lambda weights: len(weights) > 4), case_seconds=2).failures
    assert failure.instance == Knapsack([1] * 5, 1)


@pytest.mark.parametrize("work", [no_memory, lambda demand: [0] * demand, np.zeros, recursion])
def test_a_limit_of_the_machine_refutes_nothing(work):
    with pytest.raises(InputError, match="nothing was tested: it ran out of room"):
        fuzz(doing(work), replay=Knapsack([2**70], 2**70))


def test_a_recursion_that_never_ends_is_a_fault():
    (failure,) = fuzz(doing(lambda demand: demand > 1 and recursion(-1))).failures
    assert "RecursionError" in failure.reason and failure.instance.demand == 2


def test_a_case_that_does_not_end_is_skipped():
    def circuit(weights, threshold):
        while len(weights) == 2:
            time.sleep(0.01)
        return threshold_circuit(weights, threshold)

    result = fuzz(circuit, cases=8, case_seconds=0.3, max_size=9)
    assert not result.failures and result.cases and "took more than 0.3 s" in result.notes[0]


def test_a_cap_on_sizes(cli):
    Path("mine.py").write_text(
        "from kcproof import threshold_circuit\ndef f(weights, t):\n"
        "  assert max(weights) <= 7\n  return threshold_circuit(weights, t)\n"
    )
    found = cli("fuzz", "mine.py:f", "-j", 1, "--cases", 60, "--max-size", 7, "--json").json
    assert (found["cases"], found["skipped"], found["largest_n"], found["failures"]) == (60, 0, 8, [])
    assert (
        "reached n = 2, and numbers up to"
        in cli("fuzz", "mine.py:f", "-j", 1, "--cases", 9, "--max-size", 7, "--max-items", 2).out
    )
    assert cli("fuzz", "mine.py:f", "-j", 1).status == 1
    assert "--max-size is 0" in cli("fuzz", "mine.py:f", "--max-size", 0).err


@given(knapsacks(max_size=5))
def test_a_cap_on_the_sizes_of_a_strategy(instance):
    assert max(instance.scaled.sizes) <= 5


def stubborn():
    with time_limit(0.02):
        with suppress(BaseException):
            in_python(10**18)
        in_python(10**18)


def test_the_limit_holds_in_any_thread_and_against_code_that_swallows_it():
    with pytest.raises(OutOfTime):
        stubborn()
    with ThreadPoolExecutor(1) as pool:
        assert isinstance(pool.submit(stubborn).exception(), OutOfTime)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this platform has no interval timer")
def test_a_timer_of_the_callers_survives():
    before = signal.signal(signal.SIGALRM, print)
    timer = signal.setitimer(signal.ITIMER_REAL, 1000)
    try:
        with time_limit(500):
            pass
        assert signal.getsignal(signal.SIGALRM) is print and signal.getitimer(signal.ITIMER_REAL)[0] > 500
    finally:
        signal.setitimer(signal.ITIMER_REAL, *timer)
        signal.signal(signal.SIGALRM, before)
