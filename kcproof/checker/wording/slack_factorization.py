"""The factorization of an audit's slack matrix is worded like that of any matrix."""

from .matrix_factorization import findings

__all__ = ["findings"]
