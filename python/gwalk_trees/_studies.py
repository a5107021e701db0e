"""Sweeps, theory and measurements."""

from collections.abc import Iterable
from typing import Any, Unpack

import pandas as pd

from . import _native
from ._law import Laws, natives
from ._output import Output, Saving, frame
from ._values import Count, Counts, Path, count, counts, is_several, path, text
from ._which import Chosen, Source, which


class Study(Chosen, Saving, total=False):
    pass


class Sized(Saving, total=False):
    size: Counts | None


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
    """The restarts of each tree at each budget, beside the prediction.

    `summary` gives a row for each law, size and budget instead. With `checkpoint`, an interrupted call
    goes on where it stopped. `shard` is (i, k), "i/k" or "auto"; it does a share of the work and gives no
    rows, and `merge` gives them all.

    >>> rows = sweep("catalan", n=1e5, budget=[10, 100], seed=1, replicates=3)
    >>> len(rows), bool(rows["exact_z"].abs().max() < 5)
    (6, True)
    """
    with Output("sweep", keywords, Study) as output:
        trees = which(law, n, seed, replicates, keywords)
        directory = None if checkpoint is None else path("checkpoint", checkpoint)
        if shard is not None:
            if directory is None or trees.seed is None:
                raise ValueError("a shard needs a checkpoint, and the seed that all shards share")
            if keywords.get("out") is not None or keywords.get("plot") is not None:
                raise ValueError("a shard gives no rows; give out and plot to merge")
            shard = shard if isinstance(shard, str) else "/".join(map(str, counts("shard", shard)))
        case = (counts("budget", budget), text("rule", rule), bool(summary))
        return output.drawn(frame(_native.sweep(output, trees, output.target, case, (directory, shard))))


def merge(
    *directories: Path | Iterable[Path], summary: bool = False, **keywords: Unpack[Saving]
) -> pd.DataFrame:
    """The rows of a sweep from its checkpoint, or from several copied ones, once all shards are done.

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
        return output.drawn(frame(_native.merge(output, paths, output.target, bool(summary))))


def theory(
    law: Laws,
    budget: Counts,
    *,
    n: Counts | None = None,
    rule: str = "paper",
    method: str = "auto",
    **keywords: Unpack[Sized],
) -> pd.DataFrame:
    """The exact mean job size mu_b; and with `n`, the exact mean and spread of the restarts.

    >>> round(float(theory("harmonic:10", budget=30000, n=1e5)["exact_mean"].iloc[0]))
    714
    """
    with Output("theory", keywords, Sized) as output:
        cases = (counts("budget", budget), counts("n", keywords.get("size") if n is None else n))
        way = (text("rule", rule), text("method", method))
        if rule != "paper" and not cases[1]:
            raise ValueError("the rule matters only for the restarts at a size; give n")
        return output.drawn(frame(_native.theory(output, natives(law), output.target, cases, way)))


def sizes(law: Laws, max: Count, *, thin: bool = False, **keywords: Unpack[Saving]) -> pd.DataFrame:
    """The law of an unconditioned tree's size up to `max`. `thin` keeps about 25 rows a decade.

    >>> sizes("full-binary", max=3)["p"].round(9).tolist()
    [0.5, 0.0, 0.125]
    """
    with Output("sizes", keywords, Saving) as output:
        return output.drawn(
            frame(_native.sizes(output, natives(law), output.target, count("max", max), bool(thin)))
        )


def stats(
    law: Source = None,
    n: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: Count | None = None,
    summary: bool = False,
    profile: bool = False,
    **keywords: Unpack[Study],
) -> pd.DataFrame:
    """Each tree's height, width, leaves, largest degree, path length and max Q.

    `summary` gives their means instead, and `profile` the number of nodes of each degree.

    >>> stats("full-binary", n=101, seed=1)["leaves"].tolist()
    [51]
    """
    with Output("stats", keywords, Study) as output:
        trees = which(law, n, seed, replicates, keywords)
        return output.drawn(frame(_native.stats(output, trees, output.target, bool(summary), bool(profile))))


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
    """A small tree's walk node by node, with the jobs at `budget`; or a large one's range at `points`.

    >>> from gwalk_trees import Tree
    >>> walk(Tree.from_degrees([2, 1, 0, 0]), budget=2)["job"].tolist()
    [0, 0, 1, 2]
    """
    if budget is not None and points is not None:
        raise ValueError("give budget or points, not both")
    with Output("walk", keywords, Study) as output:
        trees = which(law, n, seed, replicates, keywords)
        per_job = None if budget is None else count("budget", budget)
        runs = None if points is None else count("points", points)
        return output.drawn(frame(_native.walk(output, trees, output.target, per_job, runs)))
