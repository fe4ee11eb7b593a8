"""Which data files a definition names. None may lie outside the comparison's folder."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from reportgen.errors import InputError, Place, Problem

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")


def is_pattern(name: str) -> bool:
    return any(sign in name for sign in "*?[")


def matching(folder: Path, pattern: str, place: Place) -> list[Path]:
    """The named file if it exists, or the tables that match a pattern, in a fixed order."""
    try:
        named = (folder / pattern).exists()
        found = [folder / pattern] if named else tables(folder.glob(pattern), folder)
        outside = [path for path in found if not path.resolve().is_relative_to(folder.resolve())]
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(Problem(place, f"'{pattern}' cannot be searched ({error}).", "Correct it.")) from None
    if outside:
        message = f"'{relative(outside[0], folder)}' is a link to a file outside the comparison's folder."
        raise InputError(Problem(place, message, "Copy the file itself there."))
    return found


def tables(paths: Iterable[Path], folder: Path) -> list[Path]:
    """The table files among some paths, without hidden files, stored releases and a spreadsheet's lock files."""
    wanted = [
        path
        for path in paths
        if path.suffix.lower() in TABLE_SUFFIXES
        and path.is_file()
        and not path.stem.casefold().startswith("readme")
        and not relative(path, folder).startswith("releases/")
        and not any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
    ]
    return sorted(wanted, key=lambda path: relative(path, folder))


def relative(path: Path, folder: Path) -> str:
    return path.relative_to(folder).as_posix()
