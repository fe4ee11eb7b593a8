"""What counts as a change, and which changes need a reason."""

import openpyxl
import pytest

import reportgen
from reportgen.checks.corrections import reasons
from reportgen.checks.series import sort_rows
from reportgen.history import store
from reportgen.history.row_changes import row_changes
from reportgen.history.state import Entry
from reportgen.intake.records import Number
from tests.helpers import DATA, DEFINITION, edit, run, write_comparison
from tests.releases.helper import REASON, append, build, diff, release, released, words

WITH_D = DEFINITION.replace("measurands:", "  - {id: D, name: Laboratory D}\nmeasurands:")


def asked(folder):
    return [problem.message for problem in reasons(sort_rows(reportgen.analyse(folder)))]


def test_with_no_release_diff_says_so(tmp_path):
    assert "has no release yet" in diff(write_comparison(tmp_path / "demo-k1"))


def test_an_unknown_label_gets_the_nearest(tmp_path):
    result = run("diff", released(tmp_path), "draft_a")
    assert result.exit_code == 2
    assert "Did you mean 'draft-a'?" in result.stderr


def test_the_same_data_in_another_file_order_and_format_are_no_change(tmp_path):
    folder = released(tmp_path)
    book = openpyxl.Workbook()
    for row in (["Laboratory", "Result", "u"], ["C", 9.9, 0.2], ["B", 10.3, 0.2], ["A", 10.1, 0.1]):
        book.active.append(row)
    book.save(folder / "data/all.xlsx")
    (folder / "data/lead.csv").unlink()
    edit(folder / "comparison.yaml", "lead.csv", "all.xlsx")
    assert "Nothing has changed" in diff(folder)


def test_diff_shows_inputs_method_exclusions_results_and_verdicts(tmp_path):
    folder = released(tmp_path)
    files = {"data/lead.csv": DATA.replace("9.90", "9.00"), "text/introduction.md": "New words."}
    write_comparison(folder, DEFINITION.replace("Laboratory C", "Institute C"), files)
    append(folder, "    reference: {method: mean, exclude: {C: Sample damaged}}\n")
    shown, page = diff(folder), words(tmp_path / "out/demo-k1-diff/since-draft-a.html")
    # The mean of 10.10 and 10.30 has u = 0.10. For C, D = -1.20 and U = 2 (0.04 + 0.01)^0.5 = 0.447.
    for expected in (
        "Confidential",
        "9.90 9.00",
        "Method weighted mean arithmetic mean",
        "Exclusion of C not excluded Sample damaged",
        "10.20 mg/kg, u = 0.10 mg/kg",
        "C −0.20 0.37 −0.55 yes −1.20 0.45 −2.68 no",
        "The verdict has changed for C.",
        "participants / C / name Laboratory C Institute C",
        "text/introduction.md – New words.",
    ):
        assert expected in shown
        assert expected in page
    build(folder, "summary")
    assert words(tmp_path / "out/demo-k1-diff/since-draft-a.html") == page


def test_old_numbers_are_the_stored_ones(tmp_path):
    folder = released(tmp_path)
    kept = folder / "releases/draft-a"
    edit(kept / "results.json", '"weighted-mean", "value": 10.', '"weighted-mean", "value": 77.')
    assert "changed after its release" in run("diff", folder, "--out", tmp_path / "out").stderr
    store.write_manifest(kept, "demo-k1", "draft-a", simulated=False, previous=None)
    assert "Reference value 77.100" in diff(folder)


def test_two_releases_are_compared_whatever_the_present_files_are(tmp_path):
    folder = released(tmp_path)
    budget = "lab,quantity,u,sensitivity\nB,Weighing,0.12,1\nB,Dilution,0.16,1\n"
    write_comparison(folder, DEFINITION + "    budgets: [data/budget.csv]\n", {"data/budget.csv": budget})
    release(folder, "draft-b")
    edit(folder / "data/budget.csv", "0.16", "0.17")
    later = diff(folder)
    assert "B Budget: Dilution u 0.16 0.17" in later
    assert "Confidential" not in later
    (folder / "data/lead.csv").write_text("broken", encoding="utf-8")
    assert "B Budget: Weighing u – 0.12" in diff(folder, "draft-a", "draft-b")


def test_readings_are_matched_by_date_and_then_by_value():
    def readings(*rows):
        return [Entry("series", "A", {"standard": "S1", "date": day, "value": Number(x, str(x))}) for day, x in rows]

    old = readings(("1 May", 1.0), ("2 May", 2.0), ("3 May", 3.0), ("4 May", 4.0))
    new = readings(("4 May", 4.0), ("13 May", 3.0), ("2 May", 2.5))
    found = {(change.old.cells["date"], change.columns, bool(change.new)) for change in row_changes(old, new)}
    assert found == {("1 May", (), False), ("2 May", ("value",), True), ("3 May", ("date",), True)}


@pytest.mark.parametrize(
    ("old", "new", "done"),
    [("10.30", "10.31", "changed"), ("30,0.20", "30,0.25", "changed"), ("B,10.30,0.20\n", "", "withdrawn")],
)
def test_a_changed_value_or_uncertainty_and_a_withdrawal_need_a_reason(tmp_path, old, new, done):
    folder = released(tmp_path)
    edit(folder / "data/lead.csv", old, new)
    assert asked(folder) == [f"What B reported for lead was {done} after draft-a, with no reason given."]
    append(folder, REASON)
    if done == "withdrawn":
        assert asked(folder) == []
        edit(folder / "comparison.yaml", "    unit:", "    participants: [A, C]\n    unit:")
    assert asked(folder) == []


@pytest.mark.parametrize(
    ("definition", "data"),
    [
        (WITH_D, DATA + "D,10.0,0.3\n"),
        (DEFINITION, "lab,value,U,k\nA,10.1,0.2,2\nB,10.3,0.4,2\nC,9.9,0.4,2\n"),
        (DEFINITION.replace("id: B,", "id: B2, aliases: [B],"), DATA),
        (DEFINITION.replace("id: lead", "id: pb"), DATA),
        (DEFINITION.replace("mg/kg", "µg/kg"), "lab,value,u\nA,10100,100\nB,10300,200\nC,9900,200\n"),
    ],
    ids=["late result", "expanded uncertainty", "renamed laboratory", "renamed measurand", "other unit"],
)
def test_what_changes_no_reported_value_needs_no_reason(tmp_path, definition, data):
    assert asked(write_comparison(released(tmp_path), definition, {"data/lead.csv": data})) == []


def test_a_late_result_is_bound_by_the_first_release_that_shows_it(tmp_path):
    folder = write_comparison(released(tmp_path), WITH_D, {"data/lead.csv": DATA + "D,10.0,0.3\n"})
    release(folder, "draft-a2")
    edit(folder / "data/lead.csv", "D,10.0", "D,10.1")
    assert asked(folder) == ["What D reported for lead was changed after draft-a2, with no reason given."]


def test_a_reason_for_nothing_is_pointed_out(tmp_path):
    folder = released(tmp_path)
    append(folder, REASON)
    assert asked(folder) == ["Nothing that this correction names has changed since draft-a."]


def test_a_rehearsal_binds_nobody_and_is_marked(tmp_path):
    folder = write_comparison(tmp_path / "demo-k1", files={"data/lead.csv": "Simulated data\n" + DATA})
    release(folder, "draft-a-rehearsal")
    write_comparison(folder, files={"data/lead.csv": DATA.replace("10.30", "10.35")})
    assert asked(folder) == []
    assert "Changes since" not in words(build(folder, "draft-a"))
    assert "Simulated data" in diff(folder)
    assert "Simulated data" in words(tmp_path / "out/demo-k1-diff/since-draft-a-rehearsal.html")
