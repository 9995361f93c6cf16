"""The words and figures on a renewal notice (契約更新のご案内)."""

from collections.abc import Iterator
from datetime import date

from adapters.files.documents.letter import Block, Column, Letter, Pairs, Paragraph, Table
from adapters.files.documents.parts import Letterhead, Reckoning
from adapters.files.documents.wording import THANKS, Row, day_ja, month_ja, own_tariff_name, yen
from domain.months import month_text
from domain.records.billing.documents import Addressee
from domain.records.labels import VALUE_LABELS
from domain.records.reference_data import Issuer
from projections.whatif.more_gas import Gap
from projections.whatif.renewal import Renewal

_GAPS = (Column("項目", share=2), Column("金額", "right"), Column("回避の目安", share=3))


def renewal_letter(renewal: Renewal, to: Addressee, issuer: Issuer | None, today: date) -> Letter:
    term, contract = renewal.term, renewal.timeline.application.contract
    end = month_text(term.end_month)
    head = Letterhead(
        title="ガス契約更新のご案内",
        number=f"更新-{contract}-{end}",
        date=today,
        name=to.name,
        address=to.address,
        issuer=issuer,
        status="この書類は請求書ではありません",
    )
    starts = day_ja(renewal.starts) + ("" if term.complete else "（予定）")
    about = [
        ["契約番号", contract],
        ["供給地点番号", to.site],
        ["ご契約種別", own_tariff_name(term.edition.name.ja)],
        ["契約期間", f"{day_ja(term.starts)}から{month_ja(end)}の定例検針日まで"],
        ["次期の契約期間", f"{starts}から{month_ja(month_text(term.end_month + 12))}の定例検針日まで"],
    ]
    blocks: list[Block] = [
        Paragraph(f"{THANKS}ご契約の期間は{month_ja(end)}までです。次期のご契約についてご案内申し上げます。"),
        _flows(renewal),
        Pairs("ご契約内容", about),
        Pairs("次期の契約最大時間流量について", list(_notes(renewal))),
    ]
    if renewal.shortfalls:
        title = "今期の年間の精算" + ("" if term.complete else "の見込み（残りの月も今期と同じペースとした場合）")
        blocks.append(Table(title, _GAPS, [_gap(gap) for gap in renewal.shortfalls]))
    return Letter(head, blocks, contract)


def _flow(flow: int) -> str:
    return f"{flow:,} m³/時"


def _flows(renewal: Renewal) -> Reckoning:
    term = renewal.term
    last = "次期に引き継ぐ流量" if renewal.no_advice else "次期のおすすめの流量"
    return Reckoning(
        [
            ["現在の契約最大時間流量", _flow(term.quantities.max_flow)],
            ["次期の下限", _flow(term.binding_floor) if term.binding_floor else "なし"],
            ["未確定の超過精算額", yen(renewal.pending_yen) if renewal.pending else "なし"],
            [last, _flow(renewal.advised_flow)],
        ]
    )


def _notes(renewal: Renewal) -> Iterator[Row]:
    term, flow = renewal.term, renewal.advised_flow
    if term.next_floor and (rule := term.edition.floor):
        peak = term.next_floor.record
        seen = f"{day_ja(peak.date)}に {_flow(peak.flow)}のご使用がありました。"
        if term.binding_floor:
            yield ["次期の下限", f"{seen}約款 {rule.clause} により、次期はこの流量以上でのご契約となります。"]
        else:
            yield ["最大の実績", seen + ("これによる次期の下限は免除いたします。" if term.floor_waiver else "")]
    if lapses_at := renewal.lapses_at:
        clause = renewal.pending[-1].clause
        yield [
            "超過精算額",
            f"{yen(renewal.pending_yen)}（約款 {clause}）は未確定です。次期の流量を {_flow(lapses_at)}以上と"
            "される場合は申し受けません。これを下回る場合や、ご契約を終了される場合に申し受けます。",
        ]
    if not renewal.no_advice:
        yield [
            "おすすめ",
            f"{_flow(flow)}は、今期と同じペースのご使用と、直近12か月の最大流量が続くとした場合に、"
            "次期の料金と精算額の合計が最も低くなる流量です。試算であり、金額をお約束するものではありません。",
        ]
    if renewal.objection:
        yield ["お手続き", "更新にあたり、ご契約内容の確認が必要です。次期の開始日までに当社へご連絡ください。"]
    else:
        yield [
            "お手続き",
            "ご希望の流量を、次期の開始日までに当社へお知らせください。"
            f"お申し出がない場合、現時点の実績では {_flow(renewal.carried_flow)}での更新となります。",
        ]


def _gap(gap: Gap) -> Row:
    more = f"{month_ja(month_text(gap.month))}分で、さらに {gap.more:,} m³ のご使用" if gap.more else "―"
    return [VALUE_LABELS[gap.kind].ja, "―" if gap.charge is None else yen(gap.charge), more]
