"""The blanks of a document's forms, named for those who fill them in on screen."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from reportgen.document.nodes import Field, Form
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Text
from reportgen.writers.glyphs_text import clean


@dataclass(frozen=True)
class Blank:
    """A text field or a tick box. `number` is its place among the document's blanks; `name` is unique there."""

    number: int
    name: str
    tooltip: str
    tick: bool = False
    multiline: bool = False


class Blanks:
    """Collects the blanks as a writer meets them."""

    def __init__(self) -> None:
        self.found: list[Blank] = []
        self._names: set[str] = set()

    def text(self, form: Form, field: Field) -> Blank:
        return self._add(form.title, field.label, multiline=field.lines > 1)

    def tick(self, form: Form, field: Field, choice: str) -> Blank:
        return self._add(form.title, field.label, choice, tick=True)

    def cell(self, table: Table, row: int, index: int) -> Blank:
        """An empty cell of a table that is to be filled in."""
        column = table.columns[index]
        return self._add(plain(table.rows[row][0]) or f"Row {row + 1}", column.group, column.header)

    def _add(self, *words: Text, tick: bool = False, multiline: bool = False) -> Blank:
        tooltip = ": ".join(filter(None, (clean(plain(part)).strip(" :") for part in words)))
        letters = "".join(c for c in unicodedata.normalize("NFKD", tooltip) if not unicodedata.combining(c))
        name = stem = "-".join(re.findall("[a-z0-9]+", letters.lower())) or "field"
        count = 1
        while name in self._names:
            count += 1
            name = f"{stem}-{count}"
        self._names.add(name)
        self.found.append(Blank(len(self.found), name, tooltip or name, tick, multiline))
        return self.found[-1]
