"""A figure's labels as text in place of outlines, for PDF: they can be searched, and take a fifth of the room."""

from __future__ import annotations

import re
from functools import cache
from html import escape
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

_ITALIC, _BOLD = ' font-style="italic"', ' font-weight="bold"'
# By the first letter of a glyph's key.
_FACES = {"r": "", "i": _ITALIC, "b": _BOLD, "j": _ITALIC + _BOLD}
IN_EVERY_FACE = re.compile("[ -~¡-¬®-ÿΑ-ΡΣ-Ωα-ωА-я–−]")
"""What the four STIX fonts all have. Any other character may come from another font, and stays an outline."""

_USE = re.compile(r'<use xlink:href="#(\w)(\w+)"(?: x="(-?\d+)"|( transform="[^"]*"))?/>')
_USES = re.compile(r"(?:<use [^>]*/>)+")
_OUTLINE = re.compile(r'<path id="[rbij](\w+)" d="[^"]*"/>')
_UNSEEN = re.compile(r'<text [^>]* fill-opacity="0">[^<]*</text>')


def as_text(svg: str) -> str:
    """The canvas's SVG, with each glyph just where its outline was. The marks then need no unseen copy."""
    kept = _OUTLINE.sub(lambda outline: "" if _character(outline[1]) else outline[0], svg)
    return _USES.sub(lambda uses: _label(uses[0]), _UNSEEN.sub("", kept))


def font_folder() -> Path:
    """Found without loading matplotlib, unless its data have been installed apart from it."""
    spec = find_spec("matplotlib")
    if spec and spec.origin and (folder := Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf").is_dir():
        return folder
    from matplotlib import get_data_path

    return Path(get_data_path(), "fonts", "ttf")


@cache
def _character(code: str) -> str:
    character = chr(int(code, 16))
    return escape(character) if IN_EVERY_FACE.match(character) else ""


def _label(uses: str) -> str:
    parts = []
    runs = groupby(_USE.finditer(uses), lambda use: (use[1] if _character(use[2]) else "", use[4] or ""))
    for (face, transform), run in runs:
        glyphs = list(run)
        if not face:
            parts += [use[0] for use in glyphs]
            continue
        places = " ".join(use[3] or "0" for use in glyphs)
        font = f'font-family="STIXGeneral" font-size="1000" xml:space="preserve"{_FACES[face]}'
        parts.append(f'<text x="{places}"{transform} {font}>{"".join(_character(use[2]) for use in glyphs)}</text>')
    return "".join(parts)
