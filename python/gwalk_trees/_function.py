"""A function as an oracle."""

import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any

# A node's children are gathered before they count as pending, so endless ones need a limit of their own.
MAX_CHILDREN = 10_000_000

# A node, its depth, and the last of its ancestors whose depth is a power of two.
Placed = tuple[object, int, object]


def listed_children(node: object, found: object) -> list[Any]:
    """What the oracle has `found` for a node, as a list."""
    if not isinstance(found, Iterable) or isinstance(found, str | bytes):
        raise TypeError(
            f"the oracle gave {found!r:.60} for the node {node!r:.60}; give a list, empty for a leaf"
        )
    children = list(islice(found, MAX_CHILDREN + 1))
    if len(children) > MAX_CHILDREN:
        raise ValueError(f"the node {node!r:.60} has over {MAX_CHILDREN} children")
    return children


@dataclass
class Function:
    given: Callable[[Any], Iterable[Any]]
    root: Placed
    has_cycle: bool = False

    def children(self, placed: Placed) -> list[tuple[Placed, int]]:
        node, depth, ancestor = placed
        if depth > 0 and not self.has_cycle and is_same(node, ancestor):
            self.has_cycle = True
            warnings.warn(
                f"the node {node!r:.60} is its own ancestor, so the tree seems endless", stacklevel=1
            )
        ancestor = ancestor if depth & (depth - 1) else node
        children = listed_children(node, self.given(node))
        return [((child, depth + 1, ancestor), sys.getsizeof(child)) for child in children]

    def text(self, placed: Placed) -> str:
        return str(placed[0])


def is_same(node: object, other: object) -> bool:
    """Only for plain values. Others may compare in any way, or not at all."""
    try:
        return type(node) in (int, str, bytes, tuple, frozenset) and node == other
    except Exception:
        return False
