"""Finds the earliest bills that new reference data could change."""

from collections.abc import Iterable

from domain.months import Month, month_of, parse_month
from domain.records.base import Record
from domain.records.reference_data import (
    EditionPublished,
    FuelPrices,
    GeneralRates,
    Issuer,
    Subsidy,
    UnitAdjustment,
    Withdrawn,
)
from projections.bills.fuel import LAG


def reaches_back_to(records: Iterable[Record]) -> Month | None:
    """Returns the earliest month whose bills or documents this reference data could change."""
    months = []
    for record in records:
        match record:
            case FuelPrices():
                months.append(parse_month(record.window_end) + LAG)
            case Subsidy(month=month) | UnitAdjustment(month=month) | Withdrawn(month=str(month)):
                months.append(parse_month(month))
            case GeneralRates() | Issuer():
                months.append(month_of(record.date))
            case EditionPublished():
                months.append(month_of(record.edition.date))
    return min(months, default=None)
