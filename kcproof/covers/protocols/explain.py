"""Explaining one entry of S^ε: the messages and terms by which the protocol computes it, at any n."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from flint import fmpq

from kcproof.covers.circuits.gates import Gate
from kcproof.covers.circuits.threshold import RuleGate, WeightedSum
from kcproof.covers.protocols.catalogue import build_protocol
from kcproof.covers.protocols.factors import Message, Product, transcript
from kcproof.covers.protocols.flow_canonical import decompose
from kcproof.covers.protocols.steps import ProtocolError
from kcproof.formats.sources import InstanceSource, take_instance
from kcproof.model.brief import brief_repr
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.instances import Facility, epsilon, weakening
from kcproof.model.notation import SHORT
from kcproof.model.numbers import ONE, ZERO, Number, in_order, plain, rational, short_text
from kcproof.model.slack import CoverColumn, CoverRow, FlowColumn, FlowRow, UncapacitatedRow, item_set, slack


@dataclass(frozen=True)
class ColumnTranscript:
    """The messages on one column. `weight` is 1, or a canonical piece's share of Bob's solution."""

    weight: fmpq
    column: str
    messages: tuple[Message, ...]

    __repr__ = brief_repr


@dataclass(frozen=True)
class Explanation:
    """How the protocol computes one entry of the slack matrix.

    Attributes
    ----------
    row, runs
        Alice's input, and the messages that are exchanged.
    slack, terms
        The entry, which equals the sum of alice·bob over the terms.
    """

    row: CoverRow | FlowRow
    slack: fmpq
    runs: tuple[ColumnTranscript, ...]
    terms: tuple[Product, ...]

    __repr__ = brief_repr


@documented
def explain_entry(
    instance: InstanceSource,
    infeasible: Iterable[int],
    feasible: Iterable[int] | None = None,
    *,
    eps: Number = "1/2",
    protocol: str = "banded",
    plan: str | None = None,
    f2: Iterable[int] = (),
    served: Iterable[Number] | None = None,
) -> Explanation:
    """Play the protocol on one entry of S^ε, and list its messages and its nonzero terms.

    Parameters
    ----------
    infeasible
        Alice's set A, as items from 1.
    feasible
        Bob's set B. For facility location, the open facilities: by default those that serve something.
    f2
        For facility location, Alice's set F2. The other facilities outside A are F1.
    served
        For facility location, the amount that each facility serves.

    Examples
    --------
    >>> from kcproof import Knapsack, explain_entry
    >>> entry = explain_entry(Knapsack([3, 5, 7], 9), [1], [2, 3])
    >>> entry.slack, [(term.alice, term.bob) for term in entry.terms]
    (31/5, [(5, 1), (6/5, 1)])
    """
    instance, _ = take_instance(instance)
    built, n, f2 = build_protocol(instance, eps, protocol, plan), instance.n, tuple(f2)
    alpha, a = weakening(epsilon(eps)), item_set(n, infeasible)
    row: CoverRow | FlowRow
    column: CoverColumn | FlowColumn
    pieces: Iterable[tuple[fmpq, CoverColumn | FlowColumn]]
    if isinstance(instance, Facility):
        amounts = () if served is None else in_order(served, "the amount that each facility serves")
        z = tuple(plain(rational(amount)) for amount in amounts)
        if len(z) != n:
            wanted = f"the amount that each of the {n} facilities serves " + Phrase("({--served})")
            raise InputError("give " + wanted + f", not {len(z)} amounts")
        opened = tuple(int(amount != 0) for amount in z) if feasible is None else item_set(n, feasible)
        row, column = FlowRow(instance, alpha, a, item_set(n, f2)), FlowColumn(instance, z, opened)
        pieces = decompose(column) if protocol == "paper" else [(ONE, column)]
    else:
        if feasible is None or f2 or served is not None:
            raise InputError(
                Phrase(
                    "a knapsack takes {--infeasible} and {--feasible}; {--f2} and {--served} are for "
                    "facilities"
                )
            )
        row = (
            UncapacitatedRow(instance, ONE, a)
            if protocol == "uncapacitated"
            else CoverRow(instance, alpha, a)
        )
        column = CoverColumn(instance, item_set(n, feasible))
        pieces = [(ONE, column)]
    runs, terms = [], dict[str, Product]()
    for weight, piece in pieces:
        messages, products = transcript(built, row, piece)
        runs.append(ColumnTranscript(weight, piece.label, tuple(messages)))
        for product in products:
            if product.alice and product.bob:
                before = terms[product.leaf].bob if product.leaf in terms else ZERO
                terms[product.leaf] = replace(
                    product, alice=fmpq(product.alice), bob=before + weight * product.bob
                )
    entry = slack(row, column)
    if (total := sum((term.alice * term.bob for term in terms.values()), ZERO)) != entry:
        raise ProtocolError(f"the terms sum to {short_text(total)}, but the slack is {short_text(entry)}")
    return Explanation(row, entry, tuple(runs), tuple(terms.values()))


def game_lines(gates: Sequence[Gate]) -> Iterator[str]:
    """A KW path in words: a line for each use of the split rule, or for each gate of another circuit."""
    moves = [(gate, gate.children.index(child)) for gate, child in pairwise(gates)]
    for rule, group in groupby(
        moves, lambda m: (m[0].form, m[0].threshold) if isinstance(m[0], RuleGate) else None
    ):
        steps = list(group)
        gate, move = steps[-1]
        if rule is None or not isinstance(gate, RuleGate):
            for gate, move in steps:
                yield f"{gate.label}: {'Alice' if gate.kind == 'and' else 'Bob'} takes child {move + 1}"
            continue
        form, t = rule
        rest, q, lead = form.split
        v = gate.values[-1 if gate.kind == "or" and move else 0]
        parts = _inequality(lead, v), _inequality(rest, t - q * v)
        if gate.kind == "and":
            bob = "Bob picks" if len(steps) > 1 else "it takes"
            alice = f"Alice fails the {('first', 'second')[move]}"
            yield f"{_inequality(form, t)}: {bob} {parts[0]} AND {parts[1]}; {alice}"
        else:
            yield f"{_inequality(form, t)}: Bob picks {parts[v <= 0]}"


def _inequality(form: WeightedSum, t: int) -> str:
    notation = replace(SHORT, at_least="≥", most_terms=5)
    terms = [(weight, f"x{i + 1}") for i, weight in form.weights]
    return f"[{notation.between(notation.sum(terms), t, None)}]"
