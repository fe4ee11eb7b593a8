"""What a kind of output is given, and what it asks to have written."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from reportgen.building.records import File, Request
from reportgen.definition.model import Definition
from reportgen.errors import Problem
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import linked_folders, load_family
from reportgen.evaluation.records import Results
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plan import Plan
from reportgen.exhibits.report import Report

CONFIDENTIAL = "Confidential"


# The same results have the same exhibits, in every document and in every build that `watch` makes of them.
_report = lru_cache(maxsize=2)(Report)


@dataclass(eq=False)
class Job:
    """One build of one comparison. What it makes is shared by all the documents.

    `findings` are the warnings about the data that Draft A prints. `warnings` and `sources` gather as it goes.
    """

    results: Results
    request: Request
    findings: tuple[Problem, ...] = ()
    warnings: list[Problem] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)

    @property
    def definition(self) -> Definition:
        return self.results.comparison.definition

    @property
    def has_results(self) -> bool:
        return any(measurand.every for measurand in self.results.measurands.values())

    @cached_property
    def plan(self) -> Plan:
        return Plan(self.definition)

    @property
    def report(self) -> Report:
        return _report(self.results)

    @cached_property
    def family(self) -> tuple[Results, ...]:
        """The results of the comparisons that `family` names and that do link to this one."""
        members = []
        for index, member in enumerate(map(analyse, load_family(self.results.comparison))):
            self.sources += linked_folders(member.comparison)
            if any(self.definition.id in measurand.links for measurand in member.measurands.values()):
                members.append(member)
            else:
                place = self.results.comparison.source.place("family", index)
                message = f"{member.comparison.definition.id} has no results linked to {self.definition.id}."
                self.warnings.append(Problem(place, message, "Until it has, the summary leaves it out."))
        return tuple(members)


@dataclass(frozen=True, kw_only=True)
class Edition:
    """A document to render from `template` (by default `<name>.md`), with `values` besides the usual ones.

    It shows results if it has `shows`: those of its own comparison first. `inputs` are further files that it is made
    from, for its fingerprint. `label` names it in the index, where its `kind` would not tell it from others.
    Its text may point to the labels of its `supplement`, and to those in `elsewhere`. `prefix` opens its own numbers.
    """

    name: str
    kind: str
    template: str = ""
    shows: tuple[Results, ...] = ()
    marks: tuple[str, ...] = ()
    compact: bool = False
    landscape: bool = False
    title_page: bool = False
    values: Mapping[str, object] = field(default_factory=dict)
    inputs: tuple[Path, ...] = ()
    label: str = ""
    supplement: Edition | None = None
    elsewhere: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    prefix: str = ""


@dataclass(frozen=True)
class Attachment:
    """An output that is not a document: a file, or a figure wanted as PNG. `label` names it in the index."""

    path: str
    label: str
    content: File | Figure


Item = Edition | Attachment
