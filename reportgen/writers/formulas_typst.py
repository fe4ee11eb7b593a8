"""A formula as Typst, in which every character of the user's is a lone letter, a number, an escape or in a string.

tylax translates one command at a time: given a whole formula, it lets commas and brackets act as Typst's own.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from reportgen.writers.formulas_tree import (
    FUNCTIONS,
    SIZES,
    Command,
    Fenced,
    Grid,
    Part,
    Row,
    Scripts,
    Sign,
    Space,
    Words,
    character,
    struck,
)

_FACES = {"rm": "upright({})", "it": "italic({})", "bf": "bold(upright({}))", "sf": "sans(upright({}))"}
_FACES |= {"tt": "mono(upright({}))", "cal": "cal({})", "bb": "bb({})", "frak": "frak({})", "": "{}"}
# What tylax drops, mistakes, or calls by a name that Typst does not have.
_MISNAMED = re.compile(r"\\(?:var[A-Z].*|varkappa|circ|bullet|doteq|triangleq|implies|iff|hbar|l?dots|square|sim)")
_COMMANDS = {
    "bar": "macron(A)",
    "vec": "arrow(A)",
    "overrightarrow": "arrow(A)",
    "mathring": "circle(A)",
    "check": "caron(A)",
    "underline": "underline(A)",
    "dfrac": "display(frac(A, B))",
    "tfrac": "inline(frac(A, B))",
    "root": "root(A, B)",
    "overset": "attach(limits(B), t: A)",
    "underset": "attach(limits(B), b: A)",
    "stackrel": 'class("relation", attach(limits(B), t: A))',
    "boxed": "#box(stroke: 0.4pt, inset: 3pt, $ A $);",
    "operatorname": "op(A)",
    "mathop": "op(A, limits: #true)",
    "displaystyle": "display(A)",
    "textstyle": "inline(A)",
    "scriptstyle": "script(A)",
}


def typst(row: Row) -> str:
    """What stands between the dollar signs."""
    return _joined(map(_part, row)) or '""'


def _joined(pieces: Iterable[str]) -> str:
    """Typst prints a space that touches a bar or a string, so an empty comment keeps those apart from a name."""
    source = ""
    for piece in pieces:
        if source[-1:].isalnum() and piece[0].isalnum():
            source += "/**/" if re.search('["|‖]', piece) else " "
        source += piece
    return source


def _part(part: Part) -> str:
    match part:
        case Sign(tex, face, bold):
            return _styled(_sign(tex), face if character(tex).isalnum() and tex not in FUNCTIONS else "", bold)
        case Words(text, face, bold):
            return _styled('"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"', face, bold)
        case Space(ems):
            return f"#h({ems:g}em);"
        case Scripts(base, below, above, limits):
            inner = {True: "limits({})", False: "scripts({})", None: "{}"}[limits].format(_part(base))
            scripts = "".join(f", {side}: {typst(row)}" for side, row in (("b", below), ("t", above)) if row)
            return f"attach({inner}{scripts})"
        case Fenced(brackets, rows):
            first, *between, last = (_escaped(bracket or "\u200b") for bracket in brackets)
            ends = [*(f"mid({bracket})" for bracket in between), last]
            return f"lr({_joined([first, *(_joined([typst(row), end]) for row, end in zip(rows, ends, strict=True))])})"
        case Grid():
            return _grid(part)
        case Command():
            return _command(part)
    raise TypeError(f"not part of a formula: {part!r}")


def _command(command: Command) -> str:
    match command.name, command.arguments:
        case "", [[Sign(tex) as sign]] if not character(tex).isalnum():
            return f'class("normal", {_part(sign)})'
        case "", [row]:
            return typst(row)
        case "not", [[Sign() as sign]]:
            return _escaped(struck(sign)) if len(struck(sign)) == 1 else f"cancel({_part(sign)})"
        case name, [[Sign(bracket)]] if size := SIZES.get(name.rstrip("lr")):
            return f"stretch({_escaped(bracket)}, size: #{size}%)"
    arguments = dict(zip("AB", map(typst, command.arguments), strict=False))
    pattern = _COMMANDS.get(command.name) or _tylax("\\" + command.name + "".join(f"{{{key}}}" for key in arguments))
    return re.sub("[AB]", lambda key: arguments[key[0]], pattern)


def _grid(grid: Grid) -> str:
    style = {"aligned": "display", "gathered": "display", "substack": "script"}.get(grid.name, "inline")
    lines = []
    for row in grid.rows:
        cells = [f"{style}({typst(cell)})" for cell in row]
        if grid.name == "aligned":
            pairs = ['&""'.join(cells[n : n + 2]) for n in range(0, len(cells), 2)]
            cells = [pair if n * 2 + 1 < len(row) else f"{pair}&" for n, pair in enumerate(pairs)]
        else:
            cells = [
                "&" * (side == "l") + cell + "&" * (side == "r") for side, cell in zip(grid.columns, cells, strict=True)
            ]
        lines.append(", ".join(cells))
    gap = {"display": 0.6, "script": 0.1}.get(style, 0.5 if grid.name == "cases" else 0.3)
    rules = f"augment: #(vline: ({''.join(f'{rule},' for rule in grid.rules)})), " if grid.rules else ""
    return f"mat(delim: #none, row-gap: #{gap}em, column-gap: #1em, {rules}{'; '.join(lines)})"


def _sign(tex: str) -> str:
    printed = character(tex)
    if not tex[1:].isalpha() or printed in "()[]{}|‖" or _MISNAMED.fullmatch(tex):
        return _escaped(printed)
    return _tylax(tex)


def _escaped(printed: str) -> str:
    return printed if printed[0].isalnum() else "\\" + printed


def _styled(source: str, face: str, bold: bool) -> str:
    source = _FACES[face].format(source)
    return f"bold({source})" if bold else source


@cache
def _tylax(tex: str) -> str:
    import tylax

    options = tylax.L2TOptions(frac_to_slash=False, prefer_shorthands=False, optimize=False)
    return str(tylax.latex_to_typst(tex, options=options)).strip()
