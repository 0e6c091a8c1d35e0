"""The dimensions of an integer hull and of its faces, with the points and equations that prove them."""

from collections.abc import Sequence

from kcproof.certificate.document import Json
from kcproof.certificate.programs import decode_point
from kcproof.checker.claims.facet import Faces
from kcproof.model.linear import decode_vector, dot
from kcproof.model.notation import TYPESET
from kcproof.model.numbers import rational
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, number, table
from kcproof.report.sections.subjects import exact, linear, names_of
from kcproof.report.sections.valid import nonzeros, tree_size, validity_blocks

MAX_FACES, MAX_POINTS = 3, 16  # that are shown in detail


def section(document: Json, claim: Json, record: Faces) -> Section:
    names = names_of(document["subject"]["variables"])
    blocks, dimension = validity_blocks(document, claim, record.validity), record.dimension
    if dimension is None:
        return Section("The counterexample", blocks)

    def row(k: int) -> list[str]:
        side, size = record.validity.sides[k], record.faces[k]
        words = TYPESET.inequality(exact(side.coefficients), names, rational(side.rhs), side.which == "upper")
        return [
            str(k + 1),
            words,
            "empty" if size < 0 else str(size),
            "yes" if record.is_facet(size) else "no",
        ]

    faces = sorted(range(len(record.faces)), key=lambda k: record.is_facet(record.faces[k]))
    kept = "all" if len(claim["kept"]) == len(names) else joined(claim["kept"], names.__getitem__)
    blocks += [
        Prose(
            "Each dimension is proved from both sides: from below by affinely independent integer points, "
            "and from above by independent equations that hold at every integer point."
        ),
        NamedValues({"kept variables": kept, "dimension of the integer hull": str(dimension)}),
        *table("The faces", ("face", "inequality", "dimension", "facet"), "rlrl", faces, row),
        *_evidence("the hull", claim["hull"], claim["kept"], names),
    ]
    for k in faces[:MAX_FACES]:
        if "points" in (face := claim["faces"][k]):
            blocks += _evidence(
                "the face" if len(faces) == 1 else f"face {k + 1}", face, claim["kept"], names
            )
    return Section("The dimensions", blocks)


def _evidence(what: str, part: Json, kept: Sequence[int], names: Sequence[str]) -> list[Block]:
    first, space = decode_point(part["points"][0], len(names)), set(kept)

    def equation(entry: Json) -> tuple[str, str]:
        form = decode_vector(entry["row"])
        return f"{linear(form, names)} = {number(dot(form, first))}", tree_size(
            [entry["lower"], entry["upper"]]
        )

    def point(k: int) -> tuple[str, str]:
        values = {j: value for j, value in decode_vector(part["points"][k]).items() if j in space}
        return str(k + 1), nonzeros(values, names)

    further = "Equations" if what == "the hull" else "Further equations"
    caption, count = f"Affinely independent points of {what}", len(part["points"])
    return [
        *table(f"{further} of {what}", ("equation", "proof"), "ll", part["equations"], equation),
        *table(
            caption, ("point", "nonzeros among the kept variables"), "rl", range(count), point, MAX_POINTS
        ),
    ]
