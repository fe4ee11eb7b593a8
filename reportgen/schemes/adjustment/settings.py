"""The keys of a measurand in an adjustment."""

from __future__ import annotations

from reportgen.definition.base import key
from reportgen.schemes.shared.settings import DriftSettings, DropSettings, TransferSettings


class AdjustmentSettings(DriftSettings, TransferSettings, DropSettings):
    recurring: float = key(
        "For rows with `u` alone: the share of u² that is one error in all of a laboratory's rows.", 0.0, ge=0, le=1
    )
