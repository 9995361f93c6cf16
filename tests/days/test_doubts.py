"""What is probably wrong is refused or held, and a person can overrule it with a reason."""

import pytest

from adapters.files.published import published_prices
from domain.months import parse_month
from domain.subsidies import PUBLISHED_MONTHS
from tests.bureau import applied, paid, read
from tests.support import fact, sendai
from yakkan import Refused

NOVEMBER, YEN = read("2026-11-10", 2500), 317_595


@pytest.fixture
def invoice(bureau):
    [issued] = bureau.open(sendai()).bill("2026-11-12", NOVEMBER)
    bureau.on("2026-11-30")
    return issued["number"]


@pytest.fixture
def sheet(bureau, tmp_path):
    def load(*lines):
        (path := tmp_path / "sheet.csv").write_text("\n".join(lines), encoding="cp932")
        return bureau.ledger.import_files(path)

    return load


def subsidy(month, per_m3):
    return {"type": "subsidy", "month": month, "per_m3": per_m3}


@pytest.mark.parametrize("answer", [{"reference": "2回目"}, {"override": "通帳に2件ある"}])
def test_a_second_payment_for_an_invoice_needs_its_own_reference_or_a_reason(bureau, invoice, answer):
    first, again = (paid(day, 1000, invoice=invoice) for day in ("2026-11-13", "2026-11-30"))
    with pytest.raises(Refused, match="needs its own reference"):
        bureau.record(first, again)
    with pytest.raises(Refused, match="needs its own reference"):
        bureau.record(first).record(again)
    assert bureau.record(again | answer).balances() == [YEN - 2000]


@pytest.mark.parametrize("first", [{"bill": "2026-11-10"}, {"reference": "SENDAI-CITY-000001 窓口"}])
def test_it_is_the_same_invoice_however_the_first_payment_named_it(bureau, invoice, first):
    with pytest.raises(Refused, match="needs its own reference"):
        bureau.record(paid("2026-11-13", YEN, **first)).record(paid("2026-11-30", YEN, invoice=invoice))


def test_a_reference_that_another_payment_has_is_not_a_payments_own(bureau, invoice):
    with pytest.raises(Refused, match="needs its own reference"):
        bureau.record(paid("2026-11-13", YEN, reference="窓口")).record(paid("2026-11-14", YEN, reference="窓口"))


def test_a_like_payment_that_names_no_invoice_is_refused_only_if_it_leaves_credit(bureau, invoice):
    bureau.record(paid("2026-11-13", 150_000)).record(paid("2026-11-14", 150_000))
    with pytest.raises(Refused, match="looks like"):
        bureau.record(paid("2026-11-15", 150_000))


def test_a_payment_with_a_digit_too_many_is_refused_and_its_export_is_not(bureau, invoice):
    with pytest.raises(Refused, match="far above the 317,595"):
        bureau.record(paid("2026-11-13", YEN * 10))
    assert bureau.record(paid("2026-11-13", YEN * 10, override="1年分の前払い")).balances() == [-9 * YEN]
    bureau.record(paid("2026-11-14", 900_000), fact("voided", "2026-11-13", record="payment_received", note="返金"))
    bureau.record(fact("reading_corrected", "2026-11-10", index=100))
    assert bureau.copy() == list(bureau.ledger.statements())


def test_one_payment_may_cover_all_of_an_accounts_contracts(bureau):
    others = [applied(sendai(contract=name), account="C1") for name in ("C2", "C3", "C4")]
    bureau.open(sendai()).bill("2026-11-12", *others, *(read("2026-11-10", 2500, f"C{n}") for n in range(1, 5)))
    assert bureau.record(paid("2026-11-12", 4 * YEN)).said == []


def test_a_second_measurement_of_a_curtailment_is_refused(bureau, invoice):
    bureau.record(fact("curtailed", "2026-11-20", hours=5, average_reduction=10))
    with pytest.raises(Refused, match="would add up"):
        bureau.record(fact("curtailed", "2026-11-20", hours=5, average_reduction=12))


@pytest.mark.both_databases
def test_a_row_under_another_customers_name_is_refused(bureau, sheet):
    bureau.open(sendai(customer="見本 太郎")).record(
        applied(sendai(contract="C2", customer="髙例 花子"), customer_kana="タカレイ ハナコ")
    )
    bureau.on("2026-11-12")
    for name in ("高例花子 様", "ﾀｶﾚｲ ﾊﾅｺ"):
        with pytest.raises(Refused, match="customer of contract C2"):
            sheet("契約番号,お客様名,検針日,指示数", f"C1,{name},2026/11/10,2500")
    assert (
        sheet("契約番号,お客様名,検針日,指示数", "C1,見本,2026/11/10,2500", "C2,ﾊﾅｺ,2026/11/10,2400")["recorded"] == 2
    )


@pytest.mark.parametrize(
    ("columns", "cells", "reason"),
    [("前回指針,使用量", "100,2400", "previous index is 100"), ("使用量", "2050", "usage is 2,050")],
)
def test_a_bill_that_its_sheet_contradicts_is_held(bureau, sheet, columns, cells, reason):
    bureau.open(sendai()).on("2026-11-12")
    sheet(f"契約番号,検針日,今回指針,{columns}", f"C1,2026/11/10,2500,{cells}")
    assert (bureau.run()["issued"], reason in bureau.held()[0]) == (0, True)
    assert bureau.run(release_held=True)["amount"] == YEN


def test_correcting_the_reading_lifts_that_hold(bureau):
    bureau.open(sendai()).on("2026-11-12").record(read("2026-11-10", 2050, usage=2500))
    assert bureau.record(fact("reading_corrected", "2026-11-10", index=2500)).run()["amount"] == YEN


def test_a_month_after_the_last_subsidy_waits_until_the_ledger_is_told(bureau):
    bureau.open(sendai()).on("2026-11-12").record(NOVEMBER)
    assert bureau.held() == []
    assert len(bureau.record(subsidy("2026-09", 8)).held()) == 1
    assert (bureau.run()["issued"], bureau.record(subsidy("2026-11", 0)).run()["amount"]) == (0, YEN)
    assert bureau.record(subsidy("2026-08", 8)).run()["held"] == 0


def test_undoing_the_last_subsidy_makes_the_months_before_it_unknown_again(bureau, sheet):
    bureau.open(sendai()).on("2026-11-12").record(NOVEMBER, subsidy("2026-09", 8))
    sheet("type,month,per_m3", "subsidy,2027-02,8")
    assert bureau.held() == []
    bureau.ledger.undo(bureau.ledger.imports()[0]["batch"], note="別の年")
    assert (len(bureau.held()), bureau.ledger.verify()["ok"]) == (1, True)


def test_the_months_with_a_published_subsidy_are_those_of_the_file():
    assert {parse_month(one.month) for one in published_prices() if one.type == "subsidy"} == PUBLISHED_MONTHS
