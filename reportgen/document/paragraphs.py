"""The names of generated paragraphs, by which a comparison replaces or drops them.

A name has no part that counts paragraphs in the output. It is made of the label of the section, what each loop around
the paragraph stood at, the template's name, and the first words of the template's line that opens the paragraph.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter
from pathlib import PurePosixPath

from reportgen.checksums import digest
from reportgen.definition.locate import DEFINITION
from reportgen.document.labels import unique_slug
from reportgen.document.marks import Origin, Store
from reportgen.document.nodes import Block, Callout, Equation, Heading, Items, Paragraph
from reportgen.document.numbering import each_block
from reportgen.document.walk import find
from reportgen.errors import Place
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import CrossReference, Text

FOLDER = "text/paragraphs"
_FEWEST_WORDS, _MOST_WORDS = 4, 8
_NOT_WORDS = re.compile(r"\{%.*?(?:%\}|$)|\$.*?\$|&\w+;|<!--.*?(?:-->|$)")
_VALUE = re.compile(r"\{\{.*?(?:\}\}|$)")
# What tells one item of a loop from the others.
_IDENTITIES = tuple(map(attrgetter, ("slug", "id", "definition.id", "target.id", "to", "lab", "label", "name")))


@dataclass(frozen=True)
class Named:
    """A generated paragraph, with the text that now stands in its place."""

    name: str
    text: Text
    omitted: bool = False
    replaced: bool = False


class Paragraphs:
    """Names the paragraphs of one document, and makes the changes that are asked for.

    `templates` are the sources of those that generate paragraphs, by file. `own` gives what replaces a paragraph, if
    anything does; it is told the variables of the loops around it.
    """

    def __init__(
        self,
        store: Store,
        templates: Mapping[str, str],
        omit: Collection[str],
        own: Callable[[str, dict[str, object]], tuple[Block, ...] | None],
    ) -> None:
        self._store, self._templates, self._omit, self._own = store, templates, omit, own
        self._section = ""
        self._found: dict[str, tuple[Paragraph, tuple[Block, ...]]] = {}
        self._edited: tuple[Block, ...] = ()
        self._replacements: dict[int, tuple[Block, ...] | None] = {}
        # The labels that went with an omitted paragraph, each with that paragraph's name; and those that must stay.
        self._taken: dict[str, str] = {}
        self._needed: set[str] = set()
        self._last_omitted = ""

    def edited(self, blocks: tuple[Block, ...]) -> tuple[Block, ...]:
        """What an omitted paragraph leaves without sense goes with it, unless the rest refers to it."""
        while True:
            self._section, self._found, self._taken = "", {}, {}
            self._edited = self._run(blocks)
            referred = {item.label for item in find(self._edited, CrossReference)} if self._taken else set()
            if not (needed := sorted(referred & self._taken.keys() - self._needed)):
                return self._edited
            self._needed.update(needed)
            for label in needed:
                name = self._taken[label]
                message = f"'{name}' is omitted, but its equation or heading '{label}' stays: the text refers to it."
                mend = f"Omit what refers to it too, or write your own words in {FOLDER}/{name}.md instead."
                self._store.warn(Place(DEFINITION), message, mend)

    def listed(self, numbered: tuple[Block, ...]) -> tuple[Named, ...]:
        """`numbered` are the edited blocks once their references are filled in."""
        before, after = ([b for b in each_block(run) if isinstance(b, Paragraph)] for run in (self._edited, numbered))
        texts = {id(old): new.text for old, new in zip(before, after, strict=True)}
        return tuple(
            Named(
                name,
                tuple((texts[id(block)], " ") for block in each_block(now) if id(block) in texts),
                omitted=not now,
                replaced=bool(now) and now[0] is not generated,
            )
            for name, (generated, now) in self._found.items()
        )

    def _run(self, blocks: tuple[Block, ...], going: bool = False) -> tuple[Block, ...]:
        """With `going`, the blocks are part of a list whose lead-in is omitted."""
        kept: list[Block] = []
        gone: Block | None = None
        for block in blocks:
            follows = gone is not None and _continues(gone, block) and not self._needed & _labels(block)
            if follows:
                self._taken |= dict.fromkeys(_labels(block), self._last_omitted)
            now = () if follows and isinstance(block, Equation) else self._block(block, going or follows)
            if gone is not None and isinstance(block, Heading):
                self._drop_empty(kept, block.level)
            kept += now
            gone = None if now else block
        if gone is not None:
            self._drop_empty(kept, 1)
        return tuple(kept)

    def _drop_empty(self, kept: list[Block], level: int) -> None:
        """The last headings, which one of this `level` is about to follow."""
        while kept and isinstance(last := kept[-1], Heading) and last.level >= level:
            if _labels(last) & self._needed:
                return
            self._taken |= dict.fromkeys(_labels(kept.pop()), self._last_omitted)

    def _block(self, block: Block, going: bool) -> tuple[Block, ...]:
        match block:
            case Heading(level=1):
                self._section = _plain_name(block.label) or unique_slug(block.text, "section", ())
            case Items(items):
                kept = tuple(filter(None, (self._run(item, going) for item in items)))
                return (replace(block, items=kept),) if kept else ()
            case Callout(inner):
                return (Callout(inner),) if (inner := self._run(inner, going)) else ()
            case Paragraph() if (origin := self._store.origin_of(block)) and origin.place.file in self._templates:
                return self._paragraph(block, origin, going)
            case Equation() if going:
                return ()
        return (block,)

    def _paragraph(self, paragraph: Paragraph, origin: Origin, going: bool) -> tuple[Block, ...]:
        name = self._name(paragraph, origin)
        if id(paragraph) not in self._replacements:
            values = {key: value for turn in origin.turns for key, value in turn.items()}
            self._replacements[id(paragraph)] = self._own(name, values)
        own = self._replacements[id(paragraph)]
        if name in self._omit or own == ():
            self._last_omitted = name
        if own is not None and name in self._omit:
            message = "This paragraph is both replaced and, in the definition, omitted."
            self._store.report(Place(f"{FOLDER}/{name}.md"), message, "Remove the file, or the name from 'omit'.")
        now = () if name in self._omit else own if own is not None else () if going else (paragraph,)
        first, _ = self._found.setdefault(name, (paragraph, now))
        if first != paragraph and (own is not None or name in self._omit):
            mend = "Change them in a copy of the template."
            self._store.report(origin.place, f"The name '{name}' fits two different paragraphs.", mend)
        return now

    def _name(self, paragraph: Paragraph, origin: Origin) -> str:
        keys = [_identity(next(iter(turn.values()), None)) for turn in origin.turns]
        words = _openings(self._templates[origin.place.file])[(origin.place.line or 1) - 1]
        shown = [key for key in keys if key and not self._section.endswith(f"-{key}")]
        parts = dict.fromkeys([self._section, *shown, _plain_name(PurePosixPath(origin.place.file).stem)])
        if self._section.startswith(f"{[*parts][-1]}-"):
            parts.popitem()
        # Where nothing else tells it from its like, its own words do, so the name lasts only as long as they do.
        checksum = "" if all(keys) and not origin.continued else digest(paragraph)[:6]
        return ".".join(filter(None, [*parts, words, checksum]))


def _labels(block: Block) -> set[str]:
    if isinstance(block, Heading):
        return {block.label or unique_slug(block.text, "section", ())}
    return {part.label for part in each_block((block,)) if isinstance(part, Equation) and part.label}


def _continues(first: Block, second: Block) -> bool:
    """Whether they are one sentence: a lead-in and its equation or list, or an equation and "where …"."""
    if isinstance(first, Paragraph):
        return isinstance(second, Equation | Items) and not plain(first.text).rstrip().endswith(".")
    if not isinstance(first, Equation) or first.math.tex.rstrip().endswith("."):
        return False
    return isinstance(second, Equation) or (isinstance(second, Paragraph) and plain(second.text)[:1].islower())


def _identity(item: object) -> str:
    if isinstance(item, str):
        return _plain_name(item)
    if isinstance(item, list | tuple):
        keys = list(map(_identity, item))
        return _plain_name("-".join(keys)) if all(keys) else ""
    for part in _IDENTITIES:
        try:
            if isinstance(found := part(item), str) and found:
                return _plain_name(found)
        except AttributeError:
            continue
    return ""


def _plain_name(text: str) -> str:
    """Fit for a file's name, and not the same for two texts.

    >>> _plain_name("10pF"), _plain_name("NPL/1") != _plain_name("NPL 1")
    ('10pF', True)
    """
    if re.fullmatch(r"[A-Za-z0-9_-]{0,40}", text):
        return text
    return f"{unique_slug(plain(text), 'item', ())[:24].strip('-')}-{digest(text)[:4]}"


@lru_cache(maxsize=256)
def _openings(source: str) -> tuple[str, ...]:
    r"""For each line, as many of its first words as tell it from the template's other lines.

    >>> _openings("The mean of {{ n }} results is low.\nThe mean of all is {{ x }}.\n{{ m.note }}\n{{ m.note }}")
    ('the-mean-of-results', 'the-mean-of-all', 'm-note', 'm-note-2')
    """
    lines = list(map(_words, source.split("\n")))
    lengths = range(_FEWEST_WORDS, _MOST_WORDS + 1)
    counts = {length: Counter(words[:length] for words in lines) for length in lengths}
    names, seen = [], Counter[str]()
    for words in lines:
        length = next((n for n in lengths if counts[n][words[:n]] == 1), _FEWEST_WORDS)
        seen[name := "-".join(words[:length]) or "text"] += 1
        names.append(name if seen[name] == 1 else f"{name}-{seen[name]}")
    return tuple(names)


def _words(line: str) -> tuple[str, ...]:
    """The line's own words; or if it has hardly any, those of its expressions too."""
    line = _NOT_WORDS.sub(" ", line).lower()
    own = re.findall("[a-z]+", _VALUE.sub(" ", line))
    return tuple(own if len(own) > 1 else re.findall("[a-z]+", line))
