"""Messages for the user. They go to standard error, and bad input never shows a traceback."""

from __future__ import annotations

import functools
import re
import sys
from collections.abc import Callable, Iterable
from typing import ParamSpec

from reportgen.errors import InputError, Problem

Arguments = ParamSpec("Arguments")

FOUND_SOMETHING = 1
WRONG_INPUT = 2


def printable(text: str) -> str:
    """Text from a user's file, without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def show(level: str, problems: Iterable[Problem], subject: str = "") -> None:
    for problem in problems:
        say(f"{subject}{': ' * bool(subject)}{level}: {problem}")


def reporting_errors(command: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """The command, ending with its problems and status 2 if its input is wrong."""

    @functools.wraps(command)
    def run(*arguments: Arguments.args, **options: Arguments.kwargs) -> None:
        try:
            command(*arguments, **options)
        except InputError as error:
            show("error", error.problems)
            raise SystemExit(WRONG_INPUT) from None

    return run
