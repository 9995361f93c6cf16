"""A plain description of a record's fields, for parsers, sheets and forms."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from domain.months import MONTH_PATTERN

Kind = Literal["text", "choice", "flag", "integer", "decimal", "date", "month", "object", "other"]

_SCALARS: dict[Any, Kind] = {str: "text", bool: "flag", int: "integer", Decimal: "decimal", dt.date: "date"}
_LAST = ("note", "reference", "override", "corrects", "carried_over")
_NEVER_ASKED = ("carried_over", "previous_index", "usage")
"""Fields that come with an export or a readers' sheet. No form or template has them."""


@dataclass(frozen=True, slots=True)
class FieldSpec:
    name: str
    kind: Kind
    required: bool
    many: bool = False
    """A list of `kind`."""
    choices: tuple[str, ...] = ()
    model: type[BaseModel] | None = None
    """What an `object` is."""


@cache
def fields_of(model: type[BaseModel]) -> dict[str, FieldSpec]:
    """Returns the fields other than `type`, in the order in which a person would fill them in."""
    specs = [
        _describe(name, info.annotation, info.metadata, info.is_required())
        for name, info in model.model_fields.items()
        if name != "type"
    ]
    return {spec.name: spec for spec in sorted(specs, key=lambda spec: spec.name in _LAST)}


def is_asked(spec: FieldSpec) -> bool:
    return spec.required or spec.name not in _NEVER_ASKED


def _describe(name: str, annotation: Any, metadata: list[Any], required: bool, many: bool = False) -> FieldSpec:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _describe(name, arguments[0], [*metadata, *arguments[1:]], required, many)
    if origin in (Union, UnionType) and len(arguments) == 2 and arguments[1] is NoneType:
        return _describe(name, arguments[0], metadata, required, many)
    if origin is tuple:
        return _describe(name, arguments[0], [], required, many=True)
    if origin is Literal:
        return FieldSpec(name, "choice", required, many, choices=arguments)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return FieldSpec(name, "object", required, many, model=annotation)
    if any(getattr(constraint, "pattern", None) == MONTH_PATTERN for constraint in metadata):
        return FieldSpec(name, "month", required, many)
    return FieldSpec(name, _SCALARS.get(annotation, "other"), required, many)
