"""The knapsack rows and the single-demand fixed-charge blocks of a model, each as an instance."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import fmpq

from kcproof.covers.solve.programs import knapsack_rows, sorted_sides
from kcproof.model.inequalities import Inequality
from kcproof.model.instances import Facility, Instance
from kcproof.model.linear import Constraint, LinearProgram, is_binary
from kcproof.model.numbers import ZERO, Exact


class RowSide(NamedTuple):
    """The `lower` or the `upper` side of the constraint at a position."""

    constraint: int
    side: str


class Affine(NamedTuple):
    """factor·(the model's variable at `position`) + offset."""

    position: int
    factor: Exact = 1
    offset: int = 0


@dataclass(frozen=True)
class EmbeddedInstance:
    """An instance within a model. `row` is its demand, and `variables` are its own in the model's terms.

    `links` are the capacity rows of a fixed-charge block.
    """

    row: RowSide
    instance: Instance
    variables: tuple[Affine, ...]
    links: tuple[RowSide, ...] = ()

    def placed(self, row: Constraint, prefix: str, shift: int) -> Constraint:
        """A row of the instance's formulation in the model, where its extra variables lie `shift` later."""
        coefficients: dict[int, fmpq] = {}
        constant = ZERO
        for j, value in row.coefficients.items():
            if j >= len(self.variables):
                coefficients[j + shift] = value
            else:
                position, factor, offset = self.variables[j]
                coefficients[position] = coefficients.get(position, 0) + factor * value
                constant += offset * value
        lower, upper = (None if side is None else side - constant for side in (row.lower, row.upper))
        return replace(row, name=prefix + row.name, coefficients=coefficients, lower=lower, upper=upper)


class _Link(NamedTuple):
    """A row of the model that says flow ≤ capacity·switch."""

    capacity: fmpq
    switch: int
    row: RowSide


def find_blocks(program: LinearProgram) -> list[EmbeddedInstance]:
    """The model's blocks, in row order. A side that all integer points meet, or none, is no block."""
    knapsacks = {}
    for found in knapsack_rows(program):
        items = (
            Affine(j, -1, 1) if flipped else Affine(j) for j, flipped in zip(found.variables, found.flipped)
        )
        side = RowSide(found.constraint, found.side)
        knapsacks[side] = EmbeddedInstance(side, found.knapsack, tuple(items))
    blocks = {block.row: block for block in _fixed_charges(program)} | knapsacks
    return [blocks[side] for side in sorted(blocks)]


def _sides(program: LinearProgram) -> Iterator[tuple[RowSide, Inequality]]:
    for i, row in enumerate(program.constraints):
        yield from ((RowSide(i, each.side), each) for each in sorted_sides(row))


def _links(program: LinearProgram) -> dict[int, _Link]:
    """For each nonnegative variable that a binary one switches off, the row with the least capacity."""
    links = defaultdict(list)
    for side, row in _sides(program):
        if len(coefficients := row.coefficients) == 2 and row.bound == 0:
            flow, switch = sorted(coefficients, key=coefficients.__getitem__)
            lower = program.variables[flow].lower
            opposed = coefficients[flow] < 0 < coefficients[switch]
            if opposed and lower is not None and lower >= 0 and is_binary(program.variables[switch]):
                links[flow].append(_Link(-coefficients[switch] / coefficients[flow], switch, side))
    return {flow: min(found) for flow, found in links.items()}


def _fixed_charges(program: LinearProgram) -> Iterator[EmbeddedInstance]:
    """The fixed-charge blocks: rows Σ a_i v_i ≥ D with a > 0 and every v_i linked. Then x_i = a_i v_i/D."""
    links = _links(program)
    for side, row in _sides(program):
        coefficients, demand = row.coefficients, row.bound
        if demand > 0 and all(a > 0 and j in links for j, a in coefficients.items()):
            own = [links[j] for j in coefficients]
            capacities = [a * link.capacity for a, link in zip(coefficients.values(), own)]
            if demand <= sum(capacities, ZERO):
                served = [Affine(j, a / demand) for j, a in coefficients.items()]
                variables = (*served, *(Affine(link.switch) for link in own))
                yield EmbeddedInstance(
                    side, Facility(capacities, demand), variables, tuple(link.row for link in own)
                )
