"""How printed pages write figures and dates, and the sentences that they share."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from domain.money import price_text
from domain.records.billing.documents import CoveringIssued, DocumentIssued

Row = list[str]

THANKS = "毎度ご利用いただきありがとうございます。"
OWN_DUE_DATE = "前回までの未入金額のお支払期限日は、元の請求書のとおりで変わりません。"
_REGION = re.compile(r"(?<=.)（[^（]*）$")


def own_tariff_name(name: str) -> str:
    """Returns the tariff's name without its region, which the supplier's own page does not need."""
    return _REGION.sub("", name)


def how_to_pay(document: DocumentIssued | CoveringIssued) -> list[Row]:
    """Says how to pay. A document of a release before 0.4 does not say how it will be paid, and prints as it did."""
    pay, pay_to = document.pay, document.issuer and document.issuer.pay_to
    if pay is None:
        either = "口座振替をご利用のお客さまは、ご指定の口座から振り替えますので、お振込みは不要です。"
        return filled(["お振込先", pay_to], ["口座振替", either])
    day, rest = day_ja(document.debit_on) if document.debit_on else "当社所定の振替日", "残りの" * ("debit" in pay)
    ways = {
        "debit": [
            "口座振替",
            f"{{}}を、{day}にご指定の口座から振り替えます。" + "お振込みは不要です。" * (len(pay) == 1),
        ],
        "slip": ["払込票", f"{rest}{{}}を、添付の払込票によりコンビニエンスストアでお支払いください。"],
        "transfer": ["お振込み", f"{rest}{{}}をお振り込みください。"],
    }
    rows = [[ways[way][0], ways[way][1].format(yen(amount))] for way, amount in pay.items()]
    return rows + filled(["お振込先", "transfer" in pay and pay_to])


def filled(*rows: list[Any]) -> list[Row]:
    """Returns the rows that have a value."""
    return [row for row in rows if row[1]]


def figure(value: int | Decimal) -> str:
    digits = price_text(abs(value), grouped=True) if isinstance(value, Decimal) else f"{abs(value):,}"
    return f"−{digits}" if value < 0 else digits


def yen(value: int) -> str:
    return f"{figure(value)}円"


def day_ja(day: date) -> str:
    return f"{day.year}年{day.month}月{day.day}日"


def month_ja(month: str) -> str:
    return f"{month[:4]}年{int(month[5:])}月"
