"""A tree of cases from a proof for all data, as lines that a person can follow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from kcproof.certificate.document import Json
from kcproof.report.formulas import Formula, Name, Piece, Script, Sign, Words, joined
from kcproof.report.mathematics import fenced

MAX_TERMS = 40  # of one polynomial, or of one list

Terms = Sequence[Sequence[str]]
Line = tuple[str, Formula]  # the number of a case, and what is said in it


def symbol_formula(name: str) -> Formula:
    """`A:x[1,2]` is x with the subscript 1,2 and the superscript A."""
    entry, bracket, subscript = name.partition("[")
    if bracket and not (subscript.endswith("]") and "[" not in subscript):
        return [Name(name)]
    model, _, stem = entry.rpartition(":")
    below = [Script([Words(subscript[:-1])])] if bracket else []
    return [Name(stem), *below, *([Script([Words(model)], raised=True)] if model else [])]


def polynomial_formula(terms: Terms) -> Formula:
    pieces: list[Piece] = []
    for number, *names in sorted(terms, key=lambda term: term[0].startswith("-"))[:MAX_TERMS]:
        size = number.lstrip("-")
        if pieces or size != number:
            pieces.append(Sign("+" if size == number else "−" if pieces else "-"))
        factors = [symbol_formula(name) for name in names]
        pieces += joined(factors if factors and size == "1" else [[Sign(size)], *factors], Sign(" "))
    return [*pieces, Words(" + …")] if len(terms) > MAX_TERMS else pieces or [Sign("0")]


def abridged(formulas: Sequence[Formula], between: Piece) -> Formula:
    return joined([*formulas[:MAX_TERMS], *([[Words("…")]] if len(formulas) > MAX_TERMS else [])], between)


@dataclass(frozen=True)
class TreeWriter:
    """Writes the case trees of one proof as lines. The steps refer to these `polynomials`."""

    polynomials: Sequence[Terms]

    def lines(self, tree: Sequence[Json]) -> Iterator[Line]:
        """Cases are numbered as they open. Where a sign or a lemma holds, the old number goes on."""
        numbers = count(1)
        pending: list[tuple[str, Formula]] = [("", [])]
        for step in tree:
            label, opening = pending.pop()
            if opening:
                yield label, opening
            kind = step["step"]
            if kind in ("sign", "lemma"):
                said = self.sign(step["on"]) if kind == "sign" else self.disjunction(step["on"])
                inner = str(next(numbers))
                pending.append((label, [Words(f"Apart from case {inner}, "), *said]))
                pending.append((inner, [Words("Suppose it is false that "), *said]))
            elif kind in ("split", "either"):
                cases = [(str(next(numbers)), case) for case in self.cases(step)]
                yield label, [Words("One of these cases holds: " + ", ".join(name for name, _ in cases))]
                pending += [(name, [Words("Suppose that "), *case]) for name, case in reversed(cases)]
            else:
                yield from ((label, formula) for formula in self.leaf(step))

    def cases(self, step: Json) -> list[Formula]:
        if step["step"] == "either":
            return [self.disjunction([signs]) for signs in step["on"]]
        form = self.polynomial(step["on"])
        return [[*form, Sign("≤"), Sign("0")], [*form, Sign("≥"), Sign("1")]]

    def leaf(self, step: Json) -> Iterator[Formula]:
        if step["step"] == "sum":
            yield [
                Words("That is impossible, as then "),
                Sign("0"),
                Sign("<"),
                *self.sum(step),
                Sign("="),
                Sign("0"),
            ]
        elif step["step"] == "witness":
            point = self.point(step["point"]) if len(step["point"]) > 1 else []
            yield [Words("Every row holds" + " at " * bool(point)), *point]
        else:
            what = "Independent point" if step["step"] == "points" else "Vertex"
            for k, vector in enumerate(step["points"], 1):
                yield [Words(f"{what} {k}: "), *self.point(vector)]
            for k, vector in enumerate(step.get("rays", ()), 1):
                yield [Words(f"Ray {k}: "), *self.point(vector)]

    def sum(self, step: Json) -> Formula:
        terms = []
        for weight, factors in step["products"]:
            number = [] if weight == "1" and factors else [Sign(weight)]
            terms.append([*number, *(piece for each in factors for piece in self.factor(each))])
        terms += [
            [*self.factor(multiplier), *self.factor(equation)] for multiplier, equation in step["equations"]
        ]
        return abridged(terms, Sign("+"))

    def point(self, vector: Json) -> Formula:
        values = [
            [*symbol_formula(name), Sign("="), *self.polynomial(position)]
            for name, position in vector.items()
            if name != "1"
        ]
        pieces = [*abridged(values, Words(",  "))] or [Words("all variables 0")]
        if values and "1" in vector and self.polynomials[vector["1"]] != [["1"]]:
            pieces += [Words(",  with each continuous variable divided by "), *self.polynomial(vector["1"])]
        return pieces

    def polynomial(self, position: int) -> Formula:
        return polynomial_formula(self.polynomials[position])

    def factor(self, position: int) -> Formula:
        return fenced(self.polynomial(position), "()")

    def sign(self, sign: tuple[int, str]) -> Formula:
        position, relation = sign
        return [*self.polynomial(position), Sign(">" if relation == ">" else "≥"), Sign("0")]

    def disjunction(self, alternatives: Sequence[Sequence[tuple[int, str]]]) -> Formula:
        parts = [abridged([self.sign(sign) for sign in signs], Words(" and ")) for signs in alternatives]
        return abridged(parts, Words(",  or  "))


def definition_formula(definition: Json) -> Formula:
    """`#1 := max(a, 0)`."""
    arguments = fenced(abridged([polynomial_formula(terms) for terms in definition["of"]], Sign(",")), "()")
    return [*symbol_formula(definition["name"]), Sign(":="), Words(definition["is"]), *arguments]
