"""Releases that version 0.1.0 made, with stand-ins for their documents: a correction is told from tampering."""

import pytest

from tests.helpers import edit, run
from tests.releases.helper import VERSION_0_1, audited, build, diff, forge, release, released, reseal, squeezed, words

STUDENT = "The degrees of freedom of a deviation now follow"
# D = 0.225, and U = t(0.975, 20) × 0.1/√2 = 0.1475. The old rule has ν = 2.2, and U = 0.277.
TURNED = "B 0.23 0.28 0.81 yes 0.23 0.15 1.53 no"


def old(tmp_path, name):
    return released(tmp_path, VERSION_0_1 / name)


def verified(folder, *options):
    result = run("verify", folder, *options)
    assert result.exit_code == 0, result.stdout + result.stderr
    return squeezed(result.stdout)


def test_a_release_whose_workbook_is_now_read_better_still_verifies(tmp_path):
    assert "Tables are now read as they are shown" in verified(old(tmp_path, "formats"))


def test_verify_says_what_corrections_changed_and_why(tmp_path):
    folder = old(tmp_path, "results")
    said = verified(folder)
    assert "intact. Its results differ" in said
    assert all(why in said for why in (STUDENT, "A correlation matrix now", "Values with many digits", "Angles that"))
    assert TURNED in said
    assert "The verdict has changed for A, B." in said
    assert "A − B −0.50 0.39 −1.28 no −0.50 0.86 −0.58 yes" in said
    assert "χ² = 14.1, ν = 2, p < 0.001 χ² = 6.9," in said
    assert "179.93" in said
    assert "Volume" not in said
    assert "star" not in said.partition("intact")[2]
    assert "student / participants / B / U_D was released as 0.27" in verified(folder, "--verbose")


def test_a_star_gains_degrees_of_freedom_and_loses_its_pending_pilot(tmp_path):
    folder = old(tmp_path, "star")
    for said in (verified(folder), diff(folder)):
        assert "Degrees of freedom of A ∞ " in said
        assert "Yet to report P –" in said
        assert "degrees of equivalence" not in said


def test_a_correction_in_the_earlier_comparison_reaches_the_link(tmp_path):
    folder = old(tmp_path, "chain")
    for said in (verified(folder), diff(folder)):
        assert STUDENT in said
        assert "A −0.23 0.28 −0.81 yes −0.23 0.15 −1.53 no" in said.partition("linked to old")[2]


def test_a_link_that_is_now_refused_leaves_the_rest_to_verify(tmp_path):
    folder = old(tmp_path, "link")
    said = verified(folder)
    # Through A and B the offset was (0.025 + 0.1 − 1.975)/2; through A alone it is 0 + 0.025.
    assert "offset −0.93 mg, u = 0.10 mg gls; offset 0.03 mg, u = 0.14 mg" in said
    assert "The link of lapsing from DEMO-K1 to OLD ran only through results that are left out" in said
    assert "name it under 'laboratories'" in run("diff", folder, "--out", tmp_path / "out").stderr
    edit(folder / "comparison.yaml", "method: gls", "method: gls, measurands: {m: {}, lapsing: {laboratories: [B]}}")
    assert "no longer carries a link" in words(release(folder, "draft-a2") / "documents/draft-a.html")
    assert audited(folder) == []


@pytest.mark.parametrize(
    ("name", "path", "change"),
    [
        ("results", "plain/participants/A/u_D", lambda u: 1.01 * u),
        ("results", "student/reference/value", lambda x: x + 0.001),
        ("results", "student/participants/B", lambda b: b | {"U_D": 2 * b["U_D"], "En": b["En"] / 2}),
        ("results", "matrix/participants/B/value", lambda x: x - 0.1),
        ("results", "matrix/participants/B/En", lambda _: 0.5),
        ("results", "long/reference/value", lambda x: x + 50),
        ("results", "angle/reference/method", lambda _: "mean"),
        ("results", "angle/participants/D", lambda _: {"value": 1.0}),
        ("results", "plain", lambda _: None),
        ("star", "m/pairs/A/B/U_D", lambda U: 2 * U),
        ("star", "m/participants/A/dof", lambda _: "many"),
        ("star", "m/pending", lambda _: ["P", "A"]),
        ("link", "lapsing/reference/u", lambda u: 2 * u),
        ("link", "m/links/old/method", lambda _: "pilot"),
        ("chain", "m/links/old/offset", lambda x: x + 0.1),
        ("chain", "m/participants/N/u_D", lambda u: 2 * u),
    ],
)
def test_a_resealed_edit_fails_where_no_correction_reaches(tmp_path, monkeypatch, name, path, change):
    folder = old(tmp_path, name)
    forge(folder / "releases/draft-a", path, change)
    reseal(folder / "releases/draft-a", monkeypatch)
    result = run("verify", folder)
    assert result.exit_code == 1
    assert f"results.json: {path.replace('/', ' / ')} " in result.stdout
    assert "intact" not in result.stdout.replace(str(tmp_path), "")


@pytest.mark.parametrize(
    ("path", "change"),
    [("plain/participants/A", lambda lab: {"value": lab["value"]}), ("long/participants/A/u", lambda u: 2 * u)],
)
def test_a_deleted_number_and_a_reported_uncertainty_are_never_explained(tmp_path, monkeypatch, path, change):
    folder = old(tmp_path, "results")
    forge(folder / "releases/draft-a", path, change)
    reseal(folder / "releases/draft-a", monkeypatch)
    assert run("verify", folder).exit_code == 1


@pytest.mark.parametrize("version", ["0.2.0", "0.10.0", "unknown"])
@pytest.mark.parametrize("name", ["results", "link"])
def test_only_a_later_versions_correction_explains(tmp_path, monkeypatch, name, version):
    folder = old(tmp_path, name)
    reseal(folder / "releases/draft-a", monkeypatch, version)
    assert run("verify", folder).exit_code == 1


@pytest.mark.parametrize(
    ("file", "before", "after", "expected"),
    [
        ("data/d.csv", "angle,A,179.8", "angle,A,179.7", "read for the release, in the data of angle"),
        ("comparison.yaml", "transfer: 0.3", "transfer: 0.3, decimals: 1", "'measurands / matrix / decimals'"),
        ("data/d.csv", "10.45", "ten", "Verify it with that version."),
    ],
)
def test_a_correction_does_not_explain_edited_inputs(tmp_path, monkeypatch, file, before, after, expected):
    folder = old(tmp_path, "results")
    edit(folder / "releases/draft-a/inputs/demo-k1" / file, before, after)
    reseal(folder / "releases/draft-a", monkeypatch)
    (problem,) = audited(folder)
    assert expected in problem


def test_the_next_draft_shows_the_correction_and_needs_no_reason(tmp_path):
    folder = old(tmp_path, "results")
    assert "corrections" not in run("check", folder).stdout.replace(str(tmp_path), "")
    since = diff(folder)
    page = words(release(folder, "draft-a2") / "documents/draft-a.html")
    for said in (since, page, diff(folder, "draft-a", "draft-a2")):
        assert STUDENT in said
        assert TURNED in said
    assert "Nothing has changed" in diff(folder)
    edit(folder / "data/d.csv", "10.45", "10.46")
    assert STUDENT not in diff(folder)


def test_draft_b_gives_the_reason_and_no_earlier_number(tmp_path):
    page = words(build(old(tmp_path, "results"), "draft-b"))
    assert STUDENT in page
    assert not any(earlier in page for earlier in ("0.81 yes", "14.1", "59.9", "verdict has changed"))


def test_asking_for_the_old_rule_changes_no_result(tmp_path):
    folder = old(tmp_path, "results")
    edit(folder / "comparison.yaml", "probability: 0.95", "probability: 0.95, dof: two-terms")
    said = diff(folder)
    assert STUDENT not in said
    assert "Mass:" not in said


def test_a_new_unit_or_name_is_not_taken_for_a_correction(tmp_path):
    folder = old(tmp_path, "star")
    edit(folder / "comparison.yaml", "{id: A}", "{id: Z, aliases: [A]}")
    edit(folder / "comparison.yaml", "unit: cd", "unit: mcd")
    edit(folder / "data/d.csv", "value,u", "value/cd,u/cd")
    said = diff(folder)
    assert "Degrees of freedom of Z ∞ " in said
    assert not any(part in said for part in ("reported data", "degrees of equivalence", "Reference value"))
