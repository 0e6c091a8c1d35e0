"""Circuits and trees in Graphviz's DOT language."""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from kcproof.model.errors import InputError
from kcproof.model.words import escape_controls

MAX_NODES = 5_000

Key = TypeVar("Key", bound=Hashable)

_ALICE = 'shape=box, style="filled,rounded", fillcolor="#dbe9f9"'
_BOB = 'shape=ellipse, style=filled, fillcolor="#fde6cd"'
_STYLES = {"alice": _ALICE, "and": _ALICE, "bob": _BOB, "or": _BOB}


@dataclass(frozen=True)
class NodeStyle(Generic[Key]):
    """How one node is drawn. Its `kind` selects the shape: `and`, `or`, `alice`, `bob`, or any other."""

    kind: str
    label: str
    children: Sequence[Key] = ()
    moves: str = "01"  # in a tree, the bit that leads to each child


def quoted(words: str) -> str:
    """A DOT string that Graphviz draws as `words`; it would otherwise expand `\\N` and `&lt;`."""
    shown = escape_controls(words if len(words) <= 200 else words[:199] + "…")
    return '"' + shown.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def digraph(
    root: Key, vertex: Callable[[Key], NodeStyle[Key]], *, tree: bool, max_nodes: int, title: str
) -> str:
    """The graph under `root`, from the top down as far as `max_nodes` allows.

    A tree's arcs point down and carry the bit sent; a circuit's point up. A node whose children are left
    out has a dashed arc to `…`, and the title says so.
    """
    if max_nodes < 1:
        raise InputError(f"max_nodes is {max_nodes}; it must be at least 1")
    number, queue, cut = {root: 0}, deque([root]), False
    lines = ['node [fontname="Helvetica"]', 'edge [fontname="Helvetica"]' if tree else "edge [dir=back]"]
    while queue:
        key = queue.popleft()
        node = vertex(key)
        k = number[key]
        lines.append(f"n{k} [label={quoted(node.label)}, {_STYLES.get(node.kind, 'shape=box')}]")
        if len(number) + len({child for child in node.children if child not in number}) > max_nodes:
            lines += f'more{k} [label="…", shape=none]', f"n{k} -> more{k} [style=dashed]"
            cut = True
            continue
        for bit, child in zip(node.moves, node.children):
            if child not in number:
                number[child] = len(number)
                queue.append(child)
            edge = f"n{k} -> n{number[child]}"
            lines.append(f"{edge} [label={bit}]" if tree else edge)
    if cut:
        title += f" (only the top {len(number):,} nodes)"
    head = f'graph [label={quoted(title)}, labelloc=t, fontname="Helvetica", ordering=out]'
    return "digraph {\n" + "".join(f"  {line};\n" for line in (head, *lines)) + "}\n"
