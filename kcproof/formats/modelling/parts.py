"""The table in which a reader says what becomes of each part that its library's models may hold."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from kcproof.model.errors import InputError

IMPLIED_INTEGERS = "its implied integers are read as integers, though the solver may take that on trust."


@dataclass(frozen=True)
class LibraryParts:
    """What a reader does with each part that a library's models may hold.

    A key lists the library's names, with spaces between them; its value says what they are. What is
    `harmless` changes neither the solutions nor the objective. What is `noted` may change the solver's
    answer, and its value is the note that says how it is taken. Any other name is refused.
    """

    read: Mapping[str, str]
    harmless: Mapping[str, str] = field(default_factory=dict)
    noted: Mapping[str, str] = field(default_factory=dict)
    refused: Mapping[str, str] = field(default_factory=dict)

    def lines(self) -> Iterator[tuple[str, list[str], str]]:
        """The treatment, the names and the words of each line."""
        for treatment in ("read", "harmless", "noted", "refused"):
            for names, words in getattr(self, treatment).items():
                yield treatment, names.split(), words

    @cached_property
    def _by_name(self) -> dict[str, tuple[str, str]]:
        return {name: (treatment, words) for treatment, names, words in self.lines() for name in names}

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def admit(self, name: str, owner: str = "") -> str | None:
        """For a part that a model holds: raise InputError if it is refused, or return its note if it has one.

        `owner` is the variable or the constraint that the part is, or belongs to.
        """
        treatment, words = self._by_name.get(name, ("refused", "a part that kcproof does not know"))
        if treatment == "refused":
            raise unsupported(f"{words} ({name} {owner!r})" if owner else f"{words} ({name})")
        return words if treatment == "noted" else None


def unsupported(what: str) -> InputError:
    """Leaving such a part out would give a verdict on another model."""
    return InputError(f"it has {what}, which is not read; remove that, or write it as linear constraints")
