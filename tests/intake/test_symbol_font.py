import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import reportgen


def test_a_prefix_that_is_greek_only_by_its_font_is_pointed_out(tmp_path):
    book = openpyxl.Workbook()
    title = CellRichText("value (", TextBlock(InlineFont(rFont="Symbol"), "m"), "g)")
    for row in (("lab", title, "u"), ("A", 1, 0.1), ("B", 2, 0.1)):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    with pytest.warns(
        UserWarning, match=r"shows 'value \([µμ]g\)' through the font Symbol, but is read as 'value \(mg\)'"
    ):
        reportgen.analyse(tmp_path / "t.xlsx")
