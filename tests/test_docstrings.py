"""Every public name has a numpy-style docstring that is complete, with an example in public names."""

import ast
import builtins
import doctest
import inspect

import pytest

import kcproof
import kcproof.testing
from kcproof.model.docstrings import documented, entries, sections

PUBLIC = {name: getattr(module, name) for module in (kcproof, kcproof.testing) for name in module.__all__}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
CLASSES = [
    name for name, value in PUBLIC.items() if inspect.isclass(value) and not issubclass(value, Exception)
]


def described(section):
    return {name for name, entry in entries(section).items() if "\n    " in entry}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_documents_its_parameters_its_result_and_its_errors(name):
    found, signature = sections(PUBLIC[name].__doc__), inspect.signature(PUBLIC[name])
    assert described(found.get("Parameters", "")) == set(signature.parameters), "is it `@documented`?"
    assert signature.return_annotation is None or described(found["Returns"])
    assert described(found["Raises"]) and ("Examples" in found or "See Also" in found)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_documents_its_parameters_or_as_a_result_its_attributes(name):
    kind = PUBLIC[name]
    found = sections(kind.__doc__)
    if "Attributes" in found:
        assert described(found["Attributes"]) <= {*dir(kind), *kind.__dataclass_fields__}
    else:
        assert described(found.get("Parameters", "")) == set(inspect.signature(kind).parameters)


@pytest.mark.parametrize("name", CLASSES)
def test_a_method_names_each_of_its_parameters(name):
    for member, method in inspect.getmembers(PUBLIC[name], callable):
        if inspect.isroutine(method) and not member.startswith("_"):
            words = inspect.getdoc(method)
            named = {*entries(sections(words).get("Parameters", "")), *words.split("`")[1::2], "self"}
            assert set(inspect.signature(method).parameters) <= named, member


@pytest.mark.parametrize("name", [*FUNCTIONS, *CLASSES])
def test_an_example_imports_all_that_it_uses_from_the_public_api(name):
    examples = doctest.DocTestParser().get_examples(PUBLIC[name].__doc__)
    nodes = list(ast.walk(ast.parse("".join(example.source for example in examples))))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {module for module in modules if module.startswith("kcproof.")} <= {"kcproof.testing"}
    names = [node for node in nodes if isinstance(node, ast.Name)]
    bound = {node.id for node in names if isinstance(node.ctx, ast.Store)} | set(dir(builtins))
    bound |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    bound |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    assert {node.id for node in names} <= bound


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name.startswith(("write_", "export_"))])
def test_an_example_that_writes_a_file_runs_in_an_empty_folder(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    source = PUBLIC[name].__doc__.replace("# doctest: +SKIP", "")
    test = doctest.DocTestParser().get_doctest(source, {}, name, None, 0)
    assert doctest.DocTestRunner().run(test).failed == 0 and list(tmp_path.iterdir())


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_type_of_a_result_is_exported(name):
    result = inspect.signature(PUBLIC[name]).return_annotation
    if inspect.isclass(result) and result.__module__.startswith("kcproof."):
        assert PUBLIC.get(result.__name__) is result


def test_a_docstring_keeps_its_own_words_and_gains_the_shared_ones():
    @documented
    def function(model, keep, unknown, time_limit) -> kcproof.Witness:
        """Summary.

        Parameters
        ----------
        keep
            Its own.
        """

    found = sections(function.__doc__)
    assert list(entries(found["Parameters"])) == ["model", "keep", "time_limit"]
    assert "Its own." in found["Parameters"] and found["Returns"].startswith("Witness\n    A point")
