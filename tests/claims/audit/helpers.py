"""Small formulations from text, and projection by Fourier–Motzkin elimination as an independent oracle."""

from fractions import Fraction

from flint import fmpq

from kcproof.formats.models import parse_model
from kcproof.formats.text import Text
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable
from tests.small import fraction


def lp_text(rows, bounds=""):
    """An LP file with rows and bounds that are given between semicolons."""
    return f"min\n obj:\nst\n{rows}\nbounds\n{bounds}\nend\n".replace(";", "\n")


def lp(rows, bounds=""):
    return parse_model(Text("test.lp", lp_text(rows, bounds))).program


def hull(points, rays=(), lines=()):
    exact = (tuple(tuple(map(fmpq, vector)) for vector in part) for part in (points, rays, lines))
    return Generators(len(points[0]), *exact)


def basic(instance, rows=()):
    """The plain relaxation of a knapsack, with more rows."""
    items = tuple(Variable(f"x{i + 1}", upper=fmpq(1)) for i in range(instance.n))
    return LinearProgram(
        items, (Constraint("demand", dict(enumerate(instance.sizes)), instance.demand), *rows)
    )


def basic_facility(instance, rows=()):
    n, one = instance.n, fmpq(1)
    variables = tuple(Variable(f"{letter}{i + 1}", upper=one) for letter in "xy" for i in range(n))
    capacities = (
        Constraint(f"capacity{i + 1}", {i: -instance.demand, n + i: size}, fmpq(0))
        for i, size in enumerate(instance.sizes)
    )
    return LinearProgram(
        variables, (Constraint("demand", dict.fromkeys(range(n), one), one, one), *capacities, *rows)
    )


def system(program):
    """Rows (b, a…) of b + a·x ≥ 0."""
    n, rows = len(program.variables), set()
    bounds = [Constraint("", {j: 1}, v.lower, v.upper) for j, v in enumerate(program.variables)]
    for row in (*program.constraints, *bounds):
        for sign, side in ((1, row.lower), (-1, row.upper)):
            if side is not None:
                rows.add(
                    _normal(
                        [sign * fraction(a) for a in (-side, *(row.coefficients.get(j, 0) for j in range(n)))]
                    )
                )
    return rows


def _normal(row):
    scale = max(map(abs, row)) or 1
    return tuple(a / scale for a in row)


def _negated(row):
    return tuple(-a for a in row)


def eliminate(rows, columns):
    """The projection that forgets `columns`, counted from 1; equations are substituted first."""
    columns = set(columns)
    while columns:
        equations = ((k, row) for row in sorted(rows) if _negated(row) in rows for k in columns if row[k] > 0)
        k, equation = next(equations, (None, None))
        if equation:
            pairs = [(equation, r) for r in rows if r[k] < 0] + [
                (r, _negated(equation)) for r in rows if r[k] > 0
            ]
        else:
            k = min(columns, key=lambda k: sum(r[k] > 0 for r in rows) * sum(r[k] < 0 for r in rows))
            pairs = [(up, down) for up in rows if up[k] > 0 for down in rows if down[k] < 0]
        mixed = {_normal([a * -down[k] + b * up[k] for a, b in zip(up, down)]) for up, down in pairs}
        rows = {row for row in mixed | {r for r in rows if not r[k]} if any(row[1:]) or row[0] < 0}
        columns.remove(k)
    return rows


def holds(rows, point):
    return all(row[0] + sum(a * fraction(x) for a, x in zip(row[1:], point)) >= 0 for row in rows)


def minimum(rows, form):
    """The least value of form[0] + form[1:]·x over the rows: −∞ if unbounded, +∞ if there is no point."""
    above = _normal([*_negated(form), Fraction(1)])
    left = eliminate({(*row, Fraction(0)) for row in rows} | {above}, range(1, len(form)))
    if any(not row[-1] for row in left):
        return float("inf")
    return max((-row[0] / row[-1] for row in left), default=float("-inf"))


def project(program, dimension):
    """The projection onto the first variables."""
    rows = eliminate(system(program), range(dimension + 1, len(program.variables) + 1))
    return {row[: dimension + 1] for row in rows}
