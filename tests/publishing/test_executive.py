import csv

import pytest

from reportgen.analysis.capability import smallest_supported
from tests.helpers import DEFINITION, copy_bundled, run, write_comparison

# Against the given value 10 with u = 0.04, u(D) is 0.05 for everyone and U is 0.10.
GIVEN = DEFINITION + "    reference: {method: given, value: 10, u: 0.04}\n"
DATA = "lab,value,u\nA,10.05,0.03\nB,9.74,0.03\nC,10.26,0.03\n"


def executive(tmp_path, capabilities=None, definition=GIVEN, name="cmc.csv", data=DATA):
    files = {"data/lead.csv": data} | ({name: capabilities} if capabilities else {})
    folder = write_comparison(
        tmp_path / "in", definition + f"capabilities: {name}\n" * (capabilities is not None), files
    )
    return run("build", folder, "--out", tmp_path, "--only", "executive", "--format", "html")


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return {row[0]: row[1:] for row in list(csv.reader(file))[1:]}


def test_the_enlarged_uncertainty_just_covers_the_deviation():
    # u² = 0.03² + (0.26² − 0.10²)/4 = 0.0009 + 0.0144
    u = smallest_supported(0.03, D=-0.26, U=0.10, k=2)
    assert u**2 == pytest.approx(0.0153)
    assert 2 * (u**2 + 0.04**2) ** 0.5 == pytest.approx(0.26)
    assert smallest_supported(0.03, D=0.10, U=0.10, k=2) == 0.03


def test_capabilities_are_converted_and_set_against_the_smallest_supported_uncertainty(tmp_path):
    result = executive(tmp_path, "lab,U/(µg/kg),k\nA,60,2\nB,200,2\nC,450,3\n", name="data/cmc.csv")
    assert result.exit_code == 0
    assert "cmc.csv" not in result.stderr
    assert table(tmp_path / "demo-k1/tables/capabilities-lead.csv") == {
        "A": ["0.05", "0.10", "0.060", "0.060", "0.060", "supported"],
        "B": ["-0.26", "0.10", "0.060", "0.25", "0.200", "not supported"],
        "C": ["0.26", "0.10", "0.060", "0.25", "0.30", "supported"],
    }


def test_rounding_never_contradicts_the_finding(tmp_path):
    executive(tmp_path, "lab,U,k\nB,0.248,2\n")  # 2 × √0.0153 = 0.24739
    assert table(tmp_path / "demo-k1/tables/capabilities-lead.csv")["B"][3:] == ["0.247", "0.248", "supported"]


def test_it_works_without_capabilities_and_is_confidential(tmp_path):
    assert executive(tmp_path).exit_code == 0
    assert table(tmp_path / "demo-k1/tables/capabilities-lead.csv")["C"] == ["0.26", "0.10", "0.060", "0.25"]
    assert "Confidential" in (tmp_path / "demo-k1/executive.html").read_text(encoding="utf-8")


def test_every_fault_in_the_table_is_reported_with_its_line(tmp_path):
    result = executive(tmp_path, "lab,measurand,u\nZ,lead,1\nA,led,1\nB,lead,1\nB,lead,2\n")
    assert result.exit_code == 2
    said = " ".join(result.stderr.split())
    for expected in ("line 2, column 'lab': 'Z' is not", "line 3, column 'measurand'", "line 5: B has two"):
        assert expected in said


@pytest.mark.parametrize(("name", "expected"), [("cmc.csv", "does not exist"), ("../cmc.csv", "not inside")])
def test_a_missing_or_outside_file_is_refused(tmp_path, name, expected):
    result = executive(tmp_path, "", name=name)
    assert result.exit_code == 2
    assert expected in result.stderr


def test_a_linked_comparison_is_judged_by_its_linked_degrees_of_equivalence(tmp_path):
    folder = copy_bundled("euromet-em-k4", tmp_path)
    run("build", folder, "--out", tmp_path / "out", "--only", "executive", "--only", "summary", "--format", "tex")
    tables = tmp_path / "out/euromet-em-k4/tables"
    found, linked = table(tables / "capabilities-10pF.csv"), table(tables / "doe-10pF-to-ccem-k4.csv")
    assert len(linked) == 10
    assert all(found[lab][:2] == row[:2] for lab, row in linked.items())
    assert found["NPL"][-1] == "not tested: earlier result stands"
