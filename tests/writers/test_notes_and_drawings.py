"""Footnotes, rows that stand out, and SVG and PDF pictures, in Word and HTML."""

import base64
import io
import zipfile

import pytest
from docx.oxml import parse_xml
from matplotlib.figure import Figure
from PIL import Image

from reportgen.document.nodes import Contents, Heading, Paragraph, Picture
from reportgen.errors import InputError
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Footnote, Link
from tests.writers.test_html import Elements, page_of
from tests.writers.test_word import document_of, opened, written

LATE = Footnote("In a cell.", 4)
NOTED = (
    Contents(),
    Heading(level=1, text=("Method", Footnote("In a heading.", 1)), label="method", number="1"),
    Paragraph(("Text", Footnote(("See ", Link("https://example.org", "this")), 2))),
    Table(
        name="t",
        number="1",
        caption=("Results", Footnote("In a caption.", 3)),
        columns=(Column("Lab", "left"), Column("x")),
        rows=(("A", ("1.5", LATE)), ("B", "−10.25"), ("C", ("2.5", LATE))),
        strong=(1,),
    ),
)
TEXTS = ["In a heading.", "See this", "In a caption.", "In a cell."]
SVG = (
    b'<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"><script>document.title = "run"</script>'
    b'<rect width="20" height="10" fill="red"/></svg>'
)


def drawing(suffix, data=SVG):
    if suffix == "pdf":
        stream = io.BytesIO()
        Figure(figsize=(2, 1), facecolor="red").savefig(stream, format="pdf")
        data = stream.getvalue()
    return Picture(name="bridge", suffix=suffix, data=data, width=50.8, height=25.4)


def test_word_has_each_footnote_once_with_its_own_links():
    data = written(document_of(*NOTED))
    archive, body = zipfile.ZipFile(io.BytesIO(data)), opened(data).element
    notes = parse_xml(archive.read("word/footnotes.xml"))[2:]
    assert ["".join(text.text for text in note.iter("{*}t")).strip() for note in notes] == TEXTS
    assert body.xpath("//w:footnoteReference/@w:id") == ["1", "2", "3", "4"]
    assert len(body.xpath("//w:instrText[starts-with(., ' NOTEREF')]")) == 1
    assert b"https://example.org" in archive.read("word/_rels/footnotes.xml.rels")


def test_html_links_each_mark_to_its_note_and_back():
    elements = Elements(page_of(*NOTED))
    ids, pointers = elements.values("id"), {url[1:] for url in elements.values("href") if url.startswith("#")}
    assert {f"{end}:{number}" for end in ("mark", "note") for number in (1, 2, 3, 4)} <= pointers <= set(ids)
    assert len(ids) == len(set(ids))
    assert [elements.text.count(text) for text in TEXTS] == [1] * 4


def test_only_the_strong_row_is_bold():
    (table,) = opened(written(document_of(NOTED[-1]))).tables
    assert table._tbl.xpath(".//w:r[w:rPr/w:b]/w:t/text()") == ["B", "−10.25"]
    rows = [attributes.get("class") for tag, attributes in Elements(page_of(NOTED[-1])).found if tag == "tr"]
    assert rows == [None, None, "strong", None]


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
def test_a_drawing_keeps_its_width_and_is_sharp_in_word(suffix):
    data = written(document_of(drawing(suffix)))
    assert opened(data).inline_shapes[0].width.inches == 2
    image = Image.open(io.BytesIO(zipfile.ZipFile(io.BytesIO(data)).read("word/media/image1.png")))
    assert (image.size, image.convert("RGB").getpixel((300, 150))) == ((600, 300), (255, 0, 0))


@pytest.mark.parametrize("suffix", ["svg", "pdf"])
def test_a_drawing_in_html_is_an_image_without_scripts(suffix):
    elements = Elements(page_of(drawing(suffix)))
    kind, content = elements.values("src")[0].split(",")
    assert kind == "data:image/svg+xml;base64"
    assert b"<script" not in base64.b64decode(content)
    assert elements.values("style")[0].startswith("width:50.8mm")


def test_a_broken_drawing_is_named():
    with pytest.raises(InputError, match="'bridge' cannot be drawn"):
        page_of(drawing("svg", b"<svg"))
