"""The formats of a workbook's cells."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from reportgen.exhibits.numbers import TIMES_TEN, reported

_BOX = {"border": 1, "border_color": "#A6A6A6", "valign": "vcenter"}
_INPUT = _BOX | {"bg_color": "#FFFBE6"}
_WRAPPED = {"text_wrap": True, "valign": "top"}


class Styles:
    def __init__(self, book: Any) -> None:
        add = book.add_format
        self.title = add({"bold": True, "font_size": 14, "valign": "vcenter"})
        self.text = add(_WRAPPED)
        self.note = add(_WRAPPED | {"font_color": "#595959"})
        self.label = add({"bold": True, "valign": "vcenter", "text_wrap": True})
        self.heading = add(_BOX | {"bold": True, "text_wrap": True, "align": "center", "bg_color": "#E7E6E6"})
        self.calculated = add(_BOX | {"bg_color": "#E4EEF8"})
        self.total = add(_BOX | {"bg_color": "#E4EEF8", "align": "left"})
        # A cell in the text format keeps the zeros of a serial number such as 007.
        self.given = add(_BOX | {"num_format": "@"})
        self.words = add(_INPUT | {"num_format": "@", "text_wrap": True})
        self.number = add(_INPUT)
        self.setting = add(_INPUT | {"align": "left"})
        self.date = add(_INPUT | {"num_format": "yyyy-mm-dd", "align": "left"})


def number_pattern(number: Decimal) -> str:
    """The format that shows a number with its own digits.

    >>> number_pattern(Decimal("-0.050")), number_pattern(Decimal("1230"))
    ('0.000', '0')
    >>> number_pattern(Decimal("1.25E-42"))
    '0.00E+00'
    """
    if TIMES_TEN in reported(number):
        return ("0." + "0" * (len(number.as_tuple().digits) - 1)).rstrip(".") + "E+00"
    return ("0." + "0" * len(f"{number:f}".partition(".")[2])).rstrip(".")
