"""From a table of results, or from a field's example, to a comparison's folder."""

from __future__ import annotations

import csv
import datetime
import io
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.definition.editing import rewritten
from reportgen.definition.locate import DEFINITION
from reportgen.definition.new import create, examples, id_from
from reportgen.errors import InputError, Problem, collecting, raise_if_any
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import load
from reportgen.evaluation.lone_file import MEASURAND, load_file, measurands_in
from reportgen.evaluation.records import Results
from reportgen.exhibits.report import Report
from reportgen.folders import remove_tree
from reportgen.intake.account import keeping_accounts
from reportgen.intake.records import Row, Settings
from reportgen.workbench import store, tables
from reportgen.workbench.graph import graph
from reportgen.workbench.send import start_build
from reportgen.workbench.session import session

views = Blueprint("start", __name__)

KINDS = ("comparison", "key comparison", "supplementary comparison", "pilot study")
_MOST_SHOWN = 6
_OPENING = """\
# yaml-language-server: $schema=comparison.schema.json
# The one description of this comparison. Change it with `reportgen open`, or in an editor.
format: 1
"""


@views.get("/")
def home() -> str:
    return render_template("start.html", fields=examples("field"), comparisons=session().comparisons())


@views.post("/table")
def take() -> Response:
    if file := request.files.get("file"):
        token = session().keep(file.filename or "", file.read())
    elif request.form.get("cells", "").strip():
        token = session().keep("results.tsv", request.form["cells"].encode())
    else:
        raise InputError(Problem(None, "There is no table yet.", "Choose a file, or paste its cells."))
    return redirect(url_for(".table", token=token), 303)


@views.get("/table/<token>")
def table(token: str) -> str:
    path, errors = session().upload(token), list[Problem]()
    settings, found = Settings(), dict[str, Results]()
    with keeping_accounts() as accounts, collecting(errors):
        settings = tables.settings_of(tables.answered(request.args, {}))
        found = _analysed(path, settings)
    warnings = list(dict.fromkeys(problem for results in found.values() for problem in results.warnings))
    sheets = [] if path.suffix.lower() == ".ncb" else tables.sheets_of(path, path.name, settings)
    reports = [(Report(results).measurands[MEASURAND], results.simulated) for results in found.values()]
    return render_template(
        "table.html",
        token=token,
        file=path.name,
        errors=errors,
        warnings=warnings,
        questions=tables.questions([*errors, *warnings], request.args, sheets),
        accounts=accounts if sheets else (),
        grids=[tables.grid(sheet) for sheet in sheets[:_MOST_SHOWN]],
        measurands=[(name, item.definition.unit) for name, (item, _) in zip(found, reports, strict=True)],
        shown=[(m, m.evaluated and graph(m.doe_figure(), simulated)) for m, simulated in reports[:_MOST_SHOWN]],
        simulated=any(simulated for _, simulated in reports),
        labs=_laboratories(found),
        kinds=KINDS,
    )


@views.post("/table/<token>")
def make(token: str) -> Response:
    path, form, keys = session().upload(token), request.form, tables.answered(request.args, {})
    found = _analysed(path, tables.settings_of(keys))
    labs, pilot = _laboratories(found), form.get("organiser", "").strip() or form.get("pilot", "")
    facts = _facts(form)
    if not pilot:
        raise InputError(Problem(None, "The pilot is missing.", "Choose it, or type its acronym."))
    participants = [{"id": lab} for lab in labs] + [{"id": pilot, "measures": "false"}] * (pilot not in labs)
    data = {"format": "1", **facts, "kind": form.get("kind", KINDS[0]), "date": str(datetime.date.today())}
    whole = {
        **data,
        "scheme": "results",
        "pilot": pilot,
        "participants": participants,
        "measurands": _measurands(found, form),
        "input": keys or None,
    }
    staged = _staged(facts["id"], scheme="results")
    (staged / DEFINITION).write_bytes(rewritten(_OPENING, whole).encode())
    if path.suffix.lower() == ".ncb":  # A comparison reads tables only.
        (staged / "data/results.csv").write_bytes(_as_table(found[""].comparison.series[MEASURAND]))
        shutil.copyfile(path, staged / path.name)
    else:
        shutil.copyfile(path, staged / "data" / path.name)
    analyse(load(staged))
    folder = _placed(staged)
    start_build(folder)
    return redirect(url_for("send.view", name=session().name_of(folder)), 303)


@views.post("/example")
def example() -> Response:
    facts = _facts(request.form)
    staged = _staged(facts["id"], field=request.form.get("field", ""))
    (staged / DEFINITION).write_bytes(store.definition_with(staged, store.values(staged) | facts).encode())
    said = "All but the code and the title is still the example’s. Replace it with your own facts."
    return redirect(url_for("setup.view", name=session().name_of(_placed(staged)), said=said), 303)


def _analysed(path: Path, settings: Settings) -> dict[str, Results]:
    """By the name that the file gives each measurand; "" if it names none."""
    names = measurands_in(path, settings) or [""]
    found = {name: analyse(load_file(path, settings, measurand=name or None)) for name in names}
    first: dict[str, str] = {}
    raise_if_any(
        Problem(row.place, f"'{lab}' and '{other}' differ only in their capitals.", "Spell one laboratory alike.")
        for results in found.values()
        for row in results.comparison.series[MEASURAND]
        if (other := first.setdefault((lab := row.text("lab")).casefold(), lab)) != lab
    )
    return found


def _laboratories(found: Mapping[str, Results]) -> list[str]:
    return list(dict.fromkeys(lab.id for own in found.values() for lab in own.comparison.definition.participants))


def _facts(form: Mapping[str, str]) -> dict[str, str]:
    given = {key: " ".join(form.get(key, "").split()) for key in ("code", "title")}
    raise_if_any(Problem(None, f"The {key} is missing.", "Fill it in.") for key, text in given.items() if not text)
    return {"id": id_from(given["code"]), **given}


def _measurands(found: Mapping[str, Results], form: Mapping[str, str]) -> list[dict[str, Any]]:
    """As the file alone was analysed, with a name and a unit where it has none."""
    entries: list[dict[str, Any]] = []
    everyone = _laboratories(found)
    for number, (stated, results) in enumerate(found.items()):
        own = results.comparison.definition.measurands[0]
        name, unit = stated or form.get("measurand", "").strip(), own.unit or form.get(f"unit.{number}", "").strip()
        if not name or not unit:
            raise InputError(Problem(None, "A measurand needs a name and a unit.", "For no unit, write 1."))
        key = id_from(name) if id_from(name) != "comparison" else "measurand"
        while key in (entry["id"] for entry in entries) or (key in found and key != name):
            key += f"-{number + 1}"
        labs, probability = _laboratories({stated: results}), own.coverage.probability
        entries.append(
            {
                "id": key,
                "name": name,
                "unit": unit,
                "participants": labs if len(labs) < len(everyone) else None,
                "reference": {"method": own.reference.method, "exclude": own.reference.exclude or None},
                "coverage": {"probability": f"{probability:g}"} if probability else None,
            }
        )
    return entries


def _as_table(rows: Sequence[Row]) -> bytes:
    columns, file = ("value", "u", "dof"), io.StringIO()
    cells = ((row.text("lab"), *(row.number(key).text if key in row else "" for key in columns)) for row in rows)
    csv.writer(file).writerows([("lab", *columns), *cells])
    return file.getvalue().encode()


def _staged(name: str, scheme: str | None = None, field: str | None = None) -> Path:
    remove_tree(parent := session().scratch / "new")
    return create(parent / name, scheme, field).parent


def _placed(staged: Path) -> Path:
    """Among the other comparisons, if they have a folder."""
    home = session().home
    folder = (home / "comparisons" if (home / "comparisons").is_dir() else home) / staged.name
    try:
        shutil.copytree(staged, folder)
    except FileExistsError:
        raise InputError(Problem(None, f"There is a folder '{folder.name}' already.", "Choose another code.")) from None
    except OSError as error:
        mend = "Start reportgen in a folder that you may write to."
        raise InputError(Problem(None, f"{folder} cannot be written ({error}).", mend)) from None
    return folder.resolve()
