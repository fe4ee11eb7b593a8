import math

import pytest

from reportgen.analysis.budget import Component, recompute, standard_uncertainty
from reportgen.analysis.records import AnalysisError

# JCGM 100:2008, H.1, Table H.1: an end gauge of 50 mm. Lengths in nm, temperatures in °C.
LENGTH, EXPANSION, TEMPERATURE = 50e6, 11.5e-6, -0.1
END_GAUGE = [
    Component("Standard", 25, dof=18),
    Component("Difference", 9.7, dof=25.6),
    Component("Expansion coefficient", half_width=2e-6, distribution="rectangular", sensitivity=0),
    Component("Temperature", 0.41, sensitivity=0),
    Component("Δα", half_width=1e-6, distribution="rectangular", sensitivity=-LENGTH * TEMPERATURE, dof=50),
    Component("Δθ", half_width=0.05, distribution="rectangular", sensitivity=-LENGTH * EXPANSION, dof=2),
]


def test_the_end_gauge_of_the_gum_is_reproduced():
    budget = recompute(END_GAUGE)
    assert [round(line.contribution, 1) for line in budget.contributions] == [25, 9.7, 0, 0, 2.9, 16.6]
    assert round(budget.u) == 32
    assert budget.dof == pytest.approx(16.7, abs=0.1)
    assert sum(line.share for line in budget.contributions) == pytest.approx(1)


@pytest.mark.parametrize(("distribution", "square"), [("rectangular", 3), ("triangular", 6), ("arcsine", 2)])
def test_a_half_width_is_divided_according_to_its_distribution(distribution, square):
    assert standard_uncertainty(Component("x", None, 2, distribution)) == pytest.approx(2 / math.sqrt(square))


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_welch_satterthwaite_holds_at_any_scale(scale):
    budget = recompute([Component("a", 3 * scale, dof=4, type="A"), Component("b", 4 * scale, type="B")])
    assert budget.u / scale == pytest.approx(5)
    assert budget.dof == pytest.approx(4 * 5**4 / 3**4)


def test_degrees_of_freedom_are_infinite_if_no_contribution_has_finite_ones():
    assert recompute([Component("a", 1), Component("b", 0, dof=3)]).dof == math.inf
    assert (recompute([Component("a", 0)]).u, recompute([]).dof) == (0, math.inf)


@pytest.mark.parametrize("wrong", [Component("x", None, 1, "normal"), Component("x", -1), Component("x", 1, dof=0.5)])
def test_an_unusable_component_is_named(wrong):
    with pytest.raises(AnalysisError, match="'x' needs"):
        recompute([wrong])
