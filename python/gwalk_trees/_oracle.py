"""Real searches and probes of a tree that is given by a function or a program."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, Unpack, overload

import pandas as pd

from . import _native
from ._docs import documented
from ._executor import Handed, Order, size_of
from ._files import Files
from ._function import Function
from ._output import Output, Saving, Target, frame
from ._schedule import PolicyKeywords, master_of
from ._tree import Tree
from ._values import Count, Counts, Path, Time, budgets, count, optional, path, seconds, share, text

Oracle = Callable[[Any], Iterable[Any]] | Sequence[Path]


class Searching(PolicyKeywords, Saving, total=False):
    report: str | Count | None
    stop_after: Count | None
    checkpoint: Path | None
    time_limit: Time | None
    retries: Count | None
    executor: Executor | None


@dataclass
class Command:
    words: list[str]
    start: str
    retries: int


@dataclass
class Task:
    max_pending: int | None
    results: str | None
    returns_results: bool
    counts: Target | None
    report: str | None
    stop_after: int | None
    checkpoint: str | None
    time_limit: float | None
    is_quiet: bool


def oracle_of(oracle: object, root: object, files: Files, retries: int | None = None) -> Function | Command:
    if callable(oracle):
        if retries:
            raise ValueError("retries are for a program, whose process may crash")
        return Function(oracle, (root, 0, None))
    if not isinstance(oracle, list | tuple):
        raise TypeError(
            'an oracle is a function, or a program as a list such as ["python3", "queens.py", "8"]'
        )
    if not isinstance(root, str | None):
        raise ValueError("any other root is for a function; a program's root is a node's text")
    words = [os.fsdecode(word) if isinstance(word, bytes | os.PathLike) else str(word) for word in oracle]
    files.runs(words)
    return Command(words, root or "", retries or 0)


@contextmanager
def handed_to(executor: object, oracle: Function | Command, task: Task) -> Iterator[Handed | None]:
    if executor is None:
        yield None
        return
    if not isinstance(executor, Executor):
        hint = "; give its get_executor()" if hasattr(executor, "get_executor") else ""
        raise TypeError(f"executor: {executor!r:.60} is no concurrent.futures.Executor{hint}")
    if not isinstance(oracle, Function):
        raise ValueError("an executor is for a function; a program runs in processes of its own")
    report = _native.report(task.report)
    keeps_text = task.returns_results or task.results is not None
    order = Order(
        oracle.given, int(report) if report.isdigit() else report, keeps_text, task.counts is not None
    )
    handed = Handed(executor, order, oracle.root[0])
    try:
        yield handed
    finally:
        handed.is_over = True


@documented
def search(
    oracle: Oracle,
    root: object = None,
    budget: Counts | None = None,
    *,
    workers: Counts | None = None,
    policy: str = "paper",
    results: bool | Path = False,
    counts: bool | Path = False,
    trace: bool | Path = False,
    max_pending: Count | None = None,
    **keywords: Unpack[Searching],
) -> pd.DataFrame:
    """Searches a tree for real, in parallel, once for each budget and number of workers.

    Parameters
    ----------
    oracle : callable or list of str
        A function from a node to its children, in order; or a program and its arguments, which speaks the
        line protocol or the job protocol. A function holds the GIL, so it needs an `executor` to use
        several cores, or `serve`, which makes a program of it.
    root : object, optional
        The root, for a function. For a program, the text of the node below which to search.
    $budget
        By default it tunes itself.
    $master
    results : bool or path
        A path saves the results, one on a line. True puts a list of them in `attrs["results"]`.
    report : "all", "leaves" or a depth, optional
        The nodes whose texts are the results, unless a job program names them. The default is the leaves.
    counts : bool or path
        A job program's counts, or else the number of nodes of each depth. True puts a dict of them in
        `attrs["counts"]`, and a path saves them too.
    stop_after : int, optional
        End after exactly so many results.
    checkpoint : path, optional
        For a program, a directory that keeps the work so far. The same call goes on from there.
    time_limit : str, float or timedelta, optional
        Save the checkpoint after this time, and raise TimeoutError.
    retries : int, optional
        How often a job whose process has crashed is given to a new one.
    executor : concurrent.futures.Executor, optional
        It runs a function's jobs, such as on processes or on a Dask cluster. The function and the nodes are
        pickled. `workers` is how many jobs it has at a time, by default as many as it can run.
    $trace
    max_pending : int, optional
        The most nodes that may have been seen and not yet asked about. The default is 1e7.
    $saving

    Returns
    -------
    DataFrame
        The tree's n, height and leaves, and each run's restarts, seconds and share of busy time.

    Examples
    --------
    >>> rows = search(lambda k: [2 * k, 2 * k + 1] if k < 4 else [], root=1, budget=3, workers=2)
    >>> rows[["n", "restarts"]].values.tolist()
    [[7, 2]]
    """
    with Output("search", keywords, Searching) as output:
        report = keywords.get("report")
        task = Task(
            max_pending=None if max_pending is None else count("max_pending", max_pending),
            results=output.beside("results", results).path if results and results is not True else None,
            returns_results=results is True,
            counts=(Target() if counts is True else output.beside("counts", counts)) if counts else None,
            report=report if isinstance(report, str | None) else str(count("report", report)),
            stop_after=optional(count, "stop_after", keywords),
            checkpoint=optional(path, "checkpoint", keywords),
            time_limit=optional(seconds, "time_limit", keywords),
            is_quiet=output.quiet,
        )
        if task.checkpoint is not None:
            output.files.reads(*(os.path.join(task.checkpoint, name) for name in _native.CHECKPOINT_FILES))
        given = oracle_of(oracle, root, output.files, optional(count, "retries", keywords))
        executor = keywords.get("executor")
        with handed_to(executor, given, task) as handed:
            runs, traced, counted, lines = _native.search(
                output,
                handed or given,
                master_of(size_of(executor) if workers is None else workers, None, policy, keywords),
                budgets(budget),
                task,
                (output.target, output.beside("trace", trace) if trace else None),
            )
        drawn = output.drawn(frame(runs if traced is None else traced))
    rows = drawn if trace is True or traced is None else output.selected(frame(runs))
    if results is True:
        rows.attrs["results"] = lines.split("\n")[:-1]
    if counts or counted:
        rows.attrs["counts"] = dict(counted)
    return rows


class ProbeKeywords(Saving, total=False):
    lrs: Path | None
    lrs_program: Path | None
    mplrs_program: Path | None
    mpirun: str | None
    lookahead: Count | None
    within: str | float | None
    time_limit: Time | None
    keep: Count | None
    replicates: Count | None
    seed: Count | None


@dataclass
class Probing:
    oracle: Function | Command | None
    lrs: str | None
    lrs_program: str | None
    mplrs_program: str | None
    mpirun: str | None
    lookahead: int | None
    within: float | None
    time_limit: float | None
    keep: int | None
    replicates: int | None
    seed: int | None
    sketch: str | None


@overload
def probe(
    oracle: Oracle | None = None,
    root: object = None,
    budget: Counts | None = None,
    *,
    rule: str = "paper",
    sketch: Literal[True],
    **keywords: Unpack[ProbeKeywords],
) -> list[Tree]: ...
@overload
def probe(
    oracle: Oracle | None = None,
    root: object = None,
    budget: Counts | None = None,
    *,
    rule: str = "paper",
    sketch: Literal[False] | Path = False,
    **keywords: Unpack[ProbeKeywords],
) -> pd.DataFrame: ...
@documented
def probe(
    oracle: Oracle | None = None,
    root: object = None,
    budget: Counts | None = None,
    *,
    rule: str = "paper",
    sketch: bool | Path = False,
    **keywords: Unpack[ProbeKeywords],
) -> pd.DataFrame | list[Tree]:
    """Estimates a search's size, time and restarts from a few nodes of each level, before it is run.

    Parameters
    ----------
    oracle, root : optional
        As for `search`. Or give `lrs`.
    budget : int or list of int, optional
        Also estimate the restarts at these budgets. Unlike the size, they may be biased.
    rule : {"paper", "mplrs"}
        Which jobs count.
    sketch : bool or path
        True gives the sketches instead of the rows, and a path saves them. They are trees of about the
        same size and shape, for `advise`, `schedule`, `sweep` and `stats`.
    lrs, lrs_program : path, optional
        An input file of lrs, whose search is probed; and the lrs to run, if it is not on the path.
    mplrs_program, mpirun : optional
        The mplrs to time in a few short runs, and the command that starts those; "none" leaves them out.
    lookahead : int, optional
        For lrs, the levels below a node by which its size is guessed. The default is 5.
    keep : int, optional
        About how many nodes of each level to keep. The default is 1000, or 60 for lrs.
    within : str or float, optional
        Raise `keep` until the size's interval is this narrow, such as "25%".
    time_limit : str, float or timedelta, optional
        Raise `keep` as far as about this time allows, such as "10m".
    replicates : int, optional
        How many independent sketches to make. The default is 4, or 8 with `within` or `time_limit`.
    seed : int, optional
        By default one is drawn, and the rows hold it.
    $saving

    Returns
    -------
    DataFrame or list of Tree
        Means over the replicates, with 90% intervals. A small tree is searched whole, and then the
        column `basis` says "exact". For a job program, `attrs["counts"]` has each count's estimate, and
        the two ends of its interval.

    Examples
    --------
    >>> rows = probe(lambda depth: [depth + 1] * 2 * (depth < 30), root=0, keep=50, seed=1)
    >>> int(rows["n"].iloc[0]) == 2**31 - 1
    True
    """
    with Output("probe", keywords, ProbeKeywords) as output:
        asked = Probing(
            oracle=None if oracle is None else oracle_of(oracle, root, output.files),
            lrs=optional(path, "lrs", keywords),
            lrs_program=optional(path, "lrs_program", keywords),
            mplrs_program=optional(path, "mplrs_program", keywords),
            mpirun=optional(text, "mpirun", keywords),
            lookahead=optional(count, "lookahead", keywords),
            within=optional(share, "within", keywords),
            time_limit=optional(seconds, "time_limit", keywords),
            keep=optional(count, "keep", keywords),
            replicates=optional(count, "replicates", keywords),
            seed=optional(count, "seed", keywords),
            sketch=output.beside("sketch", sketch).path,
        )
        if asked.lrs is not None:
            output.files.runs([asked.lrs_program or "lrs"])
            output.files.runs([asked.mplrs_program or "mplrs"])
        rows, trees, counted = _native.probe(
            output, asked, budgets(budget), text("rule", rule), output.target
        )
        drawn = output.drawn(frame(rows))
    if counted:
        drawn.attrs["counts"] = {name: ends for name, *ends in counted}
    return [Tree(tree) for tree in trees] if sketch is True else drawn
