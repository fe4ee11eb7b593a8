"""A date, a time of day or a duration as one of Excel's formats shows it. Months and days have English names."""

from __future__ import annotations

import datetime
import re

Moment = datetime.date | datetime.time | datetime.timedelta

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|AM/PM|A/P|y+|m+|d+|h+|s+|[.,]0+|.', re.IGNORECASE)
_FIELD = re.compile(r"\[?([ymdhs])\1*\]?")
# These follow the reader's regional settings, so no order of day and month is the author's.
_REGIONAL = {"mm-dd-yy": "yyyy-mm-dd", "m/d/yy": "yyyy-mm-dd", "m/d/yy h:mm": "yyyy-mm-dd hh:mm"}
_MONTHS = re.findall(r"\w+", "January February March April May June July August September October November December")
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_EPOCH = datetime.datetime(1899, 12, 30)
_SECONDS = {"h": 3600, "m": 60, "s": 1}


def shown_moment(value: Moment, code: str) -> str:
    """
    >>> shown_moment(datetime.time(15, 4, 5, 260000), "h:mm:ss.0 AM/PM")
    '3:04:05.3 PM'
    """
    tokens = _TOKEN.findall(_REGIONAL.get(code, code).partition(";")[0])
    lowered = [token.lower() for token in tokens]
    fields = {n: found[1] for n, token in enumerate(lowered) if (found := _FIELD.fullmatch(token))}
    if not fields:
        return str(value)
    step = 10 ** (6 - max((len(token[1:7]) for token in tokens if re.fullmatch("[.,]0+", token)), default=0))
    span = _since_epoch(value)
    ticks = (abs(span) // datetime.timedelta.resolution + step // 2) // step * step
    at = _EPOCH + datetime.timedelta(microseconds=ticks if span.days >= 0 else -ticks)
    elapsed = any(lowered[n].startswith("[") for n in fields)
    clock = _EPOCH + datetime.timedelta(microseconds=ticks) if elapsed else at
    hour = (clock.hour - 1) % 12 + 1 if {"am/pm", "a/p"} & {*lowered} else clock.hour
    letters = ["", *fields.values(), ""]
    for order, (n, letter) in enumerate(fields.items()):
        size = len(tokens[n].strip("[]"))
        minutes = letter == "m" and size < 3 and (letters[order] == "h" or letters[order + 2] == "s")
        if tokens[n].startswith("["):
            tokens[n] = f"{ticks // 10**6 // _SECONDS[letter]:0{size}}"
        elif minutes or letter in "hs":
            tokens[n] = str({"h": hour, "m": clock.minute, "s": clock.second}[letter]).zfill(min(size, 2))
        else:
            tokens[n] = _of_date(at, letter, size)
    text = "".join(token if n in fields else _other(token, clock) for n, token in enumerate(tokens))
    return "−" * (elapsed and span.days < 0) + text.strip()


def _since_epoch(value: Moment) -> datetime.timedelta:
    if isinstance(value, datetime.timedelta):
        return value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_EPOCH, value)
    elif not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    return value.replace(tzinfo=None) - _EPOCH


def _of_date(at: datetime.date, letter: str, size: int) -> str:
    if letter == "y":
        return str(at.year)[-2 if size < 3 else 0 :]
    number, name = (at.month, _MONTHS[at.month - 1]) if letter == "m" else (at.day, _DAYS[at.weekday()])
    return str(number).zfill(size) if size < 3 else name[: {3: 3, 5: 1}.get(size)]


def _other(token: str, clock: datetime.datetime) -> str:
    if token.lower() in ("am/pm", "a/p"):
        return token.split("/")[clock.hour >= 12]
    if re.fullmatch("[.,]0+", token):
        return f".{clock.microsecond:06}"[: len(token)]
    return {"[": "", '"': token[1:-1], "\\": token[1:], "_": " ", "*": ""}.get(token[0], token)
