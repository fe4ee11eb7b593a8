"""Checksums of files, folders and values, and the versions of the libraries. Files go by content, never by date."""

from __future__ import annotations

import hashlib
import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

MANIFEST = "manifest.json"
MANIFEST_OPENING = b'{\n "generator": "reportgen"'
WORK = ".reportgen"

# Whatever can change an output's bytes.
_LIBRARIES = (
    "charset-normalizer fonttools gtc jinja2 latex2mathml lxml markdown markupsafe matplotlib numpy openpyxl pandas "
    "latexcodec pillow pybtex pydantic pylatex pypandoc-binary pypdf "
    "python-docx ruamel-yaml scipy tylax typst xlrd xlsxwriter"
)


def checksum(data: bytes) -> str:
    """SHA-256, in hexadecimal."""
    return hashlib.sha256(data).hexdigest()


def digest(*parts: object) -> str:
    """A checksum of plain values and frozen records."""
    return checksum(repr(parts).encode("utf-8", "backslashreplace"))


def file_checksum(path: Path | str) -> str | None:
    """The checksum of an ordinary file; None for a link, a folder, a pipe, or what cannot be read."""
    try:
        if not stat.S_ISREG(os.lstat(path).st_mode):
            return None
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def source_files(folder: Path, prefix: str = "") -> Iterator[tuple[str, Path]]:
    """Each file and link that a build could read, with its relative name, in a fixed order.

    Left out: `releases/`, litter, dot-folders, the output of any build, and Python's own folders.
    """
    try:
        paths = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError:
        return
    for path in paths:
        name = prefix + path.name
        if path.is_dir() and not path.is_symlink():
            if name != "releases" and not _holds_no_input(path):
                yield from source_files(path, f"{name}/")
        elif not is_litter(name):
            yield name, path


def is_litter(name: str) -> bool:
    """Whether this is a hidden file, or one that editors and file managers leave about."""
    last = name.rpartition("/")[2]
    return last.startswith((".", "~$")) or last.endswith("~") or last.casefold() in ("thumbs.db", "desktop.ini")


def _holds_no_input(folder: Path) -> bool:
    if folder.name.startswith(".") or folder.name == "__pycache__":
        return True
    with suppress(OSError):
        return (folder / "pyvenv.cfg").exists() or is_output(folder)
    return False


def is_output(folder: Path) -> bool:
    """Whether a build writes, or once wrote, this folder."""
    if (folder.parent / WORK / folder.name).is_dir():
        return True
    if not (folder / MANIFEST).is_file():
        return False
    with (folder / MANIFEST).open("rb") as file:
        return file.read(len(MANIFEST_OPENING)) == MANIFEST_OPENING


def checksums(folder: Path) -> dict[str, str]:
    """The checksum of each of a folder's source files, by relative name."""
    return {name: file_checksum(path) or _stand_in(path, folder) for name, path in source_files(folder)}


def _stand_in(path: Path, folder: Path) -> str:
    """A link counts as the file it leads to within the folder, and otherwise as where it points."""
    if not path.is_symlink():
        return "unreadable"
    target = Path(os.path.realpath(path))
    inside = target.is_relative_to(os.path.realpath(folder))
    return (inside and file_checksum(target)) or digest(path.readlink().as_posix())


@cache
def library_versions() -> Mapping[str, str]:
    """Of those that are installed."""
    found = {}
    for name in _LIBRARIES.split():
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found
