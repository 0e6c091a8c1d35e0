"""Reading a proof: its definitions, its map, and its steps. What passes has a step for every goal."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..families.grammar import (
    PLAIN_NAME,
    Scope,
    read_condition,
    read_domain,
    read_name,
    read_statement,
    read_value,
)
from ..families.syntax import (
    Constraint,
    Domain,
    Expression,
    IndexedModel,
    Objective,
    Parameter,
    SetDeclaration,
    Variable,
)
from ..reading import Node, quote
from ..subjects.family import Family
from .assertions import (
    NEGATED,
    Assertion,
    bounds,
    build,
    entry_of,
    is_true,
    nested,
    number,
    reindexed,
    where,
    with_slots,
)
from .facts import Fact, Sources, kind_of, read_comparison, read_fact
from .forms import ONE, ZERO, applied, compared, is_whole
from .lowering import Subset, power
from .setting import Setting, is_recurrence, setting_of
from .sums import summed


@dataclass(frozen=True)
class Least:
    """A definition: the parameters `names` form a member of `among`, if any, that minimises `by`."""

    names: tuple[str, ...]
    over: Domain
    among: Domain
    by: Expression


Definition = SetDeclaration | Parameter | Least | Subset


@dataclass(frozen=True)
class Goal:
    """What a step must prove: a `part` of a `row` or a `lower` or `upper` bound, `whole`, or `objective`."""

    kind: str
    name: str = ""
    part: int = 0


@dataclass(frozen=True)
class Term:
    """The sum, over a domain, of `by` times the slacks of the `facts`."""

    over: Domain
    by: Expression
    facts: tuple[Fact, ...]


@dataclass(frozen=True)
class Case:
    """Under the `condition`, `scale` × (the slack of `shown`, or −1 if `absurd`) is the sum of `terms`."""

    condition: Expression | None
    shown: Assertion
    scale: tuple[Fact, ...]
    absurd: bool
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Step:
    """A step, which proves `assertion` at a generic member with these `indices`. A lemma has no `goal`."""

    goal: Goal | None
    assertion: Assertion
    indices: tuple[str, ...]
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Proof:
    """A proof of one inclusion. Each of `images` is an outer variable, defined by its value in the map."""

    setting: Setting
    definitions: tuple[Definition, ...]
    images: tuple[Parameter, ...]
    steps: tuple[Step, ...]


def read_proof(node: Node, family: Family, direction: int) -> Proof:
    node.only("define", "map", "steps")
    setting = setting_of(family, direction)
    sources = Sources(setting, family.proposition.rows)
    free = {
        name: each
        for name, each in setting.outer.declared.items()
        if isinstance(each, Variable) and name not in setting.inner.declared
    }
    # An outer variable cannot be used before the map is complete, and its name cannot be taken.
    reserved = {name: Constraint(name, Domain(), number(0)) for name in free}
    scope = Scope({**setting.lowering.declared, **reserved}, unrestricted=True)
    definitions = [read_definition(each, scope, sources) for each in optional_items(node, "define")]
    images = read_map(node, free, scope, setting)
    scope.declared.update(free)

    goals = dict(goals_of(family, setting, direction))
    steps = []
    for each in node["steps"].items():
        steps.append(read_step(each, goals, scope, sources))
        sources.steps.append(steps[-1].assertion)
    proved = {step.goal for step in steps}
    for goal, assertion in goals.items():
        if goal not in proved and not (goal.kind == "whole" and is_visibly_whole(assertion, setting)):
            node["steps"].reject(f"no step proves the goal {goal.kind} {goal.name}, part {goal.part}")
    return Proof(setting, tuple(definitions), images, tuple(steps))


def optional_items(node: Node, name: str) -> list[Node]:
    return node[name].items() if name in node else []


def read_over(node: Node, scope: Scope) -> tuple[Domain, Scope]:
    """The optional `over`, restricted by the optional `if`, and the scope within it."""
    over, scope = read_domain(node["over"], scope) if "over" in node else (Domain(), scope)
    return nested(over, where(read_condition(node["if"], scope) if "if" in node else None)), scope


def read_indices(node: Node, count: int, scope: Scope) -> tuple[tuple[str, ...], Scope]:
    names = []
    for each in node.items(count):
        names.append(read_name(each, scope, PLAIN_NAME))
        scope = replace(scope, indices=scope.indices | {names[-1]})
    return tuple(names), scope


# Definitions and maps


def read_definition(node: Node, scope: Scope, sources: Sources) -> Definition:
    """Read a definition, and add what it defines to the scope and to the setting."""
    kind = node["kind"].choice("set", "param", "least", "subset")
    definition: Definition
    declarations: list[SetDeclaration | Parameter]
    if kind == "least":
        definition = read_least(node, scope, sources)
        declarations = [Parameter(name, definition.over, "symbolic", (), None) for name in definition.names]
    elif kind == "subset":
        definition = read_subset(node, scope, sources.setting)
        declarations = [Parameter(definition.name, definition.over, "integer", (), None)]
    else:
        node.only("kind", "name", "over", "is", "dimension" if kind == "set" else "type")
        node["name"].spelling(PLAIN_NAME, "a name")
        node.require("is" in node, "the field 'is' is missing")
        statement = read_statement(node, scope)
        assert isinstance(statement, SetDeclaration | Parameter)
        if isinstance(statement, Parameter):
            node["type"].choice("real")
            node.require(not is_recurrence(statement), "a definition cannot use itself")
        definition, declarations = statement, [statement]
    for declaration in declarations:
        scope.declared[declaration.name] = sources.setting.lowering.declared[declaration.name] = declaration
    return definition


def read_least(node: Node, scope: Scope, sources: Sources) -> Least:
    node.only("kind", "names", "over", "among", "by")
    over, within = read_over(node, scope)
    among, inner = read_domain(node["among"], within)
    names, _ = read_indices(node["names"], among.dimension, inner)
    least = Least(names, over, among, read_value(node["by"], inner))

    domain, at = with_slots(nested(over, among))
    subscripts = at[: over.dimension]
    chosen = tuple(Expression("param", subscripts, name) for name in names)
    measure = Parameter(f"by {names[0]}", domain, "real", (), least.by)  # no model can spell this name
    sources.setting.lowering.declared[measure.name] = measure
    is_member = build("in", build("tuple", *chosen), Expression("domain", domain=among))
    is_least = build("<=", Expression("param", subscripts + chosen, measure.name), least.by)
    at_chosen = is_least.args[0]
    if least.by.op == "neg":
        at_chosen, extremum = build("neg", at_chosen), Expression("max over", least.by.args, domain=among)
    else:
        extremum = Expression("min over", (least.by,), domain=among)
    sources.choices[names[0]] = {
        "least": is_true(domain, is_member if least.by.op == "number" else build("and", is_member, is_least)),
        "attained": Assertion(nested(with_slots(over)[0], where(is_member)), build("=", at_chosen, extremum)),
    }
    return least


def read_subset(node: Node, scope: Scope, setting: Setting) -> Subset:
    node.only("kind", "name", "over", "bits", "index", "if")
    over, inner = read_domain(node["over"], scope) if "over" in node else (Domain(), scope)
    name, index = (read_name(node[field], inner, PLAIN_NAME) for field in ("name", "index"))
    condition = read_condition(node["if"], replace(inner, indices=inner.indices | {index}))
    subset = Subset(name, over, read_value(node["bits"], scope), index, condition)
    bits = setting.lowering.value(subset.bits, {})
    natural = applied("integral", "", bits) * compared(bits, ">=", ZERO)
    node["bits"].require(setting.implies(ONE, natural), "it is not shown to be a whole number >= 0")
    setting.lowering.subsets[name] = subset
    setting.background.bounds[name] = [(">=", ZERO), ("<=", power(ONE + ONE, bits) - ONE)]
    return subset


def read_map(node: Node, free: dict[str, Variable], scope: Scope, setting: Setting) -> tuple[Parameter, ...]:
    """A value for each of the `free` variables, which then stands for it."""
    images: dict[str, Parameter] = {}
    for entry in optional_items(node, "map"):
        given = entry.only("var", "indices", "is")["var"].text()
        name = setting.outer_names.get(given, "")
        entry.require(name in free, f"{quote(given)} is not an outer variable that needs a value")
        entry.require(name not in images, f"{quote(given)} has a value already")
        names, inner = read_indices(entry["indices"], free[name].over.dimension, scope)
        images[name] = Parameter(
            name, reindexed(free[name].over, names), "real", (), read_value(entry["is"], inner)
        )
    for name in free:
        node.require(name in images, f"the map gives {quote(name)} no value")
    setting.lowering.declared.update(images)
    return tuple(images.values())


# Goals and steps


def goals_of(family: Family, setting: Setting, direction: int) -> Iterator[tuple[Goal, Assertion]]:
    proposition = family.proposition
    for name, renamed in setting.outer_names.items():
        declaration = setting.outer.declared[renamed]
        if isinstance(declaration, Constraint) and (proposition.kind != "valid" or name in proposition.rows):
            yield from ((Goal("row", name, k), part) for k, part in enumerate(setting.parts(declaration)))
        if isinstance(declaration, Variable) and proposition.kind != "valid":
            for side in ("lower", "upper"):
                yield from ((Goal(side, name, k), part) for k, part in enumerate(bounds(declaration, side)))
            if proposition.integer and declaration.type != "real":
                over, entry = entry_of(declaration)
                yield Goal("whole", name), Assertion(over, build(">=", build("floor", entry), entry))
    if proposition.kind == "optimum":
        first, second = map(objective_of, (setting.inner, setting.outer)[:: -1 if direction else 1])
        scale = proposition.scale if first.maximize == second.maximize else -proposition.scale
        converted = build("+", build("*", number(scale), first.value), number(proposition.shift))
        outer, inner = (converted, second.value) if direction else (second.value, converted)
        yield Goal("objective"), Assertion(Domain(), build(">=" if second.maximize else "<=", outer, inner))


def objective_of(model: IndexedModel) -> Objective:
    stated = (each for each in model.statements if isinstance(each, Objective))
    return next(stated, Objective("", False, number(0)))


def is_visibly_whole(goal: Assertion, setting: Setting) -> bool:
    _, indices, inside = setting.lowering.walk(goal.over, {})
    return is_whole(
        summed((), setting.assumed * inside * setting.lowering.value(goal.holds.args[1], indices))
    )


def read_step(node: Node, goals: dict[Goal, Assertion], scope: Scope, sources: Sources) -> Step:
    goal = None
    if "goal" in node:
        goal = read_goal(node.only("goal", "indices", "cases")["goal"])
        node["goal"].require(goal in goals, "there is no such goal")
        assertion = goals[goal]
        indices, scope = read_indices(node["indices"], assertion.over.dimension, scope)
    else:
        over, scope = read_over(node.only("lemma", "over", "if", "cases"), scope)
        node.require(all(entry.slots for entry in over.entries), "each entry of its domain needs slots")
        assertion = Assertion(over, read_comparison(node["lemma"], scope))
        indices = tuple(each.name for each in with_slots(over)[1])
    at = tuple(Expression("index", name=name) for name in indices)
    return Step(
        goal,
        assertion,
        indices,
        tuple(read_case(c, assertion, at, scope, sources) for c in node["cases"].items()),
    )


def read_goal(node: Node) -> Goal:
    kind = kind_of(node, ("row", "lower", "upper", "whole", "objective"))
    if kind == "objective":
        node.require(node.only(kind)[kind].flag(), "expected true")
        return Goal(kind)
    node.only(kind, "part")
    return Goal(kind, node[kind].text(), node["part"].index(1 << 32) if "part" in node else 0)


def read_case(
    node: Node, shown: Assertion, at: tuple[Expression, ...], scope: Scope, sources: Sources
) -> Case:
    node.only("if", "scale", "absurd", "terms", *(["side"] if shown.is_equation else []))
    if "side" in node:
        shown = shown.with_relation(node["side"].choice("<=", ">="))
    denial = None if shown.is_equation else Fact("denial", shown.with_relation(NEGATED[shown.holds.op]), at)
    sources = replace(sources, denial=denial)
    absurd = "absurd" in node and node["absurd"].flag()
    node.require(absurd or not shown.is_strict, "a strict lemma needs `absurd`")
    scale = tuple(read_fact(each, scope, sources) for each in optional_items(node, "scale"))
    node.require(all(fact.assertion.is_strict for fact in scale), "a fact of the scale is not strict")
    terms = tuple(
        read_term(each, scope, sources, shown.is_equation and not absurd) for each in node["terms"].items()
    )
    return Case(read_condition(node["if"], scope) if "if" in node else None, shown, scale, absurd, terms)


def read_term(node: Node, scope: Scope, sources: Sources, must_vanish: bool) -> Term:
    """A term that is ≥ 0, and that is 0 if it `must_vanish`."""
    over, scope = read_over(node.only("over", "if", "by", "facts"), scope)
    facts = tuple(read_fact(each, scope, sources) for each in node["facts"].items())
    if any(fact.assertion.is_equation for fact in facts):
        return Term(over, read_value(node["by"], scope), facts)
    node.require(not must_vanish, "it has no equation, so it proves only one side; give the case a `side`")
    return Term(over, number(node["by"].nonnegative()), facts)
