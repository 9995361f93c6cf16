"""What an invoice or note tells its reader beside the figures: why it was issued, and how to pay."""

from collections.abc import Iterator
from datetime import date

from adapters.files.documents.wording import Row, day_ja, filled, how_to_pay, month_ja, yen
from domain.records.billing.documents import BillDetail, Cause, DocumentIssued
from domain.records.labels import RECORD_LABELS

_MOST_CAUSES = 6
_FIRST_RELEASE = "0.1.0"
"""It had no earlier rules to mend: its `recalculation` only means that no event was found."""


def reissue_notice(document: DocumentIssued) -> list[str] | None:
    """Returns what a reissue says.

    It replaces the greeting, which would ask for the money or promise it a second time.
    """
    reason = filter(None, [document.note and f"再発行の理由：{document.note}"])
    if document.cancels:
        return [
            f"本書は、再発行のために {document.cancels} を取り消すだけの書類です。お支払いもご返金も生じません。",
            "値引きや返金による適格返還請求書ではありません。再発行した書類をお使いください。",
            *reason,
        ]
    if not document.replaces:
        return None
    first = f"（当初の発行日 {day_ja(document.first_issued)}）" if document.first_issued else ""
    once = (
        "返還は元の書類と合わせて一度だけで、金額は変わりません。"
        if document.amount < 0
        else "今回分の金額とお支払期限日は変わりません。元の書類と二重にお支払いにならないようご注意ください。"
    )
    return [f"本書は {document.replaces} の再発行です{first}。", once, *reason]


def notes_of(document: DocumentIssued) -> Iterator[Row]:
    if document.cancels:
        return
    yield from _reasons(document.causes)
    if document.payable_at_once and document.amount > 0:
        yield [
            "即時のお支払い",
            f"約款 {document.payable_at_once} により、お支払期限日にかかわらず直ちにお支払いください。"
            "延滞利息は、お支払期限日の翌日から計算します。",
        ]
    yield from _settling(document)
    if receipt := document.receipt:
        yield ["前回分の領収", f"{day_ja(receipt.date)}に {yen(receipt.amount)}を口座振替により領収いたしました。"]
    if bill := document.bill:
        yield from _revision(bill)
        if bill.estimated:
            yield ["推定検針", "検針ができなかったため、ご使用量は推定です。次回以降の検針で精算いたします。"]
        if bill.meter_exchanged:
            yield ["メーター取替", "期間中にメーターを取り替えたため、ご使用量は新旧メーターの合計です。"]
        elif bill.usage != sum(one.closing_index - one.opening_index for one in bill.meters or (bill,)):
            yield ["ご使用量", "メーターの一周または推定検針の精算により、ご使用量は指示数の差と異なります。"]
    if issuer := document.issuer:
        leak = issuer.leak_phone and f"火気を使わず、窓を開けてガス栓を閉め、{issuer.leak_phone} へお電話ください。"
        yield from filled(["ガスもれ時", leak], ["お知らせ", issuer.message])
    else:
        yield ["ご注意", "発行者の登録番号の記載がないため、仕入税額控除の書類としてはお使いいただけません。"]


def _revision(bill: BillDetail) -> Iterator[Row]:
    since, text = bill.shares[-1].edition if bill.shares else bill.rise and bill.rise.date, ""
    if bill.shares:
        text += f"ご使用期間のうち改定後の {bill.shares[-1].days} 日分を、日数で按分して新料金で計算しています。"
    if bill.rise:
        more = int(sum(bill.parts.values())) - bill.rise.before
        text += f"改定前の料金（{yen(bill.rise.before)}）より {yen(more)}高くなっています。"
    if since:
        yield ["料金の改定", f"{day_ja(since)}に料金を改定しました。{text}"]


def _settling(document: DocumentIssued) -> Iterator[Row]:
    if document.amount < 0:
        yield ["返還の方法", "未払いの料金または次回以降のご請求に充当するか、ご返金いたします。"]
        if document.combined:
            yield ["合計請求", "本書は合計請求書に記載し、そちらでまとめて精算いたします。"]
    elif document.combined:
        yield [
            "合計請求",
            "本書は合計請求書に記載します。本書では個別に支払わず、合計請求書でまとめてお支払いください。",
        ]
    elif document.to_pay:
        yield from how_to_pay(document)
        if document.slip and document.brought_forward:
            yield [
                "以前の払込票",
                "添付の払込票は前回までの未入金額を含みます。以前の払込票は使わずに破棄してください。",
            ]
    elif document.credit_applied:
        yield ["お支払い", "全額に入金を充当済みのため、お支払いは不要です。"]


def _reasons(causes: tuple[Cause, ...]) -> Iterator[Row]:
    mended = [cause for cause in causes if cause.type == "recalculation" and cause.about != _FIRST_RELEASE]
    for cause in mended:
        yield ["訂正の理由", f"料金計算システムの計算規則をバージョン {cause.about} で修正したため、計算し直しました。"]
    if facts := list(dict.fromkeys(_cause(cause) for cause in causes if cause not in mended)):
        yield [
            "その他の理由" if mended else "訂正の理由",
            "、".join(facts[:_MOST_CAUSES]) + (" ほか" if facts[_MOST_CAUSES:] else ""),
        ]


def _cause(cause: Cause) -> str:
    if cause.type not in RECORD_LABELS:
        return "料金の再計算"
    when = month_ja(cause.about) if len(cause.about) == len("YYYY-MM") else day_ja(date.fromisoformat(cause.about))
    return f"{RECORD_LABELS[cause.type].ja}（{when}）の反映"
