"""Changing a definition's values in its text, so that comments, order and layout stay as they are.

A YAML library that writes the whole file back would change its indentation, quotes and line breaks.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from ruamel.yaml import YAML, events

from reportgen.definition.locate import DEFINITION
from reportgen.definition.parsing import parse
from reportgen.errors import InputError, Place, Problem

_PLAIN = re.compile(r"(?:\w|-\d)[\w .+/()*°’%-]*(?<! )")
_MOST_EDITS = 2000

Edit = tuple[int, int, str]
"""What takes the place of the text from one index to another."""


@dataclass
class _Node:
    """A value's place in the text. Each of its `entries` is a key (or ""), where the entry starts, and its value."""

    start: int
    end: int
    flow: bool = False
    anchor: str = ""
    alias: str = ""
    entries: list[tuple[str, int, _Node]] = field(default_factory=list)

    def every(self) -> Iterator[_Node]:
        yield self
        for _, _, node in self.entries:
            yield from node.every()


def values_of(text: str) -> Any:
    """Lists, dicts and strings, none of them shared, and without the keys that are left empty."""
    return _bare(parse(text, DEFINITION)[0])


def rewritten(text: str, wanted: Any) -> str:
    """The text with the fewest changes that give it these values.

    One difference is mended at a time. If an anchor passes a change on to others, that is the next difference.

    >>> print(rewritten("a: {b: 1}  # why\\n", {"a": {"b": "2", "c": "x, y"}, "d": ["e"]}), end="")
    a: {b: 2, c: "x, y"}  # why
    d: [e]
    """
    wanted = _bare(wanted)
    for _ in range(_MOST_EDITS):
        try:
            present = values_of(text)
        except InputError:
            break
        if present == wanted:
            return text
        stream = YAML(typ="safe", pure=True).parse(text)
        root = _node(next(event for event in stream if isinstance(event, events.NodeEvent)), stream, text)
        start, end, new = _sparing_anchors(_edit(text, root, present, wanted), root, text)
        if text[start:end] == new:
            break
        text = text[:start] + new + text[end:]
    message = "The file is laid out in a way that this change cannot keep, so nothing was changed."
    raise InputError(Problem(Place(DEFINITION), message, "Make the change in its text."))


def _bare(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _bare(item) for key, item in value.items() if item is not None}
    return [*map(_bare, value)] if isinstance(value, list | tuple) else value


def _node(event: Any, stream: Iterator[Any], text: str) -> _Node:
    node = _Node(event.start_mark.index, event.end_mark.index)
    if isinstance(event, events.AliasEvent):
        node.alias = event.anchor
        return node
    node.anchor = event.anchor or ""
    if isinstance(event, events.ScalarEvent):
        node.end = node.start + len(text[node.start : node.end].rstrip())
        return node
    node.flow = bool(event.flow_style)
    while not isinstance(first := next(stream), events.CollectionEndEvent):
        start = first.start_mark.index
        if isinstance(event, events.MappingStartEvent):
            value = _node(next(stream), stream, text)
            if value.start == value.end:  # An empty value has no place of its own.
                value.start = value.end = first.end_mark.index + text.startswith(":", first.end_mark.index)
            node.entries.append((first.value, start, value))
        else:
            dashes = () if node.flow else re.finditer(r"(?m)^ *-(?=\s)", text[:start] + " ")
            node.entries.append(
                ("", max((dash.end() - 1 for dash in dashes), default=start), _node(first, stream, text))
            )
    node.end = first.end_mark.index if node.flow else node.entries[-1][2].end
    return node


def _edit(text: str, node: _Node, present: Any, wanted: Any) -> Edit:
    """What mends the first difference."""
    if node.entries and wanted and type(present) is type(wanted):
        return (_in_mapping if isinstance(wanted, dict) else _in_list)(text, node, present, wanted)
    start = node.start
    if node.entries and not node.flow:  # A block's value moves up behind its key, unless a comment stands there.
        above = text[:start].rstrip()
        start = len(above) if above.endswith(":") and "#" not in above.rpartition("\n")[2] else start
    return start, node.end, " " * (text[start - 1] == ":") + _flow(wanted)


def _in_mapping(text: str, node: _Node, present: dict[str, Any], wanted: dict[str, Any]) -> Edit:
    key = next(key for key in (*wanted, *present) if present.get(key) != wanted.get(key))
    keys = [name for name, _, _ in node.entries]
    if key not in keys:  # If it is only merged in from an anchor, an own key overrides it.
        return _inserted(text, node, len(keys), key, wanted.get(key))
    if key not in wanted:
        return _removed(text, node, keys.index(key))
    return _edit(text, node.entries[keys.index(key)][2], present.get(key), wanted[key])


def _in_list(text: str, node: _Node, present: list[Any], wanted: list[Any]) -> Edit:
    old, new = ([json.dumps(item, sort_keys=True) for item in items] for items in (present, wanted))
    if len(old) == len(new):
        index = next(n for n in range(len(old)) if old[n] != new[n])
        return _edit(text, node.entries[index][2], present[index], wanted[index])
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    _, first, last, low, high = next(b for b in blocks if (b[2] - b[1] - b[4] + b[3]) * (len(old) - len(new)) > 0)
    if len(old) < len(new):
        return _inserted(text, node, last, None, wanted[low + last - first])
    unlike = min(range(first, last), key=lambda n: max((_likeness(old[n], item) for item in new[low:high]), default=0))
    # An item with an anchor stays, with its comments, and becomes the next one.
    return _removed(text, node, unlike + bool(node.entries[unlike][2].anchor and node.entries[unlike + 1 :]))


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()


def _inserted(text: str, node: _Node, index: int, key: str | None, value: Any) -> Edit:
    """A new entry, before the one that has this index."""
    first = node.entries[0][1]
    if node.flow:
        entry = _flow(value) if key is None else f"{_flow(key)}: {_flow(value)}"
        end = node.entries[index - 1][2].end
        return (end, end, f", {entry}") if index else (first, first, f"{entry}, ")
    indent = " " * (first - _line_start(text, first))
    entry = f"- {_flow(value)}" if key is None else _block(key, value, indent)
    end = _line_end(text, node.entries[index - 1][2].end)
    return (end, end, f"\n{indent}{entry}") if index else (first, first, f"{entry}\n{indent}")


def _removed(text: str, node: _Node, index: int) -> Edit:
    """Lines that have a comment become one, so that it stays with what it speaks of."""
    _, start, value = node.entries[index]
    line, end = _line_start(text, start), _line_end(text, value.end)
    if node.flow or text[line:start].strip():
        if index + 1 < len(node.entries):
            return start, node.entries[index + 1][1], ""
        return node.entries[index - 1][2].end if index else start, value.end, ""
    rest = text[start:end]
    for scalar in (own for own in value.every() if not own.entries):  # A "#" within a value starts no comment.
        rest = rest[: scalar.start - start] + " " * (scalar.end - scalar.start) + rest[scalar.end - start :]
    if "#" not in rest:
        return line, end + 1, ""
    return line, end, re.sub(rf"(?m)^( {{{start - line}}})(?! *#)", r"\1# ", text[line:end])


def _sparing_anchors(edit: Edit, root: _Node, text: str) -> Edit:
    """Before an anchor goes, each alias of it is written out."""
    start, end, _ = edit
    doomed = {node.anchor: node for node in root.every() if node.anchor and start <= node.start < end}
    for node in root.every():
        if node.alias in doomed and node.start >= end:
            probe = f"{text[: node.start]}{{probe: *{node.alias}}}{text[node.end :]}"
            return node.start, node.end, _flow(_probed(values_of(probe)))
    return edit


def _probed(value: Any) -> Any:
    if isinstance(value, dict) and "probe" in value:
        return value["probe"]
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return next((found for found in map(_probed, items) if found is not None), None)


def _line_start(text: str, index: int) -> int:
    return text.rfind("\n", 0, index) + 1


def _line_end(text: str, index: int) -> int:
    return (text + "\n").index("\n", index)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    plain = isinstance(value, str) and _PLAIN.fullmatch(value) and value != "null"
    return value if plain else json.dumps(value, ensure_ascii=False)


def _block(key: str, value: Any, indent: str) -> str:
    """Groups within groups get a line each."""
    inner = f"\n{indent}  "
    if isinstance(value, dict) and any(isinstance(item, dict) or " " in item for item in value.values()):
        return f"{_flow(key)}:" + "".join(inner + _block(name, item, indent + "  ") for name, item in value.items())
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return f"{_flow(key)}:" + "".join(f"{inner}- {_flow(item)}" for item in value)
    return f"{_flow(key)}: {_flow(value)}"
