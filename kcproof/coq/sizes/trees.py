"""A formula as a tree of SizesTerms.v, whose meaning computes to what `notation` writes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from kcproof.coq.sizes.formulas import (
    ONE,
    TRUE,
    ZERO,
    BoundIndex,
    DeclaredSymbol,
    Formula,
    build,
    dimension,
    member,
    number,
    substituted,
    values_of,
)
from kcproof.coq.theorems import NotInCoq

MAX_NODES = 2_000_000  # with every definition written out
OPERATORS = {
    **{"+": "Add", "*": "Mul", "neg": "Neg", "inverse": "Inv", "floor": "Floor", "when": "When"},
    **{"<=": "Le", "=": "Equal", "whole": "Whole", "in": "Member", "head": "Head", "tail": "Tail"},
    **{"power": "Power", "modulo": "Modulo", "bit of trunc": "(Bit true)", "bit of floor": "(Bit false)"},
    **{"not": "Not", "and": "And", "or": "Or", "implies": "Implies"},
    **{"range": "Range", "union": "Union", "inter": "Inter", "diff": "Diff"},
}
BINDERS = {
    **{"sum": "Sum", "prod": "Product", "every": "All"},
    **{"such": "Such", "setof": "Image", "chosen": "Least", "digits": "Digits"},
}
TWO = number("2")

Indices = tuple[BoundIndex, ...]  # those in scope, as SizesTerms.v numbers them


def defined(formula: Formula) -> Formula | None:
    """A formula's definition in Family.v or in the model; None if the trees have its operator."""
    op, args, atom, indices = formula.op, formula.args, formula.atom, formula.indices
    if isinstance(atom, DeclaredSymbol):
        return atom.definition and substituted(atom.definition, dict(zip(atom.subscripts, args, strict=True)))
    match op, args:
        case "/", (a, b):
            return build("*", a, build("inverse", b))
        case "^", (a,):
            assert isinstance(atom, int)
            return build("*", a, Formula(op, args, atom - 1)) if atom else ONE
        case "choose", (c, a, b):
            return build("+", build("when", c, a), build("when", build("not", c), b))
        case "min" | "max", (a, b):
            return build("choose", build("<=" if op == "min" else ">=", a, b), a, b)
        case "abs", (a,):
            return build("max", a, build("neg", a))
        case "ceil", (a,):
            return build("neg", build("floor", build("neg", a)))
        case "trunc", (a,):
            return build("choose", build("<=", ZERO, a), build("floor", a), build("ceil", a))
        case "modulo", (Formula("trunc" | "floor" as rounding, (Formula("/", (k, by)),)), b) if b == TWO:
            if by.op == "power" and by.args[0] == TWO:
                return build(f"bit of {rounding}", k, by.args[1])
        case ">=", (a, b):
            return build("<=", b, a)
        case "<" | ">" | "!=", _:
            return build("not", Formula({"<": ">=", ">": "<=", "!=": "="}[op], args))
        case "card" | "within", (members, *others):
            places = tuple(BoundIndex() for _ in range(dimension(members)))
            body = member(values_of(places), others[0]) if others else ONE
            return Formula("every" if others else "sum", (members, body), indices=places)
        case "some", (members, c):
            return build("not", Formula("every", (members, build("not", c)), indices=indices))
        case "min over" | "max over", (members, f):
            measure = f if op == "min over" else build("neg", f)
            best = (Formula("least", (members, measure), k, indices) for k in range(len(indices)))
            return substituted(f, dict(zip(indices, best)))
        case "least", _:
            assert isinstance(atom, int)
            rest = Formula("chosen", args, indices=indices)
            for _ in range(atom):
                rest = build("tail", rest)
            return build("head", rest)
    return None


@dataclass
class Trees:
    """Coq terms, each kept once and known by its number. The `symbols` are numbered by their position."""

    symbols: Sequence[DeclaredSymbol]
    _numbers: dict[tuple[str, tuple[int, ...]], int] = field(default_factory=dict)
    _visited: int = 0

    def node(self, head: str, *children: int) -> int:
        """`head` applied to the children. The head `[]` makes a list of them."""
        return self._numbers.setdefault((head, children), len(self._numbers))

    def terms(self, formulas: Sequence[Formula], scope: Indices) -> int:
        return self.node("[]", *(self.term(each, scope) for each in formulas))

    def term(self, formula: Formula, scope: Indices) -> int:
        self._visited += 1
        if self._visited > MAX_NODES:
            raise NotInCoq(f"with its definitions written out, it has more than {MAX_NODES:,} operations")
        while (simpler := defined(formula)) is not None:
            formula = simpler
        op, args, atom = formula.op, formula.args, formula.atom
        if isinstance(atom, BoundIndex):
            return self.node(f"Var {scope.index(atom)}")
        if op == "number" or formula == TRUE:
            return self.node(f"Num (of_Z {atom})" if atom else "Bool true")
        if op in BINDERS:
            members, body = self.term(args[0], scope), self.term(args[1], formula.indices + scope)
            return self.node(f"Bind {BINDERS[op]} {len(formula.indices)}", members, body)
        nil = self.node("Nil")
        if isinstance(atom, DeclaredSymbol):
            return self.node(f"Op ({self.operator(atom)})", self.term(build("tuple", *args), scope), nil)
        operands = [self.term(arg, scope) for arg in args]
        if op in ("tuple", "listed"):
            for operand in reversed(operands):
                nil = self.node("Op Cons" if op == "tuple" else "Op Insert", operand, nil)
            return nil
        operator = f"(Cross {dimension(args[0])})" if op == "cross" else OPERATORS[op]
        return self.node(f"Op {operator}", *[*operands, nil][:2])

    def operator(self, symbol: DeclaredSymbol) -> str:
        return f"{'Named' if symbol.dimension else 'Entry'} {self.symbols.index(symbol)}"

    def definitions(self, roots: dict[str, int], prefix: str) -> str:
        """A definition of each root, after those of the larger terms that are used more than once."""
        uses = Counter(child for _, children in self._numbers for child in children)
        lines: list[str] = []
        texts: list[str] = []
        for (head, children), k in self._numbers.items():
            if head == "[]":
                text = f"[{'; '.join(texts[child] for child in children)}]"
            else:
                text = " ".join([head, *(f"({texts[c]})" if " " in texts[c] else texts[c] for c in children)])
            if uses[k] > 1 and len(text) > 40:
                lines.append(f"Definition {prefix}_{k} := {text}.\n")
                text = f"{prefix}_{k}"
            texts.append(text)
        return "".join([*lines, *(f"Definition {name} := {texts[k]}.\n" for name, k in roots.items())])
