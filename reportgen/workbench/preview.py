"""The pages of `reportgen watch`: only the files of the build, each with a script that reloads it."""

from __future__ import annotations

import html
import mimetypes
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from flask import Flask, Response, abort

from reportgen.building.engine import Built
from reportgen.checksums import checksum
from reportgen.workbench.server import Server, guard

_HOME = "index.html"
_LONGEST_WAIT = 20.0
_WAITING = '<!doctype html><html lang="en"><meta charset="utf-8"><title>reportgen</title><body><p>{}</p></body></html>'
_ERROR = (
    '<pre role="alert" style="position:fixed;inset:0 0 auto;z-index:9999;max-height:60vh;overflow:auto;margin:0;'
    "padding:1em;white-space:pre-wrap;font:14px/1.5 monospace;color:#600;background:#fee;"
    'border-bottom:3px solid #c00"><b>The last change could not be built.</b>\n{}</pre>'
)
# A hidden tab does not ask, since a browser has only a few connections for one server.
_RELOAD = """<script>(async () => {
  const seen = "%s";
  for (;;) {
    const address = "/.changes/" + seen + location.pathname;
    const now = document.hidden ? null : await fetch(address).then(answer => answer.text(), () => null);
    if (now === null) await new Promise(resume => setTimeout(resume, 300));
    else if (now !== seen) return location.reload();
  }
})()</script>"""
_POLICY = "default-src 'self' data: 'unsafe-inline'; frame-ancestors 'none'"


@dataclass(frozen=True)
class _Showing:
    files: Mapping[str, Path] = field(default_factory=dict)
    error: str = ""

    def read(self, name: str) -> bytes | None:
        if name in self.files and not self.files[name].is_symlink():
            with suppress(OSError):
                return self.files[name].read_bytes()
        return None

    def version(self, page: bytes | None) -> str:
        return checksum((page or b"") + self.error.encode(errors="replace"))[:16]


class Preview:
    """Serves the last good build, with the present error, if any, over each page. `viewed` is the page last open."""

    def __init__(self, port: int) -> None:
        self.showing, self.viewed = _Showing(), ""
        self.changed, self._closed = threading.Condition(), False
        app = guard(Flask(__name__, static_folder=None), _POLICY)
        for rule, view in (("/", self._file), ("/.changes/<seen>/", self._wait_for_change)):
            app.add_url_rule(rule, view_func=view)
            app.add_url_rule(f"{rule}<path:name>", view_func=view)
        self._server = Server(app, port)
        self.address = self._server.address

    def show(self, built: Built) -> None:
        """Serve this build. The open pages that it changes reload."""
        self._change(_Showing({path.relative_to(built.folder).as_posix(): path for path in built.files}))

    def show_page(self, name: str, built: Built) -> None:
        """Serve one page of this build, ahead of the others."""
        if built.folder / name in built.files:
            self._change(replace(self.showing, files={**self.showing.files, name: built.folder / name}))

    def show_error(self, text: str) -> None:
        """Put this text over the pages."""
        self._change(replace(self.showing, error=text))

    def _change(self, showing: _Showing) -> None:
        with self.changed:
            self.showing = showing
            self.changed.notify_all()

    def close(self) -> None:
        """Stop serving."""
        self._closed = True
        self._change(self.showing)
        self._server.close()

    def _file(self, name: str = _HOME) -> Response:
        showing = self.showing
        data = showing.read(name)
        if name.endswith(".html"):
            self.viewed = name
            return _page(data, showing)
        if data is None:
            abort(404)
        return Response(data, mimetype=mimetypes.guess_type(name)[0] or "application/octet-stream")

    def _wait_for_change(self, seen: str, name: str = _HOME) -> Response:
        def version() -> str:
            return self.showing.version(self.showing.read(name))

        self.viewed = name
        with self.changed:
            self.changed.wait_for(lambda: self._closed or version() != seen, _LONGEST_WAIT)
        return Response(version(), mimetype="text/plain")


def _page(page: bytes | None, showing: _Showing) -> Response:
    status = 404 if page is None and showing.files else 200
    added = (_ERROR.format(html.escape(showing.error)) if showing.error else "") + _RELOAD % showing.version(page)
    if page is None:
        page = _WAITING.format("There is no such page." if showing.files else "Nothing is built yet.").encode()
    end = page.rfind(b"</body>") if b"</body>" in page else len(page)
    return Response(page[:end] + added.encode(errors="replace") + page[end:], status, mimetype="text/html")
