"""The words and figures on a closing statement (精算書)."""

from collections.abc import Iterator
from datetime import date

from adapters.files.documents import working
from adapters.files.documents.letter import Block, Column, Letter, Pairs, Paragraph, Summary, Table
from adapters.files.documents.parts import Headline, Letterhead, Reckoning
from adapters.files.documents.wording import Row, day_ja, figure, own_tariff_name, yen
from domain.records.billing.documents import Addressee
from domain.records.labels import VALUE_LABELS
from domain.records.reference_data import Issuer
from projections.invoicing.closing import Closing
from projections.receivables.debts import Debt
from projections.results import Bill, Charge

_OPEN = (
    Column("日付", "center"),
    Column("内容", share=1),
    Column("請求書番号", share=1),
    Column("お支払期限日", "center"),
    Column("残額（円）", "right"),
)


def closing_letter(closing: Closing, to: Addressee, issuer: Issuer | None, today: date) -> Letter:
    timeline, account, contract = closing.timeline, closing.statement.account, closing.statement.contract
    provisional = bool(closing.unsettled or closing.statement.blocked)
    head = Letterhead(
        title="ガス契約精算書",
        number=f"精算-{contract}",
        date=today,
        name=to.name,
        address=to.address,
        issuer=issuer,
        status="未確定の項目があります" if provisional else "この書類は適格請求書ではありません",
        alert=provisional,
        credit=account.balance < 0,
    )
    label = "ご返金額" if account.balance < 0 else "お支払残額"
    remark = "未確定の項目を含みません" if provisional else f"{day_ja(today)}現在"
    about = [
        ["契約番号", contract],
        ["供給地点特定番号", to.site],
        ["ご契約種別", own_tariff_name(timeline.edition.name.ja)],
        ["供給開始日", day_ja(timeline.supply_started)],
    ]
    terms = [
        ["ご請求済みの未入金額", yen(closing.invoiced)],
        ["未請求額", yen(closing.uninvoiced)],
        ["過入金・返還額", yen(-account.credit)],
        ["差引残額", yen(account.balance)],
    ]
    blocks: list[Block] = [
        Paragraph("これまでご利用いただきありがとうございました。ご契約の終了に伴う精算の内容をお知らせいたします。"),
        Summary(
            Headline(label, figure(abs(account.balance)), remark, ["契約終了日", day_ja(closing.ending.date)]), about
        ),
        Reckoning(terms),
        Pairs("ご案内", list(_notes(closing, issuer))),
    ]
    if debts := sorted(account.open_debts, key=lambda debt: (debt.date, debt.kind != "bill")):
        total = ["合計", figure(closing.invoiced + closing.uninvoiced)]
        blocks.append(Table("お支払いが残っている料金等", _OPEN, [_debt(closing, debt) for debt in debts], total))
    if closing.deposit:
        blocks.append(Pairs("保証金", list(_deposit(closing))))
    blocks += [_working(closing, one) for one in (closing.last_bill, *closing.settlements) if one]
    return Letter(head, blocks, contract)


def _notes(closing: Closing, issuer: Issuer | None) -> Iterator[Row]:
    balance, documents = closing.statement.account.balance, closing.timeline.documents
    if closing.invoiced:
        yield ["お支払い", "ご請求済みの分は、各請求書に記載の方法でお支払いください。本書は請求書ではありません。"]
        if clause := closing.timeline.payable_at_once() and closing.timeline.edition.due.at_once_clause:
            yield ["即時のお支払い", f"約款 {clause} により、お支払期限日にかかわらず直ちにお支払いください。"]
        if issuer and issuer.pay_to and not (documents and documents[-1].combined):
            yield ["お振込先", issuer.pay_to]
    if closing.uninvoiced:
        yield ["未請求額", f"{yen(closing.uninvoiced)}は、まだご請求しておりません。別途、請求書をお送りします。"]
    if closing.to_credit:
        yield ["未発行の返還", f"{yen(closing.to_credit)}の返還は残額に反映済みですが、その書類は未発行です。"]
    if balance < 0:
        yield ["ご返金", f"{yen(-balance)}は、ご返金するか、ほかのご契約の料金に充当いたします。"]
    elif not balance:
        yield ["お支払い", "現時点で、お支払いもご返金も残っておりません。"]
    for charge in closing.unsettled:
        amount = "" if charge.amount is None else f"、算定額 {yen(charge.amount)}"
        state = "金額を協議のうえ決定します" if charge.status == "to_agree" else "金額が確定していません"
        yield [_status(charge), f"{_name(charge)}（{day_ja(charge.date)}{amount}）は、{state}。残額には含みません。"]
    for day in sorted({blocked.date for blocked in closing.statement.blocked}):
        yield ["未算定", f"{day_ja(day)}の料金等は、まだ算定できていません。確定後にあらためてお知らせします。"]


def _deposit(closing: Closing) -> Iterator[Row]:
    left = closing.deposit - closing.deposit_returned
    unpaid = f"（うち未入金 {yen(closing.deposit_unpaid)}）" if closing.deposit_unpaid else ""
    yield ["保証金の額", yen(closing.deposit) + unpaid]
    yield ["返還した額", yen(closing.deposit_returned) + ("（残額に反映済み）" if closing.deposit_returned else "")]
    if left:
        after = closing.statement.account.balance - left
        result = f"ご返金額は {yen(-after)}" if after < 0 else f"お支払残額は {yen(after)}"
        yield ["未返還の額", f"{yen(left)}（残額には含みません。返還後の{result}となります）"]


def _debt(closing: Closing, debt: Debt) -> Row:
    name, day = VALUE_LABELS[debt.kind].ja if debt.kind in VALUE_LABELS else "その他", f"{debt.date:%Y/%m/%d}"
    if not debt.asked:
        return [day, name, "未請求", "―", figure(debt.open)]
    number = debt.number
    for document in closing.timeline.documents:
        number = document.number if number and document.replaces == number else number
    return [day, name, number or "―", f"{closing.statement.account.payable(debt):%Y/%m/%d}", figure(debt.open)]


def _working(closing: Closing, subject: Bill | Charge) -> Table:
    if isinstance(subject, Bill):
        title, state = f"最終のガス料金（{day_ja(subject.date)}まで）", _invoicing(closing, subject)
    else:
        title = f"{_name(subject)}（{day_ja(subject.date)}、約款 {subject.clause}）"
        state = _invoicing(closing, subject) if subject.status == "due" else _status(subject)
    amount = "―" if subject.amount is None else yen(subject.amount)
    return Table(title, working.COLUMNS, [working.row_of(step) for step in subject.why.steps], [state, amount])


def _invoicing(closing: Closing, subject: Bill | Charge) -> str:
    billed, credit = closing.billed(subject), (subject.amount or 0) < 0
    if billed == subject.amount:
        return "返還の書類を発行済み" if credit else "ご請求済み"
    if billed:
        return f"{yen(billed)}でご請求済み（差額の書類は未発行）"
    return "返還の書類は未発行" if credit else "未請求"


def _name(charge: Charge) -> str:
    return VALUE_LABELS[charge.kind].ja


def _status(charge: Charge) -> str:
    return VALUE_LABELS[charge.status if charge.status in ("to_agree", "waived") else "pending"].ja
