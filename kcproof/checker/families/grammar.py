"""Reading a model's syntax tree. Names must be declared, tuples of the right length, and rows linear."""

import re
from dataclasses import dataclass, field, replace

from ..budget import spend
from ..reading import Node, quote
from .syntax import (
    COMPARISONS,
    Check,
    Constraint,
    Declaration,
    Domain,
    Entry,
    Expression,
    IndexedModel,
    Objective,
    Parameter,
    SetDeclaration,
    Statement,
    Variable,
)

MAX_DEPTH = 100  # of nested expressions, with each entry of a domain as one level
MAX_DIMENSION = 20
PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_PART = r"[^\W\d]\w*(\[[^\[\]]*\])?"
LIBRARY_NAME = re.compile(rf"{_PART}(\.{_PART})*")  # such as plant[2].size

UNARY = ("abs", "floor", "ceil", "round", "trunc")
BINARY = ("^", "div", "mod", "less")
REFERENCES: dict[str, type[SetDeclaration | Parameter | Variable]] = {
    "set": SetDeclaration,
    "param": Parameter,
    "var": Variable,
}


@dataclass(frozen=True)
class Scope:
    """The `declared` names and the `indices` that an expression may use, and how deeply it is nested.

    In a proof for all sizes, expressions are `unrestricted`: a variable may stand wherever a parameter may.
    """

    declared: dict[str, Declaration] = field(default_factory=dict)
    indices: frozenset[str] = frozenset()
    depth: int = 0
    unrestricted: bool = False

    def deeper(self, node: Node) -> "Scope":
        spend(16)
        node.require(self.depth < MAX_DEPTH, f"expressions are nested more than {MAX_DEPTH} deep")
        return Scope(self.declared, self.indices, self.depth + 1, self.unrestricted)


def read_model(node: Node) -> IndexedModel:
    scope = Scope()
    statements = []
    for entry in node.items():
        statement = read_statement(entry, scope)
        statements.append(statement)
        if not isinstance(statement, Check):
            scope.declared[statement.name] = statement
    declarations = list(scope.declared.values())
    objectives = [each for each in declarations if isinstance(each, Objective)]
    node.require(len(objectives) <= 1, "it has two objectives")
    if not all(PLAIN_NAME.fullmatch(name) for name in scope.declared):  # `d[1]` must mean one thing
        indexed = any(not isinstance(each, Objective) and each.over.entries for each in declarations)
        node.require(not indexed, "a model with indexed declarations must have plain names")
    return IndexedModel(tuple(statements))


def read_statement(node: Node, outer: Scope) -> Statement:
    kind = node["kind"].choice("set", "param", "check", "var", "row", "objective")
    over, scope = read_domain(node["over"], outer) if "over" in node else (Domain(), outer)
    if kind == "check":
        node.only("kind", "over", "holds")
        return Check(over, read_condition(node["holds"], scope))
    name = read_name(node["name"], scope, LIBRARY_NAME)
    if kind == "set":
        return read_set_declaration(node, name, over, scope)
    if kind == "param":
        return read_parameter(node, name, over, scope)
    if kind == "var":
        node.only("kind", "name", "over", "type", "lower", "upper")
        lower = read_value(node["lower"], scope) if "lower" in node else None
        upper = read_value(node["upper"], scope) if "upper" in node else None
        return Variable(name, over, node["type"].choice("real", "integer", "binary"), lower, upper)
    if kind == "row":
        node.only("kind", "name", "over", "holds")
        return Constraint(name, over, read_constraint(node["holds"], scope))
    node.only("kind", "name", "sense", "is")
    maximize = node["sense"].choice("min", "max") == "max"
    return Objective(name, maximize, read_value(node["is"], scope, linear=True))


def read_name(node: Node, scope: Scope, pattern: re.Pattern[str]) -> str:
    """A name that stands for nothing else in the scope."""
    name = node.spelling(pattern, "a name")
    node.require(name.isprintable(), "a name must be printable")
    node.require(name not in scope.declared and name not in scope.indices, f"{quote(name)} is in use")
    return name


def read_set_declaration(node: Node, name: str, over: Domain, scope: Scope) -> SetDeclaration:
    node.only("kind", "name", "over", "dimension", "within", "is")
    dimension = node["dimension"].index(MAX_DIMENSION + 1, 1)
    supersets = node["within"].items() if "within" in node else []
    within = tuple(read_set_of(entry, scope, dimension) for entry in supersets)
    definition = read_set_of(node["is"], scope, dimension) if "is" in node else None
    return SetDeclaration(name, over, dimension, within, definition)


def read_parameter(node: Node, name: str, over: Domain, scope: Scope) -> Parameter:
    node.only("kind", "name", "over", "type", "meets", "is")
    meets = []
    for entry in node["meets"].items() if "meets" in node else []:
        relation, other = entry.items(2)
        op = relation.choice("in", *COMPARISONS)
        meets.append((op, read_set_of(other, scope, 1) if op == "in" else read_value(other, scope)))
    kind = node["type"].choice("real", "integer", "binary", "symbolic")
    parameter = Parameter(name, over, kind, tuple(meets), None)
    if "is" not in node:
        return parameter
    scope.declared[name] = parameter  # for a recurrence
    return replace(parameter, definition=read_value(node["is"], scope))


def read_domain(node: Node, scope: Scope) -> tuple[Domain, Scope]:
    """A domain, and the scope within it."""
    node.only("entries", "if")
    entries = []
    for entry in node["entries"].items():
        entry.only("slots", "set")
        scope = scope.deeper(entry)
        members, dimension = read_set(entry["set"], scope)
        slots, inner = [], scope
        for slot in entry["slots"].items(dimension) if "slots" in entry else []:
            if type(slot.value) is list and slot.value[:1] == ["new"]:
                name = read_name(slot.items(2)[1], inner, PLAIN_NAME)
                slots.append(Expression("new", name=name))
                inner = replace(inner, indices=inner.indices | {name})
            else:
                slots.append(read_value(slot, scope))
        entry.require(not slots or inner is not scope, "its slots introduce no index")
        entries.append(Entry(tuple(slots), members, dimension))
        scope = inner
    node.require(bool(entries), "a domain has no entry")
    return Domain(tuple(entries), read_condition(node["if"], scope) if "if" in node else None), scope


def operator_of(node: Node) -> tuple[str, list[Node]]:
    parts = node.items()
    node.require(bool(parts), "an expression has no operator")
    return parts[0].text(), parts[1:]


def operands(node: Node, least: int, most: int | None = None) -> list[Node]:
    """What follows the operator: from `least` to `most` entries."""
    found = node.items()[1:]
    fits = least <= len(found) and (most is None or len(found) <= most)
    node.require(fits, f"{quote(node.value[0])} cannot have {len(found)} operands")
    return found


def read_text(node: Node) -> str:
    """The string in `["text", s]`."""
    marker, text = node.items(2)
    marker.choice("text")
    text.require(text.text().isprintable(), "a string must be printable")
    return text.text()


def read_reference(node: Node, op: str, scope: Scope) -> Expression:
    """An entry of a set, a parameter or a variable."""
    name, *subscripts = operands(node, 1)
    declaration = scope.declared.get(name.text())
    if not isinstance(declaration, REFERENCES[op]):
        name.reject(f"no {op} {quote(name.text())} is declared before this")
    dimension = declaration.over.dimension
    node.require(len(subscripts) == dimension, f"{quote(name.text())} takes {dimension} subscripts")
    return Expression(op, tuple(read_value(entry, scope) for entry in subscripts), name.text())


def has_variable(expression: Expression) -> bool:
    spend(2)
    return expression.op == "var" or any(map(has_variable, expression.args))


def read_value(node: Node, scope: Scope, linear: bool = False) -> Expression:
    """A number or a string. If `linear`, it may be a linear function of the variables."""
    if type(node.value) is not list:
        return Expression("number", number=node.number())
    scope = scope.deeper(node)
    op, _ = operator_of(node)
    if op == "text":
        return Expression(op, name=read_text(node))
    if op == "index":
        name = operands(node, 1, 1)[0].text()
        node.require(name in scope.indices, f"no index {quote(name)} is in scope")
        return Expression(op, name=name)
    if op in ("param", "var"):
        node.require(linear or scope.unrestricted or op == "param", "a variable cannot stand here")
        return read_reference(node, op, scope)
    if op in ("sum", "prod", "min over", "max over"):
        over, body = operands(node, 2, 2)
        domain, inner = read_domain(over, scope)
        return Expression(op, (read_value(body, inner, linear and op == "sum"),), domain=domain)
    return Expression(op, tuple(read_arguments(node, op, scope, linear)))


def read_arguments(node: Node, op: str, scope: Scope, linear: bool) -> list[Expression]:
    """The arguments of an arithmetic operator or a function."""
    if op == "+":
        return [read_value(entry, scope, linear) for entry in operands(node, 2)]
    if op == "neg":
        return [read_value(entry, scope, linear) for entry in operands(node, 1, 1)]
    if op == "*":
        factors = [read_value(entry, scope, linear) for entry in operands(node, 2)]
        node.require(scope.unrestricted or sum(map(has_variable, factors)) <= 1, "it multiplies variables")
        return factors
    if op == "/":
        top, bottom = operands(node, 2, 2)
        return [read_value(top, scope, linear), read_value(bottom, scope)]
    if op == "if":
        condition, *branches = operands(node, 2, 3)
        return [read_condition(condition, scope), *(read_value(entry, scope, linear) for entry in branches)]
    if op == "card":
        return [read_set(entry, scope)[0] for entry in operands(node, 1, 1)]
    if op in UNARY:
        return [read_value(entry, scope) for entry in operands(node, 1, 1)]
    if op in BINARY:
        return [read_value(entry, scope) for entry in operands(node, 2, 2)]
    node.require(op in ("min", "max"), f"expected a value, found {quote(op)}")
    return [read_value(entry, scope) for entry in operands(node, 1)]


def read_tuple(node: Node, scope: Scope) -> Expression:
    values = tuple(read_value(entry, scope) for entry in node.items())
    node.require(1 <= len(values) <= MAX_DIMENSION, f"a tuple has 1 to {MAX_DIMENSION} places")
    return Expression("tuple", values)


def read_set_of(node: Node, scope: Scope, dimension: int) -> Expression:
    """A set whose members have so many places. The empty list fits any number."""
    members, found = read_set(node, scope)
    node.require(found == dimension or node.value == ["list"], f"its members need {dimension} places")
    return members


def read_set(node: Node, scope: Scope) -> tuple[Expression, int]:
    """A set, and the number of places in its members."""
    scope = scope.deeper(node)
    op, parts = operator_of(node)
    if op == "set":
        members = read_reference(node, op, scope)
        declaration = scope.declared[members.name]
        assert isinstance(declaration, SetDeclaration)
        return members, declaration.dimension
    if op == "range":
        return Expression(op, tuple(read_value(entry, scope) for entry in operands(node, 2, 3))), 1
    if op == "list":
        tuples = tuple(read_tuple(entry, scope) for entry in parts)
        lengths = {len(each.args) for each in tuples} or {1}
        node.require(len(lengths) == 1, "its members differ in length")
        return Expression(op, tuples), lengths.pop()
    if op == "domain":
        domain, _ = read_domain(operands(node, 1, 1)[0], scope)
        return Expression(op, domain=domain), domain.dimension
    if op == "setof":
        over, body = operands(node, 2, 2)
        domain, inner = read_domain(over, scope)
        member = read_tuple(body, inner)
        return Expression(op, (member,), domain=domain), len(member.args)
    if op == "cross":
        (left, first), (right, second) = (read_set(entry, scope) for entry in operands(node, 2, 2))
        return Expression(op, (left, right)), first + second
    if op == "if":
        condition, *branches = operands(node, 3, 3)
        sets, dimension = read_like_sets(branches, scope)
        return Expression(op, (read_condition(condition, scope), *sets)), dimension
    node.require(op in ("union", "inter", "diff", "symdiff"), f"expected a set, found {quote(op)}")
    sets, dimension = read_like_sets(operands(node, 2, 2), scope)
    return Expression(op, sets), dimension


def read_like_sets(nodes: list[Node], scope: Scope) -> tuple[tuple[Expression, ...], int]:
    """Two sets whose members have the same number of places, and that number."""
    first, second = nodes
    if first.value == ["list"]:
        right, dimension = read_set(second, scope)
        return (read_set_of(first, scope, dimension), right), dimension
    left, dimension = read_set(first, scope)
    return (left, read_set_of(second, scope, dimension)), dimension


def read_condition(node: Node, scope: Scope) -> Expression:
    scope = scope.deeper(node)
    op, _ = operator_of(node)
    if op in COMPARISONS:
        return Expression(op, tuple(read_value(entry, scope) for entry in operands(node, 2, 2)))
    if op == "in":
        values, members = operands(node, 2, 2)
        member = read_tuple(values, scope)
        return Expression(op, (member, read_set_of(members, scope, len(member.args))))
    if op == "within":
        return Expression(op, read_like_sets(operands(node, 2, 2), scope)[0])
    if op in ("forall", "exists"):
        over, body = operands(node, 2, 2)
        domain, inner = read_domain(over, scope)
        return Expression(op, (read_condition(body, inner),), domain=domain)
    if op == "not":
        return Expression(op, (read_condition(operands(node, 1, 1)[0], scope),))
    node.require(op in ("and", "or"), f"expected a condition, found {quote(op)}")
    return Expression(op, tuple(read_condition(entry, scope) for entry in operands(node, 2)))


def read_constraint(node: Node, scope: Scope, logical: bool = True) -> Expression:
    """Linear rows. If `logical`, they may be joined by `or` and `==>`, one level deep."""
    scope = scope.deeper(node)
    op, _ = operator_of(node)
    if op in ("<=", ">=", "="):
        return Expression(op, tuple(read_value(entry, scope, linear=True) for entry in operands(node, 2, 2)))
    if op == "and":
        return Expression(op, tuple(read_constraint(entry, scope, logical) for entry in operands(node, 2)))
    node.require(logical and op in ("or", "==>"), f"expected a constraint, found {quote(op)}")
    if op == "or":
        return Expression(op, tuple(read_constraint(entry, scope, False) for entry in operands(node, 2)))
    switch, setting, then = operands(node, 3, 3)
    variable = read_value(switch, scope, linear=True)
    declaration = scope.declared.get(variable.name) if variable.op == "var" else None
    is_binary = isinstance(declaration, Variable) and declaration.type == "binary"
    switch.require(is_binary, "expected a binary variable")
    setting.choice("0", "1")
    return Expression(op, (variable, read_value(setting, scope), read_constraint(then, scope, False)))
