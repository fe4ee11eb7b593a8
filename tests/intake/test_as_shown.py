"""Tables that a person reads at a glance. The expected values are weighted means and sums of squares, done by hand."""

import json
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

import reportgen
from reportgen.evaluation.budgets import recompute
from reportgen.evaluation.load import load
from tests.helpers import edit, run, write_comparison

INPUTS = Path(__file__).parent / "inputs"


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def book(request, converted):
    files = [*sorted(INPUTS.glob("*.xlsx")), INPUTS / "merged-lab-star/data/s.xlsx"]
    return {path.stem: path for path in converted(files, request.param)}


def analysed(path, *options):
    done = run("analyse", path, "--json", *options)
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def refused(path, *options):
    done = run("analyse", path, *options)
    assert done.exit_code == 2
    return done.stderr


def test_units_in_number_formats_count(book):
    found = analysed(book["unit-in-cell-format"])
    assert found["reference"]["value"] == pytest.approx(100.0083, abs=5e-5)
    assert found["consistency"]["chi2"] == pytest.approx(42.4, abs=0.05)


def test_a_raised_mark_stops_at_its_cell_until_it_is_settled(book):
    assert "row 3, column 'u / nm': '12¹'" in refused(book["superscript-footnote"])
    found = analysed(book["superscript-footnote"], "--raised", "footnote")
    assert list(found["participants"].values())[1]["u"] == 12


@pytest.mark.parametrize("kind", ["struck", "hidden"])
def test_a_struck_or_hidden_row_stops_until_it_is_settled(book, kind):
    assert re.search(rf"row 6: .*input: {{{kind}: skip}}", refused(book[f"{kind}-row"]))
    for word, value in (("skip", 10.102), ("use", 11.528)):
        assert analysed(book[f"{kind}-row"], f"--{kind}", word)["reference"]["value"] == pytest.approx(value, abs=5e-4)


@pytest.mark.parametrize(("name", "u"), [("merged-unit", 0.024), ("merged-k", 0.012), ("two-row-header", 0.024)])
def test_merged_cells_hold_for_all_that_they_span(book, name, u):
    reference = analysed(book[name])["reference"]
    assert (reference["value"], reference["u"]) == pytest.approx((10.102, u), abs=5e-4)


def test_a_merged_laboratory_owns_all_its_readings(book, tmp_path):
    folder = shutil.copytree(INPUTS / "merged-lab-star", tmp_path / "star")
    shutil.copy(book["s"], folder / "data/s.xlsx")
    (found,) = analysed(folder)["measurands"].values()
    assert found["reference"]["value"] == pytest.approx(0.004, abs=5e-4)


def test_values_are_computed_as_stored_and_printed_as_shown(book):
    assert re.search(r"B +10\.053 +0\.040 ", run("analyse", book["stored-digits-printed"]).stdout)
    _, value, u = [cell.value for cell in openpyxl.load_workbook(INPUTS / "stored-digits-printed.xlsx").active[3]]
    found = analysed(book["stored-digits-printed"])["participants"]["B"]
    assert (found["value"], found["u"]) == pytest.approx((value, u), rel=1e-13)


@pytest.mark.parametrize(
    ("name", "value", "u"),
    [
        ("decision-tree-header", 10.106, 0.028),
        ("plus-minus-in-u-column", 10.106, 0.028),
        ("laboratories-across", 1.2, 0.058),
    ],
)
def test_other_ways_to_write_a_table(name, value, u):
    reference = analysed(INPUTS / f"{name}.csv")["reference"]
    assert (reference["value"], reference["u"]) == pytest.approx((value, u), abs=5e-4)


def test_degrees_of_freedom_under_another_title():
    found = analysed(INPUTS / "dof-column-ignored.csv", "--probability", "0.95")
    assert [lab["dof"] for lab in found["participants"].values()] == [3, 4, 2]


def test_relative_uncertainties():
    found = analysed(INPUTS / "relative-uncertainty.csv")
    assert [lab["u"] for lab in found["participants"].values()] == pytest.approx([1.2, 1.815, 1.19])


def test_one_side_of_an_uncertainty_and_a_reference_value_are_refused():
    assert "asymmetric ('U+', 'U-')" in refused(INPUTS / "asymmetric.csv")
    assert "line 5: 'KCRV' is not a laboratory" in refused(INPUTS / "reference-row-as-lab.csv")
    assert list(analysed(INPUTS / "reference-row-as-lab.csv", "--ignore", "KCRV")["participants"]) == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("name", "unit", "row"),
    [
        ("power-of-ten-unit-refused", "10⁻³⁴ J s", r"C +6\.6260 +0\.0003 "),
        ("invented-zeros", "10²³ mol⁻¹", r"A +6\.0221 +0\.0002 "),
    ],
)
def test_a_power_of_ten_converts_with_no_digit_gained(name, unit, row):
    assert re.search(row, run("analyse", INPUTS / f"{name}.csv", "--unit", unit).stdout)
    assert "0000000" not in run("analyse", INPUTS / f"{name}.csv").stdout


def test_the_decision_trees_column_of_inclusion(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Include,Laboratory,Result,Uncertainty,DegreesOfFreedom\nTRUE,A,1,1,9\nFALSE,B,9,1,9\nTRUE,C,2,1,9\n"
    )
    assert analysed(path)["reference"]["value"] == pytest.approx(1.5)


def test_an_unused_column_is_named_once_and_can_be_mapped_or_ignored(tmp_path):
    (path := tmp_path / "a.csv").write_text("lab,value,u,Nfree\nA,1,1,3\nB,2,1,4\n")
    assert run("analyse", path).stderr.count("'Nfree' is not known") == 1
    assert run("analyse", path, "--ignore", "Nfree").stderr == ""
    assert analysed(path, "--columns", "Nfree=dof")["participants"]["B"]["dof"] == 4


def test_a_long_name_leaves_every_label_legible(tmp_path):
    (axes,) = reportgen.analyse(INPUTS / "long-name-tiny-labels.csv").plot().axes
    assert [text.get_fontsize() for text in axes.get_xticklabels()] == [9, 9, 9]


@pytest.mark.parametrize("folder", sorted(INPUTS.glob("budget-*")), ids=lambda path: path.name)
def test_budgets_as_laboratories_export_them(folder):
    assert [recompute(budget).u for budget in load(folder).budgets["m"]] == pytest.approx([5.0, 5.0], abs=0.005)
    assert run("check", folder).exit_code == 0


def with_budget(tmp_path, table):
    folder = shutil.copytree(INPUTS / "budget-divisor-ignored", tmp_path / "b")
    (folder / "data/budget.csv").write_text(f"Laboratory,A\n{table}", encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    "table",
    [
        "Source,Value,Divisor,c_i\nX,6,2,1\nY,0.3464,√3,20\n",
        "Source,Uncertainty,Distribution\nX,6,Normal (k=2)\nY,4,Normal\n",
        "Source,Value ± µg,Divisor,ci,ui ± mg\nX,6000,2,1,3\nY,4000,1,1,4\nOverall,,,,5\nU (k=2),,,,10\n",
        "quantity,u(x_i),c_i,u_i\nX,3,1,3\nY,0.2,20,4\n",
        "quantity,c_i,u_i\nX,1,3\nY,20,4\nTotal,,5\n",
        "quantity,c_i,u_i\nX,1,3\nY,20,0.2\n",
        "quantity,estimate,u,sensitivity,contribution\nX,20,3,1,3\nY,5,4,1,4\nm_x,25,,,5\n",
        "Symbol,Source,Value ±,Distribution,Divisor,ci,ui,vi or veff\n"
        "W,Weight,6,Normal,2,1,3,∞\nT,Heat,0.693,Rectangular,2√3,20,4,∞\n"
        "uc,Combined standard uncertainty,,Normal,,,5,>500\nU,Expanded uncertainty,,Normal (k=2),,,10,>500\n",
    ],
)
def test_other_budgets_of_five_milligrams(tmp_path, table):
    folder = with_budget(tmp_path, table)
    assert recompute(load(folder).budgets["m"][0]).u == pytest.approx(5.0, abs=0.005)
    assert run("check", folder).exit_code == 0


def test_a_doubtful_reading_is_told_before_the_laboratory_is_questioned(tmp_path):
    folder = with_budget(tmp_path, "quantity,c_i,u_i\nX,1,3\nY,20,4\n")
    assert re.search(r"'u_i' is multiplied by the sensitivity.*the laboratory should", run("check", folder).stdout)
    edit(folder / "comparison.yaml", "pilot: A", "pilot: A\ninput: {columns: {u_i: contribution}}")
    assert run("check", folder).exit_code == 0


WIDE = """format: 1
id: wide
code: W
title: Metals
scheme: results
pilot: A
participants: [{id: A}, {id: B}, {id: C}]
measurands:
  - {id: Pb, name: Lead, unit: mg/kg, series: [data/*]}
  - {id: Cd, name: Cadmium, unit: µg/kg, series: [data/*]}
"""
METALS = "lab,Lead / (mg/kg),u,Cd / (mg/kg),u\nA,1.0,0.1,0.020,0.001\nB,1.2,0.1,0.022,0.001\nC,1.1,0.1,,\n"


def test_a_pilots_wide_sheet_gives_each_measurand_its_results(tmp_path):
    found = analysed(write_comparison(tmp_path / "wide", WIDE, {"data/all.csv": METALS}))["measurands"]
    assert [item["reference"]["value"] for item in found.values()] == pytest.approx([1.1, 21])
    assert found["Cd"]["pending"] == ["C"]


def test_check_shows_the_reading_and_reports_a_comment(tmp_path):
    folder = shutil.copytree(INPUTS / "budget-divisor-ignored", tmp_path / "b")
    book = openpyxl.Workbook()
    for row in (["lab", "value / g", "u / mg", "note"], ["A", 0.025, 5, "x"], ["B", 0.026, 5], ["B", 0.9, 5]):
        book.active.append(row)
    book.active["B2"].comment, book.active["B4"].font = Comment("to be confirmed", ""), Font(strike=True)
    book.save(folder / "data/r.csv")
    edit(folder / "comparison.yaml", "pilot: A", "pilot: A\ninput: {struck: skip}")
    said = " ".join(run("check", folder, "--show").stdout.split())
    for part in ("rows 2 to 3 data", "in g, converted to mg", "row 4 struck through", "'note' not a known column"):
        assert part in said
    assert "row 2, column 'value / g': The cell has a comment: 'to be confirmed'" in said


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("text/introduction.md", "![A picture](missing.png)"),
        ("text/introduction.md", "{{ nonsense }}"),
        ("text/introduction.md", r"$\frac{1}{$"),
        ("templates/documents/final.md", "{% if %}"),
        ("templates/layouts/document.html.jinja", "{% if %}"),
    ],
)
def test_check_finds_what_would_stop_a_build(tmp_path, name, content):
    folder = shutil.copytree(INPUTS / "budget-divisor-ignored", tmp_path / "b")
    (folder / name).parent.mkdir(parents=True)
    (folder / name).write_text(content)
    done = run("check", folder)
    assert done.exit_code == 1
    assert f"error: {name}" in done.stdout


@pytest.mark.parametrize(
    ("table", "options", "u"),
    [
        ("lab,Ca / g,u(Ca),Mg / g,u(Mg)\nA,1,0.2,2,0.5\nB,1,0.2,2,0.5\n", ["--measurand", "Mg"], 0.5),
        ("lab,Na,u(Na),K,u(K)\nA,1,0.2,2,0.5\nB,1,0.2,2,0.5\n", ["--measurand", "K"], 0.5),
        ("lab,value,,u,\nA,10,mg,500,µg\nB,11,mg,500,µg\n", [], 0.5),
        ("lab,value,unit,u,unit\nA,10,mg,500,µg\nB,11,mg,500,µg\n", [], 0.5),
        ("lab,value,unit,u,unit of u\nA,10,mg,500,µg\nB,11,mg,500,µg\n", [], 0.5),
        ("lab,value / g,u,\nA,10,5,%\nB,11,5,%\n", [], 0.5),
        ("lab,value / g,U (± mg; k=2)\nA,10,1000\nB,11,1000\n", [], 0.5),
    ],
)
def test_an_uncertainty_has_the_unit_that_a_reader_would_give_it(tmp_path, table, options, u):
    (path := tmp_path / "a.csv").write_text(table, encoding="utf-8")
    assert analysed(path, *options)["participants"]["A"]["u"] == pytest.approx(u)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Results in g\nlab,value,u\nA,1,1\nB,2,1\n", "line 1: The line speaks of g"),
        ("lab,value,u,Status\nA,1,1,\nB,2,1,withdrawn\n", "'Status' says 'withdrawn'"),
        ("lab,value,u\nA,1,1\nB,2,1\nNote: u is expanded\n", "line 4: A remark says"),
        ("lab,value,u,unit\nA,1,1,g\nB,2,1,\n", "line 3, column 'value': The row states no unit"),
        ("lab,value,u\nA,1,1\nB,2,1\nMean of labs,1.5,1\n", "line 4: 'Mean of labs' is not a laboratory"),
        ("lab,value,u,T [K]\nA,1,1,293\nB,2,1,294\n", '{ignore: ["T [K]"]}'),
    ],
)
def test_what_could_change_the_meaning_is_named(tmp_path, table, said):
    (path := tmp_path / "a.csv").write_text(table, encoding="utf-8")
    assert said in run("analyse", path, "--unit", "mg").stderr


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_title_can_be_corrected_or_commented_and_a_format_can_hold_the_sign(tmp_path, converted, suffix):
    book = openpyxl.Workbook()
    corrected = CellRichText(["u / ", TextBlock(InlineFont(strike=True), "m"), "g"])
    for row in (["lab", "value / g", corrected], ["A", 50.1, 0.2], ["B", 50.3, 0.2]):
        book.active.append(row)
    book.active["B1"].comment = Comment("at 20 °C", "")
    book.active["B2"].number_format = book.active["B3"].number_format = '"-"0.0'
    book.save(tmp_path / "a.xlsx")
    (path,) = converted([tmp_path / "a.xlsx"], suffix)
    assert "The title is struck through" in refused(path)
    assert "at 20 °C" in run("analyse", path, "--struck", "skip").stderr
    found = analysed(path, "--struck", "skip")["participants"]["A"]
    assert (found["value"], found["u"]) == (-50.1, 0.2)
