"""The protocol between the stages and a scheme. A stage asks `scheme_of(definition)`, and never tests a scheme's name.

The schemes use parts of the stages, so they are loaded on use. Later stages' types are named for the type checker only.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.reduction import Reduction
from reportgen.intake.records import Column, Row

if TYPE_CHECKING:
    from reportgen.checks.series import Check, Run
    from reportgen.exhibits.differences import Difference
    from reportgen.exhibits.figure import Figure
    from reportgen.exhibits.forms.series import Series
    from reportgen.exhibits.subject import Subject
    from reportgen.exhibits.table import Table

# By measurand id: rows of cells, by column name.
Simulated = dict[str, list[dict[str, str]]]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A way to organise measurements."""

    # Evaluation
    columns: tuple[Column, ...]
    reduce: Callable[[Comparison, Measurand], Reduction]
    simulate: Callable[[Definition, random.Random], Simulated]
    # The columns of a measurand that has others than the usual ones.
    own_columns: Callable[[Measurand], tuple[Column, ...]] = lambda measurand: ()
    # A measurand's rows from all its files, checked, and joined where several tell of one result.
    gather: Callable[[Sequence[Row], Measurand], Sequence[Row]] = lambda rows, measurand: rows
    # For a `relative` measurand, the size of each row's standard, which its numbers are divided by.
    sizes: Callable[[Comparison, Measurand], Sequence[float]] | None = None
    # The other reading of a measurand, which reports show beside it.
    variant: Callable[[Measurand], Measurand] | None = None
    # Whether the reduction itself correlates a measurand's results.
    correlates: Callable[[Measurand], bool] = lambda measurand: False
    # Each row is a laboratory's result as it stands, not a reading of a standard.
    rows_are_results: bool = False
    # The budgets enter the results, and are not only shown.
    uses_budgets: bool = False
    # The results are found from the pilot's readings.
    needs_pilot: bool = True

    # History: by the name of an erratum of this scheme alone, the laboratories whose results it can change.
    errata: Mapping[str, Callable[[MeasurandResults], set[str]]] = field(default_factory=dict)

    # Verification: the exported quantities that are either fitted or taken from one cell of the data.
    supplied: tuple[str, ...] = ()

    # Exhibits: the protocol's diagram, and what the scheme's template sees as `m.scheme`.
    diagram: Callable[[Definition], Figure]
    report: Callable[[Subject], object] = lambda subject: None
    # The table of reported data, if the scheme adds to it; and the single differences behind the results.
    data_table: Callable[[Subject], Table] | None = None
    differences: Callable[[Subject], Iterable[Difference]] | None = None
    # Where those would tell of other laboratories: the values themselves, for the document of relative data.
    blind_values: Callable[[Subject], Iterable[Difference]] | None = None
    # The reference values, if the scheme finds them itself.
    references_table: Callable[[Subject], Table | None] | None = None
    # What a link counts as transfer, besides the journey, as a sentence.
    transfer_note: str = ""
    symbol: str = r"\mathit{\Delta}"

    # Forms: the series that a laboratory measures, in the order of measurement.
    expected_series: Callable[[Definition, Measurand, str], Iterable[Series]]
    # Each laboratory sends its own standards to the pilot, and has them back.
    own_standards: bool = False
    # How to fill in a record, if not with one row for each reading or result.
    instruction: str = ""
    budget_instruction: str = ""

    # Checks: its own warnings, each under the common check that it follows.
    checks: Mapping[Check, Check] = field(default_factory=dict)
    # From the results and the pilot's id, the readings to search for steps and drift; and advice on a step.
    runs: Callable[[MeasurandResults, str], Iterable[Run]] = lambda results, pilot: ()
    step_advice: str = ""

    # Anonymous builds: what gives the pilot away. Its "role" cannot be hidden; its result is "zero" by definition;
    # or the results are "differences" from it, which counting from the reference value hides.
    pilot_shown_by: Literal["role", "zero", "differences"] | None = None
    # What stands for a reduction's `detail` when the readings are withheld.
    withheld_detail: object = None


def scheme_of(definition: Definition) -> Scheme:
    scheme: Scheme = import_module(f"reportgen.schemes.{definition.scheme}.scheme").SCHEME
    return scheme
