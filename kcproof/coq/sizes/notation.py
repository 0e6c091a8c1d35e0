"""A formula in the notation of Family.v, with its author's names."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, count

from kcproof.coq.sizes.formulas import BoundIndex, DeclaredSymbol, Formula
from kcproof.coq.theorems import KEYWORDS

PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
VOCABULARY = """number finite_set holds integer binary whole min max abs floor ceil trunc card range listed
    minimum maximum power modulo prod setof True If _"""
RESERVED = frozenset(f"{KEYWORDS} {VOCABULARY}".split())
"""No name of a model may hide one of these."""

ATOM, CALL, SUM, ANY = 0, 10, 45, 200  # Coq's levels: a lower one binds more tightly
INFIX = {  # the sign, its level, and the highest levels of its operands
    "*": ("*", 40, 40, 39),
    "/": ("/", 40, 40, 39),
    "+": ("+", 50, 50, 49),
    "-": ("-", 50, 50, 49),
    "inter": ("∩", 40, 39, 39),
    "cross": ("×", 40, 39, 39),
    "union": ("∪", 50, 39, 39),
    "diff": ("∖", 50, 39, 39),
    "within": ("⊆", 70, 69, 69),
    "!=": ("<>", 70, 69, 69),
    **{sign: (sign, 70, 69, 69) for sign in ("<", "<=", "=", ">=", ">")},
    "and": ("∧", 80, 79, 80),
    "or": ("∨", 85, 79, 85),
    "implies": ("⇒", 90, 89, 90),
}


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """The name itself if it is plain and free. Otherwise it has primes, and `_` for any other character."""
    name = wanted if PLAIN_NAME.fullmatch(wanted) else f"v_{re.sub(r'[^A-Za-z0-9_]', '_', wanted)}'"
    while name in RESERVED or name in taken:
        name += "'"
    return name


@dataclass(frozen=True)
class CoqNames:
    """Chooses Coq names for indices. Those of the `symbols`, and of the `indices` in scope, are taken."""

    symbols: Collection[str]
    indices: Mapping[BoundIndex, str] = field(default_factory=dict)

    def binding(self, indices: tuple[BoundIndex, ...]) -> tuple[str, "CoqNames"]:
        """Names for these indices, and the notation within their scope."""
        names = dict(self.indices)
        for index in indices:
            taken = {*self.symbols, *names.values()}
            spare = (name for name in chain("ijkl", (f"i{k}" for k in count(1))) if name not in taken)
            names[index] = unused_name(index.name or next(spare), taken)
        return " ".join(names[index] for index in indices), replace(self, indices=names)

    def text(self, formula: Formula, level: int = ANY) -> str:
        """The formula as text, in brackets if it binds less tightly than `level`."""
        words, own = self.written(formula)
        return words if own <= level else f"({words})"

    def call(self, name: str, args: tuple[Formula, ...]) -> tuple[str, int]:
        return " ".join([name, *(self.text(arg, ATOM) for arg in args)]), CALL if args else ATOM

    def written(self, formula: Formula) -> tuple[str, int]:
        op, args, atom = formula.op, formula.args, formula.atom
        if isinstance(atom, BoundIndex):
            return self.indices[atom], ATOM
        if isinstance(atom, DeclaredSymbol):
            return self.call(atom.name, args)
        if formula.indices:
            return self.binder(formula)
        if op == "+" and args[1].op == "neg":
            op, args = "-", (args[0], *args[1].args)
        if op in INFIX:
            sign, level, left, right = INFIX[op]
            return f"{self.text(args[0], left)} {sign} {self.text(args[1], right)}", level
        match op:
            case "number":
                return str(atom), ATOM
            case "neg":
                return f"−{self.text(args[0], CALL)}", 35
            case "^":
                return f"{self.text(args[0], CALL)} ^ {atom}", 30
            case "when" | "choose":
                parts = (f"{word} {self.text(arg)}" for word, arg in zip(("If", "then", "else"), args))
                return f"({' '.join(parts)})", ATOM
            case "in":
                places = [self.text(place, 69) for place in args[0].args]
                element = places[0] if len(places) == 1 else f"⟨{', '.join(places)}⟩"
                return f"{element} ∈ {self.text(args[1], 69)}", 70
            case "not" if args[0].op == "in" and len(args[0].args[0].args) == 1:
                at, members = args[0].args
                return f"{self.text(at.args[0], 69)} ∉ {self.text(members, 69)}", 70
            case "not":
                return f"¬ {self.text(args[0], CALL)}", 75
            case "tuple":
                return f"[{'; '.join(map(self.text, args))}]", ATOM
            case "listed":
                return f"listed {atom} [{'; '.join(map(self.text, args))}]", CALL
        return self.call(op, args)

    def binder(self, formula: Formula) -> tuple[str, int]:
        members, body = formula.args
        names, inner = self.binding(formula.indices)
        head = f"{names} ∈ {self.text(members, 69)}"
        match formula.op:
            case "sum" if body.op == "when":
                return f"∑ {head} | {inner.text(body.args[0], 99)}, {inner.text(body.args[1], SUM)}", SUM
            case "sum":
                return f"∑ {head}, {inner.text(body, SUM)}", SUM
            case "such":
                return f"⦃{head} | {inner.text(body)}⦄", ATOM
            case "every" | "some":
                return f"{'∀' if formula.op == 'every' else '∃'} {head}, {inner.text(body)}", ANY
        name = {"min over": "minimum", "max over": "maximum", "setof": f"setof {formula.atom}"}.get(
            formula.op, formula.op
        )
        return f"{name} {self.text(members, ATOM)} (fun {names} => {inner.text(body)})", CALL

    def function(self, subscripts: tuple[BoundIndex, ...], body: Formula) -> tuple[str, str]:
        """The names of the subscripts, each after a space, and the body."""
        names, inner = self.binding(subscripts)
        return f" {names}".rstrip(), inner.text(body)
