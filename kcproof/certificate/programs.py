"""A linear program as the subject of a certificate, and its outcome as a claim."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.model.linear import (
    Constraint,
    Disjunction,
    LinearProgram,
    Point,
    Variable,
    decode_vector,
    encode_vector,
)
from kcproof.model.numbers import ZERO, rational


def decode_point(flat: Sequence[Any], length: int) -> Point:
    """`decode_vector`, with the zeros filled in."""
    vector = decode_vector(flat)
    return tuple(vector.get(j, ZERO) for j in range(length))


def program_subject(program: LinearProgram) -> Json:
    """The user's own rows and numbers, never scaled."""
    logic = (
        {"disjunctions": list(map(_encode_disjunction, program.disjunctions))} if program.disjunctions else {}
    )
    return {
        "kind": "program",
        "name": program.name,
        "sense": "max" if program.maximize else "min",
        "objective": encode_vector(program.objective),
        "constant": program.constant,
        "variables": [_bounded(v) | ({"integer": True} if v.integer else {}) for v in program.variables],
        "constraints": list(map(encode_row, program.constraints)),
    } | logic


def encode_row(row: Constraint) -> Json:
    """A row as a certificate spells it."""
    return _bounded(row) | {"row": encode_vector(row.coefficients)}


def _encode_disjunction(disjunction: Disjunction) -> Json:
    return {
        "name": disjunction.name,
        "rows": list(map(encode_row, disjunction.rows)),
        "alternatives": disjunction.positions(),
    }


def _bounded(entry: Variable | Constraint) -> Json:
    sides = {"lower": entry.lower, "upper": entry.upper}
    return {"name": entry.name} | {side: v for side, v in sides.items() if v is not None}


def subject_program(subject: Json) -> LinearProgram:
    """The program in the subject of a checked certificate."""

    def sides(entry: Json) -> tuple[fmpq | None, fmpq | None]:
        lower, upper = (rational(entry[side]) if side in entry else None for side in ("lower", "upper"))
        return lower, upper

    def row(entry: Json) -> Constraint:
        return Constraint(entry["name"], decode_vector(entry["row"]), *sides(entry))

    def disjunction(entry: Json) -> Disjunction:
        rows = list(map(row, entry["rows"]))
        return Disjunction(
            entry["name"], tuple(tuple(rows[i] for i in each) for each in entry["alternatives"])
        )

    return LinearProgram(
        tuple(Variable(v["name"], *sides(v), v.get("integer", False)) for v in subject["variables"]),
        tuple(map(row, subject["constraints"])),
        decode_vector(subject["objective"]),
        rational(subject["constant"]),
        subject["sense"] == "max",
        subject["name"],
        tuple(map(disjunction, subject.get("disjunctions", ()))),
    )


def outcome_claim(outcome: Outcome) -> Json:
    """The claim of kind `lp`."""
    claim: Json = {"kind": "lp", "status": outcome_status(outcome)}
    if isinstance(outcome, Infeasible):
        return claim | {"multipliers": encode_vector(outcome.multipliers)}
    point = encode_vector(outcome.point)
    if isinstance(outcome, Unbounded):
        return claim | {"point": point, "ray": encode_vector(outcome.ray)}
    return claim | {"value": outcome.value, "point": point, "duals": encode_vector(outcome.duals)}


def claim_outcome(claim: Json, program: LinearProgram) -> Outcome:
    """The outcome in a checked claim of kind `lp`."""
    if claim["status"] == "infeasible":
        return Infeasible(decode_vector(claim["multipliers"]))
    point = decode_point(claim["point"], len(program.variables))
    if claim["status"] == "unbounded":
        return Unbounded(point, decode_point(claim["ray"], len(program.variables)))
    return Optimal(rational(claim["value"]), point, decode_vector(claim["duals"]))


def outcome_status(outcome: Outcome) -> str:
    """`optimal`, `infeasible` or `unbounded`."""
    return {Optimal: "optimal", Infeasible: "infeasible", Unbounded: "unbounded"}[type(outcome)]
