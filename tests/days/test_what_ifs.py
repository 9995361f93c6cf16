"""What-ifs whose headline a customer can be told."""

from datetime import date, timedelta
from random import Random

import pytest

from tests.chance import a_running_story
from tests.support import bushu, fact, general_rates, osaka, retail, sendai, steam_boiler
from yakkan import Refused

LEADING = ("since", "through", "one_off", "running", "net")


def lead(ledger, scenario):
    summary = ledger.whatif("C1", scenario)["summary"]
    return tuple(summary[key] for key in LEADING)


def test_a_change_leads_with_twelve_months_and_leaves_the_difference_as_it_was(ledger):
    """March to October remain, and the new basic charge is 26,821.75 for 31,658.10."""
    ledger.record(*steam_boiler().months(4).journal())
    lower, charge = {"set": {"max_flow": 25}, "from": "2027-02-11"}, 96_727 * 5 * 8 // 100
    assert lead(ledger, lower) == ("2027-03", "2028-02", charge, 12 * -4837, charge - 12 * 4837)
    assert lead(ledger, lower | {"through": "2027-04"}) == ("2027-03", "2027-04", charge, 2 * -4837, charge - 2 * 4837)
    assert ledger.whatif("C1", lower)["difference"] == charge


def test_a_change_with_no_date_is_from_the_start(ledger):
    ledger.record(*steam_boiler().months(14).journal())
    assert lead(ledger, {"set": {"max_flow": 31}}) == ("2026-11", "2027-10", 0, 12 * 967, 12 * 967)
    assert ledger.whatif("C1", {"set": {"max_flow": 31}})["difference"] == 14 * 967


def test_a_raise_is_an_amendment_unless_a_new_contract_is_asked_for(ledger):
    ledger.record(*bushu().months(11, 7000).journal())
    raised = {"set": {"max_flow": 151}, "from": "2027-09-11", "basis": "pace", "through": "2027-10"}
    assert lead(ledger, raised)[2:] == (0, 550, 550)
    assert lead(ledger, raised | {"new_contract": True})[2] == -16_800 * 4782 // 100


@pytest.mark.parametrize(("day", "general"), [("2027-04-10", 2 * 3_001_000), ("2027-04-25", 1_500_500 + 3_001_000)])
def test_later_gas_is_priced_at_the_general_rates(ledger, day, general):
    """A month is 1,000 + 200 × 15,000 there. Half a period here bears a whole basic charge, and 73.28 × 7,500."""
    ledger.record(*osaka().months(6).given(general_rates("osaka-gas")).journal())
    answer = ledger.whatif("C1", {"cancel": {"date": day, "after": "general"}, "through": "2027-06"})
    last_bill = 193_657 + 549_600 if day > "2027-04-10" else 0
    assert (answer["summary"]["running"], answer["pays_off"]) == (general + last_bill - 2 * 1_292_857, None)


@pytest.mark.parametrize("after", ["other_retailer", "gas_ends", "general"])
def test_no_saving_is_claimed_where_the_other_price_is_unknown(ledger, after):
    ledger.record(*bushu().months(6).journal())
    answer = ledger.whatif("C1", {"cancel": {"date": "2027-04-10", "after": after}})
    assert [answer["summary"][key] for key in LEADING[2:]] == [6 * 82_500, None, None]
    assert answer["pays_off"] is None


def test_fuel_is_given_in_percent_or_as_a_price_that_can_be_one(ledger):
    ledger.record(*bushu().months(2).journal())
    assert lead(ledger, {"fuel": {"lng": "+10%"}}) == lead(ledger, {"fuel": {"lng": 37_719}})
    assert lead(ledger, {"fuel": {"lng": "+10%"}})[3] > 0
    for scenario in ({"fuel": {"lng": "20"}}, {"add": [{"type": "fuel_prices", "window_end": "2027-01", "lng": 20}]}):
        with pytest.raises(Refused, match="20 yen a tonne"):
            ledger.whatif("C1", scenario)


@pytest.mark.parametrize(("story", "basis"), [(osaka, "last_year"), (retail, "last_year"), (retail, "plan")])
def test_a_basis_that_is_not_on_record_is_refused(ledger, story, basis):
    ledger.record(*story().months(6).journal())
    with pytest.raises(Refused, match="basis"):
        ledger.advise("C1", basis=basis)


def test_the_portfolio_lists_every_contract_and_names_those_that_it_cannot_price(ledger):
    ledger.record(*retail().months(1).journal(), *retail(contract="C2", date="2027-01-10").months(1).records)
    ledger.record(*retail(contract="C3", date="2032-06-10").months(1).records)
    answer = ledger.whatif_all({"add": [{"type": "subsidy", "month": "2026-11", "per_m3": 10}]})
    rows = [(one["contract"], one["before"], one["after"]) for one in answer["by_contract"]]
    assert rows == [("C1", 4917, 4617), ("C2", 4917, 4917)]
    assert [(one["contract"], "fuel" in one["reason"]) for one in answer["unpriced"]] == [("C3", True)]


def figures(*statements):
    bills = [(one["date"], one["amount"]) for statement in statements for one in statement["bills"]]
    charges = [(x["date"], x["kind"], x["status"], x["amount"]) for one in statements for x in one["charges"]]
    return bills, charges


@pytest.mark.parametrize("seed", range(40))
def test_any_what_if_equals_really_recording_it(ledger, seed):
    """The past is changed, so the real thing is a second contract with the same life and the change in its place."""
    rng = Random(seed)
    story = a_running_story(rng, [steam_boiler, sendai, osaka, bushu][seed % 4])
    application, facts = story.records[0], story.records[1:]
    for charge in story.replay().charges:
        let_off = {"kind": charge.kind, "note": "協議"}
        if charge.amount and charge.kind == "overage" and rng.random() < 0.7:
            agreed = fact("settlement_agreed", str(charge.date), amount=charge.amount // 9, **let_off)
            facts.append(rng.choice([fact("waived", str(charge.date), **let_off), agreed]))
    ledger.record(*story.journal()[: -len(story.records)], application, *facts)
    ledger.record(
        *(
            one | {"contract": "R", "site": "R"} if one is application else one | {"contract": "R"}
            for one in (application, *facts)
        )
    )
    reading = rng.choice([one for one in facts if one["type"] == "meter_read"][:11])
    ends, flow = reading["date"], application["max_flow"]
    starts = str(date.fromisoformat(ends) + timedelta(days=1))
    later = [one for one in facts if one["date"] > ends]
    voids = [fact("voided", one["date"], record=one["type"], note="試算") for one in later]
    ending = fact("cancelled", ends, reason="customer_request")
    match rng.choice(["amend", "cancel", "peak", "replace", "replace"]):
        case "amend":
            scenario = {"set": {"max_flow": flow + 2}, "from": starts}
            real = [fact("amended", starts, max_flow=flow + 2)]
        case "cancel":
            scenario, real = {"cancel": {"date": ends}}, [*voids, ending]
        case "peak":
            real = [fact("peak_recorded", ends, flow=flow * 2, reference="試算")]
            scenario = {"add": real}
        case _:
            scenario = {"set": {"max_flow": flow - 1}, "from": starts}
            link = {"contract": "R2", "site": "R", "date": starts, "index": reading["index"], "replaces": "R"}
            new = application | link | {"max_flow": flow - 1, "new_supply": False, "mains_works": None}
            moved = [one | {"contract": "R2", "carried_over": True} for one in later]
            real = [*voids, ending, new, *moved]

    def outcome(attempt):
        try:
            return attempt()
        except Refused as refusal:
            return {problem.clause for problem in refusal.problems}

    def really():
        ledger.record(*(one | {"contract": "R"} if one["contract"] == "C1" else one for one in real))
        return figures(*(one for one in ledger.statements() if one["contract"] != "C1"))

    assert outcome(lambda: figures(ledger.whatif("C1", scenario)["after"])) == outcome(really)


def test_a_supposed_change_takes_the_place_of_one_agreed_for_that_day(ledger):
    ledger.record(*bushu().months(3).add("amended", "2027-02-11", max_flow=180).journal())
    assert lead(ledger, {"set": {"max_flow": 160}, "from": "2027-02-11"})[2:] == (0, -12 * 11_000, -12 * 11_000)
    assert ledger.on("2027-01-15").watch()[0]["peak_limit"] == 158


def test_a_retail_change_covers_twelve_bills_of_the_new_plan(ledger):
    ledger.record(*retail().months(4).journal())
    assert lead(ledger, {"set": {"plan": "value"}, "from": "2027-02-10"})[:2] == ("2027-03", "2028-02")


def test_a_headline_reaches_the_change_whatever_month_is_given(ledger):
    ledger.record(*bushu().months(3, 7000).journal())
    asked = {"cancel": {"date": "2027-02-10"}, "through": "2027-01"}
    assert lead(ledger, asked) == ("2027-02", "2027-02", 8 * 82_500, 0, 8 * 82_500)
    assert "58% of its plan" in " ".join(ledger.whatif("C1", asked)["summary"]["assumptions"])
