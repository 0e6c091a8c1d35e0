"""Listing the checker's files that one verdict rests on: the modules of its claims, and all their imports."""

import ast
from collections.abc import Iterable, Iterator
from importlib.resources import files
from posixpath import dirname, join, normpath


def sources(modules: Iterable[str]) -> dict[str, int]:
    """The number of lines of each such file, by its path within the checker."""
    root = files(__package__)
    lengths: dict[str, int] = {}
    pending = ["__init__", "console", *(module.replace(".", "/") for module in modules)]
    while pending:
        path = pending.pop() + ".py"
        if path not in lengths and root.joinpath(path).is_file():
            text = root.joinpath(path).read_text(encoding="utf-8")
            lengths[path] = text.count("\n")
            pending += imported(text, dirname(path))
    return dict(sorted(lengths.items(), key=lambda pair: (dirname(pair[0]), pair[0])))


def imported(text: str, folder: str) -> Iterator[str]:
    """Every path that an import in the source `text` may stand for."""
    yield join(folder, "__init__")
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = join(folder, *[".."] * (node.level - 1), *(node.module or "").split("."))
            yield normpath(module)
            yield from (normpath(join(module, alias.name)) for alias in node.names)
