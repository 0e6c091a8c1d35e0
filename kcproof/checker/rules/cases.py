"""A tree of cases about polynomials. In each leaf the facts contradict each other, or the goal is reached.

Why it is sound: take any values of the symbols at which the first facts hold. At each branching, the facts of
some case hold too. So we reach a leaf whose facts are true. It is no contradiction, so it has the goal.
"""

from collections.abc import Callable, Mapping

from ..budget import spend
from ..families.polynomials import constant, product, total
from ..reading import Node
from .facts import ONE, Disjunction, Known, Sign, Table, all_of, either

Case = list[Disjunction]  # the facts that a case adds
Leaf = Callable[[Node, Table, Known], None]  # rejects the step unless the goal follows from what is known


def require_tree(node: Node, table: Table, known: Known, goal: Mapping[str, Leaf]) -> None:
    """Reject unless the steps, in depth-first order, close every case. `goal` has its kinds of leaf."""
    leaves = {"sum": require_contradiction, **goal}
    pending: list[tuple[int, Case]] = [(known.count, [])]
    for step in node.items():
        spend(16)
        step.require(bool(pending), "every case is closed already")
        count, case = pending.pop()
        known.forget_after(count)
        for fact in case:
            known.add(fact)
        kind = step["step"].choice(*leaves, *BRANCHINGS)
        if kind in leaves:
            leaves[kind](step, table, known)
        else:
            opened = BRANCHINGS[kind](step.only("step", "on")["on"], table, known)
            pending += [(known.count, each) for each in reversed(opened)]
    node.require(not pending, "a case is left open")


def require_contradiction(step: Node, table: Table, known: Known) -> None:
    """Reject unless products of facts, one of them positive, and multiples of equations sum to zero."""
    step.only("step", "products", "equations")
    summands, some_positive = [], False
    for term in step["products"].items():
        weight, listed = term.items(2)
        weight.require(weight.number() > 0, "a weight must be positive")
        factors = [table.polynomial(entry) for entry in listed.items()]
        listed.require(all(known.has(Sign(each)) for each in factors), "a factor is not known to be ≥ 0")
        some_positive = some_positive or all(map(known.is_positive, factors))
        summands.append(product([constant(weight.number()), *factors]))
    step["products"].require(some_positive, "no product has only factors that are known to be positive")
    for term in step["equations"].items():
        multiplier, equation = map(table.polynomial, term.items(2))
        term.require(known.is_zero(equation), "the second polynomial is not known to be 0")
        summands.append(multiplier * equation)
    step.require(not total(summands), "the sum is not identically 0")


def sign_cases(node: Node, table: Table, known: Known) -> list[Case]:
    """Two cases: the sign fails, or it holds."""
    sign = table.sign(node)
    return [[all_of(sign.negation)], [all_of(sign)]]


def split_cases(node: Node, table: Table, known: Known) -> list[Case]:
    """Two cases: an integer form is at most 0, or at least 1."""
    form = table.polynomial(node)
    node.require(known.is_whole(form), "expected integer coefficients, on symbols that are whole")
    return [[all_of(Sign(-form))], [all_of(Sign(form - ONE))]]


def alternative_cases(node: Node, table: Table, known: Known) -> list[Case]:
    """One case for each alternative of a known disjunction."""
    alternatives = table.alternatives(node)
    node.require(known.holds(either(*alternatives)), "this disjunction is not known")
    return [[all_of(*signs)] for signs in alternatives]


def lemma_cases(node: Node, table: Table, known: Known) -> list[Case]:
    """Two cases: the disjunction fails, because a sign of each alternative does; or it holds."""
    alternatives = table.alternatives(node)
    failures = [either(*([sign.negation] for sign in signs)) for signs in alternatives]
    return [failures, [either(*alternatives)]]


BRANCHINGS = {"sign": sign_cases, "split": split_cases, "either": alternative_cases, "lemma": lemma_cases}
