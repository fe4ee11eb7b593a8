"""Visiting and rewriting a tree of frozen records."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from reportgen.exhibits.figure import Chart, Diagram
from reportgen.exhibits.text import Math

Node = TypeVar("Node")

# Nothing inside these is part of the document's text.
_LEAVES = (Chart, Diagram, Math)
_ONLY_STRINGS = frozenset({str})


def find(tree: object, kind: type[Node]) -> Iterator[Node]:
    """Every node of one type, in reading order."""
    stack, strings = [tree], isinstance("", kind)
    while stack:
        node = stack.pop()
        if isinstance(node, kind):
            yield node
        if isinstance(node, tuple):
            if not _is_plain(node):
                stack.extend(reversed(node))
            elif strings:
                yield from node
        elif hasattr(node, "__dataclass_fields__") and not isinstance(node, _LEAVES):
            stack.extend(reversed(vars(node).values()))


def rewrite(tree: Node, change: Callable[[Any], Any]) -> Node:
    """The tree with `change` applied to every record, children first. Untouched branches are shared."""
    node: Any = tree
    if isinstance(node, str):
        return tree
    if isinstance(node, tuple):
        if _is_plain(node):
            return tree
        items = tuple(rewrite(item, change) for item in node)
        node = node if all(map(operator.is_, items, node)) else items
    elif hasattr(node, "__dataclass_fields__"):
        if not isinstance(node, _LEAVES):
            changed = {name: new for name, old in vars(node).items() if (new := rewrite(old, change)) is not old}
            node = replace(node, **changed) if changed else node
        node = change(node)
    result: Node = node
    return result


def _is_plain(items: tuple[object, ...]) -> bool:
    """Most of a report is rows of plain cells, which need no visit one by one."""
    return _ONLY_STRINGS.issuperset(map(type, items))
