"""The expressions of a family, as a paper would print them."""

from collections.abc import Iterable, Sequence

from kcproof.checker.families.data import number_text, quoted
from kcproof.checker.families.printing import LEVEL, UNIT, level_of
from kcproof.checker.families.syntax import Domain, Entry, Expression
from kcproof.report.formulas import Formula, Iterated, Name, Piece, Script, Sign, Words, joined

INFIX: dict[str, Piece] = {
    "<": Sign("<"), "<=": Sign("≤"), "=": Sign("="), ">=": Sign("≥"), ">": Sign(">"), "!=": Sign("≠"),
    "in": Sign("∈"), "within": Sign("⊆"), "union": Sign("∪"), "inter": Sign("∩"), "diff": Sign("∖"),
    "symdiff": Sign("△"), "cross": Sign("×"), "/": Sign("/"), "div": Words(" div "), "mod": Words(" mod "),
    "less": Words(" less "), "and": Words(" and "), "or": Words(" or "),
}  # fmt: skip
BRACKETS = {"abs": "||", "card": "||", "floor": "⌊⌋", "ceil": "⌈⌉"}
OPERATORS = {"sum": "∑", "prod": "∏", "min over": "min", "max over": "max"}


def fenced(formula: Formula, pair: str = "()") -> Formula:
    return [Sign(pair[0]), *formula, Sign(pair[1])]


def commas(expressions: Iterable[Expression]) -> Formula:
    return joined(map(formula_of, expressions), Sign(","))


def operand(expression: Expression, least: int) -> Formula:
    """The expression, in brackets unless it binds at least as tightly as `least`, or has its own braces."""
    bare = level_of(expression) >= least or expression.op in ("range", "setof")
    return formula_of(expression) if bare else fenced(formula_of(expression))


def subscripted(name: str, subscripts: Formula) -> Formula:
    return [Name(name), Script(subscripts)] if subscripts else [Name(name)]


def formula_of(expression: Expression) -> Formula:
    op, args, level = expression.op, expression.args, level_of(expression)
    if expression.domain is not None:
        return _iterated(expression, expression.domain)
    match op:
        case "number":
            size = Sign(number_text(abs(expression.number)))
            return [Sign("-"), size] if expression.number < 0 else [size]
        case "text":
            return [Words(quoted(expression.name))]
        case "index" | "new" | "param" | "var" | "set":
            return subscripted(expression.name, commas(args))
        case "tuple":
            return operand(args[0], LEVEL["+"]) if len(args) == 1 else fenced(commas(args))
        case "list":
            return fenced(commas(args), "{}") if args else [Sign("∅")]
        case "range":
            step = [Words(" in steps of "), *formula_of(args[2])] if len(args) == 3 else []
            ends = joined([formula_of(args[0]), [Sign("…")], formula_of(args[1])], Sign(","))
            return fenced([*ends, *step], "{}")
        case "+":
            return [*operand(args[0], level + 1), *(piece for arg in args[1:] for piece in _summand(arg))]
        case "neg":
            return [Sign("-"), *operand(args[0], level + 1)]
        case "*":
            return _product(args)
        case "^":
            return [*operand(args[0], UNIT), Script(formula_of(args[1]), raised=True)]
        case "not" if args[0].op == "in":
            return joined((operand(arg, LEVEL["union"]) for arg in args[0].args), Sign("∉"))
        case "not":
            return [Words("not "), *operand(args[0], UNIT)]
        case "if":
            otherwise = operand(args[2], level + 1) if len(args) == 3 else [Sign("0")]
            return [
                *operand(args[1], level + 1),
                Words(" if "),
                *formula_of(args[0]),
                Words(", else "),
                *otherwise,
            ]
        case "==>":
            switch = joined(map(formula_of, args[:2]), Sign("="))
            return [*switch, Sign("⟹"), *operand(args[2], LEVEL["not"])]
    if op in BRACKETS:
        return fenced(formula_of(args[0]), BRACKETS[op])
    if op in INFIX:
        return joined((operand(arg, level + 1) for arg in args), INFIX[op])
    return [Words(op), *fenced(commas(args))]


def _summand(summand: Expression) -> Formula:
    if summand.op == "neg":
        return [Sign("−"), *operand(summand.args[0], LEVEL["sum"])]
    return [Sign("+"), *operand(summand, LEVEL["sum"])]


def _product(factors: Sequence[Expression]) -> Formula:
    """Side by side, with a dot before a number. The last factor may be a sum without brackets."""
    pieces = list(operand(factors[0], LEVEL["neg"]))
    for k, factor in enumerate(factors[1:], 2):
        formula = operand(factor, LEVEL["sum"] if factor.op == "sum" and k == len(factors) else LEVEL["^"])
        is_number = isinstance(formula[0], Sign) and formula[0].text[0].isdigit()
        pieces += [Sign("·" if is_number else " "), *formula]
    return pieces


def _iterated(expression: Expression, domain: Domain) -> Formula:
    op = expression.op
    if op in OPERATORS:
        return [Iterated(OPERATORS[op], domain_lines(domain)), *operand(expression.args[0], LEVEL["sum"])]
    if op in ("forall", "exists"):
        quantifier = Words(" for all " if op == "forall" else " for some ")
        return [*operand(expression.args[0], LEVEL["not"]), quantifier, *domain_formula(domain)]
    if op == "setof":
        return fenced([*formula_of(expression.args[0]), Sign(":"), *domain_formula(domain)], "{}")
    if domain.condition is None:
        return fenced(_entries(domain), "{}")
    return fenced([*_entries(domain), Sign(":"), *formula_of(domain.condition)], "{}")


def _entries(domain: Domain) -> Formula:
    return joined(map(_entry, domain.entries), Sign(","))


def _entry(entry: Entry) -> Formula:
    members = operand(entry.set, LEVEL["union"])
    return [*formula_of(Expression("tuple", entry.slots)), Sign("∈"), *members] if entry.slots else members


def domain_lines(domain: Domain) -> list[Formula]:
    """A domain's indices, and below them its condition."""
    return [_entries(domain), *([formula_of(domain.condition)] if domain.condition else [])]


def domain_formula(domain: Domain) -> Formula:
    """`i ∈ V, j ∈ V with i ≠ j`."""
    return joined(domain_lines(domain), Words(" with "))


def quantified(formula: Formula, domain: Domain) -> Formula:
    """The formula, followed by `for all` and the domain if that has any index."""
    return [*formula, Words(",  for all "), *domain_formula(domain)] if domain.entries else formula
