"""latexmk, run in a temporary folder with no shell escape, no start-up files and no reading outside it."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from reportgen.errors import InputError, Place, Problem

_INSTALL = (
    "Install TeX Live or MiKTeX (on Debian and Ubuntu: apt install texlive-latex-extra texlive-science lmodern "
    "latexmk), or leave out --engine latex."
)
_OPTIONS = ("-norc", "-pdf", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error")
_SETTINGS = {
    "openin_any": "p",
    "openout_any": "p",
    "shell_escape": "f",
    "TEXMFOUTPUT": "",
    "max_print_line": "1000",
    "SOURCE_DATE_EPOCH": "0",
    "FORCE_SOURCE_DATE": "1",
}
_SECONDS, _FURTHER_RUNS = 1800, 3


def compile_latex(source: str, name: str, files: Mapping[str, bytes]) -> bytes:
    """The PDF of the document `name`. `files` holds its figures, by path in the output folder ("figures/a.pdf")."""
    latexmk = shutil.which("latexmk")
    if latexmk is None:
        raise InputError(Problem(None, "The LaTeX engine needs latexmk, which is not installed.", _INSTALL))
    with tempfile.TemporaryDirectory(prefix="reportgen-") as temporary:
        folder = Path(temporary).resolve()
        # TeX may not look upwards, so a document from a subfolder is compiled at the top.
        at_top = re.sub(r"(?<=\]\{)(?:\.\./)+(?=figures/)", "", source)
        for relative, data in {**files, "document.tex": at_top.encode()}.items():
            path = (folder / relative).resolve()
            if not path.is_relative_to(folder):
                raise InputError(Problem(None, f"The file '{relative}' lies outside the output folder.", "Rename it."))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        # latexmk misses a new page number if two passes end within one second, so the last pass must change nothing.
        written = _run([latexmk], folder, name)
        for _ in range(_FURTHER_RUNS):
            before, written = written, _run([latexmk, "-g"], folder, name)
            if written == before:
                break
        return (folder / "document.pdf").read_bytes()


def _run(command: list[str], folder: Path, name: str) -> list[bytes]:
    """Returns what the last pass has noted for the next."""
    try:
        done = subprocess.run(
            [*command, *_OPTIONS, "document.tex"],
            cwd=folder,
            env=os.environ | _SETTINGS,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        message = f"LaTeX did not finish in {_SECONDS // 60} minutes."
        raise InputError(Problem(Place(f"{name}.tex"), message, "Leave out --engine latex.")) from error
    if done.returncode or not (folder / "document.pdf").is_file():
        raise InputError(_failure(name, done.stdout.decode("utf-8", "replace")))
    return [path.read_bytes() for suffix in ("aux", "toc") for path in folder.glob(f"document.{suffix}")]


def _failure(name: str, log: str) -> Problem:
    error = re.search(r"^! ?(.+)", log, re.M)
    line = re.search(r"^l\.(\d+) (.*)", log, re.M)
    reason = (error[1] if error else " ".join(log.split())[-300:]).strip().rstrip(".")
    if re.search(r"\.(?:sty|cls|def|fd)' not found|not loadable", reason):
        return Problem(Place(f"{name}.tex"), f"LaTeX stopped: {reason}.", _INSTALL)
    near = f" at '{line[2].strip()}'" if line and line[2].strip() else ""
    place = Place(f"{name}.tex", int(line[1]) if line else None)
    return Problem(place, f"LaTeX stopped{near}: {reason}.", "Correct the formula or the layout that this comes from.")
