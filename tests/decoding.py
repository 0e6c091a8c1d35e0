"""A certificate's subject and outcome, read without the checker, for the oracles that test it."""

from flint import fmpq

from kcproof.certificate.document import Json
from kcproof.engines.lp.outcomes import Infeasible, Optimal, Outcome, Unbounded
from kcproof.model.encoding import decode_point, decode_vector
from kcproof.model.instances import Facility, Instance, Knapsack
from kcproof.model.linear import Constraint, Disjunction, LinearProgram, Variable
from kcproof.model.numbers import rational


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


def claim_outcome(claim: Json, program: LinearProgram) -> Outcome:
    """The outcome in a checked claim of kind `lp`."""
    if claim["status"] == "infeasible":
        return Infeasible(decode_vector(claim["multipliers"]))
    point = decode_point(claim["point"], len(program.variables))
    if claim["status"] == "unbounded":
        return Unbounded(point, decode_point(claim["ray"], len(program.variables)))
    return Optimal(rational(claim["value"]), point, decode_vector(claim["duals"]))


def subject_instance(subject: Json) -> Instance:
    """The instance in the subject of a checked certificate."""
    fields = {name: value for name, value in subject.items() if name != "kind"}
    return Knapsack(**fields) if subject["kind"] == "knapsack" else Facility(**fields)
