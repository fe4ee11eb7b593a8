import math

import pytest

from reportgen.errors import InputError
from reportgen.intake.budget import read_budgets
from tests.intake.helper import read, saved

HEADER = ["Quantity / X_i", "Estimate / x_i", "Unit", "Standard uncertainty / u(x_i)", "Half-width"]
HEADER += ["Probability distribution", "Sensitivity coefficient / c_i", "Contribution / nV", "Degrees of freedom / ν_i"]
HEADER += ["Type"]


def budgets(folder, content):
    return read_budgets(saved(folder, content, "b.xlsx"), "b", {None: "µV", "10V": "µV", "1k": "mΩ"}.__getitem__)


def form(*lines, total="=SQRT(SUMSQ(H5:H9))", dof="#DIV/0!"):
    waiting = [None] * 6 + ["=D9*G9"]
    return [
        ["Uncertainty budget"],
        ["Laboratory", "NA"],
        ["Measurand", "10V"],
        HEADER,
        *lines,
        ["Cables", *waiting],
        [None, *waiting],
        ["Measurand value", -1.86],
        ["Combined standard uncertainty", *[None] * 6, total],
        ["Effective degrees of freedom", *[None] * 7, dof],
        ["Expanded uncertainty (k = 2)", *[None] * 6, 100],
    ]


def test_a_filled_form_gives_its_lines_and_stated_totals(tmp_path):
    repeatability = ["Repeatability", None, "nV", 30, None, "Gaussian", None, 30, 9, "A"]
    temperature = ["Temperature", 23.1, "K", None, 0.1, "Rect.", -700, "=E6*G6", "∞", "Type B"]
    (budget,) = budgets(tmp_path, {"Budget": form(repeatability, temperature, total=50, dof=69)})
    assert (budget.lab, budget.measurand, budget.unit, budget.warnings) == ("NA", "10V", "µV", ())
    assert (budget.value.text, budget.u.text, budget.dof.text) == ("-1.86", "0.050", "69")
    first, second = budget.lines
    assert (first.u.value, first.scale, first.contribution.text, first.distribution) == (30, 1e-3, "0.030", "normal")
    assert (first.dof.value, first.type, second.dof.value, second.type) == (9, "A", math.inf, "B")
    assert (second.estimate, second.unit, second.u, second.half_width.text) == ("23.1", "K", None, "0.1")
    assert (second.sensitivity.value, second.scale, second.contribution) == (-700, 1e-3, None)
    assert (second.distribution, second.place.line) == ("rectangular", 6)


def test_a_blank_form_and_a_series_hold_no_budget(tmp_path):
    assert budgets(tmp_path, {"Budget": form()}) == ()
    assert budgets(tmp_path, "lab,quantity,value,u\nA,lead,1,2\n") == ()


def test_a_budget_is_not_read_as_a_series(tmp_path):
    assert read(tmp_path, "lab,quantity,value,u,distribution\nA,Bridge,1,2,normal\n").rows == ()


def test_one_table_may_hold_several_budgets(tmp_path):
    content = "# Simulated data\nlab;measurand;source;u\nA;10V;Noise;0,30\n;;Total;0,30\na.;1k;Noise;0\nB;10V;Noise;2\n"
    found = budgets(tmp_path, content)
    assert [(b.lab, b.unit, b.u and b.u.text) for b in found] == [
        ("A", "µV", "0.30"),
        ("A", "mΩ", None),
        ("B", "µV", None),
    ]
    assert all(budget.simulated for budget in found)


@pytest.mark.parametrize(
    ("cells", "microvolts", "warned"),
    [
        ("50,nV,,", 0.05, False),
        ("50 nV,,1,", 0.05, False),
        ("50,nV,0.001,0.05", 0.05, False),
        ("50,nV,0.5,0.025", 0.025, False),
        ("50,nV,0.001,", 0.05, True),
        ("20,mK,40 nV/K,", 0.0008, False),
        ("2,ppm,10 V,", 20, False),
        ("2,K,0.1,", 0.2, False),
        ("2,K,,", 2, True),
    ],
)
def test_units_of_a_line_bring_its_contribution_to_the_measurands_unit(tmp_path, cells, microvolts, warned):
    (budget,) = budgets(tmp_path, f"quantity,u,unit,sensitivity,contribution\nX,{cells}\n")
    (line,) = budget.lines
    assert line.u.value * line.sensitivity.value * line.scale == pytest.approx(microvolts)
    assert bool(budget.warnings) == warned


def test_an_expanded_uncertainty_is_divided_by_its_coverage_factor(tmp_path):
    (budget,) = budgets(tmp_path, "quantity,U,half-width,distribution,k\nX,0.30,,,2\nY,,0.9,normal,3\n")
    assert [line.u.text for line in budget.lines] == ["0.15", "0.3"]


def test_rows_that_are_left_out_are_named(tmp_path):
    (budget,) = budgets(
        tmp_path, "quantity,u,distribution\nNoise,1,\nTotal type A,1,\nLeakage,,normal\nTotal drift,2,\n"
    )
    assert [line.quantity for line in budget.lines] == ["Noise", "Total drift"]
    assert [warning.place.line for warning in budget.warnings] == [3, 4]


def test_every_wrong_line_is_located(tmp_path):
    lines = [
        "A,x,,,,",
        "B,-1,,,,",
        "C,,1,,,",
        "D,1,,,0.5,",
        "E,1,,,,C",
        ",1,,,,",
        "F,1/3,,,,",
        "Total,x,,,,",
        "G,1,,,,",
    ]
    with pytest.raises(InputError) as caught:
        budgets(tmp_path, "\n".join(["quantity,u,half-width,distribution,dof,type", *lines]))
    assert [problem.place.line for problem in caught.value.problems] == list(range(2, 10))


def test_a_budget_that_lacks_a_column_is_an_error(tmp_path):
    with pytest.raises(InputError, match="column of the budget is missing"):
        budgets(tmp_path, "what,u,distribution,sensitivity\nX,1,normal,1\n")
