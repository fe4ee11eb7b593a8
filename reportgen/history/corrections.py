"""Reported values that were changed or withdrawn after Draft A had shown everyone's results, and the reasons."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reportgen.definition.review import Correction
from reportgen.errors import Place, Problem, nearest
from reportgen.evaluation.comparison import Comparison
from reportgen.history.changes import MeasurandChanges
from reportgen.history.revisions import History
from reportgen.history.row_changes import RowChange, series_of
from reportgen.history.state import is_measured
from reportgen.history.store import Release
from reportgen.intake.records import LIMIT


@dataclass(frozen=True)
class Corrected:
    """What changed in one laboratory's values for one measurand, and the entries of `corrections` that say why."""

    lab: str
    since: Release
    measurand: MeasurandChanges
    rows: tuple[RowChange, ...]
    reasons: tuple[Correction, ...]

    @property
    def withdrawn(self) -> bool:
        return not any(entry.kind == "series" and entry.lab == self.lab for entry in self.measurand.new.entries)


def corrected(history: History) -> tuple[Corrected, ...]:
    """Compared with the first Draft A, however many followed; a late result, with the first release that showed it."""
    if history.first_draft_a is None:
        return ()
    definition, found = history.results.comparison.definition, []
    shown: set[tuple[str, str]] = set()
    for release in history.reports[history.reports.index(history.first_draft_a) :]:
        held = history.state(release).measurands
        fresh = {(name, row.lab) for name in held for row in held[name].entries if row.kind == "series"} - shown
        shown |= fresh
        for measurand in history.since(release).measurands if fresh else ():
            by_lab: dict[str, list[RowChange]] = {}
            for row in _to_reported_values(measurand):
                if (measurand.id, row.entry.lab) in fresh:
                    by_lab.setdefault(row.entry.lab, []).append(row)
            for lab, rows in by_lab.items():
                reasons = definition.corrections_of(lab, measurand.id)
                found.append(Corrected(lab, release, measurand, tuple(rows), reasons))
    return tuple(found)


def _to_reported_values(measurand: MeasurandChanges) -> Iterator[RowChange]:
    """A series that comes late changes nothing that was reported; a reading added to an evaluated series does."""
    judged = {name for lab in measurand.old.degrees for name in (lab, lab.rpartition("/")[0])}
    evaluated = {series_of(entry) for entry in measurand.old.entries if entry.lab in judged}
    for row in measurand.rows:
        if row.entry.kind != "series":
            continue
        if row.old and row.new:
            both = row.old.cells.keys() & row.new.cells.keys()
            lacked = not all("u" in entry.cells or "u_b" in entry.cells for entry in (row.old, row.new))
            stated = [name for name in row.columns if name in both or name == LIMIT or (lacked and name == "u")]
            columns = tuple(name for name in stated if is_measured(name) or name == "unit")
            if set(columns) - {"U"}:  # U at another coverage factor is the same uncertainty
                yield replace(row, columns=columns)
        elif row.old or series_of(row.entry) in evaluated:
            yield row


def missing_reasons(history: History, found: tuple[Corrected, ...]) -> Iterator[Problem]:
    for item in found:
        if not item.reasons:
            name, done = item.measurand.id, "withdrawn" if item.withdrawn else "changed"
            message = f"What {item.lab} reported for {name} was {done} after {item.since.label}, with no reason given."
            entry = f"- {{labs: {item.lab}, measurands: {name}, reason: …}}"
            mend = f"Restore it, or add '{entry}' under 'corrections' in the definition."
            yield Problem(_place(history.results.comparison, item), message, mend, item.lab)


def _place(comparison: Comparison, item: Corrected) -> Place:
    """The first changed row, or else where the reason belongs."""
    if new := item.rows[0].new:
        for row in comparison.series[item.measurand.id]:
            if row.text("lab") == item.lab and row.cells.get("value") == new.cells.get("value"):
                return row.place
    return comparison.source.place("corrections")


def idle_reasons(history: History, found: tuple[Corrected, ...]) -> Iterator[Problem]:
    """Reasons that no report prints, because nothing that they name has changed."""
    comparison = history.results.comparison
    for index, correction in enumerate(comparison.definition.corrections):
        if history.first_draft_a and not any(correction in item.reasons for item in found):
            message = f"Nothing that this correction names has changed since {history.first_draft_a.label}."
            mend = "Check its 'labs' and 'measurands', or remove it."
            if unknown := [name for name in correction.labs if not comparison.definition.participant(name)]:
                known = [lab.id for lab in comparison.definition.participants]
                mend = f"'{unknown[0]}' is not a participant. {nearest(unknown[0], known)} Write several as [A, B]."
            yield Problem(comparison.source.place("corrections", index), message, mend)
