"""The parameters that several functions share, described once."""

import inspect
import string
from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

LAW = """\
law : str, Law, list of weights, or a list of those
    The law of a node's number of children: a name such as "catalan", "poisson" or "harmonic:10", or the
    weights of 0, 1, 2, ... children. See `Law`."""

READING = """\
name : str, optional
    What the column `source` and a figure call a given tree. By default it is its file's name.
tree_format : str, optional
    A tree file's format, such as "newick" or "edges". By default it is detected.
columns : (child, parent), optional
    A table's two columns, each by its name or by its number from 1.
root : str or int, optional
    The root's label, in a table or a graph.
first_id : {0, 1}, optional
    The first node's number, in a list of parents."""

RUNNING = """\
threads : int, optional
    How many threads to use; by default all. No result depends on it.
quiet : bool
    Show no notes and no progress bar."""

SEED = """\
seed : int, optional
    The same seed gives the same trees. By default one is drawn, and the rows hold it."""

STREAM = """\
stream : int, optional
    Insist on this version of the random stream, so that a seed keeps its trees in later releases."""

WRITING = """\
out : path, optional
    Also write the rows to this file: .csv, .tsv, .json, .md or .tex.
format : str, optional
    The format of `out`, if its name does not tell.
select : list of str, optional
    Give only these columns, in this order."""

PLOT = """\
plot : path, optional
    Also draw the result, as .svg, .pdf, .png or .tikz. Each keyword of `plot` works here too."""

SHARED = {
    "law": LAW,
    "trees": f"""\
{LAW} A `Tree`, a list of them, or the `pathlib.Path` of a tree
    file may stand in place of `law` and `n`, here or as `tree`.
n, size : int or list of int
    The number of nodes, such as 1e6. It is rounded up to one that the law can reach.
{SEED}
replicates : int, optional
    How many trees of each law and size.
replicate : int, optional
    The number of the first of them, by default 0.
{STREAM}
tree : Tree, list of Tree or path, optional
    Given trees.
{READING}""",
    "budget": """\
budget : int, list of int or str
    b, the most nodes that one job may search before it puts what is left on the job list. Text such as
    "10..1e6:17" gives 17 budgets, evenly spaced on a log scale. A rule such as "n/100" or "sqrt(n)" gives
    one for each size.""",
    "rule": """\
rule : {"paper", "mplrs"}
    Which jobs count as restarts: all but the root's, or only those that start at a node with children.""",
    "master": """\
workers : int or list of int
    The number of workers. mplrs runs two more processes. A real search takes the CPUs granted by default.
policy : {"paper", "mplrs"}
    Whose master hands out the jobs.
order : {"stack", "queue"}, optional
    Whether the newest job goes next, or the oldest.
rule : {"paper", "mplrs"}, optional
    Whether leaves go on the job list, or not. By default it is as `policy`.
scale : int, optional
    Multiply the budget by this while the list is long. The paper's master also divides it while the list
    is short.
low, high : float, optional
    For the paper's master, the list is short below `low` times the workers, and long above `high` times.
id, maxd, lmin, lmax : int, optional
    mplrs's options of these names.""",
    "costs": """\
node_time, job_time, master_time, latency : str, float or timedelta, optional
    The time of a node, of a job's start, of the master for each job, and of a request on the network:
    text such as "20us", or seconds. What is left out is as the trees' probe measured it.
cost_per : {"child", "call"}, optional
    Whether a job pays `node_time` for each child that it makes, or for each call of the oracle.
restart_cost : int, optional
    A job's start in node evaluations. Without any time, that is the paper's model, which has no seconds.""",
    "trace": """\
trace : bool or path
    True gives the job list over time instead, and a path saves that.""",
    "seed": SEED,
    "stream": STREAM,
    "reading": READING,
    "running": RUNNING,
    "writing": WRITING,
    "plot": PLOT,
    "saving": f"{WRITING}\n{PLOT}\n{RUNNING}",
}


def documented(function: F) -> F:
    """Fills in each `$name` of a docstring."""
    function.__doc__ = string.Template(inspect.getdoc(function) or "").substitute(SHARED)
    return function
