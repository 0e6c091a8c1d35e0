"""The claim `all_data`: a proof for each choice of the subsets and elements that the sizes leave open."""

from dataclasses import dataclass

from kcproof.certificate.document import Json
from kcproof.claims.all_data.problem import DataProblem, Maps
from kcproof.engines.symbolic.forms import Values
from kcproof.engines.symbolic.prover import GoalFails, SearchStuck
from kcproof.formats.mathprog.arithmetic import UndefinedError
from kcproof.formats.mathprog.expansion import Choice, as_data, expansions
from kcproof.formats.mathprog.syntax import decode_data, encode_data
from kcproof.model.deadline import NEVER, Deadline
from kcproof.model.errors import LimitError, UndecidedError


@dataclass(frozen=True)
class Attempt:
    """The result of a search for a proof: a `claim` for the checker, or the `reason` why there is none.

    `counterexample` has all the data that the subject lacks, where the proposition seems to fail on those.
    It is only a candidate: nothing has checked it. `unused_maps` are the ways in which the claim's proof
    has a map other than the given one.
    """

    claim: Json | None = None
    reason: str = ""
    counterexample: Json | None = None
    unused_maps: frozenset[str] = frozenset()


def find_proof(
    subject: Json, sizes: Json | None = None, maps: Maps | None = None, deadline: Deadline = NEVER
) -> Attempt:
    """Search for a proof of a `family` subject's proposition, for all data that agree with `sizes`.

    `maps` may have the lines of a map `forward` and of one `backward`. Where they fail, others are sought.
    """
    proofs, unused = [], frozenset[str]()
    try:
        for choice, expansion in expansions(subject, decode_data(sizes or {}), deadline):
            problem = DataProblem(subject["proposition"], expansion, maps or {}, deadline)
            try:
                proofs.append({"choice": encode_data(as_data(choice)), **problem.encoded(problem.trees())})
            except GoalFails as found:
                data = data_at(subject, sizes or {}, choice, problem, found.point)
                return Attempt(reason="the search ended at data on which it fails", counterexample=data)
            unused |= problem.unused_maps
    except (SearchStuck, UndecidedError, LimitError, UndefinedError) as error:
        return Attempt(reason=str(error))
    except RecursionError:
        return Attempt(reason="the cases of the search are nested too deeply")
    if not proofs:
        return Attempt(reason="no data of these sizes meet the assumptions")
    claim = {"kind": "all_data", **({"sizes": sizes} if sizes else {}), "proofs": proofs}
    return Attempt(claim, unused_maps=unused)


def data_at(subject: Json, sizes: Json, choice: Choice, problem: DataProblem, point: Values) -> Json:
    """All the data that the subject lacks, with the parameters' values taken from a point."""
    values = {
        entry: point[problem.ring.positions[name]] for name, entry in problem.expansion.parameters.items()
    }
    declared = (each for model in subject["models"] for each in model if each["kind"] in ("set", "param"))
    empty: Json = {
        each["name"]: [] for each in declared if "is" not in each and each["name"] not in subject["data"]
    }
    return empty | sizes | encode_data(as_data({**choice, **values}))
