"""Records that belong to no one contract."""

import re
from decimal import Decimal
from typing import Annotated, Literal, Self
from unicodedata import normalize

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from domain.money import decimals_of
from domain.months import cycle_named, month_of
from domain.records.base import Day, Identifier, Line, MonthText, PositiveQuantity, Price, Record, Slug, Volume
from domain.records.office_details import Accounts, Collector, SlipAgent
from domain.tariffs.edition import Edition
from domain.tariffs.prices import Block, Blocks, require


class ReferenceRecord(Record):
    corrects: bool = False


class FuelPrices(ReferenceRecord):
    type: Literal["fuel_prices"] = "fuel_prices"
    window_end: MonthText
    lng: PositiveQuantity | None = None
    lpg: PositiveQuantity | None = None
    propane: PositiveQuantity | None = None
    butane: PositiveQuantity | None = None

    @model_validator(mode="after")
    def _some_fuel(self) -> Self:
        en, ja = "give at least one of lng, lpg, propane and butane", "LNG、LPG、プロパン、ブタンのどれかが必要です"
        require(self.lng or self.lpg or self.propane or self.butane, en, ja)
        return self


class UnitAdjustment(ReferenceRecord):
    """A cycle's fuel adjustment as the supplier published it, before any subsidy. It stands in for the formula."""

    type: Literal["unit_adjustment"] = "unit_adjustment"
    tariff: Slug
    month: MonthText
    per_m3: Annotated[Decimal, Field(gt=-(10**4), lt=10**4, decimal_places=4)]


def _in_sen(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    finest = max(decimals_of(price) for block in blocks for price in (block.basic, block.unit))
    require(finest <= 2, "a price takes at most 2 decimals", "料金の小数は 2 桁までです")
    return blocks


class GeneralRates(ReferenceRecord):
    type: Literal["general_rates"] = "general_rates"
    supplier: Slug
    date: Day
    blocks: Annotated[Blocks, AfterValidator(_in_sen)]
    formula: Slug | None = None
    """The tariff whose fuel adjustment they share."""


class Subsidy(ReferenceRecord):
    type: Literal["subsidy"] = "subsidy"
    month: MonthText
    per_m3: Price
    tariffs: Annotated[tuple[Slug, ...], Field(min_length=1, max_length=100)] | None = None
    annual_below: Volume | None = None
    """Leaves out contracts that plan this much a year or more."""


def _with_check_digit(number: str) -> str:
    weighted = sum(int(digit) * (1 + n % 2) for n, digit in enumerate(reversed(number[2:])))
    if int(number[1]) != 9 - weighted % 9:
        raise ValueError("its check digit is wrong", "チェックデジットが合いません")
    return number


RegistrationNumber = Annotated[str, StringConstraints(pattern=r"^T[0-9]{13}$"), AfterValidator(_with_check_digit)]


def _capitals(prefix: str) -> str:
    prefix = normalize("NFKC", prefix).strip().upper().removesuffix("-")
    require(re.fullmatch("[A-Z]{2,10}", prefix), "must be 2 to 10 letters, A to Z", "A～Z の 2～10 文字にしてください")
    return prefix


class Issuer(ReferenceRecord):
    """How a supplier's invoices name it, from `date` on."""

    type: Literal["issuer"] = "issuer"
    supplier: Slug
    date: Day
    name: Line
    registration_number: RegistrationNumber
    address: Line | None = None
    phone: Line | None = None
    pay_to: Line | None = None
    prefix: Annotated[str, AfterValidator(_capitals)] | None = None
    """Of its documents' numbers. It holds until a later record gives another."""
    leak_phone: Line | None = None
    message: Line | None = None
    """A line of the office's own, for its invoices."""
    retail_number: Line | None = None
    """ガス小売事業者登録番号. The statutory papers print it, and all that follows."""
    office_hours: Line | None = None
    intermediary: Line | None = None
    heat_value: Line | None = None
    pressure: Line | None = None
    gas_group: Line | None = None
    general_terms: Line | None = None
    """Where the terms can be read that say what the tariff leaves out."""


class ReadingDay(ReferenceRecord):
    """The day on which a route is read for one cycle."""

    type: Literal["reading_day"] = "reading_day"
    route: Identifier
    date: Day
    month: MonthText | None = None

    @model_validator(mode="after")
    def _near_its_month(self) -> Self:
        en, ja = "the month is more than one from the date", "検針月が検針日から1か月より離れています"
        require(abs(cycle_named(self.month, self.date) - month_of(self.date)) <= 1, en, ja)
        return self


class EditionPublished(Record):
    type: Literal["edition"] = "edition"
    edition: Edition

    @property
    def corrects(self) -> bool:
        return self.edition.corrects


class Setting(ReferenceRecord):
    """One of the office's own figures. The latest stands, and one without a value goes back to the default."""

    type: Literal["setting"] = "setting"
    setting: Literal[
        "approval_limit",
        "fee_limit",
        "reminder_days",
        "stop_notice_days",
        "stop_days",
        "debit_lead_days",
        "trifle",
        "slip_fee",
        "retention_years",
    ]
    yen: Annotated[int, Field(ge=0, lt=10**12)] | None = None
    days: Annotated[int, Field(ge=0, le=366)] | None = None
    years: Annotated[int, Field(ge=0, le=100)] | None = None
    corrects: bool = True

    @property
    def value(self) -> int | None:
        return {"yen": self.yen, "days": self.days, "years": self.years}[unit_of(self.setting)]


def unit_of(setting: str) -> str:
    """Returns the field that holds its value."""
    return unit if (unit := setting.rpartition("_")[2]) in ("days", "years") else "yen"


class CollectorSet(ReferenceRecord):
    """The latest stands, and one without a `collector` removes the supplier's."""

    type: Literal["collector"] = "collector"
    supplier: Slug
    collector: Collector | None = None
    corrects: bool = True


class AgentSet(ReferenceRecord):
    """The latest stands, and one without an `agent` removes the supplier's."""

    type: Literal["slip_agent"] = "slip_agent"
    supplier: Slug
    agent: SlipAgent | None = None
    corrects: bool = True


class ChartSet(ReferenceRecord):
    """The whole chart of accounts. The latest stands."""

    type: Literal["chart_of_accounts"] = "chart_of_accounts"
    chart: Accounts
    corrects: bool = True


OfficeSetting = Setting | CollectorSet | AgentSet | ChartSet
Prices = FuelPrices | UnitAdjustment | GeneralRates | Subsidy | EditionPublished
EnteredReference = (
    FuelPrices | UnitAdjustment | GeneralRates | Subsidy | Issuer | EditionPublished | Setting | ReadingDay
)
ReferenceData = EnteredReference | CollectorSet | AgentSet | ChartSet


class Withdrawn(Record):
    """Reference data came with an import that was undone. What it had replaced stands again."""

    type: Literal["withdrawn"] = "withdrawn"
    event: int
    month: MonthText | None = None
    """The earliest that it bore on."""


ReferenceChange = ReferenceData | Withdrawn


class FileImported(Record):
    type: Literal["file_imported"] = "file_imported"
    name: str
    sha256: str
    records: int
    first: int | None = None
    """The position at which its import began. Format 1 lacks this, and `recorded`."""
    recorded: int | None = None
    """By the whole import."""


class ImportUndone(Record):
    type: Literal["import_undone"] = "import_undone"
    batch: int
