"""Data that meet a family's assumptions, and on which its proposition is false.

The evidence is a point that violates a claimed row, or an ordinary refutation about the instance that the
data give. The checker builds that instance itself, and compares.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..context import Context
from ..digests import Digest, Model, Rows
from ..families.data import Data
from ..families.expansion import ExpandedModel, Expansion
from ..families.instances import Point, is_met, program_of, read_point
from ..families.syntax import Proposition
from ..reading import Node
from ..subjects import pair, program
from ..subjects.family import Disproof, Family
from ..subjects.program import Program
from ..vectors import ZERO
from . import comparison, facet, ideal, optimum


@dataclass(frozen=True)
class ViolatedRow:
    """A `point` that meets the model but violates the claimed `row`, named with its subscripts."""

    row: str
    point: Point


Evidence = ViolatedRow | facet.Faces | ideal.Ideal | comparison.Comparison | optimum.Optima


@dataclass(frozen=True)
class Counterexample(Disproof):
    """The record of a counterexample: `data` that complete the family's, and `evidence` on that instance."""

    family: Family
    data: Data
    evidence: Evidence
    about: tuple[Digest, ...]


def verify(claim: Node, family: Family, context: Context) -> Counterexample:
    data, expansion = family.instance(claim["data"])
    proposition, about = family.proposition, family.about(context, {})
    if "point" in claim:
        claim.only("kind", "data", "point")
        return Counterexample(
            family, data, _read_violation(claim["point"], expansion.models[0], proposition), about
        )
    claim.only("kind", "data", "instance", "claim")
    claim.require(proposition.kind in READERS, "this proposition is refuted by a point")
    for field in ("marked", "rationalized", "defined", "objective"):
        claim["claim"].require(field not in claim["claim"], f"{field!r} would make it about another model")
    evidence = READERS[proposition.kind](claim, expansion, proposition, Context(context.version))
    return Counterexample(family, data, evidence, about)


def _read_violation(node: Node, model: ExpandedModel, proposition: Proposition) -> ViolatedRow:
    point = read_point(node, model, proposition)
    for row in model.rows:  # `read_point` has tested all but the claimed ones
        if not is_met(row, point):
            return ViolatedRow(row.name, point)
    node.reject("it violates no claimed row")


def _require_instance(node: Node, given: Program, model: ExpandedModel, proposition: Proposition) -> None:
    """Reject unless the program has the model's variables and unclaimed rows, in any order and scale."""
    claimed = set(proposition.rows)
    derived = program_of(model, [row for row in model.rows if row.declared not in claimed])
    if proposition.kind != "optimum":
        given, derived = (replace(each, objective={}, constant=ZERO) for each in (given, derived))
    same = set(Model(given).lines()) == set(Model(derived).lines())
    same = same and (proposition.kind != "optimum" or given.maximize == derived.maximize)
    node.require(same, "this is not the model that the data give")


def _read_facet(claim: Node, expansion: Expansion, proposition: Proposition, context: Context) -> facet.Faces:
    (model,), given, node = expansion.models, program.read(claim["instance"], logic=True), claim["claim"]
    _require_instance(claim["instance"], given, model, proposition)
    node["kind"].choice("facet")
    faces = facet.verify(node, given, context)
    node["kept"].require(len(faces.kept) == len(given.variables), "every variable must be kept")
    names = set(proposition.rows)
    claimed = program_of(
        model, [row for row in model.rows if row.declared in names and len(row.alternatives) == 1]
    )
    lines = set(Rows(claimed.constraints, claimed.names).lines())
    for cut in faces.validity.cuts:
        node["cuts"].require(bool(cut.coefficients), "a cut has no variable")
        node["cuts"].require(lines.issuperset(Rows([cut], given.names).lines()), "a cut is not a claimed row")
    node.require(faces.dimension is None or not all(map(faces.is_facet, faces.faces)), "it refutes nothing")
    return faces


def _read_ideal(claim: Node, expansion: Expansion, proposition: Proposition, context: Context) -> ideal.Ideal:
    given, node = program.read(claim["instance"]), claim["claim"]
    _require_instance(claim["instance"], given, expansion.models[0], proposition)
    node["kind"].choice("ideal")
    found = ideal.verify(node, given, context)
    node.require(found.fractional is not None, "it refutes nothing")
    return found


def _read_pair(node: Node, expansion: Expansion, proposition: Proposition) -> pair.Pair:
    node["kind"].choice("pair")
    given = pair.read(node, logic=True)
    for role, side, model in zip("AB", (given.a, given.b), expansion.models):
        node[role]["kind"].choice("program")
        _require_instance(node[role], side.program, model, proposition)
    return given


def _read_optima(
    claim: Node, expansion: Expansion, proposition: Proposition, context: Context
) -> optimum.Optima:
    given, node = _read_pair(claim["instance"], expansion, proposition), claim["claim"]
    node["kind"].choice("optimum")
    node["scale"].equals(proposition.scale)
    node["shift"].equals(proposition.shift)
    found = optimum.verify(node, given, context)
    node.require(found.better is not None, "it refutes nothing")
    return found


def _read_outside(
    claim: Node, expansion: Expansion, proposition: Proposition, context: Context
) -> comparison.Comparison:
    given, node = _read_pair(claim["instance"], expansion, proposition), claim["claim"]
    node["kind"].choice("comparison")
    found = comparison.verify(node, given, context)
    node["integer"].require(found.integer == proposition.integer, "the proposition says otherwise")
    keep = set(proposition.keep)
    kept = {column.name for column in expansion.models[0].columns if column.declared in keep}
    names = found.a.projection.names
    same = list(names) == list(found.b.projection.names) and set(names) == kept
    node["kept"].require(same, "these are not the variables that the proposition keeps")
    directions = [found.forward, found.backward] if proposition.kind == "equal" else [found.forward]
    node.require(any(isinstance(each, comparison.Outside) for each in directions), "it refutes nothing")
    return found


READERS: dict[str, Callable[[Node, Expansion, Proposition, Context], Evidence]] = {
    "facet": _read_facet,
    "ideal": _read_ideal,
    "inside": _read_outside,
    "equal": _read_outside,
    "optimum": _read_optima,
}
