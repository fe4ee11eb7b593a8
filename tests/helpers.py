"""What many tests need: a small comparison on disk, the command line, and the text of a PDF."""

import re
import shutil
import unicodedata
from pathlib import Path

from pypdf import PdfReader
from typer.testing import CliRunner

from reportgen.cli import app
from reportgen.resources import COMPARISONS

DEFINITION = """\
format: 1
id: demo-k1
code: DEMO-K1
title: Mass fraction of lead in a reference solution
scheme: results
pilot: A
participants:
  - {id: A, name: Laboratory A}
  - {id: B, name: Laboratory B}
  - {id: C, name: Laboratory C}
measurands:
  - id: lead
    name: Mass fraction of lead
    unit: mg/kg
    series: [data/lead.csv]
"""
DATA = "lab,value,u\nA,10.10,0.10\nB,10.30,0.20\nC,9.90,0.20\n"


def write_comparison(folder, definition=DEFINITION, files=None):
    """`files` maps relative names to text or bytes; by default the lead data."""
    folder = Path(folder)
    for name, content in {
        "comparison.yaml": definition,
        **({"data/lead.csv": DATA} if files is None else files),
    }.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def copy_bundled(name, parent):
    return Path(shutil.copytree(COMPARISONS / name, Path(parent) / name))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def run(*arguments):
    """The result has `exit_code`, `stdout` and `stderr`. An exception that would be a traceback is raised."""
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def pdf_pages(path):
    """Each page's text, with every run of spaces as one plain space."""
    pages = (unicodedata.normalize("NFKC", page.extract_text()) for page in PdfReader(path).pages)
    return [re.sub(r"\s+", " ", page) for page in pages]
