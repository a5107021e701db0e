"""Budgeted search on huge, exactly sampled Galton-Watson trees, with the exact theory beside it.

Each of gwalk's commands is a function here, and each flag a keyword. Results are pandas DataFrames with
the command's columns and values.

>>> import gwalk_trees as gw
>>> rows = gw.sweep("harmonic:10", n=1e6, budget=[50, 5000], seed=1)
>>> rows["budget"].tolist()
[50, 5000]
>>> gw.plot(rows).save("restarts.pdf")
"""

from ._figure import Figure, plot, reproduce
from ._law import Law
from ._native import STREAM
from ._native import VERSION as __version__
from ._oracle import probe, search
from ._schedule import advise, schedule
from ._serve import Found, serve
from ._studies import merge, sizes, stats, sweep, theory, walk
from ._tree import Tree, read_tree, read_trees
from ._validate import validate
from ._which import sample

__all__ = [
    "STREAM",
    "Figure",
    "Found",
    "Law",
    "Tree",
    "__version__",
    "advise",
    "merge",
    "plot",
    "probe",
    "read_tree",
    "read_trees",
    "reproduce",
    "sample",
    "schedule",
    "search",
    "serve",
    "sizes",
    "stats",
    "sweep",
    "theory",
    "validate",
    "walk",
]
