"""From an open invoice to closed books."""

from datetime import date

import pytest

from adapters.usecases.billing import accounting
from adapters.usecases.collecting import reminding
from tests.adapters.desk import COLLECTOR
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
    return accounting.yayoi_file(bureau.office, accounting.Selection(**selection))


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


SMBC = "年月日,お引出し,お預入れ,お取り扱い内容,残高\n"
LATIN = "振込ABC FOODS"


@pytest.mark.parametrize(
    "content",
    [
        f"1,01,0,081120,081120,081120,9999,ﾐﾎﾝ,001,ﾎﾝﾃﾝ,2,1,ﾐﾎﾝｶﾞｽ,\n2,1,81124,81120,{MONTH},0,0,{FOODS},,,,,\n8,1,{MONTH}\n9",
        f"1,03,0,081120,081120,081120,9999,,001,,000,2,1,,1,,5\n2,1,081120,081120,1,11,{MONTH},0,,,,,,,{FOODS}\n8,1,{MONTH}\n9",
        f"操作日(年),操作日(月),操作日(日),摘要,お支払金額,お預り金額,残高\n2026,11,20,振込 {FOODS},,{MONTH},{MONTH}",
        f"照会口座,番号,勘定日,（起算日）,出金金額（円）,入金金額（円）,残高（円）,摘要\n本店,1,2026年11月24日,2026年11月20日,,{MONTH},1,{FOODS}",
        f"年月日;お預入れ;お取り扱い内容\nR08.11.20;{MONTH};振込 {FOODS}",
        f"取引日,入払区分,金額,摘要\n2026/11/20,入金,{MONTH},{FOODS}\n2026/11/20,出金,80000,デンキ",
        f"取引日,入出金(円),残高(円),入出金先内容\n20261120,{MONTH},400000,{FOODS}\n20261120,-900,399100,デンキ",
        f"{SMBC}2026/11/20,,{MONTH},{LATIN},{MONTH}",
    ],
    ids=["notice", "movements", "three-columns", "anser", "era", "direction", "signed", "latin"],
)
def test_other_forms_pay_on_the_value_day_and_book_no_withdrawal(billed, content):
    billed.record(
        {"type": "account", "account": "C1", "date": "2026-10-01", "name": "見本", "payer_names": ["ABC FOODS"]}
    )
    assert [take(billed, content), take(billed, content + "\n")] == [(1, 0, 0), (0, 0, 1)]
    assert [one["date"] for one in billed.ledger.account("C1")["payments"]] == ["2026-11-20"]
    assert in_the_bank(billed) == MONTH


def test_amounts_of_no_known_direction_are_refused(billed):
    with pytest.raises(Refused, match="came in or went out"):
        take(billed, "取引日,金額,摘要\n2026/11/20,80000,デンキ")


@pytest.mark.parametrize("row", [f",-{MONTH},取消 {FOODS}", f"{MONTH},,不渡返還", f"{MONTH},,組戻 {FOODS}"])
def test_a_credit_that_is_taken_back_reopens_its_invoice(billed, row):
    take(billed, first := f"{SMBC}2026/11/20,,{MONTH},振込 {FOODS},{MONTH}\n")
    take(billed, f"{first}2026/11/24,{row},0")
    assert (billed.balances(), in_the_bank(billed), billed.tasks("statement_gap")) == ([MONTH], 0, [])


def test_equal_credits_that_the_bank_tells_apart_are_two(billed):
    assert [take(billed, f"{SMBC}2026/11/20,,500,ダレカ,{balance}") for balance in (1500, 2000)] == [(0, 1, 0)] * 2
    assert [take(billed, notice(("ﾎｶ", 700), code=code)) for code in ("11", "12", "11")] == [
        (0, 1, 0),
        (0, 1, 0),
        (0, 0, 1),
    ]
    assert take(billed, notice(("ﾍﾞﾂ", 9), ("ﾎｶ", 700), code="11")) == (0, 1, 1)  # This download numbers them afresh.


@pytest.mark.both_databases
def test_a_gap_in_the_balance_is_listed_until_a_download_fills_it(billed):
    rows = [f"2026/11/{day},,100,ダレカ{day},{1000 + 100 * n}\n" for n, day in enumerate(range(16, 22))]
    take(billed, SMBC + rows[0] + rows[2])
    take(billed, SMBC + rows[5])
    assert [(one["date"], one["amount"]) for one in billed.tasks("statement_gap")] == [
        ("2026-11-16", 100),
        ("2026-11-18", 200),
    ]
    take(billed, SMBC + rows[3])
    assert [one["amount"] for one in billed.tasks("statement_gap")] == [100, 100]
    take(billed, SMBC + "".join(reversed(rows[3:])))
    assert [one["date"] for one in billed.tasks("statement_gap")] == ["2026-11-16"]
    billed.ledger.bank_accept_gaps(note="利息")
    assert (billed.tasks("statement_gap"), len(billed.tasks("unmatched"))) == ([], 5)


def test_a_bank_import_is_listed_undone_and_read_again(billed):
    content = f"{SMBC}2026/11/20,,{MONTH},振込 {FOODS},{MONTH}\n2026/11/20,,5,ダレカ,{MONTH + 5}"
    take(billed, content)
    [batch] = billed.ledger.imports()
    billed.ledger.undo(batch["batch"], note="別の会社の明細")
    assert (batch["file"], billed.balances(), in_the_bank(billed), billed.tasks("unmatched")) == (
        "bank.txt",
        [MONTH],
        0,
        [],
    )
    assert (take(billed, content), in_the_bank(billed)) == ((1, 1, 0), MONTH + 5)


def test_money_belongs_to_the_supplier_whose_account_received_it(billed):
    theirs = COLLECTOR["collector"]
    billed.record(COLLECTOR, COLLECTOR | {"supplier": "sendai-city", "collector": theirs | {"account_number": "2"}})
    assert take(billed, notice((FOODS, MONTH))) == (0, 1, 0)
    with pytest.raises(Refused, match="came to the account of tokyo-gas-yamanashi"):
        billed.ledger.bank_match("20261120-1", billed.documents()[0]["number"])


@pytest.mark.parametrize(("typed", "counts"), [("2026-11-20", (1, 0, 0)), ("2026-11-24", (0, 1, 0))])
def test_a_credit_that_was_typed_in_is_tied_to_it_or_waits_and_pays_no_other_invoice(billed, typed, counts):
    billed.record(fact("charged", "2026-11-13", amount=MONTH, note="工事")).on("2026-11-13").run()
    billed.on("2026-11-25").record(paid(typed, MONTH))
    assert (take(billed, notice((FOODS, MONTH))), billed.balances()) == (counts, [MONTH])
    assert [one["look_alikes"][0]["date"] for one in billed.ledger.bank_unmatched()] == [typed] * counts[1]


@pytest.mark.parametrize("short", [464, 595])
def test_no_fee_is_supposed_that_no_bank_charges(billed, short):
    billed.record({"type": "setting", "setting": "fee_limit", "yen": 880})
    assert take(billed, notice((FOODS, MONTH - short))) == (0, 1, 0)
    billed.ledger.bank_match("20261120-1", billed.documents()[0]["number"])
    assert billed.documents("open") == [(short,)]


def test_a_strangers_credit_for_two_invoices_or_for_a_debt_without_one_has_its_candidates(billed):
    billed.record(fact("charged", "2026-11-13", amount=3000, note="工事")).on("2026-11-13").run()
    take(billed.on("2026-11-25"), notice(("ﾀﾞﾚｶ", MONTH + 3000)))
    assert billed.ledger.bank_unmatched()[0]["candidates"] == [number for (number,) in billed.documents("number")]
    billed.ledger.bank_aside("20261120-1")
    billed.record(paid("2026-11-14", MONTH + 3700), fact("refunded", "2026-11-15", amount=700, note="過入金"))
    billed.record(fact("payment_returned", "2026-11-16", paid="2026-11-14", amount=MONTH + 3700, note="不渡り"))
    take(billed, notice(("ﾎｶ", 700)))
    assert billed.ledger.bank_unmatched()[0]["candidates"] == ["C1"]
    billed.ledger.bank_match("20261120-2", "C1")
    assert billed.balances() == [MONTH + 3000]
