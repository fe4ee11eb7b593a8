"""The stored format of a release, which docs/review.md describes. Every later version must read format 1."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.checksums import checksum, library_versions
from reportgen.definition.locate import ID_PATTERN
from reportgen.errors import InputError, Place, Problem, nearest
from reportgen.folders import is_link
from reportgen.history import EARLIER, RELEASES
from reportgen.history.labels import PUBLIC, stage_of
from reportgen.version import __version__

FORMAT = 1

MANIFEST, READING, RESULTS = "release.json", "reading.json", "results.json"
INPUTS, DOCUMENTS = "inputs", "documents"
RESTORE = "Restore it from version control or a backup."


@dataclass(frozen=True, kw_only=True)
class Release:
    """A release as its manifest describes it. `previous` holds the label and the seal of the one before it."""

    folder: Path
    id: str
    label: str
    stage: str
    number: int
    version: str
    simulated: bool
    previous: tuple[str, str] | None
    files: Mapping[str, str]
    seal: str

    @property
    def confidential(self) -> bool:
        return self.stage not in PUBLIC

    @property
    def records(self) -> tuple[Path, ...]:
        """All that a later draft reads of it."""
        return tuple(self.folder / name for name in (MANIFEST, READING, RESULTS))

    def place(self, name: str) -> Place:
        return _place(self.folder, name)

    def stored(self, name: str) -> Any:
        """One of its JSON files, provided that it is as it was released."""
        try:
            data = (self.folder / name).read_bytes()
            if checksum(data) == self.files.get(name):
                return json.loads(data)
        except (OSError, ValueError, RecursionError):
            pass
        raise InputError(Problem(self.place(name), "The file is missing, or was changed after its release.", RESTORE))


def release_folders(shelf: Path) -> list[Path]:
    """The folders on a shelf of releases, sound or not."""
    return sorted(path for path in shelf.glob("[!.]*") if path.is_dir())


def releases_of(folder: Path) -> list[Release]:
    """A comparison's releases, oldest first. The inputs kept in a release bring the records of theirs with them."""
    found = {path.name: path for shelf in (EARLIER, RELEASES) for path in release_folders(folder / shelf)}
    return sorted(map(read_release, found.values()), key=lambda release: (release.number, release.label))


def named(releases: list[Release], label: str) -> Release:
    for release in releases:
        if release.label.casefold() == label.casefold():
            return release
    mend = nearest(label, [release.label for release in releases]) or "'reportgen release' makes one."
    raise InputError(Problem(None, f"There is no release '{label}'.", mend))


def read_release(folder: Path) -> Release:
    """Read a manifest, and refuse one that is damaged, edited, renamed or too new."""
    place = _place(folder, MANIFEST)
    try:
        data = json.loads((folder / MANIFEST).read_bytes())
        if data["format"] > FORMAT:
            message = f"The release has format {data['format']}, and this version of reportgen reads format {FORMAT}."
            raise InputError(Problem(place, message, "Upgrade reportgen."))
        if data.pop("seal") != (seal := _seal(data)) or not re.fullmatch(ID_PATTERN, data["id"]):
            raise InputError(Problem(place, "The file was edited after its release.", RESTORE))
        previous = data["previous"]
        release = Release(
            folder=folder,
            **{name: str(data[name]) for name in ("id", "label", "stage", "version")},
            number=int(data["number"]),
            simulated=bool(data["simulated"]),
            previous=(previous["label"], previous["seal"]) if previous else None,
            files=dict(data["files"]),
            seal=seal,
        )
    except FileNotFoundError:
        mend = f"{RESTORE} If the folder is not a release, move it out of {folder.parent.name}/."
        raise InputError(Problem(place, "The file is missing.", mend)) from None
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        raise InputError(Problem(place, "The file cannot be read as the record of a release.", RESTORE)) from None
    if release.label != folder.name:
        raise InputError(Problem(place, f"This was released as '{release.label}'.", "Give its folder that name again."))
    return release


def write_manifest(folder: Path, comparison: str, label: str, simulated: bool, previous: Release | None) -> None:
    """Seal what `folder` holds now."""
    # Git must neither convert line endings here nor leave out what the repository ignores elsewhere.
    (folder / ".gitattributes").write_bytes(b"* -text\n")
    (folder / ".gitignore").write_bytes(b"!*\n")
    data = {
        "format": FORMAT,
        "id": comparison,
        "label": label,
        "stage": stage_of(label),
        "number": previous.number + 1 if previous else 1,
        "previous": {"label": previous.label, "seal": previous.seal} if previous else None,
        "simulated": simulated,
        "version": __version__,
        "libraries": dict(library_versions()),
        "files": present_files(folder),
    }
    (folder / MANIFEST).write_bytes(as_json(data | {"seal": _seal(data)}))


def present_files(folder: Path) -> dict[str, str]:
    """The checksum of every file in a release but its manifest. Nothing is followed out of the folder."""
    found = {}
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if is_link(path) or not (path.is_file() or path.is_dir()):
            found[name] = "not a file"
        elif path.is_file() and name != MANIFEST:
            with path.open("rb") as file:
                found[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return dict(sorted(found.items()))


def as_json(data: object) -> bytes:
    return (json.dumps(data, indent=1, allow_nan=False) + "\n").encode()


def _seal(data: object) -> str:
    return checksum(json.dumps(data, sort_keys=True, separators=(",", ":")).encode())


def _place(folder: Path, name: str) -> Place:
    return Place(f"{folder.parent.name}/{folder.name}/{name}")
