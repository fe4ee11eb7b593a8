"""What templates see of the rounds of review: the revision table, the corrections, and the comments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.exhibits.changed_rows import rows_table
from reportgen.exhibits.changes import Part, change_tables, errata_parts, outline_table
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import LineBreak, Styled, Text
from reportgen.history.comments import Comment
from reportgen.history.corrections import Corrected
from reportgen.history.revisions import Revision


@dataclass(frozen=True)
class RevisionReport:
    """`outline` says which parts changed. With `withheld`, the numbers of the earlier release stay confidential,
    and `parts` holds at most the corrections of the tool."""

    since: str
    withheld: bool
    outline: Table
    parts: tuple[Part, ...]


def revision_report(revision: Revision, *, public: bool) -> RevisionReport:
    """A public draft never prints the definition's values, which may hold addresses. Reasons have their own section."""
    keys = tuple(item for item in revision.changes.definition if not item.name.startswith("corrections"))
    label, changes = revision.since.label, replace(revision.changes, definition=keys)
    withheld = public and revision.since.confidential
    shown = replace(changes, definition=(), files=()) if public else changes
    parts = errata_parts(changes, label) if withheld else change_tables(shown, label, "This draft", brief=True)
    return RevisionReport(label, withheld, outline_table(changes), parts)


@dataclass(frozen=True)
class CorrectionReport:
    """The laboratories and measurands that share their reasons."""

    subjects: tuple[str, ...]
    reasons: tuple[str, ...]


@dataclass(frozen=True)
class Corrections:
    items: tuple[CorrectionReport, ...]
    table: Table | None = None


def corrections_report(found: Sequence[Corrected]) -> Corrections:
    groups: dict[tuple[str, ...], dict[str, list[str]]] = {}
    rows: list[tuple[Text, ...]] = []
    titles = ("Laboratory", "Row", "Quantity", "Draft A", "This report")
    for item in found:
        name = item.measurand.new.name
        groups.setdefault(tuple(entry.reason for entry in item.reasons), {}).setdefault(item.lab, []).append(name)
        table = rows_table("corrections", item.rows, *titles[-2:], brief=True)
        for row in table.rows:
            cells = {column.header: cell for column, cell in zip(table.columns, row, strict=True)}
            rows.append((item.lab, name, *(cells.get(title, "") for title in titles[1:])))
    left = (Column(title, "left") for title in ("Laboratory", "Measurand", "Row", "Quantity"))
    table = Table(
        name="corrections",
        caption="Reported values that were changed or withdrawn after Draft A.",
        columns=(*left, *map(Column, titles[-2:])),
        rows=tuple(rows),
    )
    items = (
        CorrectionReport(tuple(f"{lab} ({'; '.join(names)})" for lab, names in labs.items()), reasons)
        for reasons, labs in groups.items()
    )
    return Corrections(tuple(items), without_empty_columns(table))


@dataclass(frozen=True)
class Round:
    """The comments on one draft. `open` holds the numbers of those without an answer."""

    draft: str
    count: int
    labs: tuple[str, ...]
    open: tuple[str, ...]
    table: Table


def rounds(comments: Sequence[Comment]) -> tuple[Round, ...]:
    drafts = dict.fromkeys(comment.draft for comment in comments)
    return tuple(_round(draft, [item for item in comments if item.draft == draft]) for draft in drafts)


def _round(draft: str, comments: Sequence[Comment]) -> Round:
    rows = tuple(
        (item.number, item.lab, item.section, _quoted(item), item.answer or Styled("bold", "Open")) for item in comments
    )
    columns = tuple(Column(title, "left") for title in ("No.", "From", "Section", "Comment", "Answer"))
    table = Table(name="comments", columns=columns, rows=rows, rules=tuple(range(1, len(rows))))
    labs = tuple(dict.fromkeys(item.lab for item in comments))
    waiting = tuple(item.number for item in comments if not item.answer)
    return Round(draft, len(comments), labs, waiting, without_empty_columns(table))


def _quoted(item: Comment) -> Text:
    """The passage stands above the comment, since a column of its own would leave all of them narrow."""
    return (Styled("italic", f"“{item.passage}”"), LineBreak(), item.comment) if item.passage else item.comment
