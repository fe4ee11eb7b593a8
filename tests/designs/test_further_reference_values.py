"""Reference values that other committees use, and uncertainties as they write them."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from tests.designs.helper import column, comparison, evaluated, refusal, table

# Both as quoted in the manual of the NIST Consensus Builder. The second has U, and the published U of D.
RF_K25 = [
    ("KRISS", 0.8247, 0.0095),
    ("LNE", 0.8184, 0.0112),
    ("NIM", 0.8196, 0.0033),
    ("NIST", 0.8170, 0.0070),
    ("NPL", 0.8069, 0.0072),
    ("NRC", 0.8355, 0.0130),
    ("PTB", 0.8186, 0.0038),
    ("VNIIFTRI", 0.8236, 0.0058),
]
K88 = [
    ("NIM", 195.8, 2.6, 2.75),
    ("NMIJ", 196.7, 1.52, 1.77),
    ("KRISS", 197.2, 2, 2.19),
    ("PTB", 197.9, 1.9, 2.10),
    ("BAM", 198.29, 0.5, 1.03),
    ("INMETRO", 179, 4, 4.10),
    ("VNIIM", 194.2, 10, 10.04),
    ("INTI", 199, 4, 4.10),
    ("NIST", 199.43, 0.7, 1.14),
    ("NRC", 202.4, 18.6, 18.62),
]
X, U = np.array([10.0, 10.2, 9.9, 10.1, 10.05, 11.5, 9.2]), np.array([0.1, 0.15, 0.12, 0.02, 0.2, 0.15, 0.2])
SCATTERED = table("lab,value,u", zip("ABCDEFG", X, U, strict=True))


def reference_of(found):
    return found["reference"]["value"], found["reference"]["u"]


def test_a_mean_with_propagated_uncertainty_gives_ccem_rf_k25(tmp_path):
    reference = {"method": "mean", "uncertainty": "propagated", "exclude": {"NRC": "Not independent"}}
    found = evaluated(comparison(tmp_path, table("lab,value,u", RF_K25), reference=reference))
    assert reference_of(found) == approx((0.8184, 0.0028), abs=5e-5)


def test_a_median_with_an_agreed_uncertainty_gives_ccqm_k88(tmp_path):
    data = table("lab,value,U,k", [(*row[:3], 2) for row in K88])
    reference = {"method": "median", "u": 0.45, "origin": "Agreed by the working group"}
    found = evaluated(comparison(tmp_path, data, reference=reference, use={row[0]: "equivalence" for row in K88[5:]}))
    assert reference_of(found) == approx((197.2, 0.45))
    assert column(found, "U_D") == approx([row[3] for row in K88], abs=0.005)


def test_a_median_can_take_its_uncertainty_from_the_mad(tmp_path):
    found = evaluated(comparison(tmp_path, SCATTERED, reference={"method": "median", "uncertainty": "mad"}))
    u = math.sqrt(math.pi / 14) * 1.483 * 0.15
    assert reference_of(found) == approx((10.05, u), rel=5e-4)
    assert column(found, "u_D") == approx(np.hypot(U, u), rel=5e-4)


def test_algorithm_a_clips_until_it_is_stable(tmp_path):
    found = evaluated(comparison(tmp_path, SCATTERED, reference={"method": "algorithm-a"}))
    centre, s = 10.05, 1.483 * 0.15
    for _ in range(2000):
        clipped = np.clip(X, centre - 1.5 * s, centre + 1.5 * s)
        centre, s = clipped.mean(), 1.134 * clipped.std(ddof=1)
    assert reference_of(found) == approx((centre, 1.25 * s / math.sqrt(7)), rel=1e-5)
    assert column(found, "u_D") == approx(np.hypot(U, 1.25 * s / math.sqrt(7)), rel=1e-5)


@pytest.mark.parametrize("until", [{}, {"until": "chi-squared"}])
def test_the_iterated_mean_drops_the_largest_en_in_turn(tmp_path, until):
    found = evaluated(comparison(tmp_path, SCATTERED, reference={"method": "iterated-weighted-mean", **until}))
    assert [step["dropped"] for step in found["reference"]["steps"]] == ["F", "G", None]
    assert column(found, "in_reference") == [True] * 5 + [False] * 2
    variance = 1 / sum(U[:5] ** -2)
    assert reference_of(found) == approx((np.average(X[:5], weights=U[:5] ** -2), math.sqrt(variance)))
    assert column(found, "u_D") == approx(np.sqrt(U**2 + variance * np.array([-1] * 5 + [1] * 2)))


@pytest.mark.parametrize(("cutoff", "u_cut"), [("median", (0.02 + 0.1 + 0.12 + 0.15 + 0.15) / 5), (0.13, 0.13)])
def test_the_cutoff_acts_on_the_laboratorys_part_beside_transfer_and_dark_uncertainty(tmp_path, cutoff, u_cut):
    reference = {"method": "cutoff-weighted-mean", "cutoff": cutoff, "dark": "mandel-paule"}
    found = evaluated(comparison(tmp_path, SCATTERED, reference=reference, transfer=0.05))

    def weights(tau):
        return 1 / (np.maximum(U, u_cut) ** 2 + 0.05**2 + tau**2)

    tau = brentq(lambda tau: weights(tau) @ (X - np.average(X, weights=weights(tau))) ** 2 - 6, 0, 10)
    w = weights(tau) / weights(tau).sum()
    assert (found["reference"]["cutoff"], found["reference"]["tau"]) == approx((u_cut, tau))
    assert reference_of(found) == approx((w @ X, math.sqrt(w**2 @ (U**2 + 0.05**2 + tau**2))))


def gauge_block(parent, cell, **keys):
    return comparison(parent, f"lab,value,u\nA,12,{cell}\nB,20,30\n", unit="nm", **keys)


LENGTH = {"name": "Nominal length", "value": 100, "unit": "mm"}


@pytest.mark.parametrize("cell", ['"Q[25, 0.2·L]"', "Q[25; 0.2·L]", '"Q[25 nm, 0.2e-6·L]"', '"Q[0.025 µm, 0.2e-6·L]"'])
def test_q_is_a_sum_in_quadrature_at_the_measurands_length(tmp_path, cell):
    assert column(evaluated(gauge_block(tmp_path, cell, parameter=LENGTH)), "u") == approx([math.hypot(25, 20), 30])


def test_q_is_refused_without_a_length(tmp_path):
    assert "parameter" in refusal(gauge_block(tmp_path, "Q[25; 0.2·L]"))


def test_q_is_refused_where_it_mixes_its_two_forms(tmp_path):
    assert "Q[" in refusal(gauge_block(tmp_path, "Q[25 nm; 0.2·L]", parameter=LENGTH))


@pytest.mark.parametrize(
    ("titles", "cells"),
    [("pilot_value / nV,u_pilot / nV", "1500,300"), ("pilot_value (mV),u_pilot (k=2) / µV", "0.0015,0.6")],
)
def test_the_titles_of_supplied_pilots_values_may_state_unit_and_k(tmp_path, titles, cells):
    rows = [(lab, "Z", f"2030-0{month}-01", 2, 0.1, 0.2, cells) for month, lab in enumerate("PAB", 1)]
    data = table(f"lab,standard,date,value,u_a,u_b,{titles}", rows)
    found = evaluated(comparison(tmp_path, data, "circulation", unit="µV", drift="supplied"))
    (visit,) = (visit for visit in found["scheme"]["visits"] if visit["lab"] == "A")
    assert (visit["pilot_value"], visit["u_pilot"], visit["difference"]) == approx((1.5, 0.3, 0.5))
