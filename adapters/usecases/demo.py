"""A small portfolio, lived through month by month. The tariffs are real; everything else here is invented."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from adapters.files.source import Source
from adapters.usecases.billing import monthly_run
from adapters.usecases.contracts.statements import current_reference
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import import_sources, record
from domain.months import Month, day_in, month_of, month_text, parse_month
from domain.records.billing.documents import DocumentIssued
from domain.records.parsing import parse_record
from domain.text import Text

Data = dict[str, Any]

FIRST_MONTH, LAST_MONTH = parse_month("2025-05"), parse_month("2026-12")
"""The last month is read but not yet invoiced."""
RUN_DAY = 16
CLERK = "demo-clerk"
DISPUTED = ("SENDAI-HOTEL", date(2026, 2, 10))
EMERGENCY = date(2026, 2, 18)
ORDERED_HOURS, ORDERED_PERCENT = 24, 50
SEASON_ENDS = parse_month("2027-07")
"""By then every flow contract's term has ended."""
NOTE = "架空のデータ (invented)"
STATEMENT = (
    "日付,摘要,摘要内容,支払い金額,預かり金額\r\n"
    '2026/12/14,振込,TOKYO-AREA-RETAILER-000027 ミホンシヨクドウ,,"10,000"\r\n'
    '2026/12/14,口座振替,デンワリヨウ,"8,800",\r\n'
    '2026/12/15,振込,ミホン タロウ,,"18,655"\r\n'
    "2026/12/15,利息,リソク,,312\r\n"
)
"""The diner pays part of its overdue invoice by its number, and its owner pays the rest under his own name."""

_CNG = {"equipment": ["fast_filler"], "dedicated_meter": True, "medium_pressure": True, "accepts_curtailment": True}
_BOILER = [3400, 3300, 3200, 3000, 2800, 2700, 2700, 2600, 2800, 2900, 3100, 3300]
_HOTEL = [3600, 3500, 3200, 2600, 2100, 1900, 2000, 2100, 1900, 2200, 2700, 3300]
_BUSES = [15500, 14800, 15600, 15000, 14700, 14900, 15300, 15400, 14600, 14800, 14900, 15200]
_TRUCKS = [12200, 11600, 12400, 12000, 11800, 11900, 12100, 11700, 12000, 12200, 12100, 12500]
_FLEET_LEFT = 60
"""Percent. The haulier has sold some of its trucks, and is heading for a shortfall."""
_SALON = [62, 60, 55, 46, 38, 30, 26, 24, 27, 35, 45, 57]
_DINER = [430, 410, 400, 360, 330, 300, 290, 280, 300, 340, 380, 440]

# Each contract with its reading day, its usual usage by month, and its application.
_CONTRACTS: dict[str, tuple[int, list[int], Data]] = {
    "YAMANASHI-FOODS": (1, _BOILER, {
        "date": "2026-07-02", "tariff": "yamanashi-steam-boiler", "customer": "見本食品株式会社",
        "customer_kana": "ミホンショクヒン", "address": "〒400-0000 山梨県甲府市見本町1-2-3", "max_flow": 30,
        "monthly_usage": _BOILER, "equipment": ["steam_boiler"], "boiler_kw": 120, "accepts_curtailment": True,
    }),
    "SENDAI-HOTEL": (10, _HOTEL, {
        "date": "2025-04-11", "tariff": "sendai-seasonal", "customer": "見本ホテル仙台",
        "customer_kana": "ミホンホテルセンダイ", "address": "〒980-0000 宮城県仙台市青葉区見本4-5-6", "max_flow": 40,
        "monthly_usage": _HOTEL, "meter_capacity": 40, "accepts_curtailment": True,
    }),
    "OSAKA-BUS": (15, _BUSES, {
        "date": "2025-05-16", "tariff": "osaka-cng-b", "customer": "見本バス株式会社", "customer_kana": "ミホンバス",
        "address": "〒550-0000 大阪府大阪市西区見本7-8-9", "max_flow": 203, "monthly_usage": _BUSES,
        "take_or_pay": 130_000, **_CNG,
    }),
    "BUSHU-FREIGHT": (12, [planned * _FLEET_LEFT // 100 for planned in _TRUCKS], {
        "date": "2026-05-13", "tariff": "bushu-cng-b", "customer": "見本運輸株式会社", "customer_kana": "ミホンウンユ",
        "address": "〒350-0000 埼玉県川越市見本10-11", "max_flow": 150, "monthly_usage": _TRUCKS,
        "take_or_pay": 102_000, **_CNG,
    }),
    "TOKYO-SALON": (8, _SALON, {
        "date": "2025-09-08", "tariff": "tokyo-area-retail", "customer": "見本美容室",
        "customer_kana": "ミホンビヨウシツ", "address": "〒150-0000 東京都渋谷区見本12-13", "plan": "salon",
        "set_discount": True, "electricity_plan": "サロンでんきB",
    }),
    "TOKYO-DINER": (8, _DINER, {
        "date": "2025-10-20", "tariff": "tokyo-area-retail", "customer": "見本食堂",
        "customer_kana": "ミホンショクドウ", "address": "〒110-0000 東京都台東区見本14-15", "plan": "shop-support",
        "new_supply": True,
    }),
}  # fmt: skip

_STORY: list[Data] = [
    {"type": "curtailed", "contract": "OSAKA-BUS", "date": "2026-01-22", "hours": 36, "average_reduction": 120},
    {"type": "peak_recorded", "contract": "OSAKA-BUS", "date": "2026-02-09", "flow": 230},
    {"type": "renewed", "contract": "OSAKA-BUS", "date": "2026-05-16", "max_flow": 230},
    {"type": "name_changed", "contract": "SENDAI-HOTEL", "date": "2026-07-01", "customer": "株式会社見本リゾート"},
    {"type": "peak_recorded", "contract": "YAMANASHI-FOODS", "date": "2026-09-17", "flow": 34},
    {"type": "peak_recorded", "contract": "BUSHU-FREIGHT", "date": "2026-12-04", "flow": 172},
]
_DINER_CLOSES = date(2026, 10, 21)
_MISREAD_BY, _FOUND_ON = 540, "2026-11-05"


def build(office: Office) -> None:
    """Builds the demo month by month, with the facts that came in and then the run.

    Customers pay what they were invoiced.
    """
    waiting = sorted(_journal(), key=lambda learnt: learnt[0])
    with office.progress(Text("Living through the months", "月次処理"), LAST_MONTH - FIRST_MONTH + 1) as advance:
        for month in range(FIRST_MONTH, LAST_MONTH + 1):
            today = day_in(month, RUN_DAY)
            clerk = Office(office.store, CLERK, pretend_today=today, door=office.door)
            news = [(0, parse_record(data)) for learnt, data in waiting if learnt <= str(today)]
            waiting = [(learnt, data) for learnt, data in waiting if learnt > str(today)]
            import_sources(clerk, [Source("demo", news)])
            if month < LAST_MONTH:
                payments = (data for document in monthly_run.run(clerk, month).documents for data in _payment(document))
                waiting += [(data["date"], data) for data in payments]
            advance(1)


def invent_collectors(office: Office) -> None:
    """Records invented collectors, unless the ledger has some."""
    reference = current_reference(office)
    account = {"name": "ミホンガス", "bank_code": "9999", "branch_code": "001", "account_type": "ordinary"}
    collectors = [
        {"supplier": supplier, "collector": {**account, "code": str(n), "account_number": str(n)}}
        for n, supplier in enumerate(reference.suppliers(), 1)
    ]
    if not reference.collectors:
        record(office, [parse_record({"type": "collector", "note": NOTE, **collector}) for collector in collectors])


def _journal() -> Iterator[tuple[str, Data]]:
    """Gives every record but the payments, with the day on which the office learns it."""
    for month in range(FIRST_MONTH - 3, LAST_MONTH - 1):
        yield "", _fuel_prices(month)
        yield "", {"type": "subsidy", "month": month_text(month + 3), "per_m3": 0, "note": NOTE}
    yield from (("", data) for data in _suppliers())
    yield from ((data["date"], data) for data in _STORY)
    yield from ((data["date"], data) for data in emergency())
    for number, (contract, (reading_day, usage, application)) in enumerate(_CONTRACTS.items(), 1):
        site = f"999{number:014}"
        yield (
            application["date"],
            {"type": "applied", "contract": contract, "site": site, "index": 1000, "note": NOTE, **application},
        )
        yield from _readings(contract, date.fromisoformat(application["date"]), reading_day, usage)
    corrected = _fuel_prices(month_of(DISPUTED[1]) - 3)
    yield _FOUND_ON, corrected | {"lng": corrected["lng"] - 900, "corrects": True}


def emergency() -> Iterator[Data]:
    """Gives one order, to every flow contract that was running on its day."""
    for contract, (_, _, application) in _CONTRACTS.items():
        if "max_flow" in application and application["date"] <= str(EMERGENCY):
            yield {
                "type": "curtailed",
                "contract": contract,
                "date": str(EMERGENCY),
                "hours": ORDERED_HOURS,
                "average_reduction": str(Decimal(application["max_flow"] * ORDERED_PERCENT) / 100),
                "ordered": True,
            }


def _readings(contract: str, start: date, reading_day: int, usage: list[int]) -> Iterator[tuple[str, Data]]:
    index, previous = 1000, start
    for month in range(month_of(start) + 1, LAST_MONTH + 1):
        day = day_in(month, reading_day)
        closing = contract == "TOKYO-DINER" and day > _DINER_CLOSES
        day = _DINER_CLOSES if closing else day
        index += usage[month % 12] * (96 + month * 7 % 9) * (day - previous).days // 3040
        previous, reading = day, {"contract": contract, "date": str(day), "index": index}
        if closing:
            yield str(day), {"type": "cancelled", "reason": "customer_request", **reading}
            return
        if (contract, day) == DISPUTED:
            yield _FOUND_ON, {"type": "reading_corrected", **reading, "note": "検針票の転記誤り"}
            reading = reading | {"index": index + _MISREAD_BY}
        yield str(day), {"type": "meter_read", **reading}


def _fuel_prices(window_end: Month) -> Data:
    swing = abs(window_end % 14 - 7) * 1130
    prices = {"lng": 84_200 + swing, "lpg": 79_800 + swing, "propane": 78_600 + swing, "butane": 83_900 + swing}
    return {"type": "fuel_prices", "window_end": month_text(window_end), **prices, "note": NOTE}


def _suppliers() -> Iterator[Data]:
    names = {
        "tokyo-gas-yamanashi": "山梨",
        "sendai-city": "仙台",
        "osaka-gas": "大阪",
        "bushu-gas": "武州",
        "tokyo-area-retailer": "東京",
    }
    for supplier, region in names.items():
        about = {"supplier": supplier, "date": "2025-01-01", "note": NOTE}
        yield {
            "type": "issuer",
            "name": f"見本ガス{region}株式会社",
            "registration_number": "T9234567890123",
            "address": "〒100-0000 東京都千代田区見本1-1",
            "pay_to": "見本銀行 本店 普通 0000001",
            **about,
        }
        if supplier != "tokyo-area-retailer":
            blocks = [{"up_to": 100, "basic": "900.00", "unit": "178.00"}, {"basic": "4300.00", "unit": "144.00"}]
            yield {"type": "general_rates", "blocks": blocks, **about}


def _payment(document: DocumentIssued) -> Iterator[Data]:
    """Gives an invoice's payment.

    The bus company once pays three weeks late, and the diner leaves without paying its last invoice.
    """
    bill = document.lines[0].date
    if document.due and bill != _DINER_CLOSES:
        late = (document.contract, bill) == ("OSAKA-BUS", date(2026, 7, 15))
        paid = max(document.due + timedelta(days=21 if late else -2), document.date)
        named = {"bill": str(bill)} if document.bill else {}
        yield {
            "type": "payment_received",
            "contract": document.contract,
            "date": str(paid),
            "amount": document.amount,
            "reference": document.number,
            **named,
        }
