"""Tying indexed models: a family by its printed statements, its data and its proposition; or one instance.

The referee's models are posed as `prove` poses them, with --data, --size, --assume and --rows. The kind of
proposition, and whether it is about integer points, are not options: the statement says them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations, zip_longest
from typing import Any

from kcproof.certificate import spoken
from kcproof.certificate.checked import Tie
from kcproof.certificate.opening import Opened
from kcproof.claims.families.questions import Question, pose
from kcproof.claims.objectives.optimum import read_scale_and_shift
from kcproof.claims.ties.given import GivenFile, Mismatch, out_of_order
from kcproof.claims.ties.options import Options
from kcproof.formats.mathprog.families import Family, is_mathprog
from kcproof.formats.modelling import reader_of
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.numbers import rational
from kcproof.model.parametric import ParametricProgram


def _is_indexed(given: GivenFile, options: Options) -> bool:
    source = given.source
    has_parameters = options.parameters is not False and reader_of(source) is not None
    return has_parameters or is_mathprog(source) or isinstance(source, ParametricProgram)


def _posed(models: Sequence[Any], cut: GivenFile | None, options: Options) -> Question:
    claim = (cut and cut.source, options.rows) if cut or options.rows is not None else None
    given = {name: getattr(options, name) for name in ("data", "size", "assume", "parameters")}
    return pose(*models, **given, claim=claim)


def as_instances(
    opened: Opened, files: Sequence[GivenFile], options: Options
) -> tuple[list[GivenFile], Options]:
    """For a certificate that is not about a family: the files, with each indexed model given its data.

    The rows that --rows names are taken out of the model, and come back as one more file.
    """
    models = [given for given in files if _is_indexed(given, options)]
    if options.rows is not None and len(files) != 1:
        raise InputError(Phrase("{--rows} goes with one {--against}, which is the model"))
    if not models and options.rows is None:
        if options.data or options.size or options.assume:
            raise InputError(
                Phrase(
                    "{--data}, {--size} and {--assume} need a MathProg model (.mod), given with {--against}"
                )
            )
        return list(files), options
    sources = [given.source for given in models] or [files[0].model or files[0].source]
    models = models or list(files)
    others = [given for given in files if given not in models]
    has_cuts = any(digest.role == "cuts" for digest in opened.context.things)
    cut = others.pop() if has_cuts and len(models) == len(others) == 1 else None

    question = _posed(sources, cut, options)
    if question.family is not None:
        raise Mismatch(
            f"it is about one instance, but {models[0].name} lacks data; give them with --data or --size"
        )
    posed = [replace(given, source=model, failures={}) for given, model in zip(models, question.models)]
    if question.cut is not None:
        posed.append(replace(cut or models[0], source=question.cut, failures={}))
    in_order = sorted(posed + others, key=lambda given: given.position)
    return in_order, replace(options, map=question.instance_map(options.map))


def family_ties(opened: Opened, files: Sequence[GivenFile], options: Options) -> tuple[list[Tie], list[Tie]]:
    """The ties of a certificate about a family; and the order of two models, unconfirmed if B is first."""
    proposition = opened.document["subject"]["proposition"]
    models = [given for given in files if _is_indexed(given, options)]
    if "rows" not in proposition and not all(is_mathprog(given.source) for given in models):
        models = list(files)  # an object with parameters may be compared with any model
    others = [given for given in files if given not in models]
    cut = others.pop() if "rows" in proposition and models and others else None
    if extra := [*others, *models[len(opened.document["subject"]["models"]) :]]:
        raise Mismatch(f"it is not about {extra[0].name}, which is not one of the models of its family")
    if not models:
        return [], []

    mismatches = []
    for order in permutations(models):
        question = _posed([given.source for given in order], cut, options)
        if question.family is None:
            raise Mismatch(f"it is about a family, but {models[0].name} has all its data")
        try:
            texts, data = spoken.family_texts(question.family.subject(proposition))
            ties = _model_ties(opened, order, texts, question.family.notes)
        except Mismatch as mismatch:
            mismatches.append(mismatch)
            continue
        except spoken.Rejected as error:
            raise Mismatch(
                f"it is not about {models[0].name}, which the checker cannot read: {error}"
            ) from None
        ties += _data_ties(opened, data)
        if len(models) == len(opened.document["subject"]["models"]):
            ties += _proposition_ties(opened, proposition, question.family, question.rows, options)
        return ties, out_of_order(order[0], "A", order[-1])
    raise mismatches[0]


def _texts(opened: Opened, *roles: str) -> dict[spoken.Digest, spoken.Text]:
    things = opened.context.things.items()
    return {d: thing for d, thing in things if d.role in roles and isinstance(thing, spoken.Text)}


def _model_ties(
    opened: Opened, models: Sequence[GivenFile], texts: Sequence[spoken.Text], notes: Sequence[str]
) -> list[Tie]:
    """Each model must print as the certificate's does, line for line. One model of two may be either."""
    certified = list(_texts(opened, "model", "A", "B").items())
    if len(models) < len(certified) and certified[0][1] != texts[0] == certified[1][1]:
        del certified[0]
    ties: list[Tie] = []
    for given, own, (digest, text) in zip(models, texts, certified):
        for ours, theirs in zip_longest(own.content, text.content, fillvalue="nothing more"):
            if ours != theirs:
                is_added = ours == "nothing more" or theirs.startswith("check")
                advice = ". If the author's command had an --assume or a cut, repeat it" if is_added else ""
                raise Mismatch(
                    f"it is not about {given.name}: against its {digest.role}, the file has `{ours}`, "
                    f"where the certificate has `{theirs}`{advice}"
                )
        ties.append(Tie(given.name, digest.role, digest.sha256, "", () if ties else tuple(notes)))
    return ties


def _data_ties(opened: Opened, own: Sequence[str]) -> list[Tie]:
    """Every statement must have the referee's data. One that fixes more is about less, and stays untied."""
    texts = _texts(opened, "data")
    for finding in opened.certificate.check.findings:
        certified = {line for digest in finding.about if digest in texts for line in texts[digest].content}
        if lacking := [line for line in own if line not in certified]:
            raise Mismatch(f"it is not about your data: it does not have `{lacking[0]}`")
    same = [digest for digest, text in texts.items() if set(text.content) == set(own)]
    return [Tie("what you gave as data", digest.role, digest.sha256, "") for digest in same]


def _proposition_ties(
    opened: Opened, proposition: Mapping[str, Any], family: Family, rows: Sequence[str], options: Options
) -> list[Tie]:
    """The claimed rows, the kept variables, or the scale and the shift must be the referee's."""
    own: Sequence[Any] = ()
    certified: Sequence[Any] = ()
    flag, is_given = "the default", False
    if "rows" in proposition:
        own, certified, flag, is_given = sorted(rows), sorted(proposition["rows"]), "your claim", bool(rows)
    elif "keep" in proposition:
        certified, flag, is_given = sorted(proposition["keep"]), "--keep", options.keep is not None
        try:
            own = sorted(family.kept(options.keep))
        except InputError:
            if is_given:
                raise
    elif "scale" in proposition:
        own = list(read_scale_and_shift(options.scale, options.shift))
        certified = [rational(proposition["scale"]), rational(proposition["shift"])]
        flag, is_given = "--scale with --shift", options.scale is not None or options.shift is not None
    if own != certified and is_given:
        listed = [", ".join(map(str, each)) for each in (certified, own)]
        raise Mismatch(f"its proposition has {listed[0]}, where {flag} has {listed[1]}")
    source = flag if is_given else "the default"
    return [Tie(source, d.role, d.sha256, "") for d in _texts(opened, "proposition") if own == certified]
