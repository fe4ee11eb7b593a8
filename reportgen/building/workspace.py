"""The folders of one build, and the guards that keep it inside them.

<out>/<id>/                       the output
<out>/.reportgen/<id>/            the lock, the state, and files on their way in or out
<out>/.reportgen/<id>/replaced/   copies of other people's files that stood where an output belongs
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.checksums import WORK, is_output
from reportgen.errors import InputError, Problem
from reportgen.folders import is_link

_INPUT_FOLDERS = ("data", "text", "templates", "published", "releases")
_PLAIN_PART = re.compile(r"[^./\\:\x00-\x1f\ud800-\udfff][^/\\:\x00-\x1f\ud800-\udfff]*")


def is_plain(name: object) -> bool:
    """Whether a relative name stays inside its folder, and out of dot-folders, on every system.

    >>> [is_plain(name) for name in ("tables/a.csv", "../a", "/a", "C:a", "a/.git/b")]
    [True, False, False, False, False]
    """
    return isinstance(name, str) and all(_PLAIN_PART.fullmatch(part) for part in name.split("/"))


def check_way(folder: Path, name: str) -> None:
    """Refuse a name below `folder` that passes through a link or a file."""
    for part in name.split("/")[:-1]:
        folder /= part
        if is_link(folder) or folder.is_file():
            raise in_the_way(folder)


def in_the_way(path: Path) -> InputError:
    """The error for something that a build will neither follow nor replace."""
    kind = "link" if is_link(path) else "folder" if path.is_dir() else "file"
    return InputError(
        Problem(
            None,
            f"The {kind} {path} was not made by reportgen, and stands where the build has to write.",
            "Move it away, or choose another folder with --out.",
        )
    )


def read_json(path: Path) -> Any:
    """What a build stored, or None if it is missing or damaged."""
    try:
        return json.loads(path.read_bytes()) if path.is_file() else None
    except (OSError, ValueError, RecursionError):
        return None


def write_json(path: Path, value: object) -> None:
    """Store a value whole or not at all."""
    partial = path.with_suffix(".partial")
    partial.unlink(missing_ok=True)
    with partial.open("xb") as file:
        file.write(json.dumps(value).encode())
    partial.replace(path)


@dataclass(frozen=True)
class Workspace:
    """One comparison's share of an output folder."""

    out: Path
    id: str

    @property
    def folder(self) -> Path:
        return self.out / self.id

    @property
    def work(self) -> Path:
        return self.out / WORK / self.id

    @property
    def journal(self) -> Path:
        """Exists only while files are being put in place, or if that was interrupted."""
        return self.work / "journal.json"

    def check_apart_from(self, sources: Iterable[Path]) -> None:
        """Refuse an output folder that holds inputs, or lies where inputs are looked for."""
        if not is_plain(self.id) or "/" in self.id:
            raise InputError(Problem(None, f"The id '{self.id}' cannot name a folder.", "Use letters, digits and '-'."))
        folder = Path(os.path.realpath(self.folder))
        for source in sources:
            clash = source.is_relative_to(folder)
            if not clash and folder.is_relative_to(source):
                occupied = folder.is_dir() and any(folder.iterdir()) and not is_output(folder)
                clash = occupied or folder.relative_to(source).parts[0].lower() in _INPUT_FOLDERS
            if clash:
                message = f"The output folder {self.folder} would be mixed with the inputs in {source}."
                raise InputError(Problem(None, message, "Choose another folder with --out."))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Wait until no other build is writing this output. The system frees the lock of a killed build."""
        from filelock import FileLock

        check_way(self.out, f"{self.id}/*")
        check_way(self.out, f"{WORK}/{self.id}/*")
        self.work.mkdir(parents=True, exist_ok=True)
        for path in self.work.iterdir():
            if is_link(path):
                raise in_the_way(path)
        with FileLock(self.work / "lock"):
            yield
