"""How a referee's file is read as each kind of thing that a statement can speak of.

A function here yields the readings that are allowed. It decides nothing: the file is tied to a thing only if
a reading has that thing's digest. To tie a new kind of thing, write such a function and add it to `WHOLES` or
`PARTS`. A kind that is in neither is never tied.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from kcproof.certificate import conversions, spoken
from kcproof.certificate.spoken import Digest, Thing
from kcproof.claims.faces.cuts import is_by_position, read_cuts, typed_text
from kcproof.claims.shared.coordinates import numbered
from kcproof.claims.shared.inputs import Inputs
from kcproof.claims.shared.marks import Marked
from kcproof.claims.ties.given import GivenFile, Mismatch, TiedModel
from kcproof.claims.ties.options import Options
from kcproof.formats.model_file import ModelFile
from kcproof.formats.programs.exported import respellings, without_added_columns
from kcproof.formats.programs.names import written_names
from kcproof.model.linear import Constraint, Generators, LinearProgram
from kcproof.model.numbers import exact_text

RATIONALIZED = "read as --rationalize reads it"
_ROUNDED_RANGE = "A range starts there only if its width is rounded. To accept that, add --rationalize."


@dataclass(frozen=True)
class Reading:
    """The file, taken as a `thing` of the same kind as one in the certificate.

    `how` says what was renamed or ignored, and `details` spell out what `how` only names. The certificate
    calls the file's variables `names`. A reading `by_position` holds only if the referee confirms the order
    of the kept variables. One with a `doubt` rests on the author's word, for the reason that it gives.
    """

    thing: Thing
    how: tuple[str, ...] = ()
    details: tuple[str, ...] = ()
    names: Sequence[str] = ()
    by_position: bool = False
    doubt: str | None = None
    known_digest: str | None = None

    def digest(self) -> str:
        return self.known_digest or spoken.digest_of(self.thing.lines())


@dataclass(frozen=True)
class TieContext:
    """The certificate's `things`, the referee's `options`, and the `models` tied so far, by their roles."""

    things: Mapping[Digest, Thing]
    options: Options
    models: Mapping[str, TiedModel]


def as_model(given: GivenFile, model: spoken.Model, setting: TieContext) -> Iterator[Reading]:
    """A whole model as it is; or as it was before kcproof or a modelling library wrote it to this file."""
    inputs = Inputs(setting.options.rationalize)
    if given.model is None or not isinstance(given.model.content, LinearProgram):
        return
    stated = inputs.program(given.model)
    program = conversions.checker_program(stated)
    yield _noting(Reading(spoken.Model(program), names=program.names), given.model, inputs)

    certified = [variable.name for variable in model.program.variables]
    for meant in ({}, *respellings(program.names, certified)):
        whole = renamed(stated, meant)
        changed = [name for name in program.names if name in meant]
        how = [_standing_for(changed, [meant[name] for name in changed])] if changed else []
        for rounding in (False, True):
            original, added = without_added_columns(whole, set(certified), rounding=rounding)
            if added or (how and not rounding):
                thing = spoken.Model(conversions.checker_program(original))
                doubt = _ROUNDED_RANGE if rounding and not inputs.rationalize else None
                reading = Reading(thing, (*how, *added), names=spoken.identifiers(whole), doubt=doubt)
                yield _noting(reading, given.model, inputs)


def renamed(program: LinearProgram, names: Mapping[str, str]) -> LinearProgram:
    variables = (replace(v, name=names.get(v.name, v.name)) for v in program.variables)
    return replace(program, variables=tuple(variables))


def as_derived_lp(given: GivenFile, derived: spoken.Extension, setting: TieContext) -> Iterator[Reading]:
    """An LP whose rows the checker derived. The certificate says what it calls the original variables."""
    if given.path is not None and given.streamed_digest is not None:
        reading = Reading(spoken.StreamedModel(given.path), known_digest=given.streamed_digest)
    elif given.model is not None and isinstance(given.model.content, LinearProgram):
        reading = Reading(spoken.Model(conversions.checker_program(given.model.content)))
    else:
        return
    yield _with_original_names(reading, derived)


def _with_original_names(reading: Reading, derived: spoken.Extension) -> Reading:
    """The reading, noting renamed variables. Raises Mismatch if a reused name is not our writer's choice."""
    if not derived.renamed:
        return reading
    own = [variable.name for variable in derived.program.variables]
    written = [variable.name for variable in derived.written.variables[: len(own)]]
    how = _standing_for([written[j] for j in derived.renamed], [own[j] for j in derived.renamed])
    is_ours = any(written_names(own, format) == written for format in ("lp", "mps", "ine"))
    if derived.reused and not is_ours:
        raise Mismatch(f"its derived LP gives one variable the name of another: {how}")
    doubt = None if is_ours and not derived.reused else "These names are the author's choice."
    return replace(reading, how=(how,), doubt=doubt)


def as_instance(given: GivenFile, instance: spoken.Instance, setting: TieContext) -> Iterator[Reading]:
    if given.instance is not None:
        yield Reading(spoken.Instance(conversions.checker_instance(given.instance)))


def as_matrix(given: GivenFile, matrix: spoken.Entries, setting: TieContext) -> Iterator[Reading]:
    if given.matrix is not None:
        yield Reading(conversions.checker_matrix(given.matrix))


def as_points(given: GivenFile, points: spoken.Points, setting: TieContext) -> Iterator[Reading]:
    """The file as a list of points. Such a list has no names, so it is always read by position."""
    inputs = Inputs(setting.options.rationalize)
    if given.model is None or not isinstance(given.model.content, Generators):
        return
    listed = given.model.content
    if listed.dimension == len(points.names):
        listed = inputs.decimals.generators(listed) if inputs.rationalize else listed
        thing = spoken.Points(conversions.checker_generators(listed), points.names)
        how = f"its coordinates stand for {_in_full(points.names)}"
        yield _noting(Reading(thing, (how,), names=points.names, by_position=True), given.model, inputs)


def as_target(given: GivenFile, target: spoken.Polyhedron, setting: TieContext) -> Iterator[Reading]:
    """Inequalities on the kept variables: by name if the file has just those names, and else by position."""
    inputs = Inputs(setting.options.rationalize)
    if given.model is None or not isinstance(given.model.content, LinearProgram):
        return
    stated = inputs.program(given.model)
    program = conversions.checker_program(stated)
    own, kept = program.names, _as_the_referee_spells(target.names, setting)
    in_order = coordinate_order(own)
    has_same_names = given.model.named and set(own) == set(kept)
    if len(own) != len(kept):  # this reading only shows the difference
        yield Reading(spoken.Polyhedron(program, own))
        return
    meant = dict(zip(kept if has_same_names else in_order, target.names))
    names = [meant[name] for name in own]
    renaming = _standing_for(list(meant), list(meant.values()))
    how = () if names == own else (renaming,)
    reading = Reading(spoken.Polyhedron(program, names), how, names=names, by_position=not has_same_names)
    renamed_shared = [a for a, b in zip(in_order, kept) if a != b and a in kept]
    if has_same_names or not given.model.named or not renamed_shared:
        yield _noting(_ignoring(reading, stated, ()), given.model, inputs)
    elif reading.digest() == spoken.digest_of(target.lines()):
        raise Mismatch(
            f"it is not about {given.name}: that is its Q only if {renaming}. But {renamed_shared[0]!r} is "
            "a kept variable too, and a name that both have is never renamed"
        )
    else:
        yield replace(reading, doubt="That renames a kept variable.")  # it shows the difference


def coordinate_order(names: Sequence[str]) -> list[str]:
    """A target's variables as coordinates: x1, x2, … by their numbers, and others as the file has them."""
    numbering = numbered(len(names))
    return numbering if set(names) == set(numbering) else list(names)


def _as_the_referee_spells(names: Sequence[str], setting: TieContext) -> dict[str, None]:
    """The certificate's `names`, in order, as the referee's model has them."""
    model = setting.models.get("model")
    own = dict(zip(model.names, spoken.identifiers(model.file.program))) if model else {}
    return dict.fromkeys(own.get(name, name) for name in names)


def as_cuts(given: GivenFile, cuts: spoken.Rows, setting: TieContext) -> Iterator[Reading]:
    """Inequalities, read as `prove valid` reads them on the referee's model, or else on the certificate's."""
    inputs = Inputs(setting.options.rationalize)
    model = setting.models.get("model") or _certified_model(setting)
    marked = Marked(inputs, model.file, model.file.program, (), inputs.kept(model.file, setting.options.keep))
    text = None if given.path is None else given.attempt("model", lambda: typed_text(given.source))
    file = None if text else given.model
    rows = given.attempt(
        "typed cut" if text else "cut", lambda: read_cuts(text or file or given.source, marked)
    )
    if rows is None:
        return
    reading = Reading(spoken.Rows(conversions.checker_rows(rows), model.names))
    if file is not None:
        kept = range(len(model.names)) if marked.kept is None else marked.kept
        if is_by_position(file, [marked.names[j] for j in kept]):
            how = f"its coordinates stand for {_in_full([model.names[j] for j in kept])}"
            doubt = None if "model" in setting.models else "To confirm that order, give your model too."
            reading = replace(reading, how=(how,), doubt=doubt)
        reading = _ignoring(reading, file.program, _unclaimed_bounds(file.program, rows))
    yield _noting(reading, file, inputs)


def _certified_model(setting: TieContext) -> TiedModel:
    program = next(thing.program for thing in setting.things.values() if isinstance(thing, spoken.Model))
    return TiedModel(ModelFile(conversions.own_program(program)), program.names)


def _unclaimed_bounds(file: LinearProgram, cuts: Sequence[Constraint]) -> list[str]:
    """The bounds in a file of cuts that are not among the `cuts` read from it."""
    claimed = {row.name: row for row in cuts}
    unclaimed = []
    for variable in file.variables:
        row = claimed.get(f"bound of {variable.name}", Constraint("", {}))
        if variable.lower is not None and row.lower is None:
            unclaimed.append(f"{variable.name!r} ≥ {exact_text(variable.lower)}")
        if variable.upper is not None and row.upper is None:
            unclaimed.append(f"{variable.name!r} ≤ {exact_text(variable.upper)}")
    return unclaimed


def as_definitions(given: GivenFile, definitions: spoken.Rows, setting: TieContext) -> Iterator[Reading]:
    """The equations of a substitution, by name, as `export --subject` writes them. See also --map."""
    if given.model is not None and isinstance(given.model.content, LinearProgram):
        if given.model.content.disjunctions:
            return
        program = conversions.checker_program(given.model.content)
        yield _ignoring(Reading(spoken.Rows(program.rows, program.names)), given.model.content, ())


def _ignoring(reading: Reading, file: LinearProgram, bounds: Sequence[str]) -> Reading:
    """`reading`, with all that is dropped from a file that is taken for its inequalities alone."""
    dropped = {}
    if bounds:
        dropped["some bounds"] = f"the bounds {', '.join(bounds)}: defaults, or implied by the model's"
    if any(file.objective.values()):
        terms = (f"{exact_text(c)}·{file.variables[j].name!r}" for j, c in file.objective.items() if c)
        dropped["its objective"] = f"the objective {' + '.join(terms)}"
    if marked := [variable.name for variable in file.variables if variable.integer]:
        dropped["its integer marks"] = f"the integer marks on {_in_full(marked)}"
    if not dropped:
        return reading
    details = tuple(f"ignored: {words}" for words in dropped.values())
    return replace(reading, how=(*reading.how, f"ignoring {', '.join(dropped)}"), details=details)


def _noting(reading: Reading, file: ModelFile | None, inputs: Inputs) -> Reading:
    """`reading`, with each number that was replaced, and the reader's remarks."""
    changes = inputs.decimals.changes.items()
    replaced = [f"replaced: {exact_text(written)} by {exact_text(used)}" for written, used in changes]
    notes = [f"note: {note}" for note in dict.fromkeys([*(file.notes if file else ()), *inputs.notes])]
    how = (RATIONALIZED, *reading.how) if replaced else reading.how
    return replace(reading, how=how, details=(*reading.details, *replaced, *notes))


def _in_full(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names))


def _standing_for(own: Sequence[str], meant: Sequence[str]) -> str:
    return f"its {_in_full(own)} stand{'s' if len(own) == 1 else ''} for {_in_full(meant)}"


Reader: TypeAlias = Callable[[GivenFile, Any, TieContext], Iterator[Reading]]


@dataclass(frozen=True)
class Kind:
    """The things of one `type` that have one of these `roles`, and how a file is `read` as one of them."""

    type: type
    roles: tuple[str, ...]
    read: Reader


WHOLES = (
    Kind(spoken.Extension, ("LP", "strengthened"), as_derived_lp),
    Kind(spoken.Model, ("model", "A", "B"), as_model),
    Kind(spoken.Points, ("A", "B"), as_points),
    Kind(spoken.Instance, ("instance",), as_instance),
    Kind(spoken.Entries, ("matrix",), as_matrix),
)
"""Things that stand by themselves. A file is tried as each, in this order."""

PARTS = (
    Kind(spoken.Polyhedron, ("Q",), as_target),
    Kind(spoken.Points, ("P",), as_points),
    Kind(spoken.Rows, ("cuts", "costs"), as_cuts),
    Kind(spoken.Rows, ("definitions",), as_definitions),
)
"""Things that are stated on a model's variables. They are tied after the models."""
