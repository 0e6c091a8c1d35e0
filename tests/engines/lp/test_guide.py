"""What HiGHS is given."""

import random

from kcproof.engines.lp import guide
from kcproof.engines.lp.form import MatrixForm
from kcproof.model.linear import Constraint, LinearProgram, Variable


def given_to_highs(program):
    made = guide.Guide(MatrixForm(program))
    lp = made.model()
    vectors = made.shifts(), lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_, lp.a_matrix_.value_
    return [list(vector) for vector in vectors]


def test_moderate_integers_skip_the_scaling_and_come_to_the_same_floats(monkeypatch):
    rng, programs = random.Random(0), []
    for _ in range(60):
        size = rng.choice((3, 2**24 - 1, 2**24))
        bounds = [(None, None), (0, None), (None, 0), (-size, size), (size, size)]
        variables = [Variable(f"x{j}", *rng.choice(bounds)) for j in range(3)]
        rows = [
            Constraint(f"c{i}", {j: rng.choice((0, 1, -size)) for j in range(3)}, *rng.choice(bounds[1:]))
            for i in range(rng.randint(0, 2))
        ]
        programs.append(LinearProgram(variables, rows))
    quick = list(map(given_to_highs, programs))
    monkeypatch.setattr(guide, "_are_plain", lambda _: False)
    assert quick == list(map(given_to_highs, programs))
    assert 0 < sum(any(shifts) for shifts, *_ in quick) < len(quick) / 2
