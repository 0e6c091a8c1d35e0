"""Reading a claim's inputs, from files or objects, and putting their coordinates in one order."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from kcproof.claims.shared.coordinates import Keep, align, choose, listing, numbered, select
from kcproof.claims.shared.decimals import Rationalizer
from kcproof.claims.shared.questions import Projection
from kcproof.formats.model_file import ModelFile
from kcproof.formats.modelling import convert, reader_of
from kcproof.formats.modelling.objects import cut_rows, variable_names
from kcproof.formats.output import PathLike
from kcproof.formats.sources import InstanceSource, Source, take_instance, take_model
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Instance
from kcproof.model.linear import Generators, LinearProgram, has_marks

__all__ = ["Inputs", "Pair", "Source", "spellings"]


@dataclass(frozen=True)
class Pair:
    """P = `inner` and Q = `outer`. The one that is `derived` is computed from the other when needed."""

    inner: Generators | None = None
    outer: LinearProgram | None = None
    derived: Literal["inner", "outer"] | None = None


@dataclass
class Inputs:
    """Reads the inputs of one claim, and gathers the `notes` that its user should see."""

    rationalize: bool = False
    notes: list[str] = field(default_factory=list)
    decimals: Rationalizer = field(default_factory=Rationalizer)
    _outer_named: bool = False  # Q's names are its author's, and not a made-up numbering

    def model(self, source: Source, role: str, *, logic: bool = False) -> ModelFile:
        """The content of `source`, which messages call `role` unless it has a path; see `take_model`."""
        model, notes = take_model(source, role, logic=logic)
        self.notes += notes
        return model

    def instance(self, source: InstanceSource) -> Instance:
        """The instance in `source`."""
        instance, notes = take_instance(source)
        self.notes += notes
        return instance

    def cut(self, cut: Any, model: ModelFile, role: str = "the cut") -> PathLike | LinearProgram | ModelFile:
        """Text, a path or a model as it is. Inequalities of the model's library become a program's rows."""
        if isinstance(cut, str | os.PathLike | LinearProgram | ModelFile):
            return cut
        if reader_of(cut):
            return convert(cut, "the cut")
        rows, notes = cut_rows(cut, model, role)
        self.notes += (role + ": " + note for note in notes)
        return rows

    def program(self, model: ModelFile) -> LinearProgram:
        """The model's inequalities, with rounded decimals replaced if that was asked for."""
        return self.decimals.program(model.program) if self.rationalize else model.program

    def rationalize_notes(self) -> list[str]:
        """What --rationalize changed, if it was asked for."""
        return self.decimals.notes() if self.rationalize else []

    def named(self, keep: Keep | None, *models: ModelFile, flag: str = "--keep") -> Keep | None:
        """`keep` as `select` reads it: a library's variable, of any of `models`, is replaced by its name."""
        return keep if keep is None or isinstance(keep, str) else variable_names(keep, models, flag)

    def kept(self, model: ModelFile, keep: Keep | None, flag: str = "--keep") -> tuple[int, ...] | None:
        """The positions from 0 that `keep` chooses, else those that the file declares, else None."""
        words = self.named(keep, model, flag=flag)
        if words is None:
            return model.kept
        content = model.content
        if isinstance(content, Generators):
            return select(numbered(content.dimension), words, flag)
        return select([variable.name for variable in content.variables], words, flag)

    def projection(
        self, model: ModelFile, keep: Keep | None, spellings: Sequence[Sequence[str]]
    ) -> Projection:
        """The formulation with its original variables; see `choose`."""
        program = self.program(model)
        if integers := sum(variable.integer for variable in program.variables):
            marked = "1 variable is" if integers == 1 else f"{integers:,} variables are"
            self.notes.append(f"{marked} marked integer; the audit is of the LP relaxation.")
        kept = choose(program, self.named(keep, model), model.kept, spellings, self._outer_named)
        return Projection(program, kept)

    def pair(self, target: Source | None, inner: Source | None, outer: Source | None) -> Pair:
        """P and Q. A `target` is both."""
        if (target is None) == (inner is None and outer is None):
            raise InputError("give either a target, or an inner description, an outer one or both")
        if target is not None:
            given = self._polyhedron(target, "the target")
            if isinstance(given.content, Generators):
                return Pair(self._points(given), None, "outer")
            return Pair(None, self._outer(given), "inner")
        p = None if inner is None else self._points(self._polyhedron(inner, "the inner description"))
        q = None if outer is None else self._outer(self._polyhedron(outer, "the outer description"))
        if p and q and p.dimension != len(q.variables):
            raise InputError(
                f"the inner description has {p.dimension} coordinates, the outer {len(q.variables)}"
            )
        return Pair(p, q)

    def _outer(self, model: ModelFile) -> LinearProgram:
        self._outer_named = model.named
        return self.program(model)

    def _polyhedron(self, source: Source, role: str) -> ModelFile:
        model = self.model(source, role)
        content = model.content
        if not (content.dimension if isinstance(content, Generators) else content.variables):
            raise InputError(f"{model.path}: has no coordinates")
        if model.kept is not None:
            self.notes.append(f"{model.path}: it asks for a projection, but as {role} it is taken whole.")
        if isinstance(content, LinearProgram) and has_marks(content):
            self.notes.append(f"{model.path}: integer marks are ignored; {role} is its LP relaxation.")
        return model

    def _points(self, model: ModelFile) -> Generators:
        content = model.content
        if not isinstance(content, Generators):
            raise InputError(
                f"{model.path}: "
                + Phrase(
                    "holds inequalities, but {--inner} takes points (.ext or .poi); give it as {--outer}, or "
                    "as {--target} to have its vertices computed"
                )
            )
        return self.generators(content, model.path)

    def generators(self, content: Generators, path: str) -> Generators:
        """A well-formed list, with rounded decimals replaced if that was asked for."""
        if any(len(v) != content.dimension for v in (*content.points, *content.rays, *content.lines)):
            raise InputError(f"{path}: every point and ray needs {content.dimension} coordinates")
        if not content.points and (content.rays or content.lines):
            raise InputError(f"{path}: has rays but no point; for a cone, add the origin")
        return self.decimals.generators(content) if self.rationalize else content

    def aligned(self, pair: Pair, names: Sequence[str]) -> Pair:
        """The pair with Q's variables in the order of the original variables `names`."""
        if pair.outer is None:
            return pair
        outer = align(pair.outer, names, self._outer_named)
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
