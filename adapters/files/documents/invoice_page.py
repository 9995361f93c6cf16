"""The words and figures on an invoice or note. `invoice.typ` only lays them out."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from domain.months import month_number, month_text, parse_month
from domain.records.documents import BillDetail, Cause, DocumentIssued, DocumentLine, PartKind, TaxTotal
from domain.records.labels import RECORD_LABELS, VALUE_LABELS

Row = list[str]

_TITLES = {
    "invoice": "ガス料金等ご請求書",
    "debit_note": "ガス料金等追加ご請求書",
    "credit_note": "ガス料金等返還のお知らせ",
}
_PARTS: dict[PartKind, str] = {
    "basic_charge": "基本料金",
    "volume_charge": "従量料金",
    "curtailment_discount": "緊急調整割引",
    "subsidy": "政府支援による値引き",
    "rounding": "端数処理",
}
_POSTCODE = re.compile(r"\s*〒?\s*(\d{3}[-－‐ー−]\d{4})(?!\d)\s*(.+)").fullmatch
_REGION = re.compile(r"(?<=.)（[^（]*）$")
"""It tells one supplier's tariff from another's, which the supplier's own page need not."""
_MOST_CAUSES = 6


def page_of(document: DocumentIssued, tariff_name: str) -> dict[str, Any]:
    credit, issuer, bill = document.amount < 0, document.issuer, document.bill
    qualified = "適格返還請求書" if credit else "適格請求書"
    return {
        "title": _TITLES["credit_note" if credit else document.kind],
        "status": qualified if issuer else f"この書類は{qualified}ではありません",
        "qualified": issuer is not None,
        "credit": credit,
        "number": document.number,
        "about": _filled(["書類番号", document.number], ["発行日", _day(document.date)], ["訂正元", document.corrects]),
        "address": _address(document.addressee.address),
        "addressee": document.addressee.name,
        "issuer": issuer.name if issuer else "（発行者が登録されていません）",
        "issuer_details": list(_issuer_details(document)),
        "greeting": _greeting(document),
        "amount": ["返還金額（税込）" if credit else "ご請求金額（税込）", f"{abs(document.amount):,}"],
        "tax": f"うち消費税等 {_number(-document.tax if credit else document.tax)}円",
        "due": ["返還日", _day(document.date)] if credit or not document.due else ["お支払期限日", _day(document.due)],
        "contract": _filled(
            ["契約番号", document.contract],
            ["供給地点特定番号", document.addressee.site],
            ["ご契約種別", _REGION.sub("", tariff_name)],
            ["契約最大時間流量", bill and bill.max_flow and f"{bill.max_flow:,} m³/時"],
        ),
        "lines": [_line(document, line) for line in document.lines],
        "total": _number(document.amount),
        "taxes": [_tax(total) for total in document.taxes],
        "bill": bill and _bill(bill, corrected=document.corrects is not None),
        "notes": list(_notes(document)),
    }


def _issuer_details(document: DocumentIssued) -> Iterator[str]:
    if issuer := document.issuer:
        yield f"登録番号 {issuer.registration_number}"
        yield from filter(None, [issuer.address, issuer.phone and f"電話 {issuer.phone}"])


def _greeting(document: DocumentIssued) -> str:
    thanks = "毎度ご利用いただきありがとうございます。"
    if document.corrects:
        action = "返還いたします" if document.amount < 0 else "ご請求申し上げます"
        return f"{thanks}請求書 {document.corrects} の金額を訂正し、差額を次のとおり{action}。"
    subject = f"{_month(document.bill.month)}分のガス料金等を" if document.bill else ""
    return f"{thanks}{subject}次のとおり{'返還いたします' if document.amount < 0 else 'ご請求申し上げます'}。"


def _line(document: DocumentIssued, line: DocumentLine) -> Row:
    bill, name = document.bill if line.kind == "bill" else None, VALUE_LABELS[line.kind].ja
    detail = f"{_month(bill.month)}分" if bill else line.description
    name = detail if detail and line.kind == "one_off" else name
    when = f"{bill.first_day:%Y/%m/%d}～{bill.last_day:%Y/%m/%d}" if bill else f"{line.date:%Y/%m/%d}"
    what = name + (f"（{detail}）" if detail and detail != name else "") + ("の訂正差額" if document.corrects else "")
    rate = f"{line.tax_percent}%" if line.tax_class == "taxable" else VALUE_LABELS[line.tax_class].ja
    return [when, what, rate, _number(line.amount)]


def _tax(total: TaxTotal) -> Row:
    if total.tax_class == "taxable":
        return [f"{total.tax_percent}%対象", _number(total.amount), _number(total.tax)]
    return [VALUE_LABELS[total.tax_class].ja, _number(total.amount), "―"]


def _bill(bill: BillDetail, *, corrected: bool) -> dict[str, Any]:
    after, last = "（訂正後）" if corrected else "", parse_month(bill.month)
    year_ago = bill.usage_by_month.get(month_text(last - 12))
    workings: dict[PartKind, str] = {
        "volume_charge": f"{bill.unit_price:,.2f}円 × {bill.usage:,} m³",
        "subsidy": f"{bill.subsidy_per_m3:,.2f}円 × {bill.usage:,} m³",
    }
    return {
        "headings": [f"ご使用量のお知らせ{after}", f"ガス料金の内訳{after}", "月別ご使用量（m³）"],
        "readings": _filled(
            ["ご使用期間", f"{_day(bill.first_day)}～{_day(bill.last_day)}"],
            ["ご使用日数", f"{(bill.last_day - bill.first_day).days + 1} 日"],
            ["今回指示数", f"{bill.closing_index:,}" + ("（推定）" if bill.estimated else "")],
            ["前回指示数", f"{bill.opening_index:,}"],
            ["ご使用量", f"{bill.usage:,} m³"],
            ["前年同月", None if year_ago is None else f"{year_ago:,} m³"],
        ),
        "parts": [
            [name, workings.get(part, ""), _number(bill.parts[part])]
            for part, name in _PARTS.items()
            if part in bill.parts
        ],
        "amount": f"{sum(bill.parts.values()):,.0f}",
        "unit_price": f"単位料金 {bill.unit_price:,.2f}円/m³（うち原料費調整額 {_number(bill.adjustment)}円/m³）",
        "chart": [_bar(bill, month, dated=month == last - 12) for month in range(last - 12, last + 1)],
    }


def _bar(bill: BillDetail, month: int, *, dated: bool) -> dict[str, Any]:
    usage, number = bill.usage_by_month.get(month_text(month)), month_number(month)
    year = f"{month_text(month)[:4]}年" if dated or number == 1 else ""
    return {"month": f"{number}月", "year": year, "usage": usage or 0, "label": "" if usage is None else f"{usage:,}"}


def _notes(document: DocumentIssued) -> Iterator[Row]:
    if causes := list(dict.fromkeys(map(_cause, document.causes))):
        yield ["訂正の理由", "、".join(causes[:_MOST_CAUSES]) + (" ほか" if causes[_MOST_CAUSES:] else "")]
    if document.amount < 0:
        yield ["返還の方法", "未払いの料金または次回以降のご請求に充当するか、ご返金いたします。"]
    elif document.amount:
        if document.issuer and document.issuer.pay_to:
            yield ["お振込先", document.issuer.pay_to]
        yield ["口座振替", "口座振替をご利用のお客さまは、ご指定の口座から振り替えますので、お振込みは不要です。"]
    if bill := document.bill:
        if bill.estimated:
            yield ["推定検針", "検針ができなかったため、ご使用量は推定です。次回以降の検針で精算いたします。"]
        if bill.meter_exchanged:
            yield ["メーター取替", "期間中にメーターを取り替えたため、ご使用量は新旧メーターの合計です。"]
        elif bill.usage != bill.closing_index - bill.opening_index:
            yield ["ご使用量", "メーターの一周または推定検針の精算により、ご使用量は指示数の差と異なります。"]
    if not document.issuer:
        yield ["ご注意", "発行者の登録番号の記載がないため、仕入税額控除の書類としてはお使いいただけません。"]


def _cause(cause: Cause) -> str:
    if cause.type not in RECORD_LABELS:
        return "料金の再計算"
    when = _month(cause.about) if len(cause.about) == len("YYYY-MM") else _day(date.fromisoformat(cause.about))
    return f"{RECORD_LABELS[cause.type].ja}（{when}）の反映"


def _address(address: str | None) -> list[str]:
    if address and (parts := _POSTCODE(address)):
        return [f"〒{parts[1]}", parts[2]]
    return [address] if address else []


def _filled(*rows: list[Any]) -> list[Row]:
    return [row for row in rows if row[1]]


def _number(value: int | Decimal) -> str:
    return ("−" if value < 0 else "") + (f"{abs(value):,.2f}" if isinstance(value, Decimal) else f"{abs(value):,}")


def _day(day: date) -> str:
    return f"{day.year}年{day.month}月{day.day}日"


def _month(month: str) -> str:
    return f"{month[:4]}年{int(month[5:])}月"
