"""The line on which each key of a definition stands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from reportgen.errors import Place, Problem

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Source:
    """Where each key of a definition stands, and any warnings about the file itself."""

    file: str
    lines: Mapping[KeyPath, int] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()

    def place(self, *path: str | int) -> Place:
        """The line of a key, or of the nearest enclosing one that is in the file."""
        while path and path not in self.lines:
            path = path[:-1]
        return Place(self.file, self.lines.get(path, 1))


Parsed = tuple[Any, Source, list[Problem]]
"""A YAML text's data, their lines, and the keys that are given twice."""
