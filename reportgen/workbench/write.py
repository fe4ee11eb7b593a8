"""A section's text beside its preview. The preview is built from a copy, so nothing is stored until it is saved."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.building.compose import compose
from reportgen.building.engine import build_folder
from reportgen.building.records import Request
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Problem
from reportgen.evaluation.load import load
from reportgen.exhibits.plan import Plan
from reportgen.workbench import store
from reportgen.workbench.send import built_file
from reportgen.workbench.session import session

views = Blueprint("write", __name__)


class Section(NamedTuple):
    """`label` is where the document shows it. One that `replaces` stands in place of the generated text."""

    title: str
    label: str
    replaces: bool = False


_SHARED = {
    "introduction": Section("Introduction", "introduction"),
    "standards": Section("Standards", "standards-and-measurands"),
    "measurands": Section("Measurands", "standards-and-measurands"),
    "conditions": Section("Conditions", "standards-and-measurands"),
    "method": Section("Method of analysis", "method"),
}
_OF_REPORTS = {
    "abstract": Section("Abstract", "abstract", replaces=True),
    "organisation": Section("Organisation", "organisation"),
    "discussion": Section("Discussion", "discussion"),
    "conclusions": Section("Conclusions", "conclusions", replaces=True),
    "acknowledgements": Section("Acknowledgements", "acknowledgements"),
}
_OF_PROTOCOL = {
    **{name: Section(name.capitalize(), name) for name in ("principle", "schedule", "budget")},
    **{
        name: Section(name.capitalize(), name, replaces=True)
        for name in ("eligibility", "transport", "packing", "failure", "recording", "reporting")
    },
}


def _sections(folder: Path) -> dict[str, dict[str, Section]]:
    measurands = Plan(read_definition(folder)[0]).measurands
    results = {f"results-{m.slug}": Section(f"Results: {m.name}", f"results-{m.slug}") for m in measurands}
    return {"Protocol and reports": _SHARED, "Reports": _OF_REPORTS | results, "Protocol": _OF_PROTOCOL}


def _chosen() -> tuple[str, Section]:
    name = request.args.get("section", "introduction")
    return name, next((own[name] for own in _sections(g.folder).values() if name in own), None) or abort(404)


@views.get("/write")
def view() -> str:
    name, section = _chosen()
    return render_template(
        "write.html",
        groups=_sections(g.folder),
        chosen=name,
        section=section,
        seen=store.version(g.folder, f"text/{name}.md"),
        text=store.text_of(g.folder, f"text/{name}.md"),
    )


@views.post("/write")
def save() -> Response:
    name, text = _chosen()[0], request.form["text"]
    if text.strip():
        store.save_text(g.folder, f"text/{name}.md", text.rstrip() + "\n", request.form["seen"])
    else:
        store.save(g.folder, f"text/{name}.md", None, request.form["seen"])
    return redirect(url_for(".view", section=name, said="Saved."), 303)


@views.post("/write/preview")
def preview() -> dict[str, str]:
    (name, section), text = _chosen(), request.form["text"]
    copy = store.copied(g.folder, _place() / "copy")
    (path := copy / "text" / f"{name}.md").parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    if text.strip():
        path.write_bytes(text.encode())
    reporting = name in _OF_REPORTS or (name not in _OF_PROTOCOL and any(load(copy).series.values()))
    document = "draft-a" if reporting else "protocol"
    built = build_folder(copy, _place() / "out", Request(only=(document,), formats=("html",)))
    if reporting and name in _SHARED and read_definition(copy)[0].schedule:
        try:
            compose(copy, Request(only=("protocol",)))
        except InputError as error:
            raise InputError(
                Problem(None, "The protocol has this text too, and cannot be built with it."), *error.problems
            ) from None
    page = f"{built.folder.name}/{document}.html"
    return {"address": url_for(".previewed", path=page, v=store.version(_place() / "out", page), _anchor=section.label)}


@views.get("/write/preview/<path:path>")
def previewed(path: str) -> Response:
    return built_file(_place() / "out", path)


def _place() -> Path:
    return session().scratch / "preview" / session().name_of(g.folder)
