"""What new data or new prose cannot change is not worked out again, and comes out as from a clean build."""

import warnings

import pytest

import reportgen
from reportgen.building.examined import examined_again
from reportgen.definition import parsing
from reportgen.document.render import Renderer
from tests.helpers import DATA, DEFINITION, edit, run, write_comparison

SCHEDULE = "schedule: [{activity: Measurements, start: 2030-01-07, end: 2030-03-01}]\n"


def build(folder, out):
    with warnings.catch_warnings(action="ignore"):
        built = reportgen.build(folder, out, formats=["html", "tex"])
    return {path.relative_to(built): path.read_bytes() for path in built.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("name", "old", "new", "again"),
    [
        ("data/lead.csv", "10.30", "10.35", False),
        ("text/principle.md", "first", "second", True),
        ("comparison.yaml", "2030-03-01", "2030-03-08", True),
    ],
)
def test_the_protocol_is_rendered_again_only_if_it_can_differ(tmp_path, monkeypatch, name, old, new, again):
    files = {"data/lead.csv": DATA, "text/principle.md": "The first wording, with $x^2$."}
    folder = write_comparison(tmp_path / "demo", DEFINITION + SCHEDULE, files)
    build(folder, tmp_path / "out")
    edit(folder / name, old, new)
    rendered, render = [], Renderer.render
    monkeypatch.setattr(Renderer, "render", lambda *given: rendered.append(given[1]) or render(*given))
    incremental = build(folder, tmp_path / "out")
    assert ("protocol.md" in rendered) == again
    assert incremental == build(folder, tmp_path / "clean")


def test_while_watching_results_are_kept_only_until_the_data_change(tmp_path):
    folder = write_comparison(tmp_path)
    first, _ = examined_again(folder)
    write_comparison(folder, files={"text/discussion.md": "A new sentence."})
    assert examined_again(folder)[0] is first
    edit(folder / "data/lead.csv", "10.30", "10.90")
    assert examined_again(folder)[0].to_dict()["measurands"]["lead"]["reference"]["value"] == pytest.approx(10.2)


def test_a_remembered_definition_still_knows_its_lines(tmp_path, monkeypatch):
    folder = write_comparison(tmp_path / "demo")
    build(folder, tmp_path / "out")
    (folder / "data/lead.csv").write_text(DATA.replace("C,9.90,0.20\n", ""))
    clean = run("build", folder, "--out", tmp_path / "clean", "--format", "tex").stderr.splitlines()[0]
    monkeypatch.setattr(parsing, "parse", lambda text, file: pytest.fail(f"{file} was parsed again"))
    assert run("build", folder, "--out", tmp_path / "out", "--format", "tex").stderr.splitlines()[0] == clean
    line = next(n for n, text in enumerate(DEFINITION.splitlines(), 1) if "id: C" in text)
    assert f"comparison.yaml, line {line}: C has not reported" in clean


def test_no_cache_holds_the_anonymous_secret(tmp_path):
    folder = write_comparison(tmp_path / "demo", DEFINITION + "anonymous_secret: marmot velvet anchor quince\n")
    build(folder, tmp_path / "out")
    kept = [path.read_bytes() for path in (tmp_path / "out/.reportgen").rglob("*") if path.is_file()]
    assert kept
    assert not any(b"marmot" in data for data in kept)
