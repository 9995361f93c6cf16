"""Where a change or an ending meets a settlement. Fuel is at each tariff's base price."""

from datetime import date

import pytest

from tests.support import bushu, fact, general_rates, osaka, sendai, steam_boiler

TAKE_OR_PAY = ("take_or_pay_shortfall", "due", (100_800 - 12 * 7000) * 4782 // 100)


def test_an_amendment_prices_its_own_months_and_the_year_is_settled_as_a_whole():
    story = bushu().months(12, 7000).add("amended", "2027-09-11", max_flow=160)
    assert [bill.basic for bill in story.replay().bills[-2:]] == [550 * 150, 550 * 160]
    assert story.charges() == [TAKE_OR_PAY]
    assert [term["max_flow"] for term in story.months(1).statement()["terms"]] == [160, 160]


def test_the_year_end_goes_by_the_mean_flow_and_the_latest_take():
    """Nine months at 200 and three at 250 are 212, so 600 times that is 127,200 m³ against the take's 126,500."""
    story = osaka().months(12, 10_000).add("amended", "2027-07-11", max_flow=250, take_or_pay=126_500)
    multiple, take = story.replay().charges
    assert (multiple.amount, take.amount) == (700 * 7328 * 11 // 1000, 6500 * 7328 // 100)
    steps = {step.name: step.value for step in multiple.why.steps}
    assert (steps["amended_flow"], steps["mean_flow"], steps["actual_year"]) == (250, 212, 120_000)
    assert (steps["counted_volume"], steps["planned_volume"]) == (126_500, 180_000)


def test_a_peak_goes_by_the_flow_of_its_day():
    story = steam_boiler().months(6).add("amended", "2027-02-11", max_flow=40)
    assert story.add("peak_recorded", "2027-03-01", flow=42).charges() == []
    story.add("peak_recorded", "2027-02-01", flow=35)
    assert story.charges() == [("overage", "pending", 44_687)]  # (35 − 31.5) × 967.27 × 1.1 × 12


def test_sendai_picks_its_table_again():
    """30,000 ÷ 51 is under 600, which is table 2."""
    bills = sendai().months(8).add("amended", "2027-05-11", max_flow=51).replay().bills
    assert [str(bill.unit_price) for bill in bills[-2:]] == ["112.21", "118.58"]


@pytest.mark.parametrize(
    ("day", "fields", "said"),
    [
        ("2026-12-11", {"max_flow": 149}, "less takes a new contract"),
        ("2026-12-11", {"take_or_pay": 100_000}, "§4(3)"),
        ("2026-12-14", {"max_flow": 160}, "a period's first day, such as 2026-12-11"),
        ("2027-03-25", {"max_flow": 160}, "a period's first day, such as 2027-03-11"),
        ("2027-10-11", {"max_flow": 160}, "lies after the term"),
        ("2026-12-11", {}, "changes no quantity"),
    ],
)
def test_an_amendment_that_the_terms_do_not_allow_is_refused(day, fields, said):
    (problem,) = bushu().months(3).add("amended", day, **fields).problems()
    assert said in problem


@pytest.mark.parametrize("read", ["2027-01-08", "2027-01-13"])
def test_an_amendment_agreed_ahead_moves_with_the_reading(ledger, read):
    story = bushu().months(2).add("amended", "2027-01-11", max_flow=160)
    ledger.on("2026-12-20").record(*story.journal())
    ledger.on("2027-02-10").record(*story.read(read, 12_000).months(1).records[-2:])
    statement = ledger.statement("C1")
    assert [bill["amount"] - 573_840 for bill in statement["bills"][-2:]] == [550 * 150, 550 * 160]
    assert statement["warnings"] == []


@pytest.mark.parametrize(("day", "charges"), [("09", []), ("10", [TAKE_OR_PAY]), ("20", [TAKE_OR_PAY])])
@pytest.mark.parametrize("final", [False, True])
def test_a_year_that_ran_to_its_reading_day_is_settled_however_the_index_arrives(day, charges, final):
    story, ends = bushu().months(11, 7000), f"2027-10-{day}"
    story.add("cancelled", ends, reason="customer_request", **({} if final else {"index": 84_000}))
    assert (story.read(ends, 7000, final=True) if final else story).charges() == charges


def test_a_short_last_period_has_a_month_of_720_hours():
    story = steam_boiler().months(1).add("curtailed", "2026-11-11", hours=24, average_reduction=30)
    story.add("cancelled", "2026-11-12", reason="customer_request", index=3000)
    assert story.amounts()[-1] == 3_165_810 * (720 - 24) // 72_000


def test_a_long_curtailment_is_shared_out_by_the_calendar_also_into_the_next_term():
    """45 days from 1 October are 10 of September's 30, all 31 of October's period, and 4 of the next 30."""
    story = steam_boiler().months(14, 0).add("curtailed", "2027-10-01", hours=45 * 24, average_reduction=30)
    assert story.amounts()[-3:] == [3_165_810 * 20 // 3000, 0, 3_165_810 * 26 // 3000]


def test_sendais_renewal_is_measured_unless_a_reason_is_given():
    flat = {"monthly_usage": [2600] * 12, "max_flow": 45}
    plan, flow = sendai().months(12).add("renewed", "2027-10-11", **flat).problems()
    assert ("§7(4)" in plan, "§7(3)" in flow) == (True, True)
    assert sendai().months(12).add("renewed", "2027-10-11", **flat, override="増築のため").problems() == []


def test_osaka_gas_rests_on_4_january_and_1_may():
    dues = [tariff(date="2027-11-06").read("2027-12-05", 12_000).replay().bills[0].due for tariff in (osaka, bushu)]
    assert dues == [date(2028, 1, 5), date(2028, 1, 4)]
    assert osaka(date="2028-03-02").read("2028-04-01", 12_000).replay().bills[0].due == date(2028, 5, 2)


def test_a_capped_shortfall_gives_a_step_for_the_sums_under_its_cap():
    story = steam_boiler().months(12, [4500] * 4 + [1500] * 8).given(general_rates("tokyo-gas-yamanashi"))
    steps = {step.name: step.value for step in story.replay().charges[0].why.steps}
    assert (steps["peak_season_usage"], steps["general_total"]) == (18_000, 12 * 1000 + 30_000 * 200)
    assert steps["billed_in_term"] == sum(story.amounts())


def test_a_higher_peak_after_an_amendment_does_not_lower_the_pending_overage():
    story = bushu().months(5).add("peak_recorded", "2026-12-05", flow=180).add("amended", "2027-01-11", max_flow=185)
    assert story.add("peak_recorded", "2027-02-05", flow=196).charges() == [("overage", "pending", 163_350)]


def test_an_amendment_agreed_ahead_comes_to_nothing_if_the_contract_ends_first(ledger):
    ledger.record(*bushu().months(3).add("amended", "2027-04-11", max_flow=200).journal())
    ledger.record(fact("cancelled", "2027-01-10", reason="customer_breach"))
    assert [one["amount"] for one in ledger.statement("C1")["charges"]] == [9 * 82_500]
