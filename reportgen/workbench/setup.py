"""Forms for the facts of a comparison: its names, participants, measurands, standards and timetable."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import reduce
from itertools import count, takewhile
from typing import Any, NamedTuple, get_args

from flask import Blueprint, g, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.definition.crosscheck import follow_ids
from reportgen.definition.locate import DEFINITION
from reportgen.definition.organisation import Period
from reportgen.definition.read import parse_definition
from reportgen.definition.source import KeyPath
from reportgen.errors import InputError, Problem, collecting
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import load
from reportgen.workbench import store
from reportgen.workbench.session import session
from reportgen.workbench.start import KINDS

views = Blueprint("setup", __name__)


class Field(NamedTuple):
    """A `kind` is text, date, list (with commas), parameter (its value) or choice."""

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
    _fill(data, _FACTS, form, "", {})
    has_data = any(name.startswith("data/") for name in store.own_files(g.folder))
    new_ids = {group: _fill_group(data, group, fields, form, has_data) for group, fields in _groups(data).items()}
    pilot = form.get(f"participants.{form.get('pilot')}.id", "").strip()
    left = [
        path
        for group in ("participants", "measurands", "standards")
        for path in follow_ids(data, group, new_ids[group])
    ]
    _settle(data, [path for path in left if path != ("pilot",) or not pilot])
    data["pilot"] = pilot or data["pilot"]
    _try(data)
    store.save_definition(g.folder, data, form["seen"])
    return redirect(url_for(".view", said="Saved."), 303)


@views.post("/setup/text")
def save_text() -> Response:
    parse_definition(text := request.form["text"].replace("\r\n", "\n"))
    store.save_text(g.folder, DEFINITION, text, request.form["seen"])
    return redirect(url_for(".view", said="Saved."), 303)


def _settle(data: Any, left: list[KeyPath]) -> None:
    """What describes a removed standard goes with it. Anything else that names what is removed must be changed."""
    for path in sorted(left, key=str, reverse=True):
        if path[-1] != "standard":
            name = reduce(operator.getitem, path, data)
            where = {"schedule": "the timetable", "standards": "a standard, as its owner,"}.get(
                str(path[0]), f"'{path[0]}'"
            )
            raise InputError(
                Problem(None, f"{name} is removed, but {where} still names it.", "Change or remove that too.")
            )
        reduce(operator.getitem, path[:-1], data).clear()
    for path in left:
        entries = reduce(operator.getitem, path[:-2], data)
        entries[:] = filter(None, entries)


def _try(data: Any) -> None:
    """A change is refused if the comparison could be evaluated before it, and no longer can."""
    try:
        analyse(load(g.folder))
    except InputError:
        return
    copy = store.copied(g.folder, session().scratch / "setup")
    (copy / DEFINITION).write_bytes(store.definition_with(copy, data).encode())
    try:
        analyse(load(copy))
    except InputError as error:
        first = Problem(None, "Nothing was saved, since the comparison could then no longer be evaluated.")
        raise InputError(first, *error.problems[:5]) from None


def _groups(data: Mapping[str, Any]) -> dict[str, tuple[Field, ...]]:
    """Routes and parameters are shown only where there are some. A parameter stands in place of a nominal value."""
    measurands = data["measurands"]
    parameters = {
        (item["parameter"]["name"], item["parameter"].get("unit")) for item in measurands if "parameter" in item
    }
    unused = ["route"] * all("route" not in item for item in data.get("standards", ()))
    unused += ["nominal"] * (bool(parameters) and all("nominal" not in item for item in measurands))
    groups = {name: tuple(field for field in fields if field.key not in unused) for name, fields in _GROUPS.items()}
    if parameters:
        label = " / ".join(filter(None, parameters.pop())) if len(parameters) == 1 else "Parameter"
        groups["measurands"] += (Field("parameter", label, "parameter"),)
    return groups


def _shown(value: Any) -> str:
    value = value["value"] if isinstance(value, dict) else value
    return ", ".join(value) if isinstance(value, list) else " ".join((value or "").split())


def _fill(
    entry: dict[str, Any], fields: tuple[Field, ...], form: Mapping[str, str], prefix: str, like: Mapping[str, Any]
) -> None:
    """Only what was retyped changes. A new parameter has the name and the unit of that in `like`."""
    for field in fields:
        typed = " ".join(form.get(prefix + field.key, _shown(entry.get(field.key))).split())
        if typed != _shown(entry.get(field.key)):
            entry[field.key] = _value(field, typed, entry.get(field.key) or like.get(field.key, {}))
            if not typed:
                del entry[field.key]


def _value(field: Field, typed: str, before: Any) -> Any:
    if field.kind == "parameter":
        return {**before, "value": typed}
    return [part.strip() for part in typed.split(",") if part.strip()] if field.kind == "list" else typed


def _fill_group(
    data: dict[str, Any], group: str, fields: tuple[Field, ...], form: Mapping[str, str], has_data: bool
) -> dict[str, str | None]:
    """Returns the new id of each entry that has another, or None for one that is removed."""
    old, entries, new_ids = data.get(group, []), [], dict[str, str | None]()
    for row in takewhile(lambda n: n < len(old) or f"{group}.{n}.{fields[0].key}" in form, count()):
        before = old[row] if row < len(old) else {}
        _fill(entry := dict(before), fields, form, f"{group}.{row}.", old[-1] if old else {})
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
