"""Caches save time and never change a byte."""

import os
import subprocess
import sys

import jinja2
import pytest

from reportgen.building import calls
from reportgen.building.engine import build_folder
from reportgen.building.records import Request
from reportgen.document.bytecode import kept
from tests.building.toy import files_in
from tests.helpers import DEFINITION, edit, write_comparison

DAMAGE = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:-9]),
    "altered": lambda path: path.write_bytes(path.read_bytes().replace(b"right", b"wrong").replace(b"obj", b"job")),
    "missing": lambda path: path.unlink(),
    "unwritable": lambda path: (path.unlink(), path.mkdir()),
}
PDF = Request(only=("draft-b",), formats=("pdf",))


def evaluated(source, compilations):
    def compile_it():
        compilations.append(source)
        return compile(source, "t", "eval")

    return eval(kept(jinja2.Environment(), "bundled/t.md", source, compile_it))


def test_a_template_is_compiled_once_for_each_content(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    compilations = []
    assert [evaluated(source, compilations) for source in "1122"] == [1, 1, 2, 2]
    assert compilations == ["1", "2"]


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_code_is_never_run(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    evaluated("'right'", [])
    (path,) = (tmp_path / "reportgen").iterdir()
    DAMAGE[damage](path)
    assert evaluated("'right'", []) == "right"


def test_a_relative_cache_folder_is_ignored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in {"XDG_CACHE_HOME": "here", "HOME": tmp_path / "home", "USERPROFILE": tmp_path / "home"}.items():
        monkeypatch.setenv(name, str(value))
    assert evaluated("1", []) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


def test_a_build_is_the_same_with_a_cold_a_warm_and_no_cache_and_keeps_no_text_there(tmp_path):
    folder = write_comparison(tmp_path / "demo")
    write_comparison(folder, files={"text/introduction.md": "Private words."})
    (tmp_path / "file").touch()
    outputs = []
    for number, cache in enumerate(["cache", "cache", "file"]):
        command = [sys.executable, "-m", "reportgen", "build", folder, "--only", "draft-b", "--format", "tex"]
        environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / cache)}
        subprocess.run([*command, "--out", tmp_path / str(number)], env=environment, check=True)
        outputs.append(files_in(tmp_path / str(number) / "demo-k1"))
    assert outputs[0] == outputs[1] == outputs[2]
    cached = b"".join(files_in(tmp_path / "cache").values())
    assert cached
    assert b"Private words" not in cached


@pytest.fixture
def large(tmp_path, monkeypatch):
    """Enough laboratories for tables whose pages are kept."""
    monkeypatch.setenv("REPORTGEN_JOBS", "1")
    more = "".join(f"  - {{id: L{n}}}\n" for n in range(9))
    rows = "".join(f"{lab},10.{n:02},0.2\n" for n, lab in enumerate(["A", "B", "C", *(f"L{n}" for n in range(9))]))
    definition = DEFINITION.replace("measurands:", f"{more}measurands:")
    return write_comparison(tmp_path / "demo", definition, {"data/lead.csv": f"lab,value,u\n{rows}"})


def pieces(out):
    return sorted(out.glob(".reportgen/*/*.piece"))


def assert_as_clean(folder, out, clean):
    assert files_in(build_folder(folder, out, PDF).folder) == files_in(build_folder(folder, clean, PDF).folder)
    assert [path.name for path in pieces(out)] == [path.name for path in pieces(clean)] != []


def test_large_tables_follow_every_edit(large, tmp_path):
    build_folder(large, tmp_path / "out", PDF)
    edits = [
        ("data/lead.csv", "B,10.01", "B,10.51"),
        ("comparison.yaml", "unit: mg/kg", "unit: g/kg"),
        ("comparison.yaml", "pilot: A", "pilot: A\nlook: {paper: letter}"),
        ("comparison.yaml", "series:", "reference: {exclude: {B: Leaked}}\n    series:"),
    ]
    for number, (name, old, new) in enumerate(edits):
        edit(large / name, old, new)
        assert_as_clean(large, tmp_path / "out", tmp_path / f"clean{number}")


def test_a_changed_sentence_sets_no_large_table_again(large, tmp_path, monkeypatch):
    build_folder(large, tmp_path / "out", PDF)
    (large / "text").mkdir()
    (large / "text/introduction.md").write_text("New words.")
    with monkeypatch.context() as patch:
        patch.setattr(calls, "typst_table_page", lambda *_: pytest.fail("A table was set again."))
        build_folder(large, tmp_path / "out", PDF)
    assert_as_clean(large, tmp_path / "out", tmp_path / "clean")


@pytest.mark.parametrize("damage", DAMAGE)
def test_damaged_pages_are_set_again(large, tmp_path, damage):
    output = build_folder(large, tmp_path / "out", PDF).folder
    before = files_in(output)
    assert pieces(tmp_path / "out")
    for path in pieces(tmp_path / "out"):
        DAMAGE[damage](path)
    (output / "draft-b.pdf").unlink()
    assert files_in(build_folder(large, tmp_path / "out", PDF).folder) == before
