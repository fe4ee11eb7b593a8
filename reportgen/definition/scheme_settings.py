"""The keys of a measurand that belong to one scheme or another."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from reportgen.definition.base import Date, Id, Many, Name, Number, Part, Uncertainty, key


class Shift(Part):
    value: Number = key("What to add to the value measured for the other measurand.")
    u: Uncertainty = key("Its standard uncertainty.")


class Conversion(Part):
    source: Id = key("The measurand that some laboratories measure in place of this one.")
    shifts: dict[Name, Shift] = key("The pilot's shift for each standard; else it comes from the pilot's series.", {})


class Count(Part):
    min: int = key("The least number.", 1, ge=1, le=100)
    max: int | None = key("The greatest number.", None, ge=1)


class Coefficient(Part):
    """A reading y at the condition z becomes y − value × (z − reference)^power."""

    condition: Id = key("The recorded quantity, by its key under `conditions` or `columns`.")
    value: Number = key("How much the standard's value rises for each unit of that quantity.")
    u: Uncertainty = key("The standard uncertainty of the coefficient.")
    standard: Name | None = key("The standard it belongs to. Without it, all share the one coefficient.", None)
    reference: Number | None = key("The value that readings are corrected to; by default the prescribed one.", None)
    power: int = key("The power of the deviation from that value: 2 for a quadratic term.", 1, ge=1, le=3)


class Drift(Part):
    standard: Name | None = key("The standard it describes. Without it, every standard that has no other.", None)
    model: Literal["constant", "linear", "polynomial", "supplied"] = key(
        "What is fitted to the pilot's readings; with `supplied`, the column `pilot_value` is used.", "linear"
    )
    degree: int | None = key("For `polynomial`: its degree.", None, ge=2, le=6)
    steps: Many[Date] = key("The first day after each jump in the standard's value.", ())
    after_step: Literal["same-drift", "new-drift"] = key(
        "Whether a step changes only the value, or each piece between steps has a fit of its own.", "same-drift"
    )

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.model == "polynomial") != (self.degree is not None):
            raise ValueError("'model: polynomial' and 'degree' go together. Give both, or neither.")
        if self.model == "supplied" and self.steps:
            raise ValueError("Supplied values are not fitted, so they have no steps. Remove 'steps'.")
        if len(set(self.steps)) < len(self.steps):
            raise ValueError("A step is given twice. Keep one.")
        return self


def _drifts(value: Any) -> Any:
    return [{"model": value}] if isinstance(value, str) else [value] if isinstance(value, dict) else value


class SchemeSettings(Part):
    type_b: Literal["independent", "shared"] = key(
        "Whether a laboratory's type B error is new in each series, or the same in all.", "independent"
    )
    convert: Conversion | None = key("Where to take the results of laboratories that did not measure this.", None)
    standards_each: Count | None = key("How many standards each participant sends.", None)
    transfer: Uncertainty | None = key("The standard uncertainty of transfer, added to each result.", None)
    coefficients: tuple[Coefficient, ...] = key("The coefficients that correct readings to reference conditions.", ())
    drift: Annotated[tuple[Drift, ...], BeforeValidator(_drifts)] = key(
        "The pilot's model of each standard's drift; a straight line if not given.", ()
    )
    fit_correlation: Literal["included", "neglected"] = key(
        "Whether the correlation that the common drift fit and coefficients give the results is used.", "included"
    )
    flicker_floor: Uncertainty | None = key("The least type A uncertainty of a standard's value.", None)
    appendix: bool = key("Whether the report gives this measurand in an appendix.", False)


# The schemes in which each key has a meaning.
SCHEMES_OF = {
    "type_b": ("star",),
    "convert": ("star",),
    "standards_each": ("star",),
    "transfer": ("results", "circulation"),
    "coefficients": ("circulation", "bilateral"),
    "drift": ("circulation",),
    "fit_correlation": ("circulation",),
    "flicker_floor": ("bilateral",),
    "appendix": ("bilateral",),
}
