"""From plain data to a record, or to every reason why it is none."""

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from domain.months import MONTH_PATTERN
from domain.problems import Problem, Refused
from domain.records.base import ALIKE, BY_NAME, Frozen, Grounds, Record
from domain.records.catalog import JOURNAL_TYPES, RECORD_TYPES
from domain.records.fields import Kind, fields_of
from domain.records.payments import BY_INVOICE
from domain.text import Text

Model = TypeVar("Model", bound=BaseModel)

ON_RECORD = {"account": {"name": "-"}, "issuer": {"name": "-", "registration_number": "T9000000000000"}}
"""The required fields that an amendment may leave out, with what stands in for them until the ledger is asked."""

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}").fullmatch
_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?(E[+-][0-9])?").fullmatch
_AS_IT_SHOULD_BE = {("text", str), ("integer", int)}
_EXPECTED: dict[str, Text] = {
    "date": Text("must be a date, YYYY-MM-DD", "日付は YYYY-MM-DD で書いてください"),
    "month": Text("must be a month, YYYY-MM", "年月は YYYY-MM で書いてください"),
    "int": Text("must be a whole number", "整数で書いてください"),
    "decimal": Text("must be a number", "数値で書いてください"),
    "bool": Text("must be true or false", "true か false で書いてください"),
    "string": Text("must be text, in quotes", "引用符で囲んだ文字列で書いてください"),
    "tuple": Text("must be a list", "リストで書いてください"),
    "model": Text("must be an object with fields", "項目を持つオブジェクトで書いてください"),
}
_CONSTRAINTS: dict[str, Text] = {
    "greater_than": Text("must be more than {gt}", "{gt} より大きい値にしてください"),
    "greater_than_equal": Text("must be at least {ge}", "{ge} 以上にしてください"),
    "less_than": Text("must be less than {lt}", "{lt} 未満にしてください"),
    "less_than_equal": Text("must be at most {le}", "{le} 以下にしてください"),
    "too_short": Text("needs at least {min_length} values", "値が {min_length} 個必要です"),
    "too_long": Text("takes at most {max_length} values", "値は {max_length} 個までです"),
    "string_too_long": Text("is longer than {max_length} characters", "{max_length} 文字を超えています"),
    "literal_error": Text("must be {expected}", "{expected} のいずれかにしてください"),
    "union_tag_invalid": Text(
        "its rule must be one of {expected_tags}", "rule は {expected_tags} のどれかにしてください"
    ),
    "union_tag_not_found": Text("needs a rule", "rule が必要です"),
    "decimal_max_places": Text("takes at most {decimal_places} decimals", "小数は {decimal_places} 桁までです"),
    "string_pattern_mismatch": Text(
        "is blank, or has a character or form that is not allowed", "空であるか、使えない文字や形式です"
    ),
}


def parse_record(data: Mapping[str, Any]) -> Record:
    """Raises `Refused` with all that is wrong with it."""
    name, contract = data.get("type"), data.get("contract")
    try:
        if not isinstance(name, str) or name not in JOURNAL_TYPES:
            raise Refused(_unknown_type(name))
        by_invoice = contract is None and data.get("invoice") and "invoice" in JOURNAL_TYPES[name].model_fields
        return parse_model(JOURNAL_TYPES[name], {**data, "contract": BY_INVOICE} if by_invoice else data)
    except Refused as refusal:
        known_name = name if isinstance(name, str) and name in JOURNAL_TYPES else None
        named = quoted(contract)[1:-1] if isinstance(contract, str) else None
        raise Refused(*(replace(p, contract=named, record_type=known_name) for p in refusal.problems)) from None


def parse_amendment(data: Mapping[str, Any]) -> Record:
    """Parses a record that need not repeat what is on record. Its `model_fields_set` are those that it names."""
    stand_ins = {name: value for name, value in ON_RECORD.get(data.get("type", ""), {}).items() if name not in data}
    record = parse_record({**stand_ins, **data})
    record.model_fields_set.difference_update(stand_ins)
    return record


def parse_model(model: type[Model], data: Mapping[str, Any]) -> Model:
    problems = {problem.field: problem for problem in _misspelt_values(model, data)}
    if problems:
        data = {name: value for name, value in data.items() if name not in problems}
    try:
        parsed = model.model_validate(data)
    except ValidationError as error:
        for found in error.errors():
            problem = _explain(model, found)
            # A list with a bad member is reported as too short too.
            if not any(other and other.startswith(f"{problem.field}.") for other in problems):
                problems.setdefault(problem.field, problem)
    if problems:
        raise Refused(*problems.values())
    return parsed


class _Overruling(Frozen):
    override: Grounds | None


def grounds(override: str | None) -> str | None:
    """Checks the reason that a command is given as its `override`."""
    return parse_model(_Overruling, {"override": override}).override


def quoted(value: object) -> str:
    """Returns a user's value for a message: short, and with nothing that a terminal would obey."""
    text = repr(value) if isinstance(value, str) else ascii(value) if isinstance(value, list | dict) else str(value)
    return text if len(text) <= 70 else f"{text[:67]}…{text[-1]}"


def _misspelt_values(model: type[BaseModel], data: Mapping[str, Any], path: str = "") -> Iterator[Problem]:
    """Finds the values that pydantic would silently convert, such as `true` to 1 or a number to a date."""
    specs = fields_of(model)
    for name, value in data.items():
        spec = specs.get(name)
        if spec is None or value is None or (spec.kind, type(value)) in _AS_IT_SHOULD_BE:
            continue
        for member in value if spec.many and isinstance(value, list | tuple) else (value,):
            if spec.model and isinstance(member, Mapping):
                yield from _misspelt_values(spec.model, member, f"{path}{name}.")
            elif expected := _expected(spec.kind, member):
                yield Problem(_with_value(_EXPECTED[expected], member), path + name)


def _expected(kind: Kind, value: object) -> str | None:
    if kind == "date":
        return None if type(value) is dt.date or (isinstance(value, str) and _DATE(value)) else "date"
    if kind == "flag":
        return None if type(value) is bool else "bool"
    if kind in ("integer", "decimal") and type(value) is not int:
        plain = isinstance(value, Decimal | float) and abs(Decimal(value).adjusted()) < 30
        if not (plain or (isinstance(value, str) and _NUMBER(value))):
            return "int" if kind == "integer" else "decimal"
    return None


def _explain(model: type[BaseModel], error: ErrorDetails) -> Problem:
    path = (part for part in error["loc"] if part not in (ALIKE, BY_NAME))
    field = ".".join(quoted(part)[1:-1] if isinstance(part, str) else str(part + 1) for part in path) or None
    kind, context = error["type"], error.get("ctx", {})
    if kind == "missing":
        return Problem(Text("is required", "必須の項目です"), field)
    if kind == "extra_forbidden":
        hint = _hint(field or "", list(model.model_fields))
        return Problem(Text(f"is not a known field{hint.en}", f"この項目はありません{hint.ja}"), field)
    if kind == "value_error":
        return Problem(Text(context["error"].args[0], context["error"].args[-1]), field)
    if context.get("pattern") == MONTH_PATTERN:
        message = _EXPECTED["month"]
    elif template := _CONSTRAINTS.get(kind):
        message = Text(template.en.format(**context), template.ja.format(**context))
    else:
        message = _EXPECTED.get(kind.partition("_")[0], Text(error["msg"], f"値が正しくありません ({error['msg']})"))
    return Problem(_with_value(message, error["input"]), field)


def _with_value(message: Text, value: object) -> Text:
    return Text(f"{message.en} (got {quoted(value)})", f"{message.ja}（入力: {quoted(value)}）")


def _unknown_type(name: object) -> Problem:
    if name is None:
        return Problem(Text("is required", "必須の項目です"), "type")
    shown, hint = quoted(name), _hint(str(name)[:70], list(RECORD_TYPES))
    return Problem(Text(f"{shown} is no record type{hint.en}", f"{shown} という記録はありません{hint.ja}"), "type")


def _hint(word: str, known: list[str]) -> Text:
    close = get_close_matches(word, known, n=1)
    return Text(f"; did you mean {close[0]}?", f"。{close[0]} ではありませんか") if close else Text("", "")
