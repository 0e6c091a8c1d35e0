"""A family on data that fix its index sets: assumptions, variables and rows, as polynomials.

A symbol is the name of an entry, such as `d[1]`. With two models, a variable that is not kept has `A:` or
`B:` before its name. With all the data, the variables are the only symbols.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, TypeAlias

from kcproof.formats.mathprog.arithmetic import (
    DefinedSymbol,
    Quantity,
    UndefinedError,
    Value,
    known,
    quantity,
)
from kcproof.formats.mathprog.evaluation import MAX_MEMBERS, Evaluator, Indices, Members, with_place
from kcproof.formats.mathprog.syntax import (
    Data,
    Infinite,
    Member,
    Tree,
    decode_data,
    element_text,
    entry_name,
)
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import LimitError
from kcproof.model.polynomials import Polynomial

MAX_OPEN_MEMBERS = 16
"""The most possible members of a subset that has no data, if all its choices are to be listed."""

Choice: TypeAlias = dict[tuple[str, Member], Any]
"""Entries of the subsets and elements that the data leave open."""


class InadmissibleError(UndefinedError):
    """Raised if the data break an assumption."""


class OpenChoiceError(Exception):
    """Raised if an `entry` has no data, but can only be one of finitely many `options`."""

    def __init__(self, entry: tuple[str, Member], options: Sequence[Any]) -> None:
        self.entry, self.options = entry, options


@dataclass(frozen=True)
class DataAssumption:
    """The assumption that `polynomial` is `>=`, `>` or `=` 0. It is `reversed` if written with `<=`."""

    polynomial: Polynomial
    relation: str
    reversed: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class VariableEntry:
    """One entry of the variable `declared`. `name` is that of the entry, and `symbol` stands for it."""

    declared: str
    name: str
    symbol: str
    integer: bool
    bounds: tuple[DataAssumption, ...]


@dataclass(frozen=True)
class Requirement:
    """One entry of the row `declared`: all facts of some alternative hold. A plain row has just one."""

    declared: str
    name: str
    alternatives: tuple[tuple[DataAssumption, ...], ...]


@dataclass
class ExpandedModel:
    """A model's variables, rows and objective, with indices expanded. With no objective it minimises 0."""

    columns: list[VariableEntry] = field(default_factory=list)
    rows: list[Requirement] = field(default_factory=list)
    objective: Polynomial = field(default_factory=lambda: Polynomial({}))
    maximize: bool = False


@dataclass
class Expansion:
    """Expanded `models`, with the `parameters` that have no value, some `whole`, and their `assumptions`.

    `parameters` gives each symbol's name and subscripts. `defined` has the symbols of functions of those.
    """

    parameters: dict[str, tuple[str, Member]] = field(default_factory=dict)
    whole: set[str] = field(default_factory=set)
    assumptions: list[DataAssumption] = field(default_factory=list)
    defined: dict[DefinedSymbol, str] = field(default_factory=dict)
    models: list[ExpandedModel] = field(default_factory=list)
    expanders: list["Expander"] = field(default_factory=list, repr=False, compare=False)

    def images(self, lines: Iterable[Tree], *, backward: bool = False) -> dict[str, Polynomial]:
        """What the lines of a map make of B's variables, by symbol; or of A's, if it goes `backward`."""
        source, target = reversed(self.expanders) if backward else self.expanders
        private = [each for each in target.statements if each["kind"] in ("set", "param")]

        def supply(declaration: Tree, at: Member, indices: Indices) -> Any:
            owner = source if declaration["name"] in source.evaluator.declarations else target
            return owner.evaluator.entry(declaration["name"], at)

        evaluator = Evaluator([*private, *source.statements], supply, self.defined)
        images = {}
        for line in lines:
            for at, indices, guard in evaluator.walk(line.get("over"), {}):
                (symbol,) = target.evaluator.entry(line["name"], at).symbols
                if guard != 1 or symbol in images:
                    raise UndefinedError(f"the map does not give {entry_name(line['name'], at)} exactly once")
                images[symbol] = Polynomial.of(quantity(evaluator.value(line["is"], indices)))
        return images


def expansions(
    subject: Mapping[str, Any], more: Data | None = None, deadline: Deadline = NEVER
) -> Iterator[tuple[Choice, Expansion]]:
    """A `family` subject on its data and `more`, at each choice of the subsets and elements left open.

    Choices that break an assumption, whatever the other parameters are, are left out.
    """
    data, keep = decode_data(subject["data"]) | (more or {}), subject["proposition"].get("keep", ())
    pending: list[Choice] = [{}]
    while pending:
        deadline.check("expanding the model")
        choice = pending.pop()
        try:
            expansion = expand(subject["models"], data, keep, choice, deadline)
        except InadmissibleError:
            continue
        except OpenChoiceError as needed:
            pending += [{**choice, needed.entry: option} for option in reversed(needed.options)]
            continue
        yield choice, expansion


def as_data(entries: Mapping[tuple[str, Member], Any]) -> Data:
    """A choice, or values by name and subscripts, as data."""
    data: Data = {}
    for (name, at), value in entries.items():
        data.setdefault(name, {})[at] = value
    return data


def expand(
    models: Sequence[Sequence[Tree]],
    data: Data,
    keep: Collection[str] = (),
    choice: Choice | None = None,
    deadline: Deadline = NEVER,
) -> Expansion:
    """One or two models on these data. Raises UndefinedError, InadmissibleError or OpenChoiceError."""
    expansion = Expansion()
    for label, statements in zip(("A:", "B:") if len(models) == 2 else ("",), models):
        expander = Expander(
            statements, data, expansion, deadline, choice=choice or {}, label=label, keep=keep
        )
        expansion.expanders.append(expander)
        expansion.models.append(expander.run())
    first, last = ({c.name for c in expansion.models[k].columns if c.declared in keep} for k in (0, -1))
    if first != last:
        raise UndefinedError(f"only one of the models has the kept variable {min(first ^ last)}")
    return expansion


class Expander:
    """Adds one model to an expansion. Every entry of every set and parameter must have a meaning."""

    def __init__(
        self,
        statements: Sequence[Tree],
        data: Data,
        expansion: Expansion,
        deadline: Deadline = NEVER,
        *,
        choice: Choice | None = None,
        label: str = "",
        keep: Collection[str] = (),
    ) -> None:
        self.statements, self.data, self.expansion = statements, data, expansion
        self._choice, self._label, self._keep = choice or {}, label, keep
        self.evaluator = Evaluator(statements, self._supply, expansion.defined, deadline)
        self.model = ExpandedModel()

    def run(self) -> ExpandedModel:
        """Expand the statements in their order."""
        for statement in self.statements:
            try:
                self._add(statement)
            except (UndefinedError, LimitError) as error:
                raise with_place(error, statement) from None
            except RecursionError:
                cause = "definitions refer to one another too deeply, or in a circle"
                raise with_place(LimitError(cause), statement) from None
        return self.model

    def _add(self, statement: Tree) -> None:
        evaluator, kind = self.evaluator, statement["kind"]
        if kind in ("set", "param"):
            self.add_entries(statement)
        elif kind == "objective":
            self.model.objective = Polynomial.of(quantity(evaluator.value(statement["is"], {})))
            self.model.maximize = statement["sense"] == "max"
        elif kind == "var":
            for at, indices in self.subscripts(statement):
                evaluator.entries[statement["name"]][at] = self._supply(statement, at, indices)
                self.add_column(statement, at, indices)
        else:
            for at, indices, guard in evaluator.walk(statement.get("over"), {}):
                if kind == "check":
                    self._assume(statement["holds"], indices, guard, f"{entry_name('check', at)} fails")
                    continue
                name = entry_name(statement["name"], at)
                for alternatives in self._disjunctions(statement["holds"], indices, guard):
                    self.model.rows.append(Requirement(statement["name"], name, alternatives))
                if len(self.model.rows) > MAX_MEMBERS:
                    raise LimitError(f"the model has more than {MAX_MEMBERS:,} rows; use smaller data")

    def subscripts(self, declaration: Tree) -> Iterator[tuple[Member, Indices]]:
        """The subscripts of each entry of a declaration, and the indices there."""
        name = declaration["name"]
        for count, (at, indices, guard) in enumerate(self.evaluator.walk(declaration.get("over"), {})):
            if guard != 1:
                raise UndefinedError(f"the index set of {name} depends on a parameter with no value")
            if count == MAX_MEMBERS:
                raise LimitError(f"{name} has more than {MAX_MEMBERS:,} entries; use smaller data")
            yield at, indices

    def add_entries(self, declaration: Tree) -> None:
        """Compute a set or a parameter, and note what is assumed of it."""
        name, entries = declaration["name"], self.evaluator.entries[declaration["name"]]
        for at, indices in self.subscripts(declaration):
            if at in entries:
                cause = f"{entry_name(name, at)} is used before it is computed"
                raise UndefinedError(f"{cause}; in a family, a recurrence may use only earlier entries")
            entries[at] = self._supply(declaration, at, indices)
        for at in () if "is" in declaration else self.data.get(name, ()):
            self.evaluator.entry(name, at)  # which fails outside the index set

    def _supply(self, declaration: Tree, at: Member, indices: Indices) -> Any:
        name, kind = declaration["name"], declaration["kind"]
        if kind == "var":
            return Polynomial.symbol(("" if name in self._keep else self._label) + entry_name(name, at))
        if "is" in declaration:
            found = self.computed(declaration, declaration["is"], indices)
        else:
            found = self.data.get(name, {}).get(at, self._choice.get((name, at)))
            found = self.missing(declaration, at, indices) if found is None else found
            found = dict.fromkeys(found, 1) if isinstance(found, list) else found
        try:
            if kind == "set":
                self._assume_of_set(declaration, at, indices, found)
            else:
                self._assume_of_parameter(declaration, at, indices, found)
        except InadmissibleError as error:
            raise with_place(error, declaration) from None
        return found

    def computed(self, declaration: Tree, tree: Tree, indices: Indices) -> Any:
        """The value of the definition or the default of a set or a parameter."""
        if declaration["kind"] == "set":
            return self.evaluator.members(tree, indices)
        value = self.evaluator.value(tree, indices)
        return value if declaration["type"] == "symbolic" or isinstance(value, Infinite) else quantity(value)

    def missing(self, declaration: Tree, at: Member, indices: Indices) -> Any:
        """What stands for an entry that has no data: a symbol, unless it is a subset or an element."""
        name, symbol = declaration["name"], entry_name(declaration["name"], at)
        if name in self.data:
            raise UndefinedError(
                f"{name} has data, but {symbol} has none; give it too, or give {name} a default"
            )
        is_set = declaration["kind"] == "set"
        if symbol not in self.expansion.parameters and (
            supersets(declaration) or is_set or declaration["type"] == "symbolic"
        ):
            if not supersets(declaration):
                raise UndefinedError(f"{name} has no data, and so the sizes are not fixed")
            possible = list(self.evaluator.members(supersets(declaration)[0], indices))
            if not is_set:
                raise OpenChoiceError((name, at), [element for (element,) in possible])
            if len(possible) > MAX_OPEN_MEMBERS:
                raise LimitError(
                    f"{symbol} has 2^{len(possible)} choices; give it data, or use smaller sizes"
                )
            sizes = range(len(possible) + 1)
            raise OpenChoiceError(
                (name, at), [list(each) for k in sizes for each in combinations(possible, k)]
            )
        self.expansion.parameters[symbol] = (name, at)
        if declaration["type"] in ("integer", "binary"):
            self.expansion.whole.add(symbol)
        return Polynomial.symbol(symbol)

    def _assume_of_set(self, declaration: Tree, at: Member, indices: Indices, members: Members) -> None:
        for superset in supersets(declaration):
            holds = self.evaluator.within(members, superset, indices)
            name = entry_name(declaration["name"], at)
            for member in () if holds else members:
                if not self.evaluator.contains(superset, member, indices):
                    shown = ",".join(map(element_text, member))
                    raise InadmissibleError(f"{name} has the member {shown}, which `within` does not allow")
            self._assume_true(holds, f"{name} is not within its set")

    def _assume_of_parameter(self, declaration: Tree, at: Member, indices: Indices, value: Value) -> None:
        evaluator, kind = self.evaluator, declaration["type"]
        if kind in ("real", "symbolic") and "meets" not in declaration:
            return
        cause = f"{entry_name(declaration['name'], at)} is {_shown(value)}, but must be"
        is_marked_symbol = isinstance(value, Polynomial) and "is" not in declaration
        if kind in ("integer", "binary") and not is_marked_symbol and not isinstance(value, Infinite):
            self._assume_comparison("=", value, evaluator.apply("floor", [value]), f"{cause} {kind}")
        if kind == "binary":
            self._assume_comparison(">=", value, 0, f"{cause} binary")
            self._assume_comparison("<=", value, 1, f"{cause} binary")
        for op, tree in declaration.get("meets", ()):
            if op == "in":
                self._assume_true(evaluator.contains(tree, (known(value),), indices), f"{cause} in its set")
            else:
                other = evaluator.value(tree, indices)
                self._assume_comparison(op, value, other, f"{cause} {op} {_shown(other)}")

    def _assume(self, condition: Tree, indices: Indices, guard: Quantity, cause: str) -> None:
        """A check holds, if `guard` does."""
        evaluator = self.evaluator
        match condition if guard == 1 else None:
            case ["and", *parts]:
                for part in parts:
                    self._assume(part, indices, guard, cause)
            case ["forall", domain, body]:
                for _, inner, inside in evaluator.walk(domain, indices):
                    self._assume(body, inner, inside, cause)
            case ["<" | "<=" | "=" | ">=" | ">" as op, left, right]:
                self._assume_comparison(
                    op, evaluator.value(left, indices), evaluator.value(right, indices), cause
                )
            case _:
                self._assume_true(1 - guard * (1 - evaluator.truth(condition, indices)), cause)

    def _assume_comparison(self, op: str, left: Value, right: Value, cause: str) -> None:
        if op != "!=" and not isinstance(left, str) and not isinstance(right, str):
            difference = left - right
            if isinstance(difference, Polynomial) and difference.value is None:
                self.expansion.assumptions.append(_fact(op, left, right))
                return
        self._assume_true(self.evaluator.compare(op, left, right), cause)

    def _assume_true(self, condition: Quantity, cause: str) -> None:
        if not condition:
            raise InadmissibleError(cause)
        if condition != 1:
            self.expansion.assumptions.append(_fact(">=", condition, 1))

    def add_column(self, declaration: Tree, at: Member, indices: Indices) -> None:
        """One entry of a variable, with its bounds."""
        name = declaration["name"]
        variable, bounds = self.evaluator.entries[name][at], list[DataAssumption]()
        for op, side in ((">=", "lower"), ("<=", "upper")):
            if side in declaration:
                bounds += self.comparison(op, variable, self.evaluator.value(declaration[side], indices))
        if declaration["type"] == "binary":
            bounds += [_fact(">=", variable, 0), _fact("<=", variable, 1)]
        (symbol,), integer = variable.symbols, declaration["type"] != "real"
        self.model.columns.append(VariableEntry(name, entry_name(name, at), symbol, integer, tuple(bounds)))

    def comparison(
        self, op: str, left: Value, right: Value, guard: Quantity = 1
    ) -> tuple[DataAssumption, ...]:
        """The facts of one row or bound. They say 0 ≥ 0 or 0 = 0 where `guard` is 0."""
        return (_fact(op, guard * quantity(left), guard * quantity(right)),)

    def _disjunctions(
        self, tree: Tree, indices: Indices, guard: Quantity
    ) -> Iterator[tuple[tuple[DataAssumption, ...], ...]]:
        match tree:
            case ["and", *parts]:
                for part in parts:
                    yield from self._disjunctions(part, indices, guard)
            case ["or", *parts]:
                yield tuple(self._facts(part, indices, guard) for part in parts)
            case ["==>", switch, setting, consequence]:
                off = _fact("=", quantity(self.evaluator.value(switch, indices)), 1 - int(setting))
                yield (off,), self._facts(consequence, indices, guard)
            case _:
                yield (self._facts(tree, indices, guard),)

    def _facts(self, tree: Tree, indices: Indices, guard: Quantity) -> tuple[DataAssumption, ...]:
        if tree[0] == "and":
            return tuple(fact for part in tree[1:] for fact in self._facts(part, indices, guard))
        left, right = (self.evaluator.value(side, indices) for side in tree[1:])
        return self.comparison(tree[0], left, right, guard)


def supersets(declaration: Tree) -> list[Tree]:
    """The sets that a set is `within`, or that a parameter is `in`."""
    return [
        *declaration.get("within", ()),
        *(tree for op, tree in declaration.get("meets", ()) if op == "in"),
    ]


def _fact(op: str, left: Quantity, right: Quantity) -> DataAssumption:
    if op in ("<", "<="):
        return DataAssumption(Polynomial.of(right - left), op.replace("<", ">"), reversed=True)
    return DataAssumption(Polynomial.of(left - right), op)


def _shown(value: Value) -> str:
    return "not given" if isinstance(value, Polynomial) else element_text(value)
