"""A change is no way round the terms; and when settlements and a defaulter's debts fall due."""

import pytest

from tests.bureau import applied, paid, read
from tests.support import bushu, fact, general_rates, osaka, steam_boiler
from yakkan import Refused


def lived(bureau, story, day):
    return bureau.on(day).record(*story.journal())


def owed(statement, kind):
    return [charge["amount"] for charge in statement["charges"] if (charge["kind"], charge["status"]) == (kind, "due")]


def test_the_floor_binds_a_change_at_the_terms_end_unless_it_is_waived(bureau):
    lived(bureau, steam_boiler().months(12).add("peak_recorded", "2027-07-01", flow=50), "2027-10-12")
    with pytest.raises(Refused, match=r"below the floor of 50 .*§12\(1\)"):
        bureau.change("C1", "2027-10-11", "C2", max_flow=40)
    by_hand = applied(steam_boiler(contract="C2"), site="site-C1", date="2027-10-11", index=36_000, replaces="C1")
    with pytest.raises(Refused, match=r"C2: applied\.max_flow.*§12\(1\)"):
        bureau.record(fact("cancelled", "2027-10-10", reason="expiry"), by_hand)
    bureau.record(fact("waived", "2027-10-10", kind="floor", note="設備の撤去")).change(
        "C1", "2027-10-11", "C2", max_flow=40
    )
    assert bureau.statement("C2")["warnings"] == []


def test_mains_works_follow_each_successor_even_if_they_are_recorded_late(bureau):
    lived(bureau, steam_boiler().months(1), "2027-01-12").change("C1", "2026-11-11", "C2", max_flow=31)
    bureau.record(read("2026-12-10", 6000, "C2")).change("C2", "2026-12-11", "C3", max_flow=32)
    bureau.record(
        fact("cancelled", "2027-01-05", contract="C3", reason="customer_request", index=8000, unavoidable=True)
    )
    bureau.record(fact("mains_laid", "2026-11-01", cost=500_000))
    assert [owed(statement, "mains_works") for statement in bureau.ledger.statements()] == [[], [], [550_000]]
    assert bureau.copy() == list(bureau.ledger.statements())


def test_osakas_waived_overage_follows_a_successor_as_it_would_a_renewal(bureau):
    """§11(4)(イ) fails, so (230 − 200) × 590.70 × 12 is due at once."""
    story = (
        osaka()
        .months(12)
        .add("peak_recorded", "2027-01-05", flow=250)
        .add("waived", "2027-01-05", kind="overage", note="故障")
    )
    lived(bureau, story, "2028-01-12").change("C1", "2027-10-11", "C2", take_or_pay=130_000)
    readings = (
        read(day, 180_000 + n * 15_000, "C2") for n, day in enumerate(("2027-11-10", "2027-12-10", "2028-01-10"), 1)
    )
    bureau.record(*readings, fact("peak_recorded", "2028-01-05", contract="C2", flow=230))
    assert owed(bureau.statement("C2"), "overage") == [212_652]


def test_a_settlement_that_is_due_with_the_next_bill_has_an_invoice_of_its_own(bureau):
    lived(bureau, bushu().months(12, 7000), "2027-10-12")
    *_, bill, settlement = bureau.bill("2027-10-12", release_held=True)
    kinds = [[line["kind"] for line in one["lines"]] for one in (bill, settlement)]
    assert (kinds, bill["due"], settlement["due"]) == (
        [["bill"], ["take_or_pay_shortfall"]],
        "2027-11-09",
        "2027-12-10",
    )


@pytest.mark.parametrize(("story", "overdue"), [(osaka, [1_292_857]), (bushu, [])])
def test_on_osaka_a_default_makes_open_debts_payable_at_once_but_brings_no_interest(bureau, story, overdue):
    bureau.open(story()).bill("2026-11-12", read("2026-11-10", story().usage), general_rates("osaka-gas"))
    bureau.on("2026-11-22").record(fact("cancelled", "2026-11-20", reason="customer_insolvency", index=20_000))
    assert [task["amount"] for task in bureau.tasks("overdue")] == overdue
    assert bureau.on("2026-12-10").record(paid("2026-12-10", 1_292_857)).late() == []
