import hashlib
import json
import os
import shutil
import subprocess
import sys

import pytest

from reportgen import resources, version
from reportgen.building import inputs
from reportgen.building.engine import build_folder
from reportgen.building.records import Request
from reportgen.errors import InputError
from tests.building.toy import STAND_IN, files_in

ALL = ("pdf", "tex", "html", "docx")


def composes(toy, monkeypatch):
    """Whether the next build leaves the no-change path."""
    called, compose = [], STAND_IN.compose
    with monkeypatch.context() as patch:
        patch.setattr(STAND_IN, "compose", lambda *given: called.append(1) or compose(*given))
        toy.build()
    return bool(called)


def test_every_document_and_exhibit_gets_its_files(toy):
    built = toy.write({"b.doc": "figure f 1\npicture p\nmath x^2"}).build(formats=ALL)
    expected = {f"{name}.{suffix}" for name in "ab" for suffix in ALL} | {"index.html", "manifest.json", "files/x"}
    expected |= {
        "tables/t.csv",
        "tables/t.tex",
        "figures/f.svg",
        "figures/f.pdf",
        "typst/f.svg",
        "figures/p.png",
    }
    assert set(files_in(toy.folder)) == expected
    assert set(built.files) == set(built.written) == {toy.folder / name for name in expected}


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs latexmk")
def test_the_latex_engine_is_given_the_figures_and_pictures(toy):
    toy.write({"b.doc": "figure f 1\npicture p"}).build(formats=("pdf",), only=("b",), engine="latex")
    import pypdf

    page = pypdf.PdfReader(toy.folder / "b.pdf").pages[0]
    assert {item.get_object()["/Subtype"] for item in page["/Resources"]["/XObject"].values()} == {"/Form", "/Image"}


def test_only_what_changed_is_made(toy):
    toy.write({"b.doc": "figure f 1\nfigure g 1"}).build()
    steps = []
    toy.write({"b.doc": "Now they have other numbers.\nfigure f 1\nfigure g 2"})
    built = build_folder(toy.source, toy.out, Request(formats=("html",)), lambda *step: steps.append(step))
    assert {path.name for path in built.written} == {"b.html", "g.svg", "g.pdf", "manifest.json"}
    assert not {"a.html", "tables/t.csv", "figures/f.pdf"} & {name for _, _, name in steps}
    assert [step[:2] for step in steps] == [(done + 1, len(steps)) for done in range(len(steps))]


def test_force_makes_everything_again(toy):
    assert toy.written() == toy.written(force=True)


def test_an_unchanged_build_loads_no_library_and_repeats_the_warnings(toy):
    first = toy.write({"warn": ""}).build()
    script = (
        "import sys; from pathlib import Path; from reportgen.building.engine import build_folder, Request\n"
        "built = build_folder(Path(sys.argv[1]), Path(sys.argv[2]), Request(formats=('html',)))\n"
        "heavy = {'numpy', 'pydantic', 'jinja2', 'ruamel.yaml', 'filelock', 'typst'} & set(sys.modules)\n"
        "print(built.written, built.warnings, heavy)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, toy.source, toy.out], text=True)
    assert first.warnings
    assert printed == f"() {first.warnings} set()\n"


def test_a_missing_glyph_is_still_reported_when_its_document_is_not_made_again(toy):
    first = toy.write({"a.doc": "Laboratory \U00013000"}).build(formats=("pdf",))
    assert "font" in str(first.warnings[0])
    assert toy.write({"b.doc": "Other"}).build(formats=("pdf",)).warnings == first.warnings


def test_a_change_is_seen_with_the_same_size_and_date(toy):
    toy.build()
    status = (toy.source / "x.file").stat()
    toy.write({"x.file": "two"})
    os.utime(toy.source / "x.file", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert toy.written() == {"files/x", "manifest.json"}


def test_dates_released_files_dot_folders_and_output_are_not_inputs(toy, monkeypatch):
    toy.out = toy.source / "build"
    toy.build()
    toy.build(anonymous=True)
    os.utime(toy.source / "a.doc", (1, 1))
    toy.write({"releases/final/a": "", ".git/HEAD": ""})
    assert not composes(toy, monkeypatch)


@pytest.mark.parametrize("change", ["version", "code", "library", "epoch", "templates", "added", "removed", "release"])
def test_what_else_a_build_depends_on_is_noticed(toy, monkeypatch, change):
    toy.build()
    assert not composes(toy, monkeypatch)
    {
        "version": lambda: monkeypatch.setattr(version, "__version__", "99"),
        "code": lambda: monkeypatch.setattr(inputs, "code_checksum", lambda: "other"),
        "library": lambda: monkeypatch.setattr(inputs, "library_versions", lambda: {"typst": "99"}),
        "epoch": lambda: monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000"),
        "templates": lambda: monkeypatch.setattr(resources, "TEMPLATES", toy.root / "other"),
        "added": lambda: toy.write({"data/new.csv": ""}),
        "release": lambda: toy.write({"releases/draft-a/release.json": "{}"}),
        "removed": (toy.source / "b.doc").unlink,
    }[change]()
    assert composes(toy, monkeypatch)


def test_an_own_layout_remakes_the_documents(toy):
    toy.build()
    toy.write({"templates/layouts/document.html.jinja": "Own layout"}).build()
    assert (toy.folder / "a.html").read_text() == "Own layout"


def test_a_linked_comparison_is_followed_when_it_changes_or_resolves_elsewhere(toy, monkeypatch):
    monkeypatch.chdir(toy.root)
    toy.write({"link": "other", "../comparisons/other/comparison.yaml": "other"})
    for folder, note in [("comparisons/other", "first"), ("comparisons/other", "changed"), ("other", "nearer")]:
        toy.write({f"../{folder}/comparison.yaml": "other", f"../{folder}/note": note}).build()
        assert (toy.folder / "linked.txt").read_text() == note
        assert not composes(toy, monkeypatch)


def test_an_input_saved_during_a_build_is_not_taken_as_built(toy, monkeypatch):
    compose = STAND_IN.compose
    with monkeypatch.context() as patch:
        patch.setattr(STAND_IN, "compose", lambda *given: (compose(*given), toy.write({"x.file": "late"}))[0])
        toy.build()
    toy.build()
    assert (toy.folder / "files/x").read_text() == "late"


def test_a_deleted_or_edited_output_is_made_again(toy):
    toy.build()
    before = files_in(toy.folder)
    (toy.folder / "a.html").unlink()
    (toy.folder / "tables/t.csv").write_text("edited")
    assert toy.written() == {"a.html", "tables/t.csv"}
    assert files_in(toy.folder) == before


@pytest.mark.parametrize("lose_state", [False, True])
def test_what_is_no_longer_built_is_removed(toy, lose_state):
    toy.build()
    (toy.source / "a.doc").unlink()
    if lose_state:
        shutil.rmtree(toy.out / ".reportgen")
    toy.build()
    assert {path.name for path in toy.folder.iterdir()} == {"b.html", "files", "index.html", "manifest.json"}


def test_a_narrower_build_keeps_other_outputs_only_while_they_are_current(toy):
    toy.build(formats=("html", "tex"))
    full = set(files_in(toy.folder))
    assert toy.written(only=("b",)) == {"index.html", "manifest.json"}
    assert set(files_in(toy.folder)) == full
    toy.write({"a.doc": "Changed"}).build(only=("b",))
    assert files_in(toy.folder) == files_in(toy.build(toy.root / "clean", only=("b",)).folder)


@pytest.mark.parametrize("formats", [("tex",), ("html",)])
def test_a_bad_formula_is_an_error_in_any_format_and_every_time(toy, formats):
    toy.write({"b.doc": "Fine\nmath \\frac{1}"})
    for _ in range(2):
        with pytest.raises(InputError, match=r"b\.doc, line 2"):
            toy.build(formats=formats)


def test_of_two_exhibits_with_one_name_the_first_table_wins_and_figures_must_agree(toy):
    toy.write({"a.doc": "table t 1\nfigure f 1", "b.doc": "figure f 1\ntable t 2"}).build()
    assert (toy.folder / "tables/t.csv").read_text(encoding="utf-8-sig").split() == ["Value", "1"]
    with pytest.raises(RuntimeError, match=r"figures/f\.svg"):
        toy.write({"b.doc": "figure f 2"}).build()


def test_the_manifest_lists_inputs_libraries_and_outputs(toy):
    from importlib.metadata import version as installed

    toy.build()
    outputs = files_in(toy.folder)
    manifest = json.loads(text := outputs.pop("manifest.json"))
    for listed, files in [("inputs", files_in(toy.source)), ("outputs", outputs)]:
        assert manifest[listed] == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert {"numpy", "typst", "gtc", "ruamel-yaml", "python-docx"} <= set(manifest["libraries"])
    assert all(installed(name) == number for name, number in manifest["libraries"].items())
    assert toy.root.name.encode() not in text


def test_an_anonymous_build_has_its_own_folder_and_names_no_input(toy):
    built = toy.write({"data/secret-laboratory.csv": "1"}).build(anonymous=True)
    assert built.folder == toy.out / "toy-anonymous"
    assert not any(b"secret" in data for data in files_in(built.folder).values())
    assert toy.build().folder == toy.folder
