"""Each logical constraint holds at exactly the points of its definition, and nothing drops it silently."""

import io
import json
from itertools import product

import pytest
from flint import fmpq

import kcproof
from kcproof import Constraint, Disjunction, InputError, LinearProgram, Variable
from kcproof.certificate.conversions import checker_program, own_program
from kcproof.certificate.document import write_bundle
from kcproof.certificate.programs import program_subject
from kcproof.checker.bundle import check_bytes
from kcproof.checker.digests import Model, digest_of
from kcproof.model.linear import alternative_at
from tests.decoding import subject_program

FREE = [Variable(name, None) for name in "abc"]
GRID, BITS = [fmpq(k, 2) for k in range(-4, 7)], [fmpq(0), fmpq(1)]
STEP = [(0, 0), (1, 1), (1, 2), (2, 0)]


def step(x):
    return {x} if x < 1 else {fmpq(1), fmpq(2)} if x == 1 else {4 - 2 * x}


MEANINGS = [
    (kcproof.sos1("", "abc"), GRID, lambda *x: sum(map(bool, x)) <= 1),
    (kcproof.sos2("", "abc"), GRID, lambda a, b, c: not (a and c)),
    (kcproof.sos2("", "a"), GRID, lambda a, b, c: True),
    (kcproof.maximum("", "a", "bc", "1/2"), GRID, lambda a, b, c: a == max(b, c, fmpq(1, 2))),
    (kcproof.maximum("", "a", "ab"), GRID, lambda a, b, c: a >= b),
    (kcproof.minimum("", "a", "bc", -1), GRID, lambda a, b, c: a == min(b, c, fmpq(-1))),
    (kcproof.absolute("", "a", "b"), GRID, lambda a, b, c: a == abs(b)),
    (kcproof.logical_and("", "a", "bc"), BITS, lambda a, b, c: a == min(b, c)),
    (kcproof.logical_or("", "a", "bc"), BITS, lambda a, b, c: a == max(b, c)),
    (kcproof.semicontinuous(Variable("a", 1, 2))[1], GRID, lambda a, b, c: a == 0 or 1 <= a <= 2),
    (kcproof.piecewise_linear("", "a", "b", STEP), GRID, lambda a, b, c: 0 <= a <= 2 and b in step(a)),
    (kcproof.piecewise_linear("", "a", "b", STEP, extend=True), GRID, lambda a, b, c: b in step(a)),
    (
        kcproof.indicator("", {"a": 1, "b": 0}, Constraint("", {"c": 1}, 1)),
        BITS,
        lambda a, b, c: bool(c) or not (a and not b),
    ),
    (Disjunction("", []), BITS, lambda a, b, c: False),
]


def digest(*disjunctions):
    program = LinearProgram(FREE, [], disjunctions=disjunctions)
    return digest_of(Model(checker_program(program)).lines())


@pytest.mark.parametrize(("disjunction", "values", "meaning"), MEANINGS)
def test_a_constraint_holds_where_its_definition_does(disjunction, values, meaning):
    program = LinearProgram(FREE, [], disjunctions=[disjunction])
    for point in product(values, repeat=3):
        assert (alternative_at(program.disjunctions[0], point) is not None) == meaning(*point), point
    assert subject_program(program_subject(program)) == program == own_program(checker_program(program))


def test_digests_tell_disjunctions_apart_but_not_their_spellings():
    assert len({digest(), *(digest(meaning[0]) for meaning in MEANINGS)}) == len(MEANINGS) + 1
    assert (
        digest(kcproof.sos2("s", "abc"))
        == digest(kcproof.sos2("t", "cba"))
        != digest(kcproof.sos2("", "bac"))
    )


@pytest.mark.parametrize(
    "ask",
    [
        kcproof.solve_lp,
        kcproof.solve_program,
        kcproof.prove_ideal,
        kcproof.prove_sharp,
        lambda model: kcproof.project(model, keep="a"),
        lambda model: kcproof.prove_inside(model, LinearProgram(FREE, [])),
        lambda model: kcproof.compare_formulations(LinearProgram(FREE, []), model),
        lambda model: kcproof.audit_formulation(LinearProgram(FREE, []), target=model),
    ],
)
def test_a_claim_about_a_relaxation_refuses_logic(ask):
    with pytest.raises(InputError, match=r"logical constraints \(the first is 'one'\).*no LP relaxation"):
        ask(LinearProgram(FREE, [], disjunctions=[kcproof.sos1("one", "ab")]))


def test_a_set_whose_alternatives_would_fill_the_memory_is_refused():
    for build in (kcproof.sos1, lambda name, members: kcproof.maximum(name, "y", members)):
        with pytest.raises(kcproof.LimitError, match="'huge' has 100,000 variables"):
            build("huge", range(100_000))


def test_the_checker_rejects_a_claim_about_the_relaxation():
    stream = io.StringIO()
    subject = program_subject(LinearProgram(FREE, [], disjunctions=[kcproof.sos1("", "ab")]))
    write_bundle(
        stream, subject, [{"kind": "lp", "status": "optimal", "value": "0", "point": [], "duals": []}]
    )
    assert json.loads(stream.getvalue())["version"] == 3
    assert check_bytes(stream.getvalue().encode()).rejection.startswith("subject.disjunctions:")


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: kcproof.sos1("s", "aba"), "twice"),
        (lambda: kcproof.indicator("i", {"a": 2}, []), "0 or 1"),
        (lambda: kcproof.maximum("m", "a", []), "needs an operand"),
        (lambda: kcproof.piecewise_linear("p", "a", "b", [(1, 0), (0, 0)]), "in the order"),
        (lambda: kcproof.absolute("size", "a", "z"), "^'size': no variable is named 'z'"),
        (lambda: Disjunction("d", [["a >= 1"]]), "not a Constraint"),
        (lambda: Constraint("c", {}), "not a Disjunction"),
    ],
)
def test_bad_input_is_named(build, cause):
    with pytest.raises(InputError, match=cause):
        LinearProgram(FREE, [], disjunctions=[build()])
