"""Every method on awkward input, and under shifts, scales and new orders."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from reportgen.analysis import METHODS, AnalysisError, Coverage, Options, Result, evaluate
from tests.analysis.samples import ESTIMATORS, PCB, each, results

pytestmark = pytest.mark.filterwarnings("error")
every_method = pytest.mark.parametrize("method", ESTIMATORS)
seeded = settings(derandomize=True, deadline=None, max_examples=10, database=None)
QUICK = Options(draws=500, coverage=Coverage(probability=0.95))


@st.composite
def comparisons(draw):
    count = draw(st.integers(4, 7))
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    u = 10 ** generator.uniform(-1, 1, count)
    values = generator.normal(0, np.hypot(u, draw(st.sampled_from([0, 2]))))
    values[1] = values[0] + u[0]  # so that a consistent subset exists
    dofs = draw(st.lists(st.sampled_from([math.inf, 3, 40]), min_size=count, max_size=count))
    return results(values, u, dofs, excluded=draw(st.sampled_from(["", "C"])))


def assert_follows(method, inputs, shift, scale, tolerance):
    """Moving the input moves the output likewise, to `tolerance` in units of the original input."""
    plain = evaluate(inputs, method, QUICK)
    moved = evaluate([replace(r, value=shift + scale * r.value, u=scale * r.u) for r in inputs], method, QUICK)
    close = {"rel": tolerance, "abs": tolerance}
    assert (moved.reference.value - shift) / scale == approx(plain.reference.value, **close)
    assert moved.reference.u / scale == approx(plain.reference.u, **close)
    assert (moved.reference.tau or 0) / scale == approx(plain.reference.tau or 0, **close)
    assert moved.consistency.chi2 == approx(plain.consistency.chi2, **close)
    for field in ("D", "u", "U"):
        assert np.divide(each(moved, field), scale) == approx(each(plain, field), **close)
    assert approx(plain.pairs.U, **close) == moved.pairs.U / scale


@every_method
@seeded
@given(comparisons(), st.floats(-1e3, 1e3), st.floats(-40, 40))
def test_shifting_and_scaling_the_input_does_the_same_to_the_output(method, inputs, shift, exponent):
    assert_follows(method, inputs, shift * 10**exponent, 10**exponent, 1e-7)


@every_method
@seeded
@given(comparisons(), st.randoms(use_true_random=False))
def test_the_order_of_the_input_changes_only_the_order_of_the_output(method, inputs, random):
    order = random.sample(range(len(inputs)), len(inputs))
    plain, shuffled = evaluate(inputs, method, QUICK), evaluate([inputs[i] for i in order], method, QUICK)
    assert (shuffled.reference, shuffled.degrees) == (plain.reference, plain.degrees)
    assert list(shuffled.degrees) == list(shuffled.pairs.labs) == [inputs[i].lab for i in order]
    assert np.array_equal(shuffled.pairs.U, plain.pairs.U[np.ix_(order, order)])


@every_method
@pytest.mark.parametrize(("shift", "scale", "tolerance"), [(1e6, 1e-6, 2e-4), (0, 1e-15, 1e-9)])
def test_large_offsets_and_tiny_values_keep_their_digits(method, shift, scale, tolerance):
    """The first is 1 000 000.000 012 ± 0.000 003, whose values a double holds only to 10⁻⁴ of the last digit."""
    assert_follows(method, results([12, 15, 4, 25, 11], [3, 2, 4, 3.5, 5]), shift, scale, tolerance)


@every_method
def test_two_laboratories_are_evaluated_or_refused_with_the_reason(method):
    pair = results([1.0, 2.0], [0.5, 0.5])
    if METHODS[method].minimum > 2:
        with pytest.raises(AnalysisError, match="needs at least 3 included results, and there are 2"):
            evaluate(pair, method)
        return
    evaluation = evaluate(pair, method)
    assert each(evaluation, "D") == approx([-0.5, 0.5])
    assert approx(evaluation.degrees["B"].U, rel=0.05) == evaluation.degrees["A"].U
    assert 0.35 < evaluation.reference.u < 0.71


@every_method
@pytest.mark.parametrize("u", [[0.1] * 4, [0.1, 0.2, 0.3, 0.7]])
def test_equal_values_are_their_own_reference(method, u):
    evaluation = evaluate(results([0.3] * 4, u, [5, 5, math.inf, 50]), method, QUICK)
    assert evaluation.reference.value == approx(0.3, abs=1e-12)
    assert (evaluation.consistency.chi2, evaluation.consistency.p) == (0, 1)
    assert all(each(evaluation, "equivalent"))
    assert np.isfinite([evaluation.reference.u, *each(evaluation, "U")]).all()


@every_method
@pytest.mark.parametrize("spread", [0.1, 2])
def test_one_dominant_weight_leaves_everything_finite(method, spread):
    evaluation = evaluate(results(np.array([0, 1, -1, 2.5]) * spread + 5, [1e-9, 1, 1.5, 2], [9] * 4), method, QUICK)
    assert 5 - spread < evaluation.reference.value < 5 + 2.5 * spread
    assert np.isfinite([evaluation.reference.u, *each(evaluation, "U"), *evaluation.pairs.U.ravel()]).all()


@pytest.mark.parametrize("method", ["weighted-mean", "gls", "mandel-paule", "reml", "largest-consistent-subset"])
def test_a_dominant_laboratory_keeps_its_en(method):
    """u² − u²(x_R) is 10⁻¹⁸ of either term here. With two results each E_n is that of the pair."""
    assert each(evaluate(results([5.0, 5.5], [1e-9, 1]), method), "En") == approx([-0.25, 0.25])


@pytest.mark.parametrize(
    ("inputs", "method", "options", "message"),
    [
        ([], "mean", Options(), "no results"),
        (PCB, "weighted mean", Options(), "Did you mean 'weighted-mean'"),
        (PCB[:1], "mean", Options(), "at least 2 included results, and there is 1"),
        (results([1], [1], excluded="A"), "weighted-mean", Options(), "there are none"),
        (PCB[:2], "mean", Options(leave_one_out=True), "Leave-one-out fails without"),
        ([*PCB, PCB[0]], "mean", Options(), "A has 2 results"),
        ([Result("A", math.nan, -1, 0)], "mean", Options(), "value of A.*uncertainty of A.*freedom of A"),
        (results([1, 2], [0, 1]), "weighted-mean", Options(), "uncertainty of A is zero"),
        (PCB, "given", Options(), "needs a value"),
        (PCB, "median", Options(draws=3), "at least 100 draws"),
        (PCB, "median", Options(seed=-1), "seed"),
        (PCB, "mean", Options(coverage=Coverage(probability=95)), "between 0 and 1"),
    ],
)
def test_what_cannot_be_evaluated_is_refused_in_words(inputs, method, options, message):
    with pytest.raises(AnalysisError, match=message):
        evaluate(inputs, method, options)


def test_a_draft_needs_none_of_the_slow_imports():
    code = """
import sys
from reportgen.analysis import Result, advice, sensitivity
inputs = [Result(str(i), i, 1, 9) for i in range(6)]
advice.advise(inputs), sensitivity.sensitivity(inputs)
print([name for name in ("scipy.stats", "scipy.optimize", "pandas") if name in sys.modules])
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"
