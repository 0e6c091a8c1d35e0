"""The table of walks that a certificate needs, so that the checker can derive a formulation's rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from kcproof.certificate.document import Json
from kcproof.covers.circuits.threshold import Weights
from kcproof.model.numbers import exact_text


def strings(numbers: Iterable[int]) -> list[str]:
    """Integers as a certificate spells them."""
    return list(map(exact_text, numbers))


class WalkTable:
    """The walks of a certificate. Each is listed once, and after the walks that it is split into."""

    def __init__(self) -> None:
        self._entries: list[Json] = []
        self._positions: dict[tuple[str, Weights, tuple[int, ...]], int] = {}

    def position(
        self, rule: str, weights: Weights, thresholds: Sequence[int], evidence: Callable[[], Json] = dict
    ) -> int:
        """The position of a walk. `evidence` gives the fields of its rule, and is called only once."""
        key = rule, weights, tuple(thresholds)
        if key not in self._positions:
            form = {"items": [i for i, _ in weights], "weights": strings(weight for _, weight in weights)}
            entry = {"rule": rule, **form, "thresholds": strings(thresholds), **evidence()}
            self._positions[key] = len(self._entries)
            self._entries.append(entry)
        return self._positions[key]

    def drain(self) -> Iterator[Json]:
        """The walks in order. Each is let go once it is read, since a flow may have a million nodes."""
        self._entries.reverse()
        while self._entries:
            yield self._entries.pop()
