"""A slack matrix and its factors as heat maps, and the rectangles of the games."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby

from kcproof.model.numbers import ZERO, ceil, shorten
from kcproof.report.blocks import number
from kcproof.report.excerpt import Cells, Excerpt
from kcproof.report.pictures.canvas import GREY, INK, MONO, PALE, WIDTH, Canvas, short

MAX_PRODUCT_LEAVES = 40

_PURPLES = ("#dcd6ee", "#c0b5df", "#a392cd", "#8670b9", "#6a4fa3", "#4b2c86")
_BLUES = ("#bcd7f1", "#94bfe6", "#6aa4d8", "#4486c4", "#2867ab", "#14477f")
_ORANGES = ("#fbd3a4", "#f8b771", "#f09840", "#d9781c", "#b45a0b", "#853f05")
_HUES = ("#4e79a7", "#f28e2b", "#59a14f", "#e15759", "#76b7b2", "#edc948", "#b07aa1", "#9c755f", "#ff9da7")


@dataclass(frozen=True)
class Grid:
    """Where a matrix is drawn: its corner, its numbers of rows and columns, and the size of a cell."""

    x: float
    y: float
    rows: int
    columns: int
    wide: float
    high: float

    @property
    def right(self) -> float:
        return self.x + self.columns * self.wide

    @property
    def bottom(self) -> float:
        return self.y + self.rows * self.high

    @property
    def middle(self) -> float:
        return (self.x + self.right) / 2

    def centre(self, i: int, j: int) -> tuple[float, float]:
        return self.x + (j + 0.5) * self.wide, self.y + (i + 0.5) * self.high

    def paint(self, canvas: Canvas, layers: Iterable[tuple[str, Iterable[tuple[int, int]], str]]) -> None:
        """Each layer is a colour, its cells, and a tooltip. One unit is one cell, which keeps paths short."""
        canvas.marks.append(
            f'<g transform="translate({short(self.x)} {short(self.y)}) '
            f'scale({self.wide:.3f} {self.high:.3f})" shape-rendering="crispEdges">'
        )
        canvas.rect(0, 0, self.columns, self.rows, PALE)
        for colour, cells, tip in layers:
            strips = (list(run) for _, run in groupby(enumerate(sorted(cells)), _strip))
            path = "".join("M{1} {0}h{2}v1h-{2}z".format(*strip[0][1], len(strip)) for strip in strips)
            canvas.add("path", tip and f"<title>{escape(tip)}</title>", d=path, fill=colour)
        if min(self.wide, self.high) >= 7:
            lines = [f"M0 {i}h{self.columns}" for i in range(1, self.rows)]
            lines += [f"M{j} 0v{self.rows}" for j in range(1, self.columns)]
            canvas.add(
                "path", d="".join(lines), stroke="#fff", vector_effect="non-scaling-stroke", opacity=0.6
            )
        canvas.marks.append("</g>")

    def heat(self, canvas: Canvas, cells: Cells, ramp: Sequence[str]) -> None:
        """Darker is larger, and zero is grey. The values are written in where all of them fit."""
        top = max(cells.values(), default=ZERO)
        levels = {cell: ceil(value * len(ramp) / top) - 1 for cell, value in cells.items()}
        layers = defaultdict(list)
        for cell, level in levels.items():
            layers[level].append(cell)
        self.paint(canvas, ((ramp[level], layers[level], "") for level in sorted(layers)))
        if min(self.wide, self.high) >= 16:
            words = {cell: number(value) for cell, value in sorted(cells.items())}
            size = min(12, 0.55 * self.high, 1.45 * self.wide / max(map(len, words.values()), default=1))
            for cell, spelled in words.items() if size >= 7 else ():
                canvas.text(*self.centre(*cell), spelled, size, fill="#fff" if levels[cell] > 2 else INK)

    def label_rows(self, canvas: Canvas, labels: Sequence[str]) -> None:
        for i, label in enumerate(labels) if self.high >= 7 else ():
            size = min(11, self.high)
            canvas.text(self.x - 5, self.centre(i, 0)[1], label, size, "end", fill=GREY, font_family=MONO)

    def label_columns(self, canvas: Canvas, labels: Sequence[str]) -> None:
        if _room(labels) <= self.wide + 4:
            for j, label in enumerate(labels):
                canvas.text(self.centre(0, j)[0], self.y - 10, label, 11, fill=GREY, font_family=MONO)
            return
        for j, label in enumerate(labels) if self.wide >= 7 else ():
            turn = f"translate({short(self.centre(0, j)[0])} {short(self.y - 5)}) rotate(-90)"
            canvas.text(0, 0, label, min(11, self.wide), "start", fill=GREY, font_family=MONO, transform=turn)


def _strip(entry: tuple[int, tuple[int, int]]) -> tuple[int, int]:
    """A key that is equal for the cells of a sorted list that lie side by side."""
    place, (i, j) = entry
    return i, j - place


def _room(labels: Sequence[str], size: float = 11) -> float:
    return 8 + 0.61 * min(size, 11) * max(map(len, labels), default=0)


def _legend(canvas: Canvas, middle: float, y: float, cells: Cells, ramp: Sequence[str]) -> None:
    left = middle - 5.5 * (len(ramp) + 1)
    for k, colour in enumerate((PALE, *ramp)):
        canvas.rect(left + 11 * k, y - 4, 11, 8, colour)
    canvas.text(left - 5, y, "0", 11, "end", fill=GREY)
    canvas.text(
        2 * middle - left + 5, y, number(max(cells.values(), default=ZERO), 8), 11, "start", fill=GREY
    )


def fits_one_line(shown: Excerpt) -> bool:
    """Whether `product` can draw all three matrices side by side."""
    return shown.whole and 0 < len(shown.leaves) <= MAX_PRODUCT_LEAVES and len(shown.columns) <= 32


def product(shown: Excerpt, symbol: str) -> str:
    """`symbol` = F · V in one line, for few leaves; with more, F over the transpose of V."""
    m, p, r = len(shown.rows), len(shown.columns), len(shown.leaves)
    if not fits_one_line(shown):
        return _stacked(shown)
    canvas = Canvas("Heat maps of the slack matrix and of its factors F and V")
    left = _room(shown.rows)
    gap = 40
    cell = min(30, (WIDTH - left - 2 * gap - 40) / (2 * p + r))
    high = min(max(cell, 200 / m), 30, 400 / m)
    flat = min(cell, max(m * high, 260) / r)  # V has many rows, so they may be lower
    spans = [max(count * cell, 110) for count in (p, r, p)]
    width = left + sum(spans) + 2 * gap + 40
    top, height = 44 + _room(shown.columns, cell), max(m * high, r * flat)
    middle, x = top + height / 2, left + 16
    for span, title, rows, columns, cells, ramp, sign in (
        (spans[0], symbol, m, p, shown.slacks, _PURPLES, "="),
        (spans[1], "F", m, r, shown.f, _BLUES, "·"),
        (spans[2], "V", r, p, shown.v, _ORANGES, ""),
    ):
        step = high if sign else flat
        grid = Grid(x + (span - columns * cell) / 2, middle - rows * step / 2, rows, columns, cell, step)
        grid.heat(canvas, cells, ramp)
        canvas.title(grid.middle, 24, f"{title}  ({rows} × {columns})")
        _legend(canvas, grid.middle, top + height + 20, cells, ramp)
        if title != "F":
            grid.label_columns(canvas, shown.columns)
        if title == symbol:
            grid.label_rows(canvas, shown.rows)
        if sign:
            canvas.text(x + span + gap / 2, middle, sign, 26, font_weight="700")
        x += span + gap
    return canvas.svg(top + height + 40, width)


def _stacked(shown: Excerpt) -> str:
    canvas, r = Canvas("Heat maps of F and of the transpose of V, leaf by leaf"), len(shown.leaves)
    left, y = 16 + _room(shown.rows + shown.columns, 9), 0.0
    wide = min(20, (WIDTH - left - 24) / max(r, 1))
    left += (WIDTH - left - 24 - r * wide) / 2
    transposed = {(j, k): value for (k, j), value in shown.v.items()}
    for title, labels, cells, ramp in (
        ("F", shown.rows, shown.f, _BLUES),
        ("V, transposed", shown.columns, transposed, _ORANGES),
    ):
        grid = Grid(left, y + 42, len(labels), r, wide, min(9, 340 / len(labels)))
        canvas.title(grid.middle, y + 24, title)
        _legend(canvas, WIDTH - 120, y + 24, cells, ramp)
        grid.heat(canvas, cells, ramp)
        grid.label_rows(canvas, labels)
        y = grid.bottom
    canvas.text(grid.middle, y + 18, "leaves, in the order of the certificate", fill=GREY)
    return canvas.svg(y + 36)


def slacks(shown: Excerpt, symbol: str) -> str:
    """The slack matrix, and beside it the rectangles if there are any."""
    canvas = Canvas("Heat map of the slack matrix" + (", and its KW rectangles" if shown.rectangles else ""))
    m = len(shown.rows)
    p = len(shown.columns)
    panels = 2 if shown.rectangles else 1
    left = 12 + _room(shown.rows, 9)
    wide = min(34, (WIDTH - left - 24 * panels) / (panels * p))
    high = min(max(wide, 11), 480 / m, 28)
    span = max(p * wide, 130)
    left += (WIDTH - left - panels * (span + 24)) / 2 + (span - p * wide) / 2
    top = 42 + (_room(shown.columns, wide) if wide >= 7 else 0)
    grid = Grid(left, top, m, p, wide, high)
    canvas.title(grid.middle, 24, symbol)
    grid.heat(canvas, shown.slacks, _PURPLES)
    grid.label_rows(canvas, shown.rows)
    grid.label_columns(canvas, shown.columns)
    _legend(canvas, grid.middle, grid.bottom + 20, shown.slacks, _PURPLES)
    if shown.rectangles:
        grid = Grid(left + span + 24, top, m, p, wide, high)
        canvas.title(grid.middle, 24, "KW rectangles")
        layers = (
            (
                _HUES[k % len(_HUES)],
                [(i, j) for i in each.rows for j in each.columns],
                shorten(each.transcript),
            )
            for k, each in enumerate(shown.rectangles)
        )
        grid.paint(canvas, layers)
        grid.label_columns(canvas, shown.columns)
        canvas.text(grid.middle, grid.bottom + 20, "one colour to a transcript", 11, fill=GREY)
    return canvas.svg(grid.bottom + 40)
