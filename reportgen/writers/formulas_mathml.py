"""A formula as the MathML that every browser sets, with the user's characters escaped.

latex2mathml translates one command at a time: given a whole formula, it escapes nothing and does not align lines.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from contextlib import suppress
from functools import cache
from html import escape, unescape

from reportgen.writers.formulas_tree import (
    FUNCTIONS,
    LIMITS,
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

_OPENING, _CLOSING, _BARS = frozenset("([{⟨⌊⌈"), frozenset(")]}⟩⌋⌉!"), frozenset("|‖")
_ORDINARY = frozenset("∞∂∇∅□∠⊤⊥∀∃¬…⋮⋱′″‴%#&_$@./?°†")
_LARGE = frozenset("∑∏⋃⋂")
_ALPHABETS = {"it": "ITALIC", "bf": "BOLD", "sf": "SANS-SERIF", "tt": "MONOSPACE", "cal": "SCRIPT"}
_ALPHABETS |= {"bb": "DOUBLE-STRUCK", "frak": "FRAKTUR"}
_THIN = '<mspace width="0.167em"></mspace>'
# What latex2mathml lacks, or writes in a form that Chromium does not set.
_COMMANDS = {
    "": "A",
    "bar": "<mover>A<mo>‾</mo></mover>",
    "overline": '<mrow class="overline">A</mrow>',
    "underline": '<mrow class="underline">A</mrow>',
    "vec": '<mover>A<mo stretchy="false">\u20d7</mo></mover>',
    "root": "<mroot>BA</mroot>",
    "binom": '<mrow><mo>(</mo><mfrac linethickness="0">AB</mfrac><mo>)</mo></mrow>',
    "boxed": '<mrow class="boxed" displaystyle="true">A</mrow>',
    "operatorname": "A",
    "mathop": "A",
    "mathord": "A",
    "mathrel": '<mrow><mspace width="0.278em"></mspace>A<mspace width="0.278em"></mspace></mrow>',
    "mathbin": '<mrow><mspace width="0.222em"></mspace>A<mspace width="0.222em"></mspace></mrow>',
}


def mathml(row: Row, tex: str, display: bool) -> str:
    """A `<math>` element, with the notation as its annotation."""
    return (
        f'<math display="{"block" if display else "inline"}" xmlns="http://www.w3.org/1998/Math/MathML"><semantics>'
        f'<mrow>{_parts(row, display)}</mrow><annotation encoding="application/x-tex">{escape(tex)}</annotation>'
        "</semantics></math>"
    )


def _row(row: Row, display: bool) -> str:
    """One element."""
    return (
        _part(row[0], display) if len(row) == 1 and not _is_function(row[0]) else f"<mrow>{_parts(row, display)}</mrow>"
    )


def _parts(row: Row, display: bool) -> str:
    """A browser neither spaces the name of a function nor sees that the minus in a = −b is a sign."""
    written = ""
    for n, part in enumerate(row):
        before, after = row[n - 1] if n else None, row[n + 1] if n + 1 < len(row) else None
        piece = _part(part, display)
        if _printed(part) in ("−", "+", "±", "∓") and not _ends_operand(before):
            piece = piece.replace("<mo>", '<mo form="prefix">', 1)
        if _is_function(part):
            spaced = after and not _is_operator(_printed(after)) and not _is_function(after)
            piece = _THIN * _ends_operand(before) + piece + _THIN * bool(spaced)
        written += piece
    return written


def _part(part: Part, display: bool) -> str:
    match part:
        case Sign():
            return _sign(part)
        case Words(text, face, bold):
            classes = " ".join(name for name in (face, "bf" * bold) if name not in ("", "rm"))
            return f"<mtext{_classes(classes)}>{escape(text.replace(' ', chr(0xA0)))}</mtext>"
        case Space(ems):
            return f'<mspace width="{ems:g}em"></mspace>' if ems >= 0 else '<mspace class="back"></mspace>'
        case Scripts():
            return _scripts(part, display)
        case Fenced(brackets, rows):
            forms = ["prefix", *["infix"] * (len(rows) - 1), "postfix"]
            signs = [
                f'<mo stretchy="true" symmetric="true" form="{form}">{sign}</mo>' if sign else ""
                for sign, form in zip(brackets, forms, strict=True)
            ]
            inner = "".join(_row(row, display) + sign for row, sign in zip(rows, signs[1:], strict=True))
            return f"<mrow>{signs[0]}{inner}</mrow>"
        case Grid():
            return _grid(part)
        case Command():
            return _command(part, display)


def _sign(sign: Sign) -> str:
    printed = character(sign.tex)
    if sign.tex in FUNCTIONS:
        return f"<mi>{printed}</mi>"
    if _is_operator(printed):
        fixed = ' stretchy="false"' if printed in _OPENING | _CLOSING | _BARS or "←" <= printed <= "⇿" else ""
        close = ' lspace="0" rspace="0"' if printed in _BARS else ""
        return f"<mo{fixed}{close}>{escape(printed)}</mo>"
    face = sign.face or ("it" if printed.isalpha() and not "Α" <= printed <= "Ω" else "rm")
    letters = "".join(_letter(letter, face, sign.bold) for letter in printed) if sign.face or sign.bold else printed
    if printed[0].isdecimal():
        return f"<mn>{letters}</mn>"
    return f'<mi mathvariant="normal">{escape(letters)}</mi>' if face == "rm" else f"<mi>{escape(letters)}</mi>"


def _letter(letter: str, face: str, bold: bool) -> str:
    """Browsers know no mathvariant but normal: the other alphabets are characters of their own."""
    name = re.sub("LATIN |GREEK |LETTER |LUNATE ", "", unicodedata.name(letter, ""))
    alphabet = _ALPHABETS.get(face, "")
    names = [f"MATHEMATICAL BOLD {alphabet} {name}", f"MATHEMATICAL {alphabet} BOLD {name}"] if bold else []
    names += [f"MATHEMATICAL {alphabet} {name}", f"{alphabet.replace('FRAKTUR', 'BLACK-LETTER')} {name}"]
    for wanted in names if alphabet or bold else ():
        with suppress(KeyError):
            return unicodedata.lookup(" ".join(wanted.split()))
    return letter


def _scripts(part: Scripts, display: bool) -> str:
    movable = _printed(part) in _LARGE or _is_function(part, LIMITS, ("mathop",))
    stacked = movable and display if part.limits is None else part.limits
    lower, upper = ("under", "over") if stacked else ("sub", "sup")
    tag = "m" + lower * bool(part.below) + upper * bool(part.above)
    base = _part(part.base, display)
    if part.limits and isinstance(part.base, Sign):
        base = base.replace("<mo>", '<mo movablelimits="false">')
    return f"<{tag}>{base}{''.join(_row(row, False) for row in (part.below, part.above) if row)}</{tag}>"


def _command(command: Command, display: bool) -> str:
    match command.name, command.arguments:
        case "" | "mathord", [[Sign(tex)]] if _is_operator(character(tex)):
            return f'<mo stretchy="false" lspace="0" rspace="0">{escape(character(tex))}</mo>'
        case "not", [[Sign() as sign]]:
            return f"<mo>{escape(struck(sign))}</mo>"
        case name, [[Sign(bracket)]] if size := SIZES.get(name.rstrip("lr")):
            height = f'minsize="{size / 100}em" maxsize="{size / 100}em" lspace="0" rspace="0"'
            return f'<mo stretchy="true" symmetric="true" {height}>{bracket}</mo>'
    display = command.name == "displaystyle" or (display and not command.name.endswith(("style", "frac")))
    arguments = {key: _row(row, display) for key, row in zip("AB", command.arguments, strict=False)}
    pattern = _COMMANDS.get(command.name) or _latex2mathml(command.name, len(arguments))
    return re.sub("[AB]", lambda key: arguments[key[0]], pattern)


def _grid(grid: Grid) -> str:
    display = grid.name in ("aligned", "gathered")
    lines = ""
    for row in grid.rows:
        cells = ""
        for n, (side, cell) in enumerate(zip(grid.columns, row, strict=True)):
            classes = side + " rule-before" * (n in grid.rules) + " rule-after" * (n + 1 == len(row) in grid.rules)
            # As in amsmath, a sign after the point of alignment has something on its left.
            content = (Words("", "", False), *cell) if grid.name == "aligned" and side == "l" else cell
            cells += f"<mtd{_classes(classes)}>{_row(content, display)}</mtd>"
        lines += f"<mtr>{cells}</mtr>"
    return f'<mtable class="{grid.name}" displaystyle="{str(display).lower()}">{lines}</mtable>'


def _classes(names: str) -> str:
    return f' class="{names}"' if names else ""


def _printed(part: Part) -> str:
    base = part.base if isinstance(part, Scripts) else part
    return character(base.tex) if isinstance(base, Sign) else ""


def _is_operator(printed: str) -> bool:
    return len(printed) == 1 and not printed.isalnum() and printed not in _ORDINARY


def _is_function(
    part: Part, signs: Container[str] = FUNCTIONS, names: Container[str] = ("mathop", "operatorname")
) -> bool:
    base = part.base if isinstance(part, Scripts) else part
    return (isinstance(base, Sign) and base.tex in signs) or (isinstance(base, Command) and base.name in names)


def _ends_operand(part: Part | None) -> bool:
    return part is not None and (not _is_operator(_printed(part)) or _printed(part) in _CLOSING | _BARS)


@cache
def _latex2mathml(name: str, count: int) -> str:
    """The command's element, with A and B for its arguments."""
    from latex2mathml.converter import convert

    written = unescape(convert("\\" + name + "{A}{B}"[: 3 * count]))
    inner = written[written.index("<mrow>") + len("<mrow>") : written.rindex("</mrow>")]
    return re.sub("<mrow><mi>([AB])</mi></mrow>", r"\1", inner)
