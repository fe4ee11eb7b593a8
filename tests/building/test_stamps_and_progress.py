"""What a build tells of itself: the date and the fingerprint on the page, and its progress."""

import re

from tests.helpers import edit, pdf_pages, run, write_comparison


def first_page(folder, out):
    assert run("build", folder, "--out", out, "--only", "summary", "--format", "pdf").exit_code == 0
    return pdf_pages(out / "demo-k1/summary.pdf")[0]


def test_the_date_is_the_definitions_or_else_the_environments(tmp_path, monkeypatch):
    folder = write_comparison(tmp_path / "demo")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    assert "9 September 2001" in first_page(folder, tmp_path / "out")
    edit(folder / "comparison.yaml", "pilot: A", "pilot: A\ndate: 2020-02-29")
    assert "29 February 2020" in first_page(folder, tmp_path / "out")


def test_the_fingerprint_follows_the_data(tmp_path):
    folder, found = write_comparison(tmp_path / "demo"), []
    for old, new in [("10.30", "10.31"), ("10.31", "10.32"), ("10.32", "10.31")]:
        edit(folder / "data/lead.csv", old, new)
        found.append(re.search(r"Fingerprint of the inputs: (\w{10})", first_page(folder, tmp_path / "out"))[1])
    assert found[0] == found[2] != found[1]


def test_a_long_build_shows_its_progress_in_a_log(tmp_path):
    said = run("build", "ccem-k4-2017", "--out", tmp_path, "--format", "tex").stderr
    assert re.findall(r"(\d+) % done", said) == ["25", "50", "75"]
