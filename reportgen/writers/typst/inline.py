"""Running text as Typst markup in which every piece of the user's text is a string literal."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Citation, CrossReference, Footnote, LineBreak, Link, Math, Styled, Text
from reportgen.writers.formulas import Formulas
from reportgen.writers.glyphs_text import BREAK, breakable, clean, curled
from reportgen.writers.typst.engine import disarm, string

_STYLES = {"italic": "emph", "bold": "strong", "sub": "sub", "sup": "super"}
# The font lacks most raised characters and joins pairs of marks as TeX does; Typst would break µF/F at its slash.
_SPECIAL = re.compile(
    r"([⁰¹²³⁴-⁻]+|[-–]{2,}|[,<>`'‘’]{2,}|[!?][`‘]|(?<![\w/])[^\W\d⁰¹²³⁴-⁹]{1,4}/[^\W\d⁰¹²³⁴-⁹]{1,3}(?![\w/]))"
)


class Inline:
    """Writes text. `labels` are the targets that the document has; a pointer to any other is plain text."""

    def __init__(self, formulas: Formulas, labels: Iterable[str]) -> None:
        self.formulas = formulas
        self.labels = {label: f"<target-{n}>" for n, label in enumerate(dict.fromkeys(labels)) if label}
        self._placed: set[str] = set()

    def __call__(self, text: Text) -> str:
        """A Typst expression for the text."""
        text = curled(text)
        if isinstance(text, str) and not _SPECIAL.search(text):
            return _literal(text)
        return f"[{self._markup(text)}]"

    def anchor(self, label: str) -> str:
        """The Typst label for a target, the first time that it is asked for."""
        if label in self._placed or label not in self.labels:
            return ""
        self._placed.add(label)
        return self.labels[label]

    def formula(self, math: Math, display: bool) -> str:
        """What stands between the dollar signs."""
        return disarm(self.formulas[math.tex, display].typst)

    def _markup(self, text: Text) -> str:
        match text:
            case str():
                runs = enumerate(_SPECIAL.split(text))
                return "".join(f"#{_special(run) if n % 2 else _literal(run)}" for n, run in runs if run)
            case tuple():
                return "".join(map(self._markup, text))
            case Styled("code", content):
                return f"#raw({string(breakable(plain(content)))})"
            case Styled(style, content):
                return f"#{_STYLES[style]}[{self._markup(content)}]"
            case Math():
                return f"${self.formula(text, False)}$"
            case Link(url, content) if 0 < len(clean(url).encode()) < 8000:
                return f"#link({string(clean(url))})[{self._markup(content)}]"
            case Link(_, content):
                return self._markup(content)
            case CrossReference(label):
                return self._pointer(label, plain(text))
            case Citation(keys, numbers):
                pointers = (self._pointer(f"source {key}", str(n)) for key, n in zip(keys, numbers, strict=False))
                return '#"["' + '#",\u00a0"'.join(pointers) + '#"]"'
            case Footnote(content, number):
                # The context keeps a heading's footnote out of its bookmark.
                return f'#(context footnote(numbering: (..) => "{number}")[#h(0.15em){self._markup(content)}])'
            case LineBreak():
                return "#linebreak()"
        raise TypeError(f"not text: {text!r}")

    def _pointer(self, label: str, words: str) -> str:
        return f"#link({self.labels[label]}, {string(words)})" if label in self.labels else f"#{string(words)}"


def _literal(text: str) -> str:
    """As in TeX, a line may break before a slash that stands alone, and not at a thin space."""
    return string(breakable(text).replace(" / ", f"{BREAK} / ").replace("\u2009", "\u202f"))


def _special(run: str) -> str:
    if "/" in run:
        return f"box({string(run)})"
    lowered = unicodedata.normalize("NFKC", run)
    return f"super({string(lowered)})" if lowered != run else f"text(ligatures: false, {string(run)})"
