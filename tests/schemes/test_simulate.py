import pytest

import reportgen
from reportgen.resources import COMPARISONS
from tests.helpers import DATA, DEFINITION, copy_bundled, edit, run, write_comparison


def contents(folder):
    return {path.name: path.read_bytes() for path in (folder / "data").iterdir()}


def test_the_bundled_star_data_are_what_simulate_makes(tmp_path):
    folder = copy_bundled("ccem-k4-2017", tmp_path)
    for path in (folder / "data").iterdir():
        path.unlink()
    assert run("simulate", folder).exit_code == 0
    assert contents(folder) == contents(COMPARISONS / "ccem-k4-2017")


def test_the_bundled_star_data_are_marked_and_consistent():
    results = reportgen.analyse("ccem-k4-2017")
    data = results.to_dict()
    assert (data["simulated"], data["note"]) == (True, "Simulated data")
    assert all(item["consistency"]["p"] > 0.05 for item in data["measurands"].values())
    assert len(data["measurands"]["10pF"]["participants"]) == 9
    assert {item.lab for item in results.measurands["10pF"].detail.standards if item.shift} == {"VNIIM"}


def test_measured_data_are_never_overwritten(tmp_path):
    result = run("simulate", write_comparison(tmp_path))
    assert result.exit_code == 2
    assert (tmp_path / "data/lead.csv").read_text() == DATA


def test_a_simulated_file_is_replaced_only_until_someone_edits_it(tmp_path):
    write_comparison(tmp_path, files={})
    run("simulate", tmp_path)
    first = contents(tmp_path)
    assert run("simulate", tmp_path, "--seed", 2).exit_code == 0
    assert contents(tmp_path) != first
    edit(tmp_path / "data/lead.csv", "lead,B,", "lead,B,1")
    edited = contents(tmp_path)
    assert run("simulate", tmp_path).exit_code == 2
    assert contents(tmp_path) == edited


@pytest.mark.parametrize("pattern", ["data/*", "data/*.csv", "data/lead-*.*", "data/**/*.csv"])
def test_simulated_files_match_the_series_pattern(tmp_path, pattern):
    write_comparison(tmp_path, DEFINITION.replace("data/lead.csv", f"'{pattern}'"), {})
    run("simulate", tmp_path)
    assert list(reportgen.analyse(tmp_path).to_frame("lead").index) == ["A", "B", "C"]
