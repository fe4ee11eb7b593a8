import datetime
import shutil
import subprocess

import openpyxl
import pytest
import xlsxwriter

from reportgen.errors import InputError
from reportgen.intake.budget import read_budgets
from reportgen.intake.table import read_table
from tests.intake.helper import STAR, read, refusal, results, saved, texts

HEADER = ["No.", "Date", "Temperature / °C", "Deviation from nominal / (µF/F)", "Type A uncertainty / (nF/F)"]
HEADER += ["Type B uncertainty / (µF/F)", "Combined uncertainty / (µF/F)"]
READINGS = [
    [datetime.datetime(2017, 3, 1, 14, 30), 23.1, 0.1 + 0.2, 30, 0.04],
    [datetime.date(2017, 3, 2), None, -1e-5, 4, 0.035],
]
BUDGET = [["Laboratory", "007"], ["Quantity", "Estimate", "Standard uncertainty", "Distribution"], ["Bridge", 1, 0.03]]


def form(readings=(), standard="X-1", formula='=IF(COUNT(E{0}:F{0})=2,SQRT((E{0}/1000)^2+F{0}^2),"")'):
    rows = [["Measurement record"], [], ["Laboratory", "007", None, "Standard", standard], ["Series", "initial"]]
    rows += [["Frequency / kHz", 1.592], HEADER]
    entries = [*readings, *[[None] * 5] * 3]
    rows += [[number, *cells, formula.format(number + 6)] for number, cells in enumerate(entries, 1)]
    return [*rows, [], ["Remarks: correct for the cables."]]


RETURNED = {
    "Read me": [["How to fill in"], [1, "Type the date."], ["Value", "The deviation from nominal"]],
    "X-1": form(READINGS),
    "X-2": form(READINGS[:1], "X-2", "=SQRT((E{0}/1000)^2+F{0}^2)"),
    "Spare": form(standard=None),
    "Budget": BUDGET,
    "Empty": [],
}


def assert_is_the_returned_form(table):
    assert [(row.place.sheet, row.place.line) for row in table.rows] == [("X-1", 7), ("X-1", 8), ("X-2", 7)]
    assert texts(table, "lab") == ["007"] * 3
    assert texts(table, "standard") == ["X-1", "X-1", "X-2"]
    assert texts(table, "frequency") == ["1592"] * 3
    assert texts(table, "date") == ["2017-03-01", "2017-03-02", "2017-03-01"]
    assert texts(table, "value") == ["0.3", "-0.00001", "0.3"]
    assert texts(table, "temperature") == ["23.1", None, "23.1"]
    assert [row.value("u") for row in table.rows] == pytest.approx([0.05, 0.001241**0.5, 0.05])
    assert texts(table, "u")[1] == "0.0352"
    assert not table.warnings


def formatted_workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["lab", "standard", "phase", "date", "value", "u", "humidity"])
    book.active.append([7, 1234, "pilot", 42828, "−1,5", 0.5, 0.45])
    book.active["A2"].number_format, book.active["G2"].number_format = "000", "0%"
    book.save(path)
    return path


def assert_is_the_formatted_workbook(table):
    cells = [texts(table, name)[0] for name in ("lab", "standard", "date", "value", "humidity")]
    assert cells == ["007", "1234", "2017-04-03", "-1.5", "45"]


def test_a_returned_form_is_read_as_it_stands(tmp_path):
    assert_is_the_returned_form(read(tmp_path, RETURNED, STAR))


def test_a_blank_form_gives_no_rows(tmp_path):
    table = read(tmp_path, {"Read me": RETURNED["Read me"], "X-1": form(), "Spare": form(standard=None)}, STAR)
    assert (table.rows, table.warnings) == ((), ())


def test_formats_that_change_a_cells_meaning_are_honoured(tmp_path):
    assert_is_the_formatted_workbook(read_table(formatted_workbook(tmp_path / "a.xlsx"), "a.xlsx", STAR))


def test_the_zero_stored_for_an_uncalculated_formula_is_not_a_value(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["lab", "value", "u"])
        sheet.write_row(1, 0, ["A", "=1+2", 0.1])
        sheet.write_row(2, 0, ["", "", "=B3/2"])
    with pytest.raises(InputError, match=r"row 2, column 'value': .*no stored result") as caught:
        read_table(tmp_path / "a.xlsx", "a.xlsx", results())
    assert len(caught.value.problems) == 1


def test_errors_and_formulas_without_results_are_located_even_in_optional_cells(tmp_path):
    rows = [
        ["lab", "value", "u", "dof"],
        ["A", 1, "=B2/2"],
        ["B", 1, 1, "#DIV/0!"],
        ["C", 1, 1, "=3*3"],
        ["D", True, 1],
    ]
    problems = refusal(tmp_path, {"S": rows}).problems
    assert [(p.place.line, p.place.column) for p in problems] == [(2, "u"), (3, "dof"), (4, "dof"), (5, "value")]
    assert "#DIV/0!" in problems[1].message


def test_a_filled_sheet_that_lacks_a_column_is_an_error(tmp_path):
    (problem,) = refusal(tmp_path, {"X-1": form(READINGS), "X-2": form(READINGS, standard=None)}, STAR).problems
    assert problem.place.sheet == "X-2"
    assert "no column 'standard'" in problem.message


def test_a_sheet_of_numbers_with_no_header_is_not_passed_over_silently(tmp_path):
    numbers = [["Was", "Wie viel"], ["PTB", 0.5]]
    (warning,) = read(tmp_path, {"X-1": form(READINGS), "Notes": numbers}, STAR).warnings
    assert warning.place.sheet == "Notes"
    assert "No header row" in str(refusal(tmp_path, {"Notes": numbers}))


def test_a_hidden_sheet_is_read_with_a_warning(tmp_path):
    path = saved(tmp_path, {"Shown": form(), "Old": form(READINGS)}, "a.xlsx")
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    table = read_table(path, "a.xlsx", STAR)
    assert len(table.rows) == 2
    assert "hidden" in table.warnings[0].message


def test_the_content_decides_the_format_and_not_the_name(tmp_path):
    assert_is_the_returned_form(read_table(saved(tmp_path, RETURNED, "a.csv"), "a.csv", STAR))
    assert len(read_table(saved(tmp_path, "lab\tvalue\tu\nA\t1\t2\n", "a.xls"), "a.xls", results()).rows) == 1


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice_read_the_same(tmp_path, tmp_path_factory, suffix):
    broken = {"S": [["lab", "value", "u", "dof"], ["A", "=1-1", 1, "=1/0"]]}
    files = [saved(tmp_path, RETURNED, "form.xlsx"), saved(tmp_path, broken, "broken.xlsx")]
    files.append(formatted_workbook(tmp_path / "formats.xlsx"))
    profile, out = tmp_path_factory.getbasetemp() / "intake-office", tmp_path / "out"
    command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", suffix]
    subprocess.run([*command, "--outdir", out, *files], check=True, capture_output=True)

    assert_is_the_returned_form(read_table(out / f"form.{suffix}", "form", STAR))
    assert_is_the_formatted_workbook(read_table(out / f"formats.{suffix}", "formats", STAR))
    (budget,) = read_budgets(out / f"form.{suffix}", "form", lambda _: "µF/F")
    assert (budget.lab, budget.lines[0].u.text) == ("007", "0.03")
    with pytest.raises(InputError, match=r"^broken, sheet 'S', row 2, column 'dof': .*#DIV/0![^\n]*$"):
        read_table(out / f"broken.{suffix}", "broken", results())
