"""The document tree: what templates make and writers read. Everything in it is numbered already."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Math, Text


@dataclass(frozen=True, kw_only=True)
class Heading:
    """Level 1 to 3. `number` is "2.1" for a section, "3" for an annex, "A" for an appendix, "" for none.

    A level 1 annex or appendix prints as "Annex 3. Title", and headings below it have no number. An annex opens a page.
    """

    level: int
    text: Text
    label: str
    kind: Literal["section", "annex", "appendix", "unnumbered"] = "section"
    number: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Items:
    """A list; each item is a run of blocks."""

    items: tuple[tuple[Block, ...], ...]
    ordered: bool = False


@dataclass(frozen=True)
class Callout:
    """Blocks set off from the text, such as a final statement."""

    blocks: tuple[Block, ...]


@dataclass(frozen=True)
class Verbatim:
    """Lines in typewriter type, as they are."""

    text: str


@dataclass(frozen=True)
class Equation:
    """A displayed formula."""

    math: Math
    label: str = ""
    number: str = ""


@dataclass(frozen=True, kw_only=True)
class Picture:
    """A user's own picture, written to `figures/<name>.<suffix>`. With a caption it is numbered as a figure."""

    name: str
    suffix: Literal["png", "jpg", "svg", "pdf"]
    data: bytes
    width: float
    height: float
    caption: Text = ""
    number: str = ""


@dataclass(frozen=True)
class Field:
    """A boxed space to write in, `lines` high, under its label; or a label with tick boxes for its `choices`."""

    label: Text
    value: Text = ""
    lines: int = 1
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Form:
    """Rows of fields, kept on one page. The fields of a row share the width equally."""

    rows: tuple[tuple[Field, ...], ...]
    title: Text = ""


@dataclass(frozen=True)
class Contents:
    """The table of contents: the numbered headings of levels 1 and 2."""


@dataclass(frozen=True)
class Source:
    """One entry of the list of references."""

    key: str
    text: Text


@dataclass(frozen=True)
class Bibliography:
    """The cited references, numbered from 1 in this order."""

    sources: tuple[Source, ...] = ()


@dataclass(frozen=True)
class PageBreak:
    """A new page."""


Block: TypeAlias = (
    Heading
    | Paragraph
    | Items
    | Callout
    | Verbatim
    | Equation
    | Table
    | Figure
    | Picture
    | Form
    | Contents
    | Bibliography
    | PageBreak
)


@dataclass(frozen=True, kw_only=True)
class Look:
    """What an institute sets for all its documents. `font` is a family name; "" is the default."""

    paper: Literal["a4", "letter"] = "a4"
    font: str = ""
    logo: Picture | None = None
    authors: tuple[str, ...] = ()
    institute: str = ""
    report_number: str = ""
    # The authors' institutes, and for each author the numbers of theirs, counted from 1.
    affiliations: tuple[str, ...] = ()
    affiliated: tuple[tuple[int, ...], ...] = ()
    version: str = ""
    date: str = ""


@dataclass(frozen=True, kw_only=True)
class Document:
    """`name` is the output path without its suffix ("draft-a", "forms/receipt-note").

    Page 1 opens with the `code`, `title`, `kind` ("Draft A report") and what `look` holds; a `compact` document
    (a form, a notice) keeps that to two lines. Every page has the code, the kind and the `marks` ("Confidential",
    "Simulated data") in its head, and the fingerprint and page number in its foot.
    """

    name: str
    code: str
    title: Text
    kind: str
    blocks: tuple[Block, ...] = ()
    look: Look = Look()
    marks: tuple[str, ...] = ()
    fingerprint: str = ""
    compact: bool = False
    landscape: bool = False
    # Whether what opens page 1 has that page to itself.
    title_page: bool = False
