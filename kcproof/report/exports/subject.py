"""Exporting the models and other objects of a certificate, as files for the referee's own solver."""

import re
from dataclasses import dataclass
from pathlib import Path

from kcproof.certificate.conversions import Content, content_of
from kcproof.certificate.instances import instance_text
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.certificate.spoken import Model, Text, Variables
from kcproof.formats.models import write_model
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.instances import Facility, Knapsack
from kcproof.model.linear import Generators, LinearProgram
from kcproof.model.words import escape_controls


@dataclass(frozen=True)
class SubjectFiles:
    """The files that hold what a certificate is about.

    Attributes
    ----------
    files, notes
        Their paths, and how they differ from the certificate's own numbers.
    """

    files: tuple[Path, ...]
    notes: tuple[str, ...]


@documented
def export_subject(certificate: CertificateSource, folder: PathLike) -> SubjectFiles:
    """Check a certificate, then write each thing that it speaks of into a folder, named by its role.

    Models and inequalities become `.lp`, points `.ext`, instances `.json`, a matrix `.csv`, and the kept
    variables a `.txt` with a name on each line. The models of a family become `.mod`; its data and its
    proposition are in the statement alone.

    Examples
    --------
    >>> from kcproof import Knapsack, certify_instance, export_subject
    >>> written = export_subject(certify_instance(Knapsack([3, 5, 7], 9)), "subject")  # doctest: +SKIP
    """
    opened = open_certificate(certificate)
    target, things = make_folder(folder), opened.context.things
    names = [name for thing in things.values() if isinstance(thing, Model) for name in thing.program.names]
    files: list[Path] = []
    notes: list[str] = []
    for digest, thing in things.items():
        if isinstance(thing, Text) and digest.role not in ("model", "A", "B"):
            continue
        content = content_of(thing, names)
        stem = re.sub(r"\W+", "-", digest.role)
        if any(file.stem.lower() == stem.lower() for file in files):
            stem += f"-{len(files) + 1}"
        path = target / (stem + (".mod" if isinstance(thing, Text) else _suffix(content)))
        if opened.file and path.exists() and path.samefile(opened.file):
            raise InputError(f"{path}: writing it would replace the certificate; name another folder")
        if isinstance(content, LinearProgram | Generators):
            notes += (f"{path}: {note}" for note in write_model(content, path).notes)
        else:
            with atomic_text(path) as stream:
                if isinstance(content, Knapsack | Facility):
                    stream.write(instance_text(content))
                elif isinstance(thing, Variables):
                    stream.writelines(f"{escape_controls(name)}\n" for name in thing.names)
                elif isinstance(thing, Text):
                    stream.writelines(f"{line}\n" for line in thing.content)
                elif content is not None:
                    stream.writelines(",".join(map(str, row)) + "\n" for row in content)
        files.append(path)
    return SubjectFiles(tuple(files), tuple(notes))


def _suffix(content: Content | None) -> str:
    suffixes = {LinearProgram: ".lp", Generators: ".ext", list: ".csv", type(None): ".txt"}
    return suffixes.get(type(content), ".json")
