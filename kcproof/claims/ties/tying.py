"""Tying a certificate to all that the referee gave: what is tied, what is only claimed, and what is left."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from kcproof.certificate import spoken
from kcproof.certificate.checked import CheckResult, Tie
from kcproof.certificate.document import Json
from kcproof.certificate.opening import Opened
from kcproof.certificate.spoken import Digest, Thing
from kcproof.claims.audit import covers
from kcproof.claims.shared.coordinates import numbered
from kcproof.claims.ties import families, variables
from kcproof.claims.ties.given import GivenFile, Mismatch, TiedModel, out_of_order
from kcproof.claims.ties.matching import DigestMatch, Matcher
from kcproof.claims.ties.objectives import objective_ties
from kcproof.claims.ties.options import Options
from kcproof.claims.ties.readings import PARTS, WHOLES, TieContext, coordinate_order
from kcproof.model.errors import InputError
from kcproof.model.flags import mention
from kcproof.model.options import flag_of

_ROLES_OF_OPTION = {
    "keep": ("kept", "kept in A", "cuts"),
    "keep_b": ("kept in B",),
    "map": ("B",),
    "mark": ("model",),
    "rows": ("cuts",),
}
_QUALIFIERS = ("added marks", "kept objective", "scale and shift", "costs")  # a claim may also do without


def tie(opened: Opened, files: Sequence[GivenFile], options: Options) -> CheckResult:
    """The checker's result with its ties. Raises Mismatch if a file or an option contradicts it."""
    result = opened.certificate.check
    _refuse_idle_options(opened, options)
    if opened.document["subject"]["kind"] == "family":
        ties, unconfirmed = families.family_ties(opened, files, options)
    else:
        ties, unconfirmed = _file_ties(opened, *families.as_instances(opened, files, options))
    result = replace(result, ties=tuple(ties), unconfirmed=tuple(unconfirmed))
    _require_no_decoy(result)
    untied = _untied(result, opened.document["claims"])
    return replace(result, tied="partly" if untied else "wholly", untied=untied)


def _file_ties(opened: Opened, files: Sequence[GivenFile], options: Options) -> tuple[list[Tie], list[Tie]]:
    """The ties of a certificate that is not about a family, and the matches that are left unconfirmed."""
    result, things = opened.certificate.check, opened.context.things
    kinds = {claim["kind"] for claim in opened.document["claims"]}
    matcher = Matcher(
        any("rationalized" in part for part in (opened.document["subject"], *opened.document["claims"]))
    )

    for given in files:
        matcher.place(given, WHOLES, TieContext(things, options, {}))
    setting = TieContext(things, options, _tied_models(matcher.matches))
    lists = variables.kept_by_option(setting) + variables.added_marks(setting) + objective_ties(setting)
    lists += variables.compared_variables(setting, [finding.about for finding in result.findings])
    for given in files:
        matcher.place(given, PARTS, setting)
    matches = [match for given in files for match in matcher.matches_of(given, setting)]
    lists += _kept_by_default(setting, matches, kinds)

    ties, unconfirmed = _confirm(matches, setting, {Digest(each.role, each.sha256) for each in lists})
    return ties + lists, unconfirmed + _exchanged(matches)


def _exchanged(matches: Sequence[DigestMatch]) -> list[Tie]:
    """Unconfirmed ties for files out of order. The author must not choose which one is A, or the model."""
    first = next((match for match in matches if match.digest.role in ("model", "A")), None)
    return [
        doubt
        for match in matches
        if first and match.digest.role in ("B", "Q", "cuts", "costs") and match.given.model is not None
        for doubt in out_of_order(first.given, first.digest.role, match.given)
    ]


def _refuse_idle_options(opened: Opened, options: Options) -> None:
    """Refuse an option for which the certificate has nothing to confirm, lest it seem confirmed."""
    subject = opened.document["subject"]
    if subject["kind"] == "family":
        # A map for a family is only a proof to try, so it cannot contradict the certificate.
        usable = {"data", "size", "assume", "parameters", "map", *subject["proposition"]}
        idle = [name for name in options.chosen() if name not in usable]
    else:
        roles = {digest.role for digest in opened.context.things}
        idle = [name for name in options.chosen() if roles.isdisjoint(_ROLES_OF_OPTION.get(name, roles))]
    if idle:
        cause = "its claim takes no " + mention(flag_of(idle[0]))
        raise InputError(opened.place + cause + ", so that has nothing to be compared with")


def _tied_models(matches: Sequence[DigestMatch]) -> dict[str, TiedModel]:
    return {
        match.digest.role: TiedModel(match.given.model, match.reading.names)
        for match in matches
        if match.digest.role in ("model", "A", "B") and match.given.model is not None
    }


def _kept_by_default(
    setting: TieContext, matches: Sequence[DigestMatch], kinds: Collection[str]
) -> list[Tie]:
    """The ties of the kept variables with no --keep: an audit keeps its target's, other claims keep all."""
    by_role = {match.digest.role: match for match in matches}
    ordered = "instance" in by_role or any(match.reading.by_position for match in matches)
    spellings, named = [], False
    if "Q" in by_role and (file := by_role["Q"].given.model):
        spellings, named = [coordinate_order([v.name for v in file.program.variables])], file.named
    elif "P" in by_role:
        spellings = [numbered(len(by_role["P"].reading.names))]
    elif "instance" in by_role and (instance := by_role["instance"].given.instance):
        spellings = covers.spellings(instance)
    if set(kinds) == {"hull"} and (
        ties := variables.kept_by_default(setting, [], named=False, ordered=ordered)
    ):
        return ties  # `project` wrote its lists in the order of the model
    return variables.kept_by_default(setting, spellings, named=named, ordered=ordered)


def _confirm(
    matches: Sequence[DigestMatch], setting: TieContext, tied_lists: Collection[Digest]
) -> tuple[list[Tie], list[Tie]]:
    """The matches that are ties, and those that would be ties if the author's word were taken."""
    orders = [names for d, names in variables.lists_of(setting, "kept").items() if d in tied_lists]
    if not variables.lists_of(setting, "kept"):  # a slack matrix, whose coordinates are those of Q's file
        orders = [_coordinates(match) for match in matches if match.digest.role == "Q"]
    ties, unconfirmed = [], []
    for match in matches:
        reading, thing = match.reading, setting.things[match.digest]
        doubt = reading.doubt
        is_part = match.digest.role in ("P", "Q")  # a list that is A or B is paired in `compared_variables`
        if is_part and reading.by_position and _kept_names(thing) not in orders:
            if match.given.model is not None and not match.given.model.named:
                variables.require_numbers_in_order(setting, tied_lists)
            doubt = "To confirm that order, give the model and --keep, or for a slack matrix the file of Q."
        found = Tie(
            match.given.name, match.digest.role, match.digest.sha256, "; ".join(reading.how), reading.details
        )
        if doubt is None:
            ties.append(found)
        else:
            unconfirmed.append(replace(found, details=(*found.details, doubt)))
    return ties, unconfirmed


def _kept_names(target: Thing) -> list[str]:
    assert isinstance(target, spoken.Points | spoken.Polyhedron)
    return list(target.names)


def _coordinates(target: DigestMatch) -> list[str]:
    """The certificate's names for the variables of a target's file, in the order of its coordinates."""
    assert target.given.model is not None
    own = spoken.identifiers(target.given.model.program)
    meant = dict(zip(own, target.reading.names))
    return [meant[name] for name in coordinate_order(own)]


def _require_no_decoy(result: CheckResult) -> None:
    """Raise Mismatch if a claim with the referee's files and options would vouch for one without them."""
    touched = {Digest(each.role, each.sha256) for each in (*result.ties, *result.unconfirmed)}
    for number, finding in enumerate(result.findings, 1):
        if touched.isdisjoint(finding.about):
            roles = " or ".join(digest.role for digest in finding.about)
            raise Mismatch(
                f"its statement {number} is about nothing that you gave: none of it is its {roles}"
            )
        for each in result.ties:
            if each.role in _QUALIFIERS and Digest(each.role, each.sha256) not in finding.about:
                raise Mismatch(f"its statement {number} does not have your {each.role}")


def _untied(result: CheckResult, claims: Sequence[Json]) -> tuple[str, ...]:
    """The roles of what the statements speak of, but is neither tied nor proved to follow from what is.

    P and Q are the answer of `project`. An audit that is `complete` proves that they are the same set. The
    conditions that a claim about a family adds to its assumptions are always the author's.
    """
    kinds = {claim["kind"] for claim in claims}
    tied = {Digest(each.role, each.sha256) for each in result.ties}
    untied = ["added conditions"] if any("if" in claim for claim in claims) else []
    for finding in result.findings:
        loose = [digest.role for digest in finding.about if digest not in tied]
        has_target = any(digest.role in ("P", "Q") for digest in tied.intersection(finding.about))
        if kinds == {"hull"} or (kinds - {"factorization"} == {"complete"} and has_target):
            loose = [role for role in loose if role not in ("P", "Q")]
        untied += loose
    return tuple(dict.fromkeys([*untied, *(each.role for each in result.unconfirmed)]))
