"""How every format prints a value and a record. Dossiers are compared with this, so it cannot change."""

import json
import re
from datetime import datetime, timedelta
from decimal import Decimal
from html import escape
from typing import Any

Json = dict[str, Any]


def text(value: object) -> str:
    if type(value) is int or (isinstance(value, str) and re.fullmatch(r"-?[1-9][0-9]*\.[0-9]+", value)):
        return f"{Decimal(value):,f}"
    return "" if value is None else escape(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def printed_fields(record: Json) -> list[tuple[str, Any]]:
    """Editions and documents are long, and are only named."""
    if record["type"] == "edition":
        return [(name, record["edition"][name]) for name in ("tariff", "date")]
    if record["type"] == "document_issued":
        return [("date", record["date"]), ("reference", record["number"])]
    if record["type"] == "previously_invoiced":
        amount = sum(line["amount"] for line in record["lines"])
        return [("date", record["date"]), ("number", record["number"]), ("amount", amount)]
    fields = [(name, value) for name, value in record.items() if name not in ("type", "contract")]
    return sorted(fields, key=lambda field: field[0] in ("note", "reference", "corrects"))


def recorded(event: Json) -> str:
    """Returns when it was recorded, in Japan's time."""
    return f"{datetime.fromisoformat(event['recorded_at']) + timedelta(hours=9):%Y-%m-%d %H:%M}"


def author(event: Json) -> str:
    return " / ".join(filter(None, [event["recorded_by"], event.get("approved_by")]))
