"""Reading the messages that lrs, redund and cddlib print around a polyhedron."""

import re

from kcproof.formats.model_file import Remarks
from kcproof.formats.text import Text

_BANNER = re.compile(r"\*(lrs|redund|fel|minrep|mplrs)\w*:lrslib")
_TRACE = re.compile(r"[VF]#[0-9]+ .*B#[0-9]|slack ineq:")
_ROW_LIST = re.compile(r"\*.*redundant row.*found|\*.*hidden linearit")
_INCOMPLETE = re.compile(
    r"\*(Complete enumeration may not have been produced|Tree truncated|Maximum number of output lines|"
    r"(Lower|Upper) bound on objective function|maxcobases|mindepth|restart)"
)
_TOTALS = re.compile(r"^\*Totals: (?:vertices|facets)=([0-9]{1,15})(?: rays=([0-9]{1,15}))?", re.MULTILINE)


def result_lines(text: Text, remarks: Remarks) -> list[tuple[int, str]]:
    """The numbered lines of a file, without abandoned starts, traces and lists of row numbers.

    When its integers overflow, lrs prints its banner again and starts over.
    """
    kept: list[tuple[int, str]] = []
    restart, begun, ended, listing = None, False, False, False
    for number, line in enumerate(text.lines, 1):
        word = line.strip()
        if word in ("No feasible solution", "*No feasible solution") and _BANNER.search(text.content):
            raise text.error("lrs found the polyhedron empty, and listed nothing", number)
        if word[:1] == "*":
            listing = _ROW_LIST.match(word) is not None
            if begun and not ended and _BANNER.match(word):
                restart = len(kept)
            if warning := _INCOMPLETE.match(word):
                remarks.add(f"lrs says '{warning[1]}', so this list may lack some rows.", number)
        elif word == "begin":
            kept, restart, begun = kept[restart or 0 :], None, True
        elif word == "end":
            ended = True
        elif ended and word == "Vertex incidence":
            break  # cddexec goes on to incidences and adjacencies
        elif _TRACE.match(word) or (listing and ended and re.fullmatch(r"[0-9 ]*", word)):
            continue
        kept.append((number, line))
    return kept


def check_totals(text: Text, listed: int, remarks: Remarks) -> None:
    """Compare the length of the list with the count that lrs gives after it."""
    totals = _TOTALS.search(text.content)
    if not totals or listed >= sum(map(int, totals.groups("0"))):
        return
    line = text.content.count("\n", 0, totals.start()) + 1
    if not listed:
        raise text.error("lrs has counted rows but listed none; run it without `countonly`", line)
    remarks.add("lrs counts more rows than the file lists.", line)
