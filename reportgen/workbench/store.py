"""Reading and changing a comparison's files. A change is refused if the file is no longer as the page showed it."""

from __future__ import annotations

import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from reportgen import resources
from reportgen.checksums import file_checksum, source_files
from reportgen.definition.editing import rewritten, values_of
from reportgen.definition.locate import DEFINITION, locate
from reportgen.definition.read import parse_definition, read_definition
from reportgen.errors import InputError, Place, Problem
from reportgen.folders import remove_tree, replace_file
from reportgen.history import EARLIER
from reportgen.history.store import releases_of
from reportgen.intake.text import encoding_of, read_bytes, read_text

_NONE = "none"


def version(folder: Path, name: str = DEFINITION) -> str:
    """What a form carries, to tell whether the file has changed since. Take it before the file is read."""
    return file_checksum((folder / name).resolve()) or _NONE


def own_files(folder: Path) -> dict[str, Path]:
    """By name, without what links lead out of the folder to."""
    files = source_files(folder)
    return {name: path for name, path in files if path.is_file() and path.resolve().is_relative_to(folder.resolve())}


def text_of(folder: Path, name: str) -> str:
    return read_text(folder / name, name) if name in own_files(folder) else ""


def values(folder: Path) -> Any:
    """The definition as plain data, to change and give to `save_definition`."""
    read_definition(folder)
    return values_of(text_of(folder, DEFINITION))


def require_unchanged(folder: Path, name: str, seen: str) -> None:
    if folder.is_relative_to(resources.PACKAGE):
        message = "This comparison is part of the installed program, and cannot be changed."
        raise InputError(Problem(None, message, f"Copy {folder} to a folder of your own, and open the copy."))
    if version(folder, name) != seen:
        message = "The file was changed elsewhere after this page was loaded, so nothing was saved."
        raise InputError(Problem(Place(name), message, "Copy what you typed, reload the page, and do it again."))


def save(folder: Path, name: str, data: bytes | None, seen: str) -> Path | None:
    """Write or remove a file, and return the copy that is kept of what it held."""
    require_unchanged(folder, name, seen)
    path = folder / name
    return None if path.is_file() and path.read_bytes() == data else replace_file(folder, path, data)


def save_text(folder: Path, name: str, text: str, seen: str) -> None:
    """In the file's own encoding and line ends, or in UTF-8 if it is not in Unicode already."""
    old = read_bytes(folder / name, name) if name in own_files(folder) else b""
    encoding = encoding_of(old) if encoding_of(old).startswith("utf") else "utf-8"
    before = old.decode(encoding, "replace")
    text = "\ufeff" * before.startswith("\ufeff") + text.replace("\r\n", "\n")
    save(folder, name, text.replace("\n", "\r\n" if "\r\n" in before else "\n").encode(encoding), seen)


def definition_with(folder: Path, data: Any) -> str:
    """The text of the definition with these values, if they make a valid one."""
    text = rewritten(text_of(folder, DEFINITION), data)
    try:
        parse_definition(text)
    except InputError as error:  # Its lines are those of a text that no one has seen.
        lines = text.split("\n")
        quoted = (
            (item, lines[((item.place and item.place.line) or 1) - 1].partition(" #")[0].strip(" -"))
            for item in error.problems
        )
        raise InputError(*(Problem(None, f"“{line}”: {item.message}", item.mend) for item, line in quoted)) from None
    return text


def save_definition(folder: Path, data: Any, seen: str) -> None:
    require_unchanged(folder, DEFINITION, seen)
    if data != values(folder):
        save_text(folder, DEFINITION, definition_with(folder, data), seen)


def copied(folder: Path, parent: Path) -> Path:
    """A copy to try things on, with the records of its releases and beside the comparisons that it names."""
    remove_tree(parent)
    own = _copy(folder, parent, read_definition(folder)[0].id)
    for path in (path for release in releases_of(folder) for path in release.records if path.is_file()):
        _copy_file(path, own / EARLIER / path.parent.name / path.name)
    return own


def _copy(folder: Path, parent: Path, name: str) -> Path:
    for relative, path in own_files(folder).items():
        _copy_file(path, parent / name / relative)
    definition = read_definition(folder)[0]
    for other in (*(link.to for link in definition.links), *definition.family):
        if not (parent / other).exists():
            with suppress(InputError):  # The copy will say so when it is loaded.
                _copy(locate(other, folder), parent, other)
    return parent / name


def _copy_file(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
