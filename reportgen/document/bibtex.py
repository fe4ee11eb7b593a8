"""References from BibTeX files, worded as the bundled ones are."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import quote, unquote

import latexcodec  # noqa: F401  (it registers the codec "ulatex")
from pybtex.database import parse_string
from pybtex.exceptions import PybtexError

from reportgen.document.library import source_file
from reportgen.document.marks import Mistake
from reportgen.document.values import joined
from reportgen.errors import InputError, Place, Problem
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Link, Math, Styled, Text
from reportgen.intake.text import read_text_with_warnings

_STYLES: dict[str, Literal["italic", "bold", "code", "sub", "sup"]] = {
    **dict.fromkeys(("emph", "textit", "textsl", "em", "it", "itshape"), "italic"),
    **dict.fromkeys(("textbf", "bf", "bfseries"), "bold"),
    "texttt": "code",
    "textsubscript": "sub",
    "textsuperscript": "sup",
}
_SWITCHES = ("em", "it", "itshape", "bf", "bfseries")
_SIGNS = {
    **dict.fromkeys(("textrm", "textsc", "textnormal", "textup", "text", "mbox", "relax", "rm", "sc", "-", "/"), ""),
    **{sign: sign for sign in "&%$#_{} "},
    **{",": "\u202f", "textdegree": "°", "textmu": "µ", "textohm": "Ω", "textendash": "–", "textemdash": "—"},
    **{"textquoteright": "’", "textquotesingle": "’", "textpm": "±", "texttimes": "×"},
}
_ACCENTS = dict(
    zip(
        "`'^~=u.\"rHvdckb",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328\u0331",
        strict=True,
    )
)
_LIGATURES = {"---": "—", "--": "–", "``": "“", "''": "”", "~": "\u00a0", "`": "‘", "'": "’"}
_TOKEN = re.compile(
    r"\$(?:[^$\\]|\\.)+\$|\\(?:url|ensuremath)\{[^{}]*\}|\\[A-Za-z]+ *|\\.|---?|``|''|.", flags=re.DOTALL
)
_STATES = {"inpreparation": "in preparation", "inpress": "in press", "prepublished": "published in advance"}
_THESES = {"phdthesis": "PhD thesis", "mastersthesis": "Master’s thesis"}


@dataclass(frozen=True)
class _Entry:
    place: Place
    kind: str
    fields: Mapping[str, str]
    persons: Mapping[str, Any]


class BibTeX(Mapping[str, Text]):
    """The entries by key. One is worded only when it is cited, so a fault in any other does no harm."""

    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}
        self.warnings: list[Problem] = []

    def add(self, folder: Path, name: str, place: Place, encoding: str | None = None) -> None:
        """Read a file in `folder`. `place` is what names it."""
        try:
            if not (path := source_file(folder.resolve(), name)):
                raise Mistake(f"There is no file '{name}' in the comparison's folder.", "Copy the BibTeX file there.")
        except Mistake as mistake:
            raise InputError(mistake.at(place)) from None
        text, warnings = read_text_with_warnings(path, name, encoding)
        self.warnings += warnings
        text = re.sub(r"(?m)^[ \t]*%.*", "", text)
        try:
            entries = parse_string(text, "bibtex").entries
        except (PybtexError, RecursionError) as error:
            said = re.sub(r" in line \d+", "", str(error)).rstrip(".")
            where = Place(name, getattr(error, "lineno", None))
            raise InputError(Problem(where, f"BibTeX: {said}.", "Mend the entry, or remove it.")) from None
        if not entries:
            self.warnings.append(Problem(Place(name), "The file has no BibTeX entries.", "Export it as BibTeX."))
        lines = {found[1]: n for n, line in enumerate(text.split("\n"), 1) if (found := _OPENING.match(line))}
        for key, entry in entries.items():
            where = Place(name, lines.get(key))
            if key in self._entries:
                raise InputError(Problem(where, f"The key '{key}' is also in {self.place(key)}.", "Rename one."))
            parent = entries.get(entry.fields.get("crossref", ""))
            fields = {"booktitle": parent.fields.get("title", ""), **_lowered(parent.fields)} if parent else {}
            self._entries[key] = _Entry(where, entry.type, fields | _lowered(entry.fields), _lowered(entry.persons))

    def place(self, key: str) -> Place:
        return self._entries[key].place

    def __getitem__(self, key: str) -> Text:
        entry = self._entries[key]
        try:
            return _worded(entry)
        except Mistake as mistake:
            raise InputError(Problem(entry.place, f"The entry '{key}' {mistake.message}", mistake.mend)) from None

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


_OPENING = re.compile(r"\s*@\w+\s*[{(]\s*([^\s,]+)")


def _lowered(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name.lower(): value for name, value in fields.items()}


def _worded(entry: _Entry) -> Text:
    def field(*names: str) -> Text:
        return from_tex(next(filter(None, map(entry.fields.get, names)), ""), entry.place)

    def titled(kind: str, *others: str) -> Text:
        title = field(f"{kind}title", *others)
        title = _between(" " if plain(title).endswith(("?", "!", ":")) else ": ", [title, field(f"{kind}subtitle")])
        return _between(", ", [title, field(f"{kind}titleaddon")])

    authors, editors = (_names(entry.persons.get(role, ()), entry.place) for role in ("author", "editor"))
    editors = editors and f"{editors} ({'eds' if len(entry.persons['editor']) > 1 else 'ed.'})"
    if not field("title", "journal", "journaltitle", "booktitle"):
        raise Mistake("has no title.", "Add one.")
    year = field("year") or entry.fields.get("date", "")[:4]
    pages = re.sub(r"(?<=\d) *[-–] *(?=[A-Z]?\d)", "–", plain(field("pages", "eid")))
    volume, number, edition = field("volume"), field("number", "issue"), field("edition")
    parts: list[Text] = [authors or editors, titled("")]
    if journal := titled("journal", "journal"):
        # Where pages are missing, only the issue tells where to look.
        issue = ("no. ", number) if number and not (pages and volume) else ""
        parts.append(_between(" ", [journal, volume, issue, year and ("(", year, ")"), pages]))
    else:
        parts += [
            (book := titled("book")) and ("in ", book),
            authors and editors,
            field("series"),
            volume and ("vol. ", volume),
            edition and (edition, " edition"),
            (version := field("version")) and ("version ", version),
            (chapter := field("chapter")) and ("ch. ", chapter),
            _between(" ", [field("type") or _THESES.get(entry.kind, "Report" * (entry.kind == "techreport")), number]),
            field("howpublished"),
            field("publisher", "institution", "school", "organization"),
            field("address", "location"),
            year,
            pages and (("pp. " if "–" in pages else "p. ") + pages if book or "–" in pages else pages),
        ]
    if eprint := field("eprint") if not (journal and (volume or pages)) else "":
        parts.append(_between(":", [field("archiveprefix", "eprinttype"), eprint]))
    state = _STATES.get(entry.fields.get("pubstate", "")) or field("pubstate")
    seen = (day := field("urldate")) and ("accessed ", day)
    text = _between(", ", [*parts, state, field("note"), field("addendum"), seen])
    return joined([text, "" if plain(text).endswith((".", "?", "!")) else ".", _link(entry.fields)])


def _between(separator: str, parts: list[Text]) -> Text:
    return joined([piece for part in parts if part for piece in (separator, part)][1:])


def _link(fields: Mapping[str, str]) -> Text:
    doi, url = (re.sub(r"\\url|[\\{}\s]", "", fields.get(name, "")) for name in ("doi", "url"))
    if doi := re.sub(r"(?i)^(?:https?://(?:dx\.)?doi\.org/|doi:)", "", unquote(doi)):
        return " ", Link(f"https://doi.org/{quote(doi)}", f"doi:{doi}")
    return url and (" ", _address(url))


def _address(url: str) -> Text:
    return Link(url, url) if url.startswith(("https://", "http://")) else url


def _names(persons: Any, place: Place) -> str:
    def words(parts: list[str]) -> str:
        return plain(from_tex(" ".join(parts), place))

    names = []
    for person in persons:
        given = words(person.first_names + person.middle_names)
        # Capitals that stand together, as in "Cox, MG", are initials already.
        given = re.sub(r"\b[A-Z]{2,3}\b", lambda found: " ".join(found[0]), given)
        initials = re.sub(r"\.(?=\w)", ". ", re.sub(r"(\w)[\w’]*\.?", r"\1.", given))
        last = words(person.prelast_names + person.last_names + person.lineage_names)
        names.append(f"{initials} {last}".strip())
    if names[-1:] == ["others"]:
        return ", ".join(names[:-1]) + " et al."
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def from_tex(source: str, place: Place) -> Text:
    r"""
    >>> from_tex(r"M{\"u}ller, \v{S}{\'\i}ra \& S\o rensen: 10~{pF}, 5 % at $\mu$", Place("a.bib"))
    ('Müller, Šíra & Sørensen: 10\xa0pF, 5 % at ', Math(tex='\\mu'))
    """
    return _group(iter(_TOKEN.findall(source)), place)


def _group(tokens: Iterator[str], place: Place) -> Text:
    pieces: list[Text] = []
    for token in tokens:
        if token == "}":
            break
        if token[0] == "\\" and (name := token[1:].strip()) in _SWITCHES:
            pieces.append(Styled(_STYLES[name], _group(tokens, place)))
            return joined(pieces)
        pieces.append(_piece(token, tokens, place))
    return joined(pieces)


def _piece(token: str, tokens: Iterator[str], place: Place) -> Text:
    if token == "{":
        return _group(tokens, place)
    if len(token) > 2 and token[0] == "$":
        return Math(token[1:-1], place)
    if not token.startswith("\\"):
        return _LIGATURES.get(token, token)
    name, brace, argument = token[1:].partition("{")
    if brace and argument:
        return _address(argument[:-1]) if name == "url" else Math(argument[:-1], place)
    name = token[1:].strip() or " "
    if name in _SIGNS:
        return _SIGNS[name]
    if name in _STYLES or name in _ACCENTS:
        content = _piece(next((token for token in tokens if token != " "), ""), tokens, place)
        if name in _STYLES:
            return Styled(_STYLES[name], content)
        letters = plain(content).replace("ı", "i") or " "
        return unicodedata.normalize("NFC", letters[0] + _ACCENTS[name] + letters[1:])
    letter: str = codecs.decode(token.strip(), "ulatex")  # type: ignore[call-overload]
    if "\\" in letter:
        raise Mistake(f"uses the command \\{name}, which is not known.", "Type the words or the sign itself.")
    return letter
