"""Formulas as Word's OMML, in one run of pandoc."""

from __future__ import annotations

import io
import os
import re
import shutil
import subprocess
import zipfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from reportgen.errors import InputError, Problem

_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_BETWEEN = "NEXTFORMULA"
# Pandoc does not read u_{\rm c}, which many still write.
_OLD_FACES = re.compile(r"\\(rm|bf|it)(?![A-Za-z])\s*([^{}]*)(?=\}|$)")


def omml(formulas: Sequence[tuple[str, bool]]) -> list[str]:
    """An `<m:oMath>` element for each notation, displayed or not; nothing for one that pandoc cannot convert."""
    source = ""
    for tex, shown in formulas:
        line = _OLD_FACES.sub(r"\\math\1{\2}", re.sub(r"[ \t\n]+", " ", tex))
        source += (rf"\[{line} \]" if shown else rf"\({line} \)") + f"\n\n{_BETWEEN}\n\n"
    pieces = _document(source).split(f">{_BETWEEN}</w:t>")[:-1]
    found = (re.search(r"<m:oMath>(.*</m:oMath>)", piece, re.S) for piece in pieces)
    return [f"<m:oMath {_NAMESPACES}>{match[1]}" if match else "" for match in found]


def _document(source: str) -> str:
    """The text of the Word file, from the first pandoc that works."""
    failures = ""
    for program in filter(None, (_bundled(), shutil.which("pandoc"))):
        command = [program, "-f", "latex", "-t", "docx", "-o", "-"]
        try:
            done = subprocess.run(command, input=source.encode(), capture_output=True, check=True)
            with zipfile.ZipFile(io.BytesIO(done.stdout)) as package:
                return package.read("word/document.xml").decode()
        except subprocess.CalledProcessError as error:
            reason = " ".join(error.stderr.decode("utf-8", "replace").split()) or f"status {error.returncode}"
            failures += f" {program} failed: {reason.rstrip('.')}."
        except (OSError, zipfile.BadZipFile) as error:
            failures += f" {program} does not run: {getattr(error, 'strerror', error)}."
    raise InputError(
        Problem(
            None,
            f"Formulas in Word files need pandoc, and none that works was found.{failures}",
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
