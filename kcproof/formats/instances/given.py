"""The options with which a user describes an instance file, such as its demand or its columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from flint import fmpq

from kcproof.formats.text import choice, quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.numbers import Number, rational

PROBLEMS = ("knapsack", "max-knapsack", "facility")
ROLES = ("size", "cost", "value", "capacity", "opening-cost", "unit-cost", "demand", "name", "unused")

Columns: TypeAlias = Mapping[str, str] | str | Iterable[str]
"""The roles of columns by their headings: a mapping, or one or more texts such as "rent=opening-cost"."""


@dataclass(frozen=True)
class InstanceOptions:
    """The validated options of `read_instance`. `columns` maps a lower-case heading to its role."""

    demand: fmpq | None = None
    capacity: fmpq | None = None
    problem: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    last_row: str | None = None

    @classmethod
    def of(
        cls,
        demand: Number | None = None,
        capacity: Number | None = None,
        problem: str | None = None,
        columns: Columns | None = None,
        last_row: str | None = None,
    ) -> "InstanceOptions":
        """The options as a caller gives them."""
        if demand is not None and capacity is not None:
            raise InputError(
                Phrase("give {--demand} for a min-knapsack or {--capacity} for a max-knapsack, not both")
            )
        return cls(
            _number("the demand", demand),
            _number("the capacity", capacity),
            choice("--problem", problem, PROBLEMS),
            _roles(columns or {}),
            choice("--last-row", last_row, ("item", "summary")),
        )


def _number(what: str, value: Number | None) -> fmpq | None:
    try:
        return None if value is None else rational(value)
    except InputError as error:
        raise InputError(f"{what}: " + error.message) from None


def _roles(columns: Columns) -> dict[str, str]:
    if isinstance(columns, Mapping):
        pairs = [(str(heading), str(role)) for heading, role in columns.items()]
    else:
        pairs = [
            str(entry).rpartition("=")[::2] for entry in ([columns] if isinstance(columns, str) else columns)
        ]
    roles = {}
    for heading, word in pairs:
        role = "-".join(word.lower().replace("_", " ").split())
        role = {"weight": "size", "profit": "value"}.get(role, role)
        if not heading.strip() or role not in ROLES:
            raise InputError(
                mention("--column")
                + f" takes HEADING=ROLE, not {quote(f'{heading}={word}'.removeprefix('='))}; the roles are "
                f"{', '.join(ROLES)}"
            )
        roles[heading.strip().lower()] = role
    return roles
