"""What the user is told of a table that was read: warnings about what it leaves unused, and its account."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from reportgen.errors import Problem
from reportgen.intake import account, units
from reportgen.intake.fields import NOT_GIVEN, TELLING, Table
from reportgen.intake.grid import Cell, as_text, column_letter, quoted
from reportgen.intake.headers import is_comment, key, split_title
from reportgen.intake.inclusion import USES
from reportgen.intake.numbers import is_number, starts_with_number
from reportgen.intake.symbol_font import from_symbol
from reportgen.intake.synonyms import SYNONYMS, UNSPECIFIED
from reportgen.intake.text import ignoring, renaming, setting

# Columns that only tell rows apart, whatever they hold.
_LABELS = {key(title) for name in ("standard", "loop") for title in (name, *SYNONYMS[name])}


def warn_of_unused(table: Table) -> None:
    """One warning for each column of numbers that is not used, and for each title that seems misspelt."""
    absent = [name for name in table.vocabulary.columns if name not in (*table.fields, UNSPECIFIED)]
    for position, title in table.other_titles:
        written = table.layout.titles[position]
        if position in table.dropped or table.vocabulary.ignores(written) or key(written) in _LABELS:
            continue
        cells = [cells[position] for _, cells in table.layout.body if position < len(cells) and not is_comment(cells)]
        cells = [cell for cell in cells if cell != "" and cell not in NOT_GIVEN]
        numeric = 2 * sum(map(_is_amount, cells)) >= len(cells) > 0 and not _is_running(position, written, cells)
        alike = get_close_matches(key(split_title(written)[0]), [key(n) for n in absent if len(n) > 2], cutoff=0.8)
        texts = [as_text(cell) for cell in cells]
        telling = next((text for text in texts if TELLING.search(text) or text.casefold() in USES), None)
        if table.vocabulary.is_one_sided(written):
            message = f"The column '{title}' is one side of an asymmetric uncertainty, and is not used."
            table.findings.warnings.append(Problem(table.place, message, _to_ignore(written)))
        elif numeric or alike:
            table.unused.append(title)
            kinds = [n for n in absent if not numeric or table.vocabulary.columns[n].kind not in ("text", "date")]
            nearest = table.vocabulary.nearest(written, absent if alike else kinds or table.vocabulary.columns)
            guess = f"Did you mean '{nearest}'?" if alike else f"The nearest known name is '{nearest}'."
            mend = f"{guess} To read it, set {renaming(written, nearest if alike else 'NAME')}. {_to_ignore(written)}"
            message = f"The column '{title}' is not known, and is not used."
            table.findings.warnings.append(Problem(table.place, message, mend if written else "Give it a header."))
        elif telling or (re.search("unit|dimension", written, re.IGNORECASE) and any(map(units.is_unit, texts))):
            message = f"The column '{title}' says {quoted(telling or texts[0])}, and is not used."
            table.findings.warnings.append(Problem(table.place, message, _to_ignore(written) if written else ""))


def _to_ignore(title: str) -> str:
    return f"If it is no data, set {ignoring(title)}."


def warn_of_unit_above(table: Table, assumed: str) -> None:
    """A title such as "Results in g", over values that state no unit and are taken to be in another."""
    for line, cells in table.layout.above:
        for unit in re.findall(
            r"(?:\bin |[(\[])([^\s,;()\[\]]+)[)\].]?(?=[,;]|$)", " ".join(map(as_text, cells)).strip()
        ):
            if units.factor(unit, assumed) not in (None, 1):
                message = f"The line speaks of {unit}, but the values state no unit and are taken to be in {assumed}."
                renamed = renaming(table.fields["value"].heading.text, f"value / {unit}")
                mend = f"If they are in {unit}, set {renamed}, and likewise for the uncertainty."
                table.findings.warnings.append(Problem(table.sheet.at(line), message, mend))


def warn_if_hidden(table: Table) -> None:
    if table.entries and table.sheet.hidden and table.settings.hidden is None:
        mend = f"If they should not be, set {setting('hidden', 'skip')}."
        table.findings.warnings.append(Problem(table.sheet.place, "The sheet is hidden, and its rows are used.", mend))


def warn_of_symbol_font(table: Table) -> None:
    """In that font, m shows as µ and W as Ω."""
    sheet = table.sheet
    cells = dict(sheet.lines) if sheet.faces else {}
    for (line, position), face in sheet.faces.items():
        row = cells.get(line, ())
        if isinstance(face.value, str) and position < len(row) and isinstance(typed := row[position], str):
            shown = from_symbol(face.value) if face.symbol else face.value
            if any(a in "mW" and a != b for a, b in zip(typed, shown, strict=False)):
                message = f"The cell shows {quoted(shown)} through the font Symbol, but is read as {quoted(typed)}."
                table.findings.warnings.append(
                    Problem(sheet.at(line), message, "Type the sign itself, in another font.")
                )


def give_account(table: Table, kind: str, units_of: Mapping[str, str] | None = None) -> None:
    """`units_of` has what became of each column's unit."""
    if not account.wanted():
        return
    layout, noun = table.layout, "row" if table.sheet.separator is None else "line"
    gone = {line for lines in table.left.values() for line in lines}
    header = [layout.line, *filter(None, [layout.second_line])]
    taken = [
        (_lines(table, header), "the header"),
        (_lines(table, [line for line, _ in table.entries if line not in gone]), "data"),
    ]
    for name, source in sorted(table.fields.items(), key=lambda item: (item[1].position is not None, item[1].position)):
        heading = source.heading
        notes = [
            "relative" * heading.relative,
            f"k = {heading.k}" * bool(heading.k),
            (units_of or {}).get(name, ""),
        ]
        part = f"'{heading.text}'" if source.position is None else f"'{layout.title(source.position)}'"
        constant = f" = {as_text(source.constant)} throughout" * (source.position is None)
        taken.append((part, ", ".join(filter(None, [name + constant, *notes]))))
    taken += [(f"column {column_letter(n)}", "the unit of its numbers") for n in table.unit_columns.values()]
    if table.merged:
        taken.append(
            ("merged cells", f"filled into {_lines(table, sorted({line for line, _ in table.merged}, key=abs))}")
        )
    left = [(_lines(table, lines), why) for why, lines in table.left.items()]
    labels = {source.place.line for source in table.fields.values() if source.position is None}
    if above := [line for line, _ in layout.above if line not in labels]:
        left.insert(0, (_lines(table, above), f"above the header {noun}"))
    for position, title in table.other_titles:
        why = "declared as ignored" if table.vocabulary.ignores(layout.titles[position]) else "not a known column"
        left += [(f"'{title}'", table.dropped.get(position, why))] * bool(layout.titles[position])
    account.give(account.Account(place=table.sheet.place, kind=kind, taken=tuple(taken), left=tuple(left)))


def _lines(table: Table, lines: Sequence[int]) -> str:
    turned = any(line < 0 for line in lines)
    noun = "column" if turned else "row" if table.sheet.separator is None else "line"
    spans = account.runs(map(abs, lines))
    names = [" to ".join(column_letter(n - 1) if turned else str(n) for n in dict.fromkeys(span)) for span in spans]
    return f"{noun}{'s' * (len(lines) != 1)} {', '.join(names)}" if lines else f"no {noun}s"


def _is_amount(cell: Cell) -> bool:
    text = as_text(cell)
    return is_number(cell) or (starts_with_number(cell) and units.is_unit(text.lstrip("±+-−0123456789., ")))


def _is_running(position: int, title: str, cells: Sequence[Cell]) -> bool:
    """Whether a column only numbers the rows."""
    texts = [as_text(cell).rstrip(".") for cell in cells if starts_with_number(cell)]
    counts = texts == [str(number) for number in range(1, len(texts) + 1)]
    named = key(title) in ("", "no", "nr", "#", "number", "index", "row", "item")
    return all(map(str.isdigit, texts)) and (named or (counts and position == 0))
