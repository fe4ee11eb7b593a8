"""Visiting and rewriting a tree of frozen records."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar

from reportgen.exhibits.figure import Chart, Diagram
from reportgen.exhibits.text import Math

Node = TypeVar("Node")

# Nothing inside these is part of the document's text.
_LEAVES = (Chart, Diagram, Math)


def find(tree: object, kind: type[Node]) -> Iterator[Node]:
    """Every node of one type, in reading order."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, kind):
            yield node
        if isinstance(node, tuple):
            stack.extend(reversed(node))
        elif not isinstance(node, str) and is_dataclass(node) and not isinstance(node, _LEAVES):
            stack.extend(reversed(vars(node).values()))


def rewrite(tree: Node, change: Callable[[Any], Any]) -> Node:
    """The tree with `change` applied to every record, children first. Untouched branches are shared."""
    node: Any = tree
    if isinstance(node, str):
        return tree
    if isinstance(node, tuple):
        items = tuple(rewrite(item, change) for item in node)
        node = node if all(new is old for new, old in zip(items, node, strict=True)) else items
    elif hasattr(node, "__dataclass_fields__"):
        if not isinstance(node, _LEAVES):
            changed = {name: new for name, old in vars(node).items() if (new := rewrite(old, change)) is not old}
            node = replace(node, **changed) if changed else node
        node = change(node)
    result: Node = node
    return result
