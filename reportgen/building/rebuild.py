"""A build that has something to do: compose, make what is stale, and swap it in."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.building import swap
from reportgen.building.changes import Ownership
from reportgen.building.inputs import Inputs, read_inputs
from reportgen.building.key_file import write_key
from reportgen.building.manifest import write_manifest
from reportgen.building.pieces import Pieces
from reportgen.building.records import Contents, Request, Shortcuts
from reportgen.building.scheduler import Job, Pool, run
from reportgen.building.state import Output, State, load_state, request_key, save_state
from reportgen.building.workers import collecting_seldom
from reportgen.building.workspace import Workspace
from reportgen.checksums import MANIFEST, WORK, checksum
from reportgen.definition.locate import DEFINITION
from reportgen.errors import Problem

if TYPE_CHECKING:
    from reportgen.building.head_start import HeadStart


@collecting_seldom()
def rebuild(
    folder: Path,
    out: Path,
    request: Request,
    earlier: Sequence[tuple[Workspace, State]],
    before: Inputs,
    progress: Callable[[int, int, str], None],
) -> tuple[Workspace, State, tuple[str, ...], tuple[Problem, ...]]:
    """Where the output is, its new state, the names written, and notices that concern this build alone.

    `before` are the inputs as they were before anything was read.
    """
    with closing(Pool()) as pool:
        pool.start_early()
        # Before composing, so that an interrupted swap is undone even if the input is wrong now.
        for journal in sorted((out / WORK).glob("*/journal.json")):
            with (interrupted := Workspace(out, journal.parent.name)).locked():
                swap.recover(interrupted)
        from reportgen.building.compose import compose
        from reportgen.building.head_start import HeadStart

        last = earlier[0] if earlier and not request.force else None
        head_start = HeadStart(request, pool, last[1] if last else State())
        recall = Pieces(last[0].work).get if last else lambda key: None
        contents = compose(folder, request, Shortcuts(recall, head_start.draw_figures))
        workspace = Workspace(out, contents.id)
        sources = tuple(dict.fromkeys([folder, *(source.resolve() for source in contents.sources)]))
        workspace.check_apart_from(sources)
        with workspace.locked():
            swap.recover(workspace)
            try:
                build = _Build(workspace, request, contents)
                build.read(sources, before)
                build.make(head_start, pool, progress)
                if contents.key:
                    write_key(workspace.folder, contents.key)
                return workspace, build.publish(), tuple(build.staged), tuple(build.notices)
            finally:
                with suppress(OSError):  # what cannot be cleared away now, the next build clears
                    swap.recover(workspace)


class _Build:
    """The steps of one build, taken while it holds the lock."""

    inputs: Inputs

    def __init__(self, workspace: Workspace, request: Request, contents: Contents) -> None:
        self.workspace, self.request, self.contents = workspace, request, contents
        self.earlier = load_state(workspace)
        self.ownership = Ownership.of(workspace, self.earlier)
        self.outputs: dict[str, Output] = {}
        self.checks: dict[str, tuple[Problem, ...]] = {}
        self.staged: dict[str, str] = {}
        self.notices: list[Problem] = []

    def read(self, sources: tuple[Path, ...], before: Inputs) -> None:
        """Take the inputs' checksums. If they are the last build's, its outputs stay, asked for or not."""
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

    def make(self, head_start: HeadStart, pool: Pool, progress: Callable[[int, int, str], None]) -> None:
        """Run the jobs whose keys are new, and stage their files."""
        from reportgen.building.formulas import FormulaCache

        formulas = FormulaCache(self.workspace.work / "formulas.json", fresh=self.request.force)
        wanted = head_start.planner.whole(self.contents, formulas)
        reuse = not self.request.force
        current = {name for name, key in wanted.files.items() if reuse and self._is_intact(name, key)}
        self.outputs.update({name: self.earlier.outputs[name] for name in current})
        self.checks = {key: self.earlier.checks.get(key, ()) for key in wanted.checks.values()}
        stale = [name for name in wanted.files if name not in current]
        stale += [name for name, key in wanted.checks.items() if not reuse or key not in self.earlier.checks]
        stored = {name: Job(name, (self.workspace.folder / name).read_bytes) for name in current}
        pieces = Pieces(self.workspace.work)
        kept = {name: data for name, key in wanted.pieces.items() if reuse and (data := pieces.get(key)) is not None}
        stored |= {name: Job(name, partial(bytes, data)) for name, data in kept.items()}
        jobs = _with_needs(stale, {**wanted.jobs, **head_start.jobs, **stored})
        with closing(run(jobs, pool)) as results:
            for done, (name, result) in enumerate(results, 1):
                if name in wanted.checks:
                    self.checks[wanted.checks[name]] = tuple(result)
                elif name in wanted.pieces and name not in kept:
                    pieces.put(wanted.pieces[name], result)
                elif name in wanted.files and name not in current:
                    self._stage(name, wanted.files[name], result)
                progress(done, len(jobs), name)
        formulas.save()
        for key, data in self.contents.pieces.items():
            if pieces.get(key) != data:
                pieces.put(key, data)
        pieces.keep_only({*wanted.pieces.values(), *self.contents.pieces})

    def _stage(self, name: str, key: str, data: bytes) -> None:
        output = self.outputs[name] = Output(key, checksum(data))
        there = (name, output.checksum) in self.ownership.written and self.ownership.present(name) == output.checksum
        if self.request.force or not there:
            swap.stage(self.workspace, name, data)
            self.staged[name] = output.checksum

    def publish(self) -> State:
        """Add the manifest, and swap the staged files in."""
        listed = {name: output.checksum for name, output in self.outputs.items()}
        self._stage(MANIFEST, "", write_manifest(self.contents.id, self.inputs, listed, self.request.anonymous))
        remove, edited = self.ownership.leftovers(self.outputs)
        self.notices = [*self._taken_over(), *edited, *self.ownership.make_room(self.staged)]
        found = (problem for problems in self.checks.values() for problem in problems)
        state = State(
            request=request_key(self.request),
            anonymous=self.request.anonymous,
            sources=tuple(self.inputs.folders),
            inputs=self.inputs.key,
            outputs=self.outputs,
            checks=self.checks,
            warnings=tuple(dict.fromkeys([*self.contents.warnings, *found])),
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


def _with_needs(names: list[str], jobs: Mapping[str, Job]) -> list[Job]:
    """The named jobs and all that they need."""
    chosen: dict[str, Job] = {}
    while names:
        chosen.update({name: jobs[name] for name in names})
        names = [need for name in names for need in jobs[name].needs if need not in chosen]
    return list(chosen.values())
