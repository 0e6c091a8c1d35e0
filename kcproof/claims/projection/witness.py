"""A point that refutes a claim, as people read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.model.linear import LinearProgram, Point
from kcproof.model.numbers import display

MAX_SHOWN = 20


@dataclass(frozen=True)
class Witness:
    """The nonzero `values` of a point, by name, and whether it is `integral` where the model has marks.

    `reason` says what is wrong with it. If it violates an `inequality`, it does so by `amount`.
    """

    values: Mapping[str, fmpq]
    integral: bool
    reason: str
    inequality: str | None = None
    amount: fmpq | None = None

    def lines(self) -> list[str]:
        """For a terminal, or the message of a failed assertion."""
        kind = "integral" if self.integral else "fractional"
        lines = [f"point ({kind}): {spell_nonzeros(self.values)}", f"  {self.reason}"]
        if self.inequality is not None:
            lines.append(f"  violates: {self.inequality}")
        if self.amount is not None:
            lines.append(f"  by: {display(self.amount)}")
        return lines

    def fields(self) -> dict[str, object]:
        """For `--json`."""
        return {"point": dict(self.values)} | {name: v for name, v in vars(self).items() if name != "values"}

    def __str__(self) -> str:
        return "\n".join(self.lines())


def witness_of(
    program: LinearProgram,
    solution: Point,
    reason: str,
    *,
    shown: Sequence[int] | None = None,
    inequality: str | None = None,
    amount: fmpq | None = None,
) -> Witness:
    """From a point on all the variables of `program`. Only the variables `shown` are listed, if given."""
    variables = program.variables
    positions = range(len(variables)) if shown is None else shown
    values = {variables[j].name: solution[j] for j in positions if solution[j]}
    integral = all(value.q == 1 for variable, value in zip(variables, solution) if variable.integer)
    return Witness(values, integral, reason, inequality, amount)


def spell_nonzeros(values: Mapping[str, fmpq]) -> str:
    """`x = 1, y = 1/2 (all others 0)`."""
    if not values:
        return "all variables 0"
    listed = ", ".join(f"{name} = {display(value)}" for name, value in list(values.items())[:MAX_SHOWN])
    if len(values) > MAX_SHOWN:
        return f"{listed}, and {len(values) - MAX_SHOWN:,} more nonzeros (see --json)"
    return f"{listed} (all others 0)"
