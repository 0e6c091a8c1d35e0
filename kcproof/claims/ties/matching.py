"""Finding which of a certificate's things each file is: a reading of it must have that thing's digest."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from kcproof.certificate import conversions, spoken
from kcproof.certificate.differences import closest_difference
from kcproof.certificate.spoken import Digest, Thing
from kcproof.claims.ties.given import GivenFile, Mismatch
from kcproof.claims.ties.readings import Kind, Reading, TieContext, renamed
from kcproof.formats.models import read_model, write_model
from kcproof.formats.programs.names import written_names
from kcproof.model.errors import KcproofError
from kcproof.model.linear import Generators, LinearProgram


@dataclass(frozen=True)
class DigestMatch:
    """This `reading` of what was `given` has the `digest` of one of the certificate's things."""

    given: GivenFile
    digest: Digest
    reading: Reading


@dataclass
class Matcher:
    """Gives each file one role, and a role that no earlier file has if that is possible.

    So a model's file is not also taken for its own cuts, or for both A and B, unless it is given twice.
    `rationalized` is whether the certificate says that decimals were replaced.
    """

    rationalized: bool
    matches: list[DigestMatch] = field(default_factory=list)
    repeats: list[DigestMatch] = field(default_factory=list)  # of roles that an earlier file has
    failed: list[DigestMatch] = field(default_factory=list)  # the readings that had another digest

    def place(self, given: GivenFile, kinds: Sequence[Kind], setting: TieContext) -> None:
        if any(match.given is given for match in self.matches):
            return
        for kind in kinds:
            for role in kind.roles:
                found = [
                    match
                    for digest, thing in setting.things.items()
                    if digest.role == role and isinstance(thing, kind.type)
                    if (match := self._match(given, kind, digest, setting))
                ]
                taken = {match.digest for match in self.matches}
                if any(match.digest not in taken for match in found):
                    self.matches += found
                    return
                self.repeats += found

    def _match(self, given: GivenFile, kind: Kind, digest: Digest, setting: TieContext) -> DigestMatch | None:
        thing = setting.things[digest]
        tried = []
        for reading in self._readings(given, kind, thing, setting):
            sha256 = reading.digest()
            if sha256 == digest.sha256:
                return DigestMatch(given, digest, reading)
            tried.append((sha256, reading))
        if tried and (restated := _restated(thing)):
            for sha256, reading in tried:
                if sha256 == restated[0]:
                    return DigestMatch(given, digest, replace(reading, how=(restated[1], *reading.how)))
        self.failed += (DigestMatch(given, digest, reading) for _, reading in tried)
        return None

    def _readings(self, given: GivenFile, kind: Kind, thing: Thing, setting: TieContext) -> Iterator[Reading]:
        """The readings of a file. Decimals are replaced by our own rule, never by the certificate's list."""
        yield from kind.read(given, thing, setting)
        if self.rationalized and not setting.options.rationalize:
            rounding = replace(setting, options=replace(setting.options, rationalize=True))
            for reading in kind.read(given, thing, rounding):
                yield replace(reading, doubt=reading.doubt or "To accept those numbers, add --rationalize.")

    def matches_of(self, given: GivenFile, setting: TieContext) -> list[DigestMatch]:
        """The things that the file matches. Raises Mismatch if none, and InputError if it is unreadable."""
        repeats = [match for match in self.repeats if match.given is given]
        if found := [match for match in self.matches if match.given is given] or repeats[:1]:
            return found
        failed = [(match.digest, match.reading.thing) for match in self.failed if match.given is given]
        if failed:
            raise Mismatch(f"it is not about {given.name}: {closest_difference(failed, setting.things)}")
        given.require_readable()
        holds = "an instance" if given.model is None else "inequalities"
        if given.model is not None and isinstance(given.model.content, Generators):
            holds = f"points with {given.model.content.dimension:,} coordinates"
        roles = ", ".join(dict.fromkeys(digest.role for digest in setting.things))
        raise Mismatch(
            f"it is not about {given.name}: it holds {holds}, and the certificate speaks only of: {roles}"
        )


def _restated(thing: Thing) -> tuple[str, str] | None:
    """The digest of a model or a target as our LP writer restates it for solvers, and words for that."""
    if not isinstance(thing, spoken.Model | spoken.Polyhedron) or _is_written_as_it_is(thing):
        return None
    content = conversions.content_of(thing)
    assert isinstance(content, LinearProgram)
    with tempfile.TemporaryDirectory() as folder:
        try:
            notes = write_model(content, Path(folder, "model.lp")).notes
            again = read_model(Path(folder, "model.lp")).program
        except KcproofError:
            return None
    own = [variable.name for variable in content.variables]
    again = renamed(again, dict(zip(written_names(own, "lp"), own)))
    sha256 = spoken.digest_of(spoken.Model(conversions.checker_program(again)).lines())
    return sha256, f"as kcproof restates it for solvers. {' '.join(notes)}".rstrip(". ")


def _is_written_as_it_is(thing: spoken.Model | spoken.Polyhedron) -> bool:
    """A quick test that spares most models the trip through a file."""
    program = thing.program
    bounds = [side for row in program.variables for side in (row.lower, row.upper) if side is not None]
    is_whole = all(number.denominator == 1 for number in (*bounds, *program.objective.values()))
    return is_whole and not (program.constant or program.disjunctions)
