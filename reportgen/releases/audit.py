"""Whether each release is still what was released, and whether its results follow from its inputs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from reportgen.errors import InputError, Problem, collecting
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.export import export
from reportgen.evaluation.load import load
from reportgen.record import record
from reportgen.releases import store
from reportgen.releases.reading import is_litter
from reportgen.releases.store import RESTORE, Release
from reportgen.version import __version__

_SHOWN = 10
_PURE_NUMBERS = ("En", "chi2", "p", "birge", "dof", "weights")


@record
class ReleaseAudit:
    """A release is sound if it has no problems."""

    label: str
    problems: tuple[Problem, ...]


def audit_releases(folder: Path) -> list[ReleaseAudit]:
    """Audit every release of the comparison in `folder`: oldest first, and then any that cannot be read."""
    releases: dict[str, Release] = {}
    unreadable = []
    for path in store.release_folders(folder / store.RELEASES):
        try:
            releases[path.name] = store.read_release(path)
        except InputError as error:
            unreadable.append(ReleaseAudit(path.name, error.problems))
    audits = []
    for release in sorted(releases.values(), key=lambda release: (release.number, release.label)):
        problems = [*_files(release), *_succession(release, releases)]
        with collecting(problems):
            problems += _recomputed(release)
        audits.append(ReleaseAudit(release.label, _one_for_each_place(problems, release)))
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


def _recomputed(release: Release) -> list[Problem]:
    stored, inputs = release.stored(store.RESULTS), f"{store.INPUTS}/{release.id}"
    try:
        now = export(analyse(load(release.folder / inputs)))
    except InputError as error:
        return [Problem(release.place(inputs), f"The inputs cannot be evaluated: {item}") for item in error.problems]
    found = [
        difference
        for name, measurand in stored["measurands"].items()
        for difference in _differences(measurand, now["measurands"].get(name), (name,), _Noise.of(measurand))
    ]
    if len(found) > _SHOWN:
        found[_SHOWN:] = [f"Further results that differ: {len(found) - _SHOWN}."]
    older = f"It was made by reportgen {release.version}, and this is {__version__}."
    return [Problem(release.place(store.RESULTS), text, older * (release.version != __version__)) for text in found]


@record
class _Noise:
    """What arithmetic on another machine may change, as a `share` of the smallest uncertainty `u`.

    It is 10⁻⁷, which allows for iterative methods, plus the last bits of the largest value.
    """

    u: float
    share: float

    @classmethod
    def of(cls, measurand: Any) -> _Noise:
        labs = measurand["participants"].values()
        u = min((lab["u"] for lab in labs if lab["u"]), default=1.0)
        return cls(u, 1e-7 + 16 * math.ulp(max((abs(lab["value"]) for lab in labs), default=0.0)) / u)

    def allows(self, stored: float, now: float, path: tuple[str, ...]) -> bool:
        size = 1.0 if any(name in _PURE_NUMBERS for name in path[-2:]) else self.u
        if path[-1] == "value":
            return math.isclose(stored, now, rel_tol=1e-14, abs_tol=self.share * size)
        return math.isclose(stored, now, rel_tol=self.share, abs_tol=self.share * size)


def _differences(stored: Any, now: Any, path: tuple[str, ...], noise: _Noise) -> Iterator[str]:
    """A key that a later version adds is no difference; a laboratory more or less is."""
    if isinstance(stored, dict) and isinstance(now, dict):
        for name in {**stored, **now} if path[-1] in ("participants", "links") else stored:
            yield from _differences(stored.get(name), now.get(name), (*path, name), noise)
    elif isinstance(stored, list) and isinstance(now, list | tuple) and len(stored) == len(now):
        for before, after in zip(stored, now, strict=True):
            yield from _differences(before, after, path, noise)
    elif isinstance(stored, str) and path[-1] == "notes":
        return
    elif stored != now and not (
        isinstance(stored, float) and isinstance(now, float) and noise.allows(stored, now, path)
    ):
        yield f"{' / '.join(path)} was released as {_short(stored)}, but its inputs give {_short(now)}."


def _short(value: Any) -> str:
    return "nothing" if value is None else "a set of results" if isinstance(value, dict) else str(value)
