"""Files beyond the limits, damaged files and arbitrary input: a result or a located error, never a traceback."""

import io
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen import limits
from reportgen.errors import InputError
from reportgen.intake.budget import read_budgets
from reportgen.intake.ncb import read_ncb
from reportgen.intake.records import Number
from reportgen.intake.table import read_table
from tests.helpers import run
from tests.intake.helper import STAR, read, refusal, results, saved

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=150)
SHEET = "xl/worksheets/sheet1.xml"
TITLES = ["lab", "value", "u", "U", "k", "U (k=0)", "u_a", "u_b", "dof", "date", "unit", "value / nV", "uncertainty"]
TITLES += ["quantity", "half-width", "distribution", "sensitivity", "contribution", "type", "measurand", ""]
CELLS = st.one_of(
    st.sampled_from(["", "0", "1", "2.5", "1,234", "1(0)", "1e-99", "∞", "> 1", "03/04/17", "Total", "#", '"', "nV"]),
    st.text("0123456789.,-+eE() /×^⁻⁶%:", max_size=9),
    st.text(max_size=6),
)


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, content in parts.items():
            package.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("arbitrary")


@pytest.fixture(scope="module")
def parts(folder):
    with zipfile.ZipFile(saved(folder, {"S": [["lab", "value", "u"], ["A", 1, "=B2"]]}, "a.xlsx")) as package:
        return {name: package.read(name) for name in package.namelist()}


def assert_read_or_refused(folder, content):
    path = saved(folder, content, "any")
    for reader in (
        lambda: read_table(path, "any", results()).rows,
        lambda: read_table(path, "any", results(None)).rows,
        lambda: read_table(path, "any", STAR).rows,
        lambda: read_ncb(path, "any").rows,
        lambda: read_budgets(path, "any", lambda _: "µV") and (),
    ):
        try:
            rows = reader()
        except InputError as error:
            assert error.problems
            assert all(problem.place.file == "any" for problem in error.problems)
        else:
            assert all(math.isfinite(row.value("value")) and 0 < row.value("u") < math.inf for row in rows)


@SEEDED
@given(st.one_of(st.text(), st.binary(), st.binary().map(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".__add__)))
def test_arbitrary_text_and_bytes_give_a_result_or_a_located_error(folder, content):
    assert_read_or_refused(folder, content)


@SEEDED
@given(st.sampled_from([["lab", "value"], ["quantity", "u"]]), st.lists(st.sampled_from(TITLES), max_size=4), st.data())
def test_arbitrary_cells_under_a_header_give_a_result_or_a_located_error(folder, first, others, data):
    header = first + others
    rows = data.draw(st.lists(st.lists(CELLS, min_size=len(header), max_size=len(header)), max_size=3))
    assert_read_or_refused(folder, "\n".join(map(data.draw(st.sampled_from(",;\t ")).join, [header, *rows])))


@SEEDED
@given(st.lists(st.tuples(CELLS, CELLS, CELLS), min_size=1, max_size=3), CELLS)
def test_arbitrary_ncb_lists_give_a_result_or_a_located_error(folder, items, coverage):
    labels, values, uncertainties = map(",".join, zip(*items, strict=True))
    assert_read_or_refused(folder, f"lablabels={labels}\nmean={values}\nse={uncertainties}\ncoverage={coverage}")


@settings(SEEDED, max_examples=60)
@given(
    st.sampled_from([SHEET, "xl/workbook.xml", "xl/styles.xml"]), st.integers(1, 400), st.text('<>"/019Z-', max_size=3)
)
def test_a_damaged_workbook_gives_a_result_or_a_located_error(folder, parts, part, back, patch):
    assert_read_or_refused(
        folder, zipped(parts | {part: parts[part][: -back - 1] + patch.encode() + parts[part][-back:]})
    )


@SEEDED
@given(st.decimals(-(10**9), 10**9, places=4), st.sampled_from(".,"))
def test_any_number_comes_back_with_its_digits(folder, amount, mark):
    (row,) = read(folder, f"lab;value;u\nA;{amount:f};0.5\n".replace(".", mark)).rows
    assert row.number("value") == Number(float(amount), f"{amount or abs(amount):f}")


@pytest.mark.parametrize(("cell", "what"), [("C1000000", "rows"), ("XFD2", "columns"), ("RA150000", "cells")])
def test_a_far_cell_is_refused_before_the_sheet_is_laid_out(tmp_path, parts, cell, what):
    far = parts[SHEET].replace(b'r="C2"', f'r="{cell}"'.encode())
    assert f" {what}. Delete stray cells" in str(refusal(tmp_path, zipped(parts | {SHEET: far})))


def test_repeated_cells_of_an_ods_file_count_towards_the_limits(tmp_path):
    row = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1"/></table:table-row>'
    assert "rows" in str(refusal(tmp_path, zipped({"content.xml": f"<table:table>{row}</table:table>"})))


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(tmp_path, parts, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    assert "limit of 1 MB" in str(refusal(tmp_path, zipped(parts | {"padding": bytes(limits.MEGABYTE)})))


def test_xml_entities_are_not_expanded(tmp_path, parts):
    sheet = b'<!DOCTYPE worksheet [<!ENTITY a "b">]>' + parts[SHEET][parts[SHEET].index(b"<worksheet") :]
    assert "damaged" in str(refusal(tmp_path, zipped(parts | {SHEET: sheet})))


def test_text_tables_have_limits_on_rows_columns_and_listed_errors(tmp_path):
    assert "limit of 200000 rows" in str(refusal(tmp_path, "lab,value,u\n" + "A,1,1\n" * limits.MAX_ROWS))
    assert "limit of 500 columns" in str(refusal(tmp_path, "lab,value,u" + ",a" * limits.MAX_COLUMNS))
    problems = refusal(tmp_path, "lab,value,u\n" + "A,x,1\n" * (limits.MAX_PROBLEMS + 50)).problems
    assert problems[-1].message == "There are 50 more errors in this file."


def test_too_many_sheets_and_too_long_a_line_are_refused(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text(f"lab,value,u\n{'A' * limits.MAX_LINE_LENGTH},1,1\n")
    assert "line 2: The line exceeds the limit" in run("analyse", tmp_path / "a.csv").stderr
    monkeypatch.setattr(limits, "MAX_SHEETS", 1)
    book = openpyxl.Workbook()
    book.create_sheet()
    book.save(tmp_path / "a.xlsx")
    assert "exceeds the limit of 1 sheets" in run("analyse", tmp_path / "a.xlsx").stderr
