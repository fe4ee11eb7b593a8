"""The state of a comparison at a glance: who has reported, and what each measurand shows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from reportgen.definition.model import Definition
from reportgen.exhibits.report import MeasurandReport, Report
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import LineBreak, Math, Text

# Longer tables are folded away, and longer lists of names cut short.
_MOST_ROWS, _MOST_NAMES = 12, 8
_REPORTED, _AWAITED, _UNFINISHED = "Reported", "No result", "Data give no result yet"
_OPTIONAL, _WITHDRAWN, _DROPPED = "No result (optional)", "Withdrawn", "Standards left out"
_STATES = (_REPORTED, _AWAITED, _UNFINISHED, _OPTIONAL, _WITHDRAWN, _DROPPED)


def some(names: Sequence[str]) -> str:
    """
    >>> some("AB"), some("ABCDEFGHIJ")
    ('A, B', 'A, B, C, D, E, F, G and 3 more')
    """
    if len(names) <= _MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(names[: _MOST_NAMES - 1])} and {len(names) - _MOST_NAMES + 1} more"


class Progress:
    """Who has a result for which measurand. It holds no value and no verdict.

    Of the laboratories that are `due` a result, the `reported` have at least one, and the `owing` lack at least one.
    """

    def __init__(self, definition: Definition, report: Report) -> None:
        self._count, self._only = len(report.measurands), next(iter(report.measurands.values())).name
        states: dict[str, dict[str, list[str]]] = {lab.id: {} for lab in definition.participants}
        for item in report.measurands.values():
            for lab, state in _states(item).items():
                states.setdefault(lab, {}).setdefault(state, []).append(item.name)
        self._states = {lab: own for lab, own in states.items() if own}
        self.due = tuple(self._states)
        self.reported = tuple(lab for lab, own in self._states.items() if _REPORTED in own)
        self.owing = tuple(lab for lab, own in self._states.items() if own.keys() & {_AWAITED, _UNFINISHED})
        self.owing_names = some(self.owing)

    @cached_property
    def table(self) -> Table:
        everything = {1: self._only, 2: "Both measurands"}.get(self._count, f"All {self._count} measurands")
        rows = tuple(
            (lab, *(everything if len(own.get(s, ())) == self._count else "; ".join(own.get(s, ())) for s in _STATES))
            for lab, own in self._states.items()
        )
        columns = tuple(Column(header, "left") for header in ("Laboratory", *_STATES))
        alike = len({row[1:] for row in rows}) < 2
        long = len(rows) > _MOST_ROWS or self._count > _MOST_NAMES
        folded = f"Who has reported what ({len(rows)})" * (alike or long)
        return without_empty_columns(Table(name="index-progress", columns=columns, rows=rows, folded=folded))


def _states(item: MeasurandReport) -> dict[str, str]:
    states = dict.fromkeys(item.pending, _OPTIONAL if item.definition.optional else _AWAITED)
    states |= dict.fromkeys(() if item.definition.optional else item.unfinished, _UNFINISHED)
    states |= dict.fromkeys(item.withdrawn, _WITHDRAWN) | dict.fromkeys(item.without_standards, _DROPPED)
    return states | {result.known_as[-1]: _REPORTED for result in item.subject.results.every.values()}


class Outcome:
    """Each measurand's reference value and findings, with the digits that the reports print."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self.long = len(report.measurands) > _MOST_ROWS
        tested = [(item.name, item.test.consistent) for item in report.evaluated if item.test]
        self.tested = tuple(name for name, _ in tested)
        self.inconsistent = tuple(name for name, consistent in tested if not consistent)
        self.discrepant = tuple(dict.fromkeys(lab for item in report.evaluated for lab in item.discrepant))
        self.discrepant_names = some(self.discrepant)

    @cached_property
    def table(self) -> Table:
        report = self._report
        rows = tuple((item.name, str(len(item.reported)), *_findings(item)) for item in report.measurands.values())
        headers = ("Reference value", "Standard uncertainty", "Consistency", "Discrepant")
        columns = (Column("Measurand", "left"), Column("Results"), *(Column(header, "left") for header in headers))
        linked = any(item.subject.results.links for item in report.evaluated)
        note = (
            "A discrepant result does not agree with the reference value within the expanded uncertainty.",
            " All this concerns the comparison’s own reference values, before any link." * linked,
        )
        folded = f"Each measurand ({len(rows)})" * self.long
        return without_empty_columns(
            Table(name="index-outcome", columns=columns, rows=rows, notes=(note,), folded=folded)
        )


def _findings(item: MeasurandReport) -> tuple[Text, Text, Text, Text]:
    if not item.evaluated:
        return "Too few results", "", "", ""
    value, u = item.value, item.u
    if plane := item.plane:
        value, u = plane.value, (plane.u_real, " (real part)", LineBreak(), plane.u_imaginary, " (imaginary part)")
    elif not item.single:
        value = f"One for each {'laboratory' if item.function or item.definition.own_references else 'standard'}"
    elif item.reference_lab:
        value = (value, LineBreak(), f"(the result of {item.reference_lab})")
    discrepant = some(item.discrepant) or ("none" if item.compared else "")
    return value, u, _consistency(item), discrepant


def _consistency(item: MeasurandReport) -> Text:
    if not (test := item.test):
        return ""
    dropping = item.method == "largest-consistent-subset" or len(item.subject.results.evaluated.reference.steps) > 1
    verdict = (
        "before any is dropped, " * dropping
        + "included results " * item.partial
        + ("consistent" if test.consistent else "not consistent")
        + " with the function" * bool(item.function)
    )
    chi2, dof = (Math(r"\chi^2"), "\u00a0=\u00a0", test.chi2), (Math(r"\nu"), f"\u00a0=\u00a0{test.dof}")
    return (verdict.capitalize(), LineBreak(), chi2, ",\u00a0", dof, ",\u00a0", Math("p"), "\u00a0", test.p)
