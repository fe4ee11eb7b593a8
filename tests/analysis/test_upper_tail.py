import pytest
from scipy.special import chdtrc

from reportgen.analysis.consistency import upper_tail


@pytest.mark.parametrize("dof", [1, 2, 3, 8, 39, 199])
def test_the_chi_squared_probability_agrees_with_scipy(dof):
    for chi2 in (0, 1e-9, 0.3, dof, 3 * dof + 5, 900, 1e9):
        assert upper_tail(chi2, dof) == pytest.approx(chdtrc(dof, chi2), rel=1e-11, abs=1e-300)
