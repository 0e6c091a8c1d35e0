"""The headers as cells in the (U, R) plane."""

from collections.abc import Iterable
from math import log

from kcproof.model.numbers import ceil
from kcproof.report.blocks import number, spaced
from kcproof.report.headers import DrawnRun, DrawnZone, Headers
from kcproof.report.pictures.canvas import GREY, INK, PALE, RULE, WIDTH, Canvas, share

MAX_LINEAR_DEMAND = 200
MAX_CELLS = 1200

_LEFT, _RIGHT, _TOP, _BOTTOM = 84, WIDTH - 36, 44, 444
_FILLS = {True: ("#bcd7f1", "#94bfe6"), False: ("#c4e5c0", "#9dd198")}
_MARK = "#f8b771"
_LEAST_WIDTH, _LEAST_HEIGHT = 4, 3  # pixels


class _Plane:
    """A drawing of the (U, R) plane. The integer u spans x(u) to x(u + 1), and likewise for R."""

    def __init__(self, demand: int) -> None:
        self.demand, self.logarithmic = demand, demand > MAX_LINEAR_DEMAND
        self.canvas = Canvas("The headers as cells in the plane of U and R")
        self.cells, self.has_mark = 0, False

    def _part(self, value: int) -> float:
        return log(value, self.demand + 1) if self.logarithmic else share(value, 1, self.demand + 1)

    def x(self, residual: int) -> float:
        return _LEFT + self._part(residual) * (_RIGHT - _LEFT)

    def y(self, remainder: int) -> float:
        return _BOTTOM - self._part(remainder) * (_BOTTOM - _TOP)

    def centre(self, residual: int, remainder: int) -> tuple[float, float]:
        return (self.x(residual) + self.x(residual + 1)) / 2, (self.y(remainder) + self.y(remainder + 1)) / 2

    def run(self, zone: DrawnZone, run: DrawnRun, left: float, right: float, marked: int | None) -> None:
        """Each header of a run, or one block for all of them where they are too thin to tell apart."""
        first = max(0, ceil((zone.least - run.edge) / run.width) - 1)
        stop = min(run.count, ceil((zone.most - run.edge) / run.width))
        if first >= stop:
            return

        def edge(j: int) -> float:
            return self.y(min(max(run.start(j), zone.least), zone.most + 1))

        apart = stop - first <= min(
            max(1, (edge(first) - edge(stop)) / _LEAST_HEIGHT), MAX_CELLS - self.cells
        )
        for j in range(first, stop) if apart else (first,):
            bottom, top = edge(j), edge(j + 1 if apart else stop)
            fill = _FILLS[run.has_beta][(run.first + j) % 2 if apart else 1]
            if apart and run.first + j == marked:
                fill, self.has_mark = _MARK, True
            thin = not apart or min(right - left, bottom - top) < 2
            self.canvas.rect(
                left, top, right - left, max(bottom - top, 1), fill, stroke=fill if thin else "#fff"
            )
            self.cells += 1
            label = f"h{number(run.first + j)}"
            if apart and bottom - top >= 11 and right - left >= 6 * len(label) + 2:
                self.canvas.text(left + 3, top + 6, label, 9, "start")

    def axes(self) -> None:
        canvas, demand = self.canvas, self.demand
        if self.logarithmic:
            powers = range(0, int(log(demand, 10)) + 1, int(log(demand, 10)) // 10 + 1)
            ticks = {f"1e{k}" if k > 3 else str(10**k): (self.x(10**k), self.y(10**k)) for k in powers}
        else:
            step = next(step for step in (1, 2, 5, 10, 20) if demand <= 12 * step)
            ticks = {str(k): self.centre(k, k) for k in range(step, demand + 1, step)}
        for label, (x, y) in ticks.items():
            canvas.line([(x, _BOTTOM), (x, _BOTTOM + 5)], GREY)
            canvas.text(x, _BOTTOM + 15, label, 11, fill=GREY)
            canvas.line([(_LEFT - 5, y), (_LEFT, y)], GREY)
            canvas.text(_LEFT - 8, y, label, 11, "end", fill=GREY)
        canvas.line([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], GREY)
        words = "U, the residual demand" + (" (both scales are logarithmic)" if self.logarithmic else "")
        canvas.text((_LEFT + _RIGHT) / 2, _BOTTOM + 38, words, 13)
        canvas.text(_LEFT - 8, _TOP - 20, "R", 13, "end")


def header_plane(headers: Headers, rows: Iterable[str], marked: int | None) -> str:
    """The part of each header that a row can have, a dot for each of `rows`, and the `marked` header."""
    plane = _Plane(headers.table.demand)
    canvas, left, kinds = plane.canvas, float(_LEFT), set()
    canvas.rect(_LEFT, _TOP, _RIGHT - _LEFT, _BOTTOM - _TOP, PALE)
    for zone in headers.zones:
        right = plane.x(zone.high + 1)
        if right - left >= _LEAST_WIDTH or zone is headers.zones[-1]:  # a zone stands for thin ones before it
            for k in reversed(spaced(len(zone.runs), 40)):  # where runs overlap, the earlier one counts
                plane.run(zone, zone.runs[k], left, right, marked)
                kinds.add(zone.runs[k].has_beta)
            left = right
    pairs = sorted({headers.pair(label) for label in rows})
    for k in spaced(len(pairs), 500):
        canvas.dot(*plane.centre(*pairs[k]), 3 if len(pairs) < 100 else 1.5, INK)
    plane.axes()
    keys = [
        (_FILLS[kind][1], f"header with {'a' if kind else 'no'} β") for kind in sorted(kinds, reverse=True)
    ]
    if plane.has_mark:
        keys.append((_MARK, "the example below"))
    x = _LEFT + 20.0
    for colour, words in [*keys, (PALE, "no row lies here")]:
        canvas.rect(x, _TOP - 26, 12, 12, colour, stroke=RULE)
        canvas.text(x + 18, _TOP - 20, words, 12, "start", fill=GREY)
        x += 40 + 7 * len(words)
    if pairs:
        canvas.dot(x + 6, _TOP - 20, 3, INK)
        canvas.text(x + 18, _TOP - 20, "a row", 12, "start", fill=GREY)
    return canvas.svg(_BOTTOM + 58)
