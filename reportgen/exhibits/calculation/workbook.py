"""All the sheets of the calculation workbook, with the sentences that say what is live and what is fixed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np

from reportgen.analysis import METHODS
from reportgen.analysis.own_references import method_title
from reportgen.evaluation.records import MeasurandResults, Results
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits.calculation import degrees
from reportgen.exhibits.calculation.inputs import Inputs, in_order
from reportgen.exhibits.calculation.page import LEFT, TOP, Page
from reportgen.exhibits.calculation.pairs import pairs_sheet
from reportgen.exhibits.calculation.sheet import Block, Kind, Label, Sheet
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import unit_text

# The most pairs, over all the measurands, that are written as whole matrices.
MOST_PAIRS = 125_000

_STALE = (
    "An input has been changed. The cells that are struck out are fixed, or rest on fixed cells, and do not follow."
)
_CHANGED = "An input has been changed, so these are no longer the numbers of the report."
_BLANK = "NOT VALID: an input is empty or is no number, and would count as 0. To leave out a result, set Included to 0."
_IMPOSSIBLE = (
    "NOT VALID: the covariances are impossible with these uncertainties, as when one is below a shared component."
)
_KINDS: dict[Kind, tuple[str, str]] = {
    "input": ("Input", "A number that you may change. Set Included to 0 or 1 to try an exclusion."),
    "live": ("Formula", "It follows the inputs. Select the cell to read it, or add decimals to see every digit."),
    "fixed": (
        "Fixed",
        "A number from the analysis for which there is no formula here, such as one from iteration, random draws or a "
        "fit. Once an input is changed, it is struck out with all that rests on it, and the sheet says so.",
    ),
}


def calculation_sheets(
    results: Results, marks: str, naming: Callable[[Iterable[str]], list[str]], *, anonymous: bool
) -> list[Sheet]:
    """`naming` makes names fit for sheets. The parts of an uncertainty could tell who travelled when."""
    definition = results.comparison.definition
    items = [item for item in results.measurands.values() if item.evaluation]
    names = naming(["About", *(item.measurand.id + end for item in items for end in ("", " pairs"))])
    whole = sum(len(item.evaluated.degrees) ** 2 for item in items) <= MOST_PAIRS
    parts = not anonymous or scheme_of(definition).rows_are_results
    sheets, listed = [], []
    for item, name, second in zip(items, names[1::2], names[2::2], strict=True):
        page, compared = _calculate(name, item, parts)
        own = [page.sheet]
        if page.judged > 1:
            own.append(pairs_sheet(second, page, compared, item.evaluated.pairs, whole=whole))
        _explain(page, item)
        _watch(page, own, item)
        for sheet, end in zip(own, ("", ", pairs"), strict=False):
            title = f"{definition.code}: {item.measurand.name}{end}"
            sheet.labels += [Label(0, 0, title, "title"), Label(1, 0, marks, "mark")]
        fixed = [step.symbol for step, kind in page.steps if kind == "fixed"]
        fixed += ["pairs"] * any(block.kind == "fixed" for sheet in own[1:] for block in sheet.blocks)
        listed.append((name, item, ", ".join(fixed) or "none"))
        sheets += [sheet.with_used_names() for sheet in own]
    return [_about(names[0], results, marks, listed, whole), *sheets]


def _calculate(name: str, item: MeasurandResults, parts: bool) -> tuple[Page, degrees.Compared]:
    rows, unit = in_order(item), plain(unit_text(item.measurand.unit))
    page = Page(name, [row.lab for row in rows], len(item.evaluated.degrees), unit, median_low(row.u for row in rows))
    if item.plane:
        return page, degrees.in_the_plane(page, item)
    data = Inputs(page, item, parts=parts)
    if item.measurand.reference.as_published:
        return page, degrees.as_published(data)
    if item.solver and data.reference.method != "individual":
        return page, degrees.against_fit(data)
    compared = degrees.against_own(data) if item.solver else degrees.against_one(data)
    data.add_matrices()
    return page, compared


def _method(item: MeasurandResults) -> str:
    title = "as published" if item.measurand.reference.as_published else method_title(item.evaluated.reference.method)
    return title + ", complex" * bool(item.plane)


def _explain(page: Page, item: MeasurandResults) -> None:
    """Above the table, the method and what is fixed. Below it, notes, and the meaning of each symbol."""
    labels, row = page.sheet.labels, TOP + len(page.labs) + 1
    notes = list(_notes(page, item))
    labels += [Label(n, 1, note) for n, note in enumerate(notes, row)]
    fixed = ", ".join(step.symbol for step, kind in page.steps if kind == "fixed")
    summary = f"Method: {_method(item)}." + f" Fixed, and not following the inputs: {fixed}." * bool(fixed)
    labels.append(Label(TOP - 2, 0, summary, "symbol"))
    row += len(notes) + bool(notes)
    labels += [Label(row, n, text, "heading") for n, text in enumerate(("Symbol", "In formulas", "Kind", "Meaning"), 1)]
    for n, (step, kind) in enumerate(page.steps, row + 1):
        labels += [Label(n, 1, step.symbol, "symbol"), Label(n, 2, step.name), Label(n, 3, _KINDS[kind][0], kind)]
        labels.append(Label(n, 4, step.meaning, "symbol"))


def _notes(page: Page, item: MeasurandResults) -> Iterator[str]:
    if item.origin:
        amount = f"{item.origin:f} {page.unit}".rstrip()
        yield f"Results and reference values are counted from {amount}, since a cell holds only 15 digits."
    for lab, reason in item.excluded.items():
        yield f"{lab} is excluded in the report: {reason.rstrip('.')}."
    if {"nu", "nu_lab"} & page.sheet.names.keys():
        yield from _unreported_dofs(page, item)
    if unjudged := page.labs[page.judged :]:
        yield f"Due no degree of equivalence: {', '.join(unjudged)}."
    if absent := [lab for lab in item.every if lab not in page.labs]:
        yield f"Not listed, being a limit or having no uncertainty: {', '.join(absent)}."
    if item.links:
        codes = ", ".join(link.target.code for link in item.links.values())
        yield f"The link to {codes} is not in this workbook. These are the comparison's own degrees of equivalence."


def _unreported_dofs(page: Page, item: MeasurandResults) -> Iterator[str]:
    declared = item.measurand.correlation
    added = {part.name for part in declared.components if part.added} if declared else set()
    for result in (item.every[lab] for lab in page.labs):
        errors, opening = result.errors, f"The degrees of freedom shown for {result.lab} are not those it reported"
        if not errors.components.u or math.isinf(errors.own.dof):
            continue
        if not math.isclose(errors.total.dof, result.dof, rel_tol=1e-6):
            yield (
                f"{opening}: its {errors.own.dof:.4g} are given to the part of its uncertainty that is not shared, "
                "and the shared part counts as exactly known (Welch–Satterthwaite)."
            )
        elif added & {term.name for term in result.terms}:
            yield f"{opening}: a shared component is added, and counts as exactly known (Welch–Satterthwaite)."


def _impossible(page: Page, item: MeasurandResults, column: int, unchanged: str) -> str:
    """An array formula. While the covariances are `unchanged`, each uncertainty must hold its shared components."""
    tests = ["SUM(1*(ABS(V)>1.000001*u*TRANSPOSE(u)))", "IFERROR(1*(MDETERM(V/u/TRANSPOSE(u))<-0.000001),0)"]
    shared = np.array([[item.every[lab].errors.components.u] for lab in page.labs])
    if shared.any():
        least = Block(row=TOP, column=column, values=shared, kind="plain", pattern=page.pattern("amount"))
        page.sheet.blocks.append(least)
        tests.append(
            f"({unchanged})*SUM(1*(1.000001*{'u_lab' if 'u_lab' in page.sheet.names else 'u'}<{least.area()}))"
        )
    return f"IFERROR({'+'.join(tests)},1)"


def _watch(page: Page, sheets: Sequence[Sheet], item: MeasurandResults) -> None:
    """Hidden columns keep the inputs as they were, so that the sheets can tell when one has been changed."""
    sheet, shift = page.sheet, max(page.next_column, page.next_single) + 12
    inputs = [block for block in sheet.blocks if block.kind == "input"]
    sheet.hidden = shift + LEFT
    sheet.blocks += [replace(block, column=block.column + shift, kind="plain", allowed=None) for block in inputs]
    counts = [f"SUMPRODUCT(ISNUMBER({block.area(shift)})*({block.area()}<>{block.area(shift)}))" for block in inputs]
    blanks = [f"SUMPRODUCT(ISNUMBER({block.area(shift)})*(1-ISNUMBER({block.area()})))" for block in inputs]
    impossible = _impossible(page, item, 2 * shift, f"{counts[-1]}=0") if "V" in sheet.names else "0"
    count = replace(inputs[0], row=0, column=sheet.hidden, values=inputs[0].values[:1] * 0, kind="live")
    watched = {"changes": "+".join(counts), "blanks": "+".join(blanks), "impossible": impossible}
    for row, (name, formula) in enumerate(watched.items()):
        sheet.blocks.append(replace(count, row=row, formula=formula, allowed=None, array=name == "impossible"))
        sheet.names[name] = f"'{sheet.name}'!{sheet.blocks[-1].area()}"
    for own in sheets:
        own.stale, own.invalid = "changes>0", "blanks+impossible>0"
        held = any(block.held or block.kind == "fixed" for block in own.blocks)
        formula = f'IF(changes>0,"{_STALE if held else _CHANGED}","")'
        if "N" in sheet.names:
            least = METHODS[item.evaluated.reference.method].minimum
            least += bool(least and item.options.leave_one_out)
            formula = f'IF(N<{least},"Too few results are included: this method needs {least}.",{formula})'
        formula = f'IF(blanks>0,"{_BLANK}",IF(impossible>0,"{_IMPOSSIBLE}",{formula}))'
        own.labels.append(Label(2, 0, "", "warning", formula=formula))


def _about(
    name: str, results: Results, marks: str, listed: Sequence[tuple[str, MeasurandResults, str]], whole: bool
) -> Sheet:
    definition = results.comparison.definition
    labels = [Label(0, 0, f"{definition.code}: the calculation", "title"), Label(1, 0, marks, "mark")]
    paragraphs = [definition.title, *_paragraphs(results, whole)]
    labels += [Label(row, 0, text, "paragraph") for row, text in enumerate(paragraphs, 3)]
    row = len(paragraphs) + 4
    for n, (kind, (word, meaning)) in enumerate(_KINDS.items(), row):
        labels += [Label(n, 0, word, kind), Label(n, 1, meaning, "paragraph")]
    row += len(_KINDS) + 1
    labels += [Label(row, n, text, "heading") for n, text in enumerate(("Sheet", "Measurand", "Method", "Fixed cells"))]
    for n, (sheet, item, fixed) in enumerate(listed, row + 1):
        labels += [Label(n, 0, sheet, link=sheet), Label(n, 1, item.measurand.name)]
        labels += [Label(n, 2, _method(item)), Label(n, 3, fixed, "symbol")]
    first = max(14, 2 + max(len(sheet) for sheet, _, _ in listed))
    return Sheet(name=name, labels=labels, widths={0: first, 1: 40, 2: 44, 3: 44})


def _paragraphs(results: Results, whole: bool) -> Iterator[str]:
    yield (
        "Each measurand has a sheet that goes from the results to the reference value and the degrees of equivalence, "
        "and a sheet of pairs. Its symbols are explained below its table. Nothing is rounded, except for display."
    )
    if not scheme_of(results.comparison.definition).rows_are_results:
        yield (
            "The inputs are the laboratories' results as the report derives them from the readings. "
            "That step is not repeated here."
        )
    if not whole:
        yield (
            "There are too many pairs for whole matrices of formulas. "
            "A sheet of pairs therefore sets all the laboratories against one, which you choose."
        )
    if any(item.links for item in results.measurands.values()):
        yield "Links to other comparisons, and the degrees of equivalence across them, are not in this workbook."
    if waiting := [item.measurand.name for item in results.measurands.values() if not item.evaluation]:
        yield f"Too few results so far, and so no sheet: {', '.join(waiting)}."
