"""A statement as the text of Claims.v.

Of a user's names, only letters, digits and a few harmless signs get in: as identifiers that are bound in the
statement, and in comments.
"""

import re
import textwrap
from collections.abc import Mapping, Sequence

from kcproof.coq.all_data.formulas import DataFormula, DataStatement, DataTerm, NamedFormula, lines_of
from kcproof.coq.theorems import KEYWORDS
from kcproof.model.numbers import rational

WIDTH = 108

VOCABULARY = "True binary ceil floor integer max min one_if_positive rational"
TAKEN = frozenset(f"{KEYWORDS} {VOCABULARY}".split())

LETTERS = "A-Za-zΑ-ΡΣ-Ωα-ω"

SUM, PRODUCT, FACTOR, ARGUMENT = range(4)
"""How tightly a term binds."""


def harmless(words: str) -> str:
    """The text with `?` for each character that could begin or end a comment, or begin a string.

    >>> harmless('x[1,a] *) "')
    'x[1,a] ?? ?'
    """
    return re.sub(rf"[^{LETTERS}0-9_ ,.:;=<>+/'{{}}\[\]-]", "?", words)


def bare(symbol: str) -> str:
    """The symbol without the label of its model, and without its last bracket."""
    return re.sub(r"^[AB]:|\]$", "", symbol)


def plain_identifier(symbol: str) -> str:
    """
    >>> plain_identifier("B:x[1,depot]"), plain_identifier("d[-1]")
    ('x_1_depot', 'd__1')
    """
    spelled = re.sub(f"[^{LETTERS}0-9]", "_", bare(symbol))
    return spelled if spelled[:1].isalpha() else f"v{spelled}"


class TermSpeller:
    """Spells the terms of one statement. `defined` has the term of each symbol that begins with `#`."""

    def __init__(self, defined: Mapping[str, DataTerm]) -> None:
        self.defined = defined
        self.identifiers: dict[str, str] = {}
        self.taken = set(TAKEN)
        self.abbreviations: dict[str, str] = {}  # the text of each `let`, after those that it uses

    def identifier(self, symbol: str) -> str:
        """Primes keep different symbols apart."""
        if symbol not in self.identifiers:
            spelled = plain_identifier(symbol)
            while spelled in self.taken:
                spelled += "'"
            self.taken.add(spelled)
            self.identifiers[symbol] = spelled
        return self.identifiers[symbol]

    def term(self, term: DataTerm, least: int = SUM) -> str:
        """The term as text, in brackets unless it binds at least as tightly as `least`."""
        words, level = self._term(term)
        return words if level >= least else f"({words})"

    def _term(self, term: DataTerm) -> tuple[str, int]:
        op, parts = term.op, term.parts
        if op == "integer":
            return str(rational(term.value)), ARGUMENT if term.value >= 0 else PRODUCT
        if op == "symbol" and term.name in self.defined:
            return self._term(self.defined[term.name])
        if op == "let" and term.name not in self.abbreviations:
            self.abbreviations[term.name] = self.term(parts[0])
        if op in ("symbol", "let"):
            return self.identifier(term.name), ARGUMENT
        if op in ("+", "-"):
            return self._sum(term)
        if op in ("*", "/"):
            return f"{self.term(parts[0], PRODUCT)} {op} {self.term(parts[1], FACTOR)}", PRODUCT
        if op in ("neg", "inverse"):
            return f"{'-' if op == 'neg' else '/'} {self.term(parts[0], FACTOR)}", PRODUCT
        if op in ("min", "max"):
            return f"{op} [{'; '.join(map(self.term, parts))}]", FACTOR
        if sides := _compared(term):
            return f"⟦ {' > '.join(map(self.term, sides))} ⟧", ARGUMENT
        return f"{'one_if_positive' if op == 'positive' else op} {self.term(parts[0], ARGUMENT)}", FACTOR

    def _sum(self, term: DataTerm) -> tuple[str, int]:
        first, later = term.summands()
        if len(later) == 1 and first.value == 1 and term.op == "-" and (sides := _compared(term.parts[1])):
            return f"⟦ {' <= '.join(map(self.term, sides))} ⟧", ARGUMENT
        return self.term(first) + "".join(f" {sign} {self.term(each, PRODUCT)}" for sign, each in later), SUM

    def formula(self, formula: DataFormula, bracketed: bool = False) -> str:
        if formula.op in ("and", "or"):
            joint = " /\\ " if formula.op == "and" else " \\/ "
            words = joint.join(self.formula(part, bracketed=True) for part in formula.parts)
            return f"({words})" if bracketed else words
        if formula.op in ("integer", "binary"):
            return f"{formula.op} {self.term(formula.terms[0])}"
        return f" {'==' if formula.op == '=' else formula.op} ".join(map(self.term, formula.terms))

    def binders(self, quantifier: str, symbols: Sequence[str]) -> list[str]:
        names = " ".join(map(self.identifier, symbols))
        return [filled(f"{quantifier} {names} : rational,")] if symbols else []

    def groups(self, groups: Mapping[str, list[NamedFormula]], joint: str, bracketed: bool) -> list[str]:
        """Each formula on a line of its own, which ends with the `joint`."""
        text = []
        for heading, lines in groups.items():
            text += ["", f"(* {heading} *)"] if lines else []
            for line in lines:
                words = self.formula(line.formula, bracketed)
                text.append(filled(f"(* {harmless(line.label)} *) {words} {joint}"))
        return text

    def renamings(self) -> list[str]:
        """A comment on each identifier that does not show which entry it is."""
        unclear = [
            f"{spelled} is {harmless(symbol)}"
            for symbol, spelled in self.identifiers.items()
            if spelled != re.sub(r"[\[,]", "_", bare(symbol))
        ]
        return [filled(f"(* {'; '.join(unclear)}. *)")] if unclear else []


def _compared(term: DataTerm) -> tuple[DataTerm, ...]:
    """a and b, if the term is the bracket of a > b."""
    return term.parts[0].parts if term.op == "positive" and term.parts[0].op == "-" else ()


def filled(words: str) -> str:
    return textwrap.fill(
        words, WIDTH, subsequent_indent=" " * 6, break_long_words=False, break_on_hyphens=False
    )


def proposition(statement: DataStatement, defined: Mapping[str, DataTerm]) -> str:
    speller = TermSpeller(defined)
    parameters = speller.binders("forall", statement.parameters)
    variables = speller.binders("forall", statement.variables)
    chosen = speller.binders("exists", statement.chosen)
    premises = speller.groups(statement.premises, "->", bracketed=False)
    conclusion = "\n".join(
        speller.groups(statement.conclusion, "/\\", len(lines_of(statement.conclusion)) > 1)
    )
    conclusion = conclusion.removesuffix("/\\").rstrip() or "True"
    lets = [
        filled(f"let {speller.identifier(name)} := {text} in") for name, text in speller.abbreviations.items()
    ]
    text = [
        *speller.renamings(),
        *parameters,
        *lets,
        *variables,
        *premises,
        *([""] if chosen else []),
        *chosen,
    ]
    return textwrap.indent("\n".join([*text, conclusion]), "  ").strip()
