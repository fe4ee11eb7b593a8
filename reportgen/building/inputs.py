"""One key for everything that a build depends on."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from reportgen import resources, version
from reportgen.checksums import checksums, digest, file_checksum, library_versions
from reportgen.errors import InputError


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


@dataclass(frozen=True)
class Inputs:
    """The checksums in each source folder, the comparison's own first, and one `key` for all that a build reads."""

    folders: Mapping[Path, Mapping[str, str]]
    templates: str
    key: str


def read_inputs(sources: Iterable[Path]) -> Inputs:
    """The present state of these folders, of the links between them, of the bundled templates and of the tool."""
    folders = {folder: checksums(folder) for folder in sources}
    templates = digest(checksums(resources.TEMPLATES))
    rest = (tool_key(), _link_targets(list(folders)), _releases(next(iter(folders))))
    return Inputs(folders, templates, digest(templates, folders, rest))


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
