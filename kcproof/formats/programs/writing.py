"""Writing LP, MPS and cdd files row by row, exactly, in memory that does not grow with the nonzeros."""

import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain
from typing import IO

from kcproof.formats.output import PathLike, atomic_text, is_standard_output
from kcproof.formats.programs.portable import DecimalVariable, IntegerRow, PortableProgram, check_positions
from kcproof.formats.programs.shapes import Indicator, WrittenLogic
from kcproof.formats.programs.spool import Transposer, replay, spool
from kcproof.formats.text import extension
from kcproof.model.errors import InputError, LimitError
from kcproof.model.linear import Constraint, Generators, Variable
from kcproof.model.numbers import ONE, Exact, exact_text

MAX_DENSE = 20_000_000
"""The most entries, zeros included, of an .ine file."""

_WIDTH = 200
_OBJECTIVE_WARNING = (
    "With an objective in an .ine file, lrs may list only some vertices, and cdd solves the LP instead. "
    "To list them all, delete the objective's two lines after `end`."
)
_OBJECTIVE_COMMENT = "Delete the next two lines to have all the vertices listed."
_RELATIONS = {"L": "<=", "G": ">=", "E": "="}
_CDD_KEYWORD = re.compile(
    r"(?<!\S)(?=begin|linearity|equality|partial_enum|[HV]-rep|hull|nonneg)", re.IGNORECASE
)


@dataclass(frozen=True)
class WrittenModel:
    """A model that was written to a file.

    Attributes
    ----------
    variables, constraints, nonzeros, notes
        The size of what the file holds, and how that differs from the model given.
    """

    variables: int
    constraints: int
    nonzeros: int
    notes: tuple[str, ...] = ()


def output_format(path: PathLike, allowed: Sequence[str] = ("lp", "mps", "ine")) -> str:
    """The format that the name of an output file asks for; the first allowed for standard output."""
    if is_standard_output(path) and not extension(path):
        return allowed[0]
    if extension(path) not in allowed or os.fspath(path).lower().endswith((".bz2", ".xz")):
        names = " or ".join(f".{kind}" for kind in allowed)
        raise InputError(f"{path}: the name must end in {names}, with .gz after it for a compressed file")
    return extension(path)


def write_rows(
    path: PathLike,
    columns: Iterable[Variable],
    rows: Iterable[Constraint],
    objective: Mapping[int, Exact] | None = None,
    *,
    constant: Exact = 0,
    maximize: bool = False,
    name: str = "",
    comments: Iterable[str] = (),
    project: int = 0,
    distinct_rows: bool = False,
    logic: WrittenLogic | None = None,
) -> WrittenModel:
    """Write a linear program as .lp, .mps or .ine, reading `columns` once and then `rows` once.

    Numbers may be `int` or `fmpq`. A variable or row with an empty name is called `_v7` or `_c7` by its
    position and costs no memory; other names are remembered, to keep them apart, unless the caller
    promises `distinct_rows`. An .ine file ends by asking to project onto the first `project` variables.
    The file has the program's feasible set and optimal value; `WrittenModel.notes` says what was restated.
    `logic` is for .lp and .mps only.
    """
    kind = output_format(path)
    title = re.sub(r"[^!-~]+", " ", name[:200]).strip()
    with atomic_text(path) as out, ExitStack() as stack:
        if kind == "ine":
            out.writelines(f"* {_CDD_KEYWORD.sub('_', line)}\n" for line in _comments([title, *comments]))
            written = _write_ine(out, stack, columns, rows, objective or {}, constant, maximize)
            if project:
                out.write(f"project {project} {' '.join(map(str, range(1, project + 1)))}\n")
            return written
        program = PortableProgram(objective or {}, constant, format=kind, distinct_rows=distinct_rows)
        logic = logic or WrittenLogic()
        for note in logic.notes:
            program.note(note)
        if kind == "lp":
            out.write(f"\\Problem name: {title}\n" if title else "")
            out.writelines(f"\\ {line}\n" for line in _comments(comments))
            _write_lp(out, stack, program, columns, rows, maximize, logic)
        else:
            out.writelines(f"* {line}\n" for line in _comments(comments))
            out.write(f"NAME {title}".rstrip() + "\n")
            _write_mps(out, stack, program, columns, rows, maximize, logic)
        return WrittenModel(program.variables.count, program.rows.count, program.nonzeros, program.notes)


def write_generators(path: PathLike, generators: Generators) -> WrittenModel:
    """Write points, rays and lines as .ext. Without a point the polyhedron is empty, and so is the list."""
    output_format(path, ("ext",))
    groups = (
        ((1, generators.points), (0, generators.rays), (0, generators.lines)) if generators.points else ()
    )
    rows: list[tuple[Exact, ...]] = [(first, *vector) for first, vectors in groups for vector in vectors]
    if any(len(row) != generators.dimension + 1 for row in rows):
        raise InputError(f"every point, ray and line must have {generators.dimension} coordinates")
    lines = range(len(rows) - len(generators.lines) + 1, len(rows) + 1) if rows else ()
    with atomic_text(path) as out:
        out.write(_cdd_head("V", lines, len(rows), generators.dimension))
        out.writelines(f" {' '.join(map(exact_text, row))}\n" for row in rows)
        out.write("end\n")
    return WrittenModel(
        generators.dimension, len(rows), sum(bool(value) for row in rows for value in row[1:])
    )


def _comments(comments: Iterable[str]) -> Iterator[str]:
    for comment in comments:
        yield from textwrap.wrap("".join(c if c.isprintable() else " " for c in comment), 76)


def _term(value: str, name: str) -> str:
    sign, size = ("-", value[1:]) if value[0] == "-" else ("+", value)
    return f" {sign} {name}" if size == "1" else f" {sign} {size} {name}"


def _write_sum(out: IO[str], label: str, terms: Iterable[str], end: str) -> None:
    """Lines stay short, and one that continues a sum starts with a sign, so never with a keyword."""
    line = f" {label}:"
    for k, term in enumerate(terms):
        if k and len(line) + len(term) > _WIDTH:
            out.write(line + "\n")
            line = "  "
        line += term if k else term.removeprefix(" +")
    out.write(f"{line}{end}\n")


def _lp_bound(column: DecimalVariable) -> str:
    name, _, lower, upper, integer = column
    if lower is None and upper is None:
        return f" {name} free\n"
    if lower == upper:
        return f" {name} = {lower}\n"
    if lower == "0" and upper is None and not integer:
        return ""
    return f" {lower or '-inf'} <= {name} <= {upper or '+inf'}\n"


def _write_lp(
    out: IO[str],
    stack: ExitStack,
    program: PortableProgram,
    variables: Iterable[Variable],
    constraints: Iterable[Constraint],
    maximize: bool,
    logic: WrittenLogic,
) -> None:
    bounds, integers = spool(stack), spool(stack)

    def costs() -> Iterator[str]:  # zeros too: readers number the variables as they first appear
        for column in program.columns(variables):
            if bound := _lp_bound(column):
                bounds.write(bound)
            if column.integer:
                integers.write(f" {column.name}\n")
            yield _term(column.cost, column.name)

    out.write("Maximize\n" if maximize else "Minimize\n")
    _write_sum(out, "obj", costs(), "")
    out.write("Subject To\n")
    for line, indicator in _lines(program, constraints, logic):
        terms = [_term(value, program.name(j)) for j, value in line.terms or [(0, "0")]]
        if indicator:
            terms[0] = (
                f" {program.name(indicator.switch)} = {indicator.value} ->{terms[0].removeprefix(' +')}"
            )
        _write_sum(out, line.name, terms, f" {_RELATIONS[line.sense]} {line.rhs}")
    replay(bounds, out, "Bounds\n")
    # Integer is the one spelling that HiGHS, GLPK and QSopt_ex share; of those only HiGHS reads any logic.
    replay(integers, out, "Generals\n" if logic.is_needed else "Integer\n")
    _write_lp_logic(out, program, logic)
    out.write("End\n")


def _lines(
    program: PortableProgram, constraints: Iterable[Constraint], logic: WrittenLogic
) -> Iterator[tuple[IntegerRow, Indicator | None]]:
    for line in program.lines(constraints):
        yield line, None
    for indicator in logic.indicators:
        for line in program.switched_lines(indicator.row):
            yield line, indicator


def _write_lp_logic(out: IO[str], program: PortableProgram, logic: WrittenLogic) -> None:
    if logic.semicontinuous:
        out.write("Semi-continuous\n")
        out.writelines(f" {program.name(j)}\n" for j in sorted(logic.semicontinuous))
    out.write("SOS\n" if logic.sets else "")
    for group in logic.sets:
        members = (f" {program.name(j)}:{weight}" for weight, j in enumerate(group.variables, 1))
        _write_sum(out, program.rows.next(group.name), [f" {group.kind}::", *members], "")
    out.write("General Constraints\n" if logic.functions else "")
    for function in logic.functions:
        result, *operands = map(program.name, function.variables)
        numbers, start = function.numbers, f" {result} = {function.kind} ("
        if function.kind == "PWL":
            words = [
                f"{start} {operands[0]} ) :",
                *(f" ({x}, {y})" for x, y in zip(numbers[::2], numbers[1::2])),
            ]
        else:
            *others, last = (*operands, *numbers)
            words = [start, *(f" {word} ," for word in others), f" {last} )"]
        _write_sum(out, program.rows.next(function.name), words, "")


def _write_mps_logic(
    out: IO[str], program: PortableProgram, logic: WrittenLogic, indicators: list[str]
) -> None:
    out.write("SOS\n" if logic.sets else "")
    for group in logic.sets:
        out.write(f" {group.kind} {program.rows.next(group.name)}\n")
        out.writelines(f"    {program.name(j)} {weight}\n" for weight, j in enumerate(group.variables, 1))
    out.writelines(["INDICATORS\n", *indicators] if indicators else ())
    out.write("GENCONS\n" if logic.functions else "")
    for function in logic.functions:
        names, numbers = list(map(program.name, function.variables)), function.numbers
        lines = [*names, *numbers]
        if function.kind == "PWL":
            lines = [f"{x} {y}" for x, y in (names[::-1], *zip(numbers[::2], numbers[1::2]))]
        out.write(f" {function.kind} {program.rows.next(function.name)}\n")
        out.writelines(f"    {line}\n" for line in lines)


def _mps_semicontinuous(column: DecimalVariable) -> str:
    name, _, lower, upper, integer = column
    below = f" MI BND {name}\n" if lower is None else f" LO BND {name} {lower}\n"
    return f"{below} {'SI' if integer else 'SC'} BND {name} {upper or '1e30'}\n"


def _mps_bounds(column: DecimalVariable) -> str:
    name, _, lower, upper, integer = column
    if lower == upper:
        return f" FR BND {name}\n" if lower is None else f" FX BND {name} {lower}\n"
    below = f" MI BND {name}\n" if lower is None else "" if lower == "0" else f" LO BND {name} {lower}\n"
    above = f" UP BND {name} {upper}\n" if upper else f" PL BND {name}\n" if integer else ""
    return below + above if upper else above + below  # PuLP's PL resets the lower bound, and its MI the upper


def _write_mps(
    out: IO[str],
    stack: ExitStack,
    program: PortableProgram,
    variables: Iterable[Variable],
    constraints: Iterable[Constraint],
    maximize: bool,
    logic: WrittenLogic,
) -> None:
    columns, bounds, sides, ranges = (spool(stack) for _ in range(4))
    for j, column in enumerate(program.columns(variables)):
        columns.write(f"{column.name} {column.cost} {column.integer:d}\n")
        bounds.write(_mps_semicontinuous(column) if j in logic.semicontinuous else _mps_bounds(column))
    if maximize:
        out.write("OBJSENSE\n    MAX\n")
        program.note("glpsol does not read OBJSENSE, which marks the maximisation; give it an .lp file.")
    out.write("ROWS\n N obj\n")
    matrix = Transposer(stack)
    indicators = []
    for line, indicator in _lines(program, constraints, logic):
        out.write(f" {line.sense} {line.name}\n")
        if indicator:
            indicators.append(f" IF {line.name} {program.name(indicator.switch)} {indicator.value}\n")
        matrix.add(line.name, line.terms)
        if line.rhs != "0":
            sides.write(f" RHS {line.name} {line.rhs}\n")
        if line.width:
            ranges.write(f" RNG {line.name} {line.width}\n")
    out.write("COLUMNS\n")
    columns.seek(0)
    _write_columns(out, columns, matrix.columns())
    out.write("RHS\n")
    replay(sides, out)
    replay(ranges, out, "RANGES\n")
    replay(bounds, out, "BOUNDS\n")
    _write_mps_logic(out, program, logic, indicators)
    out.write("ENDATA\n")


def _write_columns(out: IO[str], columns: Iterable[str], pieces: Iterator[tuple[int, str]]) -> None:
    piece, marked = next(pieces, None), "0"
    for j, column in enumerate(columns):
        name, cost, integer = column.split()
        if integer != marked:
            out.write(f" MARKER 'MARKER' '{'INTORG' if integer == '1' else 'INTEND'}'\n")
            marked = integer
        if cost != "0" or piece is None or piece[0] != j:
            out.write(f" {name} obj {cost}\n")
        while piece is not None and piece[0] == j:
            out.write(f" {name} " + piece[1].replace("\t", f"\n {name} ") + "\n")
            piece = next(pieces, None)
    if marked == "1":
        out.write(" MARKER 'MARKER' 'INTEND'\n")


def _cdd_head(kind: str, linear: Sequence[int], count: int, dimension: int) -> str:
    linearity = f"linearity {len(linear)} {' '.join(map(str, linear))}\n" if linear else ""
    return f"{kind}-representation\n{linearity}begin\n{count} {dimension + 1} rational\n"


def _dense(first: Exact, coefficients: Mapping[int, Exact], sign: int, dimension: int) -> str:
    cells = ["0"] * dimension
    for j, value in coefficients.items():
        cells[j] = exact_text(sign * value)
    return f" {' '.join([exact_text(sign * first), *cells])}\n"


def _write_ine(
    out: IO[str],
    stack: ExitStack,
    variables: Iterable[Variable],
    constraints: Iterable[Constraint],
    objective: Mapping[int, Exact],
    constant: Exact,
    maximize: bool,
) -> WrittenModel:
    """The constraints in order, then the bounds, as rows b + a·x ≥ 0."""
    bounds: list[Constraint] = []
    dimension, integer = 0, False
    for dimension, variable in enumerate(variables, 1):
        integer |= variable.integer
        if variable.lower is not None or variable.upper is not None:
            bounds.append(Constraint("", {dimension - 1: ONE}, variable.lower, variable.upper))
            _check_dense(len(bounds), dimension)
    body, linear = spool(stack), []
    count = nonzeros = 0
    for row in chain(constraints, bounds):
        check_positions(row.coefficients.keys(), dimension, f"row {count + 1}")
        equation = row.lower is not None and row.lower == row.upper
        for sign, limit in ((1, row.lower), (-1, None if equation else row.upper)):
            if limit is not None:
                count += 1
                _check_dense(count, dimension)
                body.write(_dense(-limit, row.coefficients, sign, dimension))
                nonzeros += sum(map(bool, row.coefficients.values()))
        if equation:
            linear.append(count)
    out.write(_cdd_head("H", linear, count, dimension))
    replay(body, out)
    out.write("end\n")
    notes = ["An .ine file cannot mark variables as integer; it holds the relaxation."] if integer else []
    if maximize or constant or any(objective.values()):
        notes.append(_OBJECTIVE_WARNING)
        out.writelines(f"* {line}\n" for line in _comments([_OBJECTIVE_COMMENT]))
        check_positions(objective.keys(), dimension, "the objective")
        out.write(("maximize\n" if maximize else "minimize\n") + _dense(constant, objective, 1, dimension))
    return WrittenModel(dimension, count, nonzeros, tuple(notes))


def _check_dense(rows: int, dimension: int) -> None:
    if rows * (dimension + 1) > MAX_DENSE:
        raise LimitError(
            f"an .ine file lists every zero, and this one would pass {MAX_DENSE:,} entries; write .lp or .mps"
        )
