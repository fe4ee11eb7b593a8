import math

import pytest

import reportgen
from reportgen.evaluation.budgets import recompute
from reportgen.exhibits.report import Report
from tests.helpers import DATA, DEFINITION, run, write_comparison

BUDGET = """\
lab,quantity,estimate,unit,u,half-width,distribution,sensitivity,contribution,dof,type
B,Repeatability,10.30,mg/kg,0.12,,normal,1,,9,A
B,Temperature,23.0,K,,0.5,rectangular,-0.4,,inf,B
B,Blank,,,,,,,0.05,,B
B,Total,,,0.20,,,,,50,
"""
U = math.hypot(0.12, 0.4 * 0.5 / math.sqrt(3), 0.05)


@pytest.fixture
def folder(tmp_path):
    files = {"data/lead.csv": DATA, "data/budget.csv": BUDGET}
    return write_comparison(tmp_path, DEFINITION + "    budgets: [data/budget.csv]\n", files)


def test_half_widths_sensitivities_and_bare_contributions_are_combined(folder):
    budget = recompute(reportgen.load(folder).budgets["lead"][0])
    assert (budget.u, budget.dof) == pytest.approx((U, 9 * (U / 0.12) ** 4))


def test_the_table_sets_the_stated_totals_beside_the_recomputed(folder):
    (budget,) = Report(reportgen.analyse(reportgen.load(folder))).measurands["lead"].budgets
    assert [(row[0], *row[-2:]) for row in budget.table.rows] == [
        ("Repeatability", "0.120", "9"),
        ("Temperature", "0.115", "∞"),
        ("Blank", "0.050", "∞"),
        ("Combined, recomputed", "0.174", "40"),
        ("Combined, as stated", "0.20", "50"),
    ]


def test_a_draft_prints_the_budgets_in_an_appendix(folder):
    assert run("build", folder, "--out", folder / "out", "--only", "draft-b", "--format", "html").exit_code == 0
    page = (folder / "out/demo-k1/draft-b.html").read_text(encoding="utf-8")
    assert page.index("Uncertainty budgets") < page.index("the uncertainty budget of B")
