"""Running pandoc, which only Word files need."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from reportgen.errors import InputError, Problem

_SECONDS = 120


def run_pandoc(arguments: Sequence[str], source: bytes, needs: str) -> bytes:
    """The output of the first pandoc that works. `needs` opens the error if none does: "Reading a.docx needs"."""
    failures = ""
    for program in filter(None, (_bundled(), shutil.which("pandoc"))):
        try:
            command = [program, *arguments]
            return subprocess.run(command, input=source, capture_output=True, check=True, timeout=_SECONDS).stdout
        except subprocess.CalledProcessError as error:
            reason = " ".join(error.stderr.decode("utf-8", "replace").split()) or f"status {error.returncode}"
            failures += f" {program} failed: {reason.rstrip('.')}."
        except (OSError, subprocess.TimeoutExpired) as error:
            failures += f" {program} does not run: {getattr(error, 'strerror', error)}."
    raise InputError(
        Problem(
            None,
            f"{needs} pandoc, and none that works was found.{failures}",
            "Install pandoc so that it is on the PATH (on a Mac: brew install pandoc; otherwise see "
            "https://pandoc.org/installing.html). The other formats do not need it.",
        )
    )


def _bundled() -> str | None:
    """The pandoc inside pypandoc-binary, found without importing that package."""
    spec = find_spec("pypandoc")
    if not (spec and spec.origin):
        return None
    path = Path(spec.origin).parent / "files" / ("pandoc.exe" if os.name == "nt" else "pandoc")
    return str(path) if path.is_file() else None
