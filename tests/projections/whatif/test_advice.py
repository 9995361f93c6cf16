"""Advice, against brute force."""

from copy import deepcopy
from decimal import Decimal
from random import Random

import pytest

from projections.forecast import Outlook
from projections.whatif.alternatives import alternatives
from projections.whatif.leaving import exits
from projections.whatif.more_gas import RestOfTerm
from projections.whatif.next_flow import NextTerm, cheapest
from projections.whatif.overlay import Overlay
from tests.chance import a_running_story
from tests.support import bushu, general_rates, osaka, retail, sendai, steam_boiler

FLOW_TARIFFS = [steam_boiler, sendai, osaka, bushu]


def known(story):
    return Overlay(story.contract(), story.reference())


@pytest.mark.parametrize("seed", range(16))
def test_the_cheapest_flow_is_what_trying_every_flow_finds(seed):
    rng = Random(seed)
    story = a_running_story(rng, FLOW_TARIFFS[seed % 4])
    flow, last_read = story.records[0]["max_flow"], max(r["date"] for r in story.records if r["type"] == "meter_read")
    story.add("peak_recorded", last_read, flow=int(flow * rng.uniform(0.6, 1.3)))
    next_term = NextTerm(known(story), Outlook(rng.choice(["plan", "pace"]), Decimal(rng.choice(["1", "0.7"]))))
    advised, best = (
        cheapest(next_term.options()),
        cheapest([next_term.option(n) for n in range(next_term.least_flow, 2 * flow)]),
    )
    assert (advised and advised.cost) == (best and best.cost)


def test_at_osaka_raising_the_flow_beats_paying_the_overage_twice():
    story = osaka().months(6).add("peak_recorded", "2027-01-20", flow=230)
    next_term = NextTerm(known(story), Outlook())
    # At 230: 12 × (75,517 + 135,861 + 1,099,200). At 200: 12 bills, and 30 × 590.70 × 12 for each of two terms.
    assert (next_term.option(230).cost, next_term.option(200).cost) == (15_726_936, 12 * 1_292_857 + 2 * 212_652)
    assert cheapest(next_term.options()).flow == 230


def test_the_floor_bounds_the_advice():
    next_term = NextTerm(known(steam_boiler().months(10).add("peak_recorded", "2027-07-20", flow=36)), Outlook())
    assert next_term.option(35).refusal.clause == "§12(1)"
    assert cheapest(next_term.options()).flow == 36


def test_sendai_is_advised_the_flow_that_its_meter_gives():
    story = sendai(flow_basis="load_meter").months(3).add("peak_recorded", "2026-12-01", flow=45)
    next_term = NextTerm(known(story), Outlook())
    assert (cheapest(next_term.options()).flow, next_term.option(50).refusal.clause) == (45, "§7(3)")


@pytest.mark.parametrize(("peak", "advised"), [(30, 30), (1, 23)])
def test_advice_covers_every_peak_and_what_the_plan_needs(peak, advised):
    """15,000 m³ in the 28 days to 10 March take 23 an hour."""
    story = osaka(date="2027-04-11").months(2).add("peak_recorded", "2027-05-20", flow=peak)
    assert cheapest(NextTerm(known(story), Outlook()).options()).flow == advised


@pytest.mark.parametrize("seed", range(12))
def test_the_cost_of_leaving_is_what_really_cancelling_adds(seed):
    story = a_running_story(Random(seed), FLOW_TARIFFS[seed % 4])
    plan = list(story.replay().timeline.terms[-1].quantities.monthly_usage)

    def charged(story):
        return sum(amount or 0 for _, status, amount in story.charges() if status != "pending")

    found = exits(known(story), Outlook())
    assert found
    for leaving in found:
        assert story.months(1, plan).records[-1]["date"] == str(leaving.date)
        left = deepcopy(story).add("cancelled", str(leaving.date), reason="customer_request")
        assert leaving.cost == charged(left) - charged(story)


def test_a_retail_plan_costs_the_fee_until_its_free_month():
    assert [leaving.cost for leaving in exits(known(retail().months(32)), Outlook())] == [3850, 3850, 0]


def test_other_plans_are_those_the_customer_qualifies_for_at_their_yearly_cost():
    story = retail(plan="salon", electricity_plan="バリューでんきB").months(12)
    found = {
        (one.changes.get("plan"), one.changes.get("set_discount")): one.yearly
        for one in alternatives(known(story), Outlook())
    }
    assert found[None, None] == found["clinic", False] == 12 * 4917
    assert found["value", True] == found["otoku", True] == 12 * 4811
    assert found["gasden-otoku", False] == 12 * 4864
    assert found["shop-support", False] == 12 * 4917 + 6 * 3278
    assert not any("gasden" in str(one.changes) for one in alternatives(known(retail().months(12)), Outlook()))


def test_general_rates_are_an_alternative_with_the_cost_of_switching():
    now, general = alternatives(known(bushu().months(2).given(general_rates("bushu-gas"))), Outlook())
    assert (now.yearly, general.yearly, general.switching) == (12 * 656_340, 12 * 2_401_000, 10 * 82_500)


def test_the_gas_that_avoids_a_shortfall_is_worked_from_the_terms():
    # 4 × 4,500 and 2 × 1,500 are read; 6 × 3,000 are planned; 75% asks for 40,500.
    (gap,) = RestOfTerm(known(steam_boiler().months(6, [4500] * 4 + [1500] * 8)), Outlook()).gaps()
    assert (gap.kind, gap.more) == ("load_factor_shortfall", 1500)


@pytest.mark.parametrize("seed", range(12))
def test_one_cubic_metre_less_than_advised_still_falls_short(seed):
    rng = Random(seed)
    story = [osaka(max_flow=290), bushu(), sendai(negotiated=True)][seed % 3].months(
        rng.randint(8, 11), rng.randint(200, 900)
    )
    story.given(*(general_rates(supplier, unit="900.00") for supplier in ("osaka-gas", "bushu-gas", "sendai-city")))
    gaps, left = RestOfTerm(known(story), Outlook()).gaps(), 13 - len(story.records)
    assert gaps

    def kinds(gap, more):
        usage = [story.usage + more * (month == gap.month % 12) for month in range(12)]
        return {kind for kind, _, _ in deepcopy(story).months(left, usage).charges()}

    for gap in gaps:
        assert gap.kind in kinds(gap, gap.more - 1)
        assert gap.kind not in kinds(gap, gap.more)
