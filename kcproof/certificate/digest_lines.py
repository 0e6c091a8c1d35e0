"""Reading the lines of a digest back: their names and numbers, and the model that they spell."""

import json
import re
from collections.abc import Iterable
from dataclasses import replace

from flint import fmpq

from kcproof.model.linear import Constraint, LinearProgram, Sparse, Variable
from kcproof.model.numbers import ONE, ZERO

_NAME = r'"(?:[^"\\]|\\.)*"|#[0-9a-f]+'
_TERM = re.compile(rf"({_NAME})\*(\S+)")


def read_number(spelled: str) -> fmpq:
    """The number that a digest line writes as a hexadecimal fraction."""
    top, bottom = spelled.split("/")
    return fmpq(int(top, 16), int(bottom, 16))


def read_name(token: str) -> str:
    """The name that a token in a digest line stands for. A long name is known only by its hash."""
    return str(json.loads(token)) if token.startswith('"') else token


def read_terms(line: str) -> dict[str, fmpq]:
    """The terms of a line, by name."""
    return {read_name(token): read_number(value) for token, value in _TERM.findall(line)}


def program_of_lines(lines: Iterable[str]) -> LinearProgram:
    """The model that these digest lines describe. A row with one variable becomes its bound."""
    variables: dict[str, Variable] = {}
    rest = []
    for line in lines:
        word, _, name = line.partition(" ")
        if word in ("real", "integer"):
            variables[read_name(name)] = Variable(read_name(name), None, None, word == "integer")
        elif word != "model":
            rest.append(line)
    position = {name: j for j, name in enumerate(variables)}
    objective: Sparse = {}
    constant, maximize = ZERO, False
    rows: list[Constraint] = []
    for line in rest:
        if line == "false":
            rows.append(Constraint("", {}, ONE))
            continue
        terms = read_terms(line)
        coefficients = {position[name]: value for name, value in terms.items()}
        _, relation, number = line.rsplit(" ", 2)
        side = {"lower" if relation == ">=" else "upper": read_number(number)}
        alone = variables[next(iter(terms))] if len(terms) == 1 else None
        if relation == "+":
            objective, constant, maximize = coefficients, read_number(number), line.startswith("max")
        elif alone and getattr(alone, next(iter(side))) is None:
            variables[alone.name] = replace(alone, **side)  # type: ignore[arg-type]
        elif rows and "upper" in side and rows[-1] == Constraint("", coefficients, side["upper"]):
            rows[-1] = replace(rows[-1], **side)  # type: ignore[arg-type]
        else:
            rows.append(Constraint("", coefficients, **side))
    return LinearProgram(tuple(variables.values()), tuple(rows), objective, constant, maximize)
