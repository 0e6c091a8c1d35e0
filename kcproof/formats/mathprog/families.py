"""One or two models with the data, sizes and assumptions that a caller gives: the subject of a claim."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from kcproof.formats.mathprog.completion import (
    Sizes,
    add_data,
    add_empty_inputs,
    all_entries,
    fix_size,
    parse_sizes,
    require_admissible,
)
from kcproof.formats.mathprog.data import DataParser, GivenData
from kcproof.formats.mathprog.dependence import inputs, scope_of, with_sources
from kcproof.formats.mathprog.expressions import FUNCTIONS
from kcproof.formats.mathprog.given import add_values
from kcproof.formats.mathprog.instances import InstanceExpander, program_of
from kcproof.formats.mathprog.maps import Maps, parse_family_map
from kcproof.formats.mathprog.objects import flattened
from kcproof.formats.mathprog.statements import ParsedModel, parse_assumption, parse_claims, parse_mathprog
from kcproof.formats.mathprog.syntax import (
    Data,
    Infinite,
    Tree,
    as_json,
    encode_data,
    expressions_in,
    located,
    names_in,
)
from kcproof.formats.mathprog.tokens import Tokens
from kcproof.formats.model_file import ModelFile
from kcproof.formats.output import PathLike
from kcproof.formats.text import Text, extension, quote, read_text
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import LinearProgram
from kcproof.model.words import joined

DataFiles: TypeAlias = PathLike | Text | Mapping[str, Any] | Iterable[PathLike | Text | Mapping[str, Any]]
"""A `.dat` file, its text, or a dict such as `{"I": [1, 2], "d[1]": 3}`; or several of those."""

Assumptions: TypeAlias = Any
"""One condition or several: text such as `M >= sum{t in T} d[t]`, or inequalities of Pyomo or sympy."""

_IN_FAMILIES = {"abs", "floor", "ceil", "round", "trunc"}
_ONLY_WITH_DATA = (FUNCTIONS.keys() - _IN_FAMILIES) | {"Infinity", "&", ".lb", ".ub"}


@dataclass(frozen=True)
class Family:
    """Models whose sets and parameters with no data are universally quantified. They share their data."""

    parsed: tuple[ParsedModel, ...]

    @cached_property
    def models(self) -> list[list[Tree]]:
        """The statements of each model."""
        return [list(model.statements) for model in self.parsed]

    @cached_property
    def is_instance(self) -> bool:
        """Whether everything has data, or a default."""
        return all(
            name in model.given.entries or "default" in declaration
            for model in self.parsed
            for name, declaration in inputs([model.statements]).items()
        )

    @property
    def scope(self) -> str:
        """`instance`, `data` or `sizes`."""
        return "instance" if self.is_instance else scope_of(self.models, self.data)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know of how the files were read."""
        notes = [f"{model.name}: " + note for model in self.parsed for note in model.notes]
        if not self.is_instance:
            names = [
                name
                for name, each in inputs(self.models).items()
                if "default" in each and name not in self.data
            ]
            if names:
                notes.append(f"The claim is about every value of {', '.join(names)}, not only the default.")
        return tuple(notes)

    @cached_property
    def data(self) -> Data:
        """All entries of each set and parameter that has data, with defaults in the gaps."""
        data: Data = {}
        for model in self.parsed:
            expander = InstanceExpander(model.statements, model.given)
            for name, declaration in inputs([model.statements]).items():
                if name in model.given.entries or self.is_instance:
                    entries = all_entries(expander, declaration, model.given)
                    if data.setdefault(name, entries) != entries:
                        raise InputError(
                            f"the two models give different data for {name}, but must share them"
                        )
        return data

    @cached_property
    def programs(self) -> list[LinearProgram]:
        """Each model as a linear program. It must have the data that it needs."""
        return [
            program_of(
                InstanceExpander(model.statements, model.given).run(),
                name=Path(model.name).name.split(".")[0],
            )
            for model in self.parsed
        ]

    def instance(self, which: int = 0) -> ModelFile:
        """One of the `programs`, with its notes."""
        model = self.parsed[which]
        if not self.programs[which].variables:
            raise InputError(f"{model.name}: the model has no variables")
        defaults = [name for name, each in inputs([model.statements]).items() if "default" in each]
        defaults = [name for name in defaults if name not in model.given.entries]
        notes = [f"These have no data, and take their defaults: {joined(defaults, str)}."] * bool(defaults)
        return ModelFile(self.programs[which], (*model.notes, *notes), path=model.name)

    def subject(self, proposition: Mapping[str, Any]) -> dict[str, Any]:
        """The `family` subject of a certificate, with this proposition."""
        models = [
            [{k: v for k, v in each.items() if k != "default"} for each in model] for model in self.models
        ]
        for tree in expressions_in(models):
            if tree[0] in _ONLY_WITH_DATA:
                raise InputError(
                    located(tree, f"{tree[0]} is supported only in a model that has all its data")
                )
        for statement in (each for model in self.models for each in model if each["kind"] == "set"):
            if statement["name"] in names_in(statement.get("is")):
                raise InputError(
                    located(statement, "a set that is defined by itself needs a model with all its data")
                )
        _require_same_defaults(self.models[0], self.models[-1], self.data)
        for statements in self.models:
            require_admissible(statements, self.data)
        for name, entries in self.data.items():
            if any(isinstance(value, Infinite) for value in entries.values()):
                raise InputError(
                    f"{name} is Infinity, which is supported only in a model that has all its data"
                )
        subject = {
            "kind": "family",
            "models": models,
            "data": encode_data(self.data),
            "proposition": dict(proposition),
        }
        return dict(as_json(subject))

    def named(self, kind: str, patterns: object, flag: str) -> list[str]:
        """The rows or variables of the last model that match patterns such as `claim*` or `x,y`."""
        declared = [each["name"] for each in self.models[-1] if each["kind"] == kind]
        what = {"row": "row", "var": "variable"}[kind]
        for pattern in split_patterns(patterns):
            if not any(matches(name, pattern) for name in declared):
                whole = " Give whole declarations, without subscripts." * ("[" in pattern)
                raise InputError(
                    mention(flag) + f": {self.parsed[-1].name} has no {what} named {quote(pattern)}; "
                    f"its {what}s are {joined(declared, str)}.{whole}"
                )
        return [name for name in declared if any(matches(name, each) for each in split_patterns(patterns))]

    def kept(self, keep: object) -> list[str]:
        """The variables on which two models are compared: by default those of B, if A has them all."""
        names = self.named("var", "*" if keep is None else keep, "--keep")
        in_first = {each["name"] for each in self.models[0] if each["kind"] == "var"}
        for name in names:
            if name not in in_first:
                way = Phrase("; say with {--keep} which variables to compare") if keep is None else ""
                raise InputError(f"{self.parsed[0].name} has no variable {name}" + way)
        return names

    def with_rows(self, cut: object) -> tuple["Family", list[str]]:
        """The family with more rows in its model, typed or from a file; and the names of those rows."""
        if isinstance(cut, list | tuple) and all(isinstance(line, str) for line in cut):
            cut = ";\n".join(line.rstrip("; ") for line in cut)
        if isinstance(cut, str) and re.search("[<>=≤≥]", cut):
            cut = Text(f"the cut {quote(cut.strip())}", cut)
        if not isinstance(cut, str | os.PathLike | Text):
            raise InputError(
                Phrase(
                    "the model lacks data, so give the cut as MathProg text, or name its rows with {--rows}"
                )
            )
        (model,) = self.parsed
        rows = parse_claims(_text_of(cut, "the cut"), model.declared)
        return Family((replace(model, statements=(*model.statements, *rows)),)), [row["name"] for row in rows]

    def read_maps(self, source: PathLike | Text, keep: Iterable[str]) -> Maps:
        """The lines of a `.map` file."""
        text = source if isinstance(source, Text) else read_text(source)
        return parse_family_map(text, self.parsed[0], self.parsed[1], set(keep))


def split_patterns(patterns: object) -> list[str]:
    """The names in a text or a list, which may also hold a library's own rows or variables."""
    if isinstance(patterns, str):  # a comma inside brackets is part of a name
        return [word.strip() for word in re.split(r",(?![^(\[]*[)\]])", patterns)]
    return [str(getattr(each, "name", each)) for each in flattened(patterns)]


def matches(name: str, pattern: str) -> bool:
    """A pattern may have `*` and `?`. A name with no subscripts also stands for all its entries."""
    literal = pattern.replace("[", "[[]")
    return fnmatchcase(name, literal) or fnmatchcase(re.split(r"[\[(]", name)[0], literal)


def is_mathprog(source: object) -> bool:
    """Whether this is the path of a `.mod` file, or the text of a model."""
    if isinstance(source, str | os.PathLike):
        return extension(source) == "mod" or (
            _is_text(source) and re.search(r"\bvar\s", str(source)) is not None
        )
    return isinstance(source, ParsedModel)


def _is_text(source: object) -> bool:
    return isinstance(source, str) and ";" in source and not os.path.exists(source)  # noqa: PTH110


def _text_of(source: PathLike | Text, role: str) -> Text:
    if isinstance(source, Text):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"give {role} as a file or as MathProg text, not as {type(source).__name__}")
    return Text(role, str(source)) if _is_text(source) else read_text(source)


def read_family(
    *sources: PathLike | Text | ParsedModel,
    data: DataFiles = (),
    sizes: Sizes = (),
    assume: Assumptions = (),
) -> Family:
    """One or two `.mod` files, with what `--data`, `--size` and `--assume` add."""
    models = [
        replace(source, given=_copied(source.given))
        if isinstance(source, ParsedModel)
        else parse_mathprog(_text_of(source, "the model"))
        for source in sources
    ]
    _require_shared_inputs(models[0], models[-1])
    declared = models[-1].declared | {
        name: what for name, what in models[0].declared.items() if name not in inputs([models[-1].statements])
    }
    common = GivenData()
    for source in [data] if isinstance(data, str | os.PathLike | Text | Mapping) else data:
        if isinstance(source, Mapping):
            add_values(source, declared, common)
        else:
            text = _text_of(source, "the data")
            DataParser(Tokens(text, data=True), declared, common).read()
            notes = (*models[0].notes, *(f"In {text.name}: " + note for note in text.notes))
            models[0] = replace(models[0], notes=notes)
    for model in models:
        for name in model.given.entries.keys() & common.entries.keys():
            if model.given.entries[name] != common.entries[name] and name not in model.given.defaults:
                raise common.places[name].error(
                    f"{name} already has other data, from {model.given.places[name]}"
                )
        add_data(model, common)
    for name, size in parse_sizes(sizes).items():
        fix_size(models, name, size)
    if len(models) == 2:
        add_data(models[0], models[1].given)
        add_data(models[1], models[0].given)
    for words in flattened(assume):
        if not isinstance(words, str):
            raise InputError(f"give an assumption on a MathProg model as text, not as {type(words).__name__}")
        models = _with_assumption(models, words)
    models = [_with_equations_as_definitions(model, models) for model in models]
    for model in models:
        add_empty_inputs(model)
    return Family(tuple(models))


def _copied(given: GivenData) -> GivenData:
    return GivenData(
        {name: dict(each) for name, each in given.entries.items()}, dict(given.defaults), dict(given.places)
    )


def _require_shared_inputs(first: ParsedModel, second: ParsedModel) -> None:
    for one, other in ((first, second), (second, first)):
        for name, declaration in inputs([one.statements]).items():
            mine, twin = one.declared[name], other.declared.get(name)
            lacks_data = name not in one.given.entries and "default" not in declaration
            if (
                lacks_data
                and twin
                and twin.kind in ("set", "param")
                and replace(twin, type=mine.type) != mine
            ):
                cause = (
                    f"{other.name} declares {name} in another way; declare it alike in both, or rename one"
                )
                raise InputError(located(declaration, cause))


def _require_same_defaults(first: Sequence[Tree], second: Sequence[Tree], data: Data) -> None:
    """A claim gives a shared input one value in both models, so it would not cover two different defaults."""

    def default_with_sources(declaration: Tree, statements: Sequence[Tree]) -> list[Tree]:
        sources = with_sources(names_in(declaration["default"]), statements)
        computed = [each for each in statements if each.get("name") in sources and "is" in each]
        has_index = bool(names_in(declaration["default"], ["index"]))
        return [declaration["default"], has_index and declaration.get("over"), computed]

    twins = inputs([second])
    for name, declaration in inputs([first]).items():
        twin = twins.get(name, {})
        both_apply = name not in data and "default" in declaration and "default" in twin
        if both_apply and default_with_sources(declaration, first) != default_with_sources(twin, second):
            cause = (
                f"the models share {name}, but its defaults differ; write them alike, or rename one {name}"
            )
            raise InputError(located(twin, cause))


def _with_assumption(models: Sequence[ParsedModel], words: str) -> list[ParsedModel]:
    """The first model that declares all its names gets the assumption as a last check."""
    errors = []
    for k, model in enumerate(models):
        try:
            statements = (*model.statements, parse_assumption(words, model.declared))
        except InputError as error:
            errors.append(error)
        else:
            return [*models[:k], replace(model, statements=statements), *models[k + 1 :]]
    raise errors[0]


def _with_equations_as_definitions(model: ParsedModel, models: Sequence[ParsedModel]) -> ParsedModel:
    """`param n = 3;` defines n in AMPL, and restricts it in MathProg. If n has no data, those agree."""

    def equation(statement: Tree) -> Tree | None:
        return next((tree for op, tree in statement.get("meets", ()) if op == "="), None)

    statements = []
    for statement in model.statements:
        name = statement.get("name", "")
        twins = [inputs([each.statements]).get(name) for each in models] if equation(statement) else []
        if any(twins) and name not in model.given.entries and all(equation(twin) for twin in twins if twin):
            statement = copy(statement)
            statement["is"] = equation(statement)
            statement["meets"] = [pair for pair in statement["meets"] if pair[1] is not statement["is"]]
            statement.pop("default", None)
        statements.append(statement)
    return replace(model, statements=tuple(statements))
