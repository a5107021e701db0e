"""What people type, as the values that the native part takes. Anything else is a ValueError."""

import datetime
import itertools
import math
import numbers
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from . import _native

Count: TypeAlias = int | float | str | np.integer[Any] | np.floating[Any]
Counts: TypeAlias = Count | Iterable[Count]
Time: TypeAlias = str | float | datetime.timedelta
Path: TypeAlias = str | os.PathLike[str]

T = TypeVar("T")

MAX_ENTRIES = 10_000

# Beyond it a float no longer tells a whole number from its neighbours.
MAX_EXACT_FLOAT = 2**53


def count(name: str, value: object) -> int:
    """A whole number. A float may miss one by rounding, as those of numpy.geomspace do."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, str):
        return named(name, lambda: _native.count(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{name} must be a whole number, not {value!r:.60}")
    if isinstance(value, numbers.Integral):
        whole = int(value)
    else:
        near = float(value)
        if not math.isfinite(near) or abs(near - round(near)) > min(1e-14 * abs(near), 0.01):
            cure = "; round it, as in np.unique(np.round(values))" if math.isfinite(near) else ""
            raise ValueError(f"{name} must be a whole number, not {value}{cure}")
        if abs(near) > MAX_EXACT_FLOAT and name in ("seed", "replicate"):
            raise ValueError(f"{name} is a float too large to be exact; give an int")
        whole = round(near)
    if not 0 <= whole < 2**64:
        raise ValueError(f"{name} must not be {'negative' if whole < 0 else '2**64 or more'}")
    return whole


def counts(name: str, values: object) -> list[int]:
    """One count, several, or text such as "10..1e6:17". None is none."""
    if values is None:
        return []
    if isinstance(values, str):
        listed, note = named(name, lambda: _native.counts(values, name == "n"))
        if note is not None:
            warnings.warn(f"{name}: {note}", stacklevel=3)
        return listed
    if not is_several(values):
        return [count(name, values)]
    all_of_them = [count(name, value) for value in several(name, values)]
    if not all_of_them:
        raise ValueError(f"{name} is empty")
    return all_of_them


def budgets(values: object) -> list[str]:
    """As `counts`, but each may be a rule such as "n/100". All are given as text."""
    if isinstance(values, str):
        listed, note = named("budget", lambda: _native.budgets(values))
        if note is not None:
            warnings.warn(f"budget: {note}", stacklevel=3)
        return listed
    if values is None:
        return []
    entries = several("budget", values) if is_several(values) else [values]
    if not entries:
        raise ValueError("budget is empty")
    return [one_budget("budget", entry) for entry in entries]


def one_budget(name: str, value: object) -> str:
    if not isinstance(value, str) or "n" not in value.lower():
        return str(count(name, value))
    rule, *others = named(name, lambda: _native.budgets(value))[0]
    if others:
        raise ValueError(f"{name} must be one number or rule, not {value!r:.60}")
    return rule


def is_several(value: object) -> bool:
    single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not single


def several(name: str, values: Any, most: int = MAX_ENTRIES) -> list[Any]:
    if isinstance(values, pd.DataFrame):
        raise ValueError(f"{name} is a whole DataFrame; give one of its columns")
    entries = list(itertools.islice(values, most + 1))
    if len(entries) > most:
        raise ValueError(f"{name} can have at most {most} entries")
    return entries


def real(name: str, value: Any) -> float:
    is_number = issubclass(type(value), numbers.Real) and type(value) is not bool
    if not is_number or not abs(value) < 1e308:
        raise ValueError(f"{name} must be a finite number, not {value!r:.60}")
    return float(value)


def seconds(name: str, value: object) -> float:
    """Text such as "20us", a timedelta, or a number of seconds."""
    number = value.total_seconds() if isinstance(value, datetime.timedelta) else value
    typed = number if isinstance(number, str) else f"{real(name, number)!r}s"
    return named(name, lambda: _native.seconds(typed))


def share(name: str, value: object) -> float:
    """Text such as "25%", or a number below 1."""
    typed = value if isinstance(value, str) else repr(real(name, value))
    return named(name, lambda: _native.share(typed))


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{name} must be a string, not {value!r:.60}")
    return value


def path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"{name} must be a path, not {value!r:.60}")
    return os.path.expanduser(os.fsdecode(value))


def optional(convert: Callable[[str, object], T], name: str, keywords: Mapping[str, object]) -> T | None:
    """The keyword `name`, converted, unless it is left out or None."""
    value = keywords.get(name)
    return None if value is None else convert(name, value)


def named(name: str, parse: Callable[[], T]) -> T:
    try:
        return parse()
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def check_keywords(function: str, keywords: Mapping[str, object], known: Any) -> None:
    """Refuses a keyword that the TypedDict `known` lacks, as Python would, and a stream that we lack."""
    for name in keywords.keys() - known.__optional_keys__:
        raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    check_stream(keywords)


def check_stream(keywords: Mapping[str, object]) -> None:
    stream = optional(count, "stream", keywords)
    if stream not in (None, _native.STREAM):
        raise ValueError(f"this gwalk has only stream {_native.STREAM}; stream {stream} needs a newer one")
