"""The web server of `reportgen watch`. It answers this computer alone, and only with the files of the build."""

from __future__ import annotations

import html
import mimetypes
import os
import re
import socketserver
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from reportgen.building.engine import Built
from reportgen.checksums import checksum
from reportgen.errors import InputError, Problem

_CHANGES = "/.changes/"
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


class Preview(socketserver.ThreadingTCPServer):
    """Serves the last good build, with the present error, if any, over each page. `viewed` is the page last open."""

    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # on Windows it would let two servers share the port

    def __init__(self, port: int) -> None:
        try:
            super().__init__(("127.0.0.1", port), _Handler)
        except (OSError, OverflowError) as error:
            raise InputError(Problem(None, f"Port {port} cannot be used.", "Choose another with --port.")) from error
        self.address = f"http://127.0.0.1:{self.server_address[1]}/"
        self.showing = _Showing()
        self.viewed = ""
        self.changed = threading.Condition()
        threading.Thread(target=self.serve_forever, args=(0.1,), daemon=True).start()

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
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Preview

    def do_GET(self) -> None:
        # A web page can point a name of its own at this computer; its requests then carry that name.
        if not re.fullmatch(r"(127\.0\.0\.1|localhost)(:\d+)?", self.headers.get("Host", ""), re.I):
            return self.send_error(HTTPStatus.FORBIDDEN)
        path = unquote(self.path.partition("?")[0])
        if path.startswith(_CHANGES):
            seen, _, name = path.removeprefix(_CHANGES).partition("/")
            return self._wait_for_change(name or _HOME, seen)
        name, showing = path.removeprefix("/") or _HOME, self.server.showing
        data = showing.read(name)
        if name.endswith(".html"):
            self.server.viewed = name
            return self._page(data, showing)
        if data is None:
            return self.send_error(HTTPStatus.NOT_FOUND)
        return self._answer(HTTPStatus.OK, mimetypes.guess_type(name)[0] or "application/octet-stream", data)

    def _wait_for_change(self, name: str, seen: str) -> None:
        def version() -> str:
            return self.server.showing.version(self.server.showing.read(name))

        self.server.viewed = name
        with self.server.changed:
            self.server.changed.wait_for(lambda: version() != seen, _LONGEST_WAIT)
        self._answer(HTTPStatus.OK, "text/plain", version().encode())

    def _page(self, page: bytes | None, showing: _Showing) -> None:
        status = HTTPStatus.NOT_FOUND if page is None and showing.files else HTTPStatus.OK
        added = (_ERROR.format(html.escape(showing.error)) if showing.error else "") + _RELOAD % showing.version(page)
        if page is None:
            page = _WAITING.format("There is no such page." if showing.files else "Nothing is built yet.").encode()
        end = page.rfind(b"</body>") if b"</body>" in page else len(page)
        self._answer(status, "text/html; charset=utf-8", page[:end] + added.encode(errors="replace") + page[end:])

    def _answer(self, status: HTTPStatus, kind: str, data: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(data)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("Content-Security-Policy", _POLICY)
        self.send_header("Cross-Origin-Resource-Policy", "same-origin")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(data)

    def handle(self) -> None:
        with suppress(ConnectionError):  # the tab was closed
            super().handle()

    def log_message(self, format: str, *arguments: Any) -> None:
        """Requests are not worth a line in the terminal."""
