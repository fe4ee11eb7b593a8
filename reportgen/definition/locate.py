"""Finding a comparison's folder. Every command starts here, so nothing heavy is imported."""

from __future__ import annotations

import re
from pathlib import Path

from reportgen.errors import InputError, Problem, nearest
from reportgen.resources import COMPARISONS

DEFINITION = "comparison.yaml"
ID_PATTERN = r"[A-Za-z0-9](?:[A-Za-z0-9._-]{0,78}[A-Za-z0-9])?"


def locate(target: str | Path, beside: Path | None = None) -> Path:
    """The folder for an id or a path.

    An id is looked up in `./comparisons/`, then as a folder here, then among the bundled comparisons. A comparison
    that the one in the folder `beside` links to is named by id only, and is sought next to that folder first.
    """
    name, path = str(target), Path(target)
    candidates = [path.parent if path.name == DEFINITION else path] if beside is None else []
    if isinstance(target, str) and re.fullmatch(ID_PATTERN, name):
        neighbours = [beside.parent / name] if beside else []
        candidates = [*neighbours, Path("comparisons", name), *candidates, COMPARISONS / name]
    for folder in candidates:
        if _holds_definition(folder):
            return folder.resolve()
    if beside is None and _is_folder(path):
        misnamed = sorted(
            file.name for pattern in (f"{DEFINITION}.txt", "comparison.yml") for file in path.glob(pattern)
        )
        mend = f"Rename {misnamed[0]} to that." if misnamed else "'reportgen new' writes one."
        raise InputError(Problem(None, f"The folder '{name}' has no {DEFINITION}.", mend))
    mend = nearest(name, available() if beside else [*_within(Path()), *available()])
    if beside is None and _holds_definition(Path()):
        mend = f"For the one in this folder, write a full stop in place of its name. {mend}"
    raise InputError(Problem(None, f"There is no comparison '{name}'.", mend))


def local() -> dict[str, Path]:
    """The comparisons in `./comparisons/`, by folder name."""
    return _within(Path("comparisons"))


def available() -> dict[str, Path]:
    """Every comparison that an id can name; a local one hides a bundled one."""
    return dict(sorted((_within(COMPARISONS) | local()).items()))


def _within(parent: Path) -> dict[str, Path]:
    return {file.parent.name: file.parent.resolve() for file in sorted(parent.glob(f"*/{DEFINITION}"))}


def _holds_definition(folder: Path) -> bool:
    return _is_folder(folder) and (folder / DEFINITION).is_file()


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except (OSError, ValueError):
        return False


def is_file(path: Path) -> bool:
    """False also for a word that cannot be a path."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False
