import io
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from pypdf import PdfReader

from reportgen.document.nodes import Paragraph, Picture
from reportgen.errors import InputError, Place
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.text import Math
from reportgen.writers.latex import compile_latex, write_latex, write_table
from reportgen.writers.latex.characters import printable
from tests.writers.sample import NOTE, SAMPLE, equivalence_table, matrix_table, png

needs_tex = pytest.mark.skipif(not shutil.which("latexmk"), reason="no TeX")


def complaints(path, source):
    """Run pdfLaTeX once where the file lies, and return what its log objects to."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(source, encoding="utf-8")
    subprocess.run(["pdflatex", "-interaction=batchmode", path.name], cwd=path.parent, capture_output=True, check=False)
    log = path.with_suffix(".log").read_text(encoding="latin-1")
    return re.findall(r"^(?:!|Overfull|Missing character).*", log, re.M)


def test_the_source_leaves_numbering_to_latex():
    source = write_latex(SAMPLE, [])
    for expected in (r"\section{Method}\label{method}", r"Table~\ref{doe}", r"\eqref{mean}", r"\cite{gum,cox}"):
        assert expected in source
    assert r"BIPM & -0.012 & 0.098 & 12 & 0.12 & yes \\" in source
    assert r"\gdef" not in source


def test_a_formula_that_reads_a_file_never_reaches_the_source():
    with pytest.raises(InputError, match="not allowed"):
        write_latex(replace(NOTE, blocks=(Paragraph(Math(r"\input{a}")),)), [])


@needs_tex
def test_a_document_in_a_subfolder_compiles_with_every_printable_character_and_nothing_overfull(tmp_path):
    (tmp_path / "figures").mkdir()
    for name in ("logo", "bench"):
        (tmp_path / f"figures/{name}.png").write_bytes(png())
    characters = " ".join(filter(printable, map(chr, range(0xA1, 0x3000))))
    blocks = (*(block for block in SAMPLE.blocks if not isinstance(block, Figure)), Paragraph(characters))
    assert any(isinstance(block, Picture) for block in blocks)
    assert complaints(tmp_path / "forms/a.tex", write_latex(replace(SAMPLE, name="forms/a", blocks=blocks), [])) == []


@needs_tex
def test_a_table_file_compiles_alone_and_can_be_input(tmp_path):
    table = write_table(equivalence_table(), [])
    assert complaints(tmp_path / "doe.tex", table) == []
    assert complaints(tmp_path / "pairs.tex", write_table(matrix_table(), [])) == []
    packages = "".join(
        line for line in table.splitlines() if line.startswith(r"\usepackage") and "geometry" not in line
    )
    host = r"\documentclass{article}\usepackage{docmute}" + packages
    host += r"\begin{document}\input{doe}\input{doe}\end{document}"
    text = PdfReader(io.BytesIO(compile_latex(host, "host", {"doe.tex": table.encode()}))).pages[0].extract_text()
    assert "Table 2" in text
    assert text.count("Simulated data") == 2


@needs_tex
def test_tex_cannot_read_outside_its_folder_and_the_error_names_the_line(tmp_path):
    (tmp_path / "outside.tex").write_text("private")
    source = "\\documentclass{article}\n\\begin{document}\n\\input{PATH}\n\\end{document}"
    with pytest.raises(InputError, match="not found") as error:
        compile_latex(source.replace("PATH", (tmp_path / "outside.tex").as_posix()), "draft-a", {})
    assert error.value.problems[0].place == Place("draft-a.tex", 3)


@needs_tex
def test_there_is_no_shell_escape_and_no_start_up_file():
    source = r"\documentclass{article}\begin{document}escape=\the\pdfshellescape\end{document}"
    pdf = compile_latex(source, "a", {"latexmkrc": b"die;"})
    assert "escape=0" in PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


def test_without_latexmk_the_error_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="texlive-latex-extra"):
        compile_latex("", "draft-a", {})
