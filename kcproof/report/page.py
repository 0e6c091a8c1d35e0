"""A report as HTML: one page with no script, and nothing to fetch."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from kcproof import __version__
from kcproof.certificate.cards import html_text
from kcproof.checker.wording.common import Finding
from kcproof.checker.wording.derivation import Passage
from kcproof.report import derivations, formulas
from kcproof.report.blocks import Block, Commands, Contents, Display, Figure, NamedValues, Prose, Table
from kcproof.report.scripts import scripts

# Every rule is under .kcproof, so that a notebook that shows the report keeps its own look.
_STYLE = """
.kcproof{--ink:#1f2328;--grey:#59636e;--rule:#d5dbe2;--ground:#fff;--panel:#f5f7f9;--good:#eef8f0;
 --bad:#fdf0ef;box-sizing:border-box;max-width:930px;margin:0 auto;padding:32px 24px 48px;color:var(--ink);
 background:var(--ground);font:16px/1.55 system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;
 overflow-wrap:anywhere}
.kcproof .proved{--tone:#1a7f37;--wash:var(--good)}
.kcproof .refuted{--tone:#c62828;--wash:var(--bad)}
.kcproof h1{font-size:30px;line-height:1.2;margin:4px 0 18px}
.kcproof h2{font-size:21px;margin:40px 0 14px;padding-bottom:6px;border-bottom:1px solid var(--rule)}
.kcproof p{margin:12px 0}
.kcproof sub,.kcproof sup{line-height:0}
.kcproof .small,.kcproof figcaption,.kcproof footer{color:var(--grey);font-size:14px}
.kcproof .verdict{background:var(--tone);color:#fff;border-radius:8px;padding:14px 20px}
.kcproof .verdict strong{display:block;font-size:22px;letter-spacing:.06em}
.kcproof .headline{font-size:18px;font-weight:600;margin:2px 0 6px}
.kcproof .finding{border-left:4px solid var(--tone);background:var(--wash);border-radius:0 8px 8px 0;
 padding:2px 18px;margin:12px 0}
.kcproof .badge{background:var(--tone);color:#fff;border-radius:4px;padding:2px 7px;margin-right:4px;
 font-size:12px;letter-spacing:.05em;vertical-align:1px}
.kcproof ul{margin:-8px 0 12px;padding-left:22px}
.kcproof dl{display:grid;grid-template-columns:fit-content(45%) 1fr;gap:3px 24px;margin:14px 0}
.kcproof dt{color:var(--grey);float:none;width:auto;font-weight:400}
.kcproof dd{margin:0;float:none;width:auto}
.kcproof .scroll{overflow-x:auto}
@media screen and (max-width:600px){.kcproof svg{max-width:640px!important}}
.kcproof .caption{font-weight:600;font-size:14px;margin:20px 0 4px}
.kcproof table{border-collapse:collapse;margin:0 0 12px;min-width:40%;font-size:14px;table-layout:auto;
 font-variant-numeric:tabular-nums;overflow-wrap:break-word;color:inherit}
.kcproof th,.kcproof td{padding:3px 12px;text-align:left;vertical-align:top}
.kcproof th{color:var(--grey);font-weight:500;border-bottom:1px solid var(--grey)}
.kcproof tbody tr:nth-child(even){background:var(--panel)}
.kcproof .r{text-align:right;white-space:nowrap}
.kcproof figure{margin:24px 0;break-inside:avoid}
.kcproof svg{display:block;margin:0 auto 8px;max-width:100%;height:auto;
 border:1px solid var(--rule);border-radius:8px;box-sizing:border-box}
.kcproof code,.kcproof pre{font:13px/1.6 ui-monospace,Menlo,Consolas,"DejaVu Sans Mono",monospace}
.kcproof pre{background:var(--panel);color:inherit;border-radius:8px;padding:12px 16px;white-space:pre-wrap}
.kcproof footer{margin-top:36px}
@media print{.kcproof{print-color-adjust:exact;-webkit-print-color-adjust:exact;padding:0}}
"""
_STYLE += formulas.STYLE + derivations.STYLE
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_PAGE_STYLE = """body{margin:0}
@media screen and (prefers-color-scheme:dark){html{color-scheme:dark;background:#0f1318}
 .kcproof{--ink:#e6eaf0;--grey:#a3adba;--rule:#39414c;--ground:#0f1318;--panel:#1a2029;
 --good:#12261a;--bad:#2e1618}}
"""


def whole(contents: Contents) -> str:
    """The page. Its policy has the browser refuse any script or request."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>{contents.verdict.upper()}: {html_text(contents.title)}</title>\n"
        f"<style>{_STYLE}{_PAGE_STYLE}</style>\n</head>\n<body>\n{_body(contents)}</body>\n</html>\n"
    )


def fragment(contents: Contents) -> str:
    """The report as a fragment of HTML, for a notebook's cell."""
    return f"<style>{_STYLE}</style>\n{_body(contents)}"


def _body(contents: Contents) -> str:
    figures = count(1)
    parts = [
        '<article class="kcproof tex2jax_ignore mathjax_ignore">',  # MathJax would read a `$` in a name
        f'<header><div class="small">kcproof certificate</div><h1>{html_text(contents.title)}</h1>',
        f'<div class="verdict {contents.verdict}"><strong>{contents.verdict.upper()}</strong>',
        *(f'<p class="headline">{_typeset(headline)}</p>' for headline in contents.headlines),
        f"{contents.lead}</div>",
        f'<p class="small">SHA-256 <code>{contents.sha256}</code></p></header>',
        "<section><h2>What the checker found</h2>",
        *map(_finding, contents.findings),
        "</section>",
    ]
    for section in contents.sections:
        parts.append(f"<section><h2>{html_text(section.title)}</h2>")
        parts += (_block(block, figures) for block in section.blocks)
        parts.append("</section>")
    parts.append(f"<footer>Checked and written by kcproof {__version__}.</footer></article>")
    return "\n".join(parts) + "\n"


def _finding(finding: Finding) -> str:
    badge = f'<b class="badge">{finding.verdict.upper()}</b>'
    premises = "".join(f"<li>{_prose(premise)}</li>" for premise in finding.rests_on)
    premises = premises and f'<p class="small">It rests on</p><ul class="small">{premises}</ul>'
    digests = "".join(
        f"<li>{html_text(each.role)}: <code>{each.sha256}</code></li>" for each in finding.about
    )
    about = f'<p class="small">It is about these, by their digests</p><ul class="small">{digests}</ul>'
    statement = f"<p>{badge} {_typeset(finding.statement)}</p>"
    for summary, lines in (
        ("As the checker prints it", finding.listing),
        ("Its proof, as text", finding.proof),
    ):
        if lines:
            statement += f'<details><summary class="small">{summary}</summary>{_typed(lines)}</details>'
    return f'<div class="finding {finding.verdict}">{statement}{premises}{about}</div>'


def _block(block: Block, figures: Iterator[int]) -> str:
    match block:
        case Prose(words):
            return f"<p>{_prose(words)}</p>"
        case NamedValues(values):
            pairs = (f"<dt>{html_text(key)}</dt><dd>{html_text(value)}</dd>" for key, value in values.items())
            return f"<dl>{''.join(pairs)}</dl>"
        case Commands(lines):
            return _typed(lines)
        case Passage():
            return derivations.html(block)
        case Display(caption, lines):
            cells = "".join(
                f'<small>{html_text(label)}</small><span class="math">{formulas.html(formula)}</span>\n'
                for label, formula in lines
            )
            return f'<p class="caption">{html_text(caption)}</p><div class="display scroll">{cells}</div>'
        case Figure(name, svg, caption):
            words = f"<figcaption><b>Figure {next(figures)}.</b> {_prose(caption)}</figcaption>"
            return f'<figure data-picture="{name}"><div class="scroll">{svg}</div>{words}</figure>'
        case Table():
            return _table(block)


def _typed(lines: Sequence[str]) -> str:
    return "<pre>" + "\n".join(map(html_text, lines)) + "</pre>"


def _table(table: Table) -> str:
    marks = [' class="r"' if side == "r" else "" for side in table.align]
    head, *rows = (
        "<tr>"
        + "".join(f"<{tag}{mark}>{html_text(cell)}</{tag}>" for mark, cell in zip(marks, cells))
        + "</tr>\n"
        for tag, cells in (("th", table.header), *(("td", row) for row in table.rows))
    )
    return (
        f'<p class="caption">{html_text(table.caption)}</p><div class="scroll">'
        f"<table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table></div>"
    )


def _typeset(words: str) -> str:
    shapes = {"": "{}", "_": "<sub>{}</sub>", "^": "<sup>{}</sup>"}
    return "".join(shapes[script].format(html_text(piece)) for script, piece in scripts(words))


def _prose(words: str) -> str:
    return re.sub("`(kcproof [a-z -]+)`", r"<code>\1</code>", _typeset(words))
