"""A proposition about one or two indexed models, for all values of whatever has no data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..context import Context
from ..digests import Digest, Text
from ..families.data import Data, number_text, read_data
from ..families.expansion import Choice, Expansion, OpenChoice, expand, expansions
from ..families.grammar import read_model
from ..families.instances import read_point
from ..families.printing import data_lines, model_lines
from ..families.syntax import Constraint, IndexedModel, Parameter, Proposition, SetDeclaration, Variable
from ..reading import Node, Rejected, quote

MODELS = {"valid": 1, "facet": 1, "ideal": 1, "inside": 2, "equal": 2, "optimum": 2}


@dataclass(frozen=True)
class Example:
    """Further `data` that meet the assumptions. If `has_point`, the first model is feasible on them."""

    data: Data
    has_point: bool


class Disproof:
    """The base of the records that show a family's proposition to be false."""


@dataclass(frozen=True)
class Family:
    models: tuple[IndexedModel, ...]
    data: Data
    proposition: Proposition
    example: Example | None = None

    @property
    def roles(self) -> tuple[str, ...]:
        return ("model",) if len(self.models) == 1 else ("A", "B")

    def read_more_data(self, node: Node) -> Data:
        return read_data(node, self.models, self.data)

    def expansions(self, more: Data) -> Iterator[tuple[Choice, Expansion]]:
        """The family expanded on its data and `more`, once for each choice of open subsets and elements."""
        return expansions(self.models, self.proposition, {**self.data, **more})

    def instance(self, node: Node) -> tuple[Data, Expansion]:
        """Read data that complete the family's and meet its assumptions. Returns them and the expansion."""
        more = self.read_more_data(node)
        data = {**self.data, **more}
        for name in (name for model in self.models for name in model.inputs):
            node.require(name in data, f"{quote(name)} has no data")
        try:
            return more, expand(self.models, self.proposition, data, {})
        except (Rejected, OpenChoice) as error:
            node.reject(str(error))

    def texts(self, more: Data) -> dict[str, Text]:
        """The models, data and proposition as text for digests, by role. `more` is added to the data."""
        things = {role: Text(tuple(model_lines(model))) for role, model in zip(self.roles, self.models)}
        if self.data or more:
            things["data"] = Text(tuple(sorted(data_lines({**self.data, **more}))))
        claim = self.proposition
        numbers = f"{number_text(claim.scale)} {number_text(claim.shift)}"
        names = (*sorted(claim.rows), *sorted(claim.keep))
        things["proposition"] = Text((f"{claim.kind} {claim.integer} {numbers}", *names))
        return things

    def about(self, context: Context, more: Data) -> tuple[Digest, ...]:
        return tuple(context.about(role, thing) for role, thing in self.texts(more).items())


def read(node: Node) -> Family:
    node.only("kind", "models", "data", "proposition", "example")
    kind = node["proposition"]["kind"].choice(*MODELS)
    models = tuple(map(read_model, node["models"].items(MODELS[kind])))
    require_shared_inputs(node["models"], models[0], models[-1])
    proposition = read_proposition(node["proposition"], kind, models)
    family = Family(models, read_data(node["data"], models, {}), proposition)
    return replace(family, example=read_example(node["example"], family)) if "example" in node else family


def require_shared_inputs(node: Node, first: IndexedModel, second: IndexedModel) -> None:
    """Reject unless an input of one model that the other also declares is the same kind of input there."""
    for one, other in ((first, second), (second, first)):
        for name, declaration in one.inputs.items():
            stem, bracket, _ = name.partition("[")
            clash = bool(bracket) and stem in other.inputs and other.inputs[stem].over.dimension > 0
            node.require(not clash, f"{quote(name)} is a name in one model, and may be an entry in the other")
            twin = other.declared.get(name)
            if isinstance(twin, SetDeclaration | Parameter):
                same = twin.definition is None and shape_of(twin) == shape_of(declaration)
                node.require(same, f"the models declare {quote(name)} in different ways")


def shape_of(declaration: SetDeclaration | Parameter) -> tuple[int, int | None]:
    """The number of subscripts of a declaration and, for a set, the dimension of its members."""
    places = declaration.dimension if isinstance(declaration, SetDeclaration) else None
    return declaration.over.dimension, places


def read_proposition(node: Node, kind: str, models: tuple[IndexedModel, ...]) -> Proposition:
    if kind in ("valid", "facet"):
        rows = read_names(node.only("kind", "rows")["rows"], Constraint, models)
        return Proposition(kind, True, rows=rows)
    if kind in ("inside", "equal"):
        keep = read_names(node.only("kind", "keep", "integer")["keep"], Variable, models)
        proposition = Proposition(kind, node["integer"].flag(), keep=keep)
    elif kind == "optimum":
        scale = node.only("kind", "scale", "shift")["scale"].number()
        node["scale"].require(scale > 0, "it must be positive")
        proposition = Proposition(kind, True, scale=scale, shift=node["shift"].number())
    else:
        node.only("kind")
        proposition = Proposition(kind, False)
    if not proposition.integer:
        node.require(not any(map(has_logic, models)), "a model with `or` or `==>` has no relaxation")
    return proposition


def read_names(node: Node, kind: type, models: tuple[IndexedModel, ...]) -> tuple[str, ...]:
    """Some names that every model declares as this kind of thing."""
    names = tuple(entry.text() for entry in node.items())
    node.require(0 < len(names) == len(set(names)), "expected some names, each once")
    for name in names:
        declared = all(isinstance(model.declared.get(name), kind) for model in models)
        node.require(declared, f"{quote(name)} is not declared as a {kind.__name__.lower()}")
    return names


def has_logic(model: IndexedModel) -> bool:
    pending = [each.holds for each in model.statements if isinstance(each, Constraint)]
    while pending:
        constraint = pending.pop()
        if constraint.op in ("or", "==>"):
            return True
        if constraint.op == "and":
            pending += constraint.args
    return False


def read_example(node: Node, family: Family) -> Example:
    node.only("data", "point")
    more, expansion = family.instance(node["data"])
    if "point" in node:
        read_point(node["point"], expansion.models[0], family.proposition)
    return Example(more, "point" in node)
