"""The kinds of value that a definition is made of. A validator's message is shown to the user as it is."""

from __future__ import annotations

import datetime
import re
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    model_validator,
)

from reportgen.definition.locate import ID_PATTERN

# Windows keeps these names for devices, whatever follows them after a full stop.
RESERVED = re.compile(r"(?:con|prn|aux|nul|(?:com|lpt)\d)(?:\..*)?", re.IGNORECASE)

Item = TypeVar("Item")


class Part(BaseModel):
    """A group of keys. A key left empty counts as not given."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_strip_whitespace=True,
        use_attribute_docstrings=False,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _without_empty_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None or key not in cls.model_fields}


def key(description: str, default: Any = ..., **limits: Any) -> Any:
    """A key with the description that editors and the manual show."""
    return Field(default, description=description, **limits)


def folder_name(text: str) -> str:
    if RESERVED.fullmatch(text):
        raise ValueError(f"'{text}' cannot name a folder on Windows. Choose another id.")
    return text


def _identifier(text: str) -> str:
    if not re.fullmatch(ID_PATTERN, text):
        raise ValueError(f"'{text}' cannot be an id. Use letters and digits, with '-', '_' or '.' between them.")
    return text


def _date(value: Any) -> Any:
    if isinstance(value, str):
        try:
            if re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d", value.strip()):
                return datetime.date.fromisoformat(value.strip())
        except ValueError:
            pass
        raise ValueError(f"'{value}' is not a date. Write it year first, as 2017-02-27.")
    return value


def _inside(text: str) -> str:
    path = PurePosixPath(text.replace("\\", "/"))
    if not path.parts or path.is_absolute() or ".." in path.parts or ":" in text:
        raise ValueError(f"'{text}' is not inside the comparison's folder. Copy the file there and name it from there.")
    return str(path)


def _number(value: Any) -> Any:
    return value.replace("−", "-") if isinstance(value, str) else value


def _in_range(value: Decimal) -> Decimal:
    if abs(value.adjusted()) > 60:
        raise ValueError(f"{value} is out of range. Choose a unit that brings it nearer to 1.")
    return value


def _reason(text: Any) -> Any:
    if text is None or (isinstance(text, str) and not text.strip()):
        raise ValueError("An exclusion needs a reason. Write 'LAB: the reason', in quotes if it holds a comma.")
    return text


def flag_or_word(value: Any) -> Any:
    """For a key that is true, false or a word."""
    flags = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
    return flags.get(value.strip().casefold(), value) if isinstance(value, str) else value


def one_message(message: str) -> WrapValidator:
    """For a key of several kinds, each of which would otherwise say why the value is not its own."""

    def validate(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(message) from None

    return WrapValidator(validate)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Id = Annotated[str, AfterValidator(_identifier)]
FolderId = Annotated[Id, AfterValidator(folder_name)]
Name = Annotated[str, Field(min_length=1), WithJsonSchema({"type": ["string", "number"]})]
Date = Annotated[datetime.date, BeforeValidator(_date)]
File = Annotated[str, AfterValidator(_inside)]
Reason = Annotated[str, BeforeValidator(_reason)]
Many = Annotated[tuple[Item, ...], BeforeValidator(_listed)]

# Decimals keep the digits that were typed: documents print them, and `verify` derives its bounds from them.
Number = Annotated[Decimal, BeforeValidator(_number), AfterValidator(_in_range), WithJsonSchema({"type": "number"})]
Uncertainty = Annotated[
    Decimal, Field(ge=0), AfterValidator(_in_range), WithJsonSchema({"type": "number", "minimum": 0})
]
