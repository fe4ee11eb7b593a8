"""Running text as HTML."""

from __future__ import annotations

import re
from functools import lru_cache
from html import escape

from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Citation, CrossReference, Footnote, LineBreak, Link, Math, Styled, Text
from reportgen.writers.formulas import Formulas
from reportgen.writers.glyphs_text import curled
from reportgen.writers.markup import is_safe_link

_TAGS = {"italic": "i", "bold": "strong", "code": "code", "sub": "sub", "sup": "sup"}
_FORMULA = re.compile(r"[(\[\u00a0]?(<math.*?</math>)[)\],.;:\u00a0]*", re.DOTALL)


def inline(text: Text, formulas: Formulas, links: bool = True) -> str:
    """Without `links` the result can stand inside a link or a button.

    >>> inline(("a < b ", Link("javascript:go()", "here")), {})
    'a &lt; b here'
    """
    return _string(text) if isinstance(text, str) else _FORMULA.sub(_tied, _markup(curled(text), formulas, links))


@lru_cache(maxsize=8192)
def _string(text: str) -> str:
    return _markup(curled(text), {}, links=False)


def _markup(text: Text, formulas: Formulas, links: bool) -> str:
    match text:
        case str():
            return escape(text, quote=False)
        case tuple():
            return "".join(_markup(part, formulas, links) for part in text)
        case Styled(style, content):
            return f"<{_TAGS[style]}>{_markup(content, formulas, links)}</{_TAGS[style]}>"
        case Math(tex):
            return formulas[tex, False].mathml
        case Link(url, content) if links and is_safe_link(url):
            return _link(url, _markup(content, formulas, links=False))
        case Link(_, content):
            return _markup(content, formulas, links)
        case CrossReference() if links:
            return _link(f"#{text.label}", escape(plain(text)))
        case Citation() if links:
            return f"[{', '.join(_link(f'#source:{number}', str(number)) for number in text.numbers)}]"
        case Footnote(_, number) if links:
            return f'<sup class="mark"><a {note_link(number)}>{number}</a></sup>'
        case Footnote(_, number):
            return f'<sup class="mark">{number}</sup>'
        case LineBreak():
            return "<br>"
    return escape(plain(text))


def _tied(formula: re.Match[str]) -> str:
    """A browser would break the line beside a formula even at a bracket, a comma or a no-break space."""
    return formula[0] if formula[0] == formula[1] else f'<span class="tied">{formula[0]}</span>'


def note_link(number: int) -> str:
    """The attributes of a link to a footnote."""
    return f'href="#note:{number}" role="doc-noteref"'


def anchor(label: str) -> str:
    """The attribute that cross-references point to."""
    return f' id="{escape(label)}"' if label else ""


def caption(kind: str, number: str, text: Text, formulas: Formulas) -> str:
    lead = f"<strong>{kind}\u00a0{escape(number)}.</strong> " if number else ""
    return f"<figcaption>{lead}{inline(text, formulas)}</figcaption>" if text else ""


def _link(url: str, content: str) -> str:
    return f'<a href="{escape(url)}">{content}</a>'
