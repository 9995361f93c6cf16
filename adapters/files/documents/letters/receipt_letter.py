"""The words and figures on a receipt (領収書) for cash at the counter."""

from dataclasses import dataclass
from datetime import date

from adapters.files.documents.letter import Letter, Pairs, Paragraph, Summary
from adapters.files.documents.parts import Headline, Letterhead
from adapters.files.documents.wording import THANKS, day_ja, figure, filled
from domain.records.billing.documents import Addressee
from domain.records.payments import PaymentReceived
from domain.records.reference_data import Issuer

STAMPED_FROM = 50_000
"""Yen. It does not show the tax apart, so the whole amount counts (印紙税法 別表第一 第17号)."""


@dataclass(frozen=True, slots=True)
class Receipt:
    number: str
    payment: PaymentReceived
    to: Addressee
    issuer: Issuer | None

    @property
    def date(self) -> date:
        return self.payment.date


def receipt_letter(receipt: Receipt) -> Letter:
    payment, to = receipt.payment, receipt.to
    head = Letterhead(
        title="領収書",
        number=receipt.number,
        date=payment.date,
        name=to.name,
        address=to.address,
        issuer=receipt.issuer,
    )
    about = filled(["契約番号", payment.contract], ["請求書番号", payment.invoice], ["お支払方法", "現金"])
    notes = filled(
        ["消費税", "税率と消費税額は、請求書（適格請求書）に記載しています。本書と合わせて保存してください。"],
        ["収入印紙", payment.amount >= STAMPED_FROM and "印紙税のかかる場合は、この欄の下に収入印紙を貼付します。"],
    )
    amount = Headline("領収金額", figure(payment.amount), "但し、ガス料金等として", ["領収日", day_ja(payment.date)])
    blocks = Paragraph(f"{THANKS}下記の金額を正に領収いたしました。"), Summary(amount, about), Pairs("ご案内", notes)
    return Letter(head, blocks, payment.contract)
