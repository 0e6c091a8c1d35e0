"""Small valid certificates of each kind that Coq checks, made at random."""

import json
from fractions import Fraction
from functools import partial
from itertools import product

import kcproof
from kcproof import Constraint, Facility, Generators, Knapsack, LinearProgram, Variable


def document_of(result):
    return json.loads(result.certificate.data)


def schema(instance_type, protocol, rng):
    unit = rng.choice((1, 1, 1, Fraction(1, 2), Fraction(2, 3)))
    sizes = [rng.randint(0, rng.choice((3, 8, 40))) for _ in range(rng.randint(1, 5))]
    sizes[0] += 1
    instance = instance_type([size * unit for size in sizes], rng.randint(1, min(sum(sizes), 30)) * unit)
    eps = rng.choice(("9/10", "3/4") if protocol == "paper" else ("0", "1/10", "1/2", "9/10"))
    document = document_of(kcproof.certify_instance(instance, eps, protocol=protocol, level="schema"))
    claim = document["claims"][0]
    claim["depth"] = claim["bits"] = "1000"  # Coq does not speak of them, so they must not decide
    if rng.random() < 0.5:  # room for a table with more headers
        claim["rank"] += "000"
    return document


def coefficients(n, rng):
    entries = {j: Fraction(rng.randint(-6, 6), rng.choice((1, 1, 1, 2, 3))) for j in range(n)}
    return {j: value for j, value in entries.items() if value}


def ends(rng, spread):
    low = rng.randint(-spread, 1)
    return rng.choice((low, low, None)), rng.choice((low + rng.randint(0, 2 * spread),) * 2 + (None,))


def random_program(rng, marks=0.0):
    n = rng.randint(2, 4)
    variables = [Variable(f"x{j + 1}", *ends(rng, 3), integer=rng.random() < marks) for j in range(n)]
    rows = [Constraint(f"r{i}", coefficients(n, rng), *ends(rng, 5)) for i in range(rng.randint(1, 3))]
    return LinearProgram(variables, rows, coefficients(n, rng), rng.randint(-2, 2), rng.random() < 0.5)


def outcome(status, rng):
    while True:
        document = document_of(kcproof.solve_lp(random_program(rng)))
        if document["claims"][0]["status"] == status:
            return document


def random_outer(rng):
    variables = [Variable(name, *ends(rng, 8)) for name in ("x1", "x2")]
    return LinearProgram(variables, [Constraint("q", coefficients(2, rng) or {0: 1}, *ends(rng, 30))])


def random_inner(rng):
    def vectors(count):
        return [[Fraction(rng.randint(-2, 2), rng.choice((1, 2))) for _ in range(2)] for _ in range(count)]

    return Generators(2, vectors(rng.randint(1, 2)), [ray for ray in vectors(rng.randint(0, 1)) if any(ray)])


def audit(target, rng):
    """An inclusion that holds."""
    while True:
        given = {target: random_inner(rng) if target == "inner" else random_outer(rng)}
        document = document_of(kcproof.audit_formulation(random_program(rng), keep="x1,x2", **given))
        if document["claims"][0]["kind"] == "audit":
            document["claims"] = document["claims"][:1]
            return document


def missed_point(rng):
    while True:
        outer = random_outer(rng)
        point = kcproof.solve_lp(outer).outcome
        if not hasattr(point, "point"):
            continue
        inner = Generators(2, [point.point])
        document = document_of(kcproof.audit_formulation(random_program(rng), keep="x1,x2", inner=inner))
        claim = document["claims"][0]
        if claim["kind"] == "counterexample":  # the same multipliers exclude the point as one of Q
            del claim["inner"], claim["weights"]
            claim["outer"] = document_of(kcproof.solve_lp(outer))["subject"]
            return document


def covers(rng):
    sizes = [rng.randint(1, 6) for _ in range(rng.randint(2, 3))]
    demand, rows = rng.randint(1, sum(sizes)), []
    for chosen in product((0, 1), repeat=len(sizes)):
        residual = demand - sum(size for size, inside in zip(sizes, chosen) if inside)
        if residual > 0:
            row = {j: min(size, residual) for j, size in enumerate(sizes) if not chosen[j]}
            rows.append(Constraint(f"r{len(rows)}", row, Fraction(9, 10) * residual))
    variables = [Variable(f"x{j + 1}", 0, 1) for j in range(len(sizes))]
    spare = Constraint("spare", {0: 1, len(sizes): 1}, 2, 3)
    model = LinearProgram([*variables, Variable("y")], [*rows, spare])
    document = document_of(kcproof.audit_covers(model, Knapsack(sizes, demand)))
    if rng.random() < 0.5:
        del document["claims"][0]["signs"]
    return document


# For each kind: how to make one, and the claim's fields to mutate if Python also checks what Coq leaves out.
ORIGINALS = {
    "banded": (partial(schema, Knapsack, "banded"), ()),
    "paper": (partial(schema, Knapsack, "paper"), ()),
    "facility": (partial(schema, Facility, "banded"), ()),
    "lp optimal": (partial(outcome, "optimal"), ()),
    "lp infeasible": (partial(outcome, "infeasible"), ()),
    "lp unbounded": (partial(outcome, "unbounded"), ()),
    "audit inner": (partial(audit, "inner"), ()),
    "audit outer": (partial(audit, "outer"), ()),
    "counterexample": (missed_point, ()),
    "covers": (covers, ("lifts", "multipliers", "signs")),
}
