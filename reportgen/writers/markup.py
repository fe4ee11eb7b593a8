"""What the HTML and Word writers share: which characters and links may be written, headings and footnotes."""

from __future__ import annotations

import re

from reportgen.document.nodes import Document, Heading
from reportgen.document.walk import find, rewrite
from reportgen.exhibits.text import Footnote, Text

_FORBIDDEN = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SAFE_LINK = re.compile(r"(?:https?://|mailto:|(?!/)[^:/?#]*(?=[/?#]|$))[^\\\x00-\x1f]*", re.IGNORECASE)


def printable(text: str) -> str:
    """The text without the control characters that XML and HTML forbid."""
    return _FORBIDDEN.sub("", text.replace("\v", " ").replace("\f", " "))


def is_safe_link(url: str) -> bool:
    """Whether it is a web address, a mail address or a relative path.

    >>> [is_safe_link(url) for url in ("tables/a.csv", "https://example.org", "file:///a", "//host/a")]
    [True, True, False, False]
    """
    return (
        bool(url)
        and url == printable(url).strip()
        and not re.search(r"[\\\t\r\n]", url)
        and bool(_SAFE_LINK.fullmatch(url))
    )


def apart_from_notes(text: Text) -> tuple[Text, tuple[Footnote, ...]]:
    """The text without its footnotes, and those.

    >>> apart_from_notes(("1.5", Footnote("Late.", 1)))
    (('1.5',), (Footnote(content='Late.', number=1),))
    """
    if isinstance(text, str) or not (notes := tuple(find(text, Footnote))):
        return text, ()
    bare: Text = rewrite(text, lambda node: "" if isinstance(node, Footnote) else node)
    return tuple(filter(None, bare)) if isinstance(bare, tuple) else bare, notes


def heading_number(heading: Heading) -> str:
    """What stands before a heading's text: "2.1", "Annex 3." or nothing."""
    if heading.number and heading.kind in ("annex", "appendix"):
        return f"{heading.kind.capitalize()}\u00a0{heading.number}."
    return heading.number


def starts_page(heading: Heading) -> bool:
    return heading.level == 1 and heading.kind in ("annex", "appendix")


def listed_headings(document: Document) -> list[Heading]:
    """The entries of the table of contents."""
    return [block for block in document.blocks if isinstance(block, Heading) and block.number and block.level <= 2]
