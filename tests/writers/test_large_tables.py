import io
import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from reportgen.document.nodes import Heading, Look, Paragraph
from reportgen.exhibits.table import Column, Table
from reportgen.writers.fit import POINT, page
from reportgen.writers.typst import set_page, table_pages, write_pdf
from tests.writers.sample import PROSE, SAMPLE


def numbered(rows, columns, notes=()):
    """Each cell names its row and its column."""
    return Table(
        name="large",
        number="1",
        caption="Readings.",
        columns=(Column("Key", "left"), *(Column("Value", group=f"G{n // 2}") for n in range(columns))),
        rows=tuple((f"R{row:03}", *(f"{row:03}.{n:03}" for n in range(columns))) for row in range(rows)),
        rules=tuple(range(10, rows, 10)),
        notes=notes,
    )


def placed(table, paper):
    parts = table_pages(table, paper)
    blocks = (Heading(level=1, text="Data", label="d", number="A", kind="appendix"), Paragraph("As reported."), table)
    document = replace(SAMPLE, blocks=(Paragraph("Text."), *blocks), look=Look(paper=paper))
    pdf = write_pdf(document, {}, [], {part.name: set_page(part, {}) for part in parts})
    return parts, PdfReader(io.BytesIO(pdf)).pages[1:]


def lowest_edge(sheet):
    """Of the placed cells and of the notes, in millimetres above the foot of the sheet."""
    edges = []

    def cells(operator, operands, matrix, _):
        if operator == b"Do":
            edges.append(matrix[5])

    def notes(text, matrix, line, *_):
        if "Remark" in text:
            edges.append(line[5] * matrix[3] + matrix[5])

    sheet.extract_text(visitor_operand_before=cells, visitor_text=notes)
    return min(edges) * POINT


@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize(("rows", "columns"), [(158, 4), (150, 26), (20, 40)])
def test_every_cell_is_placed_once_in_order_and_inside_the_margins(paper, rows, columns):
    parts, sheets = placed(numbered(rows, columns, ("Remark one.", "Remark two.")), paper)
    texts = [sheet.extract_text() for sheet in sheets]
    assert len(sheets) == len(parts) > 1
    cells = re.findall(r"(\d{3})\.(\d{3})", " ".join(texts))
    for n in range(columns):
        assert [int(row) for row, column in cells if int(column) == n] == list(range(rows))
    assert all("Key" in text and "R0" in text.replace("R1", "R0") for text in texts)
    assert ["(continued)" in text for text in texts] == [False] + [True] * (len(texts) - 1)
    assert ["Remark two" in text for text in texts] == [False] * (len(texts) - 1) + [True]
    assert min(map(lowest_edge, sheets)) >= page(paper).bottom - 0.1


def test_long_notes_find_room_below_the_last_rows():
    _, sheets = placed(numbered(188, 4, (f"{PROSE} {PROSE} {PROSE} Remark.",) * 2), "a4")
    assert "Remark" in sheets[-1].extract_text()
    assert lowest_edge(sheets[-1]) >= page("a4").bottom - 0.1


def test_a_table_that_wraps_or_should_flow_on_is_not_set_apart():
    assert table_pages(numbered(100, 4), "a4") == []
    assert table_pages(Table(name="t", columns=(Column("Words", "left"),), rows=((PROSE,),) * 200), "a4") == []
