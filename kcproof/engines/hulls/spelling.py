"""Choosing a readable form for each facet. Adding a multiple of an equation gives the same facet."""

from collections.abc import Iterable, Sequence

from kcproof.engines.hulls.vectors import Span, Vector, opposite, primitive, row_vectors
from kcproof.model.linear import Constraint, LinearProgram


def _nonzeros(row: Vector) -> int:
    return len(row) - row[1:].count(0) - 1


class RowSpeller:
    """Writes rows on the `kept` variables as the program has them, or else with as few terms as it can."""

    def __init__(self, program: LinearProgram, kept: Sequence[int], equations: Sequence[Vector]) -> None:
        place = {j: k for k, j in enumerate(kept)}
        rows = tuple(
            Constraint("", {place[j]: a for j, a in row.coefficients.items()}, row.lower, row.upper)
            for row in program.constraints
            if place.keys() >= row.coefficients.keys()
        )
        own = sorted(
            row_vectors(LinearProgram(tuple(program.variables[j] for j in kept), rows)), key=_nonzeros
        )
        self._span, chosen = Span(equations), Span()
        self._own = {self._span.reduced(row): row for row in reversed(own)}
        level = [row for row in own if not any(self._span.reduced(row))]
        self.equations = [
            max(row, opposite(row), key=lambda side: side[1:])
            for row in (*level, *self._span.basis)
            if chosen.add(row)
        ]

    def rows(self, facets: Iterable[Vector]) -> list[Vector]:
        """The facets, the shortest first."""

        def rank(row: Vector) -> tuple[object, ...]:
            return _nonzeros(row), [not value for value in row[1:]], opposite(row[1:])

        return sorted(map(self.spelled, facets), key=rank)

    def spelled(self, row: Vector) -> Vector:
        """One form for all rows that are equivalent under the equations. An equation stays as it is."""
        if not any(self._span.reduced(row)):
            return row
        row = self._span.reduced(row)
        if row in self._own:
            return self._own[row]
        while True:
            best = min((row, *self._rewritings(row)), key=_nonzeros)
            if best is row:
                return row
            row = best

    def _rewritings(self, row: Vector) -> Iterable[Vector]:
        """The row plus each multiple of one equation that cancels a term."""
        for equation in self.equations:
            pairs = {(a, e) if e > 0 else (-a, -e) for a, e in zip(row[1:], equation[1:]) if a and e}
            for a, e in sorted(pairs):
                yield primitive([e * own - a * along for own, along in zip(row, equation)])
