"""Money after the invoice. Sendai bills 37,070 + 112.21 a m³ in November, and 122.98 from December; 3% more if late."""

import pytest

from tests.bureau import Bureau, applied, mandate, paid, read
from tests.support import bushu, fact, retail, sendai
from yakkan import Ledger, Refused

NOVEMBER, DECEMBER = 317_595, 344_520
FIRST, SECOND = "SENDAI-CITY-000001", "SENDAI-CITY-000002"


@pytest.fixture
def billed(bureau):
    """November's bill went out on the 12th, and is due on the 30th."""
    bureau.open(sendai()).bill("2026-11-12", read("2026-11-10", 2500))
    return bureau


def test_a_peak_learnt_late_does_not_take_the_credit_that_the_customer_was_told_to_deduct(bureau):
    (first,) = bureau.open(bushu()).bill("2026-12-12", read("2026-11-10", 14_000))
    bureau.on("2026-12-20").record(paid("2026-12-20", first["amount"]))
    for day, news in (
        ("2026-12-21", [fact("reading_corrected", "2026-11-10", index=8000), read("2026-12-10", 18_000)]),
        ("2027-01-14", [fact("peak_recorded", "2026-12-01", flow=220), read("2027-01-10", 30_000)]),
    ):
        sent = bureau.bill(day, *news)
        bureau.record(paid(day, sum(one["amount"] for one in sent)))
    assert (bureau.on("2027-06-01").late(), bureau.balances(), bureau.tasks("overdue")) == ([], [0], [])
    assert bureau.copy() == [bureau.statement()]


@pytest.mark.both_databases
@pytest.mark.parametrize(
    "naming",
    [
        {"invoice": SECOND},
        {"invoice": SECOND.lower(), "contract": None},
        {"bill": "2026-12-10"},
        {"reference": f"振込 No.{SECOND}分"},
    ],
)
def test_a_payment_goes_to_the_invoice_that_it_names(billed, naming):
    billed.bill("2026-12-14", read("2026-12-10", 5000))
    payment = {name: value for name, value in (paid("2026-12-14", 100_000) | naming).items() if value}
    billed.record(payment)
    assert billed.documents("open", "status") == [(NOVEMBER, "overdue"), (DECEMBER - 100_000, "open")]
    assert billed.copy() == [billed.statement()]


@pytest.mark.parametrize("contract", [{}, {"contract": "C1"}])
def test_an_invoice_that_was_never_issued_is_refused(billed, contract):
    payment = {"type": "payment_received", "date": "2026-11-12", "amount": 1, "invoice": SECOND}
    with pytest.raises(Refused, match=f"no invoice '?{SECOND}"):
        billed.record(payment | contract)


def test_an_invoice_shows_what_was_brought_forward_and_the_credit_applied(billed):
    billed.on("2026-11-20").record(paid("2026-11-20", NOVEMBER - 5000))
    (second,) = billed.bill("2026-12-14", read("2026-12-10", 5000))
    billed.record(paid("2026-12-14", 5150 + DECEMBER + 20_000))  # With 3% on the 5,000 that is late.
    (third,) = billed.bill("2027-01-12", read("2027-01-10", 7500))
    shown = [(one["brought_forward"], one["credit_applied"], one["to_pay"]) for one in (second, third)]
    assert shown == [(5000, 0, DECEMBER + 5000), (0, 20_150, DECEMBER - 20_000)]


def test_a_bill_not_issued_is_not_chased_and_bars_nothing_but_is_late_until_a_document_says_otherwise(bureau):
    bureau.open(sendai()).on("2026-12-05").record(read("2026-11-10", 2500))
    assert bureau.tasks("overdue") == []
    assert bureau.record(applied(sendai(contract="C2"), date="2026-12-05")).said == []
    assert bureau.record(paid("2026-12-05", NOVEMBER)).late() == [9527]
    assert bureau.bill("2026-12-06") == []
    assert "would erase 9,527 yen of late charges" in bureau.held()[0]
    (invoice,) = bureau.bill("2026-12-06", release_held=True)
    assert (bureau.late(), invoice["amount"], invoice["status"]) == ([], NOVEMBER, "paid")
    assert bureau.ledger.verify()["ok"]


def test_a_write_off_shrinks_with_its_bill_and_never_becomes_credit(billed):
    billed.on("2026-12-01").record(fact("written_off", "2026-12-01", amount=NOVEMBER, note="倒産"))
    billed.on("2026-12-02").record(fact("reading_corrected", "2026-11-10", index=1500))
    assert billed.balances() == [0]
    billed.run()
    assert (billed.balances(), billed.documents("status")) == ([0], [("written_off",), ("credited",)])
    losses = [(row[0], row[4], row[5]) for row in billed.books() if "貸倒損失" in row]
    assert losses == [("貸倒損失", NOVEMBER, 28_872), ("売掛金", 112_210, 10_201)]  # 205,385 stays, with 18,671 of tax.
    with pytest.raises(Refused, match="more than the customer had in credit"):
        billed.record(fact("refunded", "2026-12-02", amount=1, note="過入金"))


def test_a_write_off_takes_back_only_the_tax_that_was_charged(bureau):
    ended = fact("cancelled", "2026-11-10", reason="customer_breach")
    sent = bureau.open(bushu()).bill("2026-11-12", read("2026-11-10", 12_000), ended)
    bureau.on("2027-06-30").record(
        fact("written_off", "2027-06-30", amount=sum(one["amount"] for one in sent), note="倒産")
    )
    losses = [row[1:2] + row[4:] for row in bureau.books() if row[0] == "貸倒損失"]
    assert losses == [("課税売倒込10%", 656_340, 59_667), ("対象外", 82_500 * 11, 0)]


@pytest.mark.parametrize("naming", [{"bill": "2026-11-10"}, {"invoice": "TOKYO-AREA-RETAILER-000001"}])
def test_money_for_a_written_off_bill_is_a_recovery_and_pays_no_other(bureau, naming):
    bureau.open(retail()).bill("2026-11-12", read("2026-11-10", 30))
    bureau.record(fact("written_off", "2026-11-12", amount=4917, note="所在不明"))
    bureau.bill("2026-12-14", read("2026-12-10", 60))
    assert bureau.record(paid("2026-12-14", 4917, **naming)).balances() == [4917]
    assert ("売掛金", "対象外", "償却債権取立益", "課税売回込10%", 4917, 447) in bureau.books()


def test_money_that_no_debt_needs_recovers_a_write_off_before_it_is_credit(billed):
    billed.on("2026-12-01").record(fact("written_off", "2026-12-01", amount=NOVEMBER, note="倒産"))
    assert billed.on("2026-12-05").record(paid("2026-12-05", NOVEMBER + 7)).balances() == [-7]


def test_a_debit_that_was_typed_in_first_pays_once_and_one_that_is_awaited_is_not_chased(billed):
    billed.record(mandate("2026-10-11")).on("2026-11-25").request_debit("2026-12-10")
    assert (billed.on("2026-12-08").tasks("overdue"), len(billed.tasks("debit"))) == ([], 1)
    assert billed.documents("status") == [("open",)]
    billed.on("2026-12-11").record(paid("2026-12-11", NOVEMBER)).bank_answers()
    assert ("typed for 2026-12-11" in billed.said[0], billed.balances()) == (True, [0])


def test_a_debit_that_failed_is_chased(billed):
    billed.record(mandate("2026-10-11")).on("2026-11-20").request_debit("2026-11-27")
    assert [task["amount"] for task in billed.on("2026-12-01").bank_answers("1").tasks("overdue")] == [NOVEMBER]


@pytest.mark.parametrize(
    "record",
    [
        fact("payment_returned", "2026-11-12", paid="2026-11-12", amount=500_000, note="不渡り"),
        fact("refunded", "2026-11-12", amount=100, note="過入金"),
        fact("charged", "2026-11-12", amount=100, note="点検"),
    ],
    ids=lambda record: record["type"],
)
def test_a_record_about_money_that_is_skipped_says_so(billed, record):
    billed.record(paid("2026-11-12", 500_000), record)
    assert "a second one needs its own reference" in billed.record(record).said[0]


def test_no_note_is_dated_before_its_invoice(billed):
    (note,) = billed.bill("2026-11-11", fact("reading_corrected", "2026-11-10", index=2400))
    assert note["date"] == "2026-11-12"


def test_a_surcharge_that_is_not_invoiced_yet_leaves_no_invoice_short(billed):
    billed.bill("2026-12-14", read("2026-12-10", 5000))
    billed.on("2026-12-20").record(paid("2026-12-18", DECEMBER), paid("2026-12-20", NOVEMBER))
    assert (billed.documents("open"), billed.late(), billed.balances()) == ([(0,), (0,)], [9527], [9527])


def test_a_new_holder_who_pays_its_own_invoice_is_not_late_for_the_last_ones(billed):
    renamed = fact("name_changed", "2026-11-11", customer="見本別社")
    (invoice,) = billed.bill("2026-12-14", renamed, read("2026-12-10", 5000))
    billed.record(paid("2026-12-14", DECEMBER))
    assert (invoice["to_pay"], billed.documents("open"), billed.late()) == (DECEMBER, [(NOVEMBER,), (0,)], [])


def test_a_ledger_made_from_an_export_keeps_what_was_paid_and_written_off(billed, tmp_path):
    loss = fact("written_off", "2026-12-01", amount=NOVEMBER - 50_000, invoice=FIRST, note="倒産")
    billed.bill("2026-12-05", paid("2026-11-20", 50_000), loss, fact("reading_corrected", "2026-11-10", index=1500))
    billed.copy()
    with Ledger(tmp_path / "copy.db") as ledger:
        copy = Bureau(ledger, tmp_path)
        assert (copy.bill("2026-12-06"), copy.statement()["total"], copy.balances()) == ([], 205_385, [0])
