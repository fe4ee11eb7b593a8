"""A returned workbook: tried on a copy of the comparison, and saved as it came once the pilot confirms."""

from __future__ import annotations

import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from flask import Blueprint, g, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.checks import Findings
from reportgen.checks.folder import check_folder
from reportgen.definition.locate import DEFINITION
from reportgen.definition.model import Definition
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Problem, collecting
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.data_files import TABLE_SUFFIXES
from reportgen.evaluation.load import load
from reportgen.evaluation.series import series_columns
from reportgen.exhibits.changes import Part, change_tables
from reportgen.exhibits.report import Report
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.table import Table
from reportgen.history.changes import changes
from reportgen.history.comments import comments_in
from reportgen.history.state import present_state
from reportgen.intake.account import keeping_accounts
from reportgen.intake.records import Settings
from reportgen.intake.table import read_table
from reportgen.workbench import store, tables
from reportgen.workbench.follow import by_laboratory
from reportgen.workbench.session import session

views = Blueprint("returned", __name__)


@dataclass(frozen=True)
class Plan:
    """Where a file goes, which one it `replaces` (or ""), the `others` that it could, and the definition it needs."""

    name: str
    replaces: str
    others: tuple[str, ...]
    data: Any
    # The laboratories that have rows in the replaced file, and none in this one.
    loses: list[str]


@views.post("/returned")
def take() -> Response:
    file = request.files.get("file")
    if not file or Path(file.filename or "").suffix.lower() not in TABLE_SUFFIXES:
        mend = "Choose an .xlsx, .xls, .ods or .csv file. A returned draft goes under “Add comments”."
        raise InputError(Problem(None, "This is no table.", mend))
    token, comments = session().keep(file.filename or "", file.read()), False
    with suppress(InputError):
        path = session().upload(token)
        table = comments_in(path, path.name, Settings())
        comments = bool(table.items) and not table.warnings  # Results with a column of remarks have other columns too.
    if comments:
        raise InputError(Problem(None, "This is a table of comments, not of results.", "It goes under “Add comments”."))
    return redirect(url_for(".view", token=token), 303)


@views.get("/returned/<token>")
def view(token: str) -> str:
    path, seen = session().upload(token), store.version(g.folder)
    plan = _plan(g.folder, path, request.args)
    trial, errors = store.copied(g.folder, path.parent.parent / "trial"), list[Problem]()
    findings, settings = Findings(), Settings()
    with keeping_accounts() as accounts, collecting(errors):
        settings = tables.settings_of(plan.data.get("input", {}))
        _put(trial, path, plan)
        findings = check_folder(trial)
    known = _findings(g.folder)
    new = Findings(
        (*errors, *findings.errors),
        tuple(item for item in findings.warnings if item not in known or _is_in(item, plan.name)),
    )
    sheets = tables.sheets_of(path, plan.name, settings)
    rows, parts, simulated = _effects(g.folder, trial, plan.name) if not new.errors else ([], (), False)
    return render_template(
        "returned.html",
        token=token,
        plan=plan,
        seen=seen,
        replaced=store.version(g.folder, plan.replaces or plan.name),
        findings=new,
        groups=by_laboratory(new),
        questions=tables.questions((*new.errors, *new.warnings), request.args, sheets),
        accounts=[account for account in accounts if account.place.file == plan.name],
        rows=rows,
        differences=parts,
        simulated=simulated,
        redefines=plan.data != store.values(g.folder),
    )


@views.post("/returned/<token>")
def save(token: str) -> Response:
    path, form = session().upload(token), request.form
    store.require_unchanged(g.folder, DEFINITION, form["seen"])
    plan = _plan(g.folder, path, {**request.args, "replaces": form["replaces"]})
    if plan.name != form["target"]:
        raise InputError(Problem(None, "The folder has changed meanwhile, so nothing was saved.", "Reload the page."))
    store.definition_with(g.folder, plan.data)
    if plan.replaces in ("", plan.name):
        kept = store.save(g.folder, plan.name, path.read_bytes(), form["replaced"])
    else:
        store.require_unchanged(g.folder, plan.name, "none")
        kept = store.save(g.folder, plan.replaces, None, form["replaced"])
        store.save(g.folder, plan.name, path.read_bytes(), "none")
    store.save_definition(g.folder, plan.data, form["seen"])
    said = f"Saved as {plan.name}." + (
        f" The earlier file is kept as {kept.relative_to(g.folder).as_posix()}." if kept else ""
    )
    return redirect(url_for("follow.view", said=said), 303)


def _plan(folder: Path, path: Path, answers: Mapping[str, str]) -> Plan:
    """Unless told, a file replaces its namesake that shares a laboratory, or else the one with the same results."""
    definition, data = read_definition(folder)[0], store.values(folder)
    if keys := tables.answered(answers, data.get("input", {})):
        data["input"] = keys
    files = {
        n: p for n, p in store.own_files(folder).items() if n.startswith("data/") and p.suffix.lower() in TABLE_SUFFIXES
    }
    held = _held(path, definition, keys)

    def labs(name: str) -> set[str]:
        return {lab for lab, _ in _held(files[name], definition, keys)}

    replaces = answers.get("replaces")
    if replaces is None:
        alike = [name for name in files if name.casefold() == f"data/{path.name}".casefold()]
        alike = [name for name in alike if not (held and labs(name) and labs(name).isdisjoint(lab for lab, _ in held))]
        alike = alike or [name for name, other in files.items() if held and _held(other, definition, keys) == held]
        replaces = alike[0] if len(alike) == 1 else ""
    replaces = replaces if replaces in files else ""
    place, taken = PurePosixPath(replaces or "data/new").parent, {n.casefold() for n in files if n != replaces}
    names = (str(place / f"{path.stem}{f' ({n})' * (n > 1)}{path.suffix}") for n in range(1, len(taken) + 2))
    name = next(name for name in names if name.casefold() not in taken)
    name = replaces if name.casefold() == replaces.casefold() else name
    _read_by_measurands(data, definition, name, replaces, {measurand for _, measurand in held})
    loses = sorted(labs(replaces) - {lab for lab, _ in held}) if replaces and held else []
    return Plan(name, replaces, tuple(files), data, loses)


def _held(path: Path, definition: Definition, keys: Mapping[str, Any]) -> set[tuple[str, str]]:
    """The laboratories that it has rows of, each with the measurand if that is stated."""
    names = {item.name: item.id for item in definition.measurands}
    ids = {name: lab.id for lab in definition.participants for name in (lab.id, *lab.aliases)}
    only = definition.measurands[0].id if len(definition.measurands) == 1 else ""
    with suppress(InputError):
        columns = series_columns(definition, definition.measurands)
        rows = read_table(path, path.name, columns, tables.settings_of(keys), measurands=names, labs=ids).rows
        pairs = ((row.text("lab"), str(row.cells.get("measurand", only))) for row in rows)
        return {(ids.get(lab, lab), names.get(measurand, measurand)) for lab, measurand in pairs}
    return set()


def _read_by_measurands(data: Any, definition: Definition, name: str, replaces: str, held: set[str]) -> None:
    """A measurand that names its files one by one gets this one too, or in place of the one that it replaces."""

    def reads(patterns: tuple[str, ...], file: str) -> bool:
        return any(file == pattern or PurePosixPath(f"/{file}").match(f"/{pattern}") for pattern in patterns)

    for entry, measurand in zip(data["measurands"], definition.measurands, strict=True):
        for key, patterns in (("series", measurand.series), ("budgets", measurand.budgets)):
            due = (key == "series" and measurand.id in held) or (replaces and reads(patterns, replaces))
            if due and name != replaces and (replaces in patterns or not reads(patterns, name)):
                kept = tuple(item for item in patterns if item != replaces)
                entry[key] = [*kept, *[name] * (not reads(kept, name))]


def _put(trial: Path, path: Path, plan: Plan) -> None:
    (trial / DEFINITION).write_bytes(store.definition_with(trial, plan.data).encode())
    if plan.replaces:
        (trial / plan.replaces).unlink()
    (trial / plan.name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(path, trial / plan.name)


def _is_in(problem: Problem, name: str) -> bool:
    return problem.place is not None and problem.place.file == name


def _findings(folder: Path) -> tuple[Problem, ...]:
    with suppress(InputError):
        return check_folder(folder).warnings
    return ()


def _effects(folder: Path, trial: Path, name: str) -> tuple[list[Table], tuple[Part, ...], bool]:
    """The file's rows as they are read, what it changes, and whether any of that is simulated."""
    after, found = analyse(load(trial)), []
    for item in Report(after).measurands.values():
        if rows := [row for row in item.subject.rows if row.place.file == name]:
            found.append(rows_table(item.subject, rows, item.slug, item.title))
    with suppress(InputError):
        before = analyse(load(folder))
        differences = changes(present_state(before), present_state(after))
        return found, change_tables(differences, "Now", "With it", brief=True), before.simulated or after.simulated
    return found, (), after.simulated
