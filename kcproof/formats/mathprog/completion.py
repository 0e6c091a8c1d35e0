"""Completing a model's data: from another model, from `--size`, and from its defaults."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.data import GivenData
from kcproof.formats.mathprog.dependence import inputs, with_sources
from kcproof.formats.mathprog.evaluation import MAX_MEMBERS, with_place
from kcproof.formats.mathprog.expansion import expand, supersets
from kcproof.formats.mathprog.instances import InstanceExpander, MissingDataError
from kcproof.formats.mathprog.statements import ParsedModel
from kcproof.formats.mathprog.syntax import Data, Tree, located, names_in
from kcproof.formats.text import quote
from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import mention

Sizes: TypeAlias = Mapping[str, int] | Iterable[str] | str
"""`{"n": 4}`, or words such as `n=4`."""


def add_data(model: ParsedModel, more: GivenData) -> None:
    """Give a model those of these data that it takes and lacks."""
    for name in (inputs([model.statements]).keys() - model.given.entries.keys()) & more.entries.keys():
        model.given.entries[name] = more.entries[name]
        if name in more.defaults:
            model.given.defaults[name] = more.defaults[name]


def parse_sizes(sizes: Sizes) -> dict[str, int]:
    """The number that `--size` gives each name."""
    words = [sizes] if isinstance(sizes, str) else sizes
    if isinstance(words, Mapping):
        words = [f"{name}={size}" for name, size in words.items()]
    found: dict[str, int] = {}
    for word in (part for each in words for part in str(each).split(",")):
        name, _, size = (part.strip() for part in word.partition("="))
        if not (name and size.removeprefix("-").isdecimal() and len(size) < 100):
            raise InputError(
                mention("--size") + f" is {quote(word)}; write a name and a whole number, such as n=4"
            )
        if found.setdefault(name, int(size)) != int(size):
            raise InputError(mention("--size") + f" gives {name} two values")
    return found


def fix_size(models: Sequence[ParsedModel], name: str, size: int) -> None:
    """A set gets the members 1 to `size`, and a parameter gets that value."""
    declarations = inputs([model.statements for model in models])
    declaration = declarations.get(name)
    if declaration is None or "over" in declaration or declaration.get("dimension", 1) != 1:
        free = [
            key for key, each in declarations.items() if "over" not in each and each.get("dimension", 1) == 1
        ]
        raise InputError(
            mention("--size")
            + f": {quote(name)} is not a set or a single parameter that takes data; "
            + (f"choose from {', '.join(free)}" if free else "the model has none")
        )
    for given in (model.given.entries[name].get(()) for model in models if name in model.given.entries):
        if size != (len(given) if isinstance(given, list) else given):
            raise InputError(mention("--size") + f": {name} already has other data")
    value: Any = size
    if declaration["kind"] == "set":
        if supersets(declaration):
            ways = mention("--assume", f"'card({name}) = {size}'") + ", or give its members"
            raise InputError(mention("--size") + f": {name} is a subset; use " + ways)
        if not 0 <= size <= MAX_MEMBERS:
            raise LimitError(mention("--size") + f": a set has from 0 to {MAX_MEMBERS:,} members")
        value = [(k,) for k in range(1, size + 1)]
    for model in models:
        add_data(model, GivenData({name: {(): value}}))


def add_empty_inputs(model: ParsedModel) -> None:
    """A set or a parameter whose index set is empty needs no data."""
    expander = InstanceExpander(model.statements, model.given)
    for name, declaration in inputs([model.statements]).items():
        sources = (
            with_sources(names_in(declaration.get("over")), model.statements)
            & inputs([model.statements]).keys()
        )
        if name not in model.given.entries and sources <= model.given.entries.keys():
            with suppress(UndefinedError, LimitError, RecursionError):
                if not any(expander.subscripts(declaration)):
                    model.given.entries[name] = {}


def all_entries(expander: InstanceExpander, declaration: Tree, given: GivenData) -> dict[Any, Any]:
    """The data of a set or a parameter, with its default in the gaps."""
    name = declaration["name"]
    if name in given.entries and name not in given.defaults and "default" not in declaration:
        return given.entries[name]
    try:
        subscripts = [*given.entries.get(name, ()), *(at for at, _ in expander.subscripts(declaration))]
        entries = {at: expander.evaluator.entry(name, at) for at in subscripts}
    except MissingDataError:
        cause = f"the default of {name} cannot be filled in, since it rests on something that has no data"
        raise InputError(located(declaration, cause)) from None
    except UndefinedError as error:
        raise with_place(error, declaration) from None
    return {at: list(value) if isinstance(value, dict) else value for at, value in entries.items()}


def require_admissible(statements: Sequence[Tree], data: Data) -> None:
    """The data that are given must be complete, and meet each assumption that speaks only of them."""
    lacking = inputs([statements]).keys() - data.keys()
    decided = []
    for statement in statements:
        name = statement.get("name")
        if name in data and (sources := with_sources(names_in(statement.get("over")), statements) & lacking):
            raise InputError(located(statement, f"{name} has data, so {min(sources)} needs data too"))
        if statement["kind"] in ("set", "param", "check") and name not in lacking:
            parts = {key: value for key, value in statement.items() if key != "default"}
            if lacking.isdisjoint(with_sources(names_in(parts), statements)):
                decided.append(statement)
            elif "is" not in statement and name:  # others may use it, though its own attributes stay open
                decided.append({key: value for key, value in parts.items() if key not in ("meets", "within")})
    expand([decided], data)
