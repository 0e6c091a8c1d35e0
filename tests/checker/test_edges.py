"""Certificates that meet a condition exactly, or fail it and nothing else."""

from dataclasses import FrozenInstanceError
from fractions import Fraction

import pytest

from kcproof.checker.reading import Node, Rejected
from kcproof.checker.rules.circuits import Circuits, GivenCircuits
from kcproof.checker.subjects.facility import read as read_facility
from tests.checker.samples import (
    bundle,
    facility,
    form,
    knapsack,
    leaves,
    program,
    run,
    schema,
    statements,
    vector,
    zone,
)
from tests.support import DELETE, changed, check, fits_schema, rejection


def table(sizes, demand, *zones, **options):
    """One zone for each U, but for those that `zones` take."""
    given = {int(z["U"][0]): z for z in zones}
    taken = {u for z in zones for u in range(int(z["U"][0]), int(z["U"][1]) + 1)}
    plain = {u: zone(u, u, run(1, 1, demand, demand, 1)) for u in range(1, demand + 1) if u not in taken}
    return bundle(
        knapsack(sizes, demand), schema(*(z for _, z in sorted((plain | given).items())), **options)
    )


def five(*runs):
    """With s = (4, 9) and D = 12, the zone U = 5 has R = 5 … 9. `runs` need only take R = 5."""
    return table([4, 9], 12, zone(5, 5, *runs, run(6, 1, 4, 7, 6)))


def test_h1_is_tested_on_the_last_header_of_a_run():
    """The first header holds R = 4 and 5, of which 4 is impossible. The second fails at R = 6."""
    assert statements(five(run(4, 2, 1, 8, 4)))
    assert "at (U, R) = (5, 6), (H1) fails: s(L∩A) = 6 ≥ T = 6" in rejection(five(run(4, 2, 2, 8, 4)))


def test_a_header_past_the_possible_r_need_not_meet_h1():
    """U = 12 has R = 12 alone. The second header holds R = 13, where D − R = T."""
    assert statements(table([4, 9], 12, zone(12, 12, run(11, 2, 2, 1, 12))))


def test_zones_may_not_overlap():
    whole = zone(1, 2, run(1, 1, 2, 2, 1))
    assert "must run from U = 3" in rejection(bundle(knapsack([2], 2), schema(whole, whole)))


def test_a_paper_zone_may_meet_h3_exactly():
    """(1 − 2δ)Ũ = αU at δ = 1/10, α = 4/5 and U = Ũ = 1."""
    document = table([1], 1, zone(1, 1, k=0, l=["-1", "-1"]), delta="1/10")
    assert statements(document)
    assert "(H3) fails" in rejection(changed(document, "claims.0.eps", "49/100"))


def test_u_stays_below_the_next_power():
    document = table([2], 2, zone(1, 2, k=0, l=["-1", "9"]), delta="1")
    assert "at (U, R) = (2, 2), U is not in [Ũ, (1+δ)Ũ)" in rejection(document)


def test_a_paper_zone_names_the_pair_at_which_h3_fails():
    """U = 2 has Ũ = (1+δ)^7, and its band of R ends δŨ above it."""
    delta, zones = Fraction(1, 10), [zone(u, u, k=k, l=["-1", "20"]) for u, k in ((1, 0), (2, 7))]
    pair = f"(2, {2 + delta * (1 + delta) ** 7})"
    assert f"towards (U, R) = {pair}, (H3) fails" in rejection(table([2], 2, *zones, delta=str(delta)))


def test_a_flow_table_has_only_zones_and_names_the_u_that_its_cap_fails():
    claim = schema(zone(1, 2, run(1, 1, 2, 2, 1), W="1"))
    assert "at (U, t(A)) = (2, 0), (HW) fails" in rejection(bundle(facility([2], 2), claim))
    assert "unknown field 'delta'" in rejection(bundle(facility([2], 2), changed(claim, "table.delta", "1")))


def test_the_bits_plan_takes_no_negative_v():
    plan = Circuits()
    assert list(plan.alternatives(plan.form(dict.fromkeys(range(4), 1)), 1)) == [0, 1]


def test_a_listed_gate_takes_no_negative_v():
    forms = [form({1: 3}), form({2: 1}), form({1: 3, 2: 1}, 0, 1, 1, gates=[(1, [-1, 0, 1])])]
    with pytest.raises(Rejected, match="do not rise within 0 … 1"):
        GivenCircuits(Node(forms), 2)


@pytest.mark.parametrize("weights", [{0: 2}, {0: 1, 1: 1}])
@pytest.mark.parametrize("t", [-1, 0, 3])
def test_a_constant_gate_has_no_leaf_and_need_not_be_listed(weights, t):
    given = GivenCircuits(Node([]), 2)
    assert given.shape((given.form(weights), t), Node({})) == (0, 0)


def test_a_missing_gate_is_named_by_its_first_twelve_items():
    given = GivenCircuits(Node([]), 13)
    with pytest.raises(Rejected) as error:
        given.shape((given.form(dict.fromkeys(range(13), 1)), 1), Node({}))
    assert f"items {list(range(1, 13))}, which" in str(error.value)


def test_the_demand_may_not_exceed_the_sizes():
    assert "3/2 is not above 0 and at most Σs = 1" in rejection(bundle(knapsack([1], "3/2")))
    claim = {"kind": "reduction", "sizes": ["1"], "demand": "2"}
    assert "at most Σw = 1" in rejection(bundle(knapsack([1], 1), claim))


def test_a_facility_has_two_variables_and_one_at_most_is_partly_used():
    assert read_facility(Node(facility([2, 2, 2], 1))).dimension == 6
    assert set(read_facility(Node(facility([2, 2], 1))).columns()) == {"p0", "pi", "0p", "ip"}


ROW = {"kind": "matrix", "entries": [["1", "1", "1"]]}


@pytest.mark.parametrize(
    ("v", "words"),
    [
        ({"1": [0, True, 2]}, "expected a JSON integer"),
        ({"1": [0, 1, -1]}, "found -1"),
        ({"1": [0, 1, 3]}, "found 3"),
        ({"1": [0, 1, 9]}, "found 9"),
        ({"5": [0], "6": [2, 1], "7": [2]}, "position 2 is given twice, as 6 and as 7"),
        ({"6": [1, 2], "7": [0, 1], "8": []}, "position 1 is given twice, as 6 and as 7"),
    ],
)
def test_one_bad_position_among_good_ones(v, words):
    claim = {"kind": "factorization", "rank": "1", "leaves": [{"name": "", "F": {"1": [0]}, "V": v}]}
    assert words in rejection(bundle(ROW, claim))


# 3·x1 + x2 ≥ 2 and the equation x2 = 0, against the point (2, 0).
PAIR = {"kind": "matrix", "outer": program([(None, None), (0, 0)], [([3, 1], 2, None)])}
PAIR["inner"] = {"points": [vector(2)], "rays": []}
LISTED = {"kind": "matrix", "instance": knapsack([1], 1), "eps": "0", "rows": ["0"], "columns": ["1"]}


def test_the_slack_matrix_of_a_pair_leaves_out_equations():
    claim = {"kind": "factorization", "rank": "1", "leaves": leaves([[4]], [[1]])}
    assert "The 1 × 1 slack matrix" in statements(bundle(PAIR, claim))[0]
    entry = {"kind": "counterexample", "row": 0, "column": 0, "F": [], "V": []}
    assert "of P is 4, but" in statements(bundle(PAIR, entry), "refuted")[0]
    assert "outer.kind: expected one of" in rejection(bundle(changed(PAIR, "outer.kind", "matrix"), claim))


@pytest.mark.parametrize("subject", [ROW, PAIR, LISTED], ids=["entries", "pair", "instance"])
def test_a_matrix_has_no_other_field(subject):
    assert "unknown field 'note'" in rejection(bundle(subject | {"note": ""}))


def optimal(value, point, duals=()):
    return {"kind": "lp", "status": "optimal", "value": str(value), "point": point, "duals": vector(*duals)}


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ([0, "x", 1, "1"], "claims[0].point[1]: expected an exact number"),
        (vector("1/3"), "variable 1 ('x1') is 1/3, past its lower bound"),
    ],
)
def test_a_fault_in_a_point_is_placed(point, words):
    assert words in rejection(bundle(program([("1/2", 1), (0, 1)]), optimal(0, point)))


def test_a_bound_may_be_a_half():
    assert (
        "minimum 1/2." in statements(bundle(program([("1/2", 1)], [], [1]), optimal("1/2", vector("1/2"))))[0]
    )


def test_small_costs_with_unrelated_denominators_keep_their_signs():
    costs = [Fraction(-1, 2**40 + k) for k in range(40)]
    subject = program([(0, 1)] * 40, [], costs)
    assert statements(bundle(subject, optimal(sum(costs), vector(*[1] * 40))))
    assert "they bound the objective by -" in rejection(bundle(subject, optimal(0, [])))


@pytest.mark.parametrize(("last", "empty"), [((1, 0), True), ((0, 0), False), ((0, 1), False)])
@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"kind": "lp", "status": "infeasible", "multipliers": []}, "has no feasible point"),
        ({"kind": "audit", "kept": [0], "outer": program([(5, 5)]), "empty": []}, "is EMPTY"),
    ],
    ids=["lp", "audit"],
)
def test_crossed_bounds_need_no_multipliers(claim, words, last, empty):
    document = bundle(program([(None, 0), (0, None), last]), claim)
    assert words in statements(document)[0] if empty else "no contradiction" in rejection(document)


def test_an_unbounded_maximum_and_an_empty_program_in_words():
    claim = {"kind": "lp", "status": "unbounded", "point": [], "ray": vector(1)}
    assert "unbounded above" in statements(bundle(program([(0, None)], [], [1], sense="max"), claim))[0]
    assert "with 0 variables and" in statements(bundle(program([]), optimal(0, [])))[0]


SQUARE = program([(0, 1)] * 2)
INNER = {"kind": "audit", "kept": [0], "inner": {"points": [[]], "rays": []}, "lifts": [[]]}
OUTER = {"kind": "audit", "kept": [0], "outer": program([(0, None)]), "multipliers": [[]]}
# Over the square: x1 = 0 is not in P = {1} + cone(1), and 2 is.
TARGET = {"kind": "counterexample", "kept": [0], "inner": {"points": [vector(1)], "rays": [vector(1)]}}
TOO_MANY = TARGET | {"row": {"row": vector(1), "lower": "1"}, "solution": [], "amount": "1"}
TOO_FEW = TARGET | {"point": vector(3), "weights": vector(1, 2), "multipliers": []}
ONE = {"instance": knapsack([1], 1), "eps": "0"}
VIOLATED = {"kind": "counterexample", "kept": [0], "row": "0", "solution": [], "amount": "1"} | ONE


@pytest.mark.parametrize(
    ("claim", "place", "value", "words"),
    [
        (INNER, "kept", [0, 0], "none twice"),
        (INNER, "multipliers", [], "unknown field 'multipliers'"),
        (INNER, "derived", "inner", "unknown field 'derived'"),
        (OUTER, "kept", [0, 1], "expected 2 variables"),
        (TOO_MANY, "row.upper", "1", "unknown field 'upper'"),
        (TOO_MANY, "inner.rays", [vector("-1/2")], "does not hold on P"),
        (TOO_FEW, "weights", vector(2, 1), "sum to 1 on the points"),
        (TOO_FEW, "weights", vector(1, "-1/2"), "must be positive"),
        (TOO_FEW, "weights", vector(1, 3), "do not give the point"),
        (TOO_FEW, "weights", vector(1, 1), "do not give the point"),
        (VIOLATED, "kept", [0, 1], "the instance has 1 variables"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_fault_in_a_claim_about_a_projection(claim, place, value, words):
    assert check(bundle(SQUARE, claim)).accepted
    assert words in rejection(bundle(SQUARE, changed(claim, place, value)))


def test_an_inequality_holds_along_a_ray_that_leaves_it_unchanged():
    assert statements(bundle(SQUARE, changed(TOO_MANY, "inner.rays", [[]])), "refuted")


def test_a_lost_point_is_held_at_its_value_from_above():
    claim = {"kind": "counterexample", "kept": [0], "outer": program([(0, 1)]), "point": []}
    document = bundle(program([(0, 1)], [([1], "1/2", None)]), claim | {"multipliers": vector(1)})
    assert "misses (0)" in statements(document, "refuted")[0]


# The one row of s = (1), D = 1 is x1 ≥ α, and its one column is x1 = 1.
COVERS = {"kind": "covers", "kept": [0], "alpha": "1", "rows": ["0"], "columns": ["1"], "lifts": [[]]} | ONE
COVERS |= {"multipliers": [[]], "deciding": "0", "solution": vector(1)}
NO_LEAVES = {"kind": "factorization", "rank": "0", "leaves": []}


def test_covers_needs_a_lift_of_each_solution_and_no_other_coordinate():
    subject = program([(1, 1), (0, 1)])
    assert "lifts[0]: not a feasible point" in rejection(bundle(subject, COVERS | {"lifts": [vector(0, 2)]}))
    assert "the instance has 1 variables" in rejection(bundle(subject, COVERS | {"kept": [0, 1]}))


def test_a_sign_may_follow_from_a_constraint():
    claim = COVERS | {"multipliers": [vector(1)], "signs": [vector(1)]}
    subject = program([(None, None)], [([1], 1, None)])
    assert "gap is at most 2/α = 2." in statements(bundle(subject, claim))[0]


def test_a_factorization_follows_covers_only_if_that_is_proved():
    assert "α = 1, for the min-knapsack" in statements(bundle(program([(1, 1)]), COVERS, NO_LEAVES))[1]
    weak = COVERS | {"alpha": "1/2", "solution": vector("1/2")}
    subject = program([("1/2", 1)])
    audit = INNER | OUTER | {"inner": {"points": [vector(1)], "rays": []}}
    assert statements(bundle(subject, audit, weak), "refuted")
    assert "must follow a proved audit" in rejection(bundle(subject, audit, weak, NO_LEAVES))


def test_the_demand_of_a_facility_instance_is_met_exactly():
    """The multiplier −1 on Σx = 1 takes its upper side."""
    f = schema(zone(1, 1, run(1, 1, 1, 1, 1), W="1"))
    claim = {"kind": "algorithm", "start": "relaxation", "cuts": [], "pivots": [], "history": []}
    claim |= {"duals": vector(-1), "bound": "0", "solution": vector(1, 1), "cost": "0"}
    subject = facility([1], 1, opening_costs=["0"], unit_costs=["0"])
    assert "claimed 0, derived -1" in rejection(bundle(subject, f, claim))


CUTS = {"kind": "cuts", "knapsacks": [], "cuts": [], "duals": [], "bound": "0", "history": []}
CUTS |= {"solution": [], "cost": "0"}


@pytest.mark.parametrize(
    ("claim", "place", "value"),
    [
        (CUTS, "history", DELETE),
        (CUTS, "bound", DELETE),
        (CUTS, "cost", DELETE),
        (CUTS, "solution", DELETE),
        (INNER, "lifts", DELETE),
        (INNER, "kept", [0, 0]),
        (INNER, "multipliers", []),
        (INNER, "derived", "inner"),
        (OUTER, "multipliers", DELETE),
        (OUTER, "empty", []),
        (TOO_MANY, "eps", "0"),
        (TOO_MANY, "outer", SQUARE),
        (TOO_FEW, "weights", DELETE),
        (VIOLATED, "eps", DELETE),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_schema_and_the_checker_agree_on_which_fields_go_together(claim, place, value):
    good, bad = bundle(SQUARE, claim), bundle(SQUARE, changed(claim, place, value))
    assert check(good).accepted and fits_schema(good)
    assert rejection(bad) and not fits_schema(bad)


def test_a_result_cannot_be_changed():
    result = check(bundle(SQUARE, INNER))
    for part, field in ((result, "findings"), (result.findings[0], "verdict")):
        with pytest.raises(FrozenInstanceError):
            setattr(part, field, ())


def test_a_form_is_the_same_in_any_order_of_its_items_and_has_no_other_field():
    forms = [form({1: 1}), form({2: 1}), form({2: 1, 1: 1}, 0, 1, 1)]
    given = GivenCircuits(Node(forms), 2)
    assert given.form({0: 1, 1: 1}) is given.listed[2]
    with pytest.raises(Rejected, match="unknown field 'note'"):
        GivenCircuits(Node(changed(forms, "2.note", "")), 2)


def test_a_mixture_may_cancel_a_coordinate():
    claim = {"kind": "counterexample", "kept": [0], "inner": {"points": [vector(1), vector(-1)], "rays": []}}
    claim |= {"point": [], "weights": vector("1/2", "1/2"), "multipliers": []}
    assert statements(bundle(program([(1, 2)]), claim), "refuted")


def test_small_negative_multipliers_with_many_denominators_take_the_upper_sides():
    primes = [p for p in range(3, 400) if all(p % q for q in range(2, p))]
    units = [[0] * j + [1] for j in range(len(primes))]
    rows = [(unit, -5, 0) for unit in units] + [(unit, 0, None) for unit in units]
    subject = program([(None, None)] * len(primes), rows)
    duals = [f"-1/{p}" for p in primes] + [f"1/{p}" for p in primes]
    claim = {"kind": "lp", "status": "optimal", "value": "0", "point": [], "duals": vector(*duals)}
    assert statements(bundle(subject, claim))
