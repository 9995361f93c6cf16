"""The words and figures on a reminder (督促状) and on a notice of a stop of supply (供給停止予告)."""

from collections.abc import Iterator

from adapters.files.documents.letter import Block, Column, Letter, Pairs, Paragraph, Summary, Table
from adapters.files.documents.parts import Headline, Letterhead
from adapters.files.documents.wording import THANKS, Row, day_ja, figure, filled, yen
from domain.months import DAY
from domain.records.collecting.reminders import RemindedDebt, ReminderIssued

_COLUMNS = (
    Column("請求書番号", share=3),
    Column("契約番号", share=2),
    Column("供給地点番号", share=3),
    Column("請求日"),
    Column("お支払期限日"),
    Column("未入金額（円）", "right"),
)


def reminder_letter(letter: ReminderIssued) -> Letter:
    stops, second = (
        letter.stage == "stop_notice",
        all(debt.second for debt in letter.debts if debt.stage == letter.stage),
    )
    head = Letterhead(
        title="ガス供給停止の予告" if stops else "お支払いのお願い",
        number=letter.number,
        date=letter.date,
        name=letter.name,
        address=letter.address,
        issuer=letter.issuer,
        status=("再度の重要なお知らせです" if second else "重要なお知らせです") if stops else "督促状",
        alert=stops,
    )
    about = filled(
        ["請求先番号", letter.account],
        ["供給停止日", stops and f"{day_ja(letter.pay_by + DAY)}以降"],
        ["督促済みの額", letter.brought_forward and yen(letter.brought_forward)],
    )
    when = ["ご入金期日", f"{day_ja(letter.pay_by)}まで"]
    blocks: list[Block] = [
        Paragraph(_opening(letter)),
        Summary(Headline("未入金額", figure(letter.amount), "内訳は下表のとおりです", when), about),
    ]
    for stage, title in (("stop_notice", "供給停止の対象となるご請求"), ("reminder", "お支払期限日を過ぎたご請求")):
        if debts := [debt for debt in letter.debts if debt.stage == stage]:
            total = ["合計", figure(sum(debt.open for debt in debts))]
            blocks.append(Table(title, _COLUMNS, [_row(debt) for debt in debts], total))
    return Letter(head, [*blocks, Pairs("ご案内", list(_notes(letter)))], letter.debts[0].contract)


def _opening(letter: ReminderIssued) -> str:
    today, pay_by = day_ja(letter.date), day_ja(letter.pay_by)
    if letter.stage == "reminder":
        return (
            f"{THANKS}下記のご請求は、お支払期限日を過ぎておりますが、{today}現在、ご入金を確認できておりません。"
            f"{pay_by}までにお支払いくださいますようお願い申し上げます。"
        )
    whose = "ご使用場所のご契約には、別のお支払人さまあてのご請求に未入金があります。" * letter.to_the_holder
    return whose + (
        f"先にお支払いをお願いしたご請求について、{today}現在、ご入金を確認できておりません。{pay_by}までに"
        f"お支払いがない場合、{day_ja(letter.pay_by + DAY)}以降、ガスの供給を停止することがあります。"
    )


def _row(debt: RemindedDebt) -> Row:
    return [debt.number or "―", debt.contract, debt.site, day_ja(debt.date), day_ja(debt.due), figure(debt.open)]


def _notes(letter: ReminderIssued) -> Iterator[Row]:
    issuer = letter.issuer
    yield from filled(["お振込先", issuer and issuer.pay_to])
    if any(debt.debited for debt in letter.debts):
        yield [
            "口座振替",
            "ご入金がなければ、次回の口座振替でも再度請求します。お振込みの際は当社へご連絡ください。"
            "振替と重なった場合は、返金するか次回のご請求に充当します。",
        ]
    yield ["行き違い", "本状と行き違いにお支払い済みの場合は、なにとぞご容赦ください。"]
    yield ["この書類", "新たなご請求ではありません。元のお支払期限日は変わらず、延滞利息などがかかる場合があります。"]
    if letter.brought_forward:
        yield ["督促済みの額", "上の未入金額には含みません。先にお送りした書面のとおりお支払いください。"]
    phone = f"（電話 {issuer.phone}）" if issuer and issuer.phone else ""
    yield ["ご相談", f"お支払いが難しい場合や、お心当たりがない場合は、当社{phone}までご連絡ください。"]
