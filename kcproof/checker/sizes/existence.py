"""Checking that a model is defined at every size: each entry is in its index set, and no divisor is 0."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..budget import spend
from ..families.grammar import REFERENCES
from ..families.printing import text
from ..families.syntax import (
    Check,
    Constraint,
    Domain,
    Expression,
    Objective,
    Parameter,
    SetDeclaration,
    Statement,
    Variable,
)
from ..reading import Rejected
from .forms import ONE, ZERO, Form, applied, compared, either, fresh, negation, of
from .lowering import Indices
from .setting import Setting

ARITHMETIC = (
    *("+", "neg", "*", "/", "^", "div", "mod", "less", "min", "max", "abs"),
    *("floor", "ceil", "round", "trunc", "sum", "prod", "min over", "max over", "range"),
)


@dataclass
class Existence:
    """Walks a model's expressions, and rejects one that may be undefined.

    Each method takes the `indices` in scope, and the condition under which the expression is `reached`. If
    `noting` is set, two faults are recorded and not ruled out: a `min` or `max` that may be over an empty set
    (`extrema`), and an element that is used as a number but may be a string (`elements`).
    """

    setting: Setting
    noting: bool = False
    extrema: dict[str, None] = field(default_factory=dict)
    elements: dict[str, None] = field(default_factory=dict)

    def statement(self, statement: Statement) -> None:
        try:
            self.declaration(statement)
        except Rejected as error:
            raise Rejected(
                f"in {'a check' if isinstance(statement, Check) else statement.name}, {error}"
            ) from None

    def declaration(self, statement: Statement) -> None:
        if isinstance(statement, Objective):
            self.numbers([statement.value], {}, ONE)
            return
        indices, reached = self.domain(statement.over, {}, ONE)
        if isinstance(statement, Check):
            self.expression(statement.holds, indices, reached)
        elif isinstance(statement, Constraint):
            self.numbers(sides(statement.holds), indices, reached)
        elif isinstance(statement, Variable):
            self.numbers(filter(None, (statement.lower, statement.upper)), indices, reached)
        else:
            given = (
                statement.within if isinstance(statement, SetDeclaration) else [e for _, e in statement.meets]
            )
            for expression in filter(None, (*given, statement.definition)):
                self.expression(expression, indices, reached)
            if isinstance(statement, Parameter) and statement.type != "symbolic":
                self.note_strings(filter(None, [statement.definition]), indices, reached)

    def domain(self, domain: Domain, indices: Indices, reached: Form) -> tuple[Indices, Form]:
        """The indices within the domain, and the condition under which its body is reached."""
        lowering = self.setting.lowering
        for entry in domain.entries:
            for expression in (entry.set, *entry.slots):
                self.expression(expression, indices, reached)
            _, indices, inside = lowering.walk(Domain((entry,)), indices)
            reached *= inside
        if domain.condition is not None:
            self.expression(domain.condition, indices, reached)
            reached *= lowering.truth(domain.condition, indices)
        return indices, reached

    def numbers(self, values: Iterable[Expression], indices: Indices, reached: Form) -> None:
        for value in values:
            self.expression(value, indices, reached)
            self.note_strings([value], indices, reached)

    def expression(self, expression: Expression, indices: Indices, reached: Form) -> None:
        spend(8)
        lowering, op, args = self.setting.lowering, expression.op, expression.args
        if self.noting and op in ("min over", "max over"):
            self.note_extremum(expression, indices, reached)
        if expression.domain is not None:
            indices, reached = self.domain(expression.domain, indices, reached)
        if op == "if":
            self.expression(args[0], indices, reached)
            holds = lowering.truth(args[0], indices)
            for branch, taken in zip(args[1:], (holds, negation(holds))):
                self.expression(branch, indices, reached * taken)
            return
        for arg in args:
            self.expression(arg, indices, reached)
            if op in ("and", "or"):  # an operand is evaluated only if those before it do not decide
                holds = lowering.truth(arg, indices)
                reached *= holds if op == "and" else negation(holds)
        if op in ARITHMETIC:
            self.note_strings(args, indices, reached)
        self.operation(expression, indices, reached)

    def operation(self, expression: Expression, indices: Indices, reached: Form) -> None:
        """Reject unless the operands suit the operator: subscripts in range, no 0 divisor, whole exponent."""
        lowering, op = self.setting.lowering, expression.op
        if op not in (*REFERENCES, "/", "div", "^"):
            return
        args = lowering.values(expression.args, indices)
        if op in REFERENCES:
            declaration = lowering.declared[expression.name]
            assert not isinstance(declaration, Objective)
            needed = lowering.bind(declaration.over, args, {})[1]
            fault = "may lie outside its index set; add a test or a check that rules that out"
        elif op == "^":
            nonzero = either(compared(args[0], "!=", ZERO), compared(args[1], ">", ZERO))
            needed = applied("integral", "", args[1]) * nonzero
            fault = "needs an exponent that is declared whole, and that is positive if the base may be 0"
        else:
            needed = compared(args[1], "!=", ZERO)
            fault = (
                f"may divide by 0; assume that {text(expression.args[1])} is positive, or multiply through"
            )
        if not self.setting.implies(
            reached, needed, [*indices.values(), *(args if op in REFERENCES else ())]
        ):
            raise Rejected(f"{text(expression)} {fault}")

    def note_extremum(self, extremum: Expression, indices: Indices, reached: Form) -> None:
        true = Expression("=", (Expression("number"), Expression("number")))
        nonempty = self.setting.lowering.truth(Expression("exists", (true,), domain=extremum.domain), indices)
        if not self.setting.implies(reached, nonempty):
            self.extrema[text(extremum)] = None

    def note_strings(self, values: Iterable[Expression], indices: Indices, reached: Form) -> None:
        """These values are used as numbers: reject a string, and note an element that may be one."""
        lowering = self.setting.lowering
        for value in values:
            if value.op == "text":
                raise Rejected(f"the string {text(value)} is used as a number")
            declaration = lowering.declared.get(value.name) if value.op == "param" else None
            if value.op == "if":
                self.note_strings(value.args[1:], indices, reached)
            elif value.op == "index" or (
                isinstance(declaration, Parameter) and declaration.type == "symbolic"
            ):
                is_whole = applied("integral", "", lowering.value(value, indices))
                if self.noting and not self.setting.implies(reached, is_whole):
                    self.elements[text(value)] = None

    def same_index_sets(self) -> None:
        """Reject unless each name that the two models share has the same index set in both."""
        setting = self.setting
        for name, outer in setting.outer.declared.items():
            inner = setting.inner.declared.get(name)
            if inner is None or isinstance(inner, Objective) or isinstance(outer, Objective):
                continue
            at = list(map(of, fresh(inner.over.dimension)))
            same = outer.over.dimension == len(at)
            if same and inner.over != outer.over:
                first, second = (setting.lowering.bind(each.over, at, {})[1] for each in (inner, outer))
                same = setting.implies(first, second, at) and setting.implies(second, first, at)
            if not same:
                raise Rejected(
                    f"{name} may have different index sets in the two models; declare it alike in both"
                )


def sides(constraint: Expression) -> Iterable[Expression]:
    """The values in a row. All of them are evaluated, whatever joins its comparisons."""
    if constraint.op == "==>":
        return [constraint.args[0], *sides(constraint.args[2])]
    if constraint.op in ("and", "or"):
        return [side for arg in constraint.args for side in sides(arg)]
    return constraint.args
