"""The names under which variables and rows are written. One is changed only if some reader needs that."""

import re
from collections.abc import Iterable

MAX_LENGTH = 250

_LP_LETTERS = r"""A-Za-z_!"#$%&?@`'{}|~"""
_LP_FOREIGN = re.compile(rf"[^{_LP_LETTERS}0-9.,;()]")
_LP_START = re.compile(rf"[{_LP_LETTERS}]")
_LP_PLAIN = re.compile(r"[A-Za-z_](?:[A-Za-z0-9_.]++|\([A-Za-z0-9_.,]*\))*+")
_LP_RESERVED = re.compile(  # HiGHS 1.11 takes any word that starts with inf or nan for a number
    r"(min|max)(imi[sz]e|imum)?|s\.t\.?|st\.?|subject|such|bounds?|gen(erals?|cons)?|g\.c\.|int(egers?)?|"
    r"bin(ary|aries)?|semis?|sos[12]?|pwl(obj)?|scenario|lazy|user|end|free|inf.*|nan.*",
    re.IGNORECASE,
)
_MPS_RESERVED = re.compile(r"(?i:name|objsense?|[qc]section|qcmatrix|'marker'|intorg|intend)|BND|\*|\$.*")
_ROW_RESERVED = re.compile(r"obj|RHS|RNG|['*].*")
_DEFAULT = re.compile(r"_[cv][0-9]+")


def written_names(names: Iterable[str], format: str) -> list[str]:
    """What `write_model` calls the variables `names` in a file of the format lp, mps or ine.

    >>> written_names(["x[1]", "inflow", "x[1]", ""], "lp"), written_names(["x[1]", "a b"], "mps")
    (['x(1)', '_inflow', '_v3', '_v4'], ['x[1]', 'a_b'])
    """
    if format == "ine":
        return [f"x{j}" for j, _ in enumerate(names, 1)]
    return list(map(NameChooser(format).next, names))


def is_plain_lp_name(name: str) -> bool:
    """Whether every reader of LP files takes this word for one name, such as `x_1` or `flow(a,b)`."""
    return _LP_PLAIN.fullmatch(name) is not None and _LP_RESERVED.fullmatch(name) is None


class NameChooser:
    """Gives each variable, or each row, a name of its own. Only those that may clash are remembered.

    With `distinct`, the caller promises that no name is wanted twice, and none is remembered.
    """

    def __init__(self, format: str, *, rows: bool = False, distinct: bool = False) -> None:
        self.format, self.rows, self.distinct = format, rows, distinct
        self.count = 0
        self.taken: set[str] = set()
        self.changed: tuple[str, str] | None = None

    def next(self, wanted: str) -> str:
        """The name of the next one. Without a wish it is `_v7` or `_c7`, by its position."""
        self.count += 1
        default = f"_{'c' if self.rows else 'v'}{self.count}"
        if not wanted or wanted == default:
            return default
        name = _for_lp(wanted) if self.format == "lp" else _for_mps(wanted)
        if _DEFAULT.fullmatch(name) or (self.rows and _ROW_RESERVED.fullmatch(name)):
            name = f"_{name}"
        if name in self.taken or len(name.encode()) > MAX_LENGTH or (self.distinct and name != wanted):
            name = default
        elif not self.distinct:
            self.taken.add(name)
        if name != wanted:
            self.changed = self.changed or (wanted, name)
        return name


def _for_lp(name: str) -> str:
    if _LP_FOREIGN.search(name):
        name = _LP_FOREIGN.sub("_", name.replace("[", "(").replace("]", ")"))
    if name.count("(") != name.count(")"):
        name = re.sub(r"[()]", "_", name)
    if name.endswith(";"):  # as lp_solve ends a row
        name = f"{name[:-1]}_"
    return name if _LP_START.match(name) and not _LP_RESERVED.fullmatch(name) else f"_{name}"


def _for_mps(name: str) -> str:
    if " " in name or not name.isprintable():
        name = "".join(letter if letter.isprintable() and letter != " " else "_" for letter in name)
    return f"_{name}" if _MPS_RESERVED.fullmatch(name) else name
