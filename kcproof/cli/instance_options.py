"""The argument and options with which a command is given an instance."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.model_options import reading_options
from kcproof.cli.options import Command, flags_for, for_reader, several
from kcproof.model.errors import InputError
from kcproof.model.options import flag_of

if TYPE_CHECKING:
    from kcproof.model.instances import Instance

FORMATS = ("json", "csv", "pisinger", "plain", "kplib", "jooken", "ssfctp", "lp", "mps")
_INLINE = {  # each problem's limit, and the role of each of its lists
    "knapsack": ("demand", {"sizes": "size", "costs": "cost"}),
    "max-knapsack": ("capacity", {"weights": "size", "values": "value"}),
    "facility": (
        "demand",
        {"capacities": "capacity", "opening_costs": "opening-cost", "unit_costs": "unit-cost"},
    ),
}
_LISTS = [name for _, roles in _INLINE.values() for name in roles]
_FOR_FILES = ("format", "instance", "problem", "columns", "last_row")


@dataclass(frozen=True)
class InstanceSource:
    """An instance as the command line gives it: a file, or inline lists."""

    path: str | None = None
    format: str | None = None
    instance: str | None = None
    demand: str | None = None
    sizes: str | None = None
    costs: str | None = None
    capacities: str | None = None
    opening_costs: str | None = None
    unit_costs: str | None = None
    weights: str | None = None
    values: str | None = None
    capacity: str | None = None
    problem: str | None = None
    columns: tuple[str, ...] = ()
    last_row: str | None = None

    @property
    def given(self) -> bool:
        """Whether the user gave any part of an instance."""
        return self != InstanceSource()

    def load(self) -> tuple["Instance", tuple[str, ...]]:
        """The instance, and the remarks that the user should see."""
        from kcproof.formats.instances.reading import read_instance_with_notes

        if self.path is None:
            return self._inline()
        if inline := self._present(*_LISTS):
            raise InputError(
                f"give either a file ({self.path}) or {_flag(inline[0])}, not both; "
                "write a list without spaces, as in 3,5,7"
            )
        options = {name: getattr(self, name) for name in (*_FOR_FILES, "demand", "capacity")}
        return read_instance_with_notes(self.path, **options, **flags_for("model"))

    def _present(self, *names: str) -> list[str]:
        return [name for name in names if getattr(self, name) not in (None, ())]

    def _inline(self) -> tuple["Instance", tuple[str, ...]]:
        from kcproof.formats.instances.given import InstanceOptions
        from kcproof.formats.instances.items import build
        from kcproof.formats.instances.reading import parse_list

        if not (firsts := self._present("sizes", "weights", "capacities")):
            raise InputError("give an instance: a FILE, or for example --sizes 3,5,7 --demand 9")
        first = firsts[0]
        packing = self._present("values", "capacity") or (
            first == "weights" and not self._present("costs", "demand")
        )
        problem = "facility" if first == "capacities" else "max-knapsack" if packing else "knapsack"
        limit, roles = _INLINE[problem]
        size, *others = roles
        roles = {first: roles[size], **{name: roles[name] for name in others}}
        strays = [_flag(name) for name in self._present(*_LISTS, *_FOR_FILES, "demand", "capacity")]
        strays += [_flag(name) for name, value in flags_for("model").items() if value]
        for flag in strays:
            if flag not in map(_flag, (*roles, limit)):
                chosen = _flag(
                    self._present("values", "capacity", first)[0] if problem == "max-knapsack" else first
                )
                raise InputError(
                    f"{flag} does not go with {chosen}; a {problem} instance takes "
                    + ", ".join(map(_flag, (size, *others)))
                    + f" and {_flag(limit)}"
                )
        if getattr(self, limit) is None:
            raise InputError(f"{_flag(first)} needs {_flag(limit)}")
        amounts = {
            roles[name]: parse_list(getattr(self, name), _flag(name)) for name in self._present(*roles)
        }
        notes: list[str] = []
        return build(
            problem, amounts, None, None, InstanceOptions.of(self.demand, self.capacity), notes
        ), tuple(notes)


def _flag(name: str) -> str:
    return "--column" if name == "columns" else flag_of(name)


def _file_options(**settings: Any) -> Callable[[Command], Command]:
    return several(
        click.option(
            "--demand", metavar="D", help="The demand; it replaces the one in the file.", **settings
        ),
        click.option("--capacity", metavar="C", help="The capacity of a max-knapsack.", **settings),
        click.option(
            "--problem",
            type=click.Choice(list(_INLINE), case_sensitive=False),
            metavar="NAME",
            help=f"What a sheet states, if its headings do not tell: {', '.join(_INLINE)}.",
            **settings,
        ),
        click.option(
            "--column",
            "columns",
            metavar="HEADING=ROLE",
            multiple=True,
            help="What a column holds: size, cost, value, capacity, opening-cost, unit-cost, demand, name, "
            "or unused. Repeatable.",
            **settings,
        ),
        click.option(
            "--last-row",
            type=click.Choice(["item", "summary"], case_sensitive=False),
            help="What a sheet's last row is, if it may be a total or an average.",
            **settings,
        ),
    )


def sheet_options(command: Command) -> Command:
    """The flags for an instance that an option names. They reach `read_given_instance`, not the command."""
    return _file_options(**for_reader("instance"))(command)


def read_given_instance(path: str, instance: str | None = None) -> tuple["Instance", tuple[str, ...]]:
    """The instance in a file that an option names, read as the `sheet_options` say, and its remarks."""
    from kcproof.formats.instances.reading import read_instance_with_notes
    from kcproof.formats.text import extension

    as_model = flags_for("model") if extension(path) in ("lp", "mps") else {}
    return read_instance_with_notes(path, instance=instance, **flags_for("instance"), **as_model)


_PARAMETERS: Callable[[Any], Any] = several(
    click.argument("path", metavar="[FILE]", required=False),
    click.option("--sizes", metavar="LIST", help="A knapsack without a file: its sizes, such as 3,5,7."),
    click.option("--costs", metavar="LIST", help="The costs that go with --sizes."),
    click.option("--weights", metavar="LIST", help="A max-knapsack without a file: its weights."),
    click.option("--values", metavar="LIST", help="The values that go with --weights."),
    click.option("--capacities", metavar="LIST", help="A facility instance without a file: its capacities."),
    click.option("--opening-costs", metavar="LIST", help="The opening costs that go with --capacities."),
    click.option("--unit-costs", metavar="LIST", help="The costs per unit served that go with --capacities."),
    _file_options(),
    click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        metavar="NAME",
        help=f"The layout of FILE, if its content does not tell: {', '.join(FORMATS)}.",
    ),
    click.option(
        "--instance", metavar="NAME", help="One of several instances or sheets, by name or position."
    ),
    reading_options,
)


def instance_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE and the inline options to a command, which receives them as `source: InstanceSource`."""

    @functools.wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        source = InstanceSource(**{field.name: options.pop(field.name) for field in fields(InstanceSource)})
        return command(*arguments, source=source, **options)

    decorated: Callable[..., Any] = _PARAMETERS(gathered)
    return decorated
