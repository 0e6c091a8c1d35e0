"""No accepted mutant of a derivation is false: the LP that it derives passes the enumerating audit.

    python -m tests.campaigns.mutate_formulations [MUTANTS] [SEED]

A blind change nearly always fails on the stated size. So the campaign's own changes mend the size, and
some rebuild the walks too, which leaves the conditions on zones and cases to stand alone.
"""

import tempfile
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import lcm
from pathlib import Path

from flint import fmpq

from kcproof import Constraint, Facility, Knapsack, LinearProgram, Variable, audit_covers, write_formulation
from kcproof.engines.lp.engine import solve
from kcproof.engines.lp.outcomes import Optimal
from kcproof.model.numbers import rational
from tests.campaigns.mutation import main, mutate, nudge
from tests.checker.derivations import derived_program, flow, own_names, resized
from tests.checker.samples import built
from tests.decoding import subject_instance, subject_program
from tests.small import feasible_sets

WORDS = ("hull", "uniform", "zones", "listed", "flow", "count", "split", "lower", "upper", "links", "walk")
VARIANTS = [
    (Knapsack, 5, {"kind": "dp"}),
    (Knapsack, 4, {}),
    (Knapsack, 4, {"plan": "bits"}),
    (Knapsack, 3, {"plan": "bits"}),
    (Knapsack, 3, {"kind": "cover"}),
    (Facility, 2, {"plan": "bits"}),
    (Facility, 3, {}),
    (Facility, 2, {"kind": "cover"}),
    (LinearProgram, 4, {}),
    (LinearProgram, 4, {"kind": "disjunctive"}),
]


def random_model(rng, n=4):
    """Two rows of mixed signs on n binary variables, and a demand on two flows that they open."""
    variables = [Variable(f"y{j}", 0, 1, True) for j in range(n)] + [Variable("u"), Variable("v")]
    rows = []
    for name in ("first", "second"):
        a = {j: rng.choice((-1, 1, 1)) * rng.randint(1, 9) for j in rng.sample(range(n), 3)}
        least, most = sum(min(c, 0) for c in a.values()), sum(max(c, 0) for c in a.values())
        side = rng.randint(least + 1, most - 1)
        rows.append(Constraint(name, a, *rng.choice([(side, None), (None, side), (side - 3, side + 1)])))
    for flow_at in (n, n + 1):
        rows.append(
            Constraint(f"link{flow_at}", {flow_at: 2, rng.randrange(n): -rng.randint(5, 14)}, None, 0)
        )
    demand = rng.randint(2, 7)
    rows.append(Constraint("demand", {n: 1, n + 1: 2}, demand, rng.choice([demand, None])))
    return LinearProgram(variables, rows, {j: rng.randint(0, 9) for j in range(n + 2)})


def original(rng):
    family, n, options = rng.choice(VARIANTS)
    sizes = [rng.randint(1, rng.choice((4, 14))) for _ in range(n)]
    given = random_model(rng, n) if family is LinearProgram else family(sizes, rng.randint(1, sum(sizes)))
    return certified(given, rng.choice(["1/10", "1/2", "9/10"]), **options)


def certified(given, eps, **options):
    with tempfile.TemporaryDirectory() as folder:
        return built(write_formulation(given, Path(folder, "f.lp"), eps, certificate=True, **options))


def mended(document):
    with suppress(KeyError, TypeError, IndexError):
        document["claims"][0]["names"] = own_names(document["subject"])
        resized(document)


def any_change_with_its_size(document, rng):
    claim = document["claims"][0]
    parts = {key: claim[key] for key in claim if key not in ("kind", "size", "names")}
    mutate(rng.choice([parts, parts, parts, document["subject"]]), rng, WORDS)
    claim.update(parts)
    mended(document)


def other_nodes(document, rng):
    layers = [layer for walk in document["claims"][0]["walks"] for layer in walk.get("layers", ()) if layer]
    if layers:
        layer = rng.choice(layers)
        nodes = set(map(int, layer))
        for _ in range(rng.randint(1, 2)):
            nodes ^= {int(rng.choice(layer)) + rng.choice((-1, 0, 0, 1))}
        layer[:] = map(str, sorted(nodes))
    mended(document)


def other_disjunctions(document, rng):
    """Change the instance, ε or the zones, and give every disjunction a flow that is right for it."""
    subject, claim = document["subject"], document["claims"][0]
    zones = claim.get("derivation", {}).get("zones")
    if not zones:
        return any_change_with_its_size(document, rng)
    field = "sizes" if "sizes" in subject else "capacities"
    places = [(subject[field], rng.randrange(len(subject[field]))), (subject, "demand"), (claim, "eps")]
    zone = rng.choice(zones)
    one = rng.choice(zone["disjunctions"])
    case = rng.choice(one["cases"])
    if rng.random() < 0.25:
        holder, entry = rng.choice([(zones, zone), (zone["disjunctions"], one), (one["cases"], case)])
        holder.remove(entry)
    else:
        holder, key = rng.choice([*places, (zone, "U"), (one, "R"), *[(case, 0), (case, 1)] * 2])
        holder[key] = nudge(holder[key], rng, ())
    with suppress(ValueError):
        _rebuild_walks(subject, claim, list(map(Fraction, subject[field])))
    return mended(document)


def _rebuild_walks(subject, claim, sizes):
    scale = lcm(*(number.denominator for number in (*sizes, Fraction(subject["demand"]))))
    whole, claim["walks"] = [int(size * scale) for size in sizes], []
    for zone in claim["derivation"]["zones"]:
        least = int(zone["U"])
        knapsack = subject["kind"] == "knapsack"
        large = [size * (size >= least) if knapsack else max(size - least, 0) for size in whole]
        for one in zone["disjunctions"]:
            one.pop("walk", None)
            if thresholds := [int(t) for t, _ in one["cases"] if int(t) > 0]:
                one["walk"] = len(claim["walks"])
                claim["walks"].append(flow(large, thresholds))


MOVES = (any_change_with_its_size, other_nodes, other_disjunctions, other_disjunctions)


def least(program, cost, fixed=None):
    """The minimum of the relaxation with some variables fixed; None if there is none."""
    rows = [Constraint("", {j: 1}, value, value) for j, value in (fixed or {}).items()]
    outcome = solve(LinearProgram(program.variables, (*program.constraints, *rows), cost))
    return outcome.value if isinstance(outcome, Optimal) else None


def oracle(document):
    subject = document["subject"]
    for claim in document["claims"]:
        derived = derived_program(document | {"claims": [claim]})
        assert len(derived.variables) == int(claim["size"]["variables"]) + ("objective" in claim)
        if subject["kind"] == "program":
            model_oracle(subject_program(subject), derived, claim)
        else:
            instance_oracle(subject_instance(subject), derived, claim)


def instance_oracle(instance, derived, claim):
    kept = claim["names"][: instance.n * (2 if isinstance(instance, Facility) else 1)]
    exact = claim["derivation"]["rule"] in ("hull", "uniform")
    audit = audit_covers(derived, instance, "0" if exact else claim["eps"], keep=kept)
    assert audit.verdict == "proved" and audit.gap is not None, audit
    if exact:
        points = feasible_sets(instance)
        for costs in ([k * (j + k) % 7 - 1 for j in range(instance.n)] for k in range(1, 7)):
            best = min(sum(c * x for c, x in zip(costs, point)) for point in points)
            assert least(derived, dict(enumerate(costs))) == best


def model_oracle(model, derived, claim):
    """Each value of the integer variables has the same optimum in both, and each cover is implied."""
    assert [v.integer for v in derived.variables if v.name in claim["names"]][: len(model.variables)] == [
        v.integer for v in model.variables
    ]
    integers = [j for j, variable in enumerate(model.variables) if variable.integer]
    cost = {j: j + 1 for j in range(len(model.variables))}
    for values in product((0, 1), repeat=len(integers)):
        fixed = dict(zip(integers, values))
        assert least(derived, cost, fixed) == least(model, cost, fixed), fixed
    if least(derived, {}) is None:
        return
    alpha = 2 / (2 + rational(claim["eps"]))
    for block in claim["blocks"]:
        for terms, constant, residual in block_covers(model, block):
            value = least(derived, terms)
            assert value is not None and value + constant >= alpha * residual, (block, terms)


def at_least(model, position, side):
    row, sign = model.constraints[position], 1 if side == "lower" else -1
    return {j: sign * a for j, a in sorted(row.coefficients.items())}, sign * getattr(row, side)


def block_covers(model, block):
    """The left side of each cover, as terms and a constant, and its U."""
    a, demand = at_least(model, *block["row"])
    links = [at_least(model, *link)[0] for link in block.get("links", ())]
    switches = [max(link, key=link.get) for link in links]
    sizes = [a[j] * link[y] / -link[j] for j, link, y in zip(a, links, switches)] or list(
        map(abs, a.values())
    )
    demand -= sum(min(value, 0) for value in a.values())
    for parts in product("A12" if links else "A1", repeat=len(a)):
        residual = demand - sum(size for size, part in zip(sizes, parts) if part == "A")
        terms, constant = dict.fromkeys(range(len(model.variables)), fmpq(0)), 0
        for j, y, size, part in zip(a, switches or a, sizes, parts):
            if part == "1":
                terms[y] += min(size, residual) * (1 if a[j] > 0 else -1)
                constant += min(size, residual) * (a[j] < 0)
            elif part == "2":
                terms[j] += a[j]
        if residual > 0:
            yield {j: value for j, value in terms.items() if value}, constant, residual


if __name__ == "__main__":
    main(original, oracle, mutants=10_000, words=WORDS, moves=MOVES)
