"""Saving a failing instance as a JSON file, which every command can read."""

import hashlib
import re
from pathlib import Path

from kcproof.certificate.instances import instance_text
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.model.errors import InputError
from kcproof.testing.failures import Failure


def check_folder(folder: PathLike) -> None:
    """Refuse, before a campaign, a folder that a file stands in the way of."""
    existing = next(path for path in (Path(folder), *Path(folder).absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{existing}: is a file; name a folder for the failures")


def write_failure(failure: Failure, folder: PathLike) -> Path:
    """Write its instance into `folder`, under a name that no other instance has."""
    content = instance_text(failure.instance)
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", failure.construction.rpartition(":")[2]).strip("-")[:60]
    digest = hashlib.sha256(content.encode()).hexdigest()[:8]
    path = make_folder(folder) / f"{stem or 'failure'}-{digest}.json"
    with atomic_text(path) as stream:
        stream.write(content)
    return path
