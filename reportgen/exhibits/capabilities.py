"""Each degree of equivalence beside the uncertainty that it supports and the one that its laboratory declares."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from statistics import fmean

from reportgen.analysis.capability import smallest_supported
from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.exhibits import numbers
from reportgen.exhibits.own_data import own_rows
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.records import Row
from reportgen.record import record

# The coverage factor with which capabilities are shown.
_K = 2


@record
class _Assessment:
    """`U` is that of the degree of equivalence without any dark uncertainty. The others are standard uncertainties."""

    degree: DegreeOfEquivalence
    U: float
    u: float
    smallest: float
    declared: float | None

    @property
    def supported(self) -> bool:
        return self.declared is not None and self.declared >= self.smallest * (1 - 1e-9)


class CapabilityReport:
    """One measurand, against the reference value at the end of its links if it has any."""

    def __init__(self, subject: Subject, declared: Mapping[tuple[str, str], Row]) -> None:
        self._subject, self.name, self.slug = subject, subject.title, subject.slug
        self._declared = {
            lab.id: row
            for lab in subject.definition.participants
            if (row := declared.get((subject.measurand.id, lab.id)))
        }
        linked = next(reversed(list(subject.results.links.values())), None)
        self.target = linked.target.code if linked else ""
        self._standing = linked.standing if linked else ()
        self._degrees = linked.degrees if linked else subject.results.evaluated.degrees
        self._assessed = found = {
            lab: self._assess(lab, degree)
            for lab, degree in self._degrees.items()
            if degree.U and lab not in self._standing
        }
        self.enlarged = tuple(lab for lab, item in found.items() if item.smallest > item.u)
        self.claims = tuple(lab for lab, item in found.items() if item.declared is not None)
        self.unsupported = tuple(lab for lab in self.claims if not found[lab].supported)
        self.assessed = tuple(found)

    def _assess(self, lab: str, degree: DegreeOfEquivalence) -> _Assessment:
        subject, k = self._subject, degree.U / degree.u
        dark = sum(term.variance for term in degree.terms if term.name == "dark uncertainty")
        U = degree.U_without_tau or (k * math.sqrt(max(degree.u**2 - dark, 0)) if dark else degree.U)
        readings = own_rows(subject.results.results[lab].rows, lab, subject.definition.pilot)
        u = max(subject.results.results[lab].u, fmean([row.value("u") for row in readings if "u" in row] or [0.0]))
        declared = self._declared[lab].value("u") if lab in self._declared else None
        return _Assessment(degree, U, u, smallest_supported(u, degree.D, U, k), declared)

    @cached_property
    def table(self) -> Table:
        subject = self._subject
        labs = [lab.id for lab in subject.definition.participants if lab.id in {*self._degrees, *self._declared}]
        columns = (
            Column("Laboratory", "left"),
            *(subject.column(tex) for tex in ("D_i", "U_i", "U'_i", "2u_i", r"U_\mathrm{min}", r"U_\mathrm{CMC}")),
            Column("Finding", "left"),
        )
        linked = f", linked to {self.target}" if self.target else ""
        rows = tuple(map(self._row, labs))
        dark: Text = (Math("U'_i"), " is ", Math("U_i"), " without the dark uncertainty, and takes its place.")
        table = Table(
            name=f"capabilities-{self.slug}",
            caption=f"{self.name}{linked}: degrees of equivalence and the uncertainties that they support.",
            columns=columns,
            rows=rows,
            notes=(dark,) if any(row[3] for row in rows) else (),
        )
        return without_empty_columns(table)

    def _row(self, lab: str) -> tuple[str, ...]:
        declared = _expanded(self._declared[lab]) if lab in self._declared else ""
        if lab not in self._assessed:
            why = (
                "earlier result stands"
                if lab in self._standing
                else "reference"
                if lab in self._degrees
                else "no result"
            )
            return (lab, "", "", "", "", "", declared, f"not tested: {why}")
        item, fixed = self._assessed[lab], self._subject.measurand.decimals
        decimals = numbers.places(_K * item.smallest, fixed)
        # Never let rounding contradict the finding.
        while item.declared and decimals < 40:
            shown = float(numbers.rounded(_K * item.smallest, decimals))
            if (_K * item.declared >= shown * (1 - 1e-9)) == item.supported:
                break
            decimals += 1
        own = decimals if item.smallest == item.u else numbers.places(_K * item.u, fixed)
        return (
            lab,
            *self._subject.pair(item.degree.D, item.degree.U),
            "" if math.isclose(item.U, item.degree.U) else numbers.digits(item.U, fixed),
            numbers.fixed(_K * item.u, own),
            numbers.fixed(_K * item.smallest, decimals),
            declared,
            ""
            if not self._declared
            else "none declared"
            if not declared
            else "not " * (not item.supported) + "supported",
        )


def _expanded(row: Row) -> str:
    """With the declared digits, where the declared coverage factor is the one shown."""
    if "U" in row and row.value("k") == _K:
        return numbers.reported(row.number("U"))
    value = _K * row.value("u")
    decimals = numbers.places(value)
    return numbers.fixed(value, decimals + (not math.isclose(float(numbers.rounded(value, decimals)), value)))
