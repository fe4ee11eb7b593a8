"""What index.html says of the comparison."""

import re
from html import unescape

import pytest

from tests.helpers import DATA, DEFINITION, edit, run, write_comparison

FOUR = DEFINITION.replace("measurands:", "  - {id: LATE}\nmeasurands:") + "comments: comments.csv\n"
COMMENTS = "lab,comment,answer\nB,Why?,\nC,How?,So.\n"


@pytest.fixture
def folder(tmp_path):
    return write_comparison(tmp_path / "demo-k1", FOUR, {"data/lead.csv": DATA, "comments.csv": COMMENTS})


def seen(path):
    """The text before anything is unfolded."""
    page = re.sub(
        r"(?s)<style>.*?</style>|<annotation.*?</annotation>|</summary>.*?</details>", " ", path.read_text("utf-8")
    )
    return " ".join(unescape(re.sub("<[^>]*>", " ", page)).split())


def index(folder, *options):
    result = run("build", folder, "--out", folder.parent / "out", "--format", "html", *options)
    assert result.exit_code == 0, result.stderr
    return seen(folder.parent / "out" / ("demo-k1" + "-anonymous" * ("--anonymous" in options)) / "index.html")


def test_it_opens_with_the_state_and_follows_the_data_and_the_comments(folder):
    text = index(folder, "--only", "draft-a")
    # Weights of 100, 25 and 25 give 10.1 and 150^-1/2; two results lie one u from it.
    assert "lead 3 10.100 mg/kg 0.082 mg/kg Consistent χ 2 = 2.0" in text
    for words in ("Confidential", "3 of 4", "missing from LATE", "without an answer: 1 of 2", "Nothing was released"):
        assert words in text.partition("Documents")[0]
    assert "CSV" not in text
    edit(folder / "data/lead.csv", "C,9.90,0.20", "C,9.90,0.20\nLATE,15.0,1.0")
    edit(folder / "comments.csv", "Why?,", "Why?,Because.")
    text = index(folder, "--only", "draft-a")
    assert re.search(r"Not consistent .* < 0\.001 LATE A discrepant", text)
    assert "none of 2" in text and "missing" not in text


def test_beside_a_protocol_it_does_not_depend_on_any_value(folder):
    before = index(folder, "--only", "protocol")
    edit(folder / "data/lead.csv", "9.90", "99.0")
    assert index(folder, "--only", "protocol") == before
    assert "shows no results" in before


def test_a_release_shows_in_the_next_build_and_a_public_one_tells_nothing_of_the_review(folder):
    index(folder, "--only", "draft-b")
    assert run("release", folder, "draft-b", "--format", "html").exit_code == 0
    kept = seen(folder / "releases/draft-b/documents/index.html")
    assert "10.100" in kept and not re.search("Confidential|Comments|warning", kept)
    assert "past the release of Draft B. Released before this build: draft-b." in index(folder, "--only", "draft-b")


def test_an_anonymous_one_names_nobody(folder):
    text = index(folder, "--only", "draft-a", "--anonymous")
    assert "10.100" in text and not re.search("LATE|Laboratory [ABC]|Comments", text)


def test_a_broken_table_of_comments_is_said_to_be_so_and_stops_no_draft(folder):
    (folder / "comments.csv").unlink()
    assert "The table of comments cannot be read." in index(folder, "--only", "draft-a")


def test_many_measurands_and_laboratories_are_summed_up(tmp_path):
    labs = [f"L{n:02}" for n in range(14)]
    definition = DEFINITION.partition("pilot:")[0] + "pilot: L00\nparticipants:\n"
    definition += "".join(f"  - {{id: {lab}}}\n" for lab in labs) + "measurands:\n"
    definition += "".join(f"  - {{id: m{n}, name: Point {n}, unit: g, series: [{n}.csv]}}\n" for n in range(13))
    files = {f"{n}.csv": "lab,value,u\nL00,1,1\n" + ("L02,2,1\n" if n else "L01,9,1\n") for n in range(13)}
    folder = write_comparison(
        tmp_path / "demo-k1", definition + "comments: comments.csv\n", {**files, "comments.csv": COMMENTS}
    )
    text = index(folder, "--only", "response")
    assert "fails for 1 of the 13 tested. Discrepant for at least one measurand: L00, L01." in text
    assert "L07 and 6 more" in text and "Point" not in text
