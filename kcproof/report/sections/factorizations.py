"""Claims about F and V, and the reduction of a knapsack's weights."""

from collections.abc import Sequence

from kcproof.certificate.document import Json
from kcproof.checker.claims.factorization import Factorization
from kcproof.checker.claims.matrix_factorization import Product
from kcproof.checker.claims.reduction import SameSets
from kcproof.checker.claims.wrong_entry import WrongEntry
from kcproof.checker.subjects.matrix import InstanceSlacks
from kcproof.model.notation import TYPESET
from kcproof.report.blocks import Block, Figure, NamedValues, Prose, Section, authors, number, table
from kcproof.report.excerpt import excerpt
from kcproof.report.games import MAX_DRAWN_LEAVES, Games, ThresholdGame, read_games
from kcproof.report.headers import DrawnZone, Headers
from kcproof.report.pictures import heatmaps
from kcproof.report.pictures.circuits import circuit_and_tree
from kcproof.report.pictures.plane import header_plane
from kcproof.report.sections import parts

PRODUCT = "product"  # the name of the picture of F·V

_LEVELS = {
    "explicit": "F and V are written out, and the checker multiplied them.",
    "gates": "F and V are defined by a table of headers and by circuits that are listed gate by gate.",
    "schema": "F and V are defined by a table of headers and by a rule for the circuits.",
}


def of_instance(record: Factorization, claim: Json) -> Section:
    level, alpha, figures = record.level, record.alpha, record.figures
    at_most = "at most " if level == "schema" else ""
    is_label = level == "explicit" and alpha is not None
    facts = {"level": level, authors("protocol") if is_label else "protocol": claim["protocol"]}
    if alpha is not None:
        facts |= {"ε": parts.eps_text(alpha), "α = 2/(2+ε)": number(alpha)}
    facts["inner dimension r"] = at_most + number(record.rank)
    blocks: list[Block] = []
    if level == "explicit":
        facts["rows × columns"] = f"{figures['rows']:,} × {figures['columns']:,}"
        blocks += _heat_maps(
            claim["leaves"], claim["rows"], claim["columns"], "S" if alpha is None else "S^ε"
        )
    else:
        facts["circuit depth"] = at_most + number(figures["depth"])
        facts["bits exchanged"] = "at most " + number(figures["bits"])
    if games := read_games(record, claim):
        blocks += _protocol(record, games, claim.get("rows", ()))
    return Section("The factorization", [Prose(_LEVELS[level]), NamedValues(facts), *blocks])


def of_matrix(record: Product, claim: Json) -> Section:
    rows, columns = record.matrix.rows, record.matrix.columns
    facts = {"rows × columns": f"{len(rows):,} × {len(columns):,}", "inner dimension r": number(record.rank)}
    symbol = "S^ε" if isinstance(record.matrix, InstanceSlacks) else "S"
    pictures = _heat_maps(claim["leaves"], rows, columns, symbol) if rows else []
    return Section("The factorization", [Prose(_LEVELS["explicit"]), NamedValues(facts), *pictures])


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


def _protocol(record: Factorization, games: Games, rows: Sequence[str]) -> list[Block]:
    blocks: list[Block] = []
    if record.level == "explicit":
        words = (
            "The certificate holds only F and V. The protocol shown here is rebuilt from the instance and "
            "fits the names of the leaves; it explains them, and is no part of what was checked."
        )
        blocks.append(Prose(words))
    if (scale := record.instance.scale) != 1:
        blocks.append(
            Prose(f"Below, sizes and demand are multiplied by {number(scale)}, to make them integers.")
        )
    game = games.example()
    tree = game.tree(MAX_DRAWN_LEAVES)
    drawn = tree if tree and len(tree) > 1 else None
    if games.headers:
        blocks += _headers(games.headers, rows, game.header if drawn else None)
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
    form = TYPESET.sum([(weight, f"x{i + 1}") for i, weight in game.weights])
    owner = "The game" if game.header is None else f"The game of header h{number(game.header)}"
    return f"{owner}, on the circuit for [{form} ≥ {number(game.threshold)}]"


def _headers(headers: Headers, rows: Sequence[str], marked: int | None) -> list[Block]:
    knapsack = headers.zones[0].cap is None
    remainder = (
        "D − s(L∩A), where L has the items of size at least U"
        if knapsack
        else ("D − w(A), where w is what each capacity has above the cap W")
    )
    words = (
        f"The headers, {number(headers.table.headers)} in all. Alice's set A has U = D − s(A) and "
        f"R = {remainder}. She sends the first header that holds her pair. Cells too thin to tell apart are "
        "merged."
    )

    def row(zone: DrawnZone) -> list[str]:
        cells = [_range(zone.low, zone.high), number(zone.players if zone.cap is None else zone.cap)]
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


def wrong_entry(record: WrongEntry, claim: Json) -> Section:
    f, v = record.f, record.v
    facts = {"row": record.matrix.rows[record.row], "column": record.matrix.columns[record.column]}
    facts |= {"the matrix there": number(record.entry), "F·V there": number(record.product)}

    def row(k: int) -> list[str]:
        left, right = f.get(k, 0), v.get(k, 0)
        return [str(k + 1), number(left), number(right), number(left * right)]

    def weight(k: int) -> tuple[bool, bool, int]:
        return min(f.get(k, 0), v.get(k, 0)) >= 0, k not in f or k not in v, k

    leaves = sorted(f.keys() | v.keys(), key=weight)
    caption = "That row of F and that column of V, any negative number first"
    words = (
        "No nonnegative factorization of the matrix has this row of F and this column of V. The certificate "
        "holds no more of F and V; that these are from anyone's own factors is the author's word."
    )
    terms = table(caption, ("leaf", "F", "V", "product"), "rrrr", leaves, row)
    return Section("The wrong entry", [Prose(words), NamedValues(facts), *terms])


def reduction(record: SameSets, claim: Json) -> Section:
    pairs = enumerate(zip(record.instance.sizes, record.weights), 1)
    rows = [(str(k), number(size), number(weight)) for k, (size, weight) in pairs]
    rows.append(("demand", number(record.instance.demand), number(record.threshold)))
    caption, header = "Two knapsacks with the same feasible sets", ("item", "given", "reduced")
    return Section("The reduced weights", table(caption, header, "rrr", rows, list, 40))
