import json
import math
from pathlib import Path

import jsonschema
import pytest

import reportgen
from reportgen.definition.locate import available
from tests.helpers import DATA, DEFINITION, run, write_comparison

SCHEMA = json.loads((Path(__file__).parents[2] / "docs/results.schema.json").read_text(encoding="utf-8"))


def lead(folder, addition="", files=None, **options):
    write_comparison(folder, DEFINITION + addition, files)
    return reportgen.analyse(folder, **options).to_dict()["measurands"]["lead"]


def test_the_weighted_mean_by_hand(tmp_path):
    """Weights 100, 25, 25."""
    found = lead(tmp_path)
    assert (found["reference"]["value"], found["reference"]["u"]) == pytest.approx((10.1, 150**-0.5))
    assert found["consistency"] == pytest.approx({"chi2": 2, "dof": 2, "p": math.exp(-1), "birge": 1})
    assert found["participants"]["B"]["U_D"] == pytest.approx(2 * math.sqrt(0.04 - 1 / 150))
    assert found["pairs"]["B"]["C"] == pytest.approx({"D": 0.4, "U_D": 2 * math.sqrt(0.08)})


def test_an_excluded_result_is_independent_of_the_reference_value(tmp_path):
    declared = lead(tmp_path, "    reference: {exclude: {C: Damaged}}\n")["participants"]["C"]
    assert (declared["D"], declared["u_D"]) == pytest.approx((-0.24, math.sqrt(0.04 + 1 / 125)))
    assert (declared["in_reference"], declared["reason"]) == (False, "Damaged")
    assert lead(tmp_path, exclude=["C"])["participants"]["C"]["u_D"] == declared["u_D"]


def test_a_given_value_or_the_pilots_result_can_be_the_reference(tmp_path):
    given = lead(tmp_path, "    reference: {method: given, value: 10, u: 0.15}\n")["participants"]["B"]
    assert (given["D"], given["u_D"]) == pytest.approx((0.3, 0.25))
    pilots = lead(tmp_path, "    reference: {method: given}\n")["participants"]
    assert (pilots["B"]["D"], pilots["B"]["u_D"], pilots["A"]["En"]) == pytest.approx((0.2, math.sqrt(0.05), None))


def test_a_shared_component_cancels_in_a_pair(tmp_path):
    found = lead(tmp_path, "    correlation: {components: [{name: Calibrant, u: 0.12, labs: [B, C]}]}\n")
    assert found["pairs"]["B"]["C"]["U_D"] == pytest.approx(2 * math.sqrt(2 * (0.04 - 0.0144)))


def test_an_impossible_correlation_matrix_is_refused_with_its_line(tmp_path):
    matrix = "    correlation: {labs: [A, B, C], matrix: [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]}\n"
    with pytest.raises(reportgen.InputError, match=r"line 16: .* not positive semi-definite"):
        lead(tmp_path, matrix)


def test_a_laboratory_given_twice_and_a_stranger_are_errors_with_their_places(tmp_path):
    with pytest.raises(reportgen.InputError, match=r"lead.csv, line 5: B is given twice \(first in .* line 3\)"):
        lead(tmp_path, files={"data/lead.csv": DATA + "B,10,1\n"})
    with pytest.raises(reportgen.InputError, match=r"line 5, column 'lab': 'Z' is not a participant"):
        lead(tmp_path, files={"data/lead.csv": DATA + "Z,10,1\n"})


def test_a_misspelt_file_name_is_an_error_and_an_unread_file_a_warning(tmp_path):
    with pytest.raises(reportgen.InputError, match=r"line 15: .* Did you mean 'data/leed.csv'"):
        lead(tmp_path, files={"data/leed.csv": DATA})
    result = run(
        "build", write_comparison(tmp_path), "--out", tmp_path / "out", "--only", "summary", "--format", "html"
    )
    assert "data/leed.csv: No measurand reads this file" in result.stderr


def test_one_file_may_hold_several_measurands_but_must_say_which(tmp_path):
    second = "  - {id: tin, name: Tin, unit: µg/kg, series: [data/lead.csv]}\n"
    with pytest.raises(reportgen.InputError, match="Several measurands read this file"):
        lead(tmp_path, second)
    rows = "".join(f"{name},{lab},{value},1\n" for name, value in (("lead", 5), ("tin", 7)) for lab in "ABC")
    write_comparison(tmp_path, DEFINITION + second, {"data/lead.csv": "measurand,lab,value,u\n" + rows})
    found = reportgen.analyse(tmp_path).to_dict()["measurands"]
    assert [item["reference"]["value"] for item in found.values()] == pytest.approx([5, 7])


@pytest.mark.parametrize("name", available())
def test_results_are_strict_json_that_meets_the_published_schema(name):
    def refuse(constant):
        raise AssertionError(constant)

    jsonschema.validate(json.loads(run("analyse", name, "--json").stdout, parse_constant=refuse), SCHEMA)


def test_another_method_on_published_degrees_of_equivalence_warns():
    with pytest.warns(UserWarning, match="as if they were results"):
        reportgen.analyse("ccem-k4", method="mean")
