"""Validation failures, reworded for someone who has never seen pydantic."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from reportgen.definition.source import KeyPath, Source
from reportgen.errors import Problem, nearest

_NUMBER = ("a number", "Write it with a decimal point and without its unit.")
_WHOLE = ("a whole number", "Write it in digits.")
_KEYS = ("a group of keys", "Write 'key: value' lines, indented below it.")
_EXPECTED = {
    "string_type": ("text", "Put it in quotes if it holds ': ' or starts with a bracket."),
    "tuple_type": ("a list", "Write [a, b], or one line starting with '- ' for each item."),
    "bool": ("true or false", "Write one of the two."),
    "date": ("a date", "Write it year first, as 2017-02-27."),
    "decimal": _NUMBER,
    "float": _NUMBER,
    "finite": _NUMBER,
    "int": _WHOLE,
    "dict": _KEYS,
    "model": _KEYS,
}
_FOUND: dict[type, str] = {list: "a list", dict: _KEYS[0]}
_BOUNDS = {"gt": "greater than", "ge": "at least", "lt": "less than", "le": "at most"}


def explain(error: ValidationError, model: type[BaseModel], source: Source) -> Iterator[Problem]:
    """One located problem for each mistake. A misspelt key is not reported again as missing."""
    details = error.errors()
    meant = {
        (*item["loc"][:-1], match[1])
        for item in details
        if item["type"] == "extra_forbidden" and (match := re.match(r"Did you mean '(.+)'", _unknown(item, model)[1]))
    }
    for item in details:
        path = item["loc"]
        emptied = item["type"] == "too_short" and item["input"]
        if not emptied and not (item["type"] == "missing" and path in meant):
            yield Problem(source.place(*path), *_wording(item, model))


def _wording(item: ErrorDetails, model: type[BaseModel]) -> tuple[str, str]:
    kind, given, context = item["type"], item["input"], item.get("ctx", {})
    name = next((part for part in reversed(item["loc"]) if isinstance(part, str) and part != "[key]"), "the file")
    if kind == "extra_forbidden":
        return _unknown(item, model)
    if kind == "missing":
        field = _model_at(model, item["loc"][:-1]).model_fields.get(name)
        return f"The key '{name}' is missing.", f"Add it. {field.description if field else ''}".strip()
    if kind == "value_error":
        return str(context["error"]), ""
    if kind == "literal_error":
        return f"'{given}' is not a possible '{name}'.", nearest(str(given), re.findall("'(.*?)'", context["expected"]))
    if kind in ("too_short", "string_too_short"):
        return f"'{name}' is empty.", "Fill it in."
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"'{name}' cannot be {given}.", f"It must be {words} {float(context[bound]):g}."
    expected, mend = _EXPECTED.get(kind) or _EXPECTED.get(kind.split("_")[0]) or ("something else", f"{item['msg']}.")
    found = f"'{given}'" if isinstance(given, str) else _FOUND.get(type(given), "nothing")
    return f"'{name}' must be {expected}, not {found}.", mend


def _unknown(item: ErrorDetails, model: type[BaseModel]) -> tuple[str, str]:
    name = str(item["loc"][-1])
    mend = nearest(name, _model_at(model, item["loc"][:-1]).model_fields)
    if item["input"] is None and not mend.startswith("Did"):
        mend = "If it is the rest of a value with a comma, put that value in quotes; numbers take a decimal point."
    return f"The key '{name}' is not known here.", mend


def _model_at(model: type[BaseModel], path: KeyPath) -> type[BaseModel]:
    parts = iter(path)
    for part in parts:
        if isinstance(part, str) and part in model.model_fields:
            annotation = model.model_fields[part].annotation
            model = model_in(annotation) or model
            if getattr(annotation, "__origin__", None) is dict:
                next(parts, None)
    return model


def model_in(annotation: Any) -> type[BaseModel] | None:
    """The group of keys that a key holds, alone or in a list or mapping."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)
