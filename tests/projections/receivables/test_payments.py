"""Payments. Yamanashi's first bill is 335,528 yen with 30,502 of tax, due on 2026-12-10; its second on 2027-01-12."""

import pytest

from tests.support import bushu, osaka, sendai, steam_boiler

BILL = 335_528


def pay(story, day, amount, **fields):
    return story.add("payment_received", day, amount=amount, **fields)


def test_interest_runs_only_on_what_was_unpaid():
    story = pay(pay(steam_boiler().months(1), "2026-12-10", 225_528), "2026-12-30", 110_000)
    assert story.charges() == [("late_interest", "due", 548)]  # 100,000 × 20 × 0.0274%
    assert story.statement()["balance"] == 548


def test_an_unpaid_bill_brings_no_interest_until_it_is_paid():
    assert steam_boiler().months(6).charges() == []


def test_a_payment_that_names_no_bill_pays_the_oldest_first():
    story = pay(steam_boiler().months(2), "2026-12-20", BILL + 1000)
    assert story.charges() == [("late_interest", "due", 835)]  # 305,026 × 10 × 0.0274%
    assert story.statement()["balance"] == BILL - 1000 + 835


def test_a_payment_that_names_a_bill_passes_an_older_one_by():
    story = pay(steam_boiler().months(2), "2026-12-20", BILL, bill="2026-12-10")
    assert story.charges() == []
    assert [str(item.date) for item in story.replay().account.open_debts] == ["2026-11-10"]


def test_one_payment_of_two_late_bills_brings_one_charge_for_both():
    story = pay(steam_boiler().months(2), "2027-01-22", 2 * BILL)
    assert story.charges() == [("late_interest", "due", 3593 + 835)]  # 43 days and 10.


def test_an_overpayment_pays_the_next_bill_in_good_time():
    story = pay(pay(steam_boiler().months(2), "2026-12-01", BILL + 225_528), "2027-02-01", 110_000)
    assert story.charges() == [("late_interest", "due", 548)]


def test_interest_bears_no_interest():
    story = pay(pay(steam_boiler().months(1), "2026-12-20", BILL), "2028-01-01", 835)
    assert story.charges() == [("late_interest", "due", 835)]
    assert story.statement()["balance"] == 0


@pytest.mark.parametrize(("day", "interest"), [("2026-12-20", []), ("2026-12-21", [3542])])
def test_osakas_ten_days_of_grace_count_once_they_have_passed(day, interest):
    # (1,292,857 − 117,532) × 11 × 0.0274%
    assert [amount for _, _, amount in pay(osaka().months(1), day, 1_292_857).charges()] == interest


def test_the_surcharge_falls_on_the_part_paid_late():
    story = pay(pay(sendai().months(1), "2026-11-30", 217_595), "2026-12-01", 103_000)
    assert story.charges() == [("late_surcharge", "due", 3000)]
    assert story.statement()["balance"] == 0


def test_paying_a_bill_with_its_surcharge_settles_both_though_another_bill_is_overdue():
    story = pay(sendai().months(2), "2027-01-20", 354_855, bill="2026-12-10")
    assert story.charges() == [("late_surcharge", "due", 10_335)]  # 344,520 × 3%
    assert [item.open for item in story.replay().account.open_debts] == [317_595]


@pytest.mark.parametrize("tariff", [steam_boiler, sendai, osaka, bushu])
def test_a_payment_that_the_supplier_delayed_is_not_late(tariff):
    assert pay(tariff().months(1), "2027-03-01", 300_000, supplier_delay=True).charges() == []


def test_a_returned_payment_was_never_made():
    story = pay(steam_boiler().months(1), "2026-12-01", BILL)
    story.add("payment_returned", "2026-12-05", paid="2026-12-01", amount=BILL, note="残高不足")
    assert story.statement()["balance"] == BILL
    assert pay(story, "2026-12-20", BILL).charges() == [("late_interest", "due", 835)]


def test_a_refund_gives_back_credit_and_no_more():
    def refunded(amount):
        return pay(steam_boiler().months(1), "2026-12-01", BILL + 500).add(
            "refunded", "2026-12-01", amount=amount, note="過入金"
        )

    assert refunded(500).statement()["balance"] == 0
    assert "in credit" in refunded(501).problems()[0]


def test_a_write_off_closes_a_bill_without_interest_and_leaves_the_total():
    def written_off(amount):
        return steam_boiler().months(1).add("written_off", "2028-01-01", amount=amount, note="破産")

    statement = written_off(BILL).statement()
    assert (statement["total"], statement["balance"], statement["charges"]) == (BILL, 0, [])
    assert "more than was open" in written_off(BILL + 1).problems()[0]


def test_a_payment_cannot_name_a_bill_that_does_not_exist():
    assert (
        "bill: no bill closes on 2026-11-11"
        in pay(steam_boiler().months(1), "2026-12-01", 1, bill="2026-11-11").problems()[0]
    )
