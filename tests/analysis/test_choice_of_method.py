"""The decision tree's advice, and the methods side by side."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.analysis import Given, Options, evaluate
from reportgen.analysis.advice import advise, miao_gel_gastwirth, shapiro_wilk
from reportgen.analysis.correlation import from_components
from reportgen.analysis.sensitivity import MAIN_METHODS, sensitivity
from tests.analysis.samples import CERIUM, PCB, PCB_VALUES, results


@pytest.mark.parametrize("count", [3, 4, 5, 6, 7, 11, 12, 40, 200])
def test_shapiro_wilk_agrees_with_scipy(count):
    generator = np.random.default_rng(count)
    for values in (generator.normal(size=count), generator.exponential(size=count), np.eye(count)[0], np.arange(count)):
        ours, theirs = shapiro_wilk(values), stats.shapiro(values)
        assert (ours.statistic, ours.p) == approx((theirs.statistic, theirs.pvalue), abs=1e-6)


def test_the_symmetry_test_follows_its_formula():
    """Mean 4, median 3, mean absolute deviation from the median 11/5."""
    statistic = math.sqrt(5) / (math.sqrt(math.pi / 2) * 2.2) / math.sqrt(0.5707963)
    outcome = miao_gel_gastwirth(np.array([1.0, 2, 3, 4, 10]))
    assert (outcome.statistic, outcome.p) == approx((statistic, 2 * stats.norm.sf(statistic)))


@pytest.mark.parametrize(
    ("inputs", "method"),
    [
        (CERIUM, "dersimonian-laird"),
        (results([0, 0.01, 0.02, -0.01, -0.02, 0.03, 2], [1] * 7), "weighted-median"),
        (PCB, "hierarchical-bayes"),
        (results([-20, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 20], [1] * 9), "hierarchical-laplace"),
        (results([0, 0.1, 0.2, 0.3, 0.4, 0.5, 6, 12, 20], [1] * 9), "hierarchical-skew-student"),
    ],
)
def test_each_leaf_of_the_tree_is_reached(inputs, method):
    assert advise(inputs).method == method


def test_homogeneity_is_tested_at_ten_per_cent():
    advice = advise(results([-1.6, 0, 1.6], [1] * 3))
    assert (advice.homogeneity.p, advice.homogeneity.passed) == (approx(math.exp(-2.56)), False)


def test_tests_that_the_results_do_not_allow_are_none():
    one, two, three, equal = advise(PCB[:1]), advise(PCB[:2]), advise(PCB[:3]), advise(results([1] * 5, [1] * 5))
    assert (one.homogeneity, two.shape, two.method, three.symmetry, equal.shape, equal.symmetry) == (None,) * 6
    assert None not in (two.homogeneity, three.shape, three.method, equal.method)


def test_the_declared_method_comes_first_and_split_verdicts_are_found():
    study = sensitivity(PCB, "reml")
    assert [evaluation.reference.method for evaluation in study.evaluations] == ["reml", *MAIN_METHODS]
    verdicts = {verdict.lab: verdict for verdict in study.split_verdicts}
    assert "A" not in verdicts
    assert "weighted-mean" in verdicts["F"].not_equivalent
    assert "dersimonian-laird" in verdicts["F"].equivalent


def test_methods_that_do_not_suit_are_left_out_with_the_reason():
    few = {entry.method: entry.reason for entry in sensitivity(PCB[:2]).left_out}
    assert "fewer than 3 results" in few["median"]
    covariance = from_components(PCB, {"x": {"A": 0.2, "B": 0.2}})
    study = sensitivity(PCB, covariance=covariance)
    assert study.evaluations[1].reference.method == "gls"
    assert all("correlation" in entry.reason for entry in study.left_out)
    assert [entry.method for entry in study.left_out] == ["largest-consistent-subset"]
    assert "correlated" in advise(PCB, covariance).caveat
    apart = sensitivity(results([0, 10, 20], [1] * 3)).left_out
    assert [(entry.method, entry.reason[:6]) for entry in apart] == [("largest-consistent-subset", "No two")]


def test_influence_is_the_shift_on_leaving_a_result_out():
    influences = sensitivity(PCB, "mean").influences
    expected = (np.mean(PCB_VALUES) - np.array(PCB_VALUES)) / 5
    assert [influence.shift for influence in influences] == approx(expected)
    assert [influence.relative for influence in influences] == approx(expected / stats.sem(PCB_VALUES))
    assert influences[-1].consistency == evaluate(PCB[:-1]).consistency
    assert sensitivity(PCB, "given", Options(given=Given(33, 1))).influences == ()
