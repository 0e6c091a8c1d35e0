"""A whole model, with the smallest formulation of each of its knapsack rows and fixed-charge blocks."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.claims.formulation.blocks import EmbeddedInstance, find_blocks
from kcproof.covers.formulations.building import (
    Extension,
    ExtraVariables,
    Formulation,
    FormulationSize,
    TooLarge,
    basic_size,
    figure,
    own_size,
)
from kcproof.covers.formulations.derivation import WalkTable
from kcproof.covers.formulations.disjunctive import disjunctive_formulation
from kcproof.covers.formulations.dynamic import dp_formulation
from kcproof.covers.formulations.listed import cover_formulation, uniform_formulation
from kcproof.covers.protocols.counting import fewest_covers
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Facility, Instance
from kcproof.model.linear import Constraint, LinearProgram
from kcproof.model.numbers import ZERO

MAX_ROW_INEQUALITIES = 50_000
KINDS = ("dp", "cover", "disjunctive")  # of equal sizes, the first is the strongest


@dataclass(frozen=True)
class ModelRow:
    """One `side` of a model's constraint, counted from 1: a `knapsack` or a `fixed-charge` block.

    It got the formulation `kind`, which added so many `variables` and `inequalities`; `basic` adds none, as
    the row is strong enough already. If the row was left alone, it has no kind, and `reason` says why.
    """

    row: int
    name: str
    side: str
    structure: str
    items: int
    kind: str | None = None
    variables: int = 0
    inequalities: int = 0
    reason: str | None = None


@dataclass(frozen=True)
class Strengthening:
    """The model with its `chosen` formulations added. `rows` has those that were left alone too."""

    program: LinearProgram
    chosen: tuple[tuple[EmbeddedInstance, Formulation], ...]
    rows: tuple[ModelRow, ...]

    @property
    def extension(self) -> Extension:
        size = sum((formulation.added for _, formulation in self.chosen), _size(self.program))
        return Extension(self.program, size, self._rows)

    def _rows(self, columns: ExtraVariables) -> Iterator[Constraint]:
        for block, formulation in self.chosen:
            prefix, own = _prefix(self.program, block), len(block.variables)
            local = ExtraVariables(own, remember=columns.remember)
            for row in formulation.rows(local):
                yield block.placed(row, prefix, columns.count - own)
            columns.block(local.count - own, (prefix + name for name in local.names))

    def blocks(self, walks: WalkTable) -> Iterator[Json]:
        """What a certificate says of each chosen row."""
        for block, formulation in self.chosen:
            assert formulation.derivation
            links = {"links": block.links} if block.links else {}
            yield {"row": block.row, **links, "derivation": formulation.derivation(walks)}


def strengthen(
    program: LinearProgram,
    eps: fmpq,
    kind: str | None,
    plan: str | None,
    limit: int,
    row_limit: int,
    progress: Callable[[int, int], None] | None = None,
) -> Strengthening | None:
    """Each row may add `row_limit` inequalities, and all together `limit`; the smallest go first.

    None if the model has neither a knapsack row nor a fixed-charge block.
    """
    kinds, room = _kinds(kind, plan), min(limit, row_limit)
    blocks = find_blocks(program)
    if not blocks:
        return None
    smallest = cache(lambda instance: _smallest(instance, eps, kinds, plan, room))
    found: dict[int, Formulation] = {}
    reasons: dict[int, str] = {}
    for k, block in enumerate(blocks):
        if isinstance(block.instance, Facility) and kinds == ("dp",):
            reasons[k] = "dp is for knapsacks"
        elif formulation := smallest(block.instance):
            found[k] = formulation
        else:
            flag = mention("--row-limit" if row_limit <= limit else "--limit")
            reasons[k] = f"each would add more than {figure(room)} inequalities (" + flag + ")"
        if progress:
            progress(k + 1, len(blocks))
    added = 0
    for k in sorted(found, key=lambda k: found[k].added.inequalities):
        added += found[k].added.inequalities
        if added > limit:
            del found[k]
            reasons[k] = f"all rows together may add {figure(limit)} inequalities " + Phrase("({--limit})")
    rows = (_described(program, block, found.get(k), reasons.get(k)) for k, block in enumerate(blocks))
    return Strengthening(program, tuple((blocks[k], one) for k, one in found.items()), tuple(rows))


def _kinds(kind: str | None, plan: str | None) -> tuple[str, ...]:
    if kind is not None and kind not in KINDS:
        raise InputError(
            Phrase("the rows of a whole model take {--kind dp}")
            + f", cover or disjunctive, not {kind!r}; "
            + Phrase("with no {--kind}, each takes the smallest")
        )
    if plan is not None and (kind not in (None, "disjunctive") or plan not in ("bits", "items")):
        raise InputError(
            Phrase("for a whole model, {--plan} is bits or items, and goes with {--kind disjunctive}")
        )
    if plan is not None:
        return ("disjunctive",)
    return KINDS if kind is None else (kind,)


def _smallest(
    instance: Instance, eps: fmpq, kinds: tuple[str, ...], plan: str | None, room: int
) -> Formulation | None:
    """The formulation that adds the fewest inequalities, if that is at most `room`."""
    if uniform := uniform_formulation(instance):
        return uniform
    facility, scaled = isinstance(instance, Facility), instance.scaled
    best = None
    for kind in kinds:
        with suppress(TooLarge):
            if kind == "dp" and not facility:
                best = dp_formulation(instance, room + own_size(instance).inequalities)
            elif kind == "disjunctive":
                best = disjunctive_formulation(instance, eps, room + basic_size(instance).inequalities, plan)
            elif kind == "cover" and fewest_covers(scaled.sizes, scaled.demand, 2 if facility else 1) <= room:
                # Weakening would save no row here, so the covers are listed in full strength.
                best = cover_formulation(instance, ZERO, room + basic_size(instance).inequalities)
        if best is not None:
            room = best.added.inequalities - 1
    return best


def _described(
    program: LinearProgram, block: EmbeddedInstance, formulation: Formulation | None, reason: str | None
) -> ModelRow:
    position, side = block.row
    structure = "fixed-charge" if block.links else "knapsack"
    heading = position + 1, program.constraints[position].name, side, structure, block.instance.n
    if formulation is None:
        return ModelRow(*heading, reason=reason)
    added = formulation.added
    return ModelRow(
        *heading,
        "basic" if added == FormulationSize() else formulation.kind,
        added.variables,
        added.inequalities,
    )


def _prefix(program: LinearProgram, block: EmbeddedInstance) -> str:
    """What the names of a block's rows and variables start with."""
    position, side = block.row
    row = program.constraints[position]
    name = row.name if row.name[:1].isalpha() and len(row.name) <= 60 else f"row{position + 1}"
    return f"{name}_" if row.lower is None or row.upper is None else f"{name}_{side}_"


def _size(program: LinearProgram) -> FormulationSize:
    sides = [(one.lower, one.upper) for one in program.variables]
    sides += ((one.lower, one.upper) for one in program.constraints)
    equations = sum(lower is not None and lower == upper for lower, upper in sides)
    finite = sum(side is not None for pair in sides for side in pair)
    return FormulationSize(len(program.variables), finite - 2 * equations, equations)
