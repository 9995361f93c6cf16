"""Accounts. Each contract's three bills are 335,528 + 335,528 + 370,628 = 1,041,684 yen."""

import pytest

from tests.adapters.desk import ACCOUNT, FIRST, SECOND
from tests.adapters.web.support import PAYER, last_event, position
from tests.support import retail

AMENDING = "/record/account?account=A1"


def links(page):
    return [anchor["href"] for anchor in page.all("a")]


def test_an_account_adds_up_its_contracts_and_chases_only_what_was_invoiced(shared, teller):
    shared.add("payment_received", "2026-11-20", amount=300_000)
    account = teller.get("/accounts/A1").json()
    assert [(one["contract"], one["balance"]) for one in account["contracts"]] == [("C1", 741_684), ("C2", 1_041_684)]
    assert (account["balance"], account["overdue"]) == (1_783_368, 371_056)
    assert [(one["number"], one["open"]) for one in account["open_invoices"]] == [(FIRST, 35_528), (SECOND, 335_528)]
    assert [one["amount"] for one in account["payments"]] == [300_000]
    (covering,) = account["coverings"]
    assert covering["to_pay"] == 671_056
    assert f"/api/invoices/{covering['number']}/pdf" in links(teller.open("/accounts/A1"))


def test_a_contract_without_an_account_is_its_own(clerk):
    (own,) = clerk.get("/accounts").json()["items"]
    assert (own["account"], own["name"], own["date"], own["balance"]) == ("C1", "見本商事", None, 1_041_684)
    assert clerk.open("/record/account?account=C1").sends["name"] == "見本商事"
    assert clerk.get("/accounts/C9").status_code == 404


@pytest.mark.parametrize(
    ("words", "found"),
    [
        ("", "A1 A2 R1"),
        ("ほーるでぃんぐす", "A1"),
        ("ｹｲﾘ", "A1"),
        ("c2", "A1"),
        ("喫茶", "R1"),
        ("a2", "A2"),
        ("%", ""),
    ],
)
def test_an_account_is_found_by_its_details_or_its_contracts(shared, teller, words, found):
    unused = {"type": "account", "account": "A2", "date": "2026-10-01", "name": "別会社"}
    shared.load(unused, *retail(contract="R1", customer="喫茶店").records)
    assert [one["account"] for one in teller.get("/accounts", q=words).json()["items"]] == found.split()
    assert teller.get("/accounts", q=words, offset=1, limit=1).json()["total"] == len(found.split())


def test_after_a_change_each_account_keeps_its_own_bills(shared, teller):
    shared.load(PAYER | {"account": "A2"})
    teller.enter({"type": "account_changed", "contract": "C2", "date": "2026-12-11", "account": "A2"})
    old, new = (teller.get(f"/accounts/{name}").json() for name in ("A1", "A2"))
    assert [(one["current"], one["balance"]) for one in old["contracts"]] == [(True, 1_041_684), (False, 671_056)]
    assert (new["balance"], new["overdue"], new["open_invoices"], new["earlier"]) == (370_628, 0, [], 671_056)


def test_an_amendment_starts_from_the_details_on_record(shared, teller):
    page = teller.send(AMENDING, teller.check(AMENDING, phone="055-000-0000").sends)
    amended = last_event(shared.office).record
    assert (page.response.url.path, str(amended.date), amended.phone) == ("/accounts/A1", "2027-01-16", "055-000-0000")
    assert (amended.address, amended.payer_names, amended.combined) == (
        "甲府市本社1-1",
        ("ミホン(カ", "ミホン・ケイリ"),
        True,
    )


def test_a_stale_amendment_does_not_undo_anothers(shared, teller):
    checked = teller.check(AMENDING, phone="055-000-0000")
    shared.load(PAYER | {"date": "2027-01-16", "address": "甲府市新社屋2-2"})
    start, page = position(shared.office), teller.send(AMENDING, checked.sends)
    assert (page.status, "甲府市新社屋2-2" in page.text, position(shared.office)) == (409, True, start)


def test_a_contracts_header_tells_who_pays_and_how(shared, teller):
    assert "Pays by Transfer" in teller.open("/contracts/C1").text
    shared.add("bank_account", "2026-11-01", "C2", **ACCOUNT)
    page = teller.open("/contracts/C1")
    assert ("/accounts/A1" in links(page), "0999 012 Ordinary ****567 recorded on C2" in page.text) == (True, True)
    assert "/debits" in links(teller.awaited(teller.open("/", kind="debit")))


def test_a_run_shows_the_credit_that_it_moved_and_histories_show_the_moves(shared, teller):
    shared.add("payment_received", "2026-11-20", contract="C2", amount=335_528)
    shared.add("payment_received", "2026-11-20", amount=335_528 + 370_628 + 5000)  # Nothing is open until the run.
    job = teller.finished(teller.call("/runs", {"through": "2027-01"}))
    page = teller.open(f"/jobs/{job['id']}")
    assert "Credit moved 5,000" in page.text
    assert job["result"]["coverings"][0]["number"] in page.text
    assert "370,628 33,693 365,628 Open" in page.text
    history = teller.open("/contracts/C2")
    assert "Credit moved from another contract Other contract C1 Amount 5,000" in history.text
    assert not [address for address in links(history) if "record=credit_received" in address]
    assert "Covering statement A1" in teller.open("/audit").text
    assert "Other contract C2 −5,000" in teller.open("/accounts/A1").text


def test_an_automatic_record_has_no_form(teller):
    assert teller.open("/record/payer_followed").status == 404


def test_a_contracts_menu_offers_the_records_about_money(clerk):
    assert "/record/written_off?contract=C1" in links(clerk.open("/contracts/C1"))


def test_the_command_shows_an_account(shared, cli, location):
    out = cli("--db", location, "--today", "2027-01-16", "accounts", "A1").out
    assert ("Balance 2,083,368 yen, 671,056 overdue" in out, SECOND in out) == (True, True)
    assert "2,083,368" in cli("--db", location, "accounts", "--search", "みほん").out
    assert cli("--db", location, "accounts", "A9").code == 1
