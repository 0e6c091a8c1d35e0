"""The circuits of a `factorization` claim, and their Karchmer–Wigderson games.

The `gates` level lists them and the `schema` level names their plan. An `explicit` claim holds neither
headers nor circuits, so they are rebuilt from the instance, and used only if they fit its leaves.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kcproof.certificate.document import Json
from kcproof.covers.circuits.games import alice_move
from kcproof.covers.circuits.gates import Gate
from kcproof.covers.circuits.threshold import Forms, WeightedSum, Weights
from kcproof.covers.factorization.tables import table_json
from kcproof.covers.protocols.catalogue import build_table_protocol
from kcproof.model.errors import KcproofError
from kcproof.model.instances import Instance, Knapsack
from kcproof.model.numbers import floor, rational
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

    def __init__(self, forms: Forms, entry: Json, earlier: Sequence[WeightedSum]) -> None:
        pairs = ((item - 1, floor(rational(w))) for item, w in zip(entry["items"], entry["weights"]))
        super().__init__(forms, tuple(sorted(pairs)))
        self.listed: dict[str, list[str]] = dict(entry.get("gates", ()))
        if "q" in entry:
            self.split = earlier[entry["P"]], floor(rational(entry["q"])), earlier[entry["Q"]]

    def alternatives(self, t: int) -> Sequence[int]:
        return [floor(rational(v)) for v in self.listed[str(rational(t))]]


class Games:
    """One game for each of the `headers`; with none, the one game of the uncapacitated protocol."""

    def __init__(
        self, instance: Instance, headers: Headers | None, plan: str, forms: Sequence[Json] = ()
    ) -> None:
        self.instance, self.headers, self._forms = instance, headers, Forms(plan)
        listed: list[WeightedSum] = []
        for entry in forms:
            listed.append(_ListedForm(self._forms, entry, listed))
        self._listed = {form.weights: form for form in listed}

    def game(self, header: int) -> ThresholdGame:
        if self.headers is None:
            weights = tuple(pair for pair in enumerate(self.instance.scaled.sizes) if pair[1])
            threshold = self.instance.scaled.demand
        else:
            zone, threshold = self.headers.game(header)
            weights = tuple(self.headers.weights(zone))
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
        zones = [zone for zone in self.headers.zones if zone.players and zone.count] if self.headers else []
        zones.sort(key=lambda zone: (zone.players < 2, zone.players))
        for zone in zones[: 16 if zones and zones[0].players < 100 else 1]:
            yield from (zone.first + j for j in spaced(zone.count, 12))


def read_games(instance: Instance, claim: Json) -> Games | None:
    """The games of a checked claim; None if it is `explicit` and none of our protocols fits it."""
    if claim["level"] != "explicit":
        return Games(instance, Headers(instance, claim["table"]), "bits", claim.get("forms", ()))
    headers = None
    try:
        if claim["protocol"] != "uncapacitated":
            by_table = build_table_protocol(instance, claim["eps"], claim["protocol"], "items")
            headers = Headers(instance, table_json(by_table))
    except KcproofError:  # the protocol has no table, or none for this ε
        return None
    candidates = (Games(instance, headers, plan) for plan in ("items", "bits"))
    return next((games for games in candidates if _fits(games, claim)), None)


def _fits(games: Games, claim: Json) -> bool:
    """Whether each leaf is named by the header that its rows send, and by a path that Alice would take."""
    rows, in_a = claim["rows"], "1" if isinstance(games.instance, Knapsack) else "A"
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
