"""Describing the first difference between a user's file and an object in a certificate.

This only explains a mismatch. Whether there is one is decided by the digests, in `claims/ties`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from flint import fmpq

from kcproof.certificate import conversions, digest_lines
from kcproof.checker import digests
from kcproof.checker.digests import Digest, Thing
from kcproof.checker.subjects.program import Row
from kcproof.formats.text import quote
from kcproof.model.notation import TYPESET
from kcproof.model.numbers import ZERO, rational, short_text
from kcproof.model.words import joined

_NOTATION = replace(TYPESET, longest=24, most_terms=30)


def closest_difference(readings: Sequence[tuple[Digest, Thing]], certified: Mapping[Digest, Thing]) -> str:
    """Describe the difference for that reading of a file which is closest to its `certified` thing."""
    digest, closest = readings[0]
    if len(readings) > 1:
        digest, closest = min(readings, key=lambda pair: _distance(pair[1], certified[pair[0]]))
    return f"against its {digest.role}, {first_difference(closest, certified[digest])}"


def _distance(given: Thing, certified: Thing) -> fmpq:
    """The share of their lines that only one of them has."""
    ours, theirs = Counter(map(hash, given.lines())), Counter(map(hash, certified.lines()))
    return 1 - fmpq((ours & theirs).total(), (ours | theirs).total())


def first_difference(given: Thing, certified: Thing) -> str:
    """The first line that only the file has, and the first that only the certificate has, in words."""
    if isinstance(given, digests.Instance) and isinstance(certified, digests.Instance):
        return _instance_difference(given, certified)
    if isinstance(given, digests.Entries) and isinstance(certified, digests.Entries):
        return _matrix_difference(given, certified)
    extra, missing = _only_in(given, certified), _only_in(certified, given)
    if extra is None:
        return f"the file lacks {_in_words(missing or '', certified)}"
    if missing is None:
        return f"only the file has {_in_words(extra, given)}"
    return (
        f"the file has {_in_words(extra, given)}, where the certificate has {_in_words(missing, certified)}"
    )


def _only_in(one: Thing, other: Thing) -> str | None:
    remaining = Counter(map(hash, other.lines()))  # there may be millions
    for line in one.lines():
        remaining[hash(line)] -= 1
        if remaining[hash(line)] < 0:
            return line
    return None


def _in_words(line: str, thing: Thing) -> str:
    word, _, rest = line.partition(" ")
    if word in ("real", "integer"):
        return (
            f"the {'continuous' if word == 'real' else word} variable {quote(digest_lines.read_name(rest))}"
        )
    if word == "either":
        return _disjunction_words(line, thing)
    terms = digest_lines.read_terms(line)
    if word in ("point", "ray"):
        nonzeros = joined(list(terms), lambda name: f"{name} = {short_text(terms[name])}")
        return f"the {word} with the nonzeros {nonzeros}"
    if word in ("min", "max"):
        constant = digest_lines.read_number(line.rpartition(" ")[2])
        return f"the objective {word} {_form(terms, constant)}"
    row, names = _source(line, thing)
    if row is not None:
        form = _NOTATION.form(row.coefficients, names)
        named = f" (named {quote(row.name)})" if row.name and row.name != form else ""
        return _NOTATION.between(form, row.lower, row.upper) + named
    if line == "false":
        return "an empty row that no point meets"
    _, relation, side = line.rsplit(" ", 2)
    return f"{_form(terms)} {'≥' if relation == '>=' else '≤'} {short_text(digest_lines.read_number(side))}"


def _disjunction_words(line: str, thing: Thing) -> str:
    if isinstance(thing, digests.Model):
        for each in thing.program.disjunctions:
            if digests.disjunction_line(each, thing.tokens) == line:
                return f"the logical constraint {quote(each.name)}"
    return "a logical constraint"


def _source(line: str, thing: Thing) -> tuple[Row | None, Sequence[str]]:
    """The row that gave a line, and the names of its variables, if the thing keeps its rows."""
    match thing:
        case digests.Model(program):
            rows, names = program.rows, program.names
        case digests.Polyhedron(program, given):
            rows, names = program.rows, list(given)
        case digests.Rows(listed, given):
            rows, names = list(listed), list(given)
        case _:
            return None, ()
    tokens = list(map(digests.token, names))
    return next((row for row in rows if line in digests.row_lines(row, tokens)), None), names


def _form(terms: Mapping[str, fmpq], constant: fmpq = ZERO) -> str:
    return _NOTATION.sum([(value, name) for name, value in terms.items()], constant)


def _instance_difference(given: digests.Instance, certified: digests.Instance) -> str:
    ours, theirs = (vars(conversions.content_of(each)) for each in (given, certified))
    if given.instance.KIND != certified.instance.KIND:
        return (
            f"the file has a {given.instance.KIND} instance, the certificate a {certified.instance.KIND} one"
        )
    if given.instance.n != certified.instance.n:
        return f"the file has {given.instance.n:,} items, the certificate {certified.instance.n:,}"
    if ours["demand"] != theirs["demand"]:
        return _both("the demand", ours["demand"], theirs["demand"])
    for field in ("sizes", "costs", "opening_costs", "unit_costs"):
        if (ours.get(field) is None) != (theirs.get(field) is None):
            return f"only the {'certificate' if ours[field] is None else 'file'} has costs"
        for item, (our, their) in enumerate(zip(ours.get(field) or (), theirs.get(field) or ()), 1):
            if our != their:
                return _both(f"the {field.replace('_', ' ').removesuffix('s')} of item {item}", our, their)
    raise AssertionError("two instances with different digests do not differ")


def _matrix_difference(given: digests.Entries, certified: digests.Entries) -> str:
    shapes = [f"{len(each.rows):,} × {each.width:,}" for each in (given, certified)]
    if shapes[0] != shapes[1]:
        return f"the file's matrix is {shapes[0]}, the certificate's {shapes[1]}"
    i, ours, theirs = next((i, a, b) for i, (a, b) in enumerate(zip(given.rows, certified.rows)) if a != b)
    j = min(j for j in ours.keys() | theirs.keys() if ours.get(j) != theirs.get(j))
    return _both(f"row {i + 1}, column {j + 1}", rational(ours.get(j, 0)), rational(theirs.get(j, 0)))


def _both(what: str, ours: fmpq, theirs: fmpq) -> str:
    return f"{what} is {short_text(ours)} in the file and {short_text(theirs)} in the certificate"
