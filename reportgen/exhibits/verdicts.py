"""The facts behind the sentences that say who agrees with the reference value, and what that is worth."""

from __future__ import annotations

from collections.abc import Sequence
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
    def by_uncertainty(self) -> tuple[str, ...]:
        """Those that are compared, from the smallest U to the largest."""
        return tuple(sorted(self.compared, key=lambda lab: self._results.evaluated.degrees[lab].U))

    @cached_property
    def furthest(self) -> str:
        """The one with the largest |E_n|; "" if there is none, or another has the same."""
        sizes = sorted((abs(self._results.evaluated.degrees[lab].En or 0), lab) for lab in self.compared)
        return sizes[-1][1] if len(sizes) > 1 and sizes[-1][0] > sizes[-2][0] * (1 + 1e-9) else ""

    @cached_property
    def cannot_fail(self) -> bool:
        """Whether the included results agree, and would with a gross error among them."""
        results = self._results
        inside = [lab for lab in self.compared if results.evaluated.degrees[lab].in_reference]
        if results.solver:
            return bool(results.plane) and self._scatter_decides(inside)
        if len(inside) < 2 or set(inside) & set(self.discrepant):
            return False
        return passes_gross_error(results.inputs, results.evaluated.reference.method, results.options)

    def _scatter_decides(self, inside: Sequence[str]) -> bool:
        """Far from the others, a result has d = (1 − 1/N) of its distance, and their mean a u of 1/N of it."""
        results = self._results
        scattered = results.evaluated.reference.method == "mean" and results.options.uncertainty is None
        count = sum(result.included for result in results.inputs)
        return (
            scattered
            and bool(results.plane and count - 1 <= results.plane.k)
            and not set(inside) & set(self.discrepant)
        )
