"""The mutants of a Python module: one small change each, named by what changes and not by its line.

Strings, annotations, decorators, `assert`s, the wording of a rejection and the charges to the budget are left
alone. A charge is a call of `spend…`, or a name that ends in `length` or `steps` with what defines it.
"""

import ast
from collections import Counter
from copy import copy
from dataclasses import dataclass

COMPARISONS = {
    ast.Lt: (ast.LtE, ast.Gt),
    ast.LtE: (ast.Lt, ast.GtE),
    ast.Gt: (ast.GtE, ast.Lt),
    ast.GtE: (ast.Gt, ast.LtE),
    ast.Eq: (ast.NotEq, ast.LtE, ast.GtE),
    ast.NotEq: (ast.Eq, ast.Lt, ast.Gt),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
}
OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
    ast.BitOr: ast.BitAnd,
    ast.BitAnd: ast.BitOr,
    ast.BitXor: ast.BitOr,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
TWINS = {"min": "max", "any": "all", "floor": "ceil", "bisect_left": "bisect_right", "ZERO": "ONE"}
TWINS |= {second: first for first, second in TWINS.items()}
UNWRAPPED = {"abs", "sorted", "reversed"}
WORDING = {"Rejected": 0, "reject": 0, "require": 1, "fail": 1}  # the first argument that is only words


@dataclass
class Mutant:
    name: str
    lines: range  # a test that reaches none of these cannot see it; empty if it runs on import
    tree: ast.Module
    holder: object  # the node or the list in which
    key: str | int  # this field or position
    node: ast.AST  # gets this node

    def apply(self):
        """Change the tree, for good: this is for a forked process."""
        if isinstance(self.key, int):
            self.holder[self.key] = self.node
        else:
            setattr(self.holder, self.key, self.node)
        return ast.fix_missing_locations(self.tree)


def replaced(node, **fields):
    twin = copy(node)
    vars(twin).update(fields)
    return twin


def variants(node, field):
    """What may stand in the place of `node`."""
    match node:
        case ast.Compare(left, ops, right):
            words = any(isinstance(side, ast.Constant) and isinstance(side.value, str) for side in right)
            for k, op in enumerate(ops):
                for other in COMPARISONS[type(op)][: 1 if words else None]:
                    yield replaced(node, ops=[*ops[:k], other(), *ops[k + 1 :]])
            if len(ops) > 1:
                yield ast.Compare(left, ops[:-1], right[:-1])
                yield ast.Compare(right[0], ops[1:], right[1:])
        case ast.BoolOp(op, values):
            yield replaced(node, op=OPERATORS[type(op)]())
            for k in range(len(values)):
                rest = values[:k] + values[k + 1 :]
                yield ast.BoolOp(op, rest) if len(rest) > 1 else rest[0]
        case ast.BinOp(left, op, right):
            yield replaced(node, op=OPERATORS[type(op)]())
            if isinstance(op, ast.Mult):
                yield from (left, right)
        case ast.AugAssign(op=op):
            yield from (replaced(node, op=OPERATORS[type(op)]()), ast.Pass())
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            yield operand
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Name(name, ast.Load()) if name in TWINS:
            yield ast.Name(TWINS[name], ast.Load())
        case ast.Call(ast.Name(name), [argument]) if name in UNWRAPPED:
            yield argument
        case ast.Call(ast.Attribute(owner, "only")) if field != "statement":
            yield owner
        case ast.Expr(ast.Call()) | ast.Raise() | ast.Continue() | ast.Assign([ast.Subscript()]):
            yield ast.Pass()
    if field in ("test", "ifs"):
        yield from (ast.Constant(True), ast.Constant(False))


def last_name(node):
    return getattr(node, "attr", getattr(node, "id", ""))


def is_charge(node):
    """Whether a statement only counts steps."""
    match node:
        case ast.Expr(ast.Call(function)):
            return last_name(function).startswith("spend")
        case ast.FunctionDef(name):
            return name.startswith("spend_") or name.endswith(("length", "steps"))
        case ast.Assign([target]) | ast.AugAssign(target):
            return last_name(target).endswith(("length", "steps"))
        case ast.If(body=body, orelse=[]) | ast.For(body=body):
            return all(map(is_charge, body))
    return False


def places(node):
    """(holder, key, field, child) for each child that is open to mutation."""
    called = last_name(node.func) if isinstance(node, ast.Call) else ""
    if isinstance(node, ast.Assert) or called in ("field", "lru_cache"):
        return
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list"):
            continue
        if isinstance(value, ast.AST):
            yield node, field, "statement" if isinstance(node, ast.Expr) else field, value
        elif isinstance(value, list):
            children = value[: WORDING.get(called)] if field == "args" else value
            for k, child in enumerate(children):
                if isinstance(child, ast.AST) and not is_charge(child):
                    yield value, k, field, child


def brief(node, most=70):
    text = " ".join(ast.unparse(node).split())
    return text if len(text) <= most else text[: most - 22] + " … " + text[-19:]


def mutants(module, source):
    """Every mutant of `source`."""
    tree, seen = ast.parse(source), Counter()

    def walk(parent, scope, start):
        for holder, key, field, node in places(parent):
            inside = start is not None or (isinstance(parent, ast.FunctionDef) and field == "body")
            first = node.lineno if inside and isinstance(node, ast.stmt) else start
            for variant in variants(node, field):
                leaf = isinstance(node, ast.Constant | ast.Name)
                context = f" in {brief(parent, 50)}" if leaf and not isinstance(parent, ast.arguments) else ""
                name = f"{scope}: {brief(node)} → {brief(variant)}{context}"
                seen[name] += 1
                lines = range(first, node.end_lineno + 1) if first else range(0)
                yield Mutant(name + f" #{seen[name]}" * (seen[name] > 1), lines, tree, holder, key, variant)
            named = isinstance(node, ast.FunctionDef | ast.ClassDef)
            yield from walk(node, f"{scope}.{node.name}" if named else scope, first)

    return list(walk(tree, module, None))
