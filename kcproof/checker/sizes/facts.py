"""Reading a fact: something that holds at every point of the inner model, cited at some subscripts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..budget import spend
from ..families.grammar import Scope, read_condition, read_value
from ..families.syntax import Check, Constraint, Domain, Expression, Parameter, Variable
from ..reading import Node, quote
from .assertions import RELATIONS, Assertion, attributes, bounds, build, is_true, minus, number, where
from .setting import Setting

KINDS = (
    *("row", "lower", "upper", "check", "param", "step", "least", "attained", "denial"),
    *("test", "square", "above", "below", "inverse", "rounded", "truth"),
)


@dataclass(frozen=True)
class Fact:
    """A cited fact: the `assertion` at the member `at` of its domain. Outside the domain, its slack is 0.

    If `whole` is set, the fact needs that expression to be an integer. `kind` and `name` give its source.
    """

    kind: str
    assertion: Assertion
    at: tuple[Expression, ...] = ()
    name: str = ""
    whole: Expression | None = None


@dataclass
class Sources:
    """What a term may cite. It may not cite `claimed` rows. `denial` negates the current case's claim."""

    setting: Setting
    claimed: tuple[str, ...]
    steps: list[Assertion] = field(default_factory=list)
    choices: dict[str, dict[str, Assertion]] = field(default_factory=dict)
    denial: Fact | None = None


def kind_of(node: Node, kinds: Sequence[str]) -> str:
    """The first of these fields that the object has."""
    kind = next((kind for kind in kinds if kind in node), None)
    if kind is None:
        node.reject(f"expected one of the fields {', '.join(kinds)}")
    return kind


def read_fact(node: Node, scope: Scope, sources: Sources) -> Fact:
    scope = scope.deeper(node)
    kind = kind_of(node, KINDS)
    given = node[kind]
    if kind == "denial":
        node.only(kind)
        if not given.flag() or sources.denial is None:
            node.reject("a case that proves both sides of an equation has no denial; give it a `side`")
        return sources.denial
    if kind in ("rounded", "truth"):
        node.only(kind)
        return derived(given, kind, read_fact(given, scope, sources))
    if kind in ("test", "square", "inverse"):
        node.only(kind)
        return Fact(kind, evident(given, kind, scope))
    if kind in ("above", "below"):
        node.only(kind, "at")
        name, assertion = "", defining(given, kind, read_value(given, scope))
    else:
        name, assertion = cited(node, kind, sources)
    subscripts = assertion.over.dimension
    at = node["at"].items(subscripts) if subscripts or "at" in node else []
    return Fact(kind, assertion, tuple(read_value(each, scope) for each in at), name)


def cited(node: Node, kind: str, sources: Sources) -> tuple[str, Assertion]:
    """A statement of a model, a definition or an earlier step, and its name."""
    given = node[kind]
    if kind == "step":
        node.only(kind, "at")
        given.require(bool(sources.steps), "there is no earlier step")
        position = given.index(len(sources.steps))
        return str(position), sources.steps[position]
    if kind in ("least", "attained"):
        node.only(kind, "at")
        given.require(given.text() in sources.choices, f"{quote(given.text())} is not defined as `least`")
        return given.text(), sources.choices[given.text()][kind]
    node.only(kind, "at", "part", *(["outer"] if kind in ("check", "param") else []))
    name, options = parts_of(given, kind, "outer" in node and node["outer"].flag(), sources)
    given.require(bool(options), f"{quote(name)} has no such bound")
    return name, options[node["part"].index(len(options)) if "part" in node else 0]


def parts_of(given: Node, kind: str, outer: bool, sources: Sources) -> tuple[str, list[Assertion]]:
    setting = sources.setting
    model = setting.outer if outer else setting.inner
    if kind == "check":
        spend(len(model.statements) // 8)
        checks = [each for each in model.statements if isinstance(each, Check)]
        given.require(bool(checks), "the model has no check")
        return "", setting.parts(checks[given.index(len(checks))])
    name = given.text()
    declaration = model.declared.get(setting.outer_names.get(name, "") if outer else name)
    if kind == "row" and isinstance(declaration, Constraint):
        given.require(name not in sources.claimed, f"{quote(name)} is claimed; cite the step that proves it")
        return name, setting.parts(declaration)
    if kind == "param" and isinstance(declaration, Parameter):
        return name, attributes(declaration)
    if kind in ("lower", "upper") and isinstance(declaration, Variable):
        return name, bounds(declaration, kind)
    thing = {"row": "row", "param": "parameter"}.get(kind, "variable")
    given.reject(f"the {'outer' if outer else 'inner'} model has no {thing} {quote(name)}")


def derived(node: Node, kind: str, fact: Fact) -> Fact:
    """The fact that the rule `rounded` or `truth` derives from another fact."""
    over, holds, slack = fact.assertion.over, fact.assertion.holds, fact.assertion.slack
    if kind == "truth":
        return replace(fact, assertion=is_true(over, holds))
    node.require(fact.assertion.is_strict, "only a strict fact can be rounded")
    left, right = holds.args
    moved = minus(right, number(1)) if holds.op == "<" else build("+", right, number(1))
    return replace(fact, assertion=Assertion(over, build(f"{holds.op}=", left, moved)), whole=slack)


def read_comparison(node: Node, scope: Scope) -> Expression:
    comparison = read_condition(node, scope)
    node.require(comparison.op in RELATIONS, "expected a comparison other than !=")
    return comparison


def evident(node: Node, kind: str, scope: Scope) -> Assertion:
    """A fact that needs no source: a test where it holds, a square ≥ 0, or b × (1/b) = 1 where b ≠ 0."""
    if kind == "test":
        comparison = read_comparison(node, scope)
        return Assertion(where(comparison), comparison)
    value = read_value(node, scope)
    if kind == "square":
        return Assertion(Domain(), build(">=", build("^", value, number(2)), number(0)))
    product = build("*", value, build("/", number(1), value))
    return Assertion(where(build("!=", value, number(0))), build("=", product, number(1)))


def defining(node: Node, kind: str, value: Expression) -> Assertion:
    """The bound `above` or `below` a floor or a ceiling, a minimum or a maximum."""
    if value.domain is not None and (kind, value.op) in (("above", "min over"), ("below", "max over")):
        return Assertion(value.domain, build("<=" if kind == "above" else ">=", value, value.args[0]))
    node.require(value.op in ("floor", "ceil"), f"no bound {kind} this is known")
    (top,), unit, over = value.args, number(1), Domain()
    rounded = value
    if top.op == "/":
        top, unit = top.args
        rounded, over = build("*", unit, value), where(build(">", unit, number(0)))
    relation, limit = {
        ("floor", "above"): ("<=", top),
        ("floor", "below"): (">", minus(top, unit)),
        ("ceil", "above"): ("<", build("+", top, unit)),
        ("ceil", "below"): (">=", top),
    }[value.op, kind]
    return Assertion(over, build(relation, rounded, limit))
