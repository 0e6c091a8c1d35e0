"""Public docstrings are in numpy style. What many of them would repeat is written once, here."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import TypeVar

from kcproof.model.options import OPTIONS

Function = TypeVar("Function", bound=Callable[..., object])

_MODEL = "The path of a model's file, a `LinearProgram`, or the model of a library such as Pyomo."
_PARAMETERS = {name: option.help for name, option in OPTIONS.items()} | {
    "model": _MODEL,
    "program": _MODEL,
    "formulation": _MODEL,
    "a": f"The formulation A. {_MODEL} It may also be a list of points.",
    "b": "The formulation B, given like A.",
    "cut": "Inequalities as text, such as '2 x1 + x2 <= 3'; or a file or a model whose rows are the claim.",
    "parameters": "Let the mutable `Param`s of a Pyomo model stand for any values: True for all, or a list.",
    "progress": "A function that is called from time to time with the work done and the work in all.",
    "certificate": "A certificate's file, its bytes, a `Certificate`, or a result that holds one.",
    "folder": "The folder to write to. It is created if it does not exist.",
    "instance": "A `Knapsack` or a `Facility`, or the path of a file that holds one.",
    "eps": "ε in [0, 1), as an exact number such as '1/2'. The covers are weakened by the factor 2/(2 + ε).",
    "protocol": "`banded`; `paper`, which is Lemma 4 as published; or `uncapacitated`, for Σ x_i ≥ 1.",
    "plan": "How circuits are built: `bits`, `items` or `majority`. By default items for small n, else bits.",
    "level": "How much the certificate spells out: `explicit`, `gates` or `schema`. By default it is the "
    "most concrete level that takes seconds.",
    "separation": "`pseudo` tests one set A for a violated cover inequality, and `exact` tests all of them.",
    "max_cuts": "Stop Algorithm 1 after this many cuts.",
    "facility": "Whether to draw facility location instances, and not knapsacks.",
    "cases": "How many random instances to try.",
    "seed": "The same seed gives the same cases.",
    "max_items": "The largest number of items.",
    "max_size": "The largest size of an item. By default, sizes reach 2⁶⁴.",
}
_INPUT_ERROR = (
    "InputError\n    If an argument or a file is not valid. The message names the place and the cause."
)
_REJECTED_ERROR = "RejectedError\n    If the checker rejects the certificate."


def sections(docstring: str) -> dict[str, str]:
    """The text under each heading of a numpy-style docstring. The text before the first has the key ''."""
    parts = re.split(r"\n\n(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(docstring))
    return dict(zip(["", *parts[1::2]], parts[::2]))


def entries(section: str) -> dict[str, str]:
    """Each entry of a section such as Parameters, under every name that its first line lists."""
    found = re.findall(r"^(\S[^:\n]*)(.*(?:\n .*)*)", section, re.MULTILINE)
    return {name.strip("* "): names + rest for names, rest in found for name in names.split(",")}


def documented(function: Function) -> Function:
    """Complete a public function's docstring with what it does not say itself.

    That is each shared parameter, the summary of the class that it returns, and the common errors.
    """
    found, signature = sections(function.__doc__ or ""), inspect.signature(function)
    own = entries(found.get("Parameters", ""))
    shared = {
        name: f"{name}\n{textwrap.indent(textwrap.fill(_PARAMETERS[name], 100), '    ')}"
        for name in signature.parameters.keys() & _PARAMETERS.keys()
    }
    listed = (own.get(name) or shared.get(name) for name in signature.parameters)
    found["Parameters"] = "\n".join(dict.fromkeys(filter(None, listed)))
    result = signature.return_annotation
    if "Returns" not in found and getattr(result, "__module__", "").startswith("kcproof."):
        found["Returns"] = f"{result.__name__}\n    {(result.__doc__ or '').partition(chr(10))[0]}"
    if "SearchStrategy" in str(result):
        found.setdefault("Returns", "SearchStrategy\n    For Hypothesis's `given`.")
    errors = [_INPUT_ERROR] * ("InputError" not in found.get("Raises", ""))
    errors += [_REJECTED_ERROR] * (next(iter(signature.parameters), "") == "certificate")
    found["Raises"] = "\n".join(filter(None, [*errors, found.get("Raises")]))
    order = dict.fromkeys(["Parameters", "Returns", "Raises", *found])
    headed = (f"{title}\n{'-' * len(title)}\n{found[title]}" for title in order if title and found.get(title))
    function.__doc__ = "\n\n".join([found[""], *headed])
    return function
