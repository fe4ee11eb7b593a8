"""Each scheme's own exhibits, in a module of its name: `diagram(definition)` for the protocol, and `report(subject)`,
which the scheme's template sees as `m.scheme`. Only the scheme in use is loaded."""

from __future__ import annotations

from importlib import import_module

from reportgen.definition.model import Definition
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.subject import Subject


def scheme_diagram(definition: Definition) -> Figure:
    figure: Figure = import_module(f"{__name__}.{definition.scheme}").diagram(definition)
    return figure


def scheme_report(subject: Subject) -> object:
    return import_module(f"{__name__}.{subject.definition.scheme}").report(subject)
