"""Canonical solutions, and any feasible solution as a convex combination of them (Lemma 5).

A solution is canonical if at most one facility is partly used: 0 < z_j < s_j.
"""

from collections.abc import Iterator

from flint import fmpq

from kcproof.model.numbers import ONE, Exact, plain, ratio
from kcproof.model.slack import FlowColumn


def decompose(column: FlowColumn) -> Iterator[tuple[fmpq, FlowColumn]]:
    """Weights λ_k > 0 of sum 1 and canonical solutions, all with the same y, whose mixture is `column`.

    There are at most as many pieces as partly used facilities, and a canonical solution is its own.

    >>> from kcproof.model.instances import Facility
    >>> [(weight, piece.z) for weight, piece in decompose(FlowColumn(Facility([2, 4], 3), (1, 2), (1, 1)))]
    [(1/2, (2, 1)), (1/2, (0, 3))]
    """
    sizes = column.instance.plain_sizes
    # What is still to be split is `left` times a feasible z. Only its partly used facilities are kept
    # in `rest`; every other facility has the same flow in all later pieces.
    left, z = ONE, list(column.z)
    rest: dict[int, Exact] = {i: z[i] for i, size in enumerate(sizes) if 0 < z[i] < size}
    while rest:
        poured: Exact = ratio(sum(rest.values()), left)
        for i in rest:
            z[i] = plain(min(poured, sizes[i]))
            poured -= z[i]
        weight = min(
            [ratio(amount, z[i]) for i, amount in rest.items() if z[i]]
            + [
                (left * sizes[i] - amount) / (sizes[i] - z[i])
                for i, amount in rest.items()
                if z[i] < sizes[i]
            ]
        )
        yield weight, FlowColumn(column.instance, tuple(z), column.y)
        left -= weight
        if not left:
            return
        for i in list(rest):
            rest[i] -= weight * z[i]
            if not 0 < rest[i] < left * sizes[i]:
                z[i] = sizes[i] if rest.pop(i) else 0
    yield left, FlowColumn(column.instance, tuple(z), column.y)
