"""From `new`, through the workbooks that a build writes, to Draft A. Expected numbers are worked out here."""

import datetime
import json
import math
import re

import numpy as np
import openpyxl
import pytest
from pytest import approx

import reportgen
from tests.forms.helper import beside, fill, header_row, needs_office, new, opened, saved_by_office
from tests.helpers import run

# Value, type A, type B.
RESULTS = {"A": (10.02, 0.03, 0.04), "B": (10.11, 0.06, 0.08), "C": (9.95, 0.05, 0.12), "D": (10.05, 0.048, 0.064)}
BIASES = {"A": 0.0, "B": 0.06, "C": -0.04, "D": 0.02}
STARTS = {
    "initial": datetime.date(2030, 1, 10),
    "pilot": datetime.date(2030, 3, 20),
    "return": datetime.date(2030, 5, 28),
}
NOISE = [0.002, -0.004, 0.004, -0.004, 0.002]  # No mean and no slope.


def sent_out(folder, out):
    assert run("build", folder, "--out", out, "--only", "forms", "--format", "html").exit_code == 0
    return {path.stem: openpyxl.load_workbook(path) for path in (out / folder.name / "forms").glob("*.xlsx")}


def draft_a(folder, out):
    """The text of Draft A, and results.json."""
    built = run("build", folder, "--out", out, "--only", "draft-a", "--format", "html")
    assert built.exit_code == 0, built.stderr
    html = (out / folder.name / "draft-a.html").read_text(encoding="utf-8")
    results = json.loads((out / folder.name / "results.json").read_text(encoding="utf-8"))
    return " ".join(re.sub(r"<[^>]*>", "", re.sub(r"</t[dh]>", " ", html)).split()), results


def fill_budget(sheet, u_a, u_b):
    fill(sheet, [{"Standard": u_a, "Type": "A", "Degrees": 9}, {"Standard": u_b / 2, "Sensitivity": -2}])


def test_results_go_from_new_to_draft_a(tmp_path):
    folder = new(tmp_path, "results")
    for lab, book in sent_out(folder, tmp_path / "out").items():
        value, u_a, u_b = RESULTS[lab]
        row = {"Date": datetime.date(2030, 2, 1), "Ambient": 25 if lab == "C" else 23, "Value": value}
        fill(book["lead"], [row | {"Type A": u_a, "Type B": u_b}])
        fill_budget(book["lead budget"], u_a, u_b)
        book.save(folder / "data" / f"{lab}.xlsx")
    returned = {path: path.read_bytes() for path in (folder / "data").iterdir()}
    text, results = draft_a(folder, tmp_path / "out")

    x, u = np.array([10.02, 10.11, 9.95, 10.05]), np.array([0.05, 0.10, 0.13, 0.08])
    mean, u_mean = np.average(x, weights=u**-2), sum(u**-2) ** -0.5
    lead = results["measurands"]["lead"]
    assert (lead["reference"]["value"], lead["reference"]["u"]) == approx((mean, u_mean))
    assert [lead["participants"][lab]["U_D"] for lab in "ABCD"] == approx(2 * np.sqrt(u**2 - u_mean**2))
    assert f"{mean:.3f}" in text
    assert f"{x[1] - mean:.3f} {2 * math.sqrt(u[1] ** 2 - u_mean**2):.3f}" in text
    assert "Ambient temperature is 25 °C" in text
    assert "The reference standard" in text
    assert returned == {path: path.read_bytes() for path in returned}


def fill_series(sheet, lab):
    """A standard that drifts by 0.001 a day, as a laboratory with a bias finds it."""
    owner, phase = beside(sheet, ("Owner", "Laboratory")).value, beside(sheet, "Series").value
    number = int(sheet.title[-1])
    beside(sheet, "Standard").value = f"00{ord(owner)}{number}"
    beside(sheet, "Frequency").value = 1592
    dates = [STARTS[phase] + datetime.timedelta(days=3 * n) for n in range(5)]
    start = ord(owner) - 65 + number / 4 + BIASES[lab]
    values = [round(start + 0.001 * (day - STARTS["initial"]).days + e, 6) for day, e in zip(dates, NOISE, strict=True)]
    rest = {"Ambient": 23.1, "Type A": 0.03, "Type B": 0.04}
    fill(sheet, [{"Date": day, "Deviation": value} | rest for day, value in zip(dates, values, strict=True)])


def test_a_star_goes_from_new_to_draft_a(tmp_path):
    folder = new(tmp_path, "star")
    for lab, book in sent_out(folder, tmp_path / "out").items():
        for sheet in book.worksheets[1:-1]:
            fill_series(sheet, lab)
        fill_budget(book["10pF budget"], 0.03, 0.04)
        book.save(folder / "data" / f"{lab}.xlsx")
    assert run("check", folder).stdout.startswith("Nothing found")
    text, results = draft_a(folder, tmp_path / "out")

    # Each owner's series lies 69 days from the pilot's; its dates have Σ(t − t̄)² = 90. No standard steps.
    s2 = sum(e**2 for e in NOISE) / 3
    own, pilots = 0.05**2 + s2 * (1 / 5 + 69**2 / 90), 0.05**2 + s2 / 5
    u = math.sqrt((own / 2 + pilots) / 2)
    found = results["measurands"]["10pF"]["participants"]
    assert [found[lab]["value"] for lab in BIASES] == approx(list(BIASES.values()), abs=1e-9)
    assert [found[lab]["u"] for lab in BIASES] == approx([u] * 4)
    assert [found[lab]["D"] for lab in BIASES] == approx([-0.01, 0.05, -0.05, 0.01])
    assert f"0.050 {2 * u * math.sqrt(3 / 4):.3f}" in text
    assert "00661" in text
    assert "The checks found nothing" in text


@pytest.mark.parametrize(("scheme", "measurand"), [("circulation", "10k"), ("bilateral", "10V")])
def test_a_laboratorys_bias_comes_back_from_standards_that_go_round(tmp_path, scheme, measurand):
    folder = new(tmp_path, scheme)
    definition = reportgen.load(folder).definition
    for lab in (item.id for item in definition.participants):
        book, starts = opened(folder, lab), [item.start for item in definition.schedule if item.lab == lab]
        for index, sheet in enumerate(book.worksheets[1:-1]):
            dates = [starts[index // 2] + datetime.timedelta(days=3 * n) for n in range(5)]
            true = [index % 2 + BIASES[lab] + 0.001 * (day - STARTS["pilot"]).days for day in dates]
            rows = zip(dates, true, NOISE, strict=True)
            fill(sheet, [{"Date": day, "Ambient": 23, "Deviation": y + e, "Type B": 0.04} for day, y, e in rows])
        fill(book.worksheets[-1], [{"Standard": 0.04}])
        book.save(folder / "data" / f"{lab}.xlsx")
    found = reportgen.analyse(folder).to_dict()["measurands"][measurand]["participants"]
    assert found["B"]["value"] == approx(0.06)
    assert run("check", folder).stdout.startswith("Nothing found")


@needs_office
def test_libreoffice_calculates_the_formulas_and_its_files_read_the_same(tmp_path):
    folder = new(tmp_path, "star")
    book = opened(folder, "B")
    record, budget = book["10pF initial #1"], book["10pF budget"]
    fill_series(record, "B")
    added = {"Date": datetime.date(2030, 2, 1), "Deviation": 1.3, "Type A": 0.05, "Type B": 0.12}
    fill(record, [added], first=30)
    fill_budget(budget, 0.03, 0.04)
    line = {"Quantity": "Added", "Half-width": 0.3, "Probability": "rectangular", "Sensitivity": 0.1, "Degrees": 4}
    fill(budget, [line], first=25)
    book.save(typed := folder / "data" / "B.xlsx")
    without_results = reportgen.load(folder)
    typed = typed.rename(tmp_path / "B.xlsx")
    u = math.sqrt(0.03**2 + 0.04**2 + 0.03**2 / 3)
    dof = u**4 / (0.03**4 / 9 + (0.03**2 / 3) ** 2 / 4)
    assert without_results.budgets["10pF"][0].u is None
    assert [row.value("u") for row in without_results.series["10pF"]] == [0.05] * 5 + [0.13]

    for suffix in ("xlsx", "ods"):
        (saved,) = saved_by_office([typed], tmp_path / "saved", suffix)
        if suffix == "xlsx":
            shown = openpyxl.load_workbook(saved, data_only=True)[record.title]
            assert shown.cell(header_row(record) + 1, 6).value == approx(0.05)
        saved = saved.rename(folder / "data" / saved.name)
        comparison = reportgen.load(folder)
        (stated,) = comparison.budgets["10pF"]
        assert (stated.u.value, stated.dof.value) == approx((u, dof))
        assert [row.cells for row in comparison.series["10pF"]] == [row.cells for row in without_results.series["10pF"]]
        assert not comparison.warnings
        assert "budget" not in run("check", folder).stdout
        saved.unlink()
