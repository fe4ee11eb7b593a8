"""The declared model of each standard's drift."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.drift import Model
from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, nearest
from reportgen.evaluation.comparison import Comparison
from reportgen.schemes.shared.corrections import standard_names
from reportgen.schemes.shared.settings import Drift


def drift_of(measurand: Measurand, standard: str, default: str = "linear") -> Drift:
    """The standard's own model, or else the common one, or else the scheme's `default`."""
    declared = {item.standard: item for item in measurand.drift}
    return declared.get(standard) or declared.get(None) or Drift.model_validate({"model": default})


def model_of(drift: Drift) -> Model:
    degree = drift.degree or int(drift.model == "linear")
    return Model(degree, tuple(sorted(day.toordinal() for day in drift.steps)), drift.after_step == "new-drift")


def drift_problems(comparison: Comparison, measurand: Measurand) -> Iterator[Problem]:
    known = standard_names(comparison, measurand)
    for index, item in enumerate(measurand.drift):
        place = comparison.place(measurand, "drift", index)
        if item.standard and known and item.standard not in (*known, *measurand.drop):
            yield Problem(place, f"There is no standard '{item.standard}'.", nearest(item.standard, known))
        if any(item.standard == other.standard for other in measurand.drift[:index]):
            yield Problem(place, "This is a second drift model for the same standard.", "Keep one, or name 'standard'.")
