"""Degrees of equivalence against the formulas, worked by hand or by plain simulation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.analysis import METHODS, Coverage, Given, Options, evaluate
from reportgen.analysis.coverage import coverage_factor, welch_satterthwaite
from tests.analysis.samples import ESTIMATORS, PCB, PCB_DOFS, PCB_U, PCB_VALUES, each, results

THREE_AND_ONE = results([10.0, 10.5, 11.0, 14.0], [0.3, 0.4, 1.2, 0.5], excluded="D")
STUDENT = Options(coverage=Coverage(probability=0.95))


def test_the_weighted_mean_subtracts_its_variance_if_included_and_adds_it_if_not():
    variance = 1 / (1 / 0.09 + 1 / 0.16 + 1 / 1.44)
    expected = np.sqrt([0.09 - variance, 0.16 - variance, 1.44 - variance, 0.25 + variance])
    evaluation = evaluate(THREE_AND_ONE)
    assert each(evaluation, "U") == approx(2 * expected)
    assert each(evaluation, "in_reference") == [True, True, True, False]
    assert evaluation.consistency.dof == 2


def test_the_mean_takes_its_uncertainty_from_the_scatter():
    expected = np.sqrt(np.array([0.09 / 3, 0.16 / 3, 1.44 / 3, 0.25]) + 0.25 / 3)
    assert each(evaluate(THREE_AND_ONE, "mean"), "u") == approx(expected)


def test_a_given_value_is_kept_to_the_bit_and_is_independent_of_the_results():
    evaluation = evaluate(THREE_AND_ONE, "given", Options(given=Given(0.1, 0.4)))
    assert evaluation.reference.value == 0.1
    assert (evaluation.degrees["A"].D, evaluation.degrees["A"].u) == approx((9.9, 0.5))


def test_the_laboratory_that_gives_the_reference_has_no_deviation():
    evaluation = evaluate(THREE_AND_ONE, "given", Options(given=Given(lab="B"), leave_one_out=True))
    own = evaluation.degrees["B"]
    assert (own.D, own.U, own.En, own.equivalent) == (0, 0, None, True)
    assert (evaluation.degrees["A"].D, evaluation.degrees["A"].u) == approx((-0.5, 0.5))


def test_pairs_are_row_minus_column_with_students_t():
    pairs = evaluate(results([1.0, 3.0], [1.0, 1.0], [4, math.inf]), options=STUDENT).pairs
    assert pairs.D.tolist() == [[0, -2], [2, 0]]
    assert pairs.U.ravel() == approx(stats.t.ppf(0.975, 16) * math.sqrt(2) * np.array([0, 1, 1, 0]))


def test_welch_satterthwaite_squares_a_negative_term_and_stops_at_one():
    assert welch_satterthwaite([3, -1], [9, 1]) == approx(2)
    assert welch_satterthwaite([1, -0.99], [5, 5]) == 1
    assert welch_satterthwaite([0, 0], [5, 5]) == math.inf
    assert coverage_factor(Coverage(probability=0.95), math.inf) == approx(1.959964)


def test_students_t_is_taken_at_the_degrees_of_freedom_of_the_independent_errors():
    two = evaluate(results([10.0, 10.45], [0.1, 0.1], [10, 10]), options=STUDENT)
    assert each(two, "U") == approx([stats.t.ppf(0.975, 20) * 0.1 / math.sqrt(2)] * 2)
    assert each(two, "En") == approx([-1.53, 1.53], abs=0.005)
    four = evaluate(results([10.33, 10, 10, 10], [0.1] * 4, [5] * 4), options=STUDENT).degrees["A"]
    assert (four.dof, four.En) == (approx(5 * 12**2 / (9**2 + 3)), approx(1.25, abs=0.005))


def test_two_terms_must_be_asked_for_and_notes_a_coverage_factor_that_one_weight_inflates():
    two_terms, dominated = (
        Options(coverage=Coverage(probability=0.95, dof="two-terms")),
        results([0, 1, 2], [0.1, 1, 1], [30] * 3),
    )
    assert "A" in evaluate(dominated, options=two_terms).reference.notes[0]
    assert not evaluate(dominated, options=STUDENT).reference.notes
    assert not evaluate(results([0, 1, 2], [1, 1, 1], [30, 30, 30]), options=two_terms).reference.notes


def test_the_cut_off_changes_the_weights_but_not_the_uncertainties():
    evaluation = evaluate(results([0, 1, 2, 3], [1, 3, 4, 8]), "cutoff-weighted-mean")
    weights = np.array([1 / 4, 1 / 9, 1 / 16, 1 / 64]) / (1 / 4 + 1 / 9 + 1 / 16 + 1 / 64)
    variance = weights**2 @ [1, 9, 16, 64]
    assert evaluation.reference.cutoff == 2
    assert each(evaluation, "weight") == approx(weights)
    assert each(evaluation, "u") == approx(np.sqrt((1 - 2 * weights) * [1, 9, 16, 64] + variance))


def test_dark_uncertainty_is_given_both_ways_and_the_option_chooses():
    shown, hidden = (evaluate(PCB, "mandel-paule", Options(tau_in_doe=flag)) for flag in (True, False))
    variances, tau2, u2 = np.square(PCB_U), 1.4051849**2, 0.6275640**2
    weights = u2 / (variances + tau2)
    assert each(shown, "U") == approx(2 * np.sqrt(variances + tau2 - u2))
    assert each(hidden, "U") == approx(2 * np.sqrt((1 - 2 * weights) * variances + u2))
    assert (each(hidden, "U_with_tau"), each(shown, "U_without_tau")) == (each(shown, "U"), each(hidden, "U"))
    assert (shown.reference.tau_in_doe, hidden.reference.tau_in_doe) == (True, False)
    assert shown.pairs.U[0, 1] ** 2 - hidden.pairs.U[0, 1] ** 2 == approx(8 * tau2)


def test_the_power_moderated_mean_keeps_its_dark_uncertainty_out_of_the_degrees():
    power, typical = 1.5, max(np.var(PCB_VALUES, ddof=1), 6 * 0.6275640**2) ** 0.5
    g = (np.square(PCB_U) + 1.4051849**2) ** (-power / 2) * typical ** (power - 2)
    evaluation = evaluate(PCB, "power-moderated-mean")
    assert evaluation.reference.value == approx(g @ PCB_VALUES / g.sum())
    assert each(evaluation, "u") == approx(np.sqrt((1 - 2 * g / g.sum()) * np.square(PCB_U) + 1 / g.sum()))
    assert not evaluation.reference.tau_in_doe


def test_reml_takes_the_higher_of_two_maxima():
    x, u = np.array([0, 0.01, -0.01, 6]), np.array([0.05, 0.05, 0.05, 1])
    tau = np.linspace(0, 8, 8001)
    w = 1 / (u**2 + tau[:, None] ** 2)
    deviance = np.sum(w * (x - (w @ x / w.sum(1))[:, None]) ** 2 - np.log(w), axis=1) + np.log(w.sum(1))
    assert deviance[0] < deviance[1]
    assert evaluate(results(x, u), "reml").reference.tau == approx(tau[np.argmin(deviance)], abs=1e-3)


def test_the_median_of_three_like_results_has_the_variance_of_the_middle_order_statistic():
    evaluation = evaluate(results([0, 0, 0, 0], [1, 1, 1, 1], excluded="D"), "median", Options(draws=100_000))
    variance = 1 - math.sqrt(3) / math.pi
    assert evaluation.reference.u**2 == approx(variance, rel=0.015)
    # Each result's covariance with the median is 1/3.
    assert np.square(each(evaluation, "u")) == approx([1 / 3 + variance] * 3 + [1 + variance], rel=0.02)
    assert approx(1.96 * math.sqrt(1 + variance), rel=0.015) == evaluation.degrees["D"].U


def test_the_weighted_median_follows_the_weights():
    assert evaluate(results([1, 2, 3, 4], [1, 2, 2, 0.9]), "weighted-median").reference.value == approx(3)
    assert evaluate(results([1, 2, 3, 4], [0.3] * 4), "weighted-median").reference.value == approx(2.5)


def test_the_bootstrap_agrees_with_one_written_from_the_textbook_sums():
    x, u, dof = (np.array(column)[:, None] for column in (PCB_VALUES, PCB_U, PCB_DOFS))

    def fit(x, u):
        w = u**-2
        q = np.sum(w * (x - np.average(x, 0, w)) ** 2, 0)
        moment = (q - 5) / (w.sum(0) - np.sum(w**2, 0) / w.sum(0))
        return np.average(x, 0, 1 / (u**2 + np.maximum(moment, 0))), moment

    (s1, s2, s3), (mean, m) = (np.sum(u ** (-2 * r)) for r in (1, 2, 3)), fit(x, u)
    c, generator, size = s1 - s2 / s1, np.random.default_rng(7), 300_000
    expected, variance = 5 + c * m, 10 + 4 * c * m + 2 * (s2 - 2 * s3 / s1 + s2**2 / s1**2) * m**2
    q = generator.gamma(expected**2 / variance, variance / expected, size)
    drawn = generator.normal(mean, np.sqrt(np.maximum(0, (q - 5) / c) + u**2))
    deviations = drawn - fit(drawn, u * np.sqrt(dof / generator.chisquare(dof, drawn.shape)))[0]
    evaluation = evaluate(PCB, "dersimonian-laird", Options(draws=size))
    assert each(evaluation, "U") == approx(np.quantile(np.abs(deviations), 0.95, axis=1), rel=0.012)
    assert each(evaluation, "u") == approx(np.std(deviations, axis=1), rel=0.012)


def test_leaving_one_out_of_the_weighted_mean_does_not_change_en():
    plain, alone = (evaluate(THREE_AND_ONE, options=Options(leave_one_out=flag)) for flag in (False, True))
    assert each(alone, "En") == approx(each(plain, "En"))
    assert approx(10 - (10.5 / 0.16 + 11 / 1.44) / (1 / 0.16 + 1 / 1.44)) == alone.degrees["A"].D
    assert (alone.reference, each(alone, "in_reference")) == (plain.reference, [True, True, True, False])


@pytest.mark.parametrize("method", ESTIMATORS)
def test_an_excluded_result_gets_a_degree_but_does_not_touch_the_reference(method):
    evaluation = evaluate([replace(PCB[0], lab="X", value=50, included=False), *PCB], method)
    assert evaluation.reference == evaluate(PCB, method).reference
    outsider = evaluation.degrees["X"]
    assert (outsider.in_reference, outsider.weight, outsider.equivalent) == (False, None, False)
    assert "covariance" not in {term.name for term in outsider.terms}
    for degree in evaluation.degrees.values():
        assert sum(term.variance for term in degree.terms) == approx(degree.u**2)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_the_seed_is_recorded_exactly_if_it_matters(method):
    first, again, other = (evaluate(PCB, method, Options(seed=seed)) for seed in (5, 5, 6))
    random = METHODS[method].random
    assert first.degrees == again.degrees
    assert (first.degrees != other.degrees) == random
    assert (first.reference.seed, first.reference.draws) == ((5, 10_000) if random else (None, None))
    assert first.reference.value == other.reference.value
