import io
import os
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gwalk_trees as gw


def sweep(**changes):
    return gw.sweep(**{"law": "catalan", "n": 100, "budget": 5, **changes})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sweep(law="catalna"), "catalna"),
        (lambda: sweep(law=[1, -1, 1]), "weight"),
        (lambda: sweep(law=[1, float("nan")]), "finite"),
        (lambda: sweep(law=3), "a law is"),
        (lambda: sweep(law=None), "either a law"),
        (lambda: sweep(n=None), "give n"),
        (lambda: sweep(n=10.5), "whole number"),
        (lambda: sweep(n=True), "whole number"),
        (lambda: sweep(n=-1), "negative"),
        (lambda: sweep(n=1e16), "at most"),
        (lambda: sweep(n=10**400), "2**64"),
        (lambda: sweep(budget=None), "budget"),
        (lambda: sweep(budget=0), "at least 1"),
        (lambda: sweep(budget=range(1, 10**15)), "at most 10000"),
        (lambda: sweep(seed=1e19), "give an int"),
        (lambda: sweep(replicates=0), "replicates"),
        (lambda: sweep(replicates=1e9), "rows"),
        (lambda: sweep(rule="mts"), "mplrs"),
        (lambda: sweep(threads=10**6), "threads"),
        (lambda: sweep(stream=2), "stream"),
        (lambda: sweep(shard=(0, 2)), "checkpoint"),
        (lambda: sweep(shard=(2, 2), seed=1, checkpoint="run"), "shard"),
        (lambda: sweep(n=1e15, plot="figure.bmp"), "pdf"),
        (lambda: sweep(n=1e15, out="rows.xlsx"), "format="),
        (lambda: sweep(title="A"), "plot="),
        (lambda: gw.schedule("catalan", 100, 5, workers=2), "restart_cost"),
        (lambda: gw.schedule("catalan", 100, 5, workers=2, restart_cost=1, id=3), 'policy="mplrs"'),
        (lambda: gw.validate("lemma3", "catalan"), "theorem1"),
        (lambda: gw.validate("excursion", "power:2.5"), "variance"),
        (lambda: gw.Tree.from_degrees([2, 0]), "tree"),
        (lambda: gw.Tree.from_degrees([1, 0.5]), "degrees[1]"),
        (lambda: gw.Tree.from_parents([1, 2, 0]), "cycle"),
        (lambda: gw.Tree.from_networkx(nx.cycle_graph(4)), "cycle"),
        (lambda: gw.read_tree(io.StringIO("0 1 1 2")), "tree_format="),
        (lambda: next(gw.sample("catalan", 9).chunks("newick")), "degrees"),
        (lambda: gw.plot(pd.DataFrame({"a": [1]})), "columns"),
        (lambda: gw.plot(sweep(), xlim=(5, 1)), "5"),
    ],
)
def test_bad_input_is_a_value_error_in_pythons_words(call, cause):
    with pytest.raises(ValueError, match=re.escape(cause)) as raised:
        call()
    assert not re.search(r"(^|\s)--?[a-z]", str(raised.value))
    assert os.listdir() == []


@pytest.mark.parametrize(
    "call",
    [
        lambda: gw.read_tree("absent/tree"),
        lambda: gw.plot("absent/rows.csv"),
        lambda: sweep(n=1e15, out="absent/rows.csv"),
        lambda: gw.plot(sweep()).save("absent/figure.svg"),
    ],
)
def test_a_missing_file_is_an_os_error(call):
    with pytest.raises(FileNotFoundError, match="absent"):
        call()


def test_a_misspelt_keyword_is_refused():
    with pytest.raises(TypeError, match="replicas"):
        sweep(replicas=3)


def test_budgets_from_logspace_are_told_how_to_round():
    with pytest.raises(ValueError, match=r"np\.round"):
        gw.theory("catalan", np.logspace(1, 4, 10))


def test_no_result_replaces_an_input(tmp_path):
    tree, rows, script = tmp_path / "tree.csv", tmp_path / "rows.csv", tmp_path / "oracle.sh"
    tree.write_text("parent,child\na,b\na,c\n")
    script.write_text("while read -r node; do echo; done")
    (tmp_path / "link.csv").symlink_to(tree)
    gw.sweep("catalan", n=99, budget=5, seed=1, checkpoint="run", out=rows, quiet=True)
    before = [file.read_bytes() for file in (tree, rows, script)]
    for call in [
        lambda: gw.stats(tree, out="tree.csv"),
        lambda: gw.sample(tree="link.csv", out=tree),
        lambda: gw.advise(tree, workers=2, restart_cost=1, curve="link.csv"),
        lambda: gw.sweep(tree, budget=5, plot="f.svg", caption=tree),
        lambda: gw.plot([rows], caption="rows.csv"),
        lambda: gw.merge("run", out="run/sweep.manifest", format="csv"),
        lambda: gw.probe(["sh", script], sketch="oracle.sh"),
        lambda: gw.search(["sh", "oracle.sh"], budget=5, workers=1, trace=script),
        lambda: gw.probe(lrs=tree, sketch="link.csv"),
    ]:
        with pytest.raises(ValueError, match="as a result and as an input"):
            call()
    assert [file.read_bytes() for file in (tree, rows, script)] == before
