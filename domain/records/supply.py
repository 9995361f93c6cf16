"""Records of what happened at the meter."""

from collections.abc import Hashable
from typing import Annotated, Literal

from pydantic import Field

from domain.records.base import (
    Day,
    Identifier,
    MeterDigits,
    MonthText,
    Observation,
    PeakFlow,
    PositiveQuantity,
    Quantity,
    Volume,
)


class AtTheMeter(Observation):
    during_supply = True


class MeterRead(AtTheMeter):
    type: Literal["meter_read"] = "meter_read"
    index: Volume
    meter: Identifier | None = None
    month: MonthText | None = None
    estimated: bool = False
    supplier_delay: bool = False
    reading_day_changed: bool = False
    final: bool = False
    previous_index: Volume | None = None
    usage: Annotated[int, Field(gt=-(10**12), lt=10**12)] | None = None
    """Both are as the readers' sheet had them. No bill uses them, but one that disagrees with them is held."""

    remarks = Observation.remarks | {"reference", "month", "previous_index", "usage"}

    def identity(self) -> Hashable:
        return super().identity(), self.month or self.date.isoformat()[:7]


class ReadingCorrected(Observation):
    type: Literal["reading_corrected"] = "reading_corrected"
    index: Volume
    meter: Identifier | None = None


class MeterExchanged(AtTheMeter):
    type: Literal["meter_exchanged"] = "meter_exchanged"
    old_index: Volume
    new_index: Volume
    meter_digits: MeterDigits | None = None
    meter: Identifier | None = None
    new_meter: Identifier | None = None
    meter_expiry: MonthText | None = None


class MeterAdded(AtTheMeter):
    """A further meter, beside the first. Their gas is added up before it is priced."""

    type: Literal["meter_added"] = "meter_added"
    meter: Identifier
    index: Volume
    meter_digits: MeterDigits | None = None
    meter_expiry: MonthText | None = None

    def is_observed(self) -> bool:
        """Is false, because it comes with an application, which may be for a day to come."""
        return False


class MeterRemoved(AtTheMeter):
    type: Literal["meter_removed"] = "meter_removed"
    meter: Identifier
    index: Volume


class PeakRecorded(AtTheMeter):
    type: Literal["peak_recorded"] = "peak_recorded"
    flow: PeakFlow


class Curtailed(AtTheMeter):
    type: Literal["curtailed"] = "curtailed"
    hours: Annotated[PositiveQuantity, Field(le=24 * 366)]
    average_reduction: Quantity
    ordered: bool = False
    """It is the supplier's order. Any other record of that day is the measured reduction, and takes its place."""


class SupplySuspended(AtTheMeter):
    type: Literal["supply_suspended"] = "supply_suspended"
    resumed: Day


class CutOff(AtTheMeter):
    """Supply was stopped for a breach."""

    type: Literal["cut_off"] = "cut_off"
    index: Volume


class Reconnected(AtTheMeter):
    type: Literal["reconnected"] = "reconnected"
    index: Volume
