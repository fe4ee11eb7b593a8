"""The later comparisons that a summary shows beside the one they link to."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.evaluation.records import Results
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.graphs import degrees_figure
from reportgen.exhibits.links import LinkReport
from reportgen.exhibits.report import MeasurandReport


class Family:
    def __init__(self, members: Sequence[Results]) -> None:
        self.codes = tuple(results.comparison.definition.code for results in members)
        self._members = [
            MeasurandReport(results, name, guest=True) for results in members for name in results.measurands
        ]

    def of(self, measurand: MeasurandReport) -> tuple[tuple[MeasurandReport, LinkReport], ...]:
        """Each member's results for a measurand, with its link to it."""
        target = (measurand.comparison.id, measurand.id)
        links = ((member, link) for member in self._members for link in member.links)
        return tuple((member, link) for member, link in links if (link.target.id, link.target_measurand) == target)

    def figure(self, measurand: MeasurandReport) -> Figure:
        groups = [measurand.group, *(link.group for _, link in self.of(measurand))]
        return degrees_figure(measurand.subject, groups, f"family-{measurand.slug}", measurand.title)
