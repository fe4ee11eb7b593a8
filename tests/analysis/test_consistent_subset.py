"""The largest consistent subset against enumeration."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.analysis import AnalysisError, evaluate
from tests.analysis.samples import each, results

METHOD = "largest-consistent-subset"


def passing_chi2(x, u):
    """The size of the largest subsets that pass, and their χ² in rising order."""
    for size in range(len(x), 1, -1):
        members = np.array(list(combinations(range(len(x)), size)))
        weights = u[members] ** -2
        means = np.average(x[members], weights=weights, axis=1, keepdims=True)
        chi2 = np.sum(weights * (x[members] - means) ** 2, axis=1)
        if passing := sorted(chi2[chi2 <= stats.chi2.ppf(0.95, size - 1)]):
            return size, passing
    return 0, []


@pytest.mark.parametrize("rounded", [False, True])
def test_the_subset_and_its_ties_are_those_of_enumeration(rounded):
    generator, ties = np.random.default_rng(3), 0
    for _ in range(300):
        u = 10 ** generator.uniform(-0.5, 0.7, generator.integers(2, 13))
        x = generator.normal(0, np.hypot(u, generator.choice([1, 3, 10])))
        if rounded:  # many equal values and uncertainties
            x, u = np.round(x), np.ceil(u)
        size, passing = passing_chi2(x, u)
        if not size:
            with pytest.raises(AnalysisError, match="No two results are consistent"):
                evaluate(results(x, u), METHOD)
            continue
        evaluation = evaluate(results(x, u), METHOD)
        kept, notes = np.array(each(evaluation, "in_reference")), evaluation.reference.notes
        assert kept.sum() == size
        assert np.sum((np.array(each(evaluation, "D")) / u)[kept] ** 2) == approx(passing[0], abs=1e-9)
        assert (len(notes) == 2) == (len(passing) > 1)
        if len(passing) > 1:
            ties += 1
            assert ("in size and in χ²" if passing[1] - passing[0] < 1e-9 else f"{passing[1]:.2f}") in notes[1]
    assert ties > 30


def test_a_dropped_result_is_treated_as_an_excluded_one():
    values, u = [0, 0.5, 1, 9], [1, 0.8, 1.2, 1]
    evaluation = evaluate(results(values, u), METHOD)
    assert each(evaluation, "U") == approx(each(evaluate(results(values, u, excluded="D")), "U"))
    assert "leaves out D" in evaluation.reference.notes[0]


def test_an_exact_tie_is_reported_and_goes_to_the_lower_mean():
    reference = evaluate(results([10.1, 10, 0.1, 0], [1] * 4), METHOD).reference
    assert reference.value == approx(0.05)
    assert "ties, in size and in χ², with the subset that leaves out C, D" in reference.notes[1]
