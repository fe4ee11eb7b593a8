"""Options with any number of values, which typer lacks: `--exclude A B`, and `--plot` with or without a name."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from typer.core import TyperCommand

from reportgen.definition.locate import DEFINITION, available, is_file

PICTURES = (".pdf", ".svg", ".png")


class LooseCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        valued = {name for item in self.params if not getattr(item, "is_flag", True) for name in item.opts}
        return super().parse_args(ctx, tightened(args, valued))


def tightened(words: Sequence[str], valued: Collection[str]) -> list[str]:
    """The words with one value for each option. `valued` are the options that take a value.

    >>> tightened(["a.csv", "--exclude", "A", "B", "--plot"], ["--exclude", "--plot"])
    ['a.csv', '--exclude', 'A', '--exclude=B', '--plot=']
    >>> tightened(["--plot", "a.csv"], ["--plot"])
    ['--plot=', 'a.csv']
    """
    tight = list(words)
    loose: dict[int, str] = {}
    option, has_target = "", False
    for index, word in enumerate(words):
        before = words[index - 1] if index else ""
        if word == "--":
            has_target = True
            break
        if before in valued and before != "--plot":
            continue
        if word.startswith("-"):
            option = word.partition("=")[0]
            tight[index] = "--plot=" if word == "--plot" else word
        elif option == "--exclude" or before == "--plot":
            loose[index] = option
        else:
            has_target = True
    if loose and not has_target:
        del loose[next((index for index in loose if _could_be_target(words[index])), max(loose))]
    for index, name in loose.items():
        tight[index] = f"{name}={words[index]}"  # Of two values of --plot, the later counts.
    return tight


def _could_be_target(word: str) -> bool:
    if word.lower().endswith(PICTURES):
        return False
    return is_file(Path(word)) or is_file(Path(word, DEFINITION)) or word in available()
