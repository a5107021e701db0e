"""The files of one call, of which no result may replace an input or another result."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field

from . import _native
from ._values import path


@dataclass
class Files:
    inputs: list[str] = field(default_factory=list)
    programs: list[list[str]] = field(default_factory=list)
    checkpoints: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)

    def reads(self, *values: object) -> None:
        """Those of `values` that are paths are inputs."""
        self.inputs += [path("an input", value) for value in values if isinstance(value, str | os.PathLike)]
        _native.check_files(self)

    def runs(self, words: list[str]) -> None:
        self.programs.append(words)
        _native.check_files(self)

    def keeps(self, checkpoints: Iterable[str | None]) -> None:
        self.checkpoints += filter(None, checkpoints)
        _native.check_files(self)

    def writes(self, *files: str | None) -> None:
        self.outputs += filter(None, files)
        _native.check_files(self)
