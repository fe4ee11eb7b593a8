"""Values from publications and peers. Those of metafor come from version 3.8.1 at a tolerance of 1e-12."""

import csv
from pathlib import Path

import pytest
from pytest import approx

from reportgen.analysis import Coverage, Options, Result, evaluate
from reportgen.analysis.correlation import from_components
from tests.analysis.samples import CERIUM, PCB, each


@pytest.mark.parametrize(
    ("method", "value", "u", "tau"),
    [
        ("weighted-mean", 33.2995662, 0.1839267, None),
        ("gls", 33.2995662, 0.1839267, None),
        ("mandel-paule", 33.5853409, 0.6275640, 1.4051849),
        ("reml", 33.5889775, 0.6513670, 1.4676960),
    ],
)
def test_pcb_28_agrees_with_metafor(method, value, u, tau):
    evaluation = evaluate(PCB, method)
    reference = evaluation.reference
    assert (reference.value, reference.u, reference.tau) == approx((value, u, tau), abs=1e-7)
    assert evaluation.consistency.chi2 == approx(68.2154, abs=1e-4)


@pytest.mark.parametrize(
    ("method", "value", "u", "tau"),
    [
        ("weighted-mean", 33.2995662, 0.2097216, None),
        ("gls", 33.2520618, 0.1933062, None),
        ("reml", 33.6035726, 0.6694946, 1.4692966),
    ],
)
def test_pcb_28_with_an_invented_correlation_agrees_with_metafor(method, value, u, tau):
    covariance = from_components(PCB, {"calibrant": {"A": 0.6, "B": 0.5, "D": 0.2}})
    evaluation = evaluate(PCB, method, covariance=covariance)
    reference = evaluation.reference
    assert (reference.value, reference.u, reference.tau) == approx((value, u, tau), abs=2e-6)
    assert evaluation.consistency.chi2 == approx(72.7801455)


def test_pcb_28_by_dersimonian_laird_agrees_with_metafor_and_the_manual():
    reference = evaluate(PCB, "dersimonian-laird").reference
    assert (reference.value, reference.tau) == approx((33.6004326, 1.7114154), abs=1e-7)
    assert reference.u == approx(0.77, abs=0.03)
    assert sum(1 / (result.u**2 + reference.tau**2) for result in PCB) ** -0.5 == approx(0.7449979)


def test_pcb_28_by_hierarchical_bayes_agrees_with_the_manual():
    reference = evaluate(PCB, "hierarchical-bayes").reference
    assert (reference.value, reference.u) == approx((33.61, 0.79), abs=0.005)


def test_pcb_28_by_linear_pool_agrees_with_the_consensus_builder():
    evaluation = evaluate(PCB, "linear-pool")
    assert (evaluation.reference.value, evaluation.reference.u) == approx((33.64, 1.50), abs=0.005)
    assert each(evaluation, "U") == approx([3.40, 2.93, 3.14, 2.64, 2.68, 2.67], rel=0.03)


def test_cerium_139_gives_the_published_power_moderated_mean():
    evaluation = evaluate(CERIUM, "power-moderated-mean")
    assert (evaluation.reference.value, evaluation.reference.u) == approx((132.77, 0.14), abs=0.005)
    for lab, printed, digit in (
        ("NMIJ", (-0.03, 0.65), 0.01),
        ("LNE-LNHB", (-0.03, 0.98), 0.01),
        ("NMISA", (1, 1.4), 0.1),
    ):
        degree = evaluation.degrees[lab]
        assert printed == approx((degree.D, degree.U), abs=digit / 2)


@pytest.mark.parametrize(
    ("comparison", "ratio", "method", "excluded", "value", "u", "dof"),
    [
        ("CCEM-K8", "1000", "mean", {"NPL", "CEM", "NPLI"}, -0.0475, 0.0618, 11),
        ("EUROMET.EM-K8", "1000", "mean", {"INETI", "UME"}, -0.0965, 0.1026, 16),
        ("CCEM-K8", "100", "mean", {"NPL", "NPLI"}, -0.0500, 0.0830, 12),
        ("EUROMET.EM-K8", "100", "weighted-mean", {"UME", "SMU", "EIM"}, -0.0357, 0.0397, 110),
    ],
)
def test_k8_gives_the_printed_degrees_of_equivalence(comparison, ratio, method, excluded, value, u, dof):
    """The table is from the summary of results in the BIPM key comparison database, printed to 0.01."""
    with Path(__file__).with_name("ccem_k8_printed.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if (row["comparison"], row["ratio"]) == (comparison, ratio)]
    inputs = [
        Result(r["lab"], float(r["value"]), float(r["u"]), float(r["dof"]), r["lab"] not in excluded) for r in rows
    ]
    evaluation = evaluate(inputs, method, Options(coverage=Coverage(probability=0.95, dof="two-terms")))
    assert (evaluation.reference.value, evaluation.reference.u) == approx((value, u), abs=5e-5)
    assert evaluation.reference.dof == approx(dof, abs=0.5)
    assert each(evaluation, "D") == approx([float(row["D"]) for row in rows], abs=0.0101)
    assert each(evaluation, "U") == approx([float(row["U"]) for row in rows], abs=0.015)
