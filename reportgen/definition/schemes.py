"""The table of schemes: each one's name, which is that of its folder in `schemes/`, and its keys of a measurand."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from reportgen.definition.base import Part
from reportgen.schemes.adjustment.settings import AdjustmentSettings
from reportgen.schemes.bilateral.settings import BilateralSettings
from reportgen.schemes.circulation.settings import CirculationSettings
from reportgen.schemes.results.settings import ResultsSettings
from reportgen.schemes.star.settings import StarSettings

SCHEMES: dict[str, type[Part]] = {
    "results": ResultsSettings,
    "circulation": CirculationSettings,
    "star": StarSettings,
    "bilateral": BilateralSettings,
    "adjustment": AdjustmentSettings,
}


class SchemeSettings(BilateralSettings, CirculationSettings, AdjustmentSettings, ResultsSettings, StarSettings):
    """The keys of them all, since the file has one schema. `crosscheck` refuses those of another scheme."""


# The schemes in which each key has a meaning.
SCHEMES_OF = {
    key: tuple(name for name, settings in SCHEMES.items() if key in settings.model_fields)
    for key in SchemeSettings.model_fields
}

if TYPE_CHECKING:
    SchemeName = str
else:
    SchemeName = Literal[*SCHEMES]
