"""Which files in an output folder are the tool's own to replace or remove, and what happens to the others."""

from __future__ import annotations

import os
import shutil
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from reportgen.building.manifest import listed_outputs
from reportgen.building.state import State
from reportgen.building.workspace import Workspace, check_way, in_the_way
from reportgen.checksums import file_checksum
from reportgen.errors import InputError, Problem
from reportgen.folders import is_link


@dataclass(frozen=True)
class Ownership:
    """The (name, checksum) pairs that a build wrote. A file that has been edited since is its editor's."""

    workspace: Workspace
    written: frozenset[tuple[str, str]]

    @classmethod
    def of(cls, workspace: Workspace, state: State) -> Ownership:
        remembered = ((name, output.checksum) for name, output in state.outputs.items())
        return cls(workspace, frozenset([*remembered, *listed_outputs(workspace.folder).items()]))

    def present(self, name: str) -> str | None:
        """The checksum of the file now at an output's name, or None if the name is free."""
        check_way(self.workspace.folder, name)
        path = self.workspace.folder / name
        found = file_checksum(path)
        if found is None and path.is_file() and not is_link(path):
            message = f"{path} cannot be read. Any earlier output is whole."
            raise InputError(Problem(None, message, "Close any program that has it open, and build again."))
        if found is None and os.path.lexists(path):
            raise in_the_way(path)
        return found

    def make_room(self, staged: Mapping[str, str]) -> list[Problem]:
        """Keep a copy of each foreign file about to be replaced. In a folder that was never ours, refuse."""
        notices = []
        for name, new in sorted(staged.items()):
            found, path = self.present(name), self.workspace.folder / name
            if found in (None, new) or (name, found) in self.written:
                continue
            if not self.written:
                raise in_the_way(path)
            copy = set_aside(self.workspace, path, name)
            message = f"{path} was edited or made by another program, and has been replaced."
            notices.append(Problem(None, message, f"That version is kept as {copy}."))
        return notices

    def leftovers(self, wanted: Collection[str]) -> tuple[list[str], list[Problem]]:
        """The earlier outputs to remove, and a warning for each that stays because it has been edited."""
        remove, notices = [], []
        for name in sorted({name for name, _ in self.written if name not in wanted}):
            check_way(self.workspace.folder, name)
            path = self.workspace.folder / name
            if (name, file_checksum(path)) in self.written:
                remove.append(name)
            elif path.is_file():
                message = f"{path} is no longer built, but it has been edited, so it stays."
                notices.append(Problem(None, message, "Delete it if you do not need it."))
        return remove, notices


def set_aside(workspace: Workspace, path: Path, name: str) -> Path:
    """Copy a file to `replaced/`, under its checksum, so that no version of it displaces another."""
    kept = f"replaced/{(file_checksum(path) or 'link')[:12]}/{name}"
    check_way(workspace.work, kept)
    copy = workspace.work / kept
    copy.parent.mkdir(parents=True, exist_ok=True)
    partial = workspace.work / "replaced.partial"
    partial.unlink(missing_ok=True)
    if is_link(path):
        partial.write_bytes(os.fsencode(path.readlink()))
    else:
        shutil.copy2(path, partial)
    return partial.replace(copy)
