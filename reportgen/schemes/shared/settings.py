"""The keys of a measurand that several schemes have."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from reportgen.definition.base import Date, Id, Many, Name, Number, Part, Reason, Uncertainty, key


class Coefficient(Part):
    """A reading y at the condition z becomes y − value × (z − reference)^power."""

    condition: Id = key("The recorded quantity, by its key under `conditions` or `columns`.")
    value: Number = key("How much the standard's value rises for each unit of that quantity.")
    u: Uncertainty = key("The standard uncertainty of the coefficient.")
    standard: Name | None = key("The standard it belongs to. Without it, all share the one coefficient.", None)
    reference: Number | None = key("The value that readings are corrected to; by default the prescribed one.", None)
    power: int = key("The power of the deviation from that value: 2 for a quadratic term.", 1, ge=1, le=3)


class TransferSettings(Part):
    transfer: Uncertainty | None = key("The standard uncertainty of transfer, added to each result.", None)


class CoefficientSettings(Part):
    coefficients: tuple[Coefficient, ...] = key("The coefficients that correct readings to reference conditions.", ())


class Drift(Part):
    standard: Name | None = key("The standard it describes. Without it, every standard that has no other.", None)
    model: Literal["constant", "linear", "polynomial", "supplied"] = key(
        "What is fitted; with `supplied`, the column `pilot_value` is used.", "linear"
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


class DriftSettings(Part):
    drift: Annotated[tuple[Drift, ...], BeforeValidator(_drifts)] = key(
        "The model of each standard's drift. If not given: a straight line in a circulation, none in an adjustment.", ()
    )


class DropSettings(Part):
    drop: dict[Name, Reason] = key(
        "Standards, or one laboratory's as LAB/standard, that are left out of the analysis, each with the reason.", {}
    )
