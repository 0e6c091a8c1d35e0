"""A proof as the certificate holds it: with plain names, and without what nothing cites."""

from collections.abc import Iterator, Sequence

from kcproof.claims.sizes.expressions import key_of, plain_name, rewritten, substitute, with_plain_names
from kcproof.claims.sizes.setting import Setting
from kcproof.claims.sizes.sides import PRIME
from kcproof.claims.sizes.writing import Step, by_set_names
from kcproof.formats.mathprog.syntax import Tree, names_in, subscript_names


def proof_tree(setting: Setting, steps: Sequence[Step]) -> Tree:
    """One entry of the claim's `proofs`."""
    kept: list[Step] = []
    needed: set[str] = set()
    for step in reversed(steps):
        if step.part.reference or step.name in needed:
            kept.insert(0, step)
            needed.update(each["step"] for each in _objects(step.cases) if "step" in each)
    definitions = list({key_of(each): each for step in kept for each in step.definitions}.values())
    cited = names_in([step.cases for step in kept])
    definitions[:0] = [
        each["subset"]
        for name, each in setting.vocabulary.declared.items()
        if "subset" in each and name in cited
    ]
    naming = _Naming(setting, definitions)
    proof = {
        "define": [naming.plain(each) for each in definitions],
        "map": [naming.line(each) for each in setting.side.outer if "map" in each],
        "steps": [naming.step(step) for step in kept],
    }
    numbers = {step.name: number for number, step in enumerate(kept)}
    for each in _objects(proof):
        if "step" in each:
            each["step"] = numbers[each["step"]]
        for key in each.keys() & {"least", "attained", "name"}:
            each[key] = naming.defined[each[key]]
        if "names" in each:
            each["names"] = [naming.defined[name] for name in each["names"]]
    return {key: part for key, part in proof.items() if part or key == "steps"}


def _objects(tree: Tree) -> Iterator[dict[str, Tree]]:
    if isinstance(tree, dict):
        yield tree
    if isinstance(tree, dict | list):
        for part in tree.values() if isinstance(tree, dict) else tree:
            yield from _objects(part)


class _Naming:
    """Replaces the names that only the search knows."""

    def __init__(self, setting: Setting, definitions: list[Tree]) -> None:
        self.vocabulary = setting.vocabulary
        everything = [*setting.side.inner, *setting.side.outer]
        self.taken = frozenset(each["name"].removesuffix(PRIME) for each in everything if "name" in each)
        self.defined: dict[str, str] = {}
        for name in (name for each in definitions for name in each.get("names") or [each["name"]]):
            self.defined[name] = plain_name(name, self.taken)
            self.taken |= {self.defined[name]}

    def plain(self, tree: Tree, free: Sequence[tuple[str, str]] = ()) -> Tree:
        """A tree in the author's names. `free` pairs each index that it does not bind with its plain name."""
        meant = rewritten(substitute(tree, self.vocabulary.meanings), self._unprimed)
        values = {old: ["index", new] for old, new in free}
        return with_plain_names(meant, values, self.taken | {new for _, new in free})

    def _unprimed(self, tree: Tree) -> Tree:
        if tree[0] in ("set", "param", "var") and tree[1].endswith(PRIME):
            return rewritten(self.vocabulary.definition(tree), self._unprimed)
        if tree[0] == "param" and tree[1] in self.vocabulary.indices and tree[1] not in self.defined:
            return ["index", tree[1]]  # the number of a subset, in a goal
        if tree[0] == "param" and tree[1] in self.defined:
            return ["param", self.defined[tree[1]], *tree[2:]]
        return by_set_names(tree, self.vocabulary)

    def _free(self, indices: Sequence[str]) -> list[tuple[str, str]]:
        pairs: list[tuple[str, str]] = []
        for name in indices:
            pairs.append((name, plain_name(name, self.taken | {new for _, new in pairs})))
        return pairs

    def step(self, step: Step) -> Tree:
        part = step.part
        if part.reference is None:
            head = {"over": part.domain} if part.indices else {}
            return self.plain({"lemma": part.comparison, **head, "cases": step.cases})
        free = self._free([subscript[1] for subscript in part.subscripts])
        return {
            "goal": part.reference,
            "indices": [new for _, new in free],
            "cases": self.plain(step.cases, free),
        }

    def line(self, variable: Tree) -> Tree:
        names = subscript_names(variable["map"], self.vocabulary.declared)
        free = self._free([name or f"i#{k}" for k, name in enumerate(names)])
        value = self.plain(variable["is"], free)
        return {"var": variable["name"].removesuffix(PRIME), "indices": [new for _, new in free], "is": value}
