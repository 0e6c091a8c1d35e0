"""The engine against independent answers, with HiGHS at its best and at its worst."""

import itertools
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest
import z3
from flint import fmpq

from kcproof.certificate.checked import seal
from kcproof.certificate.programs import outcome_claim, program_subject
from kcproof.claims.lp import solve_lp
from kcproof.engines.lp import engine, refinement, simplex
from kcproof.engines.lp.engine import Solver, solve
from kcproof.engines.lp.form import Basis
from kcproof.engines.lp.guide import Guide
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Unbounded
from kcproof.engines.lp.vertex import Vertex
from kcproof.engines.lp.witness import Candidate
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, LinearProgram, Variable
from tests.engines.lp.programs import ONE, birkhoff, build, cover, greedy_cover, near_ties, small
from tests.support import ROOT

WILD = (1, 1, fmpq(10) ** 20, fmpq(10) ** -20, fmpq(10) ** 400, fmpq(10) ** -400)


def by_z3(program):
    """The status and the optimum according to Z3's exact simplex."""
    optimizer, x = z3.Optimize(), [z3.Real(f"x{j}") for j in range(len(program.variables))]

    def form(coefficients):
        return z3.Sum([z3.RealVal(0)] + [z3.RealVal(str(a)) * x[j] for j, a in coefficients.items()])

    for term, row in [*zip(x, program.variables), *((form(c.coefficients), c) for c in program.constraints)]:
        if row.lower is not None:
            optimizer.add(term >= z3.RealVal(str(row.lower)))
        if row.upper is not None:
            optimizer.add(term <= z3.RealVal(str(row.upper)))
    goal = (optimizer.maximize if program.maximize else optimizer.minimize)(form(program.objective))
    if optimizer.check() == z3.unsat:
        return "infeasible", None
    infinite, value, _ = goal.upper_values() if program.maximize else goal.lower_values()
    if infinite.as_string() != "0":
        return "unbounded", None
    return "optimal", fmpq(value.as_string()) + program.constant


def answer(program):
    result = solve_lp(program)
    return result.status, result.objective


def count_calls(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: calls.append(1) or original(*arguments))
    return calls


@pytest.fixture
def blind(monkeypatch):
    """HiGHS gives nothing, so the exact simplex method starts from the slack basis."""
    monkeypatch.setattr(Guide, "suggest", lambda self: None)
    monkeypatch.setattr(refinement, "refine", lambda guide, vertex, found: (vertex, found))


@pytest.mark.parametrize(("scales", "count"), [((1,), 120), (WILD, 50)], ids=["degenerate", "wild"])
def test_agrees_with_z3(scales, count):
    statuses = Counter()
    for seed in range(count):
        program = small(seed, scales)
        found = answer(program)
        assert found == by_z3(program), seed
        statuses[found[0]] += 1
    assert len(statuses) == 3 and min(statuses.values()) >= count // 10


@pytest.mark.parametrize("fault", ["nothing", "any basis", "false witnesses", "no ray"])
def test_survives_a_bad_guide(monkeypatch, fault):
    programs = [small(seed, most=9) for seed in range(80)]
    truth, rng = [answer(program) for program in programs], random.Random(0)

    def some(keys):
        return [key for key in keys if rng.random() < 0.5]

    def lie(guide):
        x, ray, y = (
            {k: rng.choice([-1, 1]) for k in some(range(len(lines)))}
            for lines in (guide.form.columns, guide.form.columns, guide.form.rows)
        )
        return rng.choice([Candidate(x, y), Candidate(multipliers=y), Candidate(x, ray=ray)])

    if fault == "no ray":
        monkeypatch.setattr(Guide, "_direction", lambda *_: [])
    else:
        monkeypatch.setattr(Guide, "suggest", lie if fault == "false witnesses" else lambda self: None)
    if fault == "any basis":
        monkeypatch.setattr(Guide, "basis", lambda self: Basis(some(self.keys()), some(self.keys())))
    assert [answer(program) for program in programs] == truth


def test_a_false_witness_never_leaves_the_engine(blind, monkeypatch):
    monkeypatch.setattr(engine, "simplex", lambda *_: Candidate({0: 1}, {}))
    with pytest.raises(AssertionError, match="false witness"):
        solve(build([(0, 1)], [], [1]))


CHVATAL = (
    [[fmpq(1, 2), fmpq(-11, 2), fmpq(-5, 2), 9], [fmpq(1, 2), fmpq(-3, 2), fmpq(-1, 2), 1]],
    [-10, 57, 9, 24],
)


def cycling_programs():
    """Chvátal's example, on which the largest-coefficient rule cycles, and its dual; in every order."""
    for rows in itertools.permutations(CHVATAL[0]):
        rows = [*rows, [1, 0, 0, 0]]
        yield build([(0, None)] * 4, [(a, None, b) for a, b in zip(rows, [0, 0, 1])], CHVATAL[1]), -1
        yield build([(0, None)] * 3, [(a, -c, None) for a, c in zip(zip(*rows), CHVATAL[1])], [0, 0, 1]), 1


def test_blands_rule_ends_a_cycle(blind, monkeypatch):
    record, cycled = simplex._Stall.record, []

    def watched(stall, vertex, degenerate):
        record(stall, vertex, degenerate)
        cycled.append(stall.cycling)
        assert len(cycled) < 200

    monkeypatch.setattr(simplex._Stall, "record", watched)
    for program, optimum in cycling_programs():
        assert answer(program) == ("optimal", optimum)
    assert any(cycled)


def test_blands_rule_alone_solves_everything(blind, monkeypatch):
    programs = [small(seed, most=9) for seed in range(80)]
    truth = [answer(program) for program in programs]
    monkeypatch.setattr(simplex._Stall, "record", lambda stall, *_, **__: setattr(stall, "cycling", True))
    assert [answer(program) for program in programs] == truth


def test_many_exact_pivots_between_factorizations(blind, monkeypatch):
    pivots, rng = count_calls(monkeypatch, Vertex, "exchange"), random.Random(1)
    weights = rng.sample(range(100), 8)
    program = replace(birkhoff(8), objective={64 + i: fmpq(w) for i, w in enumerate(weights)})
    assert solve(program).value == sum(w * k for w, k in zip(sorted(weights), range(8, 0, -1)))
    assert len(pivots) > 25


@pytest.mark.parametrize("base", [2**40, 10**299], ids=["2^40", "300 digits"])
def test_fifty_covers_with_near_ties(base):
    for seed in range(50):
        instance = near_ties(seed, base=base)
        assert answer(cover(*instance)) == ("optimal", greedy_cover(*instance)), seed


@pytest.mark.parametrize("spread", [100, 10**300], ids=["near ties", "random"])
def test_dense_rows_of_300_digits(spread):
    rng = random.Random(2)

    def numbers(count):
        return [10**299 + rng.randrange(spread) for _ in range(count)]

    program = build([(0, None)] * 5, [(numbers(5), b, None) for b in numbers(5)], numbers(5))
    assert answer(program) == by_z3(program)


def test_numbers_beyond_pythons_digit_limit():
    big = 10**5000
    assert answer(build([(0, None)], [([big + 1], big, None)], [3])) == ("optimal", fmpq(3 * big, big + 1))


def test_infeasible_or_unbounded_by_a_hair():
    hair = fmpq(10) ** -50
    assert answer(build([(0, 1)] * 2, [([1, 1], 2 + hair, None)], []))[0] == "infeasible"
    assert answer(build([(0, None)] * 2, [([1, -1], 0, 0)], [1, -1 - hair]))[0] == "unbounded"


def test_refinement_spares_exact_pivots(monkeypatch):
    rng, n = random.Random(3), 300
    rows = [
        Constraint(
            "", {rng.randrange(n): fmpq(rng.randint(1, 9)) for _ in range(3)}, fmpq(2 ** rng.randrange(70))
        )
        for _ in range(n)
    ]
    costs = {j: fmpq(1 + rng.getrandbits(rng.randint(1, 90))) for j in range(n)}
    program = LinearProgram((Variable("x"),) * n, tuple(rows), costs)
    pivots = count_calls(monkeypatch, Vertex, "exchange")
    value, refined = solve(program).value, len(pivots)
    monkeypatch.setattr(refinement, "refine", lambda guide, vertex, found: (vertex, found))
    assert solve(program).value == value
    assert len(pivots) - refined > 3 * refined


@pytest.mark.parametrize("scales", [(1,), WILD], ids=["small", "wild"])
def test_warm_solves_agree_with_cold_ones(scales):
    rng = random.Random(4)
    for seed in range(16):
        solver = Solver(program := small(seed, scales))
        for _ in range(12):
            variables, rows, costs = list(program.variables), list(program.constraints), program.objective
            n, m = len(variables), len(rows)
            other = small(rng.random(), scales)
            variable, row = other.variables[0], other.constraints[0]
            match rng.randrange(5):
                case 0:
                    costs = {j: c for j, c in other.objective.items() if j < n}
                    solver.set_objective(costs, maximize=other.maximize, constant=other.constant)
                    program = replace(program, maximize=other.maximize, constant=other.constant)
                case 1:
                    solver.set_bounds(j := rng.randrange(n), variable.lower, variable.upper)
                    variables[j] = variable
                case 2:
                    solver.set_sides(i := rng.randrange(m), row.lower, row.upper)
                    rows[i] = replace(rows[i], lower=row.lower, upper=row.upper)
                case 3:
                    rows.append(
                        replace(row, coefficients={j: a for j, a in row.coefficients.items() if j < n})
                    )
                    assert solver.add_constraint(rows[-1]) == m
                case 4:
                    column = {i: a for i, a in row.coefficients.items() if i < m}
                    assert solver.add_variable(variable, other.constant, column) == n
                    variables, costs = [*variables, variable], {**costs, n: other.constant}
                    for i, a in column.items():
                        rows[i] = replace(rows[i], coefficients={**rows[i].coefficients, n: a})
            program = replace(program, variables=variables, constraints=rows, objective=costs)
            warm, cold = solver.solve(), solve(program)
            assert type(warm) is type(cold) and getattr(warm, "value", 0) == getattr(cold, "value", 0)
            assert seal(program_subject(program), [outcome_claim(warm)]).verdict == "proved"


def test_short_fractions_need_no_factorization(monkeypatch):
    vertices, solver = count_calls(monkeypatch, engine, "Vertex"), Solver(birkhoff(4))
    for point in [*itertools.permutations([1, 2, 3, 4]), (1, 1, 4, 4)]:
        for i, value in enumerate(point):
            solver.set_bounds(16 + i, value, value)
        assert isinstance(solver.solve(), Optimal if len(set(point)) == 4 else Infeasible)
    assert not vertices


def test_outcomes_hold_only_rationals():
    for seed in range(40):
        for field in vars(solve(small(seed))).values():
            values = (
                field.values() if isinstance(field, dict) else field if isinstance(field, tuple) else [field]
            )
            assert all(type(value) is fmpq for value in values)


def test_empty_programs_and_crossed_bounds():
    assert solve(LinearProgram((), (), constant=fmpq(5))) == Optimal(fmpq(5), (), {})
    assert answer(build([], [([], 1, None)], []))[0] == "infeasible"
    assert isinstance(solve(build([(None, 3)], [], [1])), Unbounded)
    assert answer(build([(0, 1)], [([1], 1, 0)], [1]))[0] == "infeasible"
    solver = Solver(build([(0, 1)], [], [1]))
    solver.solve()
    solver.set_bounds(0, 2, 1)
    assert solver.solve() == Infeasible({})
    solver.set_bounds(0, 2, 3)
    assert solver.solve().value == 2


def test_refused_changes_leave_the_solver_as_it_was():
    solver = Solver(program := build([(0, 1)], [([1], 1, None)], [1]))
    solver.solve()
    for error, change in [
        (IndexError, lambda: solver.set_bounds(-1, 0, 0)),
        (IndexError, lambda: solver.set_sides(1, 0, 0)),
        (IndexError, lambda: solver.set_objective({1: ONE})),
        (IndexError, lambda: solver.add_constraint(Constraint("c", {-1: ONE}))),
        (IndexError, lambda: solver.add_variable(Variable("y"), 1, {1: ONE})),
        (InputError, lambda: solver.set_bounds(0, 0, 0.5)),
        (InputError, lambda: solver.set_objective({}, maximize=True, constant=0.5)),
        (InputError, lambda: solver.add_constraint(Constraint("c", {0: ONE}, 0.5))),
    ]:
        with pytest.raises(error):
            change()
    assert solver.solve() == Optimal(ONE, (ONE,), solve(program).duals)


def test_highs_is_silent_and_still_guides_after_use_with_more_threads():
    script = """
import highspy
from kcproof.engines.lp import engine
from tests.engines.lp.programs import birkhoff
other = highspy.Highs()
other.setOptionValue("output_flag", False)
other.setOptionValue("threads", 2)
other.addVar(0, 1)
other.run()
engine.Vertex = None
assert engine.solve(birkhoff(20)).value == 0
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, timeout=60)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, b"", b"")


@pytest.mark.parametrize("scales", [(1,), WILD])
def test_a_bound_is_proved_exactly_when_it_holds(scales):
    proved = 0
    for seed in range(150):
        program = replace(small(seed, scales), maximize=False)
        solver = Solver(program)
        outcome = solver.solve()
        if isinstance(outcome, Optimal):
            assert solver.prove_at_least(outcome.value + fmpq(1, 10**900)) is None
            value, duals = solver.prove_at_least(outcome.value)
            seal(program_subject(program), [outcome_claim(Optimal(value, outcome.point, duals))])
            proved += 1
        elif isinstance(outcome, Unbounded):
            assert solver.prove_at_least(-(fmpq(10) ** 900)) is None
    assert proved > 10
