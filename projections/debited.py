"""What goes wrong around debits and slips: a mandate that cannot be used, and an invoice that is paid twice."""

from collections.abc import Iterator
from datetime import date

from domain.contract import mandates
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.records.agreement import AccountChanged, NameChanged
from domain.records.banking import DebitRequested
from domain.records.labels import VALUE_LABELS
from domain.records.payments import PaymentReceived
from domain.text import Text
from projections.doubted_payments import NEAR
from projections.receivables.account import Account

_WHAT_TO_DO = Text(
    "get a new bank_account, or record bank_account_ended",
    "新しい振替口座を登録するか、口座振替の終了を記録してください",
)


def unusable_mandate(timeline: Timeline) -> Iterator[tuple[date, Text]]:
    """Gives the day since which the latest mandate debits nothing, and why."""
    for mandate in mandates.accounts_on(facts := timeline.facts, date.max)[:1]:
        if failed := mandates.lasting_failure(facts, mandate):
            cause = VALUE_LABELS[failed.cause]
            en = f"the bank refused the mandate ({cause.en}); {_WHAT_TO_DO.en}"
            yield failed.date, Text(en, f"振替不能（{cause.ja}）のため口座振替を止めています。{_WHAT_TO_DO.ja}")
        elif not timeline.same_payer(mandate.date, date.max):
            day = max(fact.date for kind in (NameChanged, AccountChanged) for fact in facts.of(kind))
            en = f"the mandate is an earlier holder's or payer's; {_WHAT_TO_DO.en}"
            yield day, Text(en, f"振替口座が以前の名義や請求先のものです。{_WHAT_TO_DO.ja}")


def paid_twice(account: Account) -> Iterator[tuple[date, Text, Yen]]:
    """Gives each debit that will take, or has taken, money that was paid another way, with the excess."""
    facts, books = account.facts, account.books
    for request in (one for one in facts.of(DebitRequested) if not mandates.answer_to(one, facts)):
        for invoice in request.invoices:
            if (excess := invoice.amount - sum(debt.open for debt in books.debts_of(invoice.number))) > 0:
                en = f"{invoice.number} was paid or lowered while its debit of {request.date} is under way"
                ja = f"{invoice.number} は {request.date} の口座振替を依頼した後に入金または減額されています"
                yield request.date, Text(en, ja), excess
    for last in mandates.recognised_requests(facts)[-1:] if books.credit else ():
        after = ((lot, (lot.date - last.date).days) for lot in books.allocation.lots if lot.is_money)
        excess = sum(lot.amount for lot, days in after if not days or (0 < days <= NEAR and not lot.excused))
        if excess and isinstance(mandates.answer_to(last, facts), PaymentReceived):
            numbers = ", ".join(one.number for one in last.invoices)
            en = f"{numbers} was debited on {last.date} and paid another way too; refund it, or let it pay the next"
            ja = f"{numbers} は {last.date} の口座振替と別の入金が重なっています。返金するか、次回の請求に充当します"
            yield last.date, Text(en, ja), excess


def slips_paid_twice(account: Account) -> Iterator[tuple[date, Text, Yen]]:
    """Finds the slips that were paid twice. A slip is for what was owed, so credit that one leaves was paid twice."""
    slips = account.facts.of(PaymentReceived) if account.books.credit else ()
    for day in sorted({slip.date for slip in slips if slip.method == "slip"}):
        if excess := sum(lot.amount for lot in account.books.allocation.lots if lot.is_money and lot.date == day):
            en = f"the slip that was paid on {day} is more than was owed; refund it, or let it pay the next"
            yield (
                day,
                Text(en, f"{day} の払込票の入金が未収額を超えています。返金するか、次回の請求に充当します"),
                excess,
            )
