"""The examples in docstrings, in the manual and in the notebook."""

import doctest
import importlib
import inspect
import pkgutil
import re
import typing

import nbclient
import nbformat

import gwalk_trees as gw
from gwalk_trees._figure import StyleKeywords


def test_the_docstrings_examples_hold():
    names = [module.name for module in pkgutil.iter_modules(gw.__path__, "gwalk_trees.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["gwalk_trees", *names]]
    assert sum(result.attempted for result in results) > 30
    assert sum(result.failed for result in results) == 0


def test_the_manuals_examples_hold(root):
    result = doctest.testfile(str(root / "docs/python.md"), module_relative=False)
    assert result.attempted > 5
    assert result.failed == 0


def test_the_notebook_runs_and_shows_its_figures(root):
    notebook = nbformat.read(root / "examples/lemma1.ipynb", as_version=4)
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) == 2


def test_each_function_describes_all_its_parameters():
    functions = [value for value in map(vars(gw).get, gw.__all__) if inspect.isfunction(value)]
    assert len(functions) > 12
    for function in functions:
        hints = typing.get_type_hints(function)
        names = hints.keys() - {"return", "keywords"}
        for keywords in typing.get_args(hints.get("keywords")):
            names |= keywords.__optional_keys__
        if function is not gw.plot:
            names -= StyleKeywords.__optional_keys__
        heads = re.findall(r"^(\S.*) : ", function.__doc__, re.MULTILINE)
        assert names <= set(re.findall(r"\w+", " ".join(heads))), function
        assert len(str(inspect.signature(function))) < 450
        assert "Examples\n--------\n>>> " in function.__doc__
    for kind in [gw.Tree, gw.Law, gw.Figure]:
        for _, method in inspect.getmembers(kind, inspect.isroutine):
            if inspect.isfunction(method) or inspect.ismethod(method):
                typing.get_type_hints(method)
