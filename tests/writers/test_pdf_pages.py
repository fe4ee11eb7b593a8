"""What both engines must put on the page."""

import io
import re
import shutil
import unicodedata
from dataclasses import replace
from functools import cache

import pytest
import typst
from pypdf import PdfReader

from reportgen.document.nodes import Equation, Heading, Paragraph
from reportgen.exhibits.text import CrossReference, Math
from reportgen.writers.formulas import convert, formulas_in
from reportgen.writers.formulas_allowed import COMMANDS
from reportgen.writers.latex import compile_latex, write_latex
from reportgen.writers.typst import write_pdf
from tests.writers.sample import NOTE, SAMPLE, SPECIALS, chart, equivalence_table, matrix_table, png, svg

pytestmark = pytest.mark.parametrize(
    "engine", ["typst", pytest.param("latex", marks=pytest.mark.skipif(not shutil.which("latexmk"), reason="no TeX"))]
)
ARGUMENTS = {
    "{a}{b}": "frac dfrac tfrac binom overset underset stackrel",
    "{a}": "operatorname sqrt substack overbrace underbrace boxed bar hat tilde vec dot ddot check breve acute "
    "grave mathring overline underline widehat widetilde overrightarrow boldsymbol bm mbox pmod mod "
    + " ".join(name for name in sorted(COMMANDS) if name.startswith(("math", "text"))),
    "(": "big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr",
}
TOGETHER = {"left", "middle", "right", "limits", "nolimits", "not", "begin", "end", "rm", "bf", "it"}


def all_notation():
    arguments = {name: argument for argument, names in ARGUMENTS.items() for name in names.split()}
    alone = [f"x \\{name}{arguments.get(name, '')} y" for name in sorted(COMMANDS - TOGETHER)]
    return [
        *alone,
        r"\left(a\middle|b\right) \sum\limits_a \int\nolimits_b \not=",
        r"\bigl\{ \bigr. \Big\} {\rm a}{\bf b}{\it c} ν ≤ 2_α µ",
    ]


ODD = replace(
    NOTE,
    title=SPECIALS,
    marks=(SPECIALS[:20],),
    blocks=(
        Heading(level=1, text=(SPECIALS, " Жук χ² ≤"), label="a b#ü}", number="7"),
        Paragraph(
            ("中 import std ", CrossReference("a b#ü}", "Section", "7"), " ", CrossReference("doe", "Table", "A.4"))
        ),
        equivalence_table(number="A.4"),
        Equation(Math(r"\text{include} = 1"), "e", "12"),
        Paragraph(tuple(part for tex in all_notation() for part in (Math(tex), " "))),
    ),
)


def build(document, engine):
    if engine == "typst":
        return write_pdf(document, convert(*formulas_in(document)), [], {"graph": svg(chart())})
    graph = typst.compile(b"#set page(width: 160mm, height: 70mm)", ignore_system_fonts=True, timestamp=0)
    files = {"figures/graph.pdf": graph, "figures/logo.png": png(), "figures/bench.png": png()}
    return compile_latex(write_latex(document, []), document.name, files)


built = cache(build)


def reader(document, engine):
    return PdfReader(io.BytesIO(built(document, engine)))


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", unicodedata.normalize("NFKC", text))


@cache
def pages(document, engine):
    return [squeezed(page.extract_text()) for page in reader(document, engine).pages]


def test_every_page_has_the_marks_the_fingerprint_and_its_number(engine):
    texts = pages(SAMPLE, engine)
    for n, text in enumerate(texts, 1):
        for expected in ("Confidential", "Simulateddata", SAMPLE.fingerprint, f"Page{n}of{len(texts)}"):
            assert expected in text


def test_the_matrix_is_whole_and_turned_with_its_heading(engine):
    sheets = zip(pages(SAMPLE, engine), reader(SAMPLE, engine).pages, strict=True)
    turned = [text for text, page in sheets if page.mediabox.width > page.mediabox.height]
    assert "2.1Pairsoflaboratories" in turned[0]
    assert "Table4(continued)" in turned[1]
    for lab, *cells in matrix_table().rows:
        printed = (re.search(rf"{lab}((?:−?\d\.\d{{3}})+)", text) for text in turned)
        assert "".join(row[1] for row in printed if row) == "".join(cells)


def test_a_long_table_repeats_its_header_and_says_that_it_continues(engine):
    first, *rest = (text for text in pages(SAMPLE, engine) if "2017-03-" in text)
    assert "Table3.Readings" in first
    assert "continued" not in first
    assert rest
    assert all("LaboratoryDateReading" in text and "Table3(continued)" in text for text in rest)


def test_the_contents_give_the_pages_that_the_bookmarks_lead_to(engine):
    pdf = reader(SAMPLE, engine)
    bookmarks = {squeezed(item.title): item for item in pdf.outline if not isinstance(item, list)}
    assert "Abstract" in bookmarks
    assert pdf.metadata.title.startswith("DEMO-K1: Comparison of 10")
    for title in ("1Method", "2Results", "Annex1.Forms", "AppendixA.Measurementrecord"):
        number = pdf.get_destination_page_number(bookmarks[title]) + 1
        assert title in pages(SAMPLE, engine)[number - 1]
        assert re.search(rf"{title}\.+{number}", pages(SAMPLE, engine)[0])


def test_text_that_looks_like_markup_prints_as_it_is(engine):
    text = "".join(pages(SAMPLE, engine))
    for expected in (SPECIALS, "= not a heading", "- not a list", "1. not a list", "[First] point", "“linear drift”"):
        assert squeezed(expected) in text
    assert "See[1,2]andAnnex1." in text


def test_numbers_are_the_trees_even_out_of_sequence_and_all_allowed_notation_is_set(engine):
    text = "".join(pages(ODD, engine))
    for expected in ("7" + squeezed(SPECIALS), "importstdSection7TableA.4", "TableA.4.Degrees", "include=1(12)"):
        assert expected in text
    assert [round(side) for side in reader(ODD, engine).pages[0].mediabox[2:]] == [792, 612]


def test_the_bytes_depend_on_neither_the_clock_nor_the_folder(engine, monkeypatch, tmp_path):
    first = built(ODD, engine)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1500000000")
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    monkeypatch.chdir(tmp_path)
    assert build(ODD, engine) == first
