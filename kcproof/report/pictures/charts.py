"""Charts of a few exact numbers: the bound by iteration, and a point that fails an inequality."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.model.numbers import ZERO, ceil, floor, shorten
from kcproof.model.words import escape_controls
from kcproof.report.blocks import decimal, number, spaced
from kcproof.report.pictures.canvas import BLUE, GREY, LIGHT_BLUE, ORANGE, PALE, RED, WIDTH, Canvas, share

MAX_BARS = 20


def _levels(low: fmpq, high: fmpq) -> list[fmpq]:
    """A few round numbers from `low` to `high`."""
    if low == high:
        return [low]
    span = high - low
    unit = fmpq(10) ** (len(str(span.p)) - len(str(span.q)) - 2)  # 10 < span/unit < 1000
    step = next(k * unit for k in (2, 5, 10, 20, 50, 100, 200) if span <= 6 * k * unit)
    return [k * step for k in range(ceil(low / step), floor(high / step) + 1)]


def bounds_by_iteration(bounds: Sequence[fmpq], cost: fmpq | None) -> str:
    """The optimum of each LP(I), and the `cost` of a solution as a dashed line."""
    canvas = Canvas("The bound after each iteration of Algorithm 1")
    left, right, top, bottom = 96, WIDTH - 40, 44, 250
    values = [*bounds, *([] if cost is None else [cost])]
    low, high = min(values), max(values)

    def place(k: int, value: fmpq) -> tuple[float, float]:
        x = left + 24 + share(k, 0, len(bounds) - 1) * (right - left - 48)
        return x, bottom - share(value, low, high) * (bottom - top)

    for level in _levels(low, high):
        y = place(0, level)[1]
        canvas.line([(left, y), (right, y)], PALE)
        canvas.text(left - 8, y, decimal(level, 8), 11, "end", fill=GREY)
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


@dataclass(frozen=True)
class ViolatedRow:
    """A violated inequality, for a chart: its text `words`, its `bound`, and the `value` of its left side.

    `holder` names the set on which it does hold, and `others` are its values at some points there.
    """

    words: str
    value: fmpq
    bound: fmpq
    holder: str
    others: Sequence[fmpq]


def violation(coordinates: Sequence[tuple[str, fmpq]], failure: ViolatedRow) -> str:
    """A point as bars, and under it a ruler for the left side of the inequality that it fails."""
    canvas = Canvas("The counterexample, and by how much it violates the inequality")
    _bars(canvas, coordinates)
    canvas.text(WIDTH / 2, 218, shorten(escape_controls(failure.words), 100), 15, font_weight="600")
    value, bound, y = failure.value, failure.bound, 282
    rising = value < bound
    last = (max if rising else min)([2 * bound - value, *failure.others])

    def place(amount: fmpq, least: float = 152) -> float:
        """However small the violation, the bound is drawn apart from the point."""
        across = max(least, 140 + share(amount, value, last) * (WIDTH - 210))
        return across if rising else WIDTH - across

    point, edge, inward = place(value, 0), place(bound), "start" if rising else "end"
    canvas.rect(edge if rising else 40, y - 18, WIDTH - 40 - edge if rising else edge - 40, 36, LIGHT_BLUE)
    canvas.line([(40, y), (WIDTH - 40, y)], GREY)
    canvas.line([(edge, y - 24), (edge, y + 24)], BLUE, stroke_width=2)
    words = f"{failure.holder}: at {'least' if rising else 'most'} {number(bound, 16)}"
    canvas.text(edge, y - 34, words, 12, inward, fill=BLUE)
    canvas.line([(point, y), (edge, y)], RED, stroke_width=3)
    for across in sorted({round(place(other)) for other in failure.others}):
        canvas.dot(across, y, 4, BLUE)
    canvas.dot(point, y, 7, RED)
    words = f"the point: {number(value, 16)}, off by {number(abs(bound - value), 16)}"
    canvas.text(point + (-40 if rising else 40), y + 38, words, 12, inward, fill=RED, font_weight="600")
    return canvas.svg(y + 60)


def _bars(canvas: Canvas, coordinates: Sequence[tuple[str, fmpq]]) -> None:
    canvas.title(WIDTH / 2, 24, "The point")
    low, high = min(ZERO, *(x for _, x in coordinates)), max(ZERO, *(x for _, x in coordinates))
    step = min(84, (WIDTH - 60) / len(coordinates))
    left, base = (WIDTH - step * len(coordinates)) / 2, 160 - 96 * share(ZERO, low, high)
    for k, (label, x) in enumerate(coordinates):
        middle, end = left + (k + 0.5) * step, 160 - 96 * share(x, low, high)
        canvas.rect(middle - 0.3 * step, min(base, end), 0.6 * step, abs(end - base), "#e58b88")
        canvas.text(middle, min(base, end) - 9, number(x, int(step / 7) + 1), 11)
        canvas.text(middle, 174, shorten(escape_controls(label), int(step / 7)), 11, fill=GREY)
    canvas.line([(left, base), (WIDTH - left, base)], GREY)
