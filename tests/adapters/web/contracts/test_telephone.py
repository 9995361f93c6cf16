"""What a clerk needs during a call. November's bills are 335,528 yen, with 30,502 of tax in each."""

import json

import pytest

from adapters.files.sheets.headings.record_type import likely_types
from adapters.usecases.billing import register
from adapters.usecases.collecting import writing_letters
from tests.adapters.desk import FIRST, SECOND
from tests.adapters.web.support import PAYER, Person
from yakkan import Ledger, Refused

NOTE = {"type": "call_noted", "account": "C1", "date": "2027-01-15", "note": "折り返し希望"}
PAYING = "/record/payment_received"


def said(account):
    return [(one["note"], one["contract"], one["until"], one["recorded_by"]) for one in account["notes"]]


def test_notes_promises_and_letters_are_on_the_account(shared, teller, cli, location):
    (letter,) = writing_letters.remind(shared.office).letters
    page = teller.check("/accounts/A1", note="<b>再送</b>希望")
    assert ("<b>再送</b>希望 teller" in page.text, page.all("b"), page.unlabelled) == (True, [], [])
    assert f"/api/invoices/{letter['number']}/pdf" in [one["href"] for one in page.all("a")]
    assert teller.call("/accounts/A1/notes", {"note": "月末", "until": "2027-01-31"}).json()["recorded"] == 2
    account = teller.get("/accounts/A1").json()
    promises = [("月末", name, "2027-01-31", "teller") for name in ("C1", "C2")]
    assert said(account) == [("<b>再送</b>希望", None, None, "teller"), *promises]
    assert [(one["stage"], one["amount"]) for one in account["letters"]] == [("reminder", 671_056)]
    out = cli("--db", location, "accounts", "A1").out
    assert ("再送" in out, letter["number"] in out) == (True, True)
    teller.send("/accounts/A1", {"retract": account["notes"][0]["position"]})
    shared.add("voided", "2027-01-16", "C2", record="payment_promised", note="wrong")
    assert said(teller.get("/accounts/A1").json()) == promises[:1]
    with Ledger(location) as ledger:
        dossier = ledger.dossier("C1", "2026-11-10").decode()
    assert [words in dossier for words in ("見本商事", "再送", "月末")] == [True, False, False]


def test_a_note_that_cannot_be_taken_is_refused_by_field(clerk):
    for fields, field in (
        ({"note": " "}, "note"),
        ({"note": "x", "date": "2027-01-17"}, "date"),
        ({"note": "x", "contract": "C1"}, "until"),
        ({"note": "x", "until": "2027-01-31"}, "contract"),
        ({"note": "x", "until": "2027-01-31", "contract": "C9"}, "contract"),
    ):
        assert [one["field"] for one in clerk.call("/accounts/C1/notes", fields).json()["errors"]] == [field]
    page = clerk.check("/accounts/C1", note="typed", date="2027-01-17")
    assert (page.status, page.sends["note"]) == (422, "typed")
    assert clerk.call("/accounts/C9/notes", {"note": "x"}).status_code == 404
    assert clerk.call("/accounts/C1/notes/1/retract").status_code == 404
    assert Person(clerk.http.app, "viewer", "viewer").post("/accounts/C1", {"note": "x"}).status_code == 403


@pytest.mark.both_databases
def test_notes_are_imported_exported_and_undone_beside_an_accounts_details(office, location, cli, tmp_path):
    (tmp_path / "calls.jsonl").write_text(json.dumps(NOTE))
    assert cli("--db", location, "--user", "sato", "--today", "2027-01-14", "note", "C1", "不在").code == 0
    with Ledger(location) as opened, Ledger(tmp_path / "copy.db", create=True) as copy:
        ledger = opened.on("2027-01-16")
        ledger.import_files(tmp_path / "calls.jsonl")
        assert (ledger.record(NOTE)["skipped"], ledger.account("C1")["date"]) == (1, None)
        assert ledger.record(PAYER | {"account": "C1"})["recorded"] == 1
        ledger.export(tmp_path / "all.jsonl")
        assert copy.on("2027-01-16").import_files(tmp_path / "all.jsonl")["warnings"] == []
        assert [one["note"] for one in copy.account("C1")["notes"]] == ["不在", "折り返し希望"]
        ledger.undo(ledger.imports()[-1]["batch"], note="wrong file")
        assert said(ledger.account("C1")) == [("不在", None, None, "sato")]
        with pytest.raises(Refused, match="no note of that day"):
            ledger.record(NOTE | {"note": "other", "retracts": True})
        assert ledger.verify()["ok"]


def test_a_sheet_of_accounts_with_remarks_is_no_sheet_of_notes():
    assert likely_types(["請求先番号", "日付", "請求先名", "備考"]) == ["account"]


@pytest.mark.both_databases
def test_invoices_are_sorted_and_added_up_beyond_the_page(shared, teller, cli, location, monkeypatch):
    def numbers(**query):
        return [one["number"] for one in teller.get("/invoices", **query).json()["items"]]

    shared.add("payment_received", "2026-11-20", "C2", amount=300_000)
    totals = {"count": 2, "amount": 671_056, "tax": 61_004, "open": 371_056, "overdue": 371_056}
    assert teller.get("/invoices", limit=1).json()["totals"] == totals
    assert numbers(sort="open") == numbers(sort="number", descending=True) == [SECOND, FIRST]
    assert numbers(sort="open", descending=True, limit=1) == numbers(number="ｉー000001") == [FIRST]
    assert numbers(number="%") == []
    page = teller.open("/invoices", q="0002")
    assert ("Open 35,528" in page.text, FIRST in page.text) == (True, False)
    out = cli("--db", location, "invoices", "C1", "C2", "--sort", "open", "--json").out
    assert [json.loads(line)["open"] for line in out.splitlines()] == [35_528, 335_528]
    assert json.loads(cli("--db", location, "invoices", "--totals", "--json").out) == totals
    monkeypatch.setattr(register, "ADDED_UP_UNASKED", 1)
    assert teller.get("/invoices").json()["totals"] == totals | {"tax": None, "open": None, "overdue": None}
    assert "Add them up" in teller.open("/invoices").text
    assert teller.get("/invoices", add_up=True).json()["totals"] == totals
    shared.on("2027-01-16").run()  # December's are 335,528 yen again, and January's 370,628.
    with Ledger(location) as ledger:
        assert [one["amount"] for one in ledger.invoices("C1", sort="amount", descending=True)][:2] == [
            370_628,
            335_528,
        ]
        assert [one["number"] for one in ledger.invoices(sort="due", descending=True)][-2:] == [SECOND, FIRST]
        assert ledger.invoice_totals(min=335_529, customer="商事", since="2027-01-16")["amount"] == 741_256


def test_the_payment_form_tells_whose_it_is_and_what_is_open(shared, teller):
    shared.add("payment_received", "2026-11-20", "C2", amount=300_000)
    for query in ({"contract": "C2"}, {"invoice": SECOND.lower()}, {"invoice": "0002"}):
        page = teller.open(PAYING, **query)
        assert (f"見本商事 C2 35,528 yen {SECOND}" in page.text, FIRST in page.text) == (True, False)
    (pick,) = [one["href"] for one in page.all("a") if "data-fills" in one]
    assert [teller.open(pick).sends[name] for name in ("contract", "invoice", "amount")] == ["C2", SECOND, "35528"]
    assert "of another contract: C1" in teller.open(PAYING, contract="C2", invoice=FIRST).text
    assert "No contract or invoice has that number" in teller.open(PAYING, contract="C9").text


def test_credits_that_wait_are_counted_and_their_candidates_named(shared, cli, location, tmp_path):
    (tmp_path / "bank.csv").write_text("日付,入金額,振込人\n2027-01-15,1000,ミホン(カ\n", encoding="utf-8")
    run = ("--db", location, "--today", "2027-01-16")
    assert cli(*run, "bank", "import", tmp_path / "bank.csv", "--columns", "日付,入金額,振込人").code == 0
    assert "credit 20270115-1 waits to be matched" in cli(*run, "todo").out
    assert f"{FIRST} 見本商事 335,528" in " ".join(cli(*run, "bank", "unmatched").out.split())
