"""LaTeX notation to its parts, strictly: tylax and latex2mathml guess at a malformed formula, and LaTeX stops."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from reportgen.writers.formulas_tree import SIZES, Command, Fenced, Grid, Part, Row, Scripts, Sign, Space, Words
from reportgen.writers.formulas_tree import character as printed

_ONE_ARGUMENT = """bar hat tilde vec dot ddot check breve acute grave mathring overline underline widehat widetilde
    overrightarrow overbrace underbrace boxed mathop mathrel mathbin mathord"""
_TWO_ARGUMENTS = "frac dfrac tfrac binom overset underset stackrel"
_ARGUMENTS = dict.fromkeys(_ONE_ARGUMENT.split(), 1) | dict.fromkeys(_TWO_ARGUMENTS.split(), 2)
_FACES = ("rm", "it", "bf", "sf", "tt", "cal", "bb", "frak")
_TEXTS = (r"\text", r"\mbox", r"\textrm", r"\textit", r"\textbf", r"\textsf", r"\texttt")
_SPACES = {r"\,": 0.167, r"\:": 0.222, r"\;": 0.278, r"\!": -0.167, r"\quad": 1.0, r"\qquad": 2.0}
_SPACES |= {"\\ ": 0.333, "~": 0.333, "\u00a0": 0.333, "\u2009": 0.167, "\u202f": 0.167}
_IN_TEXT = {r"\,": "\u202f", r"\:": "\u2005", r"\;": "\u2005", r"\!": "", r"\quad": "\u2003", r"\qquad": "\u2003" * 2}
_IN_TEXT |= {"\\ ": " ", "~": " ", r"\dots": "…", r"\ldots": "…", "'": "’", "`": "‘"}
_IN_TEXT |= {"\\" + sign: sign for sign in "{}%#&_$"}
_LIGATURES = {"---": "—", "--": "–", "’’": "”", "‘‘": "“"}
_BRACKETS = frozenset("()[]{}|‖⟨⟩⌊⌋⌈⌉/↑↓")
_MATRICES = {"pmatrix": ("(", ")"), "bmatrix": ("[", "]"), "vmatrix": ("|", "|"), "cases": ("{", "")}
_ENDS = ("", "}", "&", "\\\\", r"\end", r"\middle", r"\right")
_MARKS = ("_", "^", "'", r"\limits", r"\nolimits")
_TOKEN = re.compile(r" ?(\\[A-Za-z]+|\\.|[^ ]|$)")


class MalformedError(Exception):
    """LaTeX would stop at the formula."""


@dataclass(frozen=True)
class _Font:
    face: str = ""
    bold: bool = False


def read(tex: str) -> Row:
    """The parts of a formula that holds only what is allowed."""
    reader = _Reader(re.sub(r"[ \t\n]+", " ", tex))
    row = reader.row(_Font())
    reader.expect("")
    return row


def _require(condition: object) -> None:
    if not condition:
        raise MalformedError


class _Reader:
    def __init__(self, tex: str) -> None:
        self.rest = tex

    def match(self, pattern: str | re.Pattern[str]) -> str:
        """Take what the pattern matches here, if anything."""
        found = re.match(pattern, self.rest)
        taken = found[0] if found else ""
        self.rest = self.rest[len(taken) :]
        return taken

    def take(self) -> str:
        return self.match(_TOKEN).lstrip(" ")

    def peek(self) -> str:
        found = _TOKEN.match(self.rest)
        return found[1] if found else ""

    def expect(self, token: str) -> None:
        _require(self.take() == token)

    def row(self, font: _Font, end: str = "") -> Row:
        parts: list[Part] = []
        while (token := self.peek()) not in (*_ENDS, end):
            if token in (r"\rm", r"\bf", r"\it"):
                font = replace(font, face=self.take()[1:])
            elif token in (r"\displaystyle", r"\textstyle", r"\scriptstyle"):
                parts.append(Command(self.take()[1:], (self.row(font, end),)))
            elif token in _MARKS:
                parts.append(self.scripts(Command("", ((),)), font))
            else:
                number = self.match(r" ?[0-9]+(?:\.[0-9]+)?").strip()
                parts.append(self.scripts(Sign(number, font.face, font.bold) if number else self.part(font), font))
        return tuple(parts)

    def scripts(self, base: Part, font: _Font) -> Part:
        found: dict[str, Row] = {}
        limits = True if isinstance(base, Command) and base.name in ("overbrace", "underbrace") else None
        while self.peek() in _MARKS:
            mark = self.take()
            _require(mark.replace("'", "^") not in found)
            if mark == "'":
                more = self.match("(?: ?')*").count("'")
                primes = (Sign("′″‴"[more]),) if more < 3 else (Sign("′"),) * (more + 1)
                found["^"] = primes + (self.argument(font) if self.match(r" ?\^") else ())
            elif mark in "_^":
                found[mark] = self.argument(font)
            else:
                limits = mark == r"\limits"
        return Scripts(base, found.get("_", ()), found.get("^", ()), limits) if any(found.values()) else base

    def argument(self, font: _Font) -> Row:
        part = self.part(font)
        return part.arguments[0] if isinstance(part, Command) and not part.name else (part,)

    def part(self, font: _Font) -> Part:
        token = self.take()
        _require(token not in (*_ENDS, *_MARKS, r"\rm", r"\bf", r"\it") and not token.endswith("style"))
        if token == "{":
            row = self.row(font)
            self.expect("}")
            return Command("", (row,))
        if token == ":" and self.match("="):
            return Sign("≔")
        if token in _SPACES or token.isspace():
            return Space(_SPACES.get(token, 0.333))
        if token in _TEXTS:
            return Command("", (self.words(token, _Font("rm")),))
        return (token[0] == "\\" and self.command(token[1:], font)) or Sign(token, font.face, font.bold)

    def command(self, name: str, font: _Font) -> Part | None:
        if name in _ARGUMENTS:
            return Command(name, tuple(self.argument(font) for _ in range(_ARGUMENTS[name])))
        if name.startswith("math") and name[4:] in _FACES:
            return Command("", (self.argument(replace(font, face=name[4:])),))
        if name.rstrip("lr") in SIZES:
            bracket = self.bracket()
            return Command(name, ((Sign(bracket),),)) if bracket else Space(0)
        match name:
            case "bm" | "boldsymbol":
                return Command("", (self.argument(replace(font, bold=True)),))
            case "operatorname":
                return Command("mathop" if self.match(r" ?\*") else name, (self.argument(_Font("rm")),))
            case "sqrt" if self.match(r" ?\["):
                degree = self.row(font, "]")
                self.expect("]")
                return Command("root", (degree, self.argument(font)))
            case "sqrt":
                return Command(name, (self.argument(font),))
            case "not":
                negated = self.argument(font)
                _require(len(negated) == 1 and isinstance(negated[0], Sign))
                return Command(name, (negated,))
            case "bmod" | "mod" | "pmod":
                return self.modulo(name, font)
            case "left":
                return self.fenced(font)
            case "substack":
                self.expect("{")
                return self.grid(name, "c", "}", font)
            case "begin":
                return self.environment(font)
        return None

    def modulo(self, name: str, font: _Font) -> Part:
        word = Words("mod", "rm", False)
        if name == "bmod":
            return Command("", ((Space(0.278), word, Space(0.278)),))
        row = (word, Space(0.333), *self.argument(font))
        return Command("", ((Space(0.667), *((Sign("("), *row, Sign(")")) if name == "pmod" else row)),))

    def words(self, command: str, font: _Font) -> Row:
        if command == r"\textbf":
            font = replace(font, bold=True)
        elif command[5:] in _FACES:
            font = replace(font, face=command[5:])
        if not self.match(r" ?\{"):
            token = self.take()
            _require(token.isalnum())
            return (Words(token, font.face, font.bold),)
        parts: list[Part] = []
        text = ""
        while True:
            text += self.match(" ")
            token = "{" if self.peek() == "{" else self.take()
            if token not in ("{", "}", *_TEXTS):
                _require(token in _IN_TEXT or (len(token) == 1 and token not in "_^&"))
                text += _IN_TEXT.get(token, token)
                if token[1:].isalpha():
                    self.match(" ")
                continue
            for typed, joined in _LIGATURES.items():
                text = text.replace(typed, joined)
            parts += [Words(text, font.face, font.bold)] if text else []
            if token == "}":
                return tuple(parts)
            parts += self.words(token, font)
            text = ""

    def bracket(self) -> str:
        token = self.take()
        bracket = {".": "", "<": "⟨", ">": "⟩"}.get(token, printed(token))
        _require(token == "." or (bracket in _BRACKETS and token not in "{}"))
        return bracket

    def fenced(self, font: _Font) -> Part:
        brackets, rows, token = [self.bracket()], [], r"\middle"
        while token == r"\middle":
            rows.append(self.row(font))
            token = self.take()
            brackets.append(self.bracket())
        _require(token == r"\right")
        return Fenced(tuple(brackets), tuple(rows))

    def environment(self, font: _Font) -> Part:
        braced = self.match(r" ?\{[a-z]+\}").strip()
        name = braced[1:-1]
        if name in ("aligned", "gathered", "array"):
            self.match(r" ?\[[tcb]\]")
        columns = {"aligned": "rl" * 10, "gathered": "c", "cases": "ll"}.get(name, "c" * 10)
        if name == "array":
            columns = re.sub("[ {}]", "", self.match(r" ?\{[lcr| ]+\}"))
        grid = self.grid(name, columns, r"\end", font)
        _require(self.match(r" ?\{[a-z]+\}").strip() == braced)
        return Fenced(_MATRICES[name], ((grid,),)) if name in _MATRICES else grid

    def grid(self, name: str, columns: str, end: str, font: _Font) -> Grid:
        rows = [[self.row(font)]]
        while (token := self.take()) != end:
            _require(token in ("&", "\\\\"))
            if token != "&":
                _require(self.match(r"\*?\[ ?-?[\d.]+ ?[a-z]{2} ?\]") or not self.match(r"\["))
                rows.append([])
            rows[-1].append(self.row(font))
        if len(rows) > 1 and rows[-1] == [()]:
            rows.pop()
        width, letters = max(map(len, rows)), columns.replace("|", "")
        _require(width <= len(letters))
        rules = {len(columns[:n].replace("|", "")) for n, sign in enumerate(columns) if sign == "|"}
        filled = tuple((*row, *[()] * (width - len(row))) for row in rows)
        return Grid(name, filled, letters[:width], tuple(sorted(rule for rule in rules if rule <= width)))
