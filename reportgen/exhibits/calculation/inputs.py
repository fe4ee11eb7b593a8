"""The numbers that a measurand's calculation starts from."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.error_model import Uncertain, covariance
from reportgen.analysis.records import Array
from reportgen.analysis.sample import Modelled
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits.calculation.formula import INFINITE, Formula, index, sqrt, sumproduct, total, transposed, where
from reportgen.exhibits.calculation.page import TOP, Column, Page, Step
from reportgen.exhibits.calculation.sheet import Block

POSITIVE, DOF = (0.0, 1e99), (1.0, INFINITE)


def in_order(results: MeasurandResults) -> list[Modelled]:
    """Those that are due a degree of equivalence come first."""
    return sorted(results.inputs, key=lambda result: not result.judged)


class Inputs:
    """`V` is the covariance matrix, if there is correlation, and `nu` the degrees of freedom, if they count.

    With `separable`, each result adds a term of its own to the Welch-Satterthwaite formula. With `parts`, a
    laboratory's own uncertainty `u_lab` stands apart from the rest.
    """

    def __init__(self, page: Page, results: MeasurandResults, *, parts: bool) -> None:
        self.page, self.results, self.rows = page, results, in_order(results)
        self.options, self.reference = results.options, results.evaluated.reference
        self.student = self.options.coverage.probability is not None
        meaning = "The result" + f", less {results.origin:f} {page.unit}".rstrip() * bool(results.origin) + "."
        self.x = page.inputs(Step("x_i", "x", meaning), [row.value for row in self.rows])
        self._uncertainties(parts)
        declared = results.measurand.correlation
        self._declared = declared if declared and declared.matrix else None
        self.separable = not self._declared and not _share_estimates([row.errors for row in self.rows])
        matrix = covariance([row.errors for row in self.rows])
        self.V = Formula("V", matrix) if np.any(np.triu(matrix, 1)) else None
        np.fill_diagonal(matrix, self.u.all.value[:, 0] ** 2)

    def add_switches(self) -> None:
        step = Step("Included", "included", "1 if the result is included, 0 if it is left out.", "count")
        self.included = self.page.inputs(step, [row.included for row in self.rows], (0, 1))
        self.N = self.page.single(Step("N", "N", "The number of included results.", "count"), total(self.included.all))

    def chosen(self, values: Formula) -> Formula:
        """Those of the included results, in an array formula."""
        return where(self.included.all.equals(1), values)

    def covariance_with(self, weights: Column) -> Formula:
        """Σ_j V_ij·w_j, in row i."""
        assert self.V
        text = sumproduct(Formula("INDEX(V,0,$A{row})", weights.all.value), weights.all)
        return replace(text, value=self.V.value @ weights.all.value)

    @property
    def diagonal(self) -> Formula:
        """The unit matrix, in an array formula."""
        return self.page.number.all.equals(transposed(self.page.number.all))

    @property
    def masked(self) -> Formula:
        """V without the covariances of excluded results, so that they drop out of its inverse."""
        assert self.V
        return self.V * where(self.diagonal, 1, self.included.all * transposed(self.included.all))

    def add_matrices(self) -> None:
        """Declared coefficients are the inputs if they explain all the covariances; otherwise these are."""
        if self.V is None:
            return
        page, i = self.page, self.page.number.own
        j = Formula("{j}", i.value.T)
        diagonal = Block(
            row=TOP,
            column=0,
            values=self.V.value,
            kind="live",
            pattern=page.pattern("square"),
            formula=(self.u.own**2).text,
            shown=i.value == j.value,
        )
        step = Step("V_ij", "V", "Covariances. They stay as they are when an uncertainty is changed.", "square")
        r = self._coefficients()
        formula = index(Formula("corr", r), i, j) * self.u_lab.own * index(self.u_lab.all, j)
        if self._declared and page.agrees(formula.value, np.where(i.value == j.value, np.nan, self.V.value), "square"):
            ones = replace(diagonal, values=r, kind="plain", pattern=page.pattern("ratio"), formula="")
            meaning = "Correlation coefficients. They are those of the laboratories' own measurements."
            page.matrix(Step("r_ij", "corr", meaning, "ratio"), _symmetric(ones, (-1.0, 1.0)))
            others = replace(diagonal, formula=formula.text, shown=i.value != j.value)
            page.matrix(replace(step, meaning="Covariances."), [others, diagonal])
        else:
            page.matrix(step, _symmetric(diagonal, None))

    def _coefficients(self) -> Array:
        r, labs = np.eye(len(self.rows)), self.page.labs
        if declared := self._declared:
            known = [n for n, lab in enumerate(declared.labs) if lab in labs]
            places = [labs.index(declared.labs[n]) for n in known]
            r[np.ix_(places, places)] = np.array(declared.matrix, dtype=float)[np.ix_(known, known)]
        return r

    def _uncertainties(self, parts: bool) -> None:
        page, errors = self.page, [self.results.every[row.lab].errors for row in self.rows]
        own, rest = [e.own + e.components for e in errors], [e.transfer + e.modelled for e in errors]
        u, nu = (
            Step("u_i", "u", "Its standard uncertainty."),
            Step(
                "ν_i",
                "nu",
                "The effective degrees of freedom of all of u_i, with any transfer or shared component.",
                "dof",
            ),
        )
        sizes, dofs = [row.errors.u for row in self.rows], [row.errors.dof for row in self.rows]
        apart = all(math.isclose(math.hypot(a.u, b.u), c) for a, b, c in zip(own, rest, sizes, strict=True))
        if not (parts and apart and any(item.u for item in rest)):
            self.u = self.u_lab = page.inputs(u, sizes, POSITIVE)
            self.nu = page.inputs(nu, dofs, DOF) if self.student else None
            return
        step = Step("u_lab", "u_lab", "The standard uncertainty of the laboratory's own measurement.")
        self.u_lab = page.inputs(step, [item.u for item in own], POSITIVE)
        step = Step("u_rest", "u_rest", "That due to the transfer, and to any drift, corrections and pilot's readings.")
        u_rest = page.inputs(step, [item.u for item in rest], POSITIVE)
        step = replace(u, meaning="The standard uncertainty of the result: √(u_lab² + u_rest²).")
        self.u, self.nu = page.column(step, sqrt(self.u_lab.own**2 + u_rest.own**2), sizes), None
        if self.student:
            first, second = (
                page.inputs(
                    Step(f"ν_{name}", f"nu_{name}", f"The degrees of freedom of u_{name}.", "dof"),
                    [item.dof for item in part],
                    DOF,
                )
                for name, part in (("lab", own), ("rest", rest))
            )
            self.nu = page.column(
                nu, self.u.own**4 / (self.u_lab.own**4 / first.own + u_rest.own**4 / second.own), dofs
            )


def _symmetric(diagonal: Block, allowed: tuple[float, float] | None) -> list[Block]:
    """Inputs above the diagonal, which are repeated below it."""
    above = np.triu(np.ones(diagonal.values.shape, dtype=bool), 1)
    return [
        replace(diagonal, kind="input", formula="", shown=above, allowed=allowed),
        replace(diagonal, kind="live", formula="{mirror}", shown=above.T),
        diagonal,
    ]


def _share_estimates(errors: Sequence[Uncertain]) -> bool:
    """Whether an error with finite degrees of freedom acts on more than one result."""
    sources = Counter(source for own in errors for source in {e.source for e in own.parts if math.isfinite(e.dof)})
    return any(count > 1 for count in sources.values())
