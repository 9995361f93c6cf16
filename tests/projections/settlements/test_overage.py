"""Overage, next year's floor and renewal."""

import pytest

from tests.support import bushu, osaka, sendai, steam_boiler

# Yamanashi at a flow of 30: (peak − 31.5) × 967.27 × 1.1 × 12.
AT_36, AT_40, AT_44 = 57_455, 108_527, 159_599


def flows(story):
    return [(term["max_flow"], term["next_floor"]) for term in story.statement()["terms"]]


def peaked(story, **peaks):
    days = {"december": "2026-12-20", "january": "2027-01-20", "february": "2027-02-20", "next_january": "2028-01-20"}
    for month, flow in peaks.items():
        story.add("peak_recorded", days[month], flow=flow)
    return story


def test_a_peak_within_130_percent_raises_next_years_flow_instead_of_being_charged():
    story = peaked(steam_boiler().months(13), february=39)
    assert story.charges() == []
    assert flows(story) == [(30, 39), (39, None)]


def test_a_term_has_one_pending_overage_for_its_highest_peak():
    assert peaked(steam_boiler().months(5), december=33, january=36, february=34).charges() == [
        ("overage", "pending", AT_36)
    ]


def test_a_peak_above_130_percent_replaces_the_pending_one_and_a_higher_one_adds_the_difference():
    story = peaked(steam_boiler().months(5), december=36, january=40, february=44)
    assert story.charges() == [("overage", "due", AT_40), ("overage", "due", AT_44 - AT_40)]


def test_a_peak_after_the_latest_reading_is_charged_in_the_cycle_to_come():
    assert peaked(steam_boiler().months(2), december=40).charges() == [("overage", "due", AT_40)]


def test_a_waived_floor_allows_the_old_flow_and_so_lets_the_pending_overage_fall_due():
    story = peaked(steam_boiler().months(12), january=36).add("renewed", "2027-10-11", max_flow=30)
    assert "§12(1)" in story.problems()[0]
    story.add("waived", "2027-10-10", kind="floor", note="設備の故障による")
    assert story.charges() == [("overage", "due", AT_36)]
    assert flows(story) == [(30, 36), (30, None)]


def test_a_waiver_keeps_the_computed_figure_visible_and_out_of_the_total():
    story = peaked(steam_boiler().months(1), december=40).add(
        "waived", "2026-12-20", kind="overage", note="やむをえない"
    )
    assert story.charges() == [("overage", "waived", AT_40)]
    assert story.statement()["total"] == 335_528


def test_a_waiver_of_an_overage_that_later_lapsed_can_still_be_imported():
    story = peaked(steam_boiler().months(13), january=36).add(
        "waived", "2027-01-20", kind="overage", note="やむをえない"
    )
    assert story.charges() == []


def test_an_agreement_makes_a_settlement_due_at_the_lower_amount():
    story = peaked(steam_boiler().months(2), december=40).add("curtailed", "2026-11-01", hours=1, average_reduction=1)
    assert story.charges() == [("overage", "to_agree", AT_40)]
    (charge,) = story.add("settlement_agreed", "2026-12-20", kind="overage", amount=50_000).statement()["charges"]
    assert (charge["status"], charge["amount"], charge["computed"]) == ("due", 50_000, AT_40)


@pytest.mark.parametrize(
    ("day", "amount", "cause"),
    [("2026-12-20", AT_40 + 1, "more than the computed"), ("2026-12-21", 1, "no overage charge")],
)
def test_an_agreement_needs_its_charge_and_cannot_raise_it(day, amount, cause):
    story = peaked(steam_boiler().months(2), december=40).add("settlement_agreed", day, kind="overage", amount=amount)
    assert cause in story.problems()[0]


def test_a_curtailment_after_the_overage_fell_due_does_not_reopen_it():
    story = peaked(steam_boiler().months(5), december=40).add("curtailed", "2027-02-01", hours=1, average_reduction=1)
    assert story.charges() == [("overage", "due", AT_40)]


def test_after_a_waived_overage_osakas_next_one_is_due_at_once():
    story = peaked(osaka().months(16), january=230, next_january=220)
    assert story.charges() == [("overage", "due", 212_652), ("overage", "pending", 141_768)]  # 30 and 20 × 590.70 × 12
    story.add("waived", "2027-01-20", kind="overage", note="正当な理由")
    assert story.charges() == [("overage", "waived", 212_652), ("overage", "due", 141_768)]


@pytest.mark.parametrize(
    ("agreed", "refund"), [(None, 205_700 - 308_550), (250_000, 205_700 - 250_000), (200_000, None)]
)
def test_an_early_end_without_fault_refunds_only_what_was_charged_above_the_months_run(agreed, refund):
    # (200 − 157.5) × 550 × 1.1, for 12 months and for 8.
    story = peaked(bushu().months(8), december=200).add("cancelled", "2027-06-10", reason="supplier_request")
    if agreed:
        story.add("settlement_agreed", "2026-12-20", kind="overage", amount=agreed)
    assert [amount for _, _, amount in story.charges()] == [agreed or 308_550, *([refund] if refund else [])]


def test_a_refund_does_not_come_between_a_payment_and_its_bill():
    story = peaked(bushu().months(8), december=200).add("cancelled", "2027-06-10", reason="supplier_request")
    story.add("payment_received", "2027-08-01", amount=656_340, bill="2026-11-10")
    assert story.charges()[-1] == ("late_surcharge", "due", 19_690)


def test_floors_ratchet_over_any_number_of_years():
    story = peaked(steam_boiler().months(37), january=36, next_january=45)
    assert flows(story) == [(30, 36), (36, 45), (45, None), (45, None)]


def test_an_automatic_renewal_that_fails_the_conditions_goes_on_at_table_4_with_a_warning():
    statement = sendai().months(13, [2000] * 3 + [100] * 8 + [2000]).statement()
    assert statement["bills"][-1]["unit_price"] == "123.87"
    assert {warning["clause"] for warning in statement["warnings"]} == {"§5(3)", "§5(4)"}
