"""Which trees a call is about: sampled ones by law and size, or given ones."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any, TypeAlias, Unpack, overload

from . import _native
from ._docs import documented
from ._figure import StyleKeywords
from ._law import Laws, is_by_degree, natives
from ._output import Output, Target, frame
from ._tree import Reading, Tree, read_trees
from ._values import Count, Counts, Path, count, counts, is_several, one_budget, optional, several
from ._watch import Running

Source: TypeAlias = Laws | Tree | Iterable[Tree] | os.PathLike[str] | None

# As many as a file may hold.
MAX_TREES = 10_000_000


class Drawn(Running, total=False):
    size: Counts | None
    replicate: Count | None
    stream: int | None


class Chosen(Drawn, Reading, total=False):
    tree: Tree | Iterable[Tree] | Path | None


class Sampling(Chosen, StyleKeywords, total=False):
    out: Path | None
    format: str | None
    plot: Path | None
    budget: Count | None


@dataclass
class Which:
    laws: list[_native.Law] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    seed: int | None = None
    replicate: int | None = None
    replicates: int | None = None
    given: list[_native.Tree] = field(default_factory=list)


def which(
    output: Output, law: Any, n: object, seed: object, replicates: object, keywords: Mapping[str, Any]
) -> Which:
    asked = {
        **keywords,
        "seed": seed,
        "replicates": replicates,
        "n": keywords.get("size") if n is None else n,
    }
    tree = keywords.get("tree")
    if (law is None) == (tree is None):
        raise ValueError("give either a law and n, or a tree")
    source: Any = law if tree is None else tree
    if is_several(source) and not is_by_degree(source):
        listed = several("the list", source, MAX_TREES)
        # A set of weights is refused later, for having no order.
        source = source if isinstance(source, Set) and listed and not isinstance(listed[0], Tree) else listed
    reading: Any = {name: keywords[name] for name in Reading.__optional_keys__ & keywords.keys()}
    if isinstance(source, os.PathLike) or isinstance(tree, str):
        source = read_trees(source, **reading)
    else:
        refuse_any(
            asked, Reading.__optional_keys__ - Running.__optional_keys__ - {"name"}, "is for a tree's file"
        )
    trees = source if isinstance(source, list) else [source]
    if trees and all(isinstance(one, Tree) for one in trees):
        refuse_any(asked, ["n", "seed", "replicate", "replicates"], "is for a law, and a tree is given")
        return given([one.named(keywords.get("name")) for one in trees])
    refuse_any(asked, ["name"], "is for a given tree")
    if tree is not None:
        raise ValueError(f"tree must be a Tree, several, or a file's name, not {tree!r:.60}")
    laws = output.laws(natives(source))
    if asked["n"] is None:
        raise ValueError("give n, the number of nodes")
    numbers = [optional(count, name, asked) for name in ("seed", "replicate", "replicates")]
    return Which(laws, counts("n", asked["n"]), numbers[0], numbers[1], numbers[2])


def refuse_any(keywords: Mapping[str, object], names: Iterable[str], cause: str) -> None:
    for name in sorted(names):
        if keywords.get(name) is not None:
            raise ValueError(f"{name} {cause}")


def given(trees: list[Tree]) -> Which:
    """Successive replicates of one sample give the rows that their law, n and seed would."""
    first, n = trees[0]._origin, trees[0].n
    if first and all(
        (tree._origin, tree.n, tree.source) == (first._replace(replicate=replicate), n, None)
        for replicate, tree in enumerate(trees, first.replicate)
    ):
        return Which([first.law._law], [n], first.seed, first.replicate, len(trees))
    return Which(given=[tree._tree for tree in trees])


@overload
def sample(
    law: Source = None,
    n: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: None = None,
    **keywords: Unpack[Sampling],
) -> Tree: ...
@overload
def sample(
    law: Source = None,
    n: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: Count,
    **keywords: Unpack[Sampling],
) -> list[Tree]: ...
@documented
def sample(
    law: Source = None,
    n: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: Count | None = None,
    **keywords: Unpack[Sampling],
) -> Tree | list[Tree]:
    """Draws a random tree with exactly `n` nodes.

    Parameters
    ----------
    $trees
    out : path, optional
        Also write the trees to this file.
    format : str, optional
        Its format, such as "newick". The default is what its name ends in, or else "degrees".
    $plot
    budget : int, optional
        Colour the nodes in that figure by their jobs at this budget.
    $running

    Returns
    -------
    Tree or list of Tree
        With `replicates` it is a list, by law, size and replicate.

    Examples
    --------
    >>> tree = sample("poisson", n=5000, seed=2)
    >>> int(tree.degrees.sum())
    4999
    """
    output = Output("sample", keywords, Sampling, law)
    budget, is_drawn = optional(one_budget, "budget", keywords), keywords.get("plot") is not None
    if budget is not None and not is_drawn:
        raise ValueError("budget colours the nodes of a figure; give plot= too")
    asked = which(output, law, n, seed, replicates, keywords)
    if replicates is None and len(asked.laws) * len(asked.sizes) > 1:
        raise ValueError("several laws or sizes make a list of trees; give replicates too")
    with output:
        sampled = _native.sample(output, asked)
        if output.target.path is not None:
            _native.Tree.save(output, sampled, output.target.path, output.target.format)
        if is_drawn:
            output.drawn(frame(_native.walk(output, Which(given=sampled), Target(), budget, None)))
    trees = [Tree(tree) for tree in sampled]
    return trees[0] if replicates is None and len(trees) == 1 else trees
