"""`FIELD=VALUE` words, as typed on a command line, into a record's data."""

from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel

from adapters.files import typed
from adapters.files.journal import parse_json_object
from domain.problems import Refused
from domain.records.fields import FieldSpec, fields_of
from domain.records.parsing import quoted

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def parse_assignments(model: type[BaseModel], words: Iterable[str]) -> dict[str, Any]:
    """Lists take commas, `a.b=` reaches inside an object, JSON does for the rest, and an empty value means none.

    A value that fits no field stays text, for the record's own parsing to refuse.
    """
    data: dict[str, Any] = {}
    for word in words:
        path, equals, text = word.partition("=")
        if not equals:
            raise Refused.because(
                f"{quoted(word)} must be FIELD=VALUE", f"{quoted(word)} は 項目=値 の形にしてください"
            )
        name, _, inner = path.partition(".")
        spec = fields_of(model).get(name)
        if spec and spec.model and inner and isinstance(data.get(name, {}), dict):
            data[name] = data.get(name, {}) | parse_assignments(spec.model, [f"{inner}={text}"])
        elif path in data:
            raise Refused.because("is given twice", "同じ項目が2回あります", field=path)
        else:
            data[path] = _value(spec, text) if spec and not inner else text
    return data


def _value(spec: FieldSpec, text: str) -> Any:
    if not text:
        return False if spec.kind == "flag" else [] if spec.name in ("equipment", "discounts") else None
    if text[0] in "[{" and (spec.many or spec.model):
        return parse_json_object(f'{{"value":{text}}}')["value"]
    if spec.many:
        values = [value.strip() for value in text.split(",")]
        return values * 12 if spec.name == "monthly_usage" and len(values) == 1 else values
    if spec.kind in ("date", "month"):
        with typed.in_field(spec.name):
            return typed.parse_date(text).isoformat() if spec.kind == "date" else typed.parse_year_month(text)
    return _FLAGS.get(text.lower(), text) if spec.kind == "flag" else text
