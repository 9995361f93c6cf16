"""Figures, values and records in a clerk's words. Everything here returns plain text, which the template escapes."""

from collections.abc import Collection
from datetime import datetime

from adapters.usecases.office import JAPAN
from adapters.views import Json
from adapters.views.vocabulary import Vocabulary, field_name, number
from adapters.web.access.users import ROLE_LABELS
from domain.records.labels import FIELD_LABELS, RECORD_LABELS, VALUE_LABELS
from domain.text import Language, Text

_LABELS = RECORD_LABELS | ROLE_LABELS | VALUE_LABELS
_ABOUT_A_DOCUMENT = {
    "name": Text("To", "宛名"),
    "replaces": Text("Replaces", "再発行元"),
    "cancels": Text("Cancels", "取消対象"),
}


def signed(value: int | None) -> str:
    return f"+{value:,}" if value and value > 0 else number(value)


def local_time(moment: str | None) -> str:
    return f"{datetime.fromisoformat(moment).astimezone(JAPAN):%Y-%m-%d %H:%M}" if moment else ""


def label(value: str, language: Language) -> str:
    return _LABELS[value](language) if value in _LABELS else value


def particulars(record: Json, without: Collection[str] = (), *, words: Vocabulary) -> list[tuple[str, str]]:
    """Returns a record's fields other than its contract and date, each with its label."""
    language = words.language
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
    return [(field_name(record["type"], name)(language), words.value(record, name, fields[name])) for name in ordered]


def _document(record: Json, language: Language) -> list[tuple[str, str]]:
    amount = number(sum(part["amount"] for part in record["lines" if "lines" in record else "documents"]))
    title = label(record["kind"], language) if "kind" in record else FIELD_LABELS["number"](language)
    about = [(text(language), record[name]) for name, text in _ABOUT_A_DOCUMENT.items() if name in record]
    return [(title, record["number"]), (FIELD_LABELS["amount"](language), amount), *about]
