"""The builder's expansion of a family, against the checker's and against its own on numbers."""

from fractions import Fraction
from math import prod
from random import Random

import pytest

from kcproof.checker.reading import Node
from kcproof.checker.subjects import family as checked
from kcproof.claims.families.sampling import Sampler
from kcproof.formats.mathprog.expansion import expand, expansions
from kcproof.formats.mathprog.families import read_family
from kcproof.model.polynomials import Polynomial
from tests.claims.families.examples import EXAMPLES

WITH_FUNCTIONS = """param a; param b > 0; param k integer;
param c{i in 1..2} := if a > i then a/b else a less b;
set S := {i in 1..3: i*b <= a or k = i};
var x{1..3} >= min(a, k), <= abs(a) + card(S);
s.t. r{i in 1..2: a != b}: c[i]*x[i] + floor(a/2)*x[3] <= sum{j in S} x[j] + round(b) + k mod 3 + a div b;
s.t. q: max{i in 1..2} c[i]*trunc(a) + prod{j in S} (j + a) >= (if forall{i in 1..2} c[i] >= 0 then x[1]);
"""


def at_values(polynomial, values):
    """The polynomial with each symbol that has a value replaced by it."""
    return Polynomial.total(
        prod(
            (values[name] if name in values else Polynomial.symbol(name) for name in monomial),
            start=Polynomial.of(value),
        )
        for monomial, value in polynomial.terms.items()
    )


def facts(expansion):
    rows = [
        fact for model in expansion.models for row in model.rows for each in row.alternatives for fact in each
    ]
    return [
        *rows,
        *(fact for model in expansion.models for column in model.columns for fact in column.bounds),
    ]


def spelled(listed):
    return [
        ({m: Fraction(str(a)) for m, a in fact.polynomial.terms.items()}, fact.relation) for fact in listed
    ]


@pytest.mark.parametrize(
    "example", [e for e in EXAMPLES if e.group in ("data", "logic")][::4], ids=lambda e: e.name
)
def test_the_checker_expands_a_family_to_the_same_facts(example):
    keep = example.option("--keep")
    proposition = (
        {"kind": "inside", "keep": keep[0].split(","), "integer": True} if keep else {"kind": "ideal"}
    )
    if example.option("--rows"):
        family = read_family(*example.models)
        proposition = {"kind": "valid", "rows": family.named("row", "claim*", "")}
    subject = read_family(*example.models, sizes=example.option("--size")).subject(proposition)
    pairs = list(zip(expansions(subject), checked.read(Node(subject)).expansions({}), strict=True))
    for (_, ours), (_, theirs) in pairs:
        assert spelled([*ours.assumptions, *facts(ours)]) == spelled([*theirs.assumptions, *facts(theirs)])
    assert pairs


def test_values_put_into_the_symbolic_rows_give_the_rows_of_the_instance():
    models = read_family(WITH_FUNCTIONS).models
    symbolic, sampler, random = expand(models, {}), Sampler(models, {}), Random(0)
    for _ in range(60):
        data = sampler.draw(0, random)
        values = {name: entries[()] for name, entries in data.items()}
        for definition, symbol in symbolic.defined.items():
            values[symbol] = definition.at(values)
        substituted = [at_values(fact.polynomial, values) for fact in facts(symbolic)]
        numeric = [fact.polynomial for fact in facts(expand(models, data))]
        assert [each for each in substituted if each] == [each for each in numeric if each]
