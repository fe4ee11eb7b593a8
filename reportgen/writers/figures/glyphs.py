"""Outlines of letters, from the fonts that ship with matplotlib. An em is 1000 units and y points down."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from threading import Lock

from matplotlib import ft2font, get_data_path

EM = 1000

# By (italic, bold): the fonts to try, in order.
_FONTS = {
    (False, False): ("STIXGeneral", "DejaVuSerif", "DejaVuSans"),
    (True, False): ("STIXGeneralItalic", "STIXGeneral", "DejaVuSerif-Italic", "DejaVuSans-Oblique"),
    (False, True): ("STIXGeneralBol", "DejaVuSerif-Bold", "DejaVuSans-Bold"),
    (True, True): ("STIXGeneralBolIta", "STIXGeneralBol", "DejaVuSerif-BoldItalic", "DejaVuSans-BoldOblique"),
}
_THIN_SPACES = "\u2009\u200a\u202f"
# By matplotlib's path code: the SVG command and how many points it takes.
_COMMANDS = {1: ("M", 1), 2: ("L", 1), 3: ("Q", 2), 4: ("C", 3)}
_IN_USE = Lock()


@dataclass(frozen=True)
class Glyph:
    """`outline` is SVG path data: "" for a space, None for a character that no font has."""

    character: str
    key: str
    advance: float
    outline: str | None


@cache
def glyph(character: str, italic: bool = False, bold: bool = False) -> Glyph:
    """The character in the first font that has it."""
    key = f"{'rbij'[2 * italic + bold]}{ord(character):x}"
    if character.isspace():
        return Glyph(" ", key, 170 if character in _THIN_SPACES else 250, "")
    if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Cn"):
        return Glyph("", key, 0, "")
    with _IN_USE:
        for name in _FONTS[italic, bold]:
            font = _font(name)
            if index := font.get_char_index(ord(character)):
                advance = font.load_glyph(index, ft2font.LoadFlags.NO_HINTING).horiAdvance / 64
                return Glyph(character, key, advance, _outline(font))
    return Glyph(character, key, EM, None)


@cache
def _font(name: str) -> ft2font.FT2Font:
    font = ft2font.FT2Font(str(Path(get_data_path(), "fonts", "ttf", f"{name}.ttf")))
    font.set_size(EM, 72)
    return font


def _outline(font: ft2font.FT2Font) -> str:
    vertices, codes = (array.tolist() for array in font.get_path())
    parts, index = [], 0
    while index < len(codes):
        command, count = _COMMANDS.get(codes[index], ("Z", 0))
        parts.append(command + " ".join(f"{round(x)} {round(-y)}" for x, y in vertices[index : index + count]))
        index += count or 1
    return "".join(parts).replace(" -", "-")
