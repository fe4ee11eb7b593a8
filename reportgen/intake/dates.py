"""Dates as people and spreadsheets write them. A time of day is left off."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Iterable

from reportgen.intake.grid import Cell, CellError, as_text, quoted
from reportgen.intake.records import Settings
from reportgen.intake.text import setting

# English, French, German, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "january janvier januar janner enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_TIME = re.compile(
    r"(?:t|,? (?:at )?)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?"
    r"(?: ?(?:z|utc|gmt|ces?t))?(?: ?[-+]\d\d:?\d*)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d{1,2}) ?[-/.月월] ?(\d{1,2})[.日일]?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)\.?")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d*)?")
_SERIAL_ORIGIN = datetime.date(1899, 12, 30)
# From 1970 to 2036. Larger numbers may as well be modified Julian dates.
_SERIALS = range(25_569, 50_000)
_WRITE_ISO = "Write it as year-month-day, such as 2017-04-03."


class DateReader:
    """Reads one column's dates. Its header, the setting or its other dates decide what 03/04/2017 means."""

    def __init__(self, cells: Iterable[Cell], settings: Settings, header: str = "") -> None:
        self._stated = _order_in_header(header) or settings.dates
        self._evident: dict[str, str] = {}
        for cell in dict.fromkeys(cells):
            if isinstance(cell, str) and (match := _YEAR_LAST.fullmatch(_spelling(cell))):
                first, second = int(match[1]), int(match[3])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    self._evident.setdefault("day-first" if first > 12 else "month-first", cell)

    def read(self, cell: Cell) -> datetime.date:
        """Read a date, or raise a `CellError`."""
        if isinstance(cell, datetime.date):
            date = cell
        elif (serial := _SERIAL.fullmatch(as_text(cell))) and int(serial[1]) in _SERIALS:
            date = _SERIAL_ORIGIN + datetime.timedelta(int(serial[1]))
        else:
            try:
                date = datetime.date(*self._parts(cell))
            except (ValueError, OverflowError):
                raise CellError(f"{quoted(cell)} is not a date.", _WRITE_ISO) from None
        if not 1901 <= date.year <= 2200:
            raise CellError(f"{quoted(cell)} is not a plausible date.", _WRITE_ISO)
        return date

    def _parts(self, cell: Cell) -> tuple[int, int, int]:
        text = _spelling(as_text(cell))
        if match := _YEAR_FIRST.fullmatch(text):
            year, month, day = (int(part) for part in match.groups() if part)
            return year, month, day
        if match := _YEAR_LAST.fullmatch(text):
            first, second = int(match[1]), int(match[3])
            day, month = (first, second) if self._day_first(match, cell) else (second, first)
            return _year(match[4]), month, day
        return _written_out(text)

    def _day_first(self, match: re.Match[str], cell: Cell) -> bool:
        first, second, dotted = int(match[1]), int(match[3]), match[2] == "."
        mend = f"Say which comes first, day or month: {setting('dates', 'day-first')}."
        if len(match[4]) == 2 and not (self._stated or dotted):
            raise CellError(
                f"{quoted(cell)} does not show which number is the year.",
                f"{_WRITE_ISO} Or {mend[0].lower()}{mend[1:]}",
            )
        if first == second or max(first, second) > 12:
            return first > 12
        orders = {*self._evident, *([self._stated] if self._stated else [])}
        if len(orders) == 1 or (dotted and not orders):
            return "month-first" not in orders
        message = f"{quoted(cell)} may have the day or the month first"
        if not orders:
            raise CellError(f"{message}.", mend)
        order = "day-first" if self._stated == "month-first" else "month-first"
        rest = f"the dates are said to be {self._stated}" if self._stated else "others have the day first"
        mend = "Write the dates as year-month-day, or head the column 'date (dd/mm/yyyy)' or 'date (mm/dd/yyyy)'."
        raise CellError(f"{message}: {quoted(self._evident[order])} is {order}, but {rest}.", mend)


def _spelling(text: str) -> str:
    text = re.sub("[−–‐‑]", "-", unicodedata.normalize("NFKC", text[:100]).casefold())
    return _TIME.sub("", _WEEKDAY.sub("", text.removeprefix("'")))


def _order_in_header(header: str) -> str | None:
    if re.search(r"\b(?:dd?|tt|jj)[-/.]mm?[-/.][yja]{2}", header, re.IGNORECASE):
        return "day-first"
    return "month-first" if re.search(r"\bmm?[-/.]dd?[-/.]yy", header, re.IGNORECASE) else None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 69 else 2000)


def _written_out(text: str) -> tuple[int, int, int]:
    text = "".join(letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b", " ", text)
    (word,), (first, second) = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    (month,) = (n for n, names in enumerate(_MONTHS, 1) if len(word) >= 3 and f" {word}" in f" {names}")
    year, day = (first, second) if len(first) == 4 else (second, first)
    if len(year) not in (2, 4):
        raise ValueError(text)
    return _year(year), month, int(day)
