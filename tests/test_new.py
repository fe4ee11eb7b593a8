import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

from reportgen.definition.read import parse_definition, read_definition
from reportgen.definition.schema import schema_text
from reportgen.resources import COMPARISONS
from tests.forms.helper import new
from tests.helpers import DEFINITION, run

SCHEMES = ["results", "star", "circulation", "bilateral"]


def complaints(text):
    """What an editor would say. It sees a date as text."""
    data = json.loads(json.dumps(YAML(typ="safe", pure=True).load(text), default=str))
    return [f"{error.json_path}: {error.message}" for error in Draft202012Validator(SCHEMA).iter_errors(data)]


SCHEMA = json.loads(schema_text())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_new_comparison_builds_at_once_and_rehearses_its_drafts(tmp_path, scheme):
    folder, out = new(tmp_path, scheme), tmp_path / "out"
    assert run("build", folder, "--out", out, "--format", "html").exit_code == 0
    assert "Laboratory B" in (out / scheme / "protocol.html").read_text(encoding="utf-8")
    assert (out / scheme / "forms" / "B.xlsx").read_bytes().startswith(b"PK")
    assert run("simulate", folder).exit_code == 0
    built = run("build", folder, "--out", out, "--format", "html", "--only", "draft-a")
    assert (built.exit_code, "warning" in built.stderr) == (0, False)
    assert "Simulated data" in (out / scheme / "draft-a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_new_definition_names_a_schema_beside_it_that_accepts_it(tmp_path, scheme):
    folder = new(tmp_path, scheme)
    text = (folder / "comparison.yaml").read_text(encoding="utf-8")
    name = text.partition("\n")[0].removeprefix("# yaml-language-server: $schema=")
    assert json.loads((folder / name).read_text(encoding="utf-8")) == SCHEMA
    assert complaints(text) == []


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "comparison.yaml").write_text("mine", encoding="utf-8")
    result = run("new", tmp_path, "--scheme", "star")
    assert (result.exit_code, "already there" in result.stderr) == (2, True)
    assert [(path.name, path.read_text(encoding="utf-8")) for path in tmp_path.iterdir()] == [
        ("comparison.yaml", "mine")
    ]


def test_a_wrong_scheme_or_folder_is_refused(tmp_path):
    assert "Did you mean 'star'?" in run("new", tmp_path / "a", "--scheme", "stars").stderr
    assert not (tmp_path / "a").exists()
    (tmp_path / "file").touch()
    assert run("new", tmp_path / "file", "--scheme", "star").exit_code == 2


@pytest.mark.parametrize(
    ("name", "made"), [("My K4 (é)", "my-k4-e"), ("007", "007"), ("null", "null"), ("_", "comparison")]
)
def test_the_id_comes_from_the_folder(tmp_path, name, made):
    run("new", tmp_path / name, "--scheme", "results")
    assert read_definition(tmp_path / name)[0].id == made


@pytest.mark.parametrize("path", sorted(COMPARISONS.glob("*/comparison.yaml")), ids=lambda path: path.parent.name)
def test_the_schema_accepts_the_bundled_definitions(path):
    assert complaints(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "more",
    [
        "committee: CCEM",
        "coordination: B",
        "documents: drafts",
        "committee:\nschedule:",
        "links:\n  - {to: other, method: gls, laboratories: [A, B], measurands: [lead]}",
        "links:\n  - {to: other, method: gls, laboratories: {A: , B: {reproducibility: 0.1}}}",
        "    nominal: 10\n    budgets: data/budgets.csv",
        "    drift: linear",
        "    drift: {model: linear, steps: 2030-01-01}",
    ],
)
def test_the_schema_accepts_the_shorthands_that_the_tool_does(more):
    text = DEFINITION.replace("scheme: results", "scheme: circulation") + more
    parse_definition(text)
    assert complaints(text) == []


@pytest.mark.parametrize("more", ["titel: x", "documents: [draft-c]", "    reference: {method: mode}", "look: a4"])
def test_the_schema_refuses_mistakes(more):
    assert complaints(DEFINITION + more)


def test_the_published_schema_is_current():
    Draft202012Validator.check_schema(SCHEMA)
    published = Path(__file__).parents[1] / "docs" / "comparison.schema.json"
    renew = "python -m reportgen.definition.schema docs/comparison.schema.json"
    assert json.loads(published.read_text(encoding="utf-8")) == SCHEMA, f"Run: {renew}"
