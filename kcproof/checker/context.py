"""What the claims of one certificate share."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from . import VERSIONS
from .budget import spend
from .digests import Digest, Thing, digest_of, sense_text
from .reading import Node
from .subjects.program import Program

Established = TypeVar("Established")


@dataclass
class Context:
    """What the claims share: the `version`, the records of `earlier` claims, and `things` by digest."""

    version: int = VERSIONS[-1]
    earlier: list[Any] = field(default_factory=list)
    things: dict[Digest, Thing] = field(default_factory=dict)
    subject: Any = None  # as it was read, for a caller that shows it; no check uses it
    _subject: str | None = None

    def about(self, role: str, thing: Thing) -> Digest:
        """The digest of a thing that a statement mentions. The thing is kept for `check --against`."""
        digest = Digest(role, digest_of(thing.lines()))
        self.things.setdefault(digest, thing)
        return digest

    def about_subject(self, role: str, thing: Thing) -> Digest:
        """`about`, for the certificate's subject, whose digest is computed once."""
        if self._subject is None:
            self._subject = digest_of(thing.lines())
        digest = Digest(role, self._subject)
        self.things.setdefault(digest, thing)
        return digest

    def about_sense(self, role: str, program: Program) -> tuple[Digest, ...]:
        """The digest of a model's sense, if its objective is 0: the model's own digest then leaves it out."""
        if program.objective or program.constant:
            return ()
        return (self.about(f"sense of {role}", sense_text(program.maximize)),)

    def latest(self, *kinds: type[Established]) -> Established | None:
        """The record of the last claim so far that has one of these types; None if there is none."""
        spend(len(self.earlier) // 8)
        return next((found for found in reversed(self.earlier) if isinstance(found, kinds)), None)

    def require_version(self, node: Node, version: int) -> None:
        node.require(self.version >= version, f"this needs format version {version}")
