"""Figures, and the paper's experiments."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypedDict, Unpack

import pandas as pd

from . import _native
from ._docs import documented
from ._files import Files
from ._values import Count, Path, check_keywords, count, is_several, optional, path, real, several, text
from ._watch import Running, Watch

Rows: TypeAlias = pd.DataFrame | Path
Ends: TypeAlias = tuple[float | None, float | None] | str
Texts: TypeAlias = str | Mapping[str, str] | None

# The library refuses a larger file, so no more is read.
MAX_BYTES = 256 << 20


class StyleKeywords(TypedDict, total=False):
    width: str | float
    height: str | float | None
    kind: str | None
    panel: str | Iterable[str] | None
    title: str | None
    panel_title: Texts
    xlabel: Texts
    ylabel: Texts
    xlim: Ends | Mapping[str, Ends] | None
    ylim: Ends | Mapping[str, Ends] | None
    xscale: Texts
    yscale: Texts
    legend: str | None
    label: Mapping[str, str] | None
    notes: bool
    caption: Path | None
    bins: Count | None
    dpi: float | None
    font_size: float | None
    font: Path | None
    grey: bool
    markup: bool


class Plotting(StyleKeywords, Running, total=False):
    out: Path | None


class Reproducing(Running, total=False):
    stream: int | None


@dataclass
class Style:
    settings: list[tuple[str, str]]
    labels: list[tuple[str, str]]


def style(keywords: Mapping[str, Any]) -> Style:
    def letters(name: str, value: Any) -> str:
        return "".join(text(name, one) for one in (value if is_several(value) else [value]))

    # Each keyword as the text of its flag. The width goes before the size of the type, which it may set.
    of_figure: dict[str, Callable[[str, Any], object]] = {
        **dict.fromkeys(["width", "height"], lambda _, length: length),
        **dict.fromkeys(["kind", "title", "legend"], text),
        **dict.fromkeys(["dpi", "font_size"], real),
        **dict.fromkeys(["notes", "grey", "markup"], lambda _, switch: "true" if switch else "false"),
        "panel": letters,
        "bins": count,
        "font": path,
    }
    of_panels = {
        **dict.fromkeys(["panel_title", "xlabel", "ylabel", "xscale", "yscale"], text),
        "xlim": ends,
        "ylim": ends,
    }
    settings = []
    for name, convert in (of_figure | of_panels).items():
        value, flag = keywords.get(name), name.replace("_", "-")
        if name in of_panels and isinstance(value, Mapping):
            if not all(
                isinstance(letter, str) and len(letter) == 1 and "a" <= letter.lower() <= "z"
                for letter in value
            ):
                raise ValueError(f"the keys of {name} must be letters of panels, such as 'b'")
            settings += [
                (flag, f"{letter}:{str(convert(name, own)).lstrip()}") for letter, own in value.items()
            ]
        elif value is not None:
            settings.append((flag, str(convert(name, value))))
    labels = keywords.get("label") or {}
    if not isinstance(labels, Mapping):
        raise ValueError("label must be a dict from old text to new")
    return Style(settings, [(str(old), text("a label", new)) for old, new in labels.items()])


def ends(name: str, value: object) -> str:
    if isinstance(value, str):
        return value
    pair = several(name, value, 2) if is_several(value) else []
    if len(pair) != 2:
        raise ValueError(f"{name} must be (low, high), where either may be None")
    return "..".join("" if end is None else repr(real(name, end)) for end in pair)


class Figure:
    """A drawing from `plot`. It shows itself in a notebook, and pickles with all its forms.

    >>> from gwalk_trees import sizes
    >>> plot(sizes("catalan", max=50)).caption[:15]
    'Markers: exact.'
    """

    def __init__(self, figure: _native.Figure | dict[str, bytes]) -> None:
        """Not for users: see `plot`. A pickle holds the dict of all forms."""
        self._form = figure.__getitem__ if isinstance(figure, dict) else figure.form

    def save(self, out: Path) -> None:
        """Writes a .svg, .pdf, .png or .tikz file, whole or not at all."""
        name = path("out", out)
        _native.check_figure(style({}), name, None)
        _native.write_file(name, self._form(ending(name)))

    def svg(self) -> str:
        """SVG, with the type as outlines."""
        return self._form("svg").decode()

    def pdf(self) -> bytes:
        """A vector PDF with real text."""
        return self._form("pdf")

    def png(self) -> bytes:
        """A PNG, of 300 dots an inch unless `plot` had another `dpi`."""
        return self._form("png")

    def tikz(self) -> str:
        """A tikzpicture for LaTeX, whose text the document sets."""
        return self._form("tikz").decode()

    @property
    def caption(self) -> str:
        """The sentences that say what its markers, bars and lines are."""
        return self._form("txt").decode()

    def __reduce__(self) -> tuple[type[Figure], tuple[dict[str, bytes]]]:
        return Figure, ({name: self._form(name) for name in ["svg", "pdf", "png", "tikz", "txt", "tex"]},)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<Figure>"


@documented
def plot(*rows: Rows | Iterable[Rows], **keywords: Unpack[Plotting]) -> Figure:
    """Draws results. Those of one kind share their panels.

    Parameters
    ----------
    *rows : DataFrame or path
        What a function gave, or a saved CSV or JSON file.
    width, height : str or float, optional
        The size on paper, in mm or as "3in". The width may be "one" or "two" columns, and is by default two.
    kind : {"restarts", "convergence", "distribution", "finite"}, optional
        Whether to draw a sweep against b, against n, over its replicates, or against b/n.
    panel : str, optional
        The letters of the panels to keep.
    title : str, optional
        A line above the figure.
    panel_title, xlabel, ylabel : str, optional
        Text for each panel. Here and in the next two, a dict such as {"b": "ratio"} is by panel.
    xlim, ylim : (low, high), optional
        The ends of an axis. Either may be None.
    xscale, yscale : {"log", "linear"}, optional
        The scale of an axis.
    legend : {"top", "right", "inside", "none"}, optional
        Where the legend goes.
    label : dict, optional
        From old text in the legend to new.
    notes : bool
        Set the notes on markers, bars and lines in the figure. They are otherwise its `caption`.
    caption : path, optional
        Save those notes; as LaTeX if the name ends in .tex.
    bins : int, optional
        The most columns of a histogram.
    dpi : float, optional
        The dots an inch of a PNG, by default 300.
    font_size : float, optional
        From 5 to 24 points, by default 10.
    font : path, optional
        A .ttf or .otf file.
    grey : bool
        Use greys alone.
    markup : bool
        Read *italic*, _{subscript} and ^{superscript} in your text, which is otherwise shown as typed.
    out : path, optional
        Also save the figure.
    $running

    Returns
    -------
    Figure
        It shows itself in a notebook.

    Examples
    --------
    >>> from gwalk_trees import theory
    >>> figure = plot(theory("catalan", budget="1..1e6"), panel="a", width="one", title="Job sizes")
    >>> figure.pdf()[:4]
    b'%PDF'
    """
    check_keywords("plot", keywords, Plotting)
    groups: list[Any] = [
        [one] if isinstance(one, pd.DataFrame) or not is_several(one) else one for one in rows
    ]
    out, caption = optional(path, "out", keywords), optional(path, "caption", keywords)
    tables = [one for group in groups for one in group]
    files = Files()
    files.writes(out, caption)
    files.reads(*tables, keywords.get("font"))
    _native.check_figure(style(keywords), out, caption)
    with Watch(keywords) as watch:
        drawing = _native.Figure(watch, [saved(one) for one in tables], style(keywords))
        figure = Figure(drawing)
        for warning in drawing.warnings():
            warnings.warn(warning, stacklevel=2)
        if figure.caption and not keywords.get("notes"):
            watch.note(f"for the caption: {figure.caption}")
    if out is not None:
        figure.save(out)
    if caption is not None:
        _native.write_file(caption, drawing.form("tex" if ending(caption) == "tex" else "txt") + b"\n")
    return figure


def ending(name: str) -> str:
    return name.lower().removesuffix(".gz").rpartition(".")[2]


def saved(rows: object) -> bytes:
    """As a file that the command could draw."""
    if isinstance(rows, str | os.PathLike):
        with open(path("rows", rows), "rb") as file:
            return file.read(MAX_BYTES + 1)
    if not isinstance(rows, pd.DataFrame):
        raise ValueError(f"plot takes DataFrames or files, not {rows!r:.60}; for a tree, plot walk(tree)")
    _native.Figure.check_size(len(rows))
    indexed = all(name is not None and name not in rows.columns for name in rows.index.names)
    return rows.to_csv(index=indexed).encode()


@documented
def reproduce(
    dir: Path,
    *,
    seed: Count = 1,
    quick: bool = False,
    width: str | float = "two",
    **keywords: Unpack[Reproducing],
) -> str:
    """Runs the paper's experiments, and writes their tables and figures.

    Parameters
    ----------
    dir : path
        They go into `dir`/data and `dir`/figures.
    seed : int
        The same seed gives the same bytes.
    quick : bool
        Use smaller trees for the figures, but not for the tables.
    width : str or float
        The figures' width, as in `plot`.
    $stream
    $running

    Returns
    -------
    str
        How the paper's numbers and ours compare with the theory.

    Examples
    --------
    >>> "published" in reproduce("paper", quick=True)
    True
    """
    check_keywords("reproduce", keywords, Reproducing)
    with Watch(keywords) as watch:
        finding, failed = _native.reproduce(
            watch, path("dir", dir), count("seed", seed), bool(quick), str(width)
        )
    for verdict in failed:
        warnings.warn(verdict, stacklevel=2)
    return finding
