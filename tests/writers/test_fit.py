from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.document.nodes import Heading, Items, Paragraph
from reportgen.exhibits.table import Column, Table
from reportgen.writers.fit import fit, page
from reportgen.writers.fit_pages import runs
from tests.writers.sample import PARTICIPANTS, PROSE, SAMPLE, equivalence_table, grid_table, matrix_table

HEADING = Heading(level=1, text="Pairs", label="p", number="1")


def test_prose_wraps_rather_than_turning_the_page():
    layout = fit(PARTICIPANTS, "a4")
    assert not layout.landscape
    assert layout.font_size >= 9
    assert [panel.wraps for panel in layout.panels] == [True]


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_wide_matrix_splits_between_pairs_and_repeats_its_key(paper):
    layout = fit(matrix_table(), paper)
    assert layout.landscape
    assert layout.font_size >= 8
    assert [index for panel in layout.panels for index in panel.columns[1:]] == list(range(1, 43))
    assert all(panel.columns[0] == 0 and len(panel.columns) % 2 for panel in layout.panels)


def test_a_grid_fills_the_width():
    layout = fit(grid_table(), "a4")
    assert sum(layout.panels[0].widths) == pytest.approx(page("a4", layout.landscape).text_width, abs=0.2)


WORDS = st.text("Wil0 .−", max_size=60)
COLUMNS = st.builds(Column, WORDS, st.sampled_from(["left", "center", "decimal"]), st.sampled_from(["", "A", "B b"]))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(COLUMNS, WORDS), min_size=1, max_size=40), st.booleans())
def test_no_column_is_lost_and_no_panel_passes_the_margin(pairs, grid):
    columns, row = zip(*pairs, strict=True)
    layout = fit(Table(name="t", columns=columns, rows=(row,), grid=grid), "a4")
    assert {index for panel in layout.panels for index in panel.columns} == set(range(len(columns)))
    assert all(sum(panel.widths) <= page("a4", layout.landscape).text_width + 1e-6 for panel in layout.panels)
    assert layout.font_size >= 7.5


def shape(*blocks):
    return [(run.landscape, len(run.blocks)) for run in runs(replace(SAMPLE, blocks=blocks))]


def test_a_heading_and_its_short_paragraph_turn_with_their_table():
    long = Paragraph(PROSE * 12)
    assert shape(long, HEADING, Paragraph("See below."), matrix_table(), long) == [(False, 1), (True, 3), (False, 1)]
    assert shape(HEADING, long, matrix_table()) == [(False, 2), (True, 1)]


def test_a_few_lines_between_turned_tables_get_no_page_of_their_own():
    assert shape(matrix_table(), Paragraph("And:"), matrix_table(), Paragraph("The end.")) == [(True, 4)]


def test_a_table_in_a_list_follows_the_list():
    assert shape(Items(((Paragraph("a"), equivalence_table()),))) == [(False, 2)]
