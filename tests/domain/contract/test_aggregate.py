"""What the aggregate refuses, and how it says so. The worked cases hold more."""

import pytest

from domain.problems import Refused
from domain.records.parsing import parse_record
from tests.support import bushu, osaka, retail, sendai, steam_boiler


def test_every_failed_condition_is_reported_at_once():
    story = osaka(equipment=[], max_flow=400, take_or_pay=1, medium_pressure=False, accepts_curtailment=False)
    assert [problem.clause for problem in story.decision().problems] == ["§4(1)", "§4(2)", "§4(3)", "§4(5)", "§4(6)"]


def test_failed_conditions_are_reported_beside_impossible_readings():
    story = steam_boiler(max_flow=2).months(1).add("meter_read", "2026-12-10", index=5)
    assert {problem.field for problem in story.decision().problems} == {"index", "max_flow"}


@pytest.mark.parametrize(
    ("story", "field"),
    [
        (steam_boiler(plan="otoku"), "plan"),
        (retail(max_flow=30), "max_flow"),
        (retail(plan=None), "plan"),
        (sendai(meter_capacity=None), "meter_capacity"),
        (bushu(take_or_pay=None), "take_or_pay"),
        (retail(set_discount=True), "electricity_plan"),
        (steam_boiler(end_month="2026-09"), "end_month"),
        (steam_boiler(meter_digits=3).months(1), "index"),
        (steam_boiler().months(1).read("2026-11-30", 10), "month"),
        (steam_boiler().read("2026-11-10", 10, month="2027-01"), "month"),
        (steam_boiler().read("2026-11-10", 10, final=True), "final"),
        (retail().read("2026-10-10", 0), "date"),
        (steam_boiler().months(1).add("meter_exchanged", "2026-11-20", old_index=2999, new_index=0), "old_index"),
        (steam_boiler().months(1).add("cancelled", "2026-11-10", reason="customer_request", index=3001), "index"),
        (steam_boiler().months(2).add("cancelled", "2026-11-20", reason="customer_request", index=3500), "date"),
        (steam_boiler().months(11).add("cancelled", "2027-09-20", reason="expiry"), "reason"),
        (steam_boiler().months(12).add("cancelled", "2027-10-20", reason="expiry"), "reason"),
        (retail().months(1).add("cancelled", "2026-11-10", reason="expiry"), "reason"),
        (steam_boiler().add("renewed", "2027-10-11", max_flow=31).add("renewed", "2027-10-12"), "date"),
        (steam_boiler().add("renewed", "2027-10-11", take_or_pay=5), "take_or_pay"),
        (retail().add("supply_suspended", "2026-11-01", resumed="2026-10-31"), "resumed"),
        (retail().add("reconnected", "2026-11-01", index=0), "date"),
        (retail().add("cut_off", "2026-11-01", index=9).months(1), "date"),
        (retail().add("payment_received", "2016-11-01", amount=1), "date"),
        (retail().months(1).add("voided", "2026-11-11", record="meter_read", note="誤り"), "record"),
    ],
)
def test_what_cannot_happen_is_refused_by_its_field(story, field):
    assert [problem.field for problem in story.decision().problems] == [field]


@pytest.mark.parametrize(
    "story",
    [
        retail().add("peak_recorded", "2026-11-01", flow=3),
        retail().add("renewed", "2027-10-11"),
        retail().add("set_discount_ended", "2026-11-01"),
        retail().add("add_on_ended", "2026-11-01"),
        osaka().add("mains_laid", "2026-11-01", cost=1),
        osaka().add("supply_suspended", "2026-11-01", resumed="2026-11-05"),
    ],
)
def test_a_record_foreign_to_the_tariff_is_refused_by_its_name(story):
    (problem,) = story.problems()
    assert f"{story.records[-1]['type']} does not apply" in problem


def test_two_names_for_one_day_would_depend_on_their_order_and_are_refused():
    story = (
        retail()
        .add("name_changed", "2026-11-01", customer="見本一")
        .add("name_changed", "2026-11-01", customer="見本二")
    )
    assert "already recorded" in story.problems()[0]


READING = {"type": "meter_read", "contract": "C1", "date": "2026-11-10", "index": 30}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"index": True}, "index"),
        ({"index": "12.5"}, "index"),
        ({"index": -1}, "index"),
        ({"index": "1_000"}, "index"),
        ({"index": 10**30}, "index"),
        ({"date": 20261110}, "date"),
        ({"date": "2026-02-30"}, "date"),
        ({"date": "2026-11-10T00:00:00"}, "date"),
        ({"date": "0026-11-10"}, "date"),
        ({"month": "2026-13"}, "month"),
        ({"estimated": "no"}, "estimated"),
        ({"contract": 7}, "contract"),
        ({"contract": "C1 "}, "contract"),
        ({"contract": "C\x1b[2J"}, "contract"),
        ({"note": "\ud800"}, "note"),
        ({"type": "meter_reed"}, "type"),
        ({"type": "document_issued"}, "type"),
        ({"type": ["meter_read"]}, "type"),
    ],
)
def test_a_value_that_would_be_misread_is_refused_in_both_languages(change, field):
    with pytest.raises(Refused) as refusal:
        parse_record(READING | change)
    (problem,) = refusal.value.problems
    assert problem.field == field
    assert problem("ja") != problem("en")
    assert "\x1b" not in problem("en")


def test_all_of_a_records_faults_are_reported_with_a_hint_for_a_misspelt_field():
    with pytest.raises(Refused) as refusal:
        parse_record({"type": "meter_read", "contract": "C1", "date": "tomorrow", "indx": 3})
    assert {problem.field for problem in refusal.value.problems} == {"date", "index", "indx"}
    assert "did you mean index?" in str(refusal.value)
