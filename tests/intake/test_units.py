from decimal import Decimal

import pytest

from reportgen.intake.units import factor

MILLIONTHS = [
    "10⁻⁶",
    "10^-6",
    "10^(-6)",
    "10-6",
    "×10⁻⁶",
    "1e-6",
    "1E-06",
    "ppm",
    "PPM",
    "uF/F",
    "μF/F",
    "parts in 10⁶",
]


@pytest.mark.parametrize("unit", MILLIONTHS)
def test_spellings_of_a_millionth_agree(unit):
    assert factor(unit, "µF/F") == factor("10⁻⁶", unit) == 1


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("nV", "µV", "0.001"),
        ("hPa", "Pa", "100"),
        ("mbar", "hPa", "1"),
        ("%", "ppm", "10000"),
        ("nF/F", "10⁻⁶", "0.001"),
        ("aF/pF", "µF/F", "1"),
        ("µg/g", "mg/kg", "1"),
        ("mg kg⁻¹", "ppm", "1"),
        ("10⁻⁹ V", "µV", "0.001"),
        ("mΩ", "Mohm", "1e-9"),
        ("cm²", "m^2", "1e-4"),
        ("degC", "°C", "1"),
        ("% RH", "%", "1"),
        ("furlong", "furlong", "1"),
    ],
)
def test_units_convert_by_exact_powers_of_ten(source, target, expected):
    assert factor(source, target) == Decimal(expected)


@pytest.mark.parametrize(
    ("source", "target"),
    [("°C", "K"), ("mK", "°C"), ("mg/kg", "µF/F"), ("µV", "ppm"), ("mg/L", "ppm"), ("pF", "µF/F"), ("ppt", "ppm")],
)
def test_different_quantities_do_not_convert(source, target):
    assert factor(source, target) is None
    assert factor(target, source) is None
