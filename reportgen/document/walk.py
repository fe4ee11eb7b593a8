"""Visiting and rewriting a tree of frozen records."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

from reportgen.exhibits.figure import Chart, Diagram
from reportgen.exhibits.text import Math

Node = TypeVar("Node")

# Nothing inside these is part of the document's text.
_LEAVES = (Chart, Diagram, Math)
_ONLY_STRINGS, _ONLY_TUPLES = frozenset({str}), frozenset({tuple})


def find(tree: object, kind: type[Node]) -> Iterator[Node]:
    """Every node of one type, in reading order."""
    stack, strings = [tree], isinstance("", kind)
    while stack:
        node = stack.pop()
        if isinstance(node, kind):
            yield node
        if isinstance(node, tuple):
            if (cells := _plain_cells(node)) is None:
                stack.extend(reversed(node))
            elif strings:
                yield from cells
        elif hasattr(node, "__dataclass_fields__") and not isinstance(node, _LEAVES):
            stack.extend(reversed(vars(node).values()))


def rewrite(tree: Node, change: Callable[[Any], Any]) -> Node:
    """The tree with `change` applied to every record, children first. Untouched branches are shared."""
    node: Any = tree
    if isinstance(node, tuple):
        if _plain_cells(node) is not None:
            return tree
        items = tuple([item if type(item) is str else rewrite(item, change) for item in node])
        node = node if all(map(operator.is_, items, node)) else items
    elif hasattr(node, "__dataclass_fields__"):
        if not isinstance(node, _LEAVES):
            parts = vars(node).items()
            changed = {
                name: new for name, old in parts if type(old) is not str and (new := rewrite(old, change)) is not old
            }
            node = replace(node, **changed) if changed else node
        node = change(node)
    result: Node = node
    return result


def _plain_cells(items: tuple[Any, ...]) -> Sequence[Any] | None:
    """The strings of a row, or of rows, that hold nothing else. Those are most of a report, and need no visit."""
    cells = list(chain.from_iterable(items)) if _ONLY_TUPLES.issuperset(map(type, items)) else items
    return cells if _ONLY_STRINGS.issuperset(map(type, cells)) else None
