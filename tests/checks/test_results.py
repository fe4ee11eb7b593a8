import pytest

from tests.checks.helper import results_warnings, said
from tests.forms.helper import fill, opened
from tests.helpers import DEFINITION, run, write_comparison

GOOD = ["10.10,0.10", "10.30,0.20", "9.90,0.20"]
OTHERS = "B,All,0.20,,,,,\nC,All,0.20,,,,,\n"
A = "A,Noise,0.060,,,,,9\nA,Scale,,0.277,rectangular,0.5,,\n"  # 0.060 and 0.080 give 0.100, with ν = 69.


def test_who_has_not_reported_is_named_but_not_for_an_optional_measurand(tmp_path):
    optional = "  - {id: zinc, name: Zinc, unit: mg/kg, optional: true, series: data/zinc*}\n"
    (found,) = results_warnings(tmp_path, GOOD[:2], more=optional)
    assert (found.lab, found.message) == ("C", "C has not reported lead.")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("10200,200", "divided by 1000 "),
        ("10200,0.2", "divided by 1000 "),
        ("0.0102,0.0002", "multiplied by 1000 "),
        ("10200000,200000", "divided by 10⁶"),
        ("0.0000102,0.0000002", "multiplied by 10⁶"),
        ("-10.2,0.2", "opposite sign"),
        ("10.2,200", "1000 times larger"),
    ],
)
def test_a_clear_slip_is_caught(tmp_path, row, words):
    (found,) = results_warnings(tmp_path, [GOOD[0], row, GOOD[2]])
    assert (found.lab, found.place.line) == ("B", 3)
    assert words in found.message


@pytest.mark.parametrize(
    "rows",
    [
        [GOOD[0], "14,0.2", GOOD[2]],
        [GOOD[0], "-3,0.2", GOOD[2]],
        [GOOD[0], "40,12", GOOD[2]],
        ["0.01,0.1", "3,0.1", "-0.02,0.1"],
        ["0.4,0.1", "-0.4,0.1", "0.4,0.1"],
    ],
)
def test_a_mere_outlier_is_not_called_a_slip(tmp_path, rows):
    assert results_warnings(tmp_path, rows) == []


def test_a_budget_is_missed_once_another_has_come(tmp_path):
    assert [found.lab for found in results_warnings(tmp_path, GOOD, A)] == ["B", "C"]


def test_a_budget_is_missed_if_the_protocol_asks_for_one(tmp_path):
    assert results_warnings(tmp_path, GOOD) == []
    assert len(results_warnings(tmp_path, GOOD, more="reporting: {budget: [noise]}\n")) == 3


def test_a_budget_is_missed_in_a_returned_workbook(tmp_path):
    files = {"data/lead.csv": "lab,value,u\nA,10.1,0.1\nC,9.9,0.2\n"}
    folder = write_comparison(tmp_path, DEFINITION.replace("lead.csv", "*"), files)
    book = opened(folder, "B")
    fill(book["lead"], [{"Value": 10.3, "Combined": 0.2}])
    book.save(folder / "data" / "B.xlsx")
    assert run("check", folder).stdout.splitlines()[:3] == [
        "B",
        "  warning: data/B.xlsx: B has given no uncertainty budget for lead. One is needed.",
        "",
    ]


@pytest.mark.parametrize("total", ["0.10,,,,,69", "0.100,,,,,60", "0.1,,,,,", "0.11,,,,,"])
def test_a_rounded_total_passes(tmp_path, total):
    assert results_warnings(tmp_path, GOOD, f"{A}A,Total,{total}\n{OTHERS}") == []


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (A + "A,Total,0.14,,,,,\n", "0.14 mg/kg, but its components give 0.100 mg/kg"),
        (A + "A,Total,0.08,,,,,\n", "0.08 mg/kg, but its components give 0.100 mg/kg"),
        (A + "A,Total,0.10,,,,,9\n", "9 effective degrees of freedom, but its components give 69"),
        (A.replace("0.5,,", "0.5,0.139,"), "'Scale' is stated as 0.139 mg/kg"),
        ("A,Noise,0.060,,,,,9\n", "0.10 mg/kg, but its budget gives 0.0600 mg/kg"),
    ],
)
def test_a_total_that_its_components_do_not_give(tmp_path, lines, words):
    (found,) = results_warnings(tmp_path, GOOD, lines + OTHERS)
    assert found.lab == "A"
    assert words in said(found)
