"""Making a release. It is put together in a hidden folder, and enters `releases/` by one rename or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from filelock import FileLock

from reportgen import resources
from reportgen.building.contents import items_of
from reportgen.building.contents.records import Job
from reportgen.building.engine import Progress, build_folder
from reportgen.building.records import Request
from reportgen.checksums import checksum, file_checksum, source_files
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.export import export, to_json
from reportgen.evaluation.load import load, load_family
from reportgen.evaluation.records import Results
from reportgen.folders import is_link, remove_tree
from reportgen.history import EARLIER, RELEASES, store
from reportgen.history.corrections import corrected, missing_reasons
from reportgen.history.labels import OTHER, check_label, stage_of
from reportgen.history.reading import reading
from reportgen.history.revisions import History
from reportgen.history.store import Release

WORK = ".releasing"


@dataclass(frozen=True)
class Made:
    release: Release
    warnings: tuple[Problem, ...]


def make_release(folder: Path, label: str, request: Request, progress: Progress | None = None) -> Made:
    """Keep the comparison in `folder` as `releases/<label>`, with documents in the formats of `request`."""
    check_label(label)
    _check_place(folder)
    try:
        with _workshop(folder) as work:
            target = _free_folder(folder, label)
            earlier = store.releases_of(folder)
            sources = _sources(folder)
            kept = {name: _copy(path, work / "release" / store.INPUTS / name) for name, path in sources.items()}
            warnings = _assemble(folder, work, label, request, earlier, progress)
            _check_unchanged(folder, kept)
            if store.releases_of(folder) != earlier:
                raise InputError(Problem(None, "Another release was made meanwhile.", "Release again."))
            target.parent.mkdir(exist_ok=True)
            (work / "release").rename(_free_folder(folder, label))
    except OSError as error:
        message = f"The release stopped at {error.filename or folder}: {error.strerror or error}. Nothing was released."
        raise InputError(
            Problem(None, message, "See that the folder can be written to and the disk has room.")
        ) from error
    return Made(store.read_release(target), warnings)


def _check_place(folder: Path) -> None:
    if folder.resolve().is_relative_to(resources.PACKAGE):
        message = "This comparison is part of the installed package, and an upgrade would delete its releases."
        raise InputError(Problem(None, message, f"Copy {folder} to ./comparisons/, and release the copy."))
    for path in (folder / RELEASES, folder / WORK):
        if is_link(path) or path.is_file():
            raise InputError(Problem(None, f"{path} is not an ordinary folder.", "Move it away."))


@contextmanager
def _workshop(folder: Path) -> Iterator[Path]:
    """An empty hidden folder, for one release at a time. The system frees the lock of a killed one."""
    home = folder / WORK
    work = home / "work"
    home.mkdir(exist_ok=True)
    try:
        with FileLock(home / "lock"):
            try:
                remove_tree(work)
                work.mkdir()
                yield work
            finally:
                with suppress(OSError):
                    remove_tree(work)
                with suppress(OSError):  # Windows removes it when it is unlocked
                    (home / "lock").unlink()
    finally:
        with suppress(OSError):
            home.rmdir()


def _free_folder(folder: Path, label: str) -> Path:
    for shelf in (RELEASES, EARLIER):
        for path in (folder / shelf).glob("*"):
            if path.name.casefold() == label.casefold():
                message = f"There is already a release '{path.name}', and a release is never replaced."
                raise InputError(Problem(None, message, "Choose a new label, as draft-a2 follows draft-a."))
    return folder / RELEASES / label


def _sources(folder: Path) -> dict[str, Path]:
    """The files of the comparison, of those it links to and of its family, by their names under `inputs/`."""
    own = load(folder)
    found: dict[str, Path] = {}
    for comparison in _with_links(own, *load_family(own)):
        home = comparison.folder
        files = dict(source_files(home))
        definition = comparison.definition
        authored = (*definition.bibliography, *(lab.description for lab in definition.participants))
        named = filter(None, (definition.comments, definition.capabilities, definition.look.logo, *authored))
        files |= {path.relative_to(home).as_posix(): path for path in (*comparison.files, *map(home.joinpath, named))}
        for name, path in files.items():
            inside = path.is_file() and path.resolve().is_relative_to(home.resolve())
            if inside and name.partition("/")[0] not in (RELEASES, EARLIER):
                found[f"{definition.id}/{name}"] = path
    return found


def _with_links(*comparisons: Comparison) -> Iterator[Comparison]:
    for comparison in comparisons:
        yield comparison
        yield from _with_links(*comparison.earlier.values())


def _copy(source: Path, target: Path) -> str:
    data = source.read_bytes()
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(data)
    return checksum(data)


def _check_unchanged(folder: Path, kept: Mapping[str, str]) -> None:
    now = {name: file_checksum(path.resolve()) for name, path in _sources(folder).items()}
    raise_if_any(
        Problem(None, f"{name} changed while the release was being made, so nothing was released.", "Release again.")
        for name in sorted({*kept, *now})
        if kept.get(name) != now.get(name)
    )


def _assemble(
    folder: Path, work: Path, label: str, request: Request, earlier: list[Release], progress: Progress | None
) -> tuple[Problem, ...]:
    """Everything is made from the copied inputs, which shows that they suffice."""
    release, name = work / "release", load(folder).definition.id
    inputs = release / store.INPUTS / name
    for path in (path for item in earlier for path in item.records if path.is_file()):
        _copy(path, inputs / EARLIER / path.parent.name / path.name)
    results = analyse(load(inputs))
    _check_records(earlier)
    history = History(results)
    raise_if_any(missing_reasons(history, corrected(history)))
    built = build_folder(inputs, work / "out", replace(request, only=_documents(stage_of(label), results)), progress)
    built.folder.rename(release / store.DOCUMENTS)
    (release / store.RESULTS).write_bytes(to_json(export(results)).encode())
    (release / store.READING).write_bytes(store.as_json(reading(results)))
    store.write_manifest(release, name, label, results.simulated, earlier[-1] if earlier else None)
    _flush(release)
    return built.warnings


def _check_records(earlier: list[Release]) -> None:
    for release in earlier:
        release.stored(store.READING)
        release.stored(store.RESULTS)


def _documents(stage: str, results: Results) -> tuple[str, ...]:
    """The stage's own report and what goes with it, so nothing confidential with a public one.

    None named means those of an ordinary build.
    """
    if stage in (OTHER, "protocol"):
        return () if stage == OTHER else ("protocol", "forms")
    definition, measurands = results.comparison.definition, results.measurands.values()
    evaluated, linked = any(item.evaluation for item in measurands), any(item.links for item in measurands)
    possible = {
        "draft-a": {},
        "draft-b": {"summary": evaluated, "link": linked},
        "final": {"summary": evaluated, "link": linked, "executive": evaluated, "kcdb": evaluated},
    }[stage]
    beside: list[str] = [name for name in definition.documents or ("summary",) if possible.get(name)]
    job = Job(results, Request())
    annexed = ("calculation", "supplement") if stage == "draft-a" else ("supplement",)
    beside += [name for name in annexed if items_of(name, job)]
    return (stage, *beside, *["response"] * (stage == "draft-a" and bool(definition.comments)))


def _flush(folder: Path) -> None:
    """To the disk before the rename, so that a power cut cannot leave a release of empty files."""
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("r+b") as file:
                os.fsync(file.fileno())
