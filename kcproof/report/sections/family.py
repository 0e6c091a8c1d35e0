"""A family as mathematics: its data and assumptions, its variables, its rows, and what is claimed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from kcproof.certificate.document import Json
from kcproof.checker.claims.all_sizes import ForAllSizes
from kcproof.checker.claims.family_counterexample import Counterexample, ViolatedRow
from kcproof.checker.families.data import Data, entry_name
from kcproof.checker.families.printing import datum_text
from kcproof.checker.families.syntax import (
    Check,
    Constraint,
    Domain,
    Expression,
    IndexedModel,
    Objective,
    Parameter,
    SetDeclaration,
    Statement,
    Variable,
)
from kcproof.checker.subjects.family import Family
from kcproof.checker.wording.derivation import passages
from kcproof.report.blocks import Block, Display, NamedValues, Prose, Section, table
from kcproof.report.formulas import Formula, Sign, Words, joined
from kcproof.report.mathematics import INFIX, commas, fenced, formula_of, quantified, subscripted

MAX_ENTRIES = 60  # of data, or of a point
BINARY = fenced([Sign("0"), Sign(","), Sign("1")], "{}")
VALUES: dict[str, Formula] = {"real": [Sign("ℝ")], "integer": [Sign("ℤ")], "binary": BINARY}


def subject_section(family: Family) -> Section:
    blocks: list[Block] = []
    for role, model in zip(family.roles, family.models):
        blocks += model_blocks(model, "" if role == "model" else f"{role}: ", set(family.proposition.rows))
    blocks += data_table("Given data", family.data)
    return Section("The model" if len(family.models) == 1 else "The models", blocks)


def counterexample(record: Counterexample, claim: Json) -> Section:
    blocks: list[Block] = [Prose("These data meet the assumptions, and the proposition is false on them.")]
    blocks += data_table("Data", record.data)
    if isinstance(record.evidence, ViolatedRow):
        nonzeros = [(name, datum_text(value)) for name, value in record.evidence.point.items() if value]
        blocks.append(NamedValues({"violated row": record.evidence.row}))
        blocks += table("The nonzeros of the point", ("variable", "value"), "lr", nonzeros, list, MAX_ENTRIES)
    return Section("The counterexample", blocks)


def all_sizes(record: ForAllSizes, claim: Json) -> Section:
    slack = "The slack of an inequality is its larger side minus its smaller side."
    return Section("The proof", [Prose(slack), *passages(record.proofs, record.family.roles)])


def data_table(caption: str, data: Data) -> list[Block]:
    entries = [(entry_name(name, at), datum_text(datum)) for name in data for at, datum in data[name].items()]
    return table(caption, ("entry", "value"), "ll", entries, list, MAX_ENTRIES)


def model_blocks(model: IndexedModel, prefix: str, claimed: set[str]) -> list[Block]:
    groups: dict[str, list[tuple[str, Formula]]] = {
        caption: [] for caption in ("Data and assumptions", "Variables", "Objective", "Rows", "Claimed")
    }
    for statement in model.statements:
        caption, label = "Data and assumptions", ""
        if isinstance(statement, Variable):
            caption = "Variables"
        elif isinstance(statement, Objective):
            caption, label = "Objective", statement.name
        elif isinstance(statement, Constraint):
            caption, label = "Claimed" if statement.name in claimed else "Rows", statement.name
        groups[caption].append((label, statement_formula(statement, model)))
    return [Display(prefix + caption, lines) for caption, lines in groups.items() if lines]


def statement_formula(statement: Statement, model: IndexedModel) -> Formula:
    if isinstance(statement, Check | Constraint):
        return quantified(formula_of(statement.holds), statement.over)
    if isinstance(statement, Objective):
        return [Words("maximise  " if statement.maximize else "minimise  "), *formula_of(statement.value)]
    over = with_named_indices(statement.over, model, statement)
    indices = [slot for entry in over.entries for slot in entry.slots if slot.op == "new"]
    entry = subscripted(statement.name, commas(indices))
    return quantified(joined(conditions(statement, entry), Words(",  ")), over)


def conditions(declaration: SetDeclaration | Parameter | Variable, entry: Formula) -> Iterator[Formula]:
    """All that a declaration says of one `entry`."""
    related: list[tuple[str, Expression | None]]
    defined = not isinstance(declaration, Variable) and declaration.definition is not None
    if not isinstance(declaration, Variable) and declaration.definition is not None:
        yield [*entry, Sign(":="), *formula_of(declaration.definition)]
    if isinstance(declaration, SetDeclaration):
        related = [("within", superset) for superset in declaration.within]
        if not related and not defined:
            tuples = "" if declaration.dimension == 1 else f" of {declaration.dimension}-tuples"
            yield [*entry, Words(f" is a finite set{tuples}")]
    else:
        if isinstance(declaration, Parameter):
            related = list(declaration.meets)
        else:
            related = [(">=", declaration.lower), ("<=", declaration.upper)]
        is_bare = not defined and all(other is None for _, other in related)
        if declaration.type in ("integer", "binary") or (is_bare and declaration.type == "real"):
            yield [*entry, Sign("∈"), *VALUES[declaration.type]]
        elif is_bare:
            yield [*entry, Words(" is a number or a string")]
    yield from ([*entry, INFIX[op], *formula_of(other)] for op, other in related if other is not None)


def with_named_indices(
    over: Domain, model: IndexedModel, declaration: SetDeclaration | Parameter | Variable
) -> Domain:
    """`{I, J}` as `{i in I, j in J}`, with names that stand for nothing else."""
    used = set(model.declared) | {part.name for each in _expressions(declaration) for part in each.parts()}
    letters = (f"{letter}{k or ''}" for k in count() for letter in "ijklmn")
    fresh = (Expression("new", name=name) for name in letters if name not in used)
    entries = (
        entry if entry.slots else replace(entry, slots=tuple(next(fresh) for _ in range(entry.dimension)))
        for entry in over.entries
    )
    return Domain(tuple(entries), over.condition)


def _expressions(declaration: SetDeclaration | Parameter | Variable) -> list[Expression]:
    parts: list[Expression | None]
    if isinstance(declaration, SetDeclaration):
        parts = [*declaration.within, declaration.definition]
    elif isinstance(declaration, Parameter):
        parts = [*(other for _, other in declaration.meets), declaration.definition]
    else:
        parts = [declaration.lower, declaration.upper]
    return [*declaration.over.expressions(), *filter(None, parts)]
