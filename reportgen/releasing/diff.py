"""What changed since a release, or between two: as tables, and as a page."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from reportgen.building.contents.records import CONFIDENTIAL
from reportgen.building.workspace import Workspace
from reportgen.checksums import digest
from reportgen.document.nodes import Document, Look
from reportgen.document.render import Renderer
from reportgen.errors import InputError, Problem
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import load
from reportgen.exhibits.changes import Part, change_tables
from reportgen.history.changes import changes
from reportgen.history.state import present_state, stored_state
from reportgen.history.store import Release
from reportgen.intake.records import SIMULATED
from reportgen.resources import TEMPLATES
from reportgen.writers.formulas import convert, formulas_in
from reportgen.writers.html import write_html


@dataclass(frozen=True, kw_only=True)
class Difference:
    """`new` is "" for the comparison as it is now."""

    id: str
    code: str
    title: str
    old: str
    new: str
    parts: tuple[Part, ...]
    marks: tuple[str, ...]
    fingerprint: str

    @property
    def span(self) -> str:
        return f"from {self.old} to {self.new}" if self.new else f"since {self.old}"


def difference(folder: Path, old: Release, new: Release | None, latest: Release) -> Difference:
    """Between two releases nothing but their records is read, so the present files may be in any state."""
    if new:
        state, simulated = stored_state(new), new.simulated
    else:
        results = analyse(load(folder))
        state, simulated = present_state(results), results.simulated
    confidential = old.confidential or (new or latest).confidential
    found = changes(stored_state(old, state), state)
    return Difference(
        id=state.definition["id"],
        code=state.definition["code"],
        title=state.definition["title"],
        old=old.label,
        new=new.label if new else "",
        parts=change_tables(found, old.label, new.label if new else "Now"),
        marks=(CONFIDENTIAL,) * confidential + (SIMULATED,) * (simulated or old.simulated),
        fingerprint=digest(old.seal, state.definition, state.files, [m.entries for m in state.measurands.values()])[
            :10
        ],
    )


def write_page(folder: Path, found: Difference, out: Path) -> Path:
    """In `out/<id>-diff/`: apart from the build's own folder, which may be published or anonymous."""
    document = Document(
        name="diff",
        code=found.code,
        title=found.title,
        kind=f"Changes {found.span}",
        blocks=Renderer(folder, {}).render("diff.md", {"difference": found}).blocks,
        look=Look(),
        marks=found.marks,
        fingerprint=found.fingerprint,
    )
    workspace = Workspace(out, f"{found.id}-diff")
    workspace.check_apart_from([folder])
    page = workspace.folder / f"{found.span.replace(' ', '-')}.html"
    try:
        with workspace.locked():
            layouts = (folder / "templates" / "layouts", TEMPLATES / "layouts")
            partial = workspace.work / "page.partial"
            partial.write_bytes(write_html(document, convert(*formulas_in(document), word=False), layouts, {}).encode())
            page.parent.mkdir(exist_ok=True)
            return partial.replace(page)
    except OSError as error:
        message = f"{page} cannot be written: {error.strerror or error}."
        raise InputError(Problem(None, message, "Choose another folder with --out.")) from error
