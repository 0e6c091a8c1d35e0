"""Formulas as pieces, and those pieces as HTML and as LaTeX. A user's name is always text, never markup."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import TypeAlias

from kcproof.certificate.cards import html_text
from kcproof.report import tex


@dataclass(frozen=True)
class Name:
    """The name of a set, parameter, variable or index. It is printed in italics."""

    text: str


@dataclass(frozen=True)
class Words:
    """Upright text, with its own spaces."""

    text: str


@dataclass(frozen=True)
class Sign:
    """An integer or a fraction with no sign, a bracket, or one of `SIGNS`."""

    text: str


@dataclass(frozen=True)
class Script:
    """A subscript of the piece before it, or a superscript if it is `raised`."""

    formula: "Formula"
    raised: bool = False


@dataclass(frozen=True)
class Iterated:
    """A large operator, which is one of `OPERATORS`, with lines `below` it."""

    operator: str
    below: Sequence["Formula"]


Piece: TypeAlias = Name | Words | Sign | Script | Iterated
Formula: TypeAlias = Sequence[Piece]

# A relation or a binary operator has space around it, and a line may break after it.
SPACED = {
    "+": "+", "−": "-", "=": "=", "<": "<", ">": ">", "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "∈": r"\in",
    "∉": r"\notin", "⊆": r"\subseteq", "∪": r"\cup", "∩": r"\cap", "∖": r"\setminus", "×": r"\times",
    "△": r"\bigtriangleup", "⟹": r"\Longrightarrow", ":": ":", ":=": ":=",
}  # fmt: skip
SIGNS = SPACED | {
    "-": "{-}", "·": r"\cdot", " ": r"\,", ",": ",", "/": "/", "(": "(", ")": ")", "[": "[", "]": "]",
    "|": "|", "{": r"\{", "}": r"\}", "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil",
    "…": r"\ldots", "∅": r"\emptyset", "ℤ": r"\mathbf{Z}", "ℝ": r"\mathbf{R}",
}  # fmt: skip
OPERATORS = {"∑": r"\sum", "∏": r"\prod", "min": r"\min", "max": r"\max"}

STYLE = """
.kcproof .display{display:grid;grid-template-columns:auto 1fr;gap:6px 20px;align-items:baseline;margin:14px 0}
.kcproof .math{font:18px/1.7 "Latin Modern Math","STIX Two Text",Cambria,"Times New Roman",serif;
 overflow-wrap:normal}
.kcproof .iterated{display:inline-flex;flex-direction:column;align-items:center;margin:0 .15em;
 line-height:1.2}
.kcproof .iterated small{font-size:68%;white-space:nowrap}
.kcproof .large{font-size:125%}
"""


def joined(formulas: Iterable[Formula], *between: Piece) -> Formula:
    pieces: list[Piece] = []
    for k, formula in enumerate(formulas):
        pieces += [*between, *formula] if k else formula
    return pieces


def html(formula: Formula, small: bool = False) -> str:
    """If `small`, as in a subscript, signs have no space around them."""
    return "".join(_html_piece(piece, small) for piece in formula)


def _html_piece(piece: Piece, small: bool) -> str:
    match piece:
        case Name(text):
            return f"<i>{html_text(text)}</i>"
        case Words(text):
            return html_text(text)
        case Sign(text) if text in SPACED and not small:
            return f"&nbsp;{escape(text)} "
        case Sign(text):
            return {"-": "−", " ": "&thinsp;", ",": "," if small else ", "}.get(text, escape(text))
        case Script(formula, raised):
            tag = "sup" if raised else "sub"
            return f"<{tag}>{html(formula, True)}</{tag}>"
        case Iterated(operator, below):
            lines = "".join(f"<small>{html(line, True)}</small>" for line in below)
            large = ' class="large"' if len(operator) == 1 else ""
            return f'<span class="iterated"><span{large}>{operator}</span>{lines}</span>'


def latex(formula: Formula) -> str:
    """For math mode. It needs no package."""
    return " ".join(map(_latex_piece, formula))


def _latex_piece(piece: Piece) -> str:
    match piece:
        case Name(text) if re.fullmatch("[A-Za-z]", text):
            return text
        case Name(text) if re.fullmatch("[A-Za-z0-9]+", text):
            return f"\\mathit{{{text}}}"
        case Name(text):
            return f"\\textit{{{tex.plain(text)}}}"
        case Words(text):
            return f"\\textrm{{{tex.plain(text)}}}" + (r"\allowbreak" if text.endswith(" ") else "")
        case Sign(text):
            return text if re.fullmatch("[0-9]+(/[0-9]+)?", text) else SIGNS[text]
        case Script(formula, raised):
            return f"{{}}^{{{latex(formula)}}}" if raised else f"_{{{latex(formula)}}}"
        case Iterated(operator, below):
            stack = latex(below[-1])
            for line in reversed(below[:-1]):
                stack = f"{{\\scriptstyle {latex(line)} \\atop \\scriptstyle {stack}}}"
            return f"{OPERATORS[operator]}_{{{stack}}}"
