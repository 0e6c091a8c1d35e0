"""The counterexample to a claim, and how it is printed."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from kcproof.model.linear import LinearProgram, Point
from kcproof.model.numbers import short_text, shorten
from kcproof.model.words import escape_controls, joined

MAX_SHOWN = 20


@dataclass(frozen=True)
class Witness:
    """A point that shows a claim to be false.

    Attributes
    ----------
    values
        Its nonzeros by name. `others` says in words what these leave out.
    integral
        Whether it is whole wherever the model has an integer mark.
    fractional
        The variables that are marked integer, and are not whole.
    reason
        What is wrong with it.
    inequality, amount
        The inequality that it violates, and by how much.
    """

    values: Mapping[str, fmpq]
    integral: bool
    reason: str
    inequality: str | None = None
    amount: fmpq | None = None
    fractional: tuple[str, ...] = ()
    others: str = "all others 0"
    has_marks: bool = True

    @property
    def _kind(self) -> str:
        whole = all(value.q == 1 for value in self.values.values())
        if not self.integral or not (whole or self.has_marks):
            return "fractional"
        return "integral" if whole else "integral where marked"

    def lines(self) -> list[str]:
        """The witness as lines of text, for a terminal or for the message of a failed assertion."""
        values = self.values
        if len(values) > MAX_SHOWN:  # what is cut off should not be the very fault
            values = {name: values[name] for name in self.fractional if name in values} | dict(values)
        lines = [f"point ({self._kind}): {spell_nonzeros(values, self.others)}", f"  {self.reason}"]
        if self.fractional and not values.keys() >= set(self.fractional):
            lines.append(f"  fractional, though marked integer: {joined(self.fractional, str)}")
        if self.inequality is not None:
            lines.append(f"  violates: {shorten(self.inequality, 400)}")
        if self.amount is not None:
            lines.append(f"  by: {short_text(self.amount)}")
        return list(map(escape_controls, lines))

    def fields(self) -> dict[str, object]:
        """The witness as the fields of `--json`."""
        shared = ("integral", "fractional", "reason", "inequality", "amount")
        return {"values": dict(self.values)} | {name: getattr(self, name) for name in shared}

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
    """The witness for a point on all the variables of `program`. If `shown` is given, it lists only those."""
    names = distinct_names(program)
    positions = range(len(names)) if shown is None else shown
    values = {names[j]: solution[j] for j in positions if solution[j]}
    marked = [j for j, variable in enumerate(program.variables) if variable.integer]
    fractional = tuple(names[j] for j in marked if solution[j].q != 1)
    others = "all others 0" if len(positions) == len(names) else "all other kept variables 0"
    if len(values) == len(positions):
        others = ""
    return Witness(values, not fractional, reason, inequality, amount, fractional, others, bool(marked))


def distinct_names(program: LinearProgram) -> list[str]:
    """The variables' names. An empty or repeated name gets its position from 1 appended, as in `x#3`."""
    uses = Counter(variable.name for variable in program.variables)
    return [
        v.name if v.name and uses[v.name] == 1 else f"{v.name}#{j}"
        for j, v in enumerate(program.variables, 1)
    ]


def spell_nonzeros(values: Mapping[str, fmpq], others: str = "all others 0") -> str:
    """The nonzero values as text, such as `x = 1, y = 1/2 (all others 0)`."""
    if not values:
        return "all kept variables 0" if "kept" in others else "all variables 0"
    listed = ", ".join(f"{name} = {short_text(value)}" for name, value in list(values.items())[:MAX_SHOWN])
    if len(values) > MAX_SHOWN:
        return f"{listed}, and {len(values) - MAX_SHOWN:,} more nonzeros"
    return f"{listed} ({others})" if others else listed
