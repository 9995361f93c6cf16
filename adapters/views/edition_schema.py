"""A JSON Schema of an edition file, for an editor's completion. What ties one key to another is beyond it."""

import ast
import inspect
import json
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from adapters.views.price_table.words import TITLES
from domain.tariffs.edition import Edition

_COMMON = {
    "clause": "Where the terms say this. Explanations and refusals print it.",
    "tariff": "A tariff's id, in lower case.",
    "supplier": "The supplier's id, in lower case.",
    "date": "The edition's first day.",
    "corrects": "Whether it replaces the stored edition of the same date.",
    "source": "Where the figures come from.",
    "seasons": "Bill months by name. With those of a fallback they make twelve.",
    "tables": "Prices by table id, each for all year or by season.",
    "plans": "By id, each with a name and a table.",
    "up_to": "The block's largest usage, in m³. The last block has none.",
    "basic": "基本料金, in yen a month.",
    "unit": "基準単位料金, in yen/m³.",
    "flow_rate": "流量基本料金, in yen a month for each m³/h of max_flow.",
    "day_rate": "昼間基本料金, in yen a month for each m³ of day_volume.",
    "night_rate": "夜間基本料金, in yen a month for each m³ of night_volume.",
    "base_price": "基準平均原料価格, in yen/t.",
    "weights": "What each fuel's import price is multiplied by.",
    "per_100_yen": "Yen/m³, before tax, for each 100 yen/t from the base price.",
    "gap_step": "100 cuts the gap from the base price to 100 yen.",
    "window_by": "Whether the month of the period's last day, or the bill's month, picks the fuel prices.",
    "truncate_parts": "Whether each part of the bill is cut to the yen before they are added.",
}


class _ForToml(GenerateJsonSchema):
    """TOML has no null: a key is there or not."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        simple = isinstance(default := schema.get("default"), bool | int | str)
        return self.generate_inner(schema["schema"]) | ({"default": default} if simple else {})

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def decimal_schema(self, schema: core_schema.DecimalSchema) -> JsonSchemaValue:
        return {"type": ["string", "number"], "pattern": r"^[0-9][0-9_]*(\.[0-9]+)?$", "minimum": 0}

    def dict_schema(self, schema: core_schema.DictSchema) -> JsonSchemaValue:
        found = super().dict_schema(schema)
        return {"additionalProperties": False, **found} if "patternProperties" in found else found

    def dataclass_schema(self, schema: core_schema.DataclassSchema) -> JsonSchemaValue:
        return super().dataclass_schema(schema) | {"additionalProperties": False}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        found, model = super().model_schema(schema), schema["cls"]
        own = _attribute_docstrings(model)
        for name, key in found["properties"].items():
            title = f"{TITLES[name].en} ({TITLES[name].ja})." if model is Edition and name in TITLES else ""
            if description := " ".join(filter(None, [title, own.get(name) or _COMMON.get(name)])):
                key["description"] = description
        return found


def _attribute_docstrings(model: type) -> dict[str, str]:
    """Reads the fields' docstrings.

    It is done here, since pydantic's own option would parse the source on every start.
    """
    ours = [one for one in reversed(model.__mro__) if one.__module__.startswith("domain.tariffs")]
    classes = [ast.parse(inspect.getsource(one)).body[0] for one in ours]
    return {
        ast.unparse(field.target): str(after.value.value)
        for one in classes
        for field, after in pairwise(ast.iter_child_nodes(one))
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
    }


def edition_schema() -> str:
    schema = Edition.model_json_schema(schema_generator=_ForToml)
    return json.dumps({"$schema": "http://json-schema.org/draft-07/schema#", **schema}, ensure_ascii=False, indent=2)
