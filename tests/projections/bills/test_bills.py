"""A month's bill. The worked cases cover each tariff's tables and roundings; these cover what they leave out."""

import pytest

from tests.support import bushu, fuel_prices, osaka, retail, sendai, steam_boiler


def bills(story, *keys):
    return [tuple(bill[key] for key in keys) for bill in story.statement()["bills"]]


def blocked(story):
    return [(one["date"], one["reason"]) for one in story.statement()["blocked"]]


@pytest.mark.parametrize(
    ("tariff", "amount"),
    [(steam_boiler, 335_528), (sendai, 317_595), (osaka, 1_292_857), (bushu, 656_340), (retail, 4917)],
)
def test_at_the_base_fuel_price_a_bill_is_the_tariffs_own_table(tariff, amount):
    assert tariff().months(1).amounts() == [amount]


def test_a_subsidy_lowers_the_bill_but_not_the_unit_price_shown():
    story = steam_boiler().months(2).given({"type": "subsidy", "month": "2026-11", "per_m3": "7.5"})
    assert bills(story, "unit_price", "amount", "subsidy") == [
        ("101.29", 335_528 - 22_500, 22_500),
        ("101.29", 335_528, 0),
    ]


@pytest.mark.parametrize("limit", [{"tariffs": ["osaka-cng-b"]}, {"annual_below": 36_000}])
def test_a_subsidy_leaves_out_those_it_is_not_for(limit):
    story = steam_boiler().months(1).given({"type": "subsidy", "month": "2026-11", "per_m3": "10", **limit})
    assert story.amounts() == [335_528]


def test_a_missing_fuel_price_blocks_its_bill_alone():
    story = steam_boiler(date="2032-02-11").months(3).given(*fuel_prices(84_750, "2032-02", "2032-02"))
    assert bills(story, "date") == [("2032-03-10",), ("2032-05-10",)]
    ((day, reason),) = blocked(story)
    assert day == "2032-04-10"
    assert "2032-01" in reason


def test_a_skipped_cycle_blocks_the_bills_from_it_on_until_its_reading_arrives():
    story = steam_boiler().months(1).read("2027-01-10", 6000).months(1)
    assert story.amounts() == [335_528]
    assert blocked(story) == [(day, "the reading of 2026-12 is missing") for day in ("2027-01-10", "2027-02-10")]
    assert story.add("meter_read", "2026-12-10", index=6000).amounts() == [335_528, 335_528, 370_628, 370_628]


@pytest.mark.parametrize(("first_reading", "count"), [("2026-11-25", 1), ("2026-11-26", 0)])
def test_the_first_reading_comes_within_45_days(first_reading, count):
    assert len(steam_boiler().read(first_reading, 3000).amounts()) == count


def test_a_reading_taken_early_is_billed_in_the_season_of_its_cycle():
    story = steam_boiler().months(2).read("2026-12-31", 3000, month="2027-01")
    assert bills(story, "month", "amount")[-1] == ("2027-01", 370_628)


@pytest.mark.parametrize(
    ("start", "readings", "billed"),
    [
        ("2026-05-02", ["2026-06-01", "2026-07-01"], ["2026-07-01"]),
        ("2026-05-25", ["2026-07-01", "2026-08-03"], ["2026-08-03"]),
        ("2026-06-02", ["2026-07-01"], ["2026-07-01"]),
    ],
)
def test_yamanashi_leaves_june_and_a_continuing_first_july_bill_to_the_edition_before(start, readings, billed):
    story = steam_boiler(date=start)
    for day in readings:
        story.read(day, 3000)
    assert [day for (day,) in bills(story, "date")] == billed
    assert all("附則2" in reason for _, reason in blocked(story))
    assert len(blocked(story)) == len(readings) - len(billed)


def test_a_date_before_the_first_edition_is_blocked_not_guessed():
    story = bushu(date="2026-03-11").months(2)
    assert bills(story, "date") == [("2026-05-10",)]
    assert "no edition" in blocked(story)[0][1]


def test_the_next_real_reading_settles_an_estimate():
    story = steam_boiler().read("2026-11-10", 3000, estimated=True).read("2026-12-10", 2200)
    assert bills(story, "usage", "estimated") == [(3000, True), (2200, False)]


@pytest.mark.parametrize("digits", [{}, {"meter_digits": 6}])
def test_a_real_reading_below_the_estimate_shares_the_gas_and_is_no_rollover(digits):
    story = steam_boiler(**digits).read("2026-11-10", 3000, estimated=True).add("meter_read", "2026-12-10", index=2001)
    assert bills(story, "usage") == [(1000,), (1001,)]


def test_a_corrected_estimate_is_a_real_reading():
    story = steam_boiler().read("2026-11-10", 3000, estimated=True).add("reading_corrected", "2026-11-10", index=2800)
    assert bills(story, "usage", "estimated") == [(2800, False)]


def test_usage_adds_up_across_two_exchanges_and_a_rollover():
    story = steam_boiler(index=9000, meter_digits=4)
    story.add("meter_exchanged", "2026-10-20", old_index=100, new_index=50, meter_digits=5)
    story.add("meter_exchanged", "2026-11-01", old_index=950, new_index=99_900).add(
        "meter_read", "2026-11-10", index=900
    )
    assert bills(story, "usage") == [(1100 + 900 + 1000,)]


def test_curtailment_cannot_take_more_than_a_months_basic_charge():
    story = steam_boiler().months(1)
    story.add("curtailed", "2026-10-12", hours=500, average_reduction=30)
    story.add("curtailed", "2026-10-20", hours=500, average_reduction=30)
    assert story.amounts() == [303_870]


def test_a_suspension_in_a_prorated_period_comes_off_its_own_days():
    # 20 days less 5: 15 m³ × 30 ÷ 15 is block B. 1,003.20 × 15 ÷ 30 + 130.46 × 15.
    story = retail(date="2026-10-21", new_supply=True).read("2026-11-10", 15)
    assert story.add("supply_suspended", "2026-10-25", resumed="2026-10-30").amounts() == [2458]


def test_a_period_in_which_no_gas_could_be_used_costs_nothing_even_in_february():
    story = retail(date="2027-01-10").months(1).read("2027-03-10", 0)
    assert story.add("supply_suspended", "2027-02-09", resumed="2027-03-09").amounts() == [4917, 0]


def test_a_cut_off_closes_a_last_period_and_the_reconnection_opens_a_new_supplys_first():
    story = retail().months(1).add("cut_off", "2026-11-25", index=45).add("reconnected", "2027-01-26", index=45)
    story.add("meter_read", "2027-02-10", index=60)
    assert bills(story, "date", "days", "amount") == [
        ("2026-11-10", 31, 4917),
        ("2026-11-25", 15, 2458),
        ("2027-02-10", 15, 2458),
    ]
    assert blocked(story) == []


def test_the_cycle_never_goes_back_after_a_reconnection():
    story = retail().months(2).add("cut_off", "2026-12-15", index=65).add("reconnected", "2026-12-20", index=65)
    story.add("cancelled", "2026-12-28", reason="supplier_request", index=70)
    assert bills(story, "month")[1:] == [("2026-12",), ("2027-01",), ("2027-01",)]


def test_the_set_discount_ends_on_the_day_of_a_notice_that_arrives_on_a_reading_day():
    story = retail(set_discount=True, electricity_plan="見本でんき").months(3).add("set_discount_ended", "2026-12-10")
    assert story.amounts() == [4811, 4811, 4917]  # 897.60 + 3,913.80


def test_a_bill_goes_to_whoever_holds_the_contract_on_its_closing_date():
    story = retail().months(2).add("name_changed", "2026-12-10", customer="見本承継")
    assert bills(story, "customer") == [("見本商事",), ("見本承継",)]
