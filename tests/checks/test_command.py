import pytest

from reportgen.checks.folder import check_folder
from reportgen.evaluation.simulate import simulate
from reportgen.resources import COMPARISONS
from tests.forms.helper import fill, new, opened
from tests.helpers import DEFINITION, run, write_comparison


@pytest.mark.parametrize("name", sorted(path.parent.name for path in COMPARISONS.glob("*/comparison.yaml")))
def test_the_bundled_comparisons_raise_no_alarm(name):
    result = run("check", name)
    assert (result.exit_code, result.stdout) == (0, "Nothing found: no errors and no warnings.\n")


@pytest.mark.parametrize("scheme", ["results", "star", "circulation", "bilateral"])
def test_simulated_data_raise_no_alarm(tmp_path, scheme):
    folder = new(tmp_path, scheme)
    for seed in range(10):
        simulate(folder, seed)
        findings = check_folder(folder)
        assert findings.errors + findings.warnings == ()


def test_errors_of_reading_are_listed_by_participant(tmp_path):
    write_comparison(tmp_path, files={"data/lead.csv": "lab,value,u\nC,9.9,0\nA,,0.1\nB,ten,0.2\n"})
    result = run("check", tmp_path)
    lines = result.stdout.splitlines()
    assert (result.exit_code, lines[0:9:3]) == (1, ["A", "B", "C"])
    places = ["line 3, column 'value'", "line 4, column 'value'", "line 2, column 'u'"]
    assert [line.split(": ")[:2] for line in lines[1:9:3]] == [["  error", f"data/lead.csv, {at}"] for at in places]
    assert lines[-1].startswith("Found 3 errors.")


def test_a_laboratory_given_twice_is_an_error(tmp_path):
    write_comparison(tmp_path, files={"data/lead.csv": "lab,value,u\nA,1,1\nB,1,1\nA,2,1\n"})
    assert "A\n  error: data/lead.csv, line 4: A is given twice" in run("check", tmp_path).stdout


def test_before_any_data_everyone_is_awaited(tmp_path):
    result = run("check", new(tmp_path, "results"))
    assert (result.exit_code, result.stdout.count("has not reported lead")) == (1, 4)


def test_a_wrong_definition_or_call_has_status_2(tmp_path):
    assert run("check", write_comparison(tmp_path, DEFINITION + "titel: x\n")).exit_code == 2
    assert run("check", "no-such-comparison").exit_code == 2


def test_an_error_in_a_returned_workbook_has_its_laboratory_sheet_and_row(tmp_path):
    folder = new(tmp_path, "results")
    book = opened(folder, "C")
    fill(book["lead budget"], [{"Standard": "small"}])
    book.save(folder / "data" / "C.xlsx")
    assert run("check", folder).stdout.startswith("C\n  error: data/C.xlsx, sheet 'lead budget', row 11, column 'Sta")
