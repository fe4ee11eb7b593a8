"""A release's results against those that its inputs give now. Only a later correction of the tool may part them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter
from typing import Any

from reportgen.definition.links import Link, LinkedMeasurand
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.export import Json, export
from reportgen.evaluation.links.chain import sides_of, with_links
from reportgen.evaluation.links.sides import Side, Sides
from reportgen.evaluation.load import load
from reportgen.evaluation.records import Results
from reportgen.evaluation.scheme import scheme_of
from reportgen.history import store
from reportgen.history.changes import Changes, changes
from reportgen.history.errata import ERRATA, FURTHER_COLUMNS, LINK_EXCLUDED, READING, Erratum, passes_over
from reportgen.history.result_differences import NOISE, Difference, differences, distinct
from reportgen.history.row_changes import RowChange
from reportgen.history.state import present_state, stored_state
from reportgen.history.store import RESTORE, Release
from reportgen.version import __version__

_SHOWN = 10
# The corrections of reading, each with the rows that it can reach.
_READ_OTHERWISE = {READING: attrgetter("interpreted"), FURTHER_COLUMNS: attrgetter("revised")}
_MAY_BE_NULL = ("dof", "En", "u_external")

Explained = dict[Erratum, tuple[Difference, ...]]


@dataclass(frozen=True)
class Recomputed:
    """What corrections have changed. `lapsed` says which links can no longer be made; `details` has every number."""

    changes: Changes
    lapsed: tuple[str, ...]
    details: tuple[str, ...]


def recompute(release: Release) -> Recomputed | None:
    """None if the results are as released. A difference that no correction explains is raised."""
    stored = release.stored(store.RESULTS)
    results, lapsed = _results(release)
    now = export(results)["measurands"]
    try:
        released = {name: stored["measurands"].get(name) for name in {**now, **stored["measurands"]}}
    except (LookupError, TypeError, AttributeError):
        raise InputError(Problem(release.place(store.RESULTS), "The results cannot be read.", RESTORE)) from None
    explained: dict[str, Explained] = {}
    unexplained, details = [], []
    for name, then in released.items():
        if not isinstance(then, dict) or name not in now:
            unexplained.append(_sentence(name, Difference((), then, now.get(name), 1.0)))
        elif found := differences(then, now[name]):
            side = Side(results.comparison.definition, results.measurands[name])
            explained[name] = _explained(
                tuple(item for item in found if _is_possible(then, item)), side, lapsed, release
            )
            for erratum in _readings(release):
                if reread := _reread(release, results, name, found, erratum):
                    explained[name][erratum] = reread
            covered = {item.path for items in explained[name].values() for item in items}
            unexplained += [_sentence(name, item) for item in found if item.path not in covered]
            details += [_sentence(name, item) for item in found]
    if unexplained:
        raise InputError(*_problems(release, unexplained))
    if not explained:
        return None
    return Recomputed(_changes(release, results, explained), tuple(map(_lapse, lapsed)), tuple(details))


def _results(release: Release) -> tuple[Results, list[Sides]]:
    inputs, lapsed = f"{store.INPUTS}/{release.id}", list[Sides]()
    try:
        comparison = load(release.folder / inputs, every_cell=READING.is_later_than(release.version))
        older = LINK_EXCLUDED.is_later_than(release.version)
        return _without_lapsed_links(comparison, lapsed) if older else analyse(comparison), lapsed
    except InputError as error:
        mend = f"{_versions(release)} Verify it with that version." * (release.version != __version__)
        problems = (f"The inputs cannot be evaluated: {item}" for item in error.problems)
        raise InputError(*(Problem(release.place(inputs), text, mend) for text in problems)) from None


def _without_lapsed_links(comparison: Comparison, lapsed: list[Sides]) -> Results:
    """As `analyse`, but a link that ran through excluded results alone is added to `lapsed`, and not refused."""
    earlier = {name: _without_lapsed_links(other, lapsed) for name, other in comparison.earlier.items()}
    own, links = analyse(_linked_by(replace(comparison, earlier={}), [])), []
    for link in comparison.definition.links:
        kept = {}
        for sides in sides_of(comparison, own.measurands, link, earlier[link.to], Place(comparison.source.file)):
            name = sides.here.results.measurand.id
            if link.method == "gls" and passes_over(sides, link.method) and set(sides.usable()) <= set(sides.kept):
                lapsed.append(sides)
            else:
                kept[name] = link.measurands.get(name, LinkedMeasurand())
        links += [link.model_copy(update={"measurands": kept})] if kept else []
    return replace(
        own,
        comparison=comparison,
        measurands=with_links(_linked_by(comparison, links), own.measurands, earlier),
        simulated=own.simulated or any(other.simulated for other in earlier.values()),
    )


def _linked_by(comparison: Comparison, links: list[Link]) -> Comparison:
    return replace(comparison, definition=comparison.definition.model_copy(update={"links": tuple(links)}))


def _lapse(sides: Sides) -> str:
    return (
        f"The link of {sides.here.results.measurand.id} from {sides.here.definition.code} to "
        f"{sides.earlier.definition.code} ran only through results that are left out of a reference value. It is no "
        "longer made unless a laboratory is named, so its released numbers could not be checked."
    )


def _explained(found: tuple[Difference, ...], side: Side, lapsed: list[Sides], release: Release) -> Explained:
    explained = {erratum: erratum.explains(side, found) for erratum in ERRATA if erratum.is_later_than(release.version)}
    if lapsed:
        explained[LINK_EXCLUDED] += tuple(item for item in found if _is_lapsed(item, side, lapsed))
    return {erratum: items for erratum, items in explained.items() if items}


def _readings(release: Release) -> list[Erratum]:
    return [erratum for erratum in _READ_OTHERWISE if erratum.is_later_than(release.version)]


def _reread(
    release: Release, results: Results, name: str, found: tuple[Difference, ...], erratum: Erratum
) -> tuple[Difference, ...]:
    """The differences that come of reading the same files better."""
    comparison = results.comparison
    uses_budgets = erratum is READING and scheme_of(comparison.definition).uses_budgets
    if not (_reaches(erratum, comparison) or uses_budgets):
        return ()
    changed = (item for item in changes(stored_state(release), present_state(results)).measurands if item.id == name)
    rows = [row for item in changed for row in item.rows]
    of_budgets = uses_budgets and any(row.entry.kind == "budgets" for row in rows)
    if of_budgets or any(row.entry.kind == "series" and _is_reread(row, comparison, name, erratum) for row in rows):
        return found
    linked = any(_reaches(erratum, earlier) for earlier in comparison.earlier.values())
    return tuple(item for item in found if item.path[0] == "links" and linked)


def _is_reread(change: RowChange, comparison: Comparison, measurand: str, erratum: Erratum) -> bool:
    labs = (row.text("lab") for row in comparison.series.get(measurand, ()) if _READ_OTHERWISE[erratum](row))
    return (erratum is READING and change.entry.kind == "budgets") or change.entry.lab in labs


def _reaches(erratum: Erratum, comparison: Comparison) -> bool:
    own = any(_READ_OTHERWISE[erratum](row) for rows in comparison.series.values() for row in rows)
    return own or any(_reaches(erratum, earlier) for earlier in comparison.earlier.values())


def _is_lapsed(item: Difference, side: Side, lapsed: list[Sides]) -> bool:
    """Whether this is a whole link that is gone, and a step of its route has lapsed."""
    if len(item.path) != 2 or item.path[0] != "links" or not isinstance(item.old, dict):
        return False
    via = item.old.get("via")
    route = [side.definition.id, *(via if isinstance(via, list) else ()), item.path[1]]
    return any(
        (sides.here.definition.id, sides.earlier.definition.id) in pairwise(route)
        and (sides.here.definition.id != route[0] or sides.here.results.measurand is side.results.measurand)
        for sides in lapsed
    )


def _is_possible(released: Json, item: Difference) -> bool:
    """No version gave anything else in place of a number, or a degree of equivalence whose En is not D/U."""
    absent = item.old is None and item.path[-1] in _MAY_BE_NULL
    if isinstance(item.new, float) and not (absent or (isinstance(item.old, int | float) and math.isfinite(item.old))):
        return False
    degree: Any = released
    for key in item.path[:-1] if item.path[-1] in ("D", "U_D", "En") else ():
        degree = degree[key]
    D, U, En = (degree.get(key) for key in ("D", "U_D", "En"))
    return not all(isinstance(number, float) for number in (D, U, En)) or math.isclose(En * U, D, rel_tol=NOISE)


def _changes(release: Release, results: Results, explained: dict[str, Explained]) -> Changes:
    """A correction explains no change of the inputs since they were read for the release."""
    found = changes(stored_state(release), present_state(results))
    edited = [
        f"the data of {item.id}"
        for item in found.measurands
        if item.exclusions
        or not all(
            any(_is_reread(row, results.comparison, item.id, e) for e in _readings(release)) for row in item.rows
        )
    ]
    if edited := edited + [f"'{item.name}'" for item in found.definition]:
        message = f"The inputs differ from what was read for the release, in {', '.join(edited[:_SHOWN])}."
        raise InputError(Problem(release.place(store.READING), message, RESTORE))
    measurands = (
        replace(item, errata=tuple(explained[item.id]), corrected=distinct(explained[item.id].values()))
        for item in found.measurands
        if item.id in explained
    )
    return replace(found, measurands=tuple(measurands), files=())


def _problems(release: Release, sentences: list[str]) -> Iterator[Problem]:
    more = [f"Further results that differ: {len(sentences) - _SHOWN}."] * (len(sentences) > _SHOWN)
    mend = f"{_versions(release)} No correction since explains that." * (release.version != __version__)
    for text in sentences[:_SHOWN] + more:
        yield Problem(release.place(store.RESULTS), text, mend)


def _versions(release: Release) -> str:
    return f"The release was made by reportgen {release.version}, and this is {__version__}."


def _sentence(measurand: str, item: Difference) -> str:
    where = " / ".join((measurand, *item.path))
    return f"{where} was released as {_short(item.old)}, but its inputs give {_short(item.new)}."


def _short(value: Any) -> str:
    return "nothing" if value is None else "a set of results" if isinstance(value, dict) else str(value)
