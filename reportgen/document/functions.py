"""The functions that every template has. `section` and `has_section`, which read files, are in `render`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from numbers import Integral

from reportgen.document.marks import Mistake
from reportgen.document.nodes import Bibliography, Contents, Field, Form, PageBreak, Picture, Source
from reportgen.document.numbering import NUMBER_ONLY
from reportgen.document.values import as_text, joined
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Citation, CrossReference, Text

MAX_LINES = 40
_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")


def ref(target: object) -> CrossReference:
    return CrossReference(_label(target))


def number(target: object) -> CrossReference:
    return CrossReference(_label(target), kind=NUMBER_ONLY)


def cite(*keys: object) -> Citation | str:
    """Takes keys, or lists of them. An empty list cites nothing."""
    names = _strings((key for given in keys for key in (given if isinstance(given, list | tuple) else [given])), "key")
    return Citation(tuple(dict.fromkeys(names))) if names else ""


def bibliography(also: Iterable[object] = ()) -> Bibliography:
    """Until numbering fills it, the list holds only the keys to add to the cited ones."""
    return Bibliography(tuple(Source(key, "") for key in _strings(also, "key")))


def field(label: object, value: object = "", lines: int = 1, choices: Iterable[object] = ()) -> Field:
    if not isinstance(lines, int) or not 1 <= lines <= MAX_LINES:
        raise Mistake(f"A field is from 1 to {MAX_LINES} lines high.")
    return Field(as_text(label), as_text(value), lines, _strings(choices, "choice"))


def form(*rows: object, title: object = "") -> Form:
    """Each row is a list of fields, or one field. Empty rows are left out."""
    lists = [tuple(row) if isinstance(row, list | tuple) else (row,) for row in rows]
    if not any(lists) or not all(isinstance(item, Field) for row in lists for item in row):
        raise Mistake("A form is made of rows of fields.", "Write form([field('Name'), field('Date')], […]).")
    return Form(tuple(row for row in lists if row), as_text(title))


def count(n: object, singular: object, plural: object = None) -> Text:
    """
    >>> count(0, "result"), count(1, "result"), count(12, "laboratory"), count(13, "series", "series")
    ('no results', 'one result', 'twelve laboratories', '13 series')
    """
    if not isinstance(n, Integral) or int(n) < 0:
        raise Mistake("count() needs a whole number.", "For a list, write count(… | length, 'result').")
    noun = as_text(singular)
    if n != 1:
        noun = _plural(noun) if plural is None else as_text(plural)
    return joined([_WORDS[int(n)] if int(n) < len(_WORDS) else str(n), " " if noun else "", noun])


def _plural(noun: Text) -> Text:
    if isinstance(noun, str):
        if noun.endswith("y") and not noun.endswith(("ay", "ey", "oy", "uy")):
            return noun[:-1] + "ies"
        if not noun or noun.endswith("series"):
            return noun
        if noun.endswith(("s", "x", "ch", "sh")):
            return noun + "es"
    return (noun, "s")


def _label(target: object) -> str:
    if isinstance(target, Table | Figure | Picture):
        return target.name
    if not isinstance(target, str):
        raise Mistake("A cross-reference needs a label in quotes, a table or a figure.")
    return target


def _strings(items: Iterable[object], what: str) -> tuple[str, ...]:
    texts = [as_text(item) for item in ([items] if isinstance(items, str) else items)]
    strings = tuple(text for text in texts if isinstance(text, str))
    if len(strings) < len(texts):
        raise Mistake(f"Each {what} must be plain text.")
    return strings


FUNCTIONS: dict[str, Callable[..., object]] = {
    "ref": ref,
    "number": number,
    "cite": cite,
    "bibliography": bibliography,
    "contents": lambda: Contents(),
    "page_break": lambda: PageBreak(),
    "field": field,
    "form": form,
    "count": count,
}
