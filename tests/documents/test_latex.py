import shutil
import subprocess

import pytest

from reportgen.definition.locate import available
from tests.helpers import pdf_pages, run, write_comparison

needs_tex = pytest.mark.skipif(not shutil.which("latexmk"), reason="TeX is not installed")


@needs_tex
@pytest.mark.parametrize("name", available())
def test_every_generated_tex_file_compiles_where_it_lies(built, tmp_path, name):
    folder = shutil.copytree(built(name), tmp_path / name)
    for path in sorted(folder.rglob("*.tex")):
        # A table has no references to resolve, so one pass shows all.
        tool = ["pdflatex"] if path.parent.name == "tables" else ["latexmk", "-pdf"]
        command = [*tool, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
        done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace", check=False)
        assert done.returncode == 0, f"{path}\n{done.stdout[-2000:]}"
        log = path.with_suffix(".log").read_text(errors="replace")
        assert "undefined references" not in log, path
        assert "Missing character" not in log, path


@needs_tex
def test_the_latex_engine_marks_every_page(tmp_path):
    options = ("--only", "draft-a", "--format", "pdf", "--engine", "latex")
    assert run("build", write_comparison(tmp_path / "demo"), "--out", tmp_path, *options).exit_code == 0
    assert all("Confidential" in page for page in pdf_pages(tmp_path / "demo-k1/draft-a.pdf"))
