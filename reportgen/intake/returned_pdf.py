"""The notes in a PDF file: its markup annotations (ISO 32000-1, 12.5.6), with the text that they stand at."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from lxml import html
from pypdf import PdfReader
from pypdf.generic import NullObject

from reportgen.intake.grid import tidy
from reportgen.intake.pdf_letters import Letter, letters_of, text_of
from reportgen.intake.returned import (
    FRONT,
    Note,
    Returned,
    change,
    fingerprint_in,
    in_context,
    reply,
    shortened,
    within,
)
from reportgen.intake.returned_places import Places, usual_size
from reportgen.intake.symbol_font import from_symbol, is_symbol

_NO_NOTES = ("/Link", "/Widget", "/Popup", "/Watermark", "/PrinterMark")
_ON_TEXT = {
    "/Highlight": "Highlighted",
    "/Underline": "Underlined",
    "/Squiggly": "Underlined",
    "/StrikeOut": "Struck out",
    "/Redact": "Struck out",
}
# How many points a note may be from a line, across the line, and still be about it.
_NEAR = 20

_Heading = tuple[int, float, str]
"""The page, minus the height on it, and the title."""


def read_pdf(data: bytes) -> Returned:
    reader = PdfReader(io.BytesIO(data))
    headings, notes = sorted(_headings(reader, reader.outline), key=lambda item: item[:2]), list[Note]()
    opening = [letters_of(page) for page in reader.pages[:2]]
    body = usual_size([letter for page in opening for letter in page])
    for number, page in enumerate(reader.pages):
        every = [item.get_object() for item in _get(page, "/Annots") or ()]
        marks = [mark for mark in every if isinstance(mark, dict) and _is_note(mark)]
        if marks:
            notes += _Page(number, letters_of(page), marks, headings, body).notes()
    lines = [text_of([x for x in page if x.line == n]) for page in opening for n in {x.line for x in page}]
    heads = (str(reader.metadata.title or "") if reader.metadata else "", *(line for line in lines if "·" in line))
    return Returned(tuple(notes), heads, fingerprint_in(tidy(" ".join(lines))))


def _get(mark: Any, key: str) -> Any:
    """Unlike `get`, it follows a reference."""
    value = mark[key] if key in mark else None  # noqa: SIM401
    return None if isinstance(value, NullObject) else value


def _is_note(mark: Any) -> bool:
    """One with a state is only a tick that a reader has set on another."""
    return _get(mark, "/Subtype") not in _NO_NOTES and not ("/State" in mark and "/IRT" in mark)


def _headings(reader: PdfReader, outline: Sequence[Any], top: str = "") -> Iterator[_Heading]:
    title = ""
    for item in outline:
        if isinstance(item, list):
            yield from _headings(reader, item, top or title)
        elif (page := reader.get_destination_page_number(item)) is not None:
            title = tidy(item.title or "")
            yield page, -float(item.top) if isinstance(item.top, int | float) else -math.inf, within(top, title)


def _said(mark: Any) -> str:
    """The plain text, unless it lacks what the rich text shows."""
    text, rich = (_decoded(_get(mark, key)) for key in ("/Contents", "/RC"))
    if rich.strip() and (not text or re.search(r"(?i)<su[bp]\b|vertical-align|baseline-shift|symbol", rich)):
        markup = re.sub(r"<\?xml[^>]*>|</?(?:body|html)\b", lambda m: "" if "?" in m[0] else m[0][:-4] + "div", rich)
        text = _rich(html.fragment_fromstring(markup, create_parent="div"), False) or text
    return tidy(text)


def _decoded(value: Any) -> str:
    value = value.get_data() if hasattr(value, "get_data") else value
    if isinstance(value, bytes):
        return value.decode("utf-16" if value[:2] in (b"\xfe\xff", b"\xff\xfe") else "utf-8-sig", "replace")
    return str(value or "")


def _rich(element: Any, symbol: bool) -> str:
    """Raised text follows a ^, and lowered text a _."""
    if not isinstance(element.tag, str):
        return ""
    style = element.get("style", "").lower()
    if family := re.search(r"font-family\s*:([^;,]*)", style):
        symbol = is_symbol(family[1])
    shown = from_symbol if symbol else str
    text = shown(element.text or "") + "".join(_rich(child, symbol) + shown(child.tail or "") for child in element)
    shift = re.search(r"(?:vertical-align|baseline-shift)\s*:\s*(?:(super|\+|[0.]*[1-9])|(sub|-))", style)
    sign = "^" if element.tag == "sup" or (shift and shift[1]) else "_" if element.tag == "sub" or shift else ""
    return sign * bool(text.strip()) + text + " " * (element.tag in ("p", "br"))


def _boxes(mark: Any) -> list[tuple[complex, complex]]:
    """The lower left and the upper right corner of each."""
    quads = _get(mark, "/QuadPoints") or []
    boxes = []
    for box in [quads[at : at + 8] for at in range(0, len(quads) - 7, 8)] or [_get(mark, "/Rect") or [0] * 4]:
        x, y = ([float(number) for number in box[n::2]] for n in (0, 1))
        boxes.append((complex(min(x), min(y)), complex(max(x), max(y))))
    return boxes


class _Page:
    def __init__(
        self, number: int, letters: list[Letter], marks: list[Any], headings: list[_Heading], body: float
    ) -> None:
        self.number, self.letters, self.marks, self.headings = number, letters, marks, headings
        self.places = Places(letters, body)

    def notes(self) -> Iterator[Note]:
        """From the top down, each followed by its replies."""
        for mark in sorted(self.marks, key=lambda mark: -_boxes(self._thread(mark)[-1])[0][1].imag):
            thread = self._thread(mark)
            if len(thread) > 1 and _get(mark, "/RT") == "/Group" and self._replaced(thread[1]):
                continue
            passage, comment = self._read(thread[-1])
            if len(thread) > 1 and _get(mark, "/RT") == "/Group":
                passage, comment = self._read(mark)
            elif len(thread) > 1:
                comment = reply(_said(mark), _said(thread[1]) or comment)
            section = ", ".join(filter(None, [self._place(thread[-1]), f"p. {self.number + 1}"]))
            yield Note(tidy(str(_get(mark, "/T") or "")), section, passage, comment)

    def _place(self, mark: Any) -> str:
        height = sum(_boxes(mark)[0]).imag / 2
        covered = self._covered(mark) if _get(mark, "/Subtype") in _ON_TEXT else []
        index = covered[0] if covered else self._nearest(mark)
        letter = None if index is None else self.letters[index]
        if exhibit := self.places.exhibit(letter, height):
            return exhibit
        title = next((title for *at, title in reversed(self.headings) if at <= [self.number, -height]), "")
        return FRONT if title == "Contents" and letter and not self.places.is_entry(letter) else title

    def _thread(self, mark: Any) -> list[Any]:
        """The mark, the one that it answers, and so on."""
        thread = [mark]
        while (parent := _get(thread[-1], "/IRT")) and not any(parent is item for item in thread):
            thread.append(parent)
        return thread

    def _replaced(self, mark: Any) -> tuple[Any, Any] | None:
        """A replacement is a strike-out and a caret in one group, and either may lead it."""
        group = [mark, *(m for m in self.marks if _get(m, "/RT") == "/Group" and _get(m, "/IRT") is mark)]
        kinds = {_get(member, "/Subtype"): member for member in group}
        whole = len(group) == 2 and kinds.keys() == {"/StrikeOut", "/Caret"}
        return (kinds["/StrikeOut"], kinds["/Caret"]) if whole else None

    def _read(self, mark: Any) -> tuple[str, str]:
        """The passage and the comment."""
        kind, said, new = _get(mark, "/Subtype"), _said(mark), ""
        if pair := self._replaced(mark):
            mark, kind, said, new = pair[0], "/StrikeOut", "", _said(pair[1]) or _said(pair[0])
        if kind in _ON_TEXT and (covered := self._covered(mark)):
            # Some readers mark word by word, without the spaces.
            apart = (
                replace(self.letters[b], spaced=True) if b > a + 1 else self.letters[b] for a, b in pairwise(covered)
            )
            text = text_of([replace(self.letters[covered[0]], spaced=False), *apart])
            said = "" if said == tidy(text) else said  # Some readers copy the marked text into the note.
            before, after = self._around(covered[0], covered[-1] + 1)
            if _ON_TEXT[kind] == "Struck out":
                return in_context(before, text, after), f"{change(text, new)} {said}".strip()
            return shortened(text), said or f"{_ON_TEXT[kind]}, with no comment."
        nearest = self._nearest(mark)
        before, after = ("", "") if nearest is None else self._around(nearest, nearest)
        if kind == "/Caret" and said:
            return in_context(before, "", after), change("", said, before)
        if kind == "/FileAttachment":
            said = f"{said} (A file is attached to the note.)".strip()
        unsaid = f"{_ON_TEXT[kind]}, with no comment." if kind in _ON_TEXT else "A mark with no text; see the file."
        return shortened(before + after), said or (change("", new) if new else unsaid)

    def _covered(self, mark: Any) -> list[int]:
        boxes = _boxes(mark)
        return [
            index
            for index, at in enumerate(letter.centre for letter in self.letters)
            if any(low.real <= at.real <= high.real and low.imag <= at.imag <= high.imag for low, high in boxes)
        ]

    def _nearest(self, mark: Any) -> int | None:
        """The letter that a mark stands before, or beside whose line it stands."""
        centre = sum(_boxes(mark)[0]) / 2

        def distance(letter: Letter) -> complex:
            return (centre - letter.start - 0.3 * letter.up) * 1j * abs(letter.up) / letter.up

        near = [(distance(letter), index) for index, letter in enumerate(self.letters)]
        costs = [(abs(to.imag) + 0.1 * abs(to.real), index) for to, index in near if abs(to.imag) < _NEAR]
        return min(costs)[1] if costs else None

    def _around(self, start: int, end: int) -> tuple[str, str]:
        """The rest of the lines, before and after these letters."""
        first, last = self.letters[start], self.letters[max(start, end - 1)]
        before = text_of([letter for letter in self.letters[:start] if letter.line == first.line])
        after = text_of([letter for letter in self.letters[end:] if letter.line == last.line])
        return before + " " * first.spaced, after
