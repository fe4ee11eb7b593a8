import pytest

from reportgen.exhibits import numbers
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import amount, symbol_header


@pytest.mark.parametrize(
    ("value", "u", "printed"),
    [
        (33.29957, 0.18393, ("33.30", "0.18")),
        (-0.0475, 0.0618, ("−0.048", "0.062")),
        (0.005 - 0.400, 0.14, ("−0.40", "0.14")),
        (-0.0004, 0.5, ("0.00", "0.50")),
        (1.23456, 0.0996, ("1.23", "0.10")),
        (7062.6, 118, ("7060", "120")),
        (1000000.000012, 3e-6, ("1 000 000.000 012 0", "0.000 003 0")),
        (1.5e-15, 2e-16, ("1.50 × 10⁻¹⁵", "2.0 × 10⁻¹⁶")),
        (-1e-20, 2e-16, ("0.0 × 10⁻¹⁶", "2.0 × 10⁻¹⁶")),
        (6.022e23, 1e19, ("6.02200 × 10²³", "1.0 × 10¹⁹")),
        (1.2e9, 3e7, ("1 200 000 000", "30 000 000")),
    ],
)
def test_a_value_is_rounded_to_the_second_digit_of_its_uncertainty(value, u, printed):
    assert tuple(text.replace(numbers.THIN, " ") for text in numbers.pair(value, u)) == printed


def test_a_normalised_error_just_above_one_does_not_look_like_one():
    assert [numbers.normalised_error(en) for en in (1.003, 0.997, -1.2, None)] == ["1.003", "1.00", "−1.20", "–"]


def test_headers_and_values_carry_their_units_as_the_si_brochure_has_them():
    assert [plain(symbol_header("D", unit)) for unit in ("1e-6", "µF/F", "µV", "1")] == [
        "D/10⁻⁶",
        "D/(µF/F)",
        "D/µV",
        "D",
    ]
    assert plain(amount("0.5", "10^-6")).replace(numbers.THIN, " ") == "0.5 × 10⁻⁶"
