"""The words and figures of a letter on a term's progress (ご使用状況のお知らせ)."""

from datetime import date

from adapters.files.documents.letter import Block, Column, Letter, Pairs, Paragraph, Table
from adapters.files.documents.parts import Letterhead, Reckoning
from adapters.files.documents.wording import THANKS, Row, day_ja, filled, month_ja, own_tariff_name, yen
from domain.records.billing.documents import Addressee
from domain.records.labels import VALUE_LABELS
from domain.records.reference_data import Issuer
from projections.results import Charge
from projections.whatif.watch import Watched

_CHARGES = (Column("項目", share=2), Column("約款"), Column("見込み額", "right"), Column("備考", share=3))
_REMARKS = {
    "pending": "次期の契約流量によっては申し受けません",
    "to_agree": "協議のうえ定めます",
    "needs_general_rates": "一般料金との比較により変わります",
}
_ONLY_A_FORECAST = (
    "見込みは、残りの月も契約月別使用量に対して同じ割合でご使用になり、原料価格が直近の水準で続くとした試算です。"
    "金額をお約束するものではありません。ご使用計画に変更がある場合は、お早めに当社へご相談ください。"
)


def watch_letter(watched: Watched, to: Addressee, issuer: Issuer | None, today: date) -> Letter:
    term, gas, peak, contract = watched.term, watched.gas, watched.peak, watched.timeline.application.contract
    head = Letterhead(
        title="ガスご使用状況のお知らせ",
        number=f"状況-{contract}-{today}",
        date=today,
        name=to.name,
        address=to.address,
        issuer=issuer,
        status="この書類は請求書ではありません",
    )
    take = term.scaled(term.quantities.take_or_pay)
    about = filled(
        ["契約番号", contract],
        ["供給地点番号", to.site],
        ["ご契約種別", own_tariff_name(term.edition.name.ja)],
        ["契約期間", f"{day_ja(term.starts)}から{month_ja(gas.end_month)}の定例検針日まで"],
        ["年間引取量", f"{take:,} m³（残り {gas.needed:,} m³）" if take else None],
        [
            "流量の実績",
            peak and f"{peak.record.flow:,} m³/時（{watched.peak_limit:,} m³/時までは超過となりません）",
        ],
    )
    volumes = [["今期のご使用量", gas.used], ["同じ期間の契約使用量", gas.planned], ["期末までの見込み", gas.projected]]
    blocks: list[Block] = [
        Paragraph(f"{THANKS}今期のご使用状況と、期末の精算の見込みをお知らせいたします。"),
        Reckoning([[str(name), f"{volume:,} m³"] for name, volume in volumes]),
        Pairs("ご契約内容", about),
        Table("精算額の見込み", _CHARGES, [_charge(charge) for charge in watched.charges])
        if watched.charges
        else Paragraph("現在のご使用状況では、精算額は生じない見込みです。"),
        Paragraph(_ONLY_A_FORECAST),
    ]
    return Letter(head, blocks, contract)


def _charge(charge: Charge) -> Row:
    amount = "―" if charge.amount is None else yen(charge.amount)
    return [VALUE_LABELS[charge.kind].ja, charge.clause, amount, _REMARKS.get(charge.status, "")]
