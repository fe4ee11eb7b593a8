"""Adjustments to OMML, so that a formula reads the same in Word and in LibreOffice.

LibreOffice parses a formula where Word merely sets it, and prints "¿" wherever the parse fails.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from lxml.etree import tostring

from reportgen.exhibits.text import Styled, Text

_OPERATORS = set("=<>≤≥≈≠∼×⋅·/*∗∘+−±→∈")
_BARS = set("|∣∥‖")
_OPENING = {")": "(", "]": "[", "}": "{", "⟩": "⟨"}
_RUN, _BASE, _VALUE = qn("m:r"), qn("m:e"), qn("m:val")
_SCRIPTS = (qn("m:sub"), qn("m:sup"))
_SIMPLE = {*_SCRIPTS, *map(qn, ("m:oMath", "m:sSub", "m:sSup", "m:e", "m:r", "m:rPr", "m:sty", "m:nor", "m:t"))}


@lru_cache(maxsize=2048)
def portable(omml: str, room: float = math.inf) -> str:
    """The formula as both programs read it, broken into lines if it is wider than `room`, in ems."""
    root = parse_xml(omml)
    for operator in list(root.iter(qn("m:nary"))):
        _complete_operand(operator)
    for run in list(root.iter(_RUN)):
        if _characters(run) == "&" and run.getparent().getparent().tag == qn("m:eqArr"):
            run.getparent().remove(run)
        elif _characters(run) in _OPENING and run.getparent().tag == _BASE and len(run.getparent()) == 1:
            _enclose(run)
    for accent in root.iter(qn("m:chr")):
        if accent.get(_VALUE) in ("‾", "¯"):
            accent.set(_VALUE, "\u0305")
    if _width(root) > room:
        _break_lines(root, room)
    for run in list(root.iter(_RUN)):
        if _is_upright_word(run) or _is_unparsable(run):
            _make_plain(run)
    _follow_schema(root)
    return str(tostring(root, encoding="unicode"))


@lru_cache(maxsize=2048)
def as_text(omml: str) -> Text | None:
    """A formula of mere symbols and indices as styled text; None for any other.

    LibreOffice sets every formula in 12 point type, which the narrow columns of a table cannot hold.
    """
    root = parse_xml(omml)
    simple = all(
        (node.tag in _SIMPLE or _is_primed(node)) and node.get(_VALUE, "p") in ("p", "i") for node in root.iter()
    )
    nested = any(next(script.iterdescendants(*_SCRIPTS), None) is not None for script in root.iter(*_SCRIPTS))
    return _text(root) if simple and not nested else None


def _is_primed(node: Any) -> bool:
    """Whether this is a symbol with an index and, above that, only primes."""
    return node.tag == qn("m:sSubSup") and {_characters(run) for run in node[-1].iter(_RUN)} <= set("′″")


def _text(node: Any) -> Text:
    if _is_primed(node):
        base, index, primes = node
        return (_text(base), *map(_characters, primes.iter(_RUN)), _text(index))
    if node.tag != _RUN:
        parts = tuple(map(_text, node))
        return Styled("sub" if node.tag == qn("m:sub") else "sup", parts) if node.tag in _SCRIPTS else parts
    sign = _characters(node)
    if sign in _OPERATORS - {"/"} and node.getparent().tag == qn("m:oMath"):
        return f"\u00a0{sign}\u00a0" if _follows_operand(node) else sign
    italic = all(setting.get(_VALUE) == "i" for setting in node.iterfind(f"{qn('m:rPr')}/*"))
    return Styled("italic", sign) if sign.isalpha() and italic else sign


def _characters(run: Any) -> str:
    return str(run.findtext(qn("m:t"), ""))


def _element(name: str, content: str = "") -> Any:
    return parse_xml(f"<m:{name} {nsdecls('m')}>{content}</m:{name}>")


def _follows_operand(run: Any) -> bool:
    before = run.getprevious()
    return before is not None and _characters(before) not in {*_OPERATORS, *_OPENING.values()}


def _is_unparsable(run: Any) -> bool:
    sign = _characters(run)
    if sign in _OPERATORS:
        return run.getnext() is None or not (sign in "+−±" or _follows_operand(run))
    return sign in _BARS or sign.isspace()


def _is_upright_word(run: Any) -> bool:
    settings = run.find(qn("m:rPr"))
    return _characters(run).isalpha() and settings is not None and [item.get(_VALUE) for item in settings] == ["p"]


def _make_plain(run: Any) -> None:
    """Mark it as ordinary text, which is upright and is not parsed. The letters of a word become one run."""
    before, text = run.getprevious(), run.find(qn("m:t"))
    if (
        before is not None
        and before.find(f"{qn('m:rPr')}/{qn('m:nor')}") is not None
        and (_characters(before) + text.text).isalpha()
    ):
        before.find(qn("m:t")).text += text.text
        run.getparent().remove(run)
        return
    for old in run.findall(qn("m:rPr")):
        run.remove(old)
    run.insert(0, _element("rPr", "<m:nor/>"))
    text.set(qn("xml:space"), "preserve")


def _follow_schema(root: Any) -> None:
    """Ordinary text takes its face from Word's own properties, and a column's count comes before its alignment."""
    for plain in list(root.iter(qn("m:nor"))):
        settings = plain.getparent()
        style = "".join(item.get(_VALUE) for item in settings.findall(qn("m:sty")))
        for item in (*settings.findall(qn("m:sty")), *settings.findall(qn("m:scr"))):
            settings.remove(item)
        if faces := "".join(f"<w:{face}/>" for face in "bi" if face in style):
            settings.addnext(parse_xml(f"<w:rPr {nsdecls('w')}>{faces}</w:rPr>"))
    for count in list(root.iter(qn("m:count"))):
        count.getparent().insert(0, count)


def _complete_operand(operator: Any) -> None:
    """In ∑(a + b)², make the whole bracket the operand of the sum, and not its opening sign alone."""
    operand = operator.find(_BASE)
    if operand is None or len(operand) != 1 or _characters(operand[0]) not in _OPENING.values():
        return
    inside, depth = [], 1
    for node in operator.itersiblings():
        base = node.find(_BASE)
        sign = _characters(base[0] if base is not None and len(base) == 1 else node)
        depth += (sign in _OPENING.values()) - (sign in _OPENING)
        inside.append(node)
        if not depth:
            operand.extend(inside)
            return


def _enclose(closing: Any) -> None:
    """In (a + b)², make the whole bracket the base of the power, and not its closing sign alone."""
    base, end = closing.getparent(), _characters(closing)
    inside: list[Any] = []
    depth = 1
    for node in base.getparent().itersiblings(preceding=True):
        depth += (_characters(node) == end) - (_characters(node) == _OPENING[end])
        if not depth:
            signs = f'<m:begChr m:val="{_OPENING[end]}"/><m:endChr m:val="{end}"/>'
            bracket = _element("d", f"<m:dPr>{signs}</m:dPr><m:e/>")
            bracket[1].extend(reversed(inside))
            node.getparent().remove(node)
            base.replace(closing, bracket)
            return
        inside.append(node)


def _width(node: Any) -> float:
    """A rough width in ems."""
    if node.tag == _RUN:
        return sum(1.0 if sign in _OPERATORS or sign in "\u2001\u2003" else 0.5 for sign in _characters(node))
    widths = [_width(child) for child in node]
    if node.tag in (qn("m:f"), qn("m:eqArr"), qn("m:m")):
        return max(widths, default=0.0)
    return sum(widths) * (0.6 if node.tag in _SCRIPTS else 1) + (node.tag in (qn("m:d"), qn("m:nary"), qn("m:rad")))


def _break_lines(root: Any, room: float) -> None:
    """Break before a sign of addition or equality, or at a wide space, outside all brackets."""
    terms: list[list[Any]] = [[]]
    depth = 0
    for node in root:
        sign = _characters(node)
        if not depth and ((sign in ("+", "−", "=") and _follows_operand(node)) or sign[:1] in ("\u2001", "\u2003")):
            terms.append([])
        depth += (sign in _OPENING.values()) - (sign in _OPENING)
        terms[-1].append(node)
    wide = [n for n, term in enumerate(terms) if term and _characters(term[0]).isspace()]
    if wide:
        # Several equations stand side by side: keep each whole if it fits on a line.
        groups = [terms[start:end] for start, end in zip([0, *wide], [*wide, len(terms)], strict=True)]
        joined = [[node for term in group for node in term] for group in groups]
        if all(sum(map(_width, nodes)) <= room for nodes in joined):
            terms = joined
    lines, used = _element("eqArr", "<m:e/>"), 0.0
    for term in terms:
        width = sum(map(_width, term))
        if used and used + width > room:
            lines.append(_element("e"))
            used = 0.0
        lines[-1].extend(term)
        used += width
    root.append(lines)
