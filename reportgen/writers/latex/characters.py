"""How pdfLaTeX prints characters beyond ASCII with the fonts of a small TeX installation.

The source keeps them as they are, and a line for each tells TeX what to do with those that it does not know.
"""

from __future__ import annotations

import re
import unicodedata

_NATIVE = frozenset({chr(code) for code in range(0xA0, 0x17F)} - set("ĦħĸĿŀŉŦŧ") | set("ȘșȚț–—‘’‚“”„†‡•…‰‹›€№™"))
_GREEK = re.compile("[ΆΈ-ΊΌΎ-ΡΣ-ώ]")


def _pairs(table: str) -> dict[str, str]:
    return {entry[0]: entry[1:] for entry in table.split()}


_SIGNS = _pairs(r"""
    −- ∓\mp ≤\leq ≥\geq ≠\neq ≈\approx ≃\simeq ≅\cong ≡\equiv ∼\sim ∝\propto ≪\ll ≫\gg ⩽\leqslant ⩾\geqslant ≲\lesssim
    ≳\gtrsim ∞\infty √\surd ∑\sum ∏\prod ∫\int ∂\partial ∇\nabla ∆\Delta ⋅\cdot ∙\cdot ∘\circ ∗\ast ∕/ ⁄/ ∈\in ∉\notin
    ∅\emptyset ⟨\langle ⟩\rangle →\rightarrow ←\leftarrow ↔\leftrightarrow ↑\uparrow ↓\downarrow ⇒\Rightarrow
    ⇔\Leftrightarrow ′{}' ″{}'' ℓ\ell ℏ\hbar ✓\checkmark □\square ☐\square ☒\boxtimes ■\blacksquare ○\circ ●\bullet
    △\triangle ▲\blacktriangle ◊\lozenge ★\bigstar ⊥\perp ∥\parallel ‖\| ϵ\epsilon ϕ\phi ϑ\vartheta ϱ\varrho
""")
_IN_FORMULAS = _SIGNS | _pairs(r"""
    ±\pm ×\times ·\cdot ÷\div α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda
    μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda
    Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
""")
_OTHERS = _pairs(r"‐- ‑\mbox{-} ‒-- ―--- ʼ' ʻ` ħ\ensuremath{\hbar} Ї\"I ї\"\i ℃\textdegree{}C") | {
    "\u2002": r"\enspace",
    "\u2003": r"\quad",
    "\u2007": r"\hphantom{0}",
    "\u200a": r"\,",
}
# The positions of the letters in the AMS's wncy fonts, and of the accents that make a few more.
_CYRILLIC = {
    letter: first + n
    for first, letters in (
        (0, "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя"),
        (65, "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ"),
        (94, "ЬЪ"),
        (97, "абцдефгхијклмнопчрстувщшыз"),
        (126, "ьъ"),
    )
    for n, letter in enumerate(letters)
}
_CYRILLIC_ACCENTS = {"\u0301": 38, "\u0306": 36, "\u0308": 32}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        "`'^~=u.\"rHvdckb",
        strict=True,
    )
)
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")


def printable(character: str) -> bool:
    """Whether pdfLaTeX prints the character as itself."""
    return _known(character) or _command(character) is not None


def has_greek(source: str) -> bool:
    """Whether the source needs the Greek text fonts."""
    return bool(_GREEK.search(source + "".join(command for *_, command in definitions(source))))


def definitions(source: str) -> list[tuple[str, str, str]]:
    """Each character that TeX must be told about, its code, and what to print.

    One with no glyph prints as its letter without the accent, or else as its code.

    >>> definitions("é ≤ 中")
    [('≤', '2264', '\\\\ensuremath{\\\\leq}'), ('中', '4E2D', '[U+4E2D]')]
    """
    found = []
    for character in sorted(set(_BEYOND_ASCII.findall(source))):
        if not _known(character):
            base = unicodedata.normalize("NFD", character)[0]
            stand_in = base if base.isalpha() and _known(base) else f"[U+{ord(character):04X}]"
            found.append((character, f"{ord(character):04X}", _command(character) or stand_in))
    return found


def in_formula(tex: str) -> str:
    r"""A formula with each character beyond ASCII in a form that works there.

    >>> print(in_formula("ν ≤ 2 µ"))
    \ensuremath{\nu} \ensuremath{\leq} 2 \text{µ}
    """

    def replace(match: re.Match[str]) -> str:
        script, character = match.groups("")
        sign = _IN_FORMULAS.get(character)
        command = rf"\ensuremath{{{sign}}}" if sign else r"\," if character.isspace() else rf"\text{{{character}}}"
        return f"{script}{{{command}}}" if script else command

    return re.sub(r"([_^] ?)?([^\x00-\x7f])", replace, tex)


def _known(character: str) -> bool:
    return character.isascii() or character in _NATIVE or bool(_GREEK.match(character))


def _command(character: str) -> str | None:
    if character in _SIGNS:
        return rf"\ensuremath{{{_SIGNS[character]}}}"
    if character in _OTHERS:
        return _OTHERS[character]
    if character in _CYRILLIC:
        return rf"\wncy{{\char{_CYRILLIC[character]}}}"
    kind, *codes = unicodedata.decomposition(character).split() or [""]
    if kind in ("<super>", "<sub>") and len(codes) == 1:
        base = chr(int(codes[0], 16))
        inner = base if _known(base) else _command(base)
        return inner and rf"\text{kind[1:-1]}script{{{inner}}}"
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base in _CYRILLIC and len(accents) == 1 and accents[0] in _CYRILLIC_ACCENTS:
        return rf"\wncy{{\accent{_CYRILLIC_ACCENTS[accents[0]]}\char{_CYRILLIC[base]}}}"
    if accents and base.isascii() and base.isalpha() and all(accent in _ACCENTS for accent in accents):
        for accent in sorted(accents, key=unicodedata.combining, reverse=True):
            base = rf"\{_ACCENTS[accent]}{{{base}}}"
        return base
    return None
