"""Taking a Pyomo model of 100,000 nonzeros costs at most twice what Pyomo takes to write it.

    python -m tests.benchmarks.modelling

Both run in this process, on the same model, and each figure is the least CPU time of five runs.
"""

import random
import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import pyomo.environ as pyo

from kcproof.formats.sources import take_model
from tests.benchmarks.harness import row

RUNS = 5


def lot_sizing(pick):
    """Short rows and many variables, so that the names count."""
    m, cells = pyo.ConcreteModel(), list(product(range(200), range(100)))
    m.x, m.s = (pyo.Var(cells, domain=pyo.NonNegativeReals) for _ in "xs")
    m.y = pyo.Var(cells, domain=pyo.Binary)
    m.balance = pyo.Constraint(
        cells, rule=lambda m, i, t: m.s[i, (t - 1) % 100] + m.x[i, t] - m.s[i, t] == pick.randint(0, 99)
    )
    m.setup = pyo.Constraint(cells, rule=lambda m, i, t: m.x[i, t] <= pick.randint(100, 999) * m.y[i, t])
    m.cost = pyo.Objective(expr=sum(m.y.values()))
    return m


def covering(coefficient):
    """Long rows."""

    def build(pick):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(2000), domain=pyo.Binary)
        m.cover = pyo.Constraint(
            range(1000),
            rule=lambda m, i: sum(coefficient(pick) * m.x[j] for j in pick.sample(range(2000), 100)) >= 50,
        )
        m.cost = pyo.Objective(expr=sum(m.x.values()))
        return m

    return build


MODELS = {
    "lot-sizing, 60,000 variables": lot_sizing,
    "covering, integers": covering(lambda pick: pick.randint(1, 99)),
    "covering, two decimal places": covering(lambda pick: pick.randint(1, 9999) / 100),
    "covering, distinct 17-digit floats": covering(lambda pick: pick.random()),
}


def least_seconds(*works):
    seconds = [[] for _ in works]
    for _ in range(RUNS):
        for work, measured in zip(works, seconds):
            start = time.process_time()
            work()
            measured.append(time.process_time() - start)
    return map(min, seconds)


def compare(name, model, folder):
    program = take_model(model)[0].program
    assert sum(len(constraint.coefficients) for constraint in program.constraints) == 100_000
    del program
    ours, writer = least_seconds(lambda: take_model(model), lambda: model.write(str(folder / "m.lp")))
    measured = f"{ours:.2f} s, and Pyomo writes an LP file in {writer:.2f} s: {ours / writer:.2f}×"
    return row(f"Pyomo, 100,000 nonzeros: {name}", measured, "at most 2×", ours <= 2 * writer)


def main():
    with tempfile.TemporaryDirectory() as folder:
        met = [compare(name, build(random.Random(0)), Path(folder)) for name, build in MODELS.items()]
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
