"""The web server of `open` and `watch`. It answers this computer alone, and no other site's page."""

from __future__ import annotations

import hmac
import logging
import re
import socket
import threading
from collections.abc import Callable, Iterable
from typing import Any

from flask import Flask, Response, request
from waitress import create_server, wasyncore
from werkzeug.exceptions import Forbidden

from reportgen import limits
from reportgen.errors import InputError, Problem

_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?", re.IGNORECASE)
_HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# Each open page of `watch` holds one thread while it waits for a change.
_THREADS = 16


def guard(app: Flask, policy: str, key: str = "") -> Flask:
    """Make it refuse other hosts and origins. With a `key`, every address begins with that."""
    inner = app.wsgi_app

    def keyed(environ: dict[str, Any], respond: Callable[..., Any]) -> Iterable[bytes]:
        first, _, rest = environ["PATH_INFO"].removeprefix("/").partition("/")
        if not hmac.compare_digest(first.encode(), key.encode()):
            return Forbidden("Open the whole address that reportgen printed.")(environ, respond)
        return inner(environ | {"SCRIPT_NAME": f"/{key}", "PATH_INFO": f"/{rest}"}, respond)

    @app.before_request
    def from_here() -> Response | None:
        # A web page can point a name of its own at this computer; its requests then carry that name.
        host = request.headers.get("Host", "")
        if _HOST.fullmatch(host) and request.headers.get("Origin", f"http://{host}") == f"http://{host}":
            return None
        return Response("This page answers only itself.", 403, mimetype="text/plain")

    @app.after_request
    def private(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Content-Security-Policy", policy)
        return response

    if key:
        app.wsgi_app = keyed  # type: ignore[method-assign, assignment]
    return app


class Server:
    """Serves an application from a thread of its own. Port 0 is any free one."""

    def __init__(self, app: Flask, port: int) -> None:
        try:
            listening = socket.create_server(("127.0.0.1", port))
        except (OSError, OverflowError) as error:
            raise InputError(Problem(None, f"Port {port} cannot be used.", "Choose another with --port.")) from error
        self.address = f"http://127.0.0.1:{listening.getsockname()[1]}/"
        logging.getLogger("waitress").setLevel(logging.ERROR)
        self._channels: dict[int, Any] = {}
        self._server: Any = create_server(
            app,
            map=self._channels,
            sockets=[listening],
            threads=_THREADS,
            max_request_body_size=10 * limits.MAX_FILE_BYTES,
        )
        self._thread = threading.Thread(target=self._server.run, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._server.task_dispatcher.shutdown(timeout=1)
        self._server.trigger.pull_trigger(lambda: wasyncore.close_all(self._channels))
        self._thread.join(2)
