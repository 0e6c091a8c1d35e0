"""The claim S^ε = F·V, at the level that suits the instance."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.certificate.leaves import leaf_json
from kcproof.covers.factorization.tables import forms_json, table_json
from kcproof.covers.protocols.catalogue import (
    MAX_COUNTED_GATES,
    bounded_size,
    build_protocol,
    build_table_protocol,
    default_plan,
    exact_size,
    has_table,
    number_length,
)
from kcproof.covers.protocols.factors import Factorization
from kcproof.covers.protocols.steps import Protocol
from kcproof.model.errors import InputError, LimitError
from kcproof.model.flags import Phrase, mention
from kcproof.model.instances import Instance, Knapsack, epsilon
from kcproof.model.leaves import Leaf
from kcproof.model.numbers import Number, short_text

LEVELS = ("explicit", "gates", "schema")

MAX_EXPLICIT_ITEMS = {"knapsack": 12, "facility": 7}
MAX_EXPLICIT_DIGITS = 1 << 29  # pairs × the length of a number
MAX_GATES_ITEMS = 64
MAX_SCHEMA_DIGITS = 1 << 26  # items × the length of a number

# With no level given, these take seconds.
QUICK_EXPLICIT_ITEMS = {"knapsack": 10, "facility": 5}
QUICK_EXPLICIT_DIGITS = 1 << 24
QUICK_GATES_ITEMS = 30
QUICK_GATES = 300_000


@dataclass(frozen=True)
class FactorizationClaim:
    """A factorization claim that is ready to be written, with what later claims need to build on it.

    At the `explicit` level that is `leaves`, on the rows labelled `rows`. At the others it is all of
    `protocol`, dead leaves included. `rank` is r, or at the `schema` level an upper bound on it.
    """

    claim: Json
    level: str
    rank: int
    protocol: Protocol[Any, Any]
    rows: tuple[str, ...] = ()
    leaves: tuple[Leaf, ...] | None = None


def factorization_claim(
    instance: Instance, eps: Number, protocol: str, level: str | None, plan: str | None = None
) -> FactorizationClaim:
    """Build the claim. With no `level`, take the most concrete one that finishes in seconds."""
    exact = epsilon(eps)
    if level not in (None, *LEVELS):
        raise InputError(f"there is no level {level!r}; choose {', '.join(LEVELS)}")
    kind = "knapsack" if isinstance(instance, Knapsack) else "facility"
    digits, length = number_length(instance, exact, "banded"), number_length(instance, exact, protocol)
    volume = (4 if kind == "knapsack" else 8) ** min(instance.n, 20) // 4 * length
    quick = instance.n <= QUICK_EXPLICIT_ITEMS[kind] and volume <= QUICK_EXPLICIT_DIGITS
    if level == "explicit" or (
        level is None and (plan == "majority" or not has_table(instance, protocol) or quick)
    ):
        way = (
            Phrase("{--level gates} or {--level schema}")
            if has_table(instance, protocol)
            else Phrase("{--protocol banded}")
        )
        if instance.n > MAX_EXPLICIT_ITEMS[kind]:
            raise LimitError(
                f"the explicit level lists every row and column, up to n = {MAX_EXPLICIT_ITEMS[kind]}; "
                f"this instance has n = {instance.n:,}. Use " + way
            )
        if volume > MAX_EXPLICIT_DIGITS:
            raise LimitError(
                f"with numbers of about {length:,} digits, F and V are too long to write. Use " + way
            )
        return _explicit(instance, exact, protocol, plan or default_plan(instance))
    if plan == "majority":
        raise InputError(
            Phrase("majority circuits do not follow the split rule; use {--level explicit} with them")
        )
    if level == "gates":
        try:
            return _gates(instance, exact, protocol, plan, MAX_COUNTED_GATES // (1 + digits // 20))
        except LimitError as error:
            raise LimitError(
                "too large for the gates level: " + error.message + ". " + Phrase("Use {--level schema}")
            ) from None
    if level is None and instance.n <= QUICK_GATES_ITEMS:
        try:
            return _gates(instance, exact, protocol, plan, QUICK_GATES // (1 + digits // 20))
        except LimitError:
            pass
    if plan not in (None, "bits"):
        raise InputError("the schema level takes only the bits plan; leave out " + mention("--plan", plan))
    if instance.n * digits > MAX_SCHEMA_DIGITS:
        raise LimitError(
            f"the header table would hold about {short_text(10 * instance.n * digits)} "
            f"digits, past the limit "
            f"of {short_text(10 * MAX_SCHEMA_DIGITS)}; round the sizes to fewer digits"
        )
    return _tabled(instance, exact, protocol, "bits", None)


def _explicit(instance: Instance, eps: fmpq, name: str, plan: str) -> FactorizationClaim:
    protocol = build_protocol(instance, eps, name, plan)
    factorization = Factorization(protocol)
    written, leaves = [], []
    for leaf in factorization.leaves():
        written.append(leaf_json(leaf))
        leaves.append(Leaf(leaf.name, leaf.alice, {}))  # V is large, and later claims need only F
    rows = tuple(row.label for row in factorization.rows)
    claim = _head("explicit", name, eps, len(leaves))
    claim |= {
        "rows": rows,
        "columns": [column.label for column in factorization.columns],
        "leaves": iter(written),
    }
    return FactorizationClaim(claim, "explicit", len(leaves), protocol, rows, tuple(leaves))


def _gates(instance: Instance, eps: fmpq, name: str, plan: str | None, budget: int) -> FactorizationClaim:
    if instance.n > MAX_GATES_ITEMS:
        raise LimitError(f"n = {instance.n:,} is more than {MAX_GATES_ITEMS}")
    if plan is None and default_plan(instance) == "items":
        try:
            return _tabled(instance, eps, name, "items", min(budget, QUICK_GATES))
        except LimitError:
            pass  # the bits plan has larger trees, but shares many more of its gates
    return _tabled(instance, eps, name, plan or "bits", budget)


def _tabled(instance: Instance, eps: fmpq, name: str, plan: str, budget: int | None) -> FactorizationClaim:
    """The `gates` level within a `budget` of AND gates, or with none the `schema` level."""
    by_table = build_table_protocol(instance, eps, name, plan)
    level, size = (
        ("schema", bounded_size(by_table)) if budget is None else ("gates", exact_size(by_table, budget))
    )
    claim = _head(level, name, eps, size.rank)
    claim |= {"depth": fmpq(size.depth), "bits": fmpq(size.bits), "table": table_json(by_table)}
    claim |= {"plan": plan} if budget is None else {"forms": forms_json(by_table)}
    return FactorizationClaim(claim, level, size.rank, by_table.protocol)


def _head(level: str, protocol: str, eps: fmpq, rank: int) -> Json:
    weakened = {} if protocol == "uncapacitated" else {"eps": eps}
    return {"kind": "factorization", "level": level, "protocol": protocol, **weakened, "rank": fmpq(rank)}
