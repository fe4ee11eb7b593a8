"""What the key comparison database takes: the degrees of equivalence as sheets of numbers, and their graphs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.exhibits import numbers
from reportgen.exhibits.equivalence import remarks
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import unit_text
from reportgen.exhibits.report import Report
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.text import Text
from reportgen.intake.records import SIMULATED


@dataclass(frozen=True)
class Entry:
    """One laboratory, with the digits that the reports print."""

    lab: str
    D: Decimal
    U: Decimal
    remark: str


@dataclass(frozen=True, kw_only=True)
class DegreeSheet:
    """The degrees of equivalence of one measurand against one reference value, under some lines of `heading`."""

    name: str
    heading: tuple[str, ...]
    unit: str
    entries: tuple[Entry, ...]
    mark: str


def sheets(report: Report) -> Iterator[DegreeSheet]:
    """For each measurand its own degrees of equivalence, then those across each link."""
    mark = SIMULATED * report.simulated
    for item in report.evaluated:
        results = item.subject.results
        probability = results.evaluated.reference.probability
        level = f"{numbers.percent(probability)} coverage, from random draws" if probability else item.coverage
        yield _sheet(item.subject, item.id, item.comparison.code, results.evaluated.degrees, level, mark)
        if (relative := item.subject.as_fractions).fractions:
            degrees = dict(relative.results.evaluated.degrees)
            yield _sheet(relative, f"{item.id} relative", item.comparison.code, degrees, level, mark)
        for link in results.links.values():
            degrees = {lab: degree for lab, degree in link.degrees.items() if lab not in link.standing}
            if degrees:
                name = f"{item.id} to {link.target.code}"
                yield _sheet(
                    item.subject, name, link.target.code, degrees, item.coverage if link.terms else level, mark
                )


def _sheet(
    subject: Subject, name: str, code: str, degrees: Mapping[str, DegreeOfEquivalence], level: Text, mark: str
) -> DegreeSheet:
    said, entries = remarks(subject), []
    for lab, degree in degrees.items():
        D, U = map(numbers.parsed, subject.degree(degree))
        assert D is not None and U is not None
        entries.append(Entry(lab, D, U, said[lab] * (said[lab] != "reference" or not degree.U)))
    values = "value" if subject.results.evaluated.reference.single or code != subject.definition.code else "values"
    heading = (
        f"{subject.definition.code}: {subject.title}",
        f"Degrees of equivalence D_i with the reference {values} of {code}"
        + ", as fractions" * subject.fractions
        + ": the magnitudes of the complex deviations" * bool(subject.results.plane),
        f"U_i is the expanded uncertainty of D_i ({plain(level)})",
    )
    unit = plain(unit_text(subject.measurand.unit)) or "1"
    return DegreeSheet(name=name, heading=heading, unit=unit, entries=tuple(entries), mark=mark)


def graphs(report: Report) -> Iterator[Figure]:
    """Those of the reports: a long run of measurands is drawn against its parameter."""
    for item in report.detailed:
        yield item.doe_figure()
        yield from [item.plane.figure] if item.plane else []
        yield from (link.figure() for link in item.links)
    for spectrum in report.spectra:
        yield from spectrum.figures
