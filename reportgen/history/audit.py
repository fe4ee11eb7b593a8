"""Whether each release is still what was released, and whether its results follow from its inputs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from reportgen.checksums import is_litter
from reportgen.errors import InputError, Problem, collecting
from reportgen.history import RELEASES, store
from reportgen.history.recomputation import Recomputed, recompute
from reportgen.history.store import RESTORE, Release


@dataclass(frozen=True)
class ReleaseAudit:
    """A release is sound if it has no problems. Only then is it `recomputed`, with what corrections have changed."""

    label: str
    problems: tuple[Problem, ...]
    recomputed: Recomputed | None = None


def audit_releases(folder: Path) -> list[ReleaseAudit]:
    """Audit every release of the comparison in `folder`: oldest first, and then any that cannot be read."""
    releases: dict[str, Release] = {}
    unreadable = []
    for path in store.release_folders(folder / RELEASES):
        try:
            releases[path.name] = store.read_release(path)
        except InputError as error:
            unreadable.append(ReleaseAudit(path.name, error.problems))
    audits = []
    for release in sorted(releases.values(), key=lambda release: (release.number, release.label)):
        problems = [*_files(release), *_succession(release, releases)]
        recomputed = None
        with collecting(problems):
            recomputed = recompute(release)
        audits.append(
            ReleaseAudit(release.label, _one_for_each_place(problems, release), None if problems else recomputed)
        )
    return audits + unreadable


def _one_for_each_place(problems: list[Problem], release: Release) -> tuple[Problem, ...]:
    """A changed results.json is found twice: by its checksum, and on reading it."""
    place = release.place(store.RESULTS)
    damaged = next((problem for problem in problems if problem.place == place and problem.mend == RESTORE), None)
    return tuple(problem for problem in problems if not damaged or problem is damaged or problem.place != place)


def _files(release: Release) -> Iterator[Problem]:
    try:
        present = store.present_files(release.folder)
    except OSError as error:
        yield Problem(release.place(""), f"{error.filename} cannot be read: {error.strerror}.")
        return
    for name in sorted({*release.files, *present}):
        if name not in present:
            yield Problem(release.place(name), "The file is missing.", RESTORE)
        elif name not in release.files and not is_litter(name):
            yield Problem(release.place(name), "The file was added after the release.", "Move it elsewhere.")
        elif release.files.get(name, present[name]) != present[name]:
            yield Problem(release.place(name), "The file was changed after its release.", RESTORE)


def _succession(release: Release, releases: Mapping[str, Release]) -> Iterator[Problem]:
    if release.previous:
        label, seal = release.previous
        place = release.place(store.MANIFEST)
        if not (release.folder.parent / label).is_dir():
            yield Problem(place, f"The release before it, '{label}', is missing.", RESTORE)
        elif label in releases and releases[label].seal != seal:
            yield Problem(place, f"The release before it, '{label}', is no longer the one that it followed.", RESTORE)
