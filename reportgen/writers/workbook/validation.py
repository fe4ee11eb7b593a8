"""What a cell accepts, and the hint that it shows, as xlsxwriter's options."""

from __future__ import annotations

import datetime
from typing import Any

from reportgen.exhibits.forms.records import Field

# Excel's limit on a message, and on a list of choices.
_LONGEST = 255
_HUGE = 1e100


def validation(field: Field, cell: str, *, zero_allowed: bool) -> dict[str, Any] | None:
    """`cell` is the first of those that it is for. `zero_allowed` says whether an uncertainty may be zero."""
    rule = _rule(field, cell, zero_allowed)
    if rule and field.otherwise:
        rule |= {"error_type": "warning", "error_message": f"{rule['error_message']} {field.otherwise}"}
    if not field.hint:
        return rule
    return (rule or {"validate": "any"}) | {"input_message": field.hint[:_LONGEST]}


def _rule(field: Field, cell: str, zero_allowed: bool) -> dict[str, Any] | None:
    if field.choices and len(",".join(field.choices)) <= _LONGEST:
        return {"validate": "list", "source": list(field.choices), "error_message": "Choose from the list."}
    if field.limits:
        message = "This is not a number within the protocol’s conditions. Keep it if that is how it was."
        return _between(*field.limits, message) | {"error_type": "warning"}
    match field.kind:
        case "number":
            return _between(-_HUGE, _HUGE, "Give a number, without its unit.")
        case "uncertainty":
            sign, words = (">=", "that is not negative") if zero_allowed else (">", "above zero")
            message = f"Give a number {words}, without its unit."
            return {"validate": "decimal", "criteria": sign, "value": 0, "error_message": message}
        case "dof":
            formula = f'=IF(ISNUMBER({cell}),{cell}>=1,OR({cell}="inf",{cell}="∞"))'
            return {"validate": "custom", "value": formula, "error_message": "Give a number from 1 upwards, or inf."}
        case "date":
            message = "Give a date, year first, as 2017-02-27."
            return {"validate": "date", "criteria": ">=", "value": datetime.date(1970, 1, 1), "error_message": message}
    return None


def _between(low: float, high: float, message: str) -> dict[str, Any]:
    return {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high, "error_message": message}
