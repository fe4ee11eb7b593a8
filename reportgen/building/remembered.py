"""What new data cannot change, remembered from build to build: parsed YAML, and the documents that show no results.

All is stored as JSON, from which only plain values and the records of the document tree can be made.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from reportgen import resources
from reportgen.building.inputs import tool_key
from reportgen.checksums import checksums, digest, file_checksum
from reportgen.definition.locate import DEFINITION
from reportgen.definition.source import Parsed, Source
from reportgen.document import nodes
from reportgen.errors import Place
from reportgen.exhibits import figure, table, text

_RECORDS: dict[str, Any] = {
    f"{record.__module__}.{record.__name__}": record
    for record in (Place, *(value for module in (nodes, figure, table, text) for value in vars(module).values()))
    if isinstance(record, type) and is_dataclass(record)
}

Remembered = tuple[nodes.Document, tuple[str, ...]]


class Memory:
    """`recall` gives what an earlier build stored under a key. `kept` gathers what this one wants stored."""

    def __init__(self, folder: Path, recall: Callable[[str], bytes | None] = lambda key: None) -> None:
        self._folder, self._recall = folder, recall
        self._texts = self._read_texts()
        self._key = digest(tool_key(), self._texts)
        self._kept: dict[str, bytes] = {}

    def parse(self, text: str, file: str) -> Parsed:
        """As `parsing.parse`, whose library is slow to load and to run. A text with a fault or a secret is not kept."""
        key = digest(tool_key(), "YAML", text)
        if stored := self._recall(key):
            data, lines = json.loads(stored)
            parsed: Parsed = data, Source(file, {tuple(path): line for path, line in lines}), []
        else:
            from reportgen.definition.parsing import parse

            data, source, problems = parsed = parse(text, file)
            if problems or source.warnings or "anonymous_secret" in text:
                return parsed
            stored = json.dumps((data, list(source.lines.items()))).encode()
        self._kept[key] = stored
        return parsed

    def get(self, made_from: object, render: Callable[[], Remembered]) -> Remembered:
        """The document and the names of its sections. One with a picture is not kept, since that can lie anywhere."""
        key = digest(self._key, made_from)
        try:
            stored = self._recall(key) or b""
            document, sections = _thawed(json.loads(stored))
        except (ValueError, TypeError, KeyError):
            document, sections = render()
            try:
                stored = json.dumps((document, sections), default=_frozen).encode()
            except TypeError:
                return document, sections
        self._kept[key] = stored
        return document, sections

    @property
    def kept(self) -> Mapping[str, bytes]:
        """Nothing, if a file was saved while it was being read."""
        return self._kept if self._read_texts() == self._texts else {}

    def _read_texts(self) -> list[object]:
        folders = (resources.TEMPLATES, self._folder / "text", self._folder / "templates")
        return [file_checksum((self._folder / DEFINITION).resolve()), *map(checksums, folders)]


def _frozen(record: object) -> dict[str, object]:
    if not is_dataclass(record):
        raise TypeError
    return {"": f"{type(record).__module__}.{type(record).__name__}", **vars(record)}


def _thawed(data: Any) -> Any:
    if isinstance(data, list):
        return tuple(map(_thawed, data))
    if isinstance(data, dict):
        return _RECORDS[data.pop("")](**{name: _thawed(value) for name, value in data.items()})
    return data
