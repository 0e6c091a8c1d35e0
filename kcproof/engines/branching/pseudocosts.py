"""Pseudocosts: the average rise of the LP bound per unit by which branching moved a variable."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kcproof.engines.lp.scaling import Floats
from kcproof.model.linear import LinearProgram


@dataclass(frozen=True)
class Pseudocosts:
    """Sums and counts of the rises seen: row 0 down, row 1 up. Columns are variables, then disjunctions."""

    totals: Floats
    counts: Floats

    @staticmethod
    def unknown(program: LinearProgram) -> "Pseudocosts":
        n = len(program.variables) + len(program.disjunctions)
        return Pseudocosts(np.zeros((2, n)), np.zeros((2, n)))

    def plus(self, other: "Pseudocosts", times: int = 1) -> "Pseudocosts":
        return Pseudocosts(self.totals + times * other.totals, self.counts + times * other.counts)

    def record(self, j: int, up: bool, distance: float, gain: float) -> None:
        self.totals[int(up), j] += min(max(gain, 0.0), 1e30) / max(distance, 1e-4)
        self.counts[int(up), j] += 1

    def gains(self, variables: NDArray[np.intp], parts: Floats) -> Floats:
        """The rises to expect, down and up, of variables with these fractional parts."""
        return np.asarray(self.rates(variables) * (parts, 1 - parts))

    def rates(self, variables: NDArray[np.intp]) -> Floats:
        """The rises to expect for each unit, down and up."""
        counts = self.counts[:, variables]
        usual = max(self.totals.sum() / max(self.counts.sum(), 1), 1e-3)
        rates = np.where(counts > 0, self.totals[:, variables] / np.maximum(counts, 1), usual)
        return np.asarray(np.maximum(rates, 1e-6))
