"""The words of a MathProg file. The model section and the data section split their text differently."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from kcproof.formats.mathprog.syntax import Place
from kcproof.formats.text import Numbers, Text, quote
from kcproof.model.errors import InputError
from kcproof.model.numbers import Exact, plain

RESERVED = frozenset(
    {"and", "by", "cross", "diff", "div", "else", "if", "in", "Infinity", "inter", "less", "mod", "not"}
    | {"or", "symdiff", "then", "union", "within"}
)
NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")

_SPACE = re.compile(r"(?:\s+|#[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_STRING = r"""(?P<string>'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+")"""
_MODEL_WORD = re.compile(
    rf"""{_STRING}
    | (?P<name>s\.t\.|[A-Za-z_][A-Za-z0-9_]*)
    | (?P<number>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    | (?P<sign><==>|==>|<==|<=|>=|<>|!=|==|:=|\.\.|\*\*|&&|\|\||>>|/(?!\*)
        | [-+*^&<=>!:;,.~()\[\]{{}}≤≥≠−×·])""",
    re.VERBOSE,
)
_DATA_WORD = re.compile(rf"{_STRING}|(?P<name>[\w+.−-]+(?:/[0-9]+)?)|(?P<sign>:=|[=:;,*()\[\]])")
_SPELLINGS = {"==": "=", "<>": "!=", "**": "^", "&&": "and", "||": "or", "!": "not"}
_SPELLINGS |= {"≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*", "·": "*"}
_DATA_NUMBER = re.compile(rf"{NUMBER.pattern}|[+-]?[0-9]+/[0-9]+")


class Token(NamedTuple):
    """A token. `kind` is `name`, `number`, `string` or `end`; a sign or reserved word is its own kind."""

    kind: str
    word: str
    offset: int


class Tokens:
    """The stream of a text's tokens. The text is split only as far as they are needed."""

    def __init__(self, text: Text, *, data: bool = False) -> None:
        self.text = text
        self._numbers = Numbers()
        self._ahead: list[Token] = []
        self._position = 0
        self._source = self._split(0, data)

    def start_data(self) -> None:
        """Take the `;` of `data;`, and read what follows as a data section."""
        offset = self.expect(";").offset + 1
        del self._ahead[self._position :]
        self._source = self._split(offset, True)

    def peek(self, skip: int = 0) -> Token:
        """The next token, or a later one."""
        while len(self._ahead) <= self._position + skip:
            self._ahead.append(next(self._source))
        return self._ahead[self._position + skip]

    def take(self) -> Token:
        """Move past the next token."""
        token = self.peek()
        self._position += 1
        if self._position == len(self._ahead):
            self._ahead.clear()
            self._position = 0
        return token

    def at(self, *words: str, skip: int = 0) -> bool:
        """Whether the next token is one of these signs or words."""
        token = self.peek(skip)
        return token.word in words and token.kind != "string"

    def accept(self, *words: str) -> bool:
        """Move past the next token if it is one of these."""
        found = self.at(*words)
        if found:
            self.take()
        return found

    def expect(self, word: str) -> Token:
        """Move past the next token, which must be this one."""
        if not self.at(word):
            raise self.unexpected(f"'{word}'")
        return self.take()

    def name(self, what: str) -> Token:
        """Move past the next token, which must be a name."""
        if self.peek().kind != "name" or self.at("s.t."):
            raise self.unexpected(what)
        return self.take()

    def whole_name(self, start: str, declared: Collection[str]) -> str:
        """Take the rest of a name. In a model of a library, `d[1]` or `plant.size` is one name."""
        if start in declared or not any(name.startswith((f"{start}[", f"{start}.")) for name in declared):
            return start
        name = start
        while self.at("[", ".") or (self.peek().word.startswith(".") and self.peek().kind == "name"):
            closing = "]" if self.at("[") else ""
            name += self.take().word
            while not name.endswith(closing) and self.peek().kind != "end":
                name += self.take().word
            name += self.name("a name").word if name.endswith(".") else ""
        return name

    def has_text_after(self, token: Token) -> bool:
        """Whether more than spaces and comments follows a sign."""
        return not _SPACE.fullmatch(self.text.content, token.offset + len(token.word))

    def number(self, token: Token) -> Exact:
        """The exact value of a number."""
        try:
            return plain(self._numbers[token.word])
        except InputError as error:
            raise self.place(token).error(str(error)) from None

    def place(self, token: Token | None = None) -> Place:
        """Where a token stands; by default, the next one."""
        return Place(self.text, (token or self.peek()).offset)

    def unexpected(self, wanted: str) -> InputError:
        """The error for a next token that is not what the grammar needs."""
        token = self.peek()
        found = "the end of the text" if token.kind == "end" else quote(token.word)
        if token.kind in RESERVED:
            found = f"the reserved word {found}"
        starts_line = self.text.content[: token.offset].rstrip(" \t").endswith("\n")
        hint = "; the statement above may lack its ';'" if starts_line and wanted.endswith("';'") else ""
        return self.place().error(f"expected {wanted}, but found {found}{hint}")

    def _split(self, offset: int, data: bool) -> Iterator[Token]:
        content, pattern = self.text.content, _DATA_WORD if data else _MODEL_WORD
        while True:
            space = _SPACE.match(content, offset)
            assert space is not None
            offset = space.end()
            if offset == len(content):
                yield Token("end", "", len(content.rstrip()))
                continue
            found = pattern.match(content, offset)
            if found is None:
                raise Place(self.text, offset).error(_why_no_word(content[offset : offset + 2]))
            kind, word = str(found.lastgroup), found[0]
            if kind == "string":
                word = word[1:-1].replace(2 * word[0], word[0])
            elif kind == "sign":
                kind = word = _SPELLINGS.get(word, word)
            elif data and _DATA_NUMBER.fullmatch(word.replace("−", "-")):
                kind = "number"
            elif not data and word in RESERVED:
                kind = word
            elif kind == "number" and re.match(r"\w", content[found.end() : found.end() + 1]):
                raise Place(self.text, offset).error(f"a name follows the number {word}; put * between them")
            yield Token(kind, word, offset)
            offset = found.end()


def _why_no_word(start: str) -> str:
    if start == "/*":
        return "this comment is never closed by */"
    if start[0] in "'\"":
        return "this string is not closed on its line"
    return f"the character {quote(start[0])} is not allowed here"
