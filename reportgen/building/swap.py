"""Putting staged files in place, so that the output folder holds one whole build whenever this stops.

Files wait in `new/`. Those that they displace move to `old/`, from where an unfinished swap is undone.

Where the system can exchange two folders in one step, all this happens out of sight: a twin made of hard links
stands in for the output folder meanwhile. The real folder then returns, so a terminal that is open in it stays valid.
Elsewhere the files move in place, and a kill within those few milliseconds is undone by the next build.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from reportgen.building import exchange
from reportgen.building.ownership import set_aside
from reportgen.building.workspace import Workspace, check_way, is_plain, read_json, write_json
from reportgen.checksums import file_checksum
from reportgen.folders import is_link, remove_tree


def stage(workspace: Workspace, name: str, data: bytes) -> None:
    """Write a file where it waits for the swap."""
    path = workspace.work / "new" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(data)


def swap(workspace: Workspace, put: Mapping[str, str], remove: Collection[str]) -> None:
    """Move in the staged files (`put` has their checksums) and take out `remove`. Follow it with `recover`."""
    folder, new, twin = workspace.folder, workspace.work / "new", workspace.work / "twin"
    if not put and not remove:
        return
    if not folder.exists():
        new.rename(folder)
        return
    displaced = {name: file_checksum(folder / name) for name in (*remove, *put)}
    write_json(workspace.journal, {"put": put, "displaced": displaced})
    hidden = _make_twin(folder, twin) and exchange.exchange(folder, twin)
    if not hidden:
        _remove_twin(workspace, put, displaced)
    real = twin if hidden else folder
    for name in displaced:
        if (real / name).exists():
            _move(real / name, workspace.work / "old" / name)
    (workspace.work / "old").mkdir(exist_ok=True)
    for name in put:
        _move(new / name, real / name)
    _prune(real, remove)
    if hidden and not exchange.exchange(folder, twin):
        raise OSError(f"{folder} could not be put back in place")
    (workspace.work / "old").rename(workspace.work / "done")


def recover(workspace: Workspace) -> None:
    """Undo an unfinished swap and clear away what any swap leaves. It can itself be interrupted and run again."""
    work = workspace.work
    match read_json(workspace.journal):
        case {"put": dict(put), "displaced": dict(displaced)} if all(map(is_plain, put)):
            pass
        case _:
            put, displaced = {}, {}
    if (work / "old").is_dir():
        if not (work / "twin").exists():
            _undo(workspace, put)
        remove_tree(work / "done")
        (work / "old").rename(work / "done")
    _remove_twin(workspace, put, displaced)
    workspace.journal.unlink(missing_ok=True)
    remove_tree(work / "done")
    remove_tree(work / "new")


def _undo(workspace: Workspace, put: Mapping[str, str]) -> None:
    folder, new, old = workspace.folder, workspace.work / "new", workspace.work / "old"
    for name, checksum in put.items():
        check_way(folder, name)
        check_way(new, name)
        if not (new / name).exists() and file_checksum(folder / name) == checksum:
            _move(folder / name, new / name)
    for name in list(_files(old)):
        check_way(folder, name)
        if not os.path.lexists(folder / name):
            _move(old / name, folder / name)
    _prune(folder, put)


def _make_twin(folder: Path, twin: Path) -> bool:
    if not exchange.AVAILABLE:
        return False
    try:
        shutil.copytree(folder, twin, symlinks=True, copy_function=os.link)
    except OSError:
        return False
    return True


def _remove_twin(workspace: Workspace, put: Mapping[str, str], displaced: Mapping[str, str | None]) -> None:
    """Whichever of the two folders is out of sight goes, but not what somebody has saved there alone."""
    twin = workspace.work / "twin"
    if not twin.is_dir():
        return
    for name in list(_files(twin)):
        hidden, shown = twin / name, workspace.folder / name
        if _same(hidden, shown) or (file_checksum(hidden) or "") in (put.get(name), displaced.get(name)):
            continue
        check_way(workspace.folder, name)
        if os.path.lexists(shown):
            set_aside(workspace, hidden, name)
        else:
            _move(hidden, shown)
    remove_tree(twin)


def _same(one: Path, other: Path) -> bool:
    try:
        return os.path.samestat(one.lstat(), other.lstat()) or one.readlink() == other.readlink()
    except OSError:
        return False


def _files(folder: Path, prefix: str = "") -> Iterator[str]:
    for path in folder.iterdir():
        if path.is_dir() and not is_link(path):
            yield from _files(path, f"{prefix}{path.name}/")
        else:
            yield prefix + path.name


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _prune(folder: Path, names: Collection[str]) -> None:
    """Remove the sub-folders that have lost their last file."""
    for parent in sorted({parent for name in names for parent in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()
