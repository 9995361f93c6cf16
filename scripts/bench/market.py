"""The invented portfolio's calendar and reference data: fuel prices, general rates and issuers."""

from collections.abc import Iterator
from random import Random
from typing import Any

from adapters.files.editions import built_in_editions
from domain.months import Month, month_text, parse_month

Data = dict[str, Any]

OPENING = parse_month("2026-07")
"""Every contract starts in this month, the first in which all five tariffs bill, and is read from the next."""
NOTE = "架空のデータ (invented)"
_FUEL_LAG = 3


def reference_data(seed: int, month: Month) -> Iterator[Data]:
    """What the office learns in that month."""
    if month == OPENING:
        yield from _suppliers()
    swing = abs(month % 28 - 14) * 700 + Random(f"{seed} fuel {month}").randrange(200) * 10
    prices = {"lng": 82_000 + swing, "lpg": 78_000 + swing, "propane": 77_000 + swing, "butane": 81_500 + swing}
    yield {"type": "fuel_prices", "window_end": month_text(month - _FUEL_LAG), **prices, "note": NOTE}


def _suppliers() -> Iterator[Data]:
    suppliers = sorted({published.edition.supplier for published in built_in_editions()})
    blocks = [{"up_to": 100, "basic": "950.00", "unit": "181.00"}, {"basic": "4450.00", "unit": "146.00"}]
    for number, supplier in enumerate(suppliers, 1):
        about = {"supplier": supplier, "date": "2026-01-01", "note": NOTE}
        yield {"type": "issuer", "name": f"見本第{number}ガス", "registration_number": "T9234567890123", **about}
        yield {"type": "general_rates", "blocks": blocks, **about}
