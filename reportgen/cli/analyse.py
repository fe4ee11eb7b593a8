"""`reportgen analyse`"""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from reportgen.cli.arguments import Show

_FILE = "For a FILE:"


def command(
    target: Annotated[
        str, typer.Argument(metavar="ID|DIR|FILE", help="A comparison, a table of lab, value and u, or an .ncb file.")
    ],
    method: Annotated[
        str | None, typer.Option(metavar="NAME|all", help="Another method, such as median; or all, side by side.")
    ] = None,
    exclude: Annotated[
        list[str] | None, typer.Option(metavar="LAB...", help="Leave these out of the reference value.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print unrounded JSON, not a table.")] = False,
    plot: Annotated[str | None, typer.Option(metavar="[FILE]", help="Draw the graph, as .pdf, .svg or .png.")] = None,
    measurand: Annotated[str | None, typer.Option(metavar="ID", help="Only this measurand.")] = None,
    probability: Annotated[
        float | None, typer.Option(metavar="P", help="Expand uncertainties by Student's t, such as for 0.95.")
    ] = None,
    coverage_factor: Annotated[
        float | None, typer.Option(metavar="K", help="Expand uncertainties by this factor.")
    ] = None,
    leave_one_out: Annotated[
        bool, typer.Option("--leave-one-out", help="Compare each result with the reference value of the others.")
    ] = False,
    seed: Annotated[int | None, typer.Option(metavar="N", help="The seed of random draws.")] = None,
    unit: Annotated[
        str | None, typer.Option("--unit", metavar="UNIT", help=f"{_FILE} the unit to state or convert to.")
    ] = None,
    dates: Annotated[str | None, typer.Option(metavar="ORDER", help=f"{_FILE} day-first or month-first.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="point|comma", help=f"{_FILE} its decimal mark.")] = None,
    k: Annotated[
        float | None, typer.Option("--k", metavar="K", help=f"{_FILE} the coverage factor of its column U.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help=f"{_FILE} its encoding, such as cp1251.")] = None,
    hidden: Annotated[str | None, typer.Option(metavar="use|skip", help=f"{_FILE} its hidden cells.")] = None,
    struck: Annotated[str | None, typer.Option(metavar="use|skip", help=f"{_FILE} its struck-through cells.")] = None,
    raised: Annotated[
        str | None, typer.Option(metavar="footnote|power", help=f"{_FILE} raised marks after numbers.")
    ] = None,
    columns: Annotated[
        list[str] | None, typer.Option(metavar="TITLE=NAME", help=f"{_FILE} the column that a title stands for.")
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="TITLE", help=f"{_FILE} a column or a row that holds no data.")
    ] = None,
    show: Show = False,
) -> None:
    """Print reference values and degrees of equivalence."""
    from reportgen.cli.question import Question, answer
    from reportgen.cli.show_tables import showing

    question = Question(
        target=target,
        method=method,
        exclude=tuple(exclude or ()),
        as_json=as_json,
        plot=plot,
        measurand=measurand,
        probability=probability,
        coverage_factor=coverage_factor,
        leave_one_out=leave_one_out,
        seed=seed,
        unit=unit,
        reading={"dates": dates, "decimal": decimal, "k": k, "encoding": encoding}
        | {"hidden": hidden, "struck": struck, "raised": raised, "columns": columns or None, "ignore": ignore or None},
    )
    with showing(show, sys.stderr if as_json else sys.stdout):
        answer(question)
