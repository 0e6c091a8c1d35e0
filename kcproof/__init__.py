"""Exact, independently checkable certificates for extended formulations.

The public API is the names that `__init__.pyi` lists, and those of `kcproof.testing`; every other module is
internal. A name is imported on first use, so the command line and the checker start quickly.
"""

import functools
import importlib

__version__ = "1.3.0"


@functools.cache
def _homes() -> dict[str, str]:
    """The module that defines each public name."""
    import ast
    import pkgutil

    listed = ast.parse(pkgutil.get_data(__name__, "__init__.pyi") or b"").body
    imports = (line for line in listed if isinstance(line, ast.ImportFrom))
    return {alias.name: str(line.module) for line in imports for alias in line.names}


def __getattr__(name: str) -> object:
    if name == "__all__":
        return sorted(_homes())
    if name not in _homes():
        raise AttributeError(f"module 'kcproof' has no attribute {name!r}")
    return getattr(importlib.import_module(_homes()[name]), name)


def __dir__() -> list[str]:
    return [*_homes(), "__version__"]
