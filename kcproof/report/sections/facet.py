"""The dimensions of an integer hull and of its faces, with the points and equations that prove them."""

from collections.abc import Sequence

from kcproof.certificate.document import Json
from kcproof.checker.claims.facet import EMPTY, Faces
from kcproof.checker.vectors import dot
from kcproof.model.notation import TYPESET
from kcproof.model.words import joined
from kcproof.report.blocks import Block, NamedValues, Prose, Section, linear, number, table
from kcproof.report.sections import parts, valid

MAX_FACES, MAX_POINTS = 3, 16  # that are shown in detail


def section(record: Faces, claim: Json) -> Section:
    names = parts.names_of(record.validity.model.program.variables)
    blocks, dimension = list(valid.section(record.validity, claim).blocks), record.dimension
    if dimension is None:
        return Section("The counterexample", blocks)

    def row(k: int) -> list[str]:
        side, size = record.validity.sides[k], record.faces[k]
        words = TYPESET.inequality(side.coefficients, names, side.rhs, side.which == "upper")
        is_facet = "yes" if record.is_facet(size) else "no"
        return [str(k + 1), words, "empty" if size == EMPTY else str(size), is_facet]

    faces = sorted(range(len(record.faces)), key=lambda k: record.is_facet(record.faces[k]))
    kept = "all" if len(record.kept) == len(names) else joined(record.kept, names.__getitem__)
    blocks += [
        Prose(
            "Each dimension is proved from both sides: from below by affinely independent integer points, "
            "and from above by independent equations that hold at every integer point."
        ),
        NamedValues({"kept variables": kept, "dimension of the integer hull": str(dimension)}),
        *table("The faces", ("face", "inequality", "dimension", "facet"), "rlrl", faces, row),
        *_evidence("the hull", claim["hull"], record.kept, names),
    ]
    for k in faces[:MAX_FACES]:
        if "points" in (face := claim["faces"][k]):
            blocks += _evidence("the face" if len(faces) == 1 else f"face {k + 1}", face, record.kept, names)
    return Section("The dimensions", blocks)


def _evidence(what: str, part: Json, kept: Sequence[int], names: Sequence[str]) -> list[Block]:
    first, space = parts.vector(part["points"][0]), set(kept)

    def equation(entry: Json) -> tuple[str, str]:
        form = parts.vector(entry["row"])
        proof = parts.tree_size([entry["lower"], entry["upper"]])
        return f"{linear(form, names)} = {number(dot(form, first))}", proof

    def point(k: int) -> tuple[str, str]:
        values = {j: value for j, value in parts.vector(part["points"][k]).items() if j in space}
        return str(k + 1), parts.nonzeros(values, names)

    further = "Equations" if what == "the hull" else "Further equations"
    caption, count = f"Affinely independent points of {what}", len(part["points"])
    return [
        *table(f"{further} of {what}", ("equation", "proof"), "ll", part["equations"], equation),
        *table(
            caption, ("point", "nonzeros among the kept variables"), "rl", range(count), point, MAX_POINTS
        ),
    ]
