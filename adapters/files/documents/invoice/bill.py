"""The part of an invoice that explains its bill: readings, breakdown and a year's usage."""

from decimal import Decimal
from typing import Any

from adapters.files.documents.wording import Row, day_ja, figure, filled, month_ja
from domain.months import month_number, month_text, parse_month
from domain.records.billing.documents import BillDetail, PartKind, TermProgress
from domain.tariffs.seasons import months_text

_PARTS: dict[PartKind, str] = {
    "basic_charge": "基本料金",
    "volume_charge": "従量料金",
    "curtailment_discount": "緊急調整割引",
    "subsidy": "政府支援による値引き",
    "rounding": "端数処理",
    "discounts": "割引",
    "tax_added": "消費税等相当額",
}
_CONTRACTED = {"day_charge": "昼間", "night_charge": "夜間"}


def bill_of(bill: BillDetail, *, corrected: bool) -> dict[str, Any]:
    after, last = "（訂正後）" if corrected else "", parse_month(bill.month)
    year_ago = bill.usage_by_month.get(month_text(last - 12))
    workings: dict[PartKind, str] = {
        "basic_charge": "、".join(
            f"{_CONTRACTED[volume.kind]} {figure(volume.rate)}円 × {volume.volume:,} m³" for volume in bill.contracted
        )
        + " を含む" * bool(bill.contracted),
        "volume_charge": f"{figure(bill.unit_price)}円 × {bill.usage:,} m³",
        "subsidy": f"{bill.subsidy_per_m3:,.2f}円 × {bill.usage:,} m³",
    }
    if bill.shares:
        workings["basic_charge"] = " + ".join(f"{figure(share.basic)}円（{share.days} 日分）" for share in bill.shares)
        workings["volume_charge"] = " + ".join(
            f"{figure(share.unit_price)}円 × {share.usage:,} m³" for share in bill.shares
        )
    return {
        "headings": [f"ご使用量のお知らせ{after}", f"ガス料金の内訳{after}", "月別ご使用量（m³）"],
        "readings": filled(
            ["ご使用期間", f"{day_ja(bill.first_day)}～{day_ja(bill.last_day)}"],
            ["ご使用日数", f"{(bill.last_day - bill.first_day).days + 1} 日"],
            *_indexes(bill),
            ["ご使用量", f"{bill.usage:,} m³"],
            ["前年同月", None if year_ago is None else f"{year_ago:,} m³"],
            ["次回検針日", bill.next_reading and f"{day_ja(bill.next_reading)}（予定）"],
        ),
        "parts": [row for part in _PARTS if part in bill.parts for row in _rows(bill, part, workings.get(part, ""))],
        "amount": f"{sum(bill.parts.values()):,.0f}",
        "unit_price": _unit_price(bill) + _next_price(bill),
        "progress": _progress(bill.progress) if bill.progress else None,
        "chart": [_bar(bill, month, dated=month == last - 12) for month in range(last - 12, last + 1)],
    }


def _indexes(bill: BillDetail) -> list[Row]:
    if not bill.meters:
        return [
            ["今回指示数", f"{bill.closing_index:,}" + "（推定）" * bill.estimated],
            ["前回指示数", f"{bill.opening_index:,}"],
        ]
    return [
        [
            f"メーター{n}",
            f"{meter.number or ''}　{meter.opening_index:,} → {meter.closing_index:,}{'（推定）' * meter.estimated}、"
            f"{meter.usage:,} m³{'（取替あり）' * meter.exchanged}",
        ]
        for n, meter in enumerate(bill.meters, 1)
    ]


def _rows(bill: BillDetail, part: PartKind, working: str) -> list[Row]:
    if part == "discounts":
        return [[name, "", figure(-Decimal(amount))] for name, amount in bill.discounts]
    return [[_PARTS[part], working, figure(bill.parts[part])]]


def _unit_price(bill: BillDetail) -> str:
    basis = "税抜。" if "tax_added" in bill.parts else ""
    text = f"単位料金 {figure(bill.unit_price)}円/m³（{basis}うち原料費調整額 {figure(bill.adjustment)}円/m³）"
    if not bill.season:
        return text
    priced_as = f"として{bill.priced_as}" if bill.priced_as else ""
    return f"{text}。{months_text(bill.season).ja}検針分の料金{priced_as}を適用"


def _next_price(bill: BillDetail) -> str:
    price = bill.next_unit_price
    return "" if price is None else f"。来月の単位料金は、同じご使用量の場合 {figure(price)}円/m³ です。"


def _progress(term: TermProgress) -> str:
    end = month_ja(term.end_month)
    text = f"今期（{end}まで）のご使用量は、契約使用量 {term.planned:,} m³ に対し {term.used:,} m³ です。"
    text += f"このペースでは期末までに {term.projected:,} m³ となります。" * (term.projected > term.used)
    return text + f"契約年間引取量までは残り {term.needed:,} m³ です。" * bool(term.needed)


def _bar(bill: BillDetail, month: int, *, dated: bool) -> dict[str, Any]:
    usage, number = bill.usage_by_month.get(month_text(month)), month_number(month)
    year = f"{month_text(month)[:4]}年" if dated or number == 1 else ""
    return {"month": f"{number}月", "year": year, "usage": usage or 0, "label": "" if usage is None else f"{usage:,}"}
