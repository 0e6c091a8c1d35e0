"""The bound rule for a projection to the kept variables: lifts of points, and valid inequalities."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..budget import spend
from ..context import Context
from ..digests import Digest, Model, Variables
from ..reading import Node
from ..subjects import program as programs
from ..subjects.generators import Generators
from ..subjects.program import Program
from ..vectors import ZERO, Vector, read_vector
from .bound import read_feasible, require_bound, require_empty, require_feasible, spend_on_points

HEADING = ("kind", "kept", "rationalized")  # the fields with which a claim about a projection starts


@dataclass(frozen=True)
class Projection:
    """The projection of a program's real points to the variables `kept`. Coordinate k is variable kept[k].

    `replaced` is the author's record of decimals that were read as fractions; nothing is derived from it.
    """

    program: Program
    kept: Sequence[int]
    replaced: Sequence[tuple[Fraction, Fraction]] | None = None

    @property
    def dimension(self) -> int:
        return len(self.kept)

    @property
    def names(self) -> list[str]:
        """What identifies each kept variable."""
        return [self.program.names[j] for j in self.kept]

    def about(self, context: Context) -> tuple[Digest, ...]:
        """The digests of the model, which is the certificate's subject, and of the kept variables."""
        return context.about_subject("model", Model(self.program)), context.about(
            "kept", Variables(self.names)
        )

    def placed(self, vector: Vector) -> Vector:
        """A vector on the kept variables, renumbered as a vector on all variables."""
        return {self.kept[k]: value for k, value in vector.items()}

    def shadow(self, x: Vector) -> Vector:
        """The projection of a vector on all variables to the kept ones."""
        return {k: x[j] for k, j in enumerate(self.kept) if j in x}

    def read_shadow(self, node: Node) -> Vector:
        """The kept variables of the feasible point in `node`."""
        return self.shadow(read_feasible(node, self.program))

    def read_outer(self, node: Node) -> Program:
        """A polyhedron whose k-th variable is coordinate k, whatever its name."""
        outer = programs.read(node)
        if len(outer.variables) != self.dimension:
            node.reject(f"expected {self.dimension} variables, one for each kept one")
        return outer

    def require_lifts(self, node: Node, inner: Generators) -> None:
        """Reject unless `node` lifts each point and then each ray, by values of the other variables."""
        vectors = inner.points + inner.rays
        lifts = node.items(len(vectors))
        spend_on_points(self.program, len(vectors))
        kept = set(self.kept)
        for k, (lift, vector) in enumerate(zip(lifts, vectors)):
            others = read_vector(lift, len(self.program.variables))
            lift.require(kept.isdisjoint(others), "a lift may set only variables that are not kept")
            is_ray = k >= len(inner.points)
            require_feasible(lift, self.program, others | self.placed(vector), ray=is_ray, paid=True)

    def require_valid(self, node: Node, coefficients: Vector, rhs: Fraction) -> None:
        """Reject unless the multipliers in `node` prove coefficients·x ≥ rhs on the projection."""
        require_bound(node, self.program, self.placed(coefficients), rhs)

    def require_outside(self, node: Node, point: Vector) -> None:
        """Reject unless the Farkas multipliers in `node` prove that `point` has no lift."""
        require_empty(node, self.fixed_at(point))

    def fixed_at(self, point: Vector) -> Program:
        """The program, with the bounds of each kept variable cut down to its value in `point`."""
        spend(8 * self.dimension + len(self.program.variables) // 64)
        variables = list(self.program.variables)
        for k, j in enumerate(self.kept):
            value, own = point.get(k, ZERO), variables[j]
            lower = value if own.lower is None else max(own.lower, value)
            upper = value if own.upper is None else min(own.upper, value)
            variables[j] = replace(own, lower=lower, upper=upper)
        return replace(self.program, variables=variables)


def read_kept(node: Node, program: Program) -> list[int]:
    kept = [entry.index(len(program.variables)) for entry in node.items()]
    node.require(0 < len(kept) == len(set(kept)), "expected variables, and none twice")
    return kept


def read_replaced(claim: Node) -> list[tuple[Fraction, Fraction]] | None:
    """The pairs in a claim's field `rationalized`, if it has one."""
    if "rationalized" not in claim:
        return None
    pairs = (pair.items(2) for pair in claim["rationalized"].items())
    return [(written.number(), used.number()) for written, used in pairs]


def read_projection(claim: Node, program: Program) -> Projection:
    """The projection that the claim's `HEADING` fields describe."""
    return Projection(program, read_kept(claim["kept"], program), read_replaced(claim))
