"""The keys of a measurand in a bilateral comparison."""

from __future__ import annotations

from reportgen.definition.base import Uncertainty, key
from reportgen.schemes.shared.settings import CoefficientSettings


class BilateralSettings(CoefficientSettings):
    flicker_floor: Uncertainty | None = key("The least type A uncertainty of a standard's value.", None)
    appendix: bool = key("Whether the report gives this measurand in an appendix.", False)
