"""Where each letter of a PDF page stands (ISO 32000-1, 9.4). pypdf itself tells only where a run of text begins."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

_RAISED = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")
# Ligatures, and the italic letters of formulas.
_STYLED = re.compile("[\ufb00-\ufb06\u210e\U0001d400-\U0001d7ff]")


@dataclass(frozen=True)
class Letter:
    """Points of the page are complex numbers. It runs along its baseline from `start` to `end`.

    `up` is one em high, `line` counts the lines of the page, and a `spaced` letter has a gap before it.
    """

    text: str
    start: complex
    end: complex
    up: complex
    line: int = 0
    spaced: bool = False
    font: str = ""

    @property
    def centre(self) -> complex:
        return (self.start + self.end) / 2 + 0.3 * self.up


def letters_of(page: Any) -> list[Letter]:
    """In the order in which they are drawn, without those inside figures."""
    found: list[Letter] = []
    base = None  # The last letter on the line itself, neither raised nor lowered.
    for letter in _drawn(page):
        if not letter.up:
            continue
        if base:
            last = found[-1]
            gap = (letter.start - last.end) * 1j / base.up
            rise = ((letter.start - base.end) * 1j / base.up).imag
            broken = abs(rise) > 0.8 or gap.real < -2
            letter = replace(letter, line=last.line + broken, spaced=broken or gap.real > 0.14)
            if not broken and abs(letter.up) < 0.9 * abs(base.up) and abs(rise) > 0.1:
                found.append(replace(letter, text=letter.text.translate(_RAISED)) if rise > 0 else letter)
                continue
        found.append(base := letter)
    return found


def text_of(letters: Sequence[Letter]) -> str:
    """With the words that were divided at the end of a line made whole."""
    text = re.sub("\xad ?", "", "".join(" " * letter.spaced + letter.text for letter in letters))
    return _STYLED.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)


class _Font:
    def __init__(self, font: Any) -> None:
        self.name = str(font.get("/BaseFont", ""))
        self.wide = font.get("/Subtype") == "/Type0"
        self.texts = dict(_unicode(font["/ToUnicode"].get_data().decode("latin-1"))) if "/ToUnicode" in font else {}
        self.usual, self.widths = 500.0, dict[int, float]()
        if self.wide:
            inner = font["/DescendantFonts"][0].get_object()
            self.usual = float(inner["/DW"]) if "/DW" in inner else 1000.0
            self.widths = dict(_widths(inner["/W"])) if "/W" in inner else {}
        elif "/Widths" in font:
            self.widths = {code: float(w.get_object()) for code, w in enumerate(font["/Widths"], font["/FirstChar"])}

    def glyphs(self, data: bytes) -> Iterator[tuple[str, float]]:
        """Each one's text, and its width in ems."""
        for at in range(0, len(data), 1 + self.wide):
            code = int.from_bytes(data[at : at + 1 + self.wide])
            other = "\ufffd" if self.wide else bytes([code]).decode("cp1252", "replace")
            yield self.texts.get(code, other), self.widths.get(code, self.usual) / 1000


def _widths(array: Any) -> Iterator[tuple[int, float]]:
    items = (item.get_object() for item in array)
    for first in items:
        if isinstance(second := next(items), list):
            yield from enumerate((float(width.get_object()) for width in second), first)
        else:
            yield from dict.fromkeys(range(first, min(second, 0xFFFF) + 1), float(next(items))).items()


def _unicode(cmap: str) -> Iterator[tuple[int, str]]:
    def text(digits: str) -> str:
        return bytes.fromhex(digits.zfill(4)).decode("utf-16-be", "replace")

    cmap = re.sub(r"\s", "", cmap)
    for block in re.findall("beginbfchar(.*?)endbfchar", cmap):
        yield from ((int(code, 16), text(to)) for code, to in re.findall(r"<(\w+)><(\w*)>", block))
    for block in re.findall("beginbfrange(.*?)endbfrange", cmap):
        for low, high, start, listed in re.findall(r"<(\w{1,4})><(\w{1,4})>(?:<(\w+)>|\[(.*?)\])", block):
            codes = range(int(low, 16), int(high, 16) + 1)
            rising = (f"{int(start, 16) + step:0{len(start)}x}" for step in range(len(codes)))
            yield from zip(codes, map(text, rising if start else re.findall(r"<(\w*)>", listed)), strict=False)


def _matrix(a: float, b: float, c: float, d: float, e: float, f: float) -> Any:
    return np.array([[a, b, 0], [c, d, 0], [e, f, 1]], dtype=float)


def _drawn(page: Any) -> Iterator[Letter]:
    contents, fonts, saved = page.get_contents(), dict[str, _Font](), list[dict[bytes, Any]]()
    # The graphics state, by the operator that sets each part of it.
    state: dict[bytes, Any] = {b"cm": np.eye(3), b"Tc": 0, b"Tw": 0, b"Tz": 100, b"TL": 0, b"Ts": 0}
    line, x = np.eye(3), 0.0
    actual: str | None = None  # What the next letters stand for, where one glyph has several meanings.
    for operands, operator in contents.operations if contents is not None else ():
        if operator == b"q":
            saved.append(dict(state))
        elif operator == b"Q" and saved:
            state = saved.pop()
        elif operator == b"BDC" and isinstance(operands[1], dict) and "/ActualText" in operands[1]:
            actual = str(operands[1]["/ActualText"])
        elif operator == b"EMC":
            actual = None
        elif operator == b"cm":
            state[operator] = _matrix(*operands) @ state[operator]
        elif operator == b"Tf":
            if (name := operands[0]) not in fonts:
                fonts[name] = _Font(page["/Resources"]["/Font"][name])
            state[operator] = (fonts[name], float(operands[1]))
        elif operator in state:
            state[operator] = float(operands[0])
        elif operator in (b"BT", b"Tm"):
            line, x = _matrix(*operands) if operands else np.eye(3), 0.0
        elif operator in (b"Td", b"TD", b"T*", b"'", b'"'):
            step = operands if operator in (b"Td", b"TD") else (0, -state[b"TL"])
            state[b"TL"] = -float(step[1]) if operator == b"TD" else state[b"TL"]
            line, x = _matrix(1, 0, 0, 1, *step) @ line, 0.0
        if operator in (b"Tj", b"TJ", b"'", b'"'):
            (font, size), stretch = state[b"Tf"], state[b"Tz"] / 100
            along, up, origin = (complex(row[0], row[1]) for row in line @ state[b"cm"])
            origin += state[b"Ts"] * up
            for item in operands[0] if operator == b"TJ" else operands[-1:]:
                if isinstance(item, int | float):
                    x -= item / 1000 * size * stretch
                    continue
                for text, width in font.glyphs(item.original_bytes):
                    end = x + width * size * stretch
                    yield Letter(
                        text if actual is None else actual,
                        origin + x * along,
                        origin + end * along,
                        size * up,
                        font=font.name,
                    )
                    actual = actual and ""
                    x = end + (state[b"Tc"] + state[b"Tw"] * (text == " " and not font.wide)) * stretch
