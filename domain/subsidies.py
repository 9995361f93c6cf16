"""Tells whether a ledger knows a month's subsidy. A subsidy of 0 says that there is none."""

from domain.months import Month, month_text, parse_month
from domain.reference import Reference
from domain.text import Text

_SPELLS = (
    ("2023-02", "2024-06"),
    ("2024-09", "2024-11"),
    ("2025-02", "2025-04"),
    ("2025-08", "2025-10"),
    ("2026-02", "2026-04"),
)
PUBLISHED_MONTHS = frozenset(
    month for first, last in _SPELLS for month in range(parse_month(first), parse_month(last) + 1)
)
"""The bill months for which `tariffs/published` has a subsidy."""


def unknown_subsidy(reference: Reference, month: Month) -> Text | None:
    """Returns why the month's subsidy is unknown, if it is."""
    known, name = reference.subsidies, month_text(month)
    if month in known:
        return None
    if month in PUBLISHED_MONTHS:
        return Text(
            f"a subsidy was published for {name}, and the ledger lacks it; record the published prices",
            f"{name} 検針分の政府支援が未登録です。公表値を記録してください",
        )
    if known and month > max(known):
        return Text(
            f"the subsidy for {name} is not known; record it, with 0 if there is none",
            f"{name} 検針分の政府支援が未確認です。支援がなければ 0 円で記録してください",
        )
    return None
