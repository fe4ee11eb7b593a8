"""A user's file as bytes or as text, whatever its encoding."""

from __future__ import annotations

import codecs
import json
import re
import shlex
import unicodedata
from pathlib import Path

from reportgen import limits
from reportgen.errors import InputError, Place, Problem

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"(?m)^[^#\n]{0,200}?\bencoding: *[\"']?([A-Za-z][\w-]{2,20})")
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk", "cp949", "cp950"]
_LETTER = "[À-ÖØ-öø-ÿŠšŽžŒœŸ]"
# What other code pages look like when they are read as cp1252.
_NOT_WESTERN = re.compile(
    rf"{_LETTER}{{3}}|[a-z][À-ÖØ-ÞŠŽŒŸ]|[A-Z][ŠŽŒŸ][a-z]|[a-z][‡‰][a-z]"
    r"|[ÐÞðþ¤¦¨¬¯¸ƒˆ˜]|[^\W\d][¹³£¥¾¼¿¡][^\W\d]|\b[£¥][a-zà-ÿ]|(?<![^\W\d])œ(?![iu])"
)
_NAMED = re.compile(r"(?:set |such as )?`input: \{(\w+): (.*?)\}` in the definition \(`--.*?` with `analyse FILE`\)")


def read_bytes(path: Path, name: str) -> bytes:
    """The content of a file that is within the size limit. `name` is the file as errors show it."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(Problem(Place(name), "This is not a file.", "Give the name of a file, not of a folder."))
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(Problem(Place(name), "The file does not exist.", "Check its name and folder.")) from None
    except (OSError, ValueError) as error:
        message = f"The file cannot be read ({getattr(error, 'strerror', None) or error})."
        raise InputError(Problem(Place(name), message, "Check its permissions, and close it elsewhere.")) from None
    if len(data) > limits.MAX_FILE_BYTES:
        message = f"The file is larger than the limit of {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB."
        raise InputError(Problem(Place(name), message, "Split it, or remove what is not data."))
    return data


def read_text(path: Path, name: str, encoding: str | None = None) -> str:
    """The text of a file, with `\\n` for every line ending. See `decode` for the encodings."""
    return read_text_with_warnings(path, name, encoding)[0]


def read_text_with_warnings(path: Path, name: str, encoding: str | None = None) -> tuple[str, tuple[Problem, ...]]:
    """As `read_text`, with a warning if letters depend on a code page that had to be assumed."""
    return decode(read_bytes(path, name), name, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, tuple[Problem, ...]]:
    """Decode Unicode as such, and anything else by `encoding`, by the file's own `encoding:` key, or as cp1252.

    Text that does not look Western European in cp1252 is refused, since a wrong code page changes names.

    >>> decode(b"5 \\xb5V\\r\\n", "a.csv")
    ('5 µV\\n', ())
    """
    warnings: tuple[Problem, ...] = ()
    if unicode := _unicode_encoding(data):
        text = _decode_as(data, name, unicode)
    elif encoding := encoding or _declared_encoding(data):
        text = _decode_as(data, name, encoding)
    else:
        text, warnings = _decode_western(data, name)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    text = re.sub(r"\r\r\n|\r\n?", "\n", text)
    if "\0" in text:
        raise InputError(Problem(Place(name), "This is not a text file.", "Save it as text, in UTF-8."))
    return unicodedata.normalize("NFC", text), warnings


def encoding_of(data: bytes, encoding: str | None = None) -> str:
    """The one that `decode` takes."""
    return _unicode_encoding(data) or encoding or _declared_encoding(data) or "cp1252"


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _declared_encoding(data: bytes) -> str | None:
    match = _DECLARED.search(data) if b"encoding:" in data else None
    return match[1].decode("ascii") if match else None


def _decode_as(data: bytes, name: str, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode("utf-8")
    except UnicodeDecodeError as error:
        place = Place(name, data.count(b"\n", 0, error.start) + 1)
        raise InputError(Problem(place, f"The text is not valid {encoding}.", "Save the file as UTF-8.")) from None
    except (LookupError, ValueError):
        mend = "Use a name such as cp1252 (Western), cp1250 (Central European) or cp1251 (Cyrillic)."
        raise InputError(Problem(Place(name), f"'{encoding}' is not a known text encoding.", mend)) from None
    return text


def _decode_western(data: bytes, name: str) -> tuple[str, tuple[Problem, ...]]:
    text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        return text, ()
    if odd := re.search("\ufffd", text) or _NOT_WESTERN.search(text):
        place = Place(name, data.count(b"\n", 0, odd.start()) + 1)
        message = "The file is not in UTF-8, and its code page cannot be told for certain."
        raise InputError(Problem(place, message, _encoding_mend(_likely_code_page(data))))
    if letter := re.search(rf"\w{{0,30}}{_LETTER}\w{{0,30}}", text) if re.search(_LETTER, text) else None:
        place = Place(name, text.count("\n", 0, letter.start()) + 1)
        message = f"The file is not in UTF-8. It was read as Western European text, which gives '{letter[0]}'."
        return text, (Problem(place, message, _encoding_mend("cp1252")),)
    return text, ()


def _likely_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:20_000]
    best = from_bytes(lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1251"


def _encoding_mend(code_page: str) -> str:
    return f"Save it as UTF-8, or name its code page, such as {setting('encoding', code_page)}."


def setting(key: str, value: str) -> str:
    """How an error names the setting that settles it."""
    return _named(key, value, value)


def renaming(title: str, name: str) -> str:
    return _named("columns", f"{{{_in_yaml(title)}: {_in_yaml(name)}}}", shlex.quote(f"{title}={name}"))


def ignoring(title: str) -> str:
    return _named("ignore", f"[{_in_yaml(title)}]", shlex.quote(title))


def _named(key: str, value: str, option: str) -> str:
    return f"`input: {{{key}: {value}}}` in the definition (`--{key} {option}` with `analyse FILE`)"


def settings_named(mend: str, instead: str) -> tuple[list[tuple[str, str]], str]:
    """The keys and values that a mend names through the functions above, and the mend with other words for them."""
    return _NAMED.findall(mend), _NAMED.sub(instead, mend)


def _in_yaml(text: str) -> str:
    return text if re.fullmatch(r"[^\W\d][\w /]*", text) else json.dumps(text, ensure_ascii=False)
