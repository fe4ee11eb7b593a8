"""Converted formulas, remembered one by one, so that pandoc runs only when a new one is written."""

from __future__ import annotations

from dataclasses import astuple
from pathlib import Path

from reportgen.building.inputs import tool_key
from reportgen.building.workspace import read_json, write_json
from reportgen.checksums import digest
from reportgen.writers import formulas
from reportgen.writers.formulas import Formula, Formulas


class FormulaCache:
    """The formulas that earlier builds by the same tool converted."""

    def __init__(self, path: Path, fresh: bool) -> None:
        self.path = path
        self.grown = False
        self.known: dict[tuple[str, bool], Formula] = {}
        match None if fresh else read_json(path):
            case [seal, list(rows)] if seal == digest(tool_key(), rows):
                self.known = {(tex, shown): Formula(*forms) for tex, shown, *forms in rows}

    def convert(self, tree: object, word: bool) -> Formulas:
        """At least the formulas of the tree, for Word too if asked; `InputError` for those that cannot be set."""
        inline, display = formulas.formulas_in(tree)
        if word:
            self.known = {key: formula for key, formula in self.known.items() if formula.omml}
        new_inline = [math for math in inline if (math.tex, False) not in self.known]
        new_display = [math for math in display if (math.tex, True) not in self.known]
        if new_inline or new_display:
            self.known.update(formulas.convert(new_inline, new_display, word=word))
            self.grown = True
        return self.known

    def save(self) -> None:
        """Store them for the next build."""
        if self.grown:
            rows = [[*key, *astuple(formula)] for key, formula in self.known.items()]
            write_json(self.path, [digest(tool_key(), rows), rows])
