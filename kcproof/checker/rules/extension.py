"""A program with the rows of some derivations added: its size, its names, and the lines of its digest.

The rows are never held. They are derived once to be counted, and again whenever the lines are read.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..budget import length, spend
from ..digests import Model, side_lines, token, variable_line
from ..reading import Node
from ..subjects.program import Program, Row
from ..vectors import ONE, ZERO
from .derivation import Derivation, Listed
from .walk import UNIT, Columns, Derived, Terms

FIELDS = ("size", "names", "objective")  # of a claim, that `read_extension` reads


@dataclass(frozen=True)
class Block:
    """A derivation, and each variable of its instance as an affine expression in the program's."""

    derivation: Derivation
    variables: Sequence[Terms]

    def spend_on_row(self, row: Derived) -> None:
        spend(4 + len(row.terms) * self.length**2)

    @cached_property
    def length(self) -> int:
        """An estimate of the length of the longest number in the block's rows."""
        factors = [value for terms in self.variables for value in terms.values()]
        if isinstance(self.derivation, Listed):
            factors.append(self.derivation.alpha)
        return self.derivation.instance.length * max(map(length, factors))


@dataclass(frozen=True)
class Size:
    """The size of an LP. The finite bounds of variables count among the `inequalities`."""

    variables: int
    inequalities: int
    equations: int


@dataclass(frozen=True)
class Extension:
    """`program` with more variables, all real and nonnegative, and with the rows of `blocks`.

    `written` is the program under its new names, and with its objective as the file has it. If a variable
    was added for that, it is the last there, and `size` leaves it out. `tokens` spell all the others.
    """

    program: Program
    written: Program
    blocks: Sequence[Block]
    size: Size
    tokens: Sequence[str]

    @property
    def renamed(self) -> list[int]:
        """The variables of the program that go by another name."""
        return [j for j, name in enumerate(self.program.names) if name != self.written.names[j]]

    @property
    def reused(self) -> list[int]:
        """The renamed variables whose old name now belongs to another variable."""
        taken = {*self.tokens, token(self.written.names[-1])} if self.renamed else set()
        return [j for j in self.renamed if token(self.program.names[j]) in taken]

    def lines(self) -> Iterator[str]:
        yield from Model(self.written).lines()
        columns = Columns(len(self.program.variables))
        for name in self.tokens[columns.count :]:
            yield variable_line(name, False)
            yield f"{name}*1/1 >= 0/1"
        for terms, equation in derived_rows(self.blocks, columns):
            rhs = -terms.pop(UNIT, 0)
            yield from side_lines(terms, rhs, rhs if equation else None, self.tokens)


def derived_rows(blocks: Sequence[Block], columns: Columns) -> Iterator[Derived]:
    for block in blocks:
        for row in block.derivation.rows(block.variables, columns):
            block.spend_on_row(row)
            yield row


def read_extension(claim: Node, program: Program, blocks: Sequence[Block]) -> Extension:
    """Verify the claim's `FIELDS`. A variable past the end of `names` is `_v` and its position from 1."""
    size = measured(program, blocks)
    claim["size"].only("variables", "inequalities", "equations")
    claim["size"]["variables"].equals(size.variables)
    claim["size"]["inequalities"].equals(size.inequalities)
    claim["size"]["equations"].equals(size.equations)

    names = [name.text() for name in claim["names"].items()]
    fits = len(program.variables) <= len(names) <= size.variables
    claim["names"].require(fits, "expected a name for each original variable, and none to spare")
    tokens = list(map(token, names))
    tokens += (token(f"_v{j + 1}") for j in range(len(names), size.variables))
    distinct = set(tokens)
    claim["names"].require(len(distinct) == size.variables, "two variables have the same name")

    variables = [replace(variable, name=name) for variable, name in zip(program.variables, names)]
    written = replace(program, variables=variables)
    if "objective" in claim:
        written = restated(claim["objective"], written)
        names.append(written.variables[-1].name)
        claim["objective"].require(token(names[-1]) not in distinct, "another variable has that name")
    claim.require(not any("\n" in name for name in names), "a name has a line break")
    return Extension(program, written, blocks, size, tokens)


def measured(program: Program, blocks: Sequence[Block]) -> Size:
    inequalities = equations = 0
    for row in program.rows:
        sides = [side for side in (row.lower, row.upper) if side is not None]
        if len(sides) == 2 and row.lower == row.upper:
            equations += 1
        else:
            inequalities += len(sides)
    columns = Columns(len(program.variables))
    for derived in derived_rows(blocks, columns):
        if derived.equation:
            equations += 1
        else:
            inequalities += 1
    return Size(columns.count, inequalities + columns.count - len(program.variables), equations)


def restated(node: Node, program: Program) -> Program:
    """The program with one more variable: fixed at 1 to carry the `constant`, or the objective's `value`."""
    node.only("name", "holds")
    name, j = node["name"].text(), len(program.variables)
    if node["holds"].choice("constant", "value") == "constant":
        node.require(program.constant != 0, "the objective has no constant")
        variables = [*program.variables, Row(name, {j: ONE}, ONE, ONE)]
        objective = program.objective | {j: program.constant}
        return Program(variables, program.constraints, objective, ZERO, program.maximize)
    variables = [*program.variables, Row(name, {j: ONE}, None, None)]
    definition = Row("", program.objective | {j: -ONE}, -program.constant, -program.constant)
    return Program(variables, [*program.constraints, definition], {j: ONE}, ZERO, program.maximize)
