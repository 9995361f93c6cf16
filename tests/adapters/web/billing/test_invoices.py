"""Listing, paying by number and reissuing. FIRST is C1's 335,528 yen, and SECOND is C2's."""

import pytest

from tests.adapters.desk import FIRST, ISSUER, SECOND
from tests.adapters.printed import text_of
from tests.adapters.web.support import Person, last_event, position

PAYING = "/record/payment_received"
PAYMENT = {"type": "payment_received", "invoice": SECOND, "date": "2026-11-20", "amount": 335_528}
WRITE_OFF = PAYMENT | {"type": "written_off", "date": "2027-01-15", "note": "bankrupt"}
REPLACEMENT = "TOKYO-GAS-YAMANASHI-000004"


def standing(person, number):
    found = person.get(f"/invoices/{number}").json()
    return found["open"], found["status"]


@pytest.mark.parametrize(
    ("filters", "found"),
    [
        ({"status": "paid"}, [SECOND]),
        ({"status": "overdue", "customer": "商事", "min": 335_528, "max": 335_528, "since": "2026-11-11"}, [FIRST]),
        ({"status": "overdue", "min": 335_529}, []),
        ({"customer": "工業"}, []),
        ({"until": "2026-11-10"}, []),
    ],
)
def test_filters_combine_on_the_page_and_in_the_api(shared, teller, filters, found):
    shared.load(PAYMENT)
    assert [one["number"] for one in teller.get("/invoices", **filters).json()["items"]] == found
    page = teller.open("/invoices", **dict.fromkeys(["q", "status", "since", "max"], "") | filters)
    assert [number for number in (FIRST, SECOND) if number in page.text] == found


def test_a_filter_that_cannot_be_read_is_marked_and_kept(teller):
    page = teller.open("/invoices", min="三万")
    assert (page.status, page.sends["min"], teller.get("/invoices", status="lost").status_code) == (422, "三万", 422)


def test_a_bills_and_a_contracts_pages_tell_what_is_open(shared, teller):
    shared.load(PAYMENT | {"amount": 300_000})
    assert "335,528 35,528 Overdue" in teller.open("/contracts/C2/bills/2026-11-10").text
    assert "Open 35,528 Overdue" in teller.open("/contracts/C2").text


def test_a_form_needs_only_the_invoices_number(teller):
    assert teller.enter(PAYMENT).response.url.path == "/contracts/C2"
    assert standing(teller, SECOND) == (0, "paid")
    for invoice, field in (("NO-SUCH", "invoice"), ("", "contract")):
        page = teller.check(PAYING, **PAYMENT | {"invoice": invoice})
        assert [control["name"] for control in page.all("input") if "aria-invalid" in control] == [field]


def test_a_payment_by_number_sees_that_its_contract_has_changed(shared, teller):
    seen, checked = position(shared.office), teller.check(PAYING, **PAYMENT)
    shared.add("payment_received", "2026-11-19", "C2", amount=7777)
    assert teller.record(PAYMENT, seen_at=seen).status_code == 409
    page = teller.send(PAYING, checked.sends)
    assert (page.status, "7,777" in page.text) == (409, True)
    assert teller.record(PAYMENT | {"invoice": FIRST}, seen_at=seen).json()["recorded"] == 1


def test_a_write_off_by_number_is_approved_as_its_contracts(shared, teller):
    boss = Person(teller.http.app, "boss", "approver")
    assert teller.record(WRITE_OFF).json()["approval"] == 1
    asked = boss.get("/approvals/1").json()
    assert (asked["record"]["contract"], asked["records"][0]["contract"]) == ("C2", "C2")
    shared.add("peak_recorded", "2026-12-01", "C2", flow=20)
    assert boss.call("/approvals/1/approve", seen_at=asked["preview"]["position"]).status_code == 409
    assert boss.call("/approvals/1/approve").json()["recorded"] == 1
    assert standing(teller, SECOND) == (0, "written_off")


def test_a_sheet_may_pay_a_covering_statement_and_an_unknown_number_has_its_row(teller):
    covering = teller.get("/accounts/A1").json()["coverings"][0]["number"]
    sheet = f"請求書番号,入金日,入金額\n{covering},2026/11/20,671056\n"
    refused = teller.call("/uploads", content=f"{sheet}X-1,2026/11/20,5\n", name="入金.csv").json()["errors"]
    assert [(one["line"], one["field"]) for one in refused] == [(3, "invoice")]
    teller.confirm(teller.upload("入金.csv", sheet))
    assert [standing(teller, number) for number in (FIRST, SECOND)] == [(0, "paid")] * 2


def test_the_work_list_leads_to_a_reissue_that_is_shown_first(shared, teller):
    shared.load(ISSUER | {"name": "正しいガス株式会社", "corrects": True})
    assert "/reissue?contract=C1" in [anchor["href"] for anchor in teller.awaited(teller.open("/")).all("a")]
    start, preview = position(shared.office), teller.check("/reissue?contract=C1", note="社名の誤り")
    assert ("見本ガス株式会社" in preview.text, "正しいガス株式会社" in preview.text) == (True, True)
    teller.send("/reissue", preview.sends | {"numbers": SECOND})
    assert position(shared.office) == start
    assert ["Reissued." in teller.confirm(preview).text for _ in range(2)] == [True, True]
    assert position(shared.office) == start + 2
    assert (standing(teller, FIRST), standing(teller, REPLACEMENT)) == ((0, "replaced"), (335_528, "overdue"))
    assert f"{REPLACEMENT} Reissue 2027-01-16 335,528 Overdue" in teller.open("/contracts/C1/bills/2026-11-10").text


def test_the_api_rehearses_a_reissue_and_refuses_a_second(shared, teller):
    asked, start = {"numbers": [FIRST], "note": "lost"}, position(shared.office)
    rehearsal = teller.call("/reissues", asked, dry_run=True).json()
    assert [one["amount"] for one in rehearsal["documents"]] == [-335_528, 335_528]
    assert (len(rehearsal["warnings"]), position(shared.office)) == (1, start)
    assert [teller.call("/reissues", asked).status_code for _ in range(2)] == [200, 422]
    assert last_event(shared.office).recorded_by == "teller"
    assert teller.call("/reissues", asked | {"numbers": ["X-1"]}).status_code == 404


def test_a_held_debit_note_is_released_like_a_bill(shared, teller):
    shared.add("voided", "2027-01-10", record="meter_read", note="not yet").run()
    shared.add("reading_corrected", "2026-12-10", index=36_000)
    (held,) = teller.get("/held-bills").json()["items"]
    assert (held["date"], held["amount"]) == ("2026-12-10", 3_038_700)  # 30,000 m³ more at 101.29 yen.
    teller.enter({"type": "bill_released", "contract": "C1", "date": "2026-12-10", "note": "read again"})
    assert teller.get("/held-bills").json()["items"] == []


def test_the_invoices_page_makes_one_pdf_for_the_print_shop(shared, teller):
    page = teller.awaited(teller.send("/files", teller.open("/invoices").sends | {"pdfs.since": "2026-11-01"}))
    assert "invoices-2026-11-01.pdf" in page.text
    printed = text_of(teller.get(f"{page.response.url.path}/file").content)
    assert all(words in printed for words in (FIRST, SECOND, "ガス料金等合計請求書"))
