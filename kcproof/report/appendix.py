"""A report as a LaTeX appendix: the statements, the tables and the hash, without the pictures."""

import textwrap
from collections.abc import Sequence
from math import ceil

from kcproof import __version__
from kcproof.checker.wording.common import Finding
from kcproof.checker.wording.derivation import Passage
from kcproof.model.words import escape_controls
from kcproof.report import derivations, formulas, tex
from kcproof.report.blocks import Block, Commands, Contents, Display, Figure, NamedValues, Prose, Table

LINE = 76  # characters that fit across a table
PAGE = 30  # lines of a table that are kept together

# LaTeX's \@nodocument becomes \relax at \begin{document}, which tells whether the file is being \input.
_OPENING = r"""% Compile this file with pdflatex, or \input it into a paper, where it needs no package.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\kcproofend{}
\else
  \documentclass{article}
  \usepackage[margin=1in]{geometry}
  \def\kcproofend{\end{document}}
  \begin{document}
  \appendix
\fi
\begingroup\sloppy
"""
_RAGGED = {"l": "\\raggedright ", "r": "\\raggedleft "}
_CLOSING = "\\par\\endgroup\n\\kcproofend\n"


def source(contents: Contents) -> str:
    """The whole file, in ASCII."""
    kind = "Certificate" if contents.verdict == "proved" else "Refutation"
    parts = [f"\\section{{{kind}: {tex.plain(contents.title[0].lower() + contents.title[1:])}}}"]
    lead = " ".join([*map(tex.typeset, contents.headlines), tex.prose(contents.lead)])
    parts.append(_wrapped(f"\\textbf{{{contents.verdict.capitalize()}.}} {lead}"))
    parts += (_finding(k, finding) for k, finding in enumerate(contents.findings, 1))
    for section in contents.sections:
        parts.append(f"\\subsection*{{{tex.plain(section.title)}}}")
        parts += filter(None, map(_block, section.blocks))
    return f"% Written by kcproof {__version__}.\n{_OPENING}\n" + "\n\n".join(parts) + f"\n\n{_CLOSING}"


def table_source(table: Table) -> str:
    """A file that holds one table, and compiles alone or in a paper."""
    return f"% Written by kcproof {__version__}.\n{_OPENING}\n{_table(table)}\n\n{_CLOSING}"


def _finding(k: int, finding: Finding) -> str:
    kind = "Proposition" if finding.verdict == "proved" else "Counterexample"
    words = f"\\medskip\\noindent\\textbf{{{kind} {k}.}} {tex.typeset(finding.statement)}"
    if finding.rests_on:
        words += (
            f"\n\n\\smallskip\\noindent\\emph{{It rests on}} {'; '.join(map(tex.prose, finding.rests_on))}."
        )
    for digest in finding.about:
        halves = f"{digest.sha256[:32]}\\allowbreak{{}}{digest.sha256[32:]}"
        words += (
            f"\n\n\\noindent{{\\footnotesize\\emph{{About}} {tex.plain(digest.role)}: \\texttt{{{halves}}}}}"
        )
    return "\n\n".join(map(_wrapped, words.split("\n\n")))


def _wrapped(words: str) -> str:
    return textwrap.fill(words, 110, break_long_words=False, break_on_hyphens=False)


def _block(block: Block) -> str:
    match block:
        case Prose(words):
            return _wrapped(f"\\noindent {tex.prose(words)}")
        case NamedValues(values):
            return _table(Table("", (), "ll", list(values.items())))
        case Commands(lines):
            typed = "\\par\n".join(map(tex.plain, lines)).replace("'{}", r"\char13{}")  # an upright quote
            return f"\\begin{{quote}}\\ttfamily\\small\\raggedright\\parskip=0pt\n{typed}\n\\end{{quote}}"
        case Table():
            return _table(block)
        case Passage():
            return "\n".join(map(_wrapped, derivations.latex(block)))
        case Display():
            return _display(block)
        case Figure():
            return ""


def _display(display: Display) -> str:
    """Each formula is a paragraph, so that a long one breaks at its signs."""
    parts = [r"\begin{flushleft}\lineskip=4pt\lineskiplimit=4pt"]
    if display.caption:
        parts.append(f"\\textbf{{{tex.plain(display.caption)}}}\\par\\nopagebreak")
    for label, formula in display.lines:
        start = f"({tex.plain(label)})\\quad " if label else ""
        words = f"\\smallskip\\hangindent=4em\\quad {start}$\\displaystyle {formulas.latex(formula)}$\\par"
        parts.append(_wrapped(words))
    return "\n".join([*parts, r"\end{flushleft}"])


def _length(cell: str) -> int:
    """About how many characters it prints as; one that is shown by its code point takes eight."""
    return len(escape_controls(cell)) + 7 * tex.plain(cell).count("U+") + 3


def _table(table: Table) -> str:
    """Columns of their natural width if they fit; else the long ones share what is left, and wrap."""
    widths = [max(map(_length, column)) for column in zip(*filter(None, [table.header, *table.rows]))]
    wraps = [sum(widths) > LINE and width > LINE // len(widths) for width in widths]
    room = (LINE - sum(width for width, wrap in zip(widths, wraps) if not wrap)) / max(1, sum(wraps))
    paragraph = f"p{{\\dimexpr{room / LINE:.2f}\\linewidth-2\\tabcolsep\\relax}}"
    columns = "".join(paragraph if wrap else side for wrap, side in zip(wraps, table.align))
    starts = [_RAGGED[side] if wrap else "" for wrap, side in zip(wraps, table.align)]

    def line(row: Sequence[str]) -> str:
        return " & ".join(start + tex.plain(cell) for start, cell in zip(starts, row)) + r" \tabularnewline"

    pieces: list[list[str]] = [[]]
    height = 0
    for row in table.rows:
        lines = max(ceil(_length(cell) / room) if wrap else 1 for cell, wrap in zip(row, wraps))
        if (height := height + lines) > PAGE and pieces[-1]:
            pieces.append([])
            height = lines
        pieces[-1].append(line(row))
    head, foot = ([r"\hline", line(table.header), r"\hline"], [r"\hline"]) if table.header else ([], [])
    parts = [r"\begin{flushleft}\small"]
    if table.caption:
        parts.append(f"\\textbf{{{tex.plain(table.caption)}}}\\par\\nopagebreak\\smallskip")
    for piece in pieces:
        parts += f"\\begin{{tabular}}{{{columns}}}", *head, *piece, *foot, r"\end{tabular}\par\smallskip"
    return "\n".join([*parts, r"\end{flushleft}"])
