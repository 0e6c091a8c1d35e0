"""An oracle for `gates` and `schema` certificates: expand the JSON to F and V, and multiply.

It follows the format's definitions by brute force, assumes no header condition and no lemma, and
imports nothing from kcproof. `expand` raises Wrong if what the certificate states is false.
"""

import math
from fractions import Fraction
from itertools import product


class Wrong(Exception):
    pass


def require(condition, cause):
    if not condition:
        raise Wrong(cause)


def number(text):
    return Fraction(text)


# A formula is True, False, ("x", i), or ("and" | "or", left, right).
def balanced_or(formulas):
    if len(formulas) <= 1:
        return formulas[0] if formulas else False
    half = (len(formulas) + 1) // 2
    return "or", balanced_or(formulas[:half]), balanced_or(formulas[half:])


def conjunction(left, right):
    return right if left is True else left if right is True else ("and", left, right)


def constant_or_input(weights, t):
    if t <= 0 or t > sum(weights.values()):
        return t <= 0
    return ("x", *weights) if len(weights) == 1 else None


def bits_formula(weights, t):
    weights = {i: w for i, w in sorted(weights.items()) if w}
    if (simple := constant_or_input(weights, t)) is not None:
        return simple
    q = 2 ** (max(weights.values()).bit_length() // 2)
    if q > 1:
        rest, lead = {i: w % q for i, w in weights.items()}, {i: w // q for i, w in weights.items()}
    else:
        half = (len(weights) + 1) // 2
        rest, lead = dict(list(weights.items())[:half]), dict(list(weights.items())[half:])
    first = max(0, math.ceil(Fraction(t - sum(rest.values()), q)))
    last = min(sum(lead.values()), math.ceil(Fraction(t, q)))
    return balanced_or(
        [conjunction(bits_formula(lead, v), bits_formula(rest, t - q * v)) for v in range(first, last + 1)]
    )


def formula_maker(claim):
    """(weights, t) -> the formula that the certificate gives for [weights·x ≥ t]."""
    if claim["level"] == "schema":
        return bits_formula
    forms = claim["forms"]
    contents = [{item - 1: int(number(w)) for item, w in zip(f["items"], f["weights"])} for f in forms]

    def given(weights, t):
        weights = {i: w for i, w in weights.items() if w}
        if (simple := constant_or_input(weights, t)) is not None:
            return simple
        form = forms[contents.index(weights)]
        (values,) = (values for threshold, values in form["gates"] if number(threshold) == t)
        rest, q, lead = contents[form["P"]], number(form["q"]), contents[form["Q"]]
        return balanced_or([conjunction(given(lead, v), given(rest, t - q * v)) for v in map(number, values)])

    return given


def value(formula, x):
    if isinstance(formula, bool):
        return formula
    if formula[0] == "x":
        return bool(x[formula[1]])
    return (all if formula[0] == "and" else any)(value(child, x) for child in formula[1:])


def game(formula, rows, columns, alice=lambda a: a, bob=lambda b: b, depth=0):
    """(i*, rows, columns, depth) for every leaf, dead ones included."""
    if isinstance(formula, bool):
        return
    if formula[0] == "x":
        yield formula[1], rows, columns, depth
        return
    for k, child in enumerate(formula[1:]):
        some_rows = [a for a in rows if formula[0] == "or" or value(formula[1], alice(a)) == k]
        some_columns = [b for b in columns if formula[0] == "and" or value(formula[1], bob(b)) != k]
        yield from game(child, some_rows, some_columns, alice, bob, depth + 1)


class Product:
    """Accumulates F·V leaf by leaf, and counts r."""

    def __init__(self):
        self.entries, self.rank, self.depth = {}, 0, 0

    def leaf(self, f, v):
        self.rank += 1
        require(all(entry >= 0 for entry in (*f.values(), *v.values())), "a negative entry")
        for (row, left), (column, right) in product(f.items(), v.items()):
            if left and right:
                self.entries[row, column] = self.entries.get((row, column), 0) + left * right

    def compare(self, claim, rows, columns, slack):
        for row, column in product(rows, columns):
            require(self.entries.get((row, column), 0) == slack(row, column), f"wrong at {row}, {column}")
        for name, counted in (("rank", self.rank), ("depth", self.depth)):
            stated = number(claim[name])
            require(counted == stated if claim["level"] == "gates" else counted <= stated, f"wrong {name}")


def scaled_instance(subject, field):
    sizes, demand = [number(size) for size in subject[field]], number(subject["demand"])
    scale = math.lcm(*(x.denominator for x in (*sizes, demand)))
    return [int(size * scale) for size in sizes], int(demand * scale)


def headers(claim, demand):
    """(U range, takes(R), T, {choice: β}, choice(σ)) for each header, in order."""
    for zone in claim["table"]["zones"]:
        span = [number(end) for end in zone["U"]]
        for run in zone.get("runs", ()):
            width = number(run["width"])
            for j in range(int(number(run["count"]))):
                low, betas = number(run["R"]) + j * width, {}
                if "beta" in run:
                    betas[0] = number(run["beta"]) + j * width
                t = int(number(run["T"]) - j * width)
                yield span, (lambda r, low=low, width=width: low <= r < low + width), t, betas, lambda _: 0
        if "l" in zone:
            delta = number(claim["table"]["delta"])
            scale = (1 + delta) ** zone["k"]
            step = delta * scale
            for ell in range(int(number(zone["l"][0])), int(number(zone["l"][1])) + 1):
                under = scale + ell * step
                betas = {m: m * step + (1 - delta) * scale for m in (ell - 1, ell, ell + 1)}
                takes = lambda r, under=under, step=step: under < r <= under + step  # noqa: E731
                yield span, takes, math.ceil(demand - under), betas, lambda sigma, step=step: sigma // step


def expand(document):
    (claim,) = document["claims"]
    sizes, demand = scaled_instance(document["subject"], "sizes")
    n, alpha, formula = len(sizes), 2 / (2 + number(claim["eps"])), formula_maker(claim)

    def weight(x, items=range(n)):
        return sum(sizes[i] for i in items if x[i])

    sets = list(product((0, 1), repeat=n))
    residual = {a: demand - weight(a) for a in sets if weight(a) < demand}
    columns = [b for b in sets if weight(b) >= demand]
    waiting, result = list(residual), Product()
    for (low, high), takes, t, betas, choice in headers(claim, demand):
        large, small = [i for i in range(n) if sizes[i] >= low], [i for i in range(n) if sizes[i] < low]
        rows = [a for a in waiting if low <= residual[a] <= high and takes(demand - weight(a, large))]
        waiting = [a for a in waiting if a not in rows]
        yes, no = ([b for b in columns if (weight(b, large) >= t) == answer] for answer in (True, False))
        for found, left, right, depth in game(formula({i: sizes[i] for i in large}, t), rows, yes):
            result.depth = max(result.depth, depth)
            for i in set(range(n)) - {found}:
                result.leaf(
                    {a: min(sizes[i], residual[a]) * (1 - a[i]) for a in left}, {b: b[i] for b in right}
                )
            result.leaf({a: (1 - alpha) * residual[a] for a in left}, dict.fromkeys(right, 1))
        for m, beta in betas.items():
            left = [a for a in rows if choice(weight(a, small)) == m]
            for i in large:
                result.leaf({a: residual[a] * (1 - a[i]) for a in left}, {b: b[i] for b in no})
            for i in small:
                result.leaf({a: sizes[i] * a[i] for a in left}, {b: 1 - b[i] for b in no})
            result.leaf(dict.fromkeys(left, 1), {b: weight(b, small) - beta for b in no})
            result.leaf(
                {a: beta - weight(a, small) - alpha * residual[a] for a in left}, dict.fromkeys(no, 1)
            )

    def slack(a, b):
        return sum(min(s, residual[a]) for s, x, y in zip(sizes, a, b) if y and not x) - alpha * residual[a]

    result.compare(claim, residual, columns, slack)
