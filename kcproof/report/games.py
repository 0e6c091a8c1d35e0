"""The circuits of a `factorization` claim, and their Karchmer–Wigderson games.

The `gates` level lists them and the `schema` level names their plan. An `explicit` claim holds neither
headers nor circuits, so they are rebuilt from the instance, and used only if they fit its leaves.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from kcproof.certificate.conversions import own_instance
from kcproof.certificate.document import Json
from kcproof.checker.claims.factorization import Factorization, read_table
from kcproof.checker.reading import Node
from kcproof.checker.rules.circuits import Form, GivenCircuits
from kcproof.checker.rules.factor import TableF
from kcproof.checker.rules.tables import Table
from kcproof.checker.subjects.knapsack import Knapsack
from kcproof.covers.circuits.games import alice_move
from kcproof.covers.circuits.gates import Gate
from kcproof.covers.circuits.threshold import Forms, WeightedSum, Weights
from kcproof.covers.factorization.tables import table_json
from kcproof.covers.protocols.catalogue import build_table_protocol
from kcproof.model.errors import KcproofError
from kcproof.report.blocks import spaced
from kcproof.report.headers import Headers

MAX_DRAWN_LEAVES = 12

_LEAF = re.compile(r"(?:h([0-9]{1,4000})/)?(?:(?:yes/)?kw([01]*)/)?")


@dataclass(frozen=True)
class ThresholdGame:
    """The game on the `circuit` for [Σ weight·x ≥ threshold]. The uncapacitated protocol has no `header`."""

    header: int | None
    weights: Weights
    threshold: int
    circuit: Gate

    def tree(self, most: int) -> dict[str, Gate] | None:
        """The gate at the end of each path, first children first; None if there are over `most` leaves."""
        nodes, stack = {}, [("", self.circuit)]
        while stack:
            path, gate = stack.pop()
            nodes[path] = gate
            if len(nodes) >= 2 * most:
                return None
            stack += reversed([(path + str(k), child) for k, child in enumerate(gate.children)])
        return nodes


class _ListedForm(WeightedSum):
    """A form whose gates are those of a certificate, whatever plan made them."""

    def __init__(self, forms: Forms, checked: Form, earlier: Mapping[Form, WeightedSum]) -> None:
        super().__init__(forms, tuple(sorted(checked.weights.items())))
        self.listed = checked.gates
        if checked.split:
            rest, q, lead = checked.split
            self.split = earlier[rest], q, earlier[lead]

    def alternatives(self, t: int) -> Sequence[int]:
        return self.listed[t]


class Games:
    """The Karchmer–Wigderson games of a protocol: one for each of the `headers`, or one if uncapacitated."""

    def __init__(
        self, instance: Knapsack, headers: Headers | None, plan: str, forms: Sequence[Form] = ()
    ) -> None:
        self.instance, self.headers, self._forms = instance, headers, Forms(plan)
        listed: dict[Form, WeightedSum] = {}
        for form in forms:
            listed[form] = _ListedForm(self._forms, form, listed)
        self._listed = {form.weights: form for form in listed.values()}

    def game(self, header: int) -> ThresholdGame:
        if self.headers is None:
            sizes, threshold = dict(enumerate(self.instance.whole_sizes)), self.instance.whole_demand
        else:
            sizes, threshold = self.headers.game(header)
        weights = tuple(pair for pair in sizes.items() if pair[1])
        form = self._listed.get(weights) or self._forms.form(weights)
        return ThresholdGame(header if self.headers else None, weights, threshold, form.gate(threshold))

    def example(self) -> ThresholdGame:
        """Among a sample, the richest game that is small enough to draw; failing that, one with a gate."""

        def merit(game: ThresholdGame) -> tuple[bool, int, int]:
            if (tree := game.tree(MAX_DRAWN_LEAVES)) is None:
                return True, 0, -len(game.weights)
            return len(tree) > 1, len({gate for gate in tree.values() if gate.kind == "input"}), len(tree)

        return max(map(self.game, self._sample()), key=merit)

    def _sample(self) -> Iterator[int]:
        """Headers of the zones with the fewest items in play, two at least where there are such."""
        yield 0
        zones = [zone for zone in self.headers.zones if zone.players] if self.headers else []
        zones.sort(key=lambda zone: (zone.players < 2, zone.players))
        for zone in zones[: 16 if zones and zones[0].players < 100 else 1]:
            yield from (zone.first + j for j in spaced(zone.count, 12))


def read_games(record: Factorization, claim: Json) -> Games | None:
    """The games of a checked claim; None if it is `explicit` and none of our protocols fits it."""
    instance, headers = record.instance, None
    if isinstance(record.f, TableF):
        listed = record.f.circuits.listed if isinstance(record.f.circuits, GivenCircuits) else ()
        return Games(instance, Headers(record.f.table), "bits", listed)
    if record.alpha is not None:
        try:
            headers = Headers(_rebuilt_table(instance, record.alpha, claim["protocol"]))
        except KcproofError:  # the protocol has no table, or none for this ε
            return None
    candidates = (Games(instance, headers, plan) for plan in ("items", "bits"))
    return next((games for games in candidates if _fits(games, claim)), None)


def _rebuilt_table(instance: Knapsack, alpha: Fraction, protocol: str) -> Table:
    """Our table for this protocol, as the checker would read it from a certificate."""
    table = table_json(build_table_protocol(own_instance(instance), 2 / alpha - 2, protocol, "items"))
    text = json.dumps({"protocol": protocol, "table": table | {"zones": list(table["zones"])}}, default=str)
    return read_table(Node(json.loads(text)), instance, alpha)


def _fits(games: Games, claim: Json) -> bool:
    """Whether each leaf is named by the header that its rows send, and by a path that Alice would take."""
    rows, in_a = claim["rows"], games.instance.IN_A
    sent = [games.headers.sent(label) if games.headers else None for label in rows]
    followed = set()
    for leaf in claim["leaves"]:
        found = _LEAF.match(leaf["name"])
        assert found  # all of the pattern is optional
        header, positions = found[1] and int(found[1]), [k for group in leaf["F"].values() for k in group]
        if not found[0] or any(sent[k] != header for k in positions):
            return False
        if found[2] is not None and positions and found[0] not in followed:
            followed.add(found[0])
            gate, a = games.game(int(header or 0)).circuit, [letter == in_a for letter in rows[positions[0]]]
            for move in map(int, found[2]):
                if not gate.children or (gate.kind == "and" and alice_move(gate, a) != move):
                    return False
                gate = gate.children[move]
            if gate.kind != "input" or a[gate.position]:
                return False
    return True
