"""Turning the arguments of `prove_valid` and the like into a proposition, and its outcome into a result."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from kcproof.certificate.results import ClaimResult
from kcproof.claims.families.sources import Parameters, read_models
from kcproof.formats.maps import HEADINGS, map_text, written_name
from kcproof.formats.mathprog.completion import Sizes
from kcproof.formats.mathprog.data import data_text
from kcproof.formats.mathprog.expansion import expand
from kcproof.formats.mathprog.families import (
    Assumptions,
    DataFiles,
    Family,
    is_mathprog,
    matches,
    split_patterns,
)
from kcproof.formats.mathprog.given import by_entry
from kcproof.formats.mathprog.maps import Maps
from kcproof.formats.mathprog.syntax import Tree
from kcproof.formats.model_file import ModelFile
from kcproof.formats.sources import Source, take_model
from kcproof.formats.text import Text, quote
from kcproof.model.deadline import Deadline
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import NO_RELAXATION, LinearProgram, Variable
from kcproof.model.options import flag_of
from kcproof.model.words import joined

if TYPE_CHECKING:
    from kcproof.claims.families.ladder import Outcome

__all__ = ["Assumptions", "DataFiles", "Parameters", "Question", "Rows", "Sizes", "pose"]

Rows: TypeAlias = str | Iterable[str]
"""Names of rows, or patterns such as `claim*`."""

_WAYS = {
    "keep": "; a claim about one family is about all its variables",
    "keep_b": "; give the kept variables the same names in both models",
    "mark": "; declare the variables integer in the model",
    "objective": "; in a family, define a variable for the objective in both models, and keep it",
}

Result = TypeVar("Result", bound=ClaimResult)


@dataclass(frozen=True)
class Question:
    """The models of a claim. If something lacks data they are a `family`; else `models` are instances.

    `cut` is the claim about an instance, and `rows` are the claimed rows of a family. Instances that come
    from MathProg are also `written` as that.
    """

    models: tuple[Source, ...]
    family: Family | None = None
    cut: Any = None
    rows: tuple[str, ...] = ()
    written: Family | None = None

    def refuse(self, **options: object) -> None:
        """Raise InputError if any of these options is set: they apply to an instance, not to a family."""
        for name, value in options.items():
            if value:
                raise InputError(
                    mention(flag_of(name)) + f" needs a model that has all its data{_WAYS.get(name, '')}"
                )

    def require_marks(self) -> None:
        """Refuse to call a family ideal if no variable of it is integer."""
        assert self.family is not None
        (model,) = self.family.parsed
        if all(each["type"] == "real" for each in model.statements if each["kind"] == "var"):
            raise InputError(
                f"{model.name}: no variable is integer, so it is ideal in a way that says nothing"
            )

    def instance_map(self, given: Any) -> Any:
        """The user's map, for instances. A map in MathProg is written out for each entry."""
        if (
            self.written is None
            or given is None
            or not re.search(r"{|;\s*$", (text := _map_text(given)).content)
        ):
            return given
        maps, lines = self.written.read_maps(text, ()), []
        expansion = expand(self.written.models, self.written.data)
        for heading, direction in zip(HEADINGS, ("forward", "backward")):
            images = expansion.images(maps[direction], backward=direction == "backward")
            lines += [heading] * bool(images)
            for symbol, image in images.items():
                terms = (
                    f"({a}) {written_name(names[0][2:])}" if names else f"({a})"
                    for names, a in image.terms.items()
                )
                lines.append(f"{written_name(symbol[2:])} = {' + '.join(terms) or 0}")
        return "\n".join(lines)

    def maps(self, given: Any, kept: Iterable[str]) -> Maps | None:
        """The lines of a map for a family."""
        assert self.family is not None
        return None if given is None else self.family.read_maps(_map_text(given), kept)

    def decide(
        self,
        blank: Result,
        proposition: Mapping[str, Any],
        time_limit: float | None,
        progress: Callable[[int, int], None] | None,
        maps: Maps | None = None,
    ) -> Result:
        """Decide the proposition, and fill in `blank`, an empty result of the claim's own class."""
        from kcproof.claims.families.ladder import DEFAULT_SECONDS, Ladder

        family = self.family
        assert family is not None
        if proposition["kind"] == "ideal" or proposition.get("integer") is False:
            for model in family.parsed:
                if any(_has_logic(each["holds"]) for each in model.statements if each["kind"] == "row"):
                    raise InputError(f"{model.name}: has logical constraints; " + NO_RELAXATION)
        deadline = Deadline.after(DEFAULT_SECONDS if time_limit is None else time_limit)
        outcome = Ladder(
            family.subject(proposition), family.scope, maps, deadline, progress, family.models
        ).climb()
        return _filled(blank, family, outcome)


def pose(
    *models: Source,
    data: DataFiles = (),
    size: Sizes = (),
    assume: Assumptions = (),
    parameters: Parameters = False,
    claim: tuple[Any, Rows | None] | None = None,
) -> Question:
    """Read those `models` that may be families. A `claim` about rows is a cut, or the names of rows."""
    cut, rows = claim or (None, None)
    if claim and (cut is None) == (rows is None):
        raise InputError(
            Phrase("give either a cut, or {--rows} with the rows of the model that are the claim")
        )
    family, added = read_models(models, data, size, assume, parameters, cut)
    if family is None:
        return _about_instances(models, cut, rows)
    if not added and cut is not None and (not family.is_instance or (isinstance(cut, str) and "{" in cut)):
        family, added = family.with_rows(cut)  # for an instance, a cut may also be typed as for any model
    if added:
        cut, rows = None, added
    if len(family.parsed) < len(models):
        instance = family.instance()
        return Question(tuple(instance if is_mathprog(model) else model for model in models))
    if family.is_instance and not _needs_family_rules(family, rows):
        instances = tuple(map(family.instance, range(len(models))))
        return replace(_about_instances(instances, cut, rows), written=family)
    return Question(models, family, rows=() if rows is None else tuple(family.named("row", rows, "--rows")))


def _needs_family_rules(family: Family, rows: Rows | None) -> bool:
    """Whether the rules for instances cannot apply: there is no variable, or a cut is no plain row."""
    if not all(program.variables for program in family.programs):
        return True
    names = [each["name"] for each in family.models[0] if each["kind"] == "row"]
    program = family.programs[0]
    for pattern in () if rows is None else split_patterns(rows):
        is_logical = any(matches(each.name, pattern) for each in program.disjunctions)
        is_empty = not any(matches(row.name, pattern) for row in program.constraints)
        if (is_logical or is_empty) and any(matches(name, pattern) for name in names):
            return True
    return False


def _has_logic(constraint: Tree) -> bool:
    return any(map(_has_logic, constraint[1:])) if constraint[0] == "and" else constraint[0] in ("or", "==>")


def _map_text(given: object) -> Text:
    """The map as text. The key of a dict may have a domain, as in `u{i in V}`."""
    if isinstance(given, Mapping):
        return Text("the map", "; ".join(f"{name} = {image}" for name, image in given.items()))
    return map_text(given)


def _about_instances(models: tuple[Source, ...], cut: Any, rows: Rows | None) -> Question:
    if rows is None:
        return Question(models, cut=cut)
    file = take_model(models[0], logic=True)[0]
    program = file.program
    patterns = split_patterns(rows)
    for pattern in patterns:
        if logical := [each.name for each in program.disjunctions if matches(each.name, pattern)]:
            raise InputError(
                mention("--rows") + f": {quote(logical[0])} is a logical constraint, which cannot be a cut"
            )
        if not any(matches(row.name, pattern) for row in program.constraints):
            names = joined([row.name for row in program.constraints], str, 6)
            raise InputError(
                mention("--rows") + f": {file.path} has no row named {quote(pattern)}; its rows are {names}"
            )
    is_claimed = [any(matches(row.name, pattern) for pattern in patterns) for row in program.constraints]
    claimed = tuple(row for row, chosen in zip(program.constraints, is_claimed) if chosen)
    others = tuple(row for row, chosen in zip(program.constraints, is_claimed) if not chosen)
    free = tuple(Variable(variable.name, None) for variable in program.variables)
    model = replace(file, content=replace(program, constraints=others))
    return Question((model,), cut=ModelFile(LinearProgram(free, claimed), path=file.path))


def _filled(blank: Result, family: Family, outcome: "Outcome") -> Result:
    """The result for an outcome. A refutation also gets its instance's figures, such as dimensions."""
    notes, found = [*family.notes, *outcome.notes], outcome.refutation
    if found is not None:
        empty = [name for name, entries in found.data.items() if entries.get(()) == []]
        if empty:
            notes.append(
                f"In the counterexample {empty[0]} is empty; "
                + mention("--assume", f"'card({empty[0]}) >= 1'")
                + " rules that out."
            )
        ordinary = found.result if isinstance(found.result, type(blank)) else blank
        own = {each.name for each in fields(blank)} & {"kept", "cuts"}
        blank = replace(ordinary, **{name: getattr(blank, name) for name in own})
        data = family.data | found.data
        blank = replace(blank, witness=found.witness, data=by_entry(data), data_section=data_text(data))
    known: dict[str, Any] = {"vacuous": False} if outcome.has_point and hasattr(blank, "vacuous") else {}
    return replace(
        blank,
        **known,
        certificate=outcome.certificate,
        scope=family.scope,
        undecided=outcome.undecided,
        notes=tuple(notes),
    )
