"""A small circuit beside its Karchmer–Wigderson tree."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from kcproof.covers.circuits.gates import Gate, bottom_up
from kcproof.report.pictures.canvas import BLUE, GREY, LIGHT_BLUE, LIGHT_ORANGE, ORANGE, PALE, WIDTH, Canvas

Place = tuple[float, float]

_TOP, _STEP = 66, 58
_CIRCUIT, _TREE = (24, 360), (400, WIDTH - 424)  # the left edge and the width of each panel
_COLOURS = {"and": (LIGHT_BLUE, BLUE), "or": (LIGHT_ORANGE, ORANGE)}


def circuit_and_tree(tree: Mapping[str, Gate]) -> str:
    """`tree` has the gate at the end of each path, first children first."""
    canvas, depth = Canvas("A monotone circuit and its Karchmer–Wigderson tree"), max(map(len, tree))
    leaves = [path for path, gate in tree.items() if not gate.children]
    across = {path: (k + 0.5) / len(leaves) for k, path in enumerate(leaves)}
    for path in reversed(list(tree)):
        if path not in across:
            across[path] = (across[path + "0"] + across[path + "1"]) / 2
    canvas.title(_CIRCUIT[0] + _CIRCUIT[1] / 2, 24, "Circuit")
    _circuit(canvas, tree, across, depth)
    canvas.title(_TREE[0] + _TREE[1] / 2, 24, "KW tree")
    places = {path: (_TREE[0] + part * _TREE[1], _TOP + len(path) * _STEP) for path, part in across.items()}
    for path in filter(None, tree):
        (x, y), (up_x, up_y) = places[path], places[path[:-1]]
        canvas.line([(x, y), (up_x, up_y)], GREY)
        canvas.text(
            (x + up_x) / 2 + (8 if path[-1] == "1" else -8), (y + up_y) / 2 - 4, path[-1], 10, fill=GREY
        )
    for path, gate in tree.items():
        _node(
            canvas, *places[path], gate, {"and": "Alice", "or": "Bob"}.get(gate.kind, str(gate.position + 1))
        )
    return canvas.svg(_TOP + depth * _STEP + 32)


def _circuit(canvas: Canvas, tree: Mapping[str, Gate], across: Mapping[str, float], depth: int) -> None:
    """Each gate once, as far above the inputs as its longest path to one, in the order of the tree."""
    heights: dict[Gate, int] = {}
    layers = defaultdict(list)
    for gate in bottom_up(tree[""]):
        heights[gate] = max((heights[child] + 1 for child in gate.children), default=0)
        layers[heights[gate]].append(gate)
    wish = {gate: across[path] for path, gate in reversed(list(tree.items()))}
    places = {}
    for height, layer in layers.items():
        layer.sort(key=lambda gate: (gate.position, wish[gate]))
        for k, gate in enumerate(layer):
            part = wish[gate] if height and len(layer) == 1 else (k + 0.5) / len(layer)
            places[gate] = _CIRCUIT[0] + part * _CIRCUIT[1], _TOP + (depth - height) * _STEP
    for gate in heights:
        for child in gate.children:
            others = [place for other, place in places.items() if other is not gate and other is not child]
            canvas.line(_wire(places[gate], places[child], others), GREY)
    for gate in heights:
        _node(canvas, *places[gate], gate, gate.label)


def _wire(start: Place, end: Place, others: Sequence[Place]) -> list[Place]:
    """A straight line, or the least bow that passes behind the fewest `others`."""

    def bow(bend: int) -> list[Place]:
        return [
            (start[0] + (end[0] - start[0]) * t + 4 * bend * t * (1 - t), start[1] + (end[1] - start[1]) * t)
            for t in (k / 24 for k in range(25))
        ]

    def hidden(bend: int) -> int:
        return sum(abs(x - u) < 26 and abs(y - v) < 15 for x, y in bow(bend) for u, v in others)

    bend = min((0, 14, -14, 28, -28, 42, -42, 58, -58), key=hidden)
    return bow(bend) if bend else [start, end]


def _node(canvas: Canvas, x: float, y: float, gate: Gate, label: str) -> None:
    fill, stroke = _COLOURS.get(gate.kind, (PALE, GREY))
    width = 44 if gate.children else max(24, 7 * len(label) + 8)
    canvas.rect(x - width / 2, y - 12, width, 24, fill, stroke=stroke, rx=12 if gate.kind == "or" else 4)
    canvas.text(x, y, label)
