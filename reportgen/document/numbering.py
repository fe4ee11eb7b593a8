"""Numbers headings, tables, figures, equations and citations, and fills in what points to them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from string import ascii_uppercase

from reportgen.document.labels import unique_slug
from reportgen.document.marks import Store
from reportgen.document.nodes import Bibliography, Block, Callout, Equation, Heading, Items, Picture, Source
from reportgen.document.values import joined
from reportgen.document.walk import rewrite
from reportgen.errors import Place, nearest
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Citation, CrossReference, Text

# The `kind` of a cross-reference that is to print its number alone.
NUMBER_ONLY = "number"

_Target = Heading | Equation | Table | Figure | Picture


def numbered(blocks: tuple[Block, ...], sources: Mapping[str, Text], store: Store) -> tuple[Block, ...]:
    """The blocks with their numbers. Problems go to the store."""
    numbers = _Numbers(_written_labels(blocks, store))
    blocks = _map_blocks(blocks, numbers.assign)
    pointers = _Pointers(numbers.targets, sources, store)
    blocks = rewrite(blocks, pointers.fill)
    lists = [block for block in _each(blocks) if isinstance(block, Bibliography)]
    if pointers.cited and not lists:
        label = unique_slug("References", "", numbers.taken)
        blocks += (Heading(level=1, text="References", label=label, kind="unnumbered"), Bibliography())
    references = pointers.bibliography(lists)
    filled = references if references.sources else None
    return _map_blocks(blocks, lambda block: filled if isinstance(block, Bibliography) else block)


def _each(blocks: tuple[Block, ...]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Items):
            for item in block.items:
                yield from _each(item)
        elif isinstance(block, Callout):
            yield from _each(block.blocks)
        else:
            yield block


def _map_blocks(blocks: tuple[Block, ...], change: Callable[[Block], Block | None]) -> tuple[Block, ...]:
    """Unlike `rewrite`, this does not reach the tables within a table's explanations."""

    def changed(block: Block) -> Block | None:
        if isinstance(block, Items):
            return replace(block, items=tuple(_map_blocks(item, change) for item in block.items))
        return Callout(_map_blocks(block.blocks, change)) if isinstance(block, Callout) else change(block)

    return tuple(block for block in map(changed, blocks) if block is not None)


def _label(block: Block) -> str:
    if isinstance(block, Heading | Equation):
        return block.label
    return block.name if isinstance(block, Table | Figure | Picture) else ""


def _written_labels(blocks: tuple[Block, ...], store: Store) -> set[str]:
    """A table without a caption is neither numbered nor filed, so its name may recur."""
    first: dict[str, Block] = {}
    for block in _each(blocks):
        label = _label(block)
        if not label or (isinstance(block, Table) and not block.caption):
            continue
        if label in first:
            earlier, later = store.places_of(first[label]), store.places_of(block)[block is first[label] :]
            where = f" (first in {earlier[0]})" if earlier else ""
            message = f"The label '{label}' is used twice{where}."
            store.report(next(iter(later or earlier), None), message, "Rename one, or print it only once.")
        first.setdefault(label, block)
    return set(first)


class _Numbers:
    """Gives each block its number, and a label if it has none."""

    def __init__(self, taken: set[str]) -> None:
        self.taken = taken
        self.targets: dict[str, _Target] = {}
        self._counts: Counter[str] = Counter()
        self._section: tuple[int, ...] = ()

    def assign(self, block: Block) -> Block:
        match block:
            case Heading():
                number = self._heading_number(block)
                label = block.label or self._slug(block.text, "section")
                block = replace(block, label=label, number=number, kind=block.kind if number else "unnumbered")
            case Equation():
                number = self._count("equation")
                block = replace(block, label=block.label or self._slug(f"equation-{number}", ""), number=number)
            case Table() | Figure() | Picture():
                kind = "table" if isinstance(block, Table) else "figure"
                number = self._count(kind) if block.caption else ""
                block = replace(block, name=block.name or self._slug(block.caption, kind), number=number)
            case _:
                return block
        if block.number or _label(block) not in self.targets:
            self.targets[_label(block)] = block
        return block

    def _count(self, kind: str) -> str:
        self._counts[kind] += 1
        return str(self._counts[kind])

    def _slug(self, text: Text, fallback: str) -> str:
        self.taken.add(slug := unique_slug(text, fallback, self.taken))
        return slug

    def _heading_number(self, heading: Heading) -> str:
        """Only a heading directly below a numbered section has a number of its own."""
        above = self._section[: heading.level - 1]
        if heading.kind == "section" and len(above) == heading.level - 1:
            self._section = (*above, int(self._count(f"section {above}")))
            return ".".join(map(str, self._section))
        self._section = above
        if heading.kind == "appendix":
            return _letters(int(self._count("appendix")))
        return self._count("annex") if heading.kind == "annex" else ""


def _letters(number: int) -> str:
    """
    >>> _letters(1), _letters(26), _letters(27)
    ('A', 'Z', 'AA')
    """
    before, last = divmod(number - 1, 26)
    return (_letters(before) if before else "") + ascii_uppercase[last]


class _Pointers:
    """Fills in cross-references and citations, in reading order."""

    def __init__(self, targets: Mapping[str, _Target], sources: Mapping[str, Text], store: Store) -> None:
        self._targets, self._sources, self._store = targets, sources, store
        self.cited: dict[str, int] = {}

    def fill(self, node: object) -> object:
        if isinstance(node, CrossReference):
            return self._reference(node)
        if isinstance(node, Citation):
            pairs = sorted((self._cite(key, node), key) for key in node.keys)
            return Citation(tuple(key for _, key in pairs), tuple(number for number, _ in pairs))
        return node

    def bibliography(self, lists: list[Bibliography]) -> Bibliography:
        for written in lists:
            for source in written.sources:
                self._cite(source.key, source)
        entries: list[Source] = []
        while len(entries) < len(self.cited):  # An entry may cite another.
            keys = list(self.cited)[len(entries) :]
            entries += [Source(key, rewrite(self._sources.get(key, ""), self.fill)) for key in keys]
        return Bibliography(tuple(entries))

    def _place(self, node: object) -> Place | None:
        return next(iter(self._store.places_of(node)), None)

    def _cite(self, key: str, node: object) -> int:
        if key not in self._sources:
            mend = nearest(key, self._sources) or "Add it to the definition's references."
            self._store.report(self._place(node), f"There is no reference '{key}' to cite.", mend)
        return self.cited.setdefault(key, len(self.cited) + 1)

    def _reference(self, node: CrossReference) -> Text:
        target = self._targets.get(node.label)
        if target is None:
            message = f"Nothing in this document has the label '{node.label}'."
            self._store.report(self._place(node), message, nearest(node.label, self._targets))
            return node
        if target.number:
            kind = target.kind if isinstance(target, Heading) else type(target).__name__.replace("Picture", "Figure")
            return CrossReference(node.label, "" if node.kind == NUMBER_ONLY else kind.capitalize(), target.number)
        if isinstance(target, Heading) and node.kind != NUMBER_ONLY:
            return joined(["“", rewrite(target.text, _without_pointers), "”"])
        mend = "Use ref(), which gives its title." if isinstance(target, Heading) else "Give it a caption."
        self._store.report(self._place(node), f"'{node.label}' has no number to refer to.", mend)
        return node


def _without_pointers(node: object) -> object:
    return "" if isinstance(node, CrossReference | Citation) else node
