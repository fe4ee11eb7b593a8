"""Footnotes, drawings, tables from files and BibTeX."""

import datetime
from io import BytesIO

import openpyxl
import pytest
from pypdf import PdfReader, PdfWriter

from reportgen.document.bibtex import BibTeX
from reportgen.document.walk import find
from reportgen.errors import InputError, Place
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Footnote, LineBreak, Link, Math, Styled

SVG = '<svg xmlns="http://www.w3.org/2000/svg" {}>{}</svg>'


def test_footnotes_are_numbered_through_the_files_and_printed_once(folder):
    folder.write("text/a.md", "Own[^1].\n\n[^1]: Of the section.")
    source = "One[^1] and again[^1].\n\n{{ section('a') }}\n\n[^1]: With $x$\non two lines.\n\n    More.\n\nEnd."
    first, second, third = folder.blocks(source)
    note = Footnote(("With ", Math("x"), " on two lines.", LineBreak(), "More."), 1)
    assert first.text == ("One", note, " and again", Styled("sup", "1"), ".")
    assert (second.text, third.text) == (("Own", Footnote("Of the section.", 2), "."), "End.")


def test_a_mark_without_a_note_and_a_note_without_a_mark_are_warned_of(folder):
    rendered = folder.render("Not [^a-z] nor `[^b]`.\n\n[^b]: Lost.")
    assert plain(rendered.blocks[0].text) == "Not [^a-z] nor [^b]."
    assert [warning.place.line for warning in rendered.warnings] == [1, 3]


@pytest.mark.parametrize(
    ("size", "braces", "expected"),
    [
        ('width="4cm" height="30mm"', "", (40, 30)),
        ('viewBox="0 0 96 192"', "", (25.4, 50.8)),
        ('viewBox="0 0 4 3"', "{width=50%}", (80, 60)),
        ('viewBox="0 0 4 3"', "{#a width=40cm}", (160, 120)),
    ],
)
def test_a_drawing_has_its_own_size_or_the_width_asked_for(folder, size, braces, expected):
    folder.write("a.svg", SVG.format(size, ""))
    (picture,) = folder.blocks(f"![A](a.svg){braces}")
    assert (picture.suffix, picture.number, (picture.width, picture.height)) == ("svg", "1", expected)


@pytest.mark.parametrize(
    ("inner", "said"),
    [("<script/>", "script"), ('<image href="b.png"/>', "another file"), ("<foreignObject/>", "HTML"), ("<", "read")],
)
def test_a_drawing_that_would_not_show_whole_is_refused(folder, inner, said):
    folder.write("a.svg", SVG.format('viewBox="0 0 4 3"', inner))
    assert said in folder.error("![](a.svg)")


def test_a_pdf_of_several_pages_needs_one_named(folder):
    writer = PdfWriter()
    writer.add_blank_page(72, 72)
    writer.add_blank_page(72, 144).rotate(90)
    writer.write(folder.write("a.pdf", ""))
    assert "page=1" in folder.error("![](a.pdf)")
    (picture,) = folder.blocks("![](a.pdf){page=2}")
    assert (picture.width, picture.height, len(PdfReader(BytesIO(picture.data)).pages)) == (50.8, 25.4, 1)
    assert "Did you mean 'width'?" in folder.error("![](a.pdf){widht=3cm}")


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("Drift: 2017\nLab,d\n*A*,-1.50\nB,10.2\n", ""),
        ("Drift: 2017;\nLab;d\n*A*;-1,50\n\nB;10,2\n", "decimal=comma"),
    ],
)
def test_a_csv_file_is_a_numbered_table_with_its_own_digits(folder, text, option):
    folder.write("t.csv", text)
    sentence, table = folder.blocks("{{ ref('t') }}\n\n![The $d$](t.csv){#t " + option + "}")
    assert table.rows == (("*A*", "−1.50"), ("B", "10.2"))
    assert [(column.header, column.align) for column in table.columns] == [("Lab", "left"), ("d", "decimal")]
    assert (table.caption, table.notes, sentence.text.number) == (("The ", Math("d")), ("Drift: 2017",), "1")


def test_a_table_that_a_release_would_not_hold_is_refused(folder):
    folder.write(".old/t.csv", "a,b\n1,2\n")
    assert "release" in folder.error("![](.old/t.csv)")


def test_a_point_between_thousands_never_joins_decimal_points(folder):
    folder.write("t.csv", "a;b\n1,5;1.210\n")
    assert "line 2, column 'B'" in folder.error("![](t.csv){decimal=comma}")


def test_a_sheet_is_printed_as_its_author_sees_it(folder):
    book = openpyxl.Workbook()
    book.active["A1"] = "Other"
    sheet = book.create_sheet("10 pF")
    for row in (["Date", "Result"], [None, "x", "u"], [datetime.date(2017, 3, 4), 1.23456, 0.04], ["no", 1, 2]):
        sheet.append(row)
    sheet.merge_cells("B1:C1")
    sheet["B3"].number_format = sheet["C3"].number_format = "0.000"
    sheet.row_dimensions[4].hidden = True
    sheet["E9"] = "=1+1"
    book.save(folder.write("t.xlsx", ""))
    assert "Name one" in folder.error("![](t.xlsx)")
    assert "row 9, column 'E'" in folder.error('![](t.xlsx){sheet="10 pF"}')
    rendered = folder.render('![](t.xlsx){sheet="10 pF" cells=A1:C4}')
    (table,) = rendered.blocks
    assert table.rows == (("2017-03-04", "1.235", "0.040"),)
    assert [(c.group, c.header) for c in table.columns] == [("", "Date"), ("Result", "x"), ("Result", "u")]
    assert rendered.warnings[0].place.line == 4


BIB = r"""
% A comment with an @ sign.
@string{met = "Metrologia"}
@Article{cox, Author = {Cox, Maurice G.}, title = {The evaluation of key comparison data}, journal = met,
  year = 2002, month = dec, volume = 39, number = 6, pages = {589--595}, doi = {https://doi.org/10.1088/0026-1394/39/6/10}}
@techreport{made-up, author = {{Bureau f{\"u}r Ma\ss{} and Co} and Aa, Jean-\'Emile and others},
  title = {\emph{Drift} at 10~{pF} \& 5\,\%}, number = {R-1}, institution = {\v{C}MI}, year = {2020}}
@misc{odd, title = {\unheard of}}
"""


def bibtex(folder, text):
    folder.write("a.bib", text)
    entries = BibTeX()
    entries.add(folder.path, "a.bib", Place("comparison.yaml"))
    return entries


def test_bibtex_entries_are_worded_as_the_bundled_references(folder):
    entries = bibtex(folder, BIB)
    assert entries["cox"] == (
        "M. G. Cox, The evaluation of key comparison data, Metrologia 39 (2002) 589–595. ",
        Link("https://doi.org/10.1088/0026-1394/39/6/10", "doi:10.1088/0026-1394/39/6/10"),
    )
    assert plain(entries["made-up"]) == (
        "Bureau für Maß and Co, J.-É. Aa et al., Drift at 10\u00a0pF & 5\u202f%, Report R-1, ČMI, 2020."
    )
    assert list(find(entries["made-up"], Styled)) == [Styled("italic", "Drift")]
    with pytest.raises(InputError, match=r"a.bib, line 8: .*\\unheard"):
        entries["odd"]


@pytest.mark.parametrize("text", ["@misc{a, title={x}", "@misc{a, title={x}}\n@misc{a, title={y}}", "@misc{a, b=c}"])
def test_a_faulty_bibtex_file_is_refused(folder, text):
    with pytest.raises(InputError, match=r"a\.bib"):
        bibtex(folder, text)
