"""Each scheme's own exhibits: a diagram for the protocol, and the tables and figures of its reduction."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from reportgen.definition.model import Definition
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.schemes import bilateral, circulation, circulation_diagram, diagrams, star
from reportgen.exhibits.subject import Subject


@dataclass(frozen=True)
class SchemeExhibits:
    """`report` makes what the scheme's template sees as `m.scheme`."""

    diagram: Callable[[Definition], Figure]
    report: Callable[[Subject], object] = lambda subject: None


SCHEME_EXHIBITS = {
    "results": SchemeExhibits(diagrams.reporting),
    "star": SchemeExhibits(diagrams.star, star.StarReport),
    "circulation": SchemeExhibits(circulation_diagram.diagram, circulation.CirculationReport),
    "bilateral": SchemeExhibits(bilateral.diagram, bilateral.report),
}
