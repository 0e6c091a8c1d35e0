"""Every point of a region has a counterpart in another program, with the same kept variables.

An affine map gives some variables of the counterpart, and each row must hold once it is substituted.
Blocks of other variables are left open: by Farkas' lemma they have values if one inequality holds for
each ray of their projection cone. `docs/proofs/comparison.md` has the argument.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..budget import length, spend
from ..reading import Node, show
from ..subjects.program import Program, Row
from ..vectors import ONE, ZERO, Vector, read_vector
from .bound import lower_bound
from .generate import generators_of
from .split import Goal, walk

CONSTANT = -1  # where an affine form has its constant term
Affine = Vector


@dataclass(frozen=True)
class Target:
    """The program `outer`, whose variable j is kept as variable `partner[j]` of the regions.

    If `integer`, only points that meet the marks are meant, in the regions and in `outer`.
    """

    outer: Program
    partner: dict[int, int]
    integer: bool

    def must_be_whole(self, j: int) -> bool:
        return self.integer and self.outer.variables[j].integer

    @cached_property
    def columns(self) -> list[Vector]:
        """For each variable, its coefficient in each of the rows."""
        columns: list[Vector] = [{} for _ in self.outer.variables]
        for k, row in enumerate(self.outer.rows):
            for j, coefficient in row.coefficients.items():
                columns[j][k] = coefficient
        return columns

    @cached_property
    def never_zero(self) -> set[int]:
        """The rows that fail where all their variables are 0."""
        return {k for k, row in enumerate(self.outer.rows) if (row.lower or 0) > 0 or (row.upper or 0) < 0}


def require_mapped(leaf: Node, region: Program, target: Target) -> None:
    """Reject unless the map and the blocks in `leaf` give each point of `region` a counterpart."""
    leaf.only("map", "blocks", "sides")
    given = _read_map(leaf["map"], region, target.outer)
    images = {j: {i: ONE} for j, i in target.partner.items()} | given
    for j, image in images.items():
        if target.must_be_whole(j) and not _is_whole(image, region):
            leaf["map"].reject(f"{target.outer.label(j)} is marked integer, but its image is no integer form")
    forms = _substituted(images, target)

    settled: set[int] = set()
    for block in leaf["blocks"].items():
        block.only("variables", "cone", "rays")
        variables = _read_block(block["variables"], images, target)
        rows = {k for j in variables for k in target.columns[j]}
        block.require(settled.isdisjoint(rows), "it shares a row with an earlier block")
        settled |= rows
        _require_solvable(block, variables, sorted(rows), forms, region, target)

    spend(len(target.never_zero))
    obligations = {k: (target.outer.rows[k], forms[k]) for k in (forms.keys() | target.never_zero) - settled}
    for position, (j, i) in enumerate(target.partner.items(), len(target.outer.rows)):
        if j in given:
            difference = _combined([(ONE, given[j]), (-ONE, {i: ONE})])
            obligations[position] = Row("", {}, ZERO, ZERO), difference
    _require_sides(leaf["sides"], obligations, region, target)


def _read_map(node: Node, region: Program, outer: Program) -> dict[int, Affine]:
    images: dict[int, Affine] = {}
    for entry in node.items():
        variable, vector, constant = entry.items(3)
        j = variable.index(len(outer.variables))
        variable.require(j not in images, "this variable is mapped twice")
        images[j] = read_vector(vector, len(region.variables)) | {CONSTANT: constant.number()}
    return images


def _is_whole(form: Affine, region: Program) -> bool:
    """Whether the form is an integer wherever the marks of `region` are met."""
    on_integers = all(i == CONSTANT or region.variables[i].integer for i in form)
    return on_integers and all(value.denominator == 1 for value in form.values())


def _combined(terms: Iterable[tuple[Fraction, Affine]]) -> Affine:
    """Σ weight·form."""
    total: Affine = defaultdict(Fraction)
    for weight, form in terms:
        for i, value in form.items():
            spend(3 * length(weight) * length(value) * length(total[i]))
            total[i] += weight * value
    return dict(total)


def _substituted(images: dict[int, Affine], target: Target) -> defaultdict[int, Affine]:
    """The left side of each row, with the images put in, and 0 for every other variable."""
    terms = defaultdict(list)
    for j, image in images.items():
        spend(2 * len(target.columns[j]))
        for k, coefficient in target.columns[j].items():
            terms[k].append((coefficient, image))
    return defaultdict(dict, {k: _combined(listed) for k, listed in terms.items()})


def _at_least_zero(form: Affine) -> Goal:
    return Goal({i: value for i, value in form.items() if i != CONSTANT}, -form.get(CONSTANT, ZERO))


def _require_sides(
    node: Node, obligations: dict[int, tuple[Row, Affine]], region: Program, target: Target
) -> None:
    """Reject unless each form is within its row's sides: by a tree in `node`, or by the region's bounds."""
    trees: dict[tuple[int, str], Node] = {}
    for entry in node.items():
        position, side, tree = entry.items(3)
        key = position.index(len(target.outer.rows) + len(target.partner)), side.choice("lower", "upper")
        entry.require(key not in trees, "this side is there twice")
        trees[key] = tree
    for k, (row, form) in obligations.items():
        for which, sign, value in (("lower", ONE, row.lower), ("upper", -ONE, row.upper)):
            if value is None:
                continue
            goal = _at_least_zero(_combined([(sign, form), (-sign, {CONSTANT: value})]))
            if (k, which) in trees:
                walk(trees.pop((k, which)), region, goal, integer=target.integer)
                continue
            short = goal.least - lower_bound(node, region, {}, goal.cost)
            if short > 0:
                node.reject(
                    f"the {which} side of row {k} has no tree, and bounds alone miss it by {show(short)}"
                )
    node.require(not trees, "there is a tree for a side that takes none")


def _read_block(node: Node, images: dict[int, Affine], target: Target) -> list[int]:
    variables = []
    for entry in node.items():
        j = entry.index(len(target.outer.variables))
        entry.require(j not in images, "a variable of a block is neither kept nor mapped")
        entry.require(not target.must_be_whole(j), "a variable of a block is not marked integer")
        spend(len(target.columns[j]))
        variables.append(j)
    return variables


def _require_solvable(
    block: Node,
    variables: Sequence[int],
    rows: Sequence[int],
    forms: defaultdict[int, Affine],
    region: Program,
    target: Target,
) -> None:
    """Reject unless, at each point of `region`, some values of the `variables` meet all these `rows`."""
    weights: list[Row] = []  # the variables of the projection cone
    slacks: list[Affine] = []  # what each of them weighs, without the block's own terms
    cancelling: dict[int, Vector] = {j: {} for j in variables}
    for k in rows:
        row = target.outer.rows[k]
        for side, lower, upper in _weights_of(row):
            spend(16 + len(row.coefficients))
            for j in cancelling.keys() & row.coefficients.keys():
                cancelling[j][len(weights)] = row.coefficients[j]
            weights.append(Row("", {len(weights): ONE}, lower, upper))
            slacks.append(_combined([(ONE, forms[k]), (-ONE, {CONSTANT: side})]))
    cone = Program(weights, [Row("", column, ZERO, ZERO) for column in cancelling.values()])
    rays = generators_of(block["cone"], cone).rays
    for tree, ray in zip(block["rays"].items(len(rays)), rays):
        goal = _at_least_zero(_combined((weight, slacks[t]) for t, weight in ray.items()))
        walk(tree, region, goal, integer=target.integer)


def _weights_of(row: Row) -> list[tuple[Fraction, Fraction | None, Fraction | None]]:
    """Each side, with the bounds on a weight that keep weight·(left side − side) ≥ 0."""
    if row.lower is not None and row.lower == row.upper:
        return [(row.lower, None, None)]
    sides = [(row.lower, ZERO, None), (row.upper, None, ZERO)]
    return [(side, lower, upper) for side, lower, upper in sides if side is not None]
