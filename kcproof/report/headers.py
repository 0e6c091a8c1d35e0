"""A header table as the checker read it, in one shape for all three kinds of table.

Numbers are in scaled integer units, as in the certificate.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from flint import fmpq

from kcproof.checker.rules.flow_table import FlowTable
from kcproof.checker.rules.tables import PaperTable, RunTable, Table
from kcproof.model.numbers import ceil, floor, rational


@dataclass(frozen=True)
class DrawnRun:
    """A run of `count` headers. Header `first` + j takes edge + j·width < R ≤ edge + (j+1)·width."""

    first: int
    count: int
    edge: fmpq
    width: fmpq
    top: fmpq  # the first header's T, before rounding up
    has_beta: bool

    def threshold(self, j: int) -> int:
        """T."""
        return ceil(self.top - j * self.width)

    def start(self, j: int) -> int:
        """The least integer R of the j-th header."""
        return floor(self.edge + j * self.width) + 1


class DrawnZone:
    """Zone k of a table: low ≤ U ≤ high, where least ≤ R ≤ most.

    It has `count` headers from `first` on, which play games on `players` items. `cap` is a flow table's W.
    """

    def __init__(self, table: Table, k: int) -> None:
        zone = table.zones[k]
        self.low, self.high, self.least, self.most = zone.low, zone.high, zone.least, zone.most
        self.runs = _runs(table, k)
        self.first, self.count = self.runs[0].first, sum(run.count for run in self.runs)
        self.cap = table.caps[k] if isinstance(table, FlowTable) else None
        least_size = zone.low if self.cap is None else self.cap + 1
        self.players = len(table.sizes) - bisect_left(table.sizes, least_size)


def _runs(table: Table, k: int) -> list[DrawnRun]:
    if isinstance(table, RunTable):
        return [
            DrawnRun(
                run.number,
                run.count,
                fmpq(run.first - 1),
                fmpq(run.width),
                fmpq(run.threshold),
                run.beta is not None,
            )
            for run in table.runs[k]
        ]
    assert isinstance(table, PaperTable)
    grid, delta = table.grids[k], rational(table.delta)
    scale = (1 + delta) ** grid.k
    edge = (1 + grid.first * delta) * scale
    return [DrawnRun(grid.number, grid.last - grid.first + 1, edge, delta * scale, table.demand - edge, True)]


class Headers:
    """A header `table` as a list of zones, for the report's tables and pictures."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.zones = [DrawnZone(table, k) for k in range(len(table.zones))]

    def pair(self, label: str) -> tuple[int, int]:
        """(U, R) of a row."""
        table, residual = self.table, self.table.instance.whole_residual(label)
        played = table.weights(table.zone_of(residual)).items()
        return residual, table.demand - sum(weight for i, weight in played if label[i] == table.instance.IN_A)

    def sent(self, label: str) -> int:
        """The first header that holds a row."""
        residual, remainder = self.pair(label)
        return self.table.header(self.table.zone_of(residual), residual, remainder).number

    def game(self, header: int) -> tuple[dict[int, int], int]:
        """The weights and the T of a header's game."""
        k = bisect_right(self.zones, header, key=lambda zone: zone.first) - 1
        run = next(run for run in self.zones[k].runs if header < run.first + run.count)
        return self.table.weights(k), run.threshold(header - run.first)
