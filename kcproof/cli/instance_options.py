"""The argument and options with which a command is given an instance."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import click

from kcproof.model.errors import InputError

if TYPE_CHECKING:
    from kcproof.model.instances import Instance

FORMATS = ("json", "csv", "pisinger", "plain", "kplib", "jooken", "ssfctp", "lp", "mps")
_KNAPSACK = ("sizes", "costs")
_FACILITY = ("capacities", "opening_costs", "unit_costs")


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

    @property
    def given(self) -> bool:
        """Whether the user gave any part of an instance."""
        return self != InstanceSource()

    def load(self) -> tuple["Instance", tuple[str, ...]]:
        """The instance, and the remarks that the user should see."""
        from kcproof.formats.instances.reading import parse_list, read_instance_with_notes
        from kcproof.model.instances import Facility, Knapsack

        inline = [name for name in _KNAPSACK + _FACILITY if getattr(self, name) is not None]
        if self.path is not None:
            if inline:
                raise InputError(
                    f"give either a file ({self.path}) or {_flag(inline[0])}, not both; "
                    "write a list without spaces, as in 3,5,7"
                )
            return read_instance_with_notes(
                self.path, format=self.format, instance=self.instance, demand=self.demand
            )
        if self.sizes is None and self.capacities is None:
            raise InputError("give an instance: a FILE, or for example --sizes 3,5,7 --demand 9")
        own = _KNAPSACK if self.sizes is not None else _FACILITY
        for name in (*inline, "format", "instance"):
            if name not in own and getattr(self, name) is not None:
                raise InputError(
                    f"{_flag(name)} does not go with {_flag(own[0])}, which takes --demand and "
                    + " and ".join(map(_flag, own[1:]))
                )
        if self.demand is None:
            raise InputError(f"{_flag(own[0])} needs --demand")
        lists = {name: parse_list(getattr(self, name), _flag(name)) for name in inline}
        if own is _KNAPSACK:
            return Knapsack(lists["sizes"], self.demand, lists.get("costs")), ()
        return Facility(
            lists["capacities"], self.demand, lists.get("opening_costs"), lists.get("unit_costs")
        ), ()


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


_PARAMETERS = (
    click.argument("path", metavar="[FILE]", required=False),
    click.option("--sizes", metavar="LIST", help="A knapsack without a file: its sizes, such as 3,5,7."),
    click.option("--costs", metavar="LIST", help="The costs that go with --sizes."),
    click.option("--demand", metavar="D", help="The demand; it replaces the one in FILE."),
    click.option("--capacities", metavar="LIST", help="A facility instance without a file: its capacities."),
    click.option("--opening-costs", metavar="LIST", help="The opening costs that go with --capacities."),
    click.option("--unit-costs", metavar="LIST", help="The costs per unit served that go with --capacities."),
    click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        metavar="NAME",
        help=f"The layout of FILE, if its content does not tell: {', '.join(FORMATS)}.",
    ),
    click.option("--instance", metavar="NAME", help="One of several instances in FILE, by name or position."),
)


def instance_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add FILE and the inline options to a command, which receives them as `source: InstanceSource`."""

    @functools.wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        source = InstanceSource(**{field.name: options.pop(field.name) for field in fields(InstanceSource)})
        return command(*arguments, source=source, **options)

    for parameter in reversed(_PARAMETERS):
        gathered = parameter(gathered)
    return gathered
