"""Checksums of everything that a build depends on. Files are judged by content, never by date."""

from __future__ import annotations

import hashlib
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from reportgen import resources, version
from reportgen.errors import InputError
from reportgen.record import record

MANIFEST = "manifest.json"
MANIFEST_OPENING = b'{\n "generator": "reportgen"'
WORK = ".reportgen"
_SMALL_FILE = 100_000

# Whatever can change an output's bytes, spelt as in the name of an installed distribution's folder.
_LIBRARIES = (
    "charset_normalizer fonttools gtc jinja2 lxml markdown markupsafe matplotlib numpy openpyxl pandas pillow pydantic "
    "pylatex pypandoc_binary python_docx ruamel_yaml scipy typst xlrd xlsxwriter"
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
        status = os.lstat(path)
        if not stat.S_ISREG(status.st_mode):
            return None
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            # `file_digest` first clears a buffer of its own, which takes longer than reading a small file.
            small = status.st_size < _SMALL_FILE
            return checksum(file.readall()) if small else hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def source_files(folder: Path) -> Iterator[tuple[str, Path]]:
    """Each file and link that a build could read, with its relative name, in a fixed order.

    Left out: `releases/`, dot-folders, the output of any build, and Python's own folders.
    """
    return ((name, Path(path)) for name, path in _listed(folder, ""))


def _listed(folder: Path | str, prefix: str) -> Iterator[tuple[str, str]]:
    """Paths as strings: making a `Path` takes as long as checking a small file."""
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError:
        return
    for entry in entries:
        if not entry.is_dir(follow_symlinks=False):
            yield prefix + entry.name, entry.path
        elif prefix + entry.name != "releases" and not _holds_no_input(Path(entry.path)):
            yield from _listed(entry.path, f"{prefix}{entry.name}/")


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
    return {name: file_checksum(path) or _stand_in(Path(path), folder) for name, path in _listed(folder, "")}


def _stand_in(path: Path, folder: Path) -> str:
    """A link counts as the file it leads to within the folder, and otherwise as where it points."""
    if not path.is_symlink():
        return "unreadable"
    target = Path(os.path.realpath(path))
    inside = target.is_relative_to(os.path.realpath(folder))
    return (inside and file_checksum(target)) or digest(path.readlink().as_posix())


@cache
def library_versions() -> Mapping[str, str]:
    """The installed versions, read from folder names: `importlib.metadata` would double a no-change build's time."""
    wanted = _LIBRARIES.split()
    found: dict[str, str] = {}
    for entry in sys.path:
        with suppress(OSError):
            for name in sorted(os.listdir(entry or ".")):  # noqa: PTH208
                stem, _, suffix = name.rpartition(".")
                if suffix in ("dist-info", "egg-info") and "-" in stem:
                    library, number = stem.split("-")[:2]
                    found.setdefault(library.lower().replace(".", "_"), number)
    return {name.replace("_", "-"): found[name] for name in wanted if name in found}


@cache
def code_checksum() -> str:
    """The tool's own files. Taken once, since a running process keeps the code that it has imported."""
    with os.scandir(resources.PACKAGE) as listing:
        parts = sorted(Path(entry) for entry in listing if entry.name not in ("bundled", "__pycache__"))
    return digest([(path.name, checksums(path) if path.is_dir() else file_checksum(path)) for path in parts])


def tool_key() -> str:
    """Changes with whatever every output depends on."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    return digest(version.__version__, code_checksum(), library_versions(), sys.version, epoch)


@record
class Inputs:
    """The checksums in each source folder, the comparison's own first, and one `key` for all that a build reads.

    The `data_key` leaves out prose and layouts.
    """

    folders: Mapping[Path, Mapping[str, str]]
    templates: str
    key: str
    data_key: str = ""


def read_inputs(sources: Iterable[Path]) -> Inputs:
    """The present state of these folders, of the links between them, of the bundled templates and of the tool."""
    folders = {folder: checksums(folder) for folder in sources}
    templates = digest(checksums(resources.TEMPLATES))
    rest = (tool_key(), _link_targets(list(folders)), _releases(next(iter(folders))))
    data = [[item for item in files.items() if not item[0].endswith((".md", ".jinja"))] for files in folders.values()]
    return Inputs(folders, templates, digest(templates, folders, rest), digest(list(folders), data, rest))


def _releases(folder: Path) -> list[tuple[str, str | None]]:
    """Each release by its own records alone: a draft's table of revisions depends on which releases there are."""
    return [(path.parent.name, file_checksum(path)) for path in sorted(folder.glob("releases/[!.]*/*.json"))]


def _link_targets(sources: list[Path]) -> list[str]:
    """Where each linked comparison's name leads now, from each comparison that may have named it."""
    if len(sources) == 1:
        return []
    from reportgen.definition.locate import locate

    names = {folder.name for folder in sources[1:]}
    for shelf in {Path("comparisons"), *(folder.parent for folder in sources)}:
        with suppress(OSError), os.scandir(shelf) as listing:
            names.update(e.name for e in listing if e.is_symlink() and Path(e, "comparison.yaml").is_file())
    targets = []
    for folder in sources:
        for name in sorted(names):
            try:
                targets.append(str(locate(name, beside=folder).resolve()))
            except InputError:
                targets.append("")
    return targets
