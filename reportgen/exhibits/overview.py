"""Every laboratory's normalised error on every measurand, as one matrix."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.exhibits import numbers
from reportgen.exhibits.figure import Axis, Cells, Chart, Figure, Panel
from reportgen.exhibits.subject import Subject, in_order
from reportgen.exhibits.text import Math, Text

_EN = r"E_\mathrm{n}"
# By shade, in the order of the key.
_KEY: dict[int, Text] = {
    3: Math(f"{_EN} < -2"),
    2: Math(rf"-2 \leq {_EN} < -1"),
    0: Math(rf"|{_EN}| \leq 1"),
    4: Math(rf"1 < {_EN} \leq 2"),
    5: Math(f"{_EN} > 2"),
    1: "No verdict",
}
_MOST_NAMES = 60


def _shade(en: float | None) -> int:
    return 1 if en is None else 0 if abs(en) <= 1 else (4 if en > 0 else 2) + (abs(en) > 2)


def matrix_figure(subjects: Sequence[Subject], name: str) -> Figure:
    """Of very many measurands, only some are named."""
    labs = {lab: x for x, lab in enumerate(in_order(subjects))}
    cells: dict[int, list[tuple[float, float, str]]] = {shade: [] for shade in _KEY}
    for y, subject in enumerate(subjects):
        degrees = subject.results.evaluated.degrees
        for lab in subject.results.every.keys() & labs.keys():
            en = degrees[lab].En if lab in degrees else None
            cells[_shade(en)].append((labs[lab], y, numbers.normalised_error(en)))
    layers = []
    for shade, own in cells.items():
        if own:
            x, rows, texts = zip(*sorted(own), strict=True)
            layers.append(Cells(x=x, y=rows, texts=texts, shade=shade, label=_KEY[shade]))
    every = -(-len(subjects) // _MOST_NAMES)
    names = tuple(subject.title * (y % every == 0) for y, subject in enumerate(subjects))
    panel = Panel(x=Axis(categories=tuple(labs)), y=Axis(categories=names), layers=tuple(layers))
    caption = (
        ("The normalised error ", Math(f"{_EN} = D_i/U_i"), " of each result."),
        " A blank cell has no result." * (sum(map(len, cells.values())) < len(labs) * len(subjects)),
    )
    height = min(24.0 + 8 * (len(labs) > 8) + (7 if len(subjects) < 12 else 5) * len(subjects), 205.0)
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), height=height)
