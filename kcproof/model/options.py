"""The options that claims share. Each has one name and one meaning, as a keyword and as a flag.

This module imports nothing heavy, because `kcproof --help` reads it.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Option:
    """A shared option. Its key in `OPTIONS` is its keyword, such as `time_limit` for `--time-limit`.

    `help` is used by `--help` and in docstrings. An option with no `metavar` and no `choices` is a switch. If
    `for_reader`, it says how a model file is read, and in Python it is a keyword of `read_model`. If
    `names_input`, its value is the path of an input file, which no output may overwrite.
    """

    help: str
    metavar: str | None = None
    parse: type = str
    default: object = None
    choices: tuple[str, ...] = ()
    repeatable: bool = False
    short_flag: str | None = None
    for_reader: bool = False
    names_input: bool = False


OPTIONS = {
    "keep": Option(
        "The variables that the claim is about, or that a printed point shows. Give names (a,b,c or x1..x4), "
        "a pattern ('x*') or positions (17-20).",
        "LIST",
    ),
    "keep_b": Option("B's own names for the kept variables, in the same order.", "LIST"),
    "mark": Option("Count these variables as integer too: a list such as 'y*', or '*'.", "LIST"),
    "integer": Option("Ask about the integer points, and not about the relaxation."),
    "objective": Option("Count the value of each model's objective as one more kept variable."),
    "scale": Option("The optimum of B is this positive number times that of A. The default is 1.", "S"),
    "shift": Option("The optimum of B is that of A, once scaled, plus this. The default is 0.", "T"),
    "model": Option("The model that the proof is about.", "FILE", names_input=True),
    "costs": Option(
        "Inequalities that the costs must meet, in the variables' names, such as 'x1 <= x2 + x3'.",
        "FILE",
        names_input=True,
    ),
    "at_most": Option("Prove or refute that the gap is at most this number, such as 3/2.", "RATIO"),
    "map": Option(
        "A file that gives variables of B in terms of those of A, in lines such as g = f1 + f2.",
        "FILE",
        names_input=True,
    ),
    "rows": Option(
        "The rows that are the claim, by name or by a pattern such as 'claim*'. The others are the model.",
        "LIST",
    ),
    "assume": Option(
        "One more assumption on the data, such as 'M >= sum{t in T} d[t]'. May be repeated.",
        "TEXT",
        repeatable=True,
    ),
    "data": Option(
        "Data for a MathProg model. May be repeated.",
        "FILE",
        repeatable=True,
        for_reader=True,
        names_input=True,
    ),
    "size": Option(
        "Fix the size of a MathProg model's set, or an integer parameter. May be repeated.",
        "NAME=N",
        repeatable=True,
        for_reader=True,
    ),
    "rationalize": Option("Read decimals such as 0.333333 as the fractions they round."),
    "time_limit": Option(
        "After this many seconds, stop as undecided and say what is proved so far.", "SECONDS", float
    ),
    "jobs": Option("The number of processes that share the work.", "N", int, 1, short_flag="-j"),
    "scheduler": Option("Run on the Dask cluster that has its scheduler at this address.", "ADDRESS"),
    "format": Option("The format of the model's file, if it is not recognised.", "NAME", for_reader=True),
    "sense": Option(
        "Minimise or maximise the costs as written, whatever the file says.",
        choices=("min", "max"),
        for_reader=True,
    ),
    "names": Option(
        "Whether a word such as ship_A-B in an .lp file is one name or a difference.",
        choices=("whole", "split"),
        for_reader=True,
    ),
}


def flag_of(keyword: str) -> str:
    """The flag of an option: `--time-limit` for `time_limit`."""
    return "--" + keyword.replace("_", "-")
