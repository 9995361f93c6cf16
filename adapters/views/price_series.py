"""The fuel prices that stand, month by month, with the gaps between them."""

from adapters.views.problems import Json
from adapters.views.reference import prices
from domain.months import month_text, parse_month
from domain.reference import Reference
from projections.bills.fuel import LAG


def fuel_series(reference: Reference) -> list[Json]:
    """Returns the fuel prices, oldest first.

    `month` is that of the bills priced, and a `gap` runs from its `month` `through` another.
    """
    rows, expected = list[Json](), None
    for row in reversed(prices(reference)["fuel_prices"]):
        month = parse_month(row["window_end"]) + LAG
        if expected and expected < month:
            rows.append({"type": "gap", "month": month_text(expected), "through": month_text(month - 1)})
        rows.append(row | {"month": month_text(month)})
        expected = month + 1
    return rows


def price_series(reference: Reference) -> list[Json]:
    """Returns the fuel prices and their gaps, then the subsidies."""
    return [*fuel_series(reference), *reversed(prices(reference)["subsidy"])]
