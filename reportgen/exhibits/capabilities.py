"""Each degree of equivalence beside the uncertainty that it supports and the one that its laboratory declares."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from reportgen.analysis import METHODS
from reportgen.analysis.capability import Finding, finding
from reportgen.evaluation.links.sides import Side
from reportgen.evaluation.supported_uncertainty import K, Support, support
from reportgen.exhibits import numbers
from reportgen.exhibits.own_data import own_rows
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.records import Row


@dataclass(frozen=True)
class _Assessment:
    """`u`, `smallest` and `declared` are standard uncertainties."""

    support: Support
    u: float
    smallest: float
    declared: float | None

    @property
    def finding(self) -> Finding | None:
        return None if self.declared is None else finding(self.declared, self.smallest, self.support.u_others)

    @property
    def testable(self) -> bool:
        """Whether the other results are good enough to test even the smallest supported uncertainty."""
        return finding(self.smallest, self.smallest, self.support.u_others) is Finding.SUPPORTED


class CapabilityReport:
    """One measurand, against the reference value at the end of its links if it has any."""

    def __init__(self, subject: Subject, declared: Mapping[tuple[str, str], Row]) -> None:
        self._subject, self.name, self.slug = subject, subject.title, subject.slug
        names = {lab.id: [lab.id] for lab in subject.definition.participants} | Side(
            subject.definition, subject.results
        ).results_of
        self._declared = {
            name: row
            for lab, own in names.items()
            if (row := declared.get((subject.measurand.id, lab)))
            for name in own
        }
        linked = next(reversed(list(subject.results.links.values())), None)
        self.target = linked.target.code if linked else ""
        self._standing = linked.standing if linked else ()
        self._degrees = linked.degrees if linked else subject.results.evaluated.degrees
        self._assessed = found = {
            lab: self._assess(lab, supported)
            for lab in self._degrees
            if lab not in self._standing and (supported := support(subject.results, lab, linked))
        }
        self.enlarged = tuple(lab for lab, item in found.items() if item.smallest > item.u)
        self.weak = tuple(lab for lab, item in found.items() if not item.testable and lab not in self.enlarged)
        self.supported, self.unsupported, self.untestable = (
            tuple(lab for lab, item in found.items() if item.finding is kind) for kind in Finding
        )
        self.claims = tuple(lab for lab, item in found.items() if item.finding)
        self.assessed = tuple(found)
        self.external = subject.results.evaluated.reference.external

    def _assess(self, lab: str, supported: Support) -> _Assessment:
        result = self._subject.results.results[lab]
        readings = own_rows(result.rows, result.known_as[-1], self._subject.definition.pilot)
        u = max(result.u, fmean([row.value("u") for row in readings if "u" in row] or [0.0]))
        declared = self._declared[lab].value("u") if lab in self._declared else None
        return _Assessment(supported, u, max(u, supported.smallest), declared)

    @cached_property
    def _shows_others(self) -> bool:
        """Whether a reader needs more than the degrees of equivalence to follow the findings."""
        degrees = self._degrees
        return any(
            not item.testable
            or not math.isclose(item.support.deviation, degrees[lab].D, abs_tol=1e-9 * item.u)
            or not math.isclose(K * math.hypot(item.u, item.support.u_others), degrees[lab].U)
            for lab, item in self._assessed.items()
        )

    @cached_property
    def table(self) -> Table:
        subject = self._subject
        order = [lab.id for lab in subject.definition.participants]
        labs = sorted({**self._degrees, **self._declared}, key=lambda lab: order.index(subject.definition.author(lab)))
        symbols = ("D_i", "U_i", "x_i - x'", "2u(x')", "2u_i", r"U_\mathrm{min}", r"U_\mathrm{CMC}")
        columns = (
            Column("Laboratory", "left"),
            *(subject.column(f"({tex})" if "-" in tex else tex) for tex in symbols),
            Column("Finding", "left"),
        )
        linked = f", linked to {self.target}" if self.target else ""
        table = Table(
            name=f"capabilities-{self.slug}",
            caption=f"{self.name}{linked}: degrees of equivalence and the uncertainties that they support.",
            columns=columns,
            rows=tuple(map(self._row, labs)),
            notes=self._stand_ins(),
        )
        return without_empty_columns(table)

    def _stand_ins(self) -> tuple[Text, ...]:
        declared, labs = self._subject.results.evaluated.reference.method, dict[str, list[str]]()
        for lab, item in self._assessed.items():
            labs.setdefault(item.support.method, []).append(lab)
        return tuple(
            (
                f"For {', '.join(some)} the other results allow no {METHODS[declared].title}, so ",
                Math("x'"),
                f" is their {METHODS[method].title}.",
            )
            for method, some in labs.items()
            if method != declared
        )

    def _row(self, lab: str) -> tuple[str, ...]:
        declared = _expanded(self._declared[lab]) if lab in self._declared else ""
        if lab not in self._assessed:
            why = "reference" if self._subject.results.evaluated.reference.single else "needed for the reference values"
            why = "earlier result stands" if lab in self._standing else why if lab in self._degrees else "no result"
            if why == "no result" and any(lab in r.known_as for r in self._subject.results.unjudged.values()):
                why = "no degree of equivalence"
            found = self._degrees.get(lab) if lab not in self._standing else None
            return (
                lab,
                *(self._subject.degree(found) if found and found.U else ("", "")),
                *[""] * 4,
                declared,
                f"not tested: {why}",
            )
        item, degree, fixed = self._assessed[lab], self._degrees[lab], self._subject.measurand.decimals
        smallest, others = K * item.smallest, K * item.support.u_others
        decimals, other_decimals = numbers.places(smallest, fixed), numbers.places(others or smallest, fixed)
        if item.declared is not None:
            decimals = _telling(smallest, K * item.declared, decimals)
            other_decimals = _telling(others, 2 * K * item.declared, other_decimals)
        own = decimals if item.smallest == item.u else numbers.places(K * item.u, fixed)
        against = (
            numbers.fixed(item.support.deviation, max(decimals, other_decimals)),
            numbers.fixed(others, other_decimals),
        )
        return (
            lab,
            *self._subject.degree(degree),
            *(against if self._shows_others else ("", "")),
            numbers.fixed(K * item.u, own),
            numbers.fixed(smallest, decimals),
            declared,
            item.finding.value if item.finding else "none declared" * bool(self._declared),
        )


def _telling(value: float, limit: float, decimals: int) -> int:
    """As many more decimals as it takes for a value to print on its true side of a limit."""
    limit *= 1 + 1e-9
    while (float(numbers.rounded(value, decimals)) > limit) != (value > limit) and decimals < 120:
        decimals += 1
    return decimals


def _expanded(row: Row) -> str:
    """With the declared digits, where the declared coverage factor is the one shown."""
    if "U" in row and row.value("k") == K:
        return numbers.reported(row.number("U"))
    value = K * row.value("u")
    decimals = numbers.places(value)
    return numbers.fixed(value, decimals + (not math.isclose(float(numbers.rounded(value, decimals)), value)))
