"""Matching the variables of A with those of B. If the match is ambiguous, an error asks the user."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.shared.coordinates import Keep, choose, listing, natural, numbered, select
from kcproof.claims.shared.inputs import Inputs
from kcproof.formats.maps import Image, Substitution
from kcproof.formats.model_file import ModelFile
from kcproof.formats.text import quote
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import Generators, LinearProgram, Variable
from kcproof.model.numbers import ONE

Positions = Sequence[int]


@dataclass(frozen=True)
class NamedModel:
    """A model as it was read. Unless it is `named`, its `names` are only positions."""

    letter: str
    path: str
    content: LinearProgram | Generators
    names: list[str]
    named: bool
    declared: tuple[int, ...] | None

    @property
    def title(self) -> str:
        return self.letter if self.path == self.letter else f"{self.letter} ({self.path})"

    def select(self, keep: Keep, flag: str = "--keep") -> Positions:
        return select(self.names, keep, flag, self.title)


def read_given_model(inputs: Inputs, model: ModelFile, letter: str) -> NamedModel:
    content = model.content
    if isinstance(content, Generators):
        names, named = numbered(content.dimension), False
        content = inputs.generators(content, model.path)
    else:
        names, named = [variable.name for variable in content.variables], model.named
        content = inputs.program(model)
    if not names:
        raise InputError(f"{model.path}: has no variables")
    return NamedModel(letter, model.path, content, names, named, model.kept)


def match(
    a: NamedModel,
    b: NamedModel,
    keep: Keep | None,
    keep_b: Keep | None,
    substitution: Substitution,
    notes: list[str],
) -> tuple[ComparedModel, ComparedModel]:
    """The two sides, whose k-th kept variables are partners."""
    defined: dict[int, Image] = {}
    if keep_b is not None:
        in_b = b.select(keep_b, "--keep-b")
        in_a = a.select(keep) if keep is not None else a.declared or _all_of(a, len(in_b))
    elif (a.named and b.named) or _defines(a, b, keep, substitution):
        in_a, in_b, defined = _by_name(a, b, keep, substitution, notes)
    else:
        in_a, in_b = _by_position(a, b, keep)
    if len(in_a) != len(in_b):
        raise InputError(
            f"{a.title} keeps {_some(a, in_a)}, but {b.title} keeps {_some(b, in_b)}; "
            + Phrase("choose as many in each, with {--keep} for A and {--keep-b} for B")
        )
    _refuse_lines_for_kept(a, set(in_a) & substitution.backward.keys(), substitution.backward, in_a, in_b)
    _refuse_lines_for_kept(
        b, set(in_b) & substitution.forward.keys() - defined.keys(), substitution.forward, in_b, in_a
    )
    definitions = [(b.names[j], image) for j, image in defined.items()]
    names_a = a.names + [name for name, _ in definitions]
    kept_a, kept_b = [names_a[j] for j in in_a], [b.names[j] for j in in_b]
    if kept_a != kept_b:
        notes.append(
            f"{_kept_words(b, in_b, kept_b)} stand for {_kept_words(a, in_a, kept_a)}, in that order."
        )
    return (
        ComparedModel("A", a.content, tuple(in_a), _coordinates(a, in_a, kept_b), definitions),
        ComparedModel("B", b.content, tuple(in_b), _coordinates(b, in_b, kept_a)),
    )


def _kept_words(given: NamedModel, kept: Positions, names: Sequence[str]) -> str:
    if not given.named and list(kept) == list(range(len(given.names))):
        return f"{given.letter}'s coordinates"
    return f"{given.letter}'s {listing(names)}"


def _some(given: NamedModel, positions: Positions) -> str:
    return f"{len(positions):,} ({listing([given.names[j] for j in positions])})"


def _all_of(given: NamedModel, count: int) -> Positions:
    if len(given.names) != count:
        raise InputError(
            f"which {count} variables of {given.title} go with " + Phrase("{--keep-b}? Say so with {--keep}")
        )
    return range(count)


def _coordinates(given: NamedModel, kept: Positions, partners: Sequence[str]) -> list[str]:
    """A list that is kept whole takes the names of the other side's variables."""
    if len(kept) < len(given.names):
        return given.names
    return [name for _, name in sorted(zip(kept, partners))]


def _refuse_lines_for_kept(
    given: NamedModel, mapped: set[int], images: dict[int, Image], own: Positions, partners: Positions
) -> None:
    for j, partner in zip(own, partners):
        if j in mapped and images[j] != Image({partner: ONE}):
            raise InputError(
                f"the map gives {given.letter}'s {quote(given.names[j])}, which is kept and has a "
                "partner. "
                + Phrase("A map may define kept variables of B only, from a model A and without {--keep-b}")
            )


def _defines(a: NamedModel, b: NamedModel, keep: Keep | None, substitution: Substitution) -> bool:
    """Whether the map gives every kept variable of B, so that no position has to be matched."""
    if not substitution.forward or isinstance(a.content, Generators):
        return False
    try:
        kept = b.select(keep) if keep is not None else b.declared or range(len(b.names))
    except InputError:
        return False
    return substitution.forward.keys() >= set(kept)


def _by_name(
    a: NamedModel, b: NamedModel, keep: Keep | None, substitution: Substitution, notes: list[str]
) -> tuple[Positions, Positions, dict[int, Image]]:
    """Also the kept variables of B that the map defines, which are appended to A's."""
    position = {name: j for j, name in enumerate(a.names)}
    mapped = {
        j: image
        for j, image in substitution.forward.items()
        if image != Image({position.get(b.names[j], -1): ONE})
    }
    in_b = b.select(keep) if keep is not None else b.declared or range(len(b.names))
    defined = {j: mapped[j] for j in in_b if j in mapped}
    shared = [b.names[j] for j in in_b if j not in defined]
    lacking = [name for name in shared if name not in position]
    if lacking and keep is None:
        raise InputError(_question(a, b, lacking))
    if lacking:
        raise InputError(
            mention("--keep")
            + f" chooses {listing(lacking)} in {b.title}, which {a.title} does not have. Keep only "
            "variables that both have; "
            + Phrase("or give B's names with {--keep-b}, or define them with {--map}")
        )
    in_both = set(shared)
    for given in (a, b):
        _refuse_twins(given, in_both)
    if keep is not None and not defined:
        extra = [a.names[j] for j in a.select(keep) if a.names[j] not in in_both]
        if extra:
            raise InputError(
                mention("--keep")
                + f" chooses {listing(extra)} in {a.title}, but not in {b.title}. "
                + Phrase("Name the variables that both have, or give B's names with {--keep-b}")
            )
    if keep is None and not b.declared:
        how = "as the map defines them, or else by name" if defined else "matched with A's by name"
        notes.append(Phrase("With no {--keep}") + f", every variable of B is kept, {how}.")
    appended = {j: k for k, j in enumerate(defined, len(a.names))}
    return [appended[j] if j in defined else position[b.names[j]] for j in in_b], in_b, defined


def _refuse_twins(given: NamedModel, kept: set[str]) -> None:
    seen = set()
    for name in given.names:
        if name in seen and name in kept:
            raise InputError(f"{given.title} has several variables called {quote(name)}; rename them")
        seen.add(name)


def family(name: str) -> str:
    """A variable's name without its subscripts: x for x1, x_2_3 and x[4]."""
    found = re.match(r"[^0-9(\[]*", name)
    return (found[0].rstrip("_") if found else "") or name


def keep_option(names: Sequence[str], models: Sequence[Sequence[str]]) -> str:
    """A short value of --keep that chooses just these names in each model."""
    wanted = set(names)
    words: list[str] = []
    for stem in dict.fromkeys(map(family, names)):
        members = sorted((name for name in names if family(name) == stem), key=natural)
        exact = all(name in wanted for own in models for name in own if name.startswith(stem))
        covered = any(word.endswith("*") and stem.startswith(word[:-1]) for word in words)
        if not covered:
            words += [f"{stem}*"] if exact and len(members) > 1 else members
    return ",".join(words if len(words) <= 8 else [*words[:7], "…"])


def _question(a: NamedModel, b: NamedModel, lacking: Sequence[str]) -> str:
    start = f"which variables are to be compared? {a.title} lacks {listing(lacking)} of {b.title}"
    in_b = set(b.names)
    shared = [name for name in a.names if name in in_b]
    if not shared:
        return f"{start}, and no name is in both. " + Phrase(
            "Pair them with {--keep} and {--keep-b}, or define B's with {--map}"
        )
    return (
        f"{start}. "
        + Phrase("Say so with {--keep}")
        + f": both have '{keep_option(shared, [a.names, b.names])}', but leave out any that each model uses "
        "for its own ends"
    )


def _refuse_file_order(given: NamedModel, flags: str) -> None:
    """Refuse to match by an LP file's order: that of first appearance, which may not be the one meant."""
    if given.named and given.names != sorted(given.names, key=natural):
        raise InputError(
            f"in which order do the variables of {given.title} go with the other side's coordinates? It "
            f"has {listing(given.names)}; say so with " + flags
        )


def _by_position(a: NamedModel, b: NamedModel, keep: Keep | None) -> tuple[Positions, Positions]:
    """Match by position, as one side has no names. `keep` is read in the side with more variables."""
    lead, other = sorted((a, b), key=lambda given: (-len(given.names), not given.named))
    count = len(other.declared or other.names)
    if keep is not None:
        chosen = lead.select(keep)
    elif lead.declared:
        chosen = lead.declared
    else:
        variables = LinearProgram(tuple(map(Variable, lead.names)), ())
        spelling = other.names if other.named and not other.declared else numbered(count)
        try:
            chosen = choose(variables, None, None, [spelling], other.named)
        except InputError as error:
            raise InputError(f"{lead.title}: " + error.message) from None
    names = [lead.names[j] for j in chosen]
    alike = not lead.named and len(lead.names) == len(other.names)
    if other.named and set(names) <= set(other.names):
        partners: Positions = [other.names.index(name) for name in names]
    elif other.declared and count == len(chosen):
        partners = other.declared
    elif alike and keep is not None:
        partners = chosen
    elif other.named and set(other.names) == set(numbered(len(chosen))):
        partners = [other.names.index(name) for name in numbered(len(chosen))]
    else:
        partners = range(len(other.names))
        if len(partners) == len(chosen):
            _refuse_file_order(other, Phrase("{--keep} for A and {--keep-b} for B"))
    if keep is None and not lead.declared and list(chosen) == list(range(len(lead.names))):
        _refuse_file_order(lead, mention("--keep"))
    return (chosen, partners) if lead is a else (partners, chosen)
