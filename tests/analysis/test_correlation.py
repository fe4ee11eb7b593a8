"""Declared correlation: building the matrix, carrying it through, and refusing it."""

import math

import numpy as np
import pytest
from pytest import approx

from reportgen.analysis import METHODS, AnalysisError, Given, Options, evaluate
from reportgen.analysis.correlation import from_components, from_matrix
from reportgen.analysis.least_squares import solve
from tests.analysis.samples import ESTIMATORS, PCB, PCB_U, PCB_VALUES, each, results

FOUR = results([0, 1, 3, 2], [1, 2, 2, 1.5], excluded="D")


def test_components_and_coefficients_give_the_same_matrix():
    expected = [[1, 0, -0.5, 0], [0, 4, 0, 0], [-0.5, 0, 4, 0], [0, 0, 0, 2.25]]
    assert from_components(FOUR, {"drift": {"C": 1, "A": -0.5}}).tolist() == expected
    assert from_matrix(FOUR, ["C", "A"], [[1, -0.25], [-0.25, 1]]).tolist() == expected


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: from_components(FOUR, {"x": {"A": 0.8}, "y": {"A": 0.8}}), "of A come to 1.131, more than"),
        (lambda: from_components(FOUR, {"x": {"Z": 0.1}}), "'x' names Z"),
        (lambda: from_matrix(FOUR, "ABC", [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]), "positive semi-definite"),
        (lambda: from_matrix(FOUR, "AB", [[1, 1.2], [1.2, 1]]), "A with B lies outside"),
        (lambda: from_matrix(FOUR, "AB", [[1, 0.2], [0.3, 1]]), "mirror image"),
        (lambda: from_matrix(FOUR, "AB", [[2, 0], [0, 1]]), "diagonal"),
        (lambda: from_matrix(FOUR, "AB", [[1, 0], [1]]), "2 rows of 2 numbers"),
        (lambda: from_matrix(FOUR, "AA", [[1, 0], [0, 1]]), "twice"),
        (lambda: evaluate(FOUR, covariance=np.eye(4)), "variance of B"),
        (lambda: evaluate(FOUR, "gls", covariance=from_matrix(FOUR, "BC", np.ones((2, 2)))), "fully correlated"),
        (lambda: solve(np.ones((3, 2)), np.ones(3), np.eye(3)), "do not determine"),
    ],
)
def test_an_impossible_declaration_is_refused(build, message):
    with pytest.raises(AnalysisError, match=message):
        build()


@pytest.mark.parametrize("method", ESTIMATORS)
def test_a_component_common_to_all_widens_the_reference_alone_or_the_method_says_it_cannot(method):
    own = results(PCB_VALUES, [1.2] * 6, excluded="A")
    total = results(PCB_VALUES, [math.hypot(1.2, 2)] * 6, excluded="A")
    covariance = from_components(total, {"common": dict.fromkeys("ABCDEF", 2.0)})
    if not METHODS[method].correlation:
        with pytest.raises(AnalysisError, match="cannot honour the declared correlation"):
            evaluate(total, method, covariance=covariance)
        return
    plain, shared = evaluate(own, method), evaluate(total, method, covariance=covariance)
    tolerance = 0.04 if METHODS[method].random else 1e-9
    assert shared.reference.value == approx(plain.reference.value)
    assert shared.reference.u == approx(math.hypot(plain.reference.u, 2), rel=tolerance)
    assert each(shared, "U") == approx(each(plain, "U"), rel=tolerance)
    assert shared.pairs.U.ravel() == approx(plain.pairs.U.ravel())
    assert shared.consistency.chi2 == approx(plain.consistency.chi2)


def test_gls_gives_the_textbook_mean_and_degrees():
    covariance = from_components(FOUR, {"x": {"A": 0.5, "B": 1, "D": 1}})
    row = np.linalg.inv(covariance[:3, :3]).sum(axis=0)
    weights, variance = row / row.sum(), 1 / row.sum()
    evaluation = evaluate(FOUR, "gls", covariance=covariance)
    assert evaluation.reference.value == approx(weights @ [0, 1, 3])
    outsider = 2.25 + variance - 2 * covariance[3, :3] @ weights
    assert np.square(each(evaluation, "u")) == approx([1 - variance, 4 - variance, 4 - variance, outsider])


def test_mandel_paule_brings_the_generalised_chi_squared_to_its_degrees_of_freedom():
    covariance = from_components(PCB, {"x": {"A": 0.6, "B": 0.5, "D": 0.2}})
    reference = evaluate(PCB, "mandel-paule", covariance=covariance).reference
    residuals = np.array(PCB_VALUES) - reference.value
    assert residuals @ np.linalg.solve(covariance + reference.tau**2 * np.eye(6), residuals) == approx(5)


def test_a_negative_weight_is_noted():
    reference = evaluate(FOUR[:2], "gls", covariance=from_matrix(FOUR[:2], "AB", [[1, 0.9], [0.9, 1]])).reference
    assert reference.value < 0
    assert "B a negative weight" in reference.notes[0]


def test_what_a_laboratory_shares_with_the_reference_laboratory_cancels():
    covariance = from_components(PCB, {"x": {"A": 0.6, "B": 0.6}})
    degree = evaluate(PCB, "given", Options(given=Given(lab="A")), covariance).degrees["B"]
    assert degree.u**2 == approx(PCB_U[0] ** 2 + PCB_U[1] ** 2 - 2 * 0.36)


def test_fully_correlated_results_still_have_a_median_but_no_consistency_test():
    same = results([0, 1, 2], [1, 1, 1])
    evaluation = evaluate(same, "median", covariance=np.ones((3, 3)))
    assert (evaluation.reference.u, evaluation.consistency) == (approx(1, rel=0.03), None)


def test_the_solver_joins_two_loops_as_the_normal_equations_do():
    design = np.array([[1.0, 0], [1, 0], [0, 1], [0, 1], [1, -1]])
    y, covariance = np.array([1.0, 1.2, 5, 5.5, -4.4]), np.diag([1.0, 2, 1, 3, 0.5]) + 0.3
    inverse = np.linalg.inv(covariance)
    expected = np.linalg.inv(design.T @ inverse @ design)
    solution = solve(design, y, covariance)
    assert solution.estimates == approx(expected @ design.T @ inverse @ y)
    assert solution.covariance == approx(expected)
    residuals = y - design @ solution.estimates
    assert (solution.chi2, solution.dof) == (approx(residuals @ inverse @ residuals), 3)
