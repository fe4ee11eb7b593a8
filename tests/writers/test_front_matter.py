"""The title page, the page numbers of Word's contents, forms to type in, and the navigation in HTML."""

import io
import re
import subprocess

import pytest
from pypdf import PdfReader

from reportgen.document.nodes import Contents, Field, Form, Heading, Look, PageBreak, Paragraph
from tests.helpers import pdf_pages
from tests.writers.browser import CHROMIUM, chromium
from tests.writers.test_html import page_of
from tests.writers.test_word import SOFFICE, document_of, opened, written

LOOK = Look(
    authors=("First", "Second", "Third"),
    affiliations=("Laboratory A", "Laboratory B"),
    affiliated=((1,), (2, 1), ()),
    version="3",
    date="1 May 2020",
)
FILLER = (Paragraph("Words. " * 200),) * 5
BLOCKS = (
    Contents(),
    Heading(level=1, text="Method", label="method", number="1"),
    *FILLER,
    Heading(level=2, text="Weights", label="weights", number="1.1"),
    PageBreak(),
    Heading(level=1, text="Results", label="results", number="2"),
    *FILLER,
    Heading(level=1, text="Data", label="data", kind="appendix", number="A"),
)
FACTS = {"look": LOOK, "title_page": True, "marks": ("Confidential",)}


@pytest.mark.skipif(not SOFFICE, reason="LibreOffice is not on PATH")
def test_the_title_has_a_page_and_the_contents_give_the_pages_where_headings_fall(tmp_path):
    (tmp_path / "report.docx").write_bytes(written(document_of(*BLOCKS, **FACTS)))
    command = [SOFFICE, f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to", "pdf"]
    subprocess.run([*command, "report.docx"], cwd=tmp_path, check=True, capture_output=True)
    pages = pdf_pages(tmp_path / "report.pdf")
    assert "First1,Second1,2,Third1LaboratoryA2LaboratoryBVersion3·1May2020" in pages[0].replace(" ", "")
    assert "Contents" not in pages[0]
    listed = {name: int(page) for name, page in re.findall(r"(\w+) ?\.{5,} ?(\d+)", pages[1])}
    found = {
        name: max(number for number, page in enumerate(pages, 1) if name in page)
        for name in ("Method", "Weights", "Results", "Data")
    }
    assert listed == found
    assert len(set(found.values())) == 4


def test_word_is_asked_to_fill_in_the_page_numbers_only_where_there_are_contents():
    report, note = (opened(written(document_of(*blocks))) for blocks in (BLOCKS, BLOCKS[1:]))
    codes = [code.split()[0] for code in report.element.xpath("//w:instrText/text()")]
    assert codes == ["TOC", *["PAGEREF"] * 4]
    assert [file.settings.element.xpath("w:updateFields/@w:val") for file in (report, note)] == [["true"], []]


def test_an_empty_field_is_a_named_place_to_type_in():
    form = Form(((Field("Name"), Field("From", "A"), Field("Remarks", lines=3)),))
    body = opened(written(document_of(form))).element
    assert body.xpath("//w:sdtPr/w:alias/@w:val") == ["Name", "Remarks"]
    assert body.xpath("//w:sdtPr/w:text/@w:multiLine") == ["0", "1"]


def test_html_names_the_affiliations_and_the_version():
    page = page_of(**FACTS)
    assert "First<sup>1</sup>, Second<sup>1,2</sup>, Third</p>" in page
    assert "<sup>1</sup>\u00a0Laboratory A<br><sup>2</sup>\u00a0Laboratory B" in page
    assert "Version 3 · 1 May 2020" in page


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on PATH")
def test_navigation_stays_at_the_side_opens_by_keyboard_when_narrow_and_is_not_printed(tmp_path):
    (path := tmp_path / "page.html").write_text(page_of(*BLOCKS, **FACTS), encoding="utf-8")
    with chromium(tmp_path / "profile") as tab:

        def box(selector):
            return tab.value(f"document.querySelector('{selector}').getBoundingClientRect().toJSON()")

        tab.open(path, 1100)
        tab.value("scrollTo(0, 2000)")
        assert box(".navigation")["top"] == 0 < box(".navigation")["right"] <= box("main")["left"]
        printed = "".join(page.extract_text() for page in PdfReader(io.BytesIO(tab.printed())).pages)
        assert (printed.count("Contents"), printed.count("Weights")) == (1, 2)

        tab.open(path, 360)
        assert box(".navigation")["width"] == 0
        for key in ("Tab", "Enter"):
            tab.press(key)
        assert box(".navigation")["width"] > 0
        for key in ("Tab", "Tab", "Tab", "Enter"):
            tab.press(key)
        assert box(".navigation")["width"] == 0
        assert 0 < box("#weights")["top"] < 100
