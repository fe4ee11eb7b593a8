"""Running text as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from urllib.parse import quote

from reportgen.errors import InputError
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Citation, CrossReference, Footnote, LineBreak, Link, Math, Styled, Text
from reportgen.writers.fit_blanks import Blank
from reportgen.writers.formulas_allowed import braced, refusal
from reportgen.writers.glyphs_text import BREAK, breakable, clean, curled
from reportgen.writers.latex.characters import in_formula

_STYLES = {"italic": "textit", "bold": "textbf", "code": "texttt", "sub": "textsubscript", "sup": "textsuperscript"}
_SPELT = str.maketrans(
    {
        "\u2009": r"\,",
        "\u202f": r"\,",
        "\u00ad": r"\-",
        BREAK: r"\hspace{0pt plus 0.5pt}",
        "`": r"\textasciigrave{}",
        "'": r"\textquotesingle{}",
        '"': r"\textquotedbl{}",
    }
)
_LIGATURE = re.compile(r"([-,<>‘’])(?=\1)|([-–])(?=[-–])|([!?])(?=‘)")


@lru_cache(maxsize=4096)
def escape(string: str) -> str:
    r"""Text that prints as it is.

    >>> print(escape("K-4 --x 5 % a_b"))
    K-4 -{}-x 5 \% a\_b
    """
    from pylatex.utils import escape_latex

    escaped = str(escape_latex(string)).replace("{-}", "-").replace(r"\^{}", r"\textasciicircum{}")
    return _LIGATURE.sub(r"\g<0>{}", escaped).translate(_SPELT)


def label_name(label: str) -> str:
    """A label with only such characters as are safe in one; different labels stay different."""
    return re.sub(r"[^A-Za-z0-9:._-]", lambda sign: f"+{ord(sign[0]):x}+", label)


@lru_cache(maxsize=1024)
def formula(math: Math) -> str:
    """A formula on one line. It is checked here too, since TeX would obey whatever it holds."""
    if problem := refusal(math):
        raise InputError(problem)
    return in_formula(clean(braced(math.tex)).lstrip())


class Inline:
    """Writes text. `numbers` has the number of each label in the file; a pointer to any other is plain text."""

    def __init__(self, numbers: Mapping[str, str]) -> None:
        self.numbers = numbers

    def __call__(self, text: Text) -> str:
        return self._write(curled(text))

    def title(self, text: Text) -> str:
        """Text that also serves as a bookmark."""
        written, bare = self(text), bookmark(text)
        return written if written == bare else rf"\texorpdfstring{{{written}}}{{{bare}}}"

    def _write(self, text: Text) -> str:
        match text:
            case str():
                return escape(breakable(text))
            case tuple():
                parts = [part for part in map(self._write, text) if part]
                joins = ("{}" if _LIGATURE.match(a[-1] + b[0]) else "" for a, b in pairwise(parts))
                return "".join(part + next(joins, "") for part in parts)
            case Styled(style, content):
                return rf"\{_STYLES[style]}{{{self._write(content)}}}"
            case Math():
                return f"${formula(text)}$"
            case Link(url, content):
                address = re.sub("[%#&]", r"\\\g<0>", quote(clean(url), safe="/:?=&#%+@,;!*()"))
                return rf"\href{{{address}}}{{{self._write(content)}}}"
            case CrossReference(label, kind, number) if number and self.numbers.get(label) == number:
                command = "eqref" if kind == "Equation" else "ref"
                return rf"{escape(kind)}~\{command}{{{label_name(label)}}}".lstrip("~")
            case Citation(keys, numbers) if [self.numbers.get(f"source {k}") for k in keys] == list(map(str, numbers)):
                return rf"\cite{{{','.join(map(label_name, keys))}}}"
            case Footnote(content, number):
                return rf"\footnote[{number}]{{{self._write(content)}}}"
            case LineBreak():
                return r"\breakline{}"
        return escape(plain(text))


def blank_arguments(blank: Blank) -> str:
    """The name and the tooltip of a field."""
    return f"{{{blank.name}}}{{{bookmark(blank.tooltip)}}}"


def bookmark(text: Text) -> str:
    """Text for the PDF's outline and properties."""
    return escape(re.sub(r"\s", " ", clean(plain(curled(text)))).replace(BREAK, "").replace("\u00ad", ""))
