"""One expansion of a family, as the symbolic search takes it, and the trees that its proposition needs."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from flint import fmpq_mpoly

from kcproof.certificate.document import Json
from kcproof.engines.symbolic.facets import FacetSearch
from kcproof.engines.symbolic.forms import Form, Ring, SignAlternatives, SignCondition, either, vanishes
from kcproof.engines.symbolic.maps import WitnessSearch
from kcproof.engines.symbolic.patterns import PatternSearch
from kcproof.engines.symbolic.proofs import CaseTree, FormTable, terms_json
from kcproof.engines.symbolic.prover import CaseProver, GoalFails, SearchStuck, Task, impossible
from kcproof.engines.symbolic.regions import SignRegion
from kcproof.engines.symbolic.systems import System, solutions, with_values
from kcproof.formats.mathprog.expansion import DataAssumption, ExpandedModel, Expansion, Requirement
from kcproof.model.deadline import Deadline
from kcproof.model.numbers import rational
from kcproof.model.polynomials import Polynomial

ONE_WAY, BOTH_WAYS = ("forward",), ("forward", "backward")
WAYS: Mapping[str, Sequence[str]] = {
    "valid": ONE_WAY,
    "inside": ONE_WAY,
    "equal": BOTH_WAYS,
    "optimum": BOTH_WAYS,
}
MAX_SYMBOLS = 1000
OPTIMUM_SAMPLES = 8  # data, and solutions on each, that are compared before a proof is sought

Maps = Mapping[str, Sequence[Any]]


class DataProblem:
    """The proof task for one expansion of a family: its systems of polynomials, and the searches on them.

    `conditions` are assumed besides the family's own assumptions. `unused_maps` has each direction in which
    the user's map failed, so that another was found.
    """

    def __init__(self, proposition: Json, expansion: Expansion, maps: Maps, deadline: Deadline) -> None:
        self.proposition, self.expansion, self.prover = proposition, expansion, CaseProver(deadline)
        self.conditions: list[SignCondition] = []
        self.unused_maps: set[str] = set()
        divisors = [key for key in expansion.defined if key.op == "inverse"]
        images = {
            way: expansion.images(lines, backward=way == "backward") for way, lines in maps.items() if lines
        }

        columns = [column for model in expansion.models for column in model.columns]
        variables = list(dict.fromkeys(column.symbol for column in columns))
        marked, unmarked = (
            {each.symbol for each in columns if each.integer == mark} for mark in (True, False)
        )
        copies = [f"whole:{name}" for name in variables if name in marked and name in unmarked]
        names = [*expansion.parameters, *expansion.defined.values(), *variables, *copies]
        if len(names) > MAX_SYMBOLS:
            raise SearchStuck(
                f"it has {len(names):,} parameters and variables, and the search takes {MAX_SYMBOLS:,}; "
                "use smaller sizes"
            )
        self.ring = ring = Ring(names, deadline)
        self.definitions = [
            (ring.positions[name], key.op, [self.form(each) for each in sorted(key.arguments, key=repr)])
            for key, name in expansion.defined.items()
        ]
        self.divisors = [self.form(each) for key in divisors for each in key.arguments]
        self.images = {
            way: {ring.positions[name]: self.form(image).polynomial for name, image in given.items()}
            for way, given in images.items()
        }
        claimed = set(proposition.get("rows", ()))
        self.marks = proposition.get("integer", proposition["kind"] != "ideal")
        self.systems = [
            self.system_of(model, [row for row in model.rows if row.declared not in claimed], self.marks)
            for model in expansion.models
        ]
        self.claimed = [self.row_of(row) for row in expansion.models[0].rows if row.declared in claimed]

    def form(self, polynomial: Any) -> Form:
        ring, terms = self.ring, Polynomial.of(polynomial).terms.items()
        return ring.form(ring.from_terms((tuple(ring.positions[s] for s in names), a) for names, a in terms))

    def signs_of(self, facts: Iterable[DataAssumption]) -> list[SignCondition]:
        signs: list[SignCondition] = []
        for fact in facts:
            form = self.form(fact.polynomial)
            signs += vanishes(form) if fact.relation == "=" else [SignCondition(form, fact.relation == ">")]
        return signs

    def row_of(self, row: Requirement) -> SignAlternatives:
        return either(*map(self.signs_of, row.alternatives))

    def system_of(self, model: ExpandedModel, rows: Iterable[Requirement], marks: bool) -> System:
        places = self.ring.positions
        integers = frozenset(places[column.symbol] for column in model.columns if column.integer and marks)
        bounds = [either(self.signs_of(column.bounds)) for column in model.columns]
        variables = [places[column.symbol] for column in model.columns]
        return System(self.ring, variables, integers, [*bounds, *map(self.row_of, rows)])

    def rows_only(self, rows: Iterable[SignAlternatives]) -> System:
        return System(self.ring, [], frozenset(), list(rows))

    def tree(self, signs: Iterable[SignCondition], point_of: System | None, task: Task) -> CaseTree:
        """Prove the task at every point of a system, given the assumptions and the signs."""
        ring, system = self.ring, point_of or self.rows_only(())
        data = {ring.positions[name] for name in self.expansion.parameters}
        whole = {ring.positions[name] for name in self.expansion.whole} | system.integers
        symbols = data | set(system.variables)
        facts: list[SignCondition | SignAlternatives] = [*self.signs_of(self.expansion.assumptions), *signs]
        inverses = []
        for j, function, arguments in self.definitions:
            if all(each.symbols <= symbols for each in arguments):
                symbols.add(j)
                if all(each.symbols <= data for each in arguments):
                    data.add(j)
                picks_whole = function in ("min", "max") and all(each.is_whole(whole) for each in arguments)
                if picks_whole or function in ("floor", "ceil", "positive"):
                    whole.add(j)
                if function == "inverse":
                    inverses.append((j, arguments[0]))
                else:
                    facts += defining_facts(ring, function, ring.symbols[j], arguments)
        prover = self.prover

        def with_data(region: SignRegion) -> CaseTree:
            return prover.with_inverses(region, inverses, lambda inner: prover.within(inner, later, task))

        divided = {j for j, _ in inverses}
        first = [
            each
            for each in facts
            if isinstance(each, SignCondition) and divided.isdisjoint(each.form.symbols)
        ]
        later = [*(each for each in facts if each not in first), *system.rows]
        return prover.within(SignRegion(ring, symbols, data, whole), first, with_data)

    def solvable(
        self, signs: Iterable[SignCondition], point_of: System | None, rows: Iterable[SignAlternatives]
    ) -> CaseTree:
        system = self.rows_only(rows)
        return self.tree(signs, point_of, WitnessSearch(self.prover, system, system).prove)

    def data_meeting(self, signs: Iterable[SignCondition]) -> GoalFails | None:
        """Data that meet the assumptions and the signs, in their region; None if there are none."""
        try:
            self.tree(signs, None, self.prover.task(impossible))
        except GoalFails as found:
            return found
        return None

    def trees(self) -> Json:
        """The fields of a proof that hold trees. Raises GoalFails, SearchStuck or UndecidedError."""
        kind = self.proposition["kind"]
        trees: Json = {"denominators": self._denominators()}
        if kind == "facet":
            return trees | self._facets()
        if kind == "ideal":
            model = self.expansion.models[0]
            search = PatternSearch(self.prover, self.system_of(model, model.rows, marks=True))
            return trees | {
                "ideal": self.tree(self.conditions, self.systems[0], self.prover.task(search.prove))
            }
        for way in WAYS[kind] if kind == "optimum" else ():
            with suppress(SearchStuck):
                self._compare_optima(way)
        return trees | {way: self._inclusion(way) for way in WAYS[kind]}

    def _denominators(self) -> CaseTree:
        rows = [
            either([SignCondition(each, True)], [SignCondition(each.opposite, True)])
            for each in self.divisors
        ]
        try:
            return self.solvable((), None, rows)
        except GoalFails as found:
            divisor = next(each for each in self.divisors if each.at(found.point) == 0)
            raise SearchStuck(
                f"the model divides by {divisor}, which the assumptions allow to be 0. If an `if` guards "
                f"that division, repeat the guard in the divisor: (if {divisor} != 0 then {divisor} else 1)"
            ) from None

    def _facets(self) -> Json:
        model = self.systems[0]
        if any(len(row.alternatives) > 1 for row in self.claimed):
            raise SearchStuck("a claimed row is a disjunction, and so defines no facet")
        forward = self.solvable(self.conditions, model, self.claimed)

        def implied(where: Sequence[SignCondition], equations: Sequence[Form]) -> CaseTree:
            return self.solvable(where, model, (either(vanishes(equation)) for equation in equations))

        facets = []
        for cut in dict.fromkeys(sign.form for row in self.claimed for sign in row.signs):
            task = self.prover.task(FacetSearch(self.prover, model, cut, implied).prove)
            facets.append({"row": cut, "tree": self.tree(self.conditions, None, task)})
        return {"forward": forward, "facets": facets}

    def sides(self, way: str) -> tuple[System, System]:
        """The inner and the outer system. For `valid`, the outer one has the claimed rows too."""
        first, last = self.systems[0], self.systems[-1]
        last = replace(last, rows=[*last.rows, *self.claimed])
        return (first, last) if way == "forward" else (last, first)

    def extension(self, way: str) -> System:
        """The system that must be solved to extend a point of the inner system to the outer one."""
        ring, (inner, outer) = self.ring, self.sides(way)
        kept = set(inner.variables)
        copies = {
            ring.positions[f"whole:{ring.names[j]}"]: j
            for j in sorted(outer.integers & kept - inner.integers)
        }
        rows = [
            *outer.rows,
            *(either(vanishes(ring.form(ring.symbols[k] - ring.symbols[j]))) for k, j in copies.items()),
        ]
        if self.proposition["kind"] == "optimum":
            lead = self._lead_of_second()
            rows.append(either([SignCondition(lead if way == "forward" else lead.opposite)]))
        own = [j for j in outer.variables if j not in kept]
        return System(ring, [*own, *copies], (outer.integers - kept).union(copies), rows)

    def _lead_of_second(self) -> Form:
        """By how much the objective of B is better than the value that corresponds to that of A."""
        first, second = self.expansion.models
        scale, shift = rational(self.proposition["scale"]), rational(self.proposition["shift"])
        excess = second.objective - first.objective * (scale if first.maximize == second.maximize else -scale)
        return self.form(excess - shift if second.maximize else shift - excess)

    def _inclusion(self, way: str) -> CaseTree:
        ring, (inner, _), system = self.ring, self.sides(way), self.extension(way)
        sources = {ring.names[j].partition(":")[2]: ring.symbols[j] for j in inner.variables}
        names = {j: ring.names[j].partition(":")[2] for j in system.variables}
        namesakes = {j: sources[name] for j, name in names.items() if name in sources}
        given = {j: image for j, image in self.images.get(way, {}).items() if j in names}
        search = WitnessSearch(self.prover, system, system, given, namesakes)
        if self.proposition["kind"] == "optimum" and not given:
            with suppress(GoalFails, SearchStuck):
                return self.tree(
                    self.conditions, inner, replace(search, system=self._term_by_term(system)).prove
                )
        proof = self.tree(self.conditions, inner, search.prove)
        if given and not search.given_fits:
            self.unused_maps.add(way)
        return proof

    def _term_by_term(self, system: System) -> System:
        """The system with its objective row made stronger: the objectives agree, datum by datum."""
        variables = frozenset(j for each in self.systems for j in each.variables)
        parts = self._lead_of_second().parts(variables).values()
        return replace(system, rows=[*system.rows[:-1], *(either(vanishes(part)) for part in parts)])

    def _compare_optima(self, way: str) -> None:
        """Raise GoalFails if, on some sample, a good solution of one model has no match in the other."""
        (inner, _), system, lead = self.sides(way), self.extension(way), self._lead_of_second()
        deadline, admissible = self.prover.deadline, self.data_meeting(self.conditions)
        if admissible is None:
            return
        for k in range(OPTIMUM_SAMPLES):
            sample = self.prover.sample(admissible.region, k)
            assert not isinstance(sample, CaseTree)
            gain = inner.numbers_of(lead.opposite if way == "forward" else lead, sample)
            for found in islice(solutions(inner, (), sample, gain, False, deadline), OPTIMUM_SAMPLES):
                point = with_values(sample, {j: found.vertex[j] for j in inner.variables})
                if not any(solutions(system, (), point, {}, False, deadline)):
                    raise GoalFails(admissible.region, point)

    def encoded(self, fields: Json) -> Json:
        """One proof as the certificate holds it, without its field `choice`."""
        table = FormTable()
        trees = table.encoded(fields)
        defined = [
            {"name": self.ring.names[j], "is": function, "of": list(map(terms_json, arguments))}
            for j, function, arguments in self.definitions
        ]
        return {"defined": defined, "polynomials": list(map(terms_json, table.positions)), **trees}


def defining_facts(
    ring: Ring, function: str, value: fmpq_mpoly, of: Sequence[Form]
) -> list[SignCondition | SignAlternatives]:
    """What the checker knows of a symbol that stands for a function other than the inverse."""
    if function in ("min", "max"):
        gaps = [value - each.polynomial if function == "max" else each.polynomial - value for each in of]
        return [*(ring.sign(gap) for gap in gaps), either(*([ring.sign(-gap)] for gap in gaps))]
    (argument,) = of
    if function == "positive":
        is_one, is_zero = vanishes(ring.form(value - 1)), vanishes(ring.form(value))
        return [
            either([SignCondition(argument, True), *is_one], [SignCondition(argument.opposite), *is_zero])
        ]
    gap = argument.polynomial - value if function == "floor" else value - argument.polynomial
    return [ring.sign(gap), ring.sign(1 - gap, True)]
