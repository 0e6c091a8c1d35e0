"""What the claims of one certificate share."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from . import VERSIONS
from .budget import spend
from .digests import Digest, Thing, digest_of
from .reading import Node

Established = TypeVar("Established")


@dataclass
class Context:
    """The certificate's `version`, what its `earlier` claims established, and the `things` spoken of."""

    version: int = VERSIONS[-1]
    earlier: list[Any] = field(default_factory=list)
    things: dict[Digest, Thing] = field(default_factory=dict)
    _subject: str | None = None

    def about(self, role: str, thing: Thing) -> Digest:
        """The digest of a thing that a statement speaks of. `check --against` can then compare it."""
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

    def latest(self, *kinds: type[Established]) -> Established | None:
        """The last thing established so far that is of one of these kinds."""
        spend(len(self.earlier) // 8)
        return next((found for found in reversed(self.earlier) if isinstance(found, kinds)), None)

    def require_version(self, node: Node, version: int) -> None:
        node.require(self.version >= version, f"this needs format version {version}")
