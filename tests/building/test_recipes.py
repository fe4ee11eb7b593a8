"""The CI recipes run as they are written, and a build needs no network."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from ruamel.yaml import YAML

from reportgen.building.key_file import key_path
from tests.helpers import edit, run, write_comparison

RECIPES = Path(__file__).parents[2] / "docs/recipes"


def recipe(name):
    """Its commands after the installation, and what it leaves out of the upload."""
    data = YAML(typ="safe").load(RECIPES / name)
    if "jobs" not in data:
        return data["reports"]["script"][2:], data["reports"]["artifacts"]["exclude"]
    steps = data["jobs"]["reports"]["steps"]
    paths = steps[-1]["with"]["path"].split()
    return [step["run"] for step in steps if "run" in step][1:], [path[1:] for path in paths if path.startswith("!")]


@pytest.mark.parametrize("name", ["github-actions.yml", "gitlab-ci.yml"])
def test_a_recipe_does_not_upload_the_key_to_anonymous_codes(name):
    assert any(key_path(Path("build/demo-anonymous")).match(pattern) for pattern in recipe(name)[1])


@pytest.mark.skipif(os.name == "nt" or not shutil.which("bash"), reason="needs bash")
def test_the_recipes_build_and_tell_what_changed_since_the_last_release(tmp_path):
    commands = recipe("github-actions.yml")[0]
    assert commands == recipe("gitlab-ci.yml")[0]
    folder = write_comparison(tmp_path / "comparisons/demo-k1")
    assert run("release", folder, "draft-a", "--format", "tex").exit_code == 0
    edit(folder / "comparison.yaml", "series:", "reference: {method: mean}\n    series:")
    script = "\n".join(['reportgen() { "$PYTHON" -m reportgen "$@"; }', *commands])
    environment = os.environ | {"COMPARISON": "demo-k1", "PYTHON": sys.executable}
    subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "build/demo-k1/draft-a.pdf").is_file()
    assert "10.100" in (tmp_path / "build/changes.txt").read_text(encoding="utf-8")  # (10.1 + 10.3 + 9.9) / 3


def test_a_build_opens_no_socket(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_JOBS", "1")
    for name in ("__init__", "connect"):
        monkeypatch.setattr(socket.socket, name, lambda *_, **__: pytest.fail("A socket was opened."))
    options = ("--out", tmp_path / "out", "--only", "draft-a", "--format", "pdf,html,docx")
    assert run("build", write_comparison(tmp_path / "demo"), *options).exit_code == 0
