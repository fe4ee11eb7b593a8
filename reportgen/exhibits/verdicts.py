"""The facts behind the sentences that say who agrees with the reference value, and what that is worth."""

from __future__ import annotations

from functools import cached_property

from reportgen.analysis.sensitivity import passes_gross_error
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits.equivalence import remark


class Verdicts:
    """A result that is `itself` the reference value is not `compared` with it."""

    def __init__(self, results: MeasurandResults) -> None:
        self._results, degrees = results, results.evaluated.degrees
        self.itself = tuple(lab for lab, degree in degrees.items() if remark(degree, excluded=False))
        self.compared = tuple(lab for lab in degrees if lab not in self.itself)
        self.discrepant = tuple(lab for lab in self.compared if not degrees[lab].equivalent)
        self.by_dark = tuple(
            lab
            for lab, degree in degrees.items()
            if degree.equivalent and degree.U_without_tau is not None and abs(degree.D) > degree.U_without_tau
        )

    @cached_property
    def cannot_fail(self) -> bool:
        """Whether the included results agree, and would with a gross error among them."""
        results = self._results
        inside = [lab for lab in self.compared if results.evaluated.degrees[lab].in_reference]
        if len(inside) < 2 or set(inside) & set(self.discrepant):
            return False
        return passes_gross_error(results.inputs, results.evaluated.reference.method, results.options)
