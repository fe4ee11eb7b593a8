"""The font Symbol, in which a typed "m" shows as µ and a "W" as Ω."""

from __future__ import annotations

_SHOWN = {
    **dict(zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ", strict=True)),
    **dict(zip("abcdefghijklmnopqrstuvwxyz", "αβχδεφγηιϕκλµνοπθρστυϖωξψζ", strict=True)),
    **dict(zip("\"$'-@\\^~", "∀∃∋−≅∴⊥∼", strict=True)),
    **dict(zip(map(chr, range(0xA1, 0xBD)), "ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…", strict=True)),
    **dict(zip(map(chr, range(0xC0, 0xE2)), "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨", strict=True)),
    **{"\xe5": "∑", "\xf1": "⟩", "\xf2": "∫"},
}
# Office also stores its signs at U+F000 plus their code.
_TABLE = {code + shift: _SHOWN.get(chr(code), chr(code)) for code in range(0x20, 0x100) for shift in (0, 0xF000)}


def is_symbol(font: str | None) -> bool:
    return (font or "").strip("'\" ").casefold() in ("symbol", "symbolmt", "symbol mt")


def from_symbol(text: str) -> str:
    r"""
    >>> from_symbol("5 mW \uf0b1 1")
    '5 µΩ ± 1'
    """
    return text.translate(_TABLE)
