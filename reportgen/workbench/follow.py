"""The state of a comparison, and the way from a finding to its cell."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.building.rehearsal import with_documents
from reportgen.checks import Findings
from reportgen.checks.folder import check_folder
from reportgen.definition.locate import DEFINITION
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Place, Problem, collecting
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.data_files import TABLE_SUFFIXES
from reportgen.evaluation.load import load
from reportgen.exhibits.report import Report
from reportgen.exhibits.state import Outcome, Progress
from reportgen.history.comments import comments_in, read_comments
from reportgen.history.gathering import gather_comments
from reportgen.history.store import Release, releases_of
from reportgen.intake.grid import Sheet
from reportgen.intake.records import Settings
from reportgen.intake.text import read_text
from reportgen.workbench import store, tables
from reportgen.workbench.session import session

views = Blueprint("follow", __name__)

_TEXTS = (".yaml", ".md", ".bib", ".jinja", ".mplstyle")


@views.get("/")
def view() -> str:
    findings = with_documents(check_folder(g.folder), g.folder)
    report, comments, releases, errors = None, None, list[Release](), list[Problem]()
    definition = read_definition(g.folder)[0]
    with suppress(InputError):  # The findings have the reason.
        results = analyse(load(g.folder))
        report = Report(results)
        if definition.comments:
            comments = read_comments(results.comparison, definition.comments).items
    with collecting(errors):
        releases = releases_of(g.folder)
    return render_template(
        "follow.html",
        findings=findings,
        groups=by_laboratory(findings),
        progress=report and Progress(definition, report),
        outcome=report and report.evaluated and Outcome(report),
        simulated=report and report.simulated,
        comments=comments,
        labs=[lab.id for lab in definition.participants],
        releases=releases,
        errors=errors,
    )


@views.post("/comments")
def add_comments() -> Response:
    """Gather the notes in a returned draft, or take a first table of comments."""
    file, seen = request.files["file"], store.version(g.folder)
    data, suffix = store.values(g.folder), Path(file.filename or "").suffix.lower()
    store.require_unchanged(g.folder, DEFINITION, seen)
    path = session().upload(session().keep(file.filename or "", file.read(), also=(".pdf", ".docx")))
    if suffix in (".pdf", ".docx"):
        gathered = gather_comments(g.folder, [path], lab=request.form.get("lab", ""))
        name = gathered.table.relative_to(g.folder).as_posix() if gathered.table.exists() else None
        said = f"New comments: {sum(len(item.new) for item in gathered.files)}."
        if gathered.written not in (None, gathered.table):
            said += f" The table cannot be extended without loss, so they are in {gathered.written}."
        said = " ".join([said, *(f"{item.message} {item.mend}" for item in gathered.warnings)])
    else:
        name, said = f"comments{suffix}", "The table of comments is saved."
        if "comments" in data or (g.folder / name).exists():
            message = f"There is a table of comments already, {data.get('comments', name)}."
            raise InputError(Problem(None, message, "Add rows and answers to that file."))
        comments_in(path, path.name, tables.settings_of(data.get("input", {})))
        store.save(g.folder, name, path.read_bytes(), store.version(g.folder, name))
    store.save_definition(g.folder, data | ({"comments": name} if name and "comments" not in data else {}), seen)
    return redirect(url_for(".view", said=said), 303)


def by_laboratory(findings: Findings) -> dict[str, list[tuple[str, Problem]]]:
    groups: dict[str, list[tuple[str, Problem]]] = {}
    levels: Iterable[tuple[str, tuple[Problem, ...]]] = (("error", findings.errors), ("warning", findings.warnings))
    for level, problems in levels:
        for problem in problems:
            groups.setdefault(problem.lab or "", []).append((level, problem))
    return dict(sorted(groups.items(), key=lambda item: item[0].casefold()))


@views.get("/cell")
def cell() -> str:
    """In a file of the comparison, or in one that is not saved yet."""
    given, settings = request.args, Settings()
    place = Place(given["file"], given.get("line", type=int), given.get("sheet"), given.get("column"))
    path = session().upload(given["token"]) if "token" in given else store.own_files(g.folder).get(place.file)
    with suppress(InputError):
        settings = Settings(**read_definition(g.folder)[0].input.model_dump())
    sheets = _sheets(path or abort(404), place, settings)
    grids = [
        tables.grid(sheet, place, given.get("about", ""))
        for sheet in sheets
        if place.sheet in (None, sheet.place.sheet)
    ]
    return render_template("cell.html", place=place, about=given.get("about", ""), grids=grids)


def _sheets(path: Path, place: Place, settings: Settings) -> list[Sheet]:
    if path.suffix.lower() in TABLE_SUFFIXES:
        return tables.sheets_of(path, place.file, settings)
    lines = read_text(path, place.file).splitlines() if path.suffix in _TEXTS else []
    return [Sheet(place, [(number, [line]) for number, line in enumerate(lines, 1)])] if lines else []
