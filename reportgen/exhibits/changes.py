"""What changed between two states of a comparison. The tables have no numbers, so that a draft's own keep theirs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.own_references import method_title
from reportgen.exhibits import numbers
from reportgen.exhibits.changed_results import consistency_text, errata_table, estimate_text, further_rows, pair_changes
from reportgen.exhibits.changed_rows import rows_table
from reportgen.exhibits.quantities import symbol_header
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Math, Styled, Text
from reportgen.history.changes import Changes, DegreeChange, MeasurandChanges, TextChange
from reportgen.history.state import Estimate, LinkState, MeasurandState

NONE = numbers.NONE

_FEW_PAIRS = 10


@dataclass(frozen=True)
class Part:
    """One table of changes. Where all are smaller than the digits printed, it has no rows."""

    title: str
    table: Table

    @property
    def remark(self) -> Text:
        """What stands in place of a table without rows."""
        return self.table.notes[-1] if self.table.notes else "The changes are smaller than the last digit printed."


def change_tables(changes: Changes, old: str, new: str, *, brief: bool = False) -> tuple[Part, ...]:
    """`old` and `new` head the columns. If `brief`, text files are only named and long runs of rows only counted."""
    parts = [*errata_parts(changes, old)]
    parts += (part for item in changes.measurands for part in _measurand(item, old, new, brief))
    if changes.definition:
        parts.append(Part("Definition", _texts("Key", changes.definition, old, new)))
    if changes.files:
        table = _texts("File", changes.files, old, new)
        if brief:
            rows = tuple((name, "revised") for name in dict.fromkeys(item.name for item in changes.files))
            table = Table(name="changes", columns=(Column("File", "left"), Column(new, "left")), rows=rows)
        parts.append(Part("Text and other files", table))
    return tuple(parts)


def errata_parts(changes: Changes, old: str) -> tuple[Part, ...]:
    """Why results differ from those of an earlier version of the tool. It holds no number, verdict or exclusion."""
    table = errata_table(changes, old)
    return (Part("Corrections to the calculation", table),) if table.rows else ()


def outline_table(changes: Changes) -> Table:
    """Which parts changed, with no number, verdict or exclusion: all that may be published of a confidential draft."""
    rows: list[tuple[Text, ...]] = []
    for item in changes.measurands:
        data = ", ".join(dict.fromkeys(row.entry.lab for row in item.rows if row.entry.kind != "budgets"))
        budgets = ", ".join(dict.fromkeys(row.entry.lab for row in item.rows if row.entry.kind == "budgets"))
        parts = {f"reported data of {data}": bool(data), f"uncertainty budget of {budgets}": bool(budgets)}
        parts["evaluation of the reference value"] = bool(item.exclusions) or item.old.method != item.new.method
        parts["reference value"] = item.reference_changed
        parts["degrees of equivalence"] = bool(item.degrees)
        parts["linked results"] = bool(item.links)
        parts["calculation"] = bool(item.errata)
        rows.append((item.new.name, "; ".join(name for name, changed in parts.items() if changed)))
    if general := ["description of the comparison"] * bool(changes.definition) + ["text"] * bool(changes.files):
        rows.append(("The report as a whole", "; ".join(general)))
    return Table(name="changes", columns=(Column("Subject", "left"), Column("Revised", "left")), rows=tuple(rows))


def _texts(what: str, changes: Sequence[TextChange], old: str, new: str) -> Table:
    return _side_by_side(what, [(item.name, item.old or NONE, item.new or NONE) for item in changes], old, new)


def _side_by_side(what: str, rows: Sequence[tuple[Text, Text, Text]], old: str, new: str) -> Table:
    return Table(name="changes", columns=tuple(Column(title, "left") for title in (what, old, new)), rows=tuple(rows))


def _measurand(item: MeasurandChanges, old: str, new: str, brief: bool) -> Iterator[Part]:
    name = item.new.name
    if item.rows:
        yield Part(f"{name}: reported data", rows_table("changes", item.rows, old, new, brief=brief))
    rows = [row for row in (*_evaluation(item), *further_rows(item)) if row[1] != row[2]]
    if rows or item.reference_changed:
        yield Part(f"{name}: evaluation", _side_by_side("Item", rows, old, new))
    if item.degrees:
        yield Part(f"{name}: degrees of equivalence", _degrees(item, item.degrees, old, new))
    for link in item.links:
        if link.degrees:
            title = f"{name}: degrees of equivalence linked to {link.target}"
            yield Part(title, _degrees(item, link.degrees, old, new))
    for target, pairs in pair_changes(item).items():
        yield Part(f"{name}: pairs{f' linked to {target}' * bool(target)}", _pairs(item, pairs, old, new))


def _evaluation(item: MeasurandChanges) -> Iterator[tuple[Text, Text, Text]]:
    old, new = item.old, item.new
    yield "Method", _method(old.method), _method(new.method)
    for change in item.exclusions:
        yield f"Exclusion of {change.name}", change.old or "not excluded", change.new or "not excluded"
    for lab in new.degrees:
        if lab in old.degrees and lab not in (*old.exclude, *new.exclude):
            yield f"{lab} in the reference value", _yes(lab in old.included), _yes(lab in new.included)
    yield "Reference value", estimate_text(old.reference, old), estimate_text(new.reference, new)
    for name in {**new.parts, **old.parts}:
        before, after = (
            estimate_text(s.parts.get(name), replace(s, unit=s.data_unit, decimals=None)) for s in (old, new)
        )
        yield name, before, after
    yield "Consistency", consistency_text(old.test), consistency_text(new.test)
    for link in item.links:
        yield f"Link to {link.target}", _link(link.old, old), _link(link.new, new)


def _yes(answer: bool) -> str:
    return "yes" if answer else "no"


def _method(name: str) -> str:
    return method_title(name) or NONE


def _link(link: LinkState | None, state: MeasurandState) -> Text:
    return (f"{link.method}; offset ", estimate_text(link.offset, state)) if link else NONE


def _pairs(item: MeasurandChanges, changes: Sequence[DegreeChange], old: str, new: str) -> Table:
    """Of many, only those whose verdict has changed."""
    turned = [pair for pair in changes if pair.old and pair.new and pair.old.equivalent != pair.new.equivalent]
    shown = changes if len(changes) <= _FEW_PAIRS else turned
    table, rest = _degrees(item, shown, old, new, "Pair", "{ij}"), len(changes) - len(shown)
    note = f"{'Further pairs' if shown else 'Pairs'} that changed and kept their verdict: {rest}."
    return replace(table, notes=(*table.notes, note)) if rest else table


def _degrees(
    item: MeasurandChanges, changes: Sequence[DegreeChange], old: str, new: str, who: str = "Laboratory", i: str = "i"
) -> Table:
    columns = [Column(who, "left")]
    for label, state in ((old, item.old), (new, item.new)):
        columns += [Column(symbol_header(tex, state.unit), group=label) for tex in (f"D_{i}", f"U_{i}")]
        columns += [Column(Math("E_n"), group=label), Column(Math(r"|E_n| \le 1"), "center", label)]
    rows: list[tuple[Text, ...]] = []
    slight, turned = [], []
    for change in changes:
        before, after = _degree(change.old, item.old), _degree(change.new, item.new)
        if before == after:
            slight.append(change.lab)
        elif change.old and change.new and before[-1] != after[-1]:
            turned.append(change.lab)
            rows.append((change.lab, *before, *after[:-1], Styled("bold", after[-1])))
        else:
            rows.append((change.lab, *before, *after))
    notes = [f"The verdict has changed for {', '.join(turned)}."] * bool(turned)
    notes += [f"Changed by less than the last digit printed: {', '.join(slight)}."] * bool(slight)
    return Table(name="changes", columns=tuple(columns), rows=tuple(rows), notes=tuple(notes))


def _degree(degree: Estimate | None, state: MeasurandState) -> tuple[str, ...]:
    if degree is None:
        return (NONE,) * 4
    verdict = (numbers.normalised_error(degree.value / degree.u), _yes(degree.equivalent)) if degree.u else (NONE, NONE)
    return (*numbers.deviation(degree.value, degree.u, state.decimals), *verdict)
