"""The columns of a table of results, and its rows as one for each result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, raise_if_any
from reportgen.intake.records import Column, Number, Row

_WHOSE = (
    Column("lab", "text", required=True),
    *(Column(name, "text") for name in ("label", "use", "method")),
    Column("date", "date"),
    Column("visits", "number", unit="1"),
)
COLUMNS = (
    *_WHOSE,
    Column("value", "number", required=True, limits=True),
    Column("u", "uncertainty", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("dof", "dof"),
)
CARTESIAN = ("real", "imaginary", "u_real", "u_imaginary")
POLAR = ("magnitude", "angle", "u_magnitude", "u_angle")
_COMPLEX = (
    *_WHOSE,
    *(Column(name, "number", like="value") for name in ("real", "imaginary", "magnitude")),
    Column("angle", "number", unit="°"),
    *(Column(f"u_{name}", "uncertainty", like=name) for name in ("real", "imaginary", "magnitude")),
    Column("u_angle", "uncertainty", unit="°", like="angle"),
    Column("r", "number", unit="1"),
)
# By method, what the pilot finds for each laboratory. It may stand in a table of its own.
PILOTS = {
    "individual": (
        Column("reference", "number", like="value", pilots=True),
        Column("u_reference", "uncertainty", like="reference", pilots=True),
    ),
    "reference-function": (
        Column("response", "number", pilots=True),
        Column("u_response", "uncertainty", like="response", pilots=True),
    ),
}


def own_columns(measurand: Measurand) -> tuple[Column, ...]:
    if measurand.complex:
        return _COMPLEX
    if pilots := PILOTS.get(measurand.reference.method):
        return (*(replace(column, required=column.name == "lab") for column in COLUMNS), *pilots)
    return ()


def label_of(row: Row) -> str:
    return label if isinstance(label := row.cells.get("label"), str) else ""


def keys_of(rows: Sequence[Row]) -> list[str]:
    """The name of each row's result: its laboratory's, with the label if that has several."""
    counts = Counter(row.text("lab") for row in rows)
    labels = (label_of(row) * (counts[row.text("lab")] > 1) for row in rows)
    return [row.text("lab") + f"/{label}" * bool(label) for row, label in zip(rows, labels, strict=True)]


def gather(rows: Sequence[Row], measurand: Measurand) -> list[Row]:
    """The rows that hold a result, each with what the pilot found for it. Without a label, that is for all of them."""
    if measurand.complex:
        raise_if_any(filter(None, map(_incomplete, rows)))
        return list(rows)
    names = [column.name for column in PILOTS.get(measurand.reference.method, ())]
    results, problems = [row for row in rows if "value" in row], []
    for row in rows:
        lab, given = row.text("lab"), [name for name in names if name in row]
        if given and given != names:
            lacking = next(name for name in names if name not in row)
            problems.append(Problem(row.place.at(lacking), "The cell is empty.", f"Give the {lacking}.", lab))
        elif "value" not in row and (not names or "u" in row):
            problems.append(Problem(row.place.at("value"), "The cell is empty.", "Give the value.", lab))
        elif "value" not in row and given:
            own = [n for n, result in enumerate(results) if result.text("lab") == lab]
            meant = [n for n in own if label_of(row) in ("", label_of(results[n]))]
            if own and not meant:
                message = f"{lab} has no result with the label '{label_of(row)}'."
                problems.append(Problem(row.place, message, "Correct the label, or leave it empty."))
            for n in meant:
                if names[0] in results[n]:
                    problems.append(Problem(row.place, f"The {names[0]} for {lab} is given twice.", "Keep one."))
                results[n] = replace(
                    results[n], cells={**results[n].cells, **{name: row.cells[name] for name in names}}
                )
    raise_if_any(problems)
    return results


def _incomplete(row: Row) -> Problem | None:
    """A row with both forms would leave open which of them its `r` belongs to."""
    lab, begun = row.text("lab"), [form for form in (CARTESIAN, POLAR) if any(name in row for name in form)]
    mend = "Give real, imaginary, u_real and u_imaginary; or else magnitude, phase, u_magnitude and u_phase."
    if len(begun) != 1:
        return Problem(row.place, f"The row gives {'both forms of' if begun else 'no'} complex value.", mend, lab)
    lacking = [name for name in begun[0] if name not in row]
    if lacking and lacking != list(begun[0][2:]):
        return Problem(row.place, f"The row has no {lacking[0].replace('angle', 'phase')}.", mend, lab)
    if isinstance(r := row.cells.get("r"), Number) and not -1 < r.value < 1:
        return Problem(row.place.at("r"), f"{r.text} cannot be the correlation.", "It lies between −1 and 1.", lab)
    if "magnitude" in row and row.value("magnitude") <= 0:
        mend = "Give the linear magnitude, not decibels; or else the real and imaginary parts."
        return Problem(row.place.at("magnitude"), "The magnitude is not positive.", mend, lab)
    return None
