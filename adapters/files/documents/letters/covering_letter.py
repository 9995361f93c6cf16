"""The words and figures on a covering statement (合計請求書)."""

from collections.abc import Iterator

from adapters.files.documents.letter import Column, Letter, Pairs, Paragraph, Summary, Table
from adapters.files.documents.parts import Headline, Letterhead, Reckoning
from adapters.files.documents.wording import OWN_DUE_DATE, THANKS, Row, day_ja, figure, how_to_pay, yen
from domain.records.billing.documents import CoveredDocument, CoveringIssued

_COLUMNS = (
    Column("書類番号", share=9),
    Column("区分", "center"),
    Column("契約番号", share=5),
    Column("供給地点特定番号", share=6),
    Column("お支払期限日", "center"),
    Column("金額（税込）", "right"),
    Column("うち消費税等", "right"),
    Column("お支払残額", "right"),
)


def covering_letter(covering: CoveringIssued) -> Letter:
    """Words a covering statement. How to pay comes before the list, so that it is on the first page."""
    documents = covering.documents
    head = Letterhead(
        title="ガス料金等合計請求書",
        number=covering.number,
        date=covering.date,
        name=covering.name,
        address=covering.address,
        issuer=covering.issuer,
        status="この書類は適格請求書ではありません",
    )
    about = [
        ["請求先番号", covering.account],
        ["ご契約数", f"{len({document.contract for document in documents}):,} 件"],
        ["書類数", f"{len(documents):,} 通"],
    ]
    left = sum(document.open for document in documents)
    terms = [
        ["前回までの未入金額", yen(covering.brought_forward)],
        ["今回分のお支払残額", yen(left)],
        ["合計ご請求金額", yen(covering.to_pay)],
    ]
    total = ["合計", figure(covering.amount), figure(sum(document.tax for document in documents)), figure(left)]
    blocks = (
        Paragraph(f"{THANKS}各ご契約のガス料金等をまとめて、次のとおりご案内申し上げます。"),
        Summary(Headline("合計ご請求金額", figure(covering.to_pay), "内訳は下表のとおりです", _due(covering)), about),
        Reckoning(terms, OWN_DUE_DATE if covering.brought_forward else ""),
        Pairs("ご案内", list(_notes(covering))),
        Table("今回分の明細（円）", _COLUMNS, [_row(document) for document in documents], total),
    )
    return Letter(head, blocks)


def _due(covering: CoveringIssued) -> Row:
    days = {document.due for document in covering.documents if document.open and document.due}
    if not days:
        return ["お支払期限日", "元の請求書のとおり" if covering.brought_forward else "―"]
    if covering.brought_forward:
        name = "今回分の最短期限" if len(days) > 1 else "今回分の支払期限"
    else:
        name = "最も早い支払期限" if len(days) > 1 else "お支払期限日"
    return [name, day_ja(min(days))]


def _notes(covering: CoveringIssued) -> Iterator[Row]:
    if covering.to_pay:
        yield ["お支払い", "本書の金額をまとめてお支払いください。明細の各書類で別にお支払いいただく必要はありません。"]
        yield from how_to_pay(covering)
    else:
        yield ["お支払い", "今回のお支払いは不要です。"]
    if any(document.open != document.amount for document in covering.documents):
        yield ["お支払残額", "入金や返還額を充当した後の金額です。返還の書類のお支払残額は0円と表示します。"]
    if covering.issuer:
        yield [
            "適格請求書",
            "明細の各書類が適格請求書（返還は適格返還請求書）です。仕入税額控除には各書類を保存してください。",
        ]


def _row(one: CoveredDocument) -> Row:
    kind = "返還" if one.amount < 0 else "追加" if one.kind == "debit_note" else "請求"
    due = f"{one.due:%Y/%m/%d}" if one.due and one.amount >= 0 else "―"
    return [one.number, kind, one.contract, one.site, due, figure(one.amount), figure(one.tax), figure(one.open)]
