"""Columns and small files for the readers' tests."""

import openpyxl
import pytest

from reportgen.errors import InputError
from reportgen.intake.records import Column, Number, Settings
from reportgen.intake.table import read_table


def results(unit="µF/F"):
    return [
        Column("lab", "text", required=True),
        Column("value", "number", required=True, unit=unit),
        Column("u", "uncertainty", required=True, unit=unit),
        Column("dof", "dof"),
        Column("date", "date"),
    ]


STAR = [
    *results()[:3],
    Column("standard", "text", required=True),
    Column("phase", "text", required=True),
    Column("date", "date", required=True),
    Column("u_a", "uncertainty", unit="µF/F"),
    Column("u_b", "uncertainty", unit="µF/F"),
    Column("temperature", "number", unit="°C"),
    Column("humidity", "number", unit="%"),
    Column("frequency", "number", unit="Hz"),
]


def saved(folder, content, name="a.csv"):
    """A file from text, bytes, or a workbook's rows by sheet name. Formulas get no stored result."""
    path = folder / name
    if isinstance(content, dict):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, columns=None, **settings):
    name = "a.xlsx" if isinstance(content, dict) else "a.csv"
    return read_table(saved(folder, content, name), name, columns or results(), Settings(**settings))


def refusal(folder, content, columns=None, **settings):
    with pytest.raises(InputError) as caught:
        read(folder, content, columns, **settings)
    return caught.value


def texts(table, name):
    """A column as text, with None for an empty cell."""
    cells = (row.cells.get(name) for row in table.rows)
    return [cell.text if isinstance(cell, Number) else cell and str(cell) for cell in cells]
