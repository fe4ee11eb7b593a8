"""What the HTML and Word writers share: permitted characters and links, headings, footnotes and the title."""

from __future__ import annotations

import re

from reportgen.document.nodes import Document, Heading, Look
from reportgen.document.walk import find, rewrite
from reportgen.exhibits.text import Footnote, Styled, Text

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


def byline(look: Look) -> Text:
    """The authors, each with the raised numbers of their affiliations. No line ends inside a name."""
    numbers = (*look.affiliated, *[()] * len(look.authors))
    names = (
        (", " * bool(place), name.replace(" ", "\u00a0"), Styled("sup", ",".join(map(str, sorted(own)))) if own else "")
        for place, (name, own) in enumerate(zip(look.authors, numbers, strict=False))
    )
    return tuple(names) if look.affiliations else ", ".join(look.authors)


def affiliations(look: Look) -> list[Text]:
    return [(Styled("sup", str(number)), "\u00a0", name) for number, name in enumerate(look.affiliations, 1)]


def issue(look: Look) -> str:
    """
    >>> issue(Look(version="2", date="1 May 2020"))
    'Version 2 · 1 May 2020'
    """
    return " · ".join(filter(None, (look.report_number, look.version and f"Version {look.version}", look.date)))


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
