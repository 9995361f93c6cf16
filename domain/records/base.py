"""What every record has, and the types of their fields."""

import datetime as dt
from collections.abc import Hashable, Iterable
from decimal import Decimal
from typing import Annotated, ClassVar, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from domain.months import EARLIEST, LATEST, MONTH_PATTERN

_PRINTABLE = r"[^\x00-\x1f\x7f-\x9f]"
_VISIBLE = r"[^\x00-\x1f\x7f-\x9f\s]"

Identifier = Annotated[str, StringConstraints(max_length=64, pattern=f"^{_VISIBLE}({_PRINTABLE}*{_VISIBLE})?$")]
Slug = Annotated[str, StringConstraints(max_length=64, pattern=r"^[a-z0-9]+([-_][a-z0-9]+)*$")]
Line = Annotated[str, StringConstraints(max_length=200, pattern=f"^{_PRINTABLE}*{_VISIBLE}{_PRINTABLE}*$")]
Note = Annotated[str, StringConstraints(max_length=2000, pattern=r"^[^\x00]*$")]
Grounds = Annotated[str, StringConstraints(max_length=2000, pattern=r"^[^\x00]*[^\x00\s][^\x00]*$")]
MonthText = Annotated[str, StringConstraints(pattern=MONTH_PATTERN)]
Day = Annotated[dt.date, Field(ge=EARLIEST, le=LATEST)]

# The bounds keep every product of the rules well inside Decimal's 28 digits.
Volume = Annotated[int, Field(ge=0, lt=10**12)]
Flow = Annotated[int, Field(ge=1, lt=10**7)]
PeakFlow = Annotated[int, Field(ge=0, lt=10**7)]
Amount = Annotated[int, Field(ge=0, lt=10**13)]
PositiveAmount = Annotated[int, Field(ge=1, lt=10**13)]
Quantity = Annotated[Decimal, Field(ge=0, lt=10**9, decimal_places=6)]
PositiveQuantity = Annotated[Decimal, Field(gt=0, lt=10**9, decimal_places=6)]
Price = Annotated[Decimal, Field(ge=0, lt=10**9, decimal_places=2)]
FinePrice = Annotated[Decimal, Field(ge=0, lt=10**9, decimal_places=4)]
MonthlyUsage = Annotated[tuple[Volume, ...], Field(min_length=12, max_length=12)]
MeterDigits = Annotated[int, Field(ge=1, le=12)]

ALIKE, BY_NAME = "(alike)", "(by name)"
"""Tags for a value that is one figure, or a table of them. They are no part of a field's name."""

Equipment = Literal[
    "steam_boiler",
    "fast_filler",
    "small_air_conditioner",
    "melting_furnace",
    "forging_furnace",
    "firing_furnace",
    "rolling_furnace",
    "heat_treatment_furnace",
    "atmosphere_furnace",
    "annealing_furnace",
    "drying_furnace",
    "air_conditioner",
    "floor_heating",
    "space_heater",
    "bathroom_dryer",
    "efficient_water_heater",
    "cogeneration",
    "cooker",
    "clothes_dryer",
]
Reason = Literal[
    "customer_request",
    "customer_breach",
    "customer_insolvency",
    "supplier_request",
    "supplier_breach",
    "expiry",
    "rebuilding",
]
After = Literal["gas_ends", "general", "other_retailer", "same_tariff", "other_tariff"]
Fuel = Literal["lng", "lpg", "propane", "butane"]
OperatorKind = Literal["one_off", "slip_fee", "deposit", "deposit_return"]
ChargeKind = Literal[
    "overage",
    "load_factor_shortfall",
    "flow_multiple_shortfall",
    "take_or_pay_shortfall",
    "first_year_rate",
    "conditions_shortfall",
    "cancellation",
    "mains_works",
    "add_on",
    "late_interest",
    "late_surcharge",
    "estimate_made_good",
    OperatorKind,
]
SETTLEMENTS: tuple[ChargeKind, ...] = (
    "overage",
    "load_factor_shortfall",
    "flow_multiple_shortfall",
    "take_or_pay_shortfall",
    "first_year_rate",
    "conditions_shortfall",
    "cancellation",
    "mains_works",
)

BY_AN_UPGRADE = "更新時に追加 (added by an upgrade)"
"""The note on a record that today's rules add to what an earlier release stored."""


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Record(Frozen):
    """One line of a journal, and the content of one event."""

    type: str
    note: Note | None = None
    reference: Line | None = None

    remarks: ClassVar[frozenset[str]] = frozenset({"note", "override", "carried_over"})
    """Fields that do not make two records different facts."""

    def identity(self) -> Hashable:
        return tuple([value for name, value in self.__dict__.items() if name not in self.remarks])

    def journal_line(self) -> str:
        """Returns the record as a journal has it: `type` first, and no field that is at its default."""
        fields = self.__pydantic_serializer__.to_json(self, exclude_defaults=True).decode()
        return f'{{"type":"{self.type}",{fields[1:]}'


class Fact(Record):
    """A record about one contract."""

    contract: Identifier
    date: Day
    override: Grounds | None = None
    """Why it is right, although the ledger doubts it."""
    carried_over: bool = False
    """Accepted by an earlier ledger, before the later fact that now speaks against it. Only `export` sets it."""

    during_supply: ClassVar[bool] = False
    """Whether its date must lie between the start of supply and the cancellation."""

    def is_observed(self) -> bool:
        """Tells whether it was measured or paid, and so cannot lie in the future."""
        return False


class Observation(Fact):
    def is_observed(self) -> bool:
        return True


Retractable = TypeVar("Retractable", bound=Record)


def not_retracted(records: Iterable[Retractable]) -> list[Retractable]:
    """Returns the records that were not taken back.

    Of records that are the same but for `retracts`, the latest decides.
    """
    return [one for one in {record.identity(): record for record in records}.values() if not vars(one).get("retracts")]
