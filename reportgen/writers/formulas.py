"""Formulas from LaTeX notation to Typst, MathML and Word's OMML.

formulas_allowed   the notation that may be used
formulas_reader    that notation to the parts in `formulas_tree`
formulas_typst     the parts as Typst, with tylax
formulas_mathml    the parts as MathML, with latex2mathml
formulas_omml      the notation as OMML, with pandoc, which nothing else needs
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeAlias

from reportgen.document.nodes import Equation
from reportgen.document.walk import find
from reportgen.errors import Problem, raise_if_any
from reportgen.exhibits.text import Math
from reportgen.writers.formulas_allowed import braced, refusal
from reportgen.writers.formulas_mathml import mathml
from reportgen.writers.formulas_omml import omml
from reportgen.writers.formulas_reader import MalformedError, read
from reportgen.writers.formulas_typst import typst


@dataclass(frozen=True)
class Formula:
    """`typst` is what stands between the dollar signs; `mathml` is a `<math>` element; `omml` is an `<m:oMath>`
    element, displayed or not, that declares its own namespaces."""

    typst: str
    mathml: str
    omml: str


Formulas: TypeAlias = Mapping[tuple[str, bool], Formula]
"""Keyed by the LaTeX notation and whether it is displayed."""


def formulas_in(tree: object) -> tuple[tuple[Math, ...], tuple[Math, ...]]:
    """The inline and the displayed formulas of a document, a table, or a tuple of them."""
    inline, display = [], []
    nodes = find(tree, (Math, Equation))  # type: ignore[arg-type,var-annotated]
    for node in nodes:
        if isinstance(node, Equation):
            display.append(next(nodes))
        else:
            inline.append(node)
    return tuple(inline), tuple(display)


def convert(inline: Iterable[Math], display: Iterable[Math], *, word: bool = True) -> Formulas:
    """Convert the formulas, or raise one error for all that are refused or malformed. Only `word` gives `omml`."""
    wanted = [(math, False) for math in inline] + [(math, True) for math in display]
    converted = {}
    for tex, shown in sorted({(math.tex, shown) for math, shown in wanted}):
        if not refusal(Math(tex)):
            with suppress(MalformedError, RecursionError):
                row = read(braced(tex))
                converted[tex, shown] = Formula(typst(row), mathml(row, tex, shown), "")
    raise_if_any(refusal(math) or _malformed(math) for math, shown in wanted if (math.tex, shown) not in converted)
    if word and converted:
        written = zip(converted.items(), omml([(braced(tex), shown) for tex, shown in converted]), strict=True)
        converted = {key: replace(formula, omml=xml) for (key, formula), xml in written}
        raise_if_any(_not_for_word(math) for math, shown in wanted if not converted[math.tex, shown].omml)
    return converted


def _malformed(math: Math) -> Problem:
    return Problem(
        math.place,
        f"The formula '{math.tex}' cannot be typeset.",
        r"Check that each command has its arguments, each \left its \right, and no symbol two subscripts.",
    )


def _not_for_word(math: Math) -> Problem:
    return Problem(
        math.place,
        f"pandoc cannot convert the formula '{math.tex}' for Word.",
        r"Write it more plainly, with no command inside \text and \mathrm{...} for \rm, or install a newer pandoc.",
    )
