"""Every pair of things that can happen in a flow contract's year, held to what needs no oracle."""

from itertools import combinations

import pytest

from tests.chance import SUPPLIERS
from tests.support import bushu, general_rates, osaka, sendai, steam_boiler

PEAK, END = "2027-01-05", "2027-03-10"


def flow(story):
    return story.records[0]["max_flow"]


def peaked(story):
    return story.add("peak_recorded", PEAK, flow=flow(story) * 3 // 2)


def changed(story):
    successor = {"monthly_usage": [story.usage] * 12, "max_flow": flow(story) - 1}
    return story.add("cancelled", END, reason="customer_request", after="same_tariff", successor=successor)


EVENTS = {
    "overage": lambda story: story.add("peak_recorded", "2027-02-05", flow=flow(story) * 6 // 5),
    "waiver": lambda story: peaked(story).add("waived", PEAK, kind="overage", note="故障"),
    "agreement": lambda story: peaked(story).add("settlement_agreed", PEAK, kind="overage", amount=1000),
    "curtailment": lambda story: story.add("curtailed", "2026-11-02", hours=700, average_reduction=flow(story)),
    "renewal": lambda story: story.add("renewed", f"{story.records[0].get('end_month', '2027-10')}-11"),
    "change": changed,
    "name change": lambda story: story.add("name_changed", "2027-01-20", customer="見本別社"),
    "correction": lambda story: story.add("reading_corrected", "2027-01-10", index=story.usage * 3 - 1),
    "short term": lambda story: story.records[0].update(end_month="2027-04"),
    "cancellation": lambda story: story.add("cancelled", END, reason="customer_request", unavoidable=True),
}


def lived(tariff, names):
    """It uses what it planned, and so may owe only what the events bring."""
    story = tariff().given(*map(general_rates, SUPPLIERS))
    story.months(5 if {"change", "cancellation"} & set(names) else 13)
    for name in sorted(names, key=lambda name: name != "short term"):
        EVENTS[name](story)
    return story


@pytest.mark.parametrize("tariff", [steam_boiler, sendai, osaka, bushu])
def test_no_pair_makes_a_bill_negative_or_a_shortfall_on_plan_and_a_waiver_raises_nothing(tariff):
    possible = [(names, story) for names in combinations(EVENTS, 2) if not (story := lived(tariff, names)).problems()]
    assert len(possible) >= 15
    for names, story in possible:
        statement = story.replay()
        assert all(bill.basic >= bill.discount and bill.amount >= 0 for bill in statement.bills), names
        assert {charge.kind for charge in statement.charges} <= {"overage", "cancellation"}, names
        assert (
            sum(charge.amount for charge in statement.charges if charge.kind == "overage" and charge.status != "waived")
            >= 0
        ), names
        if "name change" in names:
            assert statement.total == lived(tariff, set(names) - {"name change"}).replay().total, names
        if "waiver" in names:
            story.records = [record for record in story.records if record["type"] != "waived"]
            assert statement.total <= story.replay().total, names
