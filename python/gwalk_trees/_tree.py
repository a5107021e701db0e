"""Trees: from files, arrays and graphs, and back."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterator
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._docs import documented
from ._law import Law
from ._values import Count, Path, check_keywords, check_stream, count, optional, path, text
from ._watch import Running, Watch

if TYPE_CHECKING:
    import networkx

    Graph: TypeAlias = networkx.Graph[Any]
    DiGraph: TypeAlias = networkx.DiGraph[int]
else:
    # networkx need not be installed.
    Graph = DiGraph = Any

# networkx takes some 700 bytes a node.
MAX_GRAPH_NODES = 20_000_000


class Reading(Running, total=False):
    name: str | None
    tree_format: str | None
    columns: tuple[str | int, str | int] | None
    root: str | int | None
    first_id: int | None


class Origin(NamedTuple):
    law: Law
    seed: int
    replicate: int


class Tree:
    """A rooted, ordered tree, with its nodes numbered from 0 in preorder.

    A sampled tree is never stored: each array is made anew when it is asked for, so keep the one that
    you need. A tree can stand in any function for a law and n.

    >>> tree = Tree.from_degrees([2, 1, 0, 0])
    >>> tree.n, tree.parents.tolist(), tree.depths.tolist()
    (4, [-1, 0, 1, 0], [0, 1, 2, 1])
    """

    def __init__(self, tree: _native.Tree) -> None:
        """Not for users: see `sample`, `read_tree` and the methods that start with `from_`."""
        if not isinstance(tree, _native.Tree):
            raise ValueError("make a Tree with Tree.from_degrees, from_parents or from_networkx")
        self._tree = tree
        origin = tree.origin()
        self._origin = origin and Origin(Law(origin[0]), origin[1], origin[2])

    @classmethod
    def from_degrees(cls, degrees: ArrayLike) -> Tree:
        """From each node's number of children, in preorder."""
        numbers = _whole("degrees", degrees, 0)
        if isinstance(degrees, pd.Series) and degrees.index.dtype.kind in "iu":
            by_index = numbers[np.argsort(degrees.index.to_numpy(), kind="stable")]
            if not np.array_equal(by_index, numbers) and (np.cumsum(by_index - 1)[:-1] >= 0).all():
                raise ValueError(
                    "the degrees are a tree in the order of their index, which is not that of their rows; "
                    "choose with .sort_index() or .to_numpy()"
                )
        return _stored(numbers.astype(np.uint32), None)

    @classmethod
    def from_parents(cls, parents: ArrayLike) -> Tree:
        """From each node's parent, as its place in `parents`. Siblings keep their order.

        The root's parent is -1, None, NaN or the root itself. In a Series, parents are labels of its index.

        >>> Tree.from_parents([2, 2, None]).degrees.tolist()
        [2, 0, 0]
        """
        numbers = _whole("parents", _places(parents) if isinstance(parents, pd.Series) else parents, -1)
        with Watch() as watch:
            return Tree(_native.Tree.from_parents(watch, numbers))

    @classmethod
    def from_networkx(cls, graph: Graph, root: Hashable | None = None) -> Tree:
        """From a graph that is a tree. Children are in the order of its edges.

        Directed edges may all point away from the root, or all toward it. An undirected graph needs
        `root`, here or among its attributes, unless its nodes were added from the root down.

        >>> import networkx
        >>> Tree.from_networkx(networkx.path_graph(3), root=1).degrees.tolist()
        [2, 0, 0]
        """
        if not hasattr(graph, "is_directed"):
            raise ValueError(f"graph must be a networkx graph, not {graph!r:.60}")
        if root is None and not graph.is_directed():
            root = graph.graph.get("root")
        if root is not None and root not in graph:
            raise ValueError(f"the root {root!r:.60} is not a node of the graph")
        # Messages name nodes by these. Different nodes may look alike.
        names = {node: repr(node) for node in graph}
        if len(set(names.values())) < len(names):
            names = {node: f"{name} #{place}" for place, (node, name) in enumerate(names.items())}
        links = {
            "directed": graph.is_directed(),
            "nodes": [{"id": name} for name in names.values()],
            "edges": [{"source": names[a], "target": names[b]} for a, b in graph.edges()],
        }
        with Watch({"quiet": True}) as watch:
            try:
                [tree] = _native.read(watch, json.dumps(links).encode(), "json", names.get(root), None, None)
            except ValueError as error:
                # The line of a text that the caller never saw would mean nothing.
                raise ValueError(str(error).removeprefix("line 1: ")) from None
        return Tree(tree)

    def to_networkx(self) -> DiGraph:
        """A directed graph with an edge from each parent to each child. It needs networkx.

        >>> list(Tree.from_degrees([2, 0, 0]).to_networkx().edges)
        [(0, 1), (0, 2)]
        """
        import networkx

        if self.n > MAX_GRAPH_NODES:
            raise ValueError(f"a graph can have at most {MAX_GRAPH_NODES} nodes, not {self.n}")
        graph: DiGraph = networkx.DiGraph()
        graph.add_nodes_from(range(self.n))
        graph.add_edges_from(zip(self.parents[1:].tolist(), range(1, self.n), strict=True))
        return graph

    @property
    def n(self) -> int:
        """The number of nodes."""
        return self._tree.size()

    @property
    def source(self) -> str | None:
        """What rows and figures call it: the name of its file, or one that it was given."""
        return self._tree.source()

    def named(self, name: str | None) -> Tree:
        """The same tree with another `source`. None leaves it as it is."""
        return self if name is None else Tree(self._tree.with_source(text("name", name)))

    @property
    def law(self) -> Law | None:
        """The law of a sampled tree."""
        return self._origin.law if self._origin else None

    @property
    def seed(self) -> int | None:
        """The seed of a sampled tree."""
        return self._origin.seed if self._origin else None

    @property
    def replicate(self) -> int | None:
        """The replicate of a sampled tree."""
        return self._origin.replicate if self._origin else None

    @property
    def profile(self) -> dict[int, int]:
        """The number of nodes of each degree. As a law, it gives random trees that are like this one."""
        with Watch() as watch:
            return dict(self._tree.profile(watch))

    @property
    def degrees(self) -> NDArray[np.int64]:
        """Each node's number of children."""
        return self._numbers("degrees")

    @property
    def depths(self) -> NDArray[np.int64]:
        """Each node's depth. The root's is 0."""
        return self._numbers("depths")

    @property
    def parents(self) -> NDArray[np.int64]:
        """Each node's parent. The root's is -1."""
        return self._numbers("parents")

    @property
    def walk(self) -> NDArray[np.int64]:
        """The n + 1 values of the Lukasiewicz walk Q, from 1 to 0."""
        return self._numbers("walk")

    def chunks(self, of: str = "degrees", size: Count = 1 << 20) -> Iterator[NDArray[np.int64]]:
        """The degrees, depths, parents or walk in arrays of `size` values, for a tree beyond memory.

        >>> [chunk.tolist() for chunk in Tree.from_degrees([2, 1, 0, 0]).chunks("walk", size=3)]
        [[1, 2, 2], [1, 0]]
        """
        if not 1 <= count("size", size) <= 1 << 28:
            raise ValueError("size must be from 1 to 2**28")
        chunks = self._tree.chunks(Watch(), text("of", of), count("size", size))
        quiet = Watch({"quiet": True})
        while (chunk := chunks.next(quiet)) is not None:
            yield chunk

    def save(self, out: Path, format: str | None = None) -> None:
        """Writes a file, whole or not at all, in `format`, or as its name ends, or else as degrees.

        >>> Tree.from_degrees([2, 0, 0]).save("tree.nwk")
        >>> read_tree("tree.nwk").n
        3
        """
        with Watch() as watch:
            _native.Tree.save(watch, [self._tree], path("out", out), format and text("format", format))

    def _numbers(self, of: str) -> NDArray[np.int64]:
        with Watch() as watch:
            return self._tree.numbers(watch, of)

    def __len__(self) -> int:
        return self.n

    def __eq__(self, other: object) -> bool:
        """Whether the degrees are the same in preorder, however the two trees were made."""
        if not isinstance(other, Tree):
            return NotImplemented
        if self.n != other.n:
            return False
        source, theirs = (tree._origin or _levels(tree._tree.sketch()) for tree in (self, other))
        if self is other or (source is not None and source == theirs):
            return True
        if self.profile != other.profile:
            return False
        return all(map(np.array_equal, self.chunks(), other.chunks()))

    def __hash__(self) -> int:
        return hash(self.n)

    def __repr__(self) -> str:
        origin = f": {self.law}, seed {self.seed}, replicate {self.replicate}" if self._origin else ""
        return f"<Tree of size {self.n}{origin}>"

    def __reduce__(self) -> tuple[Callable[..., Tree], tuple[Any, ...]]:
        if self._origin:
            return _sampled, (*self._origin, self.n, _native.STREAM)
        if (sketch := self._tree.sketch()) is not None:
            return _sketched, (sketch, self.source)
        degrees = self.degrees
        return _stored, (
            degrees.astype(np.min_scalar_type(degrees.max())),
            self._tree.restart_cost,
            self.source,
        )


def _levels(sketch: bytes | None) -> list[bytes] | None:
    """A sketch file without its header and its times."""
    return None if sketch is None else [line for line in sketch.splitlines() if line.startswith(b"[")]


# Pickles name these three functions, so they stay where they are.
def _stored(degrees: NDArray[Any], restart_cost: int | None, source: str | None = None) -> Tree:
    with Watch() as watch:
        return Tree(
            _native.Tree.from_degrees(watch, degrees.astype(np.uint32, copy=False), restart_cost)
        ).named(source)


def _sketched(content: bytes, source: str | None = None) -> Tree:
    return Tree(_native.Tree.from_sketch(content)).named(source)


def _sampled(law: Law, seed: int, replicate: int, n: int, stream: int) -> Tree:
    check_stream({"stream": stream})
    return Tree(_native.Tree.sampled(Watch(), law._law, n, seed, replicate))


def _places(parents: pd.Series[Any]) -> Any:
    """Each parent's place among the rows, from its label. Parents that are no labels at all are places."""
    if not parents.index.is_unique:
        raise ValueError("a label comes twice in the index of the parents; for places, give .to_numpy()")
    places = parents.index.get_indexer(pd.Index(parents))
    unknown = parents[(places < 0) & parents.notna() & ~parents.isin([-1])]
    if unknown.empty:
        return places
    if (places < 0).all() or parents.index.equals(pd.RangeIndex(len(parents))):
        return parents
    raise ValueError(
        f"the parent {unknown.tolist()[0]!r:.60} is not in the index, though others are; "
        "mark the root with None, or give places with .to_numpy()"
    )


def _whole(name: str, values: Any, least: int) -> NDArray[np.int64]:
    """Whole numbers from `least` to 2**32 - 1. Where -1 is allowed, it stands for what is missing."""
    try:
        array = np.asarray(list(values) if isinstance(values, Iterator) else values)
        array = array.astype(np.float64) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must be a list of whole numbers") from None
    if array.ndim != 1 or array.size == 0 or array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a list of whole numbers, with one for each node")
    if array.dtype.kind == "f" and least < 0:
        array = np.where(np.isnan(array), -1, array)
    good = (array >= least) & (array < 2**32)
    if array.dtype.kind == "f":
        good &= array == np.floor(array)
    if not good.all():
        at = int(np.argmin(good))
        raise ValueError(f"{name}[{at}] is {array[at]}, not a whole number from {least} to 2**32 - 1")
    return array.astype(np.int64)


@documented
def read_trees(file: Path | IO[Any], **keywords: Unpack[Reading]) -> list[Tree]:
    """Reads all trees in a file, of any format that the command reads. A note says how it was understood.

    Parameters
    ----------
    file : path or open file
        The file.
    $reading
    $running

    Returns
    -------
    list of Tree
        In the order of the file.

    Examples
    --------
    >>> import io
    >>> [tree.n for tree in read_trees(io.StringIO("(a,b)c; (a)b;"))]
    [3, 2]
    """
    check_keywords("read_trees", keywords, Reading)
    source = file.read() if hasattr(file, "read") else None
    source = source.encode() if isinstance(source, str) else source
    columns, root, first_id = (
        keywords.get("columns"),
        keywords.get("root"),
        optional(count, "first_id", keywords),
    )
    if columns is not None and (not isinstance(columns, tuple | list) or len(columns) != 2):
        raise ValueError("columns must be two names, or numbers from 1: the child's and the parent's")
    if first_id not in (None, 0, 1):
        raise ValueError("first_id must be 0 or 1")
    with Watch(keywords) as watch:
        trees = _native.read(
            watch,
            path("the tree's file", file) if source is None else source,
            optional(text, "tree_format", keywords),
            None if root is None else str(root),
            first_id,
            None if columns is None else (str(columns[0]), str(columns[1])),
        )
    return [Tree(tree).named(keywords.get("name")) for tree in trees]


@documented
def read_tree(file: Path | IO[Any], **keywords: Unpack[Reading]) -> Tree:
    """Reads the one tree in a file. See `read_trees`.

    Parameters
    ----------
    file : path or open file
        The file.
    $reading
    $running

    Returns
    -------
    Tree
        Its nodes are numbered in preorder, and their labels are not kept.

    Examples
    --------
    >>> import io
    >>> read_tree(io.StringIO("parent,child\\na,b\\na,c\\n")).degrees.tolist()
    [2, 0, 0]
    """
    trees = read_trees(file, **keywords)
    if len(trees) > 1:
        raise ValueError(f"the file holds {len(trees)} trees; read_trees gives them all")
    return trees[0]
