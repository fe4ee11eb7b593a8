"""Numbers headings, tables, figures, equations, footnotes and citations, and fills in what points to them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from string import ascii_uppercase

from reportgen.checksums import checksum
from reportgen.document.labels import unique_slug
from reportgen.document.marks import Store
from reportgen.document.nodes import Bibliography, Block, Callout, Equation, Heading, Items, Picture, Source
from reportgen.document.values import joined
from reportgen.document.walk import rewrite
from reportgen.errors import Place, nearest
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Citation, CrossReference, Footnote, Styled, Text

# The `kind` of a cross-reference that is to print its number alone.
NUMBER_ONLY = "number"
_LONGEST_MEND = 600

_Target = Heading | Equation | Table | Figure | Picture


@dataclass(frozen=True)
class Numbering:
    """`prefix` opens every number ("S" in a supplement). `elsewhere` has the kind and number of labels outside."""

    prefix: str = ""
    elsewhere: Mapping[str, tuple[str, str]] = field(default_factory=dict)


def numbers_of(blocks: tuple[Block, ...]) -> dict[str, tuple[str, str]]:
    """The kind and number of each label in a numbered document, for another to point to."""
    targets = (block for block in each_block(blocks) if isinstance(block, _Target))
    return {_label(target): (_kind(target), target.number) for target in targets if target.number}


def _kind(target: _Target) -> str:
    kind = target.kind if isinstance(target, Heading) else type(target).__name__.replace("Picture", "Figure")
    return kind.capitalize()


def _successor(label: str) -> str:
    """Users' text may name a label that the report has under another name, or had in version 0.2."""
    if label.startswith("abstract-"):
        return "overview"
    return "abstract" if label == "at-a-glance" else label.replace("degrees-of-equivalence", "deviations")


def numbered(
    blocks: tuple[Block, ...], sources: Mapping[str, Text], store: Store, numbering: Numbering
) -> tuple[Block, ...]:
    """The blocks with their numbers. Problems go to the store."""
    numbers = _Numbers(_written_labels(blocks, store), numbering.prefix)
    blocks = _map_blocks(blocks, numbers.assign)
    pointers = _Pointers(numbers.targets, sources, store, numbering.elsewhere)
    blocks = rewrite(blocks, pointers.fill)
    lists = [block for block in each_block(blocks) if isinstance(block, Bibliography)]
    if pointers.cited and not lists:
        label = unique_slug("References", "", numbers.taken)
        blocks += (Heading(level=1, text="References", label=label, kind="unnumbered"), Bibliography())
    references = pointers.bibliography(lists)
    filled = references if references.sources else None
    return _map_blocks(blocks, lambda block: filled if isinstance(block, Bibliography) else block)


def each_block(blocks: tuple[Block, ...]) -> Iterator[Block]:
    """In reading order, with those in lists and callouts in place of these."""
    for block in blocks:
        if isinstance(block, Items):
            for item in block.items:
                yield from each_block(item)
        elif isinstance(block, Callout):
            yield from each_block(block.blocks)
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
    for block in each_block(blocks):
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

    def __init__(self, taken: set[str], prefix: str) -> None:
        self.taken, self._prefix = taken, prefix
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
                # All the documents share one folder of pictures, where a count would name two alike.
                kind = f"picture-{checksum(block.data)[:8]}" if isinstance(block, Picture) else kind
                block = replace(block, name=block.name or self._slug(block.caption, kind), number=number)
            case _:
                return block
        if block.number and self._prefix:
            block = replace(block, number=self._prefix + block.number)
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

    def __init__(
        self,
        targets: Mapping[str, _Target],
        sources: Mapping[str, Text],
        store: Store,
        elsewhere: Mapping[str, tuple[str, str]],
    ) -> None:
        self._targets, self._sources, self._store, self._elsewhere = targets, sources, store, elsewhere
        self.cited: dict[str, int] = {}
        self._notes: dict[int, int] = {}

    def fill(self, node: object) -> object:
        if isinstance(node, CrossReference):
            return self._reference(node)
        if isinstance(node, Citation):
            pairs = sorted((self._cite(key, node), key) for key in node.keys)
            return Citation(tuple(key for _, key in pairs), tuple(number for number, _ in pairs))
        return self._footnote(node) if isinstance(node, Footnote) else node

    def _footnote(self, note: Footnote) -> Text:
        """A note that is marked again is printed once."""
        if note.number in self._notes:
            return Styled("sup", str(self._notes[note.number]))
        number = self._notes[note.number or len(self._notes) + 1] = len(self._notes) + 1
        return replace(note, number=number)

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
            mend = nearest(key, self._sources)
            if not mend or len(mend) > _LONGEST_MEND:
                mend = "Add it to the definition's references, or to a file that its 'bibliography' names."
            self._store.report(self._place(node), f"There is no reference '{key}' to cite.", mend)
        return self.cited.setdefault(key, len(self.cited) + 1)

    def _reference(self, node: CrossReference) -> Text:
        if node.label not in self._targets and node.label in self._elsewhere:
            kind, number = self._elsewhere[node.label]
            return number if node.kind == NUMBER_ONLY else f"{kind}\u00a0{number}"
        target = self._targets.get(node.label) or self._targets.get(_successor(node.label))
        if target is None:
            message = f"Nothing in this document has the label '{node.label}'."
            self._store.report(self._place(node), message, nearest(node.label, self._targets))
            return node
        if target.number:
            return CrossReference(_label(target), "" if node.kind == NUMBER_ONLY else _kind(target), target.number)
        if isinstance(target, Heading) and node.kind != NUMBER_ONLY:
            return joined(["“", rewrite(target.text, _without_pointers), "”"])
        mend = "Use ref(), which gives its title." if isinstance(target, Heading) else "Give it a caption."
        self._store.report(self._place(node), f"'{node.label}' has no number to refer to.", mend)
        return node


def _without_pointers(node: object) -> object:
    return "" if isinstance(node, CrossReference | Citation | Footnote) else node
