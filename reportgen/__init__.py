"""Writes the documents of international measurement comparisons.

The public names are `load`, `analyse`, `build` and `InputError` here, and those that `reportgen.analysis` exports.
Everything else may change between releases. Each stage imports only from those above it:

    intake        users' tables, in any encoding and format, as typed rows that know their place
    analysis      pure statistics: reference values, degrees of equivalence, fits, offsets
    definition    comparison.yaml, read and validated
    schemes       raw series to one result for each laboratory
    evaluation    a folder to its results, links included; results.json
    verification  published values against recomputed ones
    releases      what was sent out, kept with checksums, and what has changed since
    exhibits      tables, figures and formatted numbers, free of any output format
    checks        what looks wrong in the data
    document      Jinja and Markdown templates to one document tree
    writers       PDF, LaTeX, HTML, Word, CSV and figure files
    building      which documents a build makes, what is stale, and how it is swapped in
    cli           the command line

`ahead`, `errors`, `limits`, `record` and `resources` serve them all.
Only `releases` also reaches down: it uses the build's checksums, and runs a build to make a release or a diff page.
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
    from reportgen.evaluation.comparison import Comparison
    from reportgen.evaluation.records import Results

__all__ = ["InputError", "__version__", "analyse", "build", "load"]


def load(comparison: str | PathLike[str]) -> Comparison:
    """Read a comparison, named by its id or its folder. What this returns is for passing to `analyse` or `build`."""
    from reportgen.evaluation.load import load as load_folder

    return load_folder(_folder(comparison))


def analyse(
    comparison: str | PathLike[str] | Comparison, *, method: str | None = None, exclude: Sequence[str] = ()
) -> Results:
    """Compute reference values and degrees of equivalence, if wanted by another method or without some laboratories.

    >>> results = analyse("ccem-k8").to_dict()
    >>> round(results["measurands"]["100V-10V"]["reference"]["u"], 3)
    0.083
    """
    from reportgen.evaluation import analyse as evaluation

    loaded = load(comparison) if isinstance(comparison, str | PathLike) else comparison
    if method not in (None, "given") and any(item.reference.as_published for item in loaded.definition.measurands):
        warnings.warn("Published degrees of equivalence are taken here as if they were results.", stacklevel=2)
    return evaluation.analyse(evaluation.varied(loaded, method, [exclude] if isinstance(exclude, str) else exclude))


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
