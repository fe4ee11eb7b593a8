"""Writes the documents of international measurement comparisons.

The public names are `load`, `analyse`, `build` and `InputError` here, and those that `reportgen.analysis` exports.
Everything else may change between releases. Each stage imports only from those above it:

    intake        users' tables, in any encoding and format, as typed rows that know their place
    analysis      pure statistics: reference values, degrees of equivalence, fits, offsets
    definition    comparison.yaml, read and validated
    evaluation    a folder to its results, links included; results.json
    history       what was released, and what has changed since
    exhibits      tables, figures and formatted numbers, free of any output format
    verification  published values against recomputed ones
    checks        what looks wrong in the data
    schemes       one folder for each scheme, which the stages reach through `evaluation.scheme`
    document      Jinja and Markdown templates to one document tree
    writers       PDF, LaTeX, HTML, Word, CSV and figure files
    building      which documents a build makes, what is stale, and how it is swapped in
    releasing     a build, sealed
    notebook      results as Python shows them
    workbench     the pages in the browser, and `watch`
    cli           the command line

`checksums`, `errors`, `folders`, `limits`, `resources` and `version` serve them all.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.errors import InputError
from reportgen.version import __version__

if TYPE_CHECKING:
    from pandas import DataFrame

    from reportgen.evaluation.comparison import Comparison
    from reportgen.notebook import Results

__all__ = ["InputError", "__version__", "analyse", "build", "load"]


def load(comparison: str | PathLike[str]) -> Comparison:
    """Read a comparison, named by its id or its folder. What this returns is for passing to `analyse` or `build`."""
    from reportgen.evaluation.load import load as load_folder

    return load_folder(_folder(comparison))


def analyse(
    comparison: str | PathLike[str] | Comparison | DataFrame,
    *,
    method: str | None = None,
    exclude: Sequence[str] = (),
    measurand: str | None = None,
) -> Results:
    """Compute reference values and degrees of equivalence, if wanted by another method or without some laboratories.

    In place of a comparison it takes a table of `lab`, `value` and `u`, as a DataFrame or a path.
    `measurand` picks one of several.

    >>> results = analyse("ccem-k8").to_dict()
    >>> round(results["measurands"]["100V-10V"]["reference"]["u"], 3)
    0.083
    """
    from reportgen.evaluation import analyse as evaluation
    from reportgen.evaluation import lone_file, trial
    from reportgen.evaluation.comparison import Comparison
    from reportgen.intake.records import Settings
    from reportgen.notebook import Results

    measurand = None if measurand is None else str(measurand)
    exclude = [exclude] if isinstance(exclude, str) else [str(lab) for lab in exclude]
    if isinstance(comparison, str | PathLike) and not lone_file.is_table(str(comparison)):
        comparison = load(comparison)
    if is_table := not isinstance(comparison, Comparison):
        if isinstance(comparison, str | PathLike):
            comparison = lone_file.load_file(Path(comparison), Settings(), measurand=measurand)
        else:
            comparison = lone_file.load_frame(comparison, measurand)
    loaded: Comparison = comparison
    if method not in (None, "given") and any(item.reference.as_published for item in loaded.definition.measurands):
        warnings.warn("Published degrees of equivalence are taken here as if they were results.", stacklevel=2)
    results = evaluation.analyse(evaluation.varied(loaded, method, exclude))
    for problem in results.warnings if is_table else ():  # A table has no `check` to show them.
        warnings.warn(str(problem), stacklevel=2)
    return Results(**vars(trial.narrowed(results, None if is_table else measurand)))


def build(
    comparison: str | PathLike[str] | Comparison,
    out: str | PathLike[str] = "build",
    *,
    only: Sequence[str] = (),
    formats: Sequence[str] = ("pdf", "tex", "html"),
    engine: str = "typst",
    force: bool = False,
    anonymous: bool = False,
) -> Path:
    """Write the documents to `out/<id>` and return that folder. Warnings go to Python's `warnings`."""
    from reportgen.building.engine import build_folder
    from reportgen.building.options import request

    folder = _folder(comparison) if isinstance(comparison, str | PathLike) else comparison.folder
    built = build_folder(folder, Path(out), request(only, formats, engine, force=force, anonymous=anonymous))
    for problem in built.warnings:
        warnings.warn(str(problem), stacklevel=2)
    return built.folder


def _folder(comparison: str | PathLike[str]) -> Path:
    from reportgen.definition.locate import locate

    return locate(comparison if isinstance(comparison, str) else Path(comparison))
