"""The exhibits of the scheme `results`, which has nothing to reduce."""

from __future__ import annotations

from reportgen.definition.model import Definition
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.schemes.hub import hub
from reportgen.exhibits.subject import Subject


def diagram(definition: Definition) -> Figure:
    return hub(definition, "The scheme. Each laboratory measures on its own and reports to the pilot.", both_ways=False)


def report(subject: Subject) -> None:
    return None
