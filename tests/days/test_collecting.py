"""From an open invoice to closed books."""

from datetime import date

import pytest

from adapters.usecases.billing import accounting
from adapters.usecases.collecting import reminding
from tests.bank_files import movements, notice
from tests.bureau import applied, paid, read
from tests.support import fact, sendai
from yakkan import Conflict, Refused

FOODS, MONTH = "ｶ)ﾐﾎﾝｼﾖｸﾋﾝ", 317_595


@pytest.fixture
def billed(bureau):
    bureau.open(sendai(customer_kana="かぶしきがいしゃ みほんしょくひん")).bill("2026-11-12", read("2026-11-10", 2500))
    return bureau.on("2026-11-25")


def take(bureau, content, **options):
    (path := bureau.folder / "bank.txt").write_bytes(content.encode("cp932") if isinstance(content, str) else content)
    report = bureau.ledger.bank_import(path, **options)
    return report["matched"], report["unmatched"], report["skipped"]


def in_the_bank(bureau):
    return sum(row[4] * ((row[0] == "普通預金") - (row[2] == "普通預金")) for row in bureau.books())


def journal(bureau, **selection):
    return accounting.journal(bureau.office, accounting.Selection(**selection))


@pytest.mark.parametrize(
    "content",
    [
        notice((FOODS, MONTH)),
        notice(("ﾀﾞﾚｶ", MONTH), text="SENDAICITY000001"),
        movements(("ﾐﾎﾝｼﾖｸﾋﾝ(ｶ", MONTH), withdrawn=[("ﾃﾞﾝｷ", 900)]),
        '日付,摘要,摘要内容,支払い金額,預かり金額\n2026/11/20,振込１,カ）ミホンシヨクヒン,,"317,595"\n2026/11/21,,デンキ,900,',
        "1,本店\n2,2026.11.20,振込,カ）ミホンシヨクヒン,0,317595,1\n8,1\n9",
        "年月日,お引出し,お預入れ,お取り扱い内容\n2026/11/20,,317595,振込　カ）ミホンシヨクヒン",
        "口座,1\n明細通番,日付,お引出金額,お預入金額,残高,お取引内容\n1,2026.11.20,,317595,1,振込 カ）ミホンシヨクヒン",
        "照会\n取引日,受入金額（円）,払出金額（円）,詳細１,詳細２\n20261120,317595,,振込,ミホンシヨクヒン",
    ],
    ids=["notice", "number", "movements", "mufg", "bizstation", "smbc", "mizuho", "yucho"],
)
def test_a_credit_finds_its_invoice_once(billed, content):
    assert [take(billed, content), take(billed, content)] == [(1, 0, 0), (0, 0, 1)]
    assert (billed.balances(), in_the_bank(billed)) == ([0], MONTH)


def test_another_banks_columns_are_named_once(billed):
    with pytest.raises(Refused, match="--columns"):
        take(billed, "取扱日,入金,相手\n2026-11-20,500,ダレカ")
    take(billed, "取扱日,入金,相手\n2026-11-20,500,ダレカ", columns=["取扱日", "入金", "相手"])
    assert take(billed, "取扱日,入金,相手\n2026-11-20,500,ダレカ\n2026-11-20,500,ダレカ") == (0, 1, 1)


def test_a_cancelled_transfer_is_reversed_once(billed):
    take(billed, notice((FOODS, MONTH)))
    for _ in range(2):
        take(billed, notice((FOODS, MONTH), cancelled=[(FOODS, MONTH)]))
        assert (billed.balances(), in_the_bank(billed), billed.ledger.bank_unmatched()) == ([MONTH], 0, [])


def test_a_namesake_leaves_it_to_the_clerk(billed):
    billed.record(applied(sendai(contract="C2", customer_kana="ミホンショクヒン")))
    assert take(billed, notice((FOODS, MONTH))) == (0, 1, 0)


def test_an_unknown_payer_waits_is_learnt_and_is_forgotten_with_the_match(billed):
    take(billed, notice(("ﾐﾎﾝ ﾀﾛｳ", MONTH)))
    [waiting], [(number,)] = billed.ledger.bank_unmatched(), billed.documents("number")
    assert (waiting["candidates"], in_the_bank(billed)) == ([number], MONTH)
    billed.on("2027-01-05").ledger.bank_match(waiting["id"], number, learn=True)
    assert (billed.balances(), billed.late(), in_the_bank(billed)) == ([0], [], MONTH)
    with pytest.raises(Conflict):
        billed.ledger.bank_match(waiting["id"], number)
    billed.bill("2027-01-05", read("2026-12-10", 5000))
    december = "年月日,お預入れ,お取り扱い内容\n2027/1/5,344520,振込 ミホン　タロウ"
    assert take(billed, december, dry_run=True) == (1, 0, 0)
    billed.ledger.bank_unmatch(waiting["id"], note="別のお客さま")
    assert (take(billed, december, dry_run=True), in_the_bank(billed)) == ((0, 1, 0), MONTH)
    assert billed.copy() == list(billed.ledger.statements())


def test_a_shortfall_is_a_fee_only_under_the_offices_limit(billed):
    assert take(billed, notice((FOODS, MONTH - 660)), dry_run=True) == (0, 1, 0)
    billed.record({"type": "setting", "setting": "fee_limit", "yen": 880})
    assert take(billed, notice((FOODS, MONTH - 660))) == (1, 0, 0)
    assert ("支払手数料", "課税売返込10%", "売掛金", "対象外", 660, 60) in billed.books()
    assert (billed.balances(), in_the_bank(billed)) == ([0], MONTH - 660)


def test_a_sale_is_booked_on_its_readings_day(billed):
    billed.bill("2027-01-04", read("2026-12-10", 5000))
    assert journal(billed, since=date(2026, 12, 10), until=date(2026, 12, 10)).invoiced == 344_520


@pytest.mark.both_databases
def test_a_closed_month_does_not_move(billed):
    take(billed, notice(("ﾀﾞﾚｶ", 500)))
    closed = billed.on("2026-12-03").ledger.close_month("2026-11")
    assert [closed[name] for name in ("opening", "sales", "tax", "closing")] == [0, MONTH, 28_872, MONTH]
    assert ["unmatched" in one["message"] for one in closed["warnings"]] == [True]
    november = journal(billed, until=date(2026, 11, 30))

    billed.bill("2026-12-04", fact("reading_corrected", "2026-11-10", index=2300), paid("2026-11-25", 100_000))
    billed.ledger.bank_aside(billed.ledger.bank_unmatched()[0]["id"], recorded=True)
    later = journal(billed, after=november.position)
    assert (later.received, b"2026/11/25," in later.content) == (100_000, False)
    closed = billed.on("2027-01-04").ledger.close_month("2026-12")
    invoiced = sum(one["amount"] for one in billed.documents())
    assert (closed["opening"], closed["closing"], closed["open_invoices"]) == (MONTH, *[invoiced - 100_000] * 2)

    december = journal(billed, until=date(2026, 12, 31)).content
    billed.record(fact("voided", "2026-11-25", record="payment_received", note="誤り"))
    assert journal(billed, until=date(2026, 11, 30)).content == november.content
    assert journal(billed, until=date(2026, 12, 31)).content == december
    assert (in_the_bank(billed), billed.ledger.verify()["faults"]) == (0, [])


def test_no_reminder_goes_while_a_likely_payment_waits(billed):
    take(billed, notice(("ﾐﾎﾝ ﾀﾛｳ", MONTH)))
    assert reminding.outlook(billed.on("2027-01-05").office).letters == []
    billed.ledger.bank_aside(billed.ledger.bank_unmatched()[0]["id"])
    assert len(reminding.outlook(billed.office).letters) == 1


def test_a_matched_payment_is_not_voided_from_under_its_credit(billed):
    take(billed, notice((FOODS, MONTH)))
    with pytest.raises(Refused, match="bank unmatch"):
        billed.record(fact("voided", "2026-11-20", record="payment_received", note="誤り"))


def test_a_repeat_with_another_balance_is_named(billed):
    row = "年月日,お預入れ,お取り扱い内容,残高\n2026/11/20,500,ダレカ,{}"
    take(billed, row.format(1500))
    (path := billed.folder / "later.csv").write_text(row.format(2000), encoding="cp932")
    assert billed.ledger.bank_import(path)["warnings"][0]["line"] == 2


def test_a_credit_that_was_typed_in_before_draws_a_warning_when_it_is_matched(billed):
    billed.record(paid("2026-11-20", MONTH, reference="伝票1"))
    assert take(billed, notice((FOODS, MONTH))) == (0, 1, 0)
    matched = billed.ledger.bank_match(billed.ledger.bank_unmatched()[0]["id"], billed.documents()[0]["number"])
    assert "already recorded" in matched["warnings"][0]["message"]
