"""The keys of a measurand in a circulation."""

from __future__ import annotations

from typing import Literal

from reportgen.definition.base import key
from reportgen.schemes.shared.settings import CoefficientSettings, DriftSettings, DropSettings, TransferSettings


class CirculationSettings(CoefficientSettings, DriftSettings, TransferSettings, DropSettings):
    fit_correlation: Literal["included", "neglected"] = key(
        "Whether the correlation that the common drift fit and coefficients give the results is used.", "included"
    )
