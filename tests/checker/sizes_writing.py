"""Proofs for all sizes, written with MathProg text in place of JSON expressions.

A term is `(domain, by, fact, …)`, with "" for no domain. A fact is written as one of

    flow[s,i]    flow.1[s,i]    lower x[i]    param d[i]    outer param d[i]    check 0[i]    step 2[t]
    denial    rounded denial    truth check 0    test x[i] >= 1    square x - y    inverse b    least g[t]
    above ceil(b/C)    below max{i in I} a[i] @ j
"""

import json
import re
from dataclasses import replace

from kcproof.checker.bundle import check_bytes
from kcproof.formats.mathprog.expressions import ExpressionParser, NameDeclaration
from kcproof.formats.mathprog.families import read_family
from kcproof.formats.mathprog.tokens import Tokens
from kcproof.formats.text import Text

VALID = {"kind": "valid", "rows": ["claim"]}


def case(*terms, **fields):
    """`when` is the condition; the other fields are `side`, `scale` and `absurd`."""
    return {"terms": terms, **fields}


def goal(name, *cases):
    """`name` is written as a fact is: `claim[i,j]`, `lower x[i]`, `objective`."""
    return {"goal": name, "cases": cases}


def lemma(over, holds, *cases):
    """`over` is a domain, a condition, or empty."""
    return {"lemma": holds, "over": over, "cases": cases}


def proof(*steps, define=(), map=()):
    """A definition is `(kind, name, over, …)`; a line of the map is `("u[i]", value)`."""
    return {"steps": steps, "define": define, "map": map}


def certificate(models, *proofs, proposition=VALID):
    texts = [models] if isinstance(models, str) else models
    family = read_family(*(Text(f"{k}.mod", text) for k, text in enumerate(texts)))
    declared = [model.declared for model in family.parsed]
    written = [Writer(declared[-1 - k] | declared[k]).proof(each) for k, each in enumerate(proofs)]
    claim = json.loads(json.dumps({"kind": "all_sizes", "proofs": written}))
    return {
        "format": "kcproof-certificate",
        "version": 3,
        "subject": family.subject(proposition),
        "claims": [claim],
    }


def checked(document, **options):
    return check_bytes(json.dumps(document).encode(), **options)


class Writer:
    """The parser allows no variable in a condition, so it is told that the variables are parameters."""

    def __init__(self, declared):
        self.variables = {name for name, each in declared.items() if each.kind == "var"}
        self.declared = {
            name: replace(each, kind="param", type="real") if name in self.variables else each
            for name, each in declared.items()
        }

    def within(self, names=()):
        inner = Writer(self.declared | dict.fromkeys(names, NameDeclaration("index")))
        inner.variables = self.variables
        return inner

    def parsed(self, words, how="value"):
        parser = ExpressionParser(Tokens(Text("proof", words)), self.declared)
        tree = getattr(parser, how)()
        assert parser.tokens.peek().kind == "end", words
        return self.restored(tree[0] if how == "domain" else tree.tree if how == "set" else tree)

    def restored(self, tree):
        if isinstance(tree, dict):
            return {key: self.restored(value) for key, value in tree.items()}
        if not isinstance(tree, list):
            return tree
        if tree[:1] == ["param"] and tree[1] in self.variables:
            tree = ["var", *tree[1:]]
        return [self.restored(part) for part in tree]

    def over(self, words):
        """The fields of a domain or a condition. Its indices stay declared in this writer."""
        if words.startswith("{"):
            return {"over": self.parsed(words, "domain")}
        return {"if": self.parsed(words, "condition")} if words else {}

    def values(self, words):
        return self.parsed(f"min({words})")[1:] if words else []

    def proof(self, given):
        define = [self.definition(*each) for each in given["define"]]
        images = []
        for entry, value in given["map"]:
            name, *names = re.findall(r"\w+", entry)
            images.append({"var": name, "indices": names, "is": self.within(names).parsed(value)})
        return {
            "define": define,
            "map": images,
            "steps": [self.within().step(each) for each in given["steps"]],
        }

    def definition(self, kind, name, over, *rest):
        inner = self.within()
        fields = {"kind": kind, "name": name} | inner.over(over)
        subscripts = len(inner.declared) - len(self.declared)
        if kind == "param":
            fields |= {"type": "real", "is": inner.parsed(*rest)}
        elif kind == "set":
            fields |= {"dimension": 1, "is": inner.parsed(*rest, "set")}
        elif kind == "least":
            del fields["name"]
            fields |= {
                "names": name.split(),
                "among": inner.parsed(rest[0], "domain"),
                "by": inner.parsed(rest[1]),
            }
        else:
            condition = inner.within(["b"]).parsed(rest[1], "condition")
            fields |= {"bits": inner.parsed(rest[0]), "index": "b", "if": condition}
        what = (
            NameDeclaration("set", subscripts, 1)
            if kind == "set"
            else NameDeclaration("param", subscripts, type="real")
        )
        self.declared |= dict.fromkeys(name.split(), what)
        return fields

    def step(self, given):
        if "lemma" in given:
            fields = self.over(given["over"]) | {"lemma": self.parsed(given["lemma"], "condition")}
            return fields | {"cases": [self.case(each) for each in given["cases"]]}
        cited, subscripts = reference(given["goal"])
        names = re.findall(r"\w+", subscripts)
        cases = [self.within(names).case(each) for each in given["cases"]]
        return {"goal": cited, "indices": names, "cases": cases}

    def case(self, given):
        fields = {key: given[key] for key in ("side", "absurd") if key in given} | self.over(
            given.get("when", "")
        )
        fields |= {"scale": [self.fact(words) for words in given["scale"]]} if "scale" in given else {}
        return fields | {"terms": [self.within().term(*each) for each in given["terms"]]}

    def term(self, over, by, *facts):
        fields = self.over(over)
        by = by if re.fullmatch(r"-?\d+(/\d+)?", by) else self.parsed(by)
        return fields | {"by": by, "facts": [self.fact(words) for words in facts]}

    def fact(self, words):
        kind, _, rest = words.partition(" ")
        if kind in ("rounded", "truth"):
            return {kind: self.fact(rest)}
        if kind == "outer":
            return self.fact(rest) | {"outer": True}
        if kind in ("test", "square", "inverse"):
            return {kind: self.within().parsed(rest, "condition" if kind == "test" else "value")}
        if kind in ("above", "below"):
            value, _, at = rest.partition(" @ ")
            return {kind: self.within().parsed(value), "at": self.values(at)}
        cited, subscripts = reference(words)
        return cited | ({"at": self.values(subscripts)} if subscripts else {})


def reference(words):
    if words in ("denial", "objective"):
        return {words: True}, ""
    kind, name, part, subscripts = re.fullmatch(r"(?:(\w+) )?(\w+)(?:\.(\d))?(?:\[(.*)\])?", words).groups()
    cited = {kind or "row": int(name) if name.isdigit() else name}
    return cited | ({"part": int(part)} if part else {}), subscripts or ""
