"""A reference value for each laboratory: given by the pilot, or read from a fitted function."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

from tests.designs.helper import CYLINDERS, column, comparison, evaluated, refusal, table, warnings_of

INDIVIDUAL = {"method": "individual"}
RESPONSES = "lab,value,u,response,u_response"
ISO_6143 = [
    ("P", 4.5, 0.045, 0.1969, 0.003938),
    ("A", 18.75, 0.1875, 0.7874, 0.015748),
    ("B", 50, 0.5, 2.0228, 0.040456),
]
MIXTURES = [*ISO_6143, ("C", 30.2, 0.2, 1.236, 0.012), ("D", 41.0, 0.5, 1.671, 0.01), ("E", 10.1, 0.1, 0.428, 0.006)]


def test_each_result_is_set_against_its_own_reference_value(tmp_path):
    found = evaluated(comparison(tmp_path, CYLINDERS, reference=INDIVIDUAL, relative=True))
    assert (found["reference"]["value"], found["reference"]["u"]) == (None, None)
    assert column(found, "reference") == approx([100, 99, 101.5])
    assert column(found, "u_reference") == approx([0.4, 0.5, 0.6])
    assert column(found, "D") == approx([0.2, -0.9, 0.4])
    assert column(found, "u_D") == approx([0.5, 1.3, 1.0])
    assert column(found, "U_rel") == approx([1, 260 / 99, 200 / 101.5])
    assert found["pairs"]["P"]["A"] == approx({"D": 1.1, "U_D": 2 * math.hypot(0.5, 1.3)})


def with_pilots_table(parent, text):
    data = "lab,value,u\nP,100.2,0.3\nA,98.1,1.2\nB,101.9,0.8\n"
    return comparison(parent, data, reference=INDIVIDUAL, files={"data/pilot.csv": text})


def test_the_pilots_values_may_stand_in_a_table_of_their_own(tmp_path):
    found = evaluated(with_pilots_table(tmp_path, "lab,reference,u_reference\nB,101.5,0.6\nP,100.0,0.4\nA,99.0,0.5\n"))
    assert column(found, "D", "PAB") == approx([0.2, -0.9, 0.4])
    assert column(found, "u_D", "PAB") == approx([0.5, 1.3, 1.0])


def test_a_result_waits_for_the_pilots_value(tmp_path):
    folder = with_pilots_table(tmp_path, "lab,reference,u_reference\nP,100.0,0.4\nA,99.0,0.5\n")
    assert evaluated(folder)["pending"] == ["B"]
    assert any("B" in warning and "reference" in warning for warning in warnings_of(folder))


@pytest.mark.parametrize(
    ("titles", "value", "u"),
    [
        ("reference / g,u_reference / µg", 1e-3, 1e3),
        ("reference,u_reference (k=2)", 1, 2),
        ("reference (µg),U_reference (k = 2) / µg", 1e3, 2e3),
    ],
)
def test_the_titles_of_the_reference_columns_may_state_unit_and_k(tmp_path, titles, value, u):
    given = [("P", 100, 0.4), ("A", 99, 0.5), ("B", 101.5, 0.6)]
    rows = [(lab, f"{x * value:g}", f"{s * u:g}") for lab, x, s in given]
    found = evaluated(with_pilots_table(tmp_path, table(f"lab,{titles}", rows)))
    assert column(found, "reference") == approx([100, 99, 101.5])
    assert column(found, "u_reference") == approx([0.4, 0.5, 0.6])


def by_function(parent, rows, **reference):
    return comparison(parent, table(RESPONSES, rows), reference={"method": "reference-function", **reference})


def test_the_example_of_iso_6143_is_reproduced(tmp_path):
    found = evaluated(by_function(tmp_path, ISO_6143))
    function = found["reference"]["function"]
    assert function["coefficients"] == approx([-0.35747, 24.612], rel=3e-5)
    assert np.sqrt(np.diag(function["covariance"])) == approx([0.15716, 0.48048], rel=2e-3)
    assert found["participants"]["B"]["D"] == approx(0.5733, abs=5e-5)
    assert found["participants"]["B"]["u_D"] == approx(0.698, abs=1e-3)


def fitted(values, u, degree, count):
    """Each D, and χ², from a fit to the first `count` mixtures with the true responses as further unknowns."""
    (x, y), (u_x, u_y) = values[:, :count], u[:, :count]

    def residuals(unknowns):
        b, true = unknowns[: degree + 1], unknowns[degree + 1 :]
        return np.concatenate([(x - np.polyval(b, true)) / u_x, (y - true) / u_y])

    start = np.concatenate([np.polyfit(y, x, degree), y])
    fit = least_squares(residuals, start, jac="cs", xtol=1e-14, ftol=1e-14, gtol=1e-14)
    return values[0] - np.polyval(fit.x[: degree + 1], values[1]), 2 * fit.cost


@pytest.mark.parametrize(("degree", "exclude"), [(1, {}), (1, {"E": "Leak"}), (2, {}), (3, {"E": "Leak"})])
def test_the_uncertainty_of_a_deviation_is_propagated_through_the_fit(tmp_path, degree, exclude):
    found = evaluated(by_function(tmp_path, MIXTURES, degree=degree, exclude=exclude))
    numbers, count = np.array([row[1:] for row in MIXTURES]).T, len(MIXTURES) - len(exclude)
    values, u = numbers[::2], numbers[1::2]
    D, chi2 = fitted(values, u, degree, count)
    steps = np.diag(u.ravel()).reshape(-1, *u.shape)
    parts = np.array([(fitted(values + 0.01 * step, u, degree, count)[0] - D) / 0.01 for step in steps])
    assert column(found, "D") == approx(D, abs=1e-6)
    assert column(found, "u_D") == approx(np.linalg.norm(parts, axis=0), rel=0.01)
    assert found["pairs"]["A"]["B"]["U_D"] == approx(2 * np.linalg.norm(parts[:, 1] - parts[:, 2]), rel=0.01)
    assert (found["consistency"]["chi2"], found["consistency"]["dof"]) == approx((chi2, count - degree - 1))


def test_a_function_needs_two_more_results_than_its_degree(tmp_path):
    assert "needs 4" in refusal(by_function(tmp_path, ISO_6143, degree=2))
