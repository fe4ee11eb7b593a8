import io
import re
import shutil
import subprocess
import time
import zipfile
from dataclasses import replace

import docx
import pytest
from docx.oxml import parse_xml
from pypdf import PdfReader

from reportgen.document.nodes import Document, Equation, Look, Paragraph, Verbatim
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Link, Math
from reportgen.writers.formulas import convert, formulas_in
from reportgen.writers.word import write_docx
from tests.writers.sample import NOTE, SAMPLE, matrix_table, png

SOFFICE = shutil.which("soffice")
# The order of children that ECMA-376 lays down, for the elements in use.
ORDER = {
    "pPr": "pStyle keepNext keepLines widowControl numPr pBdr shd tabs spacing ind jc outlineLvl sectPr",
    "rPr": "rStyle rFonts b i color sz vertAlign lang",
    "tblPr": "tblStyle tblW jc tblBorders tblLayout tblCellMar",
    "tcPr": "tcW gridSpan vMerge tcBorders shd vAlign",
    "tcBorders": "top left bottom right",
    "tblBorders": "top left bottom right insideH insideV",
    "sectPr": "headerReference footerReference type pgSz pgMar",
    "style": "name basedOn next qFormat pPr rPr tblPr",
    "tbl": "tblPr tblGrid tr",
    "tr": "trPr tc",
    "tc": "tcPr p",
    "numbering": "abstractNum num",
    "lvl": "start numFmt lvlText lvlJc pPr",
}
AWKWARD = (r"|E_n| \le 1", r"(x_i - (a + b))^2", r"\pm", r"\le 1", "x^*", r"\begin{aligned} a &= b \end{aligned}")
AWKWARD += (r"\left[ \frac{1}{\sum_j (t_j - \bar{t})^2} \right]", r"\sum_j [y_j - y(t_j)]")


def written(document):
    return write_docx(document, convert(*formulas_in(document)), {"graph": png()})


def document_of(*blocks, **facts):
    return replace(Document(name="page", code="K1", title="Title", kind="Report", blocks=blocks), **facts)


def opened(data):
    return docx.Document(io.BytesIO(data))


@pytest.fixture(scope="module")
def sample():
    return written(SAMPLE)


@pytest.fixture(scope="module")
def converted(sample, tmp_path_factory):
    """The pages that LibreOffice makes of each file."""
    if not SOFFICE:
        pytest.skip("LibreOffice is not on PATH")
    folder = tmp_path_factory.mktemp("word")
    files = {"sample": sample, "formulas": written(document_of(*(Equation(Math(tex)) for tex in AWKWARD)))}
    for name, data in files.items():
        (folder / f"{name}.docx").write_bytes(data)
    command = [SOFFICE, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "pdf"]
    subprocess.run([*command, *(f"{name}.docx" for name in files)], cwd=folder, check=True, capture_output=True)
    return {name: PdfReader(folder / f"{name}.pdf").pages for name in files}


def test_headings_captions_and_contents_have_words_own_styles(sample):
    styled = [(p.style.name, " ".join(p.text.split())) for p in opened(sample).paragraphs]
    for entry in (
        ("Heading 1", "1 Method"),
        ("Heading 3", "1.1.1 Awkward text"),
        ("Heading 1", "Annex 1. Forms"),
        ("Caption", "Table 3. Readings as reported."),
        ("Caption", "Table 4 (continued)"),
        ("toc 2", "2.1 Pairs of laboratories –"),
    ):
        assert entry in styled


def test_cross_references_point_at_bookmarks_that_hold_their_numbers(sample):
    body = opened(sample).element
    held = {}
    for start in body.xpath("//w:bookmarkStart"):
        name = start.xpath("@*[local-name() = 'name']")[0]
        following = list(start.itersiblings())
        end = next(n for n, node in enumerate(following) if node.tag.endswith("bookmarkEnd"))
        held[name] = "".join(run.text for run in following[:end])
    references = body.xpath("//w:instrText[starts-with(., ' REF')]")
    assert len(references) >= 8
    for code in references:
        assert held[code.text.split()[1]] == code.getparent().getnext().getnext().text
    assert set(body.xpath("//w:hyperlink/@w:anchor")) <= set(held)
    assert len(body.xpath("//w:instrText[starts-with(., ' SEQ Table')]")) == 4


def test_elements_are_in_the_schemas_order_and_styles_exist(sample):
    archive = zipfile.ZipFile(io.BytesIO(sample))
    parts = [parse_xml(archive.read(name)) for name in archive.namelist() if re.fullmatch(r"word/[\w-]+\.xml", name)]
    for element in (element for part in parts for element in part.iter() if element.prefix == "w"):
        if order := ORDER.get(element.tag.split("}")[1], "").split():
            places = [order.index(child.tag.split("}")[1]) for child in element]
            assert places == sorted(places), element.tag
    document = opened(sample)
    used = document.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in document.styles}
    for table in document.tables:
        assert {len(row.cells) for row in table.rows} == {len(table.columns)}


def test_the_panels_of_a_matrix_hold_every_cell_under_repeated_headers():
    matrix = matrix_table()
    document = opened(written(document_of(matrix)))
    rows = [[row[0]] for row in matrix.rows]
    assert len(document.tables) > 1
    for panel in document.tables:
        assert len(panel._tbl.xpath("w:tr/w:trPr/w:tblHeader")) == 2
        for gathered, row in zip(rows, panel.rows[2:], strict=True):
            key, *cells = (cell.text for cell in row.cells)
            assert key == gathered[0]
            gathered += cells
    assert tuple(map(tuple, rows)) == matrix.rows


def test_a_number_stands_back_by_the_digits_that_it_lacks():
    table = Table(name="t", columns=(Column("x"),), rows=(("−10.125",), ("3.1",)))
    (panel,) = opened(written(document_of(table))).tables
    long, short = (row.cells[0].paragraphs[0] for row in panel.rows[1:])
    lacking = short.paragraph_format.right_indent.pt - long.paragraph_format.right_indent.pt
    assert lacking == pytest.approx(short.style.font.size.pt, abs=0.1)  # Two digits are one em in Times.


def test_equations_are_editable_and_a_long_one_is_broken(sample):
    equations = opened(sample).element.xpath("//m:oMathPara/m:oMath")
    assert len(equations) == 3
    assert len(equations[1].xpath("*[local-name() = 'eqArr']/*")) == 2
    assert "".join(equations[1].itertext()).count("+") == 8


def test_paper_font_and_logo_follow_the_look():
    document = opened(written(replace(NOTE, look=replace(NOTE.look, font="A & B"))))
    (section,) = document.sections
    assert (section.page_width.inches, section.page_height.inches) == (11, 8.5)
    assert document.styles.element.xpath("//w:rPrDefault//w:rFonts/@w:ascii") == ["A & B"]
    assert len(document.inline_shapes) == 1
    assert len(document.element.xpath("//w14:checkbox")) == 3


def test_markup_and_control_characters_stay_text_and_unsafe_links_go():
    text = "</w:t>&\0\x1b\ud800\uffff{x}"
    links = (Link("file:///a", "a"), Link("https://example.org/a b", "b"))
    look = Look(authors=(text,), font=text)
    document = opened(written(document_of(Paragraph(text), Verbatim(text), Paragraph(links), title=text, look=look)))
    assert [paragraph.text for paragraph in document.paragraphs].count("</w:t>&{x}") == 4
    assert [link.target_ref for link in document.part.rels.values() if link.is_external] == [
        "https://example.org/a%20b"
    ]


def test_the_bytes_do_not_depend_on_the_clock(sample, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 1e9)
    assert written(SAMPLE) == sample


def test_every_page_has_the_marks_and_the_matrix_is_turned(converted):
    pages = converted["sample"]
    for number, page in enumerate(pages, 1):
        text = " ".join(page.extract_text().split())
        assert all(words in text for words in (*SAMPLE.marks, SAMPLE.fingerprint, f"Page {number} of {len(pages)}"))
        assert len(text) > 150, "an empty page"
        if "LAB-H" in text and "0.137" in text:
            assert page.mediabox.width > page.mediabox.height
    assert pages[0].mediabox.width < pages[0].mediabox.height
    assert any("Table 4 (continued)" in " ".join(page.extract_text().split()) for page in pages)


def test_libreoffice_reads_formulas_that_are_not_whole_expressions(converted):
    text = converted["formulas"][0].extract_text()
    if "E" not in text:
        pytest.skip("LibreOffice Math is not installed")
    assert "¿" not in text
    assert text.count("≤") == 2
