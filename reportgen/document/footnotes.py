"""Footnotes: `[^1]` in the text, and `[^1]: The note.` anywhere in the same file."""

from __future__ import annotations

import re
from dataclasses import replace

from reportgen.document.inline import Inline
from reportgen.document.marks import PLACEHOLDER, Line, Store
from reportgen.document.values import joined
from reportgen.exhibits.text import Footnote, LineBreak, Text

# Before a bracket, the mark has been given a placeholder as a link is.
_MARK = re.compile(rf"\[\^([\w.:-]{{1,60}}){PLACEHOLDER.pattern}?\]")
_NOTE = re.compile(rf" *{_MARK.pattern}: *")
_NEW_BLOCK = re.compile(r"#{1,6} |[|>]|[-*+] |Table:")


def lift_footnotes(lines: list[Line], inline: Inline, store: Store) -> list[Line]:
    """The lines without the notes, and with a placeholder for each mark."""
    if not any("[^" in line.text for line in lines):
        return lines
    body, notes = _separated(lines, store)
    placeholders: dict[str, str] = {}

    def marked(line: Line) -> Line:
        def placeholder(mark: re.Match[str]) -> str:
            if (name := mark[1]) not in notes:
                store.warn(line.place, f"[^{name}] has no note, and prints as typed.", f"Add a line '[^{name}]: …'.")
                return mark[0]
            if name not in placeholders:
                content = _content(notes[name], inline, store)
                # Until it is numbered, a negative number tells it from another note with the same words.
                placeholders[name] = store.text(Footnote(content, -1 - len(store.entries)), line.place)
            return placeholders[name]

        return replace(line, text=_MARK.sub(placeholder, line.text))

    body = list(map(marked, body))
    for name in (name for name in notes if name not in placeholders):
        message = f"Nothing in this file refers to the note [^{name}], so it appears nowhere."
        store.warn(notes[name][0].place, message, f"Put [^{name}] where it belongs.")
    return body


def _separated(lines: list[Line], store: Store) -> tuple[list[Line], dict[str, list[Line]]]:
    """A note runs to the end of its paragraph, and through any indented ones after it."""
    body: list[Line] = []
    notes: dict[str, list[Line]] = {}
    note: list[Line] = []
    for line in lines:
        if start := _NOTE.match(line.text):
            if start[1] in notes:
                store.report(line.place, f"There are two notes [^{start[1]}].", "Rename one.")
            note = notes[start[1]] = [replace(line, text=line.text[start.end() :])]
            body.append(replace(line, text=""))
        elif note and (line.text[:2] in ("", "  ") or (note[-1].text and not _NEW_BLOCK.match(line.text))):
            note.append(line)
        else:
            note = []
            body.append(line)
    return body, notes


def _content(note: list[Line], inline: Inline, store: Store) -> Text:
    source, place = "\n".join(line.text.strip() for line in note).strip(), note[0].place
    if not source:
        store.report(place, "The note has no text.")
    if _MARK.search(source):
        store.report(place, "A note cannot have a note of its own.", "Join the two.")
    parts = (piece for part in re.split(r"\n{2,}", source) for piece in (LineBreak(), inline.text(part, place)))
    return joined([*parts][1:])
