"""`reportgen open`: the views as one application, and how their errors and texts reach a page."""

from __future__ import annotations

import re
import secrets
import traceback
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from flask import Flask, Response, g, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from reportgen import limits
from reportgen.definition.locate import DEFINITION, locate
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Problem
from reportgen.evaluation.lone_file import MEASURAND, is_table
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Text
from reportgen.intake.text import read_bytes, settings_named
from reportgen.workbench import decide, follow, returned, send, setup, start, write
from reportgen.workbench.server import Server, guard
from reportgen.workbench.session import Session, failure, session
from reportgen.writers.formulas import convert, formulas_in
from reportgen.writers.html.inline import inline

_POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_REFUSALS = {
    404: Problem(None, "There is no such page or file.", "A table that was not saved is gone once reportgen stops."),
    413: Problem(
        None,
        f"The file is larger than the limit of {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB.",
        "Remove what is not data.",
    ),
}


@contextmanager
def opened(target: str | None, out: Path, port: int) -> Iterator[str]:
    """Serve meanwhile, and give the address of the first page. A folder that is no comparison is where new ones go."""
    place = Path(target or ".")
    empty = place.is_dir() and not (place / DEFINITION).exists() and not Path("comparisons", place, DEFINITION).exists()
    with TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch:
        own, page = Session(place if empty else Path(), out, Path(scratch)), ""
        if target and is_table(target):
            page = f"table/{own.keep(place.name, read_bytes(place, target))}"
        elif not empty:
            page = f"of/{quote(own.name_of(locate(target or place)))}/"
        key = secrets.token_urlsafe(18)
        with closing(Server(application(own, key), port)) as server:
            yield f"{server.address}{key}/{page}"
        if own.job:
            own.job.finished.wait()


def application(own: Session, key: str) -> Flask:
    app = guard(Flask(__name__, template_folder="pages", static_folder="static"), _POLICY, key)
    app.extensions["session"] = own
    app.config.update(
        MAX_CONTENT_LENGTH=limits.MAX_FILE_BYTES + limits.MEGABYTE,
        MAX_FORM_MEMORY_SIZE=limits.MAX_FILE_BYTES,
        MAX_FORM_PARTS=None,
    )
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters.update(rich=_rich, plain=plain, worded=_worded)
    app.jinja_env.globals.update(heading=_heading, address_of=_address_of, stages=send.STAGES, running=lambda: own.job)
    app.register_blueprint(start.views)
    for views in (setup.views, follow.views, returned.views, decide.views, write.views, send.views):
        app.register_blueprint(views, url_prefix="/of/<name>")
    app.add_url_rule("/progress", "progress", _progress)
    app.url_defaults(_with_name)
    app.before_request(_take_turn)
    app.teardown_request(lambda error: own.lock.release() if g.pop("locked", False) else None)
    app.after_request(_next_page)
    app.register_error_handler(Exception, _refused)
    return app


def _with_name(endpoint: str, values: dict[str, Any]) -> None:
    if "." in endpoint and not endpoint.startswith("start.") and "name" in g:
        values.setdefault("name", g.name)


def _take_turn() -> ResponseReturnValue | None:
    """One request works at a time. While a job runs, every page shows its progress."""
    if request.endpoint in ("static", "progress", None):
        return None
    if name := (request.view_args or {}).pop("name", None):
        g.folder, g.name = session().folder(name), name
    if not session().busy:
        g.locked = session().lock.acquire()
    if not session().busy:
        return None
    if request.method == "GET" and "X-Part" not in request.headers:
        return render_template("busy.html")
    raise InputError(Problem(None, "Documents are being built.", "Try again when that has ended."))


def _next_page(response: Response) -> Response:
    """The page's script goes there itself. If it were redirected, that page would be made twice."""
    return jsonify(next=response.location) if response.status_code == 303 and "X-Part" in request.headers else response


def _progress() -> dict[str, object]:
    job = session().job
    done, total, step = job.steps if job else (0, 0, "")
    return {"busy": session().busy, "done": done, "total": total, "step": step}


def _refused(error: Exception) -> ResponseReturnValue:
    problems: Sequence[Problem]
    if isinstance(error, InputError):
        problems, status = error.problems, 422
    elif isinstance(error, HTTPException):
        status = error.code or 400
        problems = [_REFUSALS.get(status, Problem(None, "The page cannot do this.", "Reload it, and try again."))]
    else:
        traceback.print_exception(error)
        problems, status = [failure(error)], 500
    return render_template("problems.html" if "X-Part" in request.headers else "refused.html", errors=problems), status


def _heading() -> tuple[str, str]:
    """The code and the title of the open comparison, which may name a laboratory."""
    if "codes" in request.args:
        return "Laboratories by code", ""
    with suppress(InputError):
        definition = read_definition(g.folder)[0]
        return definition.code, definition.title
    return g.name, ""


def _address_of(problem: Problem, token: str = "", unsaved: str = "") -> str:
    """Where the cell or the line of a problem is shown, if it can be. The file `unsaved` is the upload `token`."""
    place = problem.place
    if place is None or "folder" not in g or not (place.file == unsaved or (g.folder / place.file).is_file()):
        return ""
    if (place.file, place.line) == (DEFINITION, 1):  # It is about a key that the file lacks.
        return url_for("setup.view")
    own: dict[str, Any] = {"token": token} if place.file == unsaved else {}
    where: dict[str, Any] = {"file": place.file, "sheet": place.sheet, "line": place.line, "column": place.column}
    return url_for("follow.cell", about=problem.message[:600], _anchor="here", **where, **own)


def _rich(text: Text) -> Markup:
    return Markup(inline(text, {} if isinstance(text, str) else convert(*formulas_in(text), word=False)))


def _worded(text: object, asked: bool = False) -> str:
    """Without the scratch folder of an upload, and without the keys for what the pages have a field for."""
    scratch = re.escape(session().scratch.as_posix())
    words = re.sub(rf"{scratch}/\w+/upload/", "", str(text)).removeprefix(f"{MEASURAND}: ")
    words = words if "folder" in g else re.sub(rf" (for|of) {MEASURAND}\b", "", words)
    words = re.sub(r"add '- .*' under 'corrections' in the definition", "give the reason when you release", words)
    return settings_named(words, "answer the question on this page")[1] if asked else words
