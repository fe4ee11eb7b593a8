"""Another method or other exclusions. What is tried and what is adopted are one change of the definition."""

from __future__ import annotations

import copy
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from reportgen.definition.model import Definition
from reportgen.errors import InputError, Problem
from reportgen.evaluation.analyse import OF_ANY_METHOD
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.kinds import alone
from reportgen.evaluation.measurand import evaluate_measurand
from reportgen.evaluation.records import MeasurandResults, Results
from reportgen.exhibits.report import MeasurandReport


@dataclass(frozen=True)
class Trial:
    """`excluded` are all the results that are to be left out, declared or not."""

    declared: MeasurandResults
    method: str
    excluded: Collection[str]

    @property
    def other_method(self) -> bool:
        return self.method != self.declared.measurand.reference.method

    @property
    def added(self) -> list[str]:
        return [name for name in self.declared.every if name in self.excluded and name not in self.declared.excluded]

    @property
    def restored(self) -> list[str]:
        return [name for name in self.declared.excluded if name not in self.excluded]

    @property
    def differs(self) -> bool:
        return bool(self.other_method or self.added or self.restored)

    def applied(self, data: Any, reason: str, reasons: Mapping[str, str]) -> Any:
        """The definition's values with this change. `reason` is the method's, and `reasons` are by result."""
        data = copy.deepcopy(data)
        entry = next(item for item in data["measurands"] if item["id"].strip() == self.declared.measurand.id)
        reference = entry.get("reference", {})
        said = declared = reference.get("reason", "").splitlines()
        if self.other_method:
            reference = {"method": self.method} | {key: reference[key] for key in reference if key in OF_ANY_METHOD}
            said = [reason, *(line for line in said if line.startswith(self._openings(self.declared.every)))]
        said = [line for line in said if not line.startswith(self._openings(self.added))]
        said += [f"{self._openings([name])[0]}{reasons.get(name, reason)}" for name in self.restored]
        if said != declared:
            reference["reason"] = "\n".join(line + "." * (line[-1:] not in ".!?") for line in said) or None
        added = {alone(name, self.declared.every): reasons.get(name, reason) for name in self.added}
        exclude = self._kept(reference.get("exclude", {})) | added
        reference["exclude"] = exclude or None
        entry["reference"] = {key: value for key, value in reference.items() if value is not None}
        return data

    @staticmethod
    def _openings(names: Iterable[str]) -> tuple[str, ...]:
        """Why a result came back is a line of its own, so that it can go if the result is excluded once more."""
        return tuple(f"The result of {name} was included again: " for name in names)

    def _kept(self, exclude: Mapping[str, str]) -> dict[str, str]:
        """An entry for a laboratory covers all its results. If one comes back, the others get an entry each."""
        kept: dict[str, str] = {}
        for key, why in exclude.items():
            covered = [name for name, result in self.declared.every.items() if key.strip() in result.known_as]
            whole = all(name in self.excluded for name in covered)
            kept |= dict.fromkeys(
                [key] if whole else [alone(name, covered) for name in covered if name in self.excluded], why
            )
        return kept

    def evaluated(self, comparison: Comparison, data: Any) -> MeasurandReport:
        try:
            definition = Definition.model_validate(self.applied(data, "On trial", {}))
        except ValidationError as error:
            raise InputError(
                *(Problem(None, item["msg"].removeprefix("Value error, ")) for item in error.errors())
            ) from None
        found = report_of(replace(comparison, definition=definition), self.declared.measurand.id)
        if self.other_method and found.evaluated and found.method != self.method:
            raise InputError(Problem(None, "This comparison’s scheme fixes the reference value.", "Keep the method."))
        return found


def report_of(comparison: Comparison, name: str) -> MeasurandReport:
    """One measurand, without its links."""
    own = evaluate_measurand(comparison, comparison.definition.measurand(name))
    return MeasurandReport(Results(comparison=comparison, measurands={name: own}, simulated=comparison.simulated), name)
