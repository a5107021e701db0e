"""The program's side of the job protocol."""

import ast
import contextlib
import operator
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, TextIO

from ._docs import documented


class Found:
    """Takes the results and the counts of the node that `serve` is asking about."""

    def __init__(self, out: TextIO) -> None:
        self._out = out
        self._counts: Counter[str] = Counter()

    def result(self, value: object) -> None:
        """Adds `str(value)` to the search's results, as one line."""
        self._line("result", value)

    def count(self, name: str, more: int = 1) -> None:
        """Adds the whole number `more` to the count of this name."""
        self._counts[name] += operator.index(more)

    def _line(self, *fields: object) -> None:
        line = "\t".join(map(str, fields))
        if "\n" in line:
            raise ValueError(f"{line!r:.60} is more than one line")
        self._out.write(line + "\n")


@documented
def serve(
    children: Callable[[Any, Found], Iterable[Any]],
    root: object = None,
    *,
    encode: Callable[[Any], str] = repr,
    decode: Callable[[str], Any] = ast.literal_eval,
) -> None:
    """Makes this script a job program for `search` and `probe`, until its input ends.

    What `children` prints goes to standard error.

    Parameters
    ----------
    children : callable
        From a node and a `Found` to the node's children, in order. It may call `found.result(value)` and
        `found.count(name, more)`.
    root : object, optional
        The root.
    encode, decode : callable, optional
        From a node to one line of text, and back. The defaults do for numbers, strings, tuples and lists.

    Examples
    --------
    >>> import subprocess, sys
    >>> script = "import gwalk_trees as gw; gw.serve(lambda n, found: range(n), root=3)"
    >>> job = "100\\t\\n"  # the root, with a budget of 100
    >>> answer = subprocess.check_output([sys.executable, "-c", script], input=job, text=True)
    >>> answer.split()[-4:]  # its nodes, leaves and height
    ['done', '8', '4', '3']
    """
    with (
        open(sys.stdin.fileno(), encoding="utf-8", newline="\n", closefd=False) as requests,
        open(sys.stdout.fileno(), "w", encoding="utf-8", newline="\n", closefd=False) as out,
        contextlib.redirect_stdout(sys.stderr),
    ):
        print("gwalk jobs 1", file=out, flush=True)
        for request in filter(str.strip, requests):
            budget, text = request.removesuffix("\n").split("\t", 1)
            found, stack = Found(out), [(decode(text) if text else root, 0)]
            nodes = leaves = height = 0
            most = int(budget)
            while stack and nodes < most:
                node, depth = stack.pop()
                below = [(child, depth + 1) for child in children(node, found)]
                stack += reversed(below)
                nodes += 1
                leaves += not below
                height = max(height, depth)
            for node, depth in reversed(stack):
                found._line("rest", depth, encode(node))
            for name, total in found._counts.items():
                found._line("count", name, total)
            found._line("done", nodes, leaves, height)
            out.flush()
