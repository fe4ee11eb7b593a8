"""What the stages ask of the scheme `results`."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Scheme
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.forms.series import Series
from reportgen.schemes.results.reduction import reduce
from reportgen.schemes.results.rows import COLUMNS, gather, own_columns
from reportgen.schemes.results.simulation import simulate
from reportgen.schemes.shared.hub_diagram import hub


def _diagram(definition: Definition) -> Figure:
    return hub(definition, "The scheme. Each laboratory measures on its own and reports to the pilot.", both_ways=False)


def _expected_series(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    if lab in definition.labs_of(measurand):
        yield Series(lab=lab)


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    own_columns=own_columns,
    gather=gather,
    needs_pilot=False,
    rows_are_results=True,
    diagram=_diagram,
    symbol="x",
    expected_series=_expected_series,
)
