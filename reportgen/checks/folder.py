"""Everything that can be said against the data in a comparison's folder, errors of reading included."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from reportgen.checks import Findings, examine
from reportgen.checks.missing import awaited
from reportgen.checks.series import sort_rows
from reportgen.definition.locate import DEFINITION
from reportgen.definition.model import Definition
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Problem, collecting
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.capabilities import read_capabilities
from reportgen.evaluation.load import load
from reportgen.history.comments import read_comments


def check_folder(folder: Path) -> Findings:
    """A wrong definition is raised. Data that cannot be read or reduced give errors, and are not examined further."""
    definition, _ = read_definition(folder)
    try:
        findings = _findings(folder)
    except InputError as error:
        if any(item.place is None or PurePosixPath(item.place.file).name == DEFINITION for item in error.problems):
            raise
        findings = Findings(errors=error.problems, complete=False)
    errors, warnings = (_attributed(found, definition) for found in (findings.errors, findings.warnings))
    return replace(findings, errors=errors, warnings=warnings)


def _findings(folder: Path) -> Findings:
    results = analyse(load(folder))
    findings = examine(results)
    errors = list(findings.errors)
    with collecting(errors):
        read_capabilities(results.comparison)
    if name := results.comparison.definition.comments:
        with collecting(errors):
            read_comments(results.comparison, name)
    everyone = () if any(results.comparison.series.values()) else awaited(sort_rows(results))
    return Findings(tuple(errors), (*findings.warnings, *everyone))


def _attributed(problems: Iterable[Problem], definition: Definition) -> tuple[Problem, ...]:
    """A problem that names no laboratory is that of the one its file is named after, if there is one."""
    labs: dict[str, list[str]] = {}
    for lab in definition.participants:
        labs.setdefault(_letters(lab.id), []).append(lab.id)
    found = []
    for problem in problems:
        named = labs.get(_letters(PurePosixPath(problem.place.file).stem), []) if problem.place else []
        found.append(replace(problem, lab=named[0]) if len(named) == 1 and problem.lab is None else problem)
    return tuple(found)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
