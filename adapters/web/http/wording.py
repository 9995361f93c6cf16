"""Figures, values and records in a clerk's words. Everything here returns plain text, which the template escapes."""

import re
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from typing import Any

from adapters.usecases.office import JAPAN
from adapters.views import Json
from adapters.web.access.users import ROLE_LABELS
from domain.records.labels import FIELD_LABELS, RECORD_LABELS, VALUE_LABELS, field_label
from domain.text import Language, Text

_LABELS = RECORD_LABELS | ROLE_LABELS | VALUE_LABELS
_NAMES = FIELD_LABELS | RECORD_LABELS | VALUE_LABELS
_JOURNAL_NAME = re.compile(r"( ?)(?<![\w'/.-])([a-z]+(?:_[a-z]+)+|override|corrects)(?![\w'/-])( ?)", re.ASCII)
_GLOSS = re.compile(r" \((?:applied|cancelled)\) ?(?=[^ -~])")
_CODED = frozenset(
    {"kind", "reason", "after", "tax_class", "flow_basis", "equipment", "record", "account_type", "mandate", "cause"}
) | {"setting"}
_ABOUT_A_DOCUMENT = {
    "name": Text("To", "宛名"),
    "replaces": Text("Replaces", "再発行元"),
    "cancels": Text("Cancels", "取消対象"),
}
_DECIMALS = frozenset({"lng", "lpg", "propane", "butane", "basic", "unit", "per_m3", "monthly_basic"})


def number(value: object) -> str:
    """With separators, and a true minus sign. What is no number stays as it is."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", value):
        return f"{Decimal(value):,f}".replace("-", "−")
    if isinstance(value, int):
        return f"{value:,}".replace("-", "−")
    return "" if value is None else str(value)


def signed(value: int | None) -> str:
    return f"+{value:,}" if value and value > 0 else number(value)


def local_time(moment: str | None) -> str:
    return f"{datetime.fromisoformat(moment).astimezone(JAPAN):%Y-%m-%d %H:%M}" if moment else ""


def label(value: str, language: Language) -> str:
    return _LABELS[value](language) if value in _LABELS else value


def field_name(record_type: str | None, field: str) -> Text:
    return field_label(record_type or "", field) if field in FIELD_LABELS else Text(field, field)


def worded(message: str, language: Language) -> str:
    """Messages name fields and values as the journal spells them. A page has their labels instead."""

    def named(found: re.Match[str]) -> str:
        before, word, after = found.groups()
        if word not in _NAMES:
            return found[0]
        return f"「{_NAMES[word].ja}」" if language == "ja" else f"{before}“{_NAMES[word].en}”{after}"

    return _JOURNAL_NAME.sub(named, _GLOSS.sub("", message))


def particulars(record: Json, without: Collection[str] = (), *, language: Language) -> list[tuple[str, str]]:
    """A record's fields other than its contract and date, each with its label."""
    match record["type"]:
        case "document_issued" | "previously_invoiced" | "covering_issued":
            return _document(record, language)
        case "reminder_issued":
            amount = number(sum(debt["open"] for debt in record["debts"]))
            return [
                (label(record["stage"], language), record["number"]),
                (FIELD_LABELS["amount"](language), amount),
                (_ABOUT_A_DOCUMENT["name"](language), record["name"]),
            ]
        case "credit_sent" | "credit_received":  # Its reference only pairs the two sides.
            without = [*without, "reference"]
        case "edition":
            return [(FIELD_LABELS["tariff"](language), record["edition"]["name"][language])]
        case "file_imported":
            return [(record["name"], number(record["records"]))]
    fields = {name: value for name, value in record.items() if name not in ("type", "contract", "date", *without)}
    ordered = sorted(fields, key=lambda name: name in ("note", "reference"))
    return [(field_name(record["type"], name)(language), _value(name, fields[name], language)) for name in ordered]


def _document(record: Json, language: Language) -> list[tuple[str, str]]:
    amount = number(sum(part["amount"] for part in record["lines" if "lines" in record else "documents"]))
    title = label(record["kind"], language) if "kind" in record else FIELD_LABELS["number"](language)
    about = [(text(language), record[name]) for name, text in _ABOUT_A_DOCUMENT.items() if name in record]
    return [(title, record["number"]), (FIELD_LABELS["amount"](language), amount), *about]


def _value(name: str, value: Any, language: Language) -> str:
    if isinstance(value, bool):
        return Text("yes", "はい")(language) if value else Text("no", "いいえ")(language)
    if isinstance(value, list):
        return " / ".join(_value(name, member, language) for member in value)
    if isinstance(value, dict):
        return " ".join(f"{field_name(None, key)(language)} {_value(key, v, language)}" for key, v in value.items())
    if isinstance(value, int) or name in _DECIMALS:
        return number(value)
    if name == "record" and value in RECORD_LABELS:  # Some types are also the names of values.
        return RECORD_LABELS[value](language)
    return label(value, language) if name in _CODED else str(value)
