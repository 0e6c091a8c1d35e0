"""The built-in protocols by name, and the size of those that a header table defines."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq

from kcproof.covers.circuits.threshold import bits_plan_bound, ceil_log2
from kcproof.covers.protocols.flow_banded import FlowProtocol
from kcproof.covers.protocols.flow_paper import paper_flow_protocol
from kcproof.covers.protocols.headers import BandedTable, PaperTable
from kcproof.covers.protocols.knapsack import CoverProtocol, uncapacitated_protocol
from kcproof.covers.protocols.steps import Protocol
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Facility, Instance, epsilon
from kcproof.model.numbers import Number, short_text

PROTOCOLS = ("banded", "paper", "uncapacitated")
MAX_LISTED_HEADERS = 100_000
MAX_COUNTED_GATES = 4_000_000


TableProtocol: TypeAlias = CoverProtocol | FlowProtocol
"""A protocol of one shape: a header, then a KW game with n leaves after each end, or plain leaves."""


def default_plan(instance: Instance) -> str:
    """`items` has the smaller trees up to about 20 items; beyond, only `bits` is practical."""
    return "items" if instance.n <= 20 else "bits"


def number_length(instance: Instance, eps: fmpq, name: str) -> int:
    """About how many digits the numbers of a protocol have."""
    digits = (instance.scaled.demand * instance.scaled.scale * int(eps.q)).bit_length() // 3 + 1
    # The paper's β carries a power of 1+δ, with about 14 factors for each digit of D when ε = 1/2.
    return digits * int((7 / eps).ceil()) if name == "paper" and eps else digits


def has_table(instance: Instance, name: str) -> bool:
    """Whether the protocol is of the shape that the `gates` and `schema` levels certify."""
    return name != "uncapacitated" and not (name == "paper" and isinstance(instance, Facility))


def build_table_protocol(instance: Instance, eps: Number, name: str, plan: str) -> TableProtocol:
    """The protocol `name`, with its header table."""
    exact = epsilon(eps)
    if name not in PROTOCOLS:
        raise InputError(f"there is no protocol {name!r}; choose {', '.join(PROTOCOLS)}")
    if not has_table(instance, name):
        kind = " for facility location" if name == "paper" else ""
        raise InputError(
            f"the {name} protocol{kind} has only the explicit level; " + Phrase("use {--protocol banded}")
        )
    if isinstance(instance, Facility):
        return FlowProtocol(instance, exact, plan)
    table = BandedTable(instance.scaled, exact) if name == "banded" else PaperTable(instance.scaled, exact)
    return CoverProtocol(instance, exact, table, plan)


@documented
def build_protocol(
    instance: InstanceSource, eps: Number = "1/2", protocol: str = "banded", plan: str | None = None
) -> Protocol[Any, Any]:
    """Build one of our protocols for S^ε.

    Examples
    --------
    >>> from kcproof import Knapsack, build_protocol
    >>> protocol = build_protocol(Knapsack([3, 5, 7], 9))
    >>> len(list(protocol.matrix.rows()))
    5
    """
    instance, _ = take_instance(instance)
    plan = plan or default_plan(instance)
    if isinstance(instance, Facility):
        if protocol == "uncapacitated":
            raise InputError("the uncapacitated protocol is for knapsacks; use banded or paper")
        if protocol == "paper":
            return paper_flow_protocol(instance, epsilon(eps), plan)
    elif protocol == "uncapacitated":
        return uncapacitated_protocol(instance, plan)
    return build_table_protocol(instance, eps, protocol, plan).protocol


@dataclass(frozen=True)
class ProtocolSize:
    """The number of headers, the greatest circuit depth, r (dead leaves included) and the bits exchanged."""

    headers: int
    depth: int
    rank: int
    bits: int


def exact_size(by_table: TableProtocol, budget: int = MAX_COUNTED_GATES) -> ProtocolSize:
    """Count r and the depth gate by gate. Raises LimitError past `budget` AND gates."""
    if by_table.table.count > MAX_LISTED_HEADERS:
        raise LimitError(
            f"there are {short_text(by_table.table.count)} headers, more than {MAX_LISTED_HEADERS:,}"
        )
    by_table.forms.budget = budget
    shapes = [form.shape(threshold) for form, threshold in by_table.games()]
    return _size(by_table, sum(shape.leaves for shape in shapes), max(shape.depth for shape in shapes))


def bounded_size(by_table: TableProtocol) -> ProtocolSize:
    """Upper bounds for the `bits` plan, by formula; the number of headers is exact."""
    sizes = by_table.instance.scaled.sizes
    shape = bits_plan_bound(len(sizes), max(sizes).bit_length())
    return _size(by_table, by_table.table.count * shape.leaves, shape.depth)


def _size(by_table: TableProtocol, game_leaves: int, depth: int) -> ProtocolSize:
    n, headers = by_table.instance.n, by_table.table.count
    # Beside the header and the game: Bob's answer, at most 2 bits for β or to leave the terms that
    # always count, one of at most 3n + 2 terms, and a coin for each player.
    bits = ceil_log2(headers) + depth + ceil_log2(3 * n + 2) + 5
    return ProtocolSize(headers, depth, n * game_leaves + by_table.plain_leaves, bits)
