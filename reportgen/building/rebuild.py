"""A build that has something to do: compose, make what is stale, and swap it in."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from reportgen.building import swap
from reportgen.building.inputs import Inputs, read_inputs
from reportgen.building.key_file import write_key
from reportgen.building.making import make
from reportgen.building.manifest import write_manifest
from reportgen.building.outputs import Output, outputs_of
from reportgen.building.ownership import Ownership
from reportgen.building.records import Contents, Request
from reportgen.building.state import State, Written, load_state, request_key, save_state
from reportgen.building.workspace import Workspace
from reportgen.checksums import MANIFEST, WORK, checksum
from reportgen.definition.locate import DEFINITION
from reportgen.errors import Problem
from reportgen.writers import formulas
from reportgen.writers.glyphs import missing_glyphs

Progress = Callable[[int, int, str], None]


def rebuild(
    folder: Path, out: Path, request: Request, before: Inputs, progress: Progress
) -> tuple[Workspace, State, tuple[str, ...], tuple[Problem, ...]]:
    """Where the output is, its new state, the names written, and notices that concern this build alone.

    `before` are the inputs as they were before anything was read.
    """
    from reportgen.building.compose import compose

    _undo_interrupted_swaps(out)
    contents = compose(folder, request)  # load, evaluate, check and render
    documents = (*contents.documents, contents.index)
    converted = formulas.convert(*formulas.formulas_in(documents), word="docx" in request.formats)
    outputs = outputs_of(contents, request, converted)

    workspace = Workspace(out, contents.id)
    sources = tuple(dict.fromkeys([folder, *(source.resolve() for source in contents.sources)]))
    workspace.check_apart_from(sources)
    with workspace.locked():
        swap.recover(workspace)
        try:
            build = _Build(workspace, request, contents)
            build.note_inputs(sources, before)
            build.write_stale(outputs, progress)
            if contents.key:
                write_key(workspace.folder, contents.key)
            return workspace, build.swap_in(), tuple(build.staged), tuple(build.notices)
        finally:
            with suppress(OSError):  # what cannot be cleared away now, the next build clears
                swap.recover(workspace)


def _undo_interrupted_swaps(out: Path) -> None:
    """Before composing, so that it is done even if the input is wrong now."""
    for journal in sorted((out / WORK).glob("*/journal.json")):
        with (interrupted := Workspace(out, journal.parent.name)).locked():
            swap.recover(interrupted)


class _Build:
    """The steps of one build, taken while it holds the lock."""

    inputs: Inputs

    def __init__(self, workspace: Workspace, request: Request, contents: Contents) -> None:
        self.workspace, self.request, self.contents = workspace, request, contents
        self.earlier = load_state(workspace)
        self.ownership = Ownership.of(workspace, self.earlier)
        self.outputs: dict[str, Written] = {}
        self.staged: dict[str, str] = {}
        self.notices: list[Problem] = []

    def note_inputs(self, sources: tuple[Path, ...], before: Inputs) -> None:
        """Take their checksums. If they are the last build's, its outputs stay, asked for or not."""
        earlier = self.earlier
        self.inputs = read_inputs(sources)
        steady = all(self.inputs.folders.get(folder, files) == files for folder, files in before.folders.items())
        if not steady or self.inputs.templates != before.templates:
            self.inputs = replace(self.inputs, key="")  # saved while being read: the next build must look again
        elif earlier.inputs == before.key and set(sources) <= set(earlier.sources):
            self.inputs = before
            self.outputs = {name: old for name, old in earlier.outputs.items() if self._is_intact(name, old.key)}
            self.outputs.pop(MANIFEST, None)

    def _is_intact(self, name: str, key: str) -> bool:
        old = self.earlier.outputs.get(name)
        return old is not None and old.key == key and self.ownership.present(name) == old.checksum

    def write_stale(self, outputs: Sequence[Output], progress: Progress) -> None:
        """Make the outputs whose keys are new or whose files are gone, and stage them."""
        stale = []
        for output in (output for output in outputs if not output.files[0].startswith(".")):
            if self.request.force or not all(self._is_intact(name, output.key) for name in output.files):
                stale.append(output)
            else:
                self.outputs |= {name: self.earlier.outputs[name] for name in output.files}
        unwritten = {name for output in stale for name in output.needs if name.startswith(".")}
        stale += [output for output in outputs if output.files[0] in unwritten]
        with closing(make(stale, lambda name: (self.workspace.folder / name).read_bytes())) as made:
            for done, (output, files) in enumerate(made, 1):
                for name in files.keys() - unwritten:
                    self._stage(name, output.key, files[name])
                progress(done, len(stale), output.files[0])

    def _stage(self, name: str, key: str, data: bytes) -> None:
        output = self.outputs[name] = Written(key, checksum(data))
        there = (name, output.checksum) in self.ownership.written and self.ownership.present(name) == output.checksum
        if self.request.force or not there:
            swap.stage(self.workspace, name, data)
            self.staged[name] = output.checksum

    def swap_in(self) -> State:
        """Add the manifest, and put the staged files in place."""
        listed = {name: output.checksum for name, output in self.outputs.items()}
        self._stage(MANIFEST, "", write_manifest(self.contents.id, self.inputs, listed, self.request.anonymous))
        remove, edited = self.ownership.leftovers(self.outputs)
        self.notices = [*self._taken_over(), *edited, *self.ownership.make_room(self.staged)]
        printed = self.contents.documents if "pdf" in self.request.formats else ()
        unprintable = (problem for document in printed for problem in missing_glyphs(document, self.request.engine))
        state = State(
            request=request_key(self.request),
            anonymous=self.request.anonymous,
            sources=tuple(self.inputs.folders),
            inputs=self.inputs.key,
            outputs=self.outputs,
            warnings=tuple(dict.fromkeys([*self.contents.warnings, *unprintable])),
        )
        swap.swap(self.workspace, self.staged, remove)
        with suppress(OSError):  # the output is complete; without its state, the next build only takes longer
            save_state(self.workspace, state)
        return state

    def _taken_over(self) -> list[Problem]:
        """A copy of a comparison's folder keeps its id, and so builds over the original's output."""
        last, own = self.earlier.sources[:1], next(iter(self.inputs.folders))
        if not last or last[0] == own or not os.path.isfile(last[0] / DEFINITION):  # noqa: PTH113
            return []
        message = (
            f"{self.workspace.folder} was built from {last[0]}, which had the same id. It is now built from {own}."
        )
        return [Problem(None, message, "To keep both, give each its own id, or use --out.")]
