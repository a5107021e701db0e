import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gwalk_trees as gw


@pytest.fixture(scope="module")
def tree():
    """Of several chunks."""
    return gw.sample("harmonic:10", n=200_000, seed=5, replicate=2)


def test_the_arrays_follow_from_the_commands_degrees(tree, command):
    degrees = list(map(int, command("sample --law harmonic:10 -n 2e5 --seed 5 --replicate 2").split()))
    parents, depths, waiting = [], [], [(-1, 0)]
    for node, degree in enumerate(degrees):
        parent, depth = waiting.pop()
        parents.append(parent)
        depths.append(depth)
        waiting += [(node, depth + 1)] * degree
    assert tree.degrees.tolist() == degrees
    assert tree.parents.tolist() == parents
    assert tree.depths.tolist() == depths
    assert tree.walk.tolist() == np.cumsum([1] + [degree - 1 for degree in degrees]).tolist()


@pytest.mark.parametrize("of", ["degrees", "depths", "parents", "walk"])
@pytest.mark.parametrize("size", [999, 100_000, 10**6])
def test_chunks_join_to_the_array(tree, of, size):
    chunks = list(tree.chunks(of, size))
    assert all(len(chunk) == size for chunk in chunks[:-1])
    assert np.array_equal(np.concatenate(chunks), getattr(tree, of))


def test_a_tree_beyond_memory_comes_in_chunks_only():
    huge = gw.sample("poisson", 1e10, seed=1)
    assert len(pickle.dumps(huge)) < 500
    with pytest.raises(ValueError, match="chunks"):
        _ = huge.degrees
    assert next(huge.chunks("walk", 1000)).min() > 0


def test_a_tree_comes_back_from_each_form():
    tree = gw.sample("poisson", 3000, seed=2)
    graph = tree.to_networkx()
    tree.save("tree.graphml.gz")
    for other in [
        gw.Tree.from_degrees(tree.degrees.astype(float)),
        gw.Tree.from_parents(tree.parents),
        gw.Tree.from_parents(pd.Series(tree.parents).replace(-1, np.nan)),
        gw.Tree.from_parents(pd.Series(tree.parents, dtype="Int64").replace(-1, pd.NA)),
        gw.Tree.from_networkx(graph),
        gw.Tree.from_networkx(graph.reverse()),
        gw.Tree.from_networkx(graph.to_undirected()),
        gw.Tree.from_networkx(nx.relabel_nodes(graph, lambda node: (node, "null"))),
        gw.read_tree("tree.graphml.gz"),
        pickle.loads(pickle.dumps(tree)),
        pickle.loads(pickle.dumps(gw.Tree.from_degrees(tree.degrees))),
    ]:
        assert np.array_equal(other.degrees, tree.degrees)


@pytest.mark.parametrize("parents", [[-1], [None, 0], [1, -1], [1, 2, -1], [2, 2, 2], [3, 3, 1, -1]])
def test_parents_count_from_zero_whatever_they_look_like(parents):
    children = sorted(sum(p == node != c for c, p in enumerate(parents)) for node in range(len(parents)))
    assert sorted(gw.Tree.from_parents(parents).degrees.tolist()) == children


def test_a_tree_stands_for_its_law_and_size(tree, root, same_as):
    same_as(gw.sweep(tree, budget=50), "sweep --law harmonic:10 -n 2e5 --seed 5 --replicate 2 -b 50")
    file = root / "tests/data/permutahedron6.lrs.gz"
    words = f"schedule --tree '{file}' --policy mplrs --workers 4"
    for given in [file, gw.read_tree(file), pickle.loads(pickle.dumps(gw.read_tree(file)))]:
        same_as(gw.schedule(given, policy="mplrs", workers=4), words)


def test_reading_says_what_was_read(capsys):
    gw.read_tree(io.BytesIO("id;parent_id\r\n7;\r\n8;7\r\n".encode("utf-16")))
    assert "parent_id" in capsys.readouterr().err


@pytest.mark.parametrize("law", ["power:2.5", "Cayley", [0.1, 0.7, 0.2 + 1e-13], {0: 1, 300: 1e-9}])
def test_a_pickled_law_gives_the_same_trees(law):
    law = gw.Law(law)
    again = pickle.loads(pickle.dumps(law))
    assert again == law
    assert np.array_equal(gw.sample(again, 900, seed=1).degrees, gw.sample(law, 900, seed=1).degrees)


def test_any_list_of_sampled_trees_keeps_their_seeds_and_replicates():
    trees = [gw.sample("poisson", 500, seed=seed, replicate=k) for seed, k in [(3, 7), (4, 2), (3, 0)]]
    crew = {"workers": 2, "restart_cost": 1}
    for study in [gw.stats, lambda t: gw.sweep(t, budget=9), lambda t: gw.schedule(t, budget=9, **crew)]:
        pd.testing.assert_frame_equal(study(trees), pd.concat(map(study, trees), ignore_index=True))
    assert [(tree.seed, tree.replicate) for tree in gw.sample(trees)] == [(3, 7), (4, 2), (3, 0)]


def test_a_series_of_weights_is_read_by_its_index():
    counts = pd.Series([0] * 6 + [5, 5, 2]).value_counts()
    assert gw.Law(counts) == gw.Law({0: 6, 2: 1, 5: 2})
    assert gw.theory(counts, 50).equals(gw.theory("pmf:6,0,1,0,0,2", 50))
    assert gw.sweep(counts, 100, 5, seed=1)["law"].item() == "pmf:6,0,1,0,0,2"
    assert len(gw.theory(pd.Series(["catalan", "poisson"], index=[4, 9]), 5)) == 2
    for law, cause in [
        (pd.Series([1, 1, 1], index=[0, 2, 2]), "twice"),
        (pd.Series([1, 1], index=["leaf", "inner"]), "a degree"),
        (pd.DataFrame([[1, 2, 1]]), "DataFrame"),
        ({3, 1, 2}, "no order"),
    ]:
        with pytest.raises(ValueError, match=cause):
            gw.sweep(law, 100, 5)


def test_a_series_of_parents_or_degrees_is_read_by_its_index():
    for parents in [
        pd.Series({2: 0, 0: None, 3: 2, 1: 0}),
        pd.Series({1: None, 2: 1, 3: 2, 4: 1}),
        pd.Series({"b": "a", "a": "a", "c": "b", "d": "a"}),
        pd.Series([-1, 0, 1, 0], index=list("wxyz")),
    ]:
        assert gw.Tree.from_parents(parents).degrees.tolist() == [2, 1, 0, 0]
    with pytest.raises(ValueError, match="parent 0 is not in the index"):
        gw.Tree.from_parents(pd.Series({1: 2, 2: 0, 3: 2}))
    with pytest.raises(ValueError, match="sort_index"):
        gw.Tree.from_degrees(pd.Series({1: 2, 0: 1, 2: 0, 3: 0}))
    assert gw.Tree.from_degrees(pd.Series({7: 2, 1: 0, 4: 0})).n == 3


def test_equal_trees_compare_equal_however_they_were_made():
    tree = gw.sample("poisson", 50, seed=1)
    assert {tree: 1}[gw.Tree.from_parents(tree.parents)] == 1
    assert gw.Tree.from_degrees([2, 1, 0, 0]) != gw.Tree.from_degrees([2, 0, 1, 0])
    assert gw.sample("poisson", 1e13, seed=1) == gw.sample("poisson", 1e13, seed=1) != tree


def test_a_tree_keeps_its_source_and_a_summary_pools_a_file(tmp_path, same_as):
    (tmp_path / "three.txt").write_text("2 0 2 0 0\n2 2 0 0 0\n1 3 0 0 0\n")
    trees = pickle.loads(pickle.dumps(gw.read_trees("three.txt", quiet=True)))
    summary = gw.schedule(trees, budget=2, workers=2, restart_cost=1, summary=True)
    same_as(summary, "schedule --tree three.txt -b 2 --workers 2 --restart-cost 1 --summary")
    assert summary[["replicates", "source"]].values.tolist() == [[3, "three.txt"]]
    assert gw.stats(trees[0], name="mine")["source"].tolist() == ["mine"]


def test_a_huge_tree_of_a_class_pickles_and_refuses_a_pass():
    tree = gw.sample("bst", n=1e15, seed=1)
    assert {pickle.loads(pickle.dumps(tree))} == {tree}
    with pytest.raises(ValueError, match="beyond the limit"):
        _ = tree.profile
    assert sum(gw.sample("recursive", n=1000, seed=1).profile.values()) == 1000
