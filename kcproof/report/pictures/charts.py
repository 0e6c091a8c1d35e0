"""Charts of a few exact numbers: the bound by iteration, and a point that fails an inequality."""

from collections.abc import Sequence

from flint import fmpq

from kcproof.model.numbers import ZERO, approximate, rational, shorten
from kcproof.model.words import inert
from kcproof.report.blocks import number, spaced
from kcproof.report.pictures.canvas import BLUE, GREY, LIGHT_BLUE, ORANGE, PALE, RED, WIDTH, Canvas, share

MAX_BARS = 20


def bounds_by_iteration(bounds: Sequence[fmpq], cost: fmpq | None) -> str:
    """The optimum of each LP(I), and the `cost` of a solution as a dashed line."""
    canvas = Canvas("The bound after each iteration of Algorithm 1")
    left, right, top, bottom = 96, WIDTH - 40, 44, 250
    values = [*bounds, *([] if cost is None else [cost])]
    low, high = min(values), max(values)

    def place(k: int, value: fmpq) -> tuple[float, float]:
        x = left + 24 + share(k, 0, len(bounds) - 1) * (right - left - 48)
        return x, bottom - share(value, low, high) * (bottom - top)

    for step in range(5 if low < high else 1):
        level = low + (high - low) * step / 4
        y, short = place(0, level)[1], approximate(level, 5)
        canvas.line([(left, y), (right, y)], PALE)
        canvas.text(left - 8, y, "≈" * (level != rational(short)) + short, 11, "end", fill=GREY)
    for k in spaced(len(bounds), 12):
        canvas.text(place(k, low)[0], bottom + 30, str(k + 1), 11, fill=GREY)
    canvas.line([(left, top - 16), (left, bottom + 16), (right, bottom + 16)], GREY)
    canvas.text((left + right) / 2, bottom + 52, "iteration", 13)
    if cost is not None:
        y = place(0, cost)[1]
        canvas.line([(left, y), (right, y)], ORANGE, stroke_dasharray="6 4", stroke_width=1.5)
        canvas.text(left + 10, y - 11, f"the solution: {number(cost, 16)}", 12, "start", fill=ORANGE)
    points = [place(k, bounds[k]) for k in spaced(len(bounds), 400)]
    canvas.line(points, BLUE, stroke_width=2)
    for point in points if len(points) <= 60 else points[-1:]:
        canvas.dot(*point, 4, BLUE)
    x, y = points[-1]
    canvas.text(
        x + 16, y - 15, f"the bound: {number(bounds[-1], 16)}", 12, "end", fill=BLUE, font_weight="600"
    )
    return canvas.svg(bottom + 72)


def violation(
    coordinates: Sequence[tuple[str, fmpq]], value: fmpq, bound: fmpq, others: Sequence[fmpq], side: str
) -> str:
    """The point as bars, and under it a ruler for the left side of an inequality `value` ≥ `bound`.

    `side` says who meets the inequality, and `others` are its values at points that do.
    """
    canvas = Canvas("The counterexample, and how far it falls short of the inequality")
    canvas.title(WIDTH / 2, 24, "The point")
    low, high = min(ZERO, *(x for _, x in coordinates)), max(ZERO, *(x for _, x in coordinates))
    step = min(84, (WIDTH - 60) / len(coordinates))
    left, base = (WIDTH - step * len(coordinates)) / 2, 160 - 96 * share(ZERO, low, high)
    for k, (label, x) in enumerate(coordinates):
        middle, end = left + (k + 0.5) * step, 160 - 96 * share(x, low, high)
        canvas.rect(middle - 0.3 * step, min(base, end), 0.6 * step, abs(end - base), "#e58b88")
        canvas.text(middle, min(base, end) - 9, number(x, int(step / 7) + 1), 11)
        canvas.text(middle, 174, shorten(inert(label), int(step / 7)), 11, fill=GREY)
    canvas.line([(left, base), (WIDTH - left, base)], GREY)
    canvas.title(WIDTH / 2, 218, "The left side of the inequality")
    last, y = max([2 * bound - value, *others]), 282

    def place(amount: fmpq) -> float:
        return 130 + share(amount, value, last) * (WIDTH - 200)

    edge = max(place(bound), 142)  # however small the shortfall, it shows
    canvas.rect(edge, y - 18, WIDTH - 40 - edge, 36, LIGHT_BLUE)
    canvas.line([(40, y), (WIDTH - 40, y)], GREY)
    canvas.line([(edge, y - 24), (edge, y + 24)], BLUE, stroke_width=2)
    canvas.text(edge, y - 34, f"{side}: at least {number(bound, 16)}", 12, "start", fill=BLUE)
    for across in sorted({round(max(place(other), edge)) for other in others}):
        canvas.dot(across, y, 4, BLUE)
    canvas.line([(130, y), (edge, y)], RED, stroke_width=3)
    canvas.dot(130, y, 7, RED)
    words = f"the point: {number(value, 16)}, short by {number(bound - value, 16)}"
    canvas.text(90, y + 38, words, 12, "start", fill=RED, font_weight="600")
    return canvas.svg(y + 60)
