"""The words and figures on an invoice or note. `invoice.typ` only lays them out."""

from dataclasses import asdict

from adapters.files.documents.invoice.bill import bill_of
from adapters.files.documents.invoice.notes import notes_of, reissue_notice
from adapters.files.documents.invoice.slip import slip_of
from adapters.files.documents.parts import Headline, Letterhead, Reckoning
from adapters.files.documents.press import Copy
from adapters.files.documents.wording import (
    OWN_DUE_DATE,
    THANKS,
    Row,
    day_ja,
    figure,
    filled,
    month_ja,
    own_tariff_name,
    yen,
)
from domain.records.billing.documents import DocumentIssued, DocumentLine, TaxTotal
from domain.records.labels import VALUE_LABELS

_TITLES = {
    "invoice": "ガス料金等ご請求書",
    "debit_note": "ガス料金等追加ご請求書",
    "credit_note": "ガス料金等返還のお知らせ",
}


def invoice_copy(document: DocumentIssued, tariff_name: str, *, compact: bool = False) -> Copy:
    """Words an invoice or note.

    The `compact` form is for a bill without a contracted flow. Any other document stays on A4.
    """
    bill, balance = document.bill, _balance(document)
    page = _letterhead(document).shown() | {
        "greeting": _greeting(document),
        "notice": reissue_notice(document),
        "headline": asdict(_headline(document)),
        "balance": balance and asdict(balance),
        "contract": filled(
            ["契約番号", document.contract],
            ["供給地点特定番号", document.addressee.site],
            ["メーター番号", bill and bill.meter],
            ["ご契約種別", own_tariff_name(tariff_name)],
            ["契約最大時間流量", bill and bill.max_flow and f"{bill.max_flow:,} m³/時"],
        ),
        "lines": [_line(document, line) for line in document.lines],
        "total": figure(document.amount),
        "taxes": [_tax(total) for total in document.taxes],
        "bill": bill and bill_of(bill, corrected=document.corrects is not None),
        "notes": list(notes_of(document)),
        "slip": slip_of(document),
    }
    return Copy("compact" if compact and bill and not bill.max_flow else "invoice", page, document.contract)


def _letterhead(document: DocumentIssued) -> Letterhead:
    credit = document.amount < 0 and not _holds_a_sale(document)
    title = _TITLES["credit_note" if credit else document.kind]
    qualified = "適格返還請求書" if credit else "適格請求書"
    status = qualified if document.issuer else f"この書類は{qualified}ではありません"
    about = filled(["訂正元", document.corrects], ["再発行元", document.replaces])
    if document.cancels:
        title = "再発行に伴う取消のお知らせ"
        status = "お支払い・ご返金はありません"
        about = [["取消対象", document.cancels]]
    elif document.replaces and document.issuer:
        status += "（再発行）"
    elif document.combined and document.issuer and not credit:
        status += "（お支払いは合計請求書で）"
    return Letterhead(
        title=title,
        number=document.number,
        date=document.date,
        name=document.addressee.name,
        address=document.addressee.address,
        issuer=document.issuer,
        status=status,
        alert=not (document.issuer or document.cancels),
        about=about,
        credit=credit and not document.cancels,
    )


def _holds_a_sale(document: DocumentIssued) -> bool:
    """Tells whether the invoice holds a sale.

    A deposit that comes back is no return of a price, so it leaves the sale beside it one (消費税法57条の4).
    """
    return document.kind == "invoice" and any(line.amount > 0 and line.kind != "deposit" for line in document.lines)


def _headline(document: DocumentIssued) -> Headline:
    if document.cancels:
        return Headline("お支払い・ご返金", "0", "書類の取消のみです", ["取消日", day_ja(document.date)])
    returned = ["返還日", day_ja(document.first_issued or document.date)]
    if document.amount < 0 and _holds_a_sale(document):
        return Headline("差引返還額", figure(-document.amount), "内訳は下表のとおりです", ["精算日", returned[1]])
    if document.amount < 0:
        return Headline("返還金額（税込）", figure(-document.amount), f"うち消費税等 {yen(-document.tax)}", returned)
    name = "今回分の支払期限" if document.brought_forward else "お支払期限日"
    when = [name, day_ja(document.due)] if document.due else returned
    if document.brought_forward or document.credit_applied:
        return Headline("差引ご請求金額", figure(document.to_pay), "内訳は下表のとおりです", when)
    return Headline("ご請求金額（税込）", figure(document.amount), f"うち消費税等 {yen(document.tax)}", when)


def _balance(document: DocumentIssued) -> Reckoning | None:
    if not (document.brought_forward or document.credit_applied):
        return None
    terms = [
        ["前回までの未入金額", yen(document.brought_forward)],
        ["今回ご請求額（税込）", yen(document.amount)],
        ["過入金・入金済みの充当額", yen(-document.credit_applied)],
        ["差引ご請求金額", yen(document.to_pay)],
    ]
    as_of = f"{day_ja(document.first_issued)}時点の残高です。" if document.first_issued else ""
    return Reckoning(
        terms, as_of + (OWN_DUE_DATE if document.brought_forward else "") + "以下は今回ご請求額の明細です。"
    )


def _greeting(document: DocumentIssued) -> str:
    action = (
        "ご請求申し上げます"
        if document.amount >= 0
        else "精算いたします"
        if _holds_a_sale(document)
        else "返還いたします"
    )
    if document.corrects:
        return f"{THANKS}請求書 {document.corrects} の金額を訂正し、差額を次のとおり{action}。"
    subject = f"{month_ja(document.bill.month)}分のガス料金等を" if document.bill else ""
    return f"{THANKS}{subject}次のとおり{action}。"


def _line(document: DocumentIssued, line: DocumentLine) -> Row:
    bill, name = document.bill if line.kind == "bill" else None, VALUE_LABELS[line.kind].ja
    detail = f"{month_ja(bill.month)}分" if bill else line.description
    name = detail if detail and line.kind == "one_off" else name
    when = f"{bill.first_day:%Y/%m/%d}～{bill.last_day:%Y/%m/%d}" if bill else f"{line.date:%Y/%m/%d}"
    change = "の取消" if document.cancels else "の訂正差額" if document.corrects else ""
    what = name + (f"（{detail}）" if detail and detail != name else "") + change
    rate = f"{line.tax_percent}%" if line.tax_class == "taxable" else VALUE_LABELS[line.tax_class].ja
    return [when, what, rate, figure(line.amount)]


def _tax(total: TaxTotal) -> Row:
    if total.tax_class == "taxable":
        return [f"{total.tax_percent}%対象", figure(total.amount), figure(total.tax)]
    return [VALUE_LABELS[total.tax_class].ja, figure(total.amount), "―"]
