"""Reading the polyhedra format of cdd and lrs: inequalities (.ine) and generators (.ext)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from flint import fmpq

from kcproof.formats.model_file import ModelFile, Remarks, check_dimension, coordinates
from kcproof.formats.polyhedra.lrs_output import check_totals, result_lines
from kcproof.formats.table import TableRow
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Generators, LinearProgram, Point
from kcproof.model.numbers import ZERO, short_text

_LISTS = {
    "linearity": "linearity",
    "equality": "linearity",
    "partial_enum": "linearity",
    "project": "project",
    "eliminate": "eliminate",
    "extract": "extract",
}
_OBJECTIVES = ("maximize", "minimize", "maximise", "minimise")
# These steer a run of cdd or lrs and leave the polyhedron as it is.
_RUN_OPTIONS = re.compile(
    "adjacency|allbases|bound|cache|countonly|criss-cross|debug|digits|dual-simplex|dualperturb|dynout_off|"
    "estimates|facet_listing|find_interior|geometric|incidence|input_adjacency|input_incidence|integervertices|"
    "lexmax|lexmin|lineshelling|logfile_off|logfile_on|lponly(_(b|d|r|rd))?|minrep|noredundcheck|giveoutput|hybrid|maxcobases|maxcutoff|maxdepth|maxincidence|maxindex|"
    "maxoutput|mincutoff|mindepth|minindex|mixcutoff|nondegenerate|printcobasis|printslack|random|redund|"
    "redund_list|restart|seed|startingcobasis|stdout_off|testlin|threads|triangulation|truncate|verbose|"
    "vertex_listing|volume|voronoi|zero_tolerance"
)
_COUNT = re.compile(r"[0-9]{1,15}")


@dataclass
class _Options:
    """What the lines before `begin` and after `end` say."""

    generators: bool | None = None
    nonnegative: bool = False
    late_nonnegative: int | None = None
    lists: dict[str, tuple[int, list[int]]] = field(default_factory=dict)
    objective: tuple[TableRow, list[fmpq]] | None = None


def parse_cdd(text: Text) -> ModelFile:
    """The polyhedron in a cdd or lrs file. A row `b a` of an H-representation means b + a·x ≥ 0."""
    numbers, remarks, options = Numbers(), Remarks(text), _Options()
    rows = [TableRow(k, tuple(line.split())) for k, line in result_lines(text, remarks)]
    rows = [row for row in rows if row.cells and (row.cells[0][0] not in "*#%" or _is_open_size(row))]
    begin = next((k for k, row in enumerate(rows) if _is_begin(row)), None)
    if begin is None:
        raise text.error("no line says `begin`, as a cdd or lrs file must")
    end = next((k for k in range(begin, len(rows)) if rows[k].cells[0].lower() == "end"), None)
    if end is None:
        raise text.error("the file ends without `end`, so it may be cut short", rows[-1].line)
    body = [row for row in (_rest(rows[begin]), *rows[begin + 1 : end]) if row.cells]
    width, matrix = _matrix(text, body, rows[end].line, numbers, remarks)
    check_totals(text, len(matrix), remarks)
    _read_options(text, iter(rows[:begin]), options, width, numbers, titles=True)
    if options.objective and not options.generators:
        remarks.add("this objective is used; lrs and cdd skip one before `begin`.", options.objective[0].line)
    after = [row for row in (_rest(rows[end]), *rows[end + 1 :]) if row.cells]
    _read_options(text, iter(after), options, width, numbers, titles=False)
    if options.late_nonnegative and not options.nonnegative:
        remarks.add(
            "`nonnegative` after `end` is skipped, as in lrs; move it before `begin` to add x ≥ 0.",
            options.late_nonnegative,
        )
    if options.generators is None and text.extension == "ext":
        raise text.error(
            "is named .ext, but cdd and lrs would read inequalities; add the line V-representation"
        )
    linear = set(_positions(text, options, "linearity", len(matrix)) or ())
    kept = _kept(text, options, width - 1)
    if options.generators:
        return remarks.result(
            _generators(text, matrix, width - 1, linear, options, remarks), kept, named=False
        )
    return remarks.result(_program(matrix, width - 1, linear, options, remarks), kept, named=False)


def _is_begin(row: TableRow) -> bool:
    return row.cells[0].lower() == "begin" and (len(row.cells) == 1 or row.cells[1].isdigit())


def _is_open_size(row: TableRow) -> bool:
    """lrs writes ***** for the number of rows, which it does not know in advance."""
    return re.fullmatch(r"\*{3,} [0-9]+ (rational|integer)", " ".join(row.cells[:4])) is not None


def _rest(row: TableRow) -> TableRow:
    return TableRow(row.line, row.cells[1:])


def _values(text: Text, row: TableRow, numbers: Numbers) -> list[fmpq]:
    try:
        return [numbers[word] for word in row.cells]
    except InputError as error:
        raise text.error(error, row.line) from None


def _matrix(
    text: Text, body: list[TableRow], end: int, numbers: Numbers, remarks: Remarks
) -> tuple[int, list[tuple[int, list[fmpq]]]]:
    """The number of columns, and each row with its line. A row may run over several lines."""
    size = body[0] if body else TableRow(end, ())
    count, columns, kind = size.cell(0), size.cell(1), size.cell(2).lower()
    if not (
        (_COUNT.fullmatch(count) or _is_open_size(size))
        and _COUNT.fullmatch(columns)
        and int(columns) > 0
        and kind in ("integer", "rational", "real")
    ):
        raise text.error("expected `rows columns integer|rational|real` after `begin`", size.line)
    width = int(columns)
    check_dimension(text, width - 1, size.line)
    if kind == "real":
        remarks.add("the decimals of this `real` file are read exactly as written.", size.line)
    matrix: list[tuple[int, list[fmpq]]] = []
    for row in (TableRow(size.line, size.cells[3:]), *body[1:]):
        values = _values(text, row, numbers)
        if matrix and len(matrix[-1][1]) < width:
            if len(matrix[-1][1]) + len(values) > width:
                break
            matrix[-1][1].extend(values)
        elif len(values) > width and len(values) % width:
            raise text.error(f"has {len(values)} numbers, but a row has {width}", row.line)
        else:
            matrix += [(row.line, values[k : k + width]) for k in range(0, len(values), width)]
    if matrix and len(matrix[-1][1]) < width:
        raise text.error(f"has {len(matrix[-1][1])} numbers, but a row has {width}", matrix[-1][0])
    if count.isdigit() and int(count) != len(matrix):
        raise text.error(f"declares {int(count):,} rows, but {len(matrix):,} follow", size.line)
    return width, matrix


def _read_options(
    text: Text, rows: Iterator[TableRow], options: _Options, width: int, numbers: Numbers, *, titles: bool
) -> None:
    for row in rows:
        word = row.cells[0].lower()
        numeric = all(re.match(r"[-+.]?[0-9]", cell) for cell in row.cells[1:])
        if word in ("h-representation", "v-representation") or row.cells == ("hull",):
            if options.generators == (word[:2] == "h-"):
                raise text.error("the file is marked both as an H- and as a V-representation", row.line)
            options.generators = word[:2] != "h-"
            if row.cell(1).lower() in (*_LISTS, "nonnegative"):
                raise text.error(f"put {quote(row.cells[1])} on a line of its own", row.line)
        elif word == "nonnegative" and len(row.cells) == 1:
            if titles:
                options.nonnegative = True
            else:
                options.late_nonnegative = row.line
        elif word in _LISTS and (numeric or not titles or row.cell(1).isdigit()):
            listed = _counted_list(text, row, rows)
            # Files meant for both cdd and lrs give the same list before `begin` and after `end`.
            if options.lists.setdefault(_LISTS[word], (row.line, listed))[1] != listed:
                raise text.error(f"a second {word} line, unlike the first; merge the two", row.line)
        elif word in _OBJECTIVES and (numeric or not titles):
            if options.objective:
                raise text.error("a second objective; keep one", row.line)
            options.objective = (row, _values(text, _gather(text, row, rows, width), numbers))
        elif _RUN_OPTIONS.fullmatch(word) and numeric:
            continue
        elif not titles or _is_misspelt(row, numeric):
            raise text.error(
                f"{quote(' '.join(row.cells))} is not a known option; a comment starts with *", row.line
            )


def _is_misspelt(row: TableRow, numeric: bool) -> bool:
    """Any text may stand before `begin`, but a mistyped keyword there would change the polyhedron unseen."""
    word = ("-".join(row.cells) if len(row.cells) == 2 and not numeric else row.cells[0]).lower()[:40]
    if get_close_matches(word, ["v-representation", "nonnegative"], cutoff=0.85):
        return numeric or len(row.cells) == 2
    listed = len(row.cells) > 2 and row.cells[1] == str(len(row.cells) - 2)
    return numeric and (listed or (len(row.cells) > 1 and bool(get_close_matches(word, ["linearity"]))))


def _gather(text: Text, first: TableRow, rows: Iterator[TableRow], count: int) -> TableRow:
    """The `count` words after a keyword, which may run over several lines."""
    words = list(first.cells[1:])
    while len(words) < count and (row := next(rows, None)):
        words += row.cells
    if len(words) != count:
        raise text.error(
            f"{first.cells[0]} must be followed by {count:,} numbers, not {len(words):,}", first.line
        )
    return TableRow(first.line, tuple(words))


def _counted_list(text: Text, first: TableRow, rows: Iterator[TableRow]) -> list[int]:
    if first.cells == ("extract",):
        return []
    if _COUNT.fullmatch(first.cell(1)):
        words = _gather(text, first, rows, int(first.cells[1]) + 1).cells[1:]
        if all(map(_COUNT.fullmatch, words)):
            return [int(word) for word in words]
    raise text.error(f"expected `{first.cells[0]} k i1 … ik` with whole numbers", first.line)


def _positions(text: Text, options: _Options, option: str, most: int) -> list[int] | None:
    if option not in options.lists:
        return None
    line, listed = options.lists[option]
    for number in listed:
        if not 1 <= number <= most:
            raise text.error(f"{option} names {number}, outside 1 to {most}", line)
    if len(set(listed)) < len(listed):
        raise text.error(f"{option} names a number twice", line)
    return [number - 1 for number in listed]


def _kept(text: Text, options: _Options, dimension: int) -> tuple[int, ...] | None:
    # On inequalities, `extract` only chooses which variables the equations remove.
    names = ["project", "eliminate", *(["extract"] if options.generators else [])]
    given = [name for name in names if name in options.lists]
    if len(given) > 1:
        raise text.error(f"{given[0]} and {given[1]} cannot both be given", options.lists[given[1]][0])
    if not given or (given == ["extract"] and not options.lists["extract"][1]):
        return None
    listed = _positions(text, options, given[0], dimension) or []
    return tuple(sorted(set(range(dimension)) - set(listed)) if given == ["eliminate"] else listed)


def _sparse(values: list[fmpq]) -> dict[int, fmpq]:
    return {j: value for j, value in enumerate(values[1:]) if value}


def _program(
    matrix: list[tuple[int, list[fmpq]]],
    dimension: int,
    linear: set[int],
    options: _Options,
    remarks: Remarks,
) -> LinearProgram:
    variables = coordinates(dimension)
    if options.nonnegative:
        variables = tuple(replace(variable, lower=ZERO) for variable in variables)
        remarks.add("The option `nonnegative` adds x ≥ 0, as in lrs; cdd ignores it.", None)
    constraints = tuple(
        Constraint(f"c{k + 1}", _sparse(values), -values[0], -values[0] if k in linear else None)
        for k, (_, values) in enumerate(matrix)
    )
    if options.objective is None:
        return LinearProgram(variables, constraints)
    row, values = options.objective
    return LinearProgram(
        variables, constraints, _sparse(values), values[0], row.cells[0].lower().startswith("max")
    )


def _generators(
    text: Text,
    matrix: list[tuple[int, list[fmpq]]],
    dimension: int,
    linear: set[int],
    options: _Options,
    remarks: Remarks,
) -> Generators:
    if options.nonnegative:
        raise text.error("the option `nonnegative` applies only to an H-representation")
    points: list[Point] = []
    rays: list[Point] = []
    lines: list[Point] = []
    for k, (line, (first, *rest)) in enumerate(matrix):
        if first == 0:
            (lines if k in linear else rays).append(tuple(rest))
        elif first != 1:
            raise text.error(f"a generator starts with 1 (point) or 0 (ray), not {short_text(first)}", line)
        elif k in linear:
            raise text.error("linearity names this point; only a row that starts with 0 can be a line", line)
        else:
            points.append(tuple(rest))
    if matrix and not points:
        points.append((ZERO,) * dimension)
        remarks.add("No point is listed, so the rays and lines start at the origin, as in cdd and lrs.", None)
    return Generators(dimension, tuple(points), tuple(rays), tuple(lines))
