"""Searches whose jobs go to an executor."""

import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

import pytest

import gwalk_trees as gw


def words(length, word):
    return [word + letter for letter in "ab" if len(word) < length and "bb" not in word + letter]


def with_lock(depth):
    return [threading.Lock(), threading.Lock()] if depth == 0 else []


def fails(how, depth):
    if depth < 6:
        return [depth + 1] * 2
    return {}["missing"] if how == "raises" else os._exit(1)


def totals(rows):
    numbers = rows[["n", "height", "leaves", "restarts", "results"]].values.tolist()
    return numbers, sorted(rows.attrs["results"]), rows.attrs["counts"]


@pytest.mark.parametrize("kind", [ProcessPoolExecutor, ThreadPoolExecutor])
@pytest.mark.parametrize("report", ["all", "leaves", 7])
def test_an_executor_finds_what_threads_find(kind, report):
    search = partial(gw.search, partial(words, 11), "", 9, results=True, counts=True, report=report)
    with kind(3) as executor:
        rows = search(executor=executor)
    assert (totals(rows), rows["workers"].item()) == (totals(search()), 3)


def test_its_budget_tunes_itself_and_it_stops_early():
    with ProcessPoolExecutor(2) as executor:
        rows = gw.search(partial(words, 24), "", executor=executor, quiet=True)
        assert (rows["leaves"].item(), rows["budget"].item() > 10) == (121_393, True)
        rows = gw.search(partial(words, 99), "", executor=executor, results=True, stop_after=3, quiet=True)
        assert [len(word) for word in rows.attrs["results"]] == [99] * 3


@pytest.mark.parametrize(
    ("oracle", "root", "error", "cause"),
    [
        (lambda node: [], 0, TypeError, "the oracle cannot be pickled.*top of a module"),
        (with_lock, threading.Lock(), TypeError, "the node <unlocked.* cannot be pickled"),
        (with_lock, 0, TypeError, "the node <unlocked.* cannot be pickled"),
        (partial(fails, "raises"), 0, KeyError, "(?s)missing.*at the node 6"),
        (partial(fails, "exits"), 0, BrokenProcessPool, "terminated abruptly"),
        (["program"], None, ValueError, "for a function"),
    ],
)
def test_what_cannot_run_there_is_named(oracle, root, error, cause):
    with ProcessPoolExecutor(2) as executor, pytest.raises(error, match=cause):
        gw.search(oracle, root, budget=1, executor=executor)


def test_a_dask_cluster_loses_a_worker_and_no_result(tmp_path):
    distributed = pytest.importorskip("distributed")
    fuse = tmp_path / "fuse"
    fuse.touch()

    def children(word):
        time.sleep(0.001)
        if word == "abaab" and fuse.exists():
            fuse.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        return [word + letter for letter in "ab" if len(word) < 10 and "bb" not in word + letter]

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        with pytest.raises(TypeError, match="get_executor"):
            gw.search(children, "", executor=client)
        rows = gw.search(children, "", 20, executor=client.get_executor(), results=True, counts=True)
    assert not fuse.exists()
    assert rows["workers"].item() == 2
    assert totals(rows) == totals(gw.search(partial(words, 10), "", 20, results=True, counts=True))
