"""Balances, reissues and covering statements on paper. A month is 335,528 yen, of which 30,502 is tax."""

import io

import pytest
from pypdf import PdfReader

from adapters.files.documents.invoice.content import invoice_copy
from adapters.files.documents.letter import render_letter
from adapters.files.documents.letters.covering_letter import covering_letter
from adapters.files.documents.press import typeset
from adapters.usecases.billing import printing, reissuing
from domain.records.billing.documents import Cause
from tests.adapters.desk import FIRST, ISSUER, SECOND, THIRD
from tests.support import steam_boiler

FOURTH = "TOKYO-GAS-YAMANASHI-000004"
ACCOUNT = {
    "type": "account",
    "account": "A1",
    "date": "2026-01-01",
    "name": "見本商事本社",
    "address": "〒100-0000 東京都千代田区見本9-9",
    "combined": True,
}


def pages(printed):
    """Without spaces, which depend on the extractor."""
    return ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(printed.content)).pages]


def only_page(desk, number):
    (page,) = pages(printing.pdf(desk.office, number))
    return page


def missing(page, *phrases):
    return [phrase for phrase in phrases if phrase not in page]


def stored(desk, number):
    with desk.office.store.reading() as log:
        return log.document(number)


def coverings(desk):
    with desk.office.store.reading() as log:
        return log.coverings("A1")


def december(desk, *, paid):
    desk.on("2026-12-16").add("payment_received", "2026-12-01", amount=paid)
    desk.add("meter_read", "2026-12-10", index=6000).run()


@pytest.fixture
def combined(desk):
    one, two = (steam_boiler(contract=f"C{n}", site=f"9990000000000000{n}", account="A1").months(1) for n in (1, 2))
    desk.load(ACCOUNT, *one.given(ISSUER).journal(), *two.records).run()
    return desk


def test_without_a_balance_an_invoice_speaks_of_none(invoiced):
    page = only_page(invoiced, FIRST)
    assert "ご請求金額（税込）335,528円うち消費税等30,502円" in page
    assert [word for word in ("差引", "未入金", "充当", "再発行", "合計請求") if word in page] == []


def test_what_is_brought_forward_is_asked_for_and_stays_out_of_the_tax(invoiced):
    december(invoiced, paid=300_000)
    asked = ("差引ご請求金額371,056円", "35,528円335,528円0円371,056円", "今回分の支払期限2027年1月12日")
    own = ("合計335,528", "10%対象335,52830,502", "元の請求書のとおりで変わりません")
    assert missing(only_page(invoiced, SECOND), *asked, *own) == []


def test_credit_comes_off_what_is_asked_for(invoiced):
    december(invoiced, paid=400_000)
    asked = ("差引ご請求金額271,056円", "0円335,528円−64,472円271,056円", "10%対象335,52830,502", "お振込先")
    assert missing(only_page(invoiced, SECOND), *asked) == []


def test_an_invoice_that_credit_pays_asks_for_nothing(invoiced):
    december(invoiced, paid=700_000)
    page = only_page(invoiced, SECOND)
    assert missing(page, "差引ご請求金額0円", "お支払いは不要です", "10%対象335,52830,502") == []
    assert "お振込先" not in page


def test_a_replacement_says_what_it_replaces_and_its_reason_is_never_markup(invoiced):
    reason = '#panic("x")*宛名の誤り*'
    reissuing.reissue(invoiced.on("2026-11-25").office, [FIRST], reason)
    told = (f"本書は{FIRST}の再発行です（当初の発行日2026年11月16日）", f"再発行の理由：{reason}", "二重にお支払い")
    kept = ("適格請求書（再発行）", "発行日2026年11月25日", "お支払期限日2026年12月10日", "10%対象335,52830,502")
    assert missing(only_page(invoiced, THIRD), *told, *kept) == []


def test_the_note_that_cancels_promises_no_money(invoiced):
    reissuing.reissue(invoiced.on("2026-11-25").office, [FIRST], "宛名の誤り")
    page = only_page(invoiced, SECOND)
    told = (f"{FIRST}を取り消すだけ", "お支払い・ご返金0円", "適格返還請求書ではありません", "10%対象−335,528−30,502")
    assert missing(page, *told) == []
    assert [word for word in ("返還金額", "返還日", "返還の方法", "訂正差額", "お振込先") if word in page] == []


def test_a_reissued_credit_note_keeps_its_day_and_its_cancellation_asks_for_nothing(invoiced):
    invoiced.on("2026-11-20").add("reading_corrected", "2026-11-10", index=2000).run()
    reissuing.reissue(invoiced.on("2026-11-25").office, [SECOND], "宛名の誤り")
    cancelling = only_page(invoiced, THIRD)
    assert missing(cancelling, "お支払い・ご返金0円", "10%対象101,2909,208") == []
    assert "ご請求" not in cancelling
    assert missing(only_page(invoiced, FOURTH), "返還日2026年11月20日", "返還金額（税込）101,290円", "一度だけ") == []


def test_a_note_names_mended_rules_and_its_other_causes_in_japanese(invoiced):
    invoiced.on("2026-11-20").add("reading_corrected", "2026-11-10", index=2000).run()
    note = stored(invoiced, SECOND)
    types = ("meter_handed_over", "estimate_made_good", "credit_received", "document_issued")
    causes = [Cause(position=0, type="recalculation", about="9.8.7")]
    causes += [Cause(position=1, type=name, about="2026-11-10") for name in types]
    line = note.lines[0].model_copy(update={"kind": "estimate_made_good"})
    (page,) = pages(typeset(invoice_copy(note.model_copy(update={"causes": tuple(causes), "lines": (line,)}), "見本")))
    labels = (
        "指示数の引継ぎ（2026年11月10日）",
        "推定検針の精算（",
        "過入金の振替",
        "請求書の発行",
        "推定検針の精算額",
    )
    assert missing(page, "計算規則をバージョン9.8.7で修正した", *labels) == []


def test_the_first_releases_recalculation_claims_no_mended_rules(invoiced):
    causes = (Cause(position=0, type="recalculation", about="0.1.0"),)
    (page,) = pages(typeset(invoice_copy(stored(invoiced, FIRST).model_copy(update={"causes": causes}), "見本")))
    assert "訂正の理由料金の再計算" in page


def test_a_late_payers_second_year_still_fits_one_page(invoiced):
    invoiced.on("2026-12-29").add("payment_received", "2026-12-28", amount=335_528)
    invoiced.on("2027-01-16").add("meter_read", "2026-12-10", index=6000).add("meter_read", "2027-01-10", index=9000)
    invoiced.run()
    invoice = stored(invoiced, THIRD)
    bill = invoice.bill.model_copy(update={"usage_by_month": invoice.bill.usage_by_month | {"2026-01": 2900}})
    (page,) = pages(typeset(invoice_copy(invoice.model_copy(update={"bill": bill, "brought_forward": 1000}), "見本")))
    assert missing(page, "前回までの未入金額", "延滞利息", "前年同月2,900") == []


def test_a_combined_invoice_is_paid_with_its_covering_statement(combined):
    page = only_page(combined, FIRST)
    assert "合計請求書でまとめてお支払いください" in page
    assert "お振込先" not in page


def test_a_covering_statement_lists_its_invoices_and_asks_for_their_sum(combined):
    page = only_page(combined, coverings(combined)[0].number)
    rows = (
        f"{number}請求C{n}9990000000000000{n}2026/12/10335,52830,502335,528" for n, number in ((1, FIRST), (2, SECOND))
    )
    asked = ("合計ご請求金額671,056円", "お支払期限日2026年12月10日", "合計671,05661,004671,056")
    parties = ("〒100-0000", "見本商事本社様", "見本ガス株式会社", "見本銀行本店普通0000001", "各書類が適格請求書")
    assert missing(page, *rows, *asked, *parties) == []


def test_a_covering_statement_brings_forward_what_a_credit_note_left(combined):
    combined.on("2026-11-20").add("reading_corrected", "2026-11-10", index=2000).run()
    page = only_page(combined, coverings(combined)[1].number)
    # 671,056 − 101,290: the note has already come off its invoice.
    assert (
        missing(page, "合計ご請求金額569,766円", "569,766円0円569,766円", "―−101,290−9,2080", "元の請求書のとおり")
        == []
    )


def test_hundreds_of_documents_run_on_under_the_same_headings(combined):
    (covering,) = coverings(combined)
    first, second = covering.documents
    many = [first.model_copy(update={"number": f"N{n:03}X"}) for n in range(299)]
    many.append(second.model_copy(update={"contract": "W" * 64, "site": "*#見本]", "due": covering.date}))
    found = pages(render_letter(covering_letter(covering.model_copy(update={"documents": tuple(many)}))))
    assert len(found) > 3
    assert all("供給地点特定番号" in page for page in found)
    assert missing(found[0], "合計ご請求金額100,658,400円", "最も早い支払期限2026年11月16日", "お振込先") == []
    assert missing("".join(found), *(one.number for one in many), "W" * 64, "*#見本]") == []
    assert "合計100,658,4009,150,600100,658,400" in found[-1]


@pytest.mark.parametrize(
    ("choice", "written"),
    [
        ([], ["COVERING", FIRST, SECOND]),
        (["COVERING"], ["COVERING"]),
        (["--since", "2026-11-16", "--until", "2026-11-16"], ["COVERING", FIRST, SECOND]),
        (["--since", "2026-11-17"], []),
        (["--contract", "C1"], [FIRST]),
    ],
)
def test_covering_statements_print_with_the_rest(combined, cli, location, tmp_path, choice, written):
    number = coverings(combined)[0].number
    ran = cli("--db", location, "pdf", "--out", "pdf", *(word.replace("COVERING", number) for word in choice))
    assert ran.code == 0
    assert sorted(path.stem.replace(number, "COVERING") for path in tmp_path.glob("pdf/*")) == written
