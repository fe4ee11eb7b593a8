"""Warnings for characters that a PDF engine has no glyph for. `glyphs_text` prepares text for both engines."""

from __future__ import annotations

import re

from reportgen.document.nodes import Document
from reportgen.document.walk import find
from reportgen.errors import Problem
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.text import Math
from reportgen.writers.glyphs_text import clean

SURE = re.compile("[ -~\u00a0-ſΑ-ΡΣ-ώЁ-џ\u2009\u200b\u202f–—‘’“”…‰−≤≥≈∞⁰⁴-⁻₀-₉ᵢ]")
"""Characters that the fonts inside the typst wheel are known to have, so that it need not be asked."""


def missing_glyphs(document: Document, engine: str) -> list[Problem]:
    """What the engine ("typst" or "latex") cannot print, with the setting that mends it."""
    pieces: set[str | Math] = set(find(document, (str, Math)))  # type: ignore[arg-type]
    strings = (piece if isinstance(piece, str) else piece.tex for piece in pieces)
    return _in_text(document, engine, sorted({clean(text) for text in strings if not text.isascii()})) + _in_figures(
        document
    )


def _in_figures(document: Document) -> list[Problem]:
    """Figures are drawn by matplotlib, whatever the engine."""
    problems = []
    for figure in (block for block in document.blocks if isinstance(block, Figure)):
        if all(map(SURE.match, set(repr(figure.content)))):
            continue
        from reportgen.writers import figures

        if missing := figures.missing_glyphs(figure):
            mend = "Name an installed font that has them with look: {font: …}."
            problems += _warning(list(missing), [missing], "The figures' fonts have no glyph for", mend)
    return problems


def _in_text(document: Document, engine: str, texts: list[str]) -> list[Problem]:
    characters = sorted(character for character in set("".join(texts)) if not character.isascii())
    font = document.look.font
    if engine == "latex":
        from reportgen.writers.latex.characters import printable

        missing = [c for c in characters if not printable(c) and c not in "\u2009\u200b\u202f"]
        mend = "Leave out --engine latex, and name an installed font that has them with look: {font: …}."
        return _warning(missing, texts, "LaTeX has no glyph for", mend)
    from reportgen.writers.typst.engine import has_font, lacking

    problems = []
    if font and not has_font(font):
        message = f"The font '{font}' is not installed, so the default one is used."
        problems.append(Problem(None, message, "Install it, or correct its name in look: {font: …}."))
    doubtful = [character for character in characters if not SURE.match(character)]
    mend = "Name an installed font that has them with look: {font: …}."
    return problems + _warning(
        lacking(doubtful, font) if doubtful else [], texts, "The PDF's fonts have no glyph for", mend
    )


def _warning(missing: list[str], texts: list[str], opening: str, mend: str) -> list[Problem]:
    if not missing:
        return []
    named = [f"'{c}' (U+{ord(c):04X})" for c in missing[:8]] + [f"{len(missing) - 8} more"] * (len(missing) > 8)
    text = next(text for text in texts if missing[0] in text)
    at = text.index(missing[0])
    return [Problem(None, f"{opening} {', '.join(named)}, as in '{text[max(0, at - 20) : at + 20]}'.", mend)]
