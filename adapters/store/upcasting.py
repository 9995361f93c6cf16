"""Reads a stored event as today's record, by its topic.

What input must satisfy may be tightened at any time, and what was stored must open all the same. So a reader takes
only the shape of a record from its model, and none of its checks. A stored record leaves out the fields that were at
their default, and `defaults.json` says what those were for each version of a topic: a later version lists only what
it changed. A field that a record gains later is added there, with the value that the earlier ones mean.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import CoreSchema, SchemaValidator, ValidationError, core_schema

from domain.events import Event
from domain.problems import Refused
from domain.records.catalog import STORED_TYPES

Defaults = Mapping[str, Mapping[str, object]]
"""By a model's name and a field's."""

# A dossier comes from outside, and a figure without any bound could keep the rules computing for ever.
_MOST_DIGITS, _EXPONENTS = 60, ("meter_digits", "decimals")
_SCALARS: dict[object, CoreSchema] = {
    str: core_schema.str_schema(),
    int: core_schema.int_schema(),
    bool: core_schema.bool_schema(),
    date: core_schema.date_schema(),
    Decimal: core_schema.decimal_schema(max_digits=_MOST_DIGITS),
}


def decode(topic: str, state: bytes) -> Event:
    try:
        return _reader(topic)(state)
    except (ValidationError, LookupError, TypeError):
        raise Refused.because(
            "a stored event cannot be read; `yakkan verify` names it",
            "読み取れない記録があります。`yakkan verify` で場所を確認してください",
        ) from None


def defaults_of(version: str) -> Defaults:
    """Returns those of a version such as `v1`. Raises `KeyError` for one that this release does not know."""
    found: dict[str, dict[str, object]] = {}
    for name, changed in json.loads(Path(__file__).with_name("defaults.json").read_bytes()).items():
        found |= {model: found.get(model, {}) | values for model, values in changed.items()}
        if name == version:
            return found
    raise KeyError(version)


@cache
def _reader(topic: str) -> Callable[[bytes], Event]:
    name, _, version = topic.rpartition(".")
    return SchemaValidator(_dataclass(Event, defaults_of(version), record=STORED_TYPES[name])).validate_json


def shape_of(annotation: Any, defaults: Defaults) -> CoreSchema:
    """Returns a schema that converts JSON to that type, and asks nothing else of it."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if origin in (Annotated, Literal):
        return shape_of(arguments[0] if origin is Annotated else type(arguments[0]), defaults)
    if not origin:
        return _dataclass(annotation, defaults) if is_dataclass(annotation) else _model(annotation, defaults)
    members = [shape_of(argument, defaults) for argument in arguments if argument not in (..., NoneType)]
    if origin is tuple:
        return core_schema.tuple_schema(members, variadic_item_index=0 if ... in arguments else None)
    if origin is dict:
        return core_schema.dict_schema(*members)
    either = members[0] if len(members) == 1 else core_schema.union_schema([*members], mode="left_to_right")
    return core_schema.nullable_schema(either) if NoneType in arguments else either


def _model(model: type[BaseModel], defaults: Defaults) -> CoreSchema:
    shapes, absent = {}, defaults.get(model.__name__, {})
    for name, info in model.model_fields.items():
        shape = shape_of(info.annotation, defaults)
        if name in _EXPONENTS:
            shape = core_schema.nullable_schema(core_schema.int_schema(ge=0, le=_MOST_DIGITS))
        elif name == "rule" and get_origin(info.annotation) is Literal:  # It tells the members of a union apart.
            shape = core_schema.literal_schema([*get_args(info.annotation)])
        if name in absent:
            value = absent[name] if absent[name] is None else SchemaValidator(shape).validate_python(absent[name])
            shape = core_schema.with_default_schema(shape, default=value)
        shapes[name] = core_schema.model_field(shape)

    def build(read: tuple[dict[str, Any], None, set[str]]) -> BaseModel:
        """Does what `model_construct` does, at a fifth of its cost."""
        built, assign = object.__new__(model), object.__setattr__
        assign(built, "__dict__", read[0])
        assign(built, "__pydantic_fields_set__", read[2])
        assign(built, "__pydantic_extra__", None)
        assign(built, "__pydantic_private__", None)
        return built

    return core_schema.no_info_after_validator_function(
        build, core_schema.model_fields_schema(shapes, extra_behavior="forbid")
    )


def _dataclass(cls: Any, defaults: Defaults, **narrowed: object) -> CoreSchema:
    members = []
    for field in fields(cls):
        shape = shape_of(narrowed.get(field.name, field.type), defaults)
        optional = shape if field.default is MISSING else core_schema.with_default_schema(shape, default=field.default)
        members.append(core_schema.dataclass_field(field.name, optional))
    arguments = core_schema.dataclass_args_schema(cls.__name__, members, extra_behavior="forbid")
    return core_schema.dataclass_schema(cls, arguments, [field.name for field in fields(cls)], slots=True, frozen=True)
