"""The master and its workers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict, Unpack

import pandas as pd

from . import _native
from ._docs import documented
from ._output import Output, Saving, frame
from ._values import (
    Count,
    Counts,
    Path,
    Time,
    budgets,
    count,
    counts,
    one_budget,
    optional,
    real,
    seconds,
    text,
)
from ._which import Chosen, Source, which


class PolicyKeywords(TypedDict, total=False):
    order: str | None
    rule: str | None
    scale: Count | None
    low: float | None
    high: float | None
    id: Count | None
    maxd: Count | None
    lmin: Count | None
    lmax: Count | None


class Mastering(PolicyKeywords, Chosen, Saving, total=False):
    node_time: Time | None
    cost_per: str | None
    job_time: Time | None
    master_time: Time | None
    latency: Time | None


@dataclass
class MasterKeywords:
    workers: list[int]
    restart_cost: int | None
    policy: str
    order: str | None
    rule: str | None
    scale: int | None
    low: float | None
    high: float | None
    id: int | None
    maxd: int | None
    lmin: int | None
    lmax: int | None
    node_time: float | None
    cost_per: str | None
    job_time: float | None
    master_time: float | None
    latency: float | None


def master_of(
    workers: object, restart_cost: object, policy: object, keywords: Mapping[str, object]
) -> MasterKeywords:
    return MasterKeywords(
        workers=counts("workers", workers),
        restart_cost=None if restart_cost is None else count("restart_cost", restart_cost),
        policy=text("policy", policy),
        order=optional(text, "order", keywords),
        rule=optional(text, "rule", keywords),
        scale=optional(count, "scale", keywords),
        low=optional(real, "low", keywords),
        high=optional(real, "high", keywords),
        id=optional(count, "id", keywords),
        maxd=optional(count, "maxd", keywords),
        lmin=optional(count, "lmin", keywords),
        lmax=optional(count, "lmax", keywords),
        node_time=optional(seconds, "node_time", keywords),
        cost_per=optional(text, "cost_per", keywords),
        job_time=optional(seconds, "job_time", keywords),
        master_time=optional(seconds, "master_time", keywords),
        latency=optional(seconds, "latency", keywords),
    )


@documented
def schedule(
    law: Source = None,
    n: Counts | None = None,
    budget: Counts | None = None,
    *,
    workers: Counts,
    restart_cost: Count | None = None,
    policy: str = "paper",
    seed: Count | None = None,
    replicates: Count | None = None,
    trace: bool | Path = False,
    every_job: bool = False,
    summary: bool = False,
    **keywords: Unpack[Mastering],
) -> pd.DataFrame:
    """Simulates a parallel search: a master, its job list and its workers.

    Parameters
    ----------
    $trees
    $budget
    $master
    $costs
    $trace
    every_job : bool
        Make the trace a row for each job.
    summary : bool
        Give a row for each law, size, budget and number of workers, over the replicates.
    $saving

    Returns
    -------
    DataFrame
        Each run's restarts, its whole time (`makespan`), the workers' idle time, its efficiency, and its
        `seconds` where times are known.

    Examples
    --------
    >>> rows = schedule("motzkin", n=1e5, budget=[10, 100], workers=8, restart_cost=5, seed=1)
    >>> bool(rows["efficiency"].between(0, 1).all())
    True
    """
    if every_job and not trace:
        raise ValueError("every_job is a kind of trace; give trace=True, or a path")
    if summary and trace:
        raise ValueError("give summary or trace, not both")
    with Output("schedule", keywords, Mastering, law) as output:
        trees = which(output, law, n, seed, replicates, keywords)
        master = master_of(workers, restart_cost, policy, keywords)
        detail = (output.beside("trace", trace) if trace else None, bool(every_job), bool(summary))
        runs, traced = _native.schedule(output, trees, master, output.target, budgets(budget), detail)
        drawn = output.drawn(frame(runs if traced is None else traced))
    return drawn if trace is True or traced is None else output.selected(frame(runs))


@documented
def advise(
    law: Source = None,
    n: Counts | None = None,
    *,
    workers: Counts,
    restart_cost: Count | None = None,
    policy: str = "paper",
    seed: Count | None = None,
    replicates: Count | None = None,
    budget: Count | None = None,
    curve: bool | Path = False,
    full_size: bool = False,
    **keywords: Unpack[Mastering],
) -> pd.DataFrame:
    """Finds the budget, or mplrs's flags, that make a parallel search most efficient.

    Parameters
    ----------
    $trees
    $master
    $costs
    budget : int, optional
        For mplrs: keep its -maxc at this value. Any of `scale`, `id` and `maxd` that you give is kept too.
    curve : bool or path
        True gives the efficiency at each budget instead, and a path saves that.
    full_size : bool
        Simulate even the smallest budgets on the whole tree.
    $saving

    Returns
    -------
    DataFrame
        A row for each law, size and number of workers. `attrs["advice"]` has it in words.

    Examples
    --------
    >>> rows = advise("catalan", n=1e4, workers=14, restart_cost=10, policy="mplrs", seed=1, replicates=2)
    >>> rows["mplrs_flags"].iloc[0][:12]
    '-np 16 -maxc'
    """
    with Output("advise", keywords, Mastering, law) as output:
        trees = which(output, law, n, seed, replicates, keywords)
        master = master_of(workers, restart_cost, policy, keywords)
        targets = (output.target, output.beside("curve", curve))
        maxc = None if budget is None else one_budget("budget", budget)
        advice, behind, sentences = _native.advise(output, trees, master, targets, bool(full_size), maxc)
        for sentence in sentences:
            output.note(sentence)
        drawn = output.drawn(frame(behind))
    rows = drawn if curve is True else output.selected(frame(advice))
    rows.attrs["advice"] = "\n".join(sentences)
    return rows
