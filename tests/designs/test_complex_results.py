"""Results with a real and an imaginary part."""

import math

import numpy as np
import pytest
from GTC import exp, set_correlation, ucomplex, ureal
from pytest import approx
from scipy.stats import chi2

from tests.designs.helper import PLANE, column, comparison, evaluated, table

ROWS = np.array([line.split(",")[1:] for line in PLANE.splitlines()[1:]], float)
PARTS = ("real", "imaginary", "u_real", "u_imaginary", "r")


def in_the_plane(parent, data=PLANE, **keys):
    return evaluated(comparison(parent, data, unit="1", complex=True, **keys))


def numbers(transfer=0):
    return [
        ucomplex(complex(x, y), (a**2 + transfer**2, r * a * b, r * a * b, b**2 + transfer**2))
        for x, y, a, b, r in ROWS.tolist()
    ]


def covariance(z):
    return np.reshape(z.v, (2, 2))


def weighted_mean(values):
    weights = [np.linalg.inv(covariance(z)) for z in values]
    mean = 0
    for z, weight in zip(values, weights, strict=True):
        (a, b), (c, d) = np.linalg.solve(sum(weights), weight).tolist()
        mean = mean + a * z.real + b * z.imag + 1j * (c * z.real + d * z.imag)
    return mean


def five(value, V):
    return [value.real, value.imag, *np.sqrt(np.diag(V)), V[0, 1] / math.sqrt(V[0, 0] * V[1, 1])]


def assert_deviation(found, value, V, probability=0.95):
    d = np.array([value.real, value.imag])
    U = abs(value) * math.sqrt(chi2.ppf(probability, 2) / (d @ np.linalg.solve(V, d)))
    assert [found[f"{part}_D"] for part in PARTS] == approx(five(value, V), abs=1e-9)
    assert (found["D"], found["U_D"]) == approx((abs(value), U), rel=1e-4)


def assert_agrees(found, values, mean, probability=0.95):
    assert [found["reference"][part] for part in PARTS] == approx(five(mean.x, covariance(mean)), abs=1e-9)
    for lab, z in zip("PAB", values, strict=True):
        assert_deviation(found["participants"][lab], (z - mean).x, covariance(z - mean), probability)


def test_the_worked_example_is_reproduced(tmp_path):
    found = in_the_plane(tmp_path)
    assert (found["reference"]["real"], found["reference"]["imaginary"]) == approx((0.104615, 0.198230), abs=5e-7)
    assert found["reference"]["value"] == approx(math.hypot(0.104615, 0.198230), abs=1e-6)
    assert column(found, "D") == approx([0.004943, 0.010335, 0.015178], abs=5e-7)
    assert column(found, "U_D") == approx([0.006992, 0.007838, 0.015038], abs=1e-6)
    assert found["consistency"]["dof"] == 4


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({}, 3),
        ({"transfer": 0.003}, 3),
        ({"reference": {"exclude": {"B": "Worn connector"}}}, 2),
        ({"coverage": {"probability": 0.99}}, 3),
    ],
)
def test_the_weighted_mean_and_its_deviations_agree_with_gtc(tmp_path, keys, count):
    values, probability = numbers(keys.get("transfer", 0)), 0.99 if "coverage" in keys else 0.95
    assert_agrees(in_the_plane(tmp_path, **keys), values, weighted_mean(values[:count]), probability)


def test_a_plain_mean_can_propagate_the_stated_covariances(tmp_path):
    values = numbers()
    found = in_the_plane(tmp_path, reference={"method": "mean", "uncertainty": "propagated"})
    assert_agrees(found, values, sum(values) / 3)


def test_a_plain_mean_has_the_sample_covariance(tmp_path):
    found, values = in_the_plane(tmp_path, reference={"method": "mean"}), numbers()
    mean, V = sum(values).x / 3, np.cov(ROWS[:, :2].T) / 3
    assert [found["reference"][part] for part in PARTS] == approx(five(mean, V))
    assert_deviation(found["participants"]["A"], values[1].x - mean, covariance(values[1]) / 3 + V)


def test_phases_on_both_sides_of_the_wrap_lie_close_together(tmp_path):
    rows = [("P", 0.500, 179.2, 0.004, 0.6, 0), ("A", 0.503, -179.5, 0.005, 0.9, 0.4), ("B", 0.496, 540.3, 0.003, 1, 0)]
    values = []
    for _, size, angle, u_size, u_angle, r in rows:
        magnitude = ureal(size, u_size, independent=False)
        phase = ureal(math.radians(angle), math.radians(u_angle), independent=False)
        set_correlation(r, magnitude, phase)
        values.append(magnitude * exp(1j * phase))
    found = in_the_plane(tmp_path, table("lab,magnitude,phase,u_magnitude,u_phase,r", rows))
    assert_agrees(found, values, weighted_mean(values))
    assert max(column(found, "En")) < 1
