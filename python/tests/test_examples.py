"""The examples in docstrings, in the manual and in the notebook."""

import doctest
import importlib
import pkgutil

import nbclient
import nbformat

import gwalk_trees as gw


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
