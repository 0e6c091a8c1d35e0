"""Claims about F and V, and the reduction of a knapsack's weights."""

from collections.abc import Sequence

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.instances import subject_instance
from kcproof.model.instances import Instance, Knapsack, weakening
from kcproof.model.linear import decode_vector
from kcproof.model.numbers import ZERO, rational
from kcproof.report.blocks import Block, Figure, NamedValues, Prose, Section, authors, number, table
from kcproof.report.excerpt import excerpt
from kcproof.report.games import MAX_DRAWN_LEAVES, Games, ThresholdGame, read_games
from kcproof.report.headers import DrawnZone, Headers
from kcproof.report.pictures import heatmaps
from kcproof.report.pictures.circuits import circuit_and_tree
from kcproof.report.pictures.plane import header_plane
from kcproof.report.sections.subjects import linear

PRODUCT = "product"  # the name of the picture of F·V

_LEVELS = {
    "explicit": "F and V are written out, and the checker multiplied them.",
    "gates": "F and V are defined by a table of headers and by circuits that are listed gate by gate.",
    "schema": "F and V are defined by a table of headers and by a rule for the circuits.",
}


def instance_factorization(document: Json, claim: Json, record: object) -> Section:
    instance, level = subject_instance(document["subject"]), claim["level"]
    at_most = "at most " if level == "schema" else ""
    is_label = level == "explicit" and claim["protocol"] != "uncapacitated"
    facts = {"level": level, authors("protocol") if is_label else "protocol": claim["protocol"]}
    if "eps" in claim:
        facts |= {"ε": number(claim["eps"]), "α = 2/(2+ε)": number(weakening(rational(claim["eps"])))}
    facts["inner dimension r"] = at_most + number(claim["rank"])
    blocks: list[Block] = []
    if level == "explicit":
        facts["rows × columns"] = f"{len(claim['rows']):,} × {len(claim['columns']):,}"
        blocks += _heat_maps(
            claim["leaves"], claim["rows"], claim["columns"], "S^ε" if "eps" in claim else "S"
        )
    else:
        facts["circuit depth"] = at_most + number(claim["depth"])
        facts["bits exchanged"] = "at most " + number(claim["bits"])
    if games := read_games(instance, claim):
        blocks += _protocol(instance, games, claim)
    return Section("The factorization", [Prose(_LEVELS[level]), NamedValues(facts), *blocks])


def matrix_factorization(document: Json, claim: Json, record: object) -> Section:
    rows, columns, symbol = _labels(document, claim)
    facts = {
        "rows × columns": f"{len(rows):,} × {len(columns):,}",
        "inner dimension r": number(claim["rank"]),
    }
    pictures = _heat_maps(claim["leaves"], rows, columns, symbol) if rows else []
    return Section("The factorization", [Prose(_LEVELS["explicit"]), NamedValues(facts), *pictures])


def _labels(document: Json, claim: Json) -> tuple[Sequence[str], Sequence[str], str]:
    """The rows, the columns and the symbol of the subject's matrix, or of the audit's before `claim`."""
    source = document["subject"]
    for earlier in document["claims"] if source["kind"] == "program" else ():
        if earlier is claim:
            break
        if earlier["kind"] in ("audit", "complete") and "outer" in earlier and "inner" in earlier:
            source = earlier
        if earlier["kind"] == "covers" and rational(earlier["alpha"]) >= weakening(rational(earlier["eps"])):
            source = earlier
    if "rows" in source:
        return source["rows"], source["columns"], "S^ε"
    if "entries" in source:
        shape = len(source["entries"]), len(source["entries"][0])
    else:
        entries = source["outer"]["constraints"] + source["outer"]["variables"]
        sides = ([rational(entry[side]) for side in ("lower", "upper") if side in entry] for entry in entries)
        inequalities = sum(len(ends) for ends in sides if len(ends) < 2 or ends[0] != ends[1])
        shape = inequalities, len(source["inner"]["points"]) + len(source["inner"]["rays"])
    rows, columns = ([str(k + 1) for k in range(count)] for count in shape)
    return rows, columns, "S"


def _heat_maps(
    leaves: Sequence[Json], rows: Sequence[str], columns: Sequence[str], symbol: str
) -> list[Block]:
    shown = excerpt(leaves, rows, columns)
    m, p, r = len(shown.rows), len(shown.columns), len(shown.leaves)
    words = f"The matrix {symbol}. Darker is larger, and grey is 0."
    if (m, p) != shown.shape[:2]:
        words += f" It is sampled evenly: {m} of {len(rows):,} rows, {p} of {len(columns):,} columns."
    if shown.rectangles:
        words += (
            " On the right, the pairs of a row and a column that play the same Karchmer–Wigderson game to "
            "the same end share a colour. They form a rectangle, though not always of adjacent cells. "
            "Colours repeat; grey pairs play no game, or one that adds nothing."
        )
    matrix = Figure("slacks", heatmaps.slacks(shown, symbol), words)
    words = f"{symbol} = F·V. Each leaf is a column of F and the matching row of V. Darker is larger."
    if not shown.whole:
        words += f" The sample has {r} of the {len(leaves):,} leaves, on the rows and columns above."
    product = Figure(PRODUCT, heatmaps.product(shown, symbol), words)
    return [product] if heatmaps.fits_one_line(shown) and not shown.rectangles else [matrix, product]


def _protocol(instance: Instance, games: Games, claim: Json) -> list[Block]:
    blocks: list[Block] = []
    if claim["level"] == "explicit":
        words = (
            "The certificate holds only F and V. The protocol shown here is rebuilt from the instance and "
            "fits the names of the leaves; it explains them, and is no part of what was checked."
        )
        blocks.append(Prose(words))
    if (scale := instance.scaled.scale) != 1:
        blocks.append(
            Prose(f"Below, sizes and demand are multiplied by {number(scale)}, to make them integers.")
        )
    game = games.example()
    tree = game.tree(MAX_DRAWN_LEAVES)
    drawn = tree if tree and len(tree) > 1 else None
    if games.headers:
        blocks += _headers(instance, games.headers, claim.get("rows", ()), game.header if drawn else None)
    if drawn:
        words = (
            f"{describe(game)}. Bob moves at an OR, to a child that is true on his set; Alice moves at "
            "an AND, to one that is false on hers. A leaf names an item that is in his set and not in hers."
        )
        blocks.append(Figure("game", circuit_and_tree(drawn), words))
    elif tree is None:
        blocks.append(Prose("The circuits are too large to draw here; `kcproof export --dot` writes them."))
    return blocks


def describe(game: ThresholdGame) -> str:
    """A game's header and its threshold function."""
    form = linear(dict(enumerate(fmpq(w) for _, w in game.weights)), [f"x{i + 1}" for i, _ in game.weights])
    owner = "The game" if game.header is None else f"The game of header h{number(game.header)}"
    return f"{owner}, on the circuit for [{form} ≥ {number(game.threshold)}]"


def _headers(instance: Instance, headers: Headers, rows: Sequence[str], marked: int | None) -> list[Block]:
    knapsack = isinstance(instance, Knapsack)
    remainder = (
        "D − s(L∩A), where L has the items of size at least U"
        if knapsack
        else ("D − w(A), where w is what each capacity has above the cap W")
    )
    words = (
        f"The headers, {number(headers.count)} in all. Alice's set A has U = D − s(A) and R = {remainder}. "
        "She sends the first header that holds her pair. Cells too thin to tell apart are merged."
    )

    def row(zone: DrawnZone) -> list[str]:
        cells = [_range(zone.low, zone.high), number(zone.players if zone.cap is None else zone.cap)]
        if not zone.count:
            return [*cells, "none", "", ""]
        ends = [run.threshold(j) for run in zone.runs for j in (0, run.count - 1)]
        numbers = _range(zone.first, zone.first + zone.count - 1)
        return [*cells, numbers, _range(zone.least, zone.most), _range(min(ends), max(ends))]

    header = ("U", "items in L" if knapsack else "cap W", "headers", "R", "threshold T")
    return [
        Figure("headers", header_plane(headers, rows, marked), words),
        *table("Zones of U", header, "rrrrr", headers.zones, row, 12),
    ]


def _range(low: int, high: int) -> str:
    if low > high:
        return "none"
    return number(low, 14) if low == high else f"{number(low, 14)} to {number(high, 14)}"


def wrong_entry(document: Json, claim: Json, record: object) -> Section:
    rows, columns, _ = _labels(document, claim)
    f, v = decode_vector(claim["F"]), decode_vector(claim["V"])
    facts = {"row": rows[claim["row"]], "column": columns[claim["column"]]}
    facts["F·V there"] = number(sum((value * v.get(k, ZERO) for k, value in f.items()), ZERO))

    def row(k: int) -> list[str]:
        left, right = f.get(k, ZERO), v.get(k, ZERO)
        return [str(k + 1), number(left), number(right), number(left * right)]

    def weight(k: int) -> tuple[bool, bool, int]:
        return min(f.get(k, ZERO), v.get(k, ZERO)) >= 0, k not in f or k not in v, k

    leaves = sorted(f.keys() | v.keys(), key=weight)
    caption = "That row of F and that column of V, any negative number first"
    words = (
        "No nonnegative factorization of the matrix has this row of F and this column of V. The certificate "
        "holds no more of F and V; that these are from anyone's own factors is the author's word."
    )
    terms = table(caption, ("leaf", "F", "V", "product"), "rrrr", leaves, row)
    return Section("The wrong entry", [Prose(words), NamedValues(facts), *terms])


def reduction(document: Json, claim: Json, record: object) -> Section:
    subject = document["subject"]
    rows = [(str(k), *pair) for k, pair in enumerate(zip(subject["sizes"], claim["sizes"]), 1)]
    rows.append(("demand", subject["demand"], claim["demand"]))
    caption, header = "Two knapsacks with the same feasible sets", ("item", "given", "reduced")
    return Section(
        "The reduced weights",
        table(caption, header, "rrr", rows, lambda row: (row[0], *map(number, row[1:])), 40),
    )
