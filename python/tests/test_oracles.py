"""Real searches and probes, of functions and of programs."""

import datetime
import pickle
import sys
import time
from pathlib import Path

import pytest

import gwalk_trees as gw

QUEENS = [sys.executable, Path(__file__).parents[2] / "examples" / "queens.py"]


def queens(size):
    def children(placed):
        for column in range(size):
            if all(abs(column - other) not in (0, len(placed) - row) for row, other in enumerate(placed)):
                yield (*placed, column)

    return children


def unfolded(children, root):
    degrees, stack = [], [root]
    while stack:
        below = list(children(stack.pop()))
        degrees.append(len(below))
        stack.extend(reversed(below))
    return gw.Tree.from_degrees(degrees)


def test_a_function_and_a_program_make_the_restarts_of_their_tree():
    swept = gw.sweep(unfolded(queens(8), ()), budget=[3, 50], quiet=True)
    for rows in (
        gw.search(queens(8), root=(), budget=[3, 50], workers=3),
        gw.search([*QUEENS, 8], budget=[3, 50], workers=2),
    ):
        assert ",".join(rows.columns).startswith("n,height,leaves,budget,workers,restarts,seconds,busy,")
        assert rows["n"].tolist() == [2057, 2057]
        assert rows["restarts"].tolist() == swept["restarts"].tolist()
    trace = gw.search(queens(6), root=(), budget=5, workers=2, trace=True)
    assert trace["time_end"].max() <= trace["seconds"].iloc[0]


def test_an_oracles_own_exception_reaches_the_caller(tmp_path):
    def children(depth):
        return [depth + 1] * 2 if depth < 9 else {}["missing"]

    with pytest.raises(KeyError, match="missing"):
        gw.search(children, root=0, budget=4, workers=3, out=tmp_path / "rows.csv")
    assert not (tmp_path / "rows.csv").exists()


@pytest.mark.parametrize(
    ("oracle", "error", "cause"),
    [
        (lambda node: None, TypeError, "for a leaf"),
        (lambda node: [(node or 0) + 1] * 2, ValueError, "max_pending="),
        ("python3 queens.py", TypeError, "as a list"),
        ([sys.executable, "-c", "raise SystemExit(5)"], ValueError, "status 5"),
    ],
)
def test_a_bad_oracle_is_refused_with_its_cause(oracle, error, cause):
    with pytest.raises(error, match=cause):
        gw.search(oracle, budget=4, workers=2, max_pending=1000)


def test_a_probe_gives_the_same_sketches_from_a_function_a_program_a_file_and_a_pickle(tmp_path):
    settings = {"keep": 30, "seed": 1, "quiet": True}
    rows = gw.probe(queens(10), root=(), budget=[50, 500], sketch=tmp_path / "q.sketch", **settings)
    assert rows.equals(gw.probe([*QUEENS, 10], budget=[50, 500], **settings))
    assert rows["basis"].tolist() == ["estimate"] * 2
    assert rows["n"].iloc[0] == pytest.approx(35_539, rel=0.3)
    sketches = gw.probe(queens(10), root=(), sketch=True, **settings)
    advice = gw.advise(sketches, workers=8, restart_cost=10, quiet=True)
    assert advice[["law", "n", "replicates"]].values.tolist() == [["sketch", rows["n"].iloc[0], 4]]
    for same in (pickle.loads(pickle.dumps(sketches)), tmp_path / "q.sketch"):
        again = gw.advise(same, workers=8, restart_cost=10, quiet=True)
        assert advice.drop(columns="source").equals(again.drop(columns="source"))


def test_a_probe_passes_on_its_oracles_exception():
    with pytest.raises(ZeroDivisionError):
        gw.probe(lambda depth: [depth + 1] * (2 + 0 // (5 - depth)), root=0)


def test_a_cycle_and_a_changing_tree_are_named():
    with pytest.warns(UserWarning, match="its own ancestor"), pytest.raises(ValueError, match="max_pending="):
        gw.search(lambda node: [(node + 1) % 5] * 2, root=0, budget=4, workers=1, max_pending=1000)
    degrees = iter(range(1, 9))
    with pytest.raises(ValueError, match="one search found 2 nodes"):
        gw.search(lambda node: [] if node else [1] * next(degrees), root=0, budget=[4, 9], workers=1)


def test_a_probe_times_its_nodes_and_advice_is_in_seconds() -> None:
    def slow(depth: int) -> list[int]:
        time.sleep(0.001)
        return [depth + 1] * 2 * (depth < 15)

    first, second = (gw.probe(slow, root=0, keep=3, seed=1, sketch=True, quiet=True) for _ in range(2))
    assert first == second
    rows = gw.schedule(pickle.loads(pickle.dumps(first[0])), budget=100, workers=1, quiet=True)
    assert rows["seconds"].iloc[0] > 0.001 * (2**16 - 2)


@pytest.mark.parametrize("given", ["2ms", 0.002, datetime.timedelta(milliseconds=2)])
def test_a_time_is_text_seconds_or_a_timedelta(given: str | float | datetime.timedelta) -> None:
    rows = gw.schedule("catalan", n=101, budget=1000, workers=1, node_time=given, job_time=0, seed=1)
    assert rows["seconds"].iloc[0] == pytest.approx(0.2)
    with pytest.raises(ValueError, match="latency: 20 has no unit"):
        gw.advise("catalan", n=101, workers=1, node_time=given, latency="20")


def test_a_function_gives_results_and_counts():
    rows = gw.search(queens(6), root=(), results=True, report=6, counts=True)
    assert sorted(rows.attrs["results"])[0] == "(1, 3, 5, 0, 2, 4)"
    assert (rows.attrs["counts"]["6"], rows["results"].iloc[0], rows["finished"].iloc[0]) == (4, 4, True)
    first = gw.search(queens(8), root=(), results=True, report=8, stop_after=1)
    assert len(first.attrs["results"]) == 1
    assert not first["finished"].iloc[0]


def test_a_served_function_is_searched_probed_and_resumed(tmp_path):
    rulers = [sys.executable, QUEENS[1].with_name("rulers.py"), 7, 25]
    options = {"results": tmp_path / "rulers.txt", "checkpoint": tmp_path / "run", "quiet": True}
    with pytest.raises(TimeoutError):
        gw.search(rulers, budget=1, workers=1, time_limit="1ms", **options)
    assert not options["results"].exists()
    gw.search(rulers, **options)
    # The five optimal rulers with seven marks, and their mirror images.
    lines = options["results"].read_text().splitlines()
    assert (len(lines), len(set(lines)), "0 1 4 10 18 23 25" in lines) == (10, 10, True)
    assert gw.probe(rulers, keep=1e5, seed=1, quiet=True).attrs["counts"] == {"(results)": [10, 10, 10]}
