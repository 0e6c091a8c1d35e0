"""The logical constraints of an LP or MPS file, gathered while it is read. Variables go by position."""

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from kcproof.formats.model_file import Remarks
from kcproof.formats.text import quote
from kcproof.model import logic
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Disjunction, Variable
from kcproof.model.numbers import ONE, ZERO

FUNCTIONS = ("MAX", "MIN", "ABS", "AND", "OR", "PWL")
"""Those of Gurobi's general constraints that are linear by pieces."""


def refuse_function(word: str) -> InputError:
    return InputError(f"the general constraint {quote(word)} is not supported, only {', '.join(FUNCTIONS)}")


class FileLogic:
    """Collects a file's logical constraints. `finish` gives the final variables and the disjunctions."""

    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self.disjunctions: list[Disjunction] = []
        self.semicontinuous: set[int] = set()
        self._binary: dict[int, int] = {}  # the line on which each is used as a binary variable

    def _named(self, name: str, kind: str) -> str:
        return name or f"{kind}{len(self.disjunctions) + 1}"

    def indicator(self, name: str, switch: int, value: fmpq, row: Constraint, line: int) -> None:
        if value not in (ZERO, ONE):
            raise InputError(f"an indicator variable is 0 or 1, and not {value}")
        self._binary.setdefault(switch, line)
        self.disjunctions.append(logic.indicator(self._named(name, "indicator"), {switch: int(value.p)}, row))

    def ordered_set(self, name: str, width: int, members: Sequence[tuple[int, fmpq | None]]) -> None:
        """The members have weights, which order them; or none has one, and they are in order."""
        name, weights = self._named(name, "sos"), [weight for _, weight in members if weight is not None]
        if weights and len(weights) < len(members):
            raise InputError(f"only some members of the ordered set {quote(name)} have a weight")
        if width == 2 and any(a == b for a, b in pairwise(sorted(weights))):
            raise InputError(f"two members of the set {quote(name)} have the same weight, so it has no order")
        columns = [column for column, _ in sorted(members, key=lambda member: member[1] or ZERO)]
        self.disjunctions.append((logic.sos1 if width == 1 else logic.sos2)(name, columns))

    def function(
        self, name: str, kind: str, result: int, operands: Sequence[int], constants: Sequence[fmpq], line: int
    ) -> None:
        """`result` is MAX, MIN, ABS, AND or OR of the variables and numbers."""
        name = self._named(name, kind.lower())
        if kind in ("MAX", "MIN"):
            extreme, pick = (logic.maximum, max) if kind == "MAX" else (logic.minimum, min)
            self.disjunctions.append(extreme(name, result, operands, pick(constants) if constants else None))
        elif constants or (kind == "ABS" and len(operands) != 1):
            raise InputError(f"{kind} takes {'one variable' if kind == 'ABS' else 'variables'} and no number")
        elif kind == "ABS":
            self.disjunctions.append(logic.absolute(name, result, operands[0]))
        else:
            self._binary = dict.fromkeys((result, *operands), line) | self._binary
            gate = logic.logical_and if kind == "AND" else logic.logical_or
            self.disjunctions.append(gate(name, result, operands))

    def piecewise(self, name: str, x: int, y: int, points: Sequence[tuple[fmpq, fmpq]]) -> None:
        """The first and the last piece go on without end."""
        name = self._named(name, "pwl")
        self.disjunctions.append(logic.piecewise_linear(name, x, y, points, extend=True))
        if points[0][0] == points[1][0] or points[-2][0] == points[-1][0]:
            self._remarks.add(
                "The function {} starts or ends with a jump, and is read as having no value beyond it; "
                "Gurobi may refuse it.",
                None,
                name,
            )

    def finish(self, declared: Sequence[Variable]) -> tuple[tuple[Variable, ...], tuple[Disjunction, ...]]:
        variables, disjunctions = list(declared), list(self.disjunctions)
        for j in sorted(self.semicontinuous):
            if (upper := variables[j].upper) is not None and upper < 0:
                self._remarks.add(
                    "The semi-continuous variable {} may be 0, as in Gurobi; "
                    "SCIP keeps it within its negative bounds.",
                    None,
                    variables[j].name,
                )
            variables[j], disjunction = logic.semicontinuous(variables[j], j)
            disjunctions.append(disjunction)
        for j, line in self._binary.items():
            own = variables[j]
            variables[j] = logic.as_binary(own)
            if variables[j] != own:
                self._remarks.add(
                    "{} is not declared binary, but is used so; it is read as binary, as Gurobi reads it.",
                    line,
                    own.name,
                )
        return tuple(variables), tuple(disjunctions)
