"""A failure as a file: an instance in JSON, with its ε under the key "fuzz"."""

import hashlib
import json
import re
from pathlib import Path

from flint import fmpq

from kcproof.certify.subjects import instance_subject
from kcproof.formats.instances import parse_instance
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.formats.text import read_text
from kcproof.model.errors import InputError
from kcproof.model.instances import Instance, epsilon
from kcproof.model.numbers import text
from kcproof.testing.failures import Failure


def instance_fields(instance: Instance) -> dict[str, object]:
    """The keys of an instance file."""
    fields = instance_subject(instance)
    return {key: value for key, value in fields.items() if key not in ("kind", "complemented")}


def write_failure(failure: Failure, folder: PathLike) -> Path:
    """Write it into `folder`, under a name that only the same failure has."""
    origin = {"eps": failure.eps, "construction": failure.construction, "property": failure.property}
    content = json.dumps(instance_fields(failure.instance) | {"fuzz": origin}, default=text) + "\n"
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", failure.construction.rpartition(":")[2]).strip("-")[:60]
    path = (
        make_folder(folder) / f"{stem or 'failure'}-{hashlib.sha256(content.encode()).hexdigest()[:8]}.json"
    )
    with atomic_text(path) as stream:
        stream.write(content)
    return path


def read_failure(path: PathLike) -> tuple[Instance, fmpq | None, dict[str, str]]:
    """Any instance file; if `write_failure` wrote it, also its ε and what else it says of its origin."""
    source = read_text(path)
    instance, _ = parse_instance(source)
    try:
        origin = json.loads(source.content, parse_int=str, parse_float=str).get("fuzz", {})
    except (ValueError, AttributeError):
        return instance, None, {}
    if not isinstance(origin, dict) or not all(isinstance(value, str) for value in origin.values()):
        raise source.error('"fuzz" must be an object such as {"eps": "1/2"}')
    try:
        return instance, epsilon(origin["eps"]) if "eps" in origin else None, origin
    except InputError as error:
        raise source.error(error) from None
