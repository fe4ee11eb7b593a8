"""Title pages, floats, standards and form fields, in both engines; and the figures' type."""

import io
import re
from dataclasses import replace
from functools import cache

import pytest
from pypdf import PdfReader, PdfWriter

from reportgen.document.nodes import Bibliography, Document, Field, Form, Heading, Look, Paragraph, Picture, Source
from reportgen.exhibits.figure import Axis, Chart, Figure, Panel, Points
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Math
from reportgen.writers.figures import draw, write_figure
from reportgen.writers.figures.style import font_style
from reportgen.writers.latex import compile_latex, write_latex
from reportgen.writers.pictures import redrawn
from reportgen.writers.typst import write_pdf
from tests.writers.sample import png
from tests.writers.test_pdf_notes import ENGINES, PDF

MM = 72 / 25.4


def picture(number, height):
    caption = f"Drawing{number}"
    return Picture(
        name=f"p{number}", suffix="png", data=png(), width=160, height=height, caption=caption, number=number
    )


def prose(word, count):
    return (Paragraph(f"{word} " + "The standards were measured with care. " * 9),) * count


def drawing(number, height):
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="160" height="{height}"/>'.encode()
    return replace(picture(number, height), suffix="svg", data=svg)


REPORT = Document(
    name="a",
    code="DEMO-K1",
    title="Comparison of standards",
    kind="Draft B report",
    marks=("Simulated data",),
    title_page=True,
    look=Look(
        authors=("First Author", "Second Author"),
        affiliations=("Institute North", "Institute South"),
        affiliated=((1,), (1, 2)),
        institute="Issuing Institute",
        version="2.1",
        date="5\u00a0March 2024",
    ),
    blocks=(
        Heading(level=1, text="Results", label="r", number="1"),
        *prose("Before", 8),
        drawing("1", 130),
        *prose("Between", 1),
        drawing("2", 15),
        *prose("After", 5),
        drawing("3", 170),
        Heading(level=1, text="References", label="s", kind="unnumbered"),
        Bibliography((Source("a", "A source"),)),
    ),
)
FORM = Document(
    name="a",
    code="DEMO-K1",
    title="T",
    kind="Receipt note",
    compact=True,
    look=Look(date="5 March 2024"),
    blocks=(
        Form(
            ((Field("Name"), Field("Name")), (Field("Pilot", "Known"), Field("State", choices=("Sound", "Damaged")))),
            "Sender",
        ),
        Table(name="t", columns=(Column("Source", align="left"), Column("u / %")), rows=(("Drift", ""),), grid=True),
    ),
)


@cache
def built(document, engine):
    if engine == "typst":
        return write_pdf(document, {}, [], {})
    pictures = (block for block in document.blocks if isinstance(block, Picture))
    files = {f"figures/{one.name}.pdf": redrawn(one, "pdf")[1] for one in pictures}
    return compile_latex(write_latex(document, []), "a", files)


def read(document, engine):
    return PdfReader(io.BytesIO(built(document, engine)))


def pages(document, engine):
    return ["".join(page.extract_text().split()) for page in read(document, engine).pages]


def is_archival(pdf):
    metadata = pdf.root_object.get("/Metadata")
    return bool(metadata) and b"<pdfaid:part>2" in metadata.get_object().get_data()


@pytest.mark.parametrize("engine", ENGINES)
def test_the_title_page_stands_alone_and_ties_authors_to_institutes(engine):
    first, second, *_ = pages(REPORT, engine)
    assert "FirstAuthor1,SecondAuthor1,21InstituteNorth2InstituteSouth" in first
    for expected in ("DEMO-K1", "DraftBreport", "Version2.1", "5March2024", "IssuingInstitute", "Simulateddata"):
        assert expected in first
    assert "Results" not in first
    assert "Results" in second


@pytest.mark.parametrize("engine", ENGINES)
def test_text_overtakes_a_figure_that_does_not_fit_and_figures_keep_their_order(engine):
    texts = pages(REPORT, engine)
    assert "After" in texts[1]
    assert "Drawing" not in texts[1]
    where = {word: next(n for n, text in enumerate(texts) if word in text) for word in ("Drawing3", "References")}
    assert re.findall(r"Drawing(\d)", "".join(texts)) == ["1", "2", "3"]
    assert where["Drawing3"] <= where["References"]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_dated_report_is_pdf_a_with_bytes_that_repeat_and_a_form_is_not(engine):
    pdf = read(REPORT, engine)
    assert is_archival(pdf)
    assert "/ID" in pdf.trailer
    assert pdf.metadata.creation_date.date().isoformat() == "2024-03-05"
    assert built.__wrapped__(REPORT, engine) == built(REPORT, engine)
    assert not is_archival(read(FORM, engine))


def test_what_cannot_be_pdf_a_is_still_tagged_and_figures_are_described():
    foreign = replace(REPORT, blocks=(replace(picture("1", 40), suffix="pdf", data=PDF),))
    for document in (foreign, replace(REPORT, look=Look(), blocks=()), FORM):
        pdf = read(document, "typst")
        assert "/StructTreeRoot" in pdf.root_object
        assert not is_archival(pdf)
    assert re.search(rb"/Alt ?\(Drawing1\)", built(REPORT, "typst"))


@pytest.mark.parametrize("engine", ENGINES)
def test_every_blank_is_a_named_field_that_can_be_filled_in(engine):
    pdf = read(FORM, engine)
    assert {name: field["/TU"] for name, field in pdf.get_fields().items()} == {
        "sender-name": "Sender: Name",
        "sender-name-2": "Sender: Name",
        "sender-state-sound": "Sender: State: Sound",
        "sender-state-damaged": "Sender: State: Damaged",
        "drift-u": "Drift: u / %",
    }
    widgets = {widget["/T"]: widget for widget in (entry.get_object() for entry in pdf.pages[0]["/Annots"])}
    left, bottom, right, top = widgets["sender-name"]["/Rect"]
    # Half the text's width of 160 mm, less a gutter of 3 mm, from the margin of 25 mm.
    assert (left / MM, right / MM, (top - bottom) / MM) == pytest.approx((25, 103.5, 8), abs=0.5)
    assert widgets["sender-state-sound"]["/AP"]["/N"]["/Yes"].get_data()
    writer = PdfWriter(clone_from=pdf)
    writer.update_page_form_field_values(None, {"drift-u": "0.12", "sender-state-sound": "/Yes"})
    writer.write(filled := io.BytesIO())
    fields = PdfReader(filled).get_fields()
    assert (fields["drift-u"]["/V"], fields["sender-state-sound"]["/V"]) == ("0.12", "/Yes")


def graph(count, height):
    points = Points(x=tuple(range(count)), y=tuple(n % 7 for n in range(count)), error=(1.0,) * count)
    panel = Panel(x=Axis(categories=tuple(f"L{n}" for n in range(count))), y=Axis(Math("D_i")), layers=(points,))
    return Figure(name="g", caption="G", content=Chart(panels=(panel,)), height=height)


def test_many_laboratories_are_drawn_in_strips_on_one_scale_or_else_named_in_turn():
    strips = draw(graph(130, 100)).axes
    names = [text for axes in strips for text in axes.get_xticklabels()]
    assert [text.get_text() for text in names] == [f"L{n}" for n in range(130)]
    assert len({axes.get_ylim() for axes in strips}) == 1
    (low,) = draw(graph(130, 40)).axes
    assert all(text.get_text() == f"L{text.get_position()[0]}" for text in low.get_xticklabels())
    assert min(text.get_fontsize() for text in (*names, *low.get_xticklabels())) >= 6


def test_a_figure_has_the_typeface_of_the_text():
    def fonts(pdf):
        return set(re.findall(rb"/BaseFont ?/\w+\+([A-Za-z]+)", pdf))

    figure = graph(3, 40)
    files = write_figure(figure, ["typst", "pdf"])
    pdf = write_pdf(replace(REPORT, blocks=(figure,)), {}, [], {"g": files["typst"]})
    assert "L2" in PdfReader(io.BytesIO(pdf)).pages[1].extract_text()
    assert fonts(pdf) == {b"NewCM"}
    assert fonts(files["pdf"]) == {b"ReportgenRoman"}
    assert fonts(write_figure(replace(figure, style=font_style("dejavu sans")), ["pdf"])["pdf"]) == {b"DejaVuSans"}
    assert font_style("No Such Family") == ()
