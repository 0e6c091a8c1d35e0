"""The grammar of MathProg's expressions and domains, with their types.

The parser is written by hand because the grammar depends on what has been declared: `(i,j) in A` introduces
`i` only if no `i` is in scope, and `{A, B}` is a product or a list by the types of A and B.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

from kcproof.formats.mathprog.syntax import Place, Tree, node
from kcproof.formats.mathprog.tokens import Token, Tokens
from kcproof.model.errors import LimitError
from kcproof.model.numbers import exact_text

MAX_NESTING = 100
"""The deepest that an expression may nest."""

MAX_SUBSCRIPTS = 20
"""The most subscripts of an entry, and the most places in a member of a set. It is glpsol's limit too."""

COMPARISONS = ("<", "<=", "=", ">=", ">", "!=")

# The types of expressions, as messages name them.
VALUE = "a value"
LINEAR = "an expression with variables"
CONDITION = "a condition"
SET = "a set"
TUPLE = "a tuple"

# How tightly each operator binds.
OR, AND, NOT, RELATION, UNION, INTER, CROSS, RANGE, JOIN, ADD, MULTIPLY, SIGN, POWER = range(13)
LEVELS = {"or": OR, "and": AND, "inter": INTER, "cross": CROSS, "..": RANGE, "&": JOIN, "^": POWER}
LEVELS |= dict.fromkeys((*COMPARISONS, "in", "within", "not"), RELATION)
LEVELS |= dict.fromkeys(("union", "diff", "symdiff"), UNION)
LEVELS |= dict.fromkeys(("+", "-", "less"), ADD) | dict.fromkeys(("*", "/", "div", "mod"), MULTIPLY)

_NOT_WITHIN = (
    "`A not within B` is read as `not (A within B)`, as GLPK's manual defines it; "
    "glpsol 5.0 tests instead whether A and B are disjoint."
)
_ITERATED = {"sum": "sum", "prod": "prod", "min": "min over", "max": "max over"}
FUNCTIONS: dict[str, tuple[int, ...]] = {  # the numbers of arguments that each takes
    **dict.fromkeys(("abs", "floor", "ceil", "length", "sqrt", "exp", "log", "log10"), (1,)),
    **dict.fromkeys(("sin", "cos", "tan"), (1,)),
    **dict.fromkeys(("round", "trunc", "atan"), (1, 2)),
    **dict.fromkeys(("Irand224", "Uniform01", "Normal01", "gmtime"), (0,)),
    **dict.fromkeys(("Uniform", "Normal", "str2time", "time2str"), (2,)),
    "substr": (2, 3),
}


@dataclass(frozen=True)
class NameDeclaration:
    """What a name stands for. `dimension` is that of a set's members; `defined` means that it has a `:=`."""

    kind: str
    subscripts: int = 0
    dimension: int = 0
    type: str = ""
    defined: bool = False


@dataclass(frozen=True)
class TypedExpression:
    """An expression with its type. `dimension` is that of a set's members, or the length of a tuple."""

    tree: Tree
    type: str
    place: Place
    dimension: int = 0


class ExpressionParser:
    """Reads expressions over the names that are `declared`, to which a domain adds its indices."""

    def __init__(self, tokens: Tokens, declared: dict[str, NameDeclaration]) -> None:
        self.tokens = tokens
        self.declared = declared
        self.solved = False  # after `solve`, variables and rows have values
        self.remarks: dict[str, Place] = {}  # what another reader takes otherwise, and its first place
        self._depth = 0

    @contextmanager
    def scope(self) -> Iterator[None]:
        """The indices that are introduced in this block are forgotten after it."""
        before = len(self.declared)
        yield
        added = [name for name, _ in zip(reversed(self.declared), range(len(self.declared) - before))]
        for name in added:
            if self.declared[name].kind == "index":
                del self.declared[name]

    def value(self, level: int = JOIN) -> Tree:
        """A number or a string that does not depend on variables."""
        return _require(self.expression(level), VALUE)

    def linear(self) -> Tree:
        """A value, or a linear expression in the variables."""
        return _require(self.expression(JOIN), VALUE, LINEAR)

    def condition(self, level: int = OR) -> Tree:
        """A condition on the data."""
        return _as_condition(self.expression(level))

    def set(self) -> TypedExpression:
        """A set, with its dimension."""
        parsed = self.expression(UNION)
        _require(parsed, SET)
        return parsed

    def domain(self) -> tuple[Tree, int]:
        """A domain in braces, and its number of subscripts. Its indices last until `scope` ends."""
        tokens, place = self.tokens, self.tokens.place()
        tokens.expect("{")
        entries, count = list[Tree](), 0
        while not entries or tokens.accept(","):
            entry, subscripts = self._entry()
            entries.append(entry)
            count += subscripts
        domain = {"entries": entries} | ({"if": self.condition()} if tokens.accept(":") else {})
        tokens.expect("}")
        if count > MAX_SUBSCRIPTS:
            raise place.error(f"this domain has {count} indices, and the limit is {MAX_SUBSCRIPTS}")
        return domain, count

    def expression(self, level: int) -> TypedExpression:
        """An expression whose operators, outside brackets, bind at least as tightly as `level`."""
        depth = self._depth
        self._nest()
        left, last = self._operand(), None
        while (found := LEVELS.get(self.tokens.peek().kind, -1)) >= level:
            token = self.tokens.take()
            operator = "+" if token.kind == "-" else token.kind
            extends = operator == last and operator in ("+", "*", "and", "or")
            if not extends:
                self._nest()
            joined = self._relation(left, token) if found == RELATION else self._binary(left, token, found)
            if extends:  # a + b + c is one sum
                left.tree.append(joined.tree[2])
                joined = TypedExpression(left.tree, joined.type, left.place)
            left, last = joined, operator
        self._depth = depth
        return left

    def _nest(self) -> None:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise LimitError(
                f"{self.tokens.place()}: this expression nests more than {MAX_NESTING} deep; "
                "give a part of it a name of its own"
            )

    def _binary(self, left: TypedExpression, token: Token, level: int) -> TypedExpression:
        operator, place = token.kind, self.tokens.place(token)
        right = self.expression(SIGN if level == POWER else level + 1)
        if level in (OR, AND):
            return TypedExpression(
                node(place, operator, _as_condition(left), _as_condition(right)), CONDITION, place
            )
        if level in (UNION, INTER, CROSS):
            tree = node(place, operator, _require(left, SET), _require(right, SET))
            dimension = left.dimension + right.dimension if level == CROSS else _common_dimension(left, right)
            if dimension > MAX_SUBSCRIPTS:
                raise place.error(f"this set has dimension {dimension}, and the limit is {MAX_SUBSCRIPTS}")
            return TypedExpression(tree, SET, left.place, dimension)
        if level == RANGE:
            step = [self.value()] if self.tokens.accept("by") else []
            tree = node(place, "range", _require(left, VALUE), _require(right, VALUE), *step)
            return TypedExpression(tree, SET, left.place, 1)
        a, b = _require(left, VALUE, LINEAR), _require(right, VALUE, LINEAR)
        linear = (left.type == LINEAR, right.type == LINEAR)
        allowed = {"+": True, "-": True, "*": not all(linear), "/": not linear[1]}
        if any(linear) and not allowed.get(operator):
            raise place.error(f"this use of '{operator}' on variables is not linear")
        if operator == "-":
            operator, b = "+", node(place, "neg", b)
        return TypedExpression(node(place, operator, a, b), LINEAR if any(linear) else VALUE, left.place)

    def _relation(self, left: TypedExpression, token: Token) -> TypedExpression:
        place, operator, negated = self.tokens.place(token), token.kind, token.kind == "not"
        if negated:
            if not self.tokens.at("in", "within"):
                raise self.tokens.unexpected("'in' or 'within' after 'not'")
            operator = self.tokens.take().kind
        right = self.expression(UNION)
        if operator == "in":
            member = _as_member(left)
            _require(right, SET)
            _common_dimension(member, right)
            tree = node(place, "in", member.tree, right.tree)
        elif operator == "within":
            tree = node(place, "within", _require(left, SET), _require(right, SET))
            _common_dimension(left, right)
            if negated:
                self.remarks.setdefault(_NOT_WITHIN, place)
        else:
            tree = node(place, operator, _require(left, VALUE), _require(right, VALUE))
            if self.tokens.at(*COMPARISONS):  # a <= b <= c
                self._nest()
                tree = node(place, "and", tree, self._relation(right, self.tokens.take()).tree)
        return TypedExpression(node(place, "not", tree) if negated else tree, CONDITION, left.place)

    def _operand(self) -> TypedExpression:
        tokens = self.tokens
        token, place = tokens.peek(), tokens.place()
        if token.kind == "{":
            return self._braces()
        if token.kind not in ("number", "string", "name", "Infinity", "+", "-", "not", "(", "if"):
            raise tokens.unexpected("an expression")
        match tokens.take().kind:
            case "number":
                return TypedExpression(exact_text(tokens.number(token)), VALUE, place)
            case "string":
                return TypedExpression(["text", token.word], VALUE, place)
            case "Infinity":
                return TypedExpression(node(place, "Infinity"), VALUE, place)
            case "+" | "-":
                operand = self.expression(SIGN)
                tree = _require(operand, VALUE, LINEAR)
                return TypedExpression(
                    node(place, "neg", tree) if token.kind == "-" else tree, operand.type, place
                )
            case "not":
                return TypedExpression(node(place, "not", self.condition(NOT)), CONDITION, place)
            case "(":
                return self._brackets(place)
            case "if":
                return self._branches(place)
        if tokens.at("{") and token.word in (*_ITERATED, "setof", "forall", "exists"):
            with self.scope():
                return self._iterated(token.word, self.domain()[0], place)
        if tokens.at("(") and (
            token.word in ("min", "max", "card", *FUNCTIONS) or token.word not in self.declared
        ):
            return self._call(token.word, place)
        return self._reference(tokens.whole_name(token.word, self.declared), place)

    def _brackets(self, place: Place) -> TypedExpression:
        first = self.expression(OR)
        if self.tokens.accept(")"):
            return first
        if not self.tokens.accept(","):
            raise self.tokens.unexpected("')'")
        values = [_require(first, VALUE), *self._values(")")]
        return TypedExpression(values, TUPLE, place, len(values))

    def _values(self, closing: str) -> list[Tree]:
        values = [self.value()]
        while self.tokens.accept(","):
            values.append(self.value())
        self.tokens.expect(closing)
        return values

    def _branches(self, place: Place) -> TypedExpression:
        condition = self.condition()
        self.tokens.expect("then")
        first = self.expression(UNION)
        if first.type == SET:
            self.tokens.expect("else")
            second = self.set()
            tree = node(place, "if", condition, first.tree, second.tree)
            return TypedExpression(tree, SET, place, _common_dimension(first, second))
        branches = [first, self.expression(UNION)] if self.tokens.accept("else") else [first]
        tree = node(place, "if", condition, *(_require(branch, VALUE, LINEAR) for branch in branches))
        return TypedExpression(
            tree, LINEAR if any(branch.type == LINEAR for branch in branches) else VALUE, place
        )

    def _iterated(self, word: str, domain: Tree, place: Place) -> TypedExpression:
        if word in ("forall", "exists"):
            return TypedExpression(node(place, word, domain, self.condition(AND)), CONDITION, place)
        if word == "setof":
            member = _as_member(self.expression(JOIN))
            return TypedExpression(node(place, word, domain, member.tree), SET, place, member.dimension)
        body = self.expression(MULTIPLY)
        if body.type == LINEAR and word != "sum":
            raise place.error(f"'{word}' of variables is not linear")
        return TypedExpression(
            node(place, _ITERATED[word], domain, _require(body, VALUE, LINEAR)), body.type, place
        )

    def _call(self, word: str, place: Place) -> TypedExpression:
        if word not in ("min", "max", "card", *FUNCTIONS):
            raise place.error(f"{word} is not a function of MathProg; subscripts go in square brackets")
        self.tokens.expect("(")
        if word == "card":
            tree = node(place, word, self.set().tree)
            self.tokens.expect(")")
            return TypedExpression(tree, VALUE, place)
        arguments = [] if self.tokens.accept(")") else self._values(")")
        counts = FUNCTIONS.get(word)
        if len(arguments) not in (counts or (len(arguments) or 1,)):
            wanted = " or ".join(map(str, counts)) if counts else "at least 1"
            raise place.error(f"{word} has {len(arguments)} arguments here, but takes {wanted}")
        if word in ("round", "trunc") and len(arguments) == 2:
            scale = node(place, "^", "10", arguments[1])
            rounded = node(place, word, node(place, "*", arguments[0], scale))
            return TypedExpression(node(place, "/", rounded, scale), VALUE, place)
        return TypedExpression(node(place, word, *arguments), VALUE, place)

    def _reference(self, name: str, place: Place) -> TypedExpression:
        declared = self.declared.get(name)
        if declared is None:
            close = [other for other in self.declared if other.lower() == name.lower()]
            close = close or get_close_matches(name, self.declared, 1)
            raise place.error(f"{name} is not declared" + (f"; did you mean {close[0]}?" if close else ""))
        if declared.kind in ("row", "objective") and not self.solved:
            raise place.error(f"{name} is a row, which has no value before the model is solved")
        subscripts = self._values("]") if self.tokens.accept("[") else []
        if len(subscripts) != declared.subscripts:
            raise place.error(
                f"{name} has {len(subscripts)} subscripts here, but is declared with {declared.subscripts}"
            )
        tree = node(place, declared.kind, name, *subscripts)
        if self.solved and declared.kind in ("var", "row", "objective"):
            if self.tokens.accept("."):
                self.tokens.name("a suffix")
            return TypedExpression(tree, VALUE, place)
        if declared.kind == "var" and self.tokens.accept("."):
            suffix = self.tokens.name("lb or ub").word
            if suffix not in ("lb", "ub"):
                raise place.error(f"{name}.{suffix} has no value before the model is solved")
            return TypedExpression(node(place, f".{suffix}", tree), VALUE, place)
        return TypedExpression(
            tree, {"set": SET, "var": LINEAR}.get(declared.kind, VALUE), place, declared.dimension
        )

    def _braces(self) -> TypedExpression:
        place = self.tokens.place()
        if self.tokens.at("}", skip=1):
            self.tokens.take()
            self.tokens.take()
            return TypedExpression(node(place, "list"), SET, place, 1)
        with self.scope():
            domain, dimension = self.domain()
        match domain:
            case {"entries": [{"set": ["list", *_] as listed} as entry]} if len(domain) == len(entry) == 1:
                return TypedExpression(listed, SET, place, dimension)
        return TypedExpression(node(place, "domain", domain), SET, place, dimension)

    def _entry(self) -> tuple[Tree, int]:
        """One entry of a domain, and the number of subscripts that it adds."""
        tokens, place = self.tokens, self.tokens.place()
        if tokens.at("in", skip=1) and tokens.peek().kind == "name":
            if tokens.peek().word in self.declared:
                raise place.error(f"{tokens.peek().word} is already in use; give this index another name")
            slots = [["new", tokens.take().word]]
        elif tokens.at("(") and tokens.at("in", skip=self.bracket_length()):
            slots = self._slots()
        else:
            first = self.expression(UNION)
            listed = first if first.type == SET else self._listed(first)
            return {"set": listed.tree}, listed.dimension
        tokens.expect("in")
        members = self.set()
        _common_dimension(TypedExpression(slots, TUPLE, place, len(slots)), members)
        new = [slot[1] for slot in slots if slot[0] == "new"]
        if not new or len({*new}) < len(new):
            raise place.error("an index appears twice here" if new else "no index is introduced here")
        self.declared.update(dict.fromkeys(new, NameDeclaration("index")))
        return {"slots": slots, "set": members.tree}, len(new)

    def bracket_length(self) -> int:
        """The number of tokens from the next one, which is `(`, to its partner."""
        length = depth = 0
        while not length or depth:
            kind = self.tokens.peek(length).kind
            if kind in (";", "end"):
                raise self.tokens.place().error("this bracket is never closed")
            depth += (kind == "(") - (kind == ")")
            length += 1
        return length

    def _slots(self) -> list[Tree]:
        tokens, slots = self.tokens, list[Tree]()
        while tokens.accept("," if slots else "("):
            token = tokens.peek()
            is_new = token.kind == "name" and token.word not in self.declared and tokens.at(",", ")", skip=1)
            slots.append(["new", tokens.take().word] if is_new else self.value())
        tokens.expect(")")
        return slots

    def _listed(self, first: TypedExpression) -> TypedExpression:
        members = [_as_member(first)]
        while self.tokens.accept(","):
            members.append(_as_member(self.expression(JOIN)))
            _common_dimension(members[0], members[-1])
        tree = node(first.place, "list", *(member.tree for member in members))
        return TypedExpression(tree, SET, first.place, members[0].dimension)


def _require(parsed: TypedExpression, *types: str) -> Tree:
    if parsed.type not in types:
        raise parsed.place.error(f"expected {types[0]}, but this is {parsed.type}")
    return parsed.tree


def _as_condition(parsed: TypedExpression) -> Tree:
    """A number counts as true unless it is 0."""
    if parsed.type == VALUE:
        return node(parsed.place, "!=", parsed.tree, "0")
    return _require(parsed, CONDITION)


def _as_member(parsed: TypedExpression) -> TypedExpression:
    return (
        parsed if parsed.type == TUPLE else TypedExpression([_require(parsed, VALUE)], TUPLE, parsed.place, 1)
    )


def _common_dimension(first: TypedExpression, second: TypedExpression) -> int:
    """The empty list `{}` fits any dimension."""
    dimensions = [parsed.dimension for parsed in (first, second) if parsed.tree != ["list"]] or [1]
    if dimensions[0] != dimensions[-1]:
        raise second.place.error(f"this has dimension {second.dimension}, but {first.dimension} is needed")
    return dimensions[0]
