"""The 19th digit of a value counts."""

import pytest

from tests.helpers import DEFINITION, edit, run, write_comparison
from tests.releases.helper import audited, diff, forge, release, reseal

STEM = "429228004229873.00"
PRINTED = "429 228 004 229 873.00"


@pytest.fixture
def folder(tmp_path):
    data = f"lab,value,u\nA,{STEM}10,0.0010\nB,{STEM}20,0.0010\n"
    folder = write_comparison(tmp_path / "demo-k1", DEFINITION.replace("mg/kg", "Hz"), {"data/lead.csv": data})
    release(folder, "draft-a")
    return folder


def test_a_changed_last_digit_is_shown_and_needs_a_reason(folder):
    edit(folder / "data/lead.csv", f"{STEM}20", f"{STEM}21")
    said = diff(folder)
    assert f"{PRINTED}20 {PRINTED}21" in said
    assert "B 0.0005 0.0014 0.35 yes 0.0006 0.0014 0.39 yes" in said
    assert "What B reported for lead was changed after draft-a" in run("check", folder).stdout
    assert run("release", folder, "draft-a2").exit_code == 2


def test_a_trailing_zero_is_no_change(folder):
    edit(folder / "data/lead.csv", f"{STEM}20", f"{STEM}2")
    assert "Nothing has changed" in diff(folder)


def test_a_reference_value_is_compared_and_printed_by_its_exact_digits(folder, monkeypatch):
    for kept, last in ((folder / "releases/draft-a", "15"), (release(folder, "draft-a2"), "16")):
        forge(kept, "lead/reference/value_exact", lambda _, last=last: STEM + last)
        reseal(kept, monkeypatch, "0.2.0")
    assert f"{PRINTED}150 Hz, u = 0.00071 Hz {PRINTED}160 Hz" in diff(folder, "draft-a", "draft-a2")
    assert any("draft-a2/results.json: lead / reference / value_exact" in text for text in audited(folder))


def test_a_new_release_is_allowed_no_rounding(folder, monkeypatch):
    forge(folder / "releases/draft-a", "lead/pairs/A/B/D", lambda D: D + 0.0001)
    reseal(folder / "releases/draft-a", monkeypatch, "0.2.0")
    (problem,) = audited(folder)
    assert "lead / pairs / A / B / D was released as" in problem
