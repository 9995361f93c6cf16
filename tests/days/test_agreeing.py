"""One question has one answer, in the books, the reports and the documents."""

import csv
from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from adapters.usecases import books
from adapters.usecases.auditing import copies, verification
from adapters.usecases.contracts import worklist
from domain.payer_names import payer_name
from projections.accounting import bookkeeping
from tests.bureau import mandate, read
from tests.support import bushu, fact, retail, sendai
from yakkan import Refused

INTEREST = {"clause": "§9", "rule": "interest", "rate": "0.000274"}
ACCOUNT = {"type": "account", "account": "A", "date": "2026-10-01", "name": "見本商事", "address": "見本市1-1"}


def issuer(supplier, **fields):
    named = {"name": "見本ガス", "registration_number": "T7000012050002"}
    return {"type": "issuer", "supplier": supplier, "date": "2020-01-01", **named, **fields}


def revision(story, day, **rules):
    edition = story.reference().edition_near(story.records[0]["tariff"], date.max)
    return {"type": "edition", "edition": edition.model_dump(mode="json") | {"date": day, **rules}}


def billed(ledger, day, *records):
    before = len(list(ledger.invoices())) if ledger.on(day).record(*records) else 0
    ledger.on(day).run(day[:7])
    return list(ledger.invoices())[before:]


def month(ledger, story):
    """Reads the next month on the 10th, and invoices it on the 12th."""
    reading = story.months(1).records[-1]
    return billed(ledger, reading["date"][:8] + "12", reading)


@pytest.fixture
def report(cli, location, tmp_path):
    def rows(*arguments):
        assert cli("--db", location, "--today", "2027-03-01", "report", *arguments, "--out", "r.csv").code == 0
        return list(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))

    return rows


@pytest.mark.both_databases
def test_the_receivables_and_the_customer_ledger_add_up_to_each_close(ledger, report):
    """November is invoiced in December, and a payment of November is learnt after its close."""
    billed(ledger, "2026-12-02", *sendai().months(1).journal())
    closes = [ledger.on("2026-12-03").close_month("2026-11")["closing"]]
    ledger.on("2026-12-20").record(fact("payment_received", "2026-11-28", amount=100_000))
    closes.append(ledger.on("2027-01-03").close_month("2026-12")["closing"])
    assert closes == [317_595, 217_595]
    for day, closing in zip(["2026-11-30", "2026-12-31"], closes, strict=True):
        assert sum(int(row["Balance"]) for row in report("receivables", "--until", day)) == closing
        assert int(report("balances", "--until", day)[-1]["Balance"]) == closing


def test_a_closed_month_keeps_its_chart_and_a_reversal_leaves_the_account_that_it_entered(
    ledger, cli, location, tmp_path
):
    billed(ledger, "2026-11-12", *sendai().months(1).journal(), fact("payment_received", "2026-11-12", amount=5000))
    ledger.on("2026-12-02").close_month("2026-11")
    (tmp_path / "chart.toml").write_text('[accounts]\nbank = "当座預金"\n', "utf-8")
    ledger.record_settings(tmp_path / "chart.toml")
    mistake = fact("voided", "2026-11-12", record="payment_received", note="誤記")
    ledger.record(mistake, fact("payment_received", "2026-12-05", amount=7000))
    assert cli("--db", location, "yayoi", "--out", "y.txt").code == 0
    rows = csv.reader((tmp_path / "y.txt").read_text("cp932").splitlines())
    banks = [(row[3], *{row[4], row[10]} - {"売掛金"}) for row in rows if "売上高" not in row]
    assert banks == [("2026/11/12", "普通預金"), ("2026/12/01", "普通預金"), ("2026/12/05", "当座預金")]


def test_sales_add_up_by_month_tariff_and_use(ledger, report):
    homes = [retail(contract=name, use="household").months(2) for name in ("H1", "H2")]
    ledger.record(*retail().months(1).journal(), *(record for home in homes for record in home.records))
    rows = [[row[key].strip() for key in ("Month", "Use", "Bills", "Usage", "Amount")] for row in report("sales")]
    assert rows == [
        ["2026-11", "Household", "2", "60", "9834"],
        ["2026-11", "Not stated", "1", "30", "4917"],
        ["2026-12", "Household", "2", "60", "9834"],
    ]


def test_late_charges_of_two_editions_keep_their_own_kind_and_tax(ledger):
    """3% of November's 656,340, and 14 days of 0.0274% on December's, less its tax of 59,667."""
    story = bushu()
    ledger.record(*story.journal(), revision(story, "2026-12-01", lateness=INTEREST))
    owed = sum(one["amount"] for one in (*month(ledger, story), *month(ledger, story)))
    ledger.record(fact("payment_received", "2027-01-26", amount=owed))
    charges = [(one["kind"], one["tax_class"], one["amount"]) for one in ledger.statement("C1")["charges"]]
    assert charges == [("late_interest", "exempt", 596_673 * 14 * 274 // 10**6), ("late_surcharge", "taxable", 19_690)]


def test_whoever_has_paid_every_invoice_is_not_chased(ledger):
    ledger.record(*(story := sendai()).journal())
    (first,) = month(ledger, story)
    ledger.record(fact("payment_received", "2026-12-05", amount=first["amount"]))
    owed = sum(one["amount"] for one in (*month(ledger, story), *month(ledger, story)))
    ledger.record(fact("payment_received", "2027-02-08", amount=owed))
    assert list(ledger.on("2027-02-08").invoices(status="unpaid")) == []


@pytest.mark.both_databases
def test_an_accounts_credit_pays_its_other_invoices_when_the_money_comes(ledger):
    sites = [sendai(contract=name, account="A").months(1) for name in ("C1", "C2")]
    billed(ledger, "2026-11-12", ACCOUNT, *sites[0].journal(), *sites[1].records)
    assert len(list(ledger.invoices(status="unpaid"))) == 2
    ledger.record(fact("payment_received", "2026-11-20", amount=2 * 317_595))
    assert (list(ledger.invoices(status="unpaid")), ledger.verify()["faults"]) == ([], [])


def test_a_bill_is_due_when_its_invoice_says_and_that_is_the_day_that_was_granted(ledger):
    (invoice,) = billed(
        ledger, "2026-11-12", *sendai().months(1).add("due_deferred", "2026-11-10", due="2026-12-25").journal()
    )
    (bill,) = ledger.statement("C1")["bills"]
    assert (invoice["due"], bill["invoice_due"], bill["due"]) == ("2026-12-25", "2026-12-25", "2026-11-30")


def test_gas_that_is_set_off_against_a_deposit_has_a_qualified_invoice(ledger):
    story = retail(plan="anshin").add("charged", "2026-10-10", kind="deposit", amount=20_000, note="保証金")
    ledger.record(*story.journal(), issuer("tokyo-area-retailer"))
    month(ledger, story)
    ledger.record(fact("charged", "2026-12-10", kind="deposit_return", amount=20_000, note="返還"))
    (last,) = month(ledger, story)
    text = PdfReader(BytesIO(ledger.pdf(last["number"]))).pages[0].extract_text()
    assert (last["amount"] < 0, "適格請求書" in text, "適格返還請求書" in text) == (True, True, False)


@pytest.mark.parametrize(
    "correction",
    [
        issuer("sendai-city", pay_to="見本銀行 1234576", corrects=True),
        fact("account_changed", "2026-10-11", account="A"),
        fact("address_changed", "2026-10-11", address="見本市9-9"),
    ],
)
def test_a_correction_of_what_an_open_invoice_prints_names_it_until_it_is_reissued_or_paid(ledger, correction):
    def named():
        return [one["contract"] for one in ledger.todo() if one["kind"] == "reissue"]

    both = [*sendai().months(1).journal(), *sendai(contract="C2").months(1).records]
    first, _ = billed(ledger, "2026-11-12", ACCOUNT, issuer("sendai-city", pay_to="見本銀行 1234567"), *both)
    ledger.record(fact("payment_received", "2026-11-20", contract="C2", amount=317_595))
    ledger.record(correction, *[correction | {"contract": "C2"}] * ("contract" in correction))
    assert named() == ["C1"]
    wide = first["number"].lower().translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)})
    ledger.reissue(wide, note="記載の誤り")
    assert named() == []


def test_a_leavers_last_invoice_goes_to_the_forwarding_address(ledger):
    story = retail(account="A").months(1).add("cancelled", "2026-11-10", reason="customer_request")
    story.add("address_changed", "2026-11-10", address="転居市2-2")
    assert {one["addressee"]["address"] for one in billed(ledger, "2026-11-12", ACCOUNT, *story.journal())} == {
        "転居市2-2"
    }


def test_blocks_that_do_not_meet_hold_their_bills(ledger):
    story = retail().months(1)
    slip = revision(story, "2026-11-01")
    slip["edition"]["price"]["tables"]["1"][1]["unit"] = "180.46"
    ledger.record(*story.journal())
    assert "do not meet" in ledger.record(slip)["warnings"][0]["message"]
    assert ledger.on("2026-11-12").run("2026-11")["held"] == 1


@pytest.mark.parametrize(
    ("ours", "banks"), [("カブシキガイシャ ミホン", "振込＊カ）ミホン"), ("レイジ ペイ", "レイシ゛　ヘ゜イ")]
)
def test_a_payer_is_known_however_the_bank_spells_it(ours, banks):
    assert payer_name(ours) == payer_name(banks)


def test_a_short_hash_is_asked_for_in_full(ledger):
    ledger.record(*retail().journal())
    with pytest.raises(Refused, match="all 64 characters"):
        ledger.verify(head=ledger.head()["hash"][:8])


def test_a_recovery_that_bounces_after_its_close_leaves_the_closed_month_as_it_was(ledger, report):
    billed(ledger, "2026-11-12", *sendai().months(1).journal())
    ledger.record(fact("written_off", "2026-11-20", amount=317_595, note="倒産"))
    ledger.record(fact("payment_received", "2026-11-25", amount=317_595))
    assert ledger.on("2026-12-02").close_month("2026-11")["closing"] == 0
    ledger.record(fact("payment_returned", "2026-12-05", paid="2026-11-25", amount=317_595, note="不渡り"))
    assert report("receivables", "--until", "2026-11-30") == []
    assert ledger.on("2027-01-02").close_month("2026-12")["closing"] == 0


@pytest.mark.both_databases
def test_a_closed_month_outlasts_a_mended_rule_whose_difference_goes_to_the_open_month(bureau, monkeypatch):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    bureau.on("2026-12-01").ledger.close_month("2026-11")
    closed = bureau.books()
    monkeypatch.setitem(bookkeeping._PURPOSES, "bill", "late_interest")
    copies.rebuild(bureau.office)
    assert ["contract C1" in one["message"] for one in bureau.ledger.verify()["faults"]] == [True]

    for module in (books, verification):
        monkeypatch.setattr(module, "VERSION", "9.0.0")
    assert bureau.books()[:1] == closed
    assert [(row[0], row[2], row[4]) for row in bureau.books()[1:]] == [
        ("売上高", "売掛金", 317_595),
        ("売掛金", "雑収入", 317_595),
    ]
    verified = bureau.ledger.verify()
    assert (verified["faults"], ["earlier release" in one["message"] for one in verified["warnings"]]) == ([], [True])


def test_unread_gas_is_accrued_at_the_close_and_reversed_the_next_day(bureau):
    """317,595 yen has 28,872 of tax and covers 31 days. November has 20 more, and December's bill is not yet read."""
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    bureau.record(sendai().records[0] | {"contract": "new", "site": "2", "date": "2026-11-11"})
    bureau.books(accrue=True)
    closed, yen = bureau.on("2026-12-01").ledger.close_month("2026-11"), (317_595 - 28_872) * 20 // 31
    assert (closed["accrued"], closed["sales"], closed["closing"]) == (yen, 317_595, 317_595)
    assert ["no bill yet (new)" in one["message"] for one in closed["warnings"]] == [True]
    assert bureau.books(accrued="その他")[1:] == [
        ("未収収益", "対象外", "売上高", "対象外", yen, 0),
        ("売上高", "対象外", "未収収益", "対象外", yen, 0),
    ]
    assert bureau.ledger.verify()["faults"] == []


def test_an_invoice_is_overdue_on_the_days_on_which_the_work_list_says_so(bureau):
    """It is due on 30 November. While its mandate stands, the debit is the supplier's to ask for."""
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500), mandate("2026-10-11"))
    bureau.record(fact("bank_account_ended", "2026-12-10"))
    for day, overdue in {"2026-11-30": 0, "2026-12-09": 0, "2026-12-10": 317_595}.items():
        assert bureau.on(day).ledger.invoice_totals(status="overdue")["open"] == overdue
        assert worklist.work_list(bureau.office).figures["overdue"] == overdue


def test_an_account_shows_what_a_contract_owed_and_was_told_before_it_joined(bureau):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    bureau.ledger.note("C1", "月末に払うとのこと")
    bureau.on("2026-11-20").record(ACCOUNT, fact("account_changed", "2026-11-15", account="A"))
    shown = bureau.ledger.account("A")
    assert (shown["balance"], shown["earlier"], len(shown["open_invoices"])) == (317_595, 0, 1)
    assert [one["note"] for one in shown["notes"]] == ["月末に払うとのこと"]
    assert [one["balance"] for one in bureau.ledger.accounts()] == [317_595, 0]
    bureau.ledger.retract_note("A", shown["notes"][0]["position"])
    assert bureau.ledger.account("A")["notes"] == []


@pytest.mark.both_databases
def test_a_contract_that_is_cut_off_says_so_and_is_listed(bureau):
    bureau.open(retail()).on("2026-12-20").record(read("2026-11-10", 30), fact("cut_off", "2026-12-01", index=50))
    ledger = bureau.ledger
    shown = [*ledger.contracts(standing="cut_off"), ledger.statement("C1"), *ledger.account("C1")["contracts"]]
    assert [one["cut_off"] for one in shown] == ["2026-12-01"] * 3
    bureau.record(fact("reconnected", "2026-12-10", index=50))
    assert ledger.contracts(standing="cut_off") == []


def test_a_corrected_address_of_an_account_names_its_open_invoice_and_a_later_move_does_not(bureau):
    bureau.open(sendai(account="A")).record(ACCOUNT)
    [invoice] = bureau.bill("2026-11-12", read("2026-11-10", 2500))
    bureau.on("2026-11-20").record(ACCOUNT | {"date": "2026-11-20", "address": "見本市9-9"})
    assert (bureau.said, bureau.tasks("reissue")) == ([], [])
    bureau.record(ACCOUNT | {"address": "見本市1-2"})
    assert [invoice["number"] in message for message in bureau.said] == [True]
    assert [task["contract"] for task in bureau.tasks("reissue")] == ["C1"]
    bureau.ledger.reissue(invoice["number"], note="住所の訂正")
    assert bureau.tasks("reissue") == []


def test_a_change_of_name_shows_where_invoices_will_go(bureau):
    bureau.open(sendai(account="A", address="見本市2-2")).record(ACCOUNT)
    changes = bureau.ledger.record(fact("name_changed", "2026-10-12", customer="例示工業"), dry_run=True)["changes"]
    assert [(one["before"], one["after"]) for one in changes if one["field"] == "invoices_to"] == [
        ("見本市1-1", "見本市2-2")
    ]


def test_a_preview_names_a_bill_that_it_cannot_price(bureau):
    bureau.on("2026-11-12").record(sendai().records[0])
    [unpriced] = bureau.ledger.record(read("2026-11-10", 2500), dry_run=True)["unpriced"]
    assert (unpriced["contract"], unpriced["date"], "fuel" in unpriced["reason"]) == ("C1", "2026-11-10", True)


def test_a_letters_number_stands_for_its_invoices(bureau, tmp_path):
    bureau.open(sendai(address="見本市1-1")).bill("2026-11-12", read("2026-11-10", 2500))
    [letter] = bureau.on("2026-12-20").ledger.remind(tmp_path)
    number = letter["number"].lower().translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)})
    assert [one["open"] for one in bureau.ledger.invoices(number=number)] == [317_595]
    assert bureau.ledger.statement("C1", known_at=number)["total"] == 317_595
    bureau.record({"type": "payment_received", "date": "2026-12-20", "amount": 317_595, "invoice": number})
    assert bureau.documents("status") == [("paid",)]


@pytest.mark.both_databases
def test_the_audit_log_is_filtered_whatever_the_case_and_the_width(bureau):
    user = next(bureau.open(sendai()).ledger.events())["recorded_by"]
    wide = user.upper().translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)})
    assert [one["record"]["type"] for one in bureau.ledger.events(user=wide, contract="ｃ１")] == ["applied"]
    assert list(bureau.ledger.events(user=f"{user}x")) == []


def test_a_what_if_with_no_change_forecasts_a_year(bureau):
    shown = bureau.open(sendai()).on("2026-11-12").record(read("2026-11-10", 2500)).ledger.whatif("C1", {})
    assert (len(shown["after"]["bills"]), shown["difference"]) == (13, 0)
    assert (shown["summary"]["since"], shown["summary"]["through"]) == ("2026-12", "2027-11")
    assert len(bureau.ledger.whatif("C1", {"through": "2027-02"})["summary"]["months"]) == 3


def test_the_ages_of_a_closed_months_debts_stay_as_they_were_closed(bureau, report):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    bureau.on("2027-01-04").ledger.close_month("2026-12")
    closed = report("receivables", "--until", "2026-12-31")
    bureau.record(fact("payment_received", "2026-11-28", amount=100_000))
    assert report("receivables", "--until", "2026-12-31") == closed
    assert closed[0]["31 to 60 days"] == "317595"


def test_an_invoice_brings_forward_only_its_own_accounts_debts_and_a_reissue_is_covered_again(bureau):
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    joins = ACCOUNT | {"combined": True}, fact("account_changed", "2026-11-15", account="A")
    [second] = bureau.bill("2026-12-12", read("2026-12-10", 5000), *joins)
    assert second["brought_forward"] == 0
    bureau.record(joins[0] | {"address": "見本市1-2"}).ledger.reissue(second["number"], note="住所の訂正")
    bureau.run()
    coverings = bureau.ledger.account("A")["coverings"]
    assert [(one["address"], one["to_pay"]) for one in coverings] == [("見本市1-1", 344_520), ("見本市1-2", 344_520)]
