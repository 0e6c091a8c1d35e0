"""Prints the table of docs/formulations.md: the integer optimum over each kind's bound, and its size."""

from kcproof import Knapsack, LimitError, formulate, read_instance, solve_lp
from tests.small import fraction, integer_optimum
from tests.support import DATA, expected

LIMIT = 40_000
COLUMNS = {
    "`basic`": {"kind": "basic"},
    "`cover`": {"kind": "cover"},
    "`factorization`": {"kind": "factorization"},
    "`disjunctive --plan bits`": {"plan": "bits"},
    "`disjunctive`": {},
    "`dp`": {"kind": "dp"},
}
FAMILIES = {
    **{f"pair, D = {d:,}": Knapsack([d - 1, d], d, [0, 1]) for d in (10, 1000)},
    **{f"equal, n = {n}": Knapsack([n - 1] * n, n, [1] * n) for n in (4, 8)},
    **{
        f"powers, n = {n}": Knapsack(
            [*(1 << k for k in range(n - 1)), 1 << n], 1 << n - 1, [0] * (n - 1) + [1]
        )
        for n in (4, 8)
    },
}


def cell(instance, optimum, options):
    try:
        program = formulate(instance, limit=LIMIT, **options)
    except LimitError:
        return "–"
    bounds = sum(side is not None for v in program.variables for side in (v.lower, v.upper))
    size = bounds + sum(row.lower != row.upper for row in program.constraints)
    ratio = optimum / fraction(solve_lp(program).outcome.value)
    return f"{ratio} ({size:,})"


def line(*cells):
    return f"| {' | '.join(cells)} |"


def table_row(name, instance, optimum):
    return line(name, *(cell(instance, optimum, options) for options in COLUMNS.values()))


def family_rows():
    return (table_row(name, instance, integer_optimum(instance)) for name, instance in FAMILIES.items())


def published_rows():
    for row in expected("knapsack"):
        if row["file"].startswith("low_dimensional/"):
            instance = read_instance(DATA / "knapsack" / row["file"])
            name = f"`{row['file'].split('/')[1].split('_')[0]}`, n = {instance.n}"
            yield table_row(name, instance, fraction(row["cover_min_cost"]))


if __name__ == "__main__":
    print(line("instance", *COLUMNS), "|---" * (1 + len(COLUMNS)) + "|", *family_rows(), sep="\n")
    for text in published_rows():
        print(text, flush=True)
