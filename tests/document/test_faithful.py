"""What an author's file shows is printed, or the author is told."""

import datetime

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from reportgen.document.nodes import Equation, Heading
from reportgen.document.render import Renderer, Wishes
from reportgen.exhibits.plain import plain
from tests.document.test_author import SVG, bibtex

MOMENT = datetime.datetime(2017, 3, 4, 15, 6, 7)
SHOWN = [
    (MOMENT, "yyyy-mm-dd hh:mm", "2017-03-04 15:06"),
    (MOMENT, "mmm yy", "Mar 17"),
    (MOMENT, "mm-dd-yy", "2017-03-04"),
    (MOMENT, r"[$-409]dddd\ d\ mmmm;@", "Saturday 4 March"),
    (MOMENT.time(), "mm:ss", "06:07"),
    (datetime.timedelta(hours=36, minutes=5), "[h]:mm", "36:05"),
    (12300, "##0.0E+0", "12.3E+3"),
    (-1234, "0.00E+00", "−1.23E+03"),
    (0, "0.0E+0", "0.0E+0"),
    (1.5, "+0.00", "+1.50"),
    (-1.5, "+0.00;-0.00", "−1.50"),
    (CellRichText("10 k", TextBlock(InlineFont(rFont="Symbol"), "W")), "General", "10 kΩ"),
    ("mW", "General", "µΩ"),
]


def test_cells_are_printed_in_their_format_and_font(folder):
    book = openpyxl.Workbook()
    book.active.append(["Case", "Shown"])
    for line, (value, code, _) in enumerate(SHOWN, 2):
        book.active.append(["a", value])
        book.active.cell(line, 2).number_format = code
    book.active.cell(line, 2).font = Font(name="Symbol")
    book.save(folder.write("t.xlsx", ""))
    assert [row[1] for row in folder.blocks("![](t.xlsx)")[0].rows] == [shown for *_, shown in SHOWN]


def test_decimal_commas_are_converted_in_quantities_and_warned_of_in_words(folder):
    folder.write("t.csv", "a;b\n(1,5 ± 0,2);2,5 mg/kg\n1,2-dioxane;1,2,3\n")
    rendered = folder.render("![](t.csv){decimal=comma}")
    assert rendered.blocks[0].rows == (("(1.5 ± 0.2)", "2.5 mg/kg"), ("1,2-dioxane", "1,2,3"))
    assert [warning.place.line for warning in rendered.warnings] == [3, 3]


def test_html_in_a_drawing_needs_the_same_words_in_its_place(folder):
    drawing = SVG.format('viewBox="0 0 4 3"', "<switch><foreignObject><p>A bridge</p></foreignObject>{}</switch>")
    for other in ("", "<text>A br...</text>"):
        folder.write("a.svg", drawing.format(other))
        assert "'A bridge' as HTML" in folder.error("![](a.svg)")
    folder.write("a.svg", drawing.format("<text>A bridge</text>"))
    assert folder.blocks("![](a.svg)")[0].suffix == "svg"


def test_a_reference_has_its_subtitle_chapter_and_state(folder):
    entries = bibtex(folder, "@inbook{a, title={Mass}, subtitle={A guide}, chapter=3, year=2020, pubstate={inpress}}")
    assert plain(entries["a"]) == "Mass: A guide, ch. 3, 2020, in press."


@pytest.mark.parametrize(
    ("before", "warned"),
    [("10", 1), ("{{ 10 }}", 1), ("5 m", 1), ("**2 mg/kg**", 1), ("$x$", 1), ("5 m.", 0), ("5 labs", 0), ("lab A", 0)],
)
def test_a_mark_that_reads_as_a_power_is_warned_of(folder, before, warned):
    warnings = folder.render(f"First.\n\nIt is {before}[^1] here.\n\n[^1]: A note.").warnings
    assert [warning.place.line for warning in warnings] == [3] * warned


TEMPLATE = """# One {#one}

The mean is

$$ x = 1, $$ {#mean}

where all is well.

# Two {#two}

These count:

- first item
- second item

This stays.

See {{ ref('mean') }}.
"""


@pytest.mark.parametrize("referred", [False, True])
def test_an_omitted_paragraph_takes_what_it_introduces(folder, referred):
    first, _, lead_in, *_, last = (item.name for item in folder.render(TEMPLATE).paragraphs)
    rendered = Renderer(folder.path, {}, Wishes([first, lead_in, *[last] * (not referred)])).render("main.md", {})
    left = [item.label if isinstance(item, Heading | Equation) else plain(item.text)[:4] for item in rendered.blocks]
    assert left == (["one", "mean", "wher", "two", "This", "See "] if referred else ["two", "This"])
    assert ["'mean' stays" in warning.message for warning in rendered.warnings] == [True] * referred
