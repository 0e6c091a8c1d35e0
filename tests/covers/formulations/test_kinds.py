"""Each kind of formulation against the audit, brute force, and the count made beforehand."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, cycle, product
from random import Random

import networkx
import pytest
from flint import fmpq, fmpq_mat

from kcproof import Facility, Knapsack, audit_covers, formulate, read_model, write_formulation
from kcproof.covers.formulations import building
from kcproof.covers.formulations.dynamic import dp_graph, dp_size
from tests.claims.audit.helpers import holds, project
from tests.covers.formulations.generated import SHAPES, bound, generated
from tests.small import feasible_sets, fraction, integer_optimum

# The family, the options, and the greatest n that is audited.
VARIANTS = [
    (Knapsack, {"kind": "disjunctive"}, 7),
    (Knapsack, {"kind": "disjunctive", "plan": "bits"}, 7),
    (Knapsack, {"kind": "disjunctive", "plan": "items"}, 7),
    (Knapsack, {"kind": "factorization"}, 7),
    (Knapsack, {"kind": "factorization", "plan": "bits"}, 5),
    (Knapsack, {"kind": "factorization", "protocol": "paper"}, 4),
    (Knapsack, {"kind": "dp"}, 7),
    (Knapsack, {"kind": "cover"}, 7),
    (Facility, {"kind": "disjunctive"}, 4),
    (Facility, {"kind": "disjunctive", "plan": "bits"}, 3),
    (Facility, {"kind": "factorization"}, 3),
    (Facility, {"kind": "factorization", "protocol": "paper"}, 3),
    (Facility, {"kind": "cover"}, 4),
]
BASIC = [(family, {"kind": "basic"}, 4) for family in (Knapsack, Facility)]


def each(variants):
    names = ["-".join([family.__name__, *options.values()]) for family, options, _ in variants]
    return pytest.mark.parametrize(("family", "options", "most"), variants, ids=names)


@each(VARIANTS)
def test_the_audit_proves_it(family, options, most):
    cases = [(n, "tiny", "1/2") for n in range(1, 4)] + [(most, "ten bits", "1/2")]
    cases += zip(cycle([max(most - 2, 3)]), SHAPES, cycle(["1/10", "1/2", "9/10"]))
    for n, shape, eps in cases:
        instance = generated(family, n, shape, seed=1)
        result = audit_covers(formulate(instance, eps, **options), instance, eps)
        assert result.verdict == "proved", (instance, eps)
        assert fraction(result.alpha) >= 2 / (2 + Fraction(eps))


@pytest.mark.parametrize(("family", "n"), [*product([Knapsack], range(2, 8)), (Facility, 2), (Facility, 4)])
def test_the_audit_refutes_the_plain_relaxation(family, n):
    instance = family([9, *[100] * (n - 1)], 10)
    result = audit_covers(formulate(instance, kind="basic"), instance)
    assert (result.verdict, result.alpha) == ("refuted", fmpq(1, 100))


@each(VARIANTS)
def test_the_bound_is_within_the_gap_of_the_integer_optimum(family, options, most):
    for shape in SHAPES:
        instance = generated(family, min(most, 5), shape, seed=2)
        plain, ours = bound(formulate(instance, kind="basic")), bound(formulate(instance, **options))
        assert plain <= ours <= integer_optimum(instance) <= Fraction(5, 2) * ours, instance


@pytest.mark.parametrize("shape", SHAPES)
def test_dp_has_the_integer_optimum_in_every_direction(shape):
    rng = Random(shape)
    for n in range(1, 10):
        instance = generated(Knapsack, n, shape)
        program, points = formulate(instance, kind="dp"), feasible_sets(instance)
        for _ in range(4):
            costs = [rng.randint(-8, 30) for _ in range(n)]
            best = min(sum(c * bit for c, bit in zip(costs, x)) for x in points)
            assert bound(replace(program, objective=dict(enumerate(map(fmpq, costs))))) == best


@pytest.mark.parametrize("shape", SHAPES)
def test_dp_projects_onto_the_hull_of_the_feasible_sets(shape):
    """Every vertex solves some four of the projection's inequalities as equations."""
    instance = generated(Knapsack, 4, shape)
    rows, vertices = project(formulate(instance, kind="dp"), 4), set()
    exact = [[fmpq(a.numerator, a.denominator) for a in row] for row in rows]
    for tight in combinations(exact, 4):
        if (matrix := fmpq_mat([row[1:] for row in tight])).det():
            vertices.add(tuple(map(fraction, matrix.solve(fmpq_mat([[-row[0]] for row in tight])).entries())))
    assert {x for x in vertices if holds(rows, x)} == set(feasible_sets(instance))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_graph_has_the_optimum_as_its_shortest_path_and_an_arc_for_each_variable(shape):
    instance = generated(Knapsack, 8, shape)
    graph, program = dp_graph(instance), formulate(instance, kind="dp")
    length = networkx.shortest_path_length(graph, "source", "sink", weight="weight")
    assert fraction(length) == integer_optimum(instance)
    assert graph.number_of_edges() == len(program.variables) - instance.n
    assert dp_size(instance) == (counted(program)[1], True)


@each([variant for variant in VARIANTS if variant[1]["kind"] == "factorization"])
def test_the_factorization_has_at_most_n_plus_r_equations_and_they_are_independent(family, options, most):
    for shape in ("tiny", "spread"):
        program = formulate(generated(family, min(most, 5), shape), **options)
        columns = range(len(program.variables))
        equations = [row for row in program.constraints if row.name.startswith("cover_")]
        assert all(row.lower == row.upper for row in equations)
        matrix = fmpq_mat([[row.coefficients.get(j, 0) for j in columns] for row in equations])
        assert 0 < matrix.rank() == len(equations) <= len(columns)


def test_dependent_equations_are_left_out(tmp_path):
    instance = Knapsack([1] * 8, 8)
    written = write_formulation(instance, tmp_path / "f.lp", kind="factorization")
    assert written.equations <= written.variables < 2**8 - 1
    assert audit_covers(tmp_path / "f.lp", instance).verdict == "proved"


def counted(program):
    """Variables, inequalities with bounds, and equations."""
    rows = program.constraints
    equations = sum(row.lower == row.upper for row in rows)
    sides = sum(side is not None for one in (*program.variables, *rows) for side in (one.lower, one.upper))
    return len(program.variables), sides - 2 * equations, equations


@each(VARIANTS + BASIC)
def test_the_size_counted_beforehand_is_the_size_of_the_file(family, options, most, tmp_path):
    for shape, suffix in zip(SHAPES, cycle(["lp", "mps"])):
        instance = generated(family, min(most + 1, 6), shape, seed=3)
        written = write_formulation(instance, tmp_path / f"f.{suffix}", **options)
        program = read_model(tmp_path / f"f.{suffix}").program
        assert counted(program) == (written.variables, written.inequalities, written.equations), instance
        assert len(program.constraints) == written.rows
        assert sum(len(row.coefficients) for row in program.constraints) == written.nonzeros
        names = [one.name for one in (*program.variables, *program.constraints)]
        assert names[0] == "x1" and len(set(names)) == len(names)


@pytest.mark.parametrize(("family", "n"), [(Knapsack, 9), (Facility, 4)])
def test_the_default_plan_is_never_the_larger(family, n):
    for shape in SHAPES:
        instance = generated(family, n, shape)
        default, *plans = (counted(formulate(instance, plan=plan))[1] for plan in (None, "bits", "items"))
        assert default <= min(plans)


def test_variables_that_are_named_by_position_give_the_same_bound(tmp_path, monkeypatch):
    instance = generated(Knapsack, 7)
    monkeypatch.setattr(building, "MAX_NAMED", 5)
    for suffix in ("lp", "mps"):
        write_formulation(instance, tmp_path / f"f.{suffix}", kind="dp")
        program = read_model(tmp_path / f"f.{suffix}").program
        assert not any("take" in variable.name for variable in program.variables)
        assert bound(program) == integer_optimum(instance)
