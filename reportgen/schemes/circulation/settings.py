"""The keys of a measurand in a circulation."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from reportgen.definition.base import Date, Many, Name, Part, key
from reportgen.schemes.shared.settings import CoefficientSettings, TransferSettings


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


class CirculationSettings(CoefficientSettings, TransferSettings):
    drift: Annotated[tuple[Drift, ...], BeforeValidator(_drifts)] = key(
        "The pilot's model of each standard's drift; a straight line if not given.", ()
    )
    fit_correlation: Literal["included", "neglected"] = key(
        "Whether the correlation that the common drift fit and coefficients give the results is used.", "included"
    )
