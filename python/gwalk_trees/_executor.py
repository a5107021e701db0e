"""Jobs on a `concurrent.futures.Executor`. The master stays here, and sees nodes only as pickles."""

from __future__ import annotations

import pickle
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Executor, wait
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from ._function import listed_children

# It starts the note on an exception of the oracle's, which tells that from one of the executor's.
RAISED = "The oracle raised this at the node"

# How soon a wait for a job sees that the search is over, in seconds.
TICK = 0.1

# The start of a job is timed on so many that visit nothing.
TIMED = 3


class UnpicklableError(TypeError):
    """A function or a node that cannot go to another process."""


def pack(node: object) -> bytes:
    """Dask and others load cloudpickle, which takes more than pickle does."""
    try:
        packed: bytes = sys.modules.get("cloudpickle", pickle).dumps(node)
    except Exception as error:
        raise UnpicklableError(
            f"the node {node!r:.60} cannot be pickled, so it cannot go to an executor: {error}"
        ) from None
    return packed


def unpack(packed: bytes) -> Any:
    try:
        return pickle.loads(packed)
    except Exception as error:
        raise UnpicklableError(f"a node was pickled, but the executor cannot unpickle it: {error}") from None


@dataclass
class Delivery:
    nodes: int = 0
    leaves: int = 0
    height: int = 0
    rest: list[tuple[bytes, int]] = field(default_factory=list)
    results: int = 0
    lines: str = ""
    counts: list[tuple[str, int]] = field(default_factory=list)


@dataclass
class Order:
    """What each job is to do and to bring back."""

    children: Callable[[Any], Iterable[Any]]
    # "all", "leaves" or a depth.
    report: str | int
    keeps_text: bool
    counts_depths: bool

    def run(self, packed: bytes, depth: int, budget: int) -> Delivery:
        """Runs on the executor."""
        children, report, stack = self.children, self.report, [(unpack(packed), depth)]
        lines: list[str] = []
        depths: Counter[int] = Counter()
        nodes = leaves = height = results = 0
        try:
            while stack and nodes < budget:
                node, depth = stack.pop()
                below = children(node)
                if type(below) is not list:
                    below = listed_children(node, below)
                nodes += 1
                if depth > height:
                    height = depth
                if below:
                    deeper = depth + 1
                    stack += [(child, deeper) for child in reversed(below)]
                else:
                    leaves += 1
                if report == depth or report == "all" or (report == "leaves" and not below):
                    results += 1
                    if self.keeps_text:
                        lines.append(line_of(node))
                if self.counts_depths:
                    depths[depth] += 1
        except Exception as error:
            error.add_note(f"{RAISED} {node!r:.60}.")
            raise
        rest = [(pack(node), depth) for node, depth in reversed(stack)]
        counts = [(str(depth), count) for depth, count in depths.items()]
        return Delivery(nodes, leaves, height, rest, results, "".join(lines), counts)


def line_of(node: object) -> str:
    if "\n" in (text := str(node)):
        raise ValueError(f"the result {text!r:.60} is more than one line")
    return text + "\n"


class Handed:
    """Hands the master's jobs to an executor. Each of the master's threads waits for one at a time."""

    def __init__(self, executor: Executor, order: Order, root: object) -> None:
        self.executor = executor
        self.order = order
        self.root = pack(root)
        self.is_over = False
        self.failure: BaseException | None = None

    def start_seconds(self) -> float:
        """The first job is not timed, since it may have to start a process."""
        ends = []
        for _ in range(TIMED + 1):
            self.job(self.root, 0, 0)
            ends.append(time.perf_counter())
        return statistics.median(end - start for start, end in pairwise(ends))

    def job(self, packed: bytes, depth: int, budget: int) -> Delivery:
        try:
            future = self.executor.submit(self.order.run, packed, depth, budget)
            while not wait([future], TICK).done:
                if self.is_over:
                    future.cancel()
                    raise CancelledError
            return future.result()
        except BaseException as error:
            # The jobs that are given up for it fail with the same cause.
            self.failure = self.failure or self.explained(error)
            self.is_over = True
            raise self.failure from self.failure.__cause__

    def explained(self, error: BaseException) -> BaseException:
        """Each executor has its own words for a function that it cannot send."""
        is_ours = isinstance(error, UnpicklableError | CancelledError)
        if is_ours or any(note.startswith(RAISED) for note in getattr(error, "__notes__", [])):
            return error
        try:
            pickle.dumps(self.order.children)
        except Exception as cause:
            if isinstance(error, pickle.PicklingError | TypeError | AttributeError):
                return UnpicklableError(
                    f"the oracle cannot be pickled, so it cannot go to the executor: {cause}. Define it with "
                    "def at the top of a module, and bind its arguments with functools.partial"
                )
        return error


def size_of(executor: object) -> int | None:
    """How many jobs it can run at once, where its kind tells: the standard ones, mpi4py's and Dask's."""
    if (client := getattr(executor, "_client", None)) is not None and hasattr(client, "nthreads"):
        return sum(client.nthreads().values()) or None
    size = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return size if isinstance(size, int) else None
