"""A comparison from its folder, with the comparisons that it links to."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from reportgen.definition.locate import locate
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Place, Problem, collecting, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.series import read_data


def load(folder: Path, *, every_cell: bool = False) -> Comparison:
    """Read and check a comparison's files. Nothing is computed yet.

    With `every_cell`, what is hidden or struck through is data, as it is in releases made before version 0.2.0.
    """
    return _load(folder, (), {}, every_cell=every_cell)


def load_family(comparison: Comparison) -> list[Comparison]:
    """The comparisons that its `family` names. Their links to its id lead to this very comparison."""
    definition = comparison.definition
    known, members, problems = {definition.id: comparison}, [], list[Problem]()
    for index, name in enumerate(definition.family):
        with collecting(problems):
            members.append(_named(name, comparison.folder, comparison.source.place("family", index), (), known))
    raise_if_any(problems)
    return members


def linked_folders(comparison: Comparison) -> list[Path]:
    """Its own folder, and those of all that it links to, however far."""
    return [comparison.folder, *(folder for other in comparison.earlier.values() for folder in linked_folders(other))]


def _load(
    folder: Path,
    trail: tuple[str, ...],
    known: dict[str, Comparison],
    prefix: str = "",
    every_cell: bool = False,
) -> Comparison:
    definition, source = read_definition(folder, prefix)
    trail = trail or (definition.id,)
    problems: list[Problem] = []
    earlier: dict[str, Comparison] = {}
    for index, link in enumerate(definition.links):
        with collecting(problems):
            earlier[link.to] = _named(link.to, folder, source.place("links", index, "to"), trail, known, every_cell)
    with collecting(problems):
        comparison = read_data(folder, definition, source, prefix, every_cell)
    raise_if_any(problems)
    return replace(comparison, earlier=earlier)


def _named(
    name: str,
    beside: Path,
    place: Place,
    trail: tuple[str, ...],
    known: dict[str, Comparison],
    every_cell: bool = False,
) -> Comparison:
    if name in trail:
        message = f"The links form a loop: {' → '.join([*trail, name])}."
        raise InputError(Problem(place, message, "Only the later comparison declares a link; remove the other."))
    if name not in known:
        known[name] = _load(_folder(name, beside, place), (*trail, name), known, f"{name}/", every_cell)
    if (found := known[name].definition.id) != name:
        message = f"The comparison in the folder '{name}' has the id '{found}'."
        raise InputError(Problem(place, message, "Name the folder after the id, and use that here."))
    return known[name]


def _folder(name: str, beside: Path, place: Place) -> Path:
    try:
        return locate(name, beside)
    except InputError as error:
        problem = error.problems[0]
        mend = f"{problem.mend} Or put its folder beside this comparison's."
        raise InputError(Problem(place, problem.message, mend)) from None
