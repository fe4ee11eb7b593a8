import datetime

import pytest

from reportgen.checks.folder import check_folder
from tests.checks.helper import said, series_of, star_findings, star_rows
from tests.forms.helper import new
from tests.helpers import run


@pytest.fixture
def rows():
    return star_rows()


def only_warning(tmp_path, rows, **files):
    findings = star_findings(tmp_path, rows, **files)
    assert not findings.errors
    (found,) = findings.warnings
    return found.lab, found.place.line, said(found)


def test_sound_series_give_nothing(tmp_path, rows):
    findings = star_findings(tmp_path, rows)
    assert findings.errors + findings.warnings == ()


def test_conditions_at_the_limit_pass_and_beyond_it_do_not(tmp_path, rows):
    rows[24] |= {"temperature": 24, "frequency": 1591.55}
    rows[25]["temperature"] = 24.1
    assert only_warning(tmp_path, rows) == ("B", 27, "Ambient temperature is 24.1 °C.")


def test_a_fault_in_the_pilots_series_is_the_pilots_and_is_told_once(tmp_path, rows):
    for row in series_of(rows, "B", "pilot"):
        row["frequency"] = 1000
    assert only_warning(tmp_path, rows) == ("A", 34, "Frequency is 1000 Hz. There are 7 more like it: lines 35–41.")


def test_too_few_readings(tmp_path, rows):
    del rows[24:28]
    message = "There are 4 readings in the initial series of B1 for 10pF; the protocol asks for 5."
    assert only_warning(tmp_path, rows) == ("B", 26, message)


def test_a_date_outside_its_phase(tmp_path, rows):
    rows[31]["date"] = datetime.date(2030, 3, 21)
    assert only_warning(tmp_path, rows) == ("B", 33, "The date, 21 March 2030, is outside the timetable.")


def test_a_row_repeated_in_its_table_is_queried(tmp_path, rows):
    assert only_warning(tmp_path, [*rows, rows[30]]) == ("B", 98, "This repeats line 32. Both are used.")


def test_a_second_copy_of_a_file_stops_a_build(tmp_path, rows):
    (error,) = star_findings(tmp_path, rows, copy=series_of(rows, "B", "initial")).errors
    assert str(error).startswith("data/copy.csv, line 2: This reading is also in data/all.csv, line 26")
    built = run("build", tmp_path / "star", "--out", tmp_path / "out")
    assert (built.exit_code, "count twice" in built.stderr) == (2, True)


def test_a_corrected_file_beside_the_old_one_is_queried(tmp_path, rows):
    corrected = [row | {"value": row["value"] + 0.001} for row in series_of(rows, "B", "initial")]
    assert "with another value" in only_warning(tmp_path, rows, corrected=corrected)[2]


def test_values_pasted_into_another_series(tmp_path, rows):
    for row, source in zip(series_of(rows, "B", "return"), series_of(rows, "B", "initial"), strict=True):
        row["value"] = source["value"]
    assert only_warning(tmp_path, rows)[2].startswith("All values of the return series of B1")


def test_a_total_that_types_a_and_b_do_not_give(tmp_path, rows):
    rows[24]["u"] = 0.07
    assert "0.07 µF/F, but types A and B give 0.0500 µF/F" in only_warning(tmp_path, rows)[2]


@pytest.mark.parametrize(("factor", "words"), [(-1, "opposite sign"), (1000, "divided by 1000"), (1e-6, "by 10⁶")])
def test_a_laboratorys_slip_shows_against_the_pilot(tmp_path, rows, factor, words):
    for row in series_of(rows, "C", "initial", "return"):
        row["value"] *= factor
    found = star_findings(tmp_path, rows).warnings
    assert [(problem.lab, words in problem.message) for problem in found] == [("C", True)] * 2


def test_one_reading_with_the_wrong_sign(tmp_path, rows):
    rows[28]["value"] *= -1
    lab, line, message = only_warning(tmp_path, rows)
    assert (lab, line, "opposite sign" in message) == ("B", 30, True)


def test_a_step_in_transport(tmp_path, rows):
    for row in series_of(rows, "D", "return"):
        row["value"] += 0.5
    assert only_warning(tmp_path, rows)[2].startswith("D1 has stepped by 0.5")


def test_a_step_within_a_series(tmp_path, rows):
    for row in series_of(rows, "D", "pilot")[5:]:
        row["value"] += 0.2
    lab, line, message = only_warning(tmp_path, rows)
    assert (lab, line) == ("A", 87)
    assert "D1 for 10pF step by 0.20" in message or "D1 for 10pF step by 0.19" in message


def test_unusual_drift(tmp_path, rows):
    for n, row in enumerate(series_of(rows, "D", "pilot")):
        row["value"] += 0.04 * (n - 3.5)
    assert "D1 for 10pF rise by 0.28 µF/F in 14 days" in only_warning(tmp_path, rows)[2]


@pytest.mark.parametrize("declared", [False, True])
def test_a_step_in_a_circulation_is_found_unless_it_is_declared(tmp_path, declared):
    folder = new(tmp_path, "circulation")
    definition = folder / "comparison.yaml"
    straight = definition.read_text(encoding="utf-8")
    definition.write_text(straight.replace("drift: linear", "drift: {steps: [2030-04-15]}"), encoding="utf-8")
    run("simulate", folder)
    if not declared:
        definition.write_text(straight, encoding="utf-8")
    steps = [problem.lab for problem in check_folder(folder).warnings if "step by" in problem.message]
    assert set(steps) == (set() if declared else {"A"})
