"""The JSON Schema of `comparison.yaml`, which gives editors completion and help.

It is the model's own, widened by the shorthands that the model's validators accept. To renew the published copy:

    python -m reportgen.definition.schema docs/comparison.schema.json
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from reportgen.definition.model import Definition

SCHEMA_FILE = "comparison.schema.json"

Schema = dict[str, Any]
_TEXT = {"type": ["string", "number"]}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: Any) -> Schema:
        """The definition's reader keeps `nominal: 10` or `id: 007` as text, but an editor sees a number."""
        return super().str_schema(schema) | _TEXT

    def default_schema(self, schema: Any) -> Schema:
        """An optional key may be left empty."""
        whole = super().default_schema(schema)
        options = _options({name: part for name, part in whole.items() if name != "default"})
        default = {"default": whole["default"]} if whole.get("default") not in (None, "", [], {}) else {}
        return {"anyOf": [*(option for option in options if option != {"type": "null"}), {"type": "null"}], **default}

    def dict_schema(self, schema: Any) -> Schema:
        return {name: part for name, part in super().dict_schema(schema).items() if name != "propertyNames"}

    def function_before_schema(self, schema: Any) -> Schema:
        """What a validator widens is found by trying it: does it turn a shorthand into the full form?"""
        full, widen = super().function_before_schema(schema), schema["function"]["function"]
        options = [full]
        if full.get("type") == "array":
            if isinstance(widen("name"), list):
                options.append(_TEXT if isinstance(widen("name")[0], dict) else full["items"])
            if isinstance(widen({}), list):
                options.append(full["items"])
        elif "additionalProperties" in full and isinstance(widen(["name"]), dict):
            settings = {"anyOf": [full["additionalProperties"], {"type": "null"}]}
            options = [full | {"additionalProperties": settings}, {"type": "array", "items": _TEXT}]
        return {"anyOf": options} if options[1:] else full

    def model_schema(self, schema: Any) -> Schema:
        """A group of keys for which one name may stand, as a committee's acronym does."""
        full = super().model_schema(schema)
        try:
            schema["cls"].model_validate("name")
        except ValueError:
            return full
        return {"anyOf": [full, _TEXT]}


def _options(schema: Schema) -> list[Schema]:
    return list(schema["anyOf"]) if set(schema) == {"anyOf"} else [schema]


def schema_text() -> str:
    schema = Definition.model_json_schema(schema_generator=_Generator)
    heading = {"$schema": _Generator.schema_dialect, "title": "A comparison’s definition for reportgen"}
    return json.dumps(heading | schema | heading, indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(schema_text().encode())
