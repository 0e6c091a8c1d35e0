"""One of the two formulations: its program, its kept variables, and its place in a certificate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.programs import program_subject
from kcproof.claims.shared.coordinates import combinations
from kcproof.claims.shared.questions import Projection
from kcproof.formats.maps import Image
from kcproof.model.encoding import encode_generators
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Constraint, Generators, LinearProgram, Variable, directions, without_logic
from kcproof.model.numbers import ONE, ZERO


@dataclass(frozen=True)
class ComparedModel:
    """The formulation called `letter`, as it was `given`, with the variables that a map `defined` from it.

    The `kept` positions are those of `program`. A list's coordinates are called `coordinates`. With
    `objective`, the last variable of `program` is the value of the objective, and is kept.
    """

    letter: str
    given: LinearProgram | Generators
    kept: tuple[int, ...]
    coordinates: Sequence[str] = ()
    defined: Sequence[tuple[str, Image]] = ()
    objective: bool = False

    def with_objective(self) -> "ComparedModel":
        if self.listed is not None:
            raise InputError(
                f"{self.letter} is a list of points, which has no objective; "
                + Phrase("leave out {--objective}")
            )
        return replace(self, kept=(*self.kept, len(self.names)), objective=True)

    @property
    def added(self) -> list[tuple[str, Image]]:
        """The variables of `program` that the given one lacks, each as a function of the given ones."""
        if not self.objective or isinstance(self.given, Generators):
            return list(self.defined)
        return [*self.defined, ("objective value", Image(dict(self.given.objective), self.given.constant))]

    @property
    def listed(self) -> Generators | None:
        return self.given if isinstance(self.given, Generators) else None

    @cached_property
    def program(self) -> LinearProgram:
        """The program to which the certificate's indices refer."""
        if isinstance(self.given, Generators):
            listed = Generators(self.given.dimension, self.given.points, directions(self.given))
            return combinations(listed, self.coordinates, "weight ", integer=True)
        variables, rows = list(self.given.variables), list(self.given.constraints)
        for name, image in self.added:
            row = {**image.coefficients, len(variables): -ONE}
            rows.append(Constraint(f"definition of {name}", row, -image.constant, -image.constant))
            variables.append(Variable(name, None))
        return LinearProgram(tuple(variables), tuple(rows), disjunctions=self.given.disjunctions)

    @cached_property
    def projection(self) -> Projection:
        """The projection of the model's rows and bounds, without its disjunctions."""
        return Projection(self._without_logic, self.kept)

    @cached_property
    def _without_logic(self) -> LinearProgram:
        return without_logic(self.program)

    def keeping(self, kept: tuple[int, ...]) -> "ComparedModel":
        """The same model with other kept variables. What does not depend on those is not computed again."""
        other = replace(self, kept=kept)
        vars(other).update(program=self.program, _without_logic=self._without_logic, names=self.names)
        return other

    @cached_property
    def names(self) -> list[str]:
        return [variable.name for variable in self.program.variables]

    def subject(self) -> Json:
        if isinstance(self.given, LinearProgram):
            return program_subject(self.given)
        return {"kind": "list", "names": self.coordinates, "generators": encode_generators(self.given)}


def unit_weights(listed: Generators, k: int) -> list[fmpq]:
    """The weights that make up the k-th point of a list."""
    weights = [ZERO] * (len(listed.points) + len(directions(listed)))
    weights[k] = ONE
    return weights
