"""Finding and reading templates and text files, inside their folders only."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from reportgen import resources
from reportgen.checksums import is_litter, source_files
from reportgen.document.marks import Mistake
from reportgen.errors import nearest
from reportgen.intake.text import read_text

BUNDLED = "bundled/"
APPENDICES = "appendices"


@dataclass(frozen=True)
class File:
    """`name` is how messages call it: "text/introduction.md", "bundled/protocol.md"."""

    path: Path
    name: str

    def read(self) -> str:
        return read_text(self.path, self.name)


def inside(root: Path, relative: str) -> Path | None:
    """The file at a path below `root`, or None if there is none. A path or link that leads out is a `Mistake`."""
    parts = PurePosixPath(relative)
    if parts.is_absolute() or ".." in parts.parts or not relative.isprintable() or set(relative) & set("\\:"):
        raise Mistake(
            f"The path {relative!r} is not allowed.", "Give a path inside the folder, with / and without '..'."
        )
    path = root / parts
    try:
        if not path.is_file():
            return None
    except OSError:
        return None
    if not path.resolve().is_relative_to(root):
        raise Mistake(f"'{root.name}/{relative}' is a link to a file outside its folder.", "Copy the file in.")
    return path


def source_file(folder: Path, relative: str) -> Path | None:
    """As `inside`, for a file whose changes a build must notice and which a release must hold."""
    path = inside(folder, relative)
    if path and path not in (found for _, found in source_files(folder)):
        linked = any(parent.is_symlink() for parent in path.parents if parent.is_relative_to(folder))
        where = "behind a link to a folder" if linked else "hidden, or lies among releases or the output of a build"
        raise Mistake(f"'{relative}' is {where}, so a release would not hold it.", "Copy it to text/.")
    return path


def _natural(name: str) -> tuple[str, str]:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name


class Library:
    """A comparison's own templates and text files, in front of the bundled templates."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder.resolve() if folder else None
        self._bundled = (resources.TEMPLATES / "documents").resolve()

    def template(self, name: str) -> File | None:
        if self.folder and not name.startswith(BUNDLED):
            for relative in (f"documents/{name}", name):
                if path := inside(self.folder / "templates", relative):
                    return File(path, f"templates/{relative}")
        name = name.removeprefix(BUNDLED)
        path = inside(self._bundled, name)
        return File(path, BUNDLED + name) if path else None

    def section(self, name: str) -> File | None:
        path = self.folder and inside(self.folder / "text", f"{name}.md")
        return File(path, f"text/{name}.md") if path else None

    def markdown_in(self, subfolder: str) -> list[File]:
        """In order of name, with 2 before 10."""
        if not self.folder:
            return []
        found = (path.name for path in (self.folder / subfolder).glob("*") if path.suffix.lower() == ".md")
        names = sorted((f"{subfolder}/{name}" for name in found if not is_litter(name)), key=_natural)
        return [File(path, name) for name in names if (path := inside(self.folder, name))]

    def nearest_template(self, name: str) -> str:
        """A mend for the name of a template that does not exist."""
        roots = [self._bundled]
        if self.folder:
            roots += [self.folder / "templates" / "documents", self.folder / "templates"]
        names = {path.relative_to(root).as_posix() for root in roots for path in root.rglob("*.md")}
        return nearest(name.removeprefix(BUNDLED), sorted(names))
