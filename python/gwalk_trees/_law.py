"""Offspring laws."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, TypeAlias

import pandas as pd

from . import _native
from ._values import Count, count, is_several, real, several

# The theory takes longer lists of weights than the sampler does, and the library says where each ends.
MAX_WEIGHTS = 1 << 20


class Law:
    """The law of a node's number of children, with mean 1.

    Parameters
    ----------
    law : str, list of float, dict or Series
        A name: "catalan", "full-binary", "motzkin", "geometric", "poisson", "kary:K", "full:K", "uniform:K",
        "harmonic:D", "power:2.5", "stable:1.5" or "pmf:@FILE". Or the weights of 0, 1, 2, ... children, in
        order or by degree, which are normalised and tilted to mean 1. Wherever a law is wanted, any of these
        will do.
        "bst", "recursive", "preferential" and "beta:-1" name other classes of trees, whose probabilities
        and variance are NaN.

    Examples
    --------
    >>> Law("catalan").probability(1)
    0.5
    >>> Law([1, 0, 1]) == Law({0: 1, 2: 1})
    True
    """

    def __init__(self, law: LawLike) -> None:
        self._law: _native.Law = native(law)

    @property
    def name(self) -> str:
        """As in the `law` column."""
        return self._law.name()

    @property
    def variance(self) -> float:
        """Infinite for a heavy tail."""
        return self._law.variance()

    def probability(self, degree: Count) -> float:
        """The probability of `degree` children."""
        return self._law.probability(count("degree", degree))

    def next_size(self, n: Count) -> int:
        """The least size from `n` on that a tree of this law can have.

        >>> Law("full-binary").next_size(10)
        11
        """
        return self._law.next_size(count("n", n))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Law({self.name!r})"

    def __reduce__(self) -> tuple[type[Law], tuple[str]]:
        return Law, (self.name,)


LawLike: TypeAlias = Law | _native.Law | str | Iterable[float] | Mapping[int, float]
Laws: TypeAlias = LawLike | Iterable[LawLike]


def native(law: Any) -> _native.Law:
    if isinstance(law, Law):
        return law._law
    if isinstance(law, _native.Law):
        return law
    if isinstance(law, str):
        return _native.Law(law)
    if isinstance(law, Set):
        raise ValueError("a set has no order; give a law's weights as a list, or as a dict by degree")
    if is_by_degree(law):
        by_degree = {count("a degree", degree): weight for degree, weight in law.items()}
        if len(by_degree) < len(law):
            raise ValueError("a degree comes twice among the law's weights")
        law = (by_degree.get(degree, 0) for degree in range(max(by_degree, default=0) + 1))
    if not is_several(law):
        raise ValueError(f"a law is a name such as 'poisson', or a list of weights, not {law!r:.60}")
    weights = several("a law", law, MAX_WEIGHTS)
    rounded = [real("a weight", weight) for weight in weights]
    if any(isinstance(weight, Fraction) for weight in weights):
        return _native.Law("pmf:" + ",".join(map(str, weights)))
    return _native.Law.from_weights(rounded)


def natives(laws: Any) -> list[_native.Law]:
    """One law or several. A list of numbers is one."""
    if isinstance(laws, str):
        return _native.Law.several(laws)
    if is_several(laws) and not is_by_degree(laws):
        listed = several("law", laws, MAX_WEIGHTS)
        if not listed:
            raise ValueError("give at least one law")
        if not isinstance(listed[0], numbers.Number):
            return [native(law) for law in listed]
        laws = laws if isinstance(laws, Set) else listed
    return [native(laws)]


def is_by_degree(law: object) -> bool:
    """Whether it holds weights by degree: a dict, or a Series of numbers such as `value_counts` gives."""
    if isinstance(law, pd.Series):
        return len(law) > 0 and isinstance(law.iloc[0], numbers.Number)
    return isinstance(law, Mapping)
