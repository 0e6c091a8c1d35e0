"""`kcproof lp`."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

import click

from kcproof.cli.model_options import read_given, reading_options
from kcproof.cli.options import certificate_option, examples, json_option, protect_files
from kcproof.cli.printing import (
    EXIT_STATUS,
    print_json,
    print_notes,
    print_statement,
    print_table,
    print_verdict,
    with_decimal,
)

if TYPE_CHECKING:
    from kcproof.claims.lp import LpResult
    from kcproof.model.linear import LinearProgram, Sparse


@click.command(
    "lp", epilog=examples("kcproof lp model.mps -o model.cert.json", "kcproof lp model.lp --witness")
)
@click.argument("file")
@click.option("--format", "file_format", metavar="NAME", help="The file's format, if it is not recognised.")
@click.option("--witness", is_flag=True, help="Also print the nonzeros of the point, multipliers or ray.")
@reading_options
@certificate_option
@json_option
def command(file: str, file_format: str | None, witness: bool, output: str | None, as_json: bool) -> int:
    """Solve a linear program exactly, and prove the answer.

    FILE is in MPS, CPLEX LP, cdd/lrs or PORTA format, gzipped or not. Of a mixed-integer program, the
    relaxation is solved. Exits 0 whether it is optimal, infeasible or unbounded, since each is proved.
    """
    from kcproof.claims.lp import solve_lp

    protect_files([output], [file])
    model = read_given(file, file_format)
    notes = [*model.notes, *_remarks(model.program)]
    result = solve_lp(model.program)
    if output:
        result.certificate.write(output)
    vectors = _vectors(result) if witness else {}
    if as_json:
        fields = {"verdict": result.verdict, "status": result.status, "objective": result.objective}
        relaxed = any(variable.integer for variable in model.program.variables)
        details = {"statement": result.certificate.check.findings[0].statement, "relaxed": relaxed}
        named = {title: _named(result, title, vector) for title, vector in vectors.items()}
        print_json({**fields, **details, "notes": notes, **({"witness": named} if witness else {})})
        return EXIT_STATUS[result.verdict]
    print_verdict(result.certificate)
    print(f"status: {result.status}")
    if (value := result.objective) is not None:
        print(f"objective: {with_decimal(value)}")
    for title, vector in vectors.items():
        if entries := _named(result, title, vector):
            print()
            print_table([title, "value"], [(entry["name"], entry["value"]) for entry in entries])
    print_notes(notes)
    print_statement(result.certificate, output)
    return EXIT_STATUS[result.verdict]


def _remarks(program: "LinearProgram") -> Iterator[str]:
    """What would make the answer a surprise."""
    if integers := sum(variable.integer for variable in program.variables):
        marked = "1 variable is" if integers == 1 else f"{integers:,} variables are"
        yield f"{marked} marked integer; this is the LP relaxation."
    if not program.objective:
        yield "No variable is in the objective, so this only tests feasibility."
    for kind, entries in ("variable", program.variables), ("constraint", program.constraints):
        crossed = (
            e.name for e in entries if e.lower is not None and e.upper is not None and e.lower > e.upper
        )
        for name in islice(crossed, 1):
            yield f"The lower bound of the {kind} {name!r} exceeds its upper bound."


def _vectors(result: "LpResult") -> dict[str, "Sparse"]:
    from kcproof.engines.lp.outcomes import Infeasible, Unbounded

    outcome = result.outcome
    if isinstance(outcome, Infeasible):
        return {"multipliers": outcome.multipliers}
    if isinstance(outcome, Unbounded):
        return {"point": dict(enumerate(outcome.point)), "ray": dict(enumerate(outcome.ray))}
    return {"point": dict(enumerate(outcome.point)), "duals": outcome.duals}


def _named(result: "LpResult", title: str, vector: "Sparse") -> list[dict[str, str]]:
    owners = result.program.variables if title in ("point", "ray") else result.program.constraints
    return [{"name": owners[k].name, "value": str(value)} for k, value in vector.items() if value]
