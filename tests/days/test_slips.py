"""Figures that a person mistyped."""

import pytest

from tests.bureau import read
from tests.support import NEUTRAL_FUEL, bushu, fact, general_rates, sendai
from yakkan import Ledger

LNG, NOVEMBER = NEUTRAL_FUEL["sendai-seasonal"], read("2026-11-10", 3000)


def lng(window, price, **fields):
    return {"type": "fuel_prices", "window_end": window, "lng": price, **fields}


def general(day, unit):
    return {"type": "general_rates", "supplier": "sendai-city", "date": day, "blocks": [{"basic": 900, "unit": unit}]}


def test_a_price_that_lost_a_digit_holds_its_credit_notes_until_they_are_released(bureau):
    bureau.open(sendai()).bill("2026-11-12", NOVEMBER)
    assert bureau.bill("2026-11-20", lng("2026-08", LNG // 10, corrects=True)) == []
    assert "far from" in bureau.said[0]
    assert bureau.run()["held"] == 1
    assert [one["amount"] < 0 for one in bureau.bill("2026-11-21", release_held=True)] == [True]


def test_mending_the_price_lifts_the_hold_and_its_neighbours_were_never_held(bureau):
    bureau.open(sendai()).record(lng("2026-09", LNG // 10, corrects=True))
    assert len(bureau.bill("2026-12-12", NOVEMBER, read("2026-12-10", 6000))) == 1
    assert len(bureau.bill("2026-12-13", lng("2026-09", LNG, corrects=True))) == 1
    assert (bureau.said, bureau.ledger.verify()["faults"]) == ([], [])


@pytest.mark.parametrize(
    ("records", "doubted"),
    [
        ([lng("2020-10", 32_140), lng("2022-10", 152_790)], 0),
        ([lng("2022-09", 152_790), lng("2023-09", 8_734)], 1),
        ([lng("2022-09", 80_000), lng("2022-10", 160_000), lng("2022-11", 80_000)], 0),
        ([lng("2022-09", 80_000), lng("2022-10", 160_010), lng("2022-11", 80_000)], 1),
        ([{"type": "subsidy", "month": f"2025-0{n}", "per_m3": yen} for n, yen in enumerate([30, 15, 5, 18], 1)], 0),
        ([{"type": "subsidy", "month": "2025-01", "per_m3": 175}], 1),
        ([general("2025-04-01", "178.00"), general("2026-04-01", "190.00")], 0),
        ([general("2025-04-01", "178.00"), general("2026-04-01", "19.00")], 1),
    ],
)
def test_only_a_figure_far_from_its_neighbours_is_doubted(records, doubted, tmp_path):
    with Ledger(tmp_path / "ledger.db", create=True) as ledger:
        assert len(ledger.record(*records)["warnings"]) == doubted


@pytest.mark.parametrize(("times", "held"), [(3, 0), (10, 1)])
def test_a_peak_of_over_three_times_the_flow_holds_its_overage(bureau, times, held):
    peak = fact("peak_recorded", "2027-01-05", flow=150 * times)
    bureau.open(bushu()).record(general_rates("bushu-gas"))
    bureau.bill("2026-12-12", read("2026-11-10", 12_000), read("2026-12-10", 24_000))
    bureau.on("2027-01-12").record(read("2027-01-10", 36_000), peak)
    assert sum("over 3 times" in said for said in bureau.said) == bureau.run()["held"] == held
    kinds = [line["item"].split(":")[0] for one in bureau.documents() for line in one["lines"]]
    assert ("overage" in kinds) != held
    bureau.run(release_held=True)
    assert sum(one["amount"] for one in bureau.documents()) == bureau.statement()["total"]


def test_a_voided_record_that_comes_again_draws_a_warning(bureau):
    bureau.open(sendai()).on("2026-11-12").record(NOVEMBER)
    bureau.record(fact("voided", "2026-11-10", record="meter_read", note="別の契約の値"))
    assert "voided before" in bureau.record(NOVEMBER).said[0]
