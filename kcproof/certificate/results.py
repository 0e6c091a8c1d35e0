"""What every result shares: a verdict that decides its truth value, and one way to be shown."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import ClassVar

from kcproof.certificate.cards import Value, result_card, spell_value
from kcproof.certificate.checked import Certificate
from kcproof.checker.wording.common import Finding
from kcproof.formats.output import PathLike, atomic_text
from kcproof.model.errors import InputError
from kcproof.model.flags import for_caller
from kcproof.model.numbers import shorten
from kcproof.model.witness import Witness


class HasVerdict:
    """A result with a `verdict`. It is true only if that is `proved`, so `assert result` is a test."""

    @property
    def verdict(self) -> str:
        raise NotImplementedError

    def figures(self) -> Mapping[str, Value]:
        """The few values that the result's `repr` and notebook card show. Those that are None are left
        out."""
        return {}

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        figures = {name: value for name, value in self.figures().items() if value is not None}
        shown = "".join(f", {name}: {shorten(spell_value(value), 120)}" for name, value in figures.items())
        return f"<{type(self).__name__} {self.verdict}{shown}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class ClaimResult(HasVerdict):
    """The answer to a claim. It is true only if the verdict is `proved`, so `assert result` is a test.

    Attributes
    ----------
    verdict
        The checker's `proved` or `refuted`, or else `undecided`.
    certificate
        If the verdict is `undecided`, it holds what was established on the way, if anything was.
    findings
        What the checker found in the certificate, in its own words.
    witness
        A point that shows the claim to be false.
    scope
        What the verdict covers: one `instance`, all `data` at fixed sizes, or all `sizes`.
    data, data_section
        The data on which a proposition about a family is false: by entry, and as the text of a `.dat` file.
    undecided
        Why there is no verdict.
    notes
        Remarks on how the input was read.
    """

    # A subclass is a dataclass like this one. It sets JSON_KEYS, and overrides `figures` and `details`.
    JSON_KEYS: ClassVar[tuple[str, ...]] = ()

    certificate: Certificate | None = None
    witness: Witness | None = None
    scope: str = "instance"
    data: Mapping[str, object] | None = None
    data_section: str | None = None
    undecided: str | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        undecided = self.undecided and for_caller(self.undecided)
        vars(self).update(undecided=undecided, notes=tuple(map(for_caller, self.notes)))

    @property
    def verdict(self) -> str:
        if self.undecided is not None or self.certificate is None:
            return "undecided"
        return self.certificate.verdict

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.certificate.check.findings if self.certificate else ()

    def details(self) -> list[str]:
        """The lines that follow the verdict on a terminal, and in the message of a failed assertion."""
        return self.witness.lines() if self.witness else []

    def data_lines(self) -> list[str]:
        """The lines that come before `details` if the refutation has `data`."""
        statements = (self.data_section or "").splitlines()[1:-1]
        return ["data:", *(f"  {shorten(line, 600)}" for line in statements)] if statements else []

    def write_data(self, path: PathLike) -> None:
        """Save the data of a counterexample at `path`, as a `.dat` file."""
        if self.data_section is None:
            raise InputError(f"{path}: there is no counterexample with data to write")
        with atomic_text(path) as stream:
            stream.write(self.data_section)

    def own_fields(self) -> dict[str, object]:
        """The keys of `--json` that only this claim has: by default, the attributes named in `JSON_KEYS`."""
        return {name: getattr(self, name) for name in self.JSON_KEYS}

    def json_fields(self) -> dict[str, object]:
        """All the keys of `--json`."""
        return {
            "verdict": self.verdict,
            **self.own_fields(),
            "witness": self.witness and self.witness.fields(),
            "scope": self.scope,
            **({} if self.data is None else {"data": _spelled(self.data)}),
            "undecided": self.undecided,
            "findings": list(map(asdict, self.findings)),
            "notes": self.notes,
        }

    def _repr_html_(self) -> str:
        check = None if self.certificate is None else self.certificate.check
        return result_card(check, self.figures(), self.notes, self.undecided)


def _spelled(value: object) -> object:
    """Data with each number as an exact string."""
    if isinstance(value, Mapping):
        return {name: _spelled(entry) for name, entry in value.items()}
    return [_spelled(entry) for entry in value] if isinstance(value, list | tuple) else str(value)
