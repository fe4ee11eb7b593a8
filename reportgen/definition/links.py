"""A link from this comparison to an earlier one."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from reportgen.definition.base import Id, Many, Name, Part, Uncertainty, key


def _or_nothing(data: Any) -> Any:
    """Let a name stand without settings, in a list or as a bare key."""
    if isinstance(data, list) and all(isinstance(name, str) for name in data):
        return {name: {} for name in data}
    return {name: value or {} for name, value in data.items()} if isinstance(data, dict) else data


class LinkingLaboratory(Part):
    reproducibility: Uncertainty | None = key("How well it repeats itself from one comparison to the other.", None)
    transfer_earlier: Uncertainty | None = key("Its transfer uncertainty in the earlier comparison.", None)
    transfer_here: Uncertainty | None = key("Its transfer uncertainty here, if not that of its result.", None)


class EarlierResult(Part):
    u: Uncertainty = key("The uncertainty it reported in the earlier comparison.")
    transfer: Uncertainty | None = key("Its transfer uncertainty there.", None)


class LinkSettings(Part):
    laboratories: Annotated[dict[Name, LinkingLaboratory], BeforeValidator(_or_nothing)] = key(
        "The linking laboratories, for `linking-laboratories` and `gls`; by default all that took part in both.", {}
    )
    earlier: dict[Name, EarlierResult] = key(
        "For pairs across the link: uncertainties that the earlier comparison does not hold.", {}
    )
    keep_earlier: Many[Name] = key("Laboratories that do not link, but whose earlier result is to stand.", ())
    transfer: Uncertainty | None = key("For `pilot`: the uncertainty of carrying the pilot's result over.", None)


class LinkedMeasurand(LinkSettings):
    to: Id | None = key("Its id in the earlier comparison, if that differs.", None)


class Link(LinkSettings):
    to: Id = key("The id of the earlier comparison.")
    method: Literal["linking-laboratories", "equivalent-references", "pilot", "gls"] = key("How the link is made.")
    measurands: Annotated[dict[Id, LinkedMeasurand], BeforeValidator(_or_nothing)] = key(
        "The measurands to link, with any settings of their own; by default all that both comparisons have.", {}
    )
    k: float = key("The coverage factor of the uncertainties stated in this link.", 1.0, gt=0, le=100)
    note: str = key("Sentences to print with the statement of the link.", "")
