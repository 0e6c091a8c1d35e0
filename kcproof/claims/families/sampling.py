"""Data that meet a family's assumptions, drawn at a chosen size."""

from collections.abc import Sequence
from itertools import product
from random import Random
from typing import Any

from flint import fmpq

from kcproof.claims.families.values import ValueDrawer
from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.dependence import inputs, shaping_inputs
from kcproof.formats.mathprog.evaluation import Indices
from kcproof.formats.mathprog.expansion import Expander, Expansion, InadmissibleError, supersets
from kcproof.formats.mathprog.syntax import Data, Element, Member, Tree, expressions_in
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import LimitError, UndecidedError
from kcproof.model.numbers import ceil, floor, plain, ratio

MAX_CANDIDATES = 10_000
"""The most tuples from which the members of a set with no `within` are drawn."""

PLAIN_DRAWS = 100
"""In so many first draws, a set's numbers start at 1, which reads best."""


class Sampler:
    """Draws the data that the given `data` leave open: first sets and sizes, then the other parameters."""

    def __init__(self, models: Sequence[Sequence[Tree]], data: Data, deadline: Deadline = NEVER) -> None:
        self.data, self._deadline = data, deadline
        self.draws = 0
        self.open = {name: declaration for name, declaration in inputs(models).items() if name not in data}
        self.shaping = shaping_inputs(models) & self.open.keys()
        self.texts = sorted({tree[1] for tree in expressions_in([None, *models]) if tree[0] == "text"})
        self._declarations = [
            [each for each in model if each["kind"] in ("set", "param", "check")] for model in models
        ]

    @property
    def has_sizes(self) -> bool:
        """Whether `size` matters to `draw`."""
        return any(not supersets(self.open[name]) for name in self.shaping)

    def draw(self, size: int, random: Random) -> Data | None:
        """Sets have at most `size` members, and a parameter such as n is at most `size` above its bound.

        Returns None if this draw breaks an assumption. Raises UndefinedError if it has no meaning.
        """
        self.draws += 1
        drawn: Data = {name: {} for name in self.open}
        expansion = Expansion()
        try:
            for statements in self._declarations:
                _Drawer(statements, self, expansion, self._deadline, drawn, size, random).run()
        except (InadmissibleError, LimitError):
            return None
        values = ValueDrawer(expansion).draw(random)
        if values is None:
            return None
        for symbol, (name, at) in expansion.parameters.items():
            drawn[name][at] = values[symbol]
        return drawn

    def restricted(self, data: Data) -> Data | None:
        """These data, less the entries and members that a smaller set or size no longer has room for."""
        kept: Data = {name: {} for name in self.open}
        try:
            for statements in self._declarations:
                _Restrictor(statements, self.data, self._deadline, data, kept).run()
        except (UndefinedError, LimitError, UndecidedError):
            return None
        return kept


class _Restrictor(Expander):
    """Expands a model, and copies each entry that it needs from the data `old` to `kept`."""

    def __init__(
        self, statements: Sequence[Tree], given: Data, deadline: Deadline, old: Data, kept: Data
    ) -> None:
        super().__init__(statements, given, Expansion(), deadline)
        self._old, self._kept = old, kept

    def missing(self, declaration: Tree, at: Member, indices: Indices) -> Any:
        value = self._old.get(declaration["name"], {}).get(at)
        if value is None:
            raise InadmissibleError("an entry has no data")
        for superset in declaration.get("within", ()):
            value = [member for member in value if self.evaluator.contains(superset, member, indices)]
        return self._kept[declaration["name"]].setdefault(at, value)


class _Drawer(Expander):
    """Expands a model, and draws each set or size when it is first needed. Other entries stay symbols."""

    def __init__(
        self,
        statements: Sequence[Tree],
        sampler: Sampler,
        expansion: Expansion,
        deadline: Deadline,
        drawn: Data,
        size: int,
        random: Random,
    ) -> None:
        super().__init__(statements, sampler.data, expansion, deadline)
        self._sampler, self._drawn, self._size, self._random = sampler, drawn, size, random

    def missing(self, declaration: Tree, at: Member, indices: Indices) -> Any:
        name = declaration["name"]
        if name not in self._sampler.shaping:
            return super().missing(declaration, at, indices)
        if at not in self._drawn[name]:
            draw = self._members if declaration["kind"] == "set" else self._element
            self._drawn[name][at] = draw(declaration, indices)
        return self._drawn[name][at]

    def _count(self) -> int:
        return self._size if self._random.random() < 0.6 else self._random.randint(0, self._size)

    def _candidates(self, declaration: Tree, indices: Indices) -> list[Member]:
        first, *others = supersets(declaration)
        members = self.evaluator.members(first, indices)
        return [m for m in members if all(self.evaluator.contains(other, m, indices) for other in others)]

    def _members(self, declaration: Tree, indices: Indices) -> list[Member]:
        random = self._random
        if supersets(declaration):
            possible = self._candidates(declaration, indices)
        elif declaration["dimension"] == 1:
            return [(element,) for element in self._labels(self._count(), declaration["name"])]
        elif self._size ** declaration["dimension"] > MAX_CANDIDATES:
            raise InadmissibleError("too many candidates")
        else:
            possible = list(product(range(1, self._size + 1), repeat=declaration["dimension"]))
        chosen = set(random.sample(range(len(possible)), random.randint(0, len(possible))))
        return [member for k, member in enumerate(possible) if k in chosen]

    def _labels(self, count: int, name: str) -> list[Element]:
        """Labels for a set: mostly 1 to `count`; a model may need 0, a string it names, or disjoint sets."""
        chance, texts = self._random.random(), self._sampler.texts
        if texts and chance < 0.5:
            return [*texts, *range(1, count + 1)][:count]
        if self._sampler.draws <= PLAIN_DRAWS:
            chance = 0
        start = 1 if chance < 0.8 else 0 if chance < 0.9 else 10 * list(self._sampler.open).index(name) + 1
        return list(range(start, start + count))

    def _element(self, declaration: Tree, indices: Indices) -> Element:
        random = self._random
        if supersets(declaration):
            if not (possible := self._candidates(declaration, indices)):
                raise InadmissibleError("there is no element to choose")
            return random.choice(possible)[0]
        if declaration["type"] == "symbolic":
            elements: list[Element] = [*self._sampler.texts, *range(self._size + 2)]
            return random.choice(elements)
        lower, upper = _whole_bounds(self, declaration, indices)
        least = (-1 if random.random() < 0.1 else 0) if lower is None else lower
        if upper is not None:
            least = min(least, upper - self._size) if lower is None else least
            return random.randint(least, max(least, min(upper, least + self._size + 1)))
        value = least + (self._count() if "over" not in declaration else random.randint(0, self._size))
        return (
            plain(value + ratio(1, 2)) if declaration["type"] == "real" and random.random() < 0.1 else value
        )


def _whole_bounds(expander: Expander, declaration: Tree, indices: Indices) -> tuple[int | None, int | None]:
    """The least and the greatest whole value that a parameter's attributes allow, where known."""
    lower, upper = ([0], [1]) if declaration["type"] == "binary" else ([], [])
    for op, tree in declaration.get("meets", ()):
        bound = None if op == "in" else expander.evaluator.value(tree, indices)
        if isinstance(bound, int | fmpq):
            lower += [floor(bound) + 1] if op == ">" else [ceil(bound)] if op in (">=", "=") else []
            upper += [ceil(bound) - 1] if op == "<" else [floor(bound)] if op in ("<=", "=") else []
    return max(lower, default=None), min(upper, default=None)
