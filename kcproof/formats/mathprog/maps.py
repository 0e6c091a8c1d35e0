"""A map between two families, as lines such as `u{i in V: i != r} = n - 1 - sum{j in V} g[i,j];`."""

from collections.abc import Collection

from kcproof.formats.mathprog.expressions import ExpressionParser, NameDeclaration
from kcproof.formats.mathprog.statements import ParsedModel
from kcproof.formats.mathprog.syntax import Tree, as_json
from kcproof.formats.mathprog.tokens import Tokens
from kcproof.formats.text import Text

Maps = dict[str, list[Tree]]
"""`forward` gives variables of B from those of A, and `backward` the reverse.

A line has a `name`, perhaps a domain `over`, and the expression that it `is`.
"""


def parse_family_map(text: Text, a: ParsedModel, b: ParsedModel, keep: Collection[str]) -> Maps:
    """A line gives a variable of B, or of A if B has none of that name, from the other model's variables.

    The headings `B from A:` and `A from B:` fix the direction of the lines after them.
    """
    tokens = Tokens(text)
    maps: Maps = {"forward": [], "backward": []}
    directions = both = {"forward": (a, b), "backward": (b, a)}
    while tokens.peek().kind != "end" and not (tokens.at("end") and tokens.at(";", skip=1)):
        if tokens.at("A", "B") and tokens.at("from", skip=1):
            direction = "forward" if tokens.take().word == "B" else "backward"
            for word in ("from", "A" if direction == "forward" else "B", ":"):
                tokens.expect(word)
            directions = {direction: both[direction]}
            continue
        place = tokens.place()
        name = tokens.whole_name(tokens.name("the name of a variable").word, {*a.declared, *b.declared})
        found = [
            way
            for way, (_, to) in directions.items()
            if to.declared.get(name, NameDeclaration("")).kind == "var"
        ]
        if not found:
            raise place.error(
                f"{name} is no variable of {' or '.join(to.name for _, to in directions.values())}"
            )
        if name in keep:
            raise place.error(f"{name} is kept, so it has the same value in both models")
        source, target = directions[found[0]]
        data = {name: what for name, what in target.declared.items() if what.kind in ("set", "param")}
        parser = ExpressionParser(tokens, data | source.declared)
        over, count = parser.domain() if tokens.at("{") else (None, 0)
        if count != target.declared[name].subscripts:
            raise place.error(
                f"{name} has {target.declared[name].subscripts} subscripts, so it needs a domain "
                f"with as many indices, as in {name}{{i in I}} = …"
            )
        if not tokens.accept(":="):
            tokens.expect("=")
        line = {"name": name} | ({"over": over} if over else {}) | {"is": parser.linear()}
        maps[found[0]].append(as_json(line))
        if tokens.peek().kind != "end":
            tokens.expect(";")
    if not any(maps.values()):
        raise text.error("gives no variable; write lines such as u{i in I} = x[i] + 1;")
    return maps
