"""A participant at work: getting its workbook, filling it in, and saving it with LibreOffice."""

import io
import shutil
import subprocess

import openpyxl
import pytest

from reportgen.definition.read import read_definition
from reportgen.exhibits.forms.workbook import Workbooks
from reportgen.writers.workbook import to_xlsx
from tests.helpers import run

OFFICE = shutil.which("soffice") or shutil.which("libreoffice")
needs_office = pytest.mark.skipif(OFFICE is None, reason="LibreOffice is not installed")


def new(parent, scheme):
    assert run("new", parent / scheme, "--scheme", scheme).exit_code == 0
    return parent / scheme


def blank(folder, lab):
    """The bytes of a laboratory's workbook."""
    definition, _ = read_definition(folder)
    return to_xlsx(Workbooks(definition).of(definition.participant(lab)))


def opened(folder, lab):
    return openpyxl.load_workbook(io.BytesIO(blank(folder, lab)))


def beside(sheet, label):
    """The cell to the right of a label."""
    return next(row[1] for row in sheet.iter_rows() if str(row[0].value).startswith(label))


def header_row(sheet):
    return next(row[0].row for row in sheet.iter_rows() if row[3].value)


def fill(sheet, rows, first=0):
    """Each row maps the start of a heading to what is typed below it. `first` counts from the top of the table."""
    top = header_row(sheet)
    for number, row in enumerate(rows, top + 1 + first):
        for start, value in row.items():
            (column,) = (cell.column for cell in sheet[top] if str(cell.value).startswith(start))
            sheet.cell(number, column, value)


def saved_by_office(files, out, suffix="xlsx"):
    profile = f"-env:UserInstallation={(out.parent / 'office-profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", suffix, "--outdir", out, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [out / f"{file.stem}.{suffix}" for file in files]
