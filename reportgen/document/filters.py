"""The filters that every template has, besides Jinja's own."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from reportgen.document.arithmetic import fixed
from reportgen.document.marks import Mistake
from reportgen.document.values import as_text, joined
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Link, Styled, Text


def listed(items: Iterable[object], word: object = "and") -> Text:
    """
    >>> listed(["A", "B", "C"]), listed(["A", "B"], "or")
    ('A, B and C', 'A or B')
    """
    if isinstance(items, str):
        raise Mistake("The filter 'listed' needs a list, not a single text.")
    texts = [text for text in map(as_text, items) if text]
    commas = [part for text in texts[:-1] for part in (", ", text)][1:]
    return joined([*commas, " ", as_text(word), " ", texts[-1]] if commas else texts)


def sentence(value: object) -> Text:
    """
    >>> sentence("Damaged in transit "), sentence("Why?")
    ('Damaged in transit.', 'Why?')
    """
    text = as_text(value)
    pieces = list(text) if isinstance(text, tuple) else [text]
    if isinstance(pieces[-1], str):
        pieces[-1] = pieces[-1].rstrip()
    words = plain(tuple(pieces))
    return joined([*pieces, "" if not words or words.rstrip("\"'”’").endswith((".", "!", "?", "…")) else "."])


def upper_first(value: object) -> Text:
    """A formula or code at the start is left as it is.

    >>> upper_first("two DoE")
    'Two DoE'
    """
    match text := as_text(value):
        case str():
            return text[:1].upper() + text[1:]
        case tuple():
            return (upper_first(text[0]), *text[1:])
        case Styled("italic" | "bold", content) | Link(_, content):
            return replace(text, content=upper_first(content))
    return text


FILTERS: dict[str, Callable[..., Text]] = {
    "fixed": fixed,
    "listed": listed,
    "sentence": sentence,
    "upper_first": upper_first,
}
