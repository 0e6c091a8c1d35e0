"""CVXPY. Its expressions are evaluated here, in exact arithmetic, so no variable is added to the user's."""

from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np
from flint import fmpq

from kcproof.formats.modelling.parts import LibraryParts
from kcproof.formats.modelling.reader import Reader, is_instance
from kcproof.model.errors import InputError
from kcproof.model.linear import Constraint, Disjunction
from kcproof.model.numbers import ONE, ZERO, shorten

_REARRANGING = (
    "index special_index reshape transpose Promote broadcast_to Hstack Vstack Concatenate diag_vec diag_mat "
    "upper_tri nonneg_wrap nonpos_wrap"
)

PARTS = LibraryParts(
    read={
        "boolean integer bounds nonneg nonpos": "the attributes of a variable",
        "pos neg": "as nonneg and nonpos, which is what a solver gets",
        "Inequality Equality NonNeg NonPos Zero": "rows",
        "FiniteSet": "a disjunction for each entry",
        "Minimize Maximize": "the objective",
        "AddExpression NegExpression multiply MulExpression DivExpression Sum cumsum Trace": "arithmetic",
        _REARRANGING: "atoms that move entries",
        "Parameter Constant": "its present value, as for any expression with no variable",
    },
    refused={
        "symmetric diag sparsity PSD NSD hermitian complex imag": "a structured or complex variable",
        "SOC ExpCone PowCone3D PowConeND": "a cone",
        "abs maximum minimum max min norm1 norm_inf sum_largest": "an atom that needs variables of its own",
    },
)

_CONSTANT = -1
_SIDES = {"Inequality": "<", "NonPos": "<", "NonNeg": ">", "Equality": "=", "Zero": "="}


class _Affine:
    """One entry of an expression: coefficients by position, and the constant at `_CONSTANT`."""

    def __init__(self, terms: dict[int, fmpq]) -> None:
        self.terms = terms

    def __add__(self, other: "_Affine") -> "_Affine":
        return _total((self, other))

    def __neg__(self) -> "_Affine":
        return _Affine({j: -value for j, value in self.terms.items()})

    def __mul__(self, other: "_Affine") -> "_Affine":
        factor, rest = (self, other) if self.terms.keys() <= {_CONSTANT} else (other, self)
        scale = factor.number()
        return _Affine({j: scale * value for j, value in rest.terms.items()} if scale else {})

    def __truediv__(self, other: "_Affine") -> "_Affine":
        if not other.number():
            raise InputError("it divides by zero")
        return self * _Affine({_CONSTANT: 1 / other.number()})

    def number(self) -> fmpq:
        if not self.terms.keys() <= {_CONSTANT}:
            raise InputError("a product or a quotient of variables is not linear")
        return self.terms.get(_CONSTANT, ZERO)

    def split(self) -> tuple[list[tuple[int, fmpq]], fmpq]:
        """The terms, and the constant."""
        return sorted(term for term in self.terms.items() if term[0] != _CONSTANT), self.terms.get(
            _CONSTANT, ZERO
        )


def _total(entries: Iterable[_Affine]) -> _Affine:
    terms: dict[int, fmpq] = {}
    for entry in entries:
        for j, value in entry.terms.items():
            terms[j] = terms.get(j, ZERO) + value
    return _Affine(terms)


def _array(entries: Iterable[_Affine], shape: tuple[int, ...]) -> Any:
    return np.fromiter(entries, dtype=object).reshape(shape)


class Cvxpy(Reader):
    """Reads a `Problem`. An entry of a variable is called `name[i,j]`, with indices from 0."""

    library = "CVXPY"
    parts = PARTS

    def read(self) -> None:
        problem = self.model
        self._arrays: dict[int, Any] = {}
        for variable in sorted(problem.variables(), key=lambda v: v.id):  # as they were made
            self._declare(variable)
        for i, constraint in enumerate(problem.constraints, 1):
            name = getattr(constraint, "label", None) or f"c{i}"
            try:
                if type(constraint).__name__ == "FiniteSet":
                    self._add_finite_set(name, constraint)
                else:
                    self.add_rows(self._rows_of(name, constraint))
            except InputError as error:
                raise InputError(f"{name!r}: " + error.message) from None
        sense = type(problem.objective).__name__
        self.admit(sense)
        costs, constant = self._entries(problem.objective.expr).item().split()
        self.set_objective(costs, constant, sense == "Maximize")

    def _declare(self, variable: Any) -> None:
        name, shape = variable.name(), variable.shape
        marks = {
            mark for mark, value in variable.attributes.items() if value is not None and value is not False
        }
        for mark in sorted(marks):
            self.admit(mark, name)
        lower, upper = (self._limits(side, shape) for side in variable.bounds or (None, None))
        kinds = np.full(variable.size, "C")
        for indices, kind in ((variable.integer_idx, "I"), (variable.boolean_idx, "B")):
            if len(indices):
                kinds[np.ravel_multi_index(indices, shape or (1,))] = kind
        entries = []
        for own, low, high, kind in zip(_names(name, shape), lower, upper, kinds.tolist()):
            if marks & {"nonneg", "pos"}:
                low = ZERO if low is None else max(low, ZERO)
            if marks & {"nonpos", "neg"}:
                high = ZERO if high is None else min(high, ZERO)
            entries.append(_Affine({self.add_variable(own, low, high, kind): ONE}))
        self._arrays[variable.id] = _array(entries, shape)

    def _limits(self, side: Any, shape: tuple[int, ...]) -> list[fmpq | None]:
        if is_instance(side, "cvxpy", "Expression"):
            if not np.isinf(self._value(side)).any():
                return [entry.number() for entry in np.broadcast_to(self._entries(side), shape).flat]
            side = self._value(side)
        values = np.broadcast_to(np.inf if side is None else side, shape).ravel().tolist()
        return [None if abs(value) == np.inf else self.floats.exact(value) for value in values]

    def _rows_of(self, name: str, constraint: Any) -> list[Constraint]:
        kind = type(constraint).__name__
        if kind not in _SIDES:
            self.admit(kind)
            raise InputError(f"a {kind} constraint is no linear inequality")
        entries = self._entries(constraint.expr)
        return [
            self.sensed_row(own, terms, _SIDES[kind], 0, constant)
            for own, (terms, constant) in zip(_names(name, entries.shape), map(_Affine.split, entries.flat))
        ]

    def _add_finite_set(self, name: str, constraint: Any) -> None:
        entries, allowed = map(self._entries, constraint.args)
        values = sorted({value.number() for value in allowed.flat})
        for own, (terms, constant) in zip(_names(name, entries.shape), map(_Affine.split, entries.flat)):
            self.add_logic(Disjunction(own, tuple((self.row("", terms, v, v, constant),) for v in values)))

    def _value(self, node: Any) -> Any:
        value = node.value
        if value is None:
            raise InputError(f"{shorten(str(node), 60)} has no value")
        return value.toarray() if hasattr(value, "toarray") else np.asarray(value)

    def _entries(self, node: Any) -> Any:
        """The array of an expression's entries, in its shape."""
        kind = type(node).__name__
        if is_instance(node, "cvxpy", "Variable"):
            if node.id not in self._arrays:
                raise InputError(f"the variable {node.name()} is not one of this model's")
            return self._arrays[node.id]
        is_operation = bool(node.args) and any(kind in names.split() for names in PARTS.read)
        if not is_operation and not node.variables():
            values = self._value(node).ravel().tolist()
            return _array((_Affine({_CONSTANT: self.floats.exact(v)}) for v in values), node.shape)
        self.admit(kind)
        if not is_operation:
            raise InputError(f"{shorten(str(node), 60)} is not linear")
        if kind == "MulExpression":
            return self._matrix_product(node)
        return np.asarray(_operate(node, kind, list(map(self._entries, node.args)))).reshape(node.shape)

    def _matrix_product(self, node: Any) -> Any:
        """One factor is constant. Only its nonzeros are visited, since it may be large and sparse."""
        left, right = node.args
        if not 1 <= left.ndim <= 2 or not 1 <= right.ndim <= 2:
            raise InputError("a matrix product is read only for vectors and matrices")
        inner, swap = right.shape[0], bool(left.variables())
        constant, other = (right, left) if swap else (left, right)
        entries = self._entries(other)
        lines = entries.reshape(-1, inner).T if swap else entries.reshape(inner, -1)
        sums: list[list[list[_Affine]]] = [[[] for _ in lines[0]] for _ in range(constant.size // inner)]
        for i, j, factor in self._nonzeros(constant, (inner, -1) if swap else (-1, inner)):
            for terms, entry in zip(sums[j if swap else i], lines[i if swap else j]):
                terms.append(factor * entry)
        product = _array((_total(terms) for line in sums for terms in line), (len(sums), -1))
        return (product.T if swap else product).reshape(node.shape)

    def _nonzeros(self, node: Any, shape: tuple[int, int]) -> list[tuple[int, int, _Affine]]:
        if node.args or node.variables():
            return [(i, j, entry) for (i, j), entry in np.ndenumerate(self._entries(node).reshape(shape))]
        from scipy.sparse import coo_array, issparse

        matrix = coo_array((node.value if issparse(node.value) else self._value(node)).reshape(shape))
        factors = (_Affine({_CONSTANT: self.floats.exact(value)}) for value in matrix.data.tolist())
        return list(zip(matrix.row.tolist(), matrix.col.tolist(), factors))

    def members(self, group: Any) -> Iterable[Any] | None:
        if is_instance(group, "cvxpy", "Constraint"):
            return self._rows_of(getattr(group, "label", None) or "", group)
        if not is_instance(group, "cvxpy", "Expression"):
            return super().members(group)
        if any(variable.id not in self._arrays for variable in group.variables()):
            return None
        entries = [entry.split() for entry in self._entries(group).flat]
        if any(constant or [value for _, value in terms] != [ONE] for terms, constant in entries):
            return None
        return [self.variables[terms[0][0]] for terms, _ in entries]


def _operate(node: Any, kind: str, arguments: list[Any]) -> Any:
    first = arguments[0]
    if kind == "AddExpression":
        return _sum_along(np.stack(np.broadcast_arrays(*arguments)), (0,))
    if kind in ("multiply", "DivExpression"):
        return reduce(np.multiply if kind == "multiply" else np.divide, arguments)
    if kind == "NegExpression":
        return -first
    if kind == "Sum":
        return _sum_along(first, tuple(range(first.ndim) if node.axis is None else np.atleast_1d(node.axis)))
    if kind == "cumsum":
        return np.cumsum(first, axis=node.axis)
    if kind == "Trace":
        return _total(first.diagonal())
    return _rearranged(node, arguments)


def _sum_along(entries: Any, axes: tuple[int, ...]) -> Any:
    moved = np.moveaxis(entries, axes, range(len(axes)))
    shape = moved.shape[len(axes) :]
    return _array(map(_total, moved.reshape(-1, int(np.prod(shape))).T), shape)


def _rearranged(node: Any, arguments: list[Any]) -> Any:
    """The atom itself is applied to the numbers of the entries, from 1. Where it puts a 0, the entry is 0."""
    entries, numbers = [_Affine({})], []
    for argument in arguments:
        numbers.append(np.arange(len(entries), len(entries) + argument.size).reshape(argument.shape))
        entries.extend(argument.flat)
    moved = node.numeric(numbers)
    moved = moved.toarray() if hasattr(moved, "toarray") else np.asarray(moved)
    return _array((entries[int(number)] for number in moved.flat), node.shape)


def _names(name: str, shape: tuple[int, ...]) -> list[str]:
    return [f"{name}[{','.join(map(str, key))}]" if key and name else name for key in np.ndindex(shape)]
