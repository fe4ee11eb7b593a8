"""A measurand: what is measured, where its data are, and how its reference value is found."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from reportgen.analysis import METHODS
from reportgen.analysis.own_references import OWN_REFERENCES
from reportgen.definition.base import (
    File,
    Id,
    Many,
    Name,
    Number,
    Part,
    Reason,
    Uncertainty,
    flag_or_word,
    key,
    one_message,
)
from reportgen.definition.schemes import SchemeSettings
from reportgen.errors import nearest
from reportgen.intake.units import is_ratio

Use = Literal["equivalence", "reference", "information"]

_METHODS = (*METHODS, *OWN_REFERENCES)
_FRACTION = one_message("'relative' must be true, false or a unit such as 1e-6.")
_CUTOFF = one_message("'cutoff' must be 'median', or a standard uncertainty without its unit.")
# The keys of a reference value that only some methods have.
_OWNERS = {
    **dict.fromkeys(("value", "dof", "as_published", "pairs"), ("given",)),
    **dict.fromkeys(("u", "origin"), ("given", "median")),
    **dict.fromkeys(("cutoff", "dark"), ("cutoff-weighted-mean",)),
    "uncertainty": ("mean", "median"),
    "until": ("iterated-weighted-mean",),
    "degree": ("reference-function",),
}


def _method(name: str) -> str:
    if name not in _METHODS:
        raise ValueError(f"There is no method '{name}'. {nearest(name, _METHODS)}")
    return name


def _relative(unit: bool | str) -> bool | str:
    if isinstance(unit, str) and not (unit and is_ratio(unit)):
        raise ValueError(f"'{unit}' is not the unit of a fraction. Write true for %, or a unit such as 1e-6 or mW/W.")
    return unit


class Quantity(Part):
    """Something recorded with each result. With a `value` it is a condition that the protocol prescribes."""

    name: str = key("Its name in tables; by default its key.", "")
    unit: str = key("Its unit.", "")
    symbol: str = key("Its symbol, in LaTeX notation.", "")
    value: Number | None = key("The prescribed value.", None)
    tolerance: Uncertainty | None = key("The allowed deviation either way.", None)
    text: bool = key("Whether it is words and not a number, such as the method of measurement.", False)

    @model_validator(mode="after")
    def _words_or_number(self) -> Self:
        if self.text and (self.unit or self.value is not None or self.tolerance is not None):
            raise ValueError("A column of text has no unit, value or tolerance. Remove them, or remove 'text'.")
        return self


class Parameter(Part):
    name: Name = key("What distinguishes a run of measurands, such as Wavelength.")
    value: Number = key("Its value for this measurand.")
    unit: str = key("Its unit.", "")


class Reference(Part):
    method: Annotated[str, AfterValidator(_method)] = key(
        "How the reference value is found.", "weighted-mean", json_schema_extra={"enum": [*_METHODS]}
    )
    exclude: dict[Name, Reason] = key(
        "Laboratories, or results as LAB/label, left out of the reference value, each with the reason to print.", {}
    )
    reason: str = key("Why the reference value is found in this way, as sentences to print.", "")
    value: Number | None = key("For `given`: the reference value. Without it, the pilot's result is taken.", None)
    u: Uncertainty | None = key("For `given`: its standard uncertainty. For `median`: an agreed one.", None)
    dof: float | None = key("For `given`: its degrees of freedom, if finite.", None, gt=0)
    origin: str = key("Where a given value or an agreed `u` comes from, as a sentence to print.", "")
    as_published: bool = key("For `given`: the series holds degrees of equivalence, carried unchanged.", False)
    pairs: File | None = key("With `as_published`: a table of the published pairs (lab, other, value, U).", None)
    decimals: int | None = key("Fixed decimals for the reference value.", None, ge=0, le=30)
    leave_one_out: bool = key("Compare each result with the reference value of all the others.", False)
    tau_in_doe: bool = key("Whether the uncertainty of a degree of equivalence includes the dark uncertainty.", True)
    seed: int = key("The seed of random draws.", 1, ge=0, lt=2**63)
    draws: int | None = key("The number of random draws.", None, ge=100, le=1_000_000)

    uncertainty: Literal["propagated", "mad"] | None = key(
        "For `mean`: `propagated` from the stated ones. For `median`: from the median absolute deviation, `mad`.", None
    )
    cutoff: Annotated[Uncertainty | Literal["median"], _CUTOFF] | None = key(
        "For `cutoff-weighted-mean`: the cut-off on the laboratories' own uncertainties; `median` computes it.", None
    )
    dark: Literal["mandel-paule"] | None = key("For `cutoff-weighted-mean`: how a dark uncertainty is found.", None)
    until: Literal["birge", "chi-squared"] = key("For `iterated-weighted-mean`: the test that ends it.", "birge")
    degree: int = key("For `reference-function`: the degree of the polynomial.", 1, ge=1, le=3)

    @model_validator(mode="after")
    def _suits_method(self) -> Self:
        for name in sorted(self.model_fields_set & _OWNERS.keys()):
            if self.method not in (owners := _OWNERS[name]):
                what = "a given reference value" if owners[0] == "given" else "another method"
                raise ValueError(f"'{name}' belongs to {what}. Add 'method: {owners[0]}', or remove it.")
        if self.uncertainty and (self.uncertainty == "mad") != (self.method == "median"):
            raise ValueError("The mean can have 'uncertainty: propagated', and the median 'uncertainty: mad'.")
        if self.method == "median" and (self.u is None) == bool(self.origin):
            raise ValueError("An agreed uncertainty needs both 'u' and its 'origin', to print. Add the other.")
        if self.uncertainty and self.u is not None:
            raise ValueError("The uncertainty of the median is given twice. Keep 'u' or 'uncertainty'.")
        if self.method == "given" and (self.value is None) != (self.u is None):
            raise ValueError("A given reference value needs both 'value' and 'u'. Add the other.")
        if self.as_published and self.value is None:
            raise ValueError("Published degrees of equivalence need their reference value. Add 'value' and 'u'.")
        if self.pairs and not self.as_published:
            raise ValueError("Published pairs go with published degrees of equivalence. Add 'as_published: true'.")
        return self


class Coverage(Part):
    k: float = key("A fixed coverage factor.", 2.0, gt=0, le=100)
    probability: float | None = key("A coverage probability, such as 0.95, for Student's t.", None, gt=0, lt=1)
    dof: Literal["effective", "two-terms"] = key(
        "With `probability`: Welch-Satterthwaite over a deviation's independent errors, or over u(x) and u(x_R).",
        "effective",
    )

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if {"k", "probability"} <= self.model_fields_set:
            raise ValueError("The coverage is given twice. Keep 'k' or 'probability'.")
        if self.dof == "two-terms" and self.probability is None:
            raise ValueError("'dof' is a rule for Student's t. Add 'probability: 0.95', or remove it.")
        return self


class SharedComponent(Part):
    name: Name = key("The source of the shared error.")
    symbol: str = key("Its symbol, in LaTeX notation.", "")
    u: Uncertainty = key("Its standard uncertainty.")
    labs: Many[Name] = key("The laboratories that share it.")
    added: bool = key("True if the reported uncertainties do not yet include it.", False)


class Correlation(Part):
    components: tuple[SharedComponent, ...] = key("Uncertainty components that laboratories share.", ())
    labs: Many[Name] = key("The laboratories of `matrix`, in its order.", ())
    matrix: tuple[tuple[Number, ...], ...] = key("Correlation coefficients, one row for each of `labs`.", ())

    @model_validator(mode="after")
    def _square(self) -> Self:
        size = len(self.labs)
        if len(set(self.labs)) != size or len(self.matrix) != size or any(len(row) != size for row in self.matrix):
            raise ValueError("'matrix' does not match 'labs'. Give one row and one column for each laboratory.")
        if self.matrix and self.components:
            raise ValueError("The correlation is declared twice. Keep 'components' or 'matrix'.")
        return self


class Simulation(Part):
    value: float = key("The value about which results are simulated.", 0.0, ge=-1e60, le=1e60)
    u: float = key("A typical standard uncertainty.", 0.05, ge=1e-60, le=1e60)


class Graph(Part):
    range: tuple[float, float] | None = key("The lowest and the highest degree of equivalence on the axis.", None)
    order: Literal["listed", "name", "value", "uncertainty", "date"] = key("The order of the laboratories.", "listed")

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.range and not (self.range[0] <= 0 <= self.range[1] and self.range[0] < self.range[1]):
            raise ValueError("The range is of deviations, and must hold zero. Write it as [lowest, highest].")
        return self


class Measurand(SchemeSettings):
    id: Id = key("The name used in file names, results.json and the `measurand` column.")
    name: Name = key("The name to print.")
    unit: Name = key("The unit of the values and uncertainties; 1 for none.")
    series: Many[File] = key("Data files or patterns, inside this folder.", ("data/*",))
    budgets: Many[File] = key("Files of uncertainty budgets, besides those in returned workbooks.", ())
    reference: Reference = key("The reference value.", {}, validate_default=True)
    coverage: Coverage = key("The coverage of expanded uncertainties.", {}, validate_default=True)
    correlation: Correlation | None = key("Correlation between laboratories.", None)
    optional: bool = key("Whether participants may leave it out.", False)
    participants: Many[Name] = key("Who measures it; everyone if not given.", ())
    description: str = key("Its definition, as sentences to print.", "")
    nominal: str = key("The nominal value, with its unit.", "")
    quantity: str = key("What the `value` column holds, such as Deviation from nominal.", "")
    conditions: dict[Id, Quantity] = key("Conditions of this measurand, besides the comparison's.", {})
    columns: dict[Id, Quantity] = key("Further recorded quantities, besides the comparison's.", {})
    parameter: Parameter | None = key("Its place in a run of measurands, such as a spectrum.", None)
    second_parameter: Parameter | None = key("What tells one run from another, such as Voltage.", None)
    group: str = key("The group that it is shown in, such as Steel gauge blocks.", "")
    use: dict[Name, Use] = key("The part of a laboratory's result, or of LAB/label, if not the usual one.", {})
    relative: Annotated[bool | str, _FRACTION, BeforeValidator(flag_or_word), AfterValidator(_relative)] = key(
        "Whether deviations are also given as fractions of the reference value: true for %, or their unit.", False
    )
    decimals: int | None = key("Fixed decimals for results, in place of two digits of uncertainty.", None, ge=0, le=30)
    pair_decimals: int | None = key("Fixed decimals for pairs, if they differ from `decimals`.", None, ge=0, le=30)
    graph: Graph = key("The scale and order of its graphs.", {}, validate_default=True)
    simulation: Simulation = key("The scale of simulated data.", {}, validate_default=True)

    @property
    def own_references(self) -> bool:
        """Whether each laboratory has a reference value of its own."""
        return self.reference.method in OWN_REFERENCES

    @property
    def relative_unit(self) -> str:
        """Empty unless it is `relative`."""
        return "%" if self.relative is True else self.relative or ""
