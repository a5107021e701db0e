"""Numerical checks of the paper's claims."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from . import _native
from ._docs import documented
from ._law import LawLike, Laws, native, natives
from ._output import Output, Saving, frame
from ._values import Count, Counts, Path, budgets, count, counts, real, text


class Validating(Saving, total=False):
    size: Counts | None
    stream: int | None


@dataclass
class Validation:
    name: str
    laws: list[_native.Law]
    sizes: list[int]
    budgets: list[str]
    replicates: int | None
    seed: int | None
    level: float
    against: _native.Law | None
    sigma: float | None


@documented
def validate(
    claim: str,
    law: Laws,
    n: Counts | None = None,
    budget: Counts | None = None,
    *,
    seed: Count | None = None,
    replicates: Count | None = None,
    level: float = 0.01,
    against: LawLike | None = None,
    sigma: float | None = None,
    checks: bool | Path = False,
    **keywords: Unpack[Validating],
) -> pd.DataFrame:
    """Checks a claim of the paper numerically.

    Parameters
    ----------
    claim : {"lemma1", "lemma2", "theorem1", "excursion"}
        The mean size of a job, the sizes of subtrees, the number of restarts, or the maximum of the walk.
    $law
    n, size : int or list of int, optional
        The sizes of the trees. By default they are chosen for the law.
    budget : int or list of int, optional
        The budgets of "lemma1" and "theorem1", likewise.
    $seed
    $stream
    replicates : int, optional
        The trees of each size, or the walks of "lemma1".
    level : float
        The greatest probability with which a true claim fails.
    against : law, optional
        Take the predictions from this other law, to see the claim fail.
    sigma : float, optional
        Take this standard deviation of the law for the predictions, likewise.
    checks : bool or path
        True gives the comparisons behind the verdict instead, and a path saves them.
    $saving

    Returns
    -------
    DataFrame
        The evidence. `attrs["holds"]` says whether the claim held for every law, and `attrs["verdict"]` says
        it in words. Where no check could have failed, `attrs["holds"]` and `attrs["decided"]` are False.

    Examples
    --------
    >>> validate("lemma1", "catalan", seed=1, replicates=1e4).attrs["holds"]
    True
    >>> validate("lemma1", "catalan", seed=1, replicates=1e4, against="motzkin").attrs["holds"]
    False
    """
    with Output("validate", keywords, Validating) as output:
        asked = Validation(
            name=text("claim", claim),
            laws=output.laws(natives(law)),
            sizes=counts("n", keywords.get("size") if n is None else n),
            budgets=budgets(budget),
            replicates=None if replicates is None else count("replicates", replicates),
            seed=None if seed is None else count("seed", seed),
            level=real("level", level),
            against=None if against is None else output.laws([native(against)])[0],
            sigma=None if sigma is None else real("sigma", sigma),
        )
        evidence, compared, verdicts = _native.validate(
            output, asked, output.target, output.beside("checks", checks)
        )
        # A verdict that does not hold is told even in a quiet call.
        for holds, _, sentence in verdicts:
            if holds:
                output.note(sentence)
            else:
                warnings.warn(sentence, stacklevel=2)
        rows = output.drawn(frame(evidence))
    rows = output.selected(frame(compared)) if checks is True else rows
    rows.attrs["holds"] = all(holds for holds, _, _ in verdicts)
    rows.attrs["decided"] = all(decided for _, decided, _ in verdicts)
    rows.attrs["verdict"] = "\n".join(sentence for _, _, sentence in verdicts)
    return rows
