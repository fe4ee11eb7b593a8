"""The simplest calls of `build` do without typer, and must not differ from those that go through it."""

import subprocess
import sys

import pytest

from reportgen.cli.plain_build import plain_build
from tests.helpers import DEFINITION, run, write_comparison


@pytest.mark.parametrize(
    "call",
    ["", "build", "build --help", "build -h", "build a b", "build a --force", "build a --out", "build a --out --force",
     "build --out a", "build a*", "build ~/a", "build a --out %TEMP%", "check a"],
)  # fmt: skip
def test_any_other_call_is_left_to_typer(call):
    assert plain_build(call.split()) is None


@pytest.mark.parametrize("call", ["build demo", "build demo --out elsewhere", "build nowhere"])
def test_the_messages_and_status_are_those_of_the_full_command(tmp_path, monkeypatch, capsys, call):
    monkeypatch.chdir(tmp_path)
    write_comparison(tmp_path / "demo", DEFINITION + "documents: [summary]\n")
    run(*call.split())
    full = run(*call.split())
    assert plain_build(call.split())() == full.exit_code
    assert capsys.readouterr().err == full.stderr
    assert ("up to date" in full.stderr) == ("demo" in call)


def test_with_nothing_changed_neither_typer_nor_pydantic_is_loaded(tmp_path):
    folder = write_comparison(tmp_path / "demo", DEFINITION + "documents: [summary]\n")
    call = ["build", str(folder), "--out", str(tmp_path / "out")]
    run(*call)
    script = "import atexit, sys; atexit.register(lambda: print({'typer', 'pydantic'} & set(sys.modules)))\n"
    script += "from reportgen.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, *call], capture_output=True, text=True, check=True)
    assert done.stdout == "set()\n"
    assert "up to date" in done.stderr
