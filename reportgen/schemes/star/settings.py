"""The keys of a measurand in a star."""

from __future__ import annotations

from typing import Literal

from reportgen.definition.base import Id, Name, Number, Part, Uncertainty, key
from reportgen.schemes.shared.settings import DropSettings


class Shift(Part):
    value: Number = key("What to add to the value measured for the other measurand.")
    u: Uncertainty = key("Its standard uncertainty.")


class Conversion(Part):
    source: Id = key("The measurand that some laboratories measure in place of this one.")
    shifts: dict[Name, Shift] = key("The pilot's shift for each standard; else it comes from the pilot's series.", {})


class Count(Part):
    min: int = key("The least number.", 1, ge=1, le=100)
    max: int | None = key("The greatest number.", None, ge=1)


class StarSettings(DropSettings):
    type_b: Literal["independent", "shared"] = key(
        "Whether a laboratory's type B error is new in each series, or the same in all.", "independent"
    )
    convert: Conversion | None = key("Where to take the results of laboratories that did not measure this.", None)
    standards_each: Count | None = key("How many standards each participant sends.", None)
