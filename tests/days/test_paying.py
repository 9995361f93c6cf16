"""Every way to pay: what the invoice says, where the money is booked, and who is left alone."""

import pypdfium2
import pytest
import zxingcpp

from domain.records.collecting.slips import check_digit
from tests.adapters.desk import COLLECTOR
from tests.adapters.printed import text_of
from tests.bank_files import AGENT, notice, till
from tests.bureau import mandate, paid, read
from tests.support import fact, retail, sendai, steam_boiler
from yakkan import Refused

RETAILER, HOME, WORKS = "tokyo-area-retailer", 4917, 317_595
BY_SLIP = fact("payment_method", "2026-10-11", method="slip")
ACCOUNT = {"type": "account", "date": "2026-10-01", "name": "見本商事"}
PAYOUT = {
    "type": "paid_out",
    "supplier": RETAILER,
    "method": "slip",
    "date": "2026-11-30",
    "amount": HOME - 66,
    "fee": 66,
}


def agent(supplier):
    return {"type": "slip_agent", "supplier": supplier, "agent": AGENT}


def nets(bureau):
    """Returns each account of the books that does not stand at 0."""
    rows, found = bureau.books(), {}
    for name in {row[side] for row in rows for side in (0, 2)} - {"売上高"}:
        found[name] = sum(row[4] * ((row[0] == name) - (row[2] == name)) for row in rows)
    return {name: yen for name, yen in found.items() if yen}


def saved(bureau, content):
    (path := bureau.folder / "file.csv").write_bytes(content.encode("cp932") if isinstance(content, str) else content)
    return path


@pytest.fixture
def slipped(bureau):
    [invoice] = bureau.open(retail()).bill("2026-11-12", agent(RETAILER), BY_SLIP, read("2026-11-10", 30))

    def tells(*kinds):
        rows = ((kind, invoice["barcode"], "20261120", "20261130" if kind == "02" else 0) for kind in kinds)
        return bureau.ledger.slips_import(saved(bureau, till(*rows)))

    bureau.invoice, bureau.tells = invoice, tells
    return bureau.on("2026-12-25")


@pytest.mark.parametrize(
    "code", ["91929023252070000010123499900199999900106050", "91929023252070000010123499900399999911066327"]
)
def test_the_check_digit_is_that_of_published_barcodes(code):
    assert check_digit(code[:43]) == code[43]


def test_a_slip_scans_back_from_a_picture_at_300_dpi_and_has_the_stated_size(slipped):
    code = slipped.invoice["barcode"]
    assert (code[:43], slipped.invoice["pay"]) == (f"9199999900001{1:016}02702080004917", {"slip": HOME})
    page = pypdfium2.PdfDocument(slipped.ledger.pdf(slipped.invoice["number"]))[1]
    [found] = zxingcpp.read_barcodes(page.render(scale=300 / 72).to_pil())
    assert (found.text, found.symbology_identifier) == (f"(91){code[2:]}", "]C1")
    corners = found.position
    width, height = corners.top_right.x - corners.top_left.x, corners.bottom_left.y - corners.top_left.y
    assert (round(width * 25.4 / 300), height * 25.4 / 300 >= 10) == (49, True)


@pytest.mark.parametrize(("index", "pay"), [(1000, {"slip": 132_948 + 220}), (3000, {"transfer": 335_528})])
def test_the_slip_fee_is_charged_only_where_a_slip_is_printed(bureau, index, pay):
    """31,658.10 + 101.29 × 1,000 is 132,948 yen. Over 300,000 there is no slip."""
    fee = {"type": "setting", "setting": "slip_fee", "yen": 220}
    bureau.open(steam_boiler()).record(agent("tokyo-gas-yamanashi"), BY_SLIP, fee)
    [invoice] = bureau.bill("2026-11-12", read("2026-11-10", index), release_held=True)
    assert (invoice["pay"], (invoice["barcode"] or "")[36:37]) == (pay, "1" * ("slip" in pay))
    assert (bureau.run()["issued"], bureau.statement()["total"], bureau.ledger.verify()["faults"]) == (
        0,
        *pay.values(),
        [],
    )


@pytest.mark.both_databases
@pytest.mark.parametrize(
    ("files", "owed"),
    [
        (["01"], 0),
        (["01", "02", "01 02"], 0),
        (["02", "01"], 0),
        (["01", "03", "01 01"], HOME),
        (["03", "01"], HOME),
        (["01 03", "02"], 0),
    ],
)
def test_a_slip_pays_once_whatever_the_order_of_the_agents_words(slipped, files, owed):
    for kinds in files:
        slipped.tells(*kinds.split())
    assert nets(slipped) == {"売掛金" if owed else "未収入金": HOME}
    assert len(slipped.ledger.remind(dry_run=True)) == bool(owed)
    assert slipped.copy() == list(slipped.ledger.statements())


def test_a_slip_of_another_ledger_is_named_and_keeps_no_other_out(slipped):
    code = slipped.invoice["barcode"]
    rows = [("02", f"{code[:28]}9{code[29:]}", "20261120", 0), ("02", code, "20261120", 0)]
    [warning] = slipped.ledger.slips_import(saved(slipped, till(*rows)))["warnings"]
    assert (warning["line"], slipped.balances()) == (2, [0])


@pytest.mark.parametrize(
    "steps", ["typed", "typed statement", "statement", "statement typed", "stranger typed", "stranger clerk"]
)
def test_a_payout_is_in_the_bank_once_however_it_is_learnt(slipped, steps):
    slipped.tells("01", "02")
    statement = f"年月日,お預入れ,お取り扱い内容\n2026/11/30,{HOME - 66},振込 "
    for step in steps.split():
        if step == "typed":
            slipped.record(PAYOUT)
        elif step == "clerk":
            slipped.ledger.bank_payout("20261130-1", method="slip", fee=66)
        else:
            slipped.ledger.bank_import(saved(slipped, statement + ("ﾐﾎﾝｼﾕｳﾉｳ(ｶ" if step == "statement" else "ダレカ")))
    assert (nets(slipped), slipped.tasks("unmatched")) == ({"普通預金": HOME - 66, "支払手数料": 66}, [])
    assert ("支払手数料", "課対仕入込10%", "未収入金", "対象外", 66, 6) in slipped.books()


def test_a_payout_of_a_closed_month_is_taken_back_in_the_open_one(slipped):
    slipped.tells("02")
    slipped.record(PAYOUT).ledger.close_month("2026-11")
    closed = slipped.books()
    assert slipped.record(PAYOUT | {"retracts": True}).books()[: len(closed)] == closed
    assert (nets(slipped), slipped.ledger.verify()["faults"]) == ({"未収入金": HOME}, [])


def test_cash_has_its_account_its_receipt_and_its_days_total(slipped):
    slipped.ledger.import_files(saved(slipped, "契約番号,入金日,入金額,支払方法\nC1,2026/12/25,5000,現金"))
    slipped.record(fact("refunded", "2026-12-25", amount=83, note="つり銭", method="cash"))
    day = slipped.ledger.cash()
    assert (day["received"], day["paid_out"], day["total"], nets(slipped)) == (5000, 83, HOME, {"現金": HOME})
    receipt = text_of(slipped.ledger.pdf(number := day["receipts"][0]["number"]))
    assert all(words in receipt for words in ("領収書", "5,000円", "2026年12月25日", number))


def test_a_card_payment_waits_with_the_card_company_and_its_number_is_never_stored(slipped):
    sheet = "契約番号,入金日,入金額,支払方法,{}\nC1,2026/11/20,4917,クレジットカード,4111-1111-1111-1111"
    with pytest.raises(Refused, match="card number") as refusal:
        slipped.ledger.import_files(saved(slipped, sheet.format("備考")))
    said = slipped.ledger.import_files(saved(slipped, sheet.format("カード番号")))
    assert nets(slipped) == {"未収入金": HOME}
    assert "4111" not in str([refusal.value.problems, said, *slipped.ledger.events(type="payment_received")])


def test_an_invoice_gives_the_debits_day_and_amount_and_how_to_pay_the_rest(bureau):
    """26 December 2026 is a Saturday. A refund of a payment that bounced has no invoice, and so is never debited."""
    collector = COLLECTOR | {"supplier": "sendai-city", "collector": COLLECTOR["collector"] | {"debit_day": 26}}
    bureau.open(sendai()).bill(
        "2026-11-12", read("2026-11-10", 2500), paid("2026-11-12", WORKS), paid("2026-11-11", 1000)
    )
    bureau.record(fact("refunded", "2026-11-12", amount=1000, note="過入金"))
    bureau.on("2026-11-13").record(
        fact("payment_returned", "2026-11-13", paid="2026-11-11", amount=1000, note="不渡り")
    )
    [invoice] = bureau.bill("2026-12-12", collector, mandate("2026-10-11"), read("2026-12-10", 5000))
    assert (invoice["pay"], invoice["debit_on"]) == ({"debit": 344_520, "transfer": 1000}, "2026-12-28")
    page = text_of(bureau.ledger.pdf(invoice["number"]))
    assert ("344,520円を、2026年12月28日に" in page, "残りの1,000円" in page, "お振込みは不要" in page) == (
        True,
        True,
        False,
    )
    assert (bureau.request_debit("2026-12-25"), bureau.request_debit("2026-12-28")) == ([], [("0034567", 344_520)])


@pytest.fixture
def mandated(bureau):
    bureau.open(sendai(customer_kana="ミホン")).bill("2026-11-12", mandate("2026-10-11"), read("2026-11-10", 2500))
    return bureau.on("2026-11-20")


def test_after_a_refused_mandate_the_invoice_asks_for_a_transfer_and_the_clerk_is_told(mandated):
    mandated.request_debit("2026-11-27")
    [second] = mandated.on("2026-11-30").bank_answers("2").bill("2026-12-12", read("2026-12-10", 5000))
    assert (second["pay"], len(mandated.tasks("mandate"))) == ({"transfer": WORKS + 344_520}, 1)
    assert mandated.record(mandate("2026-12-12", account_number="7")).tasks("mandate") == []


def test_a_mandate_does_not_pass_to_another_payer_nor_take_the_former_ones_debts(bureau):
    bureau.open(sendai(account="A")).record(
        ACCOUNT | {"account": "A"}, ACCOUNT | {"account": "B"}, mandate("2026-10-11")
    )
    bureau.bill("2026-11-12", read("2026-11-10", 2500))
    [second] = bureau.bill("2026-12-12", fact("account_changed", "2026-11-15", account="B"), read("2026-12-10", 5000))
    assert (second["pay"], len(bureau.tasks("mandate"))) == ({"transfer": 344_520}, 1)
    bureau.record(mandate("2026-12-12", account_number="7"))
    assert bureau.request_debit("2026-12-25") == [("0000007", 344_520)]
    assert [task["amount"] for task in bureau.tasks("overdue")] == [WORKS]


def test_an_invoice_whose_transfer_waits_is_not_debited(mandated):
    mandated.ledger.bank_import(saved(mandated, notice(("ﾐﾎﾝ", WORKS - 440))))
    assert (mandated.request_debit("2026-11-27"), "credit 20261120-1" in mandated.said[0]) == ([], True)


def test_an_invoice_paid_under_its_debit_is_listed_until_the_excess_is_refunded(mandated):
    mandated.request_debit("2026-11-27")
    mandated.on("2026-11-24").record(paid("2026-11-24", WORKS))
    [(number,)], [task] = mandated.documents("number"), mandated.tasks("paid_twice")
    assert (number in task["message"], task["amount"]) == (True, WORKS)
    assert (mandated.on("2026-11-30").bank_answers().said, mandated.balances()) == ([], [-WORKS])
    assert [task["amount"] for task in mandated.tasks("paid_twice")] == [WORKS]
    assert mandated.record(fact("refunded", "2026-11-30", amount=WORKS, note="二重")).tasks("paid_twice") == []


@pytest.mark.parametrize(
    ("files", "undone", "owed"), [("01 02", 0, 0), ("01 02", 1, 0), ("01 03", 1, 0), ("01", 0, HOME)]
)
def test_after_an_undo_the_slip_stands_as_the_other_files_have_it(slipped, files, undone, owed):
    for kind in files.split():
        slipped.tells(kind)
    slipped.ledger.undo(slipped.ledger.imports()[undone]["batch"], note="誤り")
    assert slipped.balances() == [owed]


@pytest.mark.parametrize(
    ("rows", "balance"),
    [("01,20 02,21", 0), ("01,20 03,20 01,20", 0), ("01,20 01,20 02,20 02,20", -HOME), ("01,20 01,22", -HOME)],
)
def test_a_file_without_times_counts_its_rows_and_a_slip_paid_twice_is_listed(slipped, rows, balance):
    lines = [f"{row[:2]},202611{row[3:]},{slipped.invoice['barcode']},{HOME}" for row in rows.split()]
    slipped.ledger.slips_import(saved(slipped, "\n".join(["種別,収納日,バーコード情報,金額", *lines])))
    assert (slipped.balances(), sum(task["amount"] for task in slipped.tasks("paid_twice"))) == ([balance], -balance)


@pytest.mark.parametrize(
    "mistake", [PAYOUT | {"retracts": True}, fact("voided", "2026-11-30", record="payment_received", note="誤り")]
)
def test_money_that_a_credit_is_tied_to_cannot_leave_the_books_without_it(slipped, mistake):
    slipped.record(PAYOUT if "retracts" in mistake else paid("2026-11-30", HOME - 66))
    slipped.record(ACCOUNT | {"account": "C1", "kana": "ミホン"})
    payer = "ダレカ" if "retracts" in mistake else "ミホン"
    slipped.ledger.bank_import(saved(slipped, f"年月日,お預入れ,お取り扱い内容\n2026/11/30,{HOME - 66},{payer}"))
    with pytest.raises(Refused, match="credit 20261130-1"):
        slipped.record(mistake)
    slipped.ledger.bank_unmatch("20261130-1", note="誤り")
    assert nets(slipped.record(mistake)) == {"売掛金": HOME, "普通預金": HOME - 66, "仮受金": 66 - HOME}


def test_a_reversal_takes_back_the_typed_payment_that_its_credit_was_tied_to(mandated):
    mandated.record(paid("2026-11-20", WORKS))
    rows = f"年月日,お預入れ,お引出し,お取り扱い内容\n2026/11/20,{WORKS},,振込 ミホン\n"
    mandated.ledger.bank_import(saved(mandated, rows))
    mandated.on("2026-11-24").ledger.bank_import(saved(mandated, f"{rows}2026/11/24,,{WORKS},振込取消 ミホン"))
    assert nets(mandated) == {"売掛金": WORKS}


def test_cash_that_is_taken_to_the_bank_leaves_the_till(slipped):
    slipped.record(paid("2026-11-20", HOME, method="cash"))
    slipped.ledger.bank_import(saved(slipped, f"年月日,お預入れ,お取り扱い内容\n2026/11/30,{HOME},ATM"))
    slipped.ledger.bank_payout("20261130-1", method="cash", fee=0)
    assert nets(slipped) == {"普通預金": HOME}


def test_a_reminder_after_a_failed_debit_says_that_the_next_one_asks_again(mandated):
    mandated.request_debit("2026-11-27")
    [letter] = mandated.on("2026-11-30").bank_answers("1").on("2026-12-14").ledger.remind()
    assert "次回の口座振替でも再度請求します" in text_of(mandated.ledger.pdf(letter["number"]))
