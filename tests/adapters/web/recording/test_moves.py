"""Moves, mended applications and free numbers. The figures are those of `tests.support`."""

import pytest

from adapters.usecases.recording.contract_numbers import free_number
from tests.adapters.desk import ACCOUNT, Desk
from tests.adapters.web.support import PAYER, Person, load, position
from tests.support import retail, steam_boiler
from yakkan import Ledger, Refused

NEXT = {"contract": "C2", "customer": "見本花子"}
HOME = {"address": "見本町1-1", "meter_digits": 4}


@pytest.fixture
def flat(empty_office):
    """Read at 60 on 2026-12-10, under a tariff whose reading day opens a period."""
    story = retail(contract="G-0099", account="A1", set_discount=True, electricity_plan="見本でんき", **HOME).months(2)
    load(empty_office, PAYER, *story.add("bank_account", "2026-10-10", **ACCOUNT).journal())
    return empty_office


def application(person, contract):
    return next(
        e["record"] for e in person.get(f"/contracts/{contract}/events").json()["items"] if "site" in e["record"]
    )


def test_the_form_carries_the_site_over_and_nothing_of_the_customer(serving, flat):
    clerk, start = Person(serving(flat), "clerk", "clerk"), position(flat)
    typed = {"cancelled.date": "2027-01-10", "cancelled.forward_to": "見本市9-9", "applied.customer": "見本花子"}
    refused = clerk.check("/contracts/G-0099/handover", **typed)
    assert "Final index : is needed, since there is no reading on 2027-01-10" in refused.text
    checked = clerk.check("/contracts/G-0099/handover", **typed, **{"cancelled.index": "90"})
    assert position(flat) == start
    assert clerk.confirm(checked).response.url.path == "/contracts/G-0100"
    site = {"tariff": "tokyo-area-retail", "plan": "otoku", "site": "site-G-0099", "new_supply": True, **HOME}
    new = {"type": "applied", "contract": "G-0100", "date": "2027-01-10", "customer": "見本花子", "index": 90}
    assert application(clerk, "G-0100") == new | site
    old, now = (clerk.get(f"/contracts/{name}").json()["particulars"] for name in ("G-0099", "G-0100"))
    assert (old["ends"], old["address"], now["account"], now["debit"]) == ("2027-01-10", "見本市9-9", "G-0100", None)


def test_under_a_closing_day_the_next_begins_a_day_later_and_a_waived_settlement_waits(office, clerk, approver):
    load(office, {"type": "setting", "setting": "approval_limit", "yen": 100_000})
    own = {
        key: steam_boiler().records[0][key] for key in ("max_flow", "monthly_usage", "equipment", "accepts_curtailment")
    }
    asked = {"cancelled": {"date": "2027-01-10", "unavoidable": True}, "applied": NEXT | own | {"override": "別の会社"}}
    start = position(office)
    assert (clerk.call("/contracts/C1/handovers", asked).json()["approval"], position(office)) == (1, start)
    assert approver.call("/approvals/1/approve").status_code == 200
    assert [application(clerk, "C2")[key] for key in ("date", "index")] == ["2027-01-11", 9000]


def test_a_notice_gets_its_final_reading_and_days_may_be_vacant(flat, location, cli):
    Desk(flat).add("cancelled", "2027-01-05", "G-0099", reason="customer_request")
    Desk(flat).add("meter_exchanged", "2026-12-20", "G-0099", old_index=70, new_index=500, meter_digits=5)
    words = "--today 2027-01-16 handover G-0099 --as C2 --index 515 --from 2027-01-15 --set customer=見本花子"
    assert cli("--db", location, *words.split()).code == 0
    assert Desk(flat).statement("G-0099")["bills"][-1]["usage"] == 10 + 15
    with Ledger(location) as ledger:
        new = ledger.history("C2")[0]["record"]
    assert (new["date"], new["index"], new["meter_digits"]) == ("2027-01-15", 515, 5)


@pytest.mark.parametrize(
    ("cancelled", "applied", "said"),
    [
        ({}, {}, "cancelled.date: is required"),
        ({"date": "2026-12-10", "index": 61}, {}, "differs from that day's reading, 60"),
        ({"date": "2026-12-10"}, {"date": "2026-12-09"}, "applied.date: is before the last customer leaves"),
        ({"date": "2026-12-10"}, {"contract": "G-0099"}, "G-0099 is taken; G-0100 is free"),
        ({"date": "2026-12-10"}, {"replaces": "G-0099"}, "applied.replaces: cannot be given"),
        ({"date": "2026-12-10"}, {"plan": "none"}, "applied.plan: none is none of"),
    ],
)
def test_a_refused_move_records_neither_half(flat, location, cancelled, applied, said):
    start = position(flat)
    with Ledger(location) as ledger, pytest.raises(Refused, match=said):
        ledger.on("2027-01-16").handover("G-0099", cancelled=cancelled, applied=NEXT | applied)
    assert position(flat) == start


def test_an_application_is_mended_with_its_void(office, clerk):
    def mend(**typed):
        return clerk.check("/contracts/C1/mend", **typed)

    assert "nothing differs" in mend().text
    assert "What was wrong : is required" in mend(max_flow="40").text
    checked = mend(max_flow="40", **{"voided.note": "入力の誤り"})
    assert "Contracted flow 30 40" in checked.text
    clerk.confirm(checked)
    assert Desk(office).statement()["total"] == 1_041_684 + 29_016  # Three months of 967.27 × 10 more.
    clerk.confirm(mend(note="メモだけ", **{"voided.note": "追記"}))
    assert [clerk.open("/contracts/C1/mend").sends[name] for name in ("max_flow", "note")] == ["40", "メモだけ"]


@pytest.mark.parametrize(
    ("numbers", "like", "free"),
    [
        (["HOTEL"], "", "C-0001"),
        (["0009", "0007"], "", "0010"),
        (["C10", "C9", "C99X", "C1-500"], "C9", "C11"),
        (["26-099A", "26-098A", "X5"], "HOTEL", "26-100A"),
    ],
)
def test_a_free_number_goes_on_from_the_ledgers_own(empty_office, numbers, like, free):
    load(empty_office, *(retail(contract=name).records[0] for name in numbers))
    assert free_number(empty_office, like) == free


@pytest.mark.both_databases
def test_the_forms_offer_it(clerk):
    assert (
        clerk.open("/record/applied").sends["contract"] == clerk.open("/contracts/C1/change").sends["successor"] == "C2"
    )
    assert clerk.open("/record/applied", contract="X").sends["contract"] == "X"
