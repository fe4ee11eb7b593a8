"""The look of figures. Shape alone tells the markers apart; the colours follow Okabe and Ito's palette."""

from __future__ import annotations

import logging
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, fontManager

from reportgen.errors import Place, Problem, nearest, raise_if_any
from reportgen.exhibits.figure import Style

GREY, BAND, MARKS = "#555555", "#e4e7ea", "#a01818"
DASHES: tuple[Any, ...] = ("solid", *((0, on) for on in ((4, 2), (1, 1.6), (5, 1.6, 1, 1.6), (8, 3), (2, 4))))
FONTS = ("Reportgen Roman", "STIXGeneral", "DejaVu Serif", "DejaVu Sans")
"""Computer Modern, as the text has, from `fonts/`; then matplotlib's own. So figures are the same on every machine."""
for _file in sorted(Path(__file__).with_name("fonts").glob("*.ttf")):
    fontManager.addfont(_file)
# A family without a bold face is drawn in its regular one, which needs no message.
logging.getLogger("matplotlib.font_manager").addFilter(lambda record: "font weight" not in record.getMessage())


def _typeface(family: str) -> dict[str, str]:
    """The settings for words and formulas in one family."""
    name = re.sub(r"[-\\:,]", r"\\\g<0>", family)
    faces = {"rm": "", "it": ":italic", "bf": ":bold", "bfit": ":bold", "cal": ":italic"}
    return {
        "font.family": ", ".join(dict.fromkeys((family, *FONTS))),
        **{f"mathtext.{face}": name + shape for face, shape in faces.items()},
    }


_SETTINGS: dict[str, Any] = {
    **_typeface(FONTS[0]),
    "font.size": 9,
    "mathtext.fontset": "custom",
    "mathtext.fallback": "stix",
    "text.hinting": "no_hinting",
    "axes.prop_cycle": "cycler(color=['#005a96', '#d55e00', '#00875f', '#000000', '#c0619a', '#c98a00', '#3f9fd6'])",
    "axes.linewidth": 0.5,
    "axes.labelpad": 2.5,
    "axes.titlepad": 4,
    "axes.axisbelow": True,
    "grid.color": "#dcdfe2",
    "grid.linewidth": 0.4,
    "lines.scale_dashes": False,
    "ytick.right": True,
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in (
            *(("direction", "in"), ("major.size", 2.6), ("minor.size", 1.3)),
            *(("major.width", 0.5), ("minor.width", 0.5), ("major.pad", 3)),
        )
    },
    "legend.frameon": False,
    "legend.borderpad": 0.1,
    "legend.borderaxespad": 0.1,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.5,
    "legend.labelspacing": 0.3,
    "figure.constrained_layout.h_pad": 2 / 72,
    "figure.constrained_layout.w_pad": 3 / 72,
    "pdf.fonttype": 42,
    "svg.hashsalt": "reportgen",
}
# What a style file may set. The rest could run a program, or change a figure's size or its bytes from run to run.
_OPEN = (
    *("font.", "mathtext.", "text.color", "axes.", "xtick.", "ytick.", "grid.", "patch.", "legend."),
    *("figure.facecolor", "figure.edgecolor"),
)
# matplotlib's marker, and its size relative to the square's, so that all look equally heavy.
_MARKERS = (
    *(("D", 0.95), ("^", 1.2), ("s", 0.95), ("o", 1.08), ("v", 1.2), ("P", 1.25)),
    *(("*", 1.6), ("X", 1.2), ("<", 1.2), (">", 1.2), ("p", 1.2), ("d", 1.0)),
)
# Large areas need more difference in lightness than markers do.
_FILLS = ("#005a96", "#f0b27a", "#35a583", "#d9d9d9", "#7d3560", "#fbeaa8", "#8ccbf0")
# Of cells in a grid, with the colour of their text.
SHADES = (
    *(("#e3eef6", "#000000"), ("#c9c9c9", "#000000"), ("#8cbfe6", "#000000")),
    *(("#004a7f", "#ffffff"), ("#f5b080", "#000000"), ("#a33c00", "#ffffff")),
)
_IN_USE = threading.RLock()


@contextmanager
def styled(style: Style = ()) -> Iterator[None]:
    """matplotlib's defaults, then ours, then the comparison's. They are global, so one thread draws at a time."""
    with _IN_USE, matplotlib.style.context(["default", _SETTINGS, dict(style)]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def font_style(family: str) -> Style:
    """The settings for the text's own font; none if matplotlib cannot find it."""
    known = {font.name.casefold(): font.name for font in fontManager.ttflist}
    return tuple(_typeface(known[family.casefold()]).items()) if family.casefold() in known else ()


def read_style(text: str, file: str) -> tuple[Style, list[Problem]]:
    """The settings in a matplotlib style file, and a warning for each that is not used."""
    settings, unused, errors = {}, [], []
    for number, line in enumerate(text.splitlines(), 1):
        parts = line.split('"')  # A comment begins at a # outside quotation marks.
        end = next((n for n, part in enumerate(parts) if n % 2 == 0 and "#" in part), len(parts))
        key, _, value = '"'.join([*parts[:end], *(part.partition("#")[0] for part in parts[end : end + 1])]).partition(
            ":"
        )
        key, value, place = key.strip(), value.strip().strip('"'), Place(file, number)
        if key and key not in matplotlib.rcParams:
            errors.append(
                Problem(place, f"matplotlib has no setting '{key}'.", nearest(key, list(matplotlib.rcParams)))
            )
        elif key and not key.startswith(_OPEN):
            unused.append(Problem(place, f"The setting '{key}' is not used.", "Remove it."))
        elif key:
            if fault := _fault(key, value):
                errors.append(Problem(place, fault, "Correct it. A colour that begins with # needs quotation marks."))
            settings[key] = value
    raise_if_any(errors)
    return tuple(settings.items()), unused


def _fault(key: str, value: str) -> str:
    """matplotlib accepts some values only to fail when it draws with them."""
    try:
        (checked,) = matplotlib.RcParams({key: value}).values()
        if key == "font.size" and not 6 <= checked <= 14:
            return "The font size must be from 6 to 14 points."
        for family in checked if key == "font.family" else ():
            findfont(FontProperties(family=[family]), fallback_to_default=False)
        with styled(((key, value),)):
            axes = (figure := Figure(figsize=(1, 1))).add_subplot()
            axes.plot([0, 1], label="a")
            axes.grid()
            axes.legend()
            figure.draw_without_rendering()
    except (ValueError, TypeError, OverflowError, RuntimeError) as error:
        return (
            f"The font '{value}' is not installed."
            if key == "font.family"
            else f"'{key}' cannot be '{value}' ({error})."
        )
    return ""


def colour(style: int | None) -> Any:
    colours = matplotlib.rcParams["axes.prop_cycle"].by_key().get("color", [GREY])
    return GREY if style is None else colours[style % len(colours)]


def fill(style: int) -> str:
    return _FILLS[style % len(_FILLS)]


def marker(style: int, is_open: bool, size: float) -> dict[str, Any]:
    """The arguments of a line that is only its markers."""
    shape, weight = _MARKERS[style % len(_MARKERS)]
    face = {"markerfacecolor": "white" if is_open else colour(style), "markeredgewidth": 0.75 if is_open else 0.4}
    return {"marker": shape, "markersize": size * weight, "color": colour(style), "linestyle": "none", **face}
