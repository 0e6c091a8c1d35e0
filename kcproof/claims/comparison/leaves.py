"""Showing that one polyhedron lies inside the outer side, by a map and by projection cones."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.comparison.maps import FOR_BLOCKS, FOR_LINKS, MapCondition, MapSearch, Reach
from kcproof.claims.comparison.regions import (
    BY_BOUNDS,
    CONSTANT,
    Affine,
    BranchRegion,
    as_image,
    combined,
    constant,
)
from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.comparison.task import LEVELS, RoundLimits, Task, VariableBlock, ViolatedForm
from kcproof.engines.branching.steps import Step
from kcproof.engines.hulls.double_description import from_rows
from kcproof.engines.oracle import Counterexample
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import LimitError
from kcproof.model.linear import (
    Constraint,
    LinearProgram,
    Point,
    Sparse,
    Variable,
    alternative_at,
    directions,
    least_within,
    piece_of,
)
from kcproof.model.numbers import ONE, ZERO

SMALL_BLOCK = 20  # continuous variables, up to which a block with no map is eliminated whole


@dataclass(frozen=True)
class ProvedLeaf:
    """A proved leaf: its `evidence`, the `images` of outer variables, and how many were `eliminated`."""

    evidence: Json
    images: Mapping[int, Affine] = field(default_factory=dict)
    eliminated: int = 0


@dataclass(frozen=True)
class ProjectionCone:
    """A block's projection cone: the row and the side of each weight, its `rays`, and their `evidence`."""

    weights: Sequence[tuple[int, fmpq]]
    rays: Sequence[Sparse]
    evidence: Json


@dataclass
class ConeCache:
    """A cache of a task's projection cones. They depend neither on the region nor on the images.

    The task's outer side may be the piece of a model with disjunctions that takes these `alternatives`.
    """

    task: Task
    alternatives: tuple[int, ...] = ()
    _pieces: dict[tuple[int, ...], "ConeCache"] = field(default_factory=dict)
    _found: dict[VariableBlock, ProjectionCone] = field(default_factory=dict)
    _failed: dict[VariableBlock, int] = field(default_factory=dict)
    _rays: dict[Hashable, tuple[Sequence[Sparse], Json]] = field(default_factory=dict)

    def at(self, lift: Point) -> "ConeCache":
        """The cones for the piece of the outer side that contains the outer solution `lift`."""
        task, outer = self.task, self.task.outer
        taken = tuple(alternative_at(disjunction, lift) or 0 for disjunction in outer.program.disjunctions)
        if taken and taken not in self._pieces:
            piece = ComparedModel(outer.letter, piece_of(outer.program, taken), outer.kept)
            self._pieces[taken] = ConeCache(task.between(task.inner, piece), taken)
        return self._pieces.get(taken, self)

    def step(self, leaf: ProvedLeaf) -> Step:
        """The leaf as a step of a tree."""
        named = {"alternatives": self.alternatives, "inside": leaf.evidence}
        return {"leaf": named if self.alternatives else leaf.evidence}

    def of(self, block: VariableBlock, level: RoundLimits) -> ProjectionCone | None:
        """The block's cone, or None if listing its rays takes more work than this level allows."""
        if block not in self._found and self._failed.get(block, 0) < level.work:
            try:
                self._found[block] = self._listed(block, level)
            except LimitError:
                self._failed[block] = level.work
        return self._found.get(block)

    def _listed(self, block: VariableBlock, level: RoundLimits) -> ProjectionCone:
        if len(block.rows) ** 2 * len(block.variables) > 50 * level.work:
            raise LimitError("the block is too large")
        weights: list[tuple[int, fmpq]] = []
        variables: list[Variable] = []
        cancelling: dict[int, dict[int, fmpq]] = {j: {} for j in block.variables}
        for k in block.rows:
            row = self.task.rows[k]
            sides = [(row.lower, Variable("")), (row.upper, Variable("", None, ZERO))]
            for side, variable in [(row.lower, Variable("", None))] if row.lower == row.upper else sides:
                if side is not None:
                    for j in cancelling.keys() & row.coefficients.keys():
                        cancelling[j][len(weights)] = row.coefficients[j]
                    weights.append((k, side))
                    variables.append(variable)
        # Blocks that differ only in their sides, such as the flows to several terminals, have the same cone.
        shape = tuple(variables), tuple(tuple(column.items()) for column in cancelling.values())
        if shape not in self._rays:
            rows = tuple(Constraint("", column, ZERO, ZERO) for column in cancelling.values())
            found = from_rows(LinearProgram(tuple(variables), rows), self.task.effort(level))
            rays = [{t: y for t, y in enumerate(ray) if y} for ray in directions(found.generators)]
            self._rays[shape] = rays, found.evidence
        return ProjectionCone(weights, *self._rays[shape])


class LeafMapSearch:
    """A resumable search for a leaf's map. It starts from the images in `hint`, and goes block by block.

    The rows are proved for the region's `integer` points, or for all. With no `search`, no map is looked for.
    """

    def __init__(
        self,
        cones: ConeCache,
        region: BranchRegion,
        hint: Mapping[int, Affine],
        integer: bool,
        search: MapSearch | None = None,
    ) -> None:
        self._task, self._cones, self._search = cones.task, cones, search
        self._region, self._integer = region, integer
        self._images = dict(hint)
        self._forms = self._task.forms(self._task.known | self._images)
        self._waiting: list[VariableBlock] | None = None
        self._tried: dict[tuple[int, ...], int] = {}  # for some variables, the largest guess that failed
        self._divided: set[VariableBlock] = set()  # those that fall into several large parts without links
        self._sides: list[tuple[int, str, object]] = []
        self._blocks: list[Json] = []

    def advance(self, level: RoundLimits) -> ProvedLeaf | ViolatedForm | None:
        """The proved leaf, or a violated form. None if a block needs a higher level; a later call resumes."""
        if self._waiting is None:
            self._waiting = self._task.blocks(self._images)[::-1]
            if violated := self._prove_rows(_rows_outside(self._forms, self._waiting)):
                return violated
        while self._waiting:
            block = self._waiting[-1]
            # Blocks tend to be alike: once one has had no map, the cone of the next is tried first.
            cone = self._cone(block, level) if self._blocks else None
            if cone is not None or not (self._map_block(block, level) or self._map_links(block, level)):
                if (cone := cone or self._cone(block, level)) is None:
                    return None
                if violated := self._eliminate(block, cone):
                    return violated
            self._waiting.pop()
        return self._leaf()

    def _cone(self, block: VariableBlock, level: RoundLimits) -> ProjectionCone | None:
        if not self._task.whole.isdisjoint(block.variables):
            return None
        # A large block's cone is seldom found, so it lags a level behind the cones of the block's parts.
        lags = block in self._divided and level is not LEVELS[-1]
        if lags and level is LEVELS[0]:
            return None
        return self._cones.of(block, LEVELS[LEVELS.index(level) - 1] if lags else level)

    def _prove_rows(self, rows: Sequence[int]) -> ViolatedForm | None:
        for done, k in enumerate(rows):
            self._task.report(done, len(rows))
            for which, _, slack in self._task.sides(k, self._forms[k]):
                found = self._region.prove(slack, self._integer)
                if isinstance(found, Counterexample):
                    return ViolatedForm(found.point, slack, self._task.label(k))
                if found is not BY_BOUNDS:
                    self._sides.append((k, which, found.tree))
        return None

    def _map_block(self, block: VariableBlock, level: RoundLimits) -> bool:
        """Find images for all variables of the block, and prove its rows."""
        if self._search is None:
            return False
        conditions = list(self._search.conditions(block.rows, set(block.variables), self._forms))
        if not self._find_images(block.variables, conditions, FOR_BLOCKS, level):
            return False
        violated = self._prove_rows(block.rows)
        assert violated is None
        return True

    def _map_links(self, block: VariableBlock, level: RoundLimits) -> bool:
        """Find images for the block's *links* only, such that the rest of it can be eliminated.

        The links are its integer variables, and those that share a row with a variable that has an image.
        Arc capacities are an example: they may have an affine map though the flows under them have none.
        """
        task, forms = self._task, self._forms
        if len(block.variables) <= SMALL_BLOCK and task.whole.isdisjoint(block.variables):
            return False
        anchored = {k for k in block.rows if forms[k].keys() - {CONSTANT}}
        links = [j for j in block.variables if j in task.whole or not anchored.isdisjoint(task.columns[j])]
        if self._search is None or not 0 < len(links) < len(block.variables):
            return False
        rest = task.blocks_within(block, links)
        if sum(len(part.variables) > SMALL_BLOCK // 2 for part in rest) > 1:
            self._divided.add(block)
        eliminated = []
        for part in rest:
            if (cone := self._cones.of(part, level)) is None:
                return False
            eliminated.append((part, cone))
        rows, linked = _rows_outside(block.rows, rest), set(links)
        conditions = list(self._search.conditions(rows, linked, forms))
        conditions += _needed(task, (c for _, cone in eliminated for c in self._conditions(cone, linked)))
        if not self._find_images(links, conditions, FOR_LINKS, level):
            return False
        violated = self._prove_rows(rows) or any(self._eliminate(part, cone) for part, cone in eliminated)
        assert not violated
        return True

    def _find_images(
        self,
        mapped: Sequence[int],
        conditions: Sequence[MapCondition],
        reaches: Sequence[Reach],
        level: RoundLimits,
    ) -> bool:
        """If the variables have images that meet the conditions, put those into the rows."""
        assert self._search is not None
        for guess in self._search.guesses(mapped, conditions, self._forms, reaches, level.nonzeros):
            if guess.size <= self._tried.get(tuple(mapped), -1):
                continue
            self._tried[tuple(mapped)] = guess.size
            if (images := self._search.solve(guess)) is not None:
                for k in {k for j in mapped for k in self._task.columns[j]}:
                    terms = [
                        (a, images[j]) for j, a in self._task.rows[k].coefficients.items() if j in images
                    ]
                    self._forms[k] = combined([(ONE, self._forms[k]), *terms])
                self._images |= images
                return True
        return False

    def _ray_forms(self, cone: ProjectionCone) -> Iterator[Affine]:
        """For each ray, the sum of the rows' slacks with its weights. Variables with no image count as 0."""
        slacks = [combined([(ONE, self._forms[k]), (-ONE, constant(side))]) for k, side in cone.weights]
        return (combined((weight, slacks[t]) for t, weight in ray.items()) for ray in cone.rays)

    def _conditions(self, cone: ProjectionCone, links: Collection[int]) -> Iterator[MapCondition]:
        """The condition that each ray of the cone puts on the images of the links."""
        rows = (self._task.rows[k].coefficients for k, _ in cone.weights)
        on_links = [{j: a for j, a in row.items() if j in links} for row in rows]
        for ray, slack in zip(cone.rays, self._ray_forms(cone)):
            yield MapCondition(slack, combined((weight, on_links[t]) for t, weight in ray.items()))

    def _eliminate(self, block: VariableBlock, cone: ProjectionCone) -> ViolatedForm | None:
        trees: list[object] = []
        for ray, form in zip(cone.rays, self._ray_forms(cone)):
            self._task.report(len(trees), len(cone.rays))
            found = self._region.prove(form, self._integer)
            if isinstance(found, Counterexample):
                labels = list(dict.fromkeys(self._task.label(cone.weights[t][0]) for t in ray))
                more = f" and {len(labels) - 4:,} more" if len(labels) > 4 else ""
                return ViolatedForm(found.point, form, f"a sum of {', '.join(labels[:4])}{more}")
            trees.append(found.tree)
        self._blocks.append({"variables": block.variables, "cone": cone.evidence, "rays": trees})
        return None

    def _leaf(self) -> ProvedLeaf:
        listed = [(j, as_image(form)) for j, form in self._images.items() if form or j in self._task.loose]
        entries = [(j, encode_vector(image.coefficients), image.constant) for j, image in sorted(listed)]
        evidence = {"map": entries, "blocks": self._blocks, "sides": self._sides}
        return ProvedLeaf(evidence, self._images, sum(len(block["variables"]) for block in self._blocks))


def _rows_outside(rows: Iterable[int], blocks: Iterable[VariableBlock]) -> list[int]:
    return sorted(set(rows).difference(*(block.rows for block in blocks)))


def _needed(task: Task, conditions: Iterable[MapCondition]) -> list[MapCondition]:
    """The conditions without repeats, and without those that the outer variables' bounds imply."""
    needed = {}
    for condition in conditions:
        slack, weights = condition.slack, condition.weights
        least = least_within(task.outer.program.variables, weights)
        if slack.keys() - {CONSTANT} or least is None or least + slack.get(CONSTANT, ZERO) < 0:
            needed[frozenset(slack.items()), frozenset(weights.items())] = condition
    return list(needed.values())
