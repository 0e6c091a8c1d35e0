"""A linear program as the subject of a certificate, and its outcome as a claim."""

from kcproof.certificate.document import Json
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.model.encoding import encode_vector
from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable


def program_subject(program: LinearProgram) -> Json:
    """The program as a certificate's subject, with the user's own rows and numbers, never scaled."""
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


def outcome_claim(outcome: Outcome) -> Json:
    """The claim of kind `lp`."""
    claim: Json = {"kind": "lp", "status": outcome_status(outcome)}
    if isinstance(outcome, Infeasible):
        return claim | {"multipliers": encode_vector(outcome.multipliers)}
    point = encode_vector(outcome.point)
    if isinstance(outcome, Unbounded):
        return claim | {"point": point, "ray": encode_vector(outcome.ray)}
    return claim | {"value": outcome.value, "point": point, "duals": encode_vector(outcome.duals)}


def outcome_status(outcome: Outcome) -> str:
    """`optimal`, `infeasible` or `unbounded`."""
    return {Optimal: "optimal", Infeasible: "infeasible", Unbounded: "unbounded"}[type(outcome)]
