"""A tree of splits and cuts covers every integer point of a program with its leaves.

The tree is a flat list of steps, each followed by its subtrees. A step closes one open branch, and may
open more: two for a split or a cut, and one for each alternative of a disjunction. What a branch assumes
is withdrawn when its subtree ends.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..budget import length, spend
from ..reading import Node, show
from ..subjects.program import Program, Row
from ..vectors import Cleared, Vector, cleared, read_vector
from .bound import require_bound, require_empty

Judge = Callable[[Node, Program], None]
"""Rejects unless the evidence in the node settles the claim on the given polyhedron, which it may keep."""


@dataclass(frozen=True)
class Goal:
    """The inequality cost·x ≥ least, which a tree must prove."""

    cost: Vector
    least: Fraction

    @cached_property
    def scaled(self) -> Cleared:
        """The cost, cleared once for all the leaves."""
        return cleared(self.cost)


@dataclass(slots=True)
class Size:
    """How many steps of each kind a tree has, those that prove its cuts included."""

    splits: int = 0
    cases: int = 0
    cuts: int = 0
    leaves: int = 0


@dataclass(frozen=True, slots=True)
class _Branch:
    """An open branch, where `task` must be shown. It has the first `depth` assumptions and `assumed`."""

    depth: int
    assumed: Sequence[Row]
    task: Goal | Judge | None


class _Region:
    """The `program` with the assumptions of one branch, which can be withdrawn in reverse order."""

    def __init__(self, program: Program) -> None:
        spend(len(program.variables) // 8 + len(program.constraints) // 8)
        self.program = _copied(program)
        self.replaced: list[tuple[int, Row] | None] = []  # None stands for an appended constraint

    def assume(self, row: Row) -> None:
        """Assume a row. If it has one variable it tightens its bounds; otherwise it is appended."""
        if len(row.coefficients) == 1:
            [j] = row.coefficients
            variable = self.program.variables[j]
            self.replaced.append((j, variable))
            self.program.variables[j] = _tightened(variable, row, row.coefficients[j])
        else:
            self.replaced.append(None)
            self.program.constraints.append(row)

    def withdraw_to(self, depth: int) -> None:
        while len(self.replaced) > depth:
            replaced = self.replaced.pop()
            if replaced is None:
                self.program.constraints.pop()
            else:
                j, variable = replaced
                self.program.variables[j] = variable


def _copied(program: Program) -> Program:
    return Program(list(program.variables), list(program.constraints), disjunctions=program.disjunctions)


def _tightened(variable: Row, row: Row, coefficient: Fraction) -> Row:
    """The bounds of a variable, within those that `row` puts on `coefficient` times that variable."""
    spend(4 * row.scaled.length * (variable.scaled.length + row.scaled.length + length(coefficient)))
    lower, upper = (None if side is None else side / coefficient for side in (row.lower, row.upper))
    if coefficient.numerator < 0:
        lower, upper = upper, lower
    lower = max((side for side in (variable.lower, lower) if side is not None), default=None)
    upper = min((side for side in (variable.upper, upper) if side is not None), default=None)
    return Row(variable.name, variable.coefficients, lower, upper, variable.integer)


def walk(tree: Node, program: Program, task: Goal | Judge | None, *, integer: bool = True) -> Size:
    """Reject unless every integer point of `program` satisfies the goal, or lies in a leaf that was judged.

    A `task` of None means that there must be no such point. Unless `integer`, all real points are meant.
    """
    region = _Region(program)
    size = Size()
    branches = [_Branch(0, [], task)]
    for step in tree.items():
        spend(40)
        step.require(bool(branches), "the tree is complete before this step")
        branch = branches.pop()
        region.withdraw_to(branch.depth)
        for row in branch.assumed:
            region.assume(row)
        depth = len(region.replaced)
        if "split" in step or "plane" in step:
            below, above = _read_split(step, program, integer)
            branches.append(_Branch(depth, [above], branch.task))
            branches.append(_Branch(depth, [below], branch.task))
            size.splits += 1
        elif "cases" in step:
            alternatives = _read_cases(step, program)
            branches += (_Branch(depth, rows, branch.task) for rows in reversed(alternatives))
            size.cases += 1
        elif "cut" in step:
            step.only("cut", "least")
            cut = Goal(read_vector(step["cut"], len(program.variables)), step["least"].number())
            branches.append(_Branch(depth, [Row("cut", cut.cost, cut.least, None)], branch.task))
            branches.append(_Branch(depth, [], cut))
            size.cuts += 1
        else:
            _close(step, region.program, branch.task)
            size.leaves += 1
    tree.require(not branches, "it ends while a branch is still open")
    return size


def _read_split(step: Node, program: Program, integer: bool) -> tuple[Row, Row]:
    """Two inequalities, one of which holds at each point that is meant."""
    if "plane" in step:
        step.only("plane", "at")
        form = read_vector(step["plane"], len(program.variables))
        at = step["at"].number()
        return Row("plane", form, None, at), Row("plane", form, at, None)
    step.only("split", "at")
    step.require(integer, "the claim is about all real points, so an integer split would lose some")
    form = read_vector(step["split"], len(program.variables))
    for j, coefficient in form.items():
        if not program.variables[j].integer:
            step["split"].reject(f"{program.label(j)} is not marked integer")
        if coefficient.denominator != 1:
            step["split"].reject(f"the coefficient {show(coefficient)} is not an integer")
    at = Fraction(step["at"].integer())
    return Row("split", form, None, at), Row("split", form, at + 1, None)


def _read_cases(step: Node, program: Program) -> list[list[Row]]:
    """The alternatives of a disjunction, one of which holds at each point of the program."""
    step.only("cases").require(bool(program.disjunctions), "the program has no disjunction")
    disjunction = program.disjunctions[step["cases"].index(len(program.disjunctions))]
    spend(sum(8 + 16 * len(each) for each in disjunction.alternatives))
    return [[disjunction.rows[i] for i in each] for each in disjunction.alternatives]


def _close(step: Node, region: Program, task: Goal | Judge | None) -> None:
    """Verify a leaf: its polyhedron must be empty, or the task must be shown there."""
    if "empty" in step or task is None:
        require_empty(step.only("empty")["empty"], region)
    elif isinstance(task, Goal):
        require_bound(step.only("bound")["bound"], region, task.scaled, task.least)
    else:
        spend(len(region.variables) // 2 + len(region.constraints) // 2)
        task(step.only("leaf")["leaf"], _copied(region))


def require_integer_bound(tree: Node, program: Program, cost: Vector, least: Fraction) -> Size:
    """Reject unless the tree proves cost·x ≥ least at every feasible x that meets the integer marks."""
    return walk(tree, program, Goal(cost, least))


def require_no_integer_point(tree: Node, program: Program) -> Size:
    """Reject unless the tree proves that no feasible x meets the integer marks."""
    return walk(tree, program, None)
