"""The results of a comparison."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from reportgen.analysis.complex_plane import Plane
from reportgen.analysis.evaluation import Errors
from reportgen.analysis.records import DegreeOfEquivalence, Evaluation, Options, Pairs, Term
from reportgen.analysis.reference_function import Function
from reportgen.analysis.sample import Modelled
from reportgen.definition.links import Link
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.errors import Problem
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Solver

if TYPE_CHECKING:
    from pandas import DataFrame

    from reportgen.evaluation.links.carry import Route
    from reportgen.evaluation.links.sides import Bridge, Sides


@dataclass(frozen=True, kw_only=True, eq=False)
class Linked:
    """A measurand's results relative to the reference value of an earlier comparison, the `target`.

    `via` names the comparisons in between; `sides` and `bridge` describe the first link on the way. In `degrees`, a
    laboratory in `standing` has the degree of equivalence it had before the link. `terms` are the variances of the
    links that shift the results, and `u_reference` is the uncertainty of the reference values that remain.
    """

    link: Link
    route: Route
    via: tuple[Definition, ...]
    offset: float
    u: float
    terms: tuple[Term, ...]
    u_reference: float
    degrees: Mapping[str, DegreeOfEquivalence]
    standing: tuple[str, ...]
    pairs: Pairs

    @property
    def sides(self) -> Sides:
        return self.route.steps[0][0]

    @property
    def bridge(self) -> Bridge:
        return self.route.steps[0][1]

    @property
    def target(self) -> Definition:
        return self.route.steps[-1][0].earlier.definition

    @property
    def target_results(self) -> MeasurandResults:
        return self.route.steps[-1][0].earlier.results


@dataclass(frozen=True, kw_only=True, eq=False)
class MeasurandResults:
    """`inputs` and `options` are what the method was given. `detail` is the scheme's own record.

    There is no `evaluation`, nor its `errors`, while too few laboratories have reported. Of those whose result is
    `pending`, the `unfinished` have sent some data. With `pilot_serves`, the pilot has measured and is due no result.
    `variant` is the scheme's other reading, unless `variant_refusal` says why the data do not allow it.

    Every value here is a remainder: that of a standard is counted from its entry in `origins`, and a result or a
    reference value from `origin`. Differences need neither.
    `results` are those that are due a degree of equivalence, and `unjudged` the others. `excluded` has the reason for
    each that the definition excludes. `relative` has the degrees of equivalence in the measurand's relative unit.
    The laboratories in `dropped` have no result because all their standards are.
    """

    measurand: Measurand
    results: Mapping[str, LabResult]
    pending: tuple[str, ...]
    unfinished: tuple[str, ...]
    pilot_serves: bool
    inputs: tuple[Modelled, ...]
    options: Options
    evaluation: Evaluation | None
    errors: Errors | None
    unjudged: Mapping[str, LabResult] = field(default_factory=dict)
    dropped: tuple[str, ...] = ()
    excluded: Mapping[str, str] = field(default_factory=dict)
    relative: Mapping[str, DegreeOfEquivalence] = field(default_factory=dict)
    solver: Solver | None = None
    plane: Plane | None = None
    function: Function | None = None
    detail: object = None
    variant: MeasurandResults | None = None
    variant_refusal: str = ""
    links: Mapping[str, Linked] = field(default_factory=dict)
    origins: Mapping[str, Decimal] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()

    @cached_property
    def every(self) -> dict[str, LabResult]:
        return {**self.results, **self.unjudged}

    @property
    def origin(self) -> Decimal:
        return self.origins.get("", Decimal(0))

    @property
    def evaluated(self) -> Evaluation:
        assert self.evaluation is not None
        return self.evaluation

    @property
    def modelled(self) -> Errors:
        assert self.errors is not None
        return self.errors


@dataclass(frozen=True, kw_only=True, eq=False)
class Results:
    """The results of every measurand."""

    comparison: Comparison
    measurands: Mapping[str, MeasurandResults]
    simulated: bool
    warnings: tuple[Problem, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The content of results.json."""
        from reportgen.evaluation.export import export

        return export(self)

    def to_frame(self, measurand: str) -> DataFrame:
        """One measurand's `participants`, with a row for each laboratory."""
        from pandas import DataFrame

        from reportgen.evaluation.export import export_measurand

        rows = export_measurand(self.measurands[measurand])["participants"]
        frame = DataFrame.from_dict(rows, orient="index").rename_axis("lab")
        return frame.assign(note="Simulated data") if self.simulated else frame
