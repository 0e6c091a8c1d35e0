"""The grammar of MathProg's statements: from the text of a model to its syntax tree."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain, count, takewhile

from kcproof.formats.mathprog.data import DataParser, GivenData
from kcproof.formats.mathprog.expressions import (
    COMPARISONS,
    MAX_NESTING,
    MAX_SUBSCRIPTS,
    ExpressionParser,
    NameDeclaration,
)
from kcproof.formats.mathprog.syntax import Place, PlacedStatement, Tree, node
from kcproof.formats.mathprog.tokens import Tokens
from kcproof.formats.text import Text
from kcproof.model.errors import LimitError
from kcproof.model.flags import Phrase

_GLPK_OUTPUT = ("printf", "display")
_AMPL_OUTPUT = ("print", "option", "expand")
_READS_A_FILE = Phrase(
    "reads another file, which a model may not do; put its data in a data section, or give {--data}"
)
_CHANGES_THE_MODEL = ("let", "fix", "unfix", "drop", "restore", "redeclare", "delete", "reset", "repeat")


@dataclass(frozen=True)
class ParsedModel:
    """The statements of a model, what it declares, and the data of its own data section.

    A statement is as in docs/format/family.md, except that a set or a parameter may still have a `default`,
    and that an expression may use any function of MathProg.
    """

    name: str
    statements: tuple[PlacedStatement, ...]
    declared: dict[str, NameDeclaration]
    given: GivenData
    notes: tuple[str, ...] = ()


def parse_mathprog(text: Text) -> ParsedModel:
    """The model in a `.mod` file.

    >>> parse_mathprog(Text("m.mod", "param d >= 0;")).statements
    ({'kind': 'param', 'name': 'd', 'type': 'real', 'meets': [['>=', '0']]},)
    """
    parser, given = _StatementParser(Tokens(text), {}), GivenData()
    tokens = parser.tokens
    while tokens.peek().kind != "end" and not (tokens.at("end") or parser.at_command("data")):
        parser.statement()
    if tokens.accept("data"):
        if not tokens.at(";"):
            raise tokens.place().error("this statement " + _READS_A_FILE)
        tokens.start_data()
        DataParser(tokens, parser.declared, given).read()
    notes, statements = list(text.notes), parser.statements[: parser.count_at_solve]
    if len(statements) < len(parser.statements):  # they can only compute results
        parser.skipped["all after solve"] = None
    if tokens.accept("end") and tokens.peek().kind != "end":
        if tokens.at(":", "{"):
            raise tokens.place().error("'end' ends the model; write 's.t. end' for a row of that name")
        if tokens.has_text_after(tokens.expect(";")):
            parser.skipped["all after end"] = None
    notes += (f"Line {place.line}: {remark}" for remark, place in parser.remarks.items())
    if parser.skipped:
        notes.append(f"These statements are skipped: {', '.join(parser.skipped)}.")
    return ParsedModel(text.name, tuple(statements), parser.declared, given, tuple(notes))


def parse_assumption(words: str, declared: dict[str, NameDeclaration]) -> PlacedStatement:
    """The `check` statement that `M >= 0`, or `{i in I}: d[i] > 0`, stands for."""
    parser = _StatementParser(Tokens(Text(f"the assumption {words!r}", words)), dict(declared))
    place = parser.tokens.place()
    parser.tokens.accept("check")
    with parser.scope():
        statement = _statement(place, kind="check", **parser.check())
    parser.tokens.accept(";")
    if parser.tokens.peek().kind != "end":
        raise parser.tokens.unexpected("the end of the assumption")
    return statement


def parse_claims(text: Text, declared: dict[str, NameDeclaration]) -> list[PlacedStatement]:
    """Rows such as `x[1] <= 2` or `{i in I}: x[i] <= y`, with `;` between them. Each gets a new name."""
    parser = _StatementParser(Tokens(text), dict(declared))
    tokens, rows = parser.tokens, list[PlacedStatement]()
    while not rows or tokens.peek().kind != "end":
        names = chain(["claim"], (f"claim_{k}" for k in count(2)))
        taken = {name.partition("[")[0] for name in parser.declared}
        name = next(name for name in names if name not in taken)
        rows.append(_statement(tokens.place(), kind="row", name=name))
        parser.declared[name] = NameDeclaration("row")
        with parser.scope():
            if tokens.at("{"):
                rows[-1]["over"] = parser.domain()[0]
                tokens.accept(":")
            rows[-1]["holds"] = parser.constraint()
        if tokens.peek().kind != "end":
            tokens.expect(";")
    return rows


def _statement(place: Place, **fields: Tree) -> PlacedStatement:
    statement = PlacedStatement(fields)
    statement.place = place
    return statement


class _StatementParser(ExpressionParser):
    def __init__(self, tokens: Tokens, declared: dict[str, NameDeclaration]) -> None:
        super().__init__(tokens, declared)
        self.statements: list[PlacedStatement] = []
        self.skipped: dict[str, None] = {}
        self.count_at_solve: int | None = None
        self._brackets_open = 0

    def at_command(self, *words: str) -> bool:
        """Whether a statement starts with one of these words, and is not a row that has it as its name."""
        return self.tokens.at(*words) and not self._names_a_row()

    def _names_a_row(self) -> bool:
        """Whether the next word is followed by an optional alias and domain, a colon, and a comparison."""
        ahead = (self.tokens.peek(skip).kind for skip in count(1))
        kinds = takewhile(lambda kind: kind not in (";", "end"), ahead)
        depth = 0
        for kind in kinds:
            depth += (kind == "{") - (kind == "}")
            if not depth and kind not in ("string", "}"):
                return kind == ":" and any(later in COMPARISONS for later in kinds)
        return False

    def statement(self) -> None:
        tokens, place = self.tokens, self.tokens.place()
        word = tokens.peek().word
        if tokens.accept(";"):
            return
        if self.at_command("include", "read", "commands") or (
            self.at_command("model") and not tokens.at(";", skip=1)
        ):
            raise place.error(f"'{word}' " + _READS_A_FILE)
        if self.at_command(*_CHANGES_THE_MODEL) and tokens.peek(1).kind == "name":
            raise place.error(f"'{word}' is a command of AMPL that changes the model, and is not supported")
        if tokens.at(*_GLPK_OUTPUT) or self.at_command("solve", "model", "table", *_AMPL_OUTPUT):
            if word == "solve" and not self.solved:
                self.solved, self.count_at_solve = True, len(self.statements)
            self._skip()
        elif self.solved and not tokens.at("set", "param", "check", "for"):
            raise place.error("variables, rows and objectives must come before 'solve'")
        elif tokens.at("for") and not tokens.at(":", skip=1):
            self.statements += [_statement(place, kind="check", holds=holds) for holds in self._loop()]
        else:
            with self.scope():
                self._declaration(place)
            tokens.expect(";")

    def _skip(self) -> None:
        tokens = self.tokens
        first = tokens.take()
        self.skipped[first.word] = None
        while not tokens.accept(";"):
            if tokens.peek().kind == "end":
                raise tokens.unexpected("';'")
            if first.word == "table" and tokens.at("IN"):
                raise tokens.place(first).error("this table " + _READS_A_FILE)
            tokens.take()

    def _loop(self) -> list[Tree]:
        """The conditions of the checks in a statement of a `for` loop. The rest only prints."""
        tokens, place = self.tokens, self.tokens.place()
        if tokens.at(*_GLPK_OUTPUT, *_AMPL_OUTPUT):
            self._skip()
            return []
        if not tokens.at("check", "for"):
            raise tokens.unexpected("check, display, printf or for")
        self._open_bracket()
        with self.scope():
            if tokens.take().word == "check":
                check = self.check()
                tokens.expect(";")
                domain, conditions = check.get("over"), [check["holds"]]
            else:
                domain, conditions = self.domain()[0], []
                tokens.accept(":")
                if not tokens.accept("{"):
                    conditions = self._loop()
                else:
                    while not tokens.accept("}"):
                        conditions += self._loop()
        self._brackets_open -= 1
        return [node(place, "forall", domain, holds) if domain else holds for holds in conditions]

    def _open_bracket(self) -> None:
        self._brackets_open += 1
        if self._brackets_open > MAX_NESTING // 4:
            raise LimitError(f"{self.tokens.place()}: this nests more than {MAX_NESTING // 4} deep")

    def check(self) -> dict[str, Tree]:
        over = {"over": self.domain()[0]} if self.tokens.at("{") else {}
        self.tokens.accept(":")
        return over | {"holds": self.condition()}

    def _declaration(self, place: Place) -> None:
        tokens, kind = self.tokens, "row"
        if tokens.accept("check"):
            self.statements.append(_statement(place, kind="check", **self.check()))
            return
        if tokens.at("set", "param", "var", "minimize", "maximize"):
            kind = tokens.take().word
        elif tokens.at("subject", "subj") and tokens.at("to", skip=1):
            tokens.take()
            tokens.take()
        elif not tokens.accept("s.t.") and tokens.peek(1).kind not in (":", "{", "string"):
            is_opl = tokens.at("dvar", "int", "float", "range", "execute", "tuple")
            language = " (this looks like OPL, which is not read)" * is_opl
            raise tokens.unexpected(f"a statement such as set, param, var or s.t.{language}")
        name_place, name = tokens.place(), tokens.name("a name").word
        if name in self.declared:
            raise name_place.error(f"{name} is declared twice")
        if tokens.peek().kind == "string":  # an alias
            tokens.take()
        statement = _statement(place, kind="objective" if kind.endswith("imize") else kind, name=name)
        subscripts = 0
        if tokens.at("{"):
            statement["over"], subscripts = self.domain()
        if name in self.declared:
            raise name_place.error(f"{name} is also the name of one of its indices")
        self.declared[name] = NameDeclaration(statement["kind"], subscripts, 1 if kind == "set" else 0)
        if kind in ("set", "param", "var"):
            {"set": self._set, "param": self._parameter, "var": self._variable}[kind](statement)
            self.declared[name] = replace(
                self.declared[name], type=statement.get("type", ""), defined="is" in statement
            )
        elif kind == "row":
            tokens.expect(":")
            statement["holds"] = self.constraint()
        else:
            tokens.expect(":")
            statement.update({"sense": kind[:3], "is": self.linear()})
            if "over" in statement:
                raise place.error("an objective with subscripts is not supported; write the one that counts")
            if any(earlier["kind"] == "objective" for earlier in self.statements):
                self.skipped["each objective after the first"] = None
                return
        self.statements.append(statement)

    def _next_attribute(self) -> bool:
        self.tokens.accept(",")
        return not self.tokens.at(";")

    def _once(self, statement: PlacedStatement, key: str, read: Callable[[], Tree]) -> None:
        rivals = ("is", "default") if key in ("is", "default") else (key,)
        if any(rival in statement for rival in rivals):
            what = "a := or a default" if len(rivals) > 1 else f"its {key} bound"
            raise self.tokens.place().error(f"{statement['name']} already has {what}")
        statement[key] = read()

    def _set(self, statement: PlacedStatement) -> None:
        tokens, name = self.tokens, statement["name"]

        def fix_dimension(dimension: int, place: Place) -> None:
            if statement.setdefault("dimension", dimension) != dimension:
                raise place.error(f"this has dimension {dimension}, but {name} has {statement['dimension']}")
            self.declared[name] = replace(self.declared[name], dimension=dimension)

        def members() -> Tree:
            parsed = self.set()
            if parsed.tree != ["list"]:
                fix_dimension(parsed.dimension, parsed.place)
            return parsed.tree

        while self._next_attribute():
            if tokens.accept("dimen"):
                if not tokens.at(*map(str, range(1, MAX_SUBSCRIPTS + 1))):
                    raise tokens.unexpected(f"a dimension from 1 to {MAX_SUBSCRIPTS}")
                place = tokens.place()
                fix_dimension(int(tokens.take().word), place)
            elif tokens.accept("within", "in"):
                statement.setdefault("within", []).append(members())
            elif tokens.at(":=", "=", "default"):
                self._once(statement, "default" if tokens.take().word == "default" else "is", members)
            elif tokens.at("ordered", "circular"):
                raise tokens.place().error("AMPL's ordered sets are not supported; use a range such as 1..n")
            else:
                raise tokens.unexpected("dimen, within, :=, default or ';'")
        statement.setdefault("dimension", 1)

    def _type(self, statement: PlacedStatement) -> None:
        place, word = self.tokens.place(), self.tokens.take().word.replace("logical", "binary")
        if statement["type"] not in ("real", word) and {statement["type"], word} != {"integer", "binary"}:
            raise place.error(f"{statement['name']} is already {statement['type']}")
        statement["type"] = "binary" if statement["type"] == "binary" else word

    def _parameter(self, statement: PlacedStatement) -> None:
        tokens = self.tokens
        statement["type"] = "real"
        while self._next_attribute():
            if tokens.at("integer", "binary", "logical", "symbolic"):
                self._type(statement)
            elif tokens.at(*COMPARISONS):
                statement.setdefault("meets", []).append([tokens.take().word, self.value()])
            elif tokens.accept("in"):
                members = self.set()
                if members.dimension != 1:
                    raise members.place.error(f"this set has dimension {members.dimension}, but 1 is needed")
                statement.setdefault("meets", []).append(["in", members.tree])
            elif tokens.at(":=", "default"):
                self._once(statement, "default" if tokens.take().word == "default" else "is", self.value)
            else:
                raise tokens.unexpected("integer, binary, symbolic, a comparison, in, :=, default or ';'")

    def _variable(self, statement: PlacedStatement) -> None:
        tokens = self.tokens
        statement["type"] = "real"
        while self._next_attribute():
            if tokens.at("integer", "binary", "logical"):
                self._type(statement)
            elif tokens.at(">=", "<="):
                self._once(statement, "lower" if tokens.take().word == ">=" else "upper", self.value)
            elif tokens.accept("="):
                self._once(statement, "lower", self.value)
                self._once(statement, "upper", lambda: statement["lower"])
            elif tokens.accept(":=", "default"):
                self.value()
                self.skipped["a variable's initial value"] = None
            elif tokens.at("<", ">", "!="):
                raise tokens.place().error("a variable's bound must be >=, <= or =")
            else:
                raise tokens.unexpected("integer, binary, >=, <=, = or ';'")
        for side, infinite in (("lower", ["neg", ["Infinity"]]), ("upper", ["Infinity"])):
            if statement.get(side) == infinite:
                del statement[side]

    def constraint(self) -> Tree:
        tokens, place = self.tokens, self.tokens.place()
        first = self._joined("or")
        if tokens.at("<==>"):
            raise tokens.place().error("<==> needs a strict inequality; write z = 1 ==> … else … instead")
        if tokens.accept("<=="):
            return self._implication(self._joined("or"), first, place)
        if not tokens.accept("==>"):
            return first
        implication = self._implication(first, self._joined("or"), place)
        if not tokens.accept("else"):
            return implication
        opposite = ["=", implication[1], "1" if implication[2] == "0" else "0"]
        return node(place, "and", implication, self._implication(opposite, self._joined("or"), place))

    def _implication(self, condition: Tree, consequence: Tree, place: Place) -> Tree:
        match condition:
            case (
                ["=", ["var", name, *_] as variable, "0" | "1" as value]
                | ["=", "0" | "1" as value, ["var", name, *_] as variable]
                | [">=", ["var", name, *_] as variable, "1" as value]
                | ["<=", ["var", name, *_] as variable, "0" as value]
            ) if self.declared[name].type == "binary":
                return node(place, "==>", variable, value, _without_logic(consequence, place))
        raise place.error("the condition of ==> must be z = 0 or z = 1, for a binary variable z")

    def _joined(self, word: str) -> Tree:
        place, parts = self.tokens.place(), list[Tree]()
        while not parts or self.tokens.accept(word):
            parts.append(self._joined("and") if word == "or" else self._row())
        if len(parts) == 1:
            return parts[0]
        return node(place, word, *(_without_logic(part, place) if word == "or" else part for part in parts))

    def _row(self) -> Tree:
        tokens, place = self.tokens, self.tokens.place()
        if tokens.at("(") and tokens.at(
            ";", ")", "and", "or", "else", "==>", "<==", skip=self.bracket_length()
        ):
            self._open_bracket()
            tokens.take()
            inner = self.constraint()
            tokens.expect(")")
            self._brackets_open -= 1
            return inner
        left = self.linear()
        sense = self._sense()
        middle = self.linear()
        if not tokens.at(",", *COMPARISONS):
            return node(place, sense, left, middle)
        if self._sense() != sense or sense == "=":
            raise place.error("a double inequality must be … <= … <= … or … >= … >= …")
        return node(place, "and", node(place, sense, left, middle), node(place, sense, middle, self.linear()))

    def _sense(self) -> str:
        self.tokens.accept(",")
        if self.tokens.at("<", ">", "!="):
            raise self.tokens.place().error("a row must use <=, >= or =")
        if not self.tokens.at("<=", ">=", "="):
            raise self.tokens.unexpected("<=, >= or =")
        return self.tokens.take().word


def _without_logic(constraint: Tree, place: Place) -> Tree:
    match constraint:
        case ["and", *parts]:
            for part in parts:
                _without_logic(part, place)
        case ["or" | "==>", *_]:
            raise place.error("'or' and ==> cannot stand inside one another; write them as separate rows")
    return constraint
