"""A document as one HTML page that needs no script, no network and no other file.

    inline    running text, with formulas as MathML
    tables    tables, and the explanations that open from their rows
    blocks    everything else

The page around them is `templates/layouts/document.html.jinja`, with its style in `document.css.jinja` and
`navigation.css.jinja`.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from markupsafe import Markup

from reportgen.document.nodes import Document
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Text
from reportgen.writers.formulas import Formulas
from reportgen.writers.html.blocks import Blocks, picture_address
from reportgen.writers.html.inline import inline
from reportgen.writers.layouts import render_layout
from reportgen.writers.markup import affiliations, byline, issue, printable

__all__ = ["write_html"]


def write_html(document: Document, formulas: Formulas, layouts: Sequence[Path], figures: Mapping[str, bytes]) -> str:
    """`figures` holds each figure's SVG by its name; `layouts` are folders that may override the bundled layout."""
    look, blocks = document.look, Blocks(document, formulas, figures)
    page = render_layout(
        "document.html.jinja",
        layouts,
        document=document,
        look=look,
        title=Markup(inline(_with_units_tied(document.title), formulas)),
        plain_title=plain(document.title),
        authors=Markup(inline(byline(look), formulas)),
        affiliations=[Markup(inline(line, formulas)) for line in affiliations(look)],
        issue=issue(look),
        navigation=Markup(blocks.navigation()),
        body=Markup(blocks.body()),
        logo=picture_address(look.logo) if look.logo else "",
        css_string=_css_string,
    )
    return blocks.with_images(printable(page))


def _with_units_tied(title: Text) -> Text:
    """No line of a title ends between a number and a word as short as a unit."""
    return re.sub(r"(?<=\d) (?=\w{1,3}\b)", "\u00a0", title) if isinstance(title, str) else title


def _css_string(text: str) -> Markup:
    """A quoted CSS string that can end neither itself nor the style element."""
    return Markup('"' + "".join(c if c.isalnum() or c == " " else f"\\{ord(c):06x} " for c in text) + '"')
