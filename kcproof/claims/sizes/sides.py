"""One direction of a proposition: the model that a proof starts from, and the goals that it must reach."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from kcproof.claims.sizes.expressions import TRUE, minus, product_of, rewritten
from kcproof.claims.sizes.facts import FactMaker, Part
from kcproof.formats.mathprog.syntax import Tree
from kcproof.model.numbers import rational

PRIME = "'"  # ends the name of whatever the outer model has for itself, so that it cannot clash


@dataclass(frozen=True)
class Side:
    """One direction to prove: each point of `inner` meets the `claimed` rows, or extends to `outer`."""

    inner: list[Tree]
    integer: bool
    claimed: Sequence[str] = ()
    outer: list[Tree] = field(default_factory=list)
    objective: Tree | None = None
    """The comparison that says that the outer objective is no worse."""

    @property
    def statements(self) -> list[Tree]:
        """All declarations. Of two with one name, the later counts."""
        return [each for each in self.outer if each["kind"] in ("set", "param", "var")] + self.inner

    @property
    def unmapped(self) -> list[Tree]:
        """The variables of the outer model that have no value yet."""
        return [s for s in self.outer if s["kind"] == "var" and s["name"].endswith(PRIME) and "is" not in s]

    def with_map(self, name: str, value: Tree, over: Tree | None) -> "Side":
        """The side in which an outer variable has a value. `over` names its subscripts."""
        mapped = {"is": value, "map": over}
        return replace(self, outer=[s | mapped if s.get("name") == name else s for s in self.outer])

    def assumptions(self, facts: FactMaker) -> Iterator[Part]:
        """What both models assume of the data."""
        for model, mark in ((self.inner, {}), (self.outer, {"outer": True})):
            checks = [each for each in model if each["kind"] == "check"]
            for k, check in enumerate(checks):
                if not (mark and check in self.inner):
                    yield from facts.parts(check, {"check": k} | mark)
            for each in model:
                if each["kind"] == "param" and not (mark and each in self.inner):
                    yield from facts.parts(each, {"param": each["name"].removesuffix(PRIME)} | mark)

    def premises(self, facts: FactMaker) -> Iterator[Part]:
        """The bounds and rows of the inner model."""
        return _requirements([s for s in self.inner if s.get("name") not in self.claimed], facts)

    def goals(self, facts: FactMaker) -> Iterator[Part]:
        """The inequalities that the proof must show."""
        yield from _requirements([s for s in self.inner if s.get("name") in self.claimed] + self.outer, facts)
        if self.objective:
            yield Part({"objective": True}, (), None, TRUE, self.objective)

    def whole_goals(self, facts: FactMaker) -> Iterator[Part]:
        """The goals that each marked outer variable is an integer, if the marks count."""
        for each in self.outer if self.integer else ():
            if each["kind"] == "var" and each["type"] != "real":
                binding, value = facts.lowering.sets.any_entry(each)
                reference = {"whole": each["name"].removesuffix(PRIME)}
                yield Part.over(binding, [">=", ["floor", value], value], reference)


def _requirements(statements: list[Tree], facts: FactMaker) -> Iterator[Part]:
    for each in statements:
        for kind in {"var": ("lower", "upper"), "row": ("row",)}.get(each["kind"], ()):
            yield from facts.parts(each, {kind: each["name"].removesuffix(PRIME)})


def sides_of(subject: dict[str, Any]) -> list[Side]:
    """One side for `valid` and `inside`, and two for `equal` and `optimum`."""
    proposition, models = subject["proposition"], subject["models"]
    if proposition["kind"] == "valid":
        return [Side(models[0], True, proposition["rows"])]
    sides: list[Side] = []
    for inner, outer in [models, models[::-1]][: 1 if proposition["kind"] == "inside" else 2]:
        own = _primed(outer, inner, proposition.get("keep", ()))
        objective = (
            _no_worse(inner, own, not sides, proposition) if proposition["kind"] == "optimum" else None
        )
        sides.append(Side(inner, proposition.get("integer", True), outer=own, objective=objective))
    return sides


def _primed(outer: list[Tree], inner: list[Tree], keep: Sequence[str]) -> list[Tree]:
    """The outer model, with a prime on each variable that is not kept and on each definition that differs."""
    twins = {each["name"]: each for each in inner if "name" in each}
    primed: set[str] = set()

    def rename(tree: Tree) -> Tree:
        is_name = tree[0] in ("set", "param", "var") and tree[1] in primed
        return [tree[0], tree[1] + PRIME, *tree[2:]] if is_name else tree

    statements = []
    for given in outer:
        each, name = rewritten(given, rename), given.get("name")
        differs = "is" in each and each["kind"] != "objective" and twins.get(name, each) != each
        if differs or (each["kind"] == "var" and name not in keep):
            primed.add(name)
            each["name"] += PRIME
        statements.append(each)
    return statements


def _no_worse(inner: list[Tree], outer: list[Tree], forward: bool, proposition: dict[str, Any]) -> Tree:
    """The outer objective against the inner one, in the units of the second model."""
    nothing = {"sense": "min", "is": "0"}
    given, reached = (
        next((s for s in model if s["kind"] == "objective"), nothing) for model in (inner, outer)
    )
    first, second = (given, reached) if forward else (reached, given)
    scale = rational(proposition["scale"]) * (1 if first["sense"] == second["sense"] else -1)
    converted = ["+", product_of([str(scale), first["is"]]), proposition["shift"]]
    excess = minus(second["is"], converted)
    return ["<=" if forward == (second["sense"] == "min") else ">=", excess, "0"]
