"""The abstract, the conclusions, the graphs and the supplement. Expected numbers are worked out by hand."""

import json
import math
import re

import openpyxl
import pytest

import reportgen
from reportgen.exhibits.figure import Level, Points
from reportgen.exhibits.report import Report
from tests.designs.helper import built, comparison, printed, table
from tests.helpers import copy_bundled, edit
from tests.releases.helper import words

# Equal uncertainties: the weighted mean is the mean, 10.1, u = 0.05, and U_i = 2 √(0.01 − 0.0025) = 0.173.
FOUR = "lab,value,u,date\nD,10.0,0.1,2030-03-01\nB,10.4,0.1,2030-01-01\nC,9.95,0.1,2030-04-01\nA,10.05,0.1,2030-02-01\n"


def report_of(folder):
    return Report(reportgen.analyse(folder))


def points(figure):
    """By laboratory, its value and its bar."""
    panel = figure.content.panels[0]
    layers = [layer for layer in panel.layers if isinstance(layer, Points)]
    return {panel.x.categories[x]: rest for own in layers for x, *rest in zip(own.x, own.y, own.error, strict=True)}


def several(parent, count, **top):
    measurands = [{"id": f"m{n}", "name": f"Mass {n}", "unit": "mg", "series": ["data/m.csv"]} for n in range(count)]
    rows = "".join(f"{line},m{n}\n" for n in range(count) for line in FOUR.splitlines()[1:])
    return comparison(parent, "lab,value,u,date,measurand\n" + rows, top={"measurands": measurands, **top})


@pytest.mark.parametrize("count", [1, 2, 5])
def test_the_abstract_is_one_paragraph_and_one_figure_for_all_measurands(tmp_path, count):
    folder = several(tmp_path, count)
    page = (built(folder, "draft-b") / "draft-b.html").read_text(encoding="utf-8")
    abstract = re.search(r'<h2[^>]* id="abstract".*?</figure>', page, re.S)[0]
    assert len(re.findall(r"<p[ >]", abstract.partition("<figure")[0])) == 1
    chart = report_of(folder).abstract_figure.content
    assert len(chart.panels[0].y.categories or chart.panels) == count
    if count > 1:
        said = f"Of {4 * count} results, {3 * count} agree with their reference values within the expanded uncertainty"
        assert f"{said}; those that do not are from B." in printed(folder, "draft-b")


def test_the_conclusions_say_who_is_off_by_how_much(tmp_path):
    conclusions = printed(several(tmp_path, 2), "draft-b").rpartition("Conclusions")[2]
    assert "Every degree of equivalence has an expanded uncertainty of 0.17 mg" in conclusions
    assert re.search(r"B deviates by 0.30 mg \(.*?1.73\)", conclusions)
    assert "For D, C and A, every result" in conclusions
    assert "More than one result disagrees for B (2 of 2)" in conclusions


def test_the_results_are_drawn_about_the_reference_value_and_its_band(tmp_path):
    measurand = report_of(comparison(tmp_path, FOUR)).measurands["m"]
    figure = measurand.results_figure
    (line,) = (layer for layer in figure.content.panels[0].layers if isinstance(layer, Level))
    assert (line.at, line.band) == pytest.approx((10.1, 0.05))
    assert points(figure)["B"] == pytest.approx([10.4, 0.1])
    assert [measurand.doe_table.rows[row][0] for row in measurand.doe_table.strong] == ["B"]


@pytest.mark.parametrize(("order", "labs"), [("listed", "DBCA"), ("name", "ABCD"), ("value", "CDAB"), ("date", "BADC")])
def test_both_graphs_take_the_stated_order_and_range(tmp_path, order, labs):
    measurand = report_of(comparison(tmp_path, FOUR, graph={"order": order, "range": [-0.2, 0.25]})).measurands["m"]
    for figure, limits in ((measurand.doe_figure(), (-0.2, 0.25)), (measurand.results_figure, (9.9, 10.35))):
        panel = figure.content.panels[0]
        assert panel.x.categories == tuple(labs)
        assert panel.y.limits == pytest.approx(limits)


def test_a_far_result_does_not_flatten_the_others():
    figure = report_of("ccem-k8").measurands["100V-10V"].doe_figure()
    low, high = figure.content.panels[0].y.limits
    outside = [lab for lab, (D, U) in points(figure).items() if not low < D - U < D + U < high]
    assert outside == ["NPL"]


def test_a_column_of_like_uncertainties_has_one_number_of_decimals(tmp_path):
    def expanded(name, last):
        data = f"lab,value,u\nA,1,0.04\nB,1.01,{last}\n"
        rows = report_of(comparison(tmp_path, data, name=name, reference={"method": "given", "value": 1, "u": 0}))
        return [row[4] for row in rows.measurands["m"].doe_table.rows]

    assert expanded("alike", 0.0567) == ["0.080", "0.113"]
    assert expanded("unlike", 0.567) == ["0.080", "1.1"]


def test_single_readings_go_to_the_supplement_unless_they_are_put_back(tmp_path):
    folder = copy_bundled("ccem-k4-2017", tmp_path)
    (folder / "text/discussion.md").write_text("See {{ ref('data-10pF') }} and {{ ref('at-a-glance') }}.")
    out = built(folder, "draft-a")
    report, supplement = words(out / "draft-a.html"), words(out / "supplement.html")
    assert "See Table S1 and “Abstract”" in report
    assert "the data as reported." not in report
    assert "Table S1. 10 pF at 1592 Hz: the data as reported." in supplement
    assert "Confidential" in supplement
    assert "Simulated data" in supplement
    book = openpyxl.load_workbook(out / "supplement.xlsx")
    lines = [line for path in folder.glob("data/*.csv") for line in path.read_text().splitlines() if line[0] != "#"]
    readings = [row for sheet in book for row in sheet.values if {"initial", "pilot", "return"} & {*row}]
    assert len(readings) == sum(bool(re.search(",(initial|pilot|return),", line)) for line in lines) > 900
    edit(folder / "comparison.yaml", "scheme: star", "scheme: star\nreadings: report")
    assert "the data as reported." in printed(folder, "draft-b")
    assert not list(out.glob("supplement.*"))


def test_the_pairs_of_a_large_comparison_are_in_the_workbook(tmp_path):
    rows = [(f"L{n}", f"{n / 100:.2f}", 0.3 + 0.1 * (n % 2)) for n in range(31)]
    out = built(comparison(tmp_path, table("lab,value,u", rows)), "draft-b")
    report = words(out / "draft-b.html")
    assert "Those between pairs of laboratories are in the workbook supplement.xlsx" in report
    assert "Degrees of equivalence between pairs" not in report
    assert "Confidential" not in words(out / "supplement.html")
    sheet = {row[0]: row for row in openpyxl.load_workbook(out / "supplement.xlsx")["Pairs 1"].values}
    assert sheet["L7"][1:3] == pytest.approx((0.07, 2 * math.hypot(0.3, 0.4)))
    assert len(json.loads((out / "results.json").read_text())["measurands"]["m"]["participants"]) == 31


@pytest.mark.parametrize("kind", ["supplementary comparison", "pilot study"])
def test_only_a_key_comparison_speaks_of_degrees_of_equivalence(tmp_path, kind):
    report = printed(comparison(tmp_path, FOUR, top={"kind": kind}), "draft-b")
    assert f"A {kind} " in report
    assert "The measurand: deviations" in report
    assert "of equivalence" not in report.replace("not entered as degrees of equivalence", "")


def test_the_report_says_who_is_left_out_of_the_database(tmp_path):
    labs = [{"id": lab, "signatory": lab != "C"} for lab in "DBCA"]
    report = printed(comparison(tmp_path, FOUR, top={"participants": labs}), "draft-b")
    assert "C is not an institute of a signatory" in report


def test_the_conclusions_count_by_laboratory_where_one_has_several_results(tmp_path):
    rows = "A,,0,0.1,m0\nB,,0,0.1,m0\nC,ICP,3,0.5,m0\nC,IDMS,4,0.5,m0\nA,,0,0.1,m1\nB,,0,0.1,m1\nC,,0,0.1,m1\n"
    folder = several(tmp_path, 2)
    (folder / "data/m.csv").write_text("lab,label,value,u,measurand\n" + rows)
    conclusions = printed(folder, "draft-b").rpartition("Conclusions")[2]
    assert "For B and A, every result" in conclusions
    assert "More than one result disagrees for C (2 of 3)" in conclusions


def test_fixed_decimals_never_make_an_uncertainty_zero(tmp_path):
    assert "an expanded uncertainty of 0.17 mg" in printed(comparison(tmp_path, FOUR, decimals=0), "draft-b")


def test_an_own_copy_of_a_template_takes_the_macros_that_it_lacks_from_the_original(tmp_path):
    own = {"templates/documents/parts/findings.md": "{% macro verdicts(m) %}Our own verdict.{% endmacro %}"}
    report = printed(comparison(tmp_path, FOUR, files=own), "draft-b")
    assert "Our own verdict." in report
    assert "the weighted mean of four results" in report
