"""Numbers as people and spreadsheets write them, with the digits that they were written with."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from decimal import Context, Decimal
from typing import NamedTuple

from reportgen.intake.grid import Cell, CellError, Shown, as_text, quoted
from reportgen.intake.records import Number, Settings
from reportgen.intake.text import setting

EXACT = Context(prec=300)
INFINITE = Number(math.inf, "inf")

_LONGEST = 100
_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒﹣", "-") | {"’": "'"})
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]))*)"
    r"(?: ?\((?P<concise>[0-9]+(?:[.,][0-9]+)?)\))?"
    r"(?:(?:D| ?[eE] ?)(?P<e>[-+]? ?[0-9]{1,3})| ?[x×*·⋅] ?10 ?(?:\^|\*\*|(?=-)) ?(?P<power>[-+]? ?[0-9]{1,3}))?"
    r" ?(?P<unit>[^-+0-9.,^ ].*)?"
)
_PLAIN = re.compile(r"-?(?=.*[1-9])(?:0|[1-9][0-9]{0,30})(?:\.[0-9]{1,30})?")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_WHOLE = re.compile(r"[0-9]*|[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*")
_FRACTION = re.compile(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}")
_INFINITE = re.compile(r"\+?(?:inf\.?|infinity|infinite|infini|infty|infinito|unendlich|large|∞|oo)", re.IGNORECASE)
# A number, and then something raised that is not the exponent of "×10".
_RAISED = re.compile(r"(?P<base>[-+−]?[0-9][0-9.,' ]*?) ?(?P<mark>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+⁾?|[⁽ᵃ-ᶻ*†‡]\S{0,3}|\^\S{1,4})")
_PLUS_MINUS = re.compile(r"^(?:±|\+/?[-−]) ?")
_MARKS = {"point": ".", "comma": ","}


class Written(NamedTuple):
    """What a cell says: an amount, the standard uncertainty in `0.50(15)`, and any text after them.

    `shown` has the digits that a spreadsheet's format shows of the amount.
    """

    amount: Decimal
    concise: Decimal | None = None
    unit: str = ""
    shown: Decimal | None = None

    @property
    def digits(self) -> Decimal:
        return self.amount if self.shown is None else self.shown

    def number(self, scale: Decimal = Decimal(1), *, never_zero: bool = False) -> Number:
        """Computed as stored and printed as shown; but with `never_zero`, not printed as zero unless it is."""
        stored = number(self.amount, scale)
        if self.shown is None or (never_zero and not self.shown):
            return stored
        return replace(number(self.shown, scale), value=stored.value)


def number(amount: Decimal, scale: Decimal = Decimal(1)) -> Number:
    """The record of an amount times a power of ten.

    >>> number(Decimal("120"), Decimal("1E-3"))
    Number(value=0.12, text='0.120')
    """
    amount = amount if str(amount) == "0" else EXACT.multiply(amount, scale)  # A bare zero is exact in any unit.
    if not amount:
        amount = amount.copy_abs()
    elif not -100 <= amount.adjusted() <= 100:
        raise CellError(f"{amount:.3g} is too large or too small to compute with.", "Check its exponent.")
    text = f"{amount:f}"
    return Number(float(text), text, max(int(amount.as_tuple().exponent), 0))


def scaled(given: Number, scale: Decimal) -> Number:
    """The number in another unit, with no digit gained or lost."""
    return given if scale == 1 else Written(given.exact, shown=given.digits).number(scale)


def derived(value: float, *sources: Number) -> Number:
    """A computed uncertainty. Its text has the decimals of its sources, and one more if that is needed."""
    decimals = max(len(source.text.partition(".")[2]) for source in sources)
    decimals = max(decimals, -math.floor(math.log10(value)))
    if not math.isclose(round(value, decimals), value, rel_tol=1e-12):
        decimals += 1
    return Number(value, f"{value:.{decimals}f}")


class NumberReader:
    """Reads the numbers of one table. Its other cells, or else the setting, decide what `1,234` means."""

    def __init__(self, cells: Iterable[Cell], settings: Settings, separator: str | None = None) -> None:
        texts = {cell for cell in cells if isinstance(cell, str) and len(cell) <= _LONGEST}
        self._setting = _MARKS.get(settings.decimal or "")
        self._raised = settings.raised
        self._comma_separated = separator == ","
        self._marks: set[str] = set()
        self._grouped = False
        self._points_only = self._setting != "," and not any("," in text for text in texts)
        if not self._points_only:
            for digits in (match["digits"] for text in texts if (match := _match(text))):
                if mark := _evident_mark(digits):
                    self._marks.add(mark)
                    self._grouped |= _other(mark) in digits

    def verbatim(self, cell: Cell) -> Number | None:
        """The quick way for the usual cell: a number other than zero whose text needs no change."""
        if self._points_only and isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return Number(float(cell), cell)
        return None

    def read(self, cell: Cell) -> Written:
        """Read a finite number, or raise a `CellError`."""
        if isinstance(cell, Shown):
            return self._read(cell.full, cell)._replace(shown=self._read(cell.shown, cell).amount)
        if isinstance(cell, str) and len(cell) <= _LONGEST and (raised := _RAISED.fullmatch(cell)):
            return self._with_raised(self._read(raised["base"], cell), raised["mark"], cell)
        return self._read(as_text(cell), cell)

    def uncertainty(self, cell: Cell) -> Written:
        """As `read`, but it may begin with ±."""
        if isinstance(cell, Shown):
            full, shown = (_PLUS_MINUS.sub("", text) for text in (cell.full, cell.shown))
            return self.read(Shown.of(cell, full, shown, scaled=False))
        return self.read(_PLUS_MINUS.sub("", cell) if isinstance(cell, str) else cell)

    def _with_raised(self, base: Written, mark: str, cell: Cell) -> Written:
        power = unicodedata.normalize("NFKC", mark).translate(_SIGNS).lstrip("^")
        if self._raised == "footnote":
            return base
        if self._raised == "power" and re.fullmatch("[-+]?[0-9]{1,2}", power) and base.amount > 0:
            return Written(EXACT.power(base.amount, int(power)).normalize(Context(prec=15)))
        mend = f"If such marks are footnotes, set {setting('raised', 'footnote')}; if they are exponents, `power`."
        raise CellError(f"{quoted(cell)} ends in a raised mark, which may be a footnote's or an exponent.", mend)

    def _read(self, text: str, cell: Cell) -> Written:
        match = _match(text)
        if not match:
            raise not_a_number(cell)
        digits = match["digits"]
        mark = self._mark(digits) if isinstance(cell, str) else "."
        whole, _, fraction = digits.partition(mark)
        if not (_WHOLE.fullmatch(whole) and _FRACTION.fullmatch(fraction)):
            raise not_a_number(cell)
        whole, fraction = re.sub("[ '.,]", "", whole), fraction.replace(" ", "")
        exponent = int((match["e"] or match["power"] or "0").replace(" ", ""))
        concise = None
        if last := (match["concise"] or "").replace(",", "."):
            concise = Decimal(f"{last}E{exponent if '.' in last else exponent - len(fraction)}")
        return Written(Decimal(f"{match['sign']}{whole}.{fraction}E{exponent}"), concise, match["unit"] or "")

    def plain(self, cell: Cell) -> Number:
        """Read a number that has nothing after it."""
        written = self.read(cell)
        if written.unit or written.concise is not None:
            raise not_a_number(cell)
        return written.number(never_zero=True)

    def dof(self, cell: Cell) -> Number:
        """Read degrees of freedom. A lower bound of 100 or more, such as `> 1000`, counts as infinite."""
        text = as_text(cell)
        if _INFINITE.fullmatch(text):
            return INFINITE
        if bound := re.fullmatch(r"(?:>>|>=|[>≥≫]) ?(.+)", text):
            least = self.plain(re.sub(r"(?<=[0-9])[.,](?=000$)", "", bound[1]))
            if least.value < 100:
                raise CellError(f"{quoted(cell)} is too low a bound to count as infinite.", "Give the number.")
            return Number(math.inf, f"> {least.text}")
        try:
            dof = self.plain(cell)
        except CellError as error:
            mend = error.mend if _match(text) else "Write a number, or inf for infinitely many."
            raise CellError(error.message, mend) from None
        if dof.value <= 0:
            raise CellError(f"The degrees of freedom, {dof.text}, are not positive.", "Write inf for infinitely many.")
        return dof

    def _mark(self, digits: str) -> str:
        if not _EITHER.fullmatch(digits):
            return _evident_mark(digits) or "."
        mark = digits[-4]
        if self._marks == {mark}:
            return mark
        if len(self._marks) == 1 and self._grouped:
            return _other(mark)
        if mark == "." and not self._marks and (self._setting is None or self._comma_separated):
            return mark
        if self._setting:
            return self._setting
        message = f"'{digits}' may mean {digits.replace(',', '.')} or {digits.replace(mark, '')}."
        raise CellError(message, f"Say which is the decimal mark, comma or point: {setting('decimal', 'comma')}.")


def not_a_number(cell: Cell) -> CellError:
    if "±" in as_text(cell) or "+/-" in as_text(cell):
        mend = "Put the uncertainty in a column of its own: u if it is a standard one, U with k if it is expanded."
    else:
        mend = "Write a number such as -0.25 or 2.5e-7."
    return CellError(f"{quoted(cell)} is not a number.", mend)


def is_number(cell: Cell) -> bool:
    """Whether a cell looks like a bare number, whichever the decimal mark."""
    if isinstance(cell, str):
        return bool((match := _match(cell)) and not match["unit"])
    return isinstance(cell, float)


def starts_with_number(cell: Cell) -> bool:
    """Whether a cell looks like a number, with or without a unit after it."""
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_match(_PLUS_MINUS.sub("", cell))))


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(lambda match: "^" + match[0], text)).translate(_SIGNS)
    return _NUMBER.fullmatch(text.removeprefix("'"))


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _evident_mark(digits: str) -> str | None:
    """The decimal mark, if these digits can be read in only one way."""
    marks = [character for character in digits if character in ".,"]
    if not marks or _EITHER.fullmatch(digits):
        return None
    return _other(marks[-1]) if marks.count(marks[-1]) > 1 else marks[-1]
