"""The example that a template shows, and how an import knows it again."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from adapters.files.sheets.headings.aliases import is_code
from domain.records.catalog import RECORD_TYPES
from domain.records.fields import FieldSpec, fields_of
from domain.text import Text

MARK = Text("Example: this row is not imported", "記入例（この行は取り込まれません）")
"""The example's note."""

_BY_KIND: dict[str, Any] = {
    "integer": 100,
    "decimal": Decimal(100),
    "date": date(2026, 7, 1),
    "month": "2026-07",
    "flag": True,
}
_BY_FIELD: dict[str, Any] = {
    "contract": "EXAMPLE-001",
    "account": "EXAMPLE-A01",
    "tariff": "yamanashi-steam-boiler",
    "supplier": "tokyo-gas-yamanashi",
    "customer": "見本工業株式会社",
    "site": "00000000000000001",
    "address": "山梨県甲府市見本町1-2-3",
    "name": "見本ガス株式会社",
    "registration_number": "T9000000000000",
    "branch_code": "001",
    "account_number": "0012345",
    "record": "meter_read",
    "meter": "M-0001",
    "route": "北",
    "index": 12_345,
    "old_index": 12_345,
    "new_index": 0,
    "flow": 28,
    "hours": Decimal("4.5"),
    "average_reduction": Decimal(10),
    "amount": 335_528,
    "cost": 500_000,
    "per_m3": Decimal(8),
    "resumed": date(2026, 7, 3),
    "until": date(2026, 7, 31),
    "due": date(2026, 8, 31),
    "blocks": [
        {"up_to": 20, "basic": Decimal("700.50"), "unit": Decimal("210.25")},
        {"basic": Decimal("1100.50"), "unit": Decimal("190.25")},
    ],
}
_QUANTITIES = {"max_flow": 30, "monthly_usage": [3000] * 12}
_OPTIONAL: dict[str, dict[str, Any]] = {
    "applied": {**_QUANTITIES, "accepts_curtailment": True, "equipment": ["drying_furnace"]},
    "account": {"name": "見本工業株式会社", "payer_names": ["ミホンコウギヨウ(カ"], "combined": True},
    "renewed": _QUANTITIES,
    "amended": _QUANTITIES,
    "fuel_prices": {"lng": Decimal(84_750)},
    "details_changed": {"phone": "055-000-0000"},
    "old_invoice": {"number": "OLD-0001", "unpaid": 335_528, "due": date(2026, 7, 31)},
    "taken_over": {"earlier": [{"kind": "bill", "date": date(2026, 7, 1), "amount": 335_528, "unpaid": 335_528}]},
}


def example(record_type: str) -> dict[str, Any]:
    """Returns a type's example, without its note."""
    return {"type": record_type, **_required(RECORD_TYPES[record_type]), **_OPTIONAL.get(record_type, {})}


def is_example(data: Mapping[str, Any]) -> bool:
    """Tells whether a row is the example, untouched."""
    return data.get("note") in (MARK.en, MARK.ja) and data == example(data["type"]) | {"note": data["note"]}


def _required(model: type[BaseModel]) -> dict[str, Any]:
    return {name: _value(spec) for name, spec in fields_of(model).items() if spec.required and name != "note"}


def _value(spec: FieldSpec) -> Any:
    if spec.name in _BY_FIELD:
        return _BY_FIELD[spec.name]
    value = spec.choices[0] if spec.choices else _BY_KIND.get(spec.kind, "0001" if is_code(spec.name) else "ミホン")
    value = _required(spec.model) if spec.model else value
    return [value] if spec.many else value
