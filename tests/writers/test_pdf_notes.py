"""Footnotes, bold rows and vector pictures, in both engines."""

import io
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import pytest
from pypdf import PdfReader

from reportgen.document.nodes import Callout, Contents, Heading, Look, Paragraph, Picture
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Footnote
from reportgen.writers.fit import fit
from reportgen.writers.latex import compile_latex, write_latex
from reportgen.writers.pictures import redrawn
from reportgen.writers.typst import write_pdf
from tests.writers.sample import NOTE

ENGINES = ["typst", pytest.param("latex", marks=pytest.mark.skipif(not shutil.which("latexmk"), reason="no TeX"))]
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="80" height="20"><text x="5" y="15">Bridge</text></svg>'
PDF = redrawn(Picture(name="p", suffix="svg", data=SVG, width=60, height=15), "pdf")[1]
TABLE = Table(
    name="t",
    number="1",
    caption=("Results", Footnote("Caption remark", 4)),
    columns=(Column("Lab", align="left"), Column("Value")),
    rows=((("A", Footnote("Cell remark", 5)), "−12.5"), ("B", "10.125"), ("C", "300.25")),
    strong=(1,),
)
BLOCKS = (
    Contents(),
    Heading(level=1, text=("Method", Footnote("Heading remark", 1)), label="m", number="1"),
    Paragraph(("Words", Footnote("Text remark", 2), " go on.")),
    Callout((Paragraph(("Boxed", Footnote("Box remark", 3))),)),
    TABLE,
    Picture(
        name="p", suffix="svg", data=SVG, width=60, height=15, number="1", caption=("P", Footnote("Figure remark", 6))
    ),
    Picture(name="q", suffix="pdf", data=PDF, width=40, height=10),
    Heading(level=1, text=("More", Footnote("Appendix remark", 7)), label="a", number="A", kind="appendix"),
    Paragraph("The end."),
)


@cache
def built(engine):
    document = replace(NOTE, blocks=BLOCKS, landscape=False, look=Look())
    if engine == "typst":
        return write_pdf(document, {}, [], {})
    files = {f"figures/{name}.pdf": PDF for name in "pq"}
    return compile_latex(write_latex(document, []), "a", files)


@pytest.mark.parametrize("engine", ENGINES)
def test_each_footnote_is_printed_once_with_its_number_and_stays_out_of_the_bookmarks(engine):
    pdf = PdfReader(io.BytesIO(built(engine)))
    text = "".join("".join(page.extract_text().split()) for page in pdf.pages)
    for number, place in enumerate(("Heading", "Text", "Box", "Caption", "Cell", "Figure", "Appendix"), 1):
        assert text.count(f"{number}{place}remark") == text.count(f"{place}remark") == 1
    assert [item.title for item in pdf.outline][1:] == ["1 Method", "Appendix A. More"]
    assert text.count("Bridge") == 2


def test_a_strong_row_is_measured_as_bold():
    assert fit(TABLE, "a4").digits[1][1] > 1.1 * fit(replace(TABLE, strong=()), "a4").digits[1][1]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="no Poppler")
@pytest.mark.parametrize("engine", ENGINES)
def test_a_strong_row_keeps_its_decimal_mark_in_line(engine):
    boxes = subprocess.check_output(["pdftotext", "-bbox", "-", "-"], input=built(engine)).decode()
    right = {word: float(edge) for edge, word in re.findall(r'xMax="([\d.]+)"[^>]*>([^<]+)<', boxes)}
    # Computer Modern's digits are 0.5 em wide and its point 0.278 em; in bold, 0.575 em and 0.319 em.
    regular, bold = 9.5 * (0.278 + 2 * 0.5), 9.5 * (0.319 + 3 * 0.575)
    assert right["10.125"] - bold == pytest.approx(right["300.25"] - regular, abs=0.5)
