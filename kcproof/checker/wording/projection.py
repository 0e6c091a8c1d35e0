"""The words for the projection of a formulation."""

from collections.abc import Sequence
from fractions import Fraction

from ..reading import quote, show
from ..rules.projection import Projection
from ..subjects.program import Program
from .common import counted, some


def projection_words(projection: Projection) -> str:
    program = projection.program
    size = f"{counted(len(program.variables), 'variable')}, {counted(len(program.constraints), 'constraint')}"
    if program.integers:
        size += f", {counted(program.integers, 'integer mark')} ignored"
    return f"The projection of the formulation ({size}) onto {some(projection.kept, program.spell)}"


def replaced_premises(replaced: Sequence[tuple[Fraction, Fraction]] | None) -> tuple[str, ...]:
    """What a claim with the field `rationalized` rests on."""
    if replaced is None:
        return ()
    changes = some(replaced, lambda pair: f"{show(pair[0])} by {show(pair[1])}")
    return (f"numbers that are NOT those of the original files, having replaced {changes}",)


def outer_premises(projection: Projection, outer: Program) -> tuple[str, ...]:
    """How Q is read, where its own marks and names could mislead."""
    premises = []
    if outer.integers:
        premises.append("Q as a polyhedron, with its integer marks ignored")
    program = projection.program
    renamed = [k for k, j in enumerate(projection.kept) if outer.names[k] != program.names[j]]
    if renamed:

        def pair(k: int) -> str:
            return f"{quote(outer.variables[k].name)} for {program.spell(projection.kept[k])}"

        premises.append(f"Q's variables standing for the kept ones by position: {some(renamed, pair)}")
    return tuple(premises)
