"""What questions about the portfolio need of one contract. It holds for any day, so a new day replays nothing."""

from collections.abc import Iterator
from datetime import date
from typing import cast

from pydantic import Field

from domain.contract.aggregate import Contract
from domain.contract.mandates import answer_to
from domain.contract.opening import Prospects
from domain.contract.timeline import Timeline
from domain.money import Yen
from domain.months import LATEST, Month, day_in, month_of
from domain.records.agreement import Amended, Applied, DiscountsChanged, NameChanged
from domain.records.banking import BankAccount, DebitRequested
from domain.records.base import Fact, Frozen
from domain.records.consequences import CreditReceived, CreditSent, PreviouslyInvoiced
from domain.records.payments import PaymentReceived, PaymentReturned, Refunded, WrittenOff
from domain.records.takeover import OldCredit, OldInvoice, TakenOver
from domain.reference import Reference
from projections.invoicing.plan import Outstanding, outstanding
from projections.policies.credit import free_lots, prospects
from projections.receivables.standing import DocumentStatus, Lasting, lasting_standings, usual_standing
from projections.results import bill_item
from projections.statement import Statement
from projections.worklist import Task, Todo, tasks

_IN_THE_BOOKS: tuple[type[Fact], ...] = (
    PaymentReceived,
    PaymentReturned,
    Refunded,
    WrittenOff,
    CreditSent,
    CreditReceived,
    PreviouslyInvoiced,
    TakenOver,
    OldInvoice,
    OldCredit,
)


class Summary(Frozen):
    holders: tuple[tuple[date, str], ...] = ()
    payers: tuple[tuple[str, str], ...] = ()
    """Each account that it has had, with each name under which that might pay."""
    cut_off: date | None = None
    tasks: tuple[Task, ...] = ()
    outstanding: tuple[Outstanding, ...] = ()
    documents: dict[str, Lasting] = Field(default_factory=dict)
    """Those that do not stand as usual, which is paid or credited."""
    unpaid: tuple[tuple[date, Yen], ...] = ()
    credit: Yen = 0
    total: Yen = 0
    balance: Yen = 0
    """Both are its statement's."""
    prospects: Prospects = Prospects()
    """Credit that no debt has taken is spare for ever."""
    unfounded: bool = False
    """Whether a run has a move of its credit to take back."""
    debits: tuple[date, ...] = ()
    """The days of the requests that await the bank's answer."""
    late: bool = False
    """Whether it has a late charge that is not invoiced."""
    unbilled: date = date.max
    """From this day on, a month has a reading without an invoice."""
    latest: date = date.min
    """The books above are those of this day and every later one."""
    month: Month = 0
    """The last whose prices it rests on."""

    @property
    def attention(self) -> date:
        """The first day on which there is anything to do."""
        return min([date.max, *(task.since for task in self.tasks), *(work.since for work in self.outstanding)])

    @property
    def open_amount(self) -> Yen:
        """What its documents leave unpaid, less its credit."""
        return sum(amount for _, amount in self.unpaid) - self.credit

    @property
    def has_work_for_a_run(self) -> bool:
        return bool(self.outstanding) or any(task.kind == "blocked" for task in self.tasks)

    def customer_on(self, day: date) -> str:
        return next((name for since, name in reversed(self.holders) if since <= day), "")

    def todo(self, contract: str, reference: Reference, today: date) -> Iterator[Todo]:
        tasks = (task.by_the_calendar(reference) for task in self.tasks)
        return (Todo(contract, self.customer_on(today), task) for task in tasks if task.since <= today < task.before)

    def says_the_same(self, other: "Summary") -> bool:
        """Tells whether two summaries agree. `latest` and `month` only need to be late enough."""
        return vars(self) | {"latest": other.latest, "month": other.month} == vars(other)


def summarise(contract: Contract, statement: Statement) -> Summary:
    account, timeline, books = statement.account, statement.timeline, statement.account.books
    facts, documents = account.facts, account.documents
    # Without a timeline too, for a contract whose facts no longer fit together still owes what it was invoiced.
    first = [application.customer for application in facts.of(Applied)] or [
        document.addressee.name for document in documents
    ]
    standing = lasting_standings(account)
    unusual = {number: Lasting(0, cast(DocumentStatus, status)) for number, status in account.past.outcomes.items()}
    unusual |= {
        invoice.number: standing[invoice.number]
        for invoice in account.invoices
        if standing[invoice.number] != usual_standing(invoice)
    }
    days = [
        *(document.date for document in documents),
        *(found[-1].date for kind in _IN_THE_BOOKS if (found := facts.of(kind))),
    ]
    latest = max([*days, contract.opening.day if contract.opening else date.min])
    months = [month_of(found[-1].date) for found in (statement.bills, statement.charges) if found]
    if timeline:
        months += [month_of(timeline.application.date), *(period.cycle for period in timeline.periods[-1:])]
        months += [month_of(term.starts) for term in timeline.terms[-1:]]
        months += [month_of(found[-1].date) for kind in (Amended, DiscountsChanged) if (found := facts.of(kind))]
    work = tuple(outstanding(contract, statement))
    spare = prospects(books, contract)
    return Summary.model_construct(
        holders=(
            *((date.min, name) for name in first[-1:]),
            *((change.date, change.customer) for change in facts.of(NameChanged)),
        ),
        payers=_payers(timeline) if timeline else (),
        cut_off=timeline.cut_off_since if timeline else None,
        tasks=tuple(tasks(statement, account.reference)),
        outstanding=work,
        documents=unusual,
        unpaid=tuple(books.unpaid()),
        credit=books.credit,
        total=statement.total,
        balance=account.balance,
        prospects=spare._replace(spare_until=date.max) if books.advances or free_lots(books) else spare,
        unfounded=books.has_unfounded_move(),
        debits=tuple(request.date for request in facts.of(DebitRequested) if not answer_to(request, facts)),
        late=any(charge.owed and charge.item not in books.billed for charge in account.late_charges),
        unbilled=_first_unbilled(statement),
        latest=latest,
        month=month_of(LATEST)
        if statement.blocked or any(one.reason for one in work)
        else max([month_of(latest), *months]),
    )


def _first_unbilled(statement: Statement) -> date:
    timeline, billed = statement.timeline, statement.account.books.billed
    since = timeline.takeover.date if timeline and timeline.takeover else date.min
    days = {bill.date for bill in statement.bills} | {
        blocked.date for blocked in statement.blocked if blocked.date > since
    }
    for period in timeline.periods if timeline else ():
        if period.closed in days and bill_item(period.closed) not in billed:
            return period.closed if period.cut_short else max(period.closed, day_in(period.cycle, 1))
    return date.max


def _payers(timeline: Timeline) -> tuple[tuple[str, str], ...]:
    holders: list[Applied | NameChanged] = [timeline.application, *timeline.facts.of(NameChanged)]
    names = [(holder.date, holder.customer_kana or holder.customer) for holder in holders]
    names += [(mandate.date, mandate.holder) for mandate in timeline.facts.of(BankAccount)]
    return tuple(dict.fromkeys((timeline.account_on(on), name) for day, name in names for on in (day, date.max)))
