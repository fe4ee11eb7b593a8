"""Compiles a template so that it prints marked lines and placeholders, and counts its loops.

The code depends only on the file's name and content, so it is kept for the life of the process.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import pairwise
from types import CodeType, FrameType

from jinja2 import Environment, TemplateSyntaxError, nodes
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream

from reportgen.document.arithmetic import RELATIONS
from reportgen.document.marks import NOTHING, Prose, line_mark
from reportgen.errors import InputError, Place, Problem

MAX_CHARACTERS = 1_000_000
_MAX_KEPT = 512
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]")
# Tags that Jinja drops before an extension sees the tokens.
_UNSEEN_TAG = re.compile(r"(?s)(?:<!--.*?(?:-->|\Z)|\{% *endraw *%\})(?P<last>\n)?")
_LONG_NUMBER = re.compile(r"[0-9][0-9._]{12}")
_compiled: dict[tuple[str, str], CodeType] = {}


def compiled(environment: Environment, source: str, file: str) -> CodeType:
    """The code of a template. Every `environment` passed must have the same syntax and filters."""
    if (file, source) not in _compiled:
        if len(_compiled) >= _MAX_KEPT:
            _compiled.clear()
        _compiled[file, source] = _compile(environment, source, file)
    return _compiled[file, source]


def as_plain_prose(source: str, file: str) -> Prose:
    """Markdown that is not a template: braces and percent signs in it are only text."""
    _check(source, file)
    return Prose("\n".join(_marked(line, file, number) for number, line in enumerate(source.split("\n"), 1)))


def _check(source: str, file: str) -> None:
    if len(source) > MAX_CHARACTERS:
        raise InputError(Problem(Place(file), f"The file has more than {MAX_CHARACTERS} characters.", "Split it."))
    if found := _FORBIDDEN.search(source):
        place = Place(file, source.count("\n", 0, found.start()) + 1)
        raise InputError(Problem(place, f"The line holds the control character U+{ord(found[0]):04X}.", "Delete it."))


def _compile(environment: Environment, source: str, file: str) -> CodeType:
    _check(source, file)
    try:
        tree = environment.parse(source if source.endswith("\n") else source + "\n", file, file)
        _redirect(tree, file)
        return environment.compile(tree.set_environment(environment), file, file)  # type: ignore[call-overload,no-any-return]
    except TemplateSyntaxError as error:
        message = (error.message or "").rstrip(".")
        mend = "To print {{, {% or <!-- as they are, put them between {% raw %} and {% endraw %}."
        mend = mend if message.startswith(("unexpected", "expected", "tag name", "Expected")) else ""
        raise InputError(Problem(Place(file, error.lineno), f"Template syntax: {message}.", mend)) from None
    except (RecursionError, SyntaxError, ValueError, MemoryError):
        message = "Python cannot compile the template: it is nested too deeply, or a call repeats an argument."
        raise InputError(Problem(Place(file, 1), message, "Simplify it.")) from None


def running_place(frames: Iterable[tuple[FrameType, int]]) -> Place | None:
    """The template line that the first template among Python's frames is running."""
    for frame, line in frames:
        if template := frame.f_globals.get("__jinja_template__"):
            return Place(template.filename, template.get_corresponding_lineno(line))
    return None


class LineMarks(Extension):
    """Marks each line of prose with its place, and keeps the line break after a tag that ends a line of prose.

    `trim_blocks` alone would join that line's last word to the next line's first.
    """

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        def kept(tag: re.Match[str]) -> str:
            before = source[source.rfind("\n", 0, tag.start()) + 1 : tag.start()] if tag["last"] else ""
            return tag[0].removesuffix("\n") + NOTHING + "\n" if before.strip() else tag[0]

        return _UNSEEN_TAG.sub(kept, source)

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        file, in_prose = stream.name or "", False
        for token in stream:
            if token.type == "data":
                lines = token.value.split("\n")
                in_prose = bool(lines[-1].strip()) or (in_prose and len(lines) == 1)
                marked = (_marked(line, file, number) for number, line in enumerate(lines, token.lineno))
                token = token._replace(value="\n".join(marked))
            elif token.type == "variable_begin":
                in_prose = True
            yield token
            if token.type in ("block_end", "variable_end") and "\n" in token.value:
                if in_prose and token.value == "%}\n":
                    yield Token(token.lineno, "data", NOTHING + "\n")
                in_prose = False


class LongNumbers(Extension):
    """Keeps every digit of a number in an expression, which Jinja would read as a float."""

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        tokens = self.environment.lex(source, name, filename) if _LONG_NUMBER.search(source) else ()
        self._typed = iter([text for _, kind, text in tokens if kind == "float"])
        return source

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        for token in stream:
            if token.type == "float" and _LONG_NUMBER.match(typed := next(self._typed, "")):
                parts = {"lparen": "(", "string": typed.replace("_", ""), "pipe": "|", "name": "float", "rparen": ")"}
                yield from (Token(token.lineno, kind, text) for kind, text in parts.items())
            else:
                yield token


def _marked(line: str, file: str, number: int) -> str:
    words = line.lstrip()
    return line[: len(line) - len(words)] + line_mark(file, number) + words if words.strip(NOTHING) else line


def _redirect(tree: nodes.Node, file: str) -> None:
    """Send whatever prints, joins, compares or loops through the filters of `sandbox.Sandbox`."""
    for name, value in tree.iter_fields():
        if isinstance(value, list):
            value[:] = [_redirected(item, file) if isinstance(item, nodes.Node) else item for item in value]
        elif isinstance(value, nodes.Node):
            setattr(tree, name, _redirected(value, file))


def _redirected(node: nodes.Node, file: str) -> nodes.Node:
    _redirect(node, file)
    match node:
        case nodes.Output():
            node.nodes = [
                _filter(part, "_prose")
                if isinstance(part, nodes.TemplateData)
                else _filter(part, "_print", file, part.lineno)
                for part in node.nodes
            ]
        case nodes.FilterBlock():
            node.filter = _filter(node.filter, "_print", file, node.lineno)
        case nodes.CallBlock():
            node.call.node = _filter(node.call.node, "_printing", file, node.lineno)
        case nodes.For():
            node.iter = _filter(node.iter, "_counted")
            return _with_turns(node)
        case nodes.Include():
            node.template = _filter(node.template, "_counted")
        case nodes.Concat():
            return _filter(nodes.List(node.nodes, lineno=node.lineno), "join")
        case nodes.Compare() if all(operand.op in RELATIONS for operand in node.ops):
            sides = pairwise([node.expr, *(operand.expr for operand in node.ops)])
            tests: list[nodes.Expr] = [
                nodes.Filter(left, "_compare", [nodes.Const(operand.op), right], [], None, None, lineno=node.lineno)
                for (left, right), operand in zip(sides, node.ops, strict=True)
            ]
            return reduce(lambda first, second: nodes.And(first, second, lineno=node.lineno), tests)
        case nodes.EvalContextModifier():
            raise TemplateSyntaxError("autoescape is not available, since values always print as they are", node.lineno)
        case nodes.Filter() if node.name.startswith("_"):
            raise TemplateSyntaxError(f"No filter named {node.name!r}", node.lineno)
    return node


def _with_turns(loop: nodes.For) -> nodes.Node:
    """The loop, telling the sandbox when it starts, what it stands at in each turn, and when it has ended."""

    def tell(name: str, value: nodes.Expr) -> nodes.Node:
        return nodes.ExprStmt(_filter(value.set_lineno(loop.lineno), name), lineno=loop.lineno)

    targets = [loop.target] if isinstance(loop.target, nodes.Name) else loop.target.find_all(nodes.Name)
    variables = nodes.Dict([nodes.Pair(nodes.Const(name.name), nodes.Name(name.name, "load")) for name in targets])
    loop.body.insert(0, tell("_turn", variables))
    body = [tell("_enter", nodes.Const(None)), loop, tell("_leave", nodes.Const(None))]
    return nodes.If(nodes.Const(True), body, [], [], lineno=loop.lineno)


def _filter(node: nodes.Node, name: str, *arguments: object) -> nodes.Filter:
    return nodes.Filter(node, name, [nodes.Const(value) for value in arguments], [], None, None, lineno=node.lineno)
