"""The rounding bound, against calculations by hand. A printed 99 is far off, so its bound is 0.5 plus the reach."""

import math

import pytest

from reportgen.verification.records import Verdict
from reportgen.verification.verdicts import verify
from tests.helpers import DEFINITION, copy_bundled, write_comparison
from tests.verification.helper import MEAN, finding, published

GIVEN = DEFINITION + "    reference: {method: given, value: 0, u: 0}\n"
LATER = GIVEN.replace("demo-k1", "demo-k2") + "links:\n  - {to: demo-k1, method: pilot, transfer: 0.3}\n"


def reach(folder, quantity, printed=99, **options):
    return finding(folder, quantity, printed, **options).bound - 0.5


def test_the_bound_of_a_linear_result_is_the_sum_of_the_absolute_effects(tmp_path):
    # D = (2·x_A − x_B − x_C)/3, with each x good to 0.005.
    assert reach(tmp_path, "D", lab="A", definition=MEAN) == pytest.approx(4 / 3 * 0.005)


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("10.1", Verdict.EQUAL),
        ("10.100", Verdict.EQUAL),
        ("10.101", Verdict.ROUNDING),
        ("10.105", Verdict.ROUNDING),
        ("10.106", Verdict.DIFFERENT),
        ("10.095", Verdict.ROUNDING),
        ("10.094", Verdict.DIFFERENT),
    ],
)
def test_one_unit_of_the_last_digit_beyond_the_bound_is_caught(tmp_path, printed, verdict):
    # The mean is 10.100 ± 0.005, and the printed number adds 0.0005.
    assert finding(tmp_path, "reference", printed, definition=MEAN).verdict is verdict


@pytest.mark.parametrize("printed", ["10.12", "10.13"])
def test_a_tie_may_have_been_rounded_either_way(tmp_path, printed):
    data = "lab,value,u\nA,10.125,0.1\nB,10.250,0.1\nC,10.000,0.1\n"
    assert finding(tmp_path, "reference", printed, definition=MEAN, data=data).verdict is Verdict.EQUAL


def test_a_non_linear_result_has_its_true_extremes_on_each_side(tmp_path):
    data = "lab,value,u\nA,1.0,0.1\nB,1.0,0.1\nC,1.0,0.2\n"

    def u(*each):
        return sum(x**-2 for x in each) ** -0.5

    assert reach(tmp_path, "u_reference", data=data) == pytest.approx(u(0.15, 0.15, 0.25) - u(0.1, 0.1, 0.2))
    assert reach(tmp_path, "u_reference", -99, data=data) == pytest.approx(u(0.1, 0.1, 0.2) - u(0.05, 0.05, 0.15))


def test_an_expanded_uncertainty_counts_with_its_own_digits_and_counts_are_exact(tmp_path):
    data = "lab,value,U,k,visits\nA,1.0,0.7,2,4\nB,1.0,0.7,2,1\nC,1.0,0.7,2,1\n"
    found = reach(tmp_path, "u_D", lab="A", definition=GIVEN + "    transfer: 0.40\n", data=data)
    assert found == pytest.approx(math.hypot(0.75 / 2, 0.405 / 2) - math.hypot(0.7 / 2, 0.4 / 2))


def test_type_a_and_type_b_count_in_place_of_their_sum(tmp_path):
    data = "lab,value,u_a,u_b\nA,1.0,0.3,0.40\nB,1.0,0.3,0.40\nC,1.0,0.3,0.40\n"
    assert reach(tmp_path, "u_D", lab="A", definition=GIVEN, data=data) == pytest.approx(math.hypot(0.35, 0.405) - 0.5)


def test_finite_degrees_of_freedom_are_rounded_and_infinite_ones_are_not(tmp_path):
    data = "lab,value,u,dof\nA,1.0,0.1,4\nB,1.0,0.1,inf\nC,1.0,0.1,> 1000\n"
    assert reach(tmp_path, "dof_D", lab="A", definition=GIVEN, data=data) == pytest.approx(0.5)
    assert finding(tmp_path, "dof_D", 1000, lab="B", definition=GIVEN, data=data).verdict is Verdict.DIFFERENT


@pytest.mark.parametrize(
    ("pilot", "other", "expected"), [("0.00", "0.00", 1), ("0.01", "0.00", 2), ("0.01", "0", 1), ("0.00", "0", 0)]
)
def test_a_zero_by_definition_does_not_widen_the_bound(tmp_path, pilot, other, expected):
    data = f"lab,value,u\nA,{pilot},0.1\nB,{other},0.1\nC,0,0.1\n"
    assert reach(tmp_path, "reference", definition=MEAN, data=data) == pytest.approx(expected * 0.005 / 3)


def test_the_inputs_of_a_link_and_of_the_earlier_comparison_count(tmp_path):
    write_comparison(tmp_path / "demo-k1", MEAN)
    later = {"lab": "B", "link": "demo-k1", "definition": LATER, "data": "lab,value,u\nA,0.0,0.1\nB,0.4,0.1\nC,1,1\n"}
    # D = x_B − x_A + D_A, where x_A is the pilot's exact zero and D_A comes from the earlier mean.
    assert reach(tmp_path / "demo-k2", "D", **later) == pytest.approx(0.05 + 4 / 3 * 0.005)
    assert reach(tmp_path / "demo-k2", "u_offset", **later | {"lab": ""}) == pytest.approx(0.05)


def test_a_correlation_coefficient_moves_on_both_sides_of_the_diagonal(tmp_path):
    definition = DEFINITION + "    correlation: {labs: [A, B], matrix: [[1, 0.5], [0.5, 1]]}\n"
    data = "lab,value,u\nA,1.0,1.000000000\nB,1.0,1.000000000\nC,1.0,1.000000000\n"
    (found,) = verify(published(tmp_path, "lab,other,U\nA,B,99\n", definition, data)).findings
    assert found.bound - 0.5 == pytest.approx(2 * math.sqrt(2 - 2 * 0.45) - 2)


def test_the_lines_of_a_budget_count_in_the_unit_of_the_printed_total(tmp_path):
    files = {"budget.csv": "lab,quantity,u\nA,Weighing,0.3\nA,Blank,0.40\n"}
    write_comparison(tmp_path, files=files)
    found = finding(tmp_path, "u_budget", "600 µg/kg", lab="A", definition=DEFINITION + "    budgets: [budget.csv]\n")
    assert (found.recomputed, found.bound) == pytest.approx((500, 0.5 + math.hypot(350, 405) - 500))


def test_a_copy_of_an_input_is_counted_apart_and_has_no_allowance(tmp_path):
    assert finding(tmp_path, "value", "10.30", lab="B").verdict is Verdict.GIVEN
    assert finding(tmp_path, "value", "10.302", lab="B").verdict is Verdict.DIFFERENT


def test_a_bilateral_difference_rests_on_both_values_and_a_supplied_value_is_given(tmp_path):
    folder = copy_bundled("bipm-em-k11b-nml-2004", tmp_path)
    table = "measurand,standard,difference,value\n10V,BIPM8,-1.80,-36.00\n"
    (folder / "published" / "results.csv").write_text(table, encoding="utf-8")
    difference, value = verify(folder).findings
    assert (difference.verdict, value.verdict) == (Verdict.DIFFERENT, Verdict.GIVEN)
    assert (difference.recomputed, difference.bound) == pytest.approx((-36.00 + 34.22, 3 * 0.005))
