"""Tying the lists of variables: the kept ones, the pairs of a comparison, and the added integer marks.

The referee's list comes from the referee's files and options, by the functions that `prove` itself uses. An
option that contradicts the certificate is a Mismatch. A default that differs from it leaves the list untied.
"""

from collections.abc import Collection, Iterator, Sequence

from kcproof.certificate import conversions, spoken
from kcproof.certificate.checked import Tie
from kcproof.certificate.spoken import Digest
from kcproof.claims.comparison.comparing import read_sides
from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.shared.coordinates import Keep, choose, numbered, select
from kcproof.claims.shared.inputs import Inputs
from kcproof.claims.ties.given import Mismatch, TiedModel
from kcproof.claims.ties.readings import TieContext
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import LinearProgram


def lists_of(setting: TieContext, role: str) -> dict[Digest, list[str]]:
    """The certificate's lists of variables that have this role."""
    return {
        digest: list(thing.names)
        for digest, thing in setting.things.items()
        if digest.role == role and isinstance(thing, spoken.Variables)
    }


def kept_by_option(setting: TieContext) -> list[Tie]:
    """The ties of --keep, which must choose exactly the variables that each statement keeps, in order."""
    ties = []
    for digest, kept in lists_of(setting, "kept").items():
        if setting.options.keep is not None:
            _require_same(kept, _chosen(setting, "model", setting.options.keep, "--keep"), "--keep")
            ties.append(Tie("--keep", digest.role, digest.sha256, ""))
    return ties


def kept_by_default(
    setting: TieContext, spellings: Sequence[Sequence[str]], *, named: bool, ordered: bool
) -> list[Tie]:
    """The ties of the variables that are kept with no --keep. Their order counts only if `ordered`.

    Those are the ones that the model's file declares; else those that go with a target, whose coordinates
    have one of these `spellings` (see `choose`, also for `named`); else all.
    """
    model = setting.models.get("model")
    if model is None or setting.options.keep is not None:
        return []
    positions: Sequence[int] = model.file.kept or range(len(model.names))
    if spellings:
        try:
            positions = choose(model.file.program, None, model.file.kept, spellings, named)
        except InputError:  # `audit` would ask for --keep
            return []
    chosen = [model.names[j] for j in positions]
    source = "the list of all its variables"
    if len(chosen) < len(model.names):
        source = "the list that the model declares" if model.file.kept else "the list that fits the target"
    return [
        Tie(source, digest.role, digest.sha256, "")
        for digest, kept in lists_of(setting, "kept").items()
        if kept == chosen or (not ordered and sorted(kept) == sorted(chosen))
    ]


def added_marks(setting: TieContext) -> list[Tie]:
    """The ties of --mark, which must add exactly the marks that the certificate adds."""
    if setting.options.mark is None:
        return []
    programs = [thing.program for thing in setting.things.values() if isinstance(thing, spoken.Model)]
    marked = {name for own in programs for name, row in zip(own.names, own.variables) if row.integer}
    added = sorted(set(_chosen(setting, "model", setting.options.mark, "--mark")) - marked)
    lists = lists_of(setting, "added marks")
    for certified in list(lists.values()) or [[]]:
        if difference := sorted(set(certified) ^ set(added)):
            only = "the certificate" if difference[0] in certified else "--mark"
            raise Mismatch(f"only {only} adds an integer mark to {difference[0]!r}")
    return [Tie("--mark", digest.role, digest.sha256, "") for digest in lists]


def _chosen(setting: TieContext, role: str, words: Keep, flag: str) -> list[str]:
    """The variables that an option chooses in the referee's model; or by name in the certificate's."""
    model = setting.models.get(role)
    try:
        if model is not None:
            return [model.names[j] for j in Inputs().kept(model.file, words, flag) or ()]
        names = _certified_names(setting, role)
        chosen = [names[j] for j in select(names, words, flag)]
    except InputError as failure:
        raise Mismatch(failure.message) from None
    turned = [*names[1:], names[0]]  # another order changes the choice only if `words` has positions
    if chosen != [turned[j] for j in select(turned, words)]:
        raise InputError(
            mention(flag) + Phrase(" has positions, which count in your own model; give it with {--against}")
        )
    return chosen


def _certified_names(setting: TieContext, role: str) -> Sequence[str]:
    for digest, thing in setting.things.items():
        if digest.role == role and isinstance(thing, spoken.Model | spoken.Points):
            return thing.program.names if isinstance(thing, spoken.Model) else thing.names
    return ()


def _require_same(kept: Sequence[str], chosen: Sequence[str], flag: str) -> None:
    for position, (own, given) in enumerate(zip(kept, chosen), 1):
        if own != given:
            raise Mismatch(f"its kept variable {position} is {own!r}, where {flag} has {given!r}")
    if len(kept) != len(chosen):
        raise Mismatch(f"it keeps {len(kept):,} variables, and {flag} names {len(chosen):,}")


def require_numbers_in_order(setting: TieContext, tied: Collection[Digest]) -> None:
    """Refuse a nameless target whose coordinate 1 is, say, the model's x2, unless the referee said so."""
    for digest, kept in lists_of(setting, "kept").items():
        numbering = numbered(len(kept))
        if digest not in tied and sorted(kept) == sorted(numbering) and kept != numbering:
            number, name = next((a, b) for a, b in zip(numbering, kept) if a != b)
            raise Mismatch(
                f"it takes coordinate {number[1:]} of the target for {name!r}; "
                "if that is meant, say so with --keep"
            )


def compared_variables(setting: TieContext, statements: Sequence[Sequence[Digest]]) -> list[Tie]:
    """The ties of the kept variables and the definitions, in those `statements` that compare A and B.

    A list is tied only if every statement that has it pairs it as the referee does.
    """
    ties: list[Tie] = []
    loose: set[Digest] = set()
    for about in statements:
        by_role = {digest.role: digest for digest in about}
        if "kept in A" in by_role:
            found = list(_comparison_ties(setting, by_role))
            loose |= set(about) - {Digest(each.role, each.sha256) for each in found}
            ties += found
    return [each for each in dict.fromkeys(ties) if Digest(each.role, each.sha256) not in loose]


def _comparison_ties(setting: TieContext, by_role: dict[str, Digest]) -> Iterator[Tie]:
    options = setting.options
    in_a, in_b = (lists_of(setting, role)[by_role[role]] for role in ("kept in A", "kept in B"))
    pairs = list(zip(in_a, in_b))
    flags = {"--keep": options.keep, "--keep-b": options.keep_b, "--map": options.map}
    source = " with ".join(flag for flag, value in flags.items() if value is not None)

    if (sides := _referee_s_sides(setting)) is not None:
        own_pairs, definitions = _pairing(*sides, setting.models["A"], setting.models["B"])
        certified = by_role["definitions"].sha256 if "definitions" in by_role else None
        if sorted(own_pairs) == sorted(pairs) and definitions == certified:
            renamed = ", ".join(f"B's {b!r} is A's {a!r}" for a, b in pairs if a != b)
            for role, how in ("kept in A", ""), ("kept in B", renamed), ("definitions", ""):
                if role in by_role:
                    yield Tie(source or "the default choice", role, by_role[role].sha256, how)
            return
        if source and (certified is None or options.map is not None):
            raise Mismatch(_pairing_difference(pairs, own_pairs, source))
    elif options.keep is not None or options.keep_b is not None:
        yield from _each_side_alone(setting, by_role, in_a, in_b)

    shared = set(in_a) & set(in_b)
    crossed = [(a, b) for a, b in pairs if a != b and (a in shared or b in shared)]
    if crossed and options.keep_b is None:
        a, b = crossed[0]
        raise Mismatch(
            f"it pairs A's {a!r} with B's {b!r}; if that is meant, say so with --keep and --keep-b"
        )


def _referee_s_sides(setting: TieContext) -> tuple[ComparedModel, ComparedModel] | None:
    """A and B as `prove inside` would compare them; None if one is not tied, or if that command would ask."""
    options = setting.options
    if not {"A", "B"} <= setting.models.keys():
        return None
    a, b, inputs = setting.models["A"].file, setting.models["B"].file, Inputs(options.rationalize)
    has_logic = any(isinstance(it.content, LinearProgram) and it.content.disjunctions for it in (a, b))
    try:
        return read_sides(inputs, a, b, options.keep, options.keep_b, options.map, integer=has_logic)[:2]
    except InputError:
        if options.map is not None or (options.keep is not None and options.keep_b is not None):
            raise
        return None


def _pairing(
    a: ComparedModel, b: ComparedModel, tied_a: TiedModel, tied_b: TiedModel
) -> tuple[list[tuple[str, str]], str | None]:
    """The pairs of kept variables, in the certificate's names; and the digest of the definitions, if any."""
    if not a.defined:
        return [(tied_a.names[i], tied_b.names[j]) for i, j in zip(a.kept, b.kept)], None
    count = len(tied_a.names)
    partner = dict(zip(a.kept, b.kept))
    defined = [tied_b.names[partner[i]] for i in range(count, count + len(a.defined))]
    taken = set(tied_a.names)  # a digest counts the second use of a name
    names = [*tied_a.names, *(f"{name}\n2" if name in taken else name for name in defined)]
    rows = conversions.checker_rows(a.program.constraints[-len(a.defined) :])
    pairs = [(names[i], tied_b.names[j]) for i, j in partner.items()]
    return pairs, spoken.digest_of(spoken.Rows(rows, names).lines())


def _pairing_difference(
    certified: Sequence[tuple[str, str]], own: Sequence[tuple[str, str]], source: str
) -> str:
    for a, b in sorted(set(certified) - set(own))[:1]:
        return f"it pairs A's {a!r} with B's {b!r}, and {source} on your files does not"
    for a, b in sorted(set(own) - set(certified))[:1]:
        return f"{source} on your files pairs A's {a!r} with B's {b!r}, and it does not"
    return f"it does not define the variables of B as {source} does"


def _each_side_alone(
    setting: TieContext, by_role: dict[str, Digest], in_a: list[str], in_b: list[str]
) -> Iterator[Tie]:
    """Ties for the kept variables of one side by its option, where the referee's files give no pairing."""
    options = setting.options
    if options.keep_b is not None:
        _require_same(in_b, _chosen(setting, "B", options.keep_b, "--keep-b"), "--keep-b")
        yield Tie("--keep-b", "kept in B", by_role["kept in B"].sha256, "")
    if options.keep is None:
        return
    failures = []
    for side, kept in [("A", in_a)] if options.keep_b is not None else [("A", in_a), ("B", in_b)]:
        try:
            _require_same(kept, _chosen(setting, side, options.keep, "--keep"), "--keep")
        except Mismatch as failure:
            failures.append(failure)
        else:
            yield Tie("--keep", f"kept in {side}", by_role[f"kept in {side}"].sha256, "")
            return
    raise failures[0]
