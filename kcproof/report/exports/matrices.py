"""F and V of a certificate as CSV files."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

from kcproof.certificate.document import Json
from kcproof.certificate.opening import CertificateSource, open_certificate
from kcproof.formats.output import PathLike, atomic_text, make_folder
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase


@documented
def export_matrices(certificate: CertificateSource, folder: PathLike) -> tuple[Path, Path]:
    """Check a certificate, then write the nonzeros of its F and V.

    Returns
    -------
    tuple of Path
        The files `F.csv` and `V.csv`.

    Examples
    --------
    >>> from kcproof import Knapsack, certify_instance, export_matrices
    >>> result = certify_instance(Knapsack([3, 5, 7], 9), level="explicit")
    >>> files = export_matrices(result, "matrices")  # doctest: +SKIP
    """
    opened = open_certificate(certificate)
    document = opened.document
    claim = next((claim for claim in document["claims"] if "leaves" in claim), None)
    if claim is None:
        raise InputError(
            f"{opened.place}F and V are not written out in it; " + Phrase("certify with {--level explicit}")
        )
    target = make_folder(folder)
    with atomic_text(target / "F.csv") as f_file, atomic_text(target / "V.csv") as v_file:
        f, v = (csv.writer(file, lineterminator="\n") for file in (f_file, v_file))
        f.writerow(("row", "leaf", "value"))
        v.writerow(("leaf", "column", "value"))
        for leaf in claim["leaves"]:
            name = _as_text(leaf["name"])
            f.writerows((row, name, value) for row, value in _entries(leaf["F"], claim.get("rows")))
            v.writerows((name, column, value) for column, value in _entries(leaf["V"], claim.get("columns")))
        f_file.flush()  # so that a full disk stops both files, not one
    return target / "F.csv", target / "V.csv"


def _entries(groups: Json, labels: Sequence[str] | None) -> Iterator[tuple[str, str]]:
    for position, value in sorted((k, value) for value, positions in groups.items() for k in positions):
        if value.partition("/")[0] != "0":
            yield _as_text(labels[position]) if labels else str(position + 1), value


def _as_text(name: str) -> str:
    """A name that a spreadsheet will not take for a formula; distinct names stay distinct."""
    name = name if name.isprintable() and "\\" not in name else ascii(name)[1:-1]
    return "'" + name if name.lstrip().startswith(("=", "+", "-", "@", "'")) else name
