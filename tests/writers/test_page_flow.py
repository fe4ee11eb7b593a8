"""Where floats and appendices land, in both engines; and results at the edge of a scale."""

from dataclasses import replace

import pytest

from reportgen.document.nodes import Heading, PageBreak
from reportgen.exhibits.figure import Axis, Chart, Figure, Panel, Points
from reportgen.exhibits.table import Column, Table
from reportgen.writers.figures import draw
from reportgen.writers.figures.scales import Scale, ticks_for
from reportgen.writers.fit_pages import runs
from tests.writers.test_figures import one_point, written
from tests.writers.test_pdf_notes import ENGINES
from tests.writers.test_pdf_reports import REPORT, drawing, pages, prose


def heading(word, number, kind="section"):
    return Heading(level=1, text=word, label=word, number=number, kind=kind)


def table(name, columns, rows, cell="1"):
    return Table(name=name, columns=(Column("D"),) * columns, rows=((cell,) * columns,) * rows)


FLOW = replace(
    REPORT,
    blocks=(
        *(heading("One", "1"), *prose("Text", 8), drawing("1", 130), heading("Two", "2"), *prose("Text", 1)),
        PageBreak(),
        *(heading("Three", "3"), *prose("Text", 3), drawing("2", 200), heading("Four", "4"), *prose("Text", 1)),
        PageBreak(),
        *(*prose("Text", 8), drawing("3", 130), table("long", 2, 60, "Cell")),
        PageBreak(),
        *(*prose("Last", 1), heading("Near", "A", "appendix"), *prose("Text", 8), heading("Far", "B", "appendix")),
        *prose("Text", 1),
    ),
)


def page_of(word, engine):
    return next(n for n, text in enumerate(pages(FLOW, engine)) if word in text)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_float_passes_a_section_only_to_save_half_a_page_and_never_enters_a_long_table(engine):
    assert page_of("One", engine) < page_of("Drawing1", engine) <= page_of("Two", engine)
    assert page_of("Three", engine) == page_of("Four", engine) < page_of("Drawing2", engine)
    assert page_of("Drawing3", engine) <= page_of("Cell", engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_appendix_runs_on_only_where_there_is_room(engine):
    assert page_of("Last", engine) == page_of("Near", engine) == page_of("Far", engine) - 1


def test_neighbouring_tables_with_the_same_headers_are_turned_together():
    wide, narrow = table("wide", 18, 20, "−0.123"), table("narrow", 4, 20)
    other = replace(narrow, columns=(Column("U"),) * 4)
    assert [run.landscape for run in runs(replace(REPORT, blocks=(wide, narrow)))] == [True]
    assert [run.landscape for run in runs(replace(REPORT, blocks=(wide, other)))] == [True, False]


@pytest.mark.parametrize("limits", [(-0.9, 0.9), (-0.3, 0.95), (-4.0, 0.7)])
def test_the_lowest_panel_has_two_labelled_ticks(limits):
    assert sum(bool(tick.label) for tick in ticks_for(Axis(), Scale(*limits), 14, 9, horizontal=False)) >= 2


@pytest.mark.parametrize("is_open", [True, False])
def test_the_arrow_of_an_open_result_is_open(is_open):
    (arrow,) = draw(one_point(5.0, overflow=("5.0",), open=is_open)).axes[0].lines
    assert (arrow.get_markerfacecolor() == "white") == is_open


def test_the_end_of_a_bar_stays_clear_of_the_frame():
    low, high = draw(one_point(0.5, error=(0.499,), overflow=("0.5",))).axes[0].get_ylim()
    assert low == -1
    assert 1.04 < high < 1.1


@pytest.mark.parametrize("height", [80, 82, 84])
def test_the_titles_of_square_panels_are_not_clipped(height):
    points = Points(x=(0, 1, 2), y=(0, 1, 2), label="A")
    panel = Panel(x=Axis("Re"), y=Axis("Im"), layers=(points,), title="Results", square=True)
    figure = Figure(name="a", caption="", height=height, content=Chart(panels=(panel, panel), columns=2))
    assert max(box.y1 for _, box in written(figure)) < height / 25.4 * 72 - 1
