"""Text without its styling, for CSV files, the terminal, bookmarks and estimates of width."""

from __future__ import annotations

import re
import unicodedata

from reportgen.exhibits.text import Citation, CrossReference, Footnote, LineBreak, Link, Math, Styled, Text

_RAISED = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")
_SIGNS = {
    "infty": "∞",
    "le": "≤",
    "ge": "≥",
    "times": "×",
    "pm": "±",
    "sqrt": "√",
    "sum": "Σ",
    "langle": "⟨",
    "rangle": "⟩",
}


def plain(text: Text) -> str:
    r"""
    >>> plain((Math(r"\nu_{\mathrm{eff}}"), "/10", Styled("sup", "−6")))
    'ν_eff/10⁻⁶'
    """
    match text:
        case str():
            return text
        case tuple():
            return "".join(map(plain, text))
        case Styled("sup", content):
            inner = plain(content)
            return inner.translate(_RAISED) if re.fullmatch(r"[-−+\d]+", inner) else f"^{inner}"
        case Styled("sub", content):
            return f"_{plain(content)}"
        case Styled(_, content) | Link(_, content):
            return plain(content)
        case Math(tex):
            return re.sub(r"\\([A-Za-z]+) ?|\\[,;! ]|[{}]", _command, tex).replace("^2", "²")
        case CrossReference():
            return (
                f"{text.kind}\u00a0({text.number})"
                if text.kind == "Equation"
                else f"{text.kind}\u00a0{text.number}".strip()
            )
        case Citation():
            return f"[{', '.join(map(str, text.numbers))}]"
        case Footnote():
            return ""
        case LineBreak():
            return " "
    raise TypeError(f"not text: {text!r}")


def _command(match: re.Match[str]) -> str:
    name = match[1]
    if not name:
        return ""
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().removeprefix('VAR').replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return _SIGNS.get(name, "")
