"""A model and its data, written back as GNU MathProg. Nothing is left out, and it reads back the same."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..budget import spend
from .data import Data, Datum, Member, element_text, entry_name, number_text, quoted
from .syntax import (
    COMPARISONS,
    Check,
    Constraint,
    Domain,
    Entry,
    Expression,
    IndexedModel,
    Parameter,
    SetDeclaration,
    Statement,
    Variable,
)

# How tightly each operator binds, from the loosest. Anything else is written as one unit.
LEVELS = (
    ("==>",),
    ("or",),
    ("forall", "exists"),
    ("and",),
    ("not",),
    (*COMPARISONS, "in", "within"),
    ("if", "setof"),
    ("union", "diff", "symdiff"),
    ("inter",),
    ("cross",),
    ("range",),
    ("+", "less"),
    ("sum", "prod", "min over", "max over"),
    ("*", "/", "div", "mod"),
    ("neg",),
    ("^",),
)
LEVEL = {op: level for level, operators in enumerate(LEVELS) for op in operators}
UNIT = len(LEVELS)


def level_of(expression: Expression) -> int:
    if expression.op == "number" and expression.number.denominator > 1:
        return LEVEL["/"]
    if expression.op == "number" and expression.number < 0:
        return LEVEL["neg"]
    return LEVEL.get(expression.op, UNIT)


def operand(expression: Expression, least: int) -> str:
    """The expression as text, in brackets unless it binds at least as tightly as `least`."""
    words = text(expression)
    return words if level_of(expression) >= least else f"({words})"


def listed(values: Iterable[Expression]) -> str:
    return ", ".join(operand(value, LEVEL["+"]) for value in values)


def text(expression: Expression) -> str:
    words = _text(expression)
    spend(4 + len(words) // 64)
    return words


def _text(expression: Expression) -> str:
    op, args, level = expression.op, expression.args, level_of(expression)
    if op == "number":
        return number_text(expression.number)
    if op == "text":
        return quoted(expression.name)
    if op in ("index", "new", "param", "var", "set"):
        return f"{expression.name}[{','.join(map(text, args))}]" if args else expression.name
    if op == "tuple":
        return listed(args) if len(args) == 1 else f"({','.join(map(text, args))})"
    if op == "list":
        return f"{{{', '.join(map(text, args))}}}"
    if expression.domain is not None:
        return iterated_text(expression, expression.domain)
    if level == UNIT:
        return f"{op}({', '.join(map(text, args))})"
    if op == "+":
        return operand(args[0], level + 1) + "".join(map(summand_text, args[1:]))
    if op == "not" and args[0].op == "in":
        return " not in ".join(operand(arg, LEVEL["in"] + 1) for arg in args[0].args)
    if op in ("neg", "not"):
        return ("-" if op == "neg" else "not ") + operand(args[0], level + 1 if op == "neg" else UNIT)
    if op == "if":
        words = zip(("if", "then", "else"), (text(args[0]), *(operand(arg, level + 1) for arg in args[1:])))
        return " ".join(f"{word} {part}" for word, part in words)
    if op == "range":
        start, stop, *step = (operand(arg, level + 1) for arg in args)
        return " by ".join([f"{start}..{stop}", *step])
    if op == "==>":
        return f"{text(args[0])} = {text(args[1])} ==> {operand(args[2], LEVEL['not'])}"
    joint = op if op in ("*", "/", "^") else f" {op} "
    return joint.join(operand(arg, level + 1) for arg in args)


def summand_text(summand: Expression) -> str:
    if summand.op == "neg":
        return f" - {operand(summand.args[0], LEVEL['sum'])}"
    return f" + {operand(summand, LEVEL['sum'])}"


def iterated_text(expression: Expression, domain: Domain) -> str:
    if expression.op == "domain":
        return domain_text(domain)
    least = LEVEL["not"] if expression.op in ("forall", "exists") else LEVEL["sum"]
    return f"{expression.op.removesuffix(' over')}{domain_text(domain)} {operand(expression.args[0], least)}"


def domain_text(domain: Domain) -> str:
    if not domain.entries:
        return ""
    condition = "" if domain.condition is None else f": {text(domain.condition)}"
    return f"{{{', '.join(map(entry_text, domain.entries))}{condition}}}"


def entry_text(entry: Entry) -> str:
    members = operand(entry.set, LEVEL["union"])
    return f"{text(Expression('tuple', entry.slots))} in {members}" if entry.slots else members


def statement_text(statement: Statement) -> str:
    if isinstance(statement, Check):
        return f"check{domain_text(statement.over)}: {text(statement.holds)};"
    if isinstance(statement, Constraint):
        return f"s.t. {statement.name}{domain_text(statement.over)}: {text(statement.holds)};"
    if isinstance(statement, SetDeclaration | Parameter | Variable):
        keyword = {SetDeclaration: "set", Parameter: "param", Variable: "var"}[type(statement)]
        heading = f"{keyword} {statement.name}{domain_text(statement.over)}"
        return f"{heading} {', '.join(attributes(statement))}".rstrip() + ";"
    return f"{'maximize' if statement.maximize else 'minimize'} {statement.name}: {text(statement.value)};"


def attributes(declaration: SetDeclaration | Parameter | Variable) -> Iterator[str]:
    parts: list[tuple[str, Expression | None]]
    if isinstance(declaration, SetDeclaration):
        if declaration.dimension > 1 and not declaration.within:
            yield f"dimen {declaration.dimension}"
        parts = [*(("within", each) for each in declaration.within), (":=", declaration.definition)]
    else:
        if declaration.type != "real":
            yield declaration.type
        if isinstance(declaration, Parameter):
            parts = [*declaration.meets, (":=", declaration.definition)]
        else:
            parts = [(">=", declaration.lower), ("<=", declaration.upper)]
    yield from (f"{word} {text(part)}" for word, part in parts if part is not None)


def model_lines(model: IndexedModel) -> list[str]:
    return list(map(statement_text, model.statements))


def data_lines(data: Data) -> list[str]:
    """A line for each set and parameter: `I = {1, 2}`, or `d[1] = 3/2, d[2] = 0`."""
    return [
        ", ".join(f"{entry_name(name, at)} = {datum_text(datum)}" for at, datum in entries.items())
        or f"{name} has no entry"
        for name, entries in data.items()
    ]


def datum_text(datum: Datum) -> str:
    if isinstance(datum, Fraction | str):
        return element_text(datum)
    return f"{{{', '.join(map(member_text, datum))}}}"


def member_text(member: Member) -> str:
    words = ",".join(map(element_text, member))
    return words if len(member) == 1 else f"({words})"
