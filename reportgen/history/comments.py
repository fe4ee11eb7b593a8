"""The table of comments on the drafts, with the pilot's answers."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from reportgen.errors import InputError, Place, Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.data_files import matching
from reportgen.intake.records import Column, Row, Settings
from reportgen.intake.table import read_table

COLUMNS = (
    Column("number", "text", synonyms=("no", "nr", "id", "comment no")),
    Column("draft", "text", synonyms=("release", "version", "round")),
    Column("lab", "text", required=True, synonyms=("from", "author", "reviewer")),
    Column("section", "text", synonyms=("place", "where", "clause", "location", "page")),
    Column("passage", "text"),
    Column("comment", "text", required=True, synonyms=("comments", "remark", "question")),
    Column("answer", "text", synonyms=("answers", "response", "reply", "pilot's answer", "pilot's response")),
    Column("gathered", "text"),
)
# In a text table, an apostrophe keeps a spreadsheet from taking these for the start of a formula or an error.
SIGNS = ("=", "+", "-", "@", "#", "–", "—", "−", "Err:")


@dataclass(frozen=True)
class Comment:
    """It is open while it has no answer. Its author need not be a participant.

    One that was `gathered` from a returned file has that file's name there, and a code by which it is known again.
    """

    number: str
    draft: str
    lab: str
    section: str
    comment: str
    answer: str
    passage: str = ""
    gathered: str = ""


@dataclass(frozen=True)
class Comments:
    file: Path
    items: tuple[Comment, ...]
    warnings: tuple[Problem, ...]


def read_comments(comparison: Comparison, name: str) -> Comments:
    place, path = comparison.source.place("comments"), comparison.folder / name
    if path not in matching(comparison.folder, name, place):
        mend = "Make it, with the columns lab, section, comment and answer, or remove 'comments'."
        raise InputError(Problem(place, f"The file '{name}' does not exist.", mend))
    return comments_in(path, name, Settings(**comparison.definition.input.model_dump()))


def comments_in(path: Path, name: str, settings: Settings) -> Comments:
    table = read_table(path, name, COLUMNS, settings)
    items = tuple(_comment(row, position) for position, row in enumerate(table.rows, 1))
    first: dict[tuple[str, str], Row] = {}
    raise_if_any(
        Problem(row.place, f"The number {item.number} is given twice.", "Give each comment its own number.")
        for item, row in zip(items, table.rows, strict=True)
        if first.setdefault((item.draft, item.number), row) is not row
    )
    known = f"The response shows {', '.join(column.name for column in COLUMNS[:-1])}."
    unread = dict.fromkeys(title for row in table.rows for title in row.extra)
    warnings = (Problem(Place(name, column=title), "The column is not printed.", known) for title in unread)
    return Comments(path, items, (*table.warnings, *warnings))


def _comment(row: Row, position: int) -> Comment:
    cells = {column.name: row.text(column.name) if column.name in row else "" for column in COLUMNS}
    if cells["gathered"]:
        cells = {name: text[text.startswith("'") and text[1:].startswith(SIGNS) :] for name, text in cells.items()}
    return Comment(**cells | {"number": cells["number"] or str(position)})
