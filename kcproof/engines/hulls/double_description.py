"""Vertices from inequalities and back, each with the recipe by which the checker confirms the list."""

from dataclasses import dataclass

from kcproof.engines.hulls.conversion import ConeSection, Recipe, converting, recipe_for
from kcproof.engines.hulls.oracles import Optimizer
from kcproof.engines.hulls.race import USUAL, ConversionLimits, census, finish
from kcproof.engines.hulls.vectors import as_generators, as_program, dot, generator_vectors, row_vectors
from kcproof.engines.lp.outcomes import Infeasible
from kcproof.engines.oracle import Relaxation
from kcproof.model.deadline import Deadline
from kcproof.model.encoding import encode_generators, encode_vector
from kcproof.model.linear import Constraint, Generators, LinearProgram, on_free_variables
from kcproof.model.numbers import ONE


@dataclass(frozen=True)
class Description:
    """One polyhedron by its `rows` and by its `generators`, with the `recipe` for `require_complete`."""

    rows: LinearProgram
    generators: Generators
    recipe: Recipe

    @property
    def evidence(self) -> Recipe:
        """The evidence from which the checker's `generators_of` derives `generators`, in the same order."""
        vectors = generator_vectors(self.generators)
        as_derived = vectors == sorted(vectors, key=lambda vector: (not vector[0], vector))
        if self.recipe.get("convert") == "rows" and as_derived and not self.generators.lines:
            return {"order": self.recipe["order"]}
        return {"generators": encode_generators(self.generators, streamed=False), "recipe": self.recipe}


def empty_recipe(polyhedron: LinearProgram, deadline: Deadline) -> Recipe | None:
    """The recipe that proves the polyhedron empty; None if it has a point."""
    outcome = Relaxation(polyhedron, deadline).lowest({})
    if not isinstance(outcome, Infeasible):
        return None
    return {"empty": encode_vector(outcome.multipliers)}


def from_rows(polyhedron: LinearProgram, effort: ConversionLimits = USUAL) -> Description:
    """The relaxation's minimal generators, sorted. Raises LimitError or UndecidedError past the effort.

    >>> from kcproof.model.linear import Variable
    >>> x, y = Variable("x"), Variable("y", upper=ONE)
    >>> from_rows(LinearProgram((x, y), ())).generators
    Generators(dimension=2, points=((0, 0), (0, 1)), rays=((1, 0),), lines=())
    """
    dimension = len(polyhedron.variables)
    if empty := empty_recipe(polyhedron, effort.deadline):
        return Description(polyhedron, Generators(dimension, ()), empty)
    rows = row_vectors(polyhedron)
    optimizer = Optimizer(polyhedron, range(dimension), effort.deadline)
    samples = census(optimizer.draw, optimizer.work, effort.most, "vertices")
    found, _ = finish(converting(rows, dimension + 1, effort.most), effort, "vertices", [samples])
    generators = as_generators(found.rays, found.lines, dimension)
    recipe = recipe_for(found.direct, found.order, rows, generator_vectors(generators))
    return Description(polyhedron, generators, recipe)


def from_generators(generators: Generators, effort: ConversionLimits = USUAL) -> Description:
    """A minimal system of equations and inequalities, over free variables x1, x2, ….

    >>> segment = from_generators(Generators(1, ((ONE,), (ONE * 3,))))
    >>> [(dict(row.coefficients), row.lower) for row in segment.rows.constraints]
    [({0: 1}, 1), ({0: -1}, -3)]
    """
    names = [f"x{j + 1}" for j in range(generators.dimension)]
    if not generators.points:
        return nothing(names)
    vectors = generator_vectors(generators)
    section = ConeSection(vectors, generators.dimension + 1)
    samples = census(section.draw, section.work, effort.most, "facets")
    found, _ = finish(converting(vectors, section.dimension, effort.most), effort, "facets", [samples])
    points = vectors[: len(generators.points)]
    facets = [ray for ray in found.rays if any(dot(ray, point) == 0 for point in points)]  # not 1 ≥ 0
    rows = as_program(facets, found.lines, names)
    return Description(
        rows, generators, recipe_for(not found.direct, found.order, row_vectors(rows), vectors)
    )


def nothing(names: list[str]) -> Description:
    """The empty polyhedron."""
    rows = on_free_variables(names, [Constraint("empty", {}, ONE)])
    return Description(rows, Generators(len(names), ()), {"empty": [0, ONE]})
