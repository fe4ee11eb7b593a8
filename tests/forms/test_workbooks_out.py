import datetime
import io
import re
import zipfile

import openpyxl
import pytest

import reportgen
from reportgen.building.contents.file_names import file_names
from reportgen.definition.read import parse_definition, read_definition
from reportgen.exhibits.forms.notes import notes_by_lab
from reportgen.writers.workbook.names import sheet_names
from tests.forms.helper import beside, blank, fill, header_row, new, opened
from tests.helpers import DEFINITION, copy_bundled, edit, pdf_pages, run, write_comparison

SCHEMES = ["results", "star", "circulation", "bilateral"]


def test_a_star_participant_has_two_series_for_each_standard_and_a_budget(tmp_path):
    names = opened(new(tmp_path, "star"), "B").sheetnames
    series = ["10pF initial #1", "10pF initial #2", "10pF return #1", "10pF return #2"]
    assert names == ["Instructions", *series, "10pF budget"]


def test_the_pilot_of_a_star_has_a_sheet_for_everyones_standards(tmp_path):
    folder = new(tmp_path, "star")
    edit(folder / "comparison.yaml", "# standards:\n#   - {id:", "standards:\n  - {id:")
    book = opened(folder, "A")
    pilots = [sheet for sheet in book.worksheets[1:-1] if beside(sheet, "Series").value == "pilot"]
    found = [(beside(sheet, ("Owner", "Laboratory")).value, beside(sheet, "Standard").value) for sheet in pilots]
    assert found == [("A", None), ("A", None), ("B", "01234"), ("C", None), ("C", None), ("D", None), ("D", None)]
    assert b"01234" not in zipfile.ZipFile(io.BytesIO(blank(folder, "C"))).read("xl/sharedStrings.xml")


def test_a_circulation_has_a_sheet_for_each_standard_and_visit(tmp_path):
    folder = new(tmp_path, "circulation")
    assert opened(folder, "B").sheetnames[1:] == ["10k R1", "10k R2", "10k budget"]
    assert len(opened(folder, "A").sheetnames) == 1 + 3 * 2 + 1


def test_columns_units_and_validation_come_from_the_definition(tmp_path):
    sheet = opened(new(tmp_path, "star"), "B").worksheets[1]
    top = header_row(sheet)
    assert [cell.value for cell in sheet[top]][:4] == [
        "Date",
        "Ambient temperature / °C",
        "Deviation from nominal / (µF/F)",
        "Type A uncertainty / (µF/F)",
    ]
    rules = sheet.data_validations.dataValidation
    date, temperature, u_a = (next(rule for rule in rules if f"{x}{top + 1}" in rule.sqref) for x in "ABD")
    assert date.type == "date"
    assert (float(temperature.formula1), float(temperature.formula2), temperature.errorStyle) == (22, 24, "warning")
    assert (u_a.operator, u_a.formula1) == ("greaterThan", "0")
    assert beside(sheet, "Frequency / Hz").value is None


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_blank_workbook_is_harmless_and_does_not_depend_on_the_data(tmp_path, scheme):
    folder = new(tmp_path, scheme)
    before = blank(folder, "B")
    assert run("simulate", folder).exit_code == 0
    results = reportgen.analyse(folder).to_dict()
    assert blank(folder, "B") == before
    for lab in "AB":
        (folder / "data" / f"{lab}.xlsx").write_bytes(blank(folder, lab))
    assert reportgen.analyse(folder).to_dict() == results
    assert run("check", folder).exit_code == 0


def test_blank_workbooks_are_harmless_where_several_measurands_read_them(tmp_path):
    folder = copy_bundled("ccem-k4-2017", tmp_path)
    (folder / "data" / "PTB.xlsx").write_bytes(blank(folder, "PTB"))
    comparison = reportgen.load(folder)
    assert not comparison.warnings
    assert {row.place.file[-4:] for rows in comparison.series.values() for row in rows} == {".csv"}


def test_names_stay_text_and_come_back_as_they_went(tmp_path):
    text = DEFINITION.replace("id: B,", 'id: "=1+1",').replace("data/lead.csv", "data/*")
    text += "    columns:\n      mass: {name: Value, unit: g}\nreporting:\n  budget: ['=SUM(A1)']\n"
    folder = write_comparison(tmp_path, text, {"data/readme.txt": ""})
    book = opened(folder, "=1+1")
    budget = book["lead budget"]
    cells = [beside(book["lead"], "Laboratory"), budget.cell(header_row(budget) + 1, 1)]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("=SUM(A1)", "s")]
    fill(book["lead"], [{"mass": 5, "Value": 10.1, "Combined": 0.1}])
    book.save(folder / "data" / "B.xlsx")
    (row,) = reportgen.load(folder).series["lead"]
    assert (row.text("lab"), row.value("mass"), row.value("value")) == ("=1+1", 5, 10.1)


@pytest.mark.parametrize("unit", ["1", "1e-6", "10⁻⁶", "%", "m s^-2", "nmol/mol", "kBq", "mm²/s", "degree Brix"])
def test_any_unit_is_read_back_unchanged(tmp_path, unit):
    text = DEFINITION.replace("mg/kg", f'"{unit}"').replace("data/lead.csv", "data/*")
    folder = write_comparison(tmp_path, text, {"data/readme.txt": ""})
    book = opened(folder, "B")
    fill(book["lead"], [{"Value": 10.1, "Type A": 0.3, "Type B": 0.4}])
    fill(book["lead budget"], [{"Quantity": "All", "Standard": 0.5}])
    beside(book["lead budget"], "Combined").value = 0.5
    book.save(folder / "data" / "B.xlsx")
    comparison = reportgen.load(folder)
    (row,), (budget,) = comparison.series["lead"], comparison.budgets["lead"]
    assert (row.value("value"), row.value("u"), budget.u.value, budget.lines[0].scale) == (10.1, 0.5, 0.5, 1)
    assert not comparison.warnings


def test_a_spectrum_shares_one_record(tmp_path):
    measurands = "".join(f"  - {{id: {n}nm, name: At {n} nm, unit: A/W}}\n" for n in range(400, 700, 10))
    folder = write_comparison(tmp_path, DEFINITION.partition("  - id: lead")[0] + measurands, {"data/readme.txt": ""})
    book = opened(folder, "B")
    assert len(book.sheetnames) == 3
    fill(book.worksheets[1], [{"Measurand": "410nm", "Date": datetime.date(2030, 1, 1), "Value": 1, "Combined": 0.1}])
    book.save(folder / "data" / "B.xlsx")
    assert [name for name, rows in reportgen.load(folder).series.items() if rows] == ["410nm"]


def test_sheet_names_are_valid_and_distinct():
    names = sheet_names(["x" * 50, "X" * 60, "a/b", "a:b", "History", "'", "[?]*\\"])
    assert len({name.casefold() for name in names} - {"history"}) == 7
    assert all(re.fullmatch(r"[^'\[\]:*?/\\]{1,31}", name) for name in names)


def test_file_names_are_safe_and_distinct():
    ids = ["MIRS/SIQ", "MIRS-SIQ", "mirs.siq", "ВНИИМ", "ВНИИФТРИ", "中国", "../..", "NUL", "x" * 300, "PTB"]
    names = file_names(ids)
    assert len({name.casefold() for name in names.values()} - {"nul"}) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9-]{0,50}", name) for name in names.values())
    assert names["PTB"] == "PTB"


def route(definition, lab):
    return [(note.kind, note.sender.id, note.recipient.id) for note in notes_by_lab(definition)[lab]]


def test_notes_follow_the_standards(tmp_path):
    star, circulation = (read_definition(new(tmp_path, scheme))[0] for scheme in ("star", "circulation"))
    assert route(star, "C") == [("dispatch", "C", "A"), ("receipt", "A", "C")]
    assert route(circulation, "C") == [("receipt", "B", "C"), ("dispatch", "C", "A")]
    assert route(parse_definition(DEFINITION)[0], "C") == [("receipt", "A", "C")]


def test_a_build_writes_each_participants_workbook_and_addressed_notes(tmp_path):
    folder = new(tmp_path, "bilateral")
    edit(folder / "comparison.yaml", "id: B,", "id: MIRS/SIQ,")
    edit(folder / "comparison.yaml", "lab: B,", "lab: MIRS/SIQ,")
    assert run("build", folder, "--out", tmp_path / "out", "--only", "forms", "--format", "pdf").exit_code == 0
    forms = tmp_path / "out" / "bilateral" / "forms"
    assert beside(openpyxl.load_workbook(forms / "MIRS-SIQ.xlsx")["10V Z1"], "Laboratory").value == "MIRS/SIQ"
    receipt, dispatch = pdf_pages(forms / "MIRS-SIQ-notes.pdf")
    assert "Receipt note: A to MIRS/SIQ" in receipt
    assert dispatch.index("Laboratory B (MIRS/SIQ)") < dispatch.index("Laboratory A (A)") < dispatch.index("Z1 (Zener")
