"""The options that a referee repeats. This module is light, since every `check` loads it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kcproof.claims.comparison.comparing import Map
    from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Rows, Sizes
    from kcproof.claims.shared.coordinates import Keep
    from kcproof.model.numbers import Number


@dataclass(frozen=True)
class Options:
    """The referee's options. Each means what it means to the command that makes such a certificate."""

    keep: Keep | None = None
    keep_b: Keep | None = None
    mark: Keep | None = None
    map: Map | None = None
    rationalize: bool = False
    objective: bool = False
    scale: Number | None = None
    shift: Number | None = None
    rows: Rows | None = None
    data: DataFiles = ()
    size: Sizes = ()
    assume: Assumptions = ()
    parameters: Parameters = False

    def chosen(self) -> list[str]:
        """The names of the options that are given."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return [name for name, value in values.items() if not _is_unset(value)]


def _is_unset(value: object) -> bool:
    """Whether an option is not given. It avoids `==`, which a library's variable may overload."""
    return value is None or value is False or (isinstance(value, tuple) and not value)
