"""A call's results: a DataFrame, and the files that its keywords ask for."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _native
from ._figure import StyleKeywords, plot, style
from ._files import Files
from ._values import Path, check_keywords, is_several, optional, path, several, text
from ._watch import Running, Watch

if TYPE_CHECKING:
    from ._native import Column, Columns


class Saving(StyleKeywords, Running, total=False):
    out: Path | None
    format: str | None
    select: str | Iterable[str] | None
    plot: Path | None


@dataclass
class Target:
    path: str | None = None
    format: str | None = None
    select: list[str] = field(default_factory=list)


class Output(Watch):
    """Checks the keywords before the work. `law` is the call's first argument, which may be a tree's file."""

    def __init__(self, function: str, keywords: Mapping[str, Any], known: Any, law: object = None) -> None:
        check_keywords(function, keywords, known)
        super().__init__(keywords)
        self._select = optional(names, "select", keywords) or []
        self.target = Target(
            optional(path, "out", keywords), optional(text, "format", keywords), self._select
        )
        self._figure, caption = optional(path, "plot", keywords), optional(path, "caption", keywords)
        self.files = Files()
        self.files.writes(self.target.path, self._figure, caption)
        self.files.reads(*map(keywords.get, ["tree", "font", "lrs"]), isinstance(law, os.PathLike) and law)
        self._style: Any = {
            name: keywords[name] for name in StyleKeywords.__optional_keys__ & keywords.keys()
        }
        if self._figure is not None:
            _native.check_figure(style(self._style), self._figure, caption)
        elif self._style:
            raise ValueError(f"{min(self._style)} is for a figure; give plot= too, or call plot()")

    def laws(self, laws: list[_native.Law]) -> list[_native.Law]:
        """Gives `laws` back, whose files are inputs."""
        self.files.reads(*(law.file() for law in laws))
        return laws

    def beside(self, name: str, value: object) -> Target:
        """The file of a second table, unless `value` only asks for it with True."""
        target = Target(None if value is None or isinstance(value, bool | np.bool_) else path(name, value))
        self.files.writes(target.path)
        if value is True:
            # The selection is of the table that is returned.
            target.select, self.target.select = self._select, []
        return target

    def drawn(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Draws `rows`, and gives their selected columns."""
        if self._figure is not None:
            plot(rows, out=self._figure, quiet=self.quiet, **self._style)
        return self.selected(rows)

    def selected(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A table that lacks one of the columns is not the one that they were chosen from."""
        return rows.loc[:, self._select] if self._select and set(self._select) <= set(rows.columns) else rows


def names(name: str, value: Any) -> list[str]:
    listed = several(name, value) if is_several(value) else text(name, value).split(",")
    return [text("a column", one).strip().lower() for one in listed]


def frame(columns: Columns) -> pd.DataFrame:
    return pd.DataFrame({name: series(name, column) for name, column in columns.items()}, copy=False)


def series(name: str, column: Column) -> Any:
    """Counts stay exact: they are never floats, even where some are missing."""
    kind, values, missing, texts, wide = column
    if name == "finished":
        return np.array([texts[at] == "true" for at in values])
    if kind == "text":
        return pd.Series(texts).array.take(np.where(missing, -1, values.view(np.int64)), allow_fill=True)
    if wide:
        counts = values.astype(object)
        for row, count in wide:
            counts[row] = count
        return counts
    # Seeds always have the type of the largest, since pandas would join two types as floats.
    if name == "seed" or kind == "count":
        whole = values if name == "seed" or values.max() >= 2**63 else values.view(np.int64)
        return pd.arrays.IntegerArray(whole, missing) if missing.any() else whole
    reals = values.view(np.float64)
    reals[missing] = np.nan
    return reals
