"""Sweeps, theory and measurements."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Unpack

import pandas as pd

from . import _native
from ._docs import documented
from ._law import Laws, natives
from ._output import Output, Saving, frame
from ._values import Count, Counts, Path, budgets, count, counts, is_several, one_budget, path, text
from ._which import Chosen, Source, which


class Study(Chosen, Saving, total=False):
    pass


class Sized(Saving, total=False):
    size: Counts | None


@documented
def sweep(
    law: Source = None,
    n: Counts | None = None,
    budget: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: Count | None = None,
    rule: str = "paper",
    summary: bool = False,
    checkpoint: Path | None = None,
    shard: tuple[int, int] | str | None = None,
    **keywords: Unpack[Study],
) -> pd.DataFrame:
    """Counts the restarts of each tree at each budget, beside the prediction.

    Parameters
    ----------
    $trees
    $budget
    $rule
    summary : bool
        Give a row for each law, size and budget instead, over the replicates.
    checkpoint : path, optional
        Record the work in this directory. An interrupted call then goes on where it stopped.
    shard : (i, k), "i/k" or "auto", optional
        Do only share i of k, and give no rows. `merge` gives them all.
    $saving

    Returns
    -------
    DataFrame
        `restarts` is the count. `exact_mean` and `exact_sd` are its mean and standard deviation over all
        trees of that law and size, and `exact_z` says how many of those it lies from the mean.

    Examples
    --------
    >>> rows = sweep("catalan", n=1e5, budget=[10, 100], seed=1, replicates=3)
    >>> len(rows), bool(rows["exact_z"].abs().max() < 5)
    (6, True)
    """
    with Output("sweep", keywords, Study, law) as output:
        trees = which(output, law, n, seed, replicates, keywords)
        directory = None if checkpoint is None else path("checkpoint", checkpoint)
        output.files.keeps([directory])
        if shard is not None:
            if directory is None or trees.seed is None:
                raise ValueError("a shard needs a checkpoint, and the seed that all shards share")
            if keywords.get("out") is not None or keywords.get("plot") is not None:
                raise ValueError("a shard gives no rows; give out and plot to merge")
            shard = shard if isinstance(shard, str) else "/".join(map(str, counts("shard", shard)))
        case = (budgets(budget), text("rule", rule), bool(summary))
        return output.drawn(frame(_native.sweep(output, trees, output.target, case, (directory, shard))))


@documented
def merge(
    *directories: Path | Iterable[Path], summary: bool = False, **keywords: Unpack[Saving]
) -> pd.DataFrame:
    """Gives the rows of a sweep from its checkpoint, once all shards are done.

    Parameters
    ----------
    *directories : path
        One shared checkpoint directory, or several copied ones.
    summary : bool
        As in `sweep`.
    $saving

    Returns
    -------
    DataFrame
        The rows of `sweep`.

    Examples
    --------
    >>> for i in range(2):
    ...     _ = sweep("motzkin", n=1e6, budget=500, seed=1, checkpoint="run", shard=(i, 2))
    >>> merge("run").equals(sweep("motzkin", n=1e6, budget=500, seed=1))
    True
    """
    groups: list[Any] = [one if is_several(one) else [one] for one in directories]
    paths = [path("a directory", one) for group in groups for one in group]
    if not paths:
        raise ValueError("give the checkpoint's directory")
    with Output("merge", keywords, Saving) as output:
        output.files.keeps(paths)
        return output.drawn(frame(_native.merge(output, paths, output.target, bool(summary))))


@documented
def theory(
    law: Laws,
    budget: Counts,
    *,
    n: Counts | None = None,
    rule: str = "paper",
    method: str = "auto",
    distribution: bool = False,
    **keywords: Unpack[Sized],
) -> pd.DataFrame:
    """Computes the mean size of a job exactly; and with `n`, the moments or the law of the restarts.

    Parameters
    ----------
    $law
    $budget
    n, size : int or list of int, optional
        The number of nodes.
    $rule
    method : {"auto", "dp", "contour"}
        By dynamic programming, for moderate budgets, or by a contour integral, for any.
    distribution : bool
        Give a row for each number of restarts instead, with its probability `p` and its upper `tail`.
    $saving

    Returns
    -------
    DataFrame
        `mu` is the mean size of a job, E min(N, b). With `n` there are `exact_mean`, `exact_sd` and
        `exact_skewness` too.

    Examples
    --------
    >>> round(float(theory("harmonic:10", budget=30000, n=1e5)["exact_mean"].iloc[0]))
    714
    >>> theory("full-binary", budget=2, n=5, distribution=True)["p"].round(9).tolist()
    [0.5, 0.5]
    """
    with Output("theory", keywords, Sized) as output:
        cases = (budgets(budget), counts("n", keywords.get("size") if n is None else n))
        way = (text("rule", rule), text("method", method), bool(distribution))
        if distribution and (not cases[1] or method != "auto"):
            raise ValueError("the distribution is that of the restarts at a size; give n, and no method")
        if rule != "paper" and not cases[1]:
            raise ValueError("the rule matters only for the restarts at a size; give n")
        return output.drawn(
            frame(_native.theory(output, output.laws(natives(law)), output.target, cases, way))
        )


@documented
def sizes(law: Laws, max: Count, *, thin: bool = False, **keywords: Unpack[Saving]) -> pd.DataFrame:
    """Tabulates the law of N, the size of a random tree that may have any size.

    Parameters
    ----------
    $law
    max : int
        The largest size.
    thin : bool
        Keep only about 25 rows a decade.
    $saving

    Returns
    -------
    DataFrame
        `p` is P{N = t} and `tail` is P{N >= t}, each beside its asymptote.

    Examples
    --------
    >>> sizes("full-binary", max=3)["p"].round(9).tolist()
    [0.5, 0.0, 0.125]
    """
    with Output("sizes", keywords, Saving) as output:
        return output.drawn(
            frame(
                _native.sizes(output, output.laws(natives(law)), output.target, count("max", max), bool(thin))
            )
        )


@documented
def stats(
    law: Source = None,
    n: Counts | None = None,
    budget: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: Count | None = None,
    summary: bool = False,
    profile: bool = False,
    **keywords: Unpack[Study],
) -> pd.DataFrame:
    """Measures trees.

    Parameters
    ----------
    $trees
    budget : int, list of int or str, optional
        Also give `cut_jobs` and `job_height`, of the tree of jobs, in a row for each budget.
    summary : bool
        Give the mean of each measurement over the replicates instead.
    profile : bool
        Give the number of nodes of each degree instead.
    $saving

    Returns
    -------
    DataFrame
        Each tree's height, width, leaves, largest degree, path length, and the maximum of its walk.

    Examples
    --------
    >>> stats("full-binary", n=101, seed=1)["leaves"].tolist()
    [51]
    """
    with Output("stats", keywords, Study, law) as output:
        trees = which(output, law, n, seed, replicates, keywords)
        return output.drawn(
            frame(_native.stats(output, trees, output.target, bool(summary), bool(profile), budgets(budget)))
        )


@documented
def walk(
    law: Source = None,
    n: Counts | None = None,
    budget: Count | None = None,
    *,
    seed: Count | None = None,
    replicates: Count | None = None,
    points: Count | None = None,
    **keywords: Unpack[Study],
) -> pd.DataFrame:
    """Lists a tree's walk Q, which counts the nodes that a depth-first search has seen and not finished with.

    Parameters
    ----------
    $trees
    budget : int, optional
        List every node, with its job at this budget.
    points : int, optional
        Give the walk's range in this many runs of steps. The default is 1000, for trees above 500 nodes.
    $saving

    Returns
    -------
    DataFrame
        A row for each node, or for each run of steps.

    Examples
    --------
    >>> from gwalk_trees import Tree
    >>> walk(Tree.from_degrees([2, 1, 0, 0]), budget=2)["job"].tolist()
    [0, 0, 1, 2]
    """
    if budget is not None and points is not None:
        raise ValueError("give budget or points, not both")
    with Output("walk", keywords, Study, law) as output:
        trees = which(output, law, n, seed, replicates, keywords)
        per_job = None if budget is None else one_budget("budget", budget)
        runs = None if points is None else count("points", points)
        return output.drawn(frame(_native.walk(output, trees, output.target, per_job, runs)))
