"""Input that contradicts itself is refused, or its number is explained."""

import pytest

import reportgen
from tests.helpers import DATA, DEFINITION, run, write_comparison


def test_the_laboratory_that_gives_the_reference_value_cannot_be_excluded(tmp_path):
    with pytest.raises(reportgen.InputError, match="The result of A is the reference value"):
        reportgen.analyse(write_comparison(tmp_path), method="given", exclude=["A"])


def test_a_laboratory_cannot_have_one_component_twice(tmp_path):
    component = "{name: S, u: 0.05, labs: [A, B], added: true}"
    write_comparison(tmp_path, DEFINITION + f"    correlation: {{components: [{component}, {component}]}}\n")
    with pytest.raises(reportgen.InputError, match="A has the component 'S' twice"):
        reportgen.analyse(tmp_path)


def test_a_forgotten_simulated_file_is_named_as_the_cause_of_double_results(tmp_path):
    write_comparison(tmp_path, DEFINITION.replace("data/lead.csv", "data/*"), {})
    assert run("simulate", tmp_path).exit_code == 0
    (tmp_path / "data/lead.csv").write_text(DATA)
    assert "Delete the simulated file." in run("analyse", tmp_path).stderr


def test_the_mean_of_equal_results_says_why_it_has_no_uncertainty(tmp_path):
    write_comparison(tmp_path, files={"data/lead.csv": "lab,value,u\nA,5,0.1\nB,5,0.2\nC,5,0.1\n"})
    reference = reportgen.analyse(tmp_path, method="mean").to_dict()["measurands"]["lead"]["reference"]
    assert reference["u"] == 0
    assert "all equal" in reference["notes"][0]
