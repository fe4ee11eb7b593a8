"""What must hold for any data."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import reportgen
from reportgen.analysis import METHODS, Coverage, Options, Result, evaluate
from reportgen.analysis.correlation import from_components, from_matrix
from reportgen.evaluation.supported_uncertainty import support
from tests.model import drawn as draw


@pytest.mark.parametrize("seed", range(40))
def test_with_two_laboratories_each_verdict_is_that_of_the_pair(seed):
    chance = np.random.default_rng([3, seed])
    two = [Result(lab, chance.normal(0, 2), chance.uniform(0.1, 2), chance.choice([2, 9, math.inf])) for lab in "AB"]
    covariance = from_matrix(two, "AB", [[1, r := chance.choice([0, -0.4, 0.5])], [r, 1]])
    method = chance.choice(["weighted-mean", "gls", "cutoff-weighted-mean"])
    options = Options(coverage=Coverage(probability=0.95), leave_one_out=method != "cutoff-weighted-mean" and seed % 2)
    found = evaluate(two, method, options, covariance)
    assert [abs(item.En) for item in found.degrees.values()] == approx(
        [abs(found.pairs.D[0, 1]) / found.pairs.U[0, 1]] * 2
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_laboratory_rerun_with_its_smallest_supported_uncertainty_just_agrees(tmp_path, seed):
    chance = np.random.default_rng([4, seed])
    rows = [[lab, chance.normal(0, 1) + 9 * (lab == "A"), chance.uniform(0.4, 1.5)] for lab in draw.LABS]
    drawn = draw.Drawn("results", "lab,value,u", rows, own=dict.fromkeys(draw.LABS))
    method = chance.choice(["weighted-mean", "gls", "mean", "cutoff-weighted-mean", "mandel-paule", "reml"])
    drawn.settings["reference"] = {"method": str(method), "leave_one_out": True, "tau_in_doe": False}
    if seed % 2:
        drawn.settings["correlation"] = {"components": [{"name": "S", "u": 0.3, "labs": ["A", "B", "C"]}]}
    elif method in ("weighted-mean", "gls"):  # for these, E_n is the same whether the result is left out or not
        drawn.settings["reference"]["leave_one_out"] = False
    rows[1][2] = support(reportgen.analyse(drawn.write(tmp_path, "first", [])).measurands["m"], "A", None).smallest
    rerun = reportgen.analyse(drawn.write(tmp_path, "again", [])).to_dict()["measurands"]["m"]
    assert rerun["participants"]["A"]["En"] == approx(1)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "given"])
def test_an_excluded_result_moves_no_one_else(method):
    chance = np.random.default_rng(5)
    results = [Result(lab, chance.normal(0, 1), chance.uniform(0.5, 1.5), 12) for lab in "ABCDE"]
    outsider, options = Result("X", 3.0, 0.6, included=False), Options(coverage=Coverage(probability=0.95))

    def evaluated(every):
        shared = {"S": {item.lab: 0.3 for item in every if item.lab in "ABX"}} if METHODS[method].correlation else {}
        return evaluate(every, method, options, from_components(every, shared))

    alone = evaluated(results)
    for other in (outsider, replace(outsider, value=-4e3, u=50)):
        found = evaluated([*results, other])
        assert (found.reference.value, found.reference.u) == approx((alone.reference.value, alone.reference.u))
        assert all(
            approx((d.D, d.U)) == (found.degrees[lab].D, found.degrees[lab].U) for lab, d in alone.degrees.items()
        )


@pytest.mark.parametrize("seed", range(12))
def test_an_excluded_result_moves_no_one_across_a_link(tmp_path, seed):
    def linked(parent, shift):
        chance = np.random.default_rng([6, seed])
        earlier, later = draw.results(chance), draw.SCHEMES[seed % 3](chance)
        later.settings["reference"] = {"exclude": {"C": "Damaged"}}
        columns = later.header.split(",")
        for number, row in enumerate(dict(zip(columns, row, strict=True)) for row in later.rows):
            row["value"] += shift * (row["lab"] == "C" and row.get("phase") != "pilot")
            later.rows[number] = row.values()
        earlier.write(parent, "a", [])
        folder = later.write(parent, "b", [{"to": "a", "method": "gls", "keep_earlier": ["D"]}])
        found = reportgen.analyse(folder).to_dict()["measurands"]["m"]["links"]["a"]
        return found["offset"], found["u"]

    assert linked(tmp_path / "moved", 30) == approx(linked(tmp_path / "plain", 0))


FIVE = [Result(lab, x, u) for lab, x, u in zip("ABCDE", [0, 2.5, -1, 4, 1], [1, 1.2, 0.8, 1.5, 1], strict=True)]
SHARED = from_components(FIVE, {"fit": {"B": 0.9, "C": 0.6, "D": 1.1, "E": 0.3}})
X, ONES = np.array([item.value for item in FIVE]), np.ones(5)


def generalised(tau):
    """The mean, its variance and χ²."""
    inverse = np.linalg.inv(SHARED + tau**2 * np.eye(5))
    mean = ONES @ inverse @ X / inverse.sum()
    return mean, 1 / inverse.sum(), (X - mean) @ inverse @ (X - mean)


def test_dersimonian_and_laird_equate_the_generalised_chi_squared_to_its_expectation():
    inverse = np.linalg.inv(SHARED)
    tau = math.sqrt(
        (generalised(0)[2] - 4) / np.trace(inverse - np.outer(inverse @ ONES, inverse @ ONES) / inverse.sum())
    )
    found = evaluate(FIVE, "dersimonian-laird", covariance=SHARED).reference
    assert (found.tau, found.value) == approx((tau, generalised(tau)[0]))


def test_the_hierarchical_gaussian_model_of_correlated_results_is_that_of_a_direct_integral():
    def moments(tau):
        mean, variance, chi2 = generalised(tau)
        density = math.sqrt(variance / np.linalg.det(SHARED + tau**2 * np.eye(5))) * math.exp(-chi2 / 2)
        return density / (1 + (tau / (1.4826 * 1.5)) ** 2) * np.array([1, mean, variance + mean**2, tau])

    mass, *sums = integrate.quad_vec(moments, 0, np.inf)[0]
    mean, square, tau = np.array(sums) / mass
    found = evaluate(FIVE, "hierarchical-bayes", covariance=SHARED).reference
    assert (found.value, found.u, found.tau) == approx((mean, math.sqrt(square - mean**2), tau), rel=2e-3)
