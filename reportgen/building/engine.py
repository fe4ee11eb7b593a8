"""Builds one comparison's output folder. When nothing has changed, it finds that out without loading a library."""

from __future__ import annotations

import errno
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from reportgen.building.inputs import Inputs, read_inputs
from reportgen.building.key_file import key_path
from reportgen.building.records import Request
from reportgen.building.state import State, earlier_builds, request_key
from reportgen.building.workspace import Workspace
from reportgen.checksums import file_checksum
from reportgen.errors import InputError, Problem

Progress = Callable[[int, int, str], None]


@dataclass(frozen=True, kw_only=True)
class Built:
    """An output folder that is up to date.

    `files` are all its outputs and `written` those that this build wrote. `sources` are the folders that it was
    made from, the comparison's own first.
    """

    folder: Path
    files: tuple[Path, ...]
    written: tuple[Path, ...] = ()
    warnings: tuple[Problem, ...] = ()
    sources: tuple[Path, ...] = ()


def build_folder(folder: Path, out: Path, request: Request, progress: Progress | None = None) -> Built:
    """Bring `out/<id>` up to date with the comparison in `folder`, or raise `InputError` and leave it as it was.

    `progress` is called in the caller's thread after each step, with the steps done, their total and the step's name.
    """
    try:
        folder = folder.resolve()
        earlier = earlier_builds(folder, out, request)
        before = read_inputs(earlier[0][1].sources if earlier else [folder])
        for workspace, state in earlier:
            if not request.force and _is_current(workspace, state, request, before):
                return _built(workspace, state)
        from reportgen.building.rebuild import rebuild

        return _built(*rebuild(folder, out, request, before, progress or (lambda done, total, name: None)))
    except OSError as error:
        raise InputError(_explained(error, out)) from error


def current(folder: Path, out: Path, request: Request) -> Built | None:
    """The output of an earlier build, if it is up to date. Nothing is written."""
    for workspace, state in earlier_builds(folder.resolve(), out, request):
        if _is_current(workspace, state, request, read_inputs(state.sources)):
            return _built(workspace, state)
    return None


def _is_current(workspace: Workspace, state: State, request: Request, inputs: Inputs) -> bool:
    return (
        state.request == request_key(request)
        and not workspace.journal.exists()
        and (not request.anonymous or key_path(workspace.folder).is_file())
        and state.inputs == (inputs if tuple(inputs.folders) == state.sources else read_inputs(state.sources)).key
        and all(file_checksum(workspace.folder / name) == output.checksum for name, output in state.outputs.items())
    )


def _built(
    workspace: Workspace, state: State, written: tuple[str, ...] = (), notices: tuple[Problem, ...] = ()
) -> Built:
    folder = workspace.folder
    return Built(
        folder=folder,
        files=tuple(folder / name for name in sorted(state.outputs)),
        written=tuple(folder / name for name in sorted(written)),
        warnings=state.warnings + notices,
        sources=state.sources,
    )


def _explained(error: OSError, out: Path) -> Problem:
    mend = "Choose another folder with --out."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        mend = "Free some space on the disk, and build again."
    elif isinstance(error, PermissionError):
        mend = "Close any program that has it open, or choose another folder with --out."
    reason = error.strerror or str(error)
    return Problem(None, f"The build stopped at {error.filename or out}: {reason}. Any earlier output is whole.", mend)
