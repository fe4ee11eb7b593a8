"""Markdown, first step: code, formulas and escaped characters become placeholders, so that nothing reads into them."""

from __future__ import annotations

import re

from reportgen.document.labels import ATTRIBUTES, read_attributes
from reportgen.document.marks import NOTHING, PLACEHOLDER, Line, Located, Store
from reportgen.document.nodes import Equation, Verbatim
from reportgen.document.values import joined
from reportgen.errors import Place
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import LineBreak, Math, Styled, Text

_SAME_PARAGRAPH = r"\n(?![ ]*\n)"
_TOKEN = re.compile(
    rf"""
      (?P<fenced>^(?P<margin>[ >]*)(?P<fence>`{{3,}}+|~{{3,}}+)[^`\n]*\n
            (?P<lines>(?:.*\n)*?)(?:[ >]*(?P<closed>(?P=fence))[`~]*[ {NOTHING}]*$|.*\Z))
    | (?=[\n\\`$\]])(?:
      (?P<newline>\n)
    | (?P<escape>\\[!-/:-@\[-`{{-~])
    | (?P<linebreak>\\[ {NOTHING}]*\n\ *)
    | (?P<code>(?<!`)(?P<ticks>`++)(?P<typed>(?:.|{_SAME_PARAGRAPH}){{1,2000}}?)(?<!`)(?P=ticks)(?!`))
    | (?P<display>\$\$(?P<shown>(?:[^$\\]|\\[\s\S])++)\$\$(?:\ *\n?\ *(?P<label>{ATTRIBUTES}))?)
    | (?P<inline>\$(?P<tex>(?:[^$\\\n]|\\.|{_SAME_PARAGRAPH})++)\$(?![0-9]))
    | (?P<dollar>\$+)
    | (?P<link>\](?=\())
    )""",
    re.MULTILINE | re.VERBOSE,
)
_EMPTY_ITEM = re.compile(rf"[ >]*(?:[-*+]|1[.)]) +{NOTHING}[ {NOTHING}]*")
_NUMBER = re.compile(r"[-−+]?[0-9][0-9.\u202f\u2009]*")
_OPEN_TEXT = re.compile(r"\\(?:text[a-z]{0,2}|textnormal|mbox) *(\{(?:[^{}\\]|\\.|(?<=[a-z])\{\})*)?$")
_ESCAPES = str.maketrans(
    {sign: "\\" + sign for sign in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "\n": " ", "\r": " "}
)
_STYLES = {"sub": "_", "sup": "^", "italic": r"\mathit", "bold": r"\mathbf", "code": r"\mathtt"}


def lift_literals(source: Located, store: Store) -> list[Line]:
    """The lines of the source, without those that hold only empty values."""
    text = source.text
    lines: list[Line] = []
    pieces: list[str] = []
    start = position = 0

    def end_line() -> None:
        line = "".join(pieces)
        indent = len(line) - len(line.lstrip(" "))
        if NOTHING not in line or line.strip(f" {NOTHING}"):
            kept = line if _EMPTY_ITEM.fullmatch(line) else line.rstrip(f" {NOTHING}")
            lines.append(Line(kept, source.place(start + indent), source.origin(start, store)))
        pieces.clear()

    for token in _TOKEN.finditer(text):
        pieces.append(text[position : token.start()])
        position = token.end()
        if token.lastgroup == "newline":
            end_line()
            start = position
        else:
            quoted = text[start : token.start()].lstrip(" ").startswith(">")
            pieces.append(_lift(token, store, source.place(token.start() + len(token["margin"] or "")), quoted))
    pieces.append(text[position:])
    end_line()
    return lines


def _lift(token: re.Match[str], store: Store, place: Place, quoted: bool) -> str:
    def unquoted(source: str) -> str:
        return re.sub(r"\n *> ?", "\n", source) if quoted else source

    match token.lastgroup:
        case "fenced":
            if not token["closed"]:
                store.report(place, "The code that starts here has no end.", f"Close it with {token['fence']}.")
            lines = re.sub(rf"(?m)^[ >]{{0,{len(token['margin'])}}}", "", token["lines"]).removesuffix("\n")
            return token["margin"] + store.blocks((Verbatim(plain(tuple(store.expand(lines)))),), place)
        case "escape":
            return store.text(token[0][1], place)
        case "linebreak":
            return store.text(LineBreak(), place)
        case "code":
            typed = re.sub(r" *\n *", " ", unquoted(token["typed"])).strip(" ")
            return store.text(Styled("code", joined(store.expand(typed))), place)
        case "display":
            label = read_attributes(token["label"] or "", store, place).label
            return store.blocks((Equation(_math(unquoted(token["shown"]), store, place), label),), place)
        case "inline" if not token["tex"][0].isspace() or token["tex"][-1].isspace():
            return store.text(_math(unquoted(token["tex"]), store, place), place)
        case "link":
            # An empty value that gives the link or picture its place.
            return store.text("", place) + "]"
    store.report(place, "A $ opens a formula that is not closed.", r"Close it, or write \$ for a dollar sign.")
    return ""


def _math(source: str, store: Store, place: Place) -> Math:
    tex = ""
    for index, piece in enumerate(PLACEHOLDER.split(source.replace(NOTHING, ""))):
        if index % 2 and (text := _OPEN_TEXT.search(tex[-500:])):
            # Pandoc cannot convert a \text within a \text.
            piece = plain(store.text_at(piece)).translate(_ESCAPES)
            piece = piece if text[1] else f"{{{piece}}}"
        elif index % 2:
            piece = _tex(store.text_at(piece), store, place)
            # After ^, _ or a command the whole value is the argument, not its first character.
            if re.search(r"(?:[_^] *|[A-Za-z}])$", tex[-20:]):
                piece = f"{{{piece}}}"
        tex += piece
    tex = re.sub(r" *\n\s*", "\n", tex).lstrip()
    tex = tex.rstrip().removesuffix("\\") if tex.endswith("\\ ") and not tex.endswith("\\\\ ") else tex.rstrip()
    if not tex:
        store.report(place, "The formula is empty.", r"Write \$ for a dollar sign.")
    return Math(tex if "%" in tex.replace(r"\%", "") else tex.replace("\n", " "), place)


def _tex(value: Text, store: Store, place: Place) -> str:
    """A value as part of a formula."""
    match value:
        case Math(tex):
            return tex + " " if re.search(r"\\[A-Za-z]+$", tex) else tex
        case str() if _NUMBER.fullmatch(value):
            return re.sub("[\u202f\u2009]", r"\\,", value.replace("−", "-"))
        case str():
            return rf"\text{{{value.translate(_ESCAPES)}}}" if value else ""
        case tuple():
            return "".join(_tex(piece, store, place) for piece in value)
        case Styled(style, content):
            return f"{_STYLES[style]}{{{_tex(content, store, place)}}}"
    store.report(place, "A reference, link or line break stands inside a formula.", "Move it out of the formula.")
    return "?"
