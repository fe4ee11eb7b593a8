"""A laboratory's workbook: instructions, a record for each series, and a budget for each measurand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Participant
from reportgen.evaluation.scheme import scheme_of
from reportgen.evaluation.series import series_columns
from reportgen.exhibits.forms.fields import RecordFields, with_unit
from reportgen.exhibits.forms.notes import addressee
from reportgen.exhibits.forms.records import Field, Sheet, Workbook
from reportgen.exhibits.forms.series import Series, expected_series
from reportgen.exhibits.numbers import day
from reportgen.intake.headers import Vocabulary

# Beyond this many measurands, as in a spectrum, those with the same columns share their sheets.
MANY_MEASURANDS = 20
_SPARE_LINES = 2
_DISTRIBUTIONS = ("normal", "rectangular", "triangular", "arcsine")


@dataclass(frozen=True)
class _Group:
    """The measurands of one set of sheets: usually just one."""

    measurands: Sequence[Measurand]
    fields: RecordFields

    @property
    def name(self) -> str:
        return self.measurands[0].id if len(self.measurands) == 1 else f"From {self.measurands[0].id}"

    @property
    def title(self) -> str:
        first, *others = self.measurands
        return f"{first.name} to {others[-1].name}" if others else first.name + " (optional)" * first.optional

    @property
    def field(self) -> Field:
        ids = tuple(measurand.id for measurand in self.measurands)
        if len(ids) == 1:
            return Field("measurand", "Measurand", value=ids[0])
        return Field("measurand", "Measurand", hint=f"Its id, from {ids[0]} to {ids[-1]}.", choices=ids)


class Workbooks:
    """The workbooks of one comparison."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        shared = Vocabulary(series_columns(definition, definition.measurands))
        many = len(definition.measurands) > MANY_MEASURANDS
        groups: dict[object, tuple[list[Measurand], RecordFields]] = {}
        for measurand in definition.measurands:
            fields = RecordFields(definition, measurand, shared)
            alike = (
                fields.columns,
                fields.pilots,
                fields.fixed,
                measurand.participants,
                definition.standards_of(measurand),
            )
            groups.setdefault(alike if many else measurand.id, ([], fields))[0].append(measurand)
        self._groups = [_Group(*group) for group in groups.values()]

    def of(self, lab: Participant) -> Workbook:
        definition = self._definition
        sheets: list[Sheet] = []
        for group in self._groups:
            if series := expected_series(definition, group.measurands[0], lab.id):
                sheets += [*(self._record(group, item, lab.id) for item in series), self._budget(group, lab.id)]
            if group.fields.pilots and lab.id == definition.pilot:
                sheets += [self._pilots_sheet(measurand, group.fields) for measurand in group.measurands]
        return Workbook(
            code=definition.code,
            title=definition.title,
            addressee=addressee(lab),
            instructions=tuple(self._instructions(lab.id)),
            sheets=tuple(sheets),
            paper=definition.look.paper,
        )

    def _pilots_sheet(self, measurand: Measurand, fields: RecordFields) -> Sheet:
        labs = self._definition.labs_of(measurand)
        return Sheet(
            name=f"{measurand.id} pilot",
            kind="record",
            title=f"The pilot’s values – {measurand.name}",
            notes=("Give these for each laboratory’s sample. No participant may see them before Draft A.",),
            labels=(Field("measurand", "Measurand", value=measurand.id),),
            columns=(Field("lab", "Laboratory"), *fields.pilots),
            lines=len(labs),
            listed=labs,
        )

    def _record(self, group: _Group, series: Series, lab: str) -> Sheet:
        fields, period, shared = group.fields, series.period, len(group.measurands) > 1
        labels = [
            Field("lab", "Laboratory" if series.lab == lab else "Owner", value=series.lab),
            *([] if shared else [group.field]),
            Field("standard", "Standard", hint="Its serial number, the same in every series.", value=series.standard),
            Field("phase", "Series", value=series.phase),
            Field("loop", "Loop", value=(period.loop if period else "") or ""),
        ]
        kept = [item for item in labels if item.name in fields.known and (item.value or item.hint)]
        standard = (
            []
            if series.standards is None
            else [Field("standard", "Standard", choices=tuple(dict.fromkeys(series.standards)))]
        )
        kept = [item for item in kept if not (standard and item.name == "standard")]
        due = f"Your rows: {', '.join(series.standards)}." if series.standards and len(series.standards) < 30 else ""
        scheduled = f"Scheduled from {day(period.start)} to {day(period.end)}." if period else ""
        readings = max(self._definition.reporting.readings or 0, 10) + _SPARE_LINES
        return Sheet(
            name=f"{group.name} {series.tag}".strip(),
            kind="record",
            title=f"Measurement record – {group.title}",
            notes=tuple(filter(None, [fields.prescription.strip(), scheduled, due])),
            labels=(*kept, *fields.fixed),
            columns=(*([group.field] if shared else []), *standard, *fields.columns),
            lines=max(
                len(group.measurands) * len(series.standards or [0]), readings if "standard" in fields.known else 1
            ),
        )

    def _budget(self, group: _Group, lab: str) -> Sheet:
        unit = group.measurands[0].unit
        listed = tuple(name[:1].upper() + name[1:] for name in self._definition.reporting.budget)
        converts = f"What turns the quantity’s unit into the measurand’s ({unit}). Empty means 1."
        return Sheet(
            name=f"{group.name} budget",
            kind="budget",
            title=f"Uncertainty budget – {group.title}",
            notes=(
                "For each quantity give a standard uncertainty, or else a half-width with its distribution. "
                "Rename, add or pass over lines as you need. The quantities are taken as uncorrelated.",
            ),
            labels=(
                Field("lab", "Laboratory", value=lab),
                group.field,
                Field("total_value", with_unit("Value of the measurand", unit), "number"),
                Field("total_u", with_unit("Combined standard uncertainty", unit), "uncertainty"),
                Field("total_dof", "Effective degrees of freedom", "dof"),
            ),
            columns=(
                Field("quantity", "Quantity"),
                Field("estimate", "Estimate"),
                Field("unit", "Unit", hint="That of the estimate and its uncertainty."),
                Field("u", "Standard uncertainty", "uncertainty", "At k = 1. Write 0 if it is negligible."),
                Field("half_width", "Half-width", "uncertainty", "In place of a standard uncertainty."),
                Field("distribution", "Probability distribution", choices=_DISTRIBUTIONS),
                Field("type", "Type", choices=("A", "B")),
                Field("sensitivity", "Sensitivity coefficient", "number", converts),
                Field("contribution", with_unit("Contribution", unit), "number"),
                Field("dof", "Degrees of freedom", "dof", "Leave it empty, or write inf, if infinite."),
            ),
            lines=max(len(listed) + _SPARE_LINES, 12),
            listed=listed,
        )

    def _instructions(self, lab: str) -> Iterator[str]:
        definition, reporting = self._definition, self._definition.reporting
        scheme = scheme_of(definition)
        if scheme.rows_are_results:
            yield "Give one result for each measurand on its record, and its uncertainty budget on the next sheet."
        elif scheme.instruction:
            yield from (scheme.instruction, "Each measurand has a sheet for its uncertainty budget.")
        else:
            least = f" A series needs at least {reporting.readings} readings." * ((reporting.readings or 0) > 1)
            yield f"Each record is for one standard, measurand and series, with one row for each reading.{least}"
            yield "For a further standard or series, copy a record and change the cells above its table."
            yield "Each measurand has a sheet for its uncertainty budget."
        if scheme.budget_instruction:
            yield scheme.budget_instruction
        if any(len(group.measurands) > 1 for group in self._groups):
            yield "Where measurands share a sheet, name the measurand in each row. Copy the budget for each of them."
        if scheme.own_standards and lab == definition.pilot:
            yield "The records of the pilot’s series name the owner of the standard, with the owner’s serial number."
        yield "Fill in the yellow cells. Blue cells calculate themselves. Leave a sheet that you do not need as it is."
        yield "Give numbers in the unit of the heading, and uncertainties as standard uncertainties (k = 1)."
        yield "Add rows where you need them. Keep the headings, and the labels above each table."
        within = f", within {reporting.report_weeks} weeks of your last measurement" if reporting.report_weeks else ""
        if lab == definition.pilot:
            yield "Save this file in the comparison’s data folder, beside those that the participants return."
        else:
            yield f"Return this file to {definition.pilot} alone{within.replace(' 1 weeks', ' one week')}."
