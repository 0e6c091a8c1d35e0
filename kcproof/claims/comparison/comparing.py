"""Comparing two formulations on the variables that they share: a proof or a counterexample, checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from kcproof.certificate.checked import Certificate, seal
from kcproof.certificate.document import Json
from kcproof.claims.comparison.describing import describe
from kcproof.claims.comparison.matching import NamedModel, match, read_given_model
from kcproof.claims.comparison.other_causes import (
    blame_definitions,
    differing_objectives,
    doubt_names,
    doubt_numbers,
)
from kcproof.claims.comparison.results import ComparisonResult, Inclusion
from kcproof.claims.comparison.search import InclusionSearch, Inside, settle
from kcproof.claims.comparison.separation import Outside
from kcproof.claims.comparison.sides import ComparedModel
from kcproof.claims.comparison.task import Task
from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Question, Sizes, pose
from kcproof.claims.shared.coordinates import Keep
from kcproof.claims.shared.decimals import Rationalizer
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.claims.shared.runner import Progress
from kcproof.engines.workers import Workers, open_workers
from kcproof.formats.maps import Image, Substitution, map_text, parse_map
from kcproof.formats.output import PathLike
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.encoding import encode_vector
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase
from kcproof.model.linear import Generators, has_marks

Map: TypeAlias = PathLike | Mapping[str, object]
"""The path of a map file; or its lines, as a text or as {variable of B: expression in A's variables}."""


@documented
def prove_inside(
    a: Source,
    b: Source,
    *,
    keep: Keep | None = None,
    keep_b: Keep | None = None,
    integer: bool = False,
    objective: bool = False,
    map: Map | None = None,
    data: DataFiles = (),
    size: Sizes = (),
    assume: Assumptions = (),
    parameters: Parameters = False,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Prove or refute that A lies inside B on the kept variables: its relaxation, or its `integer` points.

    `keep` names the variables in both, unless `keep_b` gives B's own names for them; by default they are all
    of B's. Every other variable is private to its model, whatever its name.

    Parameters
    ----------
    map
        Variables of B as expressions in those of A, in a file, a text or a dict. For private variables it is
        a proof to try, and for kept ones it is part of the claim.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, prove_inside
    >>> a = LinearProgram([Variable("x", 0, 1)], [])
    >>> b = LinearProgram([Variable("x"), Variable("w", 0, 3)], [Constraint("c", {0: 2, 1: -1}, 0, 0)])
    >>> result = prove_inside(a, b, keep="x")
    >>> result.verdict, result.forward.map
    ('proved', {'w': '2 x'})
    """
    question = pose(a, b, data=data, size=size, assume=assume, parameters=parameters)
    comparison = _Comparison(a, b, keep, keep_b, integer, objective, map, rationalize, time_limit, progress)
    with open_workers(jobs, scheduler) as workers:
        return comparison.answer(question, "inside", workers)


@documented
def prove_equal(
    a: Source,
    b: Source,
    *,
    keep: Keep | None = None,
    keep_b: Keep | None = None,
    integer: bool = False,
    objective: bool = False,
    map: Map | None = None,
    data: DataFiles = (),
    size: Sizes = (),
    assume: Assumptions = (),
    parameters: Parameters = False,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Prove that each of A and B lies inside the other, or refute one of the two. See `prove_inside`.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, prove_equal
    >>> a, b = (LinearProgram([Variable("x", 0, upper, integer=True)], []) for upper in (1, "3/2"))
    >>> prove_equal(a, b).verdict, prove_equal(a, b, integer=True).verdict
    ('refuted', 'proved')
    """
    question = pose(a, b, data=data, size=size, assume=assume, parameters=parameters)
    comparison = _Comparison(a, b, keep, keep_b, integer, objective, map, rationalize, time_limit, progress)
    with open_workers(jobs, scheduler) as workers:
        return comparison.answer(question, "equal", workers)


@documented
def compare_formulations(
    a: Source,
    b: Source,
    *,
    keep: Keep | None = None,
    keep_b: Keep | None = None,
    integer: bool = False,
    objective: bool = False,
    map: Map | None = None,
    rationalize: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ComparisonResult:
    """Settle both inclusions. The verdict is `proved` whatever the `relation` is. See `prove_inside`.

    Examples
    --------
    >>> from kcproof import LinearProgram, Variable, compare_formulations
    >>> a, b = (LinearProgram([Variable("x", 0, upper, integer=True)], []) for upper in (1, "3/2"))
    >>> compare_formulations(a, b).relation, compare_formulations(a, b, integer=True).relation
    ('subset', 'equal')
    """
    comparison = _Comparison(a, b, keep, keep_b, integer, objective, map, rationalize, time_limit, progress)
    with open_workers(jobs, scheduler) as workers:
        return comparison.decide("relation", workers)


@dataclass
class _Comparison:
    a: Source
    b: Source
    keep: Keep | None
    keep_b: Keep | None
    integer: bool
    objective: bool
    map: Map | None
    rationalize: bool
    time_limit: float | None
    progress: Progress | None

    def answer(self, question: Question, kind: str, workers: Workers) -> ComparisonResult:
        """`inside` or `equal`, for instances or for a family."""
        if question.family is None:
            a, b = question.models
            return replace(self, a=a, b=b, map=question.instance_map(self.map)).decide(kind, workers)
        question.refuse(keep_b=self.keep_b, objective=self.objective, rationalize=self.rationalize)
        kept = tuple(question.family.kept(self.keep))
        blank = ComparisonResult(
            kept=kept, integer=self.integer, forward=Inclusion("A", "B"), backward=Inclusion("B", "A")
        )
        proposition = {"kind": kind, "keep": kept, "integer": self.integer}
        result = question.decide(
            blank, proposition, self.time_limit, self.progress, question.maps(self.map, kept)
        )
        if not result:
            return result
        method = f"a proof for all {result.scope}"
        backward = Inclusion("B", "A", True, method) if kind == "equal" else result.backward
        return replace(result, forward=Inclusion("A", "B", True, method), backward=backward)

    def decide(self, question: str, workers: Workers) -> ComparisonResult:
        """The `question` is `inside`, `equal` or `relation`."""
        deadline, inputs = Deadline.after(self.time_limit), Inputs(self.rationalize)
        a, b, substitution = read_sides(
            inputs, self.a, self.b, self.keep, self.keep_b, self.map, integer=self.integer
        )
        if self.objective:
            a, b = a.with_objective(), b.with_objective()
        else:
            inputs.notes += differing_objectives(a, b)
        searches = [
            InclusionSearch(Task(a, b, self.integer, deadline, self.progress, workers), substitution.forward)
        ]
        if question != "inside":
            searches.append(
                InclusionSearch(
                    Task(b, a, self.integer, deadline, self.progress, workers), substitution.backward
                )
            )
        undecided = settle(searches, stop_at_failure=question != "relation")
        faults = [fault for search in searches for fault in search.faults]
        answers = [search.answer for search in searches]
        failures = [(s.task, s.answer) for s in searches if isinstance(s.answer, Outside)]
        notes = list(inputs.notes)
        if failures and self.keep is None and self.keep_b is None and not (a.defined or a.objective):
            notes += doubt_names([task for task, _ in failures])
        for task, failure in failures:
            notes += doubt_numbers(task, failure.solution, self.rationalize)
        if failures and question != "relation":  # the counterexample is then the whole claim
            task, failure = failures[0]
            answers = [answer if answer is failure else None for answer in answers]
            undecided = blame_definitions(task, failure.solution) if a.defined else None
        if undecided:
            undecided = Phrase(" ").join([undecided + ".", *faults])
        else:
            notes += faults
        notes += inputs.rationalize_notes()
        inclusions = [describe(search.task, answer) for search, answer in zip(searches, answers)]
        return ComparisonResult(
            certificate=_sealed(a, b, self.integer, answers, inputs.decimals),
            undecided=undecided,
            notes=tuple(dict.fromkeys(notes)),
            witness=next((inclusion.witness for inclusion in inclusions if inclusion.witness), None),
            asks_relation=question == "relation",
            kept=a.projection.names,
            integer=self.integer,
            forward=inclusions[0],
            backward=Inclusion("B", "A") if question == "inside" else inclusions[1],
        )


def read_sides(
    inputs: Inputs,
    first: Source,
    second: Source,
    keep: Keep | None,
    keep_b: Keep | None,
    map: Map | None,
    *,
    integer: bool,
) -> tuple[ComparedModel, ComparedModel, Substitution]:
    """A and B with their kept variables, and the map. `check --against` reads them in this way too."""
    files = inputs.model(first, "A", logic=integer), inputs.model(second, "B", logic=integer)
    a, b = read_given_model(inputs, files[0], "A"), read_given_model(inputs, files[1], "B")
    if integer:
        _check_integer(a, b, inputs.notes)
    substitution = Substitution() if map is None else parse_map(map_text(map), a.names, b.names)
    inputs.notes += substitution.notes
    if inputs.rationalize:
        exact = inputs.decimals.number
        for images in (substitution.forward, substitution.backward):
            for j, image in images.items():
                coefficients = {i: exact(value) for i, value in image.coefficients.items()}
                images[j] = Image(coefficients, exact(image.constant))
    keep, keep_b = inputs.named(keep, *files), inputs.named(keep_b, files[1], flag="--keep-b")
    return (*match(a, b, keep, keep_b, substitution, inputs.notes), substitution)


def _check_integer(a: NamedModel, b: NamedModel, notes: list[str]) -> None:
    for given in (a, b):
        content = given.content
        if isinstance(content, Generators):
            if content.rays or content.lines:
                raise InputError(
                    f"{given.path}: has rays, so it is no list of solutions; "
                    + Phrase("leave out {--integer}")
                )
        elif not has_marks(content):
            notes.append(f"{given.title} marks no variable integer, so all its points count as solutions.")


def _sealed(
    a: ComparedModel,
    b: ComparedModel,
    integer: bool,
    answers: Sequence[Inside | Outside | None],
    decimals: Rationalizer,
) -> Certificate | None:
    settled = {key: answer.evidence for key, answer in zip(("forward", "backward"), answers) if answer}
    if not settled:
        return None
    claim: Json = {"kind": "comparison", "integer": integer, "kept": {"A": a.kept, "B": b.kept}}
    if a.objective:
        claim |= {"kept": {"A": a.kept[:-1], "B": b.kept[:-1]}, "objective": True}
    if a.defined:
        claim["defined"] = [
            {"name": name, "row": encode_vector(image.coefficients), "constant": image.constant}
            for name, image in a.defined
        ]
    subject = {"kind": "pair", "A": a.subject(), "B": b.subject()}
    return seal(subject, [claim | decimals.recorded() | settled], version=3 if a.objective else 1)
