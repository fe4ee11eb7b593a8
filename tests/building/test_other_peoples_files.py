import hashlib
import json
import os
import shutil

import pytest

from reportgen.checksums import digest
from reportgen.errors import InputError
from tests.building.toy import files_in

needs_links = pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")


@pytest.fixture
def outside(toy):
    folder = toy.root / "outside"
    folder.mkdir()
    (folder / "x").write_text("one")
    yield folder
    assert files_in(folder) == {"x": b"one"}


def test_building_a_copy_over_the_originals_output_is_told_but_a_move_is_not(toy):
    toy.build()
    original, toy.source = toy.source, shutil.copytree(toy.source, toy.root / "copy")
    (notice,) = toy.build().warnings
    assert f"was built from {original}, " in notice.message
    assert toy.build().warnings == ()
    toy.source = toy.source.rename(toy.root / "moved")
    assert toy.build().warnings == ()


def test_notes_and_an_open_terminal_survive_a_rebuild(toy, monkeypatch):
    toy.build()
    mine = {"a.aux": b"1", "tables/notes.txt": b"2", "own/.hidden": b"3"}
    for name, data in mine.items():
        (toy.folder / name).parent.mkdir(exist_ok=True)
        (toy.folder / name).write_bytes(data)
    monkeypatch.chdir(toy.folder)
    (toy.source / "a.doc").unlink()
    assert toy.build(force=True).warnings == ()
    assert mine.items() <= files_in(toy.folder).items()
    assert toy.folder.samefile(".")


def test_an_edited_output_is_kept_before_it_is_replaced(toy):
    toy.build()
    for text in ("first edit", "second edit"):
        (toy.folder / "a.html").write_text(text)
        (warning,) = toy.build().warnings
        assert "a.html" in warning.message
    assert set(files_in(toy.work / "replaced").values()) == {b"first edit", b"second edit"}
    assert toy.build().warnings == ()


def test_an_edited_output_stays_when_it_is_no_longer_built(toy):
    toy.build()
    (toy.folder / "a.html").write_text("edited")
    (toy.source / "a.doc").unlink()
    assert "stays" in toy.build().warnings[0].message
    assert (toy.folder / "a.html").read_text() == "edited"


@pytest.mark.parametrize("name", ["index.html", "manifest.json", "tables"])
def test_a_folder_that_was_never_built_is_not_overwritten(toy, name):
    toy.folder.mkdir(parents=True)
    (toy.folder / name).write_text("mine")
    for _ in range(2):
        with pytest.raises(InputError, match=f"{name} was not made by reportgen"):
            toy.build()
    assert files_in(toy.folder) == {name: b"mine"}


@pytest.mark.parametrize(("name", "out"), [("source", ".."), ("data", "."), ("notes", "."), ("toy", "data")])
def test_the_output_may_not_land_on_the_inputs(toy, name, out):
    before = files_in(toy.write({"comparison.yaml": name, "data/a.csv": "1", "notes/index.html": "2"}).source)
    with pytest.raises(InputError, match="mixed with the inputs"):
        toy.build(toy.source / out)
    assert files_in(toy.source) == before


def test_the_output_may_lie_in_the_comparisons_own_folder(toy):
    assert files_in(toy.build(toy.root / "clean").folder) == files_in(toy.build(toy.source).folder)
    assert toy.build(toy.source).written == ()


@pytest.mark.parametrize("files", [{"comparison.yaml": "../outside"}, {"a.doc": "table ../../../outside/t 1"}])
def test_a_name_cannot_leave_the_output(toy, outside, files):
    with pytest.raises(InputError, match="cannot name"):
        toy.write(files).build()


def test_a_tampered_manifest_state_or_journal_reaches_nothing_outside(toy, outside):
    toy.build()
    checksum = hashlib.sha256(b"one").hexdigest()
    names = ["../../outside/x", str(outside / "x")]
    manifest = json.loads((toy.folder / "manifest.json").read_text())
    manifest["outputs"].update(dict.fromkeys(names, checksum))
    (toy.folder / "manifest.json").write_text(json.dumps(manifest))
    _, state = json.loads((toy.work / "state.json").read_text())
    state["outputs"].update({name: ["", checksum] for name in names})
    (toy.work / "state.json").write_text(json.dumps([digest(state), state]))
    (toy.work / "old").mkdir()
    (toy.work / "journal.json").write_text(json.dumps({"put": dict.fromkeys(names, checksum), "displaced": {}}))
    toy.write({"x.file": "two"}).build()
    assert files_in(toy.folder) == files_in(toy.build(toy.root / "clean").folder)


@pytest.mark.parametrize("damage", ["", "[]", '[1, {"outputs": 3}]', "[" * 100_000, "\x00\xff"], ids=range(5))
def test_damaged_caches_are_ignored(toy, damage):
    before = files_in(toy.build().folder)
    for name in ("state.json", "formulas.json", "journal.json"):
        (toy.work / name).write_text(damage, encoding="latin-1")
    assert files_in(toy.build().folder) == before


@needs_links
@pytest.mark.parametrize("name", ["toy", "toy/files", ".reportgen", ".reportgen/toy", ".reportgen/toy/new"])
@pytest.mark.parametrize("change", ["write", "remove"])
def test_a_link_in_the_output_is_not_followed(toy, outside, name, change):
    toy.build()
    shutil.rmtree(toy.out / name, ignore_errors=True)
    (toy.out / name).symlink_to(outside)
    toy.write({"x.file": "two"}) if change == "write" else (toy.source / "x.file").unlink()
    with pytest.raises(InputError, match="The link"):
        toy.build()


@needs_links
def test_a_link_at_an_outputs_name_is_not_written_through(toy, outside):
    toy.build()
    (toy.folder / "files/x").unlink()
    (toy.folder / "files/x").symlink_to(outside / "x")
    with pytest.raises(InputError, match="The link"):
        toy.write({"x.file": "two"}).build()


@needs_links
def test_a_users_own_link_in_the_output_stays(toy, outside):
    toy.build()
    (toy.folder / "shortcut").symlink_to(outside)
    toy.write({"x.file": "two"}).build()
    assert (toy.folder / "shortcut").readlink() == outside
    assert not (toy.work / "replaced").exists()


def test_an_output_folder_that_cannot_be_made_is_an_input_error(toy):
    with pytest.raises(InputError, match="--out"):
        toy.build(toy.source / "a.doc" / "build")
