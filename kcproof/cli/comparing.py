"""What `prove inside`, `prove equal` and `compare` share."""

from typing import TYPE_CHECKING, Any

import click

from kcproof.cli.claiming import claim_options, conclude
from kcproof.cli.model_options import read_given
from kcproof.cli.options import protect_files, several
from kcproof.cli.printing import progress

if TYPE_CHECKING:
    from kcproof.claims.comparison.results import Inclusion

MAX_LINES = 40  # of a map that is printed

pair_options = several(
    click.argument("a", metavar="A"),
    click.argument("b", metavar="B"),
    click.option("--integer", is_flag=True, help="Compare the integer solutions, not the relaxations."),
    click.option("--map", metavar="FILE", help="A substitution, in lines such as g_1_2 = f1_1_2 + f2_1_2."),
    click.option("--write-map", metavar="FILE", help="Save the map that proves an inclusion."),
    click.option("--keep-b", metavar="LIST", help="B's own names for the kept variables, in the same order."),
    claim_options,
)


def run_comparison(
    function: str, a: str, b: str, write_map: str | None, output: str | None, as_json: bool, **options: Any
) -> int:
    """Call one of the functions of `claims.comparison.comparing`, and print its result."""
    from kcproof.claims.comparison import comparing
    from kcproof.formats.output import check_writable

    protect_files([output, write_map], [a, b, options["map"]])
    if write_map is not None:
        check_writable(write_map)
    with progress("comparing") as advance:
        result = getattr(comparing, function)(read_given(a), read_given(b), progress=advance, **options)
    inclusions = result.forward, result.backward
    details = [f"A: {a}", f"B: {b}"]
    if result.relation and function == "compare_formulations":
        details.append(f"relation of A to B: {result.relation}")
    details += (line for inclusion in inclusions for line in _lines(inclusion))
    if write_map is not None and any(inclusion.map for inclusion in inclusions):
        result.write_map(write_map)
        details.append(f"map: {write_map}")
    elif write_map is not None:
        details.append(f"No one affine map proves an inclusion here, so {write_map} is not written.")
    fields = {"relation": result.relation, "witness": result.witness and result.witness.fields()}
    fields |= {"kept": result.kept, "forward": _fields(result.forward), "backward": _fields(result.backward)}
    return conclude(result, output, as_json, fields, details)


def _lines(inclusion: "Inclusion") -> list[str]:
    from kcproof.model.numbers import shorten

    inner, outer = inclusion.inner, inclusion.outer
    if inclusion.witness is not None:
        lines = [f"{inner} is not inside {outer}:", *(f"  {line}" for line in inclusion.witness.lines())]
        objective = inclusion.objective_line()
        return [*lines, f"  objective: {objective}"] if objective else lines
    if not inclusion.holds:
        return []
    found = inclusion.map_lines() if inclusion.map_found else []
    lines = [f"{inner} is inside {outer}: by {inclusion.method}"]
    lines += (f"  {shorten(line, 600)}" for line in found[:MAX_LINES])
    if len(found) > MAX_LINES:
        lines.append(f"  … and {len(found) - MAX_LINES:,} more lines; --write-map FILE saves them all")
    return lines


def _fields(inclusion: "Inclusion") -> dict[str, object]:
    return {
        "holds": inclusion.holds,
        "method": inclusion.method,
        "map": inclusion.map or None,
        "witness": inclusion.witness and inclusion.witness.fields(),
        "objective": inclusion.objective and vars(inclusion.objective),
    }
