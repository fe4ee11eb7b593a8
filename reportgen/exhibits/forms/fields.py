"""The columns of a measurement record. Each heading is tried on the reader before it is used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from reportgen.definition.measurand import Measurand, Quantity
from reportgen.definition.model import Definition
from reportgen.evaluation.series import series_columns
from reportgen.exhibits.forms.records import Field
from reportgen.exhibits.plain import plain
from reportgen.exhibits.plan import prescribed
from reportgen.exhibits.quantities import header
from reportgen.intake import units
from reportgen.intake.headers import Vocabulary
from reportgen.intake.records import Column

# In the order of the sheet: the name in words, and the hint.
_RESULTS = {
    "value": ("Value", "The result, as a number without its unit."),
    "u_a": ("Type A uncertainty", "The standard uncertainty (k = 1) of the value in this row."),
    "u_b": ("Type B uncertainty", "A standard uncertainty (k = 1)."),
    "u": ("Combined standard uncertainty", "Calculated from type A and type B. Without those, type it here (k = 1)."),
    "dof": ("Degrees of freedom", "Those of the combined uncertainty. Leave it empty, or write inf, if infinite."),
    "u_correction": ("Uncertainty of corrections", "That of any corrections you made for temperature and the like."),
    "pilot_value": ("Pilot value", "For the pilot to fill in: its own value on this date."),
    "real": ("Real part", "As a linear value."),
    "u_real": ("Uncertainty of the real part", "A standard uncertainty (k = 1)."),
    "imaginary": ("Imaginary part", "As a linear value."),
    "u_imaginary": ("Uncertainty of the imaginary part", "A standard uncertainty (k = 1)."),
    "magnitude": ("Magnitude", "As a linear value, not in decibels."),
    "u_magnitude": ("Uncertainty of the magnitude", "A standard uncertainty (k = 1)."),
    "angle": ("Phase", "In degrees."),
    "u_angle": ("Uncertainty of the phase", "A standard uncertainty (k = 1), in degrees."),
    "r": ("Correlation coefficient", "That of the two parts in this row. Empty means 0."),
    "u_pilot": ("Uncertainty of the pilot value", "For the pilot to fill in: a standard uncertainty."),
}
# What the pilot finds for each laboratory, on a sheet of its own.
_PILOTS = {
    "reference": ("Reference value", "That of this laboratory’s sample."),
    "u_reference": ("Uncertainty of the reference value", "A standard uncertainty (k = 1)."),
    "response": ("Response", "Your reading of this laboratory’s sample, in one unit throughout."),
    "u_response": ("Uncertainty of the response", "A standard uncertainty (k = 1), in the same unit."),
}
_LABEL = Field("label", "Label", hint="Only if you report several results: a short name for each.")
_REMARKS = Field("remarks", "Remarks")


def with_unit(name: str, unit: str) -> str:
    """
    >>> with_unit("Value", "µF/F"), with_unit("Value", "1e-6"), with_unit("Value", "1")
    ('Value / (µF/F)', 'Value / 10⁻⁶', 'Value')
    """
    typeset = plain(header("", unit)).lstrip(" /")
    if not typeset:
        return name
    return f"{name} / {typeset}" if units.factor(typeset, unit) == 1 else f"{name} / ({unit})"


def _asked(measurand: Measurand, known: Mapping[str, Column]) -> list[Column]:
    """Not what the tool works out itself for this measurand."""
    supplied = any(item.model == "supplied" for item in measurand.drift)
    wanted = {
        "u": "u" in known and (known["u"].required or known["value"].limits),
        **dict.fromkeys(("real", "u_real", "imaginary", "u_imaginary"), measurand.complex is True),
        **dict.fromkeys(("magnitude", "u_magnitude", "angle", "u_angle"), measurand.complex == "polar"),
        "r": bool(measurand.complex),
        "u_correction": not measurand.coefficients,
        "pilot_value": supplied,
        "u_pilot": supplied,
    }
    return [known[name] for name in _RESULTS if name in known and wanted.get(name, True)]


class RecordFields:
    """A measurand's table `columns`, and the conditions that are `fixed` for a series and stand above it."""

    def __init__(self, definition: Definition, measurand: Measurand, shared: Vocabulary) -> None:
        """`shared` is how a file that holds every measurand is read."""
        self._unit = measurand.unit
        self._readers = (Vocabulary(series_columns(definition, [measurand])), shared)
        self.known = self._readers[0].columns
        recorded = definition.recorded(measurand)
        conditions = {name: self._condition(self.known[name], item) for name, item in recorded.items()}
        fixed = [name for name, item in recorded.items() if item.value is not None and not item.tolerance]
        self.fixed = tuple(conditions.pop(name) for name in fixed)
        results = [self._result(column, measurand) for column in _asked(measurand, self.known)]
        date = Field("date", "Date", "date", "Year first, as 2017-02-27. A time may follow.")
        label = [_LABEL] * ("label" in self.known and "label" not in recorded)
        self.columns = (date, *conditions.values(), *results, *label, _REMARKS)
        pilots = [self.known[name] for name in _PILOTS if name in self.known and self.known[name].pilots]
        self.pilots = tuple(self._result(column, measurand) for column in pilots)
        stated = [f"{item.name}: {plain(prescribed(item))}" for item in recorded.values() if item.value is not None]
        self.prescription = f"The protocol prescribes these conditions. {'. '.join(stated)}." if stated else ""
        self.prescription += " Give the readings uncorrected: the pilot corrects them." * bool(measurand.coefficients)

    def _result(self, column: Column, measurand: Measurand) -> Field:
        words, hint = (_RESULTS | _PILOTS)[column.name]
        names = [measurand.quantity] if column.name == "value" and measurand.quantity else []
        unit = "" if column.kind == "dof" or "response" in column.name else column.unit or self._unit
        field = Field(column.name, self._heading(column, [*names, words], unit), column.kind, hint)
        if column.name == "u" and measurand.parameter:
            return replace(field, otherwise="Keep it if it is a formula such as Q[25, 0.2·L].")
        return replace(field, otherwise="Keep it if it is a limit such as <0.5.") if column.limits else field

    def _condition(self, column: Column, item: Quantity) -> Field:
        if item.text:
            return Field(column.name, self._heading(column, [item.name], ""))
        field = Field(column.name, self._heading(column, [item.name], item.unit or self._unit), "number")
        if item.value is None:
            return field
        field = replace(field, hint=f"As it was. The protocol prescribes {plain(prescribed(item))}.")
        if not item.tolerance:
            return field
        return replace(field, limits=(float(item.value - item.tolerance), float(item.value + item.tolerance)))

    def _heading(self, column: Column, names: list[str], unit: str) -> str:
        """The first name that would be read as this column; else the column's own."""
        for text in (with_unit(name, unit) for name in names):
            headings = [reader.heading(text) for reader in self._readers]
            if all(heading and heading.column.name == column.name for heading in headings):
                return text
        return with_unit(column.name, unit)
