"""A passage of a proof for all sizes, as HTML and as LaTeX: sentences, and a line for each summand."""

from collections.abc import Iterator, Sequence

from kcproof.certificate.cards import html_text
from kcproof.checker.families.syntax import Domain, Expression
from kcproof.checker.wording.derivation import Line, Passage, Piece, least_level
from kcproof.report import formulas, tex
from kcproof.report.formulas import Formula, Sign
from kcproof.report.mathematics import domain_lines, formula_of, operand

STYLE = """
.kcproof .summand{display:flex;justify-content:space-between;align-items:baseline;gap:24px;
 margin:6px 0 6px 2em}
.kcproof .summand>small{color:var(--grey);text-align:right}
.kcproof .summand>small .math{font-size:inherit}
"""
SIGNS: dict[str, Formula] = {
    "": [],
    "+": [Sign("+")],
    "-": [Sign("−")],
    "=": [Sign("=")],
    "= -": [Sign("="), Sign("-")],
}


def _parts(pieces: Sequence[Piece]) -> Iterator[str | Formula]:
    """Words and formulas in turn."""
    for piece in pieces:
        if isinstance(piece, Domain):
            indices, *conditions = domain_lines(piece)
            yield indices
            for condition in conditions:
                yield " with "
                yield condition
        else:
            yield piece if isinstance(piece, str) else formula_of(piece)


def _summand(line: Line) -> Formula:
    (value,) = line.pieces
    assert isinstance(value, Expression) and line.sign is not None
    return [*SIGNS[line.sign], *operand(value, least_level(line))]


def _html_math(formula: Formula) -> str:
    return f'<span class="math">{formulas.html(formula)}</span>'


def _html_words(pieces: Sequence[Piece]) -> str:
    return "".join(html_text(part) if isinstance(part, str) else _html_math(part) for part in _parts(pieces))


def html(passage: Passage) -> str:
    parts, heading = [], f"<b>{_html_words([passage.title])}.</b> "
    for line in passage.lines:
        if line.sign is None:
            parts.append(f"<p>{heading}{_html_words(line.pieces)}</p>")
        else:
            reason = f"<small>by {_html_words(line.reason)}</small>" if line.reason else ""
            parts.append(f'<div class="summand scroll">{_html_math(_summand(line))}{reason}</div>')
        heading = ""
    return "\n".join(parts)


def _latex_words(pieces: Sequence[Piece]) -> str:
    return "".join(
        tex.plain(part) if isinstance(part, str) else f"${formulas.latex(part)}$" for part in _parts(pieces)
    )


def latex(passage: Passage) -> Iterator[str]:
    """The passage as paragraphs of LaTeX. They need no package, and a long summand breaks at its signs."""
    yield r"\begin{flushleft}\lineskip=4pt\lineskiplimit=4pt"
    heading = f"\\textbf{{{tex.plain(passage.title)}.}} "
    for line in passage.lines:
        if line.sign is None:
            yield f"\\smallskip {heading}{_latex_words(line.pieces)}\\par"
        else:
            summand = f"$\\displaystyle {{}} {formulas.latex(_summand(line))}$"
            reason = f" \\hspace*{{\\fill}}\\mbox{{\\small\\quad by {_latex_words(line.reason)}}}"
            yield f"\\smallskip\\hangindent=4em\\qquad {summand}{reason if line.reason else ''}\\par"
        heading = ""
    yield r"\end{flushleft}"
