"""What happens to one invented contract, payments apart: its application, readings, peaks, renewals and end."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from random import Random

from domain.months import DAY, Month, day_in
from scripts.bench.market import OPENING, Data

SERIAL = "@@@@@@@"
"""Stands for a contract's number in its id, name and site."""
RETAIL = "tokyo-area-retail"

# Percent of the yearly average, January first.
_LEVEL = (103, 98, 103, 100, 98, 99, 101, 101, 97, 99, 99, 102)
_HEATED = (120, 118, 110, 98, 88, 84, 86, 86, 84, 94, 108, 120)
_HOUSEHOLD = (155, 150, 135, 110, 88, 70, 60, 52, 56, 74, 105, 145)
_CNG = {"equipment": ["fast_filler"], "dedicated_meter": True, "medium_pressure": True}
_PLANS: list[Data] = [
    *[{"plan": "otoku"}] * 4,
    {"plan": "value"},
    {"plan": "clinic"},
    {"plan": "salon", "set_discount": True, "electricity_plan": "サロンでんきB"},
    {"plan": "shop-support", "new_supply": True},
]


@dataclass(frozen=True, slots=True)
class _Trade:
    name: str
    monthly_usage: tuple[int, int]
    """The least and the most that its customers average."""
    seasons: tuple[int, ...]
    particulars: Data


_TRADES = {
    RETAIL: _Trade("見本商店", (15, 160), _HOUSEHOLD, {}),
    "yamanashi-steam-boiler": _Trade(
        "見本食品", (800, 9000), _HEATED, {"equipment": ["steam_boiler"], "boiler_kw": 120}
    ),
    "sendai-seasonal": _Trade("見本ホテル", (1200, 12_000), _HEATED, {"meter_capacity": 250}),
    "osaka-cng-b": _Trade("見本バス", (8000, 30_000), _LEVEL, _CNG),
    "bushu-cng-b": _Trade("見本運輸", (6000, 25_000), _LEVEL, _CNG),
}
MIX = [tariff for flow in [*_TRADES][1:] * 3 for tariff in (RETAIL, RETAIL, flow)] + [RETAIL] * 4
"""Of every forty contracts, 28 are on retail plans and three on each flow tariff."""


def story(tariff: str, months: int, random: Random) -> Iterator[Data]:
    """Records without their `contract`, with dates as dates."""
    trade, reading_day = _TRADES[tariff], random.randint(11, 26)
    average, index = random.randint(*trade.monthly_usage), random.randrange(5000)
    plan = [average * percent // 100 for percent in trade.seasons]
    flow = None if tariff == RETAIL else average // random.randint(60, 90)
    # Those who leave do so in the last year, so that long and short histories end with the same customers.
    leaves = OPENING + months - random.randrange(12) if random.random() < 0.08 else None
    appetite = 0.7 if random.random() < 0.1 else 1.0  # Some fall short of their plan, and owe a settlement.

    yield {
        "type": "applied",
        "date": day_in(OPENING, reading_day + (tariff != RETAIL)),
        "tariff": tariff,
        "customer": f"{trade.name} {SERIAL}号",
        "address": f"〒100-0000 見本市見本町{SERIAL}",
        "site": f"9990000000{SERIAL}",
        "index": index,
        **trade.particulars,
        **({"accepts_curtailment": True, **_quantities(trade, flow, plan)} if flow else random.choice(_PLANS)),
    }
    highest = 0
    for month in range(OPENING + 1, OPENING + months + 1):
        usage, day = round(plan[month % 12] * appetite * random.uniform(0.92, 1.08)), day_in(month, reading_day)
        if month == leaves:
            left = {"date": day - timedelta(days=10), "index": index + usage * 2 // 3}
            yield {"type": "cancelled", "reason": "customer_request", **left}
            return
        index += usage
        yield {"type": "meter_read", "date": day, "index": index}
        if flow:
            peak = round(flow * (random.uniform(1.1, 1.35) if random.random() < 0.02 else random.uniform(0.7, 1)))
            highest = max(highest, peak)
            yield {"type": "peak_recorded", "date": day - timedelta(days=random.randint(1, 9)), "flow": peak}
            yield from _curtailment(month, flow, random)
            renews = (
                (month - OPENING) % 12 == 0 and month < OPENING + months and trade is not _TRADES["sendai-seasonal"]
            )
            if renews and (highest > flow or random.random() < 0.3):  # Sendai measures its own renewals.
                if highest > flow:  # The plan grows with the flow, or the tariff's conditions would fail.
                    plan, flow = [planned * highest // flow for planned in plan], highest
                yield {"type": "renewed", "date": day + DAY, **_quantities(trade, flow, plan)}


def _quantities(trade: _Trade, flow: int, plan: list[int]) -> Data:
    take = {"take_or_pay": sum(plan) * 3 // 4} if trade.particulars is _CNG else {}
    return {"max_flow": flow, "monthly_usage": plan, **take}


def _curtailment(month: Month, flow: int, random: Random) -> Iterator[Data]:
    if month % 12 < 2 and random.random() < 0.08:
        hours = random.randint(4, 48)
        yield {"type": "curtailed", "date": day_in(month, 5), "hours": hours, "average_reduction": flow // 2}
