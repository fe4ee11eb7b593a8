"""A release is whole or absent, is never replaced, and shows any tampering."""

import json
import shutil
import subprocess
import sys

import pytest

from reportgen import resources
from reportgen.history import store
from reportgen.releasing import make
from tests.helpers import copy_bundled, edit, run, write_comparison
from tests.releases.helper import audited, diff, release, released


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


def reseal(kept):
    store.write_manifest(kept, "demo-k1", kept.name, simulated=False, previous=None)


def test_a_release_of_format_1_stays_readable(tmp_path):
    folder = released(tmp_path)
    assert audited(folder) == []
    assert "Nothing has changed" in diff(folder)


@pytest.mark.parametrize("label", ["draft-a", "Draft-A", "../x", ".x", "a/b", "nul", "x.", ""])
def test_a_used_or_unsafe_label_is_refused(tmp_path, label):
    folder = released(tmp_path)
    before = names(tmp_path)
    result = run("release", folder, label)
    assert result.exit_code == 2
    assert "label" in result.stderr
    assert names(tmp_path) == before


@pytest.mark.parametrize("stop", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_an_interrupted_release_leaves_nothing(tmp_path, monkeypatch, stop):
    folder = write_comparison(tmp_path / "demo-k1")
    before = names(folder)

    def fail(*_):
        raise stop

    monkeypatch.setattr(make, "build_folder", fail)
    assert run("release", folder, "draft-a").exit_code != 0
    assert names(folder) == before


def test_what_a_killed_release_leaves_is_hidden_and_cleared_by_the_next(tmp_path):
    folder = write_comparison(tmp_path / "demo-k1")
    script = (
        "import os; from reportgen.releasing import make; make.build_folder = lambda *_: os._exit(9);"
        "from reportgen.cli import main; main()"
    )
    assert subprocess.run([sys.executable, "-c", script, "release", folder, "draft-a"], check=False).returncode == 9
    assert {path.name for path in folder.iterdir()} == {".releasing", "comparison.yaml", "data"}
    release(folder, "draft-a")
    assert {path.name for path in folder.iterdir()} == {"releases", "comparison.yaml", "data"}


def test_of_two_releases_at_once_with_one_label_only_one_is_made(tmp_path):
    folder = write_comparison(tmp_path / "demo-k1")
    command = [sys.executable, "-m", "reportgen", "release", folder, "--format", "html"]
    both = [subprocess.Popen([*command, label]) for label in ("draft-a", "DRAFT-A")]
    assert sorted(process.wait() for process in both) == [0, 2]
    assert len(list((folder / "releases").iterdir())) == 1
    assert audited(folder) == []


def test_an_input_saved_during_the_release_stops_it(tmp_path, monkeypatch):
    folder = write_comparison(tmp_path / "demo-k1")
    monkeypatch.setattr(make, "_flush", lambda _: edit(folder / "data/lead.csv", "10.30", "10.31"))
    result = run("release", folder, "draft-a", "--format", "html")
    assert result.exit_code == 2
    assert "data/lead.csv changed while" in result.stderr
    assert not (folder / "releases").exists()


def test_an_installed_comparison_is_not_written_to(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "PACKAGE", tmp_path.resolve())
    result = run("release", write_comparison(tmp_path / "bundled/comparisons/demo-k1"), "draft-a")
    assert result.exit_code == 2
    assert "release the copy" in result.stderr


def test_a_release_keeps_the_comparison_that_it_links_to(tmp_path):
    earlier, folder = copy_bundled("ccem-k4", tmp_path), copy_bundled("euromet-em-k4", tmp_path)
    kept = release(folder, "draft-b")
    assert (kept / "inputs/ccem-k4/comparison.yaml").read_bytes() == (earlier / "comparison.yaml").read_bytes()
    edit(folder / "comparison.yaml", "method: linking-laboratories", "method: gls")
    edit(folder / "data/10pF.csv", "\nBEV,", "\nBEV,1")
    assert "degrees of equivalence linked to ccem-k4" in diff(folder)
    shutil.rmtree(earlier)
    assert audited(folder) == []


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_checksums_survive_gits_line_endings_and_ignore_rules(tmp_path):
    folder = released(tmp_path)
    (folder / ".gitignore").write_text("*.html\n", encoding="utf-8")
    git = ["git", "-c", "core.autocrlf=true", "-C", folder]
    for arguments in (["init", "-q"], ["add", "."], ["checkout-index", "-a", f"--prefix={tmp_path}/clone/"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    assert b"\r\n" in (tmp_path / "clone/data/lead.csv").read_bytes()
    assert audited(tmp_path / "clone") == []
    assert "Nothing has changed" in diff(tmp_path / "clone")


@pytest.mark.parametrize(
    ("tamper", "expected"),
    [
        (lambda kept: edit(kept / "documents/draft-a.html", "10.30", "10.31"), "draft-a.html: The file was changed"),
        (lambda kept: edit(kept / "results.json", "10.3", "10.4"), "results.json: The file was changed"),
        (lambda kept: (kept / "documents/index.html").unlink(), "index.html: The file is missing"),
        (lambda kept: (kept / "note.txt").touch(), "note.txt: The file was added"),
        (lambda kept: edit(kept / "release.json", '"number": 1', '"number": 2'), "release.json: The file was edited"),
        (lambda kept: (kept / "release.json").write_text("[]"), "release.json: The file cannot be read"),
        (lambda kept: (kept / "release.json").unlink(), "release.json: The file is missing"),
        (lambda kept: kept.rename(kept.with_name("final")), "This was released as 'draft-a'"),
    ],
)
def test_tampering_is_reported_once(tmp_path, tamper, expected):
    folder = released(tmp_path)
    tamper(folder / "releases/draft-a")
    (problem,) = audited(folder)
    assert expected in problem


@pytest.mark.parametrize(("shift", "sound"), [(4e-15, True), (1e-6, False)])
def test_results_are_recomputed_to_within_rounding_noise(tmp_path, shift, sound):
    folder = released(tmp_path)
    path = folder / "releases/draft-a/results.json"
    results = json.loads(path.read_bytes())
    results["measurands"]["lead"]["reference"]["value"] += shift
    path.write_text(json.dumps(results), encoding="utf-8")
    reseal(path.parent)
    assert ["lead / reference / value was released as" in text for text in audited(folder)] == [True] * (not sound)


def test_a_later_release_shows_that_an_earlier_one_was_resealed_or_removed(tmp_path):
    folder = released(tmp_path)
    release(folder, "a-later-one")
    assert "since a-later-one" in diff(folder)
    edit(folder / "releases/draft-a/documents/draft-a.html", "10.30", "10.31")
    reseal(folder / "releases/draft-a")
    assert "no longer the one that it followed" in audited(folder)[0]
    shutil.rmtree(folder / "releases/draft-a")
    assert "'draft-a', is missing" in audited(folder)[0]


def test_a_newer_format_is_refused(tmp_path):
    folder = released(tmp_path)
    edit(folder / "releases/draft-a/release.json", '"format": 1', '"format": 2')
    for arguments in (["diff", folder], ["release", folder, "draft-b"], ["build", folder, "--out", tmp_path / "out"]):
        result = run(*arguments)
        assert result.exit_code == 2
        assert "has format 2, and this version of reportgen reads format 1. Upgrade" in result.stderr
