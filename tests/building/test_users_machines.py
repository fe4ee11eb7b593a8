from pathlib import Path

import pytest

from reportgen.errors import InputError
from tests.helpers import DEFINITION, run, write_comparison


@pytest.mark.parametrize("name", ["~$x.xlsx", "data/Thumbs.db", ".DS_Store"])
def test_what_other_programs_leave_about_is_no_input(toy, name):
    toy.build(formats=("html", "tex"))
    toy.write({name: "litter"})
    assert toy.written() == set()
    assert (toy.folder / "a.tex").exists()


def test_an_output_that_is_locked_for_reading_is_not_called_foreign(toy, monkeypatch):
    toy.build()
    usual = Path.open

    def locked(path, *arguments, **options):
        if path == toy.folder / "a.html":
            raise PermissionError(13, "Permission denied", str(path))
        return usual(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(InputError, match=r"a\.html cannot be read.*Close any program"):
        toy.build()


@pytest.mark.parametrize("name", ["con", "nul.k1", "com1"])
def test_an_id_that_windows_reserves_is_refused(tmp_path, name):
    folder = write_comparison(tmp_path / "a", DEFINITION.replace("id: demo-k1", f"id: {name}"))
    for done in (run("check", folder), run("new", tmp_path / name, "--scheme", "results")):
        assert done.exit_code == 2
        assert "cannot name a folder on Windows" in done.stderr


def test_a_new_comparison_keeps_git_from_converting_its_line_endings(tmp_path):
    run("new", tmp_path / "a", "--scheme", "results")
    assert "* -text" in (tmp_path / "a/.gitattributes").read_text().splitlines()
