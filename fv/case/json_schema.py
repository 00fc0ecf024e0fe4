"""Writes the JSON Schema of a case file."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from fv.case.kinds import KINDS, schema_of


class _ForToml(GenerateJsonSchema):
    """Adapts the schema to TOML, which has no null, and to tables that a string may stand for."""

    def nullable_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> Any:
        default = schema.get("default")
        if default is None or isinstance(default, BaseModel | dict):
            # A table's keys show their own defaults, and pydantic before 2.14 cannot write one.
            return self.generate_inner(schema["schema"])
        return super().default_schema(schema)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> Any:
        table, kind = super().model_schema(schema), schema["cls"]
        for name, quantity in kind.further_keys().items():
            table["properties"][name] = quantity.__get_pydantic_json_schema__(None, None)
        table["additionalProperties"] = False
        if not kind.shorthand:
            return table
        bare = table["properties"][kind.shorthand] | {
            "examples": [*getattr(kind, "known", ()), *getattr(kind, "aliases", ())]
        }
        return {"anyOf": [bare, table]}


def json_schema() -> dict[str, Any]:
    """Return one schema for all kinds, in which the key `kind` picks the branch."""
    references, definitions = models_json_schema(
        [(schema_of(kind), "validation") for kind in KINDS], schema_generator=_ForToml
    )
    return {
        "$schema": _ForToml.schema_dialect,
        "title": "axifv case",
        "oneOf": list(references.values()),
        **definitions,
    }
