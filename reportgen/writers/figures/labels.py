"""Text as matplotlib sets it. Formulas go through its mathtext; everything else stays literal."""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

import matplotlib.text
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.mathtext import MathTextParser
from matplotlib.textpath import text_to_path

from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Link, Math, Styled, Text
from reportgen.writers.figures.style import FONTS
from reportgen.writers.formulas_allowed import braced

LEADING = 1.2
LEGIBLE = 6.0
"""The least size of a name, in points."""

_RAISED = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_WORD = re.compile(r"(?:\\\$|\$.*?(?<!\\)\$|[^ ])+")
_EQUIVALENTS = {
    r"\\[lr]?vert(?![A-Za-z])": "|",
    r"\\[lr]Vert(?![A-Za-z])": r"\\Vert ",
    r"\\tfrac": r"\\frac",
    r"\\([lg]e)(?![A-Za-z])": r"\\\1q",
    r"\\(?:textrm|textnormal|mbox)": r"\\text",
    r"\\(?:[bB]igg?[lr]?|displaystyle|textstyle|limits)(?![A-Za-z])": "",
    r"(\\(?:math[a-z]+|boldsymbol|sqrt|overline))(?: (\w)| ?(\\[A-Za-z]+))": r"\1{\2\3}",
    r"\\frac ?(\d)(\d)": r"\\frac{\1}{\2}",
}
_SCRIPTS = {"sub": "_", "sup": "^"}


def literal(text: str) -> str:
    shown = (c for c in unicodedata.normalize("NFC", text) if c == "\n" or unicodedata.category(c)[0] != "C")
    return "".join(shown).replace("$", r"\$").replace("\u202f", "\u2009")


@lru_cache(maxsize=4096)
def label(text: Text) -> str:
    r"""Mathtext has only the first two fonts, so a label with letters from another is written out plainly.

    >>> print(label((Math("D_i"), "/10", Styled("sup", "−6"), " in $")))
    $D_i$/10$^{\text{−6}}$ in \$
    """
    written = _written(text)
    if not is_math_text(written):
        return written
    if all(character in "\u2009\n" or any(_has(font, character) for font in FONTS[:2]) for character in written):
        return written.replace("\u2009", r"$\,$")
    return literal(_flat(text))


def _written(text: Text) -> str:
    match text:
        case tuple():
            return "".join(map(_written, text))
        case Math(tex):
            return _formula(tex)
        case Styled("sub" | "sup" as style, content):
            return _formula(f"{_SCRIPTS[style]}{{{content.tex if isinstance(content, Math) else _upright(content)}}}")
        case Styled("italic", str(content)) if content.isalnum():
            return _formula(rf"\mathit{{{content}}}")
        case Styled(_, content) | Link(_, content):
            return _written(content)
    return _RAISED.sub(lambda run: f"$^{{{_upright(unicodedata.normalize('NFKC', run[0]))}}}$", literal(plain(text)))


def _upright(text: Text) -> str:
    return rf"\text{{{literal(plain(text))}}}"


def _formula(tex: str) -> str:
    """Notation that mathtext lacks is shown as it was typed, since leaving any of it out would change the meaning."""
    formula = " ".join(braced(tex).split())
    for pattern, equivalent in _EQUIVALENTS.items():
        formula = re.sub(pattern, equivalent, formula)
    try:
        MathTextParser("path").parse(f"${formula}$")
    except ValueError:
        return literal(tex)
    return f"${formula}$"


def _flat(text: Text) -> str:
    if isinstance(text, tuple):
        return "".join(map(_flat, text))
    return text.tex if isinstance(text, Math) and re.search(r"\\(?!mathrm)\w+ ?[{A-Za-z\\]", text.tex) else plain(text)


def width(text: str, size: float) -> float:
    """Of the longest line, in points."""
    return size * max(_ems(line, tuple(matplotlib.rcParams["font.family"])) for line in text.split("\n"))


@lru_cache(maxsize=16384)
def _ems(line: str, family: tuple[str, ...]) -> float:
    font = FontProperties(family=list(family), size=100)
    return text_to_path.get_text_width_height_descent(line, font, is_math_text(line))[0] / 100 if line else 0.0


def wrapped(text: str, room: float, size: float) -> str:
    """Broken at spaces into lines no longer than `room`, as far as the words allow."""
    if width(text, size) <= room:
        return text
    lines: list[str] = []
    for word in _WORD.findall(text):
        if lines and width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return "\n".join(lines)


def depth(text: str, size: float) -> float:
    return (text.count("\n") + 1) * LEADING * size


def close_up(figure: Figure) -> None:
    """A font asks for more room between lines than a label needs."""
    for text in figure.findobj(matplotlib.text.Text):
        if "\n" in text.get_text():
            text.set_linespacing(1.1)


def fitted(text: str, room: float, size: float) -> tuple[str, float]:
    """A title in at most two lines no longer than `room`, and the size of type that this takes."""
    room = max(room, 1)
    while (lines := text if 0.88 * width(text, size) <= room else wrapped(text, room, size)).count(
        "\n"
    ) > 1 and size > 1:
        size *= 0.93
    return lines, min(size, size * room / max(width(lines, size), 1))


def boxed(name: str, room: float, height: float, size: float) -> tuple[str, float]:
    """A name within a box, and its size. If it is too long even so it loses its middle: like names differ at an end."""

    def fits(lines: str) -> bool:
        return width(lines, size) <= room and ("\n" not in lines or depth(lines, size) <= height)

    kept = len(name) // 2
    lines = wrapped(label(name), room, size)
    while not fits(lines) and size > LEGIBLE:
        size = max(0.95 * size, LEGIBLE)
        lines = wrapped(label(name), room, size)
    while not fits(lines) and (kept := kept - 1) > 0:
        lines = wrapped(label(f"{name[:kept].rstrip()}… {name[-kept:].lstrip()}"), room, size)
    return lines, size


def lacking(character: str) -> bool:
    """Whether none of the style's fonts has it, nor a bundled one."""
    if character.isascii() or character.isspace() or unicodedata.category(character)[0] == "C":
        return False
    return not any(_has(family, character) for family in (*FONTS, *matplotlib.rcParams["font.family"]))


@cache
def _has(family: str, character: str) -> bool:
    font = FontProperties(family=[family], style="normal", weight="normal", stretch="normal")
    return bool(get_font(findfont(font)).get_char_index(ord(character)))
