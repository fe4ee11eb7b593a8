import re
from pathlib import Path

import pytest

import reportgen
from tests.helpers import copy_bundled, edit, run, write_comparison
from tests.verification.helper import published

MANUAL = Path(__file__).parents[2] / "docs" / "verification.md"


@pytest.fixture(scope="module")
def everything():
    return run("verify", "--all", "--verbose")


def test_every_bundled_comparison_passes(everything):
    assert (everything.exit_code, everything.stderr) == (0, "")


def test_the_manual_has_the_current_counts(everything):
    counted = [line.split() for line in everything.stdout.splitlines() if re.fullmatch(r"\S+( +\d+){7}", line)]
    rows = re.findall(r"^\| `?([\w-]+)`? ((?:\| \d+ ){7})\|", MANUAL.read_text(encoding="utf-8"), re.MULTILINE)
    assert counted
    assert [[name, *re.findall(r"\d+", numbers)] for name, numbers in rows] == counted


def test_all_but_two_printed_cells_of_the_capacitance_matrix_are_equal(everything):
    cells = [line for line in everything.stdout.splitlines() if "(Table 4)" in line]
    unequal = [re.search(r"\w+ against \w+", line)[0] for line in cells if ": equal: " not in line]
    assert (len(cells), unequal) == (399, ["MSL against GUM", "MSL against IEN"])


def test_a_changed_input_fails(tmp_path):
    folder = copy_bundled("ccem-k8", tmp_path)
    edit(folder / "data" / "1000V-10V.csv", "0.37,0.18,94", "0.37,0.20,94")
    result = run("verify", folder)
    assert result.exit_code == 1
    assert result.stdout.count(": different: ") == 1
    assert "published/degrees-of-equivalence.csv, line 4, column 'U'" in result.stdout
    assert "U (1000V-10V, LCIE): printed 0.34, recomputed 0.38" in result.stdout


def test_a_changed_input_of_the_earlier_comparison_fails_the_later_one(tmp_path):
    edit(copy_bundled("ccem-k8", tmp_path) / "data" / "100V-10V.csv", "IEN,,,0.00", "IEN,,,0.05")
    result = run("verify", copy_bundled("ccem-k8-1", tmp_path))
    assert result.exit_code == 1
    assert "D (100V-10V, CEM, linked to ccem-k8): printed 0.20" in result.stdout


def test_a_declared_misprint_passes_and_is_shown_with_its_reason(tmp_path):
    result = run("verify", published(tmp_path, "lab,D,source,misprint\nB,-0.20,Table 2,The graph has +0.20.\n"))
    assert result.exit_code == 0
    assert "misprint: published/table.csv, line 2, column 'D' (Table 2)" in result.stdout
    assert "printed -0.20, recomputed 0.2000" in result.stdout
    assert "The graph has +0.20." in result.stdout


@pytest.mark.parametrize("printed", ["0.20", "0.203"])
def test_a_misprint_declared_for_a_number_that_agrees_is_stale(tmp_path, printed):
    result = run("verify", published(tmp_path, f"lab,D,misprint\nB,{printed},Wrong sign\n"))
    assert result.exit_code == 1
    assert "stale: published/table.csv, line 2" in result.stdout


def test_numbers_that_agree_are_listed_only_on_request(tmp_path):
    folder = published(tmp_path, "lab,D\nB,0.20\n")
    assert "printed 0.20" not in run("verify", folder).stdout
    assert "printed 0.20" in run("verify", folder, "--verbose").stdout


def test_a_comparison_without_published_numbers_says_so_and_passes(tmp_path):
    result = run("verify", write_comparison(tmp_path))
    assert result.exit_code == 0
    assert "nothing to verify" in result.stdout


def test_published_numbers_do_not_feed_the_analysis(tmp_path):
    plain = reportgen.analyse(write_comparison(tmp_path / "plain")).to_dict()
    assert reportgen.analyse(published(tmp_path / "audited", "lab,value,D\nB,5,5\n")).to_dict() == plain


def test_one_bad_comparison_does_not_stop_the_others(tmp_path, monkeypatch):
    published(tmp_path / "comparisons" / "bad", "lab,D\nZ,0.20\n")
    published(tmp_path / "comparisons" / "good", "lab,D\nB,0.20\n")
    monkeypatch.chdir(tmp_path)
    result = run("verify", "--all")
    assert result.exit_code == 2
    assert result.stderr.startswith("bad: error: published/table.csv, line 2")
    assert re.search(r"^good +1 +1 +0", result.stdout, re.MULTILINE)


def test_a_damaged_release_fails(tmp_path):
    result = run("verify", write_comparison(tmp_path, files={"releases/draft-a/results.json": "{}"}))
    assert result.exit_code == 1
    assert "release draft-a: " in result.stdout
