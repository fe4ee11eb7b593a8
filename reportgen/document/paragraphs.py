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
from reportgen.document.labels import unique_slug
from reportgen.document.marks import Origin, Store
from reportgen.document.nodes import Block, Callout, Heading, Items, Paragraph
from reportgen.document.numbering import each_block
from reportgen.errors import Place
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Text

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

    def edited(self, blocks: tuple[Block, ...]) -> tuple[Block, ...]:
        self._edited = self._run(blocks)
        return self._edited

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

    def _run(self, blocks: tuple[Block, ...]) -> tuple[Block, ...]:
        return tuple(new for block in blocks for new in self._block(block))

    def _block(self, block: Block) -> tuple[Block, ...]:
        match block:
            case Heading(level=1):
                self._section = _plain_name(block.label) or unique_slug(block.text, "section", ())
            case Items(items):
                kept = tuple(filter(None, map(self._run, items)))
                return (replace(block, items=kept),) if kept else ()
            case Callout(inner):
                return (Callout(inner),) if (inner := self._run(inner)) else ()
            case Paragraph() if (origin := self._store.origin_of(block)) and origin.place.file in self._templates:
                return self._paragraph(block, origin)
        return (block,)

    def _paragraph(self, paragraph: Paragraph, origin: Origin) -> tuple[Block, ...]:
        name = self._name(paragraph, origin)
        own = self._own(name, {key: value for turn in origin.turns for key, value in turn.items()})
        if own is not None and name in self._omit:
            message = "This paragraph is both replaced and, in the definition, omitted."
            self._store.report(Place(f"{FOLDER}/{name}.md"), message, "Remove the file, or the name from 'omit'.")
        now = () if name in self._omit else (paragraph,) if own is None else own
        first, _ = self._found.setdefault(name, (paragraph, now))
        if first != paragraph and (own is not None or not now):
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
