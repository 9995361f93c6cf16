import csv
import io
from collections import Counter
from datetime import date

import pytest

from adapters.files.settings import parse_settings
from adapters.store.store import Store
from adapters.usecases.billing import accounting, register, reports
from adapters.usecases.billing.accounting import Selection
from adapters.usecases.contracts import statements
from adapters.usecases.office import Office
from adapters.usecases.recording.importing import record
from domain.problems import Refused
from domain.records.reference_data import ChartSet
from tests.adapters.desk import FIRST
from tests.support import retail, steam_boiler


def rows(office, accounts=None, **selection):
    if accounts:
        record(office, [ChartSet(chart=accounts)])
    content = accounting.yayoi_file(office, Selection(**selection)).content
    return list(csv.reader(io.StringIO(content.decode("cp932"), newline="")))


def booked(desk, **options):
    """Each row's debit account, credit account, tax class, amount and tax."""
    return [
        (r[4], r[10], r[13] if r[7] == "対象外" else r[7], int(r[8]), int(r[9]) + int(r[15]))
        for r in rows(desk.office, **options)
    ]


def test_an_invoice_is_one_row_of_yayois_25_columns(invoiced):
    memo = f"{FIRST} ガス料金 見本商事"
    assert accounting.yayoi_file(invoiced.office, Selection()).content.decode("cp932") == (
        f"2000,,,2026/11/10,売掛金,,,対象外,335528,0,売上高,,,課税売上込10%,335528,30502,{memo},,,0,,,0,0,no\r\n"
    )


def test_a_credit_note_is_a_return_of_sales(invoiced):
    invoiced.add("reading_corrected", "2026-11-10", index=2000).run()
    # The tax in 335,528 is 30,502, and in 234,238 it is 21,294.
    assert booked(invoiced)[1:] == [("売上高", "売掛金", "課税売返込10%", 101_290, 9208)]


def test_money_in_and_out_goes_through_the_bank_and_a_write_off_to_bad_debts(invoiced):
    invoiced.on("2026-12-01").add("payment_received", "2026-11-17", amount=400_000)
    invoiced.add("refunded", "2026-11-18", amount=64_472, note="過入金")
    invoiced.add("payment_received", "2026-11-19", amount=1000)
    invoiced.add("payment_returned", "2026-11-20", paid="2026-11-19", amount=1000, note="不渡り")
    invoiced.add("charged", "2026-11-21", amount=11_000, note="点検")
    invoiced.on("2026-11-22").run()
    invoiced.add("written_off", "2026-11-22", amount=11_000, note="回収不能")
    assert booked(invoiced)[1:] == [
        ("普通預金", "売掛金", "対象外", 400_000, 0),
        ("売掛金", "普通預金", "対象外", 64_472, 0),
        ("普通預金", "売掛金", "対象外", 1000, 0),
        ("売掛金", "普通預金", "対象外", 1000, 0),
        ("売掛金", "売上高", "課税売上込10%", 11_000, 1000),
        ("貸倒損失", "売掛金", "課税売倒込10%", 11_000, 1000),
    ]


def test_a_deposit_is_a_liability_and_no_sale(desk):
    desk.load(
        *retail(plan="anshin").add("charged", "2026-11-01", kind="deposit", amount=30_000, note="保証金").journal()
    )
    desk.run()
    desk.add("charged", "2026-11-16", kind="deposit_return", amount=30_000, note="返還").run()
    assert booked(desk) == [
        ("売掛金", "預り保証金", "対象外", 30_000, 0),
        ("預り保証金", "売掛金", "対象外", 30_000, 0),
    ]


def test_late_interest_is_exempt_income(invoiced):
    invoiced.on("2026-12-29").add("payment_received", "2026-12-28", amount=335_528).run()
    assert booked(invoiced)[-1] == ("売掛金", "雑収入", "非課売上", 1504, 0)


def test_the_rows_of_an_invoice_carry_its_tax_as_it_was_rounded_once(desk):
    story = (
        steam_boiler()
        .add("charged", "2026-11-01", amount=109, note="a")
        .add("charged", "2026-11-02", amount=108, note="b")
    )
    desk.load(*story.journal()).run()
    assert [tax for *_, tax in booked(desk)] == [10, 9]  # 217 holds 19, though 109 and 108 hold 9 each.


def test_a_payment_voided_after_an_export_is_reversed_in_the_next(invoiced):
    invoiced.add("payment_received", "2026-11-16", amount=5000)
    exported = accounting.yayoi_file(invoiced.office, Selection()).position
    assert booked(invoiced, after=exported) == []
    invoiced.add("voided", "2026-11-16", record="payment_received", note="another customer's")
    invoiced.add("payment_received", "2026-11-12", amount=70)
    assert booked(invoiced, after=exported) == [
        ("普通預金", "売掛金", "対象外", 70, 0),
        ("売掛金", "普通預金", "対象外", 5000, 0),
    ]
    assert rows(invoiced.office, after=exported)[1][16] == "取消 入金 C1"
    assert [amount for *_, amount, _ in booked(invoiced)] == [335_528, 70]


def test_the_accounts_are_the_offices_own(invoiced):
    toml = '[accounts]\nsales = "ガス売上/都市ガス"\nreceivable_by_contract = true\ntax_method = "exclusive"'
    (row,) = rows(invoiced.office, parse_settings(toml.encode(), "office.toml").accounts)
    assert (row[4:6], row[10:12], row[13]) == (["売掛金", "C1"], ["ガス売上", "都市ガス"], "課税売上内10%")


@pytest.mark.parametrize("name", ["あ" * 13, "売上/甲/乙", "売上㎥", "=A1", "売上/"])
def test_an_account_that_yayoi_would_cut_or_misread_is_refused(name):
    with pytest.raises(Refused, match=r"office.toml: accounts.sales"):
        parse_settings(f'[accounts]\nsales = "{name}"'.encode(), "office.toml")


def test_a_name_is_cut_to_the_memo_and_what_cp932_lacks_is_reported(desk):
    desk.load(*steam_boiler(customer='𠮷田,"髙㎥' + "長" * 60).months(1).journal()).run()
    (warning,) = accounting.yayoi_file(desk.office, Selection()).warnings
    assert "𠮷 (U+20BB7)" in warning("en")
    assert rows(desk.office)[0][16] == f'{FIRST} ガス料金 〓田,"髙m3' + "長" * 9


def test_an_amount_past_nine_digits_takes_several_rows(desk):
    desk.load(*steam_boiler().add("charged", "2026-11-01", amount=1_100_000_000, note="工事").journal()).run()
    assert [row[3:] for row in booked(desk)] == [(999_999_999, 90_909_090), (100_000_001, 9_090_910)]


def test_a_period_or_a_supplier_picks_its_entries(invoiced):
    invoiced.on("2026-12-01").add("payment_received", "2026-12-01", amount=5000)
    assert [row[3] for row in booked(invoiced, since=date(2026, 12, 1))] == [5000]
    assert [row[3] for row in booked(invoiced, until=date(2026, 11, 30))] == [335_528]
    assert booked(invoiced, supplier="osaka-gas") == []
    with pytest.raises(Refused, match="no supplier 'osaka'"):
        booked(invoiced, supplier="osaka")


def test_debits_equal_credits_and_agree_with_the_invoices_payments_and_receivables(demo_db):
    with Store(str(demo_db)) as store:
        office = Office(store, "tester", pretend_today=date(2026, 12, 31))
        journal, documents = rows(office), [one.document for one in register.listed(office, register.Filter())]
        events = [event for name in {d.contract for d in documents} for event in statements.history(office, name)]
        receivable = sum(row[-1] for row in reports.report(office, "receivables").rows)
    debited, credited = Counter(), Counter()
    for row in journal:
        debited[row[4]] += int(row[8])
        credited[row[10]] += int(row[14])
    paid = sum(event.record.amount for event in events if event.record.type == "payment_received")
    invoiced = sum(document.amount for document in documents)
    assert {document.kind for document in documents} == {"invoice", "credit_note", "debit_note"}
    assert debited.total() == credited.total()
    assert debited["普通預金"] == paid > 0
    assert sum(credited[name] - debited[name] for name in ("売上高", "雑収入")) == invoiced
    assert sum(int(row[15]) - int(row[9]) for row in journal) == sum(document.tax for document in documents)
    assert debited["売掛金"] - credited["売掛金"] == invoiced - paid == receivable


def test_an_account_typed_with_separate_voicing_marks_is_the_same_account():
    assert parse_settings('[accounts]\nsales = "カ\u3099ス売上"'.encode(), "office.toml").accounts.sales == "ガス売上"
