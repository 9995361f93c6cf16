"""A contract that another system began."""

import pytest

from tests.support import general_rates, osaka, retail, steam_boiler

PEAKY = [4500] * 4 + [1500] * 8


def test_earlier_months_count_toward_the_year_but_are_not_billed_again():
    story = steam_boiler().months(12, PEAKY).add("taken_over", "2027-08-10").given(general_rates("tokyo-gas-yamanashi"))
    assert story.amounts() == [183_593, 183_593]
    assert story.charges() == [("load_factor_shortfall", "due", 2_208_990)]  # 10,500 × 105.19 × 2


@pytest.mark.parametrize(
    ("tariff", "first", "second", "whole"), [(steam_boiler, 40, 44, 159_599), (osaka, 220, 240, 283_536)]
)
def test_an_overage_already_charged_comes_off_a_later_and_higher_one(tariff, first, second, whole):
    story = (
        tariff()
        .months(13)
        .add("peak_recorded", "2026-12-20", flow=first)
        .add("peak_recorded", "2027-02-20", flow=second)
    )
    story.add("taken_over", "2027-01-10", earlier=[{"kind": "overage", "date": "2026-12-20", "amount": 100_000}])
    assert story.charges() == [("overage", "due", whole - 100_000)]


def test_an_overage_that_was_still_pending_is_ours_to_charge():
    story = steam_boiler().months(12).add("peak_recorded", "2026-12-20", flow=36).add("taken_over", "2027-06-10")
    assert story.add("cancelled", "2027-10-10", reason="expiry").charges() == [("overage", "due", 57_455)]


def test_an_open_item_can_be_paid_and_bears_interest_but_is_not_in_the_total():
    earlier = [{"kind": "bill", "date": "2026-11-10", "amount": 335_528, "unpaid": 110_000}]
    story = steam_boiler().months(1).add("taken_over", "2026-11-10", earlier=earlier)
    assert (story.statement()["total"], story.statement()["balance"]) == (0, 110_000)
    assert story.add("payment_received", "2026-12-30", amount=110_000).charges() == [("late_interest", "due", 548)]


def test_bills_under_an_edition_that_we_lack_are_taken_as_stated():
    story = steam_boiler(date="2026-04-11").months(3)
    earlier = [
        {"kind": "bill", "date": day, "amount": 330_000, "unit_price": "99.00"} for day in ("2026-05-10", "2026-06-10")
    ]
    statement = story.add("taken_over", "2026-06-10", earlier=earlier).statement()
    assert ([bill["amount"] for bill in statement["bills"]], statement["blocked"]) == ([335_528], [])


def test_a_june_bill_by_the_earlier_system_frees_yamanashis_july_bill():
    story = steam_boiler(date="2026-06-11").months(1).add("taken_over", "2026-06-11", supply_started="2020-06-11")
    assert story.amounts() == [335_528]


def test_the_retail_plans_months_count_from_the_original_start():
    story = retail(plan="shop-support").add("taken_over", "2026-10-10", supply_started="2024-01-15").months(2)
    story.add("cancelled", "2026-12-10", reason="customer_request")  # Month 36: no fee.
    assert [(c["date"], c["kind"]) for c in story.statement()["charges"]] == [
        ("2026-11-01", "add_on"),
        ("2026-12-01", "add_on"),
    ]
