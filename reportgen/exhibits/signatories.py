"""Results without those of participants that are no institutes of signatories (CIPM MRA-D-05, section 8).

Nothing is evaluated again: the reference value and the remaining degrees of equivalence stay as they are.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from reportgen.analysis.records import Pairs
from reportgen.definition.model import Definition
from reportgen.evaluation.records import MeasurandResults, Results

Value = TypeVar("Value")


def outsiders(definition: Definition, results: MeasurandResults) -> tuple[str, ...]:
    """The names of their results."""
    ids = {lab.id for lab in definition.participants if not lab.signatory}
    return tuple(name for name, result in results.every.items() if result.known_as[-1] in ids)


def without(items: Mapping[str, Value], names: Collection[str]) -> dict[str, Value]:
    return {name: item for name, item in items.items() if name not in names}


def of_signatories(results: Results) -> Results:
    """Links are left as they are, since they hold another comparison's participants too."""
    definition = results.comparison.definition
    ids = {lab.id for lab in definition.participants if not lab.signatory}
    series = {
        name: tuple(row for row in rows if row.text("lab") not in ids)
        for name, rows in results.comparison.series.items()
    }
    measurands = {name: _limited(own, outsiders(definition, own)) for name, own in results.measurands.items()}
    return replace(results, comparison=replace(results.comparison, series=series), measurands=measurands)


def _limited(results: MeasurandResults, names: Collection[str]) -> MeasurandResults:
    if not names:
        return results
    if evaluation := results.evaluation:
        pairs = evaluation.pairs
        kept = [index for index, lab in enumerate(pairs.labs) if lab not in names]
        evaluation = replace(
            evaluation,
            degrees=without(evaluation.degrees, names),
            unjudged=without(evaluation.unjudged, names),
            pairs=Pairs(tuple(pairs.labs[i] for i in kept), pairs.D[np.ix_(kept, kept)], pairs.U[np.ix_(kept, kept)]),
        )
    return replace(
        results,
        evaluation=evaluation,
        results=without(results.results, names),
        unjudged=without(results.unjudged, names),
        relative=without(results.relative, names),
        inputs=tuple(item for item in results.inputs if item.lab not in names),
    )
