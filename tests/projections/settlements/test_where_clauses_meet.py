"""Two clauses at once, worked from the texts. Each contract starts on 2026-10-11, and its term ends in 2027-10."""

import pytest

from tests.support import bushu, general_rates, osaka, sendai, steam_boiler

# Bushu: (peak − 157.5) × 605 × 12. Osaka: (peak − 200) × 590.70 × 12.
AT_180, AT_200, AT_220, AT_240 = 163_350, 308_550, 453_750, 598_950
FIRST, SECOND = "2027-01-05", "2027-02-05"
WAIVED, AGREED = ("waived", {"note": "故障"}), ("settlement_agreed", {"amount": 100_000})


def peaks(story, *flows):
    for day, flow in zip((FIRST, SECOND), flows, strict=False):
        story.add("peak_recorded", day, flow=flow)
    return story


def eased(story, how, day=FIRST):
    return story.add(how[0], day, kind="overage", **how[1])


def owed(story, kind="overage"):
    return [amount for found, status, amount in story.charges() if (found, status) == (kind, "due")]


def leaves(story, day="2027-03-10", **fields):
    return story.add("cancelled", day, **{"reason": "customer_request"} | fields)


@pytest.mark.parametrize(
    ("how", "later", "due"),
    [
        (WAIVED, 240, [AT_240]),
        (AGREED, 240, [100_000, AT_240 - 100_000]),
        (WAIVED, 200, [AT_200]),
        (AGREED, 200, [100_000]),
    ],
)
def test_a_later_overage_is_reduced_only_by_what_was_charged(how, later, due):
    assert owed(eased(peaks(bushu().months(5), 220, later), how)) == due


def test_waiving_the_peak_that_replaced_a_pending_overage_leaves_that_pending():
    story = eased(peaks(bushu().months(5), 180, 220), WAIVED, SECOND)
    assert story.charges() == [("overage", "pending", AT_180), ("overage", "waived", AT_220)]


def test_on_osaka_a_waived_peak_leaves_a_lower_one_pending():
    story = eased(peaks(osaka().months(5), 250, 220), WAIVED)
    assert story.charges() == [("overage", "waived", 354_420), ("overage", "pending", 141_768)]


@pytest.mark.parametrize(
    ("flows", "how", "due"),
    [
        ((220,), WAIVED, 0),
        ((220,), AGREED, 100_000),
        ((220,), ("settlement_agreed", {"amount": 300_000}), 189_062),
        ((240, 220), WAIVED, 189_062),
    ],
)
def test_an_early_end_recalculates_what_was_charged_and_ignores_a_waived_peak(flows, how, due):
    """B §16, after five months: 62.5 × 605 × 5."""
    assert sum(owed(leaves(eased(peaks(bushu().months(5), *flows), how), unavoidable=True))) == due


def test_an_overage_that_is_still_to_agree_after_a_curtailment_reduces_the_next_until_it_is_agreed():
    story = peaks(bushu().months(5), 220, 240).add("curtailed", "2026-12-20", hours=10, average_reduction=50)
    assert [amount for *_, amount in story.charges()] == [AT_220, AT_240 - AT_220]
    assert eased(story, AGREED).charges() == [("overage", "due", 100_000), ("overage", "to_agree", AT_240 - 100_000)]


def test_a_short_term_bears_its_share_of_the_take():
    """Six months plan 90,000 of 180,000, so the take is 63,000. (63,000 − 60,000) × 73.28."""
    assert osaka(end_month="2027-04").months(6).charges() == []
    assert osaka(end_month="2027-04").months(6, 10_000).charges() == [("take_or_pay_shortfall", "due", 219_840)]


def test_the_share_goes_by_the_plan_of_the_terms_own_months():
    """November and December plan 20,000 of 140,000, so the take of 100,800 is 14,400. 400 × 47.82."""
    story = bushu(end_month="2026-12", monthly_usage=[12_000] * 10 + [10_000] * 2).months(2, 7000)
    assert owed(story, "take_or_pay_shortfall") == [19_128]


def test_a_short_term_that_ends_early_counts_its_own_months():
    """Of six months two remain: 50 × 590.70 × 4."""
    assert owed(leaves(peaks(osaka(end_month="2027-04").months(4), 250), "2027-02-10", unavoidable=True)) == [118_140]


@pytest.mark.parametrize(("end", "refused"), [("2027-04", True), ("2027-10", False), ("2028-04", True)])
def test_sendai_fixes_its_term(end, refused):
    assert any("§7(2)" in problem for problem in sendai(end_month=end).months(1).problems()) == refused


@pytest.mark.parametrize(("new_supply", "end"), [(True, "2027-11"), (False, "2027-10")])
def test_a_reading_on_sendais_first_day_does_not_count(new_supply, end):
    story = sendai(date="2026-10-10", new_supply=new_supply).read("2026-10-10", 0).months(1)
    assert story.statement()["terms"][0]["end_month"] == end


@pytest.mark.parametrize(
    ("story", "reason", "basic"),
    [
        (steam_boiler, "customer_request", 31_658),
        (sendai, "customer_breach", 37_070),
        (osaka, "customer_insolvency", 193_657),
        (bushu, "rebuilding", 82_500),
        (bushu, "supplier_request", 41_250),
    ],
)
@pytest.mark.parametrize("on_a_reading", [False, True])
def test_a_first_period_that_the_customer_ends_bears_a_whole_basic_charge(story, reason, basic, on_a_reading):
    brief = story(new_supply=True).read("2026-10-25", 0) if on_a_reading else story(new_supply=True)
    assert leaves(brief, "2026-10-25", reason=reason, index=0).amounts() == [basic]


def test_a_cancellation_in_the_first_period_leaves_the_term_as_it_was():
    assert owed(leaves(bushu(), "2026-10-25", index=0), "cancellation") == [82_500 * 12]


@pytest.mark.parametrize(("hours", "amount"), [(120, 64_552 - 32_277), (700, 64_552 - 58_098)])
def test_a_curtailment_in_a_prorated_period_goes_by_720_hours_and_stays_within_its_basic_charge(hours, amount):
    """Ten days bear 193,657 × 10 ÷ 30, and 120 hours take off a sixth of 193,657. Of 700, it has 9 × 24."""
    story = osaka(new_supply=True, date="2026-11-01").read("2026-11-10", 0)
    assert story.add("curtailed", "2026-11-02", hours=hours, average_reduction=200).amounts() == [amount]


@pytest.mark.parametrize(("measured", "amount"), [(None, 656_340 - 4125), (30, 656_340 - 1650), (0, 656_340)])
def test_a_measured_reduction_takes_the_place_of_the_ordered_one(measured, amount):
    """82,500 × 72 ÷ 720 × 75 ÷ 150."""
    story = bushu().months(2).add("curtailed", "2026-11-20", hours=72, average_reduction=75, ordered=True)
    if measured is not None:
        story.add("curtailed", "2026-11-20", hours=72, average_reduction=measured)
    assert story.amounts()[1] == amount


@pytest.mark.parametrize(("story", "overage"), [(osaka, 147_675), (bushu, 671_550)])
def test_insolvency_is_a_fault_but_on_osaka_no_breach(story, overage):
    """Osaka counts five months: 50 × 590.70 × 5. Bushu keeps twelve: 92.5 × 605 × 12."""
    ended = leaves(peaks(story().given(general_rates("osaka-gas")).months(5), 250), reason="customer_insolvency")
    assert (sum(owed(ended)), len(owed(ended, "cancellation"))) == (overage, 1)


@pytest.mark.parametrize(("flow", "due"), [(180, []), (179, [AT_180])])
@pytest.mark.parametrize("months", [5, 11])
def test_a_successor_on_the_same_tariff_is_the_next_term_for_a_pending_overage(flow, due, months):
    story = peaks(bushu().months(months), 180)
    leaves(
        story,
        story.records[months]["date"],
        after="same_tariff",
        successor={"monthly_usage": [12_000] * 12, "max_flow": flow},
    )
    assert owed(story) == due


@pytest.mark.parametrize(("day", "refused"), [("2026-05-18", True), ("2026-06-14", True), ("2026-06-15", False)])
def test_bushu_has_no_slip_fee_before_the_june_reading(day, refused):
    story = bushu(date="2026-05-01").read("2026-05-15", 6000).read("2026-06-15", 12_000)
    story.add("charged", day, kind="slip_fee", amount=220, note="払込書")
    assert any("付則2(1)" in problem for problem in story.problems()) == refused


def test_leaving_in_the_last_month_says_what_it_escapes():
    """(100,800 − 84,000) × 47.82."""
    story = leaves(bushu().months(11, 7000), "2027-10-09", index=84_000)
    (warning,) = story.statement()["warnings"]
    assert (story.charges(), warning["clause"], "803,376 yen" in warning["message"]) == ([], "§12(2)", True)
    assert [found.clause for found in story.decision().warnings] == ["§12(2)"]
    assert leaves(bushu().months(11), "2027-10-09", index=144_000).statement()["warnings"] == []
