"""The search, against brute force, in each of its modes and on the programs that need each of its parts."""

import json
import math
import random
from fractions import Fraction

import pytest
from flint import fmpq

from kcproof.certificate.programs import program_subject
from kcproof.checker.reading import Node
from kcproof.checker.rules.split import require_integer_bound, require_no_integer_point
from kcproof.checker.subjects.program import read
from kcproof.claims.mip import solve_mip
from kcproof.engines.branching import frontier, guessing
from kcproof.engines.branching.guessing import PointGuesser
from kcproof.engines.branching.proving import Prover
from kcproof.engines.lp.engine import Solver
from kcproof.engines.lp.outcomes import Optimal
from kcproof.engines.oracle import Oracle, Proof
from kcproof.model.deadline import Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.linear import Constraint, LinearProgram, Variable, dot
from tests.campaigns.integer_programs import FAMILIES, MODES, mode, trial
from tests.engines.branching.programs import (
    assert_agrees,
    fraction,
    generated,
    is_solution,
    knapsacks,
    least_cost,
)

HUGE = 10**300
PAST = Deadline(0.0, 1.0)


def as_checked(program):
    return read(Node(json.loads(json.dumps(program_subject(program), default=str))))


def integers(n, lower=0, upper=None):
    return [Variable(f"x{j + 1}", lower, upper, True) for j in range(n)]


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("name", MODES)
def test_generated_programs_agree_with_brute_force(family, name):
    assert {trial(seed, family, name).status for seed in range(25)} >= {"optimal", "infeasible"}


@pytest.mark.parametrize("name", MODES)
def test_knapsacks_agree_with_brute_force(name):
    with mode(name):
        assert_agrees(solve_mip(knapsacks(1, n=11)))


@pytest.mark.parametrize("name", ["as it is", "cuts", "cuts, with no point"])
def test_a_bound_is_proved_or_refuted(name):
    answers = set()
    for seed in range(20):
        program = generated(seed)
        cost = {j: -value if program.maximize else value for j, value in program.objective.items()}
        least, prover = least_cost(program), Oracle(program)
        near = Fraction(0) if math.isinf(least) else least
        for wanted in near + Fraction(1, 7), near, near - 1:
            with mode(name):
                answer = prover.prove(cost, fmpq(wanted.numerator, wanted.denominator))
            answers.add(isinstance(answer, Proof))
            assert isinstance(answer, Proof) == (least >= wanted)
            if isinstance(answer, Proof):
                exact = {j: fraction(value) for j, value in cost.items()}
                require_integer_bound(Node(answer.tree), as_checked(program), exact, wanted)
            else:
                assert is_solution(program, answer.point) and fraction(dot(cost, answer.point)) < wanted
    assert answers == {True, False}


def test_emptiness_and_minima():
    for seed in range(25):
        program = generated(seed)
        cost = {j: -value if program.maximize else value for j, value in program.objective.items()}
        least, answer, minimum = (
            least_cost(program),
            Oracle(program).prove_empty(),
            Oracle(program).minimum(cost),
        )
        if least == math.inf:
            assert minimum.point is None
            require_no_integer_point(Node(answer.tree), as_checked(program))
        elif least == -math.inf:
            assert is_solution(program, [x + step for x, step in zip(minimum.point, minimum.ray)])
        else:
            assert is_solution(program, answer.point) and fraction(minimum.value) == least
            assert fraction(dot(cost, PointGuesser(program).best(cost))) == least


def test_the_oracle_returns_no_point_that_is_only_nearly_feasible():
    row = Constraint("near", {0: 10**12, 1: 10**12}, None, 2 * 10**12 - 1)
    program = LinearProgram(integers(2, 0, 1), [row])
    assert PointGuesser(program).complete({0: 1, 1: 1}, {}) is None
    assert PointGuesser(program).complete({0: 2, 1: -1}, {}) is None
    assert Oracle(program).minimum({0: fmpq(-1), 1: fmpq(-1)}).value == -1


def test_the_oracle_reports_its_points_and_can_be_interrupted(monkeypatch):
    def interrupt(point):
        assert is_solution(program, point)
        raise KeyboardInterrupt

    rng = random.Random(0)
    rows = [Constraint("cover", dict.fromkeys(rng.sample(range(150), 4), 1), 1) for _ in range(700)]
    program = LinearProgram(integers(150, 0, 1), rows)  # which would take HiGHS hours
    monkeypatch.setattr(guessing, "_PATIENCE", 0.01)
    with pytest.raises(KeyboardInterrupt):
        PointGuesser(program).best(dict.fromkeys(range(150), 1), nodes=10**9, meanwhile=interrupt)


@pytest.mark.parametrize(("lower", "upper"), [(None, None), (0, None), (0, 10**6), (0, HUGE)])
def test_a_lattice_with_no_point_takes_few_nodes(lower, upper):
    even_and_odd = [Constraint("even", {0: 1, 1: -2}, 0, 0), Constraint("odd", {0: 1, 2: -2}, 1, 1)]
    strip = [Constraint("strip", {0: 3, 1: -7, 2: 1}, 0, 0)]
    for variables, rows in (
        (integers(3, lower, upper), even_and_odd),
        ([*integers(2, lower, upper), Variable("s", "1/4", "3/4")], strip),
    ):
        result = solve_mip(LinearProgram(variables, rows, {0: 1}), time_limit=60)
        assert result.status == "infeasible" and result.nodes < 20


def test_an_optimum_that_lies_far_along_a_ray():
    """At every vertex some variable is fractional, and branching on single variables would never end."""
    rows = [Constraint("gap", {0: 6, 1: -10, 2: -15, 3: -1}, "1/2", "1/2")]
    with mode("cuts, with no point"):
        result = solve_mip(LinearProgram([*integers(3), Variable("s")], rows, {3: 1}), time_limit=60)
    assert result.objective == fmpq(1, 2) and is_solution(result.program, result.point)


def test_an_equation_of_300_digits():
    rng = random.Random(0)
    a, x, y = (rng.randrange(HUGE, 2 * HUGE) for _ in range(3))
    b = 2 * a + 1  # coprime to a, so the solutions are (x + kb, y − ka)
    equation = Constraint("sum", {0: a, 1: b}, a * x + b * y, a * x + b * y)
    result = solve_mip(LinearProgram(integers(2), [equation], {1: 1}), time_limit=60)
    assert result.objective == y % a


def test_cuts_settle_what_branching_cannot():
    """Jeroslow's program, on which branching on variables takes 2^20 nodes."""
    row = Constraint("odd", dict.fromkeys(range(41), 2) | {41: 1}, 41, 41)
    result = solve_mip(LinearProgram([*integers(41, 0, 1), Variable("s")], [row], {41: 1}), time_limit=60)
    assert (result.objective, result.relaxation) == (1, 0) and result.nodes < 10


def test_rows_that_are_all_empty():
    program = LinearProgram(integers(2, 0, "5/2"), [Constraint("none", {}, -1, 1)], {0: -1, 1: -1})
    with mode("cuts, with no point"):
        assert solve_mip(program).objective == -4


def test_the_open_nodes_stay_few(monkeypatch):
    most, accept = [], frontier.Frontier._accept

    def counting(self, done):
        accept(self, done)
        most.append(len(self._open))

    monkeypatch.setattr(frontier.Frontier, "_accept", counting)
    peaks, program = [], knapsacks(2, n=16, m=4)
    for limit in 10**6, 10:
        most.clear()
        monkeypatch.setattr(frontier, "MAX_OPEN", limit)
        with mode("short tasks"):
            peaks.append(
                (Prover(program).search({j: -c for j, c in program.objective.items()}).bound, max(most))
            )
    assert peaks[0][0] == peaks[1][0] and peaks[1][1] < peaks[0][1] / 2


def test_a_deadline_stops_every_kind_of_question():
    program = knapsacks(0)
    cost = {j: -value for j, value in program.objective.items()}
    for ask in Oracle.minimum, lambda oracle, cost: oracle.prove(cost, fmpq(0)):
        with pytest.raises(UndecidedError, match="the time limit of 1 s"):
            ask(Oracle(program, PAST), cost)


def test_a_deadline_stops_one_linear_program_and_leaves_its_solver_whole():
    solver = Solver(knapsacks(0, n=40, m=30))
    with pytest.raises(UndecidedError, match="solving a linear program"):
        solver.solve(PAST)
    assert isinstance(solver.solve(), Optimal)
