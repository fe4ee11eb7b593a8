"""Building and downloading, what has changed since a release, and releasing."""

from __future__ import annotations

import datetime
import io
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from flask import Blueprint, abort, g, redirect, render_template, request, send_file, send_from_directory, url_for
from werkzeug import Response

from reportgen.building.engine import Built, build_folder, current
from reportgen.building.options import FORMATS
from reportgen.building.records import Request
from reportgen.definition.locate import DEFINITION
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Problem, collecting
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import load
from reportgen.history.corrections import corrected
from reportgen.history.labels import check_label
from reportgen.history.revisions import History
from reportgen.history.store import DOCUMENTS, Release, named, releases_of
from reportgen.releasing.diff import difference
from reportgen.releasing.make import make_release
from reportgen.workbench import store
from reportgen.workbench.session import Job, session

views = Blueprint("send", __name__)

STAGES = {"protocol": "Protocol", "draft-a": "Draft A", "draft-b": "Draft B", "final": "Final report"}
_TITLES = STAGES | {"calculation": "Calculation, as live formulas", "index": "Overview, with forms, tables and figures"}
_FORMATS = {"pdf": "PDF", "docx": "Word", "html": "HTML", "tex": "LaTeX", "xlsx": "Excel"}
# A layout of the user's own could hold a script, which must not act as the workbench.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; font-src data:; frame-ancestors 'self'"


@dataclass
class Changed:
    """A laboratory's values that were changed or withdrawn after Draft A, and the reasons that are on record."""

    measurands: dict[str, None] = field(default_factory=dict)
    reasons: dict[str, None] = field(default_factory=dict)
    unexplained: bool = False


def _request(word: bool) -> Request:
    return Request(formats=FORMATS) if word else Request()


def start_build(folder: Path, *, word: bool = False) -> None:
    out = session().out
    job = Job(folder, "Building the documents", "The documents are built.")
    session().start(job, lambda progress: build_folder(folder, out, _request(word), progress))


@views.get("/send")
def view() -> str:
    seen, job, releases = store.version(g.folder), session().job, releases_of(g.folder)
    built = current(g.folder, session().out, _request(False)) or current(g.folder, session().out, _request(True))
    errors, changes, changed, simulated, reported = list[Problem](), None, {}, False, False
    with collecting(errors):
        results = analyse(load(g.folder))
        simulated, reported, changed = (
            results.simulated,
            any(results.comparison.series.values()),
            _changed_values(History(results)),
        )
        if releases:
            since = named(releases, request.args["since"]) if "since" in request.args else releases[-1]
            changes = difference(g.folder, since, None, releases[-1])
    if job and job.folder == g.folder:
        session().job = None  # How it ended is told once.
    return render_template(
        "send.html",
        seen=seen,
        job=job if job and job.folder == g.folder else None,
        documents=built and _documents(built),
        warnings=built.warnings if built else (),
        releases=releases,
        changes=changes,
        errors=errors,
        changed=changed,
        simulated=simulated,
        labels={_free_label(stage, releases): title for stage, title in STAGES.items()},
        suggested=_free_label(_next_stage(releases) if reported else "protocol", releases),
        today=datetime.date.today(),
    )


def _changed_values(history: History) -> dict[str, Changed]:
    """By laboratory: those with no reason yet, and those that have changed again since the last release."""
    again = history.since(history.reports[-1]).measurands if history.reports else ()
    recent = {(row.entry.lab, item.id) for item in again for row in item.rows if row.entry.kind == "series"}
    found: dict[str, Changed] = {}
    for item in corrected(history):
        if not item.reasons or (item.lab, item.measurand.id) in recent:
            own = found.setdefault(item.lab, Changed())
            own.measurands[item.measurand.id] = None
            own.reasons |= dict.fromkeys(entry.reason for entry in item.reasons)
            own.unexplained |= not item.reasons
    return found


def _next_stage(releases: Sequence[Release]) -> str:
    reached = {release.stage for release in releases}
    return next((stage for stage in ("draft-a", "draft-b") if stage not in reached), "final")


def _free_label(stage: str, releases: Sequence[Release]) -> str:
    taken = {release.label.casefold() for release in releases}
    return next(label for n in count(1) if (label := stage + str(n) * (n > 1)) not in taken)


def _documents(built: Built) -> dict[str, dict[str, str]]:
    """By title, the file of each format."""
    names = {path.name for path in built.files if path.parent == built.folder}
    stems = dict.fromkeys([*STAGES, *sorted({Path(name).stem for name in names} - {"index"}), "index"])
    found = {
        _TITLES.get(stem, stem.replace("-", " ").capitalize()): {
            shown: f"{stem}.{suffix}" for suffix, shown in _FORMATS.items() if f"{stem}.{suffix}" in names
        }
        for stem in stems
    }
    books = (path for path in built.files if path.parent == built.folder / "forms" and path.suffix == ".xlsx")
    found["Participants’ workbooks"] = {path.stem: f"forms/{path.name}" for path in books}
    return {title: files for title, files in found.items() if files}


@views.post("/send/build")
def build() -> Response:
    start_build(g.folder, word="word" in request.form)
    return redirect(url_for(".view"), 303)


@views.post("/send/release")
def release() -> Response:
    folder, form = g.folder, request.form
    label, wanted = form["label"], _request("word" in form)
    check_label(label)
    store.require_unchanged(folder, DEFINITION, form["seen"])
    data = store.values(folder)
    for lab, own in _changed_values(History(analyse(load(folder)))).items():
        if reason := " ".join(form.get(f"reason.{lab}", "").split()):
            data.setdefault("corrections", []).append(
                {"labs": [lab], "measurands": [*own.measurands], "reason": reason}
            )
        elif own.unexplained:
            message = f"What {lab} reported was changed after Draft A."
            raise InputError(Problem(None, message, "Give the reason. If there is no field for it, reload the page."))
    store.save_definition(folder, data | ({"date": form["date"]} if form.get("date") else {}), form["seen"])
    job = Job(
        folder,
        f"Releasing {label}",
        f"Released {label}. Send its documents, which are listed under Releases.",
        lasting=True,
    )
    session().start(job, lambda progress: make_release(folder, label, wanted, progress))
    return redirect(url_for(".view"), 303)


@views.get("/built/<path:path>")
def built(path: str) -> Response:
    return built_file(session().out / read_definition(g.folder)[0].id, path)


@views.get("/releases/<label>/<path:path>")
def released(label: str, path: str) -> Response:
    return built_file(_documents_of(label), path)


@views.get("/releases/<label>.zip")
def archive(label: str) -> Response:
    """The documents alone: the rest of a release is the pilot's."""
    folder, data = _documents_of(label), io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as package:
        for name, path in store.own_files(folder).items():
            package.write(path, name)
    data.seek(0)
    return send_file(data, "application/zip", as_attachment=True, download_name=f"{g.folder.name}-{label}.zip")


def _documents_of(label: str) -> Path:
    folder = next((item.folder / DOCUMENTS for item in releases_of(g.folder) if item.label == label), None)
    return folder if folder and folder.resolve().is_relative_to(g.folder) else abort(404)


def built_file(folder: Path, path: str) -> Response:
    if "\0" in path or not (folder / path).resolve().is_relative_to(folder.resolve()):
        abort(404)
    response = send_from_directory(folder, path)
    response.headers["Content-Security-Policy"] = "frame-ancestors 'self'" if path.endswith(".pdf") else _POLICY
    return response
