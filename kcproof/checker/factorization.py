"""The claim S^ε = F·V with F, V ≥ 0, at each of three levels, and the F that later claims build on."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any, Protocol

from .circuits import Circuits, GivenCircuits, ceil_log2
from .covers import Knapsack, Vector, read_alpha
from .explicit import Factors, read_labels
from .flow_table import FlowTable
from .flows import Facility
from .linear import nonzeros
from .reading import Finding, Node, show
from .tables import BandedTable, PaperTable, Share

MAX_LISTED_HEADERS = 100_000
ZERO = Fraction(0)
PREMISES = {
    "explicit": "exact arithmetic alone: the checker listed every row and column, and multiplied F by V",
    "table": "the header table, verified to take every row and to meet the header conditions",
    "gates": "the circuits, each gate verified against the split rule",
    "schema": "circuits by the split rule under the bits plan, with r and the depth bounded by formula",
    "lemmas": "the Karchmer–Wigderson game, and the identities and signs that `kcproof lemmas` proves "
    "for all n; no entry was multiplied out",
}


class Table(Protocol):
    """A verified header table. Each end of a header's game has n leaves; `plain_leaves` are the rest."""

    headers: int
    plain_leaves: int

    def games(self) -> Iterator[tuple[dict[int, int], Iterator[int]]]: ...
    def share(self, label: str) -> Share: ...


class ListedF:
    """F as it is written out in an `explicit` claim."""

    def __init__(self, factors: Factors, alpha: Fraction) -> None:
        self.alpha, self.rank, self.f = alpha, len(factors.f), factors.f
        self.number = {label: k for k, label in enumerate(factors.rows)}

    def column(self, leaf: str, rows: Sequence[str]) -> Vector:
        """F[row, leaf] for each of `rows`. A name that is no leaf gives zeros."""
        entries = {k: value for value, positions in self.f.get(leaf, ()) for k in positions}
        return [entries.get(self.number[row], ZERO) for row in rows]

    def columns(self, rows: Sequence[str]) -> Iterator[Vector]:
        """Every nonzero column of F on `rows`, at least once."""
        wanted = {self.number[row] for row in rows}
        for leaf, groups in self.f.items():
            if any(not wanted.isdisjoint(positions) for _, positions in groups):
                yield self.column(leaf, rows)


class TabledF:
    """F as a header table and its circuits define it, dead leaves included; the same two methods."""

    def __init__(self, table: Table, circuits: Circuits, alpha: Fraction, rank: int) -> None:
        self.alpha, self.rank, self.circuits, self.share = alpha, rank, circuits, cache(table.share)

    def column(self, leaf: str, rows: Sequence[str]) -> Vector:
        header, _, name = leaf.partition("/")
        shares = map(self.share, rows)
        return [
            self.entry(share, name) if header == f"h{Decimal(share.header)}" else ZERO for share in shares
        ]

    def entry(self, share: Share, name: str) -> Fraction:
        if not (game := re.fullmatch(r"yes/kw([01]*)/(\w+)", name)):
            return share.plain.get(name, ZERO)
        found = self.circuits.follow((self.circuits.form(share.weights), share.threshold), game[1], share.a)
        return ZERO if found is None else share.after(found).get(game[2], ZERO)

    def columns(self, rows: Sequence[str]) -> Iterator[Vector]:
        def spread(entries: dict[int, dict[str, Fraction]]) -> Iterator[Vector]:
            for name in dict.fromkeys(name for terms in entries.values() for name in terms):
                self.circuits.spend(len(rows))
                yield [entries[k].get(name, ZERO) if k in entries else ZERO for k in range(len(rows))]

        shares = [self.share(row) for row in rows]
        for header, first in {share.header: share for share in shares}.items():
            group = [k for k, share in enumerate(shares) if share.header == header]
            yield from spread({k: shares[k].plain for k in group})
            root = self.circuits.form(first.weights), first.threshold
            for found, members in dict.fromkeys(self.circuits.ends(root, [shares[k].a for k in group])):
                yield from spread({group[m]: shares[group[m]].after(found) for m in members})


def check_factorization(claim: Node, instance: Knapsack, established: dict[str, Any]) -> list[Finding]:
    established.pop("factorization", None)  # later claims speak of this F, or of none
    level = claim["level"].choice("explicit", "gates", "schema")
    if level == "explicit":
        return [check_explicit(claim, instance, established)]
    circuits_field = "forms" if level == "gates" else "plan"
    claim.only("kind", "level", "protocol", "eps", "rank", "depth", "bits", "table", circuits_field)
    alpha, n = read_alpha(claim["eps"]), instance.n
    table: Table
    if isinstance(instance, Facility):
        claim["protocol"].choice("banded")
        table = FlowTable(claim["table"], instance, alpha)
    else:
        shape = BandedTable if claim["protocol"].choice("banded", "paper") == "banded" else PaperTable
        table = shape(claim["table"], instance, alpha)
    if level == "gates":
        claim["table"].require(
            table.headers <= MAX_LISTED_HEADERS, f"more than {MAX_LISTED_HEADERS:,} headers"
        )
        circuits: Circuits = (given := GivenCircuits(claim["forms"], n, established))
        leaves = depth = 0
        for weights, thresholds in table.games():
            given.spend(n)
            form = given.form(weights)
            for count, height in (given.shape((form, t), claim["table"]) for t in thresholds):
                leaves, depth = leaves + count, max(depth, height)
    else:
        claim["plan"].choice("bits")
        circuits = Circuits(established)
        leaves, depth = circuits.bound(n, max(instance.whole_sizes).bit_length())
        leaves *= table.headers
    bits = ceil_log2(table.headers) + depth + ceil_log2(3 * n + 2) + 5
    for name, derived in (("rank", n * leaves + table.plain_leaves), ("depth", depth), ("bits", bits)):
        if level == "gates" or claim[name].integer() < derived:  # a schema states bounds, which may be loose
            claim[name].equals(derived)
    rank, depth, bits = (claim[name].integer() for name in ("rank", "depth", "bits"))
    established["factorization"] = TabledF(table, circuits, alpha, rank)
    relation = "=" if level == "gates" else "≤"
    words = (
        f"{statement(claim, instance, alpha, 'all', 'all')}, and inner dimension r {relation} {show(rank)} "
        f"(headers: {show(table.headers)}; circuit depth {relation} {show(depth)}; bits ≤ {show(bits)})."
    )
    return [Finding(words, (PREMISES["table"], PREMISES[level], PREMISES["lemmas"]))]


def check_explicit(claim: Node, instance: Knapsack, established: dict[str, Any]) -> Finding:
    names = ("banded", "paper") if isinstance(instance, Facility) else ("banded", "paper", "uncapacitated")
    # Any other name is only a note on where F and V came from.
    uncapacitated = claim["protocol"].choice(*names) == "uncapacitated"
    claim.only(
        "kind", "level", "protocol", "rank", "rows", "columns", "leaves", *["eps"] * (not uncapacitated)
    )
    alpha = None if uncapacitated else read_alpha(claim["eps"])
    rows = read_labels(claim["rows"], instance.rows(claim), "row")
    points = instance.columns(claim)
    columns = read_labels(claim["columns"], points, "column")
    factors = Factors(claim["leaves"], rows, columns)
    claim["rank"].equals(len(factors.f))
    if alpha is None:
        inequalities = [([Fraction(letter == "0") for letter in row], Fraction(1)) for row in rows]
        words = (
            f"For {instance.describe()}: the slack matrix of the {len(rows)} uncapacitated cover "
            f"inequalities Σ_{{i∉A}} x_i ≥ 1 against the {len(columns)} feasible sets is F·V with F, V ≥ 0"
        )
    else:
        inequalities = [instance.inequality(row, alpha) for row in rows]
        words = statement(claim, instance, alpha, f"the {len(rows)}", f"the {len(columns)}")
        established["factorization"] = ListedF(factors, alpha)
    factors.require_slacks(
        [(nonzeros(a), b) for a, b in inequalities], [nonzeros(points[column]) for column in columns]
    )
    return Finding(f"{words}, and inner dimension r = {len(factors.f)}.", (PREMISES["explicit"],))


def statement(claim: Node, instance: Knapsack, alpha: Fraction, rows: str, columns: str) -> str:
    return (
        f"For {instance.describe()}, and ε = {show(claim['eps'].number())} (α = {show(alpha)}): the slack "
        f"matrix of {rows} {instance.ROWS} against {columns} {instance.COLUMNS} is S^ε = F·V with F, V ≥ 0"
    )
