"""The scheme `adjustment`, against its worked example and a dense least-squares solution in GTC's numbers."""

import datetime
import math

import numpy as np
import pytest
from GTC import get_covariance, reporting, ureal
from pytest import approx

from tests.designs.helper import PETALS, column, comparison, evaluated, refusal, table, warnings_of

START = datetime.date(2030, 1, 1)
# Laboratory, standard, day, value, type A, type B.
ROWS = [
    ("P", "S1", 0, 12, 2, 4),
    ("A", "S1", 40, 18, 3, 6),
    ("B", "S1", 90, 9, 4, 8),
    ("P", "S1", 150, 21, 2.5, 4),
    ("C", "S1", 200, 26, 3, 7),
    ("P", "S1", 260, 24, 2, 4),
    ("P", "S2", 10, -31, 2, 4),
    ("C", "S2", 70, -22, 5, 7),
    ("A", "S2", 130, -27, 2, 5),
    ("D", "S2", 190, -36, 3, 3),
    ("P", "S2", 250, -33, 2, 4),
]
LABS = "PABCD"
TRANSFER = 1.5


def dated(rows, header="u_a,u_b"):
    rows = [(lab, standard, START + datetime.timedelta(day), *rest) for lab, standard, day, *rest in rows]
    return table(f"lab,standard,date,value,{header}", rows)


def constant(standard, day):
    return [standard == "S1", standard == "S2"]


def linear(standard, day):
    return [part * power for power in (1, day / 100) for part in constant(standard, day)]


def stepped(standard, day):
    return [*linear(standard, day), standard == "S1" and day >= 120]


def curved(standard, day):
    return [*constant(standard, day), *((standard == "S1") * (day / 100) ** power for power in (1, 2))]


def solved(rows=ROWS, design=constant, excluded=(), shared=(), added=False, dof=math.inf):
    """The parameters, χ², its degrees of freedom, each row's deviation and each laboratory's.

    The laboratories in `shared` have a common error of 2.
    """
    biases, common, y = {row[0]: ureal(0, 1, dof) for row in rows}, ureal(0, 2), []
    for lab, _, _, value, u_a, u_b in rows:
        own = math.sqrt(u_b**2 - 4 * (lab in shared and not added))
        y.append(ureal(value, u_a, dof) + ureal(0, TRANSFER) + own * biases[lab] + int(lab in shared) * common)
    X = np.array([design(row[1], row[2]) for row in rows], float)
    used = [i for i, row in enumerate(rows) if row[0] not in excluded and f"{row[0]}/{row[1]}" not in excluded]
    G = np.linalg.inv([[get_covariance(y[i], y[j]) for j in used] for i in used])
    gain = np.linalg.solve(X[used].T @ G @ X[used], X[used].T @ G)
    a = [combined(line, [y[i] for i in used]) for line in gain]
    d = [value - combined(line, a) for value, line in zip(y, X, strict=True)]
    residuals, D = np.array([d[i].x for i in used]), {}
    for lab in biases:
        weights = np.array([(row[0] == lab) / (row[4] ** 2 + TRANSFER**2) for row in rows])
        D[lab] = combined(weights / weights.sum(), d)
    return a, residuals @ G @ residuals, len(used) - len(a), d, D


def combined(weights, quantities):
    return sum(float(weight) * quantity for weight, quantity in zip(weights, quantities, strict=True))


def adjusted(parent, data=None, **keys):
    return evaluated(comparison(parent, data or dated(ROWS), "adjustment", transfer=TRANSFER, **keys))


def assert_agrees(found, expected):
    _, chi2, dof, d, D = expected
    assert (found["consistency"]["chi2"], found["consistency"]["dof"]) == approx((chi2, dof))
    assert column(found, "D", LABS) == approx([D[lab].x for lab in LABS])
    assert column(found, "u_D", LABS) == approx([D[lab].u for lab in LABS])
    visits = sorted((visit["D"], visit["u_D"]) for visit in found["scheme"]["visits"])
    assert np.array(visits) == approx(np.array(sorted((item.x, item.u) for item in d)))
    pair = D["A"] - D["C"]
    assert found["pairs"]["A"]["C"] == approx({"D": pair.x, "U_D": 2 * pair.u})


def test_the_worked_example_is_reproduced(tmp_path):
    found = adjusted(tmp_path, PETALS)
    standards = found["scheme"]["standards"]
    values = [standards[name][key] for name in "12" for key in ("value", "u")]
    assert values == approx([13.4604, 3.4340, -29.4481, 3.4235], abs=5e-5)
    assert (found["consistency"]["chi2"], found["consistency"]["dof"]) == approx((2.2047, 4), abs=5e-5)
    assert column(found, "D", "PABC") == approx([-1.5062, 3.4938, -8.4604, 7.4481], abs=5e-5)
    assert column(found, "u_D", "PABC") == approx([3.0464, 5.6374, 8.3939, 8.0331], abs=5e-5)
    assert (found["reference"]["value"], found["reference"]["u"]) == (None, None)
    assert column(found, "value") == approx(column(found, "D"))


def component(**more):
    return {"correlation": {"components": [{"name": "a calibrant", "u": 2, "labs": ["A", "C"], **more}]}}


CASES = {
    "constant": ({}, {}),
    "linear": ({"drift": "linear"}, {"design": linear}),
    "step": (
        {"drift": [{"model": "linear"}, {"standard": "S1", "model": "linear", "steps": [datetime.date(2030, 5, 1)]}]},
        {"design": stepped},
    ),
    "one curved": ({"drift": [{"standard": "S1", "model": "polynomial", "degree": 2}]}, {"design": curved}),
    "laboratory excluded": ({"reference": {"exclude": {"A": "Faulty"}}}, {"excluded": ["A"]}),
    "row excluded": ({"reference": {"exclude": {"A/S2": "Dust"}}}, {"excluded": ["A/S2"]}),
    "equivalence only": ({"use": {"C/S1": "equivalence"}, "drift": "linear"}, {"excluded": ["C/S1"], "design": linear}),
    "component": (component(), {"shared": ["A", "C"]}),
    "added component": (component(added=True), {"shared": ["A", "C"], "added": True}),
}


@pytest.mark.parametrize("case", CASES)
def test_deviations_and_pairs_are_those_of_generalised_least_squares(tmp_path, case):
    keys, model = CASES[case]
    assert_agrees(adjusted(tmp_path, **keys), solved(**model))


@pytest.mark.parametrize("share", [0, 0.64])
def test_the_recurring_share_of_a_lone_u_is_type_b(tmp_path, share):
    data = dated([(*row[:4], row[5]) for row in ROWS], "u")
    parted = [(*row[:4], row[5] * math.sqrt(1 - share), row[5] * math.sqrt(share)) for row in ROWS]
    assert_agrees(adjusted(tmp_path, data, **({"recurring": share} if share else {})), solved(parted))


def test_a_drifting_standard_is_stated_for_the_mean_date_with_its_slope_for_a_year(tmp_path):
    found = adjusted(tmp_path, drift="linear")["scheme"]["standards"]["S2"]
    a = solved(design=linear)[0]
    value, slope = a[1] + 1.3 * a[3], 3.6525 * a[3]
    assert found["date"] == str(START + datetime.timedelta(130))
    assert (found["value"], found["u"]) == approx((value.x, value.u))
    assert (found["slope"], found["u_slope"]) == approx((slope.x, slope.u), rel=1e-3)


def test_stated_degrees_of_freedom_give_students_factor(tmp_path):
    # Two equal parts with 6 degrees of freedom each have 12 together.
    rows = [(*row[:5], row[4]) for row in ROWS]
    found = adjusted(tmp_path, dated([(*row, 12) for row in rows], "u_a,u_b,dof"), coverage={"probability": 0.95})
    D = solved(rows, dof=6)[-1]
    assert column(found, "U_D", LABS) == approx([reporting.k_factor(D[lab].df) * D[lab].u for lab in LABS], rel=1e-4)


def test_one_standard_measured_once_each_gives_the_weighted_mean(tmp_path):
    x, u = np.array([10.1, 10.3, 9.9]), np.array([0.1, 0.2, 0.25])
    data = table("lab,standard,value,u", zip("ABC", "SSS", x, u, strict=True))
    found = evaluated(comparison(tmp_path, data, "adjustment"))
    mean, variance = np.average(x, weights=u**-2), 1 / sum(u**-2)
    standard = found["scheme"]["standards"]["S"]
    assert (standard["value"], standard["u"] ** 2) == approx((mean, variance))
    assert column(found, "D") == approx(x - mean)
    assert column(found, "u_D") == approx(np.sqrt(u**2 - variance))


APART = "lab,standard,value,u_a,u_b\nP,S1,1,1,2\nA,S1,2,1,2\nP,S2,1,1,2\nA,S2,2,1,2\nB,S3,5,1,2\nC,S3,6,1,2\n"


def test_a_standard_that_no_laboratory_joins_to_the_rest_is_named(tmp_path):
    assert "S3" in refusal(comparison(tmp_path, APART, "adjustment"))


def test_an_unjoined_standard_waits_while_a_laboratory_has_yet_to_report(tmp_path):
    folder = comparison(tmp_path, APART, "adjustment", top={"participants": [{"id": lab} for lab in LABS]})
    assert any("S3" in warning for warning in warnings_of(folder))
    assert column(evaluated(folder), "D", "PA") == approx([-0.5, 0.5])


def test_a_link_carries_an_adjustment_to_the_earlier_reference_value(tmp_path):
    # The earlier mean is 10, so P has D = 2 there, and −1.5062 here.
    comparison(tmp_path, "lab,value,u\nP,12,4\nX,9,4\nY,9,4\n", name="earlier")
    link = {"to": "earlier", "method": "linking-laboratories", "laboratories": {"P": {"reproducibility": 1}}}
    linked = adjusted(tmp_path, PETALS, top={"links": [link]})["links"]["earlier"]
    assert column(linked, "D", "ABC") == approx(np.array([3.4938, -8.4604, 7.4481]) + 3.5062, abs=1e-4)


def test_relative_rows_are_fractions_of_their_standards_adjusted_value(tmp_path):
    sizes = {"S1": 30, "S2": 250}
    fractions = [(*row[:3], row[3] - (20 if row[1] == "S1" else -30), *row[4:]) for row in ROWS]
    rows = [
        (lab, name, day, *(round(sizes[name] * part, 9) for part in (1 + y * 1e-6, u_a * 1e-6, u_b * 1e-6)))
        for lab, name, day, y, u_a, u_b in fractions
    ]
    found = adjusted(tmp_path, dated(rows), unit="cd", relative="1e-6")
    a, *_, D = solved(fractions)
    assert column(found, "D", LABS) == approx([D[lab].x for lab in LABS], abs=1e-3)
    assert column(found, "u_D", LABS) == approx([D[lab].u for lab in LABS], rel=1e-4)
    lamp = found["scheme"]["standards"]["S2"]
    assert (lamp["value"] - 250, lamp["u"]) == approx((250e-6 * a[1].x, 250e-6 * a[1].u), rel=1e-3)
