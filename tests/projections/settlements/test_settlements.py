"""Year-end settlements, cancellation and what else an office charges."""

import pytest

from tests.support import bushu, general_rates, osaka, retail, sendai, steam_boiler

# 4,500 in the four peak months and 1,500 in the rest: 40,500 m³ are asked and 30,000 taken.
PEAKY = [4500] * 4 + [1500] * 8
# The average unit price is (4 × 112.99 + 8 × 101.29) ÷ 12 = 105.19, doubled.
LOAD_FACTOR_SHORTFALL = 2_208_990
# 4 × 540,113 + 8 × 183,593.
PEAKY_BILLS = 3_629_196


def test_a_shortfall_waits_uncapped_for_general_rates_and_is_not_in_the_total():
    story = steam_boiler().months(12, PEAKY)
    assert story.charges() == [("load_factor_shortfall", "needs_general_rates", LOAD_FACTOR_SHORTFALL)]
    assert story.statement()["total"] == PEAKY_BILLS


def test_an_agreement_does_not_get_round_the_cap():
    story = (
        steam_boiler()
        .months(12, PEAKY)
        .add("settlement_agreed", "2027-10-10", kind="load_factor_shortfall", amount=2_000_000)
    )
    assert story.charges() == [("load_factor_shortfall", "needs_general_rates", 2_000_000)]


@pytest.mark.parametrize("subsidy", [[], [{"type": "subsidy", "month": "2027-02", "per_m3": "30"}]])
def test_the_cap_goes_by_the_bills_before_any_subsidy(subsidy):
    story = steam_boiler().months(12, PEAKY).given(general_rates("tokyo-gas-yamanashi", unit="130.00"), *subsidy)
    assert story.charges() == [("load_factor_shortfall", "due", 12 * 1000 + 130 * 30_000 - PEAKY_BILLS)]


def test_no_shortfall_is_ever_below_zero():
    assert steam_boiler().months(12, PEAKY).given(general_rates("tokyo-gas-yamanashi", unit="50.00")).charges() == []


def test_a_term_cut_short_has_no_year_end_settlement():
    story = steam_boiler().months(11, PEAKY).add("cancelled", "2027-10-05", reason="supplier_request", index=29_500)
    assert story.charges() == []


def test_a_year_end_settlement_is_payable_with_the_next_bill():
    statement = bushu().months(13, 8000).given(general_rates("bushu-gas")).statement()
    (charge,) = statement["charges"]
    assert (charge["date"], charge["amount"]) == ("2027-10-10", 229_536)  # (100,800 − 96,000) × 47.82
    assert charge["due"] == statement["bills"][-1]["due"] == "2027-12-10"


def test_sendais_settlements_have_no_amount_until_there_are_general_rates():
    assert sendai(negotiated=True).months(12, 800).charges() == [("conditions_shortfall", "needs_general_rates", None)]


def test_a_notice_waits_for_its_final_reading():
    story = steam_boiler().months(2).add("cancelled", "2026-12-25", reason="customer_request")
    assert story.charges() == []
    assert [one["date"] for one in story.statement()["blocked"]] == ["2026-12-25"]
    story.read("2026-12-25", 1000, final=True)
    assert story.amounts()[-1] == 144_648  # The whole basic charge, and January's 112.99.
    assert story.charges() == [("cancellation", "due", 316_581)]  # 31,658.10 × 10
    assert story.statement()["blocked"] == []


def test_a_cancellation_charge_can_be_waived_while_it_is_still_a_notice():
    story = steam_boiler().months(2).add("cancelled", "2026-12-25", reason="customer_request")
    assert story.add("waived", "2026-12-25", kind="cancellation", note="移転のため").problems() == []
    assert story.read("2026-12-25", 1000, final=True).charges() == [("cancellation", "waived", 316_581)]


def test_a_notice_of_expiry_is_met_by_the_terms_last_reading():
    story = steam_boiler().months(10).add("cancelled", "2027-10-10", reason="expiry")
    assert story.problems() == []
    statement = story.months(2).statement()
    assert (len(statement["bills"]), statement["charges"], statement["blocked"]) == (12, [], [])


def test_cancelling_days_after_a_term_ended_costs_the_renewed_term():
    story = bushu().months(12).add("cancelled", "2027-10-15", reason="customer_request", index=145_000)
    assert story.charges() == [("cancellation", "due", 82_500 * 12)]


@pytest.mark.parametrize(("laid", "charges"), [("2026-12-11", [("mains_works", "due", 1_100_001)]), ("2026-12-10", [])])
def test_mains_laid_later_are_charged_if_gas_ends_within_a_year_even_unavoidably(laid, charges):
    story = bushu().months(14).add("mains_laid", laid, cost=1_000_001)
    assert story.add("cancelled", "2027-12-10", reason="customer_request", unavoidable=True).charges() == charges


def test_each_charge_has_its_tariffs_tax_treatment():
    def treatment(story):
        story.months(2).add("cancelled", "2026-12-10", reason="customer_request")
        (charge,) = story.given(general_rates("osaka-gas")).statement()["charges"]
        return charge["amount"], charge["tax_class"], charge["tax"]

    assert treatment(bushu()) == (825_000, "outside", 0)
    assert treatment(osaka()) == (1_936_570, "taxable", 176_051)
    assert treatment(retail()) == (3850, "taxable", 350)


def test_a_support_pack_can_be_ended_alone():
    story = retail(plan="office-support").months(12)
    assert len(story.charges()) == 6  # May to October 2027.
    assert story.add("add_on_ended", "2027-06-15").charges() == [("add_on", "due", 3278)] * 2


def test_a_set_plan_ends_with_its_electricity_contract_and_without_a_fee():
    story = retail(plan="gasden-otoku").months(1).add("electricity_ended", "2026-11-25", index=45)
    assert story.amounts() == [4864, 2432]  # 950.40 + 3,913.80, then half of each.
    assert story.charges() == []
    assert "electricity_ended" in retail().add("electricity_ended", "2026-11-25", index=45).problems()[0]


def test_a_deposit_is_for_the_plans_that_name_one_and_bears_no_tax():
    story = retail(plan="anshin").add("charged", "2026-10-10", kind="deposit", amount=20_000, note="保証金")
    story.add("charged", "2027-10-10", kind="deposit_return", amount=20_000, note="返還")
    assert [(c["amount"], c["tax_class"]) for c in story.statement()["charges"]] == [
        (20_000, "outside"),
        (-20_000, "outside"),
    ]
    assert "deposit" in retail().add("charged", "2026-10-10", kind="deposit", amount=1, note="保証金").problems()[0]


def test_a_slip_fee_is_for_the_tariffs_that_name_one():
    fee = {"kind": "slip_fee", "amount": 220, "note": "払込書"}
    assert bushu().add("charged", "2026-11-10", **fee).charges() == [("slip_fee", "due", 220)]
    assert "slip_fee" in osaka().add("charged", "2026-11-10", **fee).problems()[0]
