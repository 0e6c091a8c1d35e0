"""The answers about real points, confirmed by the checker's own rule or by putting the point in."""

import random

import pytest
from flint import fmpq

from kcproof.certificate.conversions import checker_program
from kcproof.checker.reading import Node
from kcproof.checker.rules.split import require_integer_bound, require_no_integer_point
from kcproof.engines.oracle import Proof, Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.errors import UndecidedError
from kcproof.model.inequalities import inequalities, sides
from kcproof.model.linear import dot, holds_at, rows_and_bounds, without_marks
from tests.engines.lp.programs import small


def test_each_warm_answer_is_a_proof_or_a_violating_point():
    rng, kinds = random.Random(0), set()
    for seed in range(40):
        program = without_marks(small(seed))
        relaxation, checked = Relaxation(program), checker_program(program)
        for least in None, *(rng.randint(-9, 9) for _ in range(4)):
            cost = {j: rng.choice((-2, -1, 1, 3)) for j in range(len(program.variables))}
            answer = relaxation.prove({j: fmpq(c) for j, c in cost.items()}, least and fmpq(least))
            kinds.add((least is None, isinstance(answer, Proof)))
            if not isinstance(answer, Proof):
                assert all(holds_at(row, answer.point) for row in rows_and_bounds(program))
                assert least is None or dot(cost, answer.point) < least
            elif least is None:
                require_no_integer_point(Node(answer.tree), checked)
            else:
                require_integer_bound(Node(answer.tree), checked, cost, least)
    assert len(kinds) == 4


@pytest.mark.parametrize("least", [None, fmpq(0)])
def test_a_bound_obeys_the_deadline(least):
    with pytest.raises(UndecidedError, match="time limit"):
        Relaxation(small(0), Deadline(0)).bound({0: fmpq(1)}, least)


def test_a_side_is_the_same_inequality_in_either_sense():
    listed = [side for seed in range(10) for side in inequalities(small(seed))]
    assert {side.side for side in listed} == {"lower", "upper"}
    for side in listed:
        [plain], [written] = sides(side.as_constraint()), sides(side.as_written())
        assert (plain.coefficients, plain.bound, plain.side) == (side.coefficients, side.bound, "lower")
        assert (written.coefficients, written.bound, written.side) == (
            side.coefficients,
            side.bound,
            side.side,
        )
