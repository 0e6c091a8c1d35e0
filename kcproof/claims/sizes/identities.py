"""One identity, in one world: products of facts that add up to 0, although one of them is positive.

The denial of the goal is one of the facts. The products are the columns of a linear program, whose rows are
monomials. Its dual solution names the monomials that stand in the way, and only products that have one of
those are added.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product, takewhile
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.claims.sizes.columns import FactProducts, Stage
from kcproof.claims.sizes.facts import Fact
from kcproof.claims.sizes.shortening import SummedProduct, is_known
from kcproof.claims.sizes.vocabulary import SEARCHING
from kcproof.claims.sizes.worlds import Atom, Column, Monomial, World, sort_number
from kcproof.engines.lp.cancelling import CancellingProgram, PricedColumn
from kcproof.model.deadline import Deadline

Row: TypeAlias = tuple[World, Monomial]


@dataclass(frozen=True)
class Identity:
    """The product of `scale` times the goal's slack, or times -1 if `absurd`, is the sum of the `terms`."""

    world: World
    scale: tuple[Atom, ...]
    absurd: bool
    terms: dict[Column, fmpq]
    stage: Stage
    is_new: bool
    """Whether it needed more than the hints."""

    @property
    def proves_equation(self) -> bool:
        """Whether it shows that the slack is 0: each term has an equation, and none has the denial."""
        factors = [[self.world.facts.numbered[number] for number, _ in atoms] for _, atoms in self.terms]
        return not self.absurd and all(
            any(fact.equation for fact in each) and not any(fact.is_denial for fact in each)
            for each in factors
        )

    @property
    def uses_denial(self) -> bool:
        """Whether it rests on the goal. If not, it shows that its case cannot occur."""
        facts = self.world.facts.numbered
        return not self.absurd or any(
            facts[number].is_denial for _, atoms in self.terms for number, _ in atoms
        )


@dataclass(frozen=True)
class NoIdentity:
    """The result of a failed search for an identity: the monomials that it met, the obstacles first."""

    monomials: list[Monomial]


class ProductCounter:
    """Counts the products that were tried, which bounds a search that has no time limit."""

    def __init__(self, deadline: Deadline) -> None:
        self.deadline = deadline
        self.columns = 0

    def spend(self, columns: int) -> None:
        self.columns += columns
        self.deadline.check(SEARCHING)


def cost_of(world: World, column: Column) -> float:
    """How much a product would burden the reader of a proof."""
    facts = [world.facts.numbered[number] for number, _ in column[1]]
    if is_known(world, column):
        return 0.01
    denials = sum(fact.is_denial for fact in facts)
    return 1 + max(0, len(facts) - 1) + 3 * denials + len(column[0]) / 10


class IdentityProgram:
    """The LP that looks for an identity. Its rows are monomials in worlds, and each column has a label."""

    def __init__(self, effort: ProductCounter) -> None:
        self.effort = effort
        self.obstacles: list[Row] = []
        self._program: CancellingProgram[Row] = CancellingProgram()
        self._labels: list[Any] = []
        self._seen: set[Hashable] = set()
        self._new: list[PricedColumn[Row]] = []

    @property
    def rows(self) -> Iterable[Row]:
        return self._program.rows

    def add(self, label: Hashable, column: PricedColumn[Row]) -> None:
        """Add a column, unless one has this label."""
        if label not in self._seen:
            self._seen.add(label)
            self._labels.append(label)
            self._new.append(column)

    def add_products(self, world: World, columns: Iterable[Column], discount: float = 1) -> None:
        """Add products of facts. The label of each is its world and the product."""
        for column in columns:
            if (world, column) in self._seen:
                continue
            self.effort.spend(1)
            if entries := _entries(world, column):
                free = any(world.facts.numbered[number].equation for number, _ in column[1])
                self.add((world, column), PricedColumn(entries, cost_of(world, column) * discount, free))
            self._seen.add((world, column))

    def solve(self, extend: Callable[[Row, int], None], limit: int) -> list[tuple[Any, fmpq]] | None:
        """The labels and weights of a solution; None if there is none, or none within `limit` columns.

        `extend` must add the columns that have an entry of a given sign in a given row. It is called for each
        row that is an obstacle.
        """
        done: set[tuple[Row, int]] = set()
        while True:
            self._program.add(self._new)
            self._new = []
            obstacles = self._program.obstacles(self.effort.deadline)
            self.effort.spend(0)
            if obstacles is None:
                weights = self._program.cheapest(self.effort.deadline)
                return [(self._labels[k], weights[k]) for k in sorted(weights)] if weights else None
            self.obstacles = [row for row, _ in obstacles]
            waiting = [each for each in obstacles if each not in done]
            if not waiting or len(self._seen) > limit:
                return None
            for row, sign in takewhile(lambda _: len(self._seen) <= limit, waiting):
                done.add((row, sign))
                extend(row, sign)


def _entries(world: World, column: Column) -> dict[Row, fmpq]:
    return {(world, monomial): weight for monomial, weight in world.expansion(column).items()}


def find_identity(
    world: World, facts: Sequence[Fact], stage: Stage, hints: Sequence[SummedProduct], effort: ProductCounter
) -> Identity | NoIdentity:
    """An identity among the products of this stage. It prefers the `hints`, which served in other worlds."""
    program, columns = IdentityProgram(effort), FactProducts(world, facts)
    for column in _positive_products(world, facts, stage):
        program.add(
            (None, column), PricedColumn(_entries(world, column), _cost_of_anchor(world, column), anchor=True)
        )
    hinted = [column for term in hints if term.applies_in(world, facts) for column in term.columns(world)]
    program.add_products(world, hinted, discount=0.1)
    program.add_products(world, [((), ((fact.number, ()),)) for fact in facts if fact.is_denial])
    weights = program.solve(
        lambda row, sign: program.add_products(world, columns.containing(row[1], sign, stage)), stage.columns
    )
    if weights is None:
        return NoIdentity(
            list(dict.fromkeys(monomial for _, monomial in [*program.obstacles, *program.rows]))
        )
    ((_, anchor), unit), *others = weights
    terms: dict[Column, fmpq] = {}
    for (_, column), weight in others:
        terms[column] = terms.get(column, 0) + weight / unit
    scale = tuple(atom for atom in anchor[1] if not world.facts.numbered[atom[0]].is_denial)
    is_new = not all(column in hinted or is_known(world, column) for column in terms)
    return Identity(world, scale, len(scale) == len(anchor[1]), terms, stage, is_new)


def _positive_products(world: World, facts: Sequence[Fact], stage: Stage) -> Iterator[Column]:
    """Products of strict facts at named points. Those with the denial come first."""
    strict = [(fact.number, at) for fact in facts if fact.strict for at in _named_places(world, fact)]
    denials = [atom for atom in strict if world.facts.numbered[atom[0]].is_denial]
    others = [atom for atom in strict if atom not in denials]
    data = [atom for atom in others if not world.facts.numbered[atom[0]].has_variables]
    scales = [scale for size in range(min(stage.data, 2) + 1) for scale in combinations(data, size)]
    products = (
        [(denial, *scale) for denial in denials for scale in scales] + scales + [(atom,) for atom in others]
    )
    return (((), tuple(sorted(atoms))) for atoms in dict.fromkeys(products))


def _named_places(world: World, fact: Fact) -> Iterator[tuple[int, ...]]:
    sorts = [world.universe.number_of(index.sort) for index in fact.indices]
    places = product(*([point for point in world.points if sort_number(point) == sort] for sort in sorts))
    return (at for at in places if world.is_strict(fact, at))


def _cost_of_anchor(world: World, column: Column) -> float:
    is_direct = any(world.facts.numbered[number].is_denial for number, _ in column[1])
    return len(column[1]) - 1 if is_direct else 2 + len(column[1])
