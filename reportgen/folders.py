"""Telling links from folders, removing a folder, and replacing a user's file, on every system."""

from __future__ import annotations

import shutil
import stat
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from reportgen.errors import InputError, Place, Problem

PREVIOUS = ".previous"
_JUNCTION = 0xA0000003


def is_link(path: Path) -> bool:
    """Whether this is a symbolic link, or a junction on Windows."""
    try:
        return path.is_symlink() or getattr(path.lstat(), "st_reparse_tag", 0) == _JUNCTION
    except OSError:
        return False


def remove_tree(folder: Path) -> None:
    """Remove a folder if it exists, even with read-only files or folders in it, as OneDrive makes them on Windows.

    A link in it is removed, and its target left as it is. If `folder` itself is a link, that is an `OSError`.
    """
    if not folder.exists():
        return
    try:
        shutil.rmtree(folder)
    except PermissionError:
        _make_writable(folder)
        shutil.rmtree(folder)


def _make_writable(path: Path) -> None:
    if is_link(path):
        return
    path.chmod(path.stat().st_mode | stat.S_IRWXU)
    if path.is_dir():
        for child in path.iterdir():
            _make_writable(child)


def replace_file(folder: Path, path: Path, data: bytes | None) -> Path | None:
    """Write a file of a comparison at one stroke, or remove it. Returns the copy that is kept of what it held."""
    place, previous = Place(path.relative_to(folder).as_posix()), None
    if not all(own.resolve().is_relative_to(folder.resolve()) for own in (path, folder / PREVIOUS)):
        raise InputError(Problem(place, "A link leads out of the comparison's folder.", "Copy the file itself there."))
    for lock in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(lock).exists():
            mend = f"Close it, and try again. If it is closed, delete '{lock}'."
            raise InputError(Problem(place, "The table is open in a spreadsheet program.", mend))
    try:
        if path.exists():
            (folder / PREVIOUS).mkdir(exist_ok=True)
            copies = (folder / PREVIOUS / f"{path.stem}-{number}{path.suffix}" for number in count(1))
            shutil.copy2(path, previous := next(copy for copy in copies if not copy.exists()))
        if data is None:
            path.unlink(missing_ok=True)
        else:
            _write(path.resolve(), data)
    except OSError as error:
        message = f"The file cannot be written ({error.strerror})."
        raise InputError(Problem(place, message, "Close it elsewhere, and check its permissions.")) from None
    return previous


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=path.parent, prefix=".") as scratch:
        (new := Path(scratch, path.name)).write_bytes(data)
        if path.exists():
            shutil.copymode(path, new)
        new.replace(path)
