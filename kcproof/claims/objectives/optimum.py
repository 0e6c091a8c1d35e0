"""Do two models have the same optimum? On an instance, that takes a `mip` proof about each."""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq

from kcproof.certificate.cards import Value
from kcproof.certificate.checked import seal
from kcproof.certificate.programs import program_subject
from kcproof.certificate.results import ClaimResult
from kcproof.claims.comparison.comparing import Map
from kcproof.claims.families.questions import Assumptions, DataFiles, Parameters, Sizes, pose
from kcproof.claims.mip import MipResult, search_optimum
from kcproof.claims.shared.inputs import Inputs, Source
from kcproof.claims.shared.marks import rounding_note
from kcproof.claims.shared.runner import Progress
from kcproof.engines.workers import open_workers
from kcproof.model.deadline import Deadline
from kcproof.model.docstrings import documented
from kcproof.model.errors import InputError
from kcproof.model.flags import Phrase, mention
from kcproof.model.linear import along_ray, dot
from kcproof.model.notation import EXACT
from kcproof.model.numbers import ONE, ZERO, Number, ceil, rational, short_text
from kcproof.model.witness import Witness, witness_of


@dataclass(frozen=True, kw_only=True, repr=False)
class OptimumResult(ClaimResult):
    """Whether two models have the same optimum. A `witness` is a solution of one that the other cannot match.

    Attributes
    ----------
    optima : dict
        For `A` and `B`: the optimum; or `infeasible`, `unbounded`, or `stopped` if it was not found in time.
    better : str or None
        `A` or `B`, the model that the witness belongs to.
    """

    JSON_KEYS = ("optima", "better")

    optima: Mapping[str, fmpq | str]
    better: str | None = None

    def figures(self) -> Mapping[str, Value]:
        return {f"optimum of {letter}": optimum for letter, optimum in self.optima.items()}

    def details(self) -> list[str]:
        figures = self.figures().items()
        lines = [
            f"{name}: {EXACT.with_decimal(value) if isinstance(value, fmpq) else value}"
            for name, value in figures
        ]
        return lines + super().details()


@documented
def prove_optimum(
    a: Source,
    b: Source,
    *,
    scale: Number | None = None,
    shift: Number | None = None,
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
) -> OptimumResult:
    """Prove or refute that two models have the same optimum, or are both infeasible or both unbounded.

    The integer marks count, and the models need share no variable. If one minimises and the other
    maximises, the optimum of A changes its sign before it is scaled and shifted.

    Parameters
    ----------
    a, b
        The two models: each a path, a `LinearProgram`, or the model of a library such as Pyomo.
    map
        For a family: how a solution of one model gives one of the other, as a proof to try.

    Raises
    ------
    InputError
        If a model cannot be read, or the scale is not positive.

    Examples
    --------
    >>> from kcproof import Constraint, LinearProgram, Variable, prove_optimum
    >>> crates = LinearProgram([Variable("crates", integer=True)], [Constraint("need", {0: 6}, 20)], {0: 6})
    >>> pairs = LinearProgram([Variable("pairs", integer=True)], [Constraint("need", {0: 2}, 20)], {0: 2})
    >>> prove_optimum(crates, pairs)
    <OptimumResult refuted, optimum of A: 24, optimum of B: 20>
    """
    deadline, inputs = Deadline.after(time_limit), Inputs(rationalize)
    factor, offset = read_scale_and_shift(scale, shift)
    question = pose(a, b, data=data, size=size, assume=assume, parameters=parameters)
    if question.family:
        question.refuse(rationalize=rationalize)
        proposition = {"kind": "optimum", "scale": str(factor), "shift": str(offset)}
        return question.decide(
            OptimumResult(optima={}), proposition, time_limit, progress, question.maps(map, ())
        )
    if map is not None:
        inputs.notes.append("The map is not used, since both models have all their data and can be solved.")
    programs = {
        letter: inputs.program(inputs.model(given, letter, logic=True))
        for letter, given in zip("AB", question.models)
    }
    with open_workers(jobs, scheduler) as workers:
        found = {
            letter: search_optimum(program, deadline, workers, progress)
            for letter, program in programs.items()
        }
    results = {letter: result for letter, (result, _, _) in found.items()}
    optima = {letter: _optimum_of(result) for letter, result in results.items()}
    notes = [*inputs.notes, *inputs.rationalize_notes()]
    notes += [
        f"{letter} has no objective, so its optimum is {short_text(program.constant)} if it is feasible."
        for letter, program in programs.items()
        if not any(program.objective.values())
    ]

    signs = {letter: -1 if program.maximize else 1 for letter, program in programs.items()}
    minima = {
        "A": _AsMinimum(results["A"], signs["A"] * factor, signs["B"] * offset),
        "B": _AsMinimum(results["B"], fmpq(signs["B"]), ZERO),
    }
    better = next((one for one, other in ("AB", "BA") if minima[one].at_most < minima[other].at_least), None)
    claims = {letter: claim for letter, (_, _, claim) in found.items()}
    stopped = [f"{letter}: " + result.undecided for letter, result in results.items() if result.undecided]
    if stopped and (better is None or None in claims.values()):
        return OptimumResult(
            optima=optima, undecided=Phrase("; ").join(stopped), notes=tuple(dict.fromkeys(notes))
        )

    witness = None
    if better is not None:
        other = "B" if better == "A" else "A"
        witness = minima[better].witness(better, other, minima[other].at_least)
        if not rationalize:
            notes += (note for letter, program in programs.items() for note in rounding_note(program, letter))
    subject = {"kind": "pair"} | {letter: program_subject(program) for letter, program in programs.items()}
    claim = {"kind": "optimum", "scale": factor, "shift": offset} | inputs.decimals.recorded() | claims
    return OptimumResult(
        optima=optima,
        better=better,
        witness=witness,
        certificate=seal(subject, [claim]),
        notes=tuple(dict.fromkeys(notes)),
    )


def read_scale_and_shift(scale: Number | None, shift: Number | None) -> tuple[fmpq, fmpq]:
    """The two options, exactly."""
    numbers = []
    for flag, given, default in (("--scale", scale, ONE), ("--shift", shift, ZERO)):
        try:
            numbers.append(default if given is None else rational(given))
        except InputError as error:
            raise InputError(mention(flag) + ": " + error.message) from None
    if numbers[0] <= 0:
        raise InputError(
            Phrase("{--scale} must be positive; a maximum that faces a minimum changes its sign by itself")
        )
    return numbers[0], numbers[1]


def _optimum_of(result: MipResult) -> fmpq | str:
    return result.objective if result.status == "optimal" and result.objective is not None else result.status


_Extended = tuple[int, fmpq]  # (−1, 0) is −∞, (0, v) is v, and (1, 0) is +∞


@dataclass(frozen=True)
class _AsMinimum:
    """What is known of the least value of `factor`·objective + `offset`, which is +∞ if there is no point."""

    result: MipResult
    factor: fmpq
    offset: fmpq

    @property
    def at_most(self) -> _Extended:
        return self._end(self.result.objective, 1)

    @property
    def at_least(self) -> _Extended:
        return self._end(self.result.bound, 1 if self.result.status == "infeasible" else -1)

    def _end(self, value: fmpq | None, otherwise: int) -> _Extended:
        if self.result.status == "unbounded":
            return -1, ZERO
        return (otherwise, ZERO) if value is None else (0, self.factor * value + self.offset)

    def witness(self, letter: str, other: str, to_beat: _Extended) -> Witness:
        """The best point found; or, if it is unbounded, one far enough along the ray."""
        program, point, ray = self.result.program, self.result.point, self.result.ray
        assert point is not None
        if ray is not None:
            excess = (
                self.factor * (dot(program.objective, point) + program.constant) + self.offset - to_beat[1]
            )
            steps = max(ZERO, ceil(excess / -(self.factor * dot(program.objective, ray))) + ONE)
            point = along_ray(point, ray, steps)
        value = short_text(dot(program.objective, point) + program.constant)
        return witness_of(
            program, point, f"is a solution of {letter} of value {value}, which {other} cannot match"
        )
