import math

import numpy as np
import pytest

import reportgen
from reportgen.evaluation.simulate import simulate
from tests.helpers import copy_bundled, edit, pdf_pages, run, write_comparison
from tests.schemes.dated import BILATERAL, COEFFICIENTS, analysed, day, refusal, with_rows

BUNDLED = "bipm-em-k11b-nml-2004"
SUPPLIED = [("A", "Z1", 10, 5.0, 0.3, 1.2), ("P", "Z1", 10, 3.0, 0.4, 0.5)]


@pytest.mark.parametrize(
    ("name", "date", "D", "a_priori", "a_posteriori", "total", "digit"),
    [
        ("10V", "2004-04-26", -1.86, 0.12, 0.08, 1.01, 0.01),
        ("1.018V", "2004-05-04", -0.174, 0.025, 0.075, 0.461, 0.001),
    ],
)
def test_published_results_come_out_within_a_last_digit(name, date, D, a_priori, a_posteriori, total, digit):
    found = reportgen.analyse(reportgen.load(BUNDLED)).to_dict()["measurands"][name]
    lines, nml = found["scheme"], found["participants"]["NML"]
    assert lines["date"] == date
    assert (nml["D"], lines["u_a_priori"]) == pytest.approx((D, a_priori), abs=0.7 * digit)
    assert (lines["u_a_posteriori"], nml["u_D"]) == pytest.approx((a_posteriori, total), abs=0.5 * digit)
    assert nml["u_D"] == pytest.approx(lines["u_total"], rel=1e-12)
    assert (found["participants"]["BIPM"]["D"], found["participants"]["BIPM"]["u_D"]) == (0, 0)


def test_equipment_uncertainty_is_the_recomputed_budget_in_the_measurands_unit():
    lines = reportgen.analyse(reportgen.load(BUNDLED)).to_dict()["measurands"]["10V"]["scheme"]
    expected = {"NML": math.hypot(0.9, 0.45, 0.03, 0.003), "BIPM": math.hypot(3, 3, 3, 0.3, 4, 1) / 1000}
    assert lines["u_equipment"] == pytest.approx(expected)


def test_one_standard_has_no_a_posteriori_uncertainty(tmp_path):
    found = analysed(with_rows(tmp_path, BILATERAL, SUPPLIED))
    assert found["scheme"]["u_a_posteriori"] is None
    assert found["participants"]["A"]["D"] == pytest.approx(2.0)
    assert found["participants"]["A"]["u_D"] == pytest.approx(math.hypot(0.3, 0.4, 1.2, 0.5))


def test_dated_readings_agree_with_gtc(tmp_path):
    from GTC import type_a, ureal

    chance, rows = np.random.default_rng(3), []
    for lab, days, temperature, pressure in (("P", [0, 3, 9, 70, 74], 23.0, 1005), ("A", [30, 33, 41, 44], 21.5, 990)):
        for t in days:
            noise = chance.normal(size=3)
            rows.append((lab, "Z1", t, 0.01 * t + 0.1 * noise[0], "", 0.2, temperature + noise[1], pressure + noise[2]))
    alpha, beta, values = ureal(0.30, 0.05), ureal(0.018, 0.002), {}
    for lab in "AP":
        t, y, temperature, pressure = np.array([(r[2], r[3], r[6], r[7]) for r in rows if r[0] == lab]).T
        t -= 37
        line = type_a.line_fit(t.tolist(), (y - alpha.x * (temperature - 23) - beta.x * (pressure - 1013)).tolist())
        at_date = [float(np.polyfit(t, z, 1)[1]) for z in (temperature - 23, pressure - 1013)]
        values[lab] = line.intercept - (alpha - alpha.x) * at_date[0] - (beta - beta.x) * at_date[1] + ureal(0, 0.2)
    expected = values["A"] - values["P"]
    found = analysed(with_rows(tmp_path, BILATERAL + COEFFICIENTS + "    coverage: {probability: 0.95}\n", rows))
    own = found["participants"]["A"]
    assert (own["D"], own["u_D"]) == pytest.approx((expected.x, expected.u), rel=1e-9)
    assert found["scheme"]["date"] == str(day(37))


def test_the_flicker_floor_holds_up_a_small_type_a_uncertainty(tmp_path):
    found = analysed(with_rows(tmp_path, BILATERAL + "    flicker_floor: 0.35\n", SUPPLIED))["scheme"]["standards"]
    assert (found["Z1"]["u_a"], found["Z1"]["pilot_u_a"]) == (0.35, 0.4)


def test_a_laboratory_yet_to_report_leaves_no_result(tmp_path):
    found = analysed(with_rows(tmp_path, BILATERAL, SUPPLIED[1:]))
    assert found["participants"] == {}
    assert "A" in found["pending"]


@pytest.mark.parametrize(
    ("definition", "rows", "words"),
    [
        (BILATERAL.replace("{id: A}", "{id: A}, {id: B}"), SUPPLIED, "line 7: A bilateral comparison has two"),
        (BILATERAL, [*SUPPLIED, ("A", "Z1", 11, 5.1, 0.3, 1.2)], "line 2: A has too few readings of Z1"),
        (BILATERAL, [("A", "Z1", 10, 5.0, "", 1.2), SUPPLIED[1]], "line 2: A's value of Z1 has no type A"),
        (BILATERAL, [("A", "Z1", 10, 5.0, 0.3), SUPPLIED[1]], "line 2: A gives no uncertainty of its equipment"),
        (BILATERAL, [*SUPPLIED, ("A", "Z11", 10, 5.0, 0.3)], "line 4, column 'standard': 'Z11' is not one of"),
        (BILATERAL + COEFFICIENTS, SUPPLIED, "line 2, column 'temperature': The reading cannot be corrected"),
        (BILATERAL + "    coefficients: [{condition: pressure, value: 1, u: 0}]\n", [], "its own coefficient"),
        (BILATERAL + COEFFICIENTS.replace("n: pressure", "n: presure"), [], "Did you mean 'pressure'?"),
        (BILATERAL + COEFFICIENTS.replace("Z2", "Z1"), [], "corrected twice for 'temperature'"),
        (BILATERAL + "    reference: {method: median}\n", SUPPLIED, "the pilot is the reference"),
    ],
)
def test_what_cannot_be_evaluated_is_refused_with_its_place(tmp_path, definition, rows, words):
    folder = with_rows(tmp_path, definition, rows) if rows else write_comparison(tmp_path, definition, {})
    assert words in refusal(folder)


def test_the_short_report_has_the_statement_the_budgets_and_the_appendix(tmp_path):
    folder = copy_bundled(BUNDLED, tmp_path)
    edit(folder / "data" / "10V.csv", "-36.00", "-46.00")
    assert run("build", folder, "--out", tmp_path / "out", "--only", "draft-a", "--format", "pdf").exit_code == 0
    pages = pdf_pages(tmp_path / "out" / BUNDLED / "draft-a.pdf")
    text = " ".join(pages)
    assert all("Confidential" in page for page in pages)
    assert "For 26 April 2004, the value assigned by NML minus that assigned by BIPM" in text
    assert "−6.86" in text
    assert text.index("budget of NML") < text.index("Appendix A. Results: DC voltage at 1.018 V")


def test_simulated_readings_are_plotted_and_agree(tmp_path):
    folder = write_comparison(tmp_path / "two", BILATERAL + COEFFICIENTS, {})
    simulate(folder)
    assert abs(analysed(folder)["participants"]["A"]["En"]) < 1
    only = ("--only", "protocol", "--only", "draft-b", "--only", "summary")
    assert run("build", folder, "--out", tmp_path / "out", *only, "--format", "html").exit_code == 0
    page = (tmp_path / "out" / "two" / "draft-b.html").read_text(encoding="utf-8")
    assert "fitted line" in page
    assert "This document is a rehearsal" in page
