"""Naming the edge cases that occur in an instance, so that a campaign can report its coverage."""

from itertools import pairwise

from flint import fmpq

from kcproof.covers.protocols.headers import BandedTable
from kcproof.model.instances import Instance

EDGES = (
    "U = 1",
    "a size equal to U",
    "no large item",
    "R at a band's edge",
    "tied sizes",
    "near-tied sizes",
    "exponential sizes",
    "a size above D",
    "a size 0",
    "fractions",
    "s(B) = D",
    "D = Σs",
)


def edge_cases(instance: Instance, eps: fmpq) -> list[str]:
    """Those of `EDGES` that occur, in the instance's integer units. It lists every set of items."""
    sizes, demand = sorted(instance.scaled.sizes), instance.scaled.demand
    sets: set[tuple[int, ...]] = {()}
    for size in sizes:
        sets |= {(*chosen, size) for chosen in sets}
    rows = {(u, u + sum(s for s in chosen if s < u)) for chosen in sets if (u := demand - sum(chosen)) > 0}
    residuals, table = {u for u, _ in rows}, BandedTable(instance.scaled, eps)
    bands = ((r, table.header(table.locate(u, r))) for u, r in rows)
    found = (
        1 in residuals,
        not residuals.isdisjoint(sizes),
        sizes[-1] < demand,
        any(header.betas and header.cell[0] < header.cell[1] and r in header.cell for r, header in bands),
        len(set(sizes)) < len(sizes),
        any(0 < 10 * (high - low) < low for low, high in pairwise(sizes)),
        len(sizes) > 2 and all(0 < sum(sizes[:k]) < sizes[k] for k in range(1, len(sizes))),
        sizes[-1] > demand,
        sizes[0] == 0,
        instance.scaled.scale > 1,
        any(sum(chosen) == demand for chosen in sets),
        sum(sizes) == demand,
    )
    return [name for name, occurs in zip(EDGES, found, strict=True) if occurs]
