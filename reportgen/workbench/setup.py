"""Forms for the facts of a comparison: its names, participants, measurands, standards and timetable."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import count, takewhile
from typing import Any, NamedTuple, get_args

from flask import Blueprint, g, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.definition.crosscheck import follow_ids
from reportgen.definition.locate import DEFINITION
from reportgen.definition.organisation import Period
from reportgen.definition.read import parse_definition
from reportgen.errors import Problem, collecting
from reportgen.workbench import store
from reportgen.workbench.start import KINDS

views = Blueprint("setup", __name__)


class Field(NamedTuple):
    """A `kind` is text, date, list (with commas) or choice."""

    key: str
    label: str
    kind: str = "text"
    choices: tuple[str, ...] = ()


_FACTS = (Field("code", "Code"), Field("title", "Title"), Field("kind", "Kind", "choice", KINDS))
_PHASES = ("", *get_args(Period.model_fields["phase"].annotation))
_GROUPS = {
    "participants": (
        Field("id", "Acronym"),
        Field("name", "Institute"),
        Field("country", "Country"),
        Field("rmo", "RMO"),
    ),
    "measurands": (
        Field("id", "Id in data files"),
        Field("name", "Name"),
        Field("unit", "Unit"),
        Field("nominal", "Nominal value"),
    ),
    "standards": (Field("id", "Serial number"), Field("description", "Description"), Field("route", "Route", "list")),
    "schedule": (
        *(Field("activity", "Activity"), Field("lab", "Laboratory"), Field("phase", "Phase", "choice", _PHASES)),
        *(Field("start", "First day", "date"), Field("end", "Last day", "date")),
    ),
}


@views.get("/setup")
def view() -> str:
    seen, errors, data = store.version(g.folder), list[Problem](), None
    with collecting(errors):
        data = store.values(g.folder)
    return render_template(
        "setup.html",
        seen=seen,
        errors=errors,
        data=data,
        facts=_FACTS,
        groups=_groups(data) if data else {},
        shown=_shown,
        text=store.text_of(g.folder, DEFINITION),
    )


@views.post("/setup")
def save() -> Response:
    form = request.form
    store.require_unchanged(g.folder, DEFINITION, form["seen"])
    data = store.values(g.folder)
    _fill(data, _FACTS, form, "")
    has_data = any(name.startswith("data/") for name in store.own_files(g.folder))
    new_ids = {group: _fill_group(data, group, fields, form, has_data) for group, fields in _groups(data).items()}
    for group in ("participants", "measurands"):
        follow_ids(data, group, new_ids[group])
    data["pilot"] = form.get(f"participants.{form.get('pilot')}.id", data["pilot"]).strip()
    store.save_definition(g.folder, data, form["seen"])
    return redirect(url_for(".view", said="Saved."), 303)


@views.post("/setup/text")
def save_text() -> Response:
    parse_definition(text := request.form["text"].replace("\r\n", "\n"))
    store.save_text(g.folder, DEFINITION, text, request.form["seen"])
    return redirect(url_for(".view", said="Saved."), 303)


def _groups(data: Mapping[str, Any]) -> dict[str, tuple[Field, ...]]:
    """Only a scheme that has routes shows them."""
    routed = any("route" in item for item in data.get("standards", ()))
    return {name: tuple(f for f in fields if routed or f.key != "route") for name, fields in _GROUPS.items()}


def _shown(value: Any) -> str:
    return ", ".join(value) if isinstance(value, list) else " ".join((value or "").split())


def _fill(entry: dict[str, Any], fields: tuple[Field, ...], form: Mapping[str, str], prefix: str) -> None:
    """Only what was retyped changes."""
    for field in fields:
        typed = " ".join(form.get(prefix + field.key, _shown(entry.get(field.key))).split())
        if typed != _shown(entry.get(field.key)):
            entry[field.key] = _value(field, typed)
            if not typed:
                del entry[field.key]


def _value(field: Field, typed: str) -> str | list[str]:
    return [part.strip() for part in typed.split(",") if part.strip()] if field.kind == "list" else typed


def _fill_group(
    data: dict[str, Any], group: str, fields: tuple[Field, ...], form: Mapping[str, str], has_data: bool
) -> dict[str, str | None]:
    """Returns the new id of each entry that has another, or None for one that is removed."""
    old, entries, new_ids = data.get(group, []), [], dict[str, str | None]()
    for row in takewhile(lambda n: n < len(old) or f"{group}.{n}.{fields[0].key}" in form, count()):
        before = old[row] if row < len(old) else {}
        _fill(entry := dict(before), fields, form, f"{group}.{row}.")
        removed = f"{group}.{row}.remove" in form
        if "id" in before and (removed or entry.get("id") != before["id"]):
            new_ids[before["id"]] = None if removed else entry.get("id")
            if group == "participants" and has_data and entry.get("id"):  # Its files still have the old one.
                aliases = entry.get("aliases", [])
                names = [aliases] if isinstance(aliases, str) else aliases
                entry["aliases"] = [name for name in (*names, before["id"]) if name != entry["id"]]
        if entry and not removed:
            entries.append(entry)
    if entries != old:
        data[group] = entries or None
    return new_ids
