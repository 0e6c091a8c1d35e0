"""An SVG drawing with its own white ground, and no style sheet or id, so that it looks the same anywhere."""

from collections.abc import Iterable
from html import escape

from flint import fmpq

from kcproof.certificate.cards import html_text
from kcproof.model.numbers import Exact
from kcproof.report.scripts import scripts

WIDTH = 880
INK, GREY, RULE, PALE = "#1f2328", "#59636e", "#c8d0d9", "#f1f3f6"
BLUE, ORANGE, RED = "#2166ac", "#c9690f", "#c62828"
LIGHT_BLUE, LIGHT_ORANGE = "#dbe9f9", "#fde6cd"
MONO = "ui-monospace,Menlo,Consolas,DejaVu Sans Mono,monospace"

Attribute = str | float


def share(value: Exact, low: Exact, high: Exact) -> float:
    """How far `value` lies from `low` (0) to `high` (1). The numbers may be far past a float's range."""
    if low == high:
        return 0.5
    return int((fmpq(value - low) * (1 << 30) / (high - low)).floor()) / (1 << 30)


def short(value: Attribute) -> str:
    """A coordinate to a tenth of a pixel, or a word made safe for an attribute."""
    return html_text(value) if isinstance(value, str) else f"{value:.1f}".removesuffix(".0")


class Canvas:
    """An SVG picture, with its marks in the order drawn. In an attribute's name, `_` stands for `-`."""

    def __init__(self, description: str) -> None:
        self.description = description
        self.marks: list[str] = []

    def add(self, tag: str, inner: str = "", **attributes: Attribute) -> None:
        listed = "".join(f' {key.replace("_", "-")}="{short(value)}"' for key, value in attributes.items())
        self.marks.append(f"<{tag}{listed}>{inner}</{tag}>" if inner else f"<{tag}{listed}/>")

    def rect(self, x: float, y: float, width: float, height: float, fill: str, **more: Attribute) -> None:
        self.add("rect", "", x=x, y=y, width=width, height=height, fill=fill, **more)

    def dot(self, x: float, y: float, radius: float, fill: str, **more: Attribute) -> None:
        self.add("circle", "", cx=x, cy=y, r=radius, fill=fill, **more)

    def line(self, points: Iterable[tuple[float, float]], stroke: str = RULE, **more: Attribute) -> None:
        path = "L".join(f"{short(x)} {short(y)}" for x, y in points)
        self.add("path", "", d="M" + path, fill="none", stroke=stroke, **more)

    def text(
        self, x: float, y: float, words: str, size: float = 12, anchor: str = "middle", **more: Attribute
    ) -> None:
        """Plain words, centred on the height y."""
        self.add(
            "text",
            html_text(words),
            x=x,
            y=y + 0.35 * size,
            font_size=size,
            text_anchor=anchor,
            **more,
        )

    def title(self, x: float, y: float, words: str, size: float = 15) -> None:
        """Our own words, in which S^ε is typeset."""
        inner = "".join(
            f'<tspan dy="{short(-0.35 * size)}" font-size="{short(0.75 * size)}">{escape(piece)}</tspan>'
            f'<tspan dy="{short(0.35 * size)}">\u200a</tspan>'
            if script
            else escape(piece)
            for script, piece in scripts(words)
        )
        self.add(
            "text", inner, x=x, y=y + 0.35 * size, font_size=size, text_anchor="middle", font_weight="600"
        )

    def svg(self, height: float, width: float = WIDTH) -> str:
        w, h = round(width), round(height)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{w}" height="{h}" viewBox="0 0 {w} {h}" '
            f'role="img" aria-label="{escape(self.description)}" fill="{INK}" '
            'font-family="system-ui,-apple-system,Segoe UI,Helvetica,Arial,sans-serif">\n'
            f'<rect width="{w}" height="{h}" rx="8" fill="#fff"/>\n' + "\n".join(self.marks) + "\n</svg>\n"
        )
