"""A comparison under settings that are only being tried, and by every method in turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportgen.analysis import METHODS
from reportgen.definition.measurand import Coverage
from reportgen.errors import InputError, Problem, nearest
from reportgen.evaluation.analyse import analyse, varied
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.records import Results

# Every method that needs nothing but the results.
COMPUTED = tuple(name for name in METHODS if name != "given")


def with_settings(
    comparison: Comparison, coverage: Coverage | None, seed: int | None, leave_one_out: bool
) -> Comparison:
    """The settings that are given replace those of every measurand."""
    changes: dict[str, object] = {"leave_one_out": True} if leave_one_out else {}
    changes |= {} if seed is None else {"seed": seed}
    measurands = tuple(
        item.model_copy(
            update={"coverage": coverage or item.coverage, "reference": item.reference.model_copy(update=changes)}
        )
        for item in comparison.definition.measurands
    )
    return replace(comparison, definition=comparison.definition.model_copy(update={"measurands": measurands}))


def narrowed(results: Results, measurand: str | None) -> Results:
    """The results of one measurand, if one is named."""
    if measurand is None:
        return results
    if measurand not in results.measurands:
        raise InputError(Problem(None, f"There is no measurand '{measurand}'.", nearest(measurand, results.measurands)))
    return replace(results, measurands={measurand: results.measurands[measurand]})


def methods_used(results: Results) -> set[str]:
    return {item.evaluation.reference.method for item in results.measurands.values() if item.evaluation}


def by_every_method(declared: Results) -> Iterator[tuple[str, Results | str]]:
    """For each method, the results of the same measurands, or else why it is left out."""
    evaluated = [item for item in declared.measurands.values() if item.evaluation]
    fewest = min(sum(result.included for result in item.inputs) for item in evaluated)
    for name, method in METHODS.items():
        if methods_used(declared) == {name}:
            yield name, declared
        elif name in COMPUTED and any(item.measurand.reference.as_published for item in evaluated):
            yield name, "The degrees of equivalence are carried over as published."
        elif name in COMPUTED and fewest < method.advisable:
            yield name, f"It does not suit fewer than {method.advisable} results."
        elif name in COMPUTED:
            try:
                results = analyse(varied(declared.comparison, name))
            except InputError as error:
                yield name, error.problems[0].message
            else:
                results = replace(results, measurands={key: results.measurands[key] for key in declared.measurands})
                yield name, results if methods_used(results) == {name} else "The scheme fixes the reference value."
