"""One comparison from its protocol to its final report. The expected numbers are worked out in the comments."""

import json

from tests.helpers import DATA, DEFINITION, edit, run, write_comparison
from tests.releases.helper import REASON, append, audited, build, release, released, words

COMMENTS = "From,Section,Comment,Answer\nB,Table 3,Our value is wrong.,Corrected.\nC,4.10,Why the *mean*?,\n"


def documents(kept):
    return {path.stem for path in (kept / "documents").glob("*.html")} - {"index"}


def test_from_protocol_through_two_drafts_and_a_corrected_value_to_the_final_report(tmp_path):
    folder = write_comparison(tmp_path / "demo-k1", files={})
    assert documents(release(folder, "protocol")) == {"protocol"}

    write_comparison(folder, DEFINITION, {"data/lead.csv": DATA})
    first = release(folder, "draft-a")
    assert documents(first) == {"draft-a"}
    assert "Changes since" not in words(first / "documents/draft-a.html")

    edit(folder / "data/lead.csv", "10.30", "10.90")
    asked = run("check", folder)
    assert asked.exit_code == 1
    assert "with no reason given" in asked.stdout + asked.stderr
    refused = run("release", folder, "draft-a2")
    assert refused.exit_code == 2
    assert "data/lead.csv, line 3: What B reported for lead was changed after draft-a" in refused.stderr

    append(folder, REASON + "comments: comments.csv\n")
    (folder / "comments.csv").write_text(COMMENTS, encoding="utf-8")
    second = release(folder, "draft-a2")
    assert documents(second) == {"draft-a", "response"}
    draft = words(second / "documents/draft-a.html")
    # Weights 100, 25 and 25: the mean goes from 1515/150 to 1530/150. For B, U = 2 (0.04 - 1/150)^0.5 = 0.365.
    assert "Reference value 10.100 mg/kg, u = 0.082 mg/kg 10.200 mg/kg" in draft
    assert "B 0.20 0.37 0.55 yes 0.70 0.37 1.92 no" in draft
    response = words(second / "documents/response.html")
    assert "Confidential" in response
    assert "2 C 4.10 Why the *mean*? Open" in response

    assert documents(release(folder, "draft-b")) == {"draft-b", "summary"}
    assert documents(release(folder, "final")) == {"final", "summary"}
    for name in ("draft-b", "final"):
        public = words(folder / "releases" / name / "documents" / f"{name}.html")
        assert "A dilution factor was copied wrongly." in public
        assert "10.30 10.90" in public
        assert "10.100 mg/kg" not in public
        assert "Confidential" not in public
    assert "Changes since" not in public

    stored = json.loads((folder / "releases/final/results.json").read_bytes())
    assert abs(stored["measurands"]["lead"]["reference"]["value"] - 10.2) < 1e-12
    assert audited(folder) == []


def test_a_draft_rebuilt_after_its_release_or_from_the_kept_inputs_is_the_released_one(tmp_path):
    folder = released(tmp_path)
    edit(folder / "data/lead.csv", "10.30", "10.90")
    append(folder, REASON)
    kept = release(folder, "draft-a2")
    sent = (kept / "documents/draft-a.html").read_bytes()
    assert build(folder, "draft-a").read_bytes() == sent
    alone = (kept / "inputs/demo-k1").rename(tmp_path / "alone")
    (folder / "releases").rename(tmp_path / "gone")
    assert build(alone, "draft-a", "--force").read_bytes() == sent


def test_draft_b_says_what_changed_since_draft_a_but_not_its_results(tmp_path):
    folder = released(tmp_path)
    append(folder, "    reference: {exclude: {B: Sample damaged}}\n")
    page = words(build(folder, "draft-b"))
    assert "evaluation of the reference value; reference value; degrees of equivalence" in page
    assert "10.100 mg/kg" not in page
    assert "not excluded" not in page


def test_a_second_draft_b_shows_the_numbers_of_the_first(tmp_path):
    folder = released(tmp_path)
    release(folder, "draft-b")
    append(folder, "    reference: {exclude: {B: Sample damaged}}\n")
    # Without B: (1010 + 247.5)/125 = 10.06.
    assert "10.100 mg/kg, u = 0.082 mg/kg 10.060 mg/kg" in words(build(folder, "draft-b"))


def test_a_build_notices_that_a_release_has_gone(tmp_path):
    folder = released(tmp_path)
    assert "Changes since" in words(build(folder, "draft-b"))
    (folder / "releases/draft-a").rename(tmp_path / "gone")
    assert "Changes since" not in words(build(folder, "draft-b"))


def test_comments_that_cannot_be_read_are_refused_with_their_place(tmp_path):
    folder = write_comparison(tmp_path / "demo-k1", DEFINITION + "comments: comments.csv\n")
    arguments = ("build", folder, "--out", tmp_path / "out", "--only", "response")
    assert "line 16: The file 'comments.csv' does not exist" in run(*arguments).stderr
    (folder / "comments.csv").write_text("no,lab,comment\n1,A,One\n1,B,Two\n", encoding="utf-8")
    assert "comments.csv, line 3: The number 1 is given twice" in run(*arguments).stderr


def test_an_anonymous_draft_tells_nothing_of_releases_or_reasons(tmp_path):
    folder = released(tmp_path)
    edit(folder / "data/lead.csv", "10.30", "10.90")
    append(folder, REASON)
    build(folder, "draft-a", "--anonymous")
    (page,) = (tmp_path / "out").glob("*/draft-a.html")
    assert not any(text in words(page) for text in ("Changes since", "dilution", "changed after"))
