"""The checker's types for the objects that statements mention, for the code that ties them to files."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from kcproof.certificate.document import Json
from kcproof.checker import digests
from kcproof.checker.digests import (
    KEPT_OBJECTIVE,
    Digest,
    Entries,
    Instance,
    Model,
    Points,
    Polyhedron,
    Rows,
    Text,
    Thing,
    Variables,
    digest_of,
    sense_text,
)
from kcproof.checker.families.data import read_data
from kcproof.checker.families.grammar import read_model
from kcproof.checker.families.printing import data_lines, model_lines
from kcproof.checker.reading import Node, Rejected
from kcproof.checker.rules.extension import Extension
from kcproof.checker.subjects.program import Program, Row
from kcproof.formats.programs.lp_stream import LpStream
from kcproof.model.linear import LinearProgram

__all__ = [
    "KEPT_OBJECTIVE",
    "Digest",
    "Entries",
    "Extension",
    "Instance",
    "Model",
    "Points",
    "Polyhedron",
    "Rejected",
    "Rows",
    "StreamedModel",
    "Text",
    "Thing",
    "Variables",
    "digest_of",
    "family_texts",
    "identifiers",
    "sense_text",
]


def identifiers(program: LinearProgram) -> list[str]:
    """What a digest calls each variable: its name, with a count if an earlier one has that name too."""
    return Program([Row(variable.name, {}, None, None) for variable in program.variables], []).names


def family_texts(subject: Json) -> tuple[list[Text], list[str]]:
    """The models of a `family` subject and its data, as the checker prints them. Raises Rejected."""
    node = Node(subject)
    models = tuple(map(read_model, node["models"].items()))
    texts = [Text(tuple(model_lines(model))) for model in models]
    return texts, data_lines(read_data(node["data"], models, {}))


@dataclass(frozen=True)
class StreamedModel:
    """The `Model` in the LP file at `path`. It is never held in memory: `lines` reads the file each time."""

    path: str

    def lines(self) -> Iterator[str]:
        """The digest lines. Raises OtherLayout, perhaps late, unless the file has the layout that we
        write."""
        stream = LpStream(self.path)
        tokens: list[str] = []
        yield "model"
        for terms, lower, upper in stream.rows():
            tokens = tokens or list(map(digests.token, stream.names))
            yield from digests.side_lines(terms, lower, upper, tokens)
        tokens = tokens or list(map(digests.token, stream.names))
        objective = {j: Fraction(value) for j, value in stream.objective.items()}
        yield from digests.objective_lines(objective, Fraction(0), stream.maximize, tokens)
        for j, token in enumerate(tokens):
            yield digests.variable_line(token, j in stream.integers)
            yield from digests.side_lines({j: 1}, *stream.bounds.get(j, (0, None)), tokens)
