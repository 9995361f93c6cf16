from datetime import date

from projections.worklist import tasks
from tests.bureau import paid, read
from tests.support import retail, sendai, steam_boiler


def found(story, today, kind):
    return [
        (str(t.date), t.message.en, t.amount)
        for t in tasks(story.replay(), story.reference())
        if t.kind == kind and t.since <= date.fromisoformat(today) < t.before
    ]


def test_a_reading_is_missed_some_days_after_it_was_expected():
    assert found(retail().months(1), "2026-12-15", "reading") == []
    assert found(retail().months(1), "2026-12-16", "reading") == [("2026-12-10", "no reading since 2026-11-10", None)]


def test_a_missing_price_is_on_the_list():
    assert "window_end 2032-01" in found(retail(date="2032-03-10").months(1), "2032-04-11", "blocked")[0][1]


def test_a_term_is_listed_from_two_months_before_its_end_with_its_floor_and_pending_overage():
    story = steam_boiler().months(9).add("peak_recorded", "2027-01-20", flow=36)
    assert found(story, "2027-07-31", "term_ending") == []
    assert found(story, "2027-08-01", "term_ending") == [
        ("2027-10-10", "the term ends in 2027-10; next floor 36", None)
    ]
    assert found(story, "2027-08-01", "pending") == [("2027-01-20", "a flow of 36 or more next term avoids it", 57_455)]
    assert found(story.add("renewed", "2027-10-11", max_flow=36), "2027-08-01", "term_ending") == []


def test_settlements_that_wait_for_someone_are_listed():
    story = steam_boiler().months(12, [4500] * 4 + [1500] * 8).add("peak_recorded", "2026-12-20", flow=40)
    story.add("curtailed", "2026-11-01", hours=1, average_reduction=1)
    assert [amount for *_, amount in found(story, "2027-10-11", "to_agree")] == [108_527]
    assert [amount for *_, amount in found(story, "2027-10-11", "general_rates")] == [2_208_990]


def test_an_invoice_is_overdue_from_the_day_after_its_due_date_for_what_is_unpaid(bureau):
    bureau.open(retail()).bill("2026-11-20", read("2026-11-10", 30), paid("2026-11-20", 917))
    assert bureau.on("2026-12-10").tasks("overdue") == []
    assert [(task["date"], task["amount"]) for task in bureau.on("2026-12-11").tasks("overdue")] == [
        ("2026-12-10", 4000)
    ]


def test_a_contract_that_no_longer_meets_its_conditions_is_listed():
    assert "at least 820 and is 800" in found(sendai().months(13, 800), "2027-11-11", "conditions")[0][1]
