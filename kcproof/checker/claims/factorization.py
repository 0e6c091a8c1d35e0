"""S^ε = F·V with F, V ≥ 0: multiplied out, or by a header table and its circuits."""

from dataclasses import dataclass, replace
from fractions import Fraction

from ..budget import foresee, spend
from ..context import Context
from ..digests import Digest, Instance
from ..reading import Node
from ..rules.circuits import Circuits, GivenCircuits, ceil_log2
from ..rules.factor import ListedF, TableF
from ..rules.flow_table import FlowTable
from ..rules.product import require_factorization
from ..rules.tables import BandedTable, PaperTable, Table
from ..subjects.facility import Facility
from ..subjects.knapsack import Knapsack, read_alpha
from ..subjects.matrix import Slacks, of_instance, read_listing
from ..vectors import ONE


@dataclass(frozen=True)
class Factorization:
    """The slack matrix for `alpha` is F·V, of inner size `rank`; at the `schema` level, of at most that.

    An `alpha` of None stands for the uncapacitated inequalities. `figures` has the rows and columns of an
    `explicit` claim, or the headers, depth and bits of any other.
    """

    instance: Knapsack
    level: str
    alpha: Fraction | None
    f: ListedF | TableF
    rank: int
    figures: dict[str, int]
    about: tuple[Digest, ...] = ()


def verify(claim: Node, instance: Knapsack, context: Context) -> Factorization:
    factorization = read_factorization(claim, instance)
    return replace(factorization, about=(context.about_subject("instance", Instance(instance)),))


def read_factorization(claim: Node, instance: Knapsack) -> Factorization:
    level = claim["level"].choice("explicit", "gates", "schema")
    if level == "explicit":
        return read_explicit(claim, instance)
    circuits_field = "forms" if level == "gates" else "plan"
    claim.only("kind", "level", "protocol", "eps", "rank", "depth", "bits", "table", circuits_field)
    alpha = read_alpha(claim["eps"])
    table = read_table(claim, instance, alpha)

    circuits: Circuits
    if level == "gates":
        circuits = GivenCircuits(claim["forms"], instance.n)
        game_leaves, depth = count_games(claim["table"], table, circuits)
    else:
        claim["plan"].choice("bits")
        circuits = Circuits()
        leaves_of_one, depth = circuits.bound(instance.n, max(instance.whole_sizes).bit_length())
        game_leaves = leaves_of_one * table.headers

    derived = {
        "rank": instance.n * game_leaves + table.plain_leaves,
        "depth": depth,
        "bits": ceil_log2(table.headers) + depth + ceil_log2(3 * instance.n + 2) + 5,
    }
    stated = {name: claim[name].integer() for name in derived}
    for name in derived:
        if level == "gates" or stated[name] < derived[name]:  # a schema states bounds, which may be loose
            claim[name].equals(derived[name])
    figures = {"headers": table.headers, "depth": stated["depth"], "bits": stated["bits"]}
    return Factorization(instance, level, alpha, TableF(table, circuits), stated["rank"], figures)


def read_table(claim: Node, instance: Knapsack, alpha: Fraction) -> Table:
    if isinstance(instance, Facility):
        claim["protocol"].choice("banded")
        return FlowTable(claim["table"], instance, alpha)
    if claim["protocol"].choice("banded", "paper") == "banded":
        return BandedTable(claim["table"], instance, alpha)
    return PaperTable(claim["table"], instance, alpha)


def count_games(node: Node, table: Table, circuits: GivenCircuits) -> tuple[int, int]:
    """The KW leaves of all headers' games, and their greatest depth. Each game's gate must be listed."""
    leaves = depth = 0
    for zone in range(len(table.zones)):
        spend(table.instance.n * table.instance.length // 4)
        form = circuits.form(table.weights(zone))
        for threshold in table.thresholds(zone):
            count, height = circuits.shape((form, threshold), node)
            leaves += count
            depth = max(depth, height)
    return leaves, depth


def read_explicit(claim: Node, instance: Knapsack) -> Factorization:
    """Verify F and V entry by entry. A `protocol` other than `uncapacitated` is only a label here."""
    protocols = ["banded", "paper"]
    if not isinstance(instance, Facility):
        protocols.append("uncapacitated")
    fields = "kind", "level", "protocol", "rank", "rows", "columns", "leaves"
    height, width = (len(claim[name].typed(list, "a list")) for name in ("rows", "columns"))
    foresee(height * (width // 8))  # the least that the product takes
    matrix: Slacks
    if claim["protocol"].choice(*protocols) == "uncapacitated":
        claim.only(*fields)
        alpha = None
        rows, columns, points = read_listing(claim, instance)
        outside_a = [{i: ONE for i, a in enumerate(row) if a == "0"} for row in rows]
        matrix = Slacks(rows, columns, [(coefficients, ONE) for coefficients in outside_a], points, 0)
    else:
        claim.only(*fields, "eps")
        alpha = read_alpha(claim["eps"])
        matrix = of_instance(claim, instance, alpha)
    leaves = require_factorization(claim, matrix)
    figures = {"rows": len(matrix.rows), "columns": len(matrix.columns)}
    return Factorization(instance, "explicit", alpha, ListedF(leaves, matrix.rows), len(leaves), figures)
