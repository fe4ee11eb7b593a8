"""What only making the documents finds: a bad picture, text file, formula or template. Nothing is kept."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from reportgen.building.compose import compose
from reportgen.building.engine import build_folder
from reportgen.building.records import Request
from reportgen.checks import Findings
from reportgen.document.render import Renderer
from reportgen.errors import Problem, collecting
from reportgen.writers import formulas


def with_documents(findings: Findings, folder: Path) -> Findings:
    """The findings about a comparison's data, and if they let documents be made, those about its other files."""
    if findings.errors:
        return findings
    errors, warnings = list[Problem](), tuple[Problem, ...]()
    with collecting(errors), TemporaryDirectory() as scratch:
        contents = compose(folder, Request())
        warnings = tuple(problem for problem in contents.warnings if problem.place)
        if contents.layouts[0].is_dir():  # A layout's mistakes show only when a page is set with it.
            build_folder(folder, Path(scratch), Request())
        else:
            formulas.convert(*formulas.formulas_in(contents.documents), word=False)
    for path in sorted((own := folder / "templates" / "documents").rglob("*.md")):  # also of stages still to come
        with collecting(errors):
            Renderer(folder, {}).proofread(path.relative_to(own).as_posix())
    said = {(problem.place, problem.message) for problem in findings.warnings}
    more = (problem for problem in warnings if (problem.place, problem.message) not in said)
    return replace(findings, errors=tuple(dict.fromkeys(errors)), warnings=(*findings.warnings, *more))
