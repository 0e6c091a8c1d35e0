"""What an audit is given: files or objects, read, compared in shape, and put in one order of coordinates."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from kcproof.claims.projection.coordinates import Keep, align, choose, listing, numbered, select
from kcproof.claims.projection.decimals import Rationalizer
from kcproof.claims.projection.questions import Projection
from kcproof.formats.instances.reading import read_instance_with_notes
from kcproof.formats.models import ModelFile, read_model
from kcproof.formats.output import PathLike
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.linear import Generators, LinearProgram

Source: TypeAlias = LinearProgram | Generators | ModelFile | PathLike
"""A polyhedron, or the path of a file that holds one."""


@dataclass(frozen=True)
class Pair:
    """P = `inner` and Q = `outer`. The one that is `derived` is computed from the other when needed."""

    inner: Generators | None = None
    outer: LinearProgram | None = None
    derived: Literal["inner", "outer"] | None = None


@dataclass
class Inputs:
    """Reads the inputs of one audit, and gathers the `notes` that its user should see."""

    rationalize: bool = False
    notes: list[str] = field(default_factory=list)
    decimals: Rationalizer = field(default_factory=Rationalizer)

    def model(self, source: Source, role: str) -> ModelFile:
        """The content of `source`, which messages call `role` unless it has a path."""
        if isinstance(source, LinearProgram | Generators):
            return ModelFile(source, path=role)
        model = source if isinstance(source, ModelFile) else read_model(source)
        self.notes += (f"{model.path}: {note}" for note in model.notes)
        return model

    def instance(self, source: Instance | PathLike) -> Instance:
        """The instance in `source`."""
        if isinstance(source, Knapsack | Facility):
            return source
        instance, notes = read_instance_with_notes(source)
        self.notes += (f"{os.fspath(source)}: {note}" for note in notes)
        return instance

    def program(self, model: ModelFile) -> LinearProgram:
        """The model's inequalities, with rounded decimals replaced if that was asked for."""
        return self.decimals.program(model.program) if self.rationalize else model.program

    def named(self, keep: Keep | None, *models: ModelFile) -> Keep | None:
        """`keep` as `select` reads it: a library's variable, of any of `models`, is replaced by its name."""
        return keep

    def kept(self, model: ModelFile, keep: Keep | None) -> tuple[int, ...] | None:
        """The positions from 0 that `keep` chooses, else those that the file declares, else None."""
        words = self.named(keep, model)
        if words is None:
            return model.kept
        content = model.content
        if isinstance(content, Generators):
            return select(numbered(content.dimension), words)
        return select([variable.name for variable in content.variables], words)

    def projection(
        self, model: ModelFile, keep: Keep | None, spellings: Sequence[Sequence[str]]
    ) -> Projection:
        """The formulation with its original variables; see `choose`."""
        program = self.program(model)
        if integers := sum(variable.integer for variable in program.variables):
            marked = "1 variable is" if integers == 1 else f"{integers:,} variables are"
            self.notes.append(f"{marked} marked integer; the audit is of the LP relaxation.")
        return Projection(program, choose(program, self.named(keep, model), model.kept, spellings))

    def pair(self, target: Source | None, inner: Source | None, outer: Source | None) -> Pair:
        """P and Q. A `target` is both."""
        if (target is None) == (inner is None and outer is None):
            raise InputError("give either a target, or an inner description, an outer one or both")
        if target is not None:
            given = self._polyhedron(target, "the target")
            if isinstance(given.content, Generators):
                return Pair(self._generators(given), None, "outer")
            return Pair(None, self.program(given), "inner")
        p = None if inner is None else self._generators(self._polyhedron(inner, "the inner description"))
        q = None if outer is None else self.program(self._polyhedron(outer, "the outer description"))
        if p and q and p.dimension != len(q.variables):
            raise InputError(
                f"the inner description has {p.dimension} coordinates, the outer {len(q.variables)}"
            )
        return Pair(p, q)

    def _polyhedron(self, source: Source, role: str) -> ModelFile:
        model = self.model(source, role)
        content = model.content
        if not (content.dimension if isinstance(content, Generators) else content.variables):
            raise InputError(f"{model.path}: has no coordinates")
        if model.kept is not None:
            self.notes.append(f"{model.path}: it asks for a projection, but as {role} it is taken whole.")
        if isinstance(content, LinearProgram) and any(variable.integer for variable in content.variables):
            self.notes.append(f"{model.path}: integer marks are ignored; {role} is its LP relaxation.")
        return model

    def _generators(self, model: ModelFile) -> Generators:
        content = model.content
        if not isinstance(content, Generators):
            raise InputError(
                f"{model.path}: holds inequalities, but --inner takes points (.ext or .poi); "
                "give it as --outer, or as --target to have its vertices computed"
            )
        if any(len(v) != content.dimension for v in (*content.points, *content.rays, *content.lines)):
            raise InputError(f"{model.path}: every point and ray needs {content.dimension} coordinates")
        if not content.points and (content.rays or content.lines):
            raise InputError(f"{model.path}: has rays but no point; for a cone, add the origin")
        return self.decimals.generators(content) if self.rationalize else content

    def aligned(self, pair: Pair, names: Sequence[str]) -> Pair:
        """The pair with Q's variables in the order of the original variables `names`."""
        if pair.outer is None:
            return pair
        outer = align(pair.outer, names)
        own = [variable.name for variable in outer.variables]
        if own not in (list(names), numbered(len(own))):
            self.notes.append(f"The target's {listing(own)} stand for {listing(names)}, in that order.")
        return Pair(pair.inner, outer, pair.derived)


def spellings(pair: Pair) -> list[list[str]]:
    """The names that the original variables may have in a formulation of the pair."""
    if pair.outer is None:
        return [numbered(pair.inner.dimension if pair.inner else 0)]
    own = [variable.name for variable in pair.outer.variables]
    return [numbered(len(own)) if set(own) == set(numbered(len(own))) else own]
