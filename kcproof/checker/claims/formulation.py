"""A derived LP contains every solution of an instance, and implies its weakened covers or is its hull."""

from dataclasses import dataclass
from fractions import Fraction

from ..context import Context
from ..digests import Digest, Instance
from ..reading import Node
from ..rules.derivation import Derivation, Hull, read_derivation
from ..rules.extension import FIELDS, Block, Extension, read_extension
from ..rules.walk import read_walks
from ..subjects.facility import Facility
from ..subjects.knapsack import Knapsack, read_alpha
from ..subjects.program import Program, Row
from ..vectors import ONE, ZERO, nonzeros


@dataclass(frozen=True)
class Formulated:
    """`extension` is the plain relaxation with the rows of `derivation`, which has the strength `alpha`."""

    derivation: Derivation
    alpha: Fraction
    extension: Extension
    about: tuple[Digest, ...]


def verify(claim: Node, instance: Knapsack, context: Context) -> Formulated:
    claim.only("kind", "eps", "plain", "walks", "derivation", *FIELDS)
    alpha = read_alpha(claim["eps"])
    derivation = read_derivation(claim["derivation"], instance, alpha, read_walks(claim["walks"]))
    plain = claim["plain"].flag()
    claim["plain"].require(plain or isinstance(derivation, Hull), "only a hull does without the plain rows")

    instance.spend_on_items(100)
    rows = plain_rows(instance) if plain else []
    program = Program(own_variables(instance), rows, nonzeros(instance.costs or []))
    block = Block(derivation, [{j: 1} for j in range(instance.dimension)])
    extension = read_extension(claim, program, [block])
    about = context.about_subject("instance", Instance(instance)), context.about("LP", extension)
    return Formulated(derivation, alpha, extension, about)


def own_variables(instance: Knapsack) -> list[Row]:
    """x1 … xn in [0, 1]; for facilities x1 … xn ≥ 0, then y1 … yn in [0, 1]."""
    n = instance.n
    if not isinstance(instance, Facility):
        return [Row(f"x{i + 1}", {i: ONE}, ZERO, ONE) for i in range(n)]
    served = [Row(f"x{i + 1}", {i: ONE}, ZERO, None) for i in range(n)]
    return served + [Row(f"y{i + 1}", {n + i: ONE}, ZERO, ONE) for i in range(n)]


def plain_rows(instance: Knapsack) -> list[Row]:
    """Σ s_i x_i ≥ D; for facilities, Σ x_i = 1 and D·x_i ≤ s_i y_i."""
    if not isinstance(instance, Facility):
        return [Row("demand", nonzeros(instance.sizes), instance.demand, None)]
    rows = [Row("demand", dict.fromkeys(range(instance.n), ONE), ONE, ONE)]
    for i, size in enumerate(instance.sizes):
        opened = {instance.n + i: size} if size else {}
        rows.append(Row("capacity", {i: -instance.demand} | opened, ZERO, None))
    return rows
