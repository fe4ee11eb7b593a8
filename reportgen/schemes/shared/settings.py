"""The keys of a measurand that several schemes have."""

from __future__ import annotations

from reportgen.definition.base import Id, Name, Number, Part, Uncertainty, key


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
