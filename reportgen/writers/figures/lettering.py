"""Text and simple formulas (letters, indices, accents) set as a row of glyphs. Lengths are in ems."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Link, Math, Styled, Text
from reportgen.writers.figures.glyphs import EM, Glyph, glyph

_TOKEN = re.compile(r"\\[A-Za-z]+ *|\\.|.", re.DOTALL)
_UPRIGHT = {"mathrm", "text", "textrm", "mbox", "operatorname", "mathsf"}
_ACCENTS = {"bar": "¯", "overline": "¯", "hat": "ˆ", "widehat": "ˆ", "tilde": "˜", "dot": "˙"}
_SIGNS = {
    **{"-": "−", "'": "′", "~": " ", r"\,": "\u2009", r"\;": " ", r"\:": " ", "\\ ": " ", r"\!": "", r"\quad": "  "},
    **{r"\cdot": "·", r"\leq": "≤", r"\geq": "≥", r"\approx": "≈", r"\circ": "∘", r"\prime": "′", r"\partial": "∂"},
    **{r"\lvert": "|", r"\rvert": "|", r"\left": "", r"\right": "", r"\neq": "≠", r"\to": "→", r"\ell": "ℓ"},
}
_RELATIONS = set("=<>≤≥≈≠→")
_OPERATORS = set("+−±×")


class Placed(NamedTuple):
    glyph: Glyph
    x: float
    rise: float
    scale: float


@dataclass(frozen=True)
class Lettering:
    """One line of glyphs."""

    glyphs: tuple[Placed, ...]

    @property
    def width(self) -> float:
        return max((placed.x + placed.glyph.advance / EM * placed.scale for placed in self.glyphs), default=0.0)

    @property
    def words(self) -> str:
        return "".join(placed.glyph.character for placed in self.glyphs)

    def wrapped(self, width: float) -> tuple[Lettering, ...]:
        """Broken at spaces into lines no wider than `width`, as far as the words allow."""
        if self.width <= width:
            return (self,)
        spaces = [index for index, placed in enumerate(self.glyphs) if placed.glyph.key[1:] == "20" and index]
        if not spaces or spaces[0] == len(self.glyphs) - 1:
            return (self,)
        cut = max((index for index in spaces if self.glyphs[index].x <= width), default=spaces[0])
        rest = self.glyphs[cut + 1 :]
        moved = Lettering(tuple(placed._replace(x=placed.x - rest[0].x) for placed in rest))
        return (Lettering(self.glyphs[:cut]), *moved.wrapped(width))


@dataclass(frozen=True)
class _Type:
    italic: bool = False
    bold: bool = False
    rise: float = 0.0
    scale: float = 1.0
    upright: bool = False
    prose: bool = False

    def script(self, raised: bool) -> _Type:
        return replace(self, rise=self.rise + self.scale * (0.38 if raised else -0.18), scale=self.scale * 0.72)


@lru_cache(maxsize=4096)
def letter(text: Text) -> Lettering:
    r"""
    >>> letter((Math(r"\Delta_\mathrm{R}"), "/$")).words
    'ΔR/$'
    """
    setter = _Setter()
    setter.text(text, _Type())
    return Lettering(tuple(setter.glyphs))


class _Setter:
    def __init__(self) -> None:
        self.glyphs: list[Placed] = []
        self.x = 0.0

    def put(self, characters: str, kind: _Type) -> None:
        for character in unicodedata.normalize("NFC", characters):
            tag, _, code = unicodedata.decomposition(character).partition(" ")
            if tag in ("<super>", "<sub>") and " " not in code:
                self.put(chr(int(code, 16)), kind.script(tag == "<super>"))
                continue
            found = glyph(character, kind.italic, kind.bold)
            self.glyphs.append(Placed(found, self.x, kind.rise, kind.scale))
            self.x += found.advance / EM * kind.scale

    def text(self, text: Text, kind: _Type) -> None:
        match text:
            case tuple():
                for part in text:
                    self.text(part, kind)
            case Styled("sub" | "sup" as style, content):
                self.text(content, kind.script(style == "sup"))
            case Styled("italic", content):
                self.text(content, replace(kind, italic=True))
            case Styled("bold", content):
                self.text(content, replace(kind, bold=True))
            case Styled(_, content) | Link(_, content):
                self.text(content, kind)
            case Math(tex):
                self.group(_TOKEN.findall(tex)[::-1], kind)
            case _:
                self.put(plain(text), kind)

    def group(self, tokens: list[str], kind: _Type) -> None:
        """Set tokens, taken from the end of the list, up to the closing brace."""
        while tokens and tokens[-1] != "}":
            if tokens[-1].strip() == r"\rm":
                tokens.pop()
                kind = replace(kind, upright=True)
            elif tokens[-1] in ("_", "^") and not kind.prose:
                self.scripts(tokens, kind)
            else:
                self.atom(tokens, kind)
        del tokens[-1:]

    def scripts(self, tokens: list[str], kind: _Type) -> None:
        start = end = self.x
        while tokens and tokens[-1] in ("_", "^"):
            raised = tokens.pop() == "^"
            self.x = start + 0.06 * raised
            self.atom(tokens, kind.script(raised))
            end = max(end, self.x)
        self.x = end + 0.05

    def atom(self, tokens: list[str], kind: _Type) -> None:
        token = tokens.pop() if tokens else ""
        name = token[1:].strip() if token.startswith("\\") else ""
        if token == "{":
            self.group(tokens, kind)
        elif name in _UPRIGHT:
            self.atom(tokens, replace(kind, upright=True, prose=name.startswith("text")))
        elif name in ("mathit", "mathbf", "boldsymbol"):
            self.atom(tokens, replace(kind, upright=name == "mathbf", bold=name != "mathit"))
        elif name in _ACCENTS:
            self.accent(_ACCENTS[name], tokens, kind)
        elif name in ("frac", "tfrac", "sqrt"):
            self.put("√" * (name == "sqrt"), kind)
            self.bracketed(tokens, kind)
            if name != "sqrt":
                self.put("/", kind)
                self.bracketed(tokens, kind)
        elif kind.prose and not name:
            self.put(token, kind)
        elif token.strip():
            self.symbol(token if token == "\\ " else token.strip(), name, kind)

    def bracketed(self, tokens: list[str], kind: _Type) -> None:
        single = tokens[-1:] != ["{"] or tokens[-3:-2] == ["}"]
        self.put("" if single else "(", kind)
        self.atom(tokens, kind)
        self.put("" if single else ")", kind)

    def accent(self, accent: str, tokens: list[str], kind: _Type) -> None:
        start, first = self.x, len(self.glyphs)
        self.atom(tokens, kind)
        short = all(placed.glyph.character in "acegmnopqrsuvwxyzαγεηκμνπρστυχω" for placed in self.glyphs[first:])
        mark = glyph(accent)
        x = (start + self.x - mark.advance / EM * kind.scale) / 2 + 0.07 * kind.scale
        self.glyphs.append(Placed(mark, x, kind.rise + (0 if short else 0.2 * kind.scale), kind.scale))

    def symbol(self, token: str, name: str, kind: _Type) -> None:
        sign = _SIGNS.get(token, (plain(Math(token)) if name.isalpha() else "") or name or token)
        after_operand = bool(self.glyphs) and self.glyphs[-1].glyph.character not in {*_RELATIONS, *"([ "}
        spaced = kind.scale == 1 and (sign in _RELATIONS or (sign in _OPERATORS and after_operand))
        self.x += 0.22 * spaced
        self.put(sign, replace(kind, italic=len(sign) == 1 and sign.isalpha() and not kind.upright))
        self.x += 0.22 * spaced
