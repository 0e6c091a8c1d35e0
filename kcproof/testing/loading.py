"""Finding the function that `MODULE:OBJECT` names."""

import hashlib
import importlib
import inspect
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.testing.failures import raised

_LOADING = threading.RLock()  # a Dask worker has several threads


def load(target: str, folder: Path) -> Any:
    """The object of `MODULE:OBJECT` or `FILE.py:OBJECT`. A file in `folder` goes before a package."""
    source, _, path = target.rpartition(":")
    if not source or not path or (source[0] == "." and not source.endswith(".py")):
        raise InputError(f"{quote(target)} is not MODULE:OBJECT; for def f in mine.py, give mine.py:f")
    file = folder / (source if source.endswith(".py") else f"{source}.py")
    if not file.is_file() and (source.endswith(".py") or "/" in source or os.sep in source):
        raise InputError(f"{source}: there is no such file")
    try:
        with _LOADING:
            home = str(file.parent)
            if home not in sys.path:
                sys.path.append(home)  # last, so that no file of the user's hides a module that we need
            importlib.invalidate_caches()
            found: Any = _run(file) if file.is_file() else importlib.import_module(source)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{source}.".startswith(f"{error.name}."):
            raise InputError(f"there is no module {quote(source)}, in this folder or installed") from None
        raise InputError(f"importing {source} raises {raised(error)}") from None
    for name in path.split("."):
        if not hasattr(found, name):
            own = [
                key
                for key, value in getattr(found, "__dict__", {}).items()
                if callable(value) and key[0] != "_" and getattr(value, "__module__", "") == found.__name__
            ]
            raise InputError(
                f"{source} has no {quote(path)}" + (f"; it defines {', '.join(own)}" if own else "")
            )
        found = getattr(found, name)
    return found


def takes(function: Callable[..., Any], count: int) -> bool:
    """Whether it can be called with so many arguments."""
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


def _run(file: Path) -> ModuleType:
    """Run a file once for each content that it has, so that a long-lived worker sees an edit."""
    content = file.read_bytes()
    name = f"_kcproof_fuzz_{hashlib.sha256(os.fsencode(file) + content).hexdigest()[:16]}"
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(file)
        try:
            exec(compile(content, file, "exec"), module.__dict__)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
