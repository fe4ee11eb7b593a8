"""Telling links from folders, and removing a folder, on every system."""

from __future__ import annotations

import shutil
import stat
from pathlib import Path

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
