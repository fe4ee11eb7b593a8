"""Results of jobs that are no outputs, but are worth keeping for the next build."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from reportgen.building.workspace import is_link
from reportgen.checksums import checksum


class Pieces:
    """Files named by their key. Each starts with a checksum of the rest, by which damage shows."""

    def __init__(self, work: Path) -> None:
        self._work = work

    def get(self, key: str) -> bytes | None:
        with suppress(OSError):
            seal, _, data = self._path(key).read_bytes().partition(b"\n")
            if seal == checksum(data).encode():
                return data
        return None

    def put(self, key: str, data: bytes) -> None:
        if not is_link(path := self._path(key)):
            with suppress(OSError):
                path.write_bytes(checksum(data).encode() + b"\n" + data)

    def keep_only(self, keys: Collection[str]) -> None:
        for path in self._work.glob("*.piece"):
            if path.stem not in keys:
                with suppress(OSError):
                    path.unlink()

    def _path(self, key: str) -> Path:
        return self._work / f"{key}.piece"
