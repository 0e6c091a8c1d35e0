"""Counting vertices and facets, after checking that neither description of a polyhedron is redundant.

In a cone that some vectors generate, one that is zero on every row lies on a line. Any other is extreme,
and alone on its ray, exactly if no second such vector is zero on all the rows that it is zero on. The
same holds with rows and generators exchanged, for equations and facets.
"""

from dataclasses import dataclass

from ..budget import spend
from ..reading import Node
from ..subjects.generators import Generators
from ..subjects.program import Program
from .cones import Whole, bits_of, greatest_length, members, values_on
from .generate import Subspace, rows_of, vectors_of


@dataclass(frozen=True)
class Counts:
    """The counts of a nonempty polyhedron. If it has `lines`, vertices and rays are those of a section."""

    dimension: int
    vertices: int
    rays: int
    lines: int
    facets: int
    equations: int


def counts_of(claim: Node, inner: Generators, outer: Program) -> Counts:
    """Reject a redundant entry, and count. `inner` and `outer` must describe one nonempty polyhedron."""
    width = len(outer.variables)
    rows, vectors = rows_of(outer), vectors_of(inner, width)
    entry_length = max(map(greatest_length, vectors))
    spend(len(rows) * len(vectors) // 16)
    vectors_on_row = []
    rows_on_vector = [0] * len(vectors)
    for i, row in enumerate(rows):
        zeros = [k for k, value in enumerate(values_on(row, vectors, entry_length)) if value == 0]
        vectors_on_row.append(bits_of(zeros))
        spend(len(zeros) * (1024 + i) // 4096)
        for k in zeros:
            rows_on_vector[k] |= 1 << i
    lines = flat(vectors, rows_on_vector, len(rows))
    equations = flat(rows, vectors_on_row, len(vectors))
    for k in dominated(rows_on_vector, vectors_on_row, lines):
        claim["inner"].reject(f"entry {k + 1} of the points and rays is redundant")
    for i in dominated(vectors_on_row, rows_on_vector, equations):
        claim["outer"].require(i == 0, f"side {i} is redundant")  # row 0 is 1 ≥ 0, which is not listed
    equation_rank = len(Subspace(list(equations.values())).basis)
    return Counts(
        dimension=width - equation_rank,
        vertices=len(inner.points),
        rays=len(inner.rays) - len(lines),
        lines=len(Subspace(list(lines.values())).basis),
        facets=len(rows) - 1 - len(equations),
        equations=equation_rank,
    )


def flat(vectors: list[Whole], zeros: list[int], count: int) -> dict[int, Whole]:
    """By position, the vectors that are zero on all `count` of the other list."""
    return {k: vector for k, vector in enumerate(vectors) if zeros[k].bit_count() == count}


def dominated(zeros: list[int], transposed: list[int], left_out: dict[int, Whole]) -> list[int]:
    """The positions whose `zeros` lie within those of another position; neither may be `left_out`."""
    proper = [k for k in range(len(zeros)) if k not in left_out]
    everything = bits_of(proper)
    found = []
    for k in proper:
        spend(1 + zeros[k].bit_count() * (2048 + len(zeros) + len(transposed)) // 16384)
        above = everything
        for i in members(zeros[k]):
            above &= transposed[i]
        if above.bit_count() > 1:
            found.append(k)
    return found
