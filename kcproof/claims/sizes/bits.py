"""MathProg numbers the subsets of 1..n from 0 to 2^n - 1, and reads their members from the bits."""

from kcproof.claims.sizes.vocabulary import Vocabulary
from kcproof.formats.mathprog.syntax import Tree

SUBSETS = "subsets"
"""The sort of those numbers."""


def bits_of(end: Tree, vocabulary: Vocabulary) -> Tree | None:
    """n, if the end of a range is 2^n - 1."""
    match _defined(end, vocabulary):
        case ["+", power, "-1" | ["neg", "1"]]:
            match _defined(power, vocabulary):
                case ["^", "2", bits]:
                    return bits
    return None


def bit_read(tree: Tree) -> tuple[Tree, Tree] | None:
    """(k, b), if a value is bit b of k."""
    match tree:
        case ["mod", ["div", number, ["^", "2", bit]] | ["floor", ["/", number, ["^", "2", bit]]], "2"]:
            return number, bit
    return None


def _defined(tree: Tree, vocabulary: Vocabulary) -> Tree:
    return (vocabulary.definition(tree) or tree) if tree[0] == "param" else tree
