"""`reportgen watch`: rebuilds the HTML whenever a file is saved, and shows it in the browser."""

from __future__ import annotations

import shutil
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from reportgen import resources
from reportgen.building.engine import build_folder
from reportgen.building.records import Request
from reportgen.checksums import source_files
from reportgen.errors import InputError
from reportgen.workbench.preview import Preview

_PAUSE = 0.02
# Dates only say when to look. This often, contents are compared too, and a failed build is tried again.
_FULL_LOOK = 3.0


def watch(
    folder: Path,
    out: Path,
    request: Request,
    port: int,
    report: Callable[[str], None],
    stop: threading.Event | None = None,
) -> None:
    """Serve on `port` (0 picks a free one) until Ctrl+C or `stop`. The pages are built in `out/.watch`."""
    stop = stop or threading.Event()
    request = replace(request, formats=("html",))
    sources: tuple[Path, ...] = (folder,)
    with closing(Preview(port)) as preview, suppress(KeyboardInterrupt):
        report(f"Serving {preview.address} until you press Ctrl+C.")
        seen, due, said = None, 0.0, None
        while not stop.is_set():
            started = time.monotonic()
            page = preview.viewed if preview.viewed in preview.showing.files else ""
            now = page, _dates([*sources, resources.TEMPLATES])
            if now == seen and started < due:
                stop.wait(max(_PAUSE, 4 * (time.monotonic() - started)))
                continue
            if page and now != seen:
                _build_page(folder, out / ".watch", request, page, preview)
            try:
                built = build_folder(folder, out / ".watch" / "all", request)
            except Exception as error:  # even a fault in the tool must not end the editing
                text = str(error) if isinstance(error, InputError) else f"reportgen itself failed: {error!r}"
                preview.show_error(text)
                if text != said:
                    report(text)
                said = text
            else:
                sources = built.sources
                preview.show(built)
                if built.written or said != "":
                    took = f"Up to date, after {time.monotonic() - started:.2f} s."
                    report("\n".join([*(f"Warning: {warning}" for warning in built.warnings), took]))
                said = ""
            request = replace(request, force=False)
            seen, due = now, time.monotonic() + _FULL_LOOK


def _build_page(folder: Path, out: Path, request: Request, page: str, preview: Preview) -> None:
    """The open page alone is ready much sooner than all of them. The whole build, which follows, reports any error."""
    document = page.removesuffix(".html").partition("/")[0]
    if document != "index" and request.only != (document,):
        with suppress(Exception):
            shutil.copytree(out / "all", out / "page", dirs_exist_ok=True)  # so that no figure is drawn again
            preview.show_page(page, build_folder(folder, out / "page", replace(request, only=(document,))))


def _dates(folders: Iterable[Path]) -> list[tuple[object, ...]]:
    found: list[tuple[object, ...]] = []
    for folder in folders:
        for name, path in source_files(folder):
            with suppress(OSError):
                status = path.stat()
                found.append((name, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return found
